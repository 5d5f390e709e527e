//! Turns arcs of huge radius into lines, where the curve under them is straight enough.

use std::collections::VecDeque;

use super::contour::Contour;
use super::span::{End, Freedom, Span};
use crate::arc::{Circle, Family, MAX_SWEEP, Segment};
use crate::fit::context::FitContext;
use crate::geometry::{Interval, Pose, signed_angle};
use crate::measure::{Proof, Proved};

/// An arc that rises more than this many tolerances over its chord follows no straight run.
const FLAT: f64 = 2.0;

/// The most flat arcs that are tried as one line.
const LONGEST_RUN: usize = 4;

/// The common tangent of two arcs is found in this many steps, to this angle.
const STEPS: usize = 12;
const SETTLED_ANGLE: f64 = 1e-9;

/// Replaces each run of flat arcs by one line, or else each of them by itself. Their neighbours
/// keep their circles or give way a little.
pub(super) fn straighten(contour: &Contour, side: &Span, path: Vec<Proved>) -> Vec<Proved> {
    let context = &contour.context;
    let is_flat = |arc: &Proved| {
        !arc.segment.is_line()
            && arc.segment.half_chord * arc.segment.bulge().abs() <= FLAT * context.limit
    };
    let mut done: Vec<Proved> = Vec::with_capacity(path.len());
    let mut rest: VecDeque<Proved> = path.into();
    while let Some(&next) = rest.front() {
        let flats = rest
            .iter()
            .take(LONGEST_RUN)
            .take_while(|arc| is_flat(arc))
            .count();
        let replace = |count: usize| {
            Some((
                count,
                as_line(
                    contour,
                    side,
                    done.last(),
                    [&next, &rest[count - 1]],
                    rest.get(count),
                )?,
            ))
        };
        match (1..=flats).rev().find_map(replace) {
            Some((count, proof)) => {
                done.pop();
                let follows = rest.len() > count;
                rest.drain(..count + usize::from(follows));
                done.extend(proof);
                // The arc after the line may be flat itself.
                if let Some(arc) = done.pop_if(|_| follows) {
                    rest.push_front(arc);
                }
            }
            None => done.extend(rest.pop_front()),
        }
    }
    done
}

/// The neighbours that there are, with a line in place of the arcs from `first` to `last`.
fn as_line(
    contour: &Contour,
    side: &Span,
    before: Option<&Proved>,
    [first, last]: [&Proved; 2],
    after: Option<&Proved>,
) -> Option<Proof> {
    let range = Interval::new(
        before.unwrap_or(first).range.from,
        after.unwrap_or(last).range.to,
    );
    // An edge stays a line, and an end that runs on a given circle stays on it.
    let holds_circle = |end: &End, is_reached: bool| {
        is_reached && !matches!(end.freedom, Freedom::None | Freedom::Turn(_))
    };
    if before
        .into_iter()
        .chain(after)
        .any(|arc| arc.segment.is_line())
        || holds_circle(&side.start, range.from == side.range.from)
        || holds_circle(&side.end, range.to == side.range.to)
    {
        return None;
    }
    let context = &contour.context;
    let prove = |segments: Option<Vec<Segment>>| {
        let segments =
            segments.filter(|all| !all.iter().any(|segment| contour.rejects(segment)))?;
        contour.prove(range, &segments)
    };
    match (
        before.map(|arc| &arc.segment),
        after.map(|arc| &arc.segment),
    ) {
        (Some(before), Some(after)) => {
            let centred = central_line(context, Interval::new(first.range.from, last.range.to))
                .and_then(|line| onto(before, line, after));
            prove(centred).or_else(|| prove(common_tangent(before, after)))
        }
        (None, Some(after)) => prove(line_then_arc(first.segment.start_pose(), after.end_pose())),
        (Some(before), None) => {
            let backward = line_then_arc(
                last.segment.end_pose().reversed(),
                before.start_pose().reversed(),
            );
            prove(backward.map(|segments| segments.iter().rev().map(Segment::reversed).collect()))
        }
        (None, None) => None,
    }
}

/// The line through the curve well inside both ends of `range`.
fn central_line(context: &FitContext, range: Interval) -> Option<Pose> {
    let [from, to] =
        [0.2, 0.8].map(|share| context.chain.point(context.chain.divide(range, share)));
    Some(Segment::line(from, to)?.start_pose())
}

/// The two arcs with their far ends kept and their radii changed to touch `line`, and the part of
/// it between them.
fn onto(before: &Segment, line: Pose, after: &Segment) -> Option<Vec<Segment>> {
    let touching = |arc: &Segment, line: Pose| {
        let curvature = Circle {
            pose: line,
            curvature: 0.0,
        }
        .touched_from(arc.start_pose());
        resized(
            arc,
            curvature,
            arc.sweep() + signed_angle(arc.end_pose().tangent, line.tangent),
        )
    };
    let (first, last) = (
        touching(before, line)?,
        touching(&after.reversed(), line.reversed())?,
    );
    let between = Segment::line(first.end, last.end).filter(|between| {
        (between.tangent - line.tangent).norm() < crate::fit::fuse::SAME_TANGENT
    })?;
    Some(vec![
        first,
        between,
        Segment {
            end: after.end,
            ..last.reversed()
        },
    ])
}

/// `arc` with another curvature and sweep, unless that changes its length by a factor of two.
fn resized(arc: &Segment, curvature: f64, sweep: f64) -> Option<Segment> {
    let is_close =
        (0.5..2.0).contains(&(sweep / curvature / arc.length())) && sweep.abs() < MAX_SWEEP;
    is_close.then(|| Segment::bending(arc.start_pose(), curvature, sweep / curvature))
}

fn line_then_arc(start: Pose, end: Pose) -> Option<Vec<Segment>> {
    Family::new([start, end])
        .with_first_curvature(0.0)
        .filter(|biarc| biarc[0].is_line())
        .map(|biarc| biarc.into_vec())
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
            return Some(vec![
                arcs[0],
                line,
                Segment {
                    end: after.end,
                    ..arcs[1].reversed()
                },
            ]);
        }
        for (arc, turn) in arcs.iter_mut().zip(turns) {
            *arc = resized(arc, arc.curvature(), arc.sweep() + turn)?;
        }
    }
    None
}
