//! Why an edit is refused.

use crate::curve::CurveError;
use crate::document::FileError;
use crate::fit::FitError;

/// The text of each is a message for the user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum EditError {
    #[error("that would spoil the curve: {0}")]
    WouldSpoil(CurveError),
    #[error(transparent)]
    Curve(#[from] CurveError),
    #[error(transparent)]
    Option(#[from] FitError),
    #[error(transparent)]
    Offset(#[from] FileError),
    #[error("a surface needs every point of its net")]
    PartOfSurface,
    #[error("select a node where two pieces of a Bézier path meet, or a point of point data")]
    NoNodeSelected,
    #[error("the curve cannot be split there; choose a place between its ends")]
    CannotSplit,
    #[error("surfaces, locked curves and upright tangents cannot be flattened")]
    CannotFlatten,
}
