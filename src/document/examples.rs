//! The documents that are compiled into the program.

use super::{Document, FileError};

/// A built-in document.
#[derive(Debug, PartialEq)]
pub(crate) struct Example {
    /// What a link calls it. This must never change.
    pub name: &'static str,
    pub title: &'static str,
    /// The heading that it is listed under: the paper it comes from, or "Shapes".
    pub origin: &'static str,
    json: &'static str,
}

impl Example {
    pub fn document(&self) -> Result<Document, FileError> {
        Document::from_json(self.json)
    }
}

macro_rules! example {
    ($origin:expr, $title:literal, $file:literal) => {
        Example {
            name: $file,
            title: $title,
            origin: $origin,
            json: include_str!(concat!("../../assets/examples/", $file, ".json")),
        }
    };
}

const SHAPES: &str = "Shapes";
const SPACE: &str = "In space";
const YANG: &str = "Yang 2002";
const TSENG_CHEN: &str = "Tseng and Chen 2000";
const SHAPE_PRESERVING: &str = "Shape-preserving interpolation";

/// The first is shown when the editor starts.
pub(crate) static EXAMPLES: &[Example] = &[
    example!(SHAPES, "Swan", "swan"),
    example!(SHAPES, "Plectrum", "plectrum"),
    example!(SHAPES, "Cam with a precise flank", "precise-cam"),
    example!(SHAPES, "Petals", "petals"),
    example!(SHAPES, "Cusp and loop", "cusp-and-loop"),
    example!(SHAPES, "Traced heart", "traced-heart"),
    example!(SHAPES, "Aspheric lens", "lens"),
    example!(SPACE, "Helix", "helix"),
    example!(SPACE, "Twin hills", "twin-hills"),
    example!(YANG, "Quadratic", "quadratic"),
    example!(YANG, "Sine", "sine"),
    example!(YANG, "Face", "face"),
    example!(YANG, "Knot", "knot"),
    example!(TSENG_CHEN, "Curve A", "curve-a"),
    example!(TSENG_CHEN, "Curve B", "curve-b"),
    example!(TSENG_CHEN, "Surface C", "surface-c"),
    example!(SHAPE_PRESERVING, "Camshaft", "camshaft"),
    example!(SHAPE_PRESERVING, "Paddle", "paddle"),
];
