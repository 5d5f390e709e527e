//! What the user chooses about a fit.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::{Distance, FitError};
use crate::arc::JointRule;

/// A way of fitting arcs to a curve.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    ValueEnum,
    VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Method {
    /// The fewest lines and arcs, with joints anywhere within the tolerance.
    #[default]
    Fewest,
    /// The longest biarcs inside a fat polygon (Piegl and Tiller 2002).
    FatPolygon,
    /// One biarc, or else halve the parameter range (Tseng and Chen 2000).
    Bisection,
    /// A dense biarc spline, with spirals of three arcs merged into two (Yang 2002).
    ActiveTolerance,
    /// The biarc closest to a polygon of the curve, or else halve (Park 2004).
    OptimalBiarc,
    /// Straight lines only.
    Lines,
}

impl Method {
    /// The joint rule of the method's paper; `None` if the method has no use for one.
    pub(crate) fn own_joint_rule(self) -> Option<JointRule> {
        match self {
            Self::FatPolygon => Some(JointRule::EqualLegs),
            Self::Bisection => Some(JointRule::EqualChords),
            Self::OptimalBiarc => Some(JointRule::Optimal),
            Self::Fewest | Self::ActiveTolerance | Self::Lines => None,
        }
    }

    /// Whether the method has a quicker draft beside its full search.
    #[cfg(feature = "gui")]
    pub(crate) fn has_effort(self) -> bool {
        match self {
            Self::Fewest => true,
            Self::FatPolygon
            | Self::Bisection
            | Self::ActiveTolerance
            | Self::OptimalBiarc
            | Self::Lines => false,
        }
    }

    /// Whether the method fits only curves that lie in a plane.
    #[cfg(feature = "gui")]
    pub(crate) fn needs_plane(self) -> bool {
        matches!(
            self,
            Self::FatPolygon | Self::ActiveTolerance | Self::OptimalBiarc
        )
    }

    /// Whether the method can keep a path to one side of its curve.
    pub(crate) fn keeps_to_one_side(self) -> bool {
        self == Self::Fewest
    }

    /// Whether the method may run through corners that are gentler than the corner angle.
    pub(crate) fn smooths_corners(self) -> bool {
        match self {
            Self::Fewest | Self::Lines => true,
            Self::FatPolygon | Self::Bisection | Self::ActiveTolerance | Self::OptimalBiarc => {
                false
            }
        }
    }
}

/// How hard [`Method::Fewest`] searches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Effort {
    /// Quick enough to follow a drag.
    Draft,
    /// The fewest segments.
    #[default]
    Full,
}

/// How the fat-polygon method turns the curve into a polygon.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    ValueEnum,
    VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Decomposition {
    /// Halve each Bézier piece until it is flat.
    #[default]
    Geometric,
    /// Take even steps of the parameter, from a bound on the second derivative.
    Parametric,
}

/// The name of a choice in documents and on the command line.
pub(crate) fn name_of(choice: &impl ValueEnum) -> String {
    choice
        .to_possible_value()
        .map(|value| value.get_name().to_owned())
        .unwrap_or_default()
}

/// The settings of a fit. Start from [`FitOptions::new`] and change the fields you need.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub struct FitOptions {
    /// The greatest distance allowed between curve and path, both ways.
    pub tolerance: f64,
    /// The way the arcs are found.
    pub method: Method,
    /// For [`Method::Fewest`]. It is not saved with a document.
    pub effort: Effort,
    /// Corners that turn by more than this many degrees stay in place. Gentler ones may be
    /// kept or smoothed over.
    pub corner_degrees: f64,
    /// For [`Method::Fewest`]: steps, crumbs and loops smaller than this may be smoothed over,
    /// within the tolerance. `None` is the tolerance, and zero keeps every corner.
    pub detail: Option<f64>,
    /// For [`Method::FatPolygon`].
    pub decomposition: Decomposition,
    /// For the three biarc methods. `None` is the rule of the method's paper.
    pub joint: Option<JointRule>,
    /// For [`Method::OptimalBiarc`]: the share of the tolerance that the polygon takes.
    pub polygon_share: f64,
    /// For [`Method::OptimalBiarc`]. `None` is the points of point data, and else the legs.
    pub distance: Option<Distance>,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self::new(0.01)
    }
}

impl FitOptions {
    /// The default settings at a tolerance.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            method: Method::default(),
            effort: Effort::Full,
            corner_degrees: 15.0,
            detail: None,
            decomposition: Decomposition::default(),
            joint: None,
            polygon_share: 0.2,
            distance: None,
        }
    }

    pub(crate) fn detail_size(&self) -> f64 {
        self.detail.unwrap_or(self.tolerance)
    }

    pub(crate) fn joint_rule(&self) -> JointRule {
        self.joint
            .or(self.method.own_joint_rule())
            .unwrap_or(JointRule::EqualLegs)
    }

    pub(crate) fn validate(&self) -> Result<(), FitError> {
        let invalid = |option, expected, found| {
            Err(FitError::InvalidOption {
                option,
                expected,
                found,
            })
        };
        if !(self.tolerance > 0.0 && self.tolerance.is_finite()) {
            invalid("tolerance", "a positive number", self.tolerance)
        } else if !(0.0..f64::INFINITY).contains(&self.detail_size()) {
            invalid("detail", "zero or a positive number", self.detail_size())
        } else if !(0.01..=0.9).contains(&self.polygon_share) {
            invalid("split", "from 0.01 to 0.9", self.polygon_share)
        } else if !(0.0..=90.0).contains(&self.corner_degrees) {
            invalid("corner", "from 0 to 90 degrees", self.corner_degrees)
        } else {
            Ok(())
        }
    }
}
