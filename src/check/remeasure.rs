//! Measures a cut beside the curves by what it leaves of the part.
//!
//! Where two sides of the expected path cross, a small error in each moves their crossing a long way, though
//! the part is no worse for it. A slot that is as wide as the kerf, give or take the tolerance, may even be
//! entered by one right program and passed by another.

use std::sync::Arc;

use super::Review;
use super::expected::Expected;
use crate::geometry::{Interval, Vector};
use crate::job::Compensation;
use crate::measure::SegmentIndex;

/// A segment, or its part of the expected path, is sampled at steps of the tolerance, but at no fewer and no
/// more points than these. Fewer could miss the worst place, and more take longer.
const FEWEST_SAMPLES: f64 = 64.0;
const MOST_SAMPLES: f64 = 20_000.0;
/// The room beside the expected path is found in so many steps, each that share of the tolerance.
const ROOM_STEPS: u32 = 16;
/// Distances that differ by less than this share of the tolerance differ only by rounding.
const ROUNDING_SHARE: f64 = 1e-3;

/// The edges between material and waste, for a job with a kerf.
struct Edges<'a> {
    expected: &'a Expected<'a>,
    index: SegmentIndex,
    /// The boundary of each segment; `None` across a gap, beside which nothing is to be cut.
    owners: Vec<Option<usize>>,
    radius: f64,
}

impl<'a> Edges<'a> {
    fn of(expected: &'a Expected<'a>) -> Option<Self> {
        let Compensation::Kerf(width) = expected.job.compensation else {
            return None;
        };
        let list = &expected.boundaries.list;
        let owners = list.iter().enumerate().flat_map(|(boundary, own)| {
            own.contours
                .iter()
                .map(move |contour| contour.map(|_| boundary))
        });
        Some(Self {
            expected,
            index: SegmentIndex::new(list.iter().flat_map(|own| own.path.segments()).copied()),
            owners: owners.collect(),
            radius: width / 2.0,
        })
    }

    /// How far a tool at `point` is from touching the nearest edge, if it is in that edge's waste.
    fn miss(&self, point: Vector) -> Option<f64> {
        let hit = self.index.nearest(point)?;
        let is_in_waste = self
            .expected
            .boundaries
            .is_waste_beside(self.owners[hit.owner]?, point);
        is_in_waste.then(|| (hit.distance - self.radius).abs())
    }

    /// How far the edges would have to move to keep the tool from `point` of the expected path, if that is
    /// within `tolerance`.
    fn room(&self, point: Vector, tolerance: f64) -> Option<f64> {
        let hit = self.index.nearest(point)?;
        let outwards = (point - self.index.foot(hit, point)) / hit.distance;
        let mut steps =
            (1..=ROOM_STEPS).map(|step| tolerance * f64::from(step) / f64::from(ROOM_STEPS));
        let is_blocked = |step: &f64| {
            self.index.distance(point + outwards * *step)
                < hit.distance + step - ROUNDING_SHARE * tolerance
        };
        is_blocked(&tolerance).then(|| steps.find(is_blocked))?
    }
}

/// The error of something of this `length` that was measured as `error`, now by `error_at` each share along
/// it. One of more than the tool's `radius` stands, unless all of it turns out to be within the `tolerance`.
fn again(
    error: f64,
    length: f64,
    tolerance: f64,
    radius: f64,
    error_at: impl Fn(f64) -> f64,
) -> f64 {
    let mut worst: f64 = 0.0;
    for count in [
        FEWEST_SAMPLES,
        (length / tolerance)
            .clamp(FEWEST_SAMPLES, MOST_SAMPLES)
            .ceil(),
    ] {
        if worst > tolerance {
            break;
        }
        for step in 0..=count as u32 {
            worst = worst.max(error_at(f64::from(step) / count));
            if worst > tolerance && error > radius {
                return error;
            }
        }
    }
    worst.min(error)
}

impl Review {
    /// Samples again each segment that seems out of tolerance.
    pub(super) fn remeasure(&mut self, expected: &Expected) {
        self.compensation = expected.job.compensation;
        let radius = self.compensation.distance();
        let edges = Edges::of(expected);
        // A mark may be nearer than the edge that a kerf runs beside, so it is left out.
        let drawing = edges
            .as_ref()
            .map_or(&expected.drawing, |edges| &edges.index);
        let of_cut = |point: Vector| {
            let off = expected.index.distance(point);
            let miss = match &edges {
                Some(edges) => edges.miss(point),
                // Within the tool's radius of the expected path, a point cannot be on the wrong side.
                None => (off <= radius).then(|| (drawing.distance(point) - radius).abs()),
            };
            miss.map_or(off, |miss| miss.min(off))
        };
        let of_path = |point: Vector, tolerance: f64| {
            let off = self.segment_index.distance(point);
            let on_part = drawing.nearest(point).filter(|_| off <= radius);
            let left = on_part
                .map(|hit| (self.segment_index.distance(drawing.foot(hit, point)) - radius).abs());
            let room = edges
                .as_ref()
                .filter(|_| off > tolerance)
                .and_then(|edges| edges.room(point, tolerance));
            left.into_iter().chain(room).fold(off, f64::min)
        };
        let mut errors: Vec<f64> = self
            .rows
            .iter()
            .map(|row| {
                let segment = &row.stroke.segment;
                if row.error <= row.tolerance {
                    return row.error;
                }
                again(
                    row.error,
                    segment.length(),
                    row.tolerance,
                    radius,
                    |share| of_cut(segment.point(share)),
                )
            })
            .collect();
        for found in self.matches.iter_mut().filter(|found| found.is_beside) {
            let pairing = &mut found.pairing;
            let point = |at: f64| pairing.chain.point(at) + pairing.chain.origin;
            let is_excused = |range: &Interval, tolerance: f64| {
                let length = (point(range.to) - point(range.middle())).norm() * 2.0;
                again(f64::INFINITY, length, tolerance, radius, |share| {
                    of_path(point(range.at(share)), tolerance)
                }) <= tolerance
            };
            let tolerance = pairing.band.finest();
            found.uncut.retain(|range| !is_excused(range, tolerance));
            for (proved, &row) in Arc::make_mut(&mut pairing.proved)
                .iter_mut()
                .zip(&found.rows)
            {
                let (range, bound) = (proved.range, &mut proved.deviation.bound);
                if *bound > tolerance {
                    let length = (point(range.to) - point(range.middle())).norm() * 2.0;
                    *bound = again(*bound, length, tolerance, radius, |share| {
                        of_path(point(range.at(share)), tolerance)
                    });
                }
                errors[row] = errors[row].max(*bound);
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
