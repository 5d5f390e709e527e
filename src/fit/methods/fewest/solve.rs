//! Fits one span, and never gives up while the span can still be split.
//!
//! One segment is tried first, then the search, then a wider search. If that is stuck too, the path is
//! pinned to the curve there and each half is solved alone. That ends when one biarc is enough.

use smallvec::{SmallVec, smallvec};

use super::contour::{Contour, STRAIGHT_SHARE};
use super::search::{Outcome, Search};
use super::span::{End, Freedom, Span, arriving};
use super::tuning::Tuning;
use crate::arc::{Biarc, Circle, Family, Segment};
use crate::curve::Side;
use crate::fit::FitError;
use crate::fit::draft::Draft;
use crate::fit::fuse::farthest;
use crate::geometry::Vector;
use crate::measure::Proof;

/// The points of the curve by which a line and an arc between two corners are compared. They only
/// choose what the bound tries first.
const SAMPLES: usize = 7;

/// The line is preferred unless the arc is this many times closer to the curve. A smaller factor
/// turns the noise on a straight side into a flat arc, and a larger one flattens real arcs.
const CLOSER: f64 = 2.0;

/// A span is not split within this many tolerances of its ends, which would leave a crumb.
const MARGIN: f64 = 3.0;

/// A span of more cells than this gets no wider search, and is not split within a tenth of its ends.
/// That may cost a segment, but getting stuck again and again would take the square of its length.
const MANY_CELLS: usize = 1000;

pub(super) fn solve(contour: &Contour, span: Span) -> Result<Draft, FitError> {
    let context = &contour.context;
    let mut draft = Draft::default();
    let mut thorough = *contour;
    thorough.tuning = Tuning::thorough();
    let mut pending: SmallVec<[Span; 2]> = smallvec![span];
    while let Some(span) = pending.pop() {
        context.check_progress(draft.proved.len())?;
        if let Some(proof) = directly(contour, &span) {
            context.keep(&mut draft.proved, &proof);
            continue;
        }
        let mut search = Search::new(contour, span);
        let mut outcome = search.run()?;
        if matches!(outcome, Outcome::Stuck(_))
            && contour.curve.cells_over(span.range).len() <= MANY_CELLS
        {
            let [start, end] = [span.start, span.end].map(End::unconfined);
            search = Search::new(&thorough, Span { start, end, ..span });
            outcome = search.run()?;
        }
        match outcome {
            Outcome::Found(arcs) => {
                draft.proved.extend(arcs);
                let gates = search.gates.iter().map(|gate| gate.at);
                draft.construction.gates.extend(gates);
            }
            Outcome::Stuck(at) => match between_poses(contour, &span) {
                Some(proof) => context.keep(&mut draft.proved, &proof),
                None => pending.extend(split(contour, &span, at)?.into_iter().rev()),
            },
        }
    }
    Ok(draft)
}

/// The one segment, or the biarc between fixed ends, that needs no search.
pub(super) fn directly(contour: &Contour, span: &Span) -> Option<Proof> {
    let (start, end) = (span.start, span.end);
    let prove = |segments: &[Segment]| {
        let is_allowed = start.excess_turn(segments[0].tangent) == 0.0
            && end.excess_turn(segments[segments.len() - 1].end_pose().tangent) == 0.0
            && !segments.iter().any(|segment| contour.rejects(segment));
        is_allowed.then(|| contour.prove(span.range, segments))?
    };
    match (start.freedom, end.freedom) {
        (Freedom::Turn(_), Freedom::Turn(_)) => between_corners(contour, span, prove),
        (Freedom::None, Freedom::None) => single(span)
            .and_then(|single| prove(&[single]))
            .or_else(|| prove(&biarc(span)?)),
        _ if start.goes_on() || end.goes_on() => {
            prove(&[Family::new([start.pose, end.pose]).single()?])
        }
        _ => prove(&[single(span)?]),
    }
}

/// The segment between the ends of `span` that has their tangents, except at a corner.
fn single(span: &Span) -> Option<Segment> {
    let (start, end) = (span.start.pose, span.end.pose);
    match [span.start, span.end].map(|end| end.angles().is_some()) {
        [true, true] => Segment::line(start.point, end.point),
        [false, true] => Segment::through(start, end.point),
        [true, false] => arriving(start.point, end),
        [false, false] => Family::new([start, end]).single(),
    }
}

fn biarc(span: &Span) -> Option<Biarc> {
    let family = Family::new([span.start.pose, span.end.pose]);
    family.equal_legs().filter(|biarc| biarc.len() < 3)
}

/// The line between two corners, or the arc through the middle of the curve.
fn between_corners(
    contour: &Contour,
    span: &Span,
    prove_arc: impl Fn(&[Segment]) -> Option<Proof>,
) -> Option<Proof> {
    let limit = contour.context.limit;
    let line = Segment::line(span.start.pose.point, span.end.pose.point)?;
    let prove_line = || contour.prove(span.range, &[line]);
    let (piece, _) = contour.context.chain.piece_at(span.range.from, Side::After);
    if span.range.width() == 1.0 && piece.bezier.flatness() <= STRAIGHT_SHARE * limit {
        return prove_line();
    }
    let along = contour.curve.distances(span.range);
    let samples: [Vector; SAMPLES] = std::array::from_fn(|index| {
        let share = (index + 1) as f64 / (SAMPLES + 1) as f64;
        contour.curve.point(along.at(share))
    });
    let miss = |segment: &Segment| farthest(segment, samples);
    let arc = Circle::through_points([line.start, samples[SAMPLES / 2], line.end])
        .and_then(|circle| Segment::through(circle.pose, line.end));
    let line_miss = miss(&line);
    let arc_miss = arc.as_ref().map_or(f64::INFINITY, miss);
    let try_line = || (line_miss <= limit).then(prove_line)?;
    let try_arc = || (arc_miss <= limit).then(|| prove_arc(&[arc?]))?;
    if line_miss <= (STRAIGHT_SHARE * limit).max(CLOSER * arc_miss) {
        try_line().or_else(try_arc)
    } else {
        try_arc().or_else(try_line)
    }
}

/// The last resort for a span on which the search is stuck: any segment or biarc that keeps the
/// tangents that it must.
fn between_poses(contour: &Contour, span: &Span) -> Option<Proof> {
    // A crumb is taken only when the span is too short to split again.
    let is_last_chance = contour.curve.distances(span.range).width() < 4.0 * contour.shortest;
    let prove = |segments: &[Segment]| {
        (is_last_chance || !segments.iter().any(|segment| contour.rejects(segment)))
            .then(|| contour.context.prove(span.range, segments))?
    };
    let proof = single(span).and_then(|single| prove(&[single]));
    proof.or_else(|| prove(&biarc(span)?))
}

/// Splits `span` near `stuck`, at the curve's own point and tangent.
fn split(contour: &Contour, span: &Span, stuck: f64) -> Result<[Span; 2], FitError> {
    let (context, curve) = (&contour.context, contour.curve);
    let along = curve.distances(span.range);
    let margin = if curve.cells_over(span.range).len() > MANY_CELLS {
        along.width() / 10.0
    } else {
        (along.width() / 4.0).min(MARGIN * context.limit)
    };
    let distance = curve.distance(stuck).min(along.to - margin);
    let at = curve.parameter(distance.max(along.from + margin));
    if !span.range.surrounds(at) {
        return Err(context.stalled(at));
    }
    Ok(span.split(at, [End::fixed(context.chain.pose(at, Side::After)); 2]))
}
