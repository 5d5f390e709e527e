//! Searches again round the segments that break the user's limits. Where nothing in the band keeps
//! them, the path stays as it is.

use std::ops::Range;

use super::contour::{Contour, breaks};
use super::search::{Outcome, Search};
use super::solve::directly;
use super::span::{End, Freedom, Span};
use super::tuning::Tuning;
use crate::curve::Limits;
use crate::fit::{Effort, FitError};
use crate::geometry::Interval;
use crate::measure::Proved;

/// How many neighbours on each side are searched again, try by try. More give more freedom, and
/// fewer keep clear of another place that cannot be mended.
const NEIGHBOURS: [usize; 6] = [2, 4, 8, 3, 1, 0];
const DRAFT_TRIES: usize = 2;

/// Whether a segment of the `path` of `span` breaks a limit. One that goes on beyond the span has
/// only a part of its length here.
fn is_breach(limits: Limits, span: &Span, path: &[Proved], index: usize) -> bool {
    let goes_on = |end: End| matches!(end.freedom, Freedom::Along { .. } | Freedom::Across);
    let is_part = index == 0 && goes_on(span.start) || index + 1 == path.len() && goes_on(span.end);
    breaks(
        Limits {
            shortest_segment: limits.shortest_segment.filter(|_| !is_part),
            ..limits
        },
        &path[index].segment,
    )
}

pub(super) fn obey(contour: &Contour, span: Span, path: &mut Vec<Proved>) -> Result<(), FitError> {
    let limits = contour.context.limits;
    if !limits.are_set() {
        return Ok(());
    }
    let (strict, tries) = match contour.context.options.effort {
        Effort::Draft => (contour.strict(), &NEIGHBOURS[..DRAFT_TRIES]),
        Effort::Full => (
            Contour {
                tuning: Tuning::thorough(),
                ..contour.strict()
            },
            &NEIGHBOURS[..],
        ),
    };
    let mut next = 0;
    while let Some(first) = (next..path.len()).find(|index| is_breach(limits, &span, path, *index))
    {
        next = (first..path.len())
            .find(|index| !is_breach(limits, &span, path, *index))
            .unwrap_or(path.len());
        let mut windows: Vec<Range<usize>> = tries
            .iter()
            .map(|count| first.saturating_sub(*count)..(next + count).min(path.len()))
            .collect();
        windows.dedup();
        for window in windows {
            if let Some(better) = searched(&strict, span_of(span, path, &window))? {
                next = window.start + better.len();
                path.splice(window, better);
                break;
            }
        }
    }
    Ok(())
}

fn span_of(whole: Span, path: &[Proved], window: &Range<usize>) -> Span {
    let (first, last) = (&path[window.start], &path[window.end - 1]);
    Span {
        range: Interval::new(first.range.from, last.range.to),
        start: if window.start == 0 {
            whole.start
        } else {
            End::fixed(first.segment.start_pose())
        },
        end: if window.end == path.len() {
            whole.end
        } else {
            End::fixed(last.segment.end_pose())
        },
    }
}

/// A path for `span` that keeps the limits, if one is found.
fn searched(strict: &Contour, span: Span) -> Result<Option<Vec<Proved>>, FitError> {
    if span.range.width() <= 0.0 {
        return Ok(None);
    }
    let path = match directly(strict, &span) {
        Some(proof) => proof.into_vec(),
        None => match Search::new(strict, span).run()? {
            Outcome::Found(path) => path,
            Outcome::Stuck(_) => return Ok(None),
        },
    };
    Ok((0..path.len())
        .all(|index| !is_breach(strict.limits, &span, &path, index))
        .then_some(path))
}
