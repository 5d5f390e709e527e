//! Measures a cut beside the curves by what it leaves of the part.
//!
//! Where two sides of the expected path cross, a small error in each moves their crossing a long
//! way, though the part is no worse for it.

use std::sync::Arc;

use super::Review;
use super::expected::Expected;
use crate::geometry::Vector;

/// A segment, and its part of the expected path, are sampled at so many points. Fewer could miss
/// the worst place, and more take longer.
const SAMPLES: u32 = 64;

impl Review {
    /// Samples again each segment that seems out of tolerance, but is less than the tool's radius off.
    pub(super) fn remeasure(&mut self, expected: &Expected) {
        self.compensation = expected.job.compensation;
        let distance = self.compensation.distance();
        let shares = || (0..=SAMPLES).map(|step| f64::from(step) / f64::from(SAMPLES));
        let is_doubtful = |error: f64, tolerance: f64| error > tolerance && error <= distance;
        // The error of a point of the cut, and of one of the expected path.
        let of_cut = |point: Vector| {
            (expected.drawing.distance(point) - distance)
                .abs()
                .min(expected.index.distance(point))
        };
        let of_path = |point: Vector| {
            let on_part = expected
                .drawing
                .nearest(point)
                .map(|hit| expected.drawing.foot(hit, point));
            let left = on_part.map_or(f64::INFINITY, |foot| {
                (self.segment_index.distance(foot) - distance).abs()
            });
            left.min(self.segment_index.distance(point))
        };
        let mut errors: Vec<f64> = self
            .rows
            .iter()
            .map(|row| {
                if is_doubtful(row.error, row.tolerance) {
                    shares()
                        .map(|share| of_cut(row.stroke.segment.point(share)))
                        .fold(0.0, f64::max)
                } else {
                    row.error
                }
            })
            .collect();
        for found in self.matches.iter_mut().filter(|found| found.is_beside) {
            let pairing = &mut found.pairing;
            for (proved, &row) in Arc::make_mut(&mut pairing.proved)
                .iter_mut()
                .zip(&found.rows)
            {
                if is_doubtful(proved.deviation.bound, self.rows[row].tolerance) {
                    proved.deviation.bound = shares()
                        .map(|share| {
                            of_path(
                                pairing.chain.point(proved.range.at(share)) + pairing.chain.origin,
                            )
                        })
                        .fold(0.0, f64::max);
                }
                if is_doubtful(self.rows[row].error, self.rows[row].tolerance) {
                    errors[row] = errors[row].max(proved.deviation.bound);
                }
            }
            pairing.error_bound = pairing
                .proved
                .iter()
                .map(|proved| proved.deviation.bound)
                .fold(0.0, f64::max);
            found.overruns.clear();
        }
        for (row, error) in self.rows.iter_mut().zip(errors) {
            if row
                .spot
                .is_none_or(|spot| self.matches[spot.curve].is_beside)
            {
                row.error = row.error.min(error);
            }
        }
        self.deviation = self.greatest_error();
    }
}
