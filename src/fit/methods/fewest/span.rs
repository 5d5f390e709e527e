//! A part of the curve to be searched, and what the path must do at its ends.

use std::f64::consts::FRAC_PI_2;

use crate::arc::Circle;
use crate::curve::{Chain, Side};
use crate::geometry::{Interval, Pose, Vector, signed_angle};

/// How a path may differ from a given pose at one end of a span.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Freedom {
    /// It has both the point and the tangent.
    None,
    /// It has the point, and its tangent may be turned by these angles. A corner is like this.
    Turn(Interval),
    /// It runs on the circle or line with this curvature through the pose, for as long as suits it.
    /// An edge and the seam of a closed curve are like this.
    Along {
        curvature: f64,
        /// The parameter at which the curve itself leaves that circle, if it does at one place.
        until: Option<f64>,
    },
    /// It has the tangent, at any point of the normal. An axis of symmetry is like this.
    Across,
}

/// One end of a span.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct End {
    pub pose: Pose,
    pub freedom: Freedom,
}

impl End {
    pub fn fixed(pose: Pose) -> Self {
        Self {
            pose,
            freedom: Freedom::None,
        }
    }

    /// The curve's own point and tangent on one side of `at`.
    pub fn on(chain: &Chain, at: f64, side: Side) -> Self {
        Self::fixed(chain.pose(at, side))
    }

    pub fn along(circle: Circle, until: Option<f64>) -> Self {
        Self {
            pose: circle.pose,
            freedom: Freedom::Along {
                curvature: circle.curvature,
                until,
            },
        }
    }

    /// The same end, but if it is a corner, with any direction that leads on.
    pub fn unconfined(self) -> Self {
        let freedom = self.angles().map_or(self.freedom, |_| {
            Freedom::Turn(Interval::new(-FRAC_PI_2, FRAC_PI_2))
        });
        Self { freedom, ..self }
    }

    /// The circle that the path runs on at this end, if it must.
    pub fn circle(&self) -> Option<Circle> {
        let Freedom::Along { curvature, .. } = self.freedom else {
            return None;
        };
        Some(Circle {
            pose: self.pose,
            curvature,
        })
    }

    /// The angles by which the tangent may be turned, if this end is a corner.
    pub fn angles(&self) -> Option<Interval> {
        let Freedom::Turn(angles) = self.freedom else {
            return None;
        };
        Some(angles)
    }

    /// The angle by which `tangent` is left of what a corner allows; negative if it is right of it.
    pub fn excess_turn(&self, tangent: Vector) -> f64 {
        self.angles().map_or(0.0, |angles| {
            let turn = signed_angle(self.pose.tangent, tangent);
            turn - turn.max(angles.from).min(angles.to)
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub range: Interval,
    pub start: End,
    pub end: End,
}

impl Span {
    /// The two sides of `at`, where the first ends as `arriving` and the second starts as
    /// `leaving`.
    pub fn split(&self, at: f64, [arriving, leaving]: [End; 2]) -> [Self; 2] {
        let [early, late] = self.range.split(at);
        [
            Self {
                range: early,
                end: arriving,
                ..*self
            },
            Self {
                range: late,
                start: leaving,
                ..*self
            },
        ]
    }
}
