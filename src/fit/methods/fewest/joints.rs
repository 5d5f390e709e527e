//! The places from which the next arc may start.
//!
//! They may be points along the arc before, directions out of a corner or points on an axis. Each
//! such family is indexed by one *choice* from 0 to 1, so the search treats them all alike.

use std::f64::consts::TAU;

use super::gates::{Exit, Gates, Reach};
use super::span::{End, Freedom};
use crate::arc::{Circle, Frame, Segment};
use crate::geometry::{Interval, Pose, left_of, rotated, signed_angle};

/// A joint is at least this many gates past the one before, so that every arc makes headway.
pub(super) const SHORTEST_ARC: f64 = 0.5;

/// On a circle whose radius is below this many tolerances, the feet of the gates bunch together, so
/// joints are spread by angle instead. On larger circles that is slower and no better.
const SMALL_RADIUS: f64 = 1.5;

/// An arc of small radius turns by at most this angle, which keeps it from closing into a loop.
const GREATEST_SWEEP: f64 = 0.8 * TAU;

/// Where an arc starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Joint {
    pub pose: Pose,
    /// The index of the last gate before it, plus its share of the way to the next.
    pub position: f64,
    /// The arc that leads here, in the level before.
    pub parent: usize,
}

impl Joint {
    /// A joint that no candidate leads to.
    pub fn first(pose: Pose, position: f64) -> Self {
        Self {
            pose,
            position,
            parent: 0,
        }
    }
}

/// An arc from a joint, as far as it gets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub joint: Joint,
    pub reach: Reach,
    /// Whether it ends on the vertex at its reach, where the next arc may turn.
    pub ends_at_vertex: bool,
}

impl Candidate {
    pub fn new(joint: Joint, reach: Reach) -> Self {
        Self {
            joint,
            reach,
            ends_at_vertex: false,
        }
    }

    pub fn circle(&self) -> Circle {
        Circle {
            pose: self.joint.pose,
            curvature: self.reach.curvature,
        }
    }

    /// The positions that it passes.
    pub fn positions(&self) -> Interval {
        Interval::new(self.joint.position, self.reach.position)
    }
}

/// The arc that some joints are on, with its index in its level and the least length that it may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parent {
    pub arc: Candidate,
    pub index: usize,
    pub shortest: f64,
}

impl Parent {
    /// The joint at this `length` along it, unless that misses a gate.
    #[inline(never)]
    fn joint_after(&self, gates: &Gates, length: f64) -> Option<Joint> {
        let arc = self.arc;
        let segment = Segment::bending(arc.joint.pose, arc.reach.curvature, length);
        Some(Joint {
            pose: segment.end_pose(),
            position: end_position(gates, &segment, arc.positions())?,
            parent: self.index,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Joints {
    /// No choice at all.
    Only(Joint),
    /// The directions out of a corner.
    Turned { joint: Joint, angles: Interval },
    /// The points of an axis of symmetry, up to `reach` from the curve.
    Across { pose: Pose, reach: f64 },
    /// The feet of the curve on the arc before, over some positions.
    Along(Parent, Interval),
    /// The points of a small arc before, by their distance along it.
    Round(Parent, Interval),
}

impl Joints {
    /// The choices that the start of a span or a corner at `position` leaves for the next arc.
    pub fn at_end(gates: &Gates, end: End, position: f64, parent: usize) -> Option<Self> {
        let End { pose, freedom } = end;
        let (joint, reach) = (
            Joint {
                pose,
                position,
                parent,
            },
            gates[0].radius,
        );
        match freedom {
            Freedom::Turn(angles) => Some(Self::Turned { joint, angles }),
            Freedom::Across => Some(Self::Across { pose, reach }),
            Freedom::None | Freedom::Along { .. } => None,
        }
    }

    /// The joints on the arc before, if it is long enough to have any.
    pub fn on(gates: &Gates, parent: Parent) -> Option<Self> {
        let arc = parent.arc;
        let curvature = arc.reach.curvature.abs();
        let radius = gates[arc.joint.position as usize].radius;
        if curvature * radius * SMALL_RADIUS > 1.0 {
            let farthest = gates.foot(&arc.circle(), arc.reach.position);
            let turn = signed_angle(arc.joint.pose.tangent, farthest.tangent);
            let sweep = (turn * arc.reach.curvature.signum()).rem_euclid(TAU);
            let longest = (sweep / curvature + radius).min(GREATEST_SWEEP / curvature);
            let lengths = Interval::new(parent.shortest, longest);
            return (lengths.width() >= 0.0).then_some(Self::Round(parent, lengths));
        }
        let positions = Interval::new(
            arc.joint.position + SHORTEST_ARC,
            arc.reach.position.min(gates.last_position() - SHORTEST_ARC),
        );
        (positions.width() >= 0.0).then_some(Self::Along(parent, positions))
    }

    /// The choice to try as number `step` of `count`. They are closest where the useful ones are:
    /// towards the end of the arc before, or near the curve's own direction.
    pub fn choice(&self, step: usize, count: usize) -> f64 {
        let even = (step as f64 + 0.5) / count as f64;
        match self {
            Self::Along(..) => 1.0 - (1.0 - even) * (1.0 - even).sqrt(),
            Self::Only(_) | Self::Round(..) => even,
            Self::Across { .. } => step as f64 / (count - 1) as f64,
            Self::Turned { .. } => {
                let centred = 2.0 * step as f64 / (count - 1) as f64 - 1.0;
                0.5 + centred.powi(3) / 2.0
            }
        }
    }

    /// How many more halvings it takes to close in on one of these choices. Those out of a corner cover
    /// a wide angle, and with fewer the best direction is missed.
    pub fn more_halvings(&self) -> usize {
        if matches!(self, Self::Turned { .. }) {
            3
        } else {
            0
        }
    }

    /// The joint for a choice, unless the arc before would be too short or miss some of its gates.
    #[inline(always)]
    pub fn at(&self, gates: &Gates, choice: f64) -> Option<Joint> {
        match *self {
            Self::Only(joint) => Some(joint),
            Self::Turned { mut joint, angles } => {
                let end = if choice < 0.5 { angles.from } else { angles.to };
                joint.pose.tangent = rotated(joint.pose.tangent, end * (2.0 * choice - 1.0).abs());
                Some(joint)
            }
            Self::Across { pose, reach } => {
                let point = pose.point + left_of(pose.tangent) * (reach * (2.0 * choice - 1.0));
                Some(Joint::first(Pose { point, ..pose }, 0.0))
            }
            Self::Along(parent, positions) => {
                let arc = parent.arc;
                let position = positions.at(choice);
                let pose = gates.foot(&arc.circle(), position);
                let chord = pose.point - arc.joint.pose.point;
                let is_sound = chord.norm_squared() >= parent.shortest.powi(2)
                    && !falls_short(gates, &arc, pose, position);
                is_sound.then_some(Joint {
                    pose,
                    position,
                    parent: parent.index,
                })
            }
            Self::Round(parent, lengths) => parent.joint_after(gates, lengths.at(choice)),
        }
    }
}

/// Halves the choices `between` two whose arcs leave the band by different sides, the first by
/// `early`, and so closes in on the arc that stays in longest. It stops if `attempt` succeeds.
pub(super) fn close_in<T>(
    mut between: Interval,
    early: Exit,
    halvings: usize,
    mut attempt: impl FnMut(f64) -> Result<T, Exit>,
) -> Option<T> {
    for _ in 0..halvings {
        match attempt(between.middle()) {
            Ok(found) => return Some(found),
            Err(exit) => between = between.halves()[usize::from(exit == early)],
        }
    }
    None
}

/// Whether an arc that ends at `pose` stops before a gate that it has counted as passed, as one
/// that ends short of the tip of a hairpin does.
fn falls_short(gates: &Gates, arc: &Candidate, pose: Pose, position: f64) -> bool {
    let passed = &gates[arc.joint.position as usize + 1..=position as usize];
    /// The tip of a hairpin is within this many gates. In dense noise every gate is tight, and
    /// looking back over all of them would be slow.
    const NEAR_TIP: usize = 24;
    let near = passed.iter().rev().take(NEAR_TIP);
    near.take_while(|gate| gate.is_tight).any(|gate| {
        (gate.centre - pose.point).dot(&pose.tangent) > 0.0 && !gate.contains(pose.point)
    })
}

/// The last of `positions` up to which `segment` passes every gate, and whose gate holds its end.
fn end_position(gates: &Gates, segment: &Segment, positions: Interval) -> Option<f64> {
    let frame = Frame::new(segment);
    (positions.from as usize + 1..=positions.to as usize)
        .take_while(|&index| gates[index].is_passed_by(&frame))
        .filter(|&index| index + 1 < gates.len() && gates[index].contains(segment.end))
        .last()
        .map(|index| index as f64)
}
