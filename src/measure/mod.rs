//! How far apart a curve and a path are.
//!
//! `bound`, `proof` and `side` prove it, and decide what a fit may keep. `sweep` does so
//! for paths from other programs. The rest only sample, for people to look at.

#[cfg(feature = "gui")]
mod biarc_analysis;
mod bound;
#[cfg(feature = "gui")]
mod bound_study;
mod crossing;
mod excursion;
mod pairing;
mod profile;
mod proof;
#[cfg(feature = "gui")]
mod reference;
mod segment_index;
mod side;
mod sweep;
#[cfg(test)]
mod tests;

#[cfg(feature = "gui")]
pub(crate) use biarc_analysis::{BiarcAnalysis, Case, Figures, Obstacle, Triangle};
pub(crate) use bound::{Deviation, Exceeded, TIGHTNESS, bound};
#[cfg(feature = "gui")]
pub(crate) use bound_study::{BoundStudy, Sample};
pub(crate) use crossing::find_crossing;
pub use excursion::Excursion;
pub(crate) use excursion::excursion;
pub(crate) use pairing::Pairing;
#[cfg(feature = "gui")]
pub(crate) use profile::{Probe, probe};
pub(crate) use profile::{Profile, Station, covering, thinned};
pub(crate) use proof::{Proof, Proved, prove};
pub(crate) use segment_index::{Hit, SegmentIndex};
pub(crate) use side::{SIDE_SLACK, keeps_side};
pub(crate) use sweep::{Leaf, Sweep};
