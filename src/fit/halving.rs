//! Covers a range of the curve by trying one biarc, and cutting the range in two where that fails.
//!
//! The bisection and optimal-biarc methods are this loop round their own choice of biarc. The
//! fat-polygon method falls back on it.

use super::FitError;
use super::context::FitContext;
use super::draft::{Draft, Halving};
use super::steps::Step;
use crate::geometry::Interval;
use crate::measure::Proof;

/// Segments for `range`, which is halved in the curve's own parameter until `attempt` succeeds.
pub(super) fn halve_until<const D: usize>(
    context: &FitContext<D>,
    range: Interval,
    attempt: impl FnMut(Interval) -> Result<Option<Proof<D>>, FitError>,
) -> Result<Draft<D>, FitError> {
    let middle = |range| context.chain.divide(range, 0.5);
    cut_until(context, range, middle, attempt)
}

/// [`halve_until`], with each range cut where `middle` says.
pub(super) fn cut_until<const D: usize>(
    context: &FitContext<D>,
    range: Interval,
    middle: impl Fn(Interval) -> f64,
    mut attempt: impl FnMut(Interval) -> Result<Option<Proof<D>>, FitError>,
) -> Result<Draft<D>, FitError> {
    let mut draft = Draft::default();
    let mut pending = vec![(range, 0)];
    while let Some((range, depth)) = pending.pop() {
        context.check_progress(draft.proved.len())?;
        if let Some(proof) = attempt(range)? {
            context.keep(&mut draft.proved, &proof);
            continue;
        }
        let at = middle(range);
        if !range.surrounds(at) {
            return Err(context.stalled(at));
        }
        context.report(|| Step::Halved { at });
        draft.construction.cuts.push(Halving { at, depth });
        let [early, late] = range.split(at);
        pending.extend([(late, depth + 1), (early, depth + 1)]);
    }
    Ok(draft)
}
