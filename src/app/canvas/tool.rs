//! The tools, and the curve that a drawing tool has begun.

use egui::Key;
use strum::VariantArray;

use crate::app::widgets::Choice;
use crate::curve::{Closure, Curve, Hermite, Nurbs, Points};
use crate::geometry::Vector;

/// The degree of a newly drawn spline, given enough points.
const SPLINE_DEGREE: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray)]
pub(crate) enum Tool {
    #[default]
    Select,
    Spline,
    Hermite,
    Points,
}

impl Choice for Tool {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Select => "Select",
            Self::Spline => "Spline",
            Self::Hermite => "Hermite",
            Self::Points => "Points",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Select => {
                "Drag points, weight rings and tangents. Double-click a curve to add a point. Wheel to zoom."
            }
            Self::Spline => {
                "Click to place control points. Enter ends the spline; a click on its first point closes it."
            }
            Self::Points => "Click points along the curve, or paste a table of them. Enter ends the curve.",
            Self::Hermite => {
                "Click the points to pass through. Enter ends the curve; a click on its first point closes it."
            }
        }
    }
}

impl Tool {
    pub fn command_label(self) -> &'static str {
        match self {
            Self::Select => "Select and move",
            Self::Spline => "Draw a spline",
            Self::Hermite => "Draw a Hermite curve",
            Self::Points => "Draw through points",
        }
    }

    pub fn key(self) -> Key {
        match self {
            Self::Select => Key::V,
            Self::Spline => Key::S,
            Self::Hermite => Key::H,
            Self::Points => Key::P,
        }
    }

    /// The curve that this tool makes of the clicked points, if they are enough.
    pub(super) fn curve(self, points: &[Vector<3>], closure: Closure) -> Option<Curve<3>> {
        match self {
            _ if points.len() < 2 => None,
            Self::Select => None,
            Self::Spline => {
                let open = Nurbs::new(SPLINE_DEGREE.min(points.len() - 1), points.iter().copied().map(Into::into));
                Some(Nurbs { closure, ..open }.into())
            }
            Self::Hermite => Some(Hermite::through(points.to_vec(), closure).into()),
            Self::Points => Some(Points::unmarked(points.to_vec(), closure).into()),
        }
    }
}
