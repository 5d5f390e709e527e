//! Takes a curve apart at its corners and exact stretches, and puts the fits of the parts together.

use super::job::{Draft, Job};
use super::stretch::{Stretch, stretches};
use super::{FitError, Method, map_in_parallel};
use crate::geometry::Interval;

/// Fits a stretch that is neither line nor circle.
pub(super) type Free<const D: usize> = fn(&Job<D>, Interval) -> Result<Draft<D>, FitError>;

/// Fits a run that has no corner, keeping its exact stretches.
pub(super) fn fit_run<const D: usize>(job: &Job<D>, run: Interval, free: Free<D>) -> Result<Draft<D>, FitError> {
    each_in_parallel(job, &stretches(job, run), |stretch| match stretch {
        Stretch::Exact(segments) if job.options.method != Method::Lines || segments[0].segment.is_line() => {
            Ok(Draft::of(segments.iter().copied()))
        }
        _ => free(job, stretch.range()),
    })
}

/// Fits the whole curve. Gentle corners and exact stretches are kept, unless running through them
/// saves segments.
pub(super) fn fit_through_corners<const D: usize>(job: &Job<D>, free: Free<D>) -> Result<Draft<D>, FitError> {
    each_in_parallel(job, &job.chain.runs(job.options.corner_degrees.to_radians()), |&run| {
        let smooth_runs = job.chain.runs_within(run, 0.0);
        let kept = each_in_parallel(job, &smooth_runs, |run| fit_run(job, *run, free))?;
        if smooth_runs.len() == 1 && stretches(job, run).len() == 1 {
            return Ok(kept);
        }
        Ok(free(job, run).ok().filter(|through| through.proved.len() < kept.proved.len()).unwrap_or(kept))
    })
    .and_then(|draft| job.cancel.check().map(|()| draft))
}

/// Fits consecutive parts and joins the results. The first error in order wins.
pub(super) fn each_in_parallel<T: Sync, const D: usize>(
    job: &Job<D>,
    parts: &[T],
    fit_part: impl Fn(&T) -> Result<Draft<D>, FitError> + Sync,
) -> Result<Draft<D>, FitError> {
    if let [only] = parts {
        return fit_part(only);
    }
    // A listener hears the parts in order.
    let drafts =
        if job.listener.is_some() { parts.iter().map(fit_part).collect() } else { map_in_parallel(parts, fit_part) };
    drafts.into_iter().try_fold(Draft::default(), |mut whole, draft| {
        whole.append(draft?);
        Ok(whole)
    })
}
