//! The thesis (ch. 7), and Tseng and Chen (2000): one biarc, or else halve the parameter range.

use crate::fit::error::FitError;
use crate::fit::halving::halve_until;
use crate::fit::job::{Draft, Job};
use crate::fit::polygon::{Distance, sampled};
use crate::geometry::Interval;

/// The points of the curve by which the optimal joint is judged.
const SAMPLES: usize = 24;

pub(super) fn fit(job: &Job, range: Interval) -> Result<Draft, FitError> {
    let mut draft = Draft::default();
    let attempt = |range: Interval| {
        let biarc = job.biarc(range, Distance::Points, || sampled(job.chain, range, SAMPLES));
        Ok(biarc.and_then(|biarc| job.prove(range, &biarc)))
    };
    halve_until(job, range, &mut draft, |range| job.chain.divide(range, 0.5), attempt)?;
    Ok(draft)
}
