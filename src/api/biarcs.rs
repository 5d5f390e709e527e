//! Two poses go in, and any biarc between them comes out as a [`Path`]: chosen by its joint, by a
//! rule or by a cost.

use super::{Pose, ShapeError};
use crate::arc::{Biarc, Family, JointRule, Path, Segment};
use crate::curve::Closure;

/// Every biarc between two poses in the plane. Their joints lie on one circle through the two ends.
///
/// ```
/// use arcwright::{BiarcFamily, JointRule, Pose};
///
/// let family = BiarcFamily::new(Pose::new([0.0, 0.0], [1.0, 2.0]), Pose::new([10.0, 0.0], [3.0, -2.0]))?;
/// let biarc = family.by_rule(JointRule::EqualChords).unwrap();
/// let [first, second] = biarc.segments() else { unreachable!() };
/// assert!((first.end()[0] - 5.0).abs() < 1e-12);
/// assert!((first.end_tangent()[1] - second.start_tangent()[1]).abs() < 1e-12);
/// # Ok::<(), arcwright::ShapeError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct BiarcFamily(Family);

fn path_of(biarc: Biarc) -> Path {
    Path::weld(biarc.into_vec(), Closure::Open)
}

impl BiarcFamily {
    /// The biarcs that leave `start` and arrive at `end`.
    ///
    /// # Errors
    ///
    /// If the two points are one, a tangent is zero, or a number is out of range.
    pub fn new(start: Pose, end: Pose) -> Result<Self, ShapeError> {
        Segment::from_ends(start.point, end.point)?;
        Ok(Self(Family::new([start.checked()?, end.checked()?])))
    }

    /// α, the turn from the first tangent to the chord, and β, from the chord to the last tangent.
    pub fn angles(&self) -> [f64; 2] {
        self.0.angles()
    }

    /// The biarc whose joint is `share` of the way from start to end along the circle of joints.
    /// There is none with its joint at an end, or with an arc of nearly a full turn.
    pub fn with_joint_at(&self, share: f64) -> Option<Path> {
        self.0.through(self.0.joint_at(share)).map(path_of)
    }

    /// The biarc whose first control leg is a positive `ratio` times its last (Park 2004).
    pub fn with_leg_ratio(&self, ratio: f64) -> Option<Path> {
        self.0
            .with_leg_ratio(ratio)
            .filter(|_| ratio > 0.0)
            .map(path_of)
    }

    /// The biarc that a fit would take by `rule`. It is one segment where one will do, and four where
    /// Piegl and Tiller (2002) need four. [`JointRule::Optimal`] has no curve to measure from here, and
    /// gives equal legs; see [`Self::with_least`].
    pub fn by_rule(&self, rule: JointRule) -> Option<Path> {
        self.0.by_rule(rule).map(path_of)
    }

    /// The biarc of least `cost` by Park's search, which tries leg ratios from 1/5 to 5.
    pub fn with_least(&self, mut cost: impl FnMut(&[Segment]) -> f64) -> Option<Path> {
        self.0
            .pick(JointRule::Optimal, |biarc: &Biarc, _| Some(cost(biarc)))
            .map(path_of)
    }
}
