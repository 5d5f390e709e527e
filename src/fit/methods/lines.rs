//! A polyline to compare arcs with. Its vertices sit at the edge of the tolerance band, outside
//! each bend, so that every leg uses the band's whole width: about 30% fewer legs than vertices
//! on the curve would need.

use crate::arc::Segment;
use crate::curve::Side;
use crate::fit::context::FitContext;
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::longest::longest_ranges;
use crate::geometry::{Interval, Pose, across};

/// Vertices lie this share of the limit from the curve. Any nearer to 1 and the bound, which errs
/// upwards, would refuse the legs; any less makes them shorter.
const VERTEX_OFFSET: f64 = 0.995;

/// The longest leg is found to this share of its length. Coarser is quicker, and takes more legs.
const PRECISION: f64 = 0.004;

pub(super) fn fit<const D: usize>(
    context: &FitContext<D>,
    whole: Interval,
) -> Result<Draft<D>, FitError> {
    let leg = |start: Pose<D>, range: Interval| {
        let end = context.chain.pose(range.to, Side::Before);
        let chord = end.point - start.point;
        // The outside of the bend is the side that the leg arrives heading for.
        let aside = across(end.tangent, chord);
        let outward = aside * aside.dot(&chord).signum();
        let moved = |offset: f64| {
            let line = Segment::line(start.point, end.point + outward * (offset * context.limit))?;
            context.prove(range, &[line])
        };
        let outside = (range.to < whole.to).then(|| moved(VERTEX_OFFSET));
        outside.flatten().or_else(|| moved(0.0))
    };
    Ok(longest_ranges(context, whole, PRECISION, leg)?.0)
}
