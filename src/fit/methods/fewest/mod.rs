//! The fewest arcs that we can find: joints float anywhere in the tolerance band.
//!
//! `docs/fewest.md` describes the method. This file runs its stages in order.

mod axes;
mod contour;
mod corners;
mod edges;
mod finish;

mod gates;
mod goal;
mod joints;
mod layout;
mod level;
mod limits;
mod measured;
mod restore;
mod seam;
mod search;
mod sides;
mod solve;
mod spacing;
mod span;
mod straighten;
mod symmetry;
mod tuning;
mod vertices;

use self::contour::Contour;
use self::layout::Layout;
use self::measured::MeasuredCurve;
use self::span::Span;
use crate::fit::context::{Earlier, FitContext, segments_of};
use crate::fit::crossings;
use crate::fit::crossings::Track;
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::steps::Step;
use crate::geometry::Interval;

/// In dense noise, narrowing the band only moves the crossings about. If a round calls for more
/// necks than this, it must call for less than this share of the last round's.
const MANY_NECKS: usize = 64;
const PROGRESS: f64 = 0.8;

pub(super) fn fit(context: &FitContext) -> Result<Draft, FitError> {
    let pieces = context.chain.pieces.len();
    let two_laps = context
        .chain
        .closure
        .is_closed()
        .then(|| context.chain.laps(2));
    let chain = two_laps.as_ref().unwrap_or(context.chain);
    let half_width = if context.hand.is_some() {
        context.limit / 2.0
    } else {
        context.limit
    };
    let curve = MeasuredCurve::new(chain, pieces, half_width);
    let contour = Contour::new(FitContext { chain, ..*context }, &curve);
    let layout = Layout::new(&contour);
    let mut draft = fit_whole(&contour, &layout)?;
    let mut needed_before = usize::MAX;
    for round in 0..crossings::ROUNDS {
        let mut necks = draft.construction.necks.clone();
        let track = Track {
            chain: context.chain,
            proved: &draft.proved,
            count: draft.distinct().len(),
            limit: context.limit,
            necks: &necks,
        };
        let more = crossings::within(track, round);
        let is_futile =
            more.len() > MANY_NECKS && more.len() as f64 > PROGRESS * needed_before as f64;
        if more.is_empty() || is_futile {
            break;
        }
        needed_before = more.len();
        necks.extend(more);
        let mut narrowed = contour.quiet();
        narrowed.context.necks = &necks;
        narrowed.context.earlier = Some(Earlier {
            proved: &draft.proved,
            construction: &draft.construction,
        });
        match fit_whole(&narrowed, &layout) {
            // The path that there is still holds the tolerance.
            Err(FitError::Stalled { .. }) => break,
            refitted => draft = refitted?,
        }
    }
    context.report(|| Step::Finished {
        arcs: segments_of(draft.distinct()),
    });
    Ok(draft)
}

fn fit_whole(contour: &Contour, layout: &Layout) -> Result<Draft, FitError> {
    let mut draft = if contour.curve.is_closed() {
        fit_closed(contour, layout)?.in_curve_order(contour.curve.pieces as f64)
    } else {
        let [start, end] = corners::open_ends(contour);
        let range = contour.context.chain.whole();
        sides::fit(contour, layout, Span { range, start, end })?
    };
    draft.construction.necks = contour.context.necks.to_vec();
    Ok(draft)
}

fn fit_closed(contour: &Contour, layout: &Layout) -> Result<Draft, FitError> {
    let first_lap = Interval::new(0.0, contour.curve.pieces as f64);
    let is_smooth = layout.corners.is_empty();
    if let Some(lap) = seam::pinned_lap(contour, layout) {
        return sides::fit(contour, layout, lap);
    }
    if is_smooth && layout.edges.is_empty() {
        let exact = sides::exactly(contour, first_lap, 2);
        let circle = exact
            .clone()
            .filter(|halves| contour.breaches(halves) == 0)
            .or_else(|| seam::as_circle(contour).map(|halves| halves.into_vec()))
            .or(exact);
        if let Some(halves) = circle {
            return Ok(Draft::of(halves));
        }
    }
    let mut draft = sides::fit(contour, layout, seam::lap(contour, layout))?;
    if is_smooth {
        seam::close(contour, &mut draft.proved);
        let most = draft.proved.len();
        if let Some(mut exact) = sides::exactly(contour, first_lap, most + 1) {
            seam::close(contour, &mut exact);
            if exact.len() <= most && contour.breaches(&exact) <= contour.breaches(&draft.proved) {
                return Ok(Draft::of(exact));
            }
        }
    }
    let symmetric = symmetry::fit(&contour.quiet(), layout, &draft.proved)?;
    Ok(symmetric
        .filter(|symmetric| contour.breaches(&symmetric.proved) <= contour.breaches(&draft.proved))
        .unwrap_or(draft))
}
