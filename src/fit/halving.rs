//! One biarc, or else two halves: the frame of two methods, and the refinement that any can fall
//! back on.

use super::FitError;
use super::job::{Cut, Draft, Job};
use super::steps::Step;
use crate::arc::Family;
use crate::geometry::Interval;
use crate::measure::Proof;

/// Appends segments for `range`, cutting it at `middle` until `attempt` succeeds.
pub(super) fn halve_until<const D: usize>(
    job: &Job<D>,
    range: Interval,
    draft: &mut Draft<D>,
    middle: impl Fn(Interval) -> f64,
    mut attempt: impl FnMut(Interval) -> Result<Option<Proof<D>>, FitError>,
) -> Result<(), FitError> {
    let mut pending = vec![(range, 0)];
    while let Some((range, depth)) = pending.pop() {
        job.carry_on(draft.proved.len())?;
        if let Some(proof) = attempt(range)? {
            job.keep(&mut draft.proved, &proof);
            continue;
        }
        let at = middle(range);
        if !range.surrounds(at) {
            return Err(job.stalled(at));
        }
        job.report(|| Step::Halved { at });
        draft.construction.cuts.push(Cut { at, depth });
        pending.extend(range.split(at).into_iter().rev().map(|half| (half, depth + 1)));
    }
    Ok(())
}

/// Appends equal-legged biarcs for `range`, as many as the bound asks for.
pub(super) fn refine(job: &Job, range: Interval, draft: &mut Draft) -> Result<(), FitError> {
    let attempt =
        |range| Ok(Family::new(job.chain.end_poses(range)).equal_legs().and_then(|biarc| job.prove(range, &biarc)));
    halve_until(job, range, draft, |range| job.chain.divide(range, 0.5), attempt)
}
