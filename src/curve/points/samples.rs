//! Turns the user's points into *samples*: the same points with repeats merged, their seam found
//! and their noise estimated. Every later stage reads only these.

use std::ops::Range;

use super::input::{Between, Mark, Points};
use super::noise::noise;
use crate::curve::Closure;
use crate::curve::linking::origin_for;
use crate::geometry::{Bounds, Vector};

/// No point is farther than this share of the tolerance from the base curve. More keeps more lines
/// and arcs whole, but leaves a path less room beside them.
pub(super) const GREATEST_RESIDUAL: f64 = 0.97;

/// Points within the tolerance of each other are repeats if the legs on both sides are this many
/// times their spread. Less would merge dense data, and more would put a wiggle at each repeat.
const ISOLATION: f64 = 3.0;

/// Directions are judged between points this many times the noise apart, and at least this many
/// tolerances. A shorter stride takes noise for corners, and a longer one overlooks small features.
const STRIDE_NOISES: f64 = 10.0;
const STRIDE_TOLERANCES: f64 = 2.0;

/// The shape is followed to a tolerance between these shares of its size. A finer one is refused
/// later and would only take time. A coarser one would merge too many points to keep the shape.
const FINEST_SHARE: f64 = 1e-12;
const COARSEST_SHARE: f64 = 1.0 / 16.0;

/// The tolerance to which the shape of `points` is followed. `None` if they are all the same.
pub(super) fn shaping_tolerance<const D: usize>(
    points: &[Vector<D>],
    tolerance: f64,
) -> Option<f64> {
    let size = Bounds::of(points.iter().copied()).diagonal();
    (size > 0.0).then(|| tolerance.clamp(FINEST_SHARE * size, COARSEST_SHARE * size))
}

/// What stands for a point that was probed several times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Repeats {
    First,
    Centre,
    /// Each probe stands for itself, unless it is exactly the one before.
    Each,
}

/// What may happen between two points, once the curve's choice and the leg's own are put together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Leg {
    Auto,
    Straight,
    /// It has no corner at either end, and is an edge only beyond doubt.
    Smooth,
    /// It has no corner at either end, and is never an edge.
    Curved,
}

pub(super) struct Samples<const D: usize> {
    /// Those of a closed curve go round twice and end with the first, so any lap is a slice.
    pub points: Vec<Vector<D>>,
    /// The number of different points.
    pub count: usize,
    marks: Vec<Mark<D>>,
    legs: Vec<Leg>,
    /// The sample that stands for each point of the data.
    pub owners: Vec<usize>,
    /// The samples are relative to this.
    pub origin: Vector<D>,
    pub closure: Closure,
    pub tolerance: f64,
    /// How far the points may be from the shape.
    pub noise: f64,
}

impl<const D: usize> Points<D> {
    /// Whether it is closed, or is left to find out and ends within `tolerance` of its start.
    pub(crate) fn is_closed_within(&self, tolerance: f64) -> bool {
        let last = self.points.len() - 1;
        let gap = (self.points[0] - self.points[last]).norm();
        let reach = shaping_tolerance(&self.points, tolerance).unwrap_or(0.0);
        let may_close = self.between == Between::Auto
            && last > 2
            && [self.marks[0], self.marks[last]] == [Mark::Free; 2];
        self.closure.is_closed() || may_close && gap <= reach
    }
}

impl<const D: usize> Samples<D> {
    /// `None` if all the points merge into one.
    pub fn new(data: &Points<D>, tolerance: f64, repeats: Repeats) -> Option<Self> {
        let total = data.points.len();
        let closure = Closure::from_closed(data.is_closed_within(tolerance));
        let mut samples = Self {
            points: Vec::with_capacity(total),
            count: 0,
            marks: Vec::with_capacity(total),
            legs: Vec::with_capacity(total),
            owners: Vec::with_capacity(total),
            origin: origin_for(&data.points),
            closure,
            tolerance,
            noise: 0.0,
        };
        let reach = if repeats == Repeats::Each {
            0.0
        } else {
            tolerance
        };
        let mut first = 0;
        // A group that was not isolated is not searched again, which keeps the time linear.
        let mut dense_until = 0;
        while first < total {
            let mut end = end_of_group(data, first, if first < dense_until { 0.0 } else { reach });
            if !is_isolated(data, first, end) {
                dense_until = end;
                end = end_of_group(data, first, 0.0);
            }
            samples.push(data, first..end, repeats);
            first = end;
        }
        if closure.is_closed() {
            samples.merge_seam(reach);
        }
        samples.count = samples.points.len();
        samples.noise = noise(&samples.points, tolerance);
        if closure.is_closed() {
            samples.points.extend_from_within(..);
            samples.points.push(samples.points[0]);
        }
        (samples.count > 1).then_some(samples)
    }

    fn push(&mut self, data: &Points<D>, group: Range<usize>, repeats: Repeats) {
        let marked = group.clone().find(|index| data.marks[*index] != Mark::Free);
        let is_end = group.end == data.points.len() && group.start > 0 && !self.closure.is_closed();
        let point = match marked {
            Some(index) => data.points[index],
            None if is_end => data.points[group.end - 1],
            None if repeats == Repeats::Centre && (group.start > 0 || self.closure.is_closed()) => {
                Bounds::of(data.points[group.clone()].iter().copied()).centre()
            }
            None => data.points[group.start],
        };
        self.owners.extend(group.clone().map(|_| self.points.len()));
        self.points.push(point - self.origin);
        self.marks
            .push(marked.map_or(Mark::Free, |index| data.marks[index]));
        self.legs
            .push(match (data.legs[group.end - 1], data.between) {
                (Between::Straight, _) | (Between::Auto, Between::Straight) => Leg::Straight,
                (Between::Smooth, _) => Leg::Curved,
                (Between::Auto, Between::Smooth) => Leg::Smooth,
                (Between::Auto, Between::Auto) => Leg::Auto,
            });
    }

    /// Takes a last sample that repeats the first for the first.
    fn merge_seam(&mut self, reach: f64) {
        let last = self.points.len() - 1;
        let gap = (self.points[last] - self.points[0]).norm();
        if last == 0 || gap > reach.min((self.points[1] - self.points[0]).norm() / ISOLATION) {
            return;
        }
        if self.marks[0] == Mark::Free {
            self.marks[0] = self.marks[last];
        }
        self.points.pop();
        self.marks.pop();
        self.legs.pop();
        let merged = self.owners.partition_point(|owner| *owner < last);
        self.owners[merged..].fill(0);
    }

    /// The number of legs.
    pub fn lap(&self) -> usize {
        self.count - usize::from(!self.closure.is_closed())
    }

    pub fn mark(&self, index: usize) -> Mark<D> {
        self.marks[index % self.count]
    }

    /// The unit tangent that the user has pinned at `index`.
    pub fn pinned(&self, index: usize) -> Option<Vector<D>> {
        match self.mark(index) {
            Mark::Tangent(tangent) => Some((tangent / tangent.amax()).normalize()),
            Mark::Free | Mark::Smooth | Mark::Corner => None,
        }
    }

    /// The leg that starts at `index`.
    pub fn leg(&self, index: usize) -> Leg {
        self.legs[index % self.count]
    }

    /// The legs that end and start at `index`.
    pub fn legs_at(&self, index: usize) -> [Leg; 2] {
        [self.leg(index + self.count - 1), self.leg(index)]
    }

    /// Whether a corner may be found at a point that the user has not made one.
    pub fn may_be_corner(&self, index: usize) -> bool {
        let allows = |leg: &Leg| matches!(leg, Leg::Auto | Leg::Straight);
        self.mark(index) == Mark::Free && self.legs_at(index).iter().all(allows)
    }

    /// The least distance over which the points show a direction.
    pub fn stride(&self) -> f64 {
        (STRIDE_NOISES * self.noise).max(STRIDE_TOLERANCES * self.tolerance)
    }
}

/// The index after the points from `first` that are within `reach` of it. Only an exact repeat may
/// have a second mark.
fn end_of_group<const D: usize>(data: &Points<D>, first: usize, reach: f64) -> usize {
    let mut is_marked = data.marks[first] != Mark::Free;
    let joins = |index: &usize| {
        let distance = (data.points[*index] - data.points[first]).norm();
        let has_mark = data.marks[*index] != Mark::Free;
        let is_second_mark = has_mark && std::mem::replace(&mut is_marked, true);
        distance == 0.0 || distance <= reach && !is_second_mark
    };
    first + 1 + (first + 1..data.points.len()).take_while(joins).count()
}

fn is_isolated<const D: usize>(data: &Points<D>, first: usize, end: usize) -> bool {
    let points = &data.points;
    let spread = Bounds::of(points[first..end].iter().copied()).diagonal();
    let is_long = |leg: usize| (points[leg + 1] - points[leg]).norm() >= ISOLATION * spread;
    (first == 0 || is_long(first - 1)) && (end == points.len() || is_long(end - 1))
}
