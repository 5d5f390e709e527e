//! The methods, and the choice of one for a curve in the plane.

mod active_tolerance;
mod bisection;
mod fat_polygon;
mod fewest;
mod lines;
mod optimal_biarc;
mod space;

use super::job::{Draft, Job};
use super::runs::{each_in_parallel, fit_run, fit_through_corners};
use super::stretch::{Stretch, stretches};
use super::{FitError, Fittable, Method};
use crate::curve::Chain;
use crate::geometry::Interval;

impl Fittable<2> for Chain {
    fn draft(job: &Job) -> Result<Draft, FitError> {
        let smooth_runs = || job.chain.runs(0.0);
        match job.options.method {
            Method::Fewest => fewest::fit(job),
            Method::ActiveTolerance => {
                each_in_parallel(job, &smooth_runs(), |run| active_tolerance::fit(job, &stretches(job, *run)))
            }
            Method::Lines => fit_through_corners(job, lines::fit),
            Method::FatPolygon | Method::Bisection | Method::OptimalBiarc => {
                each_in_parallel(job, &smooth_runs(), |run| fit_run(job, *run, fit_free))
            }
        }
    }
}

/// Fits a stretch that is neither line nor circle.
pub(super) fn fit_free(job: &Job, range: Interval) -> Result<Draft, FitError> {
    match job.options.method {
        Method::Fewest => fewest::fit_free(job, range),
        Method::FatPolygon => fat_polygon::fit(job, range),
        Method::Bisection => bisection::fit(job, range),
        Method::ActiveTolerance => active_tolerance::fit(job, &[Stretch::Free(range)]),
        Method::OptimalBiarc => optimal_biarc::fit(job, range),
        Method::Lines => lines::fit(job, range),
    }
}
