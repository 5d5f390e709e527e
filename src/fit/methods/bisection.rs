//! Tseng and Chen (2000): one biarc, or else halve the parameter range.

use crate::fit::context::FitContext;
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::halving::halve_until;
use crate::fit::polygon::{Distance, sampled};
use crate::geometry::Interval;

/// The points of the curve by which the optimal joint is judged. More are slower, and fewer can
/// miss the worst place.
const SAMPLES: usize = 24;

pub(super) fn fit(context: &FitContext, range: Interval) -> Result<Draft, FitError> {
    halve_until(context, range, |range| {
        let points = || sampled(context.chain, range, SAMPLES);
        let biarc = context.biarc(range, Distance::Points, points);
        Ok(biarc.and_then(|biarc| context.prove(range, &biarc)))
    })
}
