//! [`Path`], the result of every fit: segments end to end, with no gap between them even in the
//! last digit.

use super::Segment;
use crate::curve::{Closure, Nurbs};
use crate::geometry::{Bounds, Vector};

/// Lines and arcs in `D` dimensions, each starting exactly where the last one ends.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub struct Path<const D: usize = 2> {
    segments: Vec<Segment<D>>,
    closure: Closure,
}

impl<const D: usize> Path<D> {
    /// Joins segments whose ends agree up to rounding. There must be at least one.
    pub(crate) fn weld(mut segments: Vec<Segment<D>>, closure: Closure) -> Self {
        let count = segments.len();
        for index in 0..count - usize::from(!closure.is_closed()) {
            segments[index].end = segments[(index + 1) % count].start;
        }
        Self { segments, closure }
    }

    /// The segments, in order. There is at least one.
    pub fn segments(&self) -> &[Segment<D>] {
        &self.segments
    }

    /// Whether the path ends where it starts.
    pub fn is_closed(&self) -> bool {
        self.closure.is_closed()
    }

    /// The same path from its end to its start.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self::weld(
            self.segments.iter().rev().map(Segment::reversed).collect(),
            self.closure,
        )
    }

    /// Each pair of neighbouring segments, across the seam too.
    pub(crate) fn joints(&self) -> impl Iterator<Item = [&Segment<D>; 2]> {
        let next = self.segments.iter().cycle().skip(1);
        self.segments
            .iter()
            .zip(next)
            .take(self.segments.len() - usize::from(!self.is_closed()))
            .map(|(before, after)| [before, after])
    }

    /// The angle by which the path turns at the start of the segment with this index, if that is a
    /// corner.
    #[cfg(feature = "gui")]
    pub(crate) fn corner_before(&self, index: usize) -> Option<f64> {
        /// A joint that turns by less than this angle is smooth.
        const SMOOTH: f64 = 1e-4;
        let before = index
            .checked_sub(1)
            .or(self.is_closed().then(|| self.segments.len() - 1))?;
        let turn = crate::geometry::angle_between(
            self.segments[before].end_pose().tangent,
            self.segments[index].tangent,
        );
        (turn > SMOOTH).then_some(turn)
    }

    /// The smallest radius, if there are any arcs.
    pub fn smallest_radius(&self) -> Option<f64> {
        self.segments
            .iter()
            .filter_map(Segment::radius)
            .min_by(f64::total_cmp)
    }

    pub(crate) fn bounds(&self) -> Bounds<D> {
        Bounds::union(self.segments.iter().map(Segment::bounds))
    }

    /// The same path as one quadratic NURBS, with double knots at the joints spaced by chord
    /// length (Piegl and Tiller 2002, eq. 9 to 12).
    pub fn to_nurbs(&self) -> Nurbs<D> {
        let mut points = vec![self.segments[0].start];
        let mut weights = vec![1.0];
        let mut knots = vec![0.0; 3];
        let mut walked = 0.0;
        for part in self.segments.iter().flat_map(Segment::shallow_parts) {
            points.extend([part.apex(), part.end]);
            weights.extend([part.half_cos, 1.0]);
            walked += 2.0 * part.half_chord;
            knots.extend([walked; 2]);
        }
        knots.push(walked);
        for knot in &mut knots {
            *knot /= walked;
        }
        Nurbs {
            degree: 2,
            points,
            weights,
            knots: Some(knots),
            closure: self.closure,
            displacement: 0.0,
        }
    }
}

impl Path {
    /// The centre and radius, if the path is one whole circle.
    pub(crate) fn as_circle(&self) -> Option<(Vector, f64)> {
        const SAME: f64 = 1e-7;
        let circle = |segment: &Segment| Some((Vector::from(segment.center()?), segment.radius()?));
        let (centre, radius) = circle(&self.segments[0]).filter(|_| self.is_closed())?;
        let on_it = |segment: &Segment| {
            circle(segment).is_some_and(|other| {
                (other.0 - centre).norm() + (other.1 - radius).abs() <= SAME * radius
            })
        };
        let turns =
            self.segments.iter().map(Segment::sweep).sum::<f64>().abs() / std::f64::consts::TAU;
        (self.segments.iter().all(on_it) && turns.round() == 1.0).then_some((centre, radius))
    }
}
