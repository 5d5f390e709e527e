//! The tools of the canvas, with their names and keys.

use egui::Key;
use strum::VariantArray;

use crate::app::widgets::Choice;

#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray)]
pub(crate) enum Tool {
    #[default]
    Select,
    Spline,
    Hermite,
    Points,
    Zone,
}

impl Choice for Tool {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Select => "Select",
            Self::Spline => "Spline",
            Self::Hermite => "Hermite",
            Self::Points => "Points",
            Self::Zone => "Zone",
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
            Self::Zone => {
                "Drag along a curve to give that stretch its own tolerance, or to make it one line or one arc."
            }
            Self::Points => {
                "Click points along the curve, or paste a table of them. Enter ends the curve."
            }
            Self::Hermite => {
                "Click the points to pass through. Enter ends the curve; a click on its first point closes it."
            }
        }
    }
}

impl Tool {
    pub fn draws(self) -> bool {
        !matches!(self, Self::Select | Self::Zone)
    }

    pub fn command_label(self) -> &'static str {
        match self {
            Self::Select => "Select and move",
            Self::Spline => "Draw a spline",
            Self::Hermite => "Draw a Hermite curve",
            Self::Points => "Draw through points",
            Self::Zone => "Mark a zone with its own tolerance",
        }
    }

    pub fn key(self) -> Key {
        match self {
            Self::Select => Key::V,
            Self::Spline => Key::S,
            Self::Hermite => Key::H,
            Self::Points => Key::P,
            Self::Zone => Key::T,
        }
    }
}
