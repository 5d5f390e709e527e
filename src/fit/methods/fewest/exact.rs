//! Keeps the lines and arcs that the curve already has, wherever that costs no segment.
//!
//! The search knows only the band, so it would give a drawn radius of 5 back as 5.003. [`whole`]
//! finds a path that is nothing but the curve's own segments, and [`restore`] puts single arcs back
//! into a searched path.

use super::contour::Contour;
use super::corners::Corner;
use super::solve::solve;
use super::span::{End, Span};
use crate::curve::Piece;
use crate::fit::FitError;
use crate::fit::context::range_of;
use crate::fit::fuse::SAME_TANGENT;
use crate::fit::stretch::{Stretch, stretches};
use crate::geometry::{Interval, Vector};
use crate::measure::{Proved, covering};

/// This many arcs on each side of an exact one are searched again to make room for it. More give it
/// a better chance, and take longer.
const ROOM: usize = 3;

/// An exact arc that is shorter than this share of the arc that covers it is not tried, since it has
/// been merged with others. Trying them all takes half as long again on a path made of arcs.
const MERGED: f64 = 0.5;

/// The segments of each stretch in `range`, or `None` for one that is neither line nor arc.
pub(super) fn exact_stretches(
    contour: &Contour,
    range: Interval,
) -> impl Iterator<Item = Option<Vec<Proved>>> {
    let context = contour.context.quiet();
    let runs = context.chain.runs_within(range, 0.0).into_iter();
    runs.flat_map(move |run| stretches(&context, run))
        .map(Stretch::into_exact)
}

/// The curve's own lines and arcs over `range`, if it has nothing else and at most `most` of them.
pub(super) fn whole(contour: &Contour, range: Interval, most: usize) -> Option<Vec<Proved>> {
    let chain = contour.context.chain;
    if range.from.fract() != 0.0 || range.to.fract() != 0.0 {
        return None;
    }
    let pieces = &chain.pieces[range.from as usize..range.to as usize];
    let vertices = pieces[1..].iter().filter(|piece| piece.corner > 0.0);
    // A polynomial piece is no arc, so it is exact only if it is straight.
    let may_be_exact =
        |piece: &Piece| piece.bezier.is_rational() || piece.bezier.flatness() <= chain.rounding;
    if vertices.count() >= most || !pieces.iter().all(may_be_exact) {
        return None;
    }
    let parts: Option<Vec<Vec<Proved>>> = exact_stretches(contour, range).collect();
    Some(parts?.concat()).filter(|exact| exact.len() <= most && !contour.rejects_any(exact))
}

/// Puts each exact arc of `span` into its `path`, if the arcs beside it can give way.
pub(super) fn restore(
    contour: &Contour,
    span: Span,
    path: &mut Vec<Proved>,
) -> Result<(), FitError> {
    let inside = Interval::new(span.range.from.ceil(), span.range.to.floor());
    let mut parts = contour.context.chain.parts(inside);
    if inside.width() <= 0.0 || !parts.any(|part| part.piece.bezier.is_rational()) {
        return Ok(());
    }
    // The path up to this index ends with a restored arc, and must not change again.
    let mut fixed = 0;
    for exact in exact_stretches(contour, inside).flatten() {
        let range = range_of(&exact);
        let reached = path.partition_point(|arc| arc.range.from < range.to);
        let open = &path[fixed..reached.max(fixed)];
        let length: f64 = exact.iter().map(|arc| arc.segment.length()).sum();
        if exact[0].segment.is_line()
            || contour.rejects_any(&exact)
            || open.is_empty()
            || length < MERGED * open[covering(open, range.middle())].segment.length()
        {
            continue;
        }
        let start = fixed + covering(open, range.from).saturating_sub(ROOM);
        let window = start..(reached + ROOM).min(path.len());
        let around = span.over(path, &window);
        let ends = [
            exact[0].segment.start_pose(),
            exact[exact.len() - 1].segment.end_pose(),
        ]
        .map(End::fixed);
        let [before, _] = around.split(range.from, ends);
        let [_, after] = around.split(range.to, ends);
        if let Some(spare) = window.len().checked_sub(exact.len())
            && let Some(before) = bridge(contour, span, before, spare)?
            && let Some(after) = bridge(contour, span, after, spare - before.len())?
        {
            fixed = start + before.len() + exact.len();
            path.splice(window, [before, exact, after].concat());
        }
    }
    Ok(())
}

/// At most `most` arcs for `span`, which is a part of `whole` beside an exact arc. Where one of its
/// ends is on a vertex of the curve, they may have a corner there.
fn bridge(
    contour: &Contour,
    whole: Span,
    mut span: Span,
    most: usize,
) -> Result<Option<Vec<Proved>>, FitError> {
    let chain = contour.context.chain;
    let is_near = |a: Vector, b: Vector| (a - b).norm() <= 2.0 * chain.rounding;
    let corner = |at: f64, end: End| {
        (whole.range.surrounds(at)
            && chain.has_vertex(at)
            && is_near(chain.point(at), end.pose.point))
        .then(|| Corner::new(contour, at, contour.curve.distances(whole.range)))
    };
    let Span { range, start, end } = &mut span;
    *start = corner(range.from, *start).map_or(*start, |corner| corner.leaving);
    *end = corner(range.to, *end).map_or(*end, |corner| corner.arriving);
    if range.width() <= 0.0 {
        let meets = is_near(start.pose.point, end.pose.point)
            && (start.angles().or(end.angles()).is_some()
                || (start.pose.tangent - end.pose.tangent).norm() <= 4.0 * SAME_TANGENT);
        return Ok((range.width() == 0.0 && meets).then(Vec::new));
    }
    let arcs = match solve(contour, span) {
        Err(FitError::Stalled { .. }) => return Ok(None),
        solved => solved?.proved,
    };
    Ok((arcs.len() <= most && !contour.rejects_any(&arcs)).then_some(arcs))
}
