//! Turns the pointer and the keys into selections and edits. It finds what is under the pointer,
//! and then starts a gesture on it or takes a click.

use egui::{Context, CursorIcon, Key, Modifiers, PointerButton, Pos2, Response};

use super::Canvas;
use super::aim::Aim;
use super::frame::Frame;
use super::gesture::{Gesture, Target};
use super::handles::{GRAB, Handle, Handles};
use super::measure::{Measurement, Spot};
use super::steering::{Mark, joint_near, mark_under, snapped};
use crate::app::canvas::grid;
use crate::app::commands::{Commands, Tool};
use crate::app::state::fits::Fits;
use crate::app::state::{Place, Request, State, with_results};
use crate::curve::Closure;
use crate::document::Document;
use crate::edit::{Arms, Edit, Editor, Motion, PointRef, Select};
use crate::geometry::{Vector, round_step};

/// How much farther a nudge goes with Shift.
const BIG_NUDGE: f64 = 10.0;
/// A zone may be started this many screen points from its curve.
const ZONE_GRAB: f32 = 20.0;
/// A point that has snapped is on a curve if it is within this many screen points of it.
const ON_CURVE: f32 = 0.5;

impl Canvas {
    /// The nearest place on a curve that can be seen within `reach` screen points.
    pub(super) fn curve_under<const D: usize>(
        &self,
        fits: &Fits<D>,
        pointer: Pos2,
        reach: f32,
    ) -> Option<Place> {
        let viewport = self.viewer.view.viewport_at(pointer, reach);
        let chains = fits.within(viewport).flat_map(|slot| {
            slot.chains()
                .iter()
                .enumerate()
                .map(|(index, chain)| (slot.id.pass(index), chain))
        });
        self.viewer
            .nearest(&viewport, chains.map(|(pass, chain)| (pass, &**chain)))
    }

    fn target<const D: usize>(&self, state: &State, fits: &Fits<D>, pointer: Pos2) -> Target {
        let editor = &state.editor;
        let view = self.viewer.view;
        let handle = Handles {
            editor,
            overlays: state.overlays(),
            view,
            are_shown: self.tool == Tool::Nodes,
        }
        .hit(pointer);
        let grip = Frame::new(&editor.selection(), view)
            .and_then(|frame| frame.hit(pointer))
            .filter(|_| !matches!(handle, Some(Handle::Point(_))));
        let document = editor.document();
        let on_curve = || self.curve_under(fits, pointer, GRAB);
        let joint = || {
            joint_near(&view, document, fits, on_curve()?, pointer)
                .map(|place| (place, Mark::Joint))
        };
        // Points and tangents come before marks, and marks before the rings round points.
        let mark = (self.tool != Tool::Select && matches!(handle, None | Some(Handle::Weight(_))))
            .then(|| mark_under(&view, document, fits, pointer).or_else(joint));
        let is_edited = |(place, _): &(Place, Mark)| {
            self.tool == Tool::Zone || editor.chosen().contains(&place.pass.curve)
        };
        grip.map(Target::Frame)
            .or(mark
                .flatten()
                .filter(is_edited)
                .map(|(place, mark)| Target::Mark(place, mark)))
            .or(handle.map(Target::Handle))
            .or_else(|| on_curve().map(Target::Curve))
            .unwrap_or_default()
    }

    /// Notes what a context menu that opens at `pointer` is about.
    pub(super) fn aim_menu<const D: usize>(
        &mut self,
        document: &Document,
        fits: &Fits<D>,
        pointer: Pos2,
    ) -> Option<Place> {
        let view = self.viewer.view;
        let mark = mark_under(&view, document, fits, pointer);
        self.chosen_pin = mark.and_then(|(place, mark)| Target::Mark(place, mark).pin());
        let place = match (mark, self.hot) {
            (Some((place, _)), _) | (_, Target::Mark(place, _)) => place,
            _ => self.curve_under(fits, pointer, GRAB)?,
        };
        let chains = fits.slot(place.pass.curve)?.chains();
        Some(snapped(&view, chains.get(place.pass.index)?, place))
    }

    fn aim(&self, context: &Context, pointer: Pos2, state: &State) -> Aim {
        context.input(|input| Aim {
            pointer,
            modifiers: input.modifiers,
            axis: [Key::X, Key::Y, Key::Z]
                .iter()
                .position(|key| input.key_down(*key)),
            snapping: state.preferences.snapping,
            view: self.viewer.view,
        })
    }

    /// Moves the gesture that is under way to the pointer. The shell calls this before it lays out
    /// a frame, so that a dragged handle is drawn under the pointer and not one frame behind it.
    pub fn follow_drag(&mut self, context: &Context, state: &State, commands: &mut Commands) {
        let Some(pointer) = context.input(|input| input.pointer.interact_pos()) else {
            return;
        };
        let aim = self.aim(context, pointer, state);
        if let Some(gesture) = &mut self.gesture
            && self.followed.replace(aim) != Some(aim)
        {
            with_results!(state.results, results => gesture.update(&aim, &state.editor, &results.fits, commands));
        }
    }

    pub(super) fn follow_pointer<const D: usize>(
        &mut self,
        response: &Response,
        state: &State,
        fits: &Fits<D>,
        commands: &mut Commands,
    ) {
        let context = &response.ctx;
        let space = context.input(|input| input.key_down(Key::Space));
        let pressed_at = context.input(|input| input.pointer.press_origin());
        self.snap = None;
        if self.viewer.is_panning {
            return;
        }
        if let Some(preview) = &state.preview {
            self.hot = Target::Nothing;
            self.follow_brush(response, preview, commands);
            return;
        }
        if self.tool == Tool::Select && !state.editor.has_whole_curves() {
            commands.select(Select::WholeCurves);
        }
        if let Some(origin) = pressed_at.filter(|_| {
            response.drag_started_by(PointerButton::Primary)
                && !self.tool.draws()
                && self.tool != Tool::Measure
        }) {
            self.hot = self.target(state, fits, origin);
            let aim = self.aim(context, origin, state);
            self.gesture =
                if self.tool.picks() || matches!(self.hot, Target::Mark(_, Mark::ZoneEnd(..))) {
                    Gesture::begin(self.hot, self.tool, &aim, &state.editor, fits, commands)
                } else {
                    self.curve_under(fits, origin, ZONE_GRAB).and_then(|place| {
                        Gesture::steering(place, None, &aim.view, &state.editor, fits, commands)
                    })
                };
        }
        let aim = response
            .interact_pointer_pos()
            .or(response.hover_pos())
            .map(|pointer| self.aim(context, pointer, state));
        let aimed = aim.map(|aim| self.sketch_point(&aim, state.document(), fits));
        (self.pointer, self.snap) = (
            aimed.map(|(point, _)| point),
            aimed.and_then(|(_, snap)| snap),
        );
        self.measurement.hovered = None;
        if self.gesture.is_some() {
            self.follow_drag(context, state, commands);
            if !response.dragged() {
                self.gesture = None;
                self.followed = None;
                if self.tool == Tool::Zone {
                    self.tool = Tool::Nodes;
                }
            }
            if let Some(Gesture::Move { snap, .. }) = self.gesture {
                self.snap = snap;
            }
            return context.set_cursor_icon(CursorIcon::Grabbing);
        }
        self.hot = Target::Nothing;
        let Some(aim) = aim else { return };
        let pointer = aim.pointer;
        if !self.tool.picks() {
            context.set_cursor_icon(CursorIcon::Crosshair);
            if self.tool == Tool::Measure && !space {
                let place =
                    |point: Vector<3>| self.curve_under(fits, aim.view.locate(point), ON_CURVE);
                self.measurement.hovered = self.pointer.map(|point| Spot {
                    point,
                    place: place(point),
                });
                if response.clicked() {
                    self.measurement.click(state.document());
                }
            }
            if self.tool.draws() && !space {
                self.follow_drawing(response, &aim, state, fits, commands);
            }
            return;
        }
        self.hot = self.target(state, fits, pointer);
        if space
            || matches!(
                self.hot,
                Target::Handle(_) | Target::Frame(_) | Target::Mark(..)
            )
        {
            context.set_cursor_icon(CursorIcon::Grab);
        }
        if response.double_clicked() && self.tool == Tool::Select {
            if matches!(self.hot, Target::Curve(_)) {
                self.tool = Tool::Nodes;
                commands.select(Select::NoPoints);
            }
        } else if response.double_clicked()
            && !matches!(
                self.hot,
                Target::Handle(Handle::Point(_) | Handle::Tangent(_))
            )
        {
            if let Some(place) = self.curve_under(fits, pointer, GRAB) {
                commands.request(Request::InsertPoint(place));
            }
        } else if response.clicked()
            || response.secondary_clicked() && !is_selected(self.hot, &state.editor)
        {
            self.click(aim.modifiers, &state.editor, commands);
        }
    }

    fn click(&mut self, modifiers: Modifiers, editor: &Editor, commands: &mut Commands) {
        let points: Vec<PointRef> = match self.hot {
            Target::Handle(handle) => {
                commands.select(Select::Activate(handle.point().curve));
                vec![handle.point()]
            }
            Target::Curve(place) | Target::Mark(place, _) => {
                if modifiers.shift
                    && editor.selected.is_empty()
                    && !editor.chosen().contains(&place.pass.curve)
                {
                    commands.select(Select::WholeCurves);
                }
                commands.select(Select::ActivatePass(place.pass));
                self.choose_place(place, editor.document());
                self.chosen_pin = self.hot.pin();
                // With Nodes a click gets at a curve's nodes, and selects none of them.
                let is_whole = self.tool == Tool::Select || modifiers.shift;
                editor
                    .points_of(place.pass.curve)
                    .filter(|_| is_whole)
                    .collect()
            }
            Target::Frame(_) => return,
            Target::Nothing => {
                self.chosen = None;
                if self.tool == Tool::Select && !modifiers.shift {
                    return commands.select(Select::Nothing);
                }
                Vec::new()
            }
        };
        commands.select(if modifiers.shift {
            Select::Toggle(points)
        } else {
            Select::points(points)
        });
    }

    pub(super) fn follow_keys(
        &mut self,
        context: &Context,
        state: &State,
        commands: &mut Commands,
    ) {
        let view = self.viewer.view;
        let pressed = |key: Key| context.input(|input| input.num_presses(key)) as f64;
        if state.preview.is_some() {
            for (key, request) in [
                (Key::Escape, Request::CancelPreview),
                (Key::Enter, Request::ApplyPreview),
            ] {
                if pressed(key) > 0.0 {
                    commands.request(request);
                }
            }
            return;
        }
        if pressed(Key::Escape) > 0.0 {
            match self.gesture.take() {
                Some(Gesture::Box {
                    before,
                    tool: Tool::Select,
                    ..
                }) if before.is_empty() => commands.select(Select::Nothing),
                Some(Gesture::Box { before, .. }) => commands.select(Select::Points(before)),
                Some(_) => commands.edit(Edit::AbandonGesture),
                None if self.is_sketching() => self.sketch.clear(),
                None if !self.measurement.is_empty() => self.measurement = Measurement::default(),
                None if self.tool == Tool::Nodes && !state.editor.selected.is_empty() => {
                    commands.select(Select::NoPoints)
                }
                None if self.tool != Tool::Select => self.tool = Tool::Select,
                None => {
                    self.chosen = None;
                    commands.select(Select::Nothing);
                }
            }
        }
        if pressed(Key::Enter) > 0.0 {
            commands.edit_all(self.finish_sketch(Closure::Open, state.document()));
        }
        let steps = Vector::<2>::new(
            pressed(Key::ArrowRight) - pressed(Key::ArrowLeft),
            pressed(Key::ArrowUp) - pressed(Key::ArrowDown),
        );
        // A focused slider or list uses the arrows itself.
        if steps != Vector::<2>::zeros()
            && self.gesture.is_none()
            && !context.egui_wants_keyboard_input()
        {
            let factor = if context.input(|input| input.modifiers.shift) {
                BIG_NUDGE
            } else {
                1.0
            };
            let step = if state.preferences.snapping.grid {
                grid::fine_step(&view)
            } else {
                round_step(view.pixel)
            };
            let motion = Motion::carrying(Vector::zeros(), view.lifted(steps * (step * factor)));
            commands.edit(Edit::Transform {
                selection: state.editor.selection(),
                motion,
                arms: Arms::Follow,
            });
        }
    }
}

fn is_selected(target: Target, editor: &Editor) -> bool {
    match target {
        Target::Handle(handle) => editor.selected.contains(&handle.point()),
        Target::Curve(place) | Target::Mark(place, _) => {
            editor.selection().of_curve(place.pass.curve).is_some()
        }
        Target::Frame(_) | Target::Nothing => true,
    }
}
