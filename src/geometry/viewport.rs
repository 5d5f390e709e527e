//! A parallel projection, and the part of its plane that is seen.

use nalgebra::Matrix3;

use super::bounds::Bounds;
use super::vector::{Vector, resized};

/// A window on a plane of view. Points in two dimensions are already on that plane, and those in
/// three are projected onto it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewport {
    /// Its rows point right, up and at the viewer.
    pub axes: Matrix3<f64>,
    pub window: Bounds,
}

impl Viewport {
    pub fn from_above(window: Bounds) -> Self {
        Self {
            axes: Matrix3::identity(),
            window,
        }
    }

    /// The place on the plane of view, and the height above it.
    pub fn project<const D: usize>(&self, point: Vector<D>) -> Vector<3> {
        if D == 2 {
            resized(point)
        } else {
            self.axes * resized::<D, 3>(point)
        }
    }

    pub fn flat<const D: usize>(&self, point: Vector<D>) -> Vector {
        self.project(point).xy()
    }

    /// A box on the plane of view that holds all of `bounds`.
    pub fn shadow<const D: usize>(&self, bounds: &Bounds<D>) -> Bounds {
        if D == 2 || bounds.is_empty() {
            return bounds.resized();
        }
        let centre = self.flat(bounds.centre());
        let reach = (self.axes.abs() * resized::<D, 3>(bounds.max - bounds.min)).xy() / 2.0;
        Bounds {
            min: centre - reach,
            max: centre + reach,
        }
    }

    pub fn meets<const D: usize>(&self, bounds: &Bounds<D>) -> bool {
        self.shadow(bounds).meets(&self.window)
    }

    #[cfg(feature = "gui")]
    pub fn contains<const D: usize>(&self, point: Vector<D>) -> bool {
        self.window.contains(self.flat(point))
    }

    #[cfg(feature = "gui")]
    pub fn grown(&self, margin: f64) -> Self {
        Self {
            window: self.window.grown(margin),
            ..*self
        }
    }

    /// The same direction of view, on what is within `reach` of `target`.
    #[cfg(feature = "gui")]
    pub fn around(&self, target: Vector, reach: f64) -> Self {
        Self {
            window: Bounds::of([target]).grown(reach),
            ..*self
        }
    }
}
