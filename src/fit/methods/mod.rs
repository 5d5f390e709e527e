//! The methods, and the choice of one for a curve in the plane.

mod active_tolerance;
mod bisection;
mod fat_polygon;
mod fewest;
mod lines;
mod optimal_biarc;
mod space;

use super::context::{Draft, FitContext};
use super::runs::{each_in_parallel, fit_run, fit_through_corners};
use super::stretch::{Stretch, stretches};
use super::{FitError, Fittable, Method};
use crate::curve::Chain;
use crate::geometry::Interval;

impl Fittable<2> for Chain {
    fn draft(context: &FitContext) -> Result<Draft, FitError> {
        let smooth_runs = || context.chain.runs(0.0);
        match context.options.method {
            Method::Fewest => fewest::fit(context),
            Method::ActiveTolerance => each_in_parallel(context, &smooth_runs(), |run| {
                active_tolerance::fit(context, &stretches(context, *run))
            }),
            Method::Lines => fit_through_corners(context, lines::fit),
            Method::FatPolygon | Method::Bisection | Method::OptimalBiarc => {
                each_in_parallel(context, &smooth_runs(), |run| {
                    fit_run(context, *run, fit_free)
                })
            }
        }
    }
}

/// Fits a stretch that is neither line nor circle.
pub(super) fn fit_free(context: &FitContext, range: Interval) -> Result<Draft, FitError> {
    match context.options.method {
        Method::Fewest => fewest::fit_free(context, range),
        Method::FatPolygon => fat_polygon::fit(context, range),
        Method::Bisection => bisection::fit(context, range),
        Method::ActiveTolerance => active_tolerance::fit(context, &[Stretch::Free(range)]),
        Method::OptimalBiarc => optimal_biarc::fit(context, range),
        Method::Lines => lines::fit(context, range),
    }
}
