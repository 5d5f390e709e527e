//! Divides a smooth run into stretches that are already lines or circles, and the rest.

use super::context::{FitContext, segments_of};
use super::steps::Step;
use crate::arc::{MAX_SWEEP, Segment};
use crate::curve::{Chain, ClippedPiece, Side};
use crate::geometry::{Interval, across};
use crate::measure::{Proved, bound, prove};

/// Within this share of its height over the chord, rounding error aside, a piece is a circular arc.
const ROUNDNESS: f64 = 1e-8;

/// A path may turn this far from the curve at the end of an exact stretch.
const END_ANGLE: f64 = 3e-6;

/// The multiple of the chain's rounding error that exactness must allow for.
const ROUNDING_ALLOWANCE: f64 = 8.0;

/// Any curve is an arc up to rounding error over a length whose cube is about the rounding error. A
/// stretch counts as exact only if its cube is this many times longer.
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
        if let Self::Exact(segments) = self {
            Some(segments)
        } else {
            None
        }
    }

    pub fn range(&self) -> Interval {
        match self {
            Self::Exact(segments) => Interval::new(
                segments[0].range.from,
                segments[segments.len() - 1].range.to,
            ),
            Self::Free(range) => *range,
        }
    }
}

/// A piece of the chain, with the segment that it is, if any.
struct Candidate<const D: usize = 2> {
    range: Interval,
    exact: Option<Proved<D>>,
}

/// The stretches of `run`, which has no corners and ends at whole parameters.
pub(super) fn stretches<const D: usize>(context: &FitContext<D>, run: Interval) -> Vec<Stretch<D>> {
    let candidate = |part: ClippedPiece<D>| Candidate {
        range: part.range,
        exact: exact_piece(context, &part),
    };
    let candidates: Vec<Candidate<D>> = context.chain.parts(run).map(candidate).collect();
    let mut stretches = Vec::new();
    for group in candidates.chunk_by(|a, b| {
        a.exact
            .zip(b.exact)
            .is_some_and(|(a, b)| same_circle(context.chain, &a.segment, &b.segment))
    }) {
        let pieces: Vec<Proved<D>> = group
            .iter()
            .filter_map(|candidate| candidate.exact)
            .collect();
        let range = Interval::new(group[0].range.from, group[group.len() - 1].range.to);
        match merge(context, range, &pieces) {
            Some(merged) => push_if_significant(context, run, merged, &mut stretches),
            None if pieces.is_empty() => push_free(range, &mut stretches),
            None => {
                for piece in pieces {
                    push_if_significant(context, run, vec![piece], &mut stretches);
                }
            }
        }
    }
    stretches
}

fn push_free<const D: usize>(range: Interval, stretches: &mut Vec<Stretch<D>>) {
    match stretches.last_mut() {
        Some(Stretch::Free(last)) => last.to = range.to,
        _ => stretches.push(Stretch::Free(range)),
    }
}

fn push_if_significant<const D: usize>(
    context: &FitContext<D>,
    run: Interval,
    segments: Vec<Proved<D>>,
    stretches: &mut Vec<Stretch<D>>,
) {
    let chain = context.chain;
    let range = Interval::new(
        segments[0].range.from,
        segments[segments.len() - 1].range.to,
    );
    let share = segments
        .iter()
        .map(|proved| proved.segment.length())
        .sum::<f64>()
        / chain.size;
    if range == run || share.powi(3) >= SIGNIFICANCE * chain.rounding / chain.size {
        context.report(|| Step::Exact {
            arcs: segments_of(&segments),
        });
        stretches.push(Stretch::Exact(segments));
    } else {
        push_free(range, stretches);
    }
}

/// How far a segment may be from the curve and still be the curve.
fn exactness<const D: usize>(context: &FitContext<D>, segment: &Segment<D>) -> f64 {
    let height = segment.half_chord * segment.bulge().abs();
    (ROUNDNESS * height + ROUNDING_ALLOWANCE * context.chain.rounding).min(context.limit)
}

/// Whether consecutive `segments` have the curve's tangents at both ends of `range`.
fn meets_ends<const D: usize>(
    context: &FitContext<D>,
    range: Interval,
    segments: &[Segment<D>],
) -> bool {
    let [start, end] = context.chain.end_poses(range);
    let last = &segments[segments.len() - 1];
    (segments[0].tangent - start.tangent)
        .norm()
        .max((last.end_pose().tangent - end.tangent).norm())
        <= END_ANGLE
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
    let deviation = meets_ends(context, range, &[segment])
        .then(|| bound(context.chain, range, &segment, exactness(context, &segment)).ok())??;
    Some(Proved {
        segment,
        range,
        deviation,
    })
}

fn same_circle<const D: usize>(chain: &Chain<D>, a: &Segment<D>, b: &Segment<D>) -> bool {
    let shorter = a.half_chord.min(b.half_chord);
    let allowed = 4.0 * ROUNDNESS * a.curvature().abs()
        + 4.0 * ROUNDING_ALLOWANCE * chain.rounding / (shorter * shorter);
    (a.axis() * a.curvature() - b.axis() * b.curvature()).norm() <= allowed
}

/// The fewest segments for consecutive pieces of one line or circle.
fn merge<const D: usize>(
    context: &FitContext<D>,
    range: Interval,
    pieces: &[Proved<D>],
) -> Option<Vec<Proved<D>>> {
    if pieces.len() < 2 {
        return None;
    }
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
            let normal = across(
                from.tangent,
                pieces[0].segment.center().map_or(from.point, Into::into) - from.point,
            );
            segments.push(Segment::bending_towards(
                from,
                normal,
                sweep / length,
                length / count,
            ));
            from = segments[segments.len() - 1].end_pose();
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
