//! Fits some curves with one method at one tolerance, and gives the count, the error and the time,
//! by which methods are compared.

use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use super::{AnyJob, JobError};
use crate::arc::Path;
use crate::curve::Chain;
use crate::document::Document;
use crate::fit::{Cancel, Fit, FitOptions, fit_chain, ideal_count};
use crate::geometry::in_either;

/// Curves that are fitted together.
pub(crate) enum Curves {
    /// Those that the document cuts, whatever its own options.
    Drawing(Box<Document>),
    /// One pass of a surface.
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window compares one pass")
    )]
    Pass(Arc<Chain<3>>),
}

/// The job of `document` with other `options`.
pub(super) fn job_with(
    document: &Document,
    options: &FitOptions,
    cancel: &Cancel,
) -> Result<AnyJob, JobError> {
    let mut document = document.clone();
    document.options = *options;
    AnyJob::resolve(&document, super::Reading::AsDrawn, cancel)
}

/// The figures of the fits of several curves together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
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
    pub fn measure(
        curves: &Curves,
        options: &FitOptions,
        cancel: &Cancel,
    ) -> Result<Self, JobError> {
        let began = Instant::now();
        Ok(match curves {
            Curves::Drawing(document) => in_either!(job_with(document, options, cancel)?, job => {
                let fit = |index: usize| fit_chain(job.contours[index].chain.clone(), options, cancel).map(Arc::new);
                Self::of(&job.fit_each(&fit, cancel)?, options, began)
            }),
            Curves::Pass(chain) => Self::of(
                &[fit_chain(chain.clone(), options, cancel)?.into()],
                options,
                began,
            ),
        })
    }

    fn of<const D: usize>(fits: &[Arc<Fit<D>>], options: &FitOptions, began: Instant) -> Self {
        let mut score = Self::empty(*options, began.elapsed());
        for fit in fits {
            score.add(
                fit.path(),
                fit.error_bound(),
                ideal_count(&fit.chain, &fit.band),
            );
        }
        score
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
