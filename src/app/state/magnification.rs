//! The scale of the error band, which stays put while the tolerance changes.

use std::ops::RangeInclusive;

use crate::document::CurveId;
use crate::geometry::round_step;

/// The band starts at least this wide on each side, in screen points, and at most two and a half
/// times that.
const BAND_REACH: f64 = 6.0;
/// The scale is chosen anew once the band has shrunk or grown past these factors.
const READABLE: RangeInclusive<f64> = 0.09..=4.0;

#[derive(Default)]
pub(super) struct Magnification {
    curve: Option<CurveId>,
    /// The tolerance that the scale was chosen for.
    chosen_for: f64,
}

impl Magnification {
    /// Takes note of the active curve and its tolerance. During a drag the scale is always held.
    pub fn follow(&mut self, curve: Option<CurveId>, tolerance: f64, is_dragging: bool) {
        if curve != self.curve
            || self.chosen_for == 0.0
            || !is_dragging && !READABLE.contains(&(tolerance / self.chosen_for))
        {
            *self = Self {
                curve,
                chosen_for: tolerance,
            };
        }
    }

    /// The factor, where a screen point is `pixel` long in the document.
    pub fn factor(&self, pixel: f64) -> f64 {
        if self.chosen_for > 0.0 {
            round_step(BAND_REACH * pixel / self.chosen_for)
        } else {
            1.0
        }
    }
}
