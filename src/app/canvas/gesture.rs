//! Drags. Each holds the state from before it began, and works from that and the pointer alone.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::aim::Aim;
use super::frame::{Frame, Grip};
use super::handles::{Handle, TANGENT_LENGTH, ring_weight};
use crate::app::state::fits::Fits;
use crate::app::state::link::Place;
use crate::edit::{Arms, Editor, Motion, PointRef, Selection};
use crate::geometry::{Bounds, Sight, Vector, heading, rounded, signed_angle};

/// With Shift, a tangent or a selection turns in steps of this many degrees.
const ANGLE_STEP: f64 = 15.0;
/// One drag shrinks a selection to no less than this share.
const LEAST_SCALE: f64 = 0.01;

/// What is under the pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Target {
    Handle(Handle),
    Frame(Grip),
    Curve(Place),
    #[default]
    Nothing,
}

/// Each `anchor` is where the pointer went down, on the plane of view.
pub(super) enum Gesture {
    Move {
        anchor: Vector,
        /// The point that lands on round coordinates; the others keep their offsets from it.
        leader: Vector<3>,
        moving: Arc<Selection>,
    },
    Turn {
        anchor: Vector,
        moving: Arc<Selection>,
    },
    Scale {
        anchor: Vector,
        /// The corner that is dragged, and the one that stays.
        diagonal: [Vector; 2],
        moving: Arc<Selection>,
    },
    Weight {
        point: PointRef,
        /// The weight, over the one that the ring stood for where it was grabbed.
        ratio: f64,
    },
    Tangent {
        point: PointRef,
        /// How far its tip stands towards the viewer.
        rise: Vector<3>,
    },
    Box {
        anchor: Vector,
        corner: Vector,
        before: Arc<BTreeSet<PointRef>>,
    },
}

impl Gesture {
    pub fn begin(target: Target, aim: &Aim, editor: &mut Editor) -> Option<Self> {
        let (anchor, view) = (aim.place(), &aim.view);
        match target {
            Target::Handle(Handle::Point(point)) => Self::moving(vec![point], anchor, editor),
            Target::Curve(place) => Self::moving(editor.points_of(place.pass.curve).collect(), anchor, editor),
            Target::Frame(Grip::Knob) => Some(Self::Turn { anchor, moving: editor.selection() }),
            Target::Frame(Grip::Corner(index)) => {
                let moving = editor.selection();
                Some(Self::Scale { anchor, diagonal: Frame::new(&moving, *view)?.diagonal(index), moving })
            }
            Target::Handle(Handle::Weight(point)) => {
                editor.select_only(point);
                let grabbed = ring_weight(view.locate(editor.point(point)?).distance(aim.pointer));
                Some(Self::Weight { point, ratio: editor.active_entry()?.body.weights().get(point.index)? / grabbed })
            }
            Target::Handle(Handle::Tangent(point)) => {
                editor.select_only(point);
                let tip = editor.active_curve()?.tangent(point.index)? * (TANGENT_LENGTH * view.pixel);
                Some(Self::Tangent { point, rise: view.point_at(Vector::zeros(), tip) })
            }
            Target::Nothing => {
                let before = if aim.modifiers.shift { editor.selected.clone() } else { Arc::default() };
                Some(Self::Box { anchor, corner: anchor, before })
            }
        }
    }

    /// Moves the selection if `grabbed` is part of it, and else only `grabbed`.
    fn moving(grabbed: Vec<PointRef>, anchor: Vector, editor: &mut Editor) -> Option<Self> {
        let leader = *grabbed.first()?;
        if !grabbed.iter().all(|point| editor.selected.contains(point)) {
            editor.select(grabbed);
        }
        editor.active = Some(leader.curve);
        Some(Self::Move { anchor, leader: editor.point(leader).unwrap_or_default(), moving: editor.selection() })
    }

    /// Follows the pointer.
    pub fn update<const D: usize>(&mut self, aim: &Aim, editor: &mut Editor, fits: &Fits<D>) -> Option<()> {
        let (place, view, sight) = (aim.place(), &aim.view, aim.view.sight(0.0));
        let arms = if aim.modifiers.command { Arms::Stay } else { Arms::Follow };
        let stepped = |degrees: f64| (degrees / ANGLE_STEP).round() * ANGLE_STEP;
        match self {
            Self::Move { anchor, leader, moving } => {
                editor.transform(
                    moving,
                    &Motion::carrying(*leader, aim.carry(*leader, place - *anchor, fits, Some(moving))),
                    arms,
                );
            }
            Self::Turn { anchor, moving } => {
                let centre = moving.bounds.centre();
                let degrees = signed_angle(*anchor - sight.flat(centre), place - sight.flat(centre)).to_degrees();
                let degrees = if aim.modifiers.shift { stepped(degrees) } else { degrees };
                editor.transform(moving, &Motion::turning(centre, view.towards_viewer(), degrees), arms);
            }
            Self::Scale { anchor, diagonal: [dragged, fixed], moving } => {
                let factor = 1.0 + (place - *anchor).dot(&(*dragged - *fixed)) / (*dragged - *fixed).norm_squared();
                editor.transform(
                    moving,
                    &Motion::scaling(
                        view.point_at(*fixed, moving.bounds.centre()),
                        rounded(factor.max(LEAST_SCALE), 3),
                    ),
                    arms,
                );
            }
            Self::Weight { point, ratio } => {
                let weight = rounded(*ratio * ring_weight(view.locate(editor.point(*point)?).distance(aim.pointer)), 3);
                editor.change_body(point.curve, |body| body.set_weight(point.index, weight));
            }
            Self::Tangent { point, rise } => {
                let reach = place - sight.flat(editor.point(*point)?);
                let reach = if aim.modifiers.shift {
                    heading(stepped(reach.y.atan2(reach.x).to_degrees())) * reach.norm()
                } else {
                    reach
                };
                let tangent = (view.lifted(reach) + *rise).try_normalize(0.0)?;
                editor.change(point.curve, |curve| curve.set_tangent(point.index, tangent));
            }
            Self::Box { anchor, corner, before } => {
                *corner = place;
                let boxed = boxed(Sight { window: Bounds::of([*anchor, place]), ..sight }, editor, fits);
                editor.select(before.symmetric_difference(&boxed).copied());
                if editor.active.is_none_or(|active| editor.selection().of_curve(active).is_none()) {
                    editor.active = editor.selected.first().map(|point| point.curve).or(editor.active);
                }
            }
        }
        Some(())
    }
}

/// The points in `sight`, and the formulas that are wholly in it.
fn boxed<const D: usize>(sight: Sight, editor: &Editor, fits: &Fits<D>) -> BTreeSet<PointRef> {
    let inside = fits.within(sight).flat_map(|slot| {
        let shadow = sight.shadow(&slot.bounds);
        let is_whole = sight.contains(shadow.min) && sight.contains(shadow.max);
        editor.points_of(slot.id).filter(move |point| {
            is_whole || slot.body.points().get(point.index).is_some_and(|point| sight.contains(*point))
        })
    });
    inside.collect()
}
