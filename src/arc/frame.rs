//! Distances to a segment, worked out in coordinates centred on its midpoint.

use super::Segment;
use crate::geometry::{Pose, Vector, resized};

/// A segment seen from its midpoint: x runs along it, y along its normal and, in space, z out of
/// its plane. No far-off centre is ever formed, so lines need no special case.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Frame<const D: usize = 2> {
    pub origin: Vector<D>,
    axes: [Vector<D>; D],
    pub curvature: f64,
    half_sin: f64,
    half_cos: f64,
    /// The segment's end in this frame; its start is the mirror image in x.
    pub end: Vector<D>,
}

impl<const D: usize> Frame<D> {
    pub fn new(segment: &Segment<D>) -> Self {
        let mid = segment.mid_pose();
        Self {
            origin: mid.point,
            axes: std::array::from_fn(|axis| match axis {
                0 => mid.tangent,
                1 => segment.turned_normal(segment.half_sin, segment.half_cos),
                _ => resized(segment.axis()),
            }),
            curvature: segment.curvature(),
            half_sin: segment.half_sin,
            half_cos: segment.half_cos,
            end: resized(Vector::<2>::new(1.0, segment.bulge()) * segment.half_chord),
        }
    }

    /// A direction in this frame.
    pub fn turn(&self, direction: Vector<D>) -> Vector<D> {
        self.axes.map(|axis| direction.dot(&axis)).into()
    }

    /// A point in this frame. The other methods take such points.
    pub fn local(&self, point: Vector<D>) -> Vector<D> {
        self.turn(point - self.origin)
    }

    /// 2y − k·(x² + y²): zero on the circle, and rising with the distance to its left.
    pub fn power(&self, local: Vector<D>) -> f64 {
        2.0 * local[1] - self.curvature * (local[0] * local[0] + local[1] * local[1])
    }

    /// The nearest point of the whole circle and the tangent there, in ordinary coordinates.
    pub fn foot(&self, local: Vector<D>) -> Pose<D> {
        let heading = Vector::<2>::new(1.0 - self.curvature * local[1], self.curvature * local[0]);
        let heading = heading.try_normalize(0.0).unwrap_or(Vector::x());
        let offset = self.offset(local);
        let place = |x: f64, y: f64| self.axes[0] * x + self.axes[1] * y;
        Pose {
            point: self.origin
                + place(local[0] + heading.y * offset, local[1] - heading.x * offset),
            tangent: place(heading.x, heading.y),
        }
    }

    /// The signed distance from the circle, positive to the left, of a point with that power.
    pub fn offset_of_power(&self, power: f64) -> f64 {
        power / (1.0 + (1.0 - self.curvature * power).max(0.0).sqrt())
    }

    /// The signed distance within the plane from the whole circle, positive to the left.
    pub fn offset(&self, local: Vector<D>) -> f64 {
        self.offset_of_power(self.power(local))
    }

    /// How far a point is past the nearer end's normal; negative within the sweep.
    pub fn overshoot(&self, local: Vector<D>) -> f64 {
        local[0].abs() * self.half_cos + local[1] * self.half_sin - self.end[0]
    }

    /// The distance to the segment itself, exact up to rounding.
    pub fn distance(&self, mut local: Vector<D>) -> f64 {
        if self.overshoot(local) > 0.0 {
            local[0] = local[0].abs();
            (local - self.end).norm()
        } else if D == 2 {
            self.offset(local).abs()
        } else {
            (self.offset(local).powi(2) + local[2].powi(2)).sqrt()
        }
    }

    /// The distance from `point`, in ordinary coordinates, to the nearest of several segments.
    pub fn nearest(frames: &[Self], point: Vector<D>) -> f64 {
        frames
            .iter()
            .map(|frame| frame.distance(frame.local(point)))
            .fold(f64::INFINITY, f64::min)
    }
}

impl Frame {
    /// The greatest distance from the circle to the straight leg between two points: at an end,
    /// or at the foot of the centre (Piegl and Tiller 2002, eq. 18).
    pub fn leg_offset(&self, from: Vector, to: Vector) -> f64 {
        let leg = to - from;
        let foot =
            (leg.y - self.curvature * from.dot(&leg)) / (self.curvature * leg.norm_squared());
        let at_ends = self.offset(from).abs().max(self.offset(to).abs());
        if foot > 0.0 && foot < 1.0 {
            at_ends.max(self.offset(from + leg * foot).abs())
        } else {
            at_ends
        }
    }
}
