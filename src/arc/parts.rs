//! Cuts a segment of the plane at places along it.

use super::Segment;
use crate::geometry::{Interval, Vector};

impl Segment {
    /// The share of the way along at which it is nearest to `point`, from 0 to 1.
    pub(crate) fn share_of(&self, point: Vector) -> f64 {
        let (middle, curvature) = (self.mid_pose(), self.curvature());
        let way = point - middle.point;
        let (ahead, aside) = (way.dot(&middle.tangent), middle.tangent.perp(&way));
        let walked = if curvature == 0.0 {
            ahead
        } else {
            (curvature * ahead).atan2(1.0 - curvature * aside) / curvature
        };
        (0.5 + walked / self.length()).clamp(0.0, 1.0)
    }

    /// The part between two shares of the way along; `None` if that has no length.
    pub(crate) fn part(&self, shares: Interval) -> Option<Self> {
        if shares == Interval::UNIT {
            return Some(*self);
        }
        let [from, to] = [shares.from, shares.to].map(|share| {
            if share < 1.0 {
                self.point(share)
            } else {
                self.end
            }
        });
        Self::with_bulge(from, to, (self.sweep() * shares.width() / 4.0).tan())
            .filter(|_| shares.from < shares.to)
    }
}
