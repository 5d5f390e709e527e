//! DXF, text and binary, through acadrust.

mod colour;
mod contents;
mod entities;
mod fills;
mod groups;
mod names;
mod parse;
mod r12;
mod read;
mod spline;
mod write;

pub(crate) use read::read;
pub use write::DxfVersion;
pub(crate) use write::{write, write_in_space};

use acadrust::types::Vector3;
use nalgebra::Matrix3;

use crate::geometry::{Affine, Vector};

/// The application under whose name an entity carries the name of its curve.
const APPLICATION: &str = "ARCWRIGHT";

fn vector(value: Vector3) -> Vector<3> {
    [value.x, value.y, value.z].into()
}

/// The object coordinate system of an extrusion direction, by DXF's arbitrary axis algorithm.
fn object_axes(normal: Vector<3>) -> Affine<3> {
    const NEAR_THE_POLE: f64 = 1.0 / 64.0;
    let z = normal.try_normalize(0.0).unwrap_or(Vector::<3>::z());
    let x = if z.xy().amax() < NEAR_THE_POLE {
        Vector::<3>::y()
    } else {
        Vector::<3>::z()
    }
    .cross(&z)
    .normalize();
    Affine {
        linear: Matrix3::from_columns(&[x, z.cross(&x), z]),
        shift: Vector::zeros(),
    }
}
