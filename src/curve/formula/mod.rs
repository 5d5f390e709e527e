//! Curves given by an expression in `t` for each coordinate. The expressions are parsed and checked
//! here, and `interpolate` turns their values into a chain.

mod interpolate;
#[cfg(test)]
mod tests;

use super::error::require;
use super::{Chain, CurveError, MAX_COORDINATE};
use crate::geometry::{Expression, Interval, Mistake, Vector};

pub(crate) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// A curve in `D` dimensions whose coordinates are expressions in `t`.
///
/// Its error bound rests on samples of the expressions, so it is not a proof.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub struct Formula<const D: usize = 2> {
    pub(crate) axes: [String; D],
    pub(crate) range: Interval,
}

impl<const D: usize> Formula<D> {
    /// The curve as `t` rises from `from` to `to`. It is checked when it is fitted.
    pub fn new(axes: [&str; D], [from, to]: [f64; 2]) -> Self {
        Self {
            axes: axes.map(str::to_owned),
            range: Interval::new(from, to),
        }
    }

    fn expressions(&self) -> Result<Vec<Expression>, CurveError> {
        let Interval { from, to } = self.range;
        let is_usable = from < to && from.abs().max(to.abs()) <= MAX_COORDINATE;
        let cause =
            format_args!("must rise from one finite number to another, found [{from}, {to}]");
        require(is_usable, "range", cause)?;
        let parse = |(text, name): (&String, &str)| {
            Expression::parse(text).map_err(|Mistake { place, cause }| {
                let character = text[..place.start].chars().count() + 1;
                CurveError::invalid(name, format!("at character {character}: {cause}"))
            })
        };
        self.axes.iter().zip(AXIS_NAMES).map(parse).collect()
    }

    pub(crate) fn validate(&self) -> Result<(), CurveError> {
        self.expressions().map(drop)
    }

    /// Some points of the curve: enough to say roughly where it is.
    #[cfg(feature = "gui")]
    pub(crate) fn glimpse(&self) -> Vec<Vector<D>> {
        const SAMPLES: usize = 64;
        let Ok(expressions) = self.expressions() else {
            return Vec::new();
        };
        self.range
            .steps(SAMPLES)
            .map(|t| Vector::<D>::from_fn(|axis, _| expressions[axis].at(t)))
            .filter(|point| point.norm() <= MAX_COORDINATE)
            .collect()
    }

    /// Bézier pieces that follow the formula far more closely than `tolerance`. They keep its shape but not
    /// its pace, so a piece ends at each of the `shares` of its range whose place has to be exact.
    pub(crate) fn chain(&self, tolerance: f64, shares: &[f64]) -> Result<Chain<D>, CurveError> {
        let expressions = self.expressions()?;
        let point = |t: f64| {
            let point = Vector::<D>::from_fn(|axis, _| expressions[axis].at(t));
            let is_unusable = |value: &f64| value.is_nan() || value.abs() > MAX_COORDINATE;
            let Some(axis) = point.iter().position(is_unusable) else {
                return Ok(point);
            };
            let cause = if point[axis].is_nan() {
                format!("has no value (NaN) at t = {t}")
            } else {
                let t = interpolate::shortened(t, self.range);
                format!("runs off to infinity (a pole) at t = {t}")
            };
            Err(CurveError::invalid(AXIS_NAMES[axis], cause))
        };
        interpolate::chain(&point, self.range, tolerance, shares)
    }
}
