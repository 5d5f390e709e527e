//! Affine maps between any numbers of dimensions.

use nalgebra::SMatrix;

use super::Vector;

/// A linear map from `D` dimensions to `E`, followed by a shift.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine<const D: usize = 2, const E: usize = D> {
    pub linear: SMatrix<f64, E, D>,
    pub shift: Vector<E>,
}

impl<const D: usize, const E: usize> Affine<D, E> {
    /// Keeps the coordinates that both spaces have; any others are dropped or zero.
    pub fn identity() -> Self {
        Self::scaling(1.0)
    }

    pub fn scaling(factor: f64) -> Self {
        Self {
            linear: SMatrix::identity() * factor,
            shift: Vector::zeros(),
        }
    }

    pub fn translation(shift: Vector<E>) -> Self {
        Self {
            shift,
            ..Self::identity()
        }
    }

    pub fn apply(&self, point: Vector<D>) -> Vector<E> {
        self.linear * point + self.shift
    }

    /// This map, applied to what `first` gives.
    pub fn after<const C: usize>(&self, first: &Affine<C, D>) -> Affine<C, E> {
        Affine {
            linear: self.linear * first.linear,
            shift: self.apply(first.shift),
        }
    }
}
