//! Grants or refuses wishes: stretches that are to be one line or one arc, and corners that are to
//! be smooth.
//!
//! A granted wish becomes proved segments, with short leads that join it smoothly to the curve. The
//! method fits what lies between them. A refused wish says why, and how close it came.

use std::cmp::min_by;

use super::plan::Plan;
use super::unmet::{Cause, Refusal, Unmet};
use crate::arc::{Family, Frame, Segment};
use crate::curve::{Chain, PinKind, Side, Wish};
use crate::fit::Method;
use crate::fit::context::Junction;
use crate::fit::fuse::SAME_TANGENT;
use crate::fit::polygon::pose_through;
use crate::geometry::{Interval, Pose, Vector};
use crate::measure::{Proof, Proved, bound};

/// The points of the curve by which a line or an arc is placed, and the steps of the search for the
/// best arc. More of either are slower, and fewer refuse wishes that only just fit.
const SAMPLES: u32 = 96;
const SEARCH_STEPS: usize = 24;
/// A line is tried through the curve's points, and then moved by these shares of its miss.
/// The last takes it clear of the curve, for a one-sided band.
const SHIFTS: [f64; 5] = [0.0, 0.2, 0.35, 0.48, 1.01];
/// A lead or a rounding that strays too far is shortened by this factor, at most so many times. A
/// factor nearer to 1 finds a longer one, in more tries.
const SHRINKING: f64 = 0.8;
const MOST_SHRINKINGS: i32 = 70;
/// A lead or a rounding shorter than this share of the tolerance would be a kink to any machine.
const SHORTEST_SHARE: f64 = 0.2;
/// No corner that is worth a mark can be rounded over more than this many tolerances.
const WIDEST_ROUNDING: f64 = 1e4;

pub(super) struct Wishes<const D: usize> {
    /// The segments of each, with those that lead smoothly to it and from it.
    pub granted: Vec<Vec<Proved<D>>>,
    pub refused: Vec<Unmet<D>>,
}

/// The stretch that one wish is about. That of a corner has no width.
#[derive(Clone, Copy)]
struct Claim {
    range: Interval,
    /// `None` for a corner that is to be smooth.
    wish: Option<Wish>,
}

impl<const D: usize> Wishes<D> {
    pub fn of(plan: &Plan<D>, curve: &Chain<D>) -> Self {
        let mut claims = Vec::new();
        let mut claim = |range: Interval, wish: Option<Wish>| {
            let range = range.shifted(plan.shift());
            claims.push(Claim { range, wish });
        };
        for zone in &curve.steering.zones {
            if zone.tolerance().is_none()
                && let Some(range) = curve.range_of_shares(zone.range)
            {
                claim(range, Some(zone.wish));
            }
        }
        for &(at, kind) in &plan.pins {
            if kind == PinKind::Smooth && plan.context.chain.has_vertex(at) {
                claim(Interval::new(at, at), None);
            }
        }
        let mut wishes = Self {
            granted: Vec::new(),
            refused: Vec::new(),
        };
        for (index, claim) in claims.iter().enumerate() {
            let room = room(plan, &claims, index);
            let outcome = match claim.wish {
                Some(wish) => one_segment(plan, claim.range, wish, room),
                None => room
                    .and_then(|room| rounding(plan, claim.range.from, room))
                    .ok_or(Cause::Corner),
            };
            match outcome {
                Ok(proved) => wishes.granted.push(proved),
                Err(cause) => wishes.refused.push(Unmet {
                    cause,
                    range: claim.range.shifted(-plan.shift()),
                    point: plan.context.chain.point(claim.range.middle()) + curve.origin,
                }),
            }
        }
        wishes
    }
}

/// What a claim may use: its own range, and half of the way to the next claim, pin, corner or end
/// on each side. `None` if a pin or another claim is inside it.
fn room<const D: usize>(plan: &Plan<D>, claims: &[Claim], index: usize) -> Option<Interval> {
    let own = claims[index].range;
    let laps: &[f64] = if plan.is_closed() {
        &[-1.0, 0.0, 1.0]
    } else {
        &[0.0]
    };
    let is_at_an_end = |at: f64| plan.is_same_place(own.from, at) || plan.is_same_place(own.to, at);
    let pins = plan.cutting_pins().filter(|at| !is_at_an_end(*at));
    let pins = pins.map(|at| Interval::new(at, at).shifted(plan.shift()));
    let others = claims.iter().map(|claim| claim.range).chain(pins);
    let mut free = plan.context.chain.whole();
    for (position, other) in others.enumerate() {
        for &lap in laps.iter().filter(|lap| position != index || **lap != 0.0) {
            let other = other.shifted(lap * plan.lap);
            if other.middle() < own.middle()
                && (other.to <= own.from || plan.is_same_place(other.to, own.from))
            {
                free.from = free.from.max(other.to.min(own.from));
            } else if other.middle() > own.middle()
                && (other.from >= own.to || plan.is_same_place(other.from, own.to))
            {
                free.to = free.to.min(other.from.max(own.to));
            } else {
                return None;
            }
        }
    }
    let knots = (free.from.ceil() as usize..=free.to as usize).map(|at| at as f64);
    let vertices = || {
        knots
            .clone()
            .filter(|at| plan.context.chain.has_vertex(*at))
    };
    let before = vertices().rfind(|at| *at < own.from).unwrap_or(free.from);
    let after = vertices().find(|at| *at > own.to).unwrap_or(free.to);
    Some(Interval::new(
        before.midpoint(own.from),
        after.midpoint(own.to),
    ))
}

fn shrinking() -> impl Iterator<Item = f64> {
    (0..MOST_SHRINKINGS).map(|count| SHRINKING.powi(count))
}

/// One arc or two between two poses, if they stay in the band over `range`.
fn bridge<const D: usize>(
    plan: &Plan<D>,
    range: Interval,
    poses: [Pose<D>; 2],
) -> Option<Proof<D>> {
    let family = Family::new(poses);
    let context = plan.context_over(range);
    let chord = (poses[1].point - poses[0].point).norm();
    if range.width() <= 0.0 || chord < SHORTEST_SHARE * context.limit {
        return None;
    }
    match family.single() {
        Some(single) => context.prove(range, &[single]),
        None => context.prove(range, &family.with_leg_ratio(1.0)?),
    }
}

/// The widest rounding of the corner `at` that the band allows, with legs of equal length.
fn rounding<const D: usize>(plan: &Plan<D>, at: f64, room: Interval) -> Option<Vec<Proved<D>>> {
    let chain = plan.context.chain;
    let distance = |other: f64| (chain.point(other) - chain.point(at)).norm();

    let longest = distance(room.from)
        .min(distance(room.to))
        .min(WIDEST_ROUNDING * plan.band.coarsest());
    let found = shrinking().find_map(|share| {
        let [from, to] = room
            .split(at)
            .map(|side| side.root(|other| distance(other) - share * longest, chain.rounding));
        let range = Interval::new(from, to);
        bridge(plan, range, chain.end_poses(range))
    });
    Some(found?.into_vec())
}

/// The farthest of the curve's points from `segment`, and the way from the segment to it.
fn miss<const D: usize>(points: &[Vector<D>], segment: &Segment<D>) -> (f64, Vector<D>) {
    let frame = Frame::new(segment);
    let each = points
        .iter()
        .map(|point| (frame.distance(frame.local(*point)), *point));
    let farthest = each.max_by(|a, b| a.0.total_cmp(&b.0));
    let (distance, point) = farthest.unwrap_or((0.0, segment.start));
    (distance, point - frame.foot(frame.local(point)).point)
}

/// The segments to try for a wish, the plainest first.
fn candidates<const D: usize>(
    plan: &Plan<D>,
    range: Interval,
    wish: Wish,
    points: &[Vector<D>],
) -> Option<Vec<Segment<D>>> {
    let chain = plan.context.chain;
    let [start, end] = [range.from, range.to].map(|at| chain.point(at));
    let line = Segment::line(start, end)?;
    if wish == Wish::Arc {
        let through = |share: f64| {
            let pose = pose_through(start, [chain.point(range.at(share)), end])?;
            Segment::through(pose, end)
        };
        let cost = |share: f64| through(share).map_or(f64::INFINITY, |arc| miss(points, &arc).0);
        let searched = Interval::new(0.05, 0.95).minimise(SEARCH_STEPS, cost);
        let best = min_by(0.5, searched, |a, b| cost(*a).total_cmp(&cost(*b)));
        return Some(vec![through(best).unwrap_or(line)]);
    }
    let (_, way) = miss(points, &line);
    let may_move = |at: f64| !is_free_end(plan, at) && plan.pin_at(at).is_none();
    let ways = [range.from, range.to].map(|at| way * f64::from(may_move(at)));
    let moved = |share: f64| Segment::line(start + ways[0] * share, end + ways[1] * share);
    Some(SHIFTS.into_iter().filter_map(moved).collect())
}

/// Whether a segment may end at `at` in any direction.
fn is_free_end<const D: usize>(plan: &Plan<D>, at: f64) -> bool {
    plan.junction(at) == Junction::Corner
        || !plan.context.chain.whole().surrounds(at)
        || plan.context.options.method == Method::Lines
}

/// The segment for a wish, between its leads, or why there is none.
fn one_segment<const D: usize>(
    plan: &Plan<D>,
    range: Interval,
    wish: Wish,
    room: Option<Interval>,
) -> Result<Vec<Proved<D>>, Cause<D>> {
    let chain = plan.context.chain;
    let evenly = (0..=SAMPLES).map(|step| range.at(f64::from(step) / f64::from(SAMPLES)));
    let points: Vec<Vector<D>> = evenly
        .chain(chain.parts(range).map(|part| part.range.from))
        .map(|at| chain.point(at))
        .collect();
    let candidates = candidates(plan, range, wish, &points).unwrap_or_default();
    let context = plan.context_over(range);
    let mut refusal = room.map_or(Refusal::Overlap, |_| Refusal::Band);
    for segment in &candidates {
        if let Some(room) = room
            && let Some(proof) = context.prove(range, &[*segment])
        {
            refusal = Refusal::Kink;
            if let Some(before) = lead(plan, range, room, Side::Before, segment.start_pose())
                && let Some(after) = lead(plan, range, room, Side::After, segment.end_pose())
            {
                return Ok(before.into_iter().chain(proof).chain(after).collect());
            }
        }
    }
    let error = |segment: &Segment<D>| {
        let sampled = miss(&points, segment).0;
        bound(chain, range, segment, 4.0 * sampled + chain.rounding)
            .map_or(sampled, |deviation| deviation.bound)
    };
    let best = candidates
        .iter()
        .map(|segment| (segment.translated(chain.origin), error(segment)))
        .min_by(|a, b| a.1.total_cmp(&b.1));
    if refusal == Refusal::Band
        && plan.band.hand.is_some()
        && best.is_some_and(|(_, error)| error <= context.limit)
    {
        refusal = Refusal::Side;
    }
    Err(Cause::Wish {
        wish,
        refusal,
        best,
    })
}

/// The arcs that lead from the curve to a segment over `range`, or from it back to the curve. `pose`
/// is the segment's on that side.
fn lead<const D: usize>(
    plan: &Plan<D>,
    range: Interval,
    room: Interval,
    side: Side,
    pose: Pose<D>,
) -> Option<Proof<D>> {
    let chain = plan.context.chain;
    let (at, limit) = match side {
        Side::Before => (range.from, room.from),
        Side::After => (range.to, room.to),
    };
    let own = chain.pose(at, side);
    if is_free_end(plan, at)
        || (own.tangent - pose.tangent).norm() <= SAME_TANGENT
            && (own.point - pose.point).norm() <= chain.rounding
    {
        return Some(Proof::new());
    }
    let reach = (limit - at).clamp(-range.width(), range.width());
    shrinking()
        .map(|share| at + share * reach)
        .find_map(|far| match side {
            Side::Before => bridge(plan, Interval::new(far, at), [chain.pose(far, side), pose]),
            Side::After => bridge(plan, Interval::new(at, far), [pose, chain.pose(far, side)]),
        })
}
