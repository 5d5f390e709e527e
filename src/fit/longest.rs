//! Greedy fitting: the search for the longest span from a start that some test accepts (Piegl and
//! Tiller 2002, 3.3). Spans end either at the vertices of a polygon or anywhere on the curve.

use super::FitError;
use super::context::{FitContext, range_of};
use super::draft::Draft;
use crate::curve::Side;
use crate::geometry::{Interval, Pose};
use crate::measure::Proof;

/// The last index in `start + 1..=last` that `accept` takes, with what it gave; `None` if it
/// does not even take the first.
///
/// The first try is `expected` further on, since a span is usually about as long as the one
/// before. The end advances by that much until a try fails, and is then found by halving.
pub(super) fn longest_span<T>(
    start: usize,
    last: usize,
    expected: usize,
    mut accept: impl FnMut(usize) -> Option<T>,
) -> Option<(usize, T)> {
    /// After this many advances the stride doubles, which keeps a very long span from costing
    /// the square of its length.
    const STEADY_ADVANCES: usize = 4;
    let mut good = start;
    let mut bad = last + 1;
    let mut best = None;
    let mut stride = expected.max(1);
    let mut advances = 0;
    while good + 1 < bad {
        let end = if bad > last {
            (good + stride).min(last)
        } else {
            good.midpoint(bad)
        };
        match accept(end) {
            Some(found) => (good, best) = (end, Some((end, found))),
            None => bad = end,
        }
        advances += 1;
        if advances >= STEADY_ADVANCES {
            stride = stride.saturating_mul(2).min(last);
        }
    }
    best
}

/// Covers `whole` with one span after another, each as long as `attempt` can prove from the pose at
/// which the path has arrived. It gives the range of each span too.
pub(super) fn longest_ranges<const D: usize>(
    context: &FitContext<D>,
    whole: Interval,
    precision: f64,
    attempt: impl Fn(Pose<D>, Interval) -> Option<Proof<D>>,
) -> Result<(Draft<D>, Vec<Interval>), FitError> {
    let (mut draft, mut spans) = (Draft::default(), Vec::new());
    let mut start = context.chain.pose(whole.from, Side::After);
    let mut rest = whole;
    while rest.width() > 0.0 {
        context.check_progress(draft.proved.len())?;
        let expected = spans.last().unwrap_or(&whole).width();
        let proof = longest_range(rest, expected, precision, |range| attempt(start, range))
            .ok_or_else(|| context.stalled(rest.from))?;
        start = proof[proof.len() - 1].segment.end_pose();
        rest.from = range_of(&proof).to;
        spans.push(range_of(&proof));
        context.keep(&mut draft.proved, &proof);
    }
    Ok((draft, spans))
}

/// What `accept` gave for the longest range from the start of `rest` that it takes, found to
/// `precision` of its width. The first try is `expected` wide.
fn longest_range<T>(
    rest: Interval,
    expected: f64,
    precision: f64,
    mut accept: impl FnMut(Interval) -> Option<T>,
) -> Option<T> {
    let mut best = None;
    let mut good = rest.from;
    let mut bad = f64::INFINITY;
    let mut to = (rest.from + expected).min(rest.to);
    let mut stride = expected * 4.0 * precision;
    while good < to && to < bad {
        match accept(Interval::new(rest.from, to)) {
            Some(found) => (best, good) = (Some(found), to),
            None => bad = to,
        }
        if bad - good <= precision * (good - rest.from) {
            break;
        }
        // Steps out from the expected width, and halves once the end is bracketed.
        to = match best {
            _ if bad.is_infinite() => (good + stride).min(rest.to),
            None => (bad - stride).max(good.midpoint(bad)),
            Some(_) => good.midpoint(bad),
        };
        stride *= 3.0;
    }
    best
}
