//! Fits the sides between corners: their edges as lines, and the spans between those by the search.
//!
//! Sides do not depend on each other, so they are fitted in parallel. A closed curve is first cut
//! open at the place that [`seam`] chooses.

use super::contour::Contour;
use super::layout::{Layout, Section};
use super::solve::solve;
use super::span::{End, Span};
use super::{closest, corners, exact, limits, rivals, seam};
use crate::fit::context::range_of;
use crate::fit::crossings::{self, Track};
use crate::fit::draft::Draft;
use crate::fit::runs::each_in_parallel;
use crate::fit::{FitContext, FitError, fuse};
use crate::geometry::{Affine, Pose};
use crate::measure::Proved;

/// The closest path of the fewest segments that is found for the curve of `single_lap`. That of a closed curve may start
/// anywhere.
pub(super) fn fit_whole(
    single_lap: &FitContext,
    contour: &Contour,
    layout: &Layout,
) -> Result<Draft, FitError> {
    let whole = with_own_ends(contour, layout);
    let mut draft = match whole {
        Some(whole) => fit(contour, layout, whole)?,
        None => fit_ring(contour, layout)?,
    };
    for start in rivals::starts(single_lap, contour, &draft)? {
        let mut bent = start.clone();
        match whole {
            Some(whole) => closest::along_side(&contour.quiet(), whole, &[], &mut bent),
            None => closest::round_ring(&contour.quiet(), Affine::identity(), &mut bent),
        }
        let is_better = |path: &Vec<Proved>| {
            let crosses = || {
                !crossings::within(
                    Track::new(single_lap, &contour.in_curve_order(Draft::of(path.clone()))),
                    0,
                )
                .is_empty()
            };
            path.len() < draft.proved.len() && !contour.rejects_any(path) && !crosses()
        };
        if let Some(path) = [bent, start].into_iter().find(is_better) {
            draft.proved = path;
        }
    }
    Ok(draft)
}

/// The whole curve, if its path must start and end as it does.
fn with_own_ends(contour: &Contour, layout: &Layout) -> Option<Span> {
    if contour.curve.is_closed() {
        return seam::is_pinned(contour, layout).then(|| seam::pinned_lap(contour, layout));
    }
    let [start, end] = corners::open_ends(contour);
    Some(Span {
        range: contour.curve.lap(),
        start,
        end,
    })
}

/// One lap of a closed curve, from the place that suits its path.
fn fit_ring(contour: &Contour, layout: &Layout) -> Result<Draft, FitError> {
    let range = contour.curve.lap();
    if let Some(halves) = seam::as_circle(contour, layout) {
        return Ok(Draft::of(halves));
    }
    let mut draft = fit(contour, layout, seam::lap(contour, layout))?;
    if layout.corners.is_empty() {
        seam::close(contour, &mut draft.proved);
        if let Some(mut exact) = exact::whole(contour, range, draft.proved.len() + 1) {
            seam::close(contour, &mut exact);
            if exact.len() <= draft.proved.len() && contour.is_no_worse(&exact, &draft.proved) {
                return Ok(Draft::of(exact));
            }
        }
        if layout.edges.is_empty() {
            closest::round_ring(&contour.quiet(), Affine::identity(), &mut draft.proved);
        }
    }
    Ok(draft)
}

/// Fits `whole`, keeping the corners and edges of `layout`.
pub(super) fn fit(contour: &Contour, layout: &Layout, whole: Span) -> Result<Draft, FitError> {
    each_in_parallel(&contour.context, &layout.sides(whole), |side| {
        unchanged(contour, side).map_or_else(|| fit_side(contour, layout, *side), Ok)
    })
}

fn fit_side(contour: &Contour, layout: &Layout, side: Span) -> Result<Draft, FitError> {
    let context = &contour.context;
    let mut whole = Draft::default();
    let mut edges = Vec::new();
    for section in layout.sections(contour, side) {
        let mut path = Vec::new();
        match section {
            Section::Edge(edge) => match context.prove(edge.range, &[edge.line]) {
                Some(proof) => {
                    edges.push(edge);
                    context.keep(&mut path, &proof)
                }
                None => return Err(context.stalled(edge.range.from)),
            },
            Section::Searched(span) => {
                let draft = solve(contour, span)?;
                whole.construction.gates.extend(draft.construction.gates);
                path = draft.proved;
                exact::restore(&contour.quiet(), span, &mut path)?;
                limits::obey(contour, span, &mut path)?;
            }
        }
        fuse::extend(context, &mut whole.proved, &path);
    }
    let path = &mut whole.proved;
    match exact::whole(contour, side.range, path.len()) {
        Some(exact) if has_ends(&exact, &side) && contour.is_no_worse(&exact, path) => {
            *path = exact
        }
        // A ring with no corner and no edge is bent once its ends have been joined.
        _ if edges.is_empty() && side.start.circle().is_some() => {}
        _ => closest::along_side(&contour.quiet(), side, &edges, path),
    }
    Ok(whole)
}

/// The path that `side` had in the last round of uncrossing, if no new neck comes near it.
fn unchanged(contour: &Contour, side: &Span) -> Option<Draft> {
    let earlier = contour.context.earlier?;
    let (proved, built) = (earlier.proved, earlier.construction);
    let ends = [side.range.from, side.range.to];
    let [first, last] = ends.map(|end| proved.partition_point(|arc| arc.range.from < end));
    let path = proved.get(first..last).filter(|path| !path.is_empty())?;
    let necks = &contour.context.necks[built.necks.len()..];
    let is_reached = |arc: &Proved| {
        let bounds = arc.segment.bounds();
        necks.iter().any(|neck| neck.reaches(&bounds))
    };
    if range_of(path) != side.range || !has_ends(path, side) || path.iter().any(is_reached) {
        return None;
    }
    let mut draft = Draft::of(path.iter().copied());
    let [from, to] = ends.map(|end| built.gates.partition_point(|at| *at < end));
    draft.construction.gates = built.gates[from..to].to_vec();
    Some(draft)
}

/// Whether `path` has the end points of `side`, and its tangents too except at a corner.
fn has_ends(path: &[Proved], side: &Span) -> bool {
    let (first, last) = (path[0].segment, path[path.len() - 1].segment);
    let rounding = f64::EPSILON.sqrt() * first.half_chord;
    let meets = |end: End, pose: Pose| {
        let turn = (end.pose.tangent - pose.tangent).norm();
        (end.pose.point - pose.point).norm() <= rounding
            && (end.angles().is_some() || turn <= fuse::SAME_TANGENT)
    };
    meets(side.start, first.start_pose()) && meets(side.end, last.end_pose())
}
