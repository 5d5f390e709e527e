//! One line or circular arc: the only kind of piece that a path is made of.

use std::f64::consts::PI;

use super::Frame;
use crate::curve::{Bezier, Weighted};
use crate::geometry::{Affine, Bounds, Pose, Vector, across, left_of, resized};

/// An arc whose tangent is within this many radians of its chord is a line. Less turns lines into
/// huge arcs over rounding, and more leaves kinks.
const STRAIGHT_ANGLE: f64 = 1e-7;

/// One segment sweeps at most this. Nearer a full turn its ends fix it badly, and with less an open
/// ring would take two segments.
pub(crate) const MAX_SWEEP: f64 = 2.0 * PI - 0.02;

/// A line or a circular arc of less than a full turn, in `D` dimensions.
///
/// It is held by its start, tangent and half-angle rather than by a centre, so that it stays
/// accurate as the radius grows without limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub struct Segment<const D: usize = 2> {
    pub(crate) start: Vector<D>,
    pub(crate) end: Vector<D>,
    pub(crate) tangent: Vector<D>,
    /// With `tangent`, spans the arc's plane. In the plane it points left, and in space to the
    /// centre.
    pub(crate) normal: Vector<D>,
    pub(crate) half_chord: f64,
    /// The sine and cosine of half the sweep, which is positive towards `normal`.
    pub(crate) half_sin: f64,
    pub(crate) half_cos: f64,
}

impl<const D: usize> Segment<D> {
    /// Where the segment starts.
    pub fn start(&self) -> [f64; D] {
        self.start.into()
    }

    /// The point halfway along.
    pub fn mid(&self) -> [f64; D] {
        self.mid_pose().point.into()
    }

    /// Where the segment ends: exactly the start of the next one in a path.
    pub fn end(&self) -> [f64; D] {
        self.end.into()
    }

    /// The unit direction of travel at the start.
    pub fn start_tangent(&self) -> [f64; D] {
        self.tangent.into()
    }

    /// The unit direction of travel at the end.
    pub fn end_tangent(&self) -> [f64; D] {
        self.end_pose().tangent.into()
    }

    /// Whether this is a straight line.
    pub fn is_line(&self) -> bool {
        self.half_sin == 0.0
    }

    /// One over the radius, positive counter-clockwise and in space; zero for a line.
    pub fn curvature(&self) -> f64 {
        self.half_sin / self.half_chord
    }

    /// The radius of an arc.
    pub fn radius(&self) -> Option<f64> {
        (!self.is_line()).then(|| self.half_chord / self.half_sin.abs())
    }

    /// The centre of an arc.
    pub fn center(&self) -> Option<[f64; D]> {
        (!self.is_line())
            .then(|| (self.start + self.normal * (self.half_chord / self.half_sin)).into())
    }

    /// The angle turned, in radians, positive counter-clockwise; zero for a line.
    pub fn sweep(&self) -> f64 {
        2.0 * self.half_sin.atan2(self.half_cos)
    }

    /// The length along the segment.
    pub fn length(&self) -> f64 {
        if self.is_line() {
            2.0 * self.half_chord
        } else {
            self.sweep() / self.curvature()
        }
    }

    /// The tangent of a quarter of the sweep, as in DXF: the height over the chord, in half chords.
    pub fn bulge(&self) -> f64 {
        if self.half_cos > 0.0 {
            self.half_sin / (1.0 + self.half_cos)
        } else {
            (1.0 - self.half_cos) / self.half_sin
        }
    }

    pub(crate) fn start_pose(&self) -> Pose<D> {
        Pose::new(self.start, self.tangent)
    }

    pub(crate) fn mid_pose(&self) -> Pose<D> {
        Pose {
            point: self.start + (self.tangent + self.normal * self.bulge()) * self.half_chord,
            tangent: self.tangent * self.half_cos + self.normal * self.half_sin,
        }
    }

    pub(crate) fn end_pose(&self) -> Pose<D> {
        let (sin, cos) = (self.half_sin, self.half_cos);
        let tangent = self.tangent * (cos * cos - sin * sin) + self.normal * (2.0 * sin * cos);
        Pose::new(self.end, tangent.normalize())
    }

    /// Scaled about zero by a positive factor.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self {
            start: self.start * factor,
            end: self.end * factor,
            half_chord: self.half_chord * factor,
            ..self
        }
    }

    pub(crate) fn translated(self, shift: Vector<D>) -> Self {
        Self {
            start: self.start + shift,
            end: self.end + shift,
            ..self
        }
    }

    /// The line between two different points.
    pub(crate) fn line(start: Vector<D>, end: Vector<D>) -> Option<Self> {
        let length = (end - start).norm();
        let tangent = (end - start) / length;
        (length > 0.0).then(|| Self {
            start,
            end,
            tangent,
            normal: across(tangent, tangent),
            half_chord: length / 2.0,
            half_sin: 0.0,
            half_cos: 1.0,
        })
    }

    /// The segment that leaves `from` and reaches `end`; `None` if that takes about a full turn.
    pub(crate) fn through(from: Pose<D>, end: Vector<D>) -> Option<Self> {
        let chord = end - from.point;
        let normal = across(from.tangent, end - from.point);
        let length = chord.norm();
        let half_sin = normal.dot(&chord) / length;
        let half_cos = from.tangent.dot(&chord) / length;
        if half_sin.abs() < STRAIGHT_ANGLE && half_cos > 0.0 {
            return Self::line(from.point, end);
        }
        let short_of_a_turn = half_cos > 0.0 || half_sin.abs() >= PI - MAX_SWEEP / 2.0;
        short_of_a_turn.then_some(Self {
            start: from.point,
            end,
            tangent: from.tangent,
            normal,
            half_chord: length / 2.0,
            half_sin,
            half_cos,
        })
    }

    /// The segment of a given positive `length` that leaves `from` with `curvature`, which is
    /// positive towards the unit `normal`.
    pub(crate) fn bending_towards(
        from: Pose<D>,
        normal: Vector<D>,
        curvature: f64,
        length: f64,
    ) -> Self {
        let (half_sin, half_cos) = (curvature * length / 2.0).sin_cos();
        let half_chord = if half_sin == 0.0 {
            length / 2.0
        } else {
            half_sin / curvature
        };
        let end = from.point + (from.tangent * half_cos + normal * half_sin) * (2.0 * half_chord);
        Self {
            start: from.point,
            end,
            tangent: from.tangent,
            normal,
            half_chord,
            half_sin,
            half_cos,
        }
    }

    /// The normal where the tangent has turned by an angle of this sine and cosine.
    pub(super) fn turned_normal(&self, sin: f64, cos: f64) -> Vector<D> {
        self.normal * cos - self.tangent * sin
    }

    /// The same shape, leaving along `tangent` and bending to the side that `normal` had.
    fn facing(self, tangent: Vector<D>, normal: Vector<D>) -> Self {
        let inward = normal * self.half_sin.signum();
        let normal = across(tangent, inward);
        let half_sin = if self.is_line() {
            0.0
        } else {
            self.half_sin.abs().copysign(normal.dot(&inward))
        };
        Self {
            tangent,
            normal,
            half_sin,
            ..self
        }
    }

    /// The same segment, from its end to its start.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let (sin, cos) = (self.half_sin, self.half_cos);
        let normal = self.turned_normal(2.0 * sin * cos, cos * cos - sin * sin);
        Self {
            start: self.end,
            end: self.start,
            ..*self
        }
        .facing(-self.end_pose().tangent, normal)
    }

    /// The segment under a map that keeps lengths in its plane.
    pub(crate) fn mapped<const E: usize>(&self, map: &Affine<D, E>) -> Segment<E> {
        let tangent = map.linear * self.tangent;
        let normal = map.linear * self.normal;
        Segment::<E> {
            start: map.apply(self.start),
            end: map.apply(self.end),
            tangent,
            normal,
            half_chord: self.half_chord,
            half_sin: self.half_sin,
            half_cos: self.half_cos,
        }
        .facing(tangent, normal)
    }

    /// The unit vector about which a positive sweep turns counter-clockwise.
    pub(crate) fn axis(&self) -> Vector<3> {
        resized::<D, 3>(self.tangent).cross(&resized::<D, 3>(self.normal))
    }

    /// The point `share` of the way along.
    pub(crate) fn point(&self, share: f64) -> Vector<D> {
        if share <= 0.0 {
            return self.start;
        }
        let length = self.length() * share;
        Self::bending_towards(self.start_pose(), self.normal, self.curvature(), length).end
    }

    /// The point `share` of the way along, and the direction there.
    pub(crate) fn pose(&self, share: f64) -> Pose<D> {
        if share <= 0.0 {
            return self.start_pose();
        }
        Self::bending_towards(
            self.start_pose(),
            self.normal,
            self.curvature(),
            self.length() * share,
        )
        .end_pose()
    }

    /// The two halves of the segment.
    pub(crate) fn halves(&self) -> [Self; 2] {
        let mid = self.mid_pose();
        let bulge = self.bulge();
        let secant = (1.0 + bulge * bulge).sqrt();
        let half = Self {
            half_chord: self.half_chord * secant / 2.0,
            half_sin: bulge / secant,
            half_cos: secant.recip(),
            ..*self
        };
        [
            Self {
                end: mid.point,
                ..half
            },
            Self {
                start: mid.point,
                tangent: mid.tangent,
                normal: self.turned_normal(self.half_sin, self.half_cos),
                ..half
            },
        ]
    }

    /// The same arc in 1, 2 or 4 parts of at most a third of a turn, so that each has an apex.
    pub(crate) fn shallow_parts(&self) -> Vec<Self> {
        if self.half_cos >= 0.5 {
            vec![*self]
        } else {
            self.halves().iter().flat_map(Self::shallow_parts).collect()
        }
    }

    pub(crate) fn is_quarter_turn_or_less(&self) -> bool {
        /// The cosine may be this much too small, through rounding, on an exact quarter turn.
        const ROUNDING: f64 = 1e-12;
        self.half_cos >= std::f64::consts::FRAC_1_SQRT_2 - ROUNDING
    }

    pub(crate) fn quarter_parts(&self) -> Vec<Self> {
        if self.is_quarter_turn_or_less() {
            vec![*self]
        } else {
            self.halves().iter().flat_map(Self::quarter_parts).collect()
        }
    }

    /// The segment as a rational quadratic. The sweep must be less than half a turn.
    pub(crate) fn bezier(&self) -> Bezier<D> {
        let [start, end] = [self.start, self.end].map(|end| Weighted::new(end, 1.0));
        Bezier::new([start, Weighted::new(self.apex(), self.half_cos), end])
    }

    /// Where the end tangents meet. The sweep must be less than half a turn.
    pub(crate) fn apex(&self) -> Vector<D> {
        self.start + self.tangent * (self.half_chord / self.half_cos)
    }

    /// The smallest box round the segment.
    pub(crate) fn bounds(&self) -> Bounds<D> {
        // Most segments turn back along no axis, and then their ends decide.
        let keeps_heading =
            |axis: usize| self.tangent[axis] * (self.end[axis] - self.apex()[axis]) > 0.0;
        if self.is_line() || self.is_quarter_turn_or_less() && (0..D).all(keeps_heading) {
            return Bounds::of([self.start, self.end]);
        }
        let frame = Frame::new(self);
        let extremes = self
            .center()
            .zip(self.radius())
            .into_iter()
            .flat_map(|(centre, radius)| {
                let towards = |axis: usize| {
                    (self.tangent * self.tangent[axis] + self.normal * self.normal[axis])
                        .try_normalize(0.0)
                };
                (0..D).filter_map(towards).flat_map(move |way| {
                    [-radius, radius].map(|reach| Vector::from(centre) + way * reach)
                })
            });
        Bounds::of(
            extremes
                .filter(|point| frame.overshoot(frame.local(*point)) < 0.0)
                .chain([self.start, self.end]),
        )
    }
}

impl Segment<3> {
    /// The unit normal of an arc's plane, about which it turns counter-clockwise.
    pub fn normal(&self) -> Option<[f64; 3]> {
        (!self.is_line()).then(|| self.axis().into())
    }
}

impl Segment {
    /// The segment between two points whose sweep is four times the arctangent of `bulge`.
    pub(crate) fn with_bulge(start: Vector, end: Vector, bulge: f64) -> Option<Self> {
        let line = Self::line(start, end)?;
        let half_sin = 2.0 * bulge / (1.0 + bulge * bulge);
        let half_cos = (1.0 - bulge * bulge) / (1.0 + bulge * bulge);
        let tangent = line.tangent * half_cos - line.normal * half_sin;
        Some(if bulge.abs() < STRAIGHT_ANGLE / 2.0 {
            line
        } else {
            Self {
                tangent,
                normal: left_of(tangent),
                half_sin,
                half_cos,
                ..line
            }
        })
    }

    /// The segment of a given positive `length` that leaves `from` with `curvature`.
    pub(crate) fn bending(from: Pose, curvature: f64, length: f64) -> Self {
        Self::bending_towards(from, left_of(from.tangent), curvature, length)
    }
}
