//! Rational Bézier pieces: the one form that every kind of curve is reduced to.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;

use crate::geometry::{Bounds, Interval, Vector, distance_to_leg, resized, unit};

/// The highest degree of a curve.
pub(crate) const MAX_DEGREE: usize = 32;

/// A speed below this share of a piece's size gives no reliable direction. Less reads tangents from
/// rounding, and more takes tight bends for cusps.
pub(super) const STALLED_SPEED: f64 = 1e-7;

const TABLE_ROWS: usize = 2 * MAX_DEGREE + 1;

/// Pascal's triangle, deep enough for the product of two pieces.
pub(crate) static BINOMIAL: [[f64; TABLE_ROWS]; TABLE_ROWS] = {
    let mut table = [[0.0; TABLE_ROWS]; TABLE_ROWS];
    let mut n = 0;
    while n < TABLE_ROWS {
        table[n][0] = 1.0;
        let mut k = 1;
        while k <= n {
            table[n][k] = table[n - 1][k - 1] + table[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    table
};

/// A control point in homogeneous form.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Weighted<const D: usize = 2> {
    /// The point times its weight.
    pub scaled: Vector<D>,
    pub weight: f64,
}

impl<const D: usize> Weighted<D> {
    pub fn new(point: Vector<D>, weight: f64) -> Self {
        Self {
            scaled: point * weight,
            weight,
        }
    }

    pub fn point(self) -> Vector<D> {
        self.scaled / self.weight
    }

    /// Exact at both ends.
    pub fn lerp(self, other: Self, t: f64) -> Self {
        self * (1.0 - t) + other * t
    }
}

impl<const D: usize> Add for Weighted<D> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            scaled: self.scaled + other.scaled,
            weight: self.weight + other.weight,
        }
    }
}

impl<const D: usize> Sub for Weighted<D> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            scaled: self.scaled - other.scaled,
            weight: self.weight - other.weight,
        }
    }
}

impl<const D: usize> Mul<f64> for Weighted<D> {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self {
            scaled: self.scaled * factor,
            weight: self.weight * factor,
        }
    }
}

/// A point of a curve with its first two derivatives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet<const D: usize = 2> {
    pub point: Vector<D>,
    pub velocity: Vector<D>,
    pub acceleration: Vector<D>,
}

impl<const D: usize> Jet<D> {
    /// The curvature times the normal of the osculating plane; zero where the curve stands still.
    pub fn bend(&self) -> Vector<3> {
        let speed = self.velocity.norm();
        let bend = resized::<D, 3>(self.velocity).cross(&resized::<D, 3>(self.acceleration))
            / (speed * speed * speed);
        if bend.sum().is_finite() {
            bend
        } else {
            Vector::zeros()
        }
    }

    /// In the plane it is signed, positive to the left.
    pub fn curvature(&self) -> f64 {
        if D == 2 {
            self.bend().z
        } else {
            self.bend().norm()
        }
    }
}

/// The point of a curve that is closest to some target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub at: f64,
    pub distance: f64,
}

/// Which side of a parameter a one-sided value is taken from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Before,
    After,
}

/// A rational Bézier curve over [0, 1], of degree 1 or more.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Bezier<const D: usize = 2> {
    pub controls: SmallVec<[Weighted<D>; 4]>,
}

/// The Bernstein sum of `controls` at `t`, by a Horner scheme that needs no scratch space.
#[inline(always)]
fn blend<const D: usize>(controls: &[Weighted<D>], t: f64) -> Weighted<D> {
    let binomials = &BINOMIAL[controls.len() - 1];
    let mut sum = controls[0];
    let mut power = 1.0;
    for (control, binomial) in controls[1..].iter().zip(&binomials[1..]) {
        power *= t;
        sum = sum * (1.0 - t) + *control * (power * binomial);
    }
    sum
}

/// De Casteljau's scheme in place: `controls` become those of the part before `t`.
#[inline(always)]
pub(crate) fn keep_before<const D: usize>(controls: &mut [Weighted<D>], t: f64) {
    for round in 1..controls.len() {
        for i in (round..controls.len()).rev() {
            controls[i] = controls[i - 1].lerp(controls[i], t);
        }
    }
}

/// De Casteljau's scheme in place: `controls` become those of the part after `t`.
#[inline(always)]
pub(crate) fn keep_after<const D: usize>(controls: &mut [Weighted<D>], t: f64) {
    for round in 1..controls.len() {
        for i in 0..controls.len() - round {
            controls[i] = controls[i].lerp(controls[i + 1], t);
        }
    }
}

/// Cuts `controls` down to the part over `range`.
#[inline(always)]
pub(crate) fn keep_between<const D: usize>(controls: &mut [Weighted<D>], range: Interval) {
    if range.to < 1.0 {
        keep_before(controls, range.to);
    }
    if range.from > 0.0 {
        keep_after(controls, range.from / range.to);
    }
}

impl<const D: usize> Bezier<D> {
    pub fn new(controls: impl IntoIterator<Item = Weighted<D>>) -> Self {
        Self {
            controls: controls.into_iter().collect(),
        }
    }

    pub fn degree(&self) -> usize {
        self.controls.len() - 1
    }

    pub fn points(&self) -> impl DoubleEndedIterator<Item = Vector<D>> + '_ {
        self.controls.iter().map(|control| control.point())
    }

    pub fn start(&self) -> Vector<D> {
        self.controls[0].point()
    }

    pub fn end(&self) -> Vector<D> {
        self.controls[self.degree()].point()
    }

    /// A box that holds the piece, given positive weights.
    pub fn bounds(&self) -> Bounds<D> {
        Bounds::of(self.points())
    }

    /// An upper bound on the distance between the piece and its chord, given positive weights.
    pub fn flatness(&self) -> f64 {
        let (start, end) = (self.start(), self.end());
        let inner = &self.controls[1..self.degree()];
        inner
            .iter()
            .map(|control| distance_to_leg(control.point(), start, end))
            .fold(0.0, f64::max)
    }

    pub fn point(&self, t: f64) -> Vector<D> {
        // With the number of points known, the loop unrolls.
        match *self.controls.as_slice() {
            [p, q] => blend(&[p, q], t),
            [p, q, r] => blend(&[p, q, r], t),
            [p, q, r, s] => blend(&[p, q, r, s], t),
            _ => blend(&self.controls, t),
        }
        .point()
    }

    /// Position and derivatives, exact up to rounding.
    pub fn jet(&self, t: f64) -> Jet<D> {
        let degree = self.degree();
        let controls = &self.controls[..];
        let [a, b, c] = match *controls {
            [p, q] => [p, p.lerp(q, 0.5), q],
            [p, q, r] => [p, q, r],
            [p, q, r, s] => [p.lerp(q, t), q.lerp(r, t), r.lerp(s, t)],
            _ => [0, 1, 2].map(|first| blend(&controls[first..first + degree - 1], t)),
        };
        let order = degree.max(2) as f64;
        let (left, right) = (a.lerp(b, t), b.lerp(c, t));
        let value = left.lerp(right, t);
        let first = (right - left) * order;
        let second = ((c - b) - (b - a)) * (order * (order - 1.0));
        let point = value.point();
        let unweigh = value.weight.recip();
        let velocity = (first.scaled - point * first.weight) * unweigh;
        let acceleration =
            (second.scaled - velocity * (2.0 * first.weight) - point * second.weight) * unweigh;
        Jet {
            point,
            velocity,
            acceleration,
        }
    }

    pub fn part(&self, range: Interval) -> Self {
        let mut part = self.clone();
        keep_between(&mut part.controls, range);
        part
    }

    pub fn split(&self, t: f64) -> [Self; 2] {
        let (mut before, mut after) = (self.clone(), self.clone());
        keep_before(&mut before.controls, t);
        keep_after(&mut after.controls, t);
        [before, after]
    }

    /// The unit tangent on one side of `t`, read from the first control point that stands clear
    /// of the curve's point there. This holds where the derivative vanishes.
    pub fn one_sided_tangent(&self, t: f64, side: Side, clearance: f64) -> Vector<D> {
        let [before, after] = self.split(t);
        let here = after.start();
        let clear = |leg: &Vector<D>| leg.norm() > clearance;
        let ahead = after.points().map(|point| point - here).find(clear);
        let behind = before.points().rev().map(|point| here - point).find(clear);
        let leg = match side {
            Side::After => ahead.or(behind),
            Side::Before => behind.or(ahead),
        };
        let chord = (self.end() - self.start()).try_normalize(0.0);
        leg.map(|leg| leg.normalize())
            .or(chord)
            .unwrap_or_else(|| unit(0))
    }

    /// A locally nearest point to `target`, by a few Gauss-Newton steps from `t`; it stops early
    /// once within `close_enough`. The distance is that of a real point, so never too small.
    pub fn foot(&self, target: Vector<D>, t: f64, close_enough: f64) -> Foot {
        const STEPS: usize = 6;
        /// A step that improves the distance by less than this share ends the search.
        const SETTLED: f64 = 1e-3;
        let mut best = Foot {
            at: t,
            distance: f64::INFINITY,
        };
        let mut t = t.clamp(0.0, 1.0);
        for _ in 0..STEPS {
            let jet = self.jet(t);
            let reach = target - jet.point;
            let distance = reach.norm();
            let along = reach.dot(&jet.velocity);
            if distance.is_nan() || distance >= best.distance {
                break;
            }
            best = Foot { at: t, distance };
            let step = along / jet.velocity.norm_squared();
            if distance <= close_enough || step * along <= SETTLED * distance * distance {
                break;
            }
            t = (t + step).clamp(0.0, 1.0);
        }
        best
    }

    /// An upper bound on the length of the second derivative, given positive weights.
    pub fn acceleration_bound(&self) -> f64 {
        let origin = self.start();
        let value = self.mapped(|point| point - origin).controls;
        let derive = |controls: &[Weighted<D>]| -> Vec<_> {
            let order = controls.len().saturating_sub(1) as f64;
            controls
                .windows(2)
                .map(|pair| (pair[1] - pair[0]) * order)
                .collect()
        };
        let largest = |controls: &[Weighted<D>], size: fn(&Weighted<D>) -> f64| {
            controls.iter().map(size).fold(0.0, f64::max)
        };
        let first = derive(&value);
        let least_weight = self.least_weight();
        let second = derive(&first);
        let reach = largest(&value, |control| control.point().norm());
        let term = |controls: &[Weighted<D>]| {
            largest(controls, |control| control.scaled.norm())
                + reach * largest(controls, |control| control.weight.abs())
        };
        let speed = term(&first) / least_weight;
        (term(&second) + 2.0 * speed * largest(&first, |control| control.weight.abs()))
            / least_weight
    }

    pub fn is_rational(&self) -> bool {
        self.least_weight() != self.greatest_weight()
    }

    pub fn least_weight(&self) -> f64 {
        self.weights().fold(f64::INFINITY, f64::min)
    }

    pub fn greatest_weight(&self) -> f64 {
        self.weights().fold(0.0, f64::max)
    }

    fn weights(&self) -> impl Iterator<Item = f64> {
        self.controls.iter().map(|control| control.weight)
    }
}
