//! Turns arcs of huge radius into lines, where the curve under them is straight enough.
//!
//! The search has no reason to prefer a curvature of exactly zero, but people and machines do. The
//! neighbours of each new line give way a little to stay tangent to it, and the count never rises.

use std::ops::Range;

use super::contour::Contour;
use super::span::Span;
use crate::arc::{Circle, Family, MAX_SWEEP, Segment};
use crate::curve::Chain;
use crate::fit::context::range_of;
use crate::fit::fuse::SAME_TANGENT;
use crate::fit::stretch::height;
use crate::geometry::{Interval, Pose, signed_angle};
use crate::measure::{Proof, Proved};

/// An arc that rises more than this many tolerances over its chord cannot be in one band with a
/// line.
const FLAT: f64 = 2.0;

/// The most flat arcs that are tried as one line. Longer runs are rare, and each costs a try.
const LONGEST_RUN: usize = 4;

/// The common tangent of two arcs is found in this many steps, to this angle.
const STEPS: usize = 12;
const SETTLED_ANGLE: f64 = 1e-9;

/// Replaces each run of flat arcs in `path` by one line, or else as many of them as it can.
pub(super) fn straighten(contour: &Contour, side: &Span, path: &mut Vec<Proved>) {
    let is_flat = |arc: &&Proved| {
        !arc.segment.is_line() && height(&arc.segment) <= FLAT * contour.context.limit
    };
    let mut first = 0;
    while first < path.len() {
        let flats = path[first..].iter().take(LONGEST_RUN).take_while(is_flat);
        let mut ends = (first + 1..=first + flats.count()).rev();
        let Some((end, proof)) =
            ends.find_map(|end| Some((end, as_line(contour, side, path, first..end)?)))
        else {
            first += 1;
            continue;
        };
        let window = first.saturating_sub(1)..(end + 1).min(path.len());
        // The arc after the line may be flat itself.
        first = window.start + proof.len() - (window.end - end);
        path.splice(window, proof);
    }
}

/// A line in place of the arcs `flats` of `path`, between the neighbours that they have.
fn as_line(contour: &Contour, side: &Span, path: &[Proved], flats: Range<usize>) -> Option<Proof> {
    let range = range_of(&path[flats.start.saturating_sub(1)..(flats.end + 1).min(path.len())]);
    let before = path[..flats.start].last().map(|arc| &arc.segment);
    let after = path.get(flats.end).map(|arc| &arc.segment);
    // An edge stays a line, and an end that runs on a given circle stays on it.
    if before.into_iter().chain(after).any(Segment::is_line)
        || side.start.goes_on() && range.from == side.range.from
        || side.end.goes_on() && range.to == side.range.to
    {
        return None;
    }
    let prove = |segments: Option<Vec<Segment>>| {
        let segments = segments.filter(|all| !all.iter().any(|one| contour.rejects(one)))?;
        contour.prove(range, &segments)
    };
    let flats = &path[flats];
    match (before, after) {
        (Some(before), Some(after)) => {
            let line = central_line(contour.context.chain, range_of(flats));
            prove(line.and_then(|line| onto(before, line, after)))
                .or_else(|| prove(common_tangent(before, after)))
        }
        (None, Some(after)) => prove(line_then_arc(
            flats[0].segment.start_pose(),
            after.end_pose(),
        )),
        (Some(before), None) => {
            let end = flats[flats.len() - 1].segment.end_pose();
            let backward = line_then_arc(end.reversed(), before.start_pose().reversed());
            prove(backward.map(|segments| segments.iter().rev().map(Segment::reversed).collect()))
        }
        (None, None) => None,
    }
}

/// The line through the curve well inside both ends of `range`.
fn central_line(chain: &Chain, range: Interval) -> Option<Pose> {
    let [from, to] = [0.2, 0.8].map(|share| chain.point(chain.divide(range, share)));
    Some(Segment::line(from, to)?.start_pose())
}

/// The two arcs with their far ends kept and their radii changed to touch `line`, and the part of
/// it between them.
fn onto(before: &Segment, line: Pose, after: &Segment) -> Option<Vec<Segment>> {
    let touching = |arc: &Segment, pose: Pose| {
        let line = Circle {
            pose,
            curvature: 0.0,
        };
        let turn = signed_angle(arc.end_pose().tangent, pose.tangent);
        resized(arc, line.touched_from(arc.start_pose()), arc.sweep() + turn)
    };
    let first = touching(before, line)?;
    let last = touching(&after.reversed(), line.reversed())?;
    let between = Segment::line(first.end, last.end)?;
    let is_tangent = (between.tangent - line.tangent).norm() < SAME_TANGENT;
    is_tangent.then(|| vec![first, between, last.reversed()])
}

/// `arc` with another curvature and sweep, unless that changes its length by a factor of two.
fn resized(arc: &Segment, curvature: f64, sweep: f64) -> Option<Segment> {
    let is_close =
        (0.5..2.0).contains(&(sweep / curvature / arc.length())) && sweep.abs() < MAX_SWEEP;
    is_close.then(|| Segment::bending(arc.start_pose(), curvature, sweep / curvature))
}

fn line_then_arc(start: Pose, end: Pose) -> Option<Vec<Segment>> {
    let biarc = Family::new([start, end]).with_first_curvature(0.0)?;
    biarc[0].is_line().then(|| biarc.into_vec())
}

/// The two arcs, lengthened or shortened to the line that touches both, with that line between.
fn common_tangent(before: &Segment, after: &Segment) -> Option<Vec<Segment>> {
    let mut arcs = [*before, after.reversed()];
    for _ in 0..STEPS {
        let line = Segment::line(arcs[0].end, arcs[1].end)?;
        let turns = [
            signed_angle(arcs[0].end_pose().tangent, line.tangent),
            signed_angle(arcs[1].end_pose().tangent, -line.tangent),
        ];
        if turns.iter().all(|turn| turn.abs() < SETTLED_ANGLE) {
            return Some(vec![arcs[0], line, arcs[1].reversed()]);
        }
        for (arc, turn) in arcs.iter_mut().zip(turns) {
            *arc = resized(arc, arc.curvature(), arc.sweep() + turn)?;
        }
    }
    None
}
