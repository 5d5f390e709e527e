//! Finds the corners of sampled points, and the long legs that are edges.

use super::Mark;
use super::circle::{Circle, Form};
use super::samples::{Leg, Samples};
use crate::geometry::{Vector, distance_to_leg, turn_between};

/// A turn of more than this is a corner by itself: a hexagon has corners, and an octagon is taken
/// for a circle. Up to the second angle it may still be the tip of a bend, as an airfoil's nose is.
const SHARP_TURN: f64 = 50.0_f64.to_radians();
const SHARPEST_TIP: f64 = 100.0_f64.to_radians();

/// The points beside the tip of a bend explain at least this share of its turn, each.
const TIP_SHARE: f64 = 0.09;

/// A turn of more than this is a corner if neither neighbour explains more than this share of it.
const GENTLE_TURN: f64 = 15.0_f64.to_radians();
const EXPLAINED_SHARE: f64 = 0.1;

/// Noise tilts a leg by up to this many times the noise over its length.
const TILT: f64 = 2.0;

/// Among dense points, the two sides of a corner are straight within this many times the noise, or
/// within this share of the tolerance.
const ARM_NOISES: f64 = 2.0;
const ARM_SHARE: f64 = 0.3;

/// A leg is long if it is this many times its neighbour, and very long at the second ratio.
const LONG_LEG: f64 = 2.5;
const VERY_LONG_LEG: f64 = 6.0;

/// A long leg that meets its neighbours at this angle is an edge; so is a very long one at a gentle
/// turn.
const STEEP_ANGLE: f64 = 25.0_f64.to_radians();

/// A leg is a chamfer if both its neighbours are this many times longer, and meet it steeply.
const CHAMFER_RATIO: f64 = 4.0;

/// A bend ends at a long leg if it meets it at under this share of the angle that going on would
/// take. It does go on if the two angles differ by less than the second share.
const TANGENT_SHARE: f64 = 0.1;
const CONTINUING_SHARE: f64 = 0.3;

/// Corners bring out edges, and edges bring out corners.
const ROUNDS: usize = 3;

pub(super) struct Breaks {
    /// Whether each point is a corner.
    corners: Vec<bool>,
    /// Whether each leg is an edge.
    edges: Vec<bool>,
}

impl Breaks {
    pub fn find<const D: usize>(samples: &Samples<D>) -> Self {
        let is_corner = |index: usize| match samples.mark(index) {
            Mark::Corner => true,
            Mark::Free | Mark::Smooth => samples.legs_at(index) == [Leg::Straight; 2],
            Mark::Tangent(_) => false,
        };
        let mut finder = Finder {
            samples,
            turns: turns(samples),
            breaks: Self {
                corners: (0..samples.count).map(is_corner).collect(),
                edges: (0..samples.count)
                    .map(|index| samples.leg(index) == Leg::Straight)
                    .collect(),
            },
        };
        finder.find_dense_corners();
        finder.add_corners(Finder::is_sharp);
        for _ in 0..ROUNDS {
            let edges = (0..samples.count).map(|leg| finder.is_edge(leg)).collect();
            finder.breaks.edges = edges;
            finder.add_corners(Finder::stands_out);
        }
        finder.breaks
    }

    pub fn is_corner(&self, index: usize) -> bool {
        self.corners[index % self.corners.len()]
    }

    pub fn is_edge(&self, leg: usize) -> bool {
        self.edges[leg % self.edges.len()]
    }

    pub fn add_corner(&mut self, index: usize) {
        let count = self.corners.len();
        self.corners[index % count] = true;
    }
}

/// The way from a point to the nearest one before or after it that is a stride away.
#[derive(Clone, Copy)]
struct Arm {
    end: usize,
    /// How many legs it spans.
    legs: usize,
    length: f64,
}

#[derive(Clone, Copy)]
struct Turn {
    /// Backwards and forwards.
    arms: [Arm; 2],
    /// The axis of the turn, as long as its angle.
    axis: Vector<3>,
}

impl Turn {
    fn angle(&self) -> f64 {
        self.axis.norm()
    }

    /// The part of the turn that falls to one arm if the curve is a circle here.
    fn share(&self, side: usize) -> Vector<3> {
        self.axis * (self.arms[side].length / (self.arms[0].length + self.arms[1].length))
    }

    fn is_dense(&self) -> bool {
        self.arms.iter().any(|arm| arm.legs > 1)
    }
}

/// The turn at each point; `None` at and near the ends of an open curve.
fn turns<const D: usize>(samples: &Samples<D>) -> Vec<Option<Turn>> {
    let count = samples.count;
    let is_closed = samples.closure.is_closed();
    let arms = |is_forward: bool| {
        let index = move |step: usize| {
            if is_forward {
                step % count
            } else {
                count - 1 - step % count
            }
        };
        let mut far = 0;
        let arm = |step: usize| {
            let last = if is_closed {
                step + count / 2
            } else {
                count - 1
            };
            let length =
                |far: usize| (samples.points[index(far)] - samples.points[index(step)]).norm();
            far = far.max(step + 1);
            while far < last && length(far) < samples.stride() {
                far += 1;
            }
            (far <= last && length(far) >= samples.stride() / 2.0).then(|| Arm {
                end: index(far),
                legs: far - step,
                length: length(far),
            })
        };
        (0..count).map(arm).collect::<Vec<_>>()
    };
    let turn = |(index, (back, ahead)): (usize, (Option<Arm>, Option<Arm>))| {
        let arms = [back?, ahead?];
        let [back, ahead] =
            arms.map(|arm| (samples.points[arm.end] - samples.points[index]) / arm.length);
        Some(Turn {
            arms,
            axis: turn_between(-back, ahead),
        })
    };
    arms(false)
        .into_iter()
        .rev()
        .zip(arms(true))
        .enumerate()
        .map(turn)
        .collect()
}

/// What one end of a leg says about its being an edge.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    /// A bend of short legs runs into it and stops.
    Tangent,
    /// It meets much shorter legs at a steep angle.
    Steep,
    /// It ends at a corner, or the curve does.
    Unbound,
    /// It meets the next leg at a clear angle, or at none.
    Plausible,
    Against,
}

struct Finder<'a, const D: usize> {
    samples: &'a Samples<D>,
    turns: Vec<Option<Turn>>,
    breaks: Breaks,
}

impl<const D: usize> Finder<'_, D> {
    fn add_corners(&mut self, is_corner: fn(&Self, usize, &Turn) -> bool) {
        let found: Vec<usize> = self
            .candidates()
            .filter(|(index, turn)| !turn.is_dense() && is_corner(self, *index, turn))
            .map(|(index, _)| index)
            .collect();
        for index in found {
            self.breaks.add_corner(index);
        }
    }

    /// The points that turn clearly, and may become corners.
    fn candidates(&self) -> impl Iterator<Item = (usize, Turn)> {
        (0..self.samples.count)
            .filter(|index| !self.breaks.is_corner(*index) && self.samples.may_be_corner(*index))
            .filter_map(|index| Some((index, self.turns[index]?)))
            .filter(|(_, turn)| turn.angle() > GENTLE_TURN + self.tilt(turn))
    }

    /// How much of a turn may be noise.
    fn tilt(&self, turn: &Turn) -> f64 {
        TILT * self.samples.noise / turn.arms[0].length.min(turn.arms[1].length)
    }

    /// Among points closer than a stride, the one that turns most is a corner if the points round it
    /// are two lines and not a circle.
    fn find_dense_corners(&mut self) {
        let samples = self.samples;
        let mut candidates: Vec<(usize, Turn)> = self
            .candidates()
            .filter(|(_, turn)| turn.is_dense())
            .collect();
        candidates.sort_by(|a, b| b.1.angle().total_cmp(&a.1.angle()));
        let mut is_taken = vec![false; samples.count];
        let width = (ARM_NOISES * samples.noise).max(ARM_SHARE * samples.tolerance);
        for (index, turn) in candidates {
            if is_taken[index] {
                continue;
            }
            let [back, ahead] = turn.arms;
            for inside in back.end + 1..back.end + back.legs + ahead.legs {
                is_taken[inside % samples.count] = true;
            }
            let around = &samples.points[back.end..=back.end + back.legs + ahead.legs];
            let is_straight = |arm: &[Vector<D>]| {
                arm.iter()
                    .all(|point| distance_to_leg(*point, arm[0], arm[arm.len() - 1]) <= width)
            };
            let is_round = || {
                Circle::fit(around, Form::Arc)
                    .is_some_and(|circle| circle.farthest(around) <= samples.noise)
            };
            if is_straight(&around[..=back.legs])
                && is_straight(&around[back.legs..])
                && (turn.angle() > SHARP_TURN || self.is_unexplained(index, &turn))
                && !is_round()
            {
                self.breaks.add_corner(index);
            }
        }
    }

    /// The turn at the end of an arm, unless the curve ends or has a corner there.
    fn beyond(&self, turn: &Turn, side: usize) -> Option<&Turn> {
        let end = turn.arms[side].end;
        self.turns[end]
            .as_ref()
            .filter(|_| !self.breaks.is_corner(end))
    }

    /// Whether the leg on one side of a point is an edge.
    fn has_edge(&self, index: usize, side: usize) -> bool {
        self.breaks.is_edge(index + self.samples.count + side - 1)
    }

    /// The part of the turn at `index` that the bend of the curve on one side explains.
    fn explained(&self, index: usize, turn: &Turn, side: usize) -> Vector<3> {
        let Some(next) = self
            .beyond(turn, side)
            .filter(|_| !self.has_edge(index, side))
        else {
            return Vector::zeros();
        };
        let is_straight_after = self.has_edge(turn.arms[side].end, side)
            || self
                .beyond(next, side)
                .is_some_and(|last| last.angle() < EXPLAINED_SHARE * next.angle());
        if is_straight_after {
            next.axis
        } else {
            next.share(1 - side)
        }
    }

    fn explains_little(&self, index: usize, turn: &Turn, side: usize) -> bool {
        let explained = self.explained(index, turn, side).dot(&turn.axis) / turn.angle();
        explained <= EXPLAINED_SHARE * turn.angle() + self.tilt(turn) / 2.0
    }

    fn is_unexplained(&self, index: usize, turn: &Turn) -> bool {
        let has_neighbour = turn.arms.iter().any(|arm| self.turns[arm.end].is_some());
        has_neighbour && (0..2).all(|side| self.explains_little(index, turn, side))
    }

    fn is_sharp(&self, _: usize, turn: &Turn) -> bool {
        let fades = |side: usize| {
            let next = self.beyond(turn, side)?;
            let last = self.beyond(next, side)?;
            let along = |axis: Vector<3>| axis.dot(&turn.axis) / turn.angle();
            Some(
                next.angle() < SHARP_TURN
                    && along(next.share(1 - side)) >= TIP_SHARE * turn.angle()
                    && (EXPLAINED_SHARE * next.angle()..next.angle()).contains(&along(last.axis)),
            )
        };
        let is_tip = turn.angle() < SHARPEST_TIP && [0, 1].map(fades) == [Some(true); 2];
        let is_long_beside = |turn: &Turn, side: usize| {
            turn.angle() > STEEP_ANGLE
                && turn.arms[1 - side].length >= CHAMFER_RATIO * turn.arms[side].length
        };
        let ends_chamfer = |side: usize| {
            is_long_beside(turn, side)
                && self.turns[turn.arms[side].end]
                    .is_some_and(|other| is_long_beside(&other, 1 - side))
        };
        turn.angle() > SHARP_TURN && !is_tip || ends_chamfer(0) || ends_chamfer(1)
    }

    fn stands_out(&self, index: usize, turn: &Turn) -> bool {
        // Two corners in a row explain each other, so only their outer sides count.
        let is_one_of_two = |side: usize| {
            self.beyond(turn, side).is_some_and(|other| {
                let end = turn.arms[side].end;
                let has_neighbour = self.turns[turn.arms[1 - side].end].is_some()
                    || self.turns[other.arms[side].end].is_some();
                has_neighbour
                    && other.angle() > GENTLE_TURN + self.tilt(other)
                    && self.explains_little(index, turn, 1 - side)
                    && self.explains_little(end, other, side)
            })
        };
        self.is_unexplained(index, turn)
            || is_one_of_two(0)
            || is_one_of_two(1)
            || self.parts_two_bends(index, turn)
    }

    /// Whether the curve bends steadily on each side of a point, and the two sides disagree about
    /// its tangent.
    fn parts_two_bends(&self, index: usize, turn: &Turn) -> bool {
        let doubt = |side: usize| {
            let Some(next) = self
                .beyond(turn, side)
                .filter(|_| !self.has_edge(index, side))
            else {
                return self.turns[turn.arms[side].end].map(|_| 0.0);
            };
            let last = self.beyond(next, side)?;
            let expected = last.share(1 - side) * (turn.arms[side].length / next.arms[side].length);
            Some((next.share(1 - side) - expected).norm())
        };
        let kink = (turn.axis - self.explained(index, turn, 0) - self.explained(index, turn, 1))
            .dot(&turn.axis)
            / turn.angle();
        // The last leg before a corner need not be straight, if the bend can go on through it.
        let goes_on = |side: usize| {
            let going_on = self.explained(index, turn, 1 - side).norm() * turn.arms[side].length
                / turn.arms[1 - side].length;
            self.beyond(turn, side).is_none()
                && !self.has_edge(index, side)
                && (kink - going_on).abs() < EXPLAINED_SHARE * kink
        };
        !goes_on(0)
            && !goes_on(1)
            && doubt(0).zip(doubt(1)).is_some_and(|(before, after)| {
                kink > GENTLE_TURN + self.tilt(turn) && before + after < EXPLAINED_SHARE * kink
            })
    }

    fn is_edge(&self, leg: usize) -> bool {
        let samples = self.samples;
        if self.breaks.is_edge(leg) || leg >= samples.lap() || samples.leg(leg) == Leg::Curved {
            return self.breaks.is_edge(leg);
        }
        let length = (samples.points[leg + 1] - samples.points[leg]).norm();
        if length < LONG_LEG * samples.stride() {
            return false;
        }
        match [0, 1].map(|side| self.evidence(leg, length, side)) {
            [Evidence::Against, _] | [_, Evidence::Against] => false,
            ends if ends.contains(&Evidence::Tangent) => true,
            ends => ends.contains(&Evidence::Steep) && !ends.contains(&Evidence::Plausible),
        }
    }

    fn evidence(&self, leg: usize, length: f64, side: usize) -> Evidence {
        let index = (leg + side) % self.samples.count;
        if matches!(self.samples.mark(index), Mark::Tangent(_)) {
            return Evidence::Against;
        }
        let Some(turn) = self.turns[index]
            .as_ref()
            .filter(|_| !self.breaks.is_corner(index))
        else {
            return Evidence::Unbound;
        };
        let ratio = length / turn.arms[side].length;
        let bend = self
            .beyond(turn, side)
            .map_or(Vector::zeros(), |next| next.share(1 - side));
        // The angle between the leg and the tangent that the short legs give, and what it would be
        // if their bend went on.
        let (angle, going_on) = (turn.axis - bend, bend * ratio);
        let is_steep = if self.samples.leg(leg) == Leg::Smooth {
            ratio >= VERY_LONG_LEG
                && angle.norm() > GENTLE_TURN
                && (angle - going_on).norm() > CONTINUING_SHARE * angle.norm()
        } else {
            ratio >= LONG_LEG && angle.norm() > STEEP_ANGLE
                || ratio >= VERY_LONG_LEG && angle.norm() > GENTLE_TURN
        };
        if ratio >= LONG_LEG
            && going_on.norm() > STEEP_ANGLE
            && angle.norm() < TANGENT_SHARE * going_on.norm()
        {
            Evidence::Tangent
        } else if is_steep {
            Evidence::Steep
        } else if turn.angle() > GENTLE_TURN || turn.angle() <= self.tilt(turn) && !turn.is_dense()
        {
            Evidence::Plausible
        } else {
            Evidence::Against
        }
    }
}
