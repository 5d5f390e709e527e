//! Why there is no fit.

use crate::curve::CurveError;

/// Why a curve could not be fitted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum FitError {
    /// The curve itself is at fault.
    #[error(transparent)]
    Curve(#[from] CurveError),
    /// A setting is out of range.
    #[error("{option}: must be {expected}, found {found}")]
    #[non_exhaustive]
    InvalidOption {
        /// The setting's name in a document.
        option: &'static str,
        /// What it may be.
        expected: &'static str,
        /// What it is.
        found: f64,
    },
    /// The tolerance is below what f64 resolves at the curve's size and place.
    #[error(
        "tolerance: {asked:e} is finer than can be proved for a curve of this size, place and slack; the smallest tolerance is {smallest:e}"
    )]
    #[non_exhaustive]
    ToleranceTooSmall {
        /// The tolerance that was asked for.
        asked: f64,
        /// The smallest that can be met.
        smallest: f64,
    },
    /// The method would need more memory than is reasonable.
    #[error(
        "tolerance: the fit needs more than {limit} {what}; use a larger tolerance or another method"
    )]
    #[non_exhaustive]
    TooLarge {
        /// What there would be too many of.
        what: &'static str,
        /// The most allowed.
        limit: usize,
    },
    /// No arc could be proved at some place, however short.
    #[error("no arc within the tolerance could be proved near the curve's parameter {parameter}")]
    #[non_exhaustive]
    Stalled {
        /// The curve's own parameter there.
        parameter: f64,
    },
    /// The method works only on a curve that lies in one plane.
    #[error("method: {} needs a curve that lies in one plane, and this one twists; use fewest, bisection or lines", super::name_of(.method))]
    #[non_exhaustive]
    NeedsPlane {
        /// The method that was asked for.
        method: super::Method,
    },
    /// The method cannot keep a path to one side of its curve.
    #[error("side: {} cannot keep to one side of a curve; use fewest", super::name_of(.method))]
    #[non_exhaustive]
    NeedsBothSides {
        /// The method that was asked for.
        method: super::Method,
    },
    /// The fit was stopped because its result was no longer wanted.
    #[error("the fit was cancelled")]
    Cancelled,
}
