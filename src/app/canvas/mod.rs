//! The drawing area.

mod aim;
mod backdrop;
mod clip;
mod compass;
mod construction;
mod depth;
mod frame;
mod gesture;
pub(crate) mod grid;
mod handles;
mod input;
mod layers;
mod orbit;
mod pen;
mod planes;
mod scene;
pub(crate) mod solid;
mod tool;
mod view;
mod viewer;

use egui::{Align2, Grid, Pos2, Rect, Response, Shape, Stroke, StrokeKind, Tooltip, Ui};

use self::aim::Aim;
pub(crate) use self::aim::Snapping;
pub(crate) use self::backdrop::{CROWD, Raster};
use self::frame::{Frame, Grip};
use self::gesture::{Gesture, Target};
use self::handles::{GRAB, Handle, Handles};
#[cfg(test)]
pub(crate) use self::handles::{TANGENT_LENGTH, ring_radius};
pub(crate) use self::layers::{ARC_WIDTH, Layers, outline, radii};
pub(crate) use self::orbit::Look;
pub(crate) use self::pen::Pen;
use self::scene::Scene;
pub(crate) use self::scene::{DETAILED_CURVES, draw_overlays};
pub(crate) use self::tool::Tool;
pub(crate) use self::view::View;
pub(crate) use self::viewer::{Panning, Viewer};
use super::widgets::Choice;
use crate::app::state::fits::Fits;
use crate::app::state::link::{Link, Place};
use crate::app::state::overlays::{Overlay, Overlays};
use crate::app::state::pin::Pinned;
use crate::app::widgets::theme::Palette;
use crate::curve::Closure;
use crate::edit::Editor;
use crate::formats::number::{significant, upper_bound};
use crate::geometry::Vector;
use crate::measure::covering;

/// The strength at which the control net shows through a surface.
const NET_BEHIND: f32 = 0.3;

#[derive(Default)]
pub(crate) struct Canvas {
    pub viewer: Viewer,
    tool: Tool,
    /// The points clicked so far with a drawing tool.
    sketch: Vec<Vector<3>>,
    gesture: Option<Gesture>,
    /// What the gesture last followed, so that a still pointer edits nothing.
    followed: Option<Aim>,
    hot: Target,
    pointer: Option<Vector<3>>,
    /// The place on a curve that was last clicked.
    pub chosen_place: Option<Place>,
    /// The place on a curve at which the context menu is open.
    pub menu_place: Option<Place>,
}

/// What the canvas works on.
pub(crate) struct Workbench<'a, const D: usize> {
    pub editor: &'a mut Editor,
    pub fits: &'a Fits<D>,
    pub overlays: &'a Overlays,
    pub snapping: Snapping,
    pub link: &'a mut Link,
    pub pinned: Option<&'a Pinned<D>>,
    pub has_keyboard: bool,
}

impl Canvas {
    pub fn view(&self) -> &View {
        &self.viewer.view
    }

    pub fn tool(&self) -> Tool {
        self.tool
    }

    /// Changes the tool, keeping what the last one had drawn.
    pub fn set_tool(&mut self, tool: Tool, editor: &mut Editor) {
        self.finish_sketch(Closure::Open, editor);
        self.sketch.clear();
        self.tool = tool;
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some() || self.viewer.is_panning
    }

    pub fn is_sketching(&self) -> bool {
        !self.sketch.is_empty()
    }

    pub fn take_back_point(&mut self) {
        self.sketch.pop();
    }

    pub fn pointer(&self) -> Option<Vector<3>> {
        self.pointer
    }

    pub fn hint(&self) -> &'static str {
        let in_space = self.view().orbit.is_some();
        match self.hot {
            Target::Handle(Handle::Point(_)) if in_space => {
                "Drag to move the point across the view. Hold X, Y or Z to move it along that axis."
            }
            Target::Handle(Handle::Point(_)) => {
                "Drag to move the point. Shift locks to an axis, Esc cancels, Delete removes it."
            }
            Target::Handle(Handle::Weight(_)) => "Drag the ring outward to pull the curve towards the point.",
            Target::Handle(Handle::Tangent(_)) => "Drag to turn the tangent. Shift turns it in 15° steps.",
            Target::Frame(Grip::Knob) => "Drag to turn the selection. Shift turns it in 15° steps.",
            Target::Frame(Grip::Corner(_)) => "Drag to scale the selection.",
            Target::Curve(_) => {
                "Click to select the curve, drag to move it, double-click to add a point. Right-click for more."
            }
            Target::Nothing if in_space && self.tool == Tool::Select => {
                "Drag with the right button to orbit, and with the middle one to pan. Click a biarc for its planes."
            }
            Target::Nothing => self.tool.tip(),
        }
    }

    pub fn show<const D: usize>(&mut self, ui: &mut Ui, mut bench: Workbench<D>) -> Response {
        let (response, painter) = self.viewer.begin(ui, Panning::Modified, || bench.fits.bounds());
        // With points selected an edit is coming, and the view must not chase it.
        if (!bench.editor.selected.is_empty() || self.tool != Tool::Select) && bench.fits.totals().pending == 0 {
            self.viewer.hold();
        }
        if bench.has_keyboard {
            self.follow_keys(ui.ctx(), &mut bench);
        }
        self.follow_pointer(&response, &mut bench);
        let mut pen = Pen::new(&painter, self.viewer.view, Palette::of(ui));
        self.draw(&mut pen, &response, &bench);
        self.viewer.depth = pen.depth.clone();
        pen.finish();
        self.viewer.compass(ui);

        let (document, is_free) = (bench.editor.document(), !self.is_dragging() && self.tool == Tool::Select);
        let reach =
            GRAB.max(
                (document.options.tolerance / self.viewer.view.pixel).min(self.viewer.view.rect.width().into()) as f32
            );
        let hovered = match self.hot {
            Target::Curve(place) if is_free => Some(place),
            Target::Nothing if is_free && reach > GRAB => {
                response.hover_pos().and_then(|pointer| self.curve_under(bench.fits, pointer, reach))
            }
            _ => None,
        };
        if response.secondary_clicked() || !ui.ctx().any_popup_open() {
            self.menu_place = hovered.filter(|_| response.secondary_clicked());
        }
        if let Some(place) = hovered.filter(|_| !ui.ctx().any_popup_open()) {
            bench.link.point_at(place);
            describe_segment(&response, bench.fits, place, document.units.symbol());
        }
        response
    }

    fn draw<const D: usize>(&mut self, pen: &mut Pen, response: &Response, bench: &Workbench<D>) {
        let (editor, overlays, view) = (&*bench.editor, bench.overlays, self.viewer.view);
        let scene = Scene {
            document: editor.document(),
            fits: bench.fits,
            overlays,
            active: editor.active_pass(),
            pinned: bench.pinned,
        };
        let handles = Handles { editor, overlays, view };
        if bench.snapping.grid {
            grid::fine_lines(pen);
        }
        grid::lines(pen);
        scene.draw(&response.ctx, pen, &mut self.viewer.backdrop);
        pen.behind = NET_BEHIND;
        if overlays.shows(Overlay::ControlPolygon) {
            handles.draw_polygons(pen);
        }
        grid::labels(pen);
        bench.link.place().or(self.chosen_place).and_then(|place| scene.draw_planes(pen, place));
        bench.link.place().and_then(|place| scene.mark(pen, place));
        if let Some(frame) =
            Frame::new(&editor.selection(), view).filter(|_| self.tool == Tool::Select && self.gesture.is_none())
        {
            frame.draw(pen, if let Target::Frame(grip) = self.hot { Some(grip) } else { None });
        }
        handles.draw(pen, if let Target::Handle(handle) = self.hot { Some(handle) } else { None });
        self.draw_work_in_hand(pen, response.hover_pos());
        if editor.document().count() == 0 && self.tool == Tool::Select {
            let text = "Pick a drawing tool above, open an example, or drop a file here.";
            pen.label(response.rect.center(), Align2::CENTER_CENTER, text, pen.palette.weak);
        }
    }

    /// The selection box, or the curve that is being drawn.
    fn draw_work_in_hand(&self, pen: &mut Pen, pointer: Option<Pos2>) {
        let accent = pen.palette.accent;
        if let Some(Gesture::Box { anchor, corner, .. }) = self.gesture {
            let rect = Rect::from_two_pos(self.viewer.view.screen(anchor), self.viewer.view.screen(corner));
            pen.add(Shape::rect_filled(rect, 0.0, accent.gamma_multiply(0.1)));
            pen.add(Shape::rect_stroke(rect, 0.0, Stroke::new(1.0, accent), StrokeKind::Inside));
        }
        let closure = Closure::from_closed(pointer.is_some_and(|pointer| self.closes_sketch(pointer)));
        let next = self
            .pointer
            .filter(|next| !closure.is_closed() && self.tool != Tool::Select && self.sketch.last() != Some(next));
        let points: Vec<Vector<3>> = self.sketch.iter().copied().chain(next).collect();
        if self.tool == Tool::Spline {
            pen.polyline(points.iter().copied(), Stroke::new(1.0, accent.gamma_multiply(0.5)));
        }
        if let Some(chain) =
            self.tool.curve(&points, closure).and_then(|curve| curve.chain(self.viewer.view.pixel).ok())
        {
            layers::outline(pen, &chain, Stroke::new(1.8, pen.palette.curve));
        }
        points.into_iter().for_each(|point| pen.dot(point, 4.0, pen.palette.canvas, Stroke::new(1.6, accent)));
    }
}

/// A tooltip with the figures of the segment at `place`.
fn describe_segment<const D: usize>(response: &Response, fits: &Fits<D>, place: Place, unit: &str) -> Option<()> {
    let fit = &fits.analysis(place.pass)?.fit;
    let index = covering(&fit.proved, place.at);
    let segment = &fit.path().segments()[index];
    let length = |value: f64| format!("{} {unit}", significant(value, 5));
    let rows = [
        ("Radius", segment.radius().map(length)),
        ("Sweep", segment.radius().map(|_| format!("{}°", significant(segment.sweep().to_degrees(), 4)))),
        ("Length", Some(length(segment.length()))),
        ("Error", Some(format!("≤ {} {unit}", upper_bound(fit.proved[index].deviation.bound + fit.chain.noise)))),
    ];
    Tooltip::for_widget(response).at_pointer().gap(18.0).show(|ui| {
        let title = format!("{} {} of {}", if segment.is_line() { "Line" } else { "Arc" }, index + 1, fit.proved.len());
        ui.colored_label(Palette::of(ui).arc(index), title);
        Grid::new("segment").min_row_height(0.0).show(ui, |ui| {
            for (name, value) in rows.into_iter().filter_map(|(name, value)| Some((name, value?))) {
                ui.weak(name);
                ui.label(value);
                ui.end_row();
            }
        });
    });
    Some(())
}
