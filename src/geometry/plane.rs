//! Planes in space, with the maps between their own coordinates and those of space.

use nalgebra::Matrix3x2;

use super::affine::Affine;
use super::vector::{Vector, across};

/// A plane with coordinates of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    origin: Vector<3>,
    /// Unit vectors at right angles.
    axes: [Vector<3>; 2],
}

impl Plane {
    /// The plane whose x axis is the unit vector `along`, and which holds the direction `other`.
    pub fn new(origin: Vector<3>, along: Vector<3>, other: Vector<3>) -> Self {
        Self {
            origin,
            axes: [along, across(along, other)],
        }
    }

    /// The plane at `height` on an axis. Its own axes are the two that follow that one.
    pub fn square_to(axis: usize, height: f64) -> Self {
        Self {
            origin: Vector::ith(axis, height),
            axes: [1, 2].map(|next| Vector::ith((axis + next) % 3, 1.0)),
        }
    }

    pub fn distance(&self, point: Vector<3>) -> f64 {
        (point - self.origin)
            .dot(&self.axes[0].cross(&self.axes[1]))
            .abs()
    }

    /// From the plane's coordinates into space.
    pub fn lift(&self) -> Affine<2, 3> {
        Affine {
            linear: Matrix3x2::from_columns(&self.axes),
            shift: self.origin,
        }
    }

    /// From space onto the plane.
    pub fn projection(&self) -> Affine<3, 2> {
        let linear = self.lift().linear.transpose();
        Affine {
            linear,
            shift: -linear * self.origin,
        }
    }
}
