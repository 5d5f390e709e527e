//! The pages of the lab, and the parts of the family's picture that can be switched.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::app::widgets::choices;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Page {
    #[default]
    Family,
    Blend,
    Steps,
    Bound,
    Speed,
}

choices!(Page {
    Family => "Family",
        "Drag the ends, their tangents or the joint. Click a diamond to pick its rule.";
    Blend => "Blend", "Drag the ends or their tangents. Shift turns a tangent in 15° steps.";
    Steps => "Step through", "Space plays and pauses; the arrow keys step.";
    Bound => "Samples and bound", "Change the number of samples, or halve the pieces of the bound.";
    Speed => "Speed", "Switch between arcs and lines, or change the tolerance or the feed.";
});

impl Page {
    /// Whether it shows nothing but the scene of a lesson.
    pub fn needs_lesson(self) -> bool {
        matches!(self, Self::Bound | Self::Speed)
    }

    /// Whether it shows two ends with tangents, which are what formulas and exercises are about.
    pub fn has_ends(self) -> bool {
        matches!(self, Self::Family | Self::Blend)
    }
}

/// What stands beside the figure. The Blend page has its weights in place of any of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Board {
    Map,
    Circle,
    Radii,
    Rule,
    #[default]
    None,
}

choices!(Board {
    Map => "Map", "Every pair of α and β, coloured by the biarc that a rule gives";
    Circle => "Circle", "The formulas of the circle of joints";
    Radii => "Radii", "The formulas of the two radii";
    Rule => "Rule", "The formula of a rule, and what it minimises";
    None => "None";
});

/// A part of the picture that can be switched.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FamilyOverlay {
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

choices!(FamilyOverlay {
    JointCircle => "Circle of joints", "Every joint lies on it; the good ones on its thick part";
    Rules => "Joint rules", "The joint that each named rule picks";
    Ghosts => "The whole family", "Other biarcs with the same ends";
    BoundingArcs => "Bounding arcs and lens",
        "The arcs that obey one tangent each; biarcs between the ends stay between them";
    Angles => "Chord, α, β, θ and γ", "The angles that describe a biarc";
    Centres => "Centres and radii", "Of the two arcs";
    ControlPoints => "Control points and weights", "The biarc as a quadratic NURBS";
    Triangle => "Tangent triangle", "The triangle that the two tangent lines make with the chord";
    Reference => "Reference curve",
        "What deviation is measured from: a piece of your curve, or else the blend";
});

/// Which figures of the family are plotted under it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Plots {
    #[default]
    Rules,
    Shape,
    None,
}

choices!(Plots {
    Rules => "What rules minimise";
    Shape => "Curvature and length";
    None => "None";
});
