//! Non-uniform rational B-splines: clamped, unclamped or periodic. A definition is checked here,
//! and cut into one Bézier span for each knot span.

use super::CurveError;
use super::bezier::{Bezier, MAX_DEGREE, Weighted};
use super::chain::{Chain, Closure};
use super::error::{MAX_COORDINATE, check_count, check_points, require};
use super::linking::{Span, origin_for};
use crate::geometry::{Interval, Vector};

/// Weights further apart than this turn the curve more sharply than f64 can follow.
pub(crate) const MAX_WEIGHT_RATIO: f64 = 1e12;

/// A NURBS curve in `D` dimensions, of degree 1 to 32.
///
/// It is checked when it is fitted, so building one cannot fail.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub struct Nurbs<const D: usize = 2> {
    pub(crate) degree: usize,
    pub(crate) points: Vec<Vector<D>>,
    pub(crate) weights: Vec<f64>,
    /// `None` is uniform: clamped for an open curve, periodic for a closed one.
    pub(crate) knots: Option<Vec<f64>>,
    pub(crate) closure: Closure,
    /// How far the curve was moved from its source, to close a gap. It is paid for out of the
    /// tolerance.
    pub(crate) displacement: f64,
}

impl<const D: usize> Nurbs<D> {
    /// An open curve with weights of 1 and clamped uniform knots.
    pub fn new(degree: usize, points: impl IntoIterator<Item = [f64; D]>) -> Self {
        Self::uniform(degree, points.into_iter().map(Vector::from).collect())
    }

    /// [`Self::new`], from vectors.
    pub(super) fn uniform(degree: usize, points: Vec<Vector<D>>) -> Self {
        Self {
            degree,
            weights: vec![1.0; points.len()],
            points,
            knots: None,
            closure: Closure::Open,
            displacement: 0.0,
        }
    }

    /// Sets one positive weight for each point.
    #[must_use]
    pub fn with_weights(self, weights: impl IntoIterator<Item = f64>) -> Self {
        Self {
            weights: weights.into_iter().collect(),
            ..self
        }
    }

    /// Sets the knots: points + degree + 1 of them, clamped or not. A closed curve may instead
    /// have points + 2·degree + 1, and then its points wrap round.
    #[must_use]
    pub fn with_knots(self, knots: impl IntoIterator<Item = f64>) -> Self {
        Self {
            knots: Some(knots.into_iter().collect()),
            ..self
        }
    }

    /// Closes the curve. Without knots of its own it becomes uniform and periodic.
    #[must_use]
    pub fn closed(self) -> Self {
        Self {
            closure: Closure::Closed,
            ..self
        }
    }

    /// Whether the first `degree` points are used again after the last.
    pub(crate) fn wraps(&self) -> bool {
        let wrapped_count = self.points.len() + 2 * self.degree + 1;
        self.closure.is_closed()
            && self
                .knots
                .as_ref()
                .is_none_or(|knots| knots.len() == wrapped_count)
    }

    /// The knots in force.
    pub(crate) fn knot_vector(&self) -> Vec<f64> {
        let count = self.points.len();
        let degree = self.degree;
        match &self.knots {
            Some(knots) => knots.clone(),
            None if self.wraps() => (0..=count + 2 * degree)
                .map(|i| i as f64 - degree as f64)
                .collect(),
            None => (0..=count + degree)
                .map(|i| (i.clamp(degree, count) - degree) as f64)
                .collect(),
        }
    }

    /// The control points relative to `origin`, wrapped round where the curve is periodic.
    pub(crate) fn controls(&self, origin: Vector<D>, weight_scale: f64) -> Vec<Weighted<D>> {
        let count = self.points.len() + if self.wraps() { self.degree } else { 0 };
        let pairs = self.points.iter().zip(&self.weights).cycle().take(count);
        pairs
            .map(|(point, weight)| Weighted::new(point - origin, weight / weight_scale))
            .collect()
    }

    pub(crate) fn validate(&self) -> Result<(), CurveError> {
        check_points(&self.points)?;
        let count = self.points.len();
        let degree = self.degree;
        let cause = format_args!("must be from 1 to {MAX_DEGREE}, found {degree}");
        require((1..=MAX_DEGREE).contains(&degree), "degree", cause)?;
        let needed = degree + 1;
        let cause = format_args!("degree {degree} needs at least {needed} points, found {count}");
        require(count >= needed, "degree", cause)?;
        let slack = self.displacement;
        let cause = format_args!("must be a distance of zero or more, found {slack}");
        require((0.0..=MAX_COORDINATE).contains(&slack), "slack", cause)?;
        self.validate_weights()?;
        self.knots
            .as_ref()
            .map_or(Ok(()), |knots| self.validate_knots(knots))
    }

    fn greatest_weight(&self) -> f64 {
        self.weights.iter().copied().fold(0.0, f64::max)
    }

    fn validate_weights(&self) -> Result<(), CurveError> {
        check_count("weights", self.weights.len(), self.points.len())?;
        for (index, weight) in self.weights.iter().enumerate() {
            let field = format_args!("weights[{index}]");
            let cause = format_args!("a weight must be a positive number, found {weight}");
            require(weight.is_finite() && *weight > 0.0, field, cause)?;
        }
        let greatest = self.greatest_weight();
        for (index, weight) in self.weights.iter().enumerate() {
            let field = format_args!("weights[{index}]");
            let cause =
                format_args!("the greatest weight is over {MAX_WEIGHT_RATIO:e} times this one");
            require(greatest / weight <= MAX_WEIGHT_RATIO, field, cause)?;
        }
        Ok(())
    }

    fn validate_knots(&self, knots: &[f64]) -> Result<(), CurveError> {
        let count = self.points.len();
        let degree = self.degree;
        if !self.wraps() && knots.len() != count + degree + 1 {
            let periodic = match self.closure {
                Closure::Closed => format!(" (or {} to wrap round)", count + 2 * degree + 1),
                Closure::Open => String::new(),
            };
            let needed = count + degree + 1;
            let cause = format!(
                "{count} points of degree {degree} need {needed} knots{periodic}, found {}",
                knots.len()
            );
            return Err(CurveError::invalid("knots", cause));
        }
        for (index, knot) in knots.iter().enumerate() {
            let field = format_args!("knots[{index}]");
            let cause = format_args!("a knot must be a finite number within ±{MAX_COORDINATE:e}");
            require(knot.abs() <= MAX_COORDINATE, field, cause)?;
        }
        for (index, [before, knot]) in (1..).zip(knots.array_windows()) {
            let cause = format_args!("knots must not decrease, but {knot} follows {before}");
            require(knot >= before, format_args!("knots[{index}]"), cause)?;
        }
        let last = knots.len() - degree - 1;
        let cause = format_args!(
            "the curve runs from knots[{degree}] to knots[{last}], and these are equal"
        );
        require(knots[degree] != knots[last], "knots", cause)
    }

    /// One Bézier piece for each knot span, relative to `origin`. The curve must be valid.
    pub(super) fn spans(&self, origin: Vector<D>) -> Vec<Span<D>> {
        let degree = self.degree;
        let knots = self.knot_vector();
        let controls = self.controls(origin, self.greatest_weight().log2().floor().exp2());
        let windows = controls
            .windows(degree + 1)
            .zip(knots.windows(2 * degree + 2));
        windows
            .filter(|(_, knots)| knots[degree] < knots[degree + 1])
            .map(|(controls, knots)| bezier_span(controls, knots))
            .collect()
    }

    pub(crate) fn chain(&self) -> Result<Chain<D>, CurveError> {
        self.validate()?;
        let origin = origin_for(&self.points);
        Ok(Chain {
            displacement: self.displacement,
            ..Chain::link(origin, self.spans(origin), self.closure, 0.0)?
        })
    }

    /// [`Self::try_insert_knot`], with `None` for any error.
    pub fn insert_knot(&mut self, u: f64) -> Option<usize> {
        self.try_insert_knot(u).ok()
    }

    /// Adds a knot at `u`, and a control point with it, without changing the curve's shape.
    /// Returns the index of a new point.
    ///
    /// # Errors
    ///
    /// If the curve is not valid, or `u` is not inside it or is already a knot as often as the
    /// degree. The curve is then unchanged.
    pub fn try_insert_knot(&mut self, u: f64) -> Result<usize, CurveError> {
        self.validate()?;
        let degree = self.degree;
        let count = self.points.len();
        let wraps = self.wraps();
        let mut knots = self.knot_vector();
        let (from, to) = (knots[degree], knots[knots.len() - degree - 1]);
        let cause = format_args!("a new knot must lie between {from} and {to}, found {u}");
        require(from < u && u < to, "knots", cause)?;
        let repeats = knots.iter().filter(|knot| **knot == u).count();
        let cause = format_args!("{u} is already a knot as often as the degree");
        require(repeats < degree, "knots", cause)?;
        let span = knots.partition_point(|knot| *knot <= u) - 1;
        let old = self.controls(Vector::zeros(), 1.0);
        let inserted = |i: usize| {
            if i + degree <= span || i > span {
                let kept = if i > span { i - 1 } else { i } % count;
                return (self.points[kept], self.weights[kept]);
            }
            let blend =
                old[i - 1].lerp(old[i], Interval::new(knots[i], knots[i + degree]).share(u));
            (blend.point(), blend.weight)
        };
        // On a periodic curve the changed points may lie past the seam, and then replace the first.
        let wrapped = |i: usize| {
            if wraps && i + count < span {
                i + count + 1
            } else {
                i
            }
        };
        (self.points, self.weights) = (0..=count).map(|i| inserted(wrapped(i))).unzip();
        knots.insert(span + 1, u);
        if wraps {
            repeat_period(&mut knots, degree);
        }
        self.knots = Some(knots);
        Ok((span - (degree - 1) / 2) % (count + 1))
    }
}

/// Rewrites the `degree` knots outside each end of the domain so that the spacing is periodic.
pub(crate) fn repeat_period(knots: &mut [f64], degree: usize) {
    let last = knots.len() - degree - 1;
    let period = knots[last] - knots[degree];
    for step in 1..=degree {
        knots[degree - step] = (knots[last - step] - period).min(knots[degree - step + 1]);
        knots[last + step] = (knots[degree + step] + period).max(knots[last + step - 1]);
    }
}

/// The Bézier form of the span between the middle two of `knots`, by clamping each end in turn.
fn bezier_span<const D: usize>(controls: &[Weighted<D>], knots: &[f64]) -> Span<D> {
    let degree = controls.len() - 1;
    let source = Interval::new(knots[degree], knots[degree + 1]);
    let mut bezier = Bezier::new(controls.iter().copied());
    let controls = &mut bezier.controls;
    for round in 1..=degree {
        for i in 0..=degree - round {
            let share = Interval::new(knots[i + round], knots[i + degree + 1]).share(source.from);
            controls[i] = controls[i].lerp(controls[i + 1], share);
        }
    }
    for round in 1..=degree {
        for i in (round..=degree).rev() {
            let share = Interval::new(source.from, knots[degree + i - round + 1]).share(source.to);
            controls[i] = controls[i - 1].lerp(controls[i], share);
        }
    }
    Span { bezier, source }
}
