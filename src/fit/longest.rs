//! The search for the longest span from a start (Piegl and Tiller 2002, 3.3).

use crate::geometry::Interval;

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

/// What `accept` gave for the longest range from the start of `rest` that it takes, found to
/// `precision` of its width. The first try is `expected` wide.
pub(super) fn longest_range<T>(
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
