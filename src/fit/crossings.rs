//! Finds where paths cross although their curves do not, and the necks that would part them.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use super::neck::Neck;
use crate::arc::{Crossing, Frame, Segment};
use crate::curve::{Chain, Contact, Hand, Strand};
use crate::geometry::{Bounds, Interval, Pose, Vector, index_of, visit_overlaps};
use crate::measure::{Proved, find_crossing};

/// The tolerance is narrowed this many times at most.
pub(super) const ROUNDS: i32 = 16;

/// Where paths run side by side, a crossing that is mended turns up further on, so the necks of
/// each round are this many times as large as those of the last.
const NECK_GROWTH: f64 = 1.4;

/// Parts of one curve touch if they are within the first share of the tolerance of each other, and
/// two curves if they are within the second. Paths may cross where their curves touch.
const TOUCHING_ITSELF: f64 = 1e-3;
const TOUCHING_ANOTHER: f64 = 0.02;

/// Every gate is held against every neck, so a curve that needs more than this is left as it is.
pub(super) const MOST_NECKS: usize = 2000;

/// A neck has a radius of at least this many tolerances.
const SMALLEST_NECK: f64 = 4.0;

/// Each path gets this share of the gap between the curves, and at most the second share of the
/// room that it had.
const SHARE_OF_GAP: f64 = 0.4;
const LEAST_NARROWING: f64 = 0.4;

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
        Interval::new(
            proved[self.index.saturating_sub(1)].range.from,
            proved[last].range.to,
        )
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
    visit_overlaps(
        &arcs.iter().map(|placed| placed.hull).collect::<Vec<_>>(),
        |first, second| {
            let pair = [&arcs[first], &arcs[second]];
            if curve_crosses || second - first == track.count {
                return;
            }
            for crossing in pair[0].segment.crossings(&pair[1].segment) {
                let is_end = |arc: &&Placed| {
                    [arc.segment.start, arc.segment.end]
                        .iter()
                        .any(|end| (end - crossing.point).norm() <= touching)
                };
                if pair.iter().all(is_end) {
                    continue;
                }
                let [mut early, mut late] = pair.map(Placed::surroundings);
                if early.to > late.from {
                    early.to = pair[1].proved().range.from;
                    late.from = early.to;
                }
                curve_crosses |= is_deep(pair, &crossing)
                    || contact.is_between(
                        &Strand::over(track.chain, early),
                        &Strand::over(track.chain, late),
                    );
                necks.extend(
                    necks_at(pair, crossing.point, touching, round)
                        .into_iter()
                        .flatten(),
                );
            }
        },
    );
    if curve_crosses || track.necks.len() + necks.len() > MOST_NECKS {
        Vec::new()
    } else {
        necks
    }
}

/// The necks that would keep the paths of separate curves from crossing, where one of the two
/// `is_new`.
pub(super) fn between(tracks: &[Track], is_new: &[bool], round: i32) -> Vec<Needed> {
    let paths: Vec<Vec<Placed>> = tracks.iter().map(Placed::all).collect();
    let hulls = paths
        .iter()
        .map(|path| Bounds::union(path.iter().map(|placed| placed.hull)));
    let hulls: Vec<Bounds> = hulls.collect();
    let strands: Vec<OnceCell<Vec<Strand>>> = vec![OnceCell::new(); tracks.len()];
    let strands_of = |track: usize| {
        let chain = tracks[track].chain;
        strands[track].get_or_init(|| Strand::over(chain, chain.whole()))
    };
    let mut needed = Vec::new();
    visit_overlaps(&hulls, |one, other| {
        let mut shallow = Vec::new();
        if !(is_new[one] || is_new[other])
            || shallow_crossings([&paths[one], &paths[other]], &hulls[other], &mut shallow)
                .is_break()
            || shallow.is_empty()
        {
            return;
        }
        let touching = TOUCHING_ANOTHER * tracks[one].limit.min(tracks[other].limit);
        if Contact::Within(touching).is_between(strands_of(one), strands_of(other)) {
            return;
        }
        for necks in shallow
            .iter()
            .filter_map(|found| necks_at(found.pair, found.point, touching, round))
        {
            needed.extend(
                [one, other]
                    .into_iter()
                    .zip(necks)
                    .map(|(track, neck)| Needed { track, neck }),
            );
        }
    });
    needed
}

/// A crossing that the tolerance could account for.
struct Shallow<'a> {
    pair: [&'a Placed<'a>; 2],
    point: Vector,
}

/// Collects the crossings of two paths, the second of which is within `hull`. It breaks off at one
/// that shows that the curves cross too.
fn shallow_crossings<'a>(
    [one, other]: [&'a [Placed<'a>]; 2],
    hull: &Bounds,
    found: &mut Vec<Shallow<'a>>,
) -> ControlFlow<()> {
    /// With no more segments than this in a path, trying each is quicker than building an index.
    const FEW: usize = 128;
    let index = OnceCell::new();
    for (tried, first) in one
        .iter()
        .filter(|first| first.hull.meets(hull))
        .enumerate()
    {
        let mut test = |second: &'a Placed<'a>| {
            for crossing in first.segment.crossings(&second.segment) {
                if is_deep([first, second], &crossing) {
                    return ControlFlow::Break(());
                }
                found.push(Shallow {
                    pair: [first, second],
                    point: crossing.point,
                });
            }
            ControlFlow::Continue(())
        };
        let build = || index_of(other.iter().map(|placed| placed.hull));
        match (tried.min(other.len()) > FEW)
            .then(|| index.get_or_init(build).as_ref())
            .flatten()
        {
            Some(index) => {
                let Bounds { min, max } = first.hull;
                index
                    .query_iter(min.x, min.y, max.x, max.y)
                    .try_for_each(|second| test(&other[second]))?;
            }
            None => other
                .iter()
                .filter(|second| second.hull.meets(&first.hull))
                .try_for_each(test)?,
        }
    }
    ControlFlow::Continue(())
}

/// Whether the segments part so far on both sides of `crossing` that their curves must cross too.
fn is_deep(pair: [&Placed; 2], crossing: &Crossing) -> bool {
    let [one, other] = pair.map(|arc| &arc.segment);
    let to_ends = [one.start, one.end, other.start, other.end]
        .map(|end| (end - crossing.point).norm_squared());
    let bending = one.curvature().abs() + other.curvature().abs();
    // Over this distance the bending takes back at most half of what the angle gains.
    let reach = to_ends
        .into_iter()
        .fold(f64::INFINITY, f64::min)
        .sqrt()
        .min(crossing.sine / bending);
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
        let is_left = feet[own]
            .tangent
            .perp(&(feet[1 - own].point - feet[own].point))
            > 0.0;
        let hand = if is_left { Hand::Left } else { Hand::Right };
        let now = Neck::room(track.necks, track.limit, centre, hand);
        Neck {
            centre,
            radius: shorter.max(SMALLEST_NECK * track.limit) * NECK_GROWTH.powi(round),
            hand,
            limit: (SHARE_OF_GAP * gap).min(LEAST_NARROWING * now),
        }
    };
    (gap > touching).then(|| [0, 1].map(neck))
}
