//! The least-squares spline of one free run.

use super::Vertex;
use super::convexity::Polygon;
use super::refiner::Refiner;
use super::spline::Spline;
use crate::geometry::{Bounds, Vector};

/// Tolerances below this share of the size are refused later; fitting to them would only take time.
const FINEST_SHARE: f64 = 1e-12;

/// Above this share of the size, the points would merge into too few to keep the shape.
const COARSEST_SHARE: f64 = 1.0 / 16.0;

/// An end span with no more points than this follows them closely, so they may give its tangent.
const SPARSE_END: usize = 3;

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

/// The tolerance to which the shape of `points` is followed. `None` if they are all the same.
pub(super) fn shaping_tolerance<const D: usize>(
    points: &[Vector<D>],
    tolerance: f64,
) -> Option<f64> {
    let size = Bounds::of(points.iter().copied()).diagonal();
    (size > 0.0).then(|| tolerance.clamp(FINEST_SHARE * size, COARSEST_SHARE * size))
}

impl<const D: usize> Section<D> {
    /// `None` if the points determine no spline.
    pub fn fit(polygon: &Polygon<D>, tolerance: f64) -> Option<Self> {
        let tolerance = shaping_tolerance(polygon.points, tolerance)?;
        let fit = |ends| Refiner::new(polygon.points, ends, tolerance, polygon.noise).run();
        let section = fit(polygon.ends)?;
        let Some(ends) = polygon.ends else {
            return Some(section);
        };
        // A natural end is flat, which sparse points of a bend are not.
        let spans = section.spline.spans();
        let estimated = [0, 1].map(|side| {
            let source = spans[side * (spans.len() - 1)].source;
            let inside = section
                .feet
                .iter()
                .filter(|foot| source.surrounds(foot.at))
                .count();
            (matches!(ends[side], End::Natural) && inside <= SPARSE_END)
                .then(|| polygon.end_tangent(side))?
        });
        if estimated == [None; 2] {
            return Some(section);
        }
        fit(Some([0, 1].map(|side| {
            estimated[side].map_or(ends[side], End::Tangent)
        })))
        .or(Some(section))
    }
}
