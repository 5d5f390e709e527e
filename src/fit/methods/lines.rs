//! A polyline to compare arcs with. Its vertices sit at the edge of the tolerance band, outside
//! each bend, so that every leg uses the band's whole width: about 30% fewer legs than vertices
//! on the curve would need.

use crate::arc::Segment;
use crate::curve::Side;
use crate::fit::context::FitContext;
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::longest::longest_range;
use crate::geometry::{Interval, Vector, across};
use crate::measure::Proved;

/// Vertices lie this share of the limit from the curve, which leaves the bound room to decide.
const VERTEX_OFFSET: f64 = 0.995;

/// The longest leg is found to this share of its length.
const PRECISION: f64 = 0.004;

pub(super) fn fit<const D: usize>(
    context: &FitContext<D>,
    whole: Interval,
) -> Result<Draft<D>, FitError> {
    let mut draft = Draft::default();
    let mut from = whole.from;
    let mut start = context.chain.point(whole.from);
    let mut expected = whole.width();
    while from < whole.to {
        context.check_progress(draft.proved.len())?;
        let attempt = |range| leg_to(context, range, start, whole.to);
        let leg = longest_range(Interval::new(from, whole.to), expected, PRECISION, attempt)
            .ok_or_else(|| context.stalled(from))?;
        from = leg.range.to;
        start = leg.segment.end;
        expected = leg.range.width();
        context.keep(&mut draft.proved, &[leg]);
    }
    Ok(draft)
}

fn leg_to<const D: usize>(
    context: &FitContext<D>,
    range: Interval,
    start: Vector<D>,
    last: f64,
) -> Option<Proved<D>> {
    let pose = context.chain.pose(range.to, Side::Before);
    // The outside of the bend is the side that the leg arrives heading for.
    let aside = across(pose.tangent, pose.point - start);
    let outward = aside * aside.dot(&(pose.point - start)).signum();
    let offsets: &[f64] = if range.to == last {
        &[0.0]
    } else {
        &[VERTEX_OFFSET, 0.0]
    };
    offsets.iter().find_map(|offset| {
        let segment = Segment::line(start, pose.point + outward * (offset * context.limit))?;
        context.prove(range, &[segment])?.pop()
    })
}
