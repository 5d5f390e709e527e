//! Millimetres and inches.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

/// The unit of a document's lengths.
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
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Units {
    /// Millimetres.
    #[default]
    #[serde(rename = "mm")]
    #[value(name = "mm")]
    Millimetres,
    /// Inches.
    #[serde(rename = "in")]
    #[value(name = "in")]
    Inches,
}

impl Units {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Millimetres => "mm",
            Self::Inches => "in",
        }
    }

    pub(crate) fn in_millimetres(self) -> f64 {
        match self {
            Self::Millimetres => 1.0,
            Self::Inches => 25.4,
        }
    }
}
