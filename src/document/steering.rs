//! Settles the tolerance, side and limits that hold for a curve. Its own come before its layer's,
//! and those before the document's.

use std::sync::Arc;

use super::{Document, Entry, FileError};
use crate::curve::{BandSide, Limits, Steered, Steering, check_tolerance};

impl Document {
    pub(crate) fn steered(&self, entry: &Entry) -> Steered {
        let own = &entry.steering;
        let tolerance = own.tolerance.or(entry.layer.tolerance);
        let side = own
            .side
            .or(entry.layer.side)
            .or(Some(self.side).filter(|side| *side != BandSide::Both));
        let steering = if (tolerance, side, self.limits) == (own.tolerance, own.side, own.limits) {
            own.clone()
        } else {
            Arc::new(Steering {
                tolerance,
                side,
                limits: self.limits,
                ..Steering::clone(own)
            })
        };
        Steered {
            body: entry.body.clone(),
            steering,
        }
    }

    /// The finest tolerance of any curve that shows.
    pub(crate) fn finest_tolerance(&self) -> f64 {
        let usual = self.options.tolerance;
        let finest = self.shown().map(|entry| {
            entry
                .steering
                .finest(entry.layer.tolerance.unwrap_or(usual))
        });
        finest.reduce(f64::min).unwrap_or(usual)
    }

    /// Whether a curve that shows must keep to one side.
    pub(crate) fn is_one_sided(&self) -> bool {
        self.shown().any(|entry| {
            let side = entry.steering.side.or(entry.layer.side);
            side.unwrap_or(self.side) != BandSide::Both
        })
    }

    /// Multiplies the tolerances of the document, its layers, its curves and their zones.
    pub(crate) fn scale_tolerances(&mut self, factor: f64) {
        self.options.tolerance *= factor;
        self.update_layers(|layer| {
            layer.tolerance = layer.tolerance.map(|tolerance| tolerance * factor)
        });
        self.update_all(|entry| {
            if *entry.steering != Steering::default() {
                Arc::make_mut(&mut entry.steering).scale_tolerances(factor);
            }
        });
    }
}

pub(crate) fn check_limits(mut limits: Limits) -> Result<Limits, FileError> {
    let mut given = limits.each().map(|limit| *limit).into_iter().flatten();
    if let Some(found) = given.find(|limit| check_tolerance("", *limit).is_err()) {
        return Err(FileError::setting(format!(
            "limits: must be positive numbers, found {found}"
        )));
    }
    Ok(limits)
}
