//! Plots.

mod profile;
mod style;

pub(crate) use profile::Plots;
pub(crate) use style::{few_marks, line, still};
