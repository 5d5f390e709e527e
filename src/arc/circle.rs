//! Oriented circles in the plane, and the circles that touch them. Each is held as a pose and a
//! curvature, so a line is one of them and needs no case of its own.

use super::Segment;
use crate::geometry::{Pose, Vector, left_of};

/// The whole circle that passes through a pose with a signed curvature.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Circle {
    pub pose: Pose,
    pub curvature: f64,
}

impl Circle {
    pub fn of(segment: &Segment) -> Self {
        Self {
            pose: segment.start_pose(),
            curvature: segment.curvature(),
        }
    }

    /// The circle that leaves `pose` and passes through `point`.
    pub fn through(pose: Pose, point: Vector) -> Self {
        let reach = point - pose.point;
        Self {
            pose,
            curvature: 2.0 * pose.tangent.perp(&reach) / reach.norm_squared(),
        }
    }

    /// The circle that passes three points in order, from the first.
    pub fn through_points([first, second, third]: [Vector; 3]) -> Option<Self> {
        let (near, far) = (second - first, third - first);
        let tangent = near * far.norm_squared() - far * near.norm_squared();
        let pose = Pose::new(first, tangent.try_normalize(0.0)?);
        Some(Self::through(pose, third))
    }

    /// The concentric circle `distance` to the left.
    pub fn offset(&self, distance: f64) -> Self {
        let pose = Pose {
            point: self.pose.point + left_of(self.pose.tangent) * distance,
            ..self.pose
        };
        Self {
            pose,
            curvature: self.curvature / (1.0 - self.curvature * distance),
        }
    }

    /// Zero on the circle, and close to twice the distance to its left.
    pub fn power(&self, point: Vector) -> f64 {
        let reach = point - self.pose.point;
        2.0 * self.pose.tangent.perp(&reach) - self.curvature * reach.norm_squared()
    }

    /// The pose on the circle that is nearest to `point`.
    #[inline]
    pub fn nearest(&self, point: Vector) -> Pose {
        let inward = left_of(self.pose.tangent) - (point - self.pose.point) * self.curvature;
        let length = inward.norm();
        let normal = inward / length;
        Pose {
            point: point - normal * (self.power(point) / (1.0 + length)),
            tangent: -left_of(normal),
        }
    }

    /// Where the circle that leaves `from` touches this one, running the same way.
    pub fn touching_point(&self, from: Pose) -> Vector {
        // The tangent of each circle is linear in the point, so the two agree at just one point.
        let beside = self.pose.tangent + left_of(from.point - self.pose.point) * self.curvature;
        let across = left_of(beside - from.tangent);
        from.point - across * (self.power(from.point) / across.norm_squared())
    }

    /// The curvature of the circle that leaves `from` and touches this one, running the same way.
    pub fn touched_from(&self, from: Pose) -> f64 {
        let turned = (from.tangent - self.pose.tangent).norm_squared();
        (turned + 2.0 * self.curvature * from.tangent.perp(&(from.point - self.pose.point)))
            / self.power(from.point)
    }
}
