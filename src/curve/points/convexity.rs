//! Gives a free run a spline that keeps the shape of its polygon.
//!
//! Least squares knows only the points, so over a long leg its spline may swing wide, or inflect
//! where the polygon is convex. Each such leg gets a plain cubic in its place.

use super::refiner::Refiner;
use super::samples::shaping_tolerance;
use super::spline::End;
use super::stretch::Stretch;
use crate::curve::Bezier;
use crate::geometry::{Interval, Pose, Vector, angle_between, turn_between};

/// Only a leg of this many strides is *wide*, and has its shape mended. Less would keep the shape
/// of noise, and more would let the spline swing over short legs.
pub(super) const WIDE_STRIDES: f64 = 3.0;

/// An angle counts if it moves the far end of its leg by this many times the noise. Less mends sound
/// splines, and more leaves small inflections.
const SIGNIFICANT_NOISES: f64 = 6.0;

/// Beside an inflection, a tangent may leave the wedge of its legs by this share of the turns on
/// either side. Less flattens true inflections, and more lets the spline overshoot there.
const INFLECTION_SHARE: f64 = 0.25;

/// A cubic inflects if the angles at its ends differ by more than this factor.
const CONVEX_RATIO: f64 = 2.0;

/// Past this factor its tangents are replaced too. Less spoils good tangents, and more leaves bends
/// crowded at one end of a leg, which take more arcs.
const LOPSIDED_RATIO: f64 = 5.0;

/// A spline wanders if its middle is this share of a leg's length from that of a plain cubic. Less
/// replaces sound splines, and more leaves wide swings.
const WANDERING_SHARE: f64 = 0.05;

/// No arm of a cubic is shorter than this share of its chord. Less all but makes a corner, and more
/// makes a lopsided cubic inflect.
const SHORTEST_ARM: f64 = 0.03;

/// A neighbour's curvature counts as at least this share of a point's own, which keeps the point's
/// tangent from lying exactly along a leg.
const FLATTEST_SHARE: f64 = 0.01;

/// An end span with no more points than this takes its tangent from them. More trusts noisy points,
/// and fewer leaves the ends of sparse bends flat.
const SPARSE_END: usize = 3;

/// The points of a free run, with what is known of their shape.
pub(super) struct Polygon<'a, const D: usize> {
    pub points: &'a [Vector<D>],
    /// `None` for a smooth loop, whose last point repeats its first.
    pub ends: Option<[End<D>; 2]>,
    /// For each leg, how much of its natural bow it may have, from 0 to 1.
    pub slack: &'a [f64],
    pub noise: f64,
    pub stride: f64,
}

impl<const D: usize> Polygon<'_, D> {
    /// The mended spline. `None` if the points determine none.
    pub fn fit(&self, tolerance: f64) -> Option<Stretch<D>> {
        let tolerance = shaping_tolerance(self.points, tolerance)?;
        let fit = |ends| Refiner::new(self.points, ends, tolerance, self.noise).run();
        let mut spline = fit(self.ends)?;
        // A natural end is flat, which sparse points of a bend are not.
        let estimate = |side: usize, end: End<D>| {
            let source = spline.spans[side * (spline.spans.len() - 1)].source;
            let inside = spline.places.iter().filter(|at| source.surrounds(**at));
            let is_sparse = end == End::Natural && inside.count() <= SPARSE_END;
            let tangent = self.end_tangent(side).filter(|_| is_sparse);
            tangent.map_or(end, End::Tangent)
        };
        let ends = self
            .ends
            .map(|ends| [0, 1].map(|side| estimate(side, ends[side])));
        if ends != self.ends {
            spline = fit(ends).unwrap_or(spline);
        }
        Some(self.mended(spline))
    }

    fn legs(&self) -> usize {
        self.points.len() - 1
    }

    /// The leg `offset` after the one that starts at `index`, if there is one.
    fn leg(&self, index: usize, offset: isize) -> Option<Vector<D>> {
        let mut index = index as isize + offset;
        if self.ends.is_none() {
            index = index.rem_euclid(self.legs() as isize);
        }
        let index = usize::try_from(index).ok()?;
        Some(self.points.get(index + 1)? - self.points[index])
    }

    fn is_wide(&self, leg: Vector<D>) -> bool {
        leg.norm() >= WIDE_STRIDES * self.stride
    }

    /// The turn at the point `offset` after `index`, with the mean length of its legs.
    fn turn(&self, index: usize, offset: isize) -> Option<(Vector<3>, f64)> {
        let (before, after) = (self.leg(index, offset - 1)?, self.leg(index, offset)?);
        let axis = turn_between(before.try_normalize(0.0)?, after.try_normalize(0.0)?);
        Some((axis, before.norm().midpoint(after.norm())))
    }

    /// Whether the polygon turns both ways at the points of `offsets`.
    fn inflects(&self, index: usize, offsets: std::ops::RangeInclusive<isize>) -> bool {
        let turns: Vec<Vector<3>> = offsets
            .filter_map(|offset| Some(self.turn(index, offset)?.0))
            .collect();
        turns
            .iter()
            .any(|turn| turns.iter().any(|other| turn.dot(other) < 0.0))
    }

    /// The tangent at an end whose first leg is wide, if the curvature goes on changing steadily.
    fn end_tangent(&self, side: usize) -> Option<Vector<D>> {
        let (index, way) = if side == 0 { (0, 1) } else { (self.legs(), -1) };
        let leg = |step: isize| {
            self.leg(index, if side == 0 { step } else { -1 - step })
                .filter(|leg| self.is_wide(*leg))
        };
        let (own, next) = (leg(0)?, leg(1)?);
        let (turn, reach) = self.turn(index, way)?;
        let circular = turn.norm() * own.norm() / (2.0 * reach);
        let angle = leg(2).zip(self.turn(index, 2 * way)).map_or(
            circular,
            |(last, (beyond, beyond_reach))| {
                let beyond = beyond.dot(&turn) / turn.norm().max(f64::MIN_POSITIVE);
                let change = (turn.norm() / reach - beyond / beyond_reach)
                    / (own.norm() + next.norm() + last.norm());
                (circular + change * own.norm() * reach)
                    .clamp(circular / CONVEX_RATIO, circular * CONVEX_RATIO)
            },
        );
        let chord = own.normalize();
        let outward = (chord * next.dot(&chord) - next)
            .try_normalize(0.0)
            .unwrap_or(Vector::zeros());
        // Beside a sharp turn the circle would swing far out.
        let angle = angle.min(std::f64::consts::FRAC_PI_4);
        Some((chord * angle.cos() + outward * angle.sin()).normalize())
    }

    /// A tangent inside the wedge of the two legs at a point, nearer the leg on the flatter side.
    fn fair_tangent(&self, index: usize) -> Option<Vector<D>> {
        let (before, after) = (self.leg(index, -1)?, self.leg(index, 0)?);
        let (own, reach) = self.turn(index, 0)?;
        let own = own.norm() / reach;
        let bend = |offset: isize| {
            self.turn(index, offset)
                .map_or(own, |(turn, reach)| turn.norm() / reach)
                .max(FLATTEST_SHARE * own)
                .sqrt()
        };
        let weights = [after.norm() * bend(1), before.norm() * bend(-1)];
        (self.is_wide(before) && self.is_wide(after)).then(|| {
            (before.normalize() * weights[0] + after.normalize() * weights[1]).try_normalize(0.0)
        })?
    }

    /// Whether `tangent` points outside the angle between the two legs at a point, so that the
    /// curve overshoots.
    fn leaves_wedge(&self, index: usize, tangent: Vector<D>) -> bool {
        let Some((before, after)) = self.leg(index, -1).zip(self.leg(index, 0)) else {
            return false;
        };
        let [from, to] = [before, after].map(|leg| leg.normalize());
        let outside = (angle_between(from, tangent) + angle_between(tangent, to)
            - angle_between(from, to))
            / 2.0;
        let allowed = match self.turn(index, -1).zip(self.turn(index, 1)) {
            // In space a tangent leaves the plane of its legs as the curve twists.
            Some(((early, _), (late, _)))
                if early.dot(&late) < 0.0 || D > 2 && early.cross(&late).norm() > 0.0 =>
            {
                INFLECTION_SHARE * early.norm().min(late.norm())
            }
            _ => 0.0,
        };
        (outside - allowed) * before.norm().max(after.norm()) > SIGNIFICANT_NOISES * self.noise
    }

    /// The greater angle between a leg and its tangents over the lesser, where the polygon is convex.
    fn imbalance(&self, leg: usize, [start, end]: [Pose<D>; 2]) -> f64 {
        let chord = self.points[leg + 1] - self.points[leg];
        let [a, b] = [start, end].map(|pose| angle_between(pose.tangent, chord.normalize()));
        let excess = a.max(b) - CONVEX_RATIO * a.min(b);
        if excess * chord.norm() > SIGNIFICANT_NOISES * self.noise && !self.inflects(leg, -1..=2) {
            a.max(b) / a.min(b)
        } else {
            1.0
        }
    }

    /// `spline`, with a plain cubic over each leg that needs one.
    fn mended(&self, spline: Stretch<D>) -> Stretch<D> {
        let legs = self.legs();
        let wide: Vec<usize> = (0..legs)
            .filter(|&leg| self.is_wide(self.points[leg + 1] - self.points[leg]))
            .collect();
        if wide.is_empty() {
            return spline;
        }
        let places = cutting_places(&spline, &wide);
        let mut poses: Vec<Pose<D>> = places.iter().map(|at| spline.pose(*at)).collect();
        let mut is_mended = vec![false; legs];
        let mut needs_tangent = Vec::new();
        for &leg in &wide {
            let ends = [poses[leg], poses[leg + 1]];
            let middle = spline.point(places[leg].midpoint(places[leg + 1]));
            let length = (self.points[leg + 1] - self.points[leg]).norm();
            let wanders = (cubic(ends, 1.0).point(0.5) - middle).norm() > WANDERING_SHARE * length;
            let imbalance = self.imbalance(leg, ends);
            is_mended[leg] = wanders || imbalance > CONVEX_RATIO || self.slack[leg] < 1.0;
            let is_unfair = |index: &usize| {
                imbalance > LOPSIDED_RATIO || self.leaves_wedge(*index, poses[*index].tangent)
            };
            needs_tangent.extend([leg, leg + 1].into_iter().filter(is_unfair));
        }
        for index in needs_tangent {
            if let Some(tangent) = self.fair_tangent(index) {
                poses[index] = Pose::new(self.points[index], tangent);
                if self.ends.is_none() && index % legs == 0 {
                    poses[legs - index] = Pose::new(self.points[legs - index], tangent);
                }
                is_mended[(index + legs - 1) % legs] = true;
                is_mended[index % legs] = true;
            }
        }
        if !is_mended.contains(&true) {
            return spline;
        }

        spliced(&spline, &places, &is_mended, |leg| {
            cubic([poses[leg], poses[leg + 1]], self.slack[leg])
        })
    }
}

/// The feet of the points, made to rise from one end of `spline` to the other. Noisy points may step
/// back, so a `wide` leg starts at the last foot of those before it, and ends at the first foot of
/// those after it. Mending it then cuts out no point's foot.
fn cutting_places<const D: usize>(spline: &Stretch<D>, wide: &[usize]) -> Vec<f64> {
    let mut places = spline.places.clone();
    let last = places.len() - 1;
    places[0] = 0.0;
    for index in 1..last {
        places[index] = places[index].max(places[index - 1]);
    }
    for (&leg, &next) in wide.iter().zip(wide[1..].iter().chain([&last])) {
        let feet = spline.places[leg + 1..=next].iter().copied();
        places[leg + 1] = feet.fold(f64::INFINITY, f64::min).max(places[leg]);
    }
    places[last] = spline.length();
    places
}

/// The cubic between two poses that inflects only if their tangents call for it. Less `slack` pulls
/// it towards its chord.
fn cubic<const D: usize>([start, end]: [Pose<D>; 2], slack: f64) -> Bezier<D> {
    let chord = end.point - start.point;
    let length = chord.norm();
    let turns = [
        turn_between(start.tangent, chord / length),
        turn_between(chord / length, end.tangent),
    ];
    let [a, b] = turns.map(|turn| turn.norm());
    let is_convex = turns[0].dot(&turns[1]) > 0.0 && a + b < std::f64::consts::PI;
    let arm = |far: f64| {
        // The first is the arm of a circular arc, and the second reaches to where the tangents cross.
        let share = if is_convex {
            (((a + b) / 4.0).cos().powi(-2) / 3.0).min(far.sin() / (a + b).sin())
        } else {
            1.0 / 3.0
        };
        length * slack * share.max(SHORTEST_ARM)
    };
    Bezier::polynomial([
        start.point,
        start.point + start.tangent * arm(b),
        end.point - end.tangent * arm(a),
        end.point,
    ])
}

/// `spline`, with `mend` in their place over each leg that `is_mended`.
fn spliced<const D: usize>(
    spline: &Stretch<D>,
    places: &[f64],
    is_mended: &[bool],
    mend: impl Fn(usize) -> Bezier<D>,
) -> Stretch<D> {
    let mut stretch = Stretch {
        places: vec![0.0],
        ..Stretch::default()
    };
    let spans = &spline.spans;
    let mut first = 0;
    for group in is_mended.chunk_by(|a, b| !a && !b) {
        let kept = Interval::new(places[first], places[first + group.len()]);
        if group[0] {
            let bezier = mend(first);
            let length = (bezier.end() - bezier.start()).norm();
            stretch.push(bezier, length);
            stretch.places.push(stretch.length());
        } else {
            let shift = stretch.length() - kept.from;
            let touched = spans[spans.partition_point(|span| span.source.to <= kept.from)..].iter();
            for span in touched.take_while(|span| span.source.from < kept.to) {
                let part = Interval::new(
                    span.source.share(kept.from).max(0.0),
                    span.source.share(kept.to).min(1.0),
                );
                stretch.push(span.bezier.part(part), part.width() * span.source.width());
            }
            let feet = spline.places[first..=first + group.len()].iter();
            stretch.places.truncate(first);
            stretch
                .places
                .extend(feet.map(|at| at.max(kept.from).min(kept.to) + shift));
        }
        first += group.len();
    }
    stretch
}
