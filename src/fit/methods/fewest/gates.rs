//! Gates across the tolerance band, and the walk that finds how far one arc gets through them.

use std::f64::consts::PI;

use super::spacing;
use crate::arc::Circle;
use crate::curve::Side;
use crate::fit::context::FitContext;
use crate::geometry::{Interval, Pose, Vector, left_of, rotated, signed_angle};

/// Between gates an arc may stray by this much of the tolerance, over the square of the number of
/// gates to an arc. The gates are narrowed to allow for it.
const SAG: f64 = 5.0;

/// One arc follows the curve through at most this angle.
const GREATEST_TURN: f64 = 1.9 * PI;

/// Neighbouring gates that differ by more than this angle get a fan of gates between them.
const FAN_ANGLE: f64 = 0.35;

/// Gates that would cross are cut off at this share of the way to their crossing.
const SHORT_OF_CROSSING: f64 = 0.9;

/// A line across the band. The ends are stored by coordinate, left first, so that the walk works
/// on both in one vector operation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    x: [f64; 2],
    y: [f64; 2],
    /// The curve's direction, summed from the first gate.
    heading: f64,
    pub at: f64,
    pub centre: Vector,
}

impl Gate {
    pub fn ends(&self) -> [Vector; 2] {
        [0, 1].map(|side| Vector::<2>::new(self.x[side], self.y[side]))
    }

    fn set_ends(&mut self, [left, right]: [Vector; 2]) {
        self.x = [left.x, right.x];
        self.y = [left.y, right.y];
    }

    /// The curvatures of the arcs that leave `pose` through the left end and the right end.
    #[inline(always)]
    fn curvatures(&self, pose: &Pose) -> [f64; 2] {
        std::array::from_fn(|side| {
            let (x, y) = (self.x[side] - pose.point.x, self.y[side] - pose.point.y);
            2.0 * (pose.tangent.x * y - pose.tangent.y * x) / (x * x + y * y)
        })
    }
}

/// Which side of the band stops an arc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Exit {
    Left,
    Right,
    /// It reaches the last gate, or has turned as far as one arc may.
    Neither,
}

/// The arc that gets farthest from some pose.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub curvature: f64,
    /// The last gate passed, and a share of the way to the next.
    pub position: f64,
    pub exit: Exit,
}

pub(super) struct Gates {
    gates: Vec<Gate>,
    /// Whether some bend is tighter than the band is wide.
    pub is_tight: bool,
}

impl std::ops::Deref for Gates {
    type Target = [Gate];
    fn deref(&self) -> &[Gate] {
        &self.gates
    }
}

impl Gates {
    pub fn new(context: &FitContext, range: Interval, gates_per_arc: f64) -> Self {
        let places = spacing::places(context, range, gates_per_arc);
        let side = |at: f64| {
            if at == range.to {
                Side::Before
            } else {
                Side::After
            }
        };
        let poses: Vec<Pose> = places
            .iter()
            .map(|&at| context.chain.pose(at, side(at)))
            .collect();
        let width = context.limit * (1.0 - SAG / (gates_per_arc * gates_per_arc));
        let mut built = Self {
            gates: Vec::with_capacity(places.len()),
            is_tight: false,
        };
        let mut last: Option<Vector> = None;
        for (index, &at) in places.iter().enumerate() {
            let corner = at.fract() == 0.0
                && range.surrounds(at)
                && context.chain.pieces[at as usize].corner > 0.0;
            let tangent = steadied(&poses, index, context.limit).unwrap_or_else(|| match corner {
                true => (poses[index].tangent + context.chain.pose(at, Side::Before).tangent)
                    .normalize(),
                false => poses[index].tangent,
            });
            built.push(
                at,
                Pose {
                    point: poses[index].point,
                    tangent,
                },
                last.replace(tangent).unwrap_or(tangent),
                width,
            );
        }
        built.taper();
        built
    }

    fn push(&mut self, at: f64, pose: Pose, last_tangent: Vector, width: f64) {
        let (sin, cos) = (
            last_tangent.perp(&pose.tangent),
            last_tangent.dot(&pose.tangent),
        );
        let turn = if cos > 0.95 {
            sin * (1.0 + sin * sin / 6.0)
        } else {
            signed_angle(last_tangent, pose.tangent)
        };
        if let Some(last) = self
            .gates
            .last()
            .copied()
            .filter(|_| turn.abs() > FAN_ANGLE)
        {
            let steps = (turn.abs() / FAN_ANGLE).ceil();
            for share in (1..steps as usize).map(|step| step as f64 / steps) {
                let between = Pose {
                    point: last.centre.lerp(&pose.point, share),
                    tangent: rotated(last_tangent, turn * share),
                };
                self.push_one(
                    Interval::new(last.at, at).at(share),
                    between,
                    turn / steps,
                    width,
                );
            }
            self.push_one(at, pose, turn / steps, width);
        } else {
            self.push_one(at, pose, turn, width);
        }
    }

    fn push_one(&mut self, at: f64, pose: Pose, turn: f64, width: f64) {
        let mut gate = Gate {
            x: [0.0; 2],
            y: [0.0; 2],
            heading: 0.0,
            at,
            centre: pose.point,
        };
        let mut reaches = [width, -width];
        if let Some(last) = self.gates.last_mut() {
            gate.heading = last.heading + turn;
            let ahead = (pose.point - last.centre).dot(&pose.tangent).max(0.0);
            if SHORT_OF_CROSSING * ahead < width * turn.abs() {
                let inner = usize::from(turn < 0.0);
                let room = SHORT_OF_CROSSING * ahead / turn.abs();
                reaches[inner] = room.copysign(turn);
                let mut ends = last.ends();
                ends[inner] = last.centre + (ends[inner] - last.centre).cap_magnitude(room);
                last.set_ends(ends);
                self.is_tight = true;
            }
        }
        gate.set_ends(reaches.map(|reach| pose.point + left_of(pose.tangent) * reach));
        self.gates.push(gate);
    }

    /// Where the band is cut short inside a tight bend, it widens again only gradually. Otherwise
    /// the gates of a hairpin's way back would reach across its way out.
    fn taper(&mut self) {
        const SLOPE: f64 = 0.7;
        let count = self.len();
        let pairs = (1..count)
            .map(|index| (index - 1, index))
            .chain((1..count).rev().map(|index| (index, index - 1)));
        for (from, to) in pairs.take_while(|_| self.is_tight).collect::<Vec<_>>() {
            let near = self.gates[from];
            let gate = &mut self.gates[to];
            let room = |side: usize| {
                (near.ends()[side] - near.centre).norm()
                    + SLOPE * (gate.centre - near.centre).norm()
            };
            gate.set_ends([0, 1].map(|side| {
                gate.centre + (gate.ends()[side] - gate.centre).cap_magnitude(room(side))
            }));
        }
    }

    pub fn last_position(&self) -> f64 {
        (self.len() - 1) as f64
    }

    /// The two gates round a position, and the share of the way between them.
    #[inline]
    fn around(&self, position: f64) -> (&Gate, &Gate, f64) {
        let index = (position as usize).min(self.len() - 2);
        (&self[index], &self[index + 1], position - index as f64)
    }

    pub fn parameter(&self, position: f64) -> f64 {
        let (before, after, share) = self.around(position);
        Interval::new(before.at, after.at).at(share)
    }

    /// Where `circle` crosses the band at a position, and how far across that is: 0 at the left
    /// edge and 1 at the right.
    #[inline]
    pub fn crossing(&self, circle: &Circle, position: f64) -> (Pose, f64) {
        let (before, after, share) = self.around(position);
        let [left, right] = [0, 1].map(|side| before.ends()[side].lerp(&after.ends()[side], share));
        let across = circle.crosses(left, right - left);
        (circle.nearest(left + (right - left) * across), across)
    }

    /// The first gate that an arc from `position` must pass. One that is almost upon it would
    /// only add rounding error.
    #[inline]
    pub fn first_after(position: f64) -> usize {
        (position + 1.25) as usize
    }

    /// Intersects the curvatures that each gate allows until none is left.
    #[inline]
    pub fn walk(&self, pose: &Pose, position: f64) -> Reach {
        let first = Self::first_after(position).min(self.len() - 1);
        let heading = self[first - 1].heading;
        let mut low = f64::MIN;
        let mut high = f64::MAX;
        let mut passed = first;
        for gate in &self[first..] {
            let [left, right] = gate.curvatures(pose);
            let next_low = if right > low { right } else { low };
            let next_high = if left < high { left } else { high };
            if next_low > next_high {
                return self.stopped(pose, passed, Interval::new(low, high), [left, right]);
            }
            if (gate.heading - heading).abs() > GREATEST_TURN {
                break;
            }
            low = next_low;
            high = next_high;
            passed += 1;
        }
        Reach {
            curvature: low.midpoint(high),
            position: (passed - 1) as f64,
            exit: Exit::Neither,
        }
    }

    fn stopped(&self, pose: &Pose, at: usize, allowed: Interval, [left, right]: [f64; 2]) -> Reach {
        let before = self[at - 1].curvatures(pose);
        let (curvature, exit, share) = if left < allowed.from {
            (
                allowed.from,
                Exit::Left,
                (before[0] - allowed.from) / (before[0] - left),
            )
        } else if right > allowed.to {
            (
                allowed.to,
                Exit::Right,
                (before[1] - allowed.to) / (before[1] - right),
            )
        } else {
            (allowed.middle(), Exit::Neither, 0.0)
        };
        Reach {
            curvature,
            position: (at - 1) as f64 + if share > 0.0 { share.min(0.999) } else { 0.0 },
            exit,
        }
    }

    /// The curvatures that pass the first gate of `gates`, the first two, and so on.
    fn allowed<'a>(
        pose: Pose,
        gates: impl Iterator<Item = &'a Gate>,
    ) -> impl Iterator<Item = Interval> {
        let mut heading = None;
        gates.scan(Interval::new(f64::MIN, f64::MAX), move |allowed, gate| {
            let [left, right] = gate.curvatures(&pose);
            *allowed = Interval::new(allowed.from.max(right), allowed.to.min(left));
            (allowed.from <= allowed.to
                && (gate.heading - *heading.get_or_insert(gate.heading)).abs() <= GREATEST_TURN)
                .then_some(*allowed)
        })
    }

    /// What is allowed up to each gate from [`Self::first_after`] on.
    pub fn allowed_onward(&self, pose: Pose, position: f64) -> impl Iterator<Item = Interval> {
        Self::allowed(
            pose,
            self[Self::first_after(position).min(self.len())..].iter(),
        )
    }

    /// The curvatures allowed to an arc that ends at `end`, back to each gate before the last.
    pub fn allowed_backward(&self, end: Pose) -> impl Iterator<Item = Interval> {
        Self::allowed(end, self[..self.len() - 1].iter().rev())
    }

    /// Narrows the gates on each side of parameter `at` by `factor`.
    pub fn narrow(&mut self, at: f64, factor: f64) {
        let next = self.partition_point(|gate| gate.at < at);
        let nearby = next.saturating_sub(2)..(next + 2).min(self.len());
        for gate in &mut self.gates[nearby] {
            gate.set_ends(gate.ends().map(|end| gate.centre.lerp(&end, factor)));
        }
    }
}

/// Where gates are closer than the band is wide, the direction of a chord about that long: a bend
/// that is small beside the tolerance then does not fold the band.
fn steadied(poses: &[Pose], index: usize, reach: f64) -> Option<Vector> {
    const MOST_NEIGHBOURS: usize = 16;
    let is_near = |pose: &&Pose| (pose.point - poses[index].point).norm_squared() < reach * reach;
    let ahead = poses[index + 1..]
        .iter()
        .take(MOST_NEIGHBOURS)
        .take_while(is_near)
        .count();
    let behind = poses[..index]
        .iter()
        .rev()
        .take(MOST_NEIGHBOURS)
        .take_while(is_near)
        .count();
    let steps = ahead.min(behind);
    (steps > 0)
        .then(|| (poses[index + steps].point - poses[index - steps].point).try_normalize(0.0))?
}
