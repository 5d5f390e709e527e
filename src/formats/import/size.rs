//! Notices a drawing that is too large or too small to be what its maker meant, and guesses the
//! unit of its numbers. The guess is only ever offered: the drawing keeps the size that was read.

use std::ops::Range;

use super::{Imported, Overrides};
use crate::formats::drawing::{Drawing, ScaleHint, SourceUnit};
use crate::geometry::Bounds;

/// The longest side that gets no warning, in millimetres. Less would warn of real boats and
/// signs, and more would miss millimetres that are read as inches.
const LARGEST: f64 = 10_000.0;
const TOO_LARGE: &str = "the drawing is implausibly large, at more than 10 m across";

/// The shortest that the longest side may be, in millimetres. More would warn of real small parts,
/// and less would miss a sheet that is drawn in metres.
const SMALLEST: f64 = 3.0;
/// The same for tables and surfaces, which are often given at a size of 1, as airfoils are.
const SMALLEST_UNIT_SIZED: f64 = 0.9;
const TOO_SMALL: &str = "the drawing is implausibly small for a part";

/// The unit that makes an ordinary part of a longest side with these numbers. No unit does so for
/// the numbers between the ranges.
const LIKELY_UNITS: [(Range<f64>, SourceUnit); 4] = [
    (0.003..0.8, SourceUnit::M),
    (0.8..10.0, SourceUnit::In),
    (10.0..LARGEST, SourceUnit::Mm),
    (50_000.0..1000.0 * LARGEST, SourceUnit::Um),
];

/// The lengths, in millimetres, that the longest side of a drawing may have without a warning.
pub(super) fn plausible_for_drawing(drawing: &Drawing) -> Range<f64> {
    if drawing.surfaces.is_empty() {
        SMALLEST..LARGEST
    } else {
        SMALLEST_UNIT_SIZED..LARGEST
    }
}

/// The same for a table. A survey may be of any size, and a table in micrometres is meant to be small.
pub(super) fn plausible_for_table(drawing: &Drawing, is_survey: bool) -> Range<f64> {
    let smallest = SMALLEST_UNIT_SIZED * drawing.scale.reading().0.min(1.0);
    smallest..if is_survey { f64::INFINITY } else { LARGEST }
}

impl Imported {
    /// Sets the hint of another scale, unless the user has chosen one. `bounds` is in the numbers
    /// of the file. An implausible size that no unit explains gets a notice instead.
    pub(super) fn question_scale(
        &mut self,
        drawing: &Drawing,
        bounds: Bounds<3>,
        plausible: Range<f64>,
        overrides: &Overrides,
    ) {
        if overrides.unit.is_some() || overrides.width.is_some() {
            return;
        }
        self.scale_hint.clone_from(&drawing.scale_hint);
        let side = (bounds.max - bounds.min).max();
        let size = side * drawing.scale.reading().0;
        let explains = |hint: &ScaleHint| plausible.contains(&(side * hint.unit.millimetres()));
        if side <= 0.0 || plausible.contains(&size) || self.scale_hint.iter().any(explains) {
            return;
        }
        let reason = if size < plausible.start {
            TOO_SMALL
        } else {
            TOO_LARGE
        };
        match LIKELY_UNITS.iter().find(|(sides, _)| sides.contains(&side)) {
            Some(&(_, unit)) => {
                self.scale_hint = Some(ScaleHint {
                    unit,
                    reason,
                    page: drawing.page,
                });
            }
            None => self.note(&format!(
                "{reason}; if the size is wrong, give the true width with --width"
            )),
        }
    }
}
