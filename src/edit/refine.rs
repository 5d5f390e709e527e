//! Gives a NURBS other knots or a higher degree without changing its shape, which is what splitting
//! and joining need.
//!
//! Each new control point is the curve's blossom at the new knots beside it. The blossom is de
//! Boor's algorithm with a different parameter in each round.

use crate::curve::{Closure, Nurbs, Weighted, repeat_period};
use crate::geometry::{Interval, Vector};

impl<const D: usize> Nurbs<D> {
    pub(crate) fn domain(&self) -> Interval {
        let knots = self.knot_vector();
        Interval::new(knots[self.degree], knots[knots.len() - self.degree - 1])
    }

    /// The control points of the same curve on `knots`, which include its own, at its degree or one
    /// more. A control point that has no effect on the curve is `None`.
    fn controls_on(&self, knots: &[f64], degree: usize) -> Vec<Option<Weighted<D>>> {
        let own_knots = self.knot_vector();
        let own = self.controls(Vector::zeros(), 1.0);
        let count = knots.len() - degree - 1;
        let control = |index: usize| {
            // Any span of its support would do; a wide one near the middle rounds least.
            let merit = |span: &usize| {
                (knots[span + 1] - knots[*span])
                    * ((span - index).min(index + degree - span) + 1) as f64
            };
            let spans = (index.max(degree)..=(index + degree).min(count - 1))
                .filter(|span| merit(span) > 0.0);
            let start = knots[spans.max_by(|a, b| merit(a).total_cmp(&merit(b)))?];
            let first = own_knots.partition_point(|knot| *knot <= start) - 1 - self.degree;
            let arguments = &knots[index + 1..=index + degree];
            let without = |omitted: usize| {
                let kept = arguments
                    .iter()
                    .enumerate()
                    .filter(|(place, _)| *place != omitted)
                    .map(|(_, argument)| *argument);
                blossom(&own[first..=first + self.degree], &own_knots[first..], kept)
            };
            Some(match degree - self.degree {
                0 => without(degree),
                _ if arguments[0] == arguments[degree - 1] => without(0),
                _ => {
                    (1..degree)
                        .map(without)
                        .fold(without(0), |sum, term| sum + term)
                        * (degree as f64).recip()
                }
            })
        };
        (0..count).map(control).collect()
    }

    fn rebuilt(
        &self,
        degree: usize,
        knots: Vec<f64>,
        controls: impl Iterator<Item = Weighted<D>>,
    ) -> Self {
        let is_polynomial = self.weights.iter().all(|weight| *weight == 1.0);
        let (points, weights) = controls
            .map(|control| {
                (
                    control.point(),
                    if is_polynomial { 1.0 } else { control.weight },
                )
            })
            .unzip();
        Self {
            degree,
            points,
            weights,
            knots: Some(knots),
            closure: self.closure,
            displacement: self.displacement,
        }
    }

    /// The open, clamped curve over `range`, at this degree or one more.
    fn clamped(&self, range: Interval, degree: usize) -> Self {
        let inner: Vec<f64> = self
            .knot_vector()
            .into_iter()
            .filter(|knot| range.surrounds(*knot))
            .collect();
        let end = |knot: f64| std::iter::repeat_n(knot, degree + 1);
        let knots: Vec<f64> = end(range.from)
            .chain(repeated(&inner, degree - self.degree))
            .chain(end(range.to))
            .collect();
        let controls = self.controls_on(&knots, degree);
        // One with no bearing on the curve may be anywhere.
        let filled = controls.iter().scan(None, |last, control| {
            *last = control.or(*last);
            *last
        });
        Self {
            closure: Closure::Open,
            ..self.rebuilt(degree, knots, filled)
        }
    }

    pub(crate) fn part(&self, range: Interval) -> Self {
        self.clamped(range, self.degree)
    }

    /// The same shape, as smooth as it was, with the degree one higher.
    pub(crate) fn raised(&self) -> Self {
        let degree = self.degree + 1;
        let domain = self.domain();
        if !self.wraps() {
            let mut raised = Self {
                closure: self.closure,
                ..self.clamped(domain, degree)
            };
            let last = raised.points.len() - 1;
            raised.points[last] = raised.points[if self.closure.is_closed() { 0 } else { last }];
            return raised;
        }
        let own = &self.knot_vector()[self.degree..self.degree + self.points.len()];
        let (before_seam, on_seam) = own.split_at(own.partition_point(|knot| *knot < domain.to));
        let period: Vec<f64> = repeated(before_seam, 1)
            .chain(on_seam.iter().copied())
            .collect();
        let mut knots = [
            vec![domain.from; degree],
            period.clone(),
            vec![domain.to; degree + 1],
        ]
        .concat();
        repeat_period(&mut knots, degree);
        let controls = self.controls_on(&knots, degree);
        let either_turn =
            |index: usize| controls[index].or_else(|| *controls.get(index + period.len())?);
        self.rebuilt(degree, knots, (0..period.len()).filter_map(either_turn))
    }

    pub(crate) fn raised_to(&self, degree: usize) -> Self {
        (self.degree..degree).fold(self.clone(), |curve, _| curve.raised())
    }

    /// One open curve. A gap of up to `weld` is closed by moving the start of `next`, and a wider
    /// one by a line.
    pub(crate) fn followed_by(&self, next: &Self, weld: f64) -> Self {
        let degree = self.degree.max(next.degree);
        let [mut whole, next] =
            [self, next].map(|curve| curve.part(curve.domain()).raised_to(degree));
        let ends = [whole.points[whole.points.len() - 1], next.points[0]];
        let bridge = ((ends[1] - ends[0]).norm() > weld)
            .then(|| Self::new(1, ends.map(Into::into)).raised_to(degree));
        for part in bridge.into_iter().chain([next]) {
            let mut knots = whole.knot_vector();
            let shift = whole.domain().to - part.domain().from;
            let scale = whole.weights[whole.weights.len() - 1] / part.weights[0];
            knots.pop();
            knots.extend(
                part.knot_vector()[degree + 1..]
                    .iter()
                    .map(|knot| knot + shift),
            );
            whole.points.extend(&part.points[1..]);
            whole
                .weights
                .extend(part.weights[1..].iter().map(|weight| weight * scale));
            whole.knots = Some(knots);
            whole.displacement = whole.displacement.max(part.displacement);
        }
        whole
    }
}

/// `knots` with each value `more` times more.
fn repeated(knots: &[f64], more: usize) -> impl Iterator<Item = f64> {
    knots
        .chunk_by(|a, b| a == b)
        .flat_map(move |run| std::iter::repeat_n(run[0], run.len() + more))
}

/// De Boor's scheme on one span, with another argument in each round.
fn blossom<const D: usize>(
    controls: &[Weighted<D>],
    knots: &[f64],
    arguments: impl Iterator<Item = f64>,
) -> Weighted<D> {
    let degree = controls.len() - 1;
    let mut controls = controls.to_vec();
    for (round, argument) in (1..).zip(arguments) {
        for i in (round..=degree).rev() {
            controls[i] = controls[i - 1].lerp(
                controls[i],
                Interval::new(knots[i], knots[i + degree + 1 - round]).share(argument),
            );
        }
    }
    controls[degree]
}
