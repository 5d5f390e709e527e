//! Axis-aligned boxes: [`Bounds`] to compute with, and [`BoundingBox`] as the library's plain form.

use super::interval::greater;
use super::vector::{Vector, resized};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Bounds<const D: usize = 2> {
    pub min: Vector<D>,
    pub max: Vector<D>,
}

impl<const D: usize> Bounds<D> {
    /// The smallest box round `points`; an empty box if there are none.
    pub fn of(points: impl IntoIterator<Item = Vector<D>>) -> Self {
        let empty = Self {
            min: Vector::repeat(f64::INFINITY),
            max: Vector::repeat(f64::NEG_INFINITY),
        };
        points.into_iter().fold(empty, |bounds, point| Self {
            min: bounds.min.inf(&point),
            max: bounds.max.sup(&point),
        })
    }

    pub fn union(boxes: impl IntoIterator<Item = Self>) -> Self {
        Self::of(
            boxes
                .into_iter()
                .filter(|bounds| !bounds.is_empty())
                .flat_map(|bounds| [bounds.min, bounds.max]),
        )
    }

    pub fn centre(&self) -> Vector<D> {
        (self.min + self.max) / 2.0
    }

    pub fn size(&self) -> Vector<D> {
        self.max - self.min
    }

    pub fn diagonal(&self) -> f64 {
        (self.max - self.min).norm()
    }

    /// The greatest size of any coordinate, which sets the rounding error inside the box.
    pub fn magnitude(&self) -> f64 {
        self.min.amax().max(self.max.amax())
    }

    pub fn is_empty(&self) -> bool {
        self.min[0] > self.max[0]
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self {
            min: self.min.add_scalar(-margin),
            max: self.max.add_scalar(margin),
        }
    }

    pub fn shifted(&self, by: Vector<D>) -> Self {
        let (min, max) = (self.min + by, self.max + by);
        Self { min, max }
    }

    /// The box scaled about zero by a positive factor.
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            min: self.min * factor,
            max: self.max * factor,
        }
    }

    /// The box with its missing coordinates zero, or its extra ones dropped.
    pub fn resized<const E: usize>(&self) -> Bounds<E> {
        Bounds {
            min: resized(self.min),
            max: resized(self.max),
        }
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..D).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The square of the distance to the nearest point in the box.
    pub fn distance_squared(&self, point: Vector<D>) -> f64 {
        let mut sum = 0.0;
        for axis in 0..D {
            let gap = greater(
                greater(self.min[axis] - point[axis], point[axis] - self.max[axis]),
                0.0,
            );
            sum += gap * gap;
        }
        sum
    }

    pub fn contains(&self, point: Vector<D>) -> bool {
        self.meets(&Self {
            min: point,
            max: point,
        })
    }
}

/// A box whose sides are along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundingBox<const D: usize = 2> {
    /// The least of each coordinate.
    pub min: [f64; D],
    /// The greatest of each coordinate.
    pub max: [f64; D],
}

impl<const D: usize> From<Bounds<D>> for BoundingBox<D> {
    fn from(bounds: Bounds<D>) -> Self {
        Self {
            min: bounds.min.into(),
            max: bounds.max.into(),
        }
    }
}
