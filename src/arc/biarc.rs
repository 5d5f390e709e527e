//! The family of biarcs between two poses.
//!
//! α is the angle from the start tangent to the chord and β from the chord to the end tangent.
//! All joints lie on one circle through the two ends.

use smallvec::{SmallVec, smallvec};

use super::{Circle, Segment};
use crate::geometry::{Pose, Vector, left_of, rotated, signed_angle};

/// Tangents that one arc misses by less than this many radians are met by that arc. Less splits
/// true arcs over rounding, and more leaves kinks.
const ONE_ARC_ANGLE: f64 = 2e-7;

/// Directions within this of parallel or perpendicular are exactly so, for the four-arc cases.
const SPECIAL_CASE_ANGLE: f64 = 1e-9;

/// The rounding of a joint, in units in the last place.
const ROUNDING_ULPS: f64 = 32.0;

/// The tangent-continuous segments between two poses: one, two or four.
pub(crate) type Biarc<const D: usize = 2> = SmallVec<[Segment<D>; 2]>;

/// Every biarc from `start` to `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Family<const D: usize = 2> {
    pub start: Pose<D>,
    pub end: Pose<D>,
}

impl<const D: usize> Family<D> {
    pub fn new([start, end]: [Pose<D>; 2]) -> Self {
        Self { start, end }
    }

    fn chord(&self) -> Vector<D> {
        self.end.point - self.start.point
    }

    /// The line or arc that meets both poses by itself, if there is one.
    pub fn single(&self) -> Option<Segment<D>> {
        let segment = Segment::through(self.start, self.end.point)?;
        self.arrives(&segment, ONE_ARC_ANGLE).then_some(segment)
    }

    /// Whether `segment` ends within `angle` of the end tangent, or as near as rounded points
    /// allow.
    fn arrives(&self, segment: &Segment<D>, angle: f64) -> bool {
        let missed = (segment.end_pose().tangent - self.end.tangent).norm();
        missed < angle
            || missed * self.chord().norm() < ROUNDING_ULPS * f64::EPSILON * self.end.point.amax()
    }

    /// The biarc with its joint at `joint`, which must be on the circle of joints.
    pub fn through(&self, joint: Vector<D>) -> Option<Biarc<D>> {
        let first = Segment::through(self.start, joint)?;
        let second = Segment::through(first.end_pose(), self.end.point)?;
        // A joint all but on top of an end loses the tangent to rounding.
        self.arrives(&second, 4.0 * ONE_ARC_ANGLE)
            .then(|| smallvec![first, second])
    }

    /// The biarc whose first control leg is `ratio` times its last (Park 2004, eq. 3).
    pub fn with_leg_ratio(&self, ratio: f64) -> Option<Biarc<D>> {
        let chord = self.chord();
        let (leaving, arriving) = (self.start.tangent, self.end.tangent);
        let ahead = chord.dot(&(leaving * ratio + arriving));
        let spread = ratio * (leaving - arriving).norm_squared();
        // The positive root, in the form that survives parallel tangents.
        let leg =
            chord.norm_squared() / (ahead + (ahead * ahead + spread * chord.norm_squared()).sqrt());
        let first_apex = leaving * (leg * ratio);
        let last_apex = chord - arriving * leg;
        self.through(self.start.point + (first_apex + last_apex * ratio) / (1.0 + ratio))
    }
}

impl Family {
    /// α and β.
    pub fn angles(&self) -> [f64; 2] {
        [
            signed_angle(self.start.tangent, self.chord()),
            signed_angle(self.chord(), self.end.tangent),
        ]
    }

    /// The joint `share` of the way along the circle of joints. Unlike the first arc's sweep,
    /// this tells the biarcs apart when the tangents are parallel too.
    pub fn joint_at(&self, share: f64) -> Vector {
        let chord = self.chord();
        let half_turn = self.angles().iter().sum::<f64>() / 2.0;
        let reach = if half_turn == 0.0 {
            share
        } else {
            (half_turn * share).sin() / half_turn.sin()
        };
        self.start.point + rotated(chord, -half_turn * (1.0 - share)) * reach
    }

    /// The direction, of any length, in which the circle of joints leaves the start.
    fn joint_circle_tangent(&self) -> Vector {
        let chord = self.chord();
        self.start.tangent + chord * (2.0 * chord.dot(&self.end.tangent) / chord.norm_squared())
            - self.end.tangent
    }

    /// The circle on which all joints lie.
    pub fn joint_circle(&self) -> Option<Circle> {
        let tangent = self
            .joint_circle_tangent()
            .try_normalize(SPECIAL_CASE_ANGLE)
            .unwrap_or(left_of(self.start.tangent));
        Some(Circle::through(
            Pose::new(self.start.point, tangent),
            self.end.point,
        ))
        .filter(|circle| circle.curvature.is_finite())
    }

    /// The biarc whose joint is as far from one end as from the other.
    pub fn equal_chords(&self) -> Option<Biarc> {
        let chord = self.chord();
        let leaving = self.joint_circle_tangent();
        let (sin, cos) = (leaving.perp(&chord), leaving.dot(&chord));
        // Past a half turn of the circle of joints, the direction above may point either way.
        let bulge = sin / (cos + (sin * sin + cos * cos).sqrt());
        let joint = if cos > 0.0 {
            self.start.point + (chord - left_of(chord) * bulge) / 2.0
        } else {
            self.joint_at(0.5)
        };
        self.through(joint)
    }

    /// The biarc whose first arc has `curvature`. Inverted in the start, that arc and the circle
    /// of joints are two lines, and the joint is where they cross.
    pub fn with_first_curvature(&self, curvature: f64) -> Option<Biarc> {
        let chord = self.chord();
        let leaving = self.joint_circle_tangent();
        let along = self.start.tangent;
        let inverted =
            leaving * (curvature / 2.0) - along * (leaving.perp(&chord) / chord.norm_squared());
        self.through(self.start.point + inverted * (along.perp(&leaving) / inverted.norm_squared()))
    }

    /// Whether Piegl and Tiller's equal legs need four arcs: the sum of the tangents is
    /// perpendicular to the chord, or the tangents are parallel and lead away.
    pub fn needs_four_arcs(&self) -> bool {
        let sum = self.start.tangent + self.end.tangent;
        let heading = self.chord().normalize();
        let parallel = (self.start.tangent - self.end.tangent).norm() < SPECIAL_CASE_ANGLE;
        let ahead = sum.dot(&heading);
        ahead.abs() < SPECIAL_CASE_ANGLE * sum.norm() && sum.norm() > SPECIAL_CASE_ANGLE
            || parallel && ahead < 0.0
    }

    /// Two biarcs that meet at the middle of the chord, against the bisector of the tangents.
    pub fn four_arcs(&self) -> Option<Biarc> {
        self.four_arcs_along(-(self.start.tangent + self.end.tangent).try_normalize(0.0)?)
    }

    /// Two biarcs with equal legs that meet at the middle of the chord, with this unit `tangent`.
    pub fn four_arcs_along(&self, tangent: Vector) -> Option<Biarc> {
        let middle = Pose {
            point: self.start.point + self.chord() / 2.0,
            tangent,
        };
        let mut arcs = Self::new([self.start, middle]).with_leg_ratio(1.0)?;
        arcs.extend(Self::new([middle, self.end]).with_leg_ratio(1.0)?);
        Some(arcs)
    }

    /// The biarc with equal control legs, or the special case that stands in for it. `None` only
    /// when the two points coincide.
    pub fn equal_legs(&self) -> Option<Biarc> {
        if let Some(single) = self.single() {
            return Some(smallvec![single]);
        }
        let two_arcs = || self.with_leg_ratio(1.0).or_else(|| self.equal_chords());
        (!self.needs_four_arcs())
            .then(two_arcs)
            .flatten()
            .or_else(|| self.four_arcs())
    }
}
