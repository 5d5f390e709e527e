//! Gates along the tolerance band, and the walk that finds how far one arc gets through them.
//!
//! A gate is a disc round a point of the curve. Unlike a line across the band, it needs no
//! direction, so it serves as well on a staircase, in jitter and round a hairpin. A *position* counts
//! gates: 7.5 is half way from the gate with index 7 to the next.

use std::f64::consts::PI;

use super::contour::Contour;
use super::spacing::{self, Place};
use super::span::{End, Span};
use crate::arc::{Circle, Frame};
use crate::curve::Hand;
use crate::geometry::{Interval, Pose, Vector, greater, left_of, lesser, signed_angle};

/// Between gates an arc may stray by this much of the tolerance, over the square of the number of
/// gates to an arc, so the gates are narrowed by as much. Less saves a few segments, but the bound
/// then refuses so many arcs that the search is several times slower.
const SAG: f64 = 5.0;

/// One arc follows the curve through at most this angle, since a segment cannot be a full circle.
const GREATEST_TURN: f64 = 1.9 * PI;

/// Where gates overlap, the curve's direction is taken between gates this many radii to each side.
/// A shorter reach follows the noise. It looks no more than so many gates away, to bound its time.
const DIRECTION_REACH: f64 = 2.0;
const MOST_NEIGHBOURS: usize = 24;

/// A bend is tight if the chord over that reach is less than this share of its two halves. A larger
/// share takes more bends for tight, which are searched more slowly.
const TIGHT_CHORD: f64 = 0.9;

/// Stands for a divisor of zero where an arc starts inside a gate, which then allows any curvature.
const LEAST_DIVISOR: f64 = 1e-150;

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    /// The point of the curve. It is the centre too, except in a neck.
    pub point: Vector,
    pub centre: Vector,
    pub radius: f64,
    /// The way in which the curve runs here, of any length.
    direction: Vector,
    /// The angle of that direction, summed from the first gate.
    heading: f64,
    pub at: f64,
    /// Whether an arc must pass along `direction`. Otherwise a line into a hairpin would count as
    /// passing the gates of the way back too.
    is_one_way: bool,
    /// Whether the curve turns sharply within the width of the band.
    pub is_tight: bool,
}

impl Gate {
    /// The ends of the diameter across the curve.
    pub fn ends(&self) -> [Vector; 2] {
        let across = left_of(self.direction.try_normalize(0.0).unwrap_or(Vector::x()));
        [self.radius, -self.radius].map(|reach| self.centre + across * reach)
    }

    /// Shrinks the gate so that it reaches no farther than this to the left and to the right.
    fn confine(&mut self, room: [f64; 2]) {
        let [left, right] = room.map(|room| room.min(self.radius));
        let across = left_of(self.direction.try_normalize(0.0).unwrap_or_default());
        self.centre += across * ((left - right) / 2.0);
        self.radius = (left + right) / 2.0;
    }

    /// Moves the gate to one side of the curve, where it covers the distances `reach`.
    fn set_aside(&mut self, hand: Hand, reach: Interval) {
        let across = left_of(self.direction.try_normalize(0.0).unwrap_or_default()) * hand.sign();
        self.centre = self.point + across * reach.middle();
        self.radius = reach.width() / 2.0;
    }

    pub fn contains(&self, point: Vector) -> bool {
        (point - self.centre).norm_squared() <= self.radius * self.radius
    }

    pub fn is_passed_by(&self, segment: &Frame) -> bool {
        /// An arc that grazes a gate passes it, though rounding may put it this share outside.
        const GRAZE: f64 = 1e-6;
        segment.distance(segment.local(self.centre)) <= self.radius * (1.0 + GRAZE)
    }

    /// The curvatures of the arcs that leave `pose` and pass this gate.
    #[inline(always)]
    fn curvatures(&self, pose: &Pose) -> Interval {
        let reach = self.centre - pose.point;
        let aside = pose.tangent.perp(&reach);
        let power = reach.norm_squared() - self.radius * self.radius;
        let scale = 2.0 / greater(power, LEAST_DIVISOR);
        let mut allowed =
            Interval::new((aside - self.radius) * scale, (aside + self.radius) * scale);
        if self.is_one_way {
            // Beside the centre, the arc runs along its first tangent plus κ times left_of(reach).
            let turning = reach.perp(&self.direction);
            let square_on = -pose.tangent.dot(&self.direction) / turning;
            if turning >= 0.0 {
                allowed.from = greater(square_on, allowed.from);
            } else {
                allowed.to = lesser(square_on, allowed.to);
            }
        }
        allowed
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

/// How far an arc gets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub curvature: f64,
    /// The last gate passed, and a share of the way to the next.
    pub position: f64,
    pub exit: Exit,
}

pub(super) struct Gates {
    gates: Vec<Gate>,
    /// The sizes that the curvature of an arc may have, unless it is a line.
    curvatures: Interval,
    is_one_sided: bool,
}

impl std::ops::Deref for Gates {
    type Target = [Gate];
    fn deref(&self) -> &[Gate] {
        &self.gates
    }
}

impl Gates {
    pub fn new(contour: &Contour, range: Interval) -> Self {
        let places = spacing::places(contour, range);
        let share = 1.0 - SAG / contour.tuning.gates_per_arc.powi(2);
        let mut gates: Vec<Gate> = Vec::with_capacity(places.len());
        let limit = contour.context.limit;
        let mut heading = 0.0;
        let mut last_clear: Option<Vector> = None;
        for (index, place) in places.iter().enumerate() {
            let [behind, ahead] = neighbours(&places, index, DIRECTION_REACH * limit);
            let direction = places[ahead].point - places[behind].point;
            let mut gate = Gate {
                point: place.point,
                centre: place.point,
                radius: (limit * share - place.hidden).max(limit / 2.0),
                direction,
                heading,
                at: place.at,
                is_one_way: false,
                is_tight: false,
            };
            let overlaps = ahead - behind > 2;
            if overlaps {
                let halves =
                    [behind, ahead].map(|other| (places[other].point - place.point).norm());
                let chord = direction.norm();
                let straightness = chord / (halves[0] + halves[1]);
                gate.is_tight = straightness < TIGHT_CHORD;
                gate.is_one_way = straightness > TIGHT_CHORD && chord > DIRECTION_REACH * limit;
            }
            if gate.is_one_way || !overlaps {
                heading += last_clear
                    .replace(direction)
                    .map_or(0.0, |last| quick_angle(last, direction));
                gate.heading = heading;
                if place.room != [limit; 2] && contour.context.hand.is_none() {
                    gate.confine(place.room);
                }
            }
            if let Some(hand) = contour.context.hand {
                let far = place.room[usize::from(hand == Hand::Right)];
                let margin = ((1.0 - share) * far / 2.0 + place.hidden).min(far / 4.0);
                gate.set_aside(hand, Interval::new(margin, far - margin));
            }
            gates.push(gate);
        }
        Self {
            gates,
            curvatures: contour.curvatures(),

            is_one_sided: contour.context.hand.is_some(),
        }
    }

    /// Gates on one side stand clear of the curve, to allow for the sag between them. This widens those
    /// at which the path must touch it: at vertices, at the ends of `span`, and along an edge there.
    pub fn touch_curve(&mut self, contour: &Contour, span: &Span) {
        /// A path that starts on the curve needs this many gates to get clear of it. With fewer it
        /// needs tiny arcs to do so.
        const LEAD: usize = 3;
        let Some(hand) = contour.context.hand else {
            return;
        };
        let slack = contour.context.side_slack() / 2.0;
        let runs_on = |end: End| {
            move |gate: &&Gate| {
                let miss = |circle: Circle| (circle.nearest(gate.point).point - gate.point).norm();
                end.circle().is_some_and(|circle| miss(circle) <= slack)
            }
        };
        let early = LEAD + self.iter().take_while(runs_on(span.start)).count();
        let late = LEAD + self.iter().rev().take_while(runs_on(span.end)).count();
        let clear = early..self.len().saturating_sub(late);
        for (index, gate) in self.gates.iter_mut().enumerate() {
            if !clear.contains(&index) || contour.context.chain.has_vertex(gate.at) {
                let far = (gate.centre - gate.point).norm() + gate.radius;
                gate.set_aside(hand, Interval::new(-slack, far));
            }
        }
    }

    fn any_curvature(&self) -> Interval {
        Interval::new(-self.curvatures.to, self.curvatures.to)
    }

    /// Whether an arc with this curvature would be flatter than the user allows.
    pub fn is_too_flat(&self, curvature: f64) -> bool {
        curvature != 0.0 && curvature.abs() < self.curvatures.from
    }

    pub fn last_position(&self) -> f64 {
        (self.len() - 1) as f64
    }

    /// Whether a gate among `positions`, or just outside them, is in a tight bend.
    pub fn is_tight_over(&self, positions: Interval) -> bool {
        let to = (positions.to as usize + 2).min(self.len());
        let near = &self[(positions.from as usize).min(to)..to];
        near.iter().any(|gate| gate.is_tight)
    }

    /// The position of parameter `at`, unless that is outside the gates.
    pub fn position(&self, at: f64) -> Option<f64> {
        let before = self.partition_point(|gate| gate.at <= at).checked_sub(1)?;
        let share = Interval::new(self[before].at, self.get(before + 1)?.at).share(at);
        Some(before as f64 + share)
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

    /// The pose on `circle` that is nearest to the curve at a position.
    #[inline]
    pub fn foot(&self, circle: &Circle, position: f64) -> Pose {
        let (before, after, share) = self.around(position);
        circle.nearest(before.centre.lerp(&after.centre, share))
    }

    /// The first gate that an arc from `position` must pass. The arc may already be past one that
    /// is almost upon it.
    #[inline]
    pub fn first_after(position: f64) -> usize {
        (position + 1.25) as usize
    }

    /// Of the arcs from `pose`, the one that gets farthest.
    #[inline(always)]
    pub fn walk(&self, pose: &Pose, position: f64) -> Reach {
        let best = self.walk_within(pose, position, self.any_curvature());
        match self.is_too_flat(best.curvature) {
            true => self.walk_limited(pose, position),
            false => best,
        }
    }

    /// [`Self::walk`], among lines and the arcs that are not too flat.
    #[cold]
    fn walk_limited(&self, pose: &Pose, position: f64) -> Reach {
        let Interval { from, to } = self.curvatures;
        let [right, straight, left] = [[-to, -from], [0.0; 2], [from, to]]
            .map(|[from, to]| self.walk_within(pose, position, Interval::new(from, to)));
        let farther = |a: Reach, b: Reach| if b.position > a.position { b } else { a };
        farther(farther(straight, right), left)
    }

    /// How far `circle` gets from a position.
    pub fn follow(&self, circle: &Circle, position: f64) -> Reach {
        let only = Interval::new(circle.curvature, circle.curvature);
        self.walk_within(&circle.pose, position, only)
    }

    /// Intersects `allowed` with the curvatures that each gate allows, until none is left.
    #[inline(always)]
    fn walk_within(&self, pose: &Pose, position: f64, mut allowed: Interval) -> Reach {
        let first = Self::first_after(position).min(self.len() - 1);
        let heading = self[first - 1].heading;
        let mut passed = first;
        let mut before = self[first - 1].curvatures(pose);
        for gate in &self[first..] {
            let own = gate.curvatures(pose);
            let both = common(own, allowed);
            if both.from > both.to {
                return self.stopped(passed, allowed, [before, own]);
            }
            if (gate.heading - heading).abs() > GREATEST_TURN {
                break;
            }
            (allowed, before) = (both, own);
            passed += 1;
        }
        Reach {
            curvature: allowed.middle(),
            position: (passed - 1) as f64,
            exit: Exit::Neither,
        }
    }

    /// The arc that comes closest to the gate with index `at`, which allows only `own`. The gate before
    /// that allows `before`.
    #[inline(always)]
    fn stopped(&self, at: usize, allowed: Interval, [before, own]: [Interval; 2]) -> Reach {
        /// An arc that misses a gate has not reached its position.
        const ALMOST: f64 = 0.999;

        let (curvature, exit, [from, to]) = if own.to < allowed.from {
            (allowed.from, Exit::Left, [before.to, own.to])
        } else if own.from > allowed.to {
            (allowed.to, Exit::Right, [before.from, own.from])
        } else {
            (allowed.middle(), Exit::Neither, [0.0; 2])
        };
        let share = Interval::new(from, to).share(curvature);
        // In a tight bend the curvatures of neighbouring gates do not change evenly.
        let is_between = share > 0.0 && share <= 1.0 && !self[at].is_one_way && !self[at].is_tight;
        Reach {
            curvature,
            position: (at - 1) as f64 + if is_between { share.min(ALMOST) } else { 0.0 },
            exit,
        }
    }

    /// The curvatures that pass the first gate of `gates`, the first two, and so on.
    fn allowed<'a>(
        &self,
        pose: Pose,
        gates: impl Iterator<Item = &'a Gate>,
    ) -> impl Iterator<Item = Interval> {
        let mut heading = None;
        gates.scan(self.any_curvature(), move |allowed, gate| {
            *allowed = common(gate.curvatures(&pose), *allowed);
            let turn = gate.heading - *heading.get_or_insert(gate.heading);
            (allowed.from <= allowed.to && turn.abs() <= GREATEST_TURN).then_some(*allowed)
        })
    }

    /// What is allowed up to each gate from [`Self::first_after`] on.
    pub fn allowed_onward(&self, pose: Pose, position: f64) -> impl Iterator<Item = Interval> {
        let first = Self::first_after(position).min(self.len());
        self.allowed(pose, self[first..].iter())
    }

    /// The curvatures allowed to an arc that ends at `end`, back to each gate before the last.
    pub fn allowed_backward(&self, end: Pose) -> impl Iterator<Item = Interval> {
        self.allowed(end, self[..self.len() - 1].iter().rev())
    }

    /// Narrows every gate about its centre.
    pub fn shrink(&mut self, factor: f64) {
        for gate in &mut self.gates {
            gate.radius *= factor;
        }
    }

    /// Narrows the gates on each side of parameter `at` by `factor`.
    pub fn narrow(&mut self, at: f64, factor: f64) {
        let next = self.partition_point(|gate| gate.at < at);
        let nearby = next.saturating_sub(2)..(next + 2).min(self.len());
        for gate in &mut self.gates[nearby] {
            gate.radius *= factor;
            if !self.is_one_sided {
                gate.centre = gate.point + (gate.centre - gate.point) * factor;
            }
        }
    }
}

/// What two intervals share. Its ends are in the wrong order if that is nothing.
#[inline(always)]
fn common(a: Interval, b: Interval) -> Interval {
    Interval::new(greater(a.from, b.from), lesser(a.to, b.to))
}

/// The nearest places behind and ahead of one that are `reach` away from it.
fn neighbours(places: &[Place], index: usize, reach: f64) -> [usize; 2] {
    let own = &places[index];

    let is_near = |other: &&Place| (other.point - own.point).norm_squared() < reach * reach;
    let behind = places[..index].iter().rev().take(MOST_NEIGHBOURS);
    let ahead = places[index + 1..].iter().take(MOST_NEIGHBOURS);
    [
        index.saturating_sub(behind.take_while(is_near).count() + 1),
        (index + ahead.take_while(is_near).count() + 1).min(places.len() - 1),
    ]
}

/// [`signed_angle`], by a series where the angle is small.
fn quick_angle(from: Vector, to: Vector) -> f64 {
    /// Below this the series is good to a twentieth of a degree, which is plenty for a heading.
    const SMALL_TANGENT: f64 = 0.3;
    let (sin, cos) = (from.perp(&to), from.dot(&to));
    if sin.abs() < SMALL_TANGENT * cos {
        let tangent = sin / cos;
        tangent * (1.0 - tangent * tangent / 3.0)
    } else {
        signed_angle(from, to)
    }
}
