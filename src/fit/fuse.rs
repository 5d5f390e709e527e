//! Makes one segment of two that lie on the same line or circle.

use crate::arc::{Frame, Segment};
use crate::fit::context::FitContext;
use crate::geometry::Interval;
use crate::measure::{Deviation, Proved};

/// Unit tangents closer than this are the same.
pub(super) const SAME_TANGENT: f64 = 1e-6;

/// Two segments are on one circle if they leave it by less than this share of the tolerance.
const SAME_CIRCLE: f64 = 1e-4;

/// `before` and `after` as one segment. Its bound allows for how far it is from the two.
pub(super) fn fused<const D: usize>(
    context: &FitContext<D>,
    before: &Proved<D>,
    after: &Proved<D>,
) -> Option<Proved<D>> {
    let [first, second] = [before.segment, after.segment];
    let segment = if first.is_line() && second.is_line() {
        Segment::line(first.start, second.end)?
    } else {
        Segment::through(first.start_pose(), second.end)?
    };
    let keeps_tangents = (segment.tangent - first.tangent).norm() <= SAME_TANGENT
        && (segment.end_pose().tangent - second.end_pose().tangent).norm() <= SAME_TANGENT;
    if !keeps_tangents {
        return None;
    }
    let frame = Frame::new(&segment);
    let points = [first.mid_pose().point, first.end, second.mid_pose().point];
    let apart = points
        .map(|point| frame.distance(frame.local(point)))
        .into_iter()
        .fold(0.0, f64::max);
    let worse = if before.deviation.bound >= after.deviation.bound {
        before
    } else {
        after
    };
    // Arcs this close at their ends and middles are at most twice as far apart anywhere.
    let bound = worse.deviation.bound + 2.0 * apart;
    (apart <= SAME_CIRCLE * context.limit + context.chain.rounding && bound <= context.limit)
        .then_some(Proved {
            segment,
            range: Interval::new(before.range.from, after.range.to),
            deviation: Deviation {
                bound,
                ..worse.deviation
            },
        })
}

/// Adds `more` to `path`, with one segment where they meet if they meet on one circle.
pub(super) fn extend(context: &FitContext, path: &mut Vec<Proved>, more: &[Proved]) {
    let both = path
        .last()
        .zip(more.first())
        .and_then(|(last, next)| fused(context, last, next));
    if let Some(both) = both {
        path.pop();
        path.push(both);
    }
    path.extend_from_slice(&more[usize::from(both.is_some())..]);
}
