//! What a document holds: curves, and surfaces that stand for their passes.

use std::sync::Arc;

use super::{Basis, Chain, Curve, CurveError, Passes, Surface};
use crate::geometry::{Affine, Bounds, Vector, map_in_parallel};

/// Always in three dimensions. A drawing in the plane is one whose z is zero throughout.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Body {
    Curve(Curve<3>),
    Surface(Surface),
}

impl<const D: usize> From<Curve<D>> for Body {
    fn from(curve: Curve<D>) -> Self {
        Self::Curve(curve.resized())
    }
}

impl Body {
    pub fn as_curve(&self) -> Option<&Curve<3>> {
        if let Self::Curve(curve) = self {
            Some(curve)
        } else {
            None
        }
    }

    pub fn is_surface(&self) -> bool {
        matches!(self, Self::Surface(_))
    }

    /// Whether it is a curve whose z is zero throughout.
    pub fn is_flat(&self) -> bool {
        let Self::Curve(curve) = self else {
            return false;
        };
        let is_level = |(index, point): (usize, &Vector<3>)| {
            point.z == 0.0 && curve.tangent(index).is_none_or(|tangent| tangent.z == 0.0)
        };
        match curve {
            Curve::Formula(formula) => formula.axes[2] == "0",
            Curve::Nurbs(_) | Curve::Hermite(_) | Curve::Points(_) => {
                curve.points().iter().enumerate().all(is_level)
            }
        }
    }

    /// Whether it is a curve whose z varies by no more than `allowed`.
    pub fn is_level(&self, allowed: f64) -> bool {
        let Self::Curve(curve) = self else {
            return false;
        };
        if let Curve::Formula(formula) = curve {
            return formula.axes[2].trim().parse::<f64>().is_ok();
        }
        let Bounds { min, max } = Bounds::of(curve.points().iter().copied());
        max.z - min.z <= allowed
            && (0..curve.points().len())
                .all(|index| curve.tangent(index).is_none_or(|tangent| tangent.z == 0.0))
    }

    pub fn validate(&self) -> Result<(), CurveError> {
        match self {
            Self::Curve(curve) => curve.validate(),
            Self::Surface(surface) => surface.validate(),
        }
    }

    /// The curve, or the passes. Once `is_cancelled` says so, some may be missing.
    pub fn curves(
        &self,
        tolerance: f64,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Curve<3>>, CurveError> {
        match self {
            Self::Curve(curve) => Ok(vec![curve.clone()]),
            Self::Surface(surface) => Ok(surface
                .passes(tolerance, is_cancelled)?
                .into_iter()
                .map(Curve::from)
                .collect()),
        }
    }

    /// The chains of [`Self::curves`], but for passes along a collapsed edge. In two dimensions
    /// they are as seen from above.
    pub fn chains<const D: usize>(
        &self,
        tolerance: f64,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Arc<Chain<D>>>, CurveError> {
        let are_sections = match self {
            Self::Curve(curve) => return Ok(vec![Arc::new(curve.resized().chain(tolerance)?)]),
            Self::Surface(surface) => matches!(surface.passes, Passes::Sections { .. }),
        };
        let chain_of = |pass: &Curve<3>| {
            let chain = pass.resized().chain(tolerance)?;
            Ok(Arc::new(if are_sections {
                Chain {
                    basis: Basis::Sampled,
                    ..chain
                }
            } else {
                chain
            }))
        };
        let made = map_in_parallel(&self.curves(tolerance, is_cancelled)?, chain_of);
        let kept = made
            .into_iter()
            .filter(|chain| !matches!(chain, Err(CurveError::SinglePoint)));
        Some(kept.collect::<Result<Vec<_>, _>>()?)
            .filter(|chains| !chains.is_empty())
            .ok_or(CurveError::SinglePoint)
    }

    /// What to call the chain at `index`, if the body is called `name`.
    pub fn name_of(&self, name: &str, index: usize) -> String {
        if self.is_surface() {
            format!("{name}, pass {}", index + 1)
        } else {
            name.to_owned()
        }
    }

    pub fn points(&self) -> &[Vector<3>] {
        match self {
            Self::Curve(curve) => curve.points(),
            Self::Surface(surface) => &surface.points,
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        match self {
            Self::Curve(curve) => Self::Curve(curve.mapped(&Affine::scaling(factor))),
            Self::Surface(surface) => Self::Surface(surface.scaled(factor)),
        }
    }
}
