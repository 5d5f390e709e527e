//! The canvas on which curves are selected, dragged and drawn.
//!
//! In each frame it reads the pointer, the keys and the [`State`], draws the scene with its
//! handles, and adds the edits that the user made to [`Commands`]. It never changes the document.

mod aim;
mod drawing;
mod frame;
mod gesture;
mod handles;
mod input;
mod measure;
mod shaping;
mod sketch;
mod snap;
mod steering;
mod tooltip;

use std::sync::Arc;

use self::steering::Mark;
use egui::{Align2, Rect, Response, Shape, Stroke, StrokeKind, Ui};

use self::aim::Aim;
pub(crate) use self::aim::stepped_direction;
use self::frame::{Frame, Grip};
use self::gesture::{Gesture, Target};
use self::handles::{GRAB, Handle, Handles};
#[cfg(test)]
pub(crate) use self::handles::{TANGENT_LENGTH, ring_radius};
use self::measure::Measurement;
use self::sketch::ToolSettings;
use self::snap::Snap;
use self::tooltip::describe_segment;
use super::finished::FinishedView;
use super::scene::Scene;
use super::view::View;
use super::viewer::{Panning, Viewer};
use super::{Pen, cut, grid, loupe};
use crate::app::commands::{CanvasModes, Commands, Tool};
use crate::app::state::{Overlay, Place, Preview, Request, Results, State, ViewMode, with_results};
use crate::app::widgets::Choice;
use crate::app::widgets::theme::Palette;
use crate::curve::{Body, Closure};
use crate::document::Document;
use crate::edit::{Edit, PenNode};
use crate::geometry::Vector;

/// The strength at which the control net shows through a surface.
const NET_BEHIND: f32 = 0.3;

#[derive(Default)]
pub(crate) struct Canvas {
    pub viewer: Viewer,
    pub finished: FinishedView,
    tool: Tool,
    /// The points placed so far with a drawing tool.
    sketch: Vec<PenNode>,
    /// Whether the drag that is under way began by placing a point.
    is_pulling: bool,
    pub settings: ToolSettings,
    /// What the pointer, or the point that it drags, has snapped to.
    snap: Option<Snap>,
    measurement: Measurement,
    /// Where the pointer was when the context menu opened.
    menu_point: Option<Vector<3>>,
    gesture: Option<Gesture>,
    /// What the gesture last followed, so that a still pointer edits nothing.
    followed: Option<Aim>,
    hot: Target,
    pointer: Option<Vector<3>>,
    /// The place on a curve that was last clicked, and the shape that the curve had then.
    chosen: Option<(Place, Arc<Body>)>,
    /// The place on a curve at which the context menu is open.
    menu_place: Option<Place>,
    /// The index of the pin that was last clicked, with either button.
    chosen_pin: Option<usize>,
}

impl Canvas {
    pub fn view(&self) -> &View {
        &self.viewer.view
    }

    pub fn modes(&self, document: &Document) -> CanvasModes {
        CanvasModes {
            tool: self.tool,
            is_sketching: self.is_sketching(),
            chosen_place: self.chosen_place(document),
            menu_place: self.menu_place,
            chosen_pin: self.chosen_pin,
        }
    }

    /// Remembers a place on a curve as the one that was last clicked.
    pub fn choose_place(&mut self, place: Place, document: &Document) {
        self.chosen_pin = None;
        self.chosen = document
            .entry(place.pass.curve)
            .map(|entry| (place, entry.body.clone()));
    }

    /// The place that was last clicked, unless its curve has changed since.
    fn chosen_place(&self, document: &Document) -> Option<Place> {
        let (place, body) = self.chosen.as_ref()?;
        document
            .entry(place.pass.curve)?
            .has_body(body)
            .then_some(*place)
    }

    /// Changes the tool. Returns the edits that add what the last one had drawn.
    pub fn set_tool(&mut self, tool: Tool, document: &Document) -> Vec<Edit> {
        let edits = self.finish_sketch(Closure::Open, document);
        self.start_afresh(tool);
        edits
    }

    /// Goes back to a tool that picks. Returns the edits that add what was drawn.
    pub fn put_tool_down(&mut self, document: &Document) -> Vec<Edit> {
        let edits = self.finish_sketch(Closure::Open, document);
        self.start_afresh(if self.tool.picks() {
            self.tool
        } else {
            Tool::Select
        });
        edits
    }

    fn start_afresh(&mut self, tool: Tool) {
        self.sketch.clear();
        self.is_pulling = false;
        self.measurement = Measurement::default();
        self.tool = tool;
    }

    fn is_sketching(&self) -> bool {
        !self.sketch.is_empty()
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some() || self.viewer.is_panning
    }

    pub fn take_back_point(&mut self) {
        self.sketch.pop();
    }

    pub fn pointer(&self) -> Option<Vector<3>> {
        self.pointer
    }

    /// Where a command that needs a point of the drawing takes it from.
    pub fn command_point(&self) -> Option<Vector<3>> {
        self.menu_point.or(self.pointer)
    }

    /// The figures of the Measure tool.
    pub fn show_measurement(&self, ui: &mut Ui, state: &State) {
        with_results!(state.results, results => self.measurement.show(ui, &results.fits))
    }

    pub fn hint(&self, state: &State) -> &'static str {
        if state.preview.is_some() {
            return "The dashed line is the old shape. Enter applies the change, and Esc cancels it.";
        }
        if state.view_mode() == ViewMode::Result {
            return "This is the part as it will be cut. Hold Q to see it as drawn. Drag to pan, and use the wheel to zoom.";
        }
        let in_space = self.view().orbit.is_some();
        match self.hot {
            Target::Handle(Handle::Point(_)) if in_space => {
                "Drag to move the point across the view. Hold X, Y or Z to move it along that axis."
            }
            Target::Handle(Handle::Point(_)) => {
                "Drag to move the point. Shift locks to an axis, Esc cancels, Delete removes it."
            }
            Target::Handle(Handle::Weight(_)) => {
                "Drag the ring outward to pull the curve towards the point."
            }
            Target::Handle(Handle::Tangent(_)) => {
                "Drag to turn the tangent, and to set how far the curve follows it. Shift turns it in 15° steps."
            }
            Target::Mark(_, Mark::Joint) => {
                "Drag the joint along the curve to pin it there. Right-click for more."
            }
            Target::Mark(_, Mark::Pin(_)) => {
                "Drag the pin along the curve. Right-click to release it."
            }
            Target::Mark(_, Mark::ZoneEnd(..)) => {
                "Drag the end of the zone along the curve. Right-click to change or remove it."
            }
            Target::Frame(Grip::Knob) => "Drag to turn the selection. Shift turns it in 15° steps.",
            Target::Frame(Grip::Corner(_)) => "Drag to scale the selection.",
            Target::Curve(_) if self.tool == Tool::Select => {
                "Click to select it, drag to move it, double-click to edit its nodes. Right-click for more."
            }
            Target::Curve(_) => {
                "Click for its nodes, drag to move it, double-click to add a node. Right-click for more."
            }
            Target::Nothing if in_space && self.tool.picks() => {
                "Drag with the right button to orbit, and with the middle one to pan. Click a biarc for its planes."
            }
            Target::Nothing => self.tool.tip(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) -> Response {
        if state.view_mode() == ViewMode::Result {
            (self.pointer, self.hot) = (None, Target::Nothing);
            return self.finished.show(ui, &mut self.viewer, state, commands);
        }
        with_results!(state.results, results => self.show_results(ui, state, results, commands))
    }

    fn show_results<const D: usize>(
        &mut self,
        ui: &mut Ui,
        state: &State,
        results: &Results<D>,
        commands: &mut Commands,
    ) -> Response {
        let (response, painter) = self
            .viewer
            .begin(ui, Panning::Modified, || results.fits.bounds());
        // Once something has been picked an edit is coming, and the view must not chase it. Select may have picked a
        // file's only curve unasked.
        let is_picked = self.chosen.is_some()
            || !state.editor.selected.is_empty()
                && (self.tool == Tool::Nodes || state.editor.revision().changes() > 0);
        if (is_picked || !self.tool.picks() || self.gesture.is_some() || state.preview.is_some())
            && results.fits.totals().pending == 0
        {
            self.viewer.hold();
        }
        if commands.has_keyboard {
            self.follow_keys(ui.ctx(), state, commands);
        }
        self.follow_pointer(&response, state, &results.fits, commands);
        let mut pen = Pen::new(&painter, self.viewer.view, Palette::of(ui));
        self.draw(&mut pen, &response, state, results);
        self.viewer.depth = pen.depth.clone();
        pen.finish();
        self.viewer.compass(ui);

        let document = state.editor.document();
        if let Some(place) = state
            .link
            .place()
            .filter(|_| state.overlays().shows(Overlay::Loupe))
            && let Some(analysis) = results.fits.drawn_analysis(place.pass)
        {
            loupe::draw(&painter, self.view(), Palette::of(ui), analysis, place.at);
        }

        let is_free = !self.is_dragging() && self.tool.picks() && state.preview.is_none();
        let reach = GRAB.max(
            (document.options.tolerance / self.viewer.view.pixel)
                .min(self.viewer.view.rect.width().into()) as f32,
        );
        let hovered = match self.hot {
            Target::Curve(place) | Target::Mark(place, Mark::Joint) if is_free => Some(place),
            Target::Nothing if is_free && reach > GRAB => response
                .hover_pos()
                .and_then(|pointer| self.curve_under(&results.fits, pointer, reach)),
            _ => None,
        };
        let has_menu = response.context_menu_opened();
        if response.secondary_clicked() || !has_menu {
            let pointer = response
                .interact_pointer_pos()
                .filter(|_| response.secondary_clicked());
            self.menu_point = pointer.and(self.pointer).filter(|_| is_free);
            self.menu_place = pointer
                .and_then(|pointer| self.aim_menu(document, &results.fits, pointer).or(hovered));
        }
        if let Some(run) = state
            .own_run()
            .filter(|_| state.overlays().shows(Overlay::Speed))
        {
            super::point_at_speed(&self.viewer, &response, run, commands);
        }
        if let Some(place) = self.menu_place {
            commands.request(Request::PointAt(place));
        } else if let Some(place) = hovered.filter(|_| !has_menu) {
            commands.request(Request::PointAt(place));
            describe_segment(&response, &results.fits, place);
        }
        response
    }

    fn draw<const D: usize>(
        &mut self,
        pen: &mut Pen,
        response: &Response,
        state: &State,
        results: &Results<D>,
    ) {
        let editor = &state.editor;
        let mut overlays = state.overlays().drawn();
        for (overlay, is_shown) in state.preview.iter().flat_map(Preview::overlays) {
            if overlays.shows(overlay) != is_shown {
                overlays.toggle(overlay);
            }
        }
        let overlays = &overlays;
        let view = self.viewer.view;
        let scene = Scene {
            document: editor.document(),
            fits: &results.fits,
            overlays,
            active: editor.active_pass(),
            selection: &editor.selection(),
            has_subject: editor.selected_entry().is_some(),
            magnification: state.magnification(overlays, view.pixel),
            baseline: results.baseline_fits(),
        };
        let handles = Handles {
            editor,
            overlays,
            view,
            are_shown: self.tool == Tool::Nodes && state.preview.is_none(),
        };
        if state.preferences.snapping.grid {
            grid::fine_lines(pen);
        }
        grid::lines(pen);
        let is_tinted =
            D == 2 && (editor.document().kerf > 0.0 || overlays.shows(Overlay::Material));
        if let Some(parts) = state.parts().filter(|_| is_tinted) {
            super::material::draw(pen, &parts.material, pen.palette.material());
        }
        if let Some(axis) = &editor.document().axis {
            drawing::draw_axis(pen, axis);
        }
        let shown_cut = state.cut().filter(|_| overlays.shows(Overlay::Offset));
        if let Some(cut) = shown_cut {
            cut::draw_width(pen, cut);
        }
        scene.draw(&response.ctx, pen, &mut self.viewer.backdrop);
        if let Some(cut) = shown_cut {
            cut::draw_centre(pen, cut, state.export_settings().machine.direction);
        }
        if let Some(run) = state.own_run().filter(|_| overlays.shows(Overlay::Speed)) {
            super::draw_speeds::<D>(pen, &mut self.viewer, response, run, state);
        }
        if let Some(cut) = state.cut() {
            cut::mark_shortfalls(pen, cut);
        }
        if let Some(parts) = state.parts().filter(|_| D == 2) {
            super::material::mark_gaps(pen, &parts.flaws);
        }
        pen.behind = NET_BEHIND;
        if overlays.shows(Overlay::ControlPolygon) {
            handles.draw_polygons(pen);
        }
        grid::labels(pen);
        state
            .link
            .place()
            .or(self.chosen_place(state.document()))
            .and_then(|place| scene.draw_planes(pen, place));
        state.link.place().and_then(|place| scene.mark(pen, place));
        if let Some(frame) = Frame::new(&editor.selection(), view)
            .filter(|_| self.tool.picks() && self.gesture.is_none() && state.preview.is_none())
        {
            frame.draw(pen, self.hot);
        }
        handles.draw(pen, self.hot);
        self.draw_selection_box(pen);
        self.draw_sketch(pen, response.hover_pos(), editor.document());
        if let Some(preview) = &state.preview {
            shaping::draw(pen, preview, response.hover_pos());
        }
        self.measurement.draw(pen, &results.fits);
        if let Some(snap) = &self.snap {
            snap.draw(pen);
        }
        if editor.document().count() == 0 && self.tool.picks() {
            let text = "Pick a drawing tool above, open an example, or drop a file here.";
            pen.label(
                response.rect.center(),
                Align2::CENTER_CENTER,
                text,
                pen.palette.weak,
            );
        }
    }

    fn draw_selection_box(&self, pen: &mut Pen) {
        let accent = pen.palette.accent;
        if let Some(Gesture::Box { anchor, corner, .. }) = self.gesture {
            let rect = Rect::from_two_pos(pen.view.screen(anchor), pen.view.screen(corner));
            let stroke = Stroke::new(1.0, accent);
            pen.add(Shape::rect_filled(rect, 0.0, accent.gamma_multiply(0.1)));
            pen.add(Shape::rect_stroke(rect, 0.0, stroke, StrokeKind::Inside));
        }
    }
}
