//! What is drawn: the kinds of curve, and the chain of Bézier pieces that they all reduce to.
//!
//! A [`Curve`] is a definition as the user gave it. [`Curve::chain`] checks it and gives a
//! [`Chain`], which is all that the methods see. So a new kind of curve needs no new method.

// A new kind of curve must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod band;
mod bezier;
mod body;
mod chain;
mod contact;
mod definition;
mod error;
mod evaluator;
mod excerpt;
mod extent;
mod formula;
mod hermite;
mod linking;
#[cfg(feature = "gui")]
mod nearest;
mod nurbs;
mod pieces;
mod plane;
mod points;
mod shares;
mod stationary;
mod steering;
mod surface;
#[cfg(test)]
pub(crate) mod tests;
mod transform;
mod visible;

use self::error::direction;
use crate::geometry::Vector;

pub(crate) use band::{Band, Hand};
pub(crate) use bezier::{
    BINOMIAL, Bezier, Foot, MAX_DEGREE, Side, Weighted, keep_after, keep_before, keep_between,
};
pub(crate) use body::Body;
pub(crate) use chain::{Basis, Chain, ClippedPiece, Closure, Data, Piece, Vertex};
pub(crate) use contact::{Contact, Strand};
pub use error::CurveError;
pub(crate) use error::MAX_COORDINATE;
pub use evaluator::Evaluator;
pub(crate) use excerpt::Excerpt;
pub(crate) use formula::AXIS_NAMES;
pub use formula::Formula;
pub use hermite::Hermite;
#[cfg(feature = "gui")]
pub(crate) use hermite::{TENSIONS, blend};
#[cfg(feature = "gui")]
pub(crate) use nurbs::MAX_WEIGHT_RATIO;
pub use nurbs::Nurbs;
pub(crate) use nurbs::repeat_period;
#[cfg(feature = "gui")]
pub(crate) use pieces::ARMED_DEGREE;
pub(crate) use pieces::Ellipse;
pub use points::{Between, Points};
pub(crate) use points::{KnotSpacing, Mark};
pub use steering::{BandSide, Limits, PinKind, Steering, Wish};
pub(crate) use steering::{Limit, Pin, Steered, Zone, check_tolerance};
#[cfg(feature = "gui")]
pub(crate) use surface::{Along, Facets, MAX_PASSES};
pub(crate) use surface::{Passes, Sheet, Surface};
pub(crate) use visible::Resolution;

/// A curve in `D` dimensions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Curve<const D: usize = 2> {
    /// A rational B-spline.
    Nurbs(Nurbs<D>),
    /// Points with tangents.
    Hermite(Hermite<D>),
    /// Points on or near a curve.
    Points(Points<D>),
    /// An expression for each coordinate.
    Formula(Formula<D>),
}

impl<const D: usize> From<Nurbs<D>> for Curve<D> {
    fn from(nurbs: Nurbs<D>) -> Self {
        Self::Nurbs(nurbs)
    }
}

impl<const D: usize> From<Hermite<D>> for Curve<D> {
    fn from(hermite: Hermite<D>) -> Self {
        Self::Hermite(hermite)
    }
}

impl<const D: usize> From<Points<D>> for Curve<D> {
    fn from(points: Points<D>) -> Self {
        Self::Points(points)
    }
}

impl<const D: usize> From<Formula<D>> for Curve<D> {
    fn from(formula: Formula<D>) -> Self {
        Self::Formula(formula)
    }
}

impl<const D: usize> Curve<D> {
    /// Checks the definition. A valid curve may still have a shape that cannot be fitted.
    pub(crate) fn validate(&self) -> Result<(), CurveError> {
        match self {
            Self::Nurbs(nurbs) => nurbs.validate(),
            Self::Hermite(hermite) => hermite.validate(),
            Self::Points(points) => points.validate(),
            Self::Formula(formula) => formula.validate(),
        }
    }

    /// Points and formulas are followed only as closely as `tolerance` calls for.
    pub(crate) fn chain(&self, tolerance: f64) -> Result<Chain<D>, CurveError> {
        match self {
            Self::Nurbs(nurbs) => nurbs.chain(),
            Self::Hermite(hermite) => hermite.chain(),
            Self::Points(points) => points.chain(tolerance),
            Self::Formula(formula) => formula.chain(tolerance, &[]),
        }
    }

    /// The points that define the curve.
    pub(crate) fn points(&self) -> &[Vector<D>] {
        match self {
            Self::Nurbs(Nurbs { points, .. })
            | Self::Hermite(Hermite { points, .. })
            | Self::Points(Points { points, .. }) => points,
            Self::Formula(_) => &[],
        }
    }

    /// The unit tangent that the definition gives at a point, if it gives one.
    pub(crate) fn tangent(&self, index: usize) -> Option<Vector<D>> {
        match self {
            Self::Hermite(hermite) => direction(*hermite.tangents.get(index)?, index).ok(),
            Self::Points(points) => match points.marks.get(index)? {
                Mark::Tangent(tangent) => direction(*tangent, index).ok(),
                Mark::Free | Mark::Corner | Mark::Smooth => None,
            },
            Self::Nurbs(_) | Self::Formula(_) => None,
        }
    }

    /// Point data with another choice between its points, or a polyline with its vertices as such
    /// points. Any other curve has no such choice.
    pub(crate) fn read_between(&self, between: Between, tolerance: f64) -> Option<Self> {
        match self {
            Self::Points(data) => {
                // A seam that was found stays closed.
                let closure = Closure::from_closed(data.is_closed_within(tolerance));
                let mut data = data.clone().between(between);
                data.closure = closure;
                Some(data.into())
            }
            Self::Nurbs(nurbs) if between == Between::Straight => {
                nurbs.is_polyline().then(|| self.clone())
            }
            Self::Nurbs(nurbs) => nurbs.as_samples(between).map(Self::Points),
            Self::Hermite(_) | Self::Formula(_) => None,
        }
    }

    pub(crate) fn closure(&self) -> Closure {
        match self {
            Self::Nurbs(Nurbs { closure, .. })
            | Self::Hermite(Hermite { closure, .. })
            | Self::Points(Points { closure, .. }) => *closure,
            Self::Formula(_) => Closure::Open,
        }
    }
}
