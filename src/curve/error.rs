//! Why a curve cannot be used, and the checks that several kinds of curve share.

use std::fmt::Display;

use crate::geometry::Vector;

/// Coordinates beyond this would overflow when squared and cubed.
pub(crate) const MAX_COORDINATE: f64 = 1e15;

/// Why a curve cannot be used. Indices count from 0, as in the document's arrays.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum CurveError {
    /// A field of the curve's definition holds something impossible.
    #[error("{field}: {cause}")]
    #[non_exhaustive]
    Invalid {
        /// The field, with an index where there is one: `weights[1]`.
        field: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The curve never leaves one point.
    #[error("the curve is a single point, so there is nothing to fit")]
    SinglePoint,
    /// The curve jumps at a knot that is repeated more often than the degree.
    #[error(
        "knots: the curve jumps by {gap:.3e} at knot {knot}, which is repeated more often than the degree"
    )]
    #[non_exhaustive]
    Broken {
        /// The knot's value.
        knot: f64,
        /// The length of the jump.
        gap: f64,
    },
    /// The curve is marked closed, but its own knots do not bring its ends together.
    #[error(
        "closed: with these knots the ends are {gap:.3e} apart; join them, or leave out the knots to make the curve periodic"
    )]
    #[non_exhaustive]
    NotClosed {
        /// The distance between the ends.
        gap: f64,
    },
}

impl CurveError {
    pub(crate) fn invalid(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Invalid {
            field: field.into(),
            cause: cause.into(),
        }
    }
}

/// Checks that `holds` is true of `field`. The `cause` is written out only if it is not.
pub(super) fn require(
    holds: bool,
    field: impl Display,
    cause: impl Display,
) -> Result<(), CurveError> {
    let error = || CurveError::invalid(field.to_string(), cause.to_string());
    holds.then_some(()).ok_or_else(error)
}

/// Checks that there are at least two points, all finite and of a usable size.
pub(super) fn check_points<const D: usize>(points: &[Vector<D>]) -> Result<(), CurveError> {
    let cause = format_args!("a curve needs at least 2 points, found {}", points.len());
    require(points.len() >= 2, "points", cause)?;
    for (index, point) in points.iter().enumerate() {
        let is_usable = point.iter().all(|value| value.abs() <= MAX_COORDINATE);
        let cause = format_args!("coordinates must be finite numbers within ±{MAX_COORDINATE:e}");
        require(is_usable, format_args!("points[{index}]"), cause)?;
    }
    Ok(())
}

/// Checks that `field` has one entry for each point.
pub(super) fn check_count(field: &str, found: usize, points: usize) -> Result<(), CurveError> {
    let cause = format_args!("{points} points need {points} {field}, found {found}");
    require(found == points, field, cause)
}

/// The unit direction of a tangent of any length.
pub(super) fn direction<const D: usize>(
    tangent: Vector<D>,
    index: usize,
) -> Result<Vector<D>, CurveError> {
    let unit = (tangent / tangent.amax()).normalize();
    let is_finite = unit.iter().all(|value| value.is_finite());
    let cause = "a tangent must be finite and not zero, or it has no direction";
    require(is_finite, format_args!("tangents[{index}]"), cause).map(|()| unit)
}
