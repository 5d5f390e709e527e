//! What the user asks of the fit of one curve, beyond the options of the whole document.
//!
//! Places are shares of the curve's parameter range, from 0 to 1.

use std::sync::Arc;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::error::require;
use super::{Body, Chain, Curve, CurveError};
use crate::geometry::Interval;

/// The side of a curve that its path must keep to.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum BandSide {
    /// Either side
    #[default]
    Both,
    /// Left of the direction of travel
    Left,
    /// Right of the direction of travel
    Right,
    /// Inside a closed curve
    Inside,
    /// Outside a closed curve
    Outside,
}

/// What a zone asks of its stretch of the curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Wish {
    /// This tolerance in place of the curve's.
    Tolerance(f64),
    /// One line, if the tolerance allows.
    Line,
    /// One arc, if the tolerance allows.
    Arc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Zone {
    /// On a closed curve it may run over the start, and then `to` is less than `from`.
    pub range: Interval,
    pub wish: Wish,
}

impl Zone {
    #[cfg(feature = "gui")]
    pub fn holds(&self, share: f64) -> bool {
        let Interval { from, to } = self.range;
        if from < to {
            (from..=to).contains(&share)
        } else {
            share >= from || share <= to
        }
    }

    pub fn tolerance(&self) -> Option<f64> {
        if let Wish::Tolerance(tolerance) = self.wish {
            Some(tolerance)
        } else {
            None
        }
    }
}

/// What a pin asks of its place on the curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum PinKind {
    /// Two segments meet on the curve, with its tangent.
    #[default]
    Joint,
    /// Two segments meet on the curve, at any angle.
    Corner,
    /// The path has no corner, even if the curve has one.
    Smooth,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Pin {
    pub at: f64,
    pub kind: PinKind,
}

/// What a machine or a material allows. A fit keeps these wherever the tolerance lets it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub struct Limits {
    /// No arc is to be tighter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub smallest_radius: Option<f64>,
    /// No arc is to be flatter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_radius: Option<f64>,
    /// No line or arc is to be shorter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortest_segment: Option<f64>,
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Limit {
    SmallestRadius,
    LargestRadius,
    ShortestSegment,
}

impl Limits {
    pub(crate) fn each(&mut self) -> [&mut Option<f64>; 3] {
        [
            &mut self.smallest_radius,
            &mut self.largest_radius,
            &mut self.shortest_segment,
        ]
    }

    pub(crate) fn are_set(&self) -> bool {
        *self != Self::default()
    }

    /// The limits that a segment breaks by more than `slack`, each with the segment's own figure. A line has no
    /// radius.
    pub(crate) fn broken_by(
        &self,
        radius: Option<f64>,
        length: f64,
        slack: f64,
    ) -> impl Iterator<Item = (Limit, f64)> + use<> {
        /// A figure within this share of its limit is that limit, but for the rounding of arithmetic.
        const ROUNDING_SHARE: f64 = 1e-9;
        let is_less = |own: f64, other: f64| own + slack < other * (1.0 - ROUNDING_SHARE);
        let tight = radius.filter(|own| {
            self.smallest_radius
                .is_some_and(|least| is_less(*own, least))
        });
        let flat = radius.filter(|own| self.largest_radius.is_some_and(|most| is_less(most, *own)));
        let short = self
            .shortest_segment
            .is_some_and(|least| is_less(length, least));
        [
            (Limit::SmallestRadius, tight),
            (Limit::LargestRadius, flat),
            (Limit::ShortestSegment, short.then_some(length)),
        ]
        .into_iter()
        .filter_map(|(limit, value)| Some((limit, value?)))
    }
}

/// What is asked of the fit of one curve; see [`crate::Document::steer`].
///
/// Places are shares of the curve's parameter range, from 0 to 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[macro_rules_derive(Portable!)]
pub struct Steering {
    /// These two are `None` where the layer or the document decides.
    pub(crate) tolerance: Option<f64>,
    pub(crate) side: Option<BandSide>,
    pub(crate) zones: Vec<Zone>,
    pub(crate) pins: Vec<Pin>,
    /// They are the document's, and are filled in for a fit.
    pub(crate) limits: Limits,
}

pub(crate) fn check_tolerance(field: &str, tolerance: f64) -> Result<(), CurveError> {
    let cause = format_args!("must be a positive number, found {tolerance}");
    require(tolerance > 0.0 && tolerance.is_finite(), field, cause)
}

impl Steering {
    /// Gives the curve a tolerance of its own.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self {
            tolerance: Some(tolerance),
            ..self
        }
    }

    /// Keeps the path to one side of the curve.
    #[must_use]
    pub fn with_side(self, side: BandSide) -> Self {
        Self {
            side: Some(side),
            ..self
        }
    }

    /// Adds a zone. On a closed curve it runs over the start if `to` is less than `from`.
    #[must_use]
    pub fn with_zone(mut self, [from, to]: [f64; 2], wish: Wish) -> Self {
        let range = Interval::new(from, to);
        self.zones.push(Zone { range, wish });
        self
    }

    /// Adds a pin.
    #[must_use]
    pub fn with_pin(mut self, at: f64, kind: PinKind) -> Self {
        self.pins.push(Pin { at, kind });
        self
    }

    /// Checks what can be checked without the curve.
    pub(crate) fn validate(&self) -> Result<(), CurveError> {
        let check_share = |field: String, share: f64| {
            let cause = format_args!("must be a share of the curve from 0 to 1, found {share}");
            require((0.0..=1.0).contains(&share), field, cause)
        };
        self.tolerance
            .map_or(Ok(()), |tolerance| check_tolerance("tolerance", tolerance))?;
        for (index, zone) in self.zones.iter().enumerate() {
            check_share(format!("zones[{index}].from"), zone.range.from)?;
            check_share(format!("zones[{index}].to"), zone.range.to)?;
            zone.tolerance().map_or(Ok(()), |tolerance| {
                check_tolerance(&format!("zones[{index}].tolerance"), tolerance)
            })?;
            let is_empty = [0.0, -1.0].contains(&zone.range.width());
            let cause = "it is empty, since it ends where it starts";
            require(!is_empty, format_args!("zones[{index}]"), cause)?;
        }
        self.pins
            .iter()
            .enumerate()
            .try_for_each(|(index, pin)| check_share(format!("joints[{index}].at"), pin.at))
    }

    #[cfg(feature = "gui")]
    pub(crate) fn is_one_sided(&self) -> bool {
        self.side.is_some_and(|side| side != BandSide::Both)
    }

    pub(crate) fn has_own_tolerance(&self) -> bool {
        self.tolerance.is_some() || self.zones.iter().any(|zone| zone.tolerance().is_some())
    }

    /// The finest tolerance anywhere on the curve, if the document's is `usual`.
    pub(crate) fn finest(&self, usual: f64) -> f64 {
        self.zones
            .iter()
            .filter_map(Zone::tolerance)
            .fold(self.tolerance.unwrap_or(usual), f64::min)
    }

    pub(crate) fn scale_tolerances(&mut self, factor: f64) {
        self.tolerance = self.tolerance.map(|tolerance| tolerance * factor);
        for zone in &mut self.zones {
            zone.wish = zone
                .tolerance()
                .map_or(zone.wish, |tolerance| Wish::Tolerance(tolerance * factor));
        }
    }
}

/// A body with all that is asked of its fit.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Steered {
    pub body: Arc<Body>,
    pub steering: Arc<Steering>,
}

impl Steered {
    /// As [`Body::chains`], where `tolerance` is the document's.
    pub fn chains<const D: usize>(
        &self,
        tolerance: f64,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Arc<Chain<D>>>, CurveError> {
        let Steering { zones, pins, .. } = &*self.steering;
        let tolerance = self.steering.finest(tolerance);
        let mut chains = if let Some(curve @ Curve::Formula(_)) = self.body.as_curve()
            && let Curve::Formula(formula) = curve.resized::<D>()
        {
            let ends = zones
                .iter()
                .flat_map(|zone| [zone.range.from, zone.range.to]);
            let shares: Vec<f64> = ends.chain(pins.iter().map(|pin| pin.at)).collect();
            vec![Arc::new(formula.chain(tolerance, &shares)?)]
        } else {
            self.body.chains(tolerance, is_cancelled)?
        };
        for chain in &mut chains {
            Arc::make_mut(chain).steering = self.steering.clone();
        }
        Ok(chains)
    }
}
