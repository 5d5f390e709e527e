//! Points, directions and poses.

use nalgebra::SVector;

/// A point or a direction in `D` dimensions.
pub(crate) type Vector<const D: usize = 2> = SVector<f64, D>;

/// `v` turned a quarter turn counter-clockwise.
pub(crate) fn left_of(v: Vector) -> Vector {
    Vector::<2>::new(-v.y, v.x)
}

/// `v` turned counter-clockwise by `angle` radians.
pub(crate) fn rotated(v: Vector, angle: f64) -> Vector {
    let (sin, cos) = angle.sin_cos();
    v * cos + left_of(v) * sin
}

/// The unit vector at an angle in degrees; exact along the axes.
pub(crate) fn heading(degrees: f64) -> Vector {
    let unit = rotated(Vector::x(), degrees.to_radians());
    if degrees % 90.0 == 0.0 {
        unit.map(|value| value.round() + 0.0)
    } else {
        unit
    }
}

/// The signed angle from `a` to `b`, in (−π, π].
pub(crate) fn signed_angle(a: Vector, b: Vector) -> f64 {
    a.perp(&b).atan2(a.dot(&b))
}

/// The unsigned angle between unit vectors, accurate near both 0 and π.
pub(crate) fn angle_between<const D: usize>(a: Vector<D>, b: Vector<D>) -> f64 {
    2.0 * (a - b).norm().atan2((a + b).norm())
}

/// The point of the straight piece between `from` and `to` that is nearest to `point`.
pub(crate) fn foot_on_leg<const D: usize>(
    point: Vector<D>,
    from: Vector<D>,
    to: Vector<D>,
) -> Vector<D> {
    let leg = to - from;
    let share = (point - from).dot(&leg) / leg.norm_squared().max(f64::MIN_POSITIVE);
    from + leg * share.clamp(0.0, 1.0)
}

/// The distance from `point` to the straight piece between `from` and `to`.
pub(crate) fn distance_to_leg<const D: usize>(
    point: Vector<D>,
    from: Vector<D>,
    to: Vector<D>,
) -> f64 {
    // Relative to `from`, which keeps the digits of a short leg far from zero.
    let reach = point - from;
    (reach - foot_on_leg(reach, Vector::zeros(), to - from)).norm()
}

/// A point and the unit direction of travel there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Pose<const D: usize = 2> {
    pub point: Vector<D>,
    pub tangent: Vector<D>,
}

impl<const D: usize> Pose<D> {
    pub fn new(point: Vector<D>, tangent: Vector<D>) -> Self {
        Self { point, tangent }
    }

    pub fn reversed(self) -> Self {
        Self::new(self.point, -self.tangent)
    }
}

/// The unit vector along an axis.
pub(crate) fn unit<const D: usize>(axis: usize) -> Vector<D> {
    Vector::from_fn(|own, _| f64::from(own == axis))
}

/// `v` with its missing coordinates zero, or its extra ones dropped.
pub(crate) fn resized<const D: usize, const E: usize>(v: Vector<D>) -> Vector<E> {
    Vector::from_fn(|axis, _| if axis < D { v[axis] } else { 0.0 })
}

/// A unit vector at right angles to the unit `tangent`: in the plane its left, and in space the
/// one nearest to `towards`.
pub(crate) fn across<const D: usize>(tangent: Vector<D>, towards: Vector<D>) -> Vector<D> {
    if D == 2 {
        return resized(left_of(resized(tangent)));
    }
    let square = |v: Vector<D>, least: f64| (v - tangent * v.dot(&tangent)).try_normalize(least);
    // Twice, since the first is mostly rounding where the two are nearly parallel.
    let nearest = square(towards, 0.0).and_then(|first| square(first, 0.5));
    let least_axis = || (0..D).min_by(|a, b| tangent[*a].abs().total_cmp(&tangent[*b].abs()));
    nearest
        .or_else(|| square(unit(least_axis()?), 0.0))
        .unwrap_or(tangent)
}

/// The axis about which the unit vector `from` turns into `to`, as long as the angle between them.
pub(crate) fn turn_between<const D: usize>(from: Vector<D>, to: Vector<D>) -> Vector<3> {
    let axis = resized::<D, 3>(from).cross(&resized(to));
    axis.try_normalize(0.0).unwrap_or(Vector::z()) * angle_between(from, to)
}

/// Whether the ends of each leg lie strictly on opposite sides of the other.
pub(crate) fn legs_cross(first: [Vector; 2], second: [Vector; 2]) -> bool {
    let parts = |[from, to]: [Vector; 2], [a, b]: [Vector; 2]| {
        (to - from).perp(&(a - from)) * (to - from).perp(&(b - from)) < 0.0
    };
    parts(first, second) && parts(second, first)
}
