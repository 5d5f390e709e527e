//! The pages of the lab, and the parts of the family's picture that can be switched.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::app::widgets::Choice;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Page {
    #[default]
    Family,
    Blend,
    Steps,
}

impl Choice for Page {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Family => "Family",
            Self::Blend => "Blend",
            Self::Steps => "Step through",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Family => {
                "Drag the ends, their tangents or the joint. Click a diamond to pick its rule."
            }
            Self::Blend => "Drag the ends or their tangents. Shift turns a tangent in 15° steps.",
            Self::Steps => "Space plays and pauses; the arrow keys step.",
        }
    }
}

/// A part of the picture that can be switched.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Part {
    JointCircle,
    Rules,
    Ghosts,
    BoundingArcs,
    Angles,
    Centres,
    ControlPoints,
    Triangle,
    Reference,
}

impl Choice for Part {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::JointCircle => "Circle of joints",
            Self::Rules => "Joint rules",
            Self::Ghosts => "The whole family",
            Self::BoundingArcs => "Bounding arcs and lens",
            Self::Angles => "Chord, α, β and θ",
            Self::Centres => "Centres and radii",
            Self::ControlPoints => "Control points and weights",
            Self::Triangle => "Tangent triangle",
            Self::Reference => "Reference curve",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::JointCircle => "Every joint lies on it; the good ones on its thick part",
            Self::Rules => "The joint that each named rule picks",
            Self::Ghosts => "Other biarcs with the same ends",
            Self::BoundingArcs => {
                "The arcs that obey one tangent each; biarcs between the ends stay between them"
            }
            Self::Angles => "The angles that describe a biarc",
            Self::Centres => "Of the two arcs",
            Self::ControlPoints => "The biarc as a quadratic NURBS",
            Self::Triangle => "The triangle that the two tangent lines make with the chord",
            Self::Reference => {
                "What deviation is measured from: a piece of your curve, or else the blend"
            }
        }
    }
}

/// Which figures of the family are plotted under it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Plots {
    #[default]
    Rules,
    Shape,
    None,
}

impl Choice for Plots {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Rules => "What rules minimise",
            Self::Shape => "Curvature and length",
            Self::None => "None",
        }
    }
}
