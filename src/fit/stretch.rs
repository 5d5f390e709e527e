//! Divides a smooth run of the curve into stretches that are already lines or circles, and the rest.
//!
//! The exact stretches come back as proved segments, which is how every method keeps straight edges
//! straight and circles round.

use super::context::{FitContext, range_of, segments_of};
use super::steps::Step;
use crate::arc::{MAX_SWEEP, Segment};
use crate::curve::{Chain, ClippedPiece, Side};
use crate::geometry::{Interval, across};
use crate::measure::{Proved, prove};

/// A piece is a circular arc if it is within this share of its height of one, rounding error aside.
/// A smaller share would miss arcs whose weights were written with few digits.
const ROUNDNESS: f64 = 1e-8;

/// A path may turn this far from the curve at the end of an exact stretch. More would be a kink.
const END_ANGLE: f64 = 3e-6;

/// The multiple of the chain's rounding error that exactness must allow for.
const ROUNDING_ALLOWANCE: f64 = 8.0;

/// Any curve is an arc up to rounding error over a length whose cube is about that error, both taken
/// as shares of its size. A stretch counts as exact only if its cube is this many times larger.
const SIGNIFICANCE: f64 = 1e4;

/// A part of a smooth run.
#[derive(Clone, Debug)]
pub(super) enum Stretch<const D: usize = 2> {
    /// One line or one circle, already as segments.
    Exact(Vec<Proved<D>>),
    /// To be fitted.
    Free(Interval),
}

impl<const D: usize> Stretch<D> {
    pub fn into_exact(self) -> Option<Vec<Proved<D>>> {
        match self {
            Self::Exact(segments) => Some(segments),
            Self::Free(_) => None,
        }
    }

    pub fn range(&self) -> Interval {
        match self {
            Self::Exact(segments) => range_of(segments),
            Self::Free(range) => *range,
        }
    }
}

/// The stretches of `run`, which has no corners and ends at whole parameters.
pub(super) fn stretches<const D: usize>(context: &FitContext<D>, run: Interval) -> Vec<Stretch<D>> {
    let chain = context.chain;
    let mut stretches = Vec::new();
    let mut push = |range: Interval, exact: Option<Vec<Proved<D>>>| {
        let exact = exact.filter(|segments| range == run || is_significant(chain, segments));
        match (exact, stretches.last_mut()) {
            (Some(segments), _) => {
                context.report(|| Step::Exact {
                    arcs: segments_of(&segments),
                });
                stretches.push(Stretch::Exact(segments));
            }
            (None, Some(Stretch::Free(last))) => last.to = range.to,
            (None, _) => stretches.push(Stretch::Free(range)),
        }
    };
    let with_segment = |part: ClippedPiece<D>| (part.range, exact_piece(context, &part));
    let pieces: Vec<(Interval, Option<Proved<D>>)> = chain.parts(run).map(with_segment).collect();
    for group in pieces.chunk_by(|(_, a), (_, b)| {
        a.zip(*b)
            .is_some_and(|(a, b)| same_circle(chain, &a.segment, &b.segment))
    }) {
        let exact: Vec<Proved<D>> = group.iter().filter_map(|(_, exact)| *exact).collect();
        if let Some(merged) = merge(context, &exact) {
            push(range_of(&exact), Some(merged));
        } else {
            for (range, exact) in group {
                push(*range, exact.map(|exact| vec![exact]));
            }
        }
    }
    stretches
}

/// Whether `segments` are too long to match the curve by mere chance.
fn is_significant<const D: usize>(chain: &Chain<D>, segments: &[Proved<D>]) -> bool {
    /// A stretch that turns by this many radians is no arc by chance, however short it is.
    const CLEAR_TURN: f64 = 0.5;
    let length: f64 = segments.iter().map(|arc| arc.segment.length()).sum();
    let turn: f64 = segments.iter().map(|arc| arc.segment.sweep().abs()).sum();
    turn >= CLEAR_TURN
        || (length / chain.size).powi(3) >= SIGNIFICANCE * chain.rounding / chain.size
}

/// How far an arc rises over its chord.
pub(super) fn height<const D: usize>(segment: &Segment<D>) -> f64 {
    segment.half_chord * segment.bulge().abs()
}

/// How far a segment may be from the curve and still be the curve.
fn exactness<const D: usize>(context: &FitContext<D>, segment: &Segment<D>) -> f64 {
    (ROUNDNESS * height(segment) + ROUNDING_ALLOWANCE * context.chain.rounding).min(context.limit)
}

/// Whether consecutive `segments` have the curve's tangents at both ends of `range`.
fn meets_ends<const D: usize>(
    context: &FitContext<D>,
    range: Interval,
    segments: &[Segment<D>],
) -> bool {
    let [start, end] = context.chain.end_poses(range);
    let last = &segments[segments.len() - 1];
    (segments[0].tangent - start.tangent).norm() <= END_ANGLE
        && (last.end_pose().tangent - end.tangent).norm() <= END_ANGLE
}

fn exact_piece<const D: usize>(
    context: &FitContext<D>,
    part: &ClippedPiece<D>,
) -> Option<Proved<D>> {
    let bezier = &part.piece.bezier;
    let range = part.range;
    let segment = if bezier.flatness() <= context.chain.rounding {
        Segment::line(bezier.start(), bezier.end())?
    } else {
        Segment::through(part.piece.pose(0.0, Side::After), bezier.end())?
    };
    if !meets_ends(context, range, &[segment]) {
        return None;
    }
    let limit = exactness(context, &segment);
    prove(context.chain, range, &[segment], limit).ok()?.pop()
}

fn same_circle<const D: usize>(chain: &Chain<D>, a: &Segment<D>, b: &Segment<D>) -> bool {
    let shorter = a.half_chord.min(b.half_chord);
    let allowed = 4.0 * ROUNDNESS * a.curvature().abs()
        + 4.0 * ROUNDING_ALLOWANCE * chain.rounding / (shorter * shorter);
    (a.axis() * a.curvature() - b.axis() * b.curvature()).norm() <= allowed
}

/// The fewest segments for consecutive pieces of one line or circle.
fn merge<const D: usize>(context: &FitContext<D>, pieces: &[Proved<D>]) -> Option<Vec<Proved<D>>> {
    if pieces.len() < 2 {
        return None;
    }
    let range = range_of(pieces);
    let [start, end] = context.chain.end_poses(range);
    let sweep: f64 = pieces.iter().map(|piece| piece.segment.sweep()).sum();
    let length: f64 = pieces.iter().map(|piece| piece.segment.length()).sum();
    let mut segments: Vec<Segment<D>> = Vec::new();
    if sweep == 0.0 {
        segments.push(Segment::line(start.point, end.point)?);
    } else {
        let count = (sweep.abs() / MAX_SWEEP).ceil();
        let mut from = start;
        for _ in 1..count as usize {
            let centre = pieces[0].segment.center().map_or(from.point, Into::into);
            let normal = across(from.tangent, centre - from.point);
            let arc = Segment::bending_towards(from, normal, sweep / length, length / count);
            from = arc.end_pose();
            segments.push(arc);
        }
        segments.push(Segment::through(from, end.point)?);
    }
    let last = &segments[segments.len() - 1];
    // Merging compounds the errors of the pieces.
    let limit = (16.0 * exactness(context, last)).min(context.limit);
    meets_ends(context, range, &segments)
        .then(|| prove(context.chain, range, &segments, limit).ok())?
        .map(|proof| proof.into_vec())
}
