//! Makes a path as close to its curve as its count of segments allows.
//!
//! The search spends the whole tolerance on each arc, whether or not that saves one. Here each tangent run of its path
//! is bent until its greatest error is least. The result depends on the curve and the count, and little on the luck of
//! the search. It is kept only if the bound proves it.

mod bending;
mod dropping;
mod equations;
mod images;
mod run;
mod samples;
mod spline;

pub(in crate::fit) use self::images::{Closing, placed};
use self::run::Run;
use self::spline::Ends;
use super::contour::Contour;
use super::corners::Corner;
use super::edges::Edge;
use super::span::{End, Freedom, Span};
use crate::arc::{Circle, Segment};
use crate::fit::context::range_of;
use crate::fit::fuse::SAME_TANGENT;
use crate::geometry::{Affine, Interval, Pose, Vector, signed_angle};
use crate::measure::Proved;

/// A segment within this share of the tolerance of its curve is the curve's own, and stays as it is.
pub(in crate::fit) const EXACT: f64 = 2e-4;
/// Nor is an arc bent whose half sweep is over this many radians, since its ends would fix it badly.
const WIDEST_START: f64 = 2.4;

fn is_kink(before: &Segment, after: &Segment) -> bool {
    (before.end_pose().tangent - after.tangent).norm() > 4.0 * SAME_TANGENT
}

fn may_move(contour: &Contour, arc: &Proved) -> bool {
    arc.deviation.bound > EXACT * contour.context.limit && arc.segment.half_cos > WIDEST_START.cos()
}

/// A side with the edges that its path has lines on.
struct Side<'a> {
    contour: &'a Contour<'a>,
    span: Span,
    edges: &'a [Edge],
}

impl Side<'_> {
    /// If `arc` is the line of an edge: the points between which it must cover that.
    fn core(&self, arc: &Proved) -> Option<[Vector; 2]> {
        let later = &self.edges[self
            .edges
            .partition_point(|edge| edge.range.middle() < arc.range.from)..];
        let own = &later[..later.partition_point(|edge| edge.range.middle() <= arc.range.to)];
        Some([own.first()?.line.start, own.last()?.line.end]).filter(|_| arc.segment.is_line())
    }

    fn is_free(&self, path: &[Proved], index: usize) -> bool {
        let is_on_circle = index == 0 && self.span.start.circle().is_some()
            || index + 1 == path.len() && self.span.end.circle().is_some();
        !is_on_circle && may_move(self.contour, &path[index]) && self.core(&path[index]).is_none()
    }

    /// What holds the end of a run at the start of the segment `joint`, and how far that may slide. It is the run's
    /// start if `which` is 0, and its end if that is 1.
    fn end(&self, path: &[Proved], joint: usize, which: usize) -> (End, Interval) {
        let inside = &path[joint - which];
        let (pose, at) = [
            (inside.segment.start_pose(), inside.range.from),
            (inside.segment.end_pose(), inside.range.to),
        ][which];
        let facing = |tangent: Vector| Pose::new(pose.point, tangent);
        let end = if joint == 0 || joint == path.len() {
            [self.span.start, self.span.end][which]
        } else if is_kink(&path[joint - 1].segment, &path[joint].segment) {
            let corner = Corner::new(
                self.contour,
                at,
                self.contour.curve.distances(self.span.range),
            );
            [corner.leaving, corner.arriving][which]
        } else if let outside = &path[joint + which - 1]
            && let Some(core) = self.core(outside)
        {
            let line = outside.segment;
            let spare = (line.length() - self.contour.strict().shortest).max(0.0);
            let back = ((core[1 - which] - pose.point).dot(&line.tangent) * [-1.0, 1.0][which])
                .clamp(0.0, spare);
            let bounds = [
                Interval::new(-back, f64::INFINITY),
                Interval::new(f64::NEG_INFINITY, back),
            ][which];
            return (
                End::along(
                    Circle {
                        pose: facing(line.tangent),
                        curvature: 0.0,
                    },
                    None,
                ),
                bounds,
            );
        } else {
            End::fixed(pose)
        };
        let end = match end.freedom {
            // A search that was stuck may have turned further than the corner allows.
            Freedom::Turn(angles) => {
                let turn = signed_angle(end.pose.tangent, pose.tangent);
                End::turning(
                    facing(end.pose.tangent),
                    angles.from.min(turn),
                    angles.to.max(turn),
                )
            }
            Freedom::Across => End {
                pose: facing(end.pose.tangent),
                ..end
            },
            Freedom::None | Freedom::Along { .. } => End::fixed(pose),
        };
        (end, Interval::new(0.0, 0.0))
    }
}

/// Brings the `path` of a span with no corner closer. `edges` are the parts of edges that its lines must cover.
pub(super) fn along_side(contour: &Contour, span: Span, edges: &[Edge], path: &mut Vec<Proved>) {
    let side = Side {
        contour,
        span,
        edges,
    };
    let mut first = 0;
    while first < path.len() && contour.tuning.bends {
        if !side.is_free(path, first) {
            first += 1;
            continue;
        }
        let goes_on = |next: &usize| {
            side.is_free(path, *next) && !is_kink(&path[next - 1].segment, &path[*next].segment)
        };
        let arcs = first..first + 1 + (first + 1..path.len()).take_while(goes_on).count();
        let [start, end] = [side.end(path, arcs.start, 0), side.end(path, arcs.end, 1)];
        first = Run::new(
            contour,
            path,
            arcs,
            Ends::Open([start.0, end.0], [start.1, end.1]),
        )
        .improve();
    }
}

/// The same for a path with no corner and no edge, which `map` takes from its start to its end.
pub(super) fn round_ring(contour: &Contour, map: Affine, path: &mut Vec<Proved>) {
    let count = path.len();
    let before = |index: usize| {
        if index == 0 {
            path[count - 1].segment
        } else {
            path[index - 1].segment.mapped(&map)
        }
    };
    let is_break = |index: &usize| {
        !may_move(contour, &path[*index])
            || is_kink(&before(*index), &path[*index].segment.mapped(&map))
    };
    let Some(first) = (0..count).find(is_break) else {
        if contour.tuning.bends {
            Run::new(contour, path, 0..count, Ends::Periodic(map)).improve();
        }
        return;
    };
    // A closed path is cut open where it is held anyway.
    if map == Affine::identity() {
        let lap = contour.curve.lap().to;
        let laps_before = (path[first].range.from / lap).floor();
        for (index, arc) in path.iter_mut().enumerate() {
            arc.range = arc
                .range
                .shifted((f64::from(index < first) - laps_before) * lap);
        }
        path.rotate_left(first);
        for index in 1..count {
            path[index].range.from = path[index - 1].range.to;
        }
    }
    let [start, end] = [
        path[0].segment.start_pose(),
        path[count - 1].segment.end_pose(),
    ]
    .map(End::fixed);
    along_side(
        contour,
        Span {
            range: range_of(path),
            start,
            end,
        },
        &[],
        path,
    );
}
