//! The places from which the next arc may start. Each choice is one number from 0 to 1.

use std::f64::consts::TAU;

use super::contour::Contour;
use super::gates::{Gates, Reach};
use super::span::{End, Freedom};
use crate::arc::{Circle, Frame, Segment};
use crate::geometry::{Interval, Pose, left_of, rotated, signed_angle};

/// A joint is at least this many gates past the one before.
pub(super) const SHORTEST_ARC: f64 = 0.5;

/// On a circle whose radius is below this many tolerances, the feet of the gates bunch together, so
/// joints are spread by angle instead.
const SMALL_RADIUS: f64 = 1.5;

/// Outside tight bends, a joint this many gates past the one before is surely ahead of it.
const WELL_AHEAD: f64 = 8.0;

/// An arc whose end tangents have a cosine below this has come round, and may end behind its start.
const COME_ROUND: f64 = 0.5;

/// An arc of small radius turns by at most this angle.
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
    pub fn first(pose: Pose) -> Self {
        Self {
            pose,
            position: 0.0,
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

#[derive(Clone, Copy, Debug)]
pub(super) enum Joints {
    /// No choice at all.
    Only(Joint),
    /// The directions out of a corner.
    Turned { joint: Joint, angles: Interval },
    /// The points of an axis of symmetry, up to `reach` from the curve.
    Across { pose: Pose, reach: f64 },
    /// The feet of the curve on the arc before, over some positions.
    Along {
        arc: Candidate,
        index: usize,
        positions: Interval,
        shortest: f64,
    },
    /// The points of a small arc before, by their distance along it.
    Round {
        arc: Candidate,
        index: usize,
        lengths: Interval,
    },
}

impl Joints {
    /// The choices that the start of a span or a corner at `position` leaves for the next arc.
    pub fn at_end(
        gates: &Gates,
        End { pose, freedom }: End,
        position: f64,
        parent: usize,
    ) -> Option<Self> {
        match freedom {
            Freedom::Turn(angles) => Some(Self::Turned {
                joint: Joint {
                    pose,
                    position,
                    parent,
                },
                angles,
            }),
            Freedom::Across => Some(Self::Across {
                pose,
                reach: gates[0].radius,
            }),
            Freedom::None | Freedom::Along { .. } => None,
        }
    }

    /// The joints on `arc`, which has the given index in its level.
    pub fn on(contour: &Contour, gates: &Gates, arc: Candidate, index: usize) -> Option<Self> {
        let curvature = arc.reach.curvature.abs();
        let radius = gates[arc.joint.position as usize].radius;
        if curvature * radius * SMALL_RADIUS > 1.0 {
            let farthest = gates.foot(&arc.circle(), arc.reach.position);
            let turn = signed_angle(arc.joint.pose.tangent, farthest.tangent);
            let sweep = (turn * arc.reach.curvature.signum()).rem_euclid(TAU);
            let longest = (sweep / curvature + radius).min(GREATEST_SWEEP / curvature);
            let lengths = Interval::new(contour.shortest, longest);
            return (lengths.width() >= 0.0).then_some(Self::Round {
                arc,
                index,
                lengths,
            });
        }
        let is_near =
            |index: &usize| (gates[*index].centre - arc.joint.pose.point).norm() < contour.shortest;
        let too_near = (arc.joint.position as usize + 1..gates.len())
            .take_while(|index| contour.limits.shortest_segment.is_some() && is_near(index))
            .last();
        let positions = Interval::new(
            (arc.joint.position + SHORTEST_ARC).max(too_near.unwrap_or(0) as f64),
            arc.reach.position.min(gates.last_position() - SHORTEST_ARC),
        );
        (positions.width() >= 0.0).then_some(Self::Along {
            arc,
            index,
            positions,
            shortest: contour.shortest,
        })
    }

    /// The choice to try as number `step` of `count`. They are closest where the useful ones are:
    /// towards the end of the arc before, or near the curve's own direction.
    pub fn choice(&self, step: usize, count: usize) -> f64 {
        let even = (step as f64 + 0.5) / count as f64;
        match self {
            Self::Along { .. } => 1.0 - (1.0 - even) * (1.0 - even).sqrt(),
            Self::Only(_) | Self::Round { .. } => even,
            Self::Across { .. } => step as f64 / (count - 1) as f64,
            Self::Turned { .. } => {
                let centred = 2.0 * step as f64 / (count - 1) as f64 - 1.0;
                0.5 + centred.powi(3) / 2.0
            }
        }
    }

    /// Whether the choices cover so much that closing in on one takes more halvings.
    pub fn is_wide(&self) -> bool {
        matches!(self, Self::Turned { .. })
    }

    /// The joint for a choice, unless the arc before would be too short or miss some of its gates.
    #[inline]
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
                Some(Joint::first(Pose { point, ..pose }))
            }
            Self::Along {
                arc,
                index,
                positions,
                shortest,
            } => {
                let position = positions.at(choice);
                let pose = gates.foot(&arc.circle(), position);
                let chord = pose.point - arc.joint.pose.point;
                let is_sound = chord.norm_squared() >= shortest * shortest
                    && (!gates[position as usize].is_tight
                        && position - positions.from > WELL_AHEAD
                        || is_ahead(&arc, pose) && !falls_short(gates, &arc, pose, position));
                is_sound.then_some(Joint {
                    pose,
                    position,
                    parent: index,
                })
            }
            Self::Round {
                arc,
                index,
                lengths,
            } => {
                let segment =
                    Segment::bending(arc.joint.pose, arc.reach.curvature, lengths.at(choice));
                Some(Joint {
                    pose: segment.end_pose(),
                    position: end_position(gates, &segment, arc.positions())?,
                    parent: index,
                })
            }
        }
    }
}

/// Whether `pose` follows the start of `arc`, rather than lying just behind it.
fn is_ahead(arc: &Candidate, pose: Pose) -> bool {
    let start = arc.joint.pose;
    (pose.point - start.point).dot(&start.tangent) > 0.0
        || start.tangent.dot(&pose.tangent) < COME_ROUND
}

/// Whether an arc that ends at `pose` stops before a gate that it has counted as passed, as one
/// that ends short of the tip of a hairpin does.
fn falls_short(gates: &Gates, arc: &Candidate, pose: Pose, position: f64) -> bool {
    let passed = &gates[arc.joint.position as usize + 1..=position as usize];
    /// The tip of a hairpin is within this many gates. In dense noise every gate is tight.
    const NEAR_TIP: usize = 24;
    let mut in_bend = passed
        .iter()
        .rev()
        .take(NEAR_TIP)
        .take_while(|gate| gate.is_tight);
    in_bend.any(|gate| {
        (gate.centre - pose.point).dot(&pose.tangent) > 0.0 && !gate.contains(pose.point)
    })
}

/// The last of `positions` up to which `segment` passes every gate, and whose gate holds its end.
fn end_position(gates: &Gates, segment: &Segment, positions: Interval) -> Option<f64> {
    let frame = Frame::new(segment);
    (positions.from as usize + 1..=positions.to as usize)
        .take_while(|&index| {
            let gate = &gates[index];
            gate.is_passed_by(&frame)
        })
        .filter(|&index| index + 1 < gates.len() && gates[index].contains(segment.end))
        .last()
        .map(|index| index as f64)
}
