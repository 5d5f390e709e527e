//! What is done with fitted paths before they are cut.

mod clearance;
mod kerf;
mod nesting;
mod offset;
mod order;
mod shortfall;
mod waste;

pub(crate) use clearance::Unverified;
pub use kerf::KerfSide;
pub(crate) use kerf::{Kerfed, Outline, kerf};
pub(crate) use nesting::are_holes;
pub(crate) use order::cutting_order;
pub(crate) use shortfall::{Obstacle, Shortfall};
pub(crate) use waste::Boundaries;
