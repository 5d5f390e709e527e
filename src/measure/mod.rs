//! How far apart a curve and a path are.

mod bound;
mod crossing;
mod profile;
mod proof;
mod soup;
#[cfg(feature = "gui")]
mod study;
#[cfg(test)]
mod tests;

pub(crate) use bound::{Deviation, Exceeded, TIGHTNESS, bound};
pub(crate) use crossing::find_crossing;
#[cfg(feature = "gui")]
pub(crate) use profile::{Probe, Station, probe};
pub(crate) use profile::{Profile, covering, thinned};
pub(crate) use proof::{Proof, Proved, prove};
pub(crate) use soup::{Leaf, Soup, Sweep};
#[cfg(feature = "gui")]
pub(crate) use study::{Case, Figures, Study, Triangle};
