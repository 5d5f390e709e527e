//! What the user asks of the fit of one curve, beyond the options of the whole document.
//!
//! Places are shares of the curve's parameter range, from 0 to 1.

use std::sync::Arc;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::{Body, Chain, CurveError};
use crate::geometry::Interval;

/// The side of a curve that its path must keep to.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum BandSide {
    #[default]
    Both,
    Left,
    Right,
    /// For closed curves
    Inside,
    /// For closed curves
    Outside,
}

/// What a zone asks of its stretch of the curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wish {
    Tolerance(f64),
    Line,
    Arc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PinKind {
    /// Two segments meet on the curve, with its tangent.
    #[default]
    Joint,
    /// Two segments meet on the curve, at any angle.
    Corner,
    /// The path has no corner, even if the curve has one.
    Smooth,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pin {
    pub at: f64,
    pub kind: PinKind,
}

/// What the user's machine or material allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Limits {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub smallest_radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortest_segment: Option<f64>,
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    SmallestRadius,
    LargestRadius,
    ShortestSegment,
}

impl Limits {
    pub fn each(&mut self) -> [&mut Option<f64>; 3] {
        [
            &mut self.smallest_radius,
            &mut self.largest_radius,
            &mut self.shortest_segment,
        ]
    }

    pub fn are_set(&self) -> bool {
        *self != Self::default()
    }

    /// The limits that a segment breaks, each with the segment's own figure. A line has no radius.
    pub fn broken_by(
        &self,
        radius: Option<f64>,
        length: f64,
    ) -> impl Iterator<Item = (Limit, f64)> + use<> {
        [
            (
                Limit::SmallestRadius,
                radius.filter(|radius| self.smallest_radius.is_some_and(|least| *radius < least)),
            ),
            (
                Limit::LargestRadius,
                radius.filter(|radius| self.largest_radius.is_some_and(|most| *radius > most)),
            ),
            (
                Limit::ShortestSegment,
                self.shortest_segment
                    .is_some_and(|least| length < least)
                    .then_some(length),
            ),
        ]
        .into_iter()
        .filter_map(|(limit, value)| Some((limit, value?)))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Steering {
    /// These two are `None` where the layer or the document decides.
    pub tolerance: Option<f64>,
    pub side: Option<BandSide>,
    pub zones: Vec<Zone>,
    pub pins: Vec<Pin>,
    /// They are the document's, and are filled in for a fit.
    pub limits: Limits,
}

pub(crate) fn check_tolerance(field: &str, tolerance: f64) -> Result<(), CurveError> {
    let cause = || {
        CurveError::invalid(
            field,
            format!("must be a positive number, found {tolerance}"),
        )
    };
    (tolerance > 0.0 && tolerance.is_finite())
        .then_some(())
        .ok_or_else(cause)
}

impl Steering {
    /// Checks what can be checked without the curve.
    pub fn validate(&self) -> Result<(), CurveError> {
        let check_share = |field: String, share: f64| {
            let cause = format!("must be a share of the curve from 0 to 1, found {share}");
            (0.0..=1.0)
                .contains(&share)
                .then_some(())
                .ok_or_else(|| CurveError::invalid(field, cause))
        };
        self.tolerance
            .map_or(Ok(()), |tolerance| check_tolerance("tolerance", tolerance))?;
        for (index, zone) in self.zones.iter().enumerate() {
            check_share(format!("zones[{index}].from"), zone.range.from)?;
            check_share(format!("zones[{index}].to"), zone.range.to)?;
            zone.tolerance().map_or(Ok(()), |tolerance| {
                check_tolerance(&format!("zones[{index}].tolerance"), tolerance)
            })?;
            if zone.range.width() == 0.0 || zone.range.width() == -1.0 {
                return Err(CurveError::invalid(
                    format!("zones[{index}]"),
                    "it is empty, since it ends where it starts",
                ));
            }
        }
        self.pins
            .iter()
            .enumerate()
            .try_for_each(|(index, pin)| check_share(format!("joints[{index}].at"), pin.at))
    }

    #[cfg(feature = "gui")]
    pub fn is_one_sided(&self) -> bool {
        self.side.is_some_and(|side| side != BandSide::Both)
    }

    /// The finest tolerance anywhere on the curve, if the document's is `usual`.
    pub fn finest(&self, usual: f64) -> f64 {
        self.zones
            .iter()
            .filter_map(Zone::tolerance)
            .fold(self.tolerance.unwrap_or(usual), f64::min)
    }

    pub fn scale_tolerances(&mut self, factor: f64) {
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
        let mut chains = self
            .body
            .chains(self.steering.finest(tolerance), is_cancelled)?;
        for chain in &mut chains {
            Arc::make_mut(chain).steering = self.steering.clone();
        }
        Ok(chains)
    }
}
