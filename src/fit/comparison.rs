//! Fits some curves with one method at one tolerance, and gives the count, the error and the time,
//! by which methods are compared.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::error::IndexedError;
use super::{
    Cancel, Fit, FitError, FitOptions, Fittable, fit_body, fit_chain, ideal_count, separate,
};
use crate::arc::Path;
use crate::curve::{Chain, CurveError, Steered};
use crate::geometry::map_in_parallel;

/// Curves that are fitted together.
pub(crate) enum Curves {
    Plane(Vec<Steered>),
    Space(Vec<Steered>),
    /// One pass of a surface.
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window compares one pass")
    )]
    Pass(Arc<Chain<3>>),
}

/// The figures of the fits of several curves together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Score {
    pub options: FitOptions,
    pub segments: usize,
    /// N*, the estimate of the least possible.
    pub ideal: f64,
    pub error_bound: f64,
    pub smallest_radius: Option<f64>,
    pub shortest_segment: f64,
    /// The largest step of curvature at a joint.
    pub largest_jump: f64,
    /// The time from the curves' definitions to their proved paths.
    pub time: Duration,
}

impl Score {
    /// Fits `curves`, passing over any that is a single point.
    pub fn measure(
        curves: &Curves,
        options: &FitOptions,
        cancel: &Cancel,
    ) -> Result<Self, IndexedError> {
        match curves {
            Curves::Plane(bodies) => Self::of(bodies, options, cancel, |body| {
                fit_body::<2>(body, options, cancel)
            }),
            Curves::Space(bodies) => Self::of(bodies, options, cancel, |body| {
                fit_body::<3>(body, options, cancel)
            }),
            Curves::Pass(chain) => Self::of(&[chain], options, cancel, |&chain| {
                fit_chain(chain.clone(), options, cancel).map(|fit| vec![fit])
            }),
        }
    }

    fn of<T: Sync, const D: usize>(
        items: &[T],
        options: &FitOptions,
        cancel: &Cancel,
        fit: impl Fn(&T) -> Result<Vec<Fit<D>>, FitError> + Sync,
    ) -> Result<Self, IndexedError>
    where
        Chain<D>: Fittable<D>,
    {
        let began = Instant::now();
        let mut results = map_in_parallel(items, fit);
        let fits = results.iter_mut().flatten().flatten().collect();
        separate(fits, cancel).map_err(|error| IndexedError { index: 0, error })?;
        let mut score = Self::empty(*options, began.elapsed());
        for (index, result) in results.into_iter().enumerate() {
            match result {
                Ok(fits) => {
                    for fit in &fits {
                        score.add(
                            fit.path(),
                            fit.error_bound(),
                            ideal_count(&fit.chain, &fit.band),
                        );
                    }
                }
                Err(FitError::Curve(CurveError::SinglePoint)) => {}
                Err(error) => return Err(IndexedError { index, error }),
            }
        }
        Ok(score)
    }

    pub fn empty(options: FitOptions, time: Duration) -> Self {
        Self {
            options,
            segments: 0,
            ideal: 0.0,
            error_bound: 0.0,
            smallest_radius: None,
            shortest_segment: f64::INFINITY,
            largest_jump: 0.0,
            time,
        }
    }

    pub fn add<const D: usize>(&mut self, path: &Path<D>, error_bound: f64, ideal: f64) {
        let segments = path.segments();
        self.segments += segments.len();
        self.ideal += ideal;
        self.error_bound = self.error_bound.max(error_bound);
        self.smallest_radius = self
            .smallest_radius
            .into_iter()
            .chain(path.smallest_radius())
            .reduce(f64::min);
        self.shortest_segment = segments
            .iter()
            .map(|segment| segment.length())
            .fold(self.shortest_segment, f64::min);
        let jumps = path.joints().map(|[before, after]| {
            (after.axis() * after.curvature() - before.axis() * before.curvature()).norm()
        });
        self.largest_jump = jumps.fold(self.largest_jump, f64::max);
    }
}
