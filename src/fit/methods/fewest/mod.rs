//! The fewest arcs that we can find: joints float anywhere in the tolerance band.
//!
//! `docs/fewest.md` describes the search. This file decides what to search: the whole of a run, or
//! the parts between its exact lines, exact arcs and gentle corners.

mod finish;
mod gates;
mod restore;
mod search;
mod spacing;
mod straighten;

use self::search::{Outcome, Search};
use crate::arc::Family;
use crate::curve::{Basis, Chain, Side};
use crate::fit::context::{Draft, FitContext};
use crate::fit::error::FitError;
use crate::fit::options::{Effort, FitOptions, Method};
use crate::fit::runs::each_in_parallel;
use crate::fit::stretch::{Stretch, stretches};
use crate::geometry::{Interval, Pose, Vector, rotated, signed_angle};
use crate::measure::Proved;

/// Unit tangents closer than this are the same.
const SAME_TANGENT: f64 = 4e-6;

/// One arc can pass over a corner and the shorter piece beside it only if the corner's angle times
/// that piece's length is below about 16 tolerances. Past this many, the corner is kept unsearched.
const WORTH_SMOOTHING: f64 = 20.0;

/// A leg this many times longer than its neighbour is an edge, not a facet of an arc.
const EDGE_RATIO: f64 = 2.0;

/// Biarc methods take about twice the arcs, so they are tried only on paths of at most this many.
const BIARCS_HOPELESS: usize = 48;

/// How wide the search is.
#[derive(Clone, Copy, Debug)]
struct Tuning {
    gates_per_arc: f64,
    /// The candidates kept at each level.
    beam: usize,
    /// Kept candidates differ in reach by this share of an arc.
    distinct: f64,
    /// The joints tried along each candidate, and the halvings towards each cliff between them.
    joints: usize,
    halvings: usize,
}

impl Tuning {
    /// Round a tight bend the arc that gets farthest often arrives on the wrong side.
    fn widened(self) -> Self {
        Self {
            beam: 3 * self.beam,
            joints: 2 * self.joints,
            ..self
        }
    }

    fn of(effort: Effort) -> Self {
        match effort {
            Effort::Draft => Self {
                gates_per_arc: 12.0,
                beam: 2,
                distinct: 0.1,
                joints: 5,
                halvings: 3,
            },
            Effort::Full => Self {
                gates_per_arc: 20.0,
                beam: 3,
                distinct: 0.1,
                joints: 7,
                halvings: 5,
            },
        }
    }
}

/// A part of the curve, and the poses that the path must have at its ends.
#[derive(Clone, Copy, Debug)]
struct Span {
    range: Interval,
    start: Pose,
    end: Pose,
}

impl Span {
    fn of(chain: &Chain, range: Interval) -> Self {
        let [start, end] = chain.end_poses(range);
        Self { range, start, end }
    }
}

pub(super) fn fit(context: &FitContext) -> Result<Draft, FitError> {
    let chain = context.chain;
    let mut groups: Vec<Vec<Interval>> = Vec::new();
    for run in chain.runs(0.0) {
        match groups
            .last_mut()
            .filter(|_| may_smooth(context, run.from as usize))
        {
            Some(group) => group.push(run),
            None => groups.push(vec![run]),
        }
    }
    each_in_parallel(context, &groups, |runs| {
        fit_group(context, runs, groups.len())
    })
}

fn chord(chain: &Chain, piece: usize) -> Vector {
    let bezier = &chain.pieces[piece % chain.pieces.len()].bezier;
    bezier.end() - bezier.start()
}

/// Whether running through the corner at the start of a piece is allowed and might save a segment.
fn may_smooth(context: &FitContext, piece: usize) -> bool {
    /// A corner may exceed the corner angle by this share, through rounding, and still be gentle.
    const ANGLE_ROUNDING: f64 = 1e-9;
    let chain = context.chain;
    let corner = context.chain.pieces[piece].corner;
    let shorter = chord(chain, piece)
        .norm()
        .min(chord(chain, piece + chain.pieces.len() - 1).norm());
    if matches!(chain.basis, Basis::Points(_)) {
        // Its corners are the ones that the user marked.
        return corner == 0.0;
    }
    // With room for rounding, so that every corner of a regular 24-gon is gentle at 15°.
    corner <= context.options.corner_degrees.to_radians() * (1.0 + ANGLE_ROUNDING)
        && corner * shorter <= WORTH_SMOOTHING * context.limit
}

/// Fits smooth runs that meet at gentle corners, both piece by piece and as a whole.
fn fit_group(context: &FitContext, runs: &[Interval], groups: usize) -> Result<Draft, FitError> {
    let stretches: Vec<Stretch> = runs
        .iter()
        .flat_map(|run| stretches(context, *run))
        .collect();
    let piecewise = || {
        each_in_parallel(context, &stretches, |stretch| match stretch {
            Stretch::Exact(segments) => Ok(Draft::of(segments.iter().copied())),
            Stretch::Free(range) => fit_free(context, *range),
        })
    };
    if stretches.len() == 1 {
        return piecewise();
    }
    let whole = whole_span(
        context,
        Interval::new(runs[0].from, runs[runs.len() - 1].to),
        groups,
    );
    let mut through = solve(context, whole)?.draft;
    // Each stretch takes a segment at least, so the pieces need not be fitted to know that they
    // lose.
    if through.proved.len() >= stretches.len() {
        let kept = piecewise()?;
        if kept.proved.len() <= through.proved.len() {
            return Ok(kept);
        }
    }
    let exact: Vec<Vec<Proved>> = stretches
        .into_iter()
        .filter_map(Stretch::into_exact)
        .collect();
    through.proved = restore::restore(
        &context.quiet(),
        straighten::straighten(&context.quiet(), through.proved),
        &exact,
    )?;
    Ok(through)
}

/// The span of a group. The ends of an open curve keep their tangents; at a corner of a polyline,
/// the tangent of the arc through the next vertices serves better than that of the first leg.
fn whole_span(context: &FitContext, range: Interval, groups: usize) -> Span {
    let chain = context.chain;
    let count = context.chain.pieces.len();
    let mut span = Span::of(chain, range);
    let first = range.from as usize;
    let last = range.to as usize - 1;
    let closed = chain.closure.is_closed();
    if closed && groups == 1 && may_smooth(context, 0) {
        // A long leg beside a short one is an edge, and the path leaves along it.
        let tangent = match chord(chain, first).norm() / chord(chain, last).norm() {
            EDGE_RATIO.. => span.start.tangent,
            ratio if ratio * EDGE_RATIO <= 1.0 => span.end.tangent,
            _ => (span.start.tangent + span.end.tangent).normalize(),
        };
        (span.start.tangent, span.end.tangent) = (tangent, tangent);
        return span;
    }
    let lean = |pose: &mut Pose, leg: usize, next: usize| {
        let own = chord(chain, leg);
        let other = chord(chain, next);
        if [leg, next]
            .iter()
            .all(|&piece| chain.pieces[piece].bezier.flatness() <= chain.rounding)
            && own.norm() < EDGE_RATIO * other.norm()
        {
            pose.tangent = rotated(
                pose.tangent,
                -signed_angle(own, other) * own.norm() / (own.norm() + other.norm()),
            );
        }
    };
    if (closed || first > 0) && chain.pieces[first].corner > 0.0 {
        lean(&mut span.start, first, first + 1);
    }
    if (closed || last + 1 < count) && chain.pieces[(last + 1) % count].corner > 0.0 {
        lean(&mut span.end, last, last - 1);
    }
    span
}

/// In a bend tighter than the tolerance the gates allow less than the tolerance does, and another
/// method can win by luck. At full effort they are tried too.
pub(super) fn fit_free(context: &FitContext, range: Interval) -> Result<Draft, FitError> {
    let Solved {
        draft: mut best,
        is_doubtful,
    } = solve(context, Span::of(context.chain, range))?;
    if is_doubtful && context.options.effort == Effort::Full {
        let biarc_methods = [Method::Bisection, Method::FatPolygon, Method::OptimalBiarc];
        let biarc_methods = if best.proved.len() <= BIARCS_HOPELESS {
            &biarc_methods[..]
        } else {
            &[]
        };
        for &method in biarc_methods.iter().chain(&[Method::ActiveTolerance]) {
            match super::fit_free(
                &FitContext {
                    options: &FitOptions {
                        method,
                        ..*context.options
                    },
                    ..context.quiet()
                },
                range,
            ) {
                Ok(rival) if rival.proved.len() < best.proved.len() => {
                    best = Draft::of(rival.proved)
                }
                Err(FitError::Cancelled) => return Err(FitError::Cancelled),
                _ => {}
            }
        }
    }
    best.proved = straighten::straighten(&context.quiet(), best.proved);
    Ok(best)
}

struct Solved {
    draft: Draft,
    /// The search met a tight bend, or was stuck.
    is_doubtful: bool,
}

/// Searches `span`. Where the search is stuck, the path is pinned to the curve and each side is
/// searched by itself, which ends at the latest when one biarc is enough.
fn solve(context: &FitContext, span: Span) -> Result<Solved, FitError> {
    let tuning = Tuning::of(context.options.effort);
    let mut draft = Draft::default();
    let mut pending = vec![span];
    let mut is_doubtful = false;
    while let Some(span) = pending.pop() {
        context.check_progress(draft.proved.len())?;
        let family = Family::new([span.start, span.end]);
        let range = span.range;
        let short = family
            .single()
            .and_then(|single| context.prove(range, &[single]))
            .or_else(|| {
                context.prove(range, &family.equal_legs().filter(|biarc| biarc.len() < 3)?)
            });
        if let Some(proof) = short {
            context.keep(&mut draft.proved, &proof);
            continue;
        }
        let mut search = Search::new(context, span, tuning);
        is_doubtful |= search.gates.is_tight;
        match search.run()? {
            Outcome::Found(arcs) => {
                draft.proved.extend(arcs);
                draft
                    .construction
                    .gates
                    .extend(search.gates.iter().map(|gate| gate.at));
            }
            Outcome::Stuck(at) => {
                is_doubtful = true;
                let inner = Interval::new(range.at(0.1), range.at(0.9));
                let at = at.clamp(inner.from, inner.to);
                if !range.surrounds(at) {
                    return Err(context.stalled(at));
                }
                let pose = context.chain.pose(at, Side::After);
                let [early, late] = range.split(at);
                pending.extend([
                    Span {
                        range: late,
                        start: pose,
                        ..span
                    },
                    Span {
                        range: early,
                        end: pose,
                        ..span
                    },
                ]);
            }
        }
    }
    Ok(Solved { draft, is_doubtful })
}
