//! A part of the curve to be searched, and what the path must do at its ends.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use crate::arc::{Circle, Segment};
use crate::fit::context::range_of;
use crate::geometry::{Interval, Pose, Vector, signed_angle};
use crate::measure::Proved;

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
        let freedom = Freedom::None;
        Self { pose, freedom }
    }

    /// A corner at `pose`, whose tangent may be turned from the first angle to the second.
    pub fn turning(pose: Pose, from: f64, to: f64) -> Self {
        let freedom = Freedom::Turn(Interval::new(from, to));
        Self { pose, freedom }
    }

    pub fn along(Circle { pose, curvature }: Circle, until: Option<f64>) -> Self {
        let freedom = Freedom::Along { curvature, until };
        Self { pose, freedom }
    }

    /// The same end, but if it is a corner, with any direction that leads on.
    pub fn unconfined(self) -> Self {
        let wide = Self::turning(self.pose, -FRAC_PI_2, FRAC_PI_2);
        self.angles().map_or(self, |_| wide)
    }

    /// Whether the segment at this end goes on beyond the span.
    pub fn goes_on(&self) -> bool {
        matches!(self.freedom, Freedom::Along { .. } | Freedom::Across)
    }

    /// The circle that the path runs on at this end, if it must.
    pub fn circle(&self) -> Option<Circle> {
        let (pose, Freedom::Along { curvature, .. }) = (self.pose, self.freedom) else {
            return None;
        };
        Some(Circle { pose, curvature })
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
        let [mut early, mut late] = [*self; 2];
        (early.range.to, early.end) = (at, arriving);
        (late.range.from, late.start) = (at, leaving);
        [early, late]
    }

    /// The span under a `window` of this span's `path`. A path for it can take the window's place.
    pub fn over(mut self, path: &[Proved], window: &Range<usize>) -> Self {
        self.range = range_of(&path[window.clone()]);
        if window.start > 0 {
            self.start = End::fixed(path[window.start].segment.start_pose());
        }
        if window.end < path.len() {
            self.end = End::fixed(path[window.end - 1].segment.end_pose());
        }
        self
    }
}

/// The segment from `start` that arrives with the pose `end`.
pub(super) fn arriving(start: Vector, end: Pose) -> Option<Segment> {
    Some(Segment::through(end.reversed(), start)?.reversed())
}
