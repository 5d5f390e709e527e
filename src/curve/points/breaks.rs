//! Finds the corners among samples, and the long legs that are straight edges.
//!
//! Each test compares the turn at a point with the turns beside it. A smooth bend shares its
//! turning among neighbours, so they *explain* part of each turn. At a corner they do not.

use super::circle::{Circle, Form};
use super::input::Mark;
use super::samples::{Leg, Samples};
use crate::geometry::{Vector, distance_to_leg, turn_between};

/// A turn of more than this is a corner by itself, unless it is the tip of a bend. At 60° a hexagon
/// would be taken for a circle, and at 45° an octagon would have corners.
const SHARP_TURN: f64 = 50.0_f64.to_radians();

/// A turn of more than this is a corner if neither neighbour explains more than this share of it.
/// A lower angle or a higher share finds blunter corners, but also false ones among sparse points.
const GENTLE_TURN: f64 = 15.0_f64.to_radians();
const EXPLAINED_SHARE: f64 = 0.1;

/// Noise at both ends of a leg tilts it by up to this many times the noise over its length.
const TILT: f64 = 2.0;

/// Among dense points, the sides of a corner are straight within this many times the noise, or this
/// share of the tolerance. Less overlooks noisy corners, and more sharpens small fillets.
const ARM_NOISES: f64 = 2.0;
const ARM_SHARE: f64 = 0.3;

/// A leg is an edge if it is `LONG_LEG` times its neighbours and meets them at `STEEP_ANGLE`, or
/// `VERY_LONG_LEG` times at a gentle turn. Lower values straighten the gaps in an uneven sampling
/// of a curve, and higher ones let true edges bow.
const LONG_LEG: f64 = 2.5;
const VERY_LONG_LEG: f64 = 6.0;
const STEEP_ANGLE: f64 = 25.0_f64.to_radians();

/// A leg is a chamfer if both its neighbours are this many times longer, and meet it steeply. Less
/// puts corners on uneven samples of a bend, and more rounds large chamfers.
const CHAMFER_RATIO: f64 = 4.0;

/// A bend ends at a long leg if it meets it at under the first share of the angle that going on
/// would take. It goes on if the two angles differ by less than the second share. Raising the first
/// or lowering the second finds more edges, and flattens more gaps in curves.
const TANGENT_SHARE: f64 = 0.1;
const CONTINUING_SHARE: f64 = 0.3;

/// Corners bring out edges, and edges bring out corners. One round overlooks some chamfers, and a
/// third adds only false corners.
const ROUNDS: usize = 2;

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

/// The chord from a point to the nearest one before or after it that is a stride away.
#[derive(Clone, Copy)]
struct Arm {
    end: usize,
    /// How many legs it spans.
    legs: usize,
    length: f64,
}

/// How the polygon turns at a point. Throughout this file, side 0 is behind it and 1 is ahead.
#[derive(Clone, Copy)]
struct Turn {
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
    let arms = |way: usize| {
        let index = |step: usize| [count - 1 - step % count, step % count][way];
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
        let axis = turn_between(-back, ahead);
        Some(Turn { arms, axis })
    };
    let both = arms(0).into_iter().rev().zip(arms(1));
    both.enumerate().map(turn).collect()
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
        let mut found: Vec<(usize, Turn)> = self.candidates().collect();
        found.retain(|(index, turn)| !turn.is_dense() && is_corner(self, *index, turn));
        for (index, _) in found {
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
        let mut candidates: Vec<(usize, Turn)> = self.candidates().collect();
        candidates.retain(|(_, turn)| turn.is_dense());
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

    /// The turn at a point, unless the curve ends or has a corner there.
    fn smooth_turn(&self, index: usize) -> Option<&Turn> {
        let turn = self.turns[index].as_ref();
        turn.filter(|_| !self.breaks.is_corner(index))
    }

    /// The smooth turn at the end of an arm.
    fn beyond(&self, turn: &Turn, side: usize) -> Option<&Turn> {
        self.smooth_turn(turn.arms[side].end)
    }

    /// [`Self::beyond`], unless the arm is an edge, across which a bend says nothing.
    fn bend_beyond(&self, index: usize, turn: &Turn, side: usize) -> Option<&Turn> {
        let beyond = self.beyond(turn, side);
        beyond.filter(|_| !self.has_edge(index, side))
    }

    /// Whether the leg on one side of a point is an edge.
    fn has_edge(&self, index: usize, side: usize) -> bool {
        self.breaks.is_edge(index + self.samples.count + side - 1)
    }

    /// The part of the turn at `index` that the bend of the curve on one side explains.
    fn explained(&self, index: usize, turn: &Turn, side: usize) -> Vector<3> {
        let Some(next) = self.bend_beyond(index, turn, side) else {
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

    /// Whether a point is a corner by its angle, or by ending a chamfer. The tip of a bend whose
    /// turning fades on both sides, as at an airfoil's nose, is not.
    fn is_sharp(&self, _: usize, turn: &Turn) -> bool {
        let fades = |side: usize| {
            let next = self.beyond(turn, side)?;
            let last = self.beyond(next, side)?;
            let along = |axis: Vector<3>| axis.dot(&turn.axis) / turn.angle();
            Some(
                next.angle() < SHARP_TURN
                    && along(next.share(1 - side)) >= EXPLAINED_SHARE * turn.angle()
                    && (EXPLAINED_SHARE * next.angle()..next.angle()).contains(&along(last.axis)),
            )
        };
        let is_tip = [0, 1].map(fades) == [Some(true); 2];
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

    /// Whether a gentler turn is a corner, because the bends beside it do not account for it.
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
            let Some(next) = self.bend_beyond(index, turn, side) else {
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
        if self.samples.pinned(index).is_some() {
            return Evidence::Against;
        }
        let Some(turn) = self.smooth_turn(index) else {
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
