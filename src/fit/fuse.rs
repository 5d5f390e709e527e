//! Makes one segment of two that lie on the same line or circle, as they do where a side, a zone or
//! a lap was cut in the middle of one.

use std::cmp::max_by;

use crate::arc::{Frame, Segment};
use crate::fit::context::FitContext;
use crate::geometry::{Interval, Vector};
use crate::measure::Proved;

/// Unit tangents closer than this are the same.
pub(super) const SAME_TANGENT: f64 = 1e-6;

/// Two segments are on one circle if they leave it by less than this share of the tolerance. Twice
/// that is added to their bound, so it must stay small.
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

    let points = [first.mid_pose().point, first.end, second.mid_pose().point];
    let apart = farthest(&segment, points);
    let mut deviation = max_by(after.deviation, before.deviation, |a, b| {
        a.bound.total_cmp(&b.bound)
    });
    // Arcs this close at their ends and middles are at most twice as far apart anywhere.
    deviation.bound += 2.0 * apart;
    let is_same = apart <= SAME_CIRCLE * context.limit + context.chain.rounding;
    (is_same && deviation.bound <= context.limit).then_some(Proved {
        segment,
        range: Interval::new(before.range.from, after.range.to),
        deviation,
    })
}

/// The greatest distance from any of `points` to `segment`.
pub(super) fn farthest<const D: usize>(
    segment: &Segment<D>,
    points: impl IntoIterator<Item = Vector<D>>,
) -> f64 {
    let frame = Frame::new(segment);
    let distance = |point| frame.distance(frame.local(point));
    points.into_iter().map(distance).fold(0.0, f64::max)
}

/// Adds `more` to `path`, with one segment where they meet if they meet on one circle.
pub(super) fn extend(context: &FitContext, path: &mut Vec<Proved>, more: &[Proved]) {
    if let (Some(last), [next, rest @ ..]) = (path.last_mut(), more)
        && let Some(both) = fused(context, last, next)
    {
        *last = both;
        path.extend_from_slice(rest);
    } else {
        path.extend_from_slice(more);
    }
}
