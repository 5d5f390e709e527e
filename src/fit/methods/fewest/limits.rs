//! Searches again round the segments that break the user's limits on radius and length.
//!
//! The first search ignores the limits, because nothing in the band may keep them. Here each run of
//! offending segments is tried again under them, and stays as it is if that fails.

use super::contour::{Contour, breaks};
use super::search::{Outcome, Search};
use super::solve::directly;
use super::span::Span;
use super::tuning::Tuning;
use crate::curve::Limits;
use crate::fit::{Effort, FitError};
use crate::measure::Proved;

/// How many neighbours on each side are searched again, try by try. More give more freedom, and
/// fewer keep clear of another place that cannot be mended. A draft makes only the first two tries.
const NEIGHBOURS: [usize; 6] = [2, 4, 8, 3, 1, 0];

/// Whether a segment of the `path` of `span` breaks a limit. One that goes on beyond the span has
/// only a part of its length here.
fn is_breach(mut limits: Limits, span: &Span, path: &[Proved], index: usize) -> bool {
    if index == 0 && span.start.goes_on() || index + 1 == path.len() && span.end.goes_on() {
        limits.shortest_segment = None;
    }
    breaks(limits, &path[index].segment)
}

pub(super) fn obey(contour: &Contour, span: Span, path: &mut Vec<Proved>) -> Result<(), FitError> {
    let limits = contour.context.limits;
    if !limits.are_set() {
        return Ok(());
    }
    let mut strict = contour.strict();
    let mut tries = &NEIGHBOURS[..];
    match contour.context.options.effort {
        Effort::Draft => tries = &NEIGHBOURS[..2],
        Effort::Full => strict.tuning = Tuning::thorough(),
    }
    let mut next = 0;
    while let Some(first) = (next..path.len()).find(|at| is_breach(limits, &span, path, *at)) {
        let sound = (first..path.len()).find(|at| !is_breach(limits, &span, path, *at));
        next = sound.unwrap_or(path.len());
        let window = |count: &usize| first.saturating_sub(*count)..(next + count).min(path.len());
        let mut windows: Vec<_> = tries.iter().map(window).collect();
        windows.dedup();
        for window in windows {
            if let Some(better) = searched(&strict, span.over(path, &window))? {
                next = window.start + better.len();
                path.splice(window, better);
                break;
            }
        }
    }
    Ok(())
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
    let is_sound = (0..path.len()).all(|at| !is_breach(strict.limits, &span, &path, at));
    Ok(is_sound.then_some(path))
}
