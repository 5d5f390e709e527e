//! A drawing area that can be panned, zoomed and orbited. It keeps its whole subject in view until
//! the user moves it, and again when asked to.

use std::sync::Arc;

use egui::{Key, Painter, PointerButton, Response, Sense, Ui};

use super::backdrop::Backdrop;
use super::depth::DepthMap;
use super::orbit::Orbit;
use super::view::View;
use crate::app::commands::Look;
use crate::app::state::Place;
use crate::app::widgets::theme::Palette;
use crate::curve::Chain;
use crate::edit::PassId;
use crate::geometry::{Bounds, Vector, Viewport};

const ORBIT_DEGREES_PER_POINT: f64 = 0.4;

/// Which drags move the view. The middle button and Space always do.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Panning {
    AnyDrag,
    /// A plain drag edits.
    Modified,
}

#[derive(Default)]
pub(crate) struct Viewer {
    pub view: View,
    /// Until it is set, the view keeps the whole subject in sight.
    held: bool,
    /// Whether the drag that is under way moves the view.
    pub is_panning: bool,
    pub backdrop: Backdrop,
    /// The picture of the speeds, which lies over that of the paths.
    pub speed_backdrop: Backdrop,
    /// The depth of the surfaces that were last drawn.
    pub depth: Option<Arc<DepthMap>>,
}

impl Viewer {
    pub fn fit_view(&mut self) {
        self.held = false;
    }

    /// Stops following the subject, so that an edit is seen to move it.
    pub fn hold(&mut self) {
        self.held = true;
    }

    pub fn zoom(&mut self, factor: f64) {
        self.hold();
        self.view.zoom(factor, None);
    }

    /// Sets the scale. The view turns to the middle of `subject` if all of that then fits into it.
    pub fn set_scale(&mut self, pixel: f64, subject: &Bounds) {
        self.zoom(self.view.pixel / pixel);
        let room = self.view.window(0.0).size();
        if !subject.is_empty() && subject.size().x <= room.x && subject.size().y <= room.y {
            self.view.centre = subject.centre();
        }
    }

    pub fn centre_on<const D: usize>(&mut self, place: Vector<D>) {
        self.hold();
        self.view.centre = self.view.flat(place);
    }

    /// Shows `place` and what is within `reach` of it.
    pub fn look_at<const D: usize>(&mut self, place: Vector<D>, reach: f64) {
        self.hold();
        let near = self.view.viewport(0.0).around(self.view.flat(place), reach);
        self.view.frame(&near.window);
    }

    pub fn look(&mut self, look: Look) {
        self.view.orbit = self.view.orbit.map(|orbit| Orbit::new(look, orbit.subject));
        self.fit_view();
    }

    /// The place on `chains` that is nearest to the middle of `viewport`, and not behind a surface.
    pub fn nearest<'a, const D: usize>(
        &self,
        viewport: &Viewport,
        chains: impl Iterator<Item = (PassId, &'a Chain<D>)>,
    ) -> Option<Place> {
        let feet = chains
            .filter(|(_, chain)| viewport.meets(&chain.bounds))
            .filter_map(|(pass, chain)| {
                let foot = chain.nearest(viewport)?;
                let is_hidden = self.depth.as_ref().is_some_and(|depth| {
                    depth.hides(viewport.project(chain.point(foot.at) + chain.origin))
                });
                (!is_hidden).then_some((pass, foot))
            });
        feet.min_by(|a, b| a.1.distance.total_cmp(&b.1.distance).then(b.0.cmp(&a.0)))
            .map(|(pass, foot)| Place { pass, at: foot.at })
    }

    /// Follows a drag that turns the view.
    pub(super) fn orbit(&mut self, step: egui::Vec2) {
        if let Some(orbit) = self.view.orbit {
            let [across, down] =
                [step.x, step.y].map(|points| f64::from(points) * ORBIT_DEGREES_PER_POINT);
            self.view.turn_to(Orbit {
                yaw: orbit.yaw - across,
                pitch: (orbit.pitch + down).clamp(-90.0, 90.0),
                ..orbit
            });
            self.hold();
        }
    }

    /// Takes the rest of `ui`, and follows the pointer's panning, zooming and orbiting.
    pub fn begin<const D: usize>(
        &mut self,
        ui: &mut Ui,
        panning: Panning,
        subject: impl FnOnce() -> Bounds<D>,
    ) -> (Response, Painter) {
        let (response, painter) =
            ui.allocate_painter(ui.available_size(), Sense::CLICK | Sense::DRAG);
        painter.rect_filled(response.rect, 0.0, Palette::of(ui).canvas);
        self.view.rect = response.rect;
        self.backdrop.receive(ui.ctx());
        self.speed_backdrop.receive(ui.ctx());
        self.held &= self.view.orbit.is_some() == (D == 3);
        if !self.held || D == 3 {
            let bounds = subject();
            let subject = bounds.resized();
            let first = Orbit::new(Look::Oblique, subject);
            let orbit = self.view.orbit.unwrap_or(first);
            self.view.orbit = (D == 3).then_some(Orbit { subject, ..orbit });
            if !self.held {
                self.view.frame(&self.view.viewport(0.0).shadow(&bounds));
            }
        }
        if response.drag_started() {
            let space = ui.input(|input| input.key_down(Key::Space));
            self.is_panning = panning == Panning::AnyDrag
                || space
                || !response.drag_started_by(PointerButton::Primary);
        }
        if self.is_panning {
            if D == 3 && response.dragged_by(PointerButton::Secondary) {
                self.orbit(response.drag_delta());
            } else {
                self.view.pan(response.drag_delta());
            }
            self.is_panning = response.dragged();
            ui.ctx().set_cursor_icon(egui::CursorIcon::Grabbing);
        }
        self.held |= self.view.follow_wheel(&response) || response.dragged();
        (response.accessible_name("Drawing"), painter)
    }
}
