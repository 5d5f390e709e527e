//! Vectors, intervals, boxes, planes, maps, typed expressions and parallel loops. In the plane y is
//! up and counter-clockwise is positive.

mod affine;
mod banded;
mod bounds;
mod box_index;
mod dimension;
mod expression;
mod interval;
mod parallel;
mod plane;
mod rounding;
mod vector;
mod viewport;

pub(crate) use affine::Affine;
pub(crate) use banded::Banded;
pub use bounds::BoundingBox;
pub(crate) use bounds::Bounds;
pub(crate) use box_index::{index_of, swept_overlaps, visit_overlaps};
pub(crate) use dimension::{ByDimension, in_either};
#[cfg(feature = "gui")]
pub(crate) use expression::with_variable;
pub(crate) use expression::{Expression, Mistake};
pub(crate) use interval::{Interval, greater, index_reaching, lesser};
pub(crate) use parallel::{map_in_parallel, map_indices};
pub(crate) use plane::Plane;
pub(crate) use rounding::{round_step, rounded};
#[cfg(feature = "gui")]
pub(crate) use vector::foot_on_leg;
pub(crate) use vector::{
    Pose, Vector, across, angle_between, distance_to_leg, heading, left_of, legs_cross, resized,
    rotated, signed_angle, turn_between, unit,
};
pub(crate) use viewport::Viewport;
