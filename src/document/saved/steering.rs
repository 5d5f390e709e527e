//! The zones and pins of a saved curve.

use serde::{Deserialize, Serialize};

use super::curve::SavedCurve;
use super::is_default;
use crate::curve::{CurveError, Pin, PinKind, Steering, Wish, Zone};
use crate::geometry::Interval;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Shape {
    Line,
    Arc,
}

#[derive(Serialize, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a zone: an object with from, to and a tolerance"
)]
pub(super) struct SavedZone {
    from: f64,
    to: f64,
    tolerance: Option<f64>,
    shape: Option<Shape>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a joint: an object with at")]
pub(super) struct SavedPin {
    at: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    kind: PinKind,
}

impl SavedCurve {
    pub fn with_steering(self, steering: &Steering) -> Self {
        let zone = |zone: &Zone| SavedZone {
            from: zone.range.from,
            to: zone.range.to,
            tolerance: zone.tolerance(),
            shape: match zone.wish {
                Wish::Tolerance(_) => None,
                Wish::Line => Some(Shape::Line),
                Wish::Arc => Some(Shape::Arc),
            },
        };
        let pin = |&Pin { at, kind }: &Pin| SavedPin { at, kind };
        Self {
            tolerance: steering.tolerance,
            side: steering.side,
            zones: steering.zones.iter().map(zone).collect(),
            joints: steering.pins.iter().map(pin).collect(),
            ..self
        }
    }

    pub fn steering(&self) -> Result<Steering, CurveError> {
        let zone = |(index, zone): (usize, &SavedZone)| {
            let wish = match (zone.tolerance, zone.shape) {
                (Some(tolerance), None) => Wish::Tolerance(tolerance),
                (None, Some(Shape::Line)) => Wish::Line,
                (None, Some(Shape::Arc)) => Wish::Arc,
                _ => {
                    let cause = "it needs either a tolerance or a shape";
                    return Err(CurveError::invalid(format!("zones[{index}]"), cause));
                }
            };
            Ok(Zone {
                range: Interval::new(zone.from, zone.to),
                wish,
            })
        };
        let zones = self.zones.iter().enumerate().map(zone);
        let pin = |&SavedPin { at, kind }: &SavedPin| Pin { at, kind };
        let steering = Steering {
            tolerance: self.tolerance,
            side: self.side,
            zones: zones.collect::<Result<_, _>>()?,
            pins: self.joints.iter().map(pin).collect(),
            ..Steering::default()
        };
        steering.validate().map(|()| steering)
    }

    pub fn is_steered(&self) -> bool {
        self.tolerance.is_some()
            || self.side.is_some()
            || !self.zones.is_empty()
            || !self.joints.is_empty()
    }
}
