//! Fits one span: by a single segment if one will do, and otherwise by the search.

use super::contour::{Contour, STRAIGHT_SHARE};
use super::corners::Corner;
use super::search::{Outcome, Search};
use super::span::{End, Freedom, Span};
use super::tuning::Tuning;
use crate::arc::{Circle, Family, Frame, Segment};
use crate::curve::Side;
use crate::fit::FitError;
use crate::fit::draft::Draft;
use crate::geometry::{Interval, Vector};
use crate::measure::Proof;

/// The points of the curve by which a line and an arc between two corners are compared.
const SAMPLES: usize = 7;

/// The line is preferred unless the arc is this many times closer to the curve.
const CLOSER: f64 = 2.0;

/// Where the search is stuck, a vertex within this many tolerances may become a corner.
const VERTEX_REACH: f64 = 3.0;

/// A span of more cells than this is not split within a tenth of its ends, so that getting stuck
/// again and again does not take the square of its length.
const MANY_CELLS: usize = 1000;

/// Where the search is stuck it is repeated more widely. Failing that, the path is pinned to the
/// curve and each side is searched by itself, which ends at the latest when one biarc is enough.
pub(super) fn solve(contour: &Contour, span: Span) -> Result<Draft, FitError> {
    let context = &contour.context;
    let mut draft = Draft::default();
    let thorough = Contour {
        tuning: Tuning::thorough(),
        ..*contour
    };
    let mut pending = Vec::new();
    let mut next = Some(span);
    while let Some(span) = next.take().or_else(|| pending.pop()) {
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
                draft
                    .construction
                    .gates
                    .extend(search.gates.iter().map(|gate| gate.at));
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
    let family = Family::new([start.pose, end.pose]);
    let prove = |segments: &[Segment]| {
        let is_allowed = start.excess_turn(segments[0].tangent) == 0.0
            && end.excess_turn(segments[segments.len() - 1].end_pose().tangent) == 0.0
            && !segments.iter().any(|segment| contour.rejects(segment));
        is_allowed.then(|| contour.prove(span.range, segments))?
    };
    match (start.freedom, end.freedom) {
        (Freedom::Turn(_), Freedom::Turn(_)) => between_corners(contour, span, prove),
        (Freedom::None, Freedom::Turn(_)) => {
            prove(&[Segment::through(start.pose, end.pose.point)?])
        }
        (Freedom::Turn(_), Freedom::None) => prove(&[arriving(span)?]),
        (Freedom::None, Freedom::None) => family
            .single()
            .and_then(|single| prove(&[single]))
            .or_else(|| prove(&family.equal_legs().filter(|biarc| biarc.len() < 3)?)),
        (Freedom::Along { .. } | Freedom::Across, _)
        | (_, Freedom::Along { .. } | Freedom::Across) => prove(&[family.single()?]),
    }
}

/// The segment from the start's point that has the end's tangent.
fn arriving(span: &Span) -> Option<Segment> {
    Some(Segment::through(span.end.pose.reversed(), span.start.pose.point)?.reversed())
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
    let miss = |segment: &Segment| {
        let frame = Frame::new(segment);
        let distances = samples.map(|point| frame.distance(frame.local(point)));
        distances.into_iter().fold(0.0, f64::max)
    };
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
    let (start, end) = (span.start.pose, span.end.pose);
    let single = match [span.start, span.end].map(|end| end.angles().is_some()) {
        [true, true] => Segment::line(start.point, end.point),
        [false, true] => Segment::through(start, end.point),
        [true, false] => arriving(span),
        [false, false] => Family::new([start, end]).single(),
    };
    // A crumb is taken only when the span is too short to split again.
    let is_last_chance = contour.curve.distances(span.range).width() < 4.0 * contour.shortest;
    let prove = |segments: &[Segment]| {
        (is_last_chance || !segments.iter().any(|segment| contour.rejects(segment)))
            .then(|| contour.context.prove(span.range, segments))?
    };
    single.and_then(|single| prove(&[single])).or_else(|| {
        prove(
            &Family::new([start, end])
                .equal_legs()
                .filter(|biarc| biarc.len() < 3)?,
        )
    })
}

/// Splits `span` near `stuck`: with a corner if the curve has a vertex there, and otherwise at the
/// curve's own point and tangent.
fn split(contour: &Contour, span: &Span, stuck: f64) -> Result<[Span; 2], FitError> {
    let (context, curve) = (&contour.context, contour.curve);
    let along = curve.distances(span.range);
    let margin = if curve.cells_over(span.range).len() > MANY_CELLS {
        along.width() / 10.0
    } else {
        (along.width() / 4.0).min(VERTEX_REACH * context.limit)
    };
    let distance = curve
        .distance(stuck)
        .min(along.to - margin)
        .max(along.from + margin);
    let reach = VERTEX_REACH * context.limit;
    let near = Interval::new(
        curve.parameter((distance - reach).max(along.from)),
        curve.parameter((distance + reach).min(along.to)),
    );
    let is_apart = |point: Vector| {
        [span.start, span.end]
            .iter()
            .all(|end| (end.pose.point - point).norm() >= contour.shortest)
    };
    let sharpest = curve
        .cells_over(near)
        .iter()
        .filter(|cell| {
            cell.corner > 0.0 && span.range.surrounds(cell.range.from) && is_apart(cell.start)
        })
        .map(|cell| {
            (
                curve.seen_turn(cell.start, cell.along.from, reach),
                cell.range.from,
            )
        })
        .max_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((_, at)) = sharpest {
        let corner = Corner::new(contour, at, along);
        return Ok(span.split(at, [corner.arriving, corner.leaving]));
    }
    let at = curve.parameter(distance);
    if !span.range.surrounds(at) {
        return Err(context.stalled(at));
    }
    Ok(span.split(at, [End::on(context.chain, at, Side::After); 2]))
}
