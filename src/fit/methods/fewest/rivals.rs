//! The paths of the papers' methods, as further starts for the bending of a tiny curve.
//!
//! In a hairpin about as narrow as the band the gates overlap, and say little about where an arc
//! should go. The search can lose a segment or two there to a method that follows the curve itself.

use std::f64::consts::FRAC_PI_2;

use super::contour::Contour;
use crate::curve::Chain;

use crate::fit::draft::Draft;
use crate::fit::{Effort, FitContext, FitError, FitOptions, Fittable, Method};
use crate::measure::Proved;

const RIVALS: [Method; 4] = [
    Method::OptimalBiarc,
    Method::ActiveTolerance,
    Method::FatPolygon,
    Method::Bisection,
];

/// A hairpin turns by more than a right angle, on a radius of less than so many tolerances. Raising it costs four more
/// fits for more curves.
const HAIRPIN_RADIUS: f64 = 8.0;

/// A path with more than so many segments over the search's is not worth bending.
const MOST_BEHIND: usize = 4;

/// The paths for the single lap in `context` that may end shorter than the search's `own`. Most curves have none.
pub(super) fn starts(
    context: &FitContext,
    contour: &Contour,
    own: &Draft,
) -> Result<Vec<Vec<Proved>>, FitError> {
    let mut paths = Vec::new();
    let is_hairpin = |arc: &Proved| {
        arc.segment.sweep().abs() > FRAC_PI_2
            && arc.segment.curvature().abs() * HAIRPIN_RADIUS * context.limit > 1.0
    };
    // The rivals know nothing of other curves, sides or limits, and spend a segment on every vertex.
    let is_steered =
        !context.necks.is_empty() || context.hand.is_some() || context.limits.are_set();
    if is_steered
        || context.options.effort == Effort::Draft
        || own.proved.len() <= 2
        || !contour.is_tiny()
        || !own.proved.iter().any(is_hairpin)
        || context.chain.runs(0.0).len() >= own.proved.len()
    {
        return Ok(paths);
    }
    for method in RIVALS {
        let options = &FitOptions {
            method,
            ..*context.options
        };
        let rival = match Chain::<2>::draft(&FitContext {
            options,
            ..context.quiet()
        }) {
            Err(FitError::Stalled { .. }) => continue,
            rival => rival?,
        };
        if rival.proved.len() <= own.proved.len() + MOST_BEHIND {
            paths.push(rival.proved);
        }
    }
    Ok(paths)
}
