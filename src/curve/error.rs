//! Why a curve cannot be used, and the checks that several kinds of curve share.

use crate::geometry::Vector;

/// Coordinates beyond this would overflow when squared and cubed.
pub(crate) const MAX_COORDINATE: f64 = 1e15;

/// Why a curve cannot be used. Indices count from 0, as in the document's arrays.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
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

/// Checks that there are at least two points, all finite and of a usable size.
pub(super) fn check_points<const D: usize>(points: &[Vector<D>]) -> Result<(), CurveError> {
    if points.len() < 2 {
        return Err(CurveError::invalid(
            "points",
            format!("a curve needs at least 2 points, found {}", points.len()),
        ));
    }
    match points
        .iter()
        .position(|point| !point.iter().all(|value| value.abs() <= MAX_COORDINATE))
    {
        Some(index) => Err(CurveError::invalid(
            format!("points[{index}]"),
            format!("coordinates must be finite numbers within ±{MAX_COORDINATE:e}"),
        )),
        None => Ok(()),
    }
}

/// Checks that `field` has one entry for each point.
pub(super) fn check_count(field: &str, found: usize, points: usize) -> Result<(), CurveError> {
    if found == points {
        Ok(())
    } else {
        Err(CurveError::invalid(
            field,
            format!("{points} points need {points} {field}, found {found}"),
        ))
    }
}

/// The unit direction of a tangent of any length.
pub(super) fn direction<const D: usize>(
    tangent: Vector<D>,
    index: usize,
) -> Result<Vector<D>, CurveError> {
    let unit = (tangent / tangent.amax()).normalize();
    if unit.iter().all(|value| value.is_finite()) {
        Ok(unit)
    } else {
        Err(CurveError::invalid(
            format!("tangents[{index}]"),
            "a tangent must be finite and not zero, or it has no direction",
        ))
    }
}
