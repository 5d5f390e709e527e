//! Fits the sides between corners: their edges as lines, and the rest by the search.

use super::contour::Contour;
use super::layout::{Layout, Section};
use super::restore::restore;
use super::solve::solve;
use super::span::Span;
use super::{limits, straighten};
use crate::curve::Piece;
use crate::fit::context::Earlier;
use crate::fit::draft::Draft;
use crate::fit::runs::each_in_parallel;
use crate::fit::stretch::{Stretch, stretches};
use crate::fit::{FitError, fuse};
use crate::geometry::Interval;
use crate::measure::Proved;

/// Fits `whole`, keeping the corners and edges of `layout`.
pub(super) fn fit(contour: &Contour, layout: &Layout, whole: Span) -> Result<Draft, FitError> {
    each_in_parallel(&contour.context, &layout.sides(whole), |side| {
        fit_side(contour, layout, *side)
    })
}

fn fit_side(contour: &Contour, layout: &Layout, side: Span) -> Result<Draft, FitError> {
    if let Some(draft) = unchanged(contour, &side) {
        return Ok(draft);
    }
    let context = &contour.context;
    let mut whole = Draft::default();
    let mut path = Vec::new();
    let mut sections = layout.sections(contour, side);
    let crosses = |section: &Section| matches!(section, Section::Edge(edge) if context.bound(edge.range, &edge.line).is_err());
    if context.hand.is_some() && sections.iter().any(crosses) {
        sections = vec![Section::Searched(side)];
    }
    for section in sections {
        let mut draft = match section {
            Section::Edge(edge) => {
                let proof = context.prove(edge.range, &[edge.line]);
                let mut draft = Draft::default();
                context.keep(
                    &mut draft.proved,
                    &proof.ok_or_else(|| context.stalled(edge.range.from))?,
                );
                draft
            }
            Section::Searched(span) => {
                let mut draft = solve(contour, span)?;
                draft.proved = restore(&contour.quiet(), span, draft.proved)?;
                limits::obey(contour, span, &mut draft.proved)?;
                draft
            }
        };
        fuse::extend(context, &mut path, &std::mem::take(&mut draft.proved));
        whole.append(draft);
    }
    whole.proved = match exactly(contour, side.range, path.len()).filter(|exact| {
        has_ends(exact, &side) && contour.breaches(exact) <= contour.breaches(&path)
    }) {
        Some(exact) => exact,
        None => straighten::straighten(&contour.strict(), &side, path),
    };
    Ok(whole)
}

/// The earlier path of a side between corners, if no neck has come near it since.
fn unchanged(contour: &Contour, side: &Span) -> Option<Draft> {
    let Earlier {
        proved,
        construction,
    } = contour.context.earlier?;
    let first = proved.partition_point(|arc| arc.range.from < side.range.from);
    let last = proved.partition_point(|arc| arc.range.from < side.range.to);
    let path = proved.get(first..last).filter(|path| !path.is_empty())?;
    let is_same = Interval::new(path[0].range.from, path[path.len() - 1].range.to) == side.range
        && has_ends(path, side);
    let necks = &contour.context.necks[construction.necks.len()..];
    let is_reached = |arc: &Proved| {
        let bounds = arc.segment.bounds();
        necks.iter().any(|neck| neck.reaches(&bounds))
    };
    (is_same && !path.iter().any(is_reached)).then(|| {
        let mut draft = Draft::of(path.iter().copied());
        let [from, to] = [side.range.from, side.range.to]
            .map(|end| construction.gates.partition_point(|at| *at < end));
        draft.construction.gates = construction.gates[from..to].to_vec();
        draft
    })
}

/// Whether `path` may stand at the ends of `side`: at corners, or with the very poses.
fn has_ends(path: &[Proved], side: &Span) -> bool {
    let poses = [
        path[0].segment.start_pose(),
        path[path.len() - 1].segment.end_pose(),
    ];
    [side.start, side.end].iter().zip(poses).all(|(end, pose)| {
        (end.pose.point - pose.point).norm() <= f64::EPSILON.sqrt() * path[0].segment.half_chord
            && (end.angles().is_some()
                || (end.pose.tangent - pose.tangent).norm() <= fuse::SAME_TANGENT)
    })
}

/// The curve's own lines and arcs over `range`, if it has nothing else and at most `most` of them.
pub(super) fn exactly(contour: &Contour, range: Interval, most: usize) -> Option<Vec<Proved>> {
    let context = contour.context.quiet();
    let chain = context.chain;
    if range.from.fract() != 0.0 || range.to.fract() != 0.0 {
        return None;
    }
    let pieces = &chain.pieces[range.from as usize..range.to as usize];
    let vertices = pieces[1..]
        .iter()
        .filter(|piece| piece.corner > 0.0)
        .count();
    // A polynomial piece is no arc, so it is exact only if it is straight.
    let may_be_exact =
        |piece: &Piece| piece.bezier.is_rational() || piece.bezier.flatness() <= chain.rounding;
    if vertices >= most || !pieces.iter().all(may_be_exact) {
        return None;
    }
    let runs = chain.runs_within(range, 0.0).into_iter();
    let parts: Option<Vec<Vec<Proved>>> = runs
        .flat_map(|run| stretches(&context, run))
        .map(Stretch::into_exact)
        .collect();
    let exact = parts?.concat();
    (exact.len() <= most && !contour.rejects_any(&exact)).then_some(exact)
}
