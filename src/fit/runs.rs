//! Takes a curve apart at its corners and exact stretches, and puts the fits of the parts together.

use super::context::FitContext;
use super::draft::Draft;
use super::stretch::{Stretch, stretches};
use super::{FitError, Method};
use crate::geometry::{Interval, map_in_parallel};

/// Fits a stretch that is neither line nor circle.
pub(super) type Free<const D: usize> = fn(&FitContext<D>, Interval) -> Result<Draft<D>, FitError>;

/// Fits a run that has no corner, keeping its exact stretches.
pub(super) fn fit_run<const D: usize>(
    context: &FitContext<D>,
    run: Interval,
    free: Free<D>,
) -> Result<Draft<D>, FitError> {
    each_in_parallel(context, &stretches(context, run), |stretch| match stretch {
        Stretch::Exact(segments)
            if context.options.method != Method::Lines || segments[0].segment.is_line() =>
        {
            Ok(Draft::of(segments.iter().copied()))
        }
        Stretch::Exact(_) | Stretch::Free(_) => free(context, stretch.range()),
    })
}

/// Fits the whole curve. Gentle corners and exact stretches are kept, unless running through them
/// saves segments.
pub(super) fn fit_through_corners<const D: usize>(
    context: &FitContext<D>,
    free: Free<D>,
) -> Result<Draft<D>, FitError> {
    let corner_angle = context.options.corner_degrees.to_radians();
    let draft = each_in_parallel(context, &context.chain.runs(corner_angle), |&run| {
        let smooth_runs = context.chain.runs_within(run, 0.0);
        let kept = each_in_parallel(context, &smooth_runs, |run| fit_run(context, *run, free))?;
        if smooth_runs.len() == 1 && stretches(context, run).len() == 1 {
            return Ok(kept);
        }
        // If running through fails, the path that keeps everything still holds the tolerance.
        match free(context, run) {
            Ok(through) if through.proved.len() < kept.proved.len() => Ok(through),
            Ok(_) | Err(_) => Ok(kept),
        }
    })?;
    context.cancel.check().map(|()| draft)
}

/// Fits consecutive parts and joins the results. The first error in order wins.
pub(super) fn each_in_parallel<T: Sync, const D: usize>(
    context: &FitContext<D>,
    parts: &[T],
    fit_part: impl Fn(&T) -> Result<Draft<D>, FitError> + Sync,
) -> Result<Draft<D>, FitError> {
    if let [only] = parts {
        return fit_part(only);
    }
    // A listener hears the parts in order.
    let drafts = if context.listener.is_some() {
        parts.iter().map(fit_part).collect()
    } else {
        map_in_parallel(parts, fit_part)
    };
    let mut whole = Draft::default();
    for draft in drafts {
        whole.append(draft?);
    }
    Ok(whole)
}
