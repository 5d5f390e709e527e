//! One biarc, or else two halves: the frame of two methods, and the refinement that any can fall
//! back on.

use super::FitError;
use super::context::FitContext;
use super::draft::{Draft, Halving};
use super::steps::Step;
use crate::arc::Family;
use crate::geometry::Interval;
use crate::measure::Proof;

/// Appends segments for `range`, cutting it at `middle` until `attempt` succeeds.
pub(super) fn halve_until<const D: usize>(
    context: &FitContext<D>,
    range: Interval,
    draft: &mut Draft<D>,
    middle: impl Fn(Interval) -> f64,
    mut attempt: impl FnMut(Interval) -> Result<Option<Proof<D>>, FitError>,
) -> Result<(), FitError> {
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
        pending.extend(
            range
                .split(at)
                .into_iter()
                .rev()
                .map(|half| (half, depth + 1)),
        );
    }
    Ok(())
}

/// Appends equal-legged biarcs for `range`, as many as the bound asks for.
pub(super) fn refine(
    context: &FitContext,
    range: Interval,
    draft: &mut Draft,
) -> Result<(), FitError> {
    let attempt = |range| {
        Ok(Family::new(context.chain.end_poses(range))
            .equal_legs()
            .and_then(|biarc| context.prove(range, &biarc)))
    };
    halve_until(
        context,
        range,
        draft,
        |range| context.chain.divide(range, 0.5),
        attempt,
    )
}
