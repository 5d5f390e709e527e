//! Finds where paths cross although their curves do not, and the necks that would part them.
//!
//! Two paths can cross wherever their curves come within two tolerances of each other. Each such
//! crossing calls for a [`Neck`] on the facing side of both paths. The callers then fit again with
//! those necks, and look again, for some rounds.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::context::{FitContext, range_of};
use super::draft::Draft;
use super::fuse::SAME_TANGENT;
use super::neck::Neck;
use crate::arc::{Crossing, Frame, Segment};
use crate::curve::{Chain, Contact, Hand, Strand};
use crate::geometry::{Bounds, Interval, Pose, Vector, index_of, swept_overlaps, visit_overlaps};
use crate::measure::{Proved, SegmentIndex, find_crossing};

/// Paths are fitted again at most this many times. More rounds part more, and each costs a fit.
pub(super) const ROUNDS: i32 = 16;

/// A neck is at first as large as the shorter of the segments that cross. Where paths run side by side,
/// a mended crossing turns up further on, so the necks of each round are this many times as large as
/// the last. Faster growth saves rounds and costs segments.
const NECK_GROWTH: f64 = 1.4;

/// Parts of one curve touch if they are within the first share of the tolerance of each other, and
/// two curves if they are within the second. Paths may cross where their curves touch. Smaller
/// shares would part more of them, with very many segments.
const TOUCHING_ITSELF: f64 = 1e-3;
const TOUCHING_ANOTHER: f64 = 0.02;

/// Every gate is held against every neck, so a curve that needs more than this is left as it is.
pub(super) const MOST_NECKS: usize = 2000;

/// Each path gets this share of the gap between the curves, and at most the same share of the room
/// that it had. At a half the paths could touch, and a smaller share costs segments.
const NARROWING: f64 = 0.4;

/// Whether to stop at `round`, rather than fit again with `necks`.
pub(super) fn is_last(round: i32, necks: &[Neck]) -> bool {
    round == ROUNDS || necks.len() > MOST_NECKS
}

/// A path with its curve.
#[derive(Clone, Copy)]
pub(super) struct Track<'a> {
    pub chain: &'a Chain,
    pub proved: &'a [Proved],
    /// The number of segments, which is one less than `proved` has if one spans the start.
    pub count: usize,
    /// The tolerance that it was fitted to, and where that was narrowed.
    pub limit: f64,
    pub necks: &'a [Neck],
}

impl<'a> Track<'a> {
    pub fn new(context: &FitContext<'a>, draft: &'a Draft) -> Self {
        Self {
            chain: context.chain,
            proved: &draft.proved,
            count: draft.distinct().len(),
            limit: context.limit,
            necks: &draft.construction.necks,
        }
    }
}

/// A neck for the track with some index.
pub(super) struct Needed {
    pub track: usize,
    pub neck: Neck,
}

/// One segment of a track, in the document's coordinates.
struct Placed<'a> {
    track: &'a Track<'a>,
    index: usize,
    segment: Segment,
    /// A box round the segment, which is quicker to find than the smallest.
    hull: Bounds,
}

impl<'a> Placed<'a> {
    fn all(track: &'a Track) -> Vec<Self> {
        let place = |(index, proved): (usize, &Proved)| {
            let segment = proved.segment.translated(track.chain.origin);
            let hull = if segment.is_quarter_turn_or_less() {
                Bounds::of([segment.start, segment.apex(), segment.end])
            } else {
                segment.bounds()
            };
            Self {
                track,
                index,
                segment,
                hull,
            }
        };
        track.proved.iter().enumerate().map(place).collect()
    }

    fn proved(&self) -> &Proved {
        &self.track.proved[self.index]
    }

    /// The point of the curve beside `point` of the segment, with the direction of the segment.
    fn foot(&self, point: Vector) -> Pose {
        let (chain, range) = (self.track.chain, self.proved().range);
        let frame = Frame::new(&self.proved().segment);
        let pose = frame.foot(frame.local(point - chain.origin));
        let at = find_crossing(chain, range, range.middle(), pose, self.track.limit);
        Pose {
            point: chain.point(at) + chain.origin,
            ..pose
        }
    }

    /// The range of this segment and its neighbours.
    fn surroundings(&self) -> Interval {
        let proved = self.track.proved;
        let last = (self.index + 1).min(proved.len() - 1);
        range_of(&proved[self.index.saturating_sub(1)..=last])
    }
}

/// The necks that would keep a path from crossing itself. There are none if its curve is seen to
/// cross itself too, as a scribble does at every turn.
pub(super) fn within(track: Track, round: i32) -> Vec<Neck> {
    let arcs = Placed::all(&track);
    let touching = TOUCHING_ITSELF * track.limit;
    let contact = Contact::Crossing {
        pieces: track.chain.pieces.len(),
        flatness: touching,
    };
    let mut necks = Vec::new();
    let mut curve_crosses = false;
    let hulls: Vec<Bounds> = arcs.iter().map(|placed| placed.hull).collect();
    visit_overlaps(&hulls, |first, second| {
        let pair = [&arcs[first], &arcs[second]];
        if curve_crosses || second - first == track.count {
            return;
        }
        // Two circles that touch meet nowhere else.
        if second == first + 1
            && (pair[0].segment.end_pose().tangent - pair[1].segment.tangent).norm() <= SAME_TANGENT
        {
            return;
        }
        for crossing in pair[0].segment.crossings(&pair[1].segment) {
            let is_near = |end: Vector| (end - crossing.point).norm() <= touching;
            let is_end = |arc: &Placed| is_near(arc.segment.start) || is_near(arc.segment.end);
            if pair.into_iter().all(is_end) {
                continue;
            }
            let [mut early, mut late] = pair.map(Placed::surroundings);
            if early.to > late.from {
                early.to = pair[1].proved().range.from;
                late.from = early.to;
            }
            let strands = |range: Interval| Strand::over(track.chain, range);
            curve_crosses |=
                is_deep(pair, &crossing) || contact.is_between(&strands(early), &strands(late));
            if let Some(both) = necks_at(pair, crossing.point, touching, round) {
                necks.extend(both);
            }
        }
    });
    if curve_crosses { Vec::new() } else { necks }
}

/// The necks that would keep the paths of separate curves from crossing, where one of the two
/// `is_new`.
pub(super) fn between(tracks: &[Track], is_new: &[bool], round: i32) -> Vec<Needed> {
    let strands: Vec<OnceCell<Vec<Strand>>> = vec![OnceCell::new(); tracks.len()];
    let strands_of = |track: usize| {
        let chain = tracks[track].chain;
        strands[track].get_or_init(|| Strand::over(chain, chain.whole()))
    };
    // The new tracks come first, and each is held against those after it.
    let mut order: Vec<usize> = near_others(tracks, is_new).collect();
    order.sort_by_key(|track| !is_new[*track]);
    let mut ends = vec![0; tracks.len()];
    let mut count = 0;
    for &track in &order {
        count += tracks[track].proved.len();
        ends[track] = count;
    }
    let (owners, arcs): (Vec<usize>, Vec<Placed>) = order
        .into_iter()
        .flat_map(|owner| {
            Placed::all(&tracks[owner])
                .into_iter()
                .map(move |arc| (owner, arc))
        })
        .unzip();
    let mut needed = Vec::new();
    /// The crossings of one track with each other one, unless one is so deep that the curves must cross too.
    type Crossings<'a> = BTreeMap<usize, Vec<([&'a Placed<'a>; 2], Vector)>>;
    let mut crossings: Crossings = BTreeMap::new();
    let mut settle = |one: usize, crossings: Crossings| {
        for (other, shallow) in crossings {
            let touching = TOUCHING_ANOTHER * tracks[one].limit.min(tracks[other].limit);
            if Contact::Within(touching).is_between(strands_of(one), strands_of(other)) {
                continue;
            }
            for (pair, point) in shallow {
                let necks = necks_at(pair, point, touching, round).into_iter().flatten();
                needed.extend(
                    [one, other]
                        .into_iter()
                        .zip(necks)
                        .map(|(track, neck)| Needed { track, neck }),
                );
            }
        }
    };
    let mut current = 0;
    // For each track, the last one that was seen to cross it deeply.
    let mut crossed_by = vec![None; tracks.len()];
    let mut visit = |first: usize, second: usize| {
        let ([one, other], pair) = (
            [owners[first], owners[second]],
            [&arcs[first], &arcs[second]],
        );

        if one != current {
            settle(
                std::mem::replace(&mut current, one),
                std::mem::take(&mut crossings),
            );
        }
        if crossed_by[other] == Some(one) {
            return;
        }
        for crossing in pair[0].segment.crossings(&pair[1].segment) {
            if is_deep(pair, &crossing) {
                crossed_by[other] = Some(one);
                crossings.remove(&other);
                return;
            }
            crossings
                .entry(other)
                .or_default()
                .push((pair, crossing.point));
        }
    };
    let first_partner = |arc: usize| is_new[owners[arc]].then_some(ends[owners[arc]]);
    let (hulls, partners): (Vec<Bounds>, Vec<usize>) = arcs
        .iter()
        .enumerate()
        .map(|(index, arc)| (arc.hull, first_partner(index).unwrap_or(usize::MAX)))
        .unzip();
    match swept_overlaps(&hulls, &partners) {
        Some(pairs) => pairs
            .into_iter()
            .for_each(|[first, second]| visit(first as usize, second as usize)),
        None => SegmentIndex::new(arcs.iter().map(|arc| arc.segment)).visit_pairs_from(
            0.0,
            first_partner,
            visit,
        ),
    }
    settle(current, crossings);
    needed
}

/// The indices of the tracks that are new, or whose box meets that of one that is.
fn near_others(tracks: &[Track], is_new: &[bool]) -> impl Iterator<Item = usize> {
    let boxes: Vec<Bounds> = tracks
        .iter()
        .map(|track| track.chain.bounds.grown(track.limit))
        .collect();
    let new: Vec<Bounds> = boxes
        .iter()
        .zip(is_new)
        .filter(|(_, is_new)| **is_new)
        .map(|(bounds, _)| *bounds)
        .collect();
    let index = index_of(new.into_iter());
    (0..tracks.len()).filter(move |track| {
        let Bounds { min, max } = boxes[*track];
        is_new[*track]
            || index.as_ref().is_some_and(|index| {
                index
                    .query_iter(min.x, min.y, max.x, max.y)
                    .next()
                    .is_some()
            })
    })
}

/// Whether the segments part so far on both sides of `crossing` that their curves must cross too.
fn is_deep(pair: [&Placed; 2], crossing: &Crossing) -> bool {
    let [one, other] = pair.map(|arc| &arc.segment);
    let to_ends = [one.start, one.end, other.start, other.end]
        .map(|end| (end - crossing.point).norm_squared());
    let to_end = to_ends.into_iter().fold(f64::INFINITY, f64::min).sqrt();
    let bending = one.curvature().abs() + other.curvature().abs();
    // Over this distance the bending takes back at most half of what the angle gains.
    let reach = to_end.min(crossing.sine / bending);
    reach * crossing.sine / 2.0
        > pair[0].proved().deviation.bound + pair[1].proved().deviation.bound
}

/// The neck of each track for a crossing at `point`, unless the curves are within `touching` there.
fn necks_at(pair: [&Placed; 2], point: Vector, touching: f64, round: i32) -> Option<[Neck; 2]> {
    let feet = pair.map(|placed| placed.foot(point));
    let gap = (feet[0].point - feet[1].point).norm();
    let shorter = pair[0].segment.length().min(pair[1].segment.length());
    let neck = |own: usize| {
        let track = pair[own].track;
        let centre = point - track.chain.origin;
        let to_other = feet[1 - own].point - feet[own].point;
        let is_left = feet[own].tangent.perp(&to_other) > 0.0;
        let hand = if is_left { Hand::Left } else { Hand::Right };
        let now = Neck::room(track.necks, track.limit, centre, hand);
        Neck {
            centre,
            radius: shorter * NECK_GROWTH.powi(round),
            hand,
            limit: NARROWING * gap.min(now),
        }
    };
    (gap > touching).then(|| [0, 1].map(neck))
}
