//! Turns the pointer and the keys into selections and edits.

use egui::{CursorIcon, Key, Modifiers, PointerButton, Pos2, Response};

use super::aim::Aim;
use super::frame::Frame;
use super::gesture::{Gesture, Target};
use super::handles::{GRAB, Handle, Handles};
use super::{Canvas, Tool, Workbench, grid};
use crate::app::state::fits::Fits;
use crate::app::state::link::Place;
use crate::app::widgets::Choice;
use crate::curve::{Body, Closure};
use crate::edit::{Arms, Editor, Motion, PointRef};
use crate::geometry::{Vector, resized, round_step};

/// How much farther a nudge goes with Shift.
const BIG_NUDGE: f64 = 10.0;

impl Canvas {
    /// The nearest place on a curve that can be seen within `reach` screen points.
    pub(super) fn curve_under<const D: usize>(&self, fits: &Fits<D>, pointer: Pos2, reach: f32) -> Option<Place> {
        let sight = self.viewer.view.sight_at(pointer, reach);
        let chains = fits
            .within(sight)
            .flat_map(|slot| slot.chains().iter().enumerate().map(|(index, chain)| (slot.id.pass(index), chain)));
        self.viewer.nearest(&sight, chains.map(|(pass, chain)| (pass, &**chain)))
    }

    fn target<const D: usize>(&self, bench: &Workbench<D>, pointer: Pos2) -> Target {
        let (editor, view) = (&*bench.editor, self.viewer.view);
        let handle = Handles { editor, overlays: bench.overlays, view }.hit(pointer);
        let grip = Frame::new(&editor.selection(), view)
            .and_then(|frame| frame.hit(pointer))
            .filter(|_| !matches!(handle, Some(Handle::Point(_))));
        grip.map(Target::Frame)
            .or(handle.map(Target::Handle))
            .or_else(|| self.curve_under(bench.fits, pointer, GRAB).map(Target::Curve))
            .unwrap_or_default()
    }

    pub(super) fn follow_pointer<const D: usize>(&mut self, response: &Response, bench: &mut Workbench<D>) {
        let context = &response.ctx;
        let (modifiers, space, pressed_at) =
            context.input(|input| (input.modifiers, input.key_down(Key::Space), input.pointer.press_origin()));
        let axis = context.input(|input| [Key::X, Key::Y, Key::Z].iter().position(|key| input.key_down(*key)));
        let (snapping, view) = (bench.snapping, self.viewer.view);
        let aim_at = |pointer: Pos2| Aim { pointer, modifiers, axis, snapping, view };
        if self.viewer.is_panning {
            return;
        }
        if let Some(origin) =
            pressed_at.filter(|_| response.drag_started_by(PointerButton::Primary) && self.tool == Tool::Select)
        {
            self.hot = self.target(bench, origin);
            self.gesture = Gesture::begin(self.hot, &aim_at(origin), bench.editor);
        }
        let aim = response.interact_pointer_pos().or(response.hover_pos()).map(aim_at);
        self.pointer = aim.map(|aim| self.sketch_point(&aim, bench.fits));
        if let Some(gesture) = &mut self.gesture {
            if let Some(aim) = aim.filter(|aim| self.followed.replace(*aim) != Some(*aim)) {
                gesture.update(&aim, bench.editor, bench.fits);
            }
            if !response.dragged() {
                (self.gesture, self.followed) = (None, None);
            }
            return context.set_cursor_icon(CursorIcon::Grabbing);
        }
        self.hot = Target::Nothing;
        let Some(Aim { pointer, .. }) = aim else { return };
        if self.tool != Tool::Select {
            context.set_cursor_icon(CursorIcon::Crosshair);
            // A click that slips a little is still a click.
            if response.clicked() || response.drag_stopped_by(PointerButton::Primary) && !space {
                self.sketch_click(pointer, bench.editor);
            }
            return;
        }
        self.hot = self.target(bench, pointer);
        if space || matches!(self.hot, Target::Handle(_) | Target::Frame(_)) {
            context.set_cursor_icon(CursorIcon::Grab);
        }
        if response.double_clicked() && !matches!(self.hot, Target::Handle(Handle::Point(_) | Handle::Tangent(_))) {
            self.insert_point(bench, pointer);
        } else if response.clicked() || response.secondary_clicked() && !is_selected(self.hot, bench.editor) {
            self.click(modifiers, bench.editor);
        }
    }

    fn click(&mut self, modifiers: Modifiers, editor: &mut Editor) {
        let points: Vec<PointRef> = match self.hot {
            Target::Handle(Handle::Point(point) | Handle::Weight(point) | Handle::Tangent(point)) => {
                editor.active = Some(point.curve);
                vec![point]
            }
            Target::Curve(place) => {
                editor.activate(place.pass);
                self.chosen_place = Some(place);
                // A click on a pass chooses that pass, and not the whole net.
                let is_surface = editor.active_curve().is_none();
                editor.points_of(place.pass.curve).filter(|_| !is_surface).collect()
            }
            Target::Frame(_) => return,
            Target::Nothing => {
                self.chosen_place = None;
                Vec::new()
            }
        };
        if modifiers.shift { editor.toggle(points) } else { editor.select(points) }
    }

    fn insert_point<const D: usize>(&self, bench: &mut Workbench<D>, pointer: Pos2) -> Option<()> {
        let Place { pass, at } = self.curve_under(bench.fits, pointer, GRAB)?;
        let (chain, mut finer) =
            (bench.fits.current_chain(pass)?, bench.editor.document().body(pass.curve)?.as_curve()?.resized::<D>());
        let index = finer.insert_point(chain, at)?;
        bench.editor.change_body(pass.curve, |body| *body = finer.into())?;
        bench.editor.select_only(PointRef { curve: pass.curve, index });
        Some(())
    }

    /// Where a drawing tool would put its next point: as near as the last, or else as the subject.
    fn sketch_point<const D: usize>(&self, aim: &Aim, fits: &Fits<D>) -> Vector<3> {
        let subject = aim
            .view
            .orbit
            .filter(|orbit| !orbit.is_square() && !orbit.subject.is_empty())
            .map(|orbit| orbit.subject.centre());
        let from = self.sketch.last().copied().or(subject).unwrap_or_default();
        let aim = Aim { modifiers: if self.is_sketching() { aim.modifiers } else { Modifiers::NONE }, ..*aim };
        resized(resized::<3, D>(aim.carry(from, aim.place() - aim.view.sight(0.0).flat(from), fits, None)))
    }

    /// Whether a click at `pointer` would close the sketch.
    pub(super) fn closes_sketch(&self, pointer: Pos2) -> bool {
        self.sketch.len() > 2 && self.viewer.view.locate(self.sketch[0]).distance(pointer) <= GRAB
    }

    fn sketch_click(&mut self, pointer: Pos2, editor: &mut Editor) {
        if self.closes_sketch(pointer) {
            self.finish_sketch(Closure::Closed, editor);
        } else if self.sketch.last().is_some_and(|last| {
            Some(*last) == self.pointer || self.viewer.view.locate(*last).distance(pointer) <= GRAB / 2.0
        }) {
            // The second half of a double click.
            self.finish_sketch(Closure::Open, editor);
        } else {
            self.sketch.extend(self.pointer);
        }
    }

    pub(super) fn finish_sketch(&mut self, closure: Closure, editor: &mut Editor) {
        if let Some(curve) = self.tool.curve(&self.sketch, closure) {
            editor.add(&self.tool.label().to_lowercase(), Body::Curve(curve));
            self.sketch.clear();
            self.tool = Tool::Select;
        }
    }

    pub(super) fn follow_keys<const D: usize>(&mut self, context: &egui::Context, bench: &mut Workbench<D>) {
        let (editor, view) = (&mut *bench.editor, self.viewer.view);
        let pressed = |key: Key| context.input(|input| input.num_presses(key)) as f64;
        if pressed(Key::Escape) > 0.0 {
            match self.gesture.take() {
                Some(Gesture::Box { before, .. }) => editor.selected = before,
                Some(_) => editor.history.abandon(),
                None if self.is_sketching() => self.sketch.clear(),
                None if self.tool != Tool::Select => self.tool = Tool::Select,
                None => (editor.selected, self.chosen_place) = Default::default(),
            }
        }
        if pressed(Key::Enter) > 0.0 {
            self.finish_sketch(Closure::Open, editor);
        }
        let steps = Vector::<2>::new(
            pressed(Key::ArrowRight) - pressed(Key::ArrowLeft),
            pressed(Key::ArrowUp) - pressed(Key::ArrowDown),
        );
        // A focused slider or list uses the arrows itself.
        if steps != Vector::<2>::zeros() && self.gesture.is_none() && !context.egui_wants_keyboard_input() {
            let factor = if context.input(|input| input.modifiers.shift) { BIG_NUDGE } else { 1.0 };
            let step = if bench.snapping.grid { grid::fine_step(&view) } else { round_step(view.pixel) };
            editor.transform(
                &editor.selection(),
                &Motion::carrying(Vector::zeros(), view.lifted(steps * (step * factor))),
                Arms::Follow,
            );
        }
    }
}

fn is_selected(target: Target, editor: &Editor) -> bool {
    match target {
        Target::Handle(Handle::Point(point) | Handle::Weight(point) | Handle::Tangent(point)) => {
            editor.selected.contains(&point)
        }
        Target::Curve(place) => editor.selection().of_curve(place.pass.curve).is_some(),
        Target::Frame(_) | Target::Nothing => true,
    }
}
