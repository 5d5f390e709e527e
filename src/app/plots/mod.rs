//! Plots.

mod following;
mod profile;
mod style;
mod zones;

pub(crate) use profile::Plots;
pub(crate) use style::{few_marks, line, marks_at, still};
