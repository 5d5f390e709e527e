//! Where two segments in the plane cross. One quadratic serves for lines and arcs alike.

use smallvec::SmallVec;

use super::{Circle, Frame, Segment};
use crate::geometry::{Vector, left_of};

/// Circles that meet at less than this many radians only touch. Less finds false crossings at
/// smooth joints, and more overlooks shallow ones.
const GRAZING_ANGLE: f64 = 1e-5;

/// A point at which two segments cross, and the sine of the angle between them there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub point: Vector,
    pub sine: f64,
}

impl Segment {
    /// The points at which this segment passes from one side of `other` to the other side.
    pub(crate) fn crossings(&self, other: &Self) -> SmallVec<[Crossing; 2]> {
        // From the middle, the point at t is t·(T + κt/2·N) / (1 + (κt/2)²) away. That makes the
        // power with respect to the other circle a quadratic in t, for lines as well.
        let middle = self.mid_pose();
        let (tangent, normal) = (middle.tangent, left_of(middle.tangent));
        let half = self.curvature() / 2.0;
        let circle = Circle {
            pose: other.mid_pose(),
            curvature: other.curvature(),
        };
        let gradient = (left_of(circle.pose.tangent)
            - (middle.point - circle.pose.point) * circle.curvature)
            * 2.0;
        let constant = circle.power(middle.point);
        let linear = gradient.dot(&tangent);
        let square = constant * half * half + gradient.dot(&normal) * half - circle.curvature;
        // The discriminant is the square of twice the sine of the angle between the circles.
        let root = (linear * linear - 4.0 * square * constant).sqrt();
        if root.is_nan() || root < 2.0 * GRAZING_ANGLE {
            return SmallVec::new();
        }
        let pivot = -(linear + root.copysign(linear)) / 2.0;
        let reach = self.half_chord * (1.0 + self.bulge().powi(2));

        [constant / pivot, pivot / square]
            .into_iter()
            .filter(|t| t.abs() <= reach)
            .map(|t| {
                middle.point + (tangent + normal * (half * t)) * (t / (1.0 + (half * t).powi(2)))
            })
            .filter(|point| {
                let frame = Frame::new(other);
                frame.overshoot(frame.local(*point)) <= 0.0
            })
            .map(|point| Crossing {
                point,
                sine: root / 2.0,
            })
            .collect()
    }
}
