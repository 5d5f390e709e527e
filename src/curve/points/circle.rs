//! Lines and circles in any number of dimensions, fitted to points.
//!
//! A circle is held as a pose and a curvature, with no centre, so that a line is one of them and a
//! very flat arc keeps its digits.

use nalgebra::{Matrix3, SMatrix, Vector3};

use crate::geometry::{Pose, Vector, angle_between};

/// A minimax fit is tried where least squares misses by up to this many times the limit, for this
/// many rounds. More of either finds a few more single arcs, and wastes time on hopeless ones.
const MINIMAX_REACH: f64 = 1.4;
const MINIMAX_ROUNDS: usize = 16;

/// Newton's method starts close to the answer here, so this many steps reach rounding error.
const NEWTON_STEPS: usize = 8;

/// Touching circles may differ in direction by this many radians, in the plane and in space. In
/// space they may tilt against each other, which no step along them takes away.
const PARALLEL: [f64; 2] = [1e-3, 1e-2];

/// Whether a fit may bend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Line,
    Arc,
}

/// The whole circle through a pose. A line is the one with no curvature.
#[derive(Clone, Copy, Debug)]
pub(super) struct Circle<const D: usize> {
    pub pose: Pose<D>,
    /// It points to the centre, and its length is one over the radius.
    pub curvature: Vector<D>,
}

impl<const D: usize> Circle<D> {
    pub fn line(from: Vector<D>, to: Vector<D>) -> Option<Self> {
        let pose = Pose::new(from, (to - from).try_normalize(0.0)?);
        let curvature = Vector::zeros();
        Some(Self { pose, curvature })
    }

    /// The circle that leaves `pose` and passes through `point`.
    pub fn through(pose: Pose<D>, point: Vector<D>) -> Option<Self> {
        let reach = point - pose.point;
        let aside = reach - pose.tangent * reach.dot(&pose.tangent);
        let curvature = aside * (2.0 / reach.norm_squared());
        curvature
            .norm()
            .is_finite()
            .then_some(Self { pose, curvature })
    }

    /// The circle that passes three points in order, from the first.
    pub fn through_points([first, second, third]: [Vector<D>; 3]) -> Option<Self> {
        let (near, far) = (second - first, third - first);
        let tangent = (near * far.norm_squared() - far * near.norm_squared()).try_normalize(0.0)?;
        Self::through(Pose::new(first, tangent), third)
    }

    /// The same circle, from its point that is nearest to `point`.
    pub fn nearest(&self, point: Vector<D>) -> Self {
        let (origin, tangent) = (self.pose.point, self.pose.tangent);
        let reach = point - origin;
        let size = self.curvature.norm();
        let normal = self.curvature.try_normalize(0.0).unwrap_or(Vector::zeros());
        let (x, y) = (reach.dot(&tangent), reach.dot(&normal));
        let (cos, sin) = (1.0 - size * y, size * x);
        let scale = (cos * cos + sin * sin).sqrt();
        if scale == 0.0 {
            return *self;
        }
        let inward = (normal * cos - tangent * sin) / scale;
        let offset = (2.0 * y - size * (x * x + y * y)) / (1.0 + scale);
        Self {
            pose: Pose {
                point: origin + tangent * x + normal * y - inward * offset,
                tangent: (tangent * cos + normal * sin) / scale,
            },
            curvature: inward * size,
        }
    }

    pub fn distance(&self, point: Vector<D>) -> f64 {
        (self.nearest(point).pose.point - point).norm()
    }

    /// The same circle, from `length` farther along.
    pub fn advanced(&self, length: f64) -> Self {
        let Pose { point, tangent } = self.pose;
        let size = self.curvature.norm();
        if size == 0.0 {
            let pose = Pose::new(point + tangent * length, tangent);
            return Self { pose, ..*self };
        }
        let normal = self.curvature / size;
        let (half_sin, half_cos) = (size * length / 2.0).sin_cos();
        let (sin, cos) = (size * length).sin_cos();
        Self {
            pose: Pose {
                point: point + (tangent * half_cos + normal * half_sin) * (2.0 * half_sin / size),
                tangent: tangent * cos + normal * sin,
            },
            curvature: (normal * cos - tangent * sin) * size,
        }
    }

    /// The signed length along the circle to the foot of `point`, the shorter way round.
    pub fn length_to(&self, point: Vector<D>) -> f64 {
        let reach = point - self.pose.point;
        let (size, ahead) = (self.curvature.norm(), reach.dot(&self.pose.tangent));
        if size == 0.0 {
            ahead
        } else {
            (size * ahead).atan2(1.0 - reach.dot(&self.curvature)) / size
        }
    }

    /// The length along the circle from its own point to each of `points` in turn, counting whole
    /// laps.
    pub fn lengths(&self, points: &[Vector<D>]) -> impl Iterator<Item = f64> {
        points.iter().scan((*self, 0.0), |(here, walked), point| {
            *walked += here.length_to(*point);
            *here = self.nearest(*point);
            Some(*walked)
        })
    }

    /// The two circles from the places, near `point`, where they run the same way.
    pub fn touching(&self, other: &Self, point: Vector<D>) -> Option<[Self; 2]> {
        let mut own = self.nearest(point);
        for _ in 0..NEWTON_STEPS {
            let beside = other.nearest(own.pose.point);
            let closing = own.curvature - beside.curvature;
            let apart = beside.pose.tangent - own.pose.tangent;
            let step = apart.dot(&closing) / closing.norm_squared();
            if !step.is_finite() {
                return None;
            }
            own = own.advanced(step);
        }
        let beside = other.nearest(own.pose.point);
        let allowed = PARALLEL[usize::from(D > 2)];
        (angle_between(own.pose.tangent, beside.pose.tangent) <= allowed).then_some([own, beside])
    }

    /// The pose on this circle, near its own, at which an arc that leaves `from` touches it.
    pub fn touched_from(&self, from: Pose<D>) -> Option<Pose<D>> {
        let mut here = *self;
        for _ in 0..NEWTON_STEPS {
            let Pose { point, tangent } = here.pose;
            // An arc makes the same angle with its chord at both ends.
            let (chord, turned) = (point - from.point, from.tangent - tangent);
            let slope = turned.dot(&tangent) - here.curvature.dot(&chord);
            here =
                here.advanced(Some(-turned.dot(&chord) / slope).filter(|step| step.is_finite())?);
        }
        Some(here.pose)
    }

    /// The line or circle of least squares, from near the first point. `None` if the points do not
    /// determine one.
    pub fn fit(points: &[Vector<D>], form: Form) -> Option<Self> {
        let (first, last) = (points[0], points[points.len() - 1]);
        let rough = match form {
            Form::Line => Self::line(first, last)?,
            // The last point may be the first again, so it is not one of the three.
            Form::Arc => {
                Self::through_points([0, 1, 2].map(|third| points[third * points.len() / 3]))?
            }
        };
        (0..2).try_fold(rough, |circle, _| circle.improved(points, form, |_| 1.0))
    }

    /// [`Self::fit`], or failing that the minimax fit (Lawson's algorithm), if it is within `limit`.
    pub fn fit_within(points: &[Vector<D>], form: Form, limit: f64) -> Option<Self> {
        let mut circle = Self::fit(points, form)?;
        let mut weights = vec![1.0; points.len()];
        for _ in 0..MINIMAX_ROUNDS {
            let farthest = circle.farthest(points);
            if farthest <= limit {
                return Some(circle);
            }
            if farthest > MINIMAX_REACH * limit {
                break;
            }
            for (weight, point) in weights.iter_mut().zip(points) {
                *weight *= circle.distance(*point) / farthest;
            }
            circle = circle.improved(points, form, |index| weights[index])?;
        }
        None
    }

    pub fn farthest(&self, points: &[Vector<D>]) -> f64 {
        points
            .iter()
            .map(|point| self.distance(*point))
            .fold(0.0, f64::max)
    }

    /// One Gauss–Newton step, which moves, turns and bends the circle at its own point.
    fn improved(
        &self,
        points: &[Vector<D>],
        form: Form,
        weight: impl Fn(usize) -> f64,
    ) -> Option<Self> {
        let (origin, tangent) = (self.pose.point, self.pose.tangent);
        let unit = |v: Vector<D>| v.try_normalize(0.0).unwrap_or(Vector::zeros());
        let normal = unit(self.curvature);
        let mut matrix = Matrix3::zeros();
        let mut sums = SMatrix::<f64, 3, D>::zeros();
        for (index, point) in points.iter().enumerate() {
            let foot = self.nearest(*point);
            let (miss, inward) = (point - foot.pose.point, unit(foot.curvature));
            let carried = miss + (normal - inward) * miss.dot(&inward);
            let reach = foot.pose.point - origin;
            let bend = if form == Form::Arc {
                reach.norm_squared() / 2.0
            } else {
                0.0
            };
            let basis = Vector3::new(1.0, reach.dot(&tangent), bend);
            matrix += basis * basis.transpose() * weight(index);
            sums += basis * carried.transpose() * weight(index);
        }
        if form == Form::Line {
            matrix[(2, 2)] = 1.0;
        }
        let change = matrix.cholesky()?.solve(&sums);
        let [shift, turn, bend] = [0, 1, 2].map(|row| change.row(row).transpose());
        let turned = (tangent + turn).try_normalize(0.0)?;
        let curvature = self.curvature + bend + self.curvature * shift.dot(&self.curvature);
        let square = unit(curvature - turned * curvature.dot(&turned));
        Some(Self {
            pose: Pose::new(origin + shift, turned),
            curvature: square * curvature.norm(),
        })
        .filter(|circle| (circle.pose.point + circle.curvature).norm().is_finite())
    }
}
