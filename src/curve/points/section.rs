//! The base spline between two marked points, with its long legs held straight.

use super::Vertex;
use super::refiner::{NOISE_LIMIT, Refiner};
use super::spline::Spline;
use crate::curve::CurveError;
use crate::geometry::{Bounds, Vector, distance_to_leg};

/// A leg this many times longer than a neighbour is held straight if the spline bows off it by
/// more than this share of its length.
const LONG_LEG: f64 = 6.0;
const WANDERING_BOW: f64 = 0.04;

/// Tolerances below this share of the size are refused later; fitting to them would only take time.
const FINEST_SHARE: f64 = 1e-12;

/// How the spline leaves an end of a section.
#[derive(Clone, Copy, Debug)]
pub(super) enum End<const D: usize> {
    Natural,
    Tangent(Vector<D>),
}

pub(super) struct Section<const D: usize> {
    pub spline: Spline<D>,
    /// Each point with the parameter of its foot.
    pub feet: Vec<Vertex<D>>,
    pub residual: f64,
}

impl<const D: usize> Section<D> {
    /// `None` if the points are all the same. Without `ends` the last point repeats the first.
    pub fn fit(
        points: &[Vector<D>],
        ends: Option<[End<D>; 2]>,
        tolerance: f64,
    ) -> Result<Option<Self>, CurveError> {
        let size = Bounds::of(points.iter().copied()).diagonal();
        if size == 0.0 {
            return Ok(None);
        }
        // Above a share of the size, the points would merge into too few to keep the shape.
        let tolerance = tolerance.clamp(FINEST_SHARE * size, size / 16.0);
        if let Some(line) = Self::straight(points, tolerance)
            .filter(|_| matches!(ends, Some([End::Natural, End::Natural])))
        {
            return Ok(Some(line));
        }
        let undetermined =
            || CurveError::invalid("points", "no base spline could be fitted to these points");
        let section = Refiner::new(points, ends, tolerance)
            .run()
            .ok_or_else(undetermined)?;
        let (held, real) = section.with_long_legs_held(points, tolerance);
        if held.len() == points.len() {
            return Ok(Some(section));
        }
        let mut section = Refiner::new(&held, ends, tolerance)
            .run()
            .ok_or_else(undetermined)?;
        section.feet = real.into_iter().map(|index| section.feet[index]).collect();
        Ok(Some(section))
    }

    /// The line between the ends, if the points follow it and never turn back.
    fn straight(points: &[Vector<D>], tolerance: f64) -> Option<Self> {
        let (from, to) = (points[0], points[points.len() - 1]);
        let along = (to - from).try_normalize(0.0)?;
        let length = (to - from).norm();
        let mut feet = Vec::with_capacity(points.len());
        let mut residual = 0.0_f64;
        let mut farthest = 0.0_f64;
        for &point in points {
            let at = (point - from).dot(&along).clamp(0.0, length);
            residual = residual.max(distance_to_leg(point, from, to));
            farthest = farthest.max(at);
            if residual > NOISE_LIMIT * tolerance || at < farthest - 2.0 * tolerance {
                return None;
            }
            feet.push(Vertex { at, point });
        }
        Some(Self {
            spline: Spline::line(from, to),
            feet,
            residual,
        })
    }

    /// The points, with more along each long leg that the spline swings away from, and the new
    /// indices of the given ones.
    fn with_long_legs_held(
        &self,
        points: &[Vector<D>],
        tolerance: f64,
    ) -> (Vec<Vector<D>>, Vec<usize>) {
        let spans = self.spline.spans();
        let point = |u: f64| {
            let span = &spans[spans
                .partition_point(|span| span.source.to < u)
                .min(spans.len() - 1)];
            span.bezier.point(span.source.share(u))
        };
        let legs = points.len() - 1;
        let length = |leg: usize| {
            if leg < legs {
                (points[leg + 1] - points[leg]).norm()
            } else {
                f64::INFINITY
            }
        };
        let mut held = vec![points[0]];
        let mut real = vec![0];
        for leg in 0..legs {
            let from = points[leg];
            let to = points[leg + 1];
            let feet = [self.feet[leg].at, self.feet[leg + 1].at];
            let neighbours = [leg.wrapping_sub(1), leg + 1]
                .map(|other| length(other).max(tolerance) / length(leg));
            let bows = |share: f64| {
                distance_to_leg(point(feet[0] + (feet[1] - feet[0]) * share), from, to)
                    > WANDERING_BOW * length(leg)
            };
            if neighbours.iter().any(|share| share * LONG_LEG < 1.0)
                && [0.25, 0.5, 0.75].into_iter().any(bows)
            {
                // Spaced ever wider away from each short neighbour.
                let [early, late] = neighbours.map(|first| {
                    std::iter::successors(Some(first), |share| Some(share * 2.0))
                        .take_while(|share| *share < 0.4)
                        .collect::<Vec<_>>()
                });
                let shares = early
                    .into_iter()
                    .chain([0.5])
                    .chain(late.into_iter().rev().map(|share| 1.0 - share));
                held.extend(shares.map(|share| from + (to - from) * share));
            }
            real.push(held.len());
            held.push(to);
        }
        (held, real)
    }
}
