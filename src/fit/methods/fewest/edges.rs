//! Finds the straight edges of a curve, which must come out as lines.
//!
//! An edge is a long run of pieces along one line. Three like runs in a row that keep turning the
//! same way are instead the facets of a round shape, and are left to the search.

use super::contour::{Contour, STRAIGHT_SHARE};
use super::corners::WORTH_SMOOTHING;
use crate::arc::Segment;
use crate::geometry::{Interval, Vector, signed_angle};

/// An edge is at least this many tolerances long. Holding shorter runs to their lines would cost
/// segments, so they become lines only where that is free.
const SHORTEST_EDGE: f64 = 100.0;

/// Neighbouring facets differ in length by less than this factor. With a larger one, an edge
/// between two rounded corners would pass for a facet.
const FACET_RATIO: f64 = 3.0;

/// Pieces at the end of a straight run are no part of it if they leave at more than this angle, and
/// make up at most this share of it. A larger share could eat into an edge that is slightly bent.
const FRINGE_ANGLE: f64 = 1e-4;
const FRINGE_SHARE: f64 = 0.05;

/// Whole pieces of the curve that lie along one line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub range: Interval,
    pub line: Segment,
}

impl Edge {
    fn over(contour: &Contour, range: Interval) -> Option<Self> {
        let [start, end] = [range.from, range.to].map(|at| contour.context.chain.point(at));
        let line = Segment::line(start, end)?;
        Some(Self { range, line })
    }

    fn length(&self) -> f64 {
        2.0 * self.line.half_chord
    }
}

/// The edges in `range`, which has no corner inside and ends at whole parameters. `is_corner` says
/// whether the path has a corner or an end at each end of it.
pub(super) fn edges_in(contour: &Contour, range: Interval, is_corner: bool) -> Vec<Edge> {
    let context = &contour.context;
    let shortest = SHORTEST_EDGE * context.limit;
    if contour.curve.distances(range).width() < shortest {
        return Vec::new();
    }
    let mut runs: Vec<Edge> = Vec::new();
    let mut from = range.from as usize;
    while from < range.to as usize {
        let to = end_of_straight_run(contour, from, range.to as usize);
        runs.extend(Edge::over(contour, Interval::new(from as f64, to as f64)));
        from = to.max(from + 1);
    }
    let is_facet = |index: usize| {
        let around = index.saturating_sub(2)..(index + 3).min(runs.len());
        runs[around].windows(3).any(|run| are_facets(contour, run))
    };
    (0..runs.len())
        .filter(|&index| runs[index].length() >= shortest && !is_facet(index))
        .filter_map(|index| {
            let run = runs[index];
            let stays = [run.range.from == range.from, run.range.to == range.to];
            let edge = without_fringe(contour, run, stays.map(|is_end| is_end && is_corner))?;
            (stays == [true; 2] || is_deliberate(contour, &edge)).then_some(edge)
        })
        .collect()
}

/// The end of the longest run of pieces from piece `from` whose control points all lie along its
/// chord. It is `from` if that piece is not straight.
fn end_of_straight_run(contour: &Contour, from: usize, last: usize) -> usize {
    let pieces = &contour.context.chain.pieces;
    let width = STRAIGHT_SHARE * contour.context.limit;
    let start = pieces[from].bezier.start();
    // The slopes, against the first direction that shows, of the lines that pass every point.
    let mut slopes = Interval::new(f64::MIN, f64::MAX);
    let mut direction: Option<Vector> = None;
    let mut farthest = 0.0_f64;
    let mut end = from;
    for (index, piece) in pieces.iter().enumerate().take(last).skip(from) {
        // A base curve has its edges as lines, and the rest of it is only a guide.
        let is_guide = contour.context.chain.data().is_some() && piece.bezier.degree() > 1;
        if is_guide || piece.bezier.flatness() > width {
            break;
        }
        let mut slope = 0.0;
        for point in piece.bezier.points().skip(1) {
            let reach = point - start;
            let length = reach.norm();
            if length < farthest - width {
                return end;
            }
            farthest = farthest.max(length);
            if length > 2.0 * width {
                let direction = *direction.get_or_insert(reach / length);
                if direction.dot(&reach) <= 0.0 {
                    return end;
                }
                slope = direction.perp(&reach) / length;
                let spread = width / length;
                slopes.from = slopes.from.max(slope - spread);
                slopes.to = slopes.to.min(slope + spread);
            }
        }
        if slopes.from > slopes.to {
            break;
        }
        if (slopes.from..=slopes.to).contains(&slope) {
            end = index + 1;
        }
    }
    end
}

/// Whether a run was drawn straight, rather than being a calm stretch of an untidy outline: it is
/// mostly one piece, or its pieces are in line far more exactly than they need be.
fn is_deliberate(contour: &Contour, edge: &Edge) -> bool {
    /// Vertices within this share of the tolerance of a line were put on it on purpose. A larger share
    /// would cut a slightly jittered side into several edges.
    const IN_LINE_SHARE: f64 = 0.02;
    let mut pieces = edge.range.from as usize..edge.range.to as usize;
    let is_most = |index: usize| 2.0 * contour.curve.piece_length(index) > edge.length();
    let is_in_line = |index: usize| {
        let reach = contour.context.chain.pieces[index].bezier.start() - edge.line.start;
        edge.line.tangent.perp(&reach).abs() <= IN_LINE_SHARE * contour.context.limit
    };
    pieces.clone().any(is_most) || pieces.all(is_in_line)
}

/// Whether three straight runs follow each other as the facets of a round shape do.
fn are_facets(contour: &Contour, three: &[Edge]) -> bool {
    let turn = |pair: &[Edge]| {
        let [a, b] = [pair[0].length(), pair[1].length()];
        let turn = signed_angle(pair[0].line.tangent, pair[1].line.tangent);
        let is_facet = pair[0].range.to == pair[1].range.from
            && a.max(b) < FACET_RATIO * a.min(b)
            && turn.abs() * a.min(b) <= WORTH_SMOOTHING * contour.context.limit;
        is_facet.then_some(turn)
    };
    turn(&three[..2])
        .zip(turn(&three[1..]))
        .is_some_and(|(first, second)| first * second > 0.0)
}

/// Drops the first facets of a neighbouring bend from the ends of a run, which would tilt its line.
/// An end for which `stays` is true is left as it is.
fn without_fringe(contour: &Contour, run: Edge, stays: [bool; 2]) -> Option<Edge> {
    let (curve, pieces) = (contour.curve, &contour.context.chain.pieces);
    let along = curve.distances(run.range);
    let fringe = FRINGE_SHARE * along.width();
    let chord = |index: usize| pieces[index].bezier.end() - pieces[index].bezier.start();
    let (mut from, mut to) = (run.range.from as usize, run.range.to as usize);
    let longest = (from..to)
        .map(chord)
        .max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))?;
    let strays = |index: usize| signed_angle(longest, chord(index)).abs() > FRINGE_ANGLE;
    while !stays[0] && strays(from) && curve.distance((from + 1) as f64) < along.from + fringe {
        from += 1;
    }
    while !stays[1] && strays(to - 1) && curve.distance((to - 1) as f64) > along.to - fringe {
        to -= 1;
    }
    let trimmed = Edge::over(contour, Interval::new(from as f64, to as f64))?;
    let width = STRAIGHT_SHARE * contour.context.limit;
    let Segment { start, tangent, .. } = trimmed.line;
    let mut points = pieces[from..to]
        .iter()
        .flat_map(|piece| piece.bezier.points());
    let is_straight = points.all(|point| tangent.perp(&(point - start)).abs() <= width);
    Some(if is_straight { trimmed } else { run })
}
