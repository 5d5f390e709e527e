//! Segments in no particular order, such as another program's toolpath, indexed by their boxes.
//!
//! [`SegmentIndex`] finds the nearest to a point. [`Sweep`] bounds their distance from a whole
//! curve, for which nobody has said which segment stands for which part.

use std::collections::HashMap;

use cavalier_contours::static_aabb2d_index::{Control, StaticAABB2DIndex};

use super::bound::{NEGLIGIBLE_SHARE, TIGHTNESS, enclosure};
use crate::arc::{Frame, Segment};
use crate::curve::Bezier;
use crate::geometry::{Bounds, Interval, Vector, index_of};

/// These two stop a piece's subdivision, and the search for a segment's end, near rounding error.
const MAX_DEPTH: u32 = 44;
const BOUNDARY_STEPS: usize = 40;

/// A segment still counts as the nearest when it is this share of the tolerance farther off. Less
/// subdivides deeply at every joint, and more blames a miss on the wrong segment.
const TIE_SHARE: f64 = 0.01;

/// The quarters within this many tolerances of a piece's box are listed once for the piece, if
/// there are at most `MAX_CANDIDATES`. A short list is quicker than the index, and a long one
/// slower.
const CANDIDATE_TOLERANCES: f64 = 16.0;
const MAX_CANDIDATES: usize = 12;

/// At most a quarter turn of a segment.
struct Quarter<const D: usize = 2> {
    segment: Segment<D>,
    frame: Frame<D>,
    owner: usize,
}

pub(crate) struct SegmentIndex<const D: usize = 2> {
    quarters: Vec<Quarter<D>>,
    index: Option<StaticAABB2DIndex<f64>>,
    bounds: Bounds<D>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    quarter: usize,
    /// The index of the segment.
    pub owner: usize,
    pub distance: f64,
}

/// A stretch of a curve that has one nearest segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leaf {
    pub range: Interval,
    /// The segment that is nearest to the middle of the stretch.
    pub hit: Hit,
    /// No point of it is farther from the segments.
    pub bound: f64,
}

impl<const D: usize> SegmentIndex<D> {
    pub fn new(segments: impl IntoIterator<Item = Segment<D>>) -> Self {
        let mut quarters = Vec::new();
        for (owner, whole) in segments.into_iter().enumerate() {
            quarters.extend(whole.quarter_parts().into_iter().map(|segment| Quarter {
                frame: Frame::new(&segment),
                segment,
                owner,
            }));
        }
        let boxes: Vec<_> = quarters
            .iter()
            .map(|quarter| quarter.segment.bounds())
            .collect();
        Self {
            index: index_of(boxes.iter().copied()),
            bounds: Bounds::union(boxes),
            quarters,
        }
    }

    fn hit(&self, quarter: usize, point: Vector<D>) -> Hit {
        let Quarter { frame, owner, .. } = &self.quarters[quarter];
        Hit {
            quarter,
            owner: *owner,
            distance: frame.distance(frame.local(point)),
        }
    }

    /// `None` only if there are no segments.
    pub fn nearest(&self, point: Vector<D>) -> Option<Hit> {
        let mut best: Option<Hit> = None;
        let mut visit = |quarter: usize, box_squared: f64| {
            if best.is_some_and(|best| box_squared >= best.distance * best.distance) {
                return Control::Break(());
            }
            let hit = self.hit(quarter, point);
            if best.is_none_or(|best| hit.distance < best.distance) {
                best = Some(hit);
            }
            Control::Continue
        };
        self.index
            .as_ref()?
            .visit_neighbors(point[0], point[1], &mut visit);
        best
    }

    /// The indices of the segments within `reach` of `point`. One may come more than once.
    pub fn within(&self, point: Vector<D>, reach: f64) -> impl Iterator<Item = usize> {
        self.overlapping(Bounds::of([point]).grown(reach))
            .map(|quarter| &self.quarters[quarter])
            .filter(move |quarter| quarter.frame.distance(quarter.frame.local(point)) <= reach)
            .map(|quarter| quarter.owner)
    }

    /// The quarters whose boxes meet `bounds`, as seen from above.
    fn overlapping(&self, Bounds { min, max }: Bounds<D>) -> impl Iterator<Item = usize> {
        self.index
            .iter()
            .flat_map(move |index| index.query_iter(min[0], min[1], max[0], max[1]))
    }

    /// Infinite if there are no segments.
    pub fn distance(&self, point: Vector<D>) -> f64 {
        self.nearest(point)
            .map_or(f64::INFINITY, |hit| hit.distance)
    }

    pub fn bounds(&self) -> Bounds<D> {
        self.bounds
    }

    /// The point of the segments that `hit` found for `point`.
    pub fn foot(&self, hit: Hit, point: Vector<D>) -> Vector<D> {
        let Quarter { segment, frame, .. } = &self.quarters[hit.quarter];
        let local = frame.local(point);
        match frame.overshoot(local) {
            ..=0.0 => frame.foot(local).point,
            _ if local[0] < 0.0 => segment.start,
            _ => segment.end,
        }
    }
}

/// Bounds the distance from Bézier pieces to indexed segments, to 0.5% of the greatest that each
/// segment has been seen to have. Stretches farther than `far` are measured together, and not
/// against any segment.
pub(crate) struct Sweep<'a, const D: usize = 2> {
    segment_index: &'a SegmentIndex<D>,
    tolerance: f64,
    far: f64,
    seen: HashMap<usize, f64>,
    seen_far: f64,
    /// Every quarter that is near the piece being followed, or none if there are many.
    candidates: Vec<usize>,
}

impl<'a, const D: usize> Sweep<'a, D> {
    pub fn new(segment_index: &'a SegmentIndex<D>, tolerance: f64, far: f64) -> Self {
        Self {
            segment_index,
            tolerance,
            far,
            seen: HashMap::new(),
            seen_far: 0.0,
            candidates: Vec::new(),
        }
    }

    /// Appends the leaves of `piece`, which has the parameters `range`, in order.
    pub fn follow(&mut self, piece: &Bezier<D>, range: Interval, leaves: &mut Vec<Leaf>) {
        let near = piece.bounds().grown(self.reach());
        let boxed = self.segment_index.overlapping(near);
        self.candidates.clear();
        self.candidates.extend(boxed.take(MAX_CANDIDATES + 1));
        if self.candidates.len() > MAX_CANDIDATES {
            self.candidates.clear();
        }
        if let Some((first, last)) = self.nearest(piece.start()).zip(self.nearest(piece.end())) {
            self.descend(piece, range, [first, last], 0, leaves);
        }
    }

    fn reach(&self) -> f64 {
        CANDIDATE_TOLERANCES * self.tolerance
    }

    /// The nearest quarter to a point of the piece being followed.
    fn nearest(&self, point: Vector<D>) -> Option<Hit> {
        self.candidates
            .iter()
            .map(|&quarter| self.segment_index.hit(quarter, point))
            .min_by(|a, b| a.distance.total_cmp(&b.distance))
            .filter(|hit| hit.distance <= self.reach())
            .or_else(|| self.segment_index.nearest(point))
    }

    fn descend(
        &mut self,
        piece: &Bezier<D>,
        range: Interval,
        ends: [Hit; 2],
        depth: u32,
        leaves: &mut Vec<Leaf>,
    ) {
        let Some(hit) = self.nearest(piece.point(0.5)) else {
            return;
        };
        let frame = &self.segment_index.quarters[hit.quarter].frame;
        let is_far = hit.distance > self.far;
        let seen = if is_far {
            &mut self.seen_far
        } else {
            self.seen.entry(hit.owner).or_default()
        };
        *seen = seen.max(hit.distance);
        let bound = enclosure(frame, piece);
        let is_own = |(point, end): (Vector<D>, &Hit)| {
            frame.distance(frame.local(point))
                <= end.distance * TIGHTNESS + TIE_SHARE * self.tolerance
                && ((end.distance > self.far) == is_far
                    || (point - piece.point(0.5)).norm() < self.tolerance)
        };
        let settled = bound <= (*seen * TIGHTNESS).max(NEGLIGIBLE_SHARE * self.tolerance)
            && [piece.start(), piece.end()]
                .into_iter()
                .zip(&ends)
                .all(is_own);
        if settled || depth == MAX_DEPTH {
            return leaves.push(Leaf { range, hit, bound });
        }
        let t = boundary(frame, piece, NEGLIGIBLE_SHARE * self.tolerance).unwrap_or(0.5);
        let [before, after] = piece.split(t);
        let [early, late] = range.split(range.at(t));
        let between = self.nearest(after.start()).unwrap_or(hit);
        self.descend(&before, early, [ends[0], between], depth + 1, leaves);
        self.descend(&after, late, [between, ends[1]], depth + 1, leaves);
    }
}

/// Where a piece whose middle is beside a segment passes one of its ends. Cutting there saves
/// closing in on every joint by halves.
fn boundary<const D: usize>(frame: &Frame<D>, piece: &Bezier<D>, allowance: f64) -> Option<f64> {
    let overshoot = |t: f64| frame.overshoot(frame.local(piece.point(t)));
    let mut outside = [0.0, 1.0]
        .into_iter()
        .find(|end| overshoot(*end) > allowance)
        .filter(|_| overshoot(0.5) < 0.0)?;
    let mut inside = 0.5_f64;
    for _ in 0..BOUNDARY_STEPS {
        let middle = inside.midpoint(outside);
        *(if overshoot(middle) > 0.0 {
            &mut outside
        } else {
            &mut inside
        }) = middle;
    }
    Some(inside)
}
