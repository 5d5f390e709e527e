//! What is made: lines and arcs, biarcs, and paths of them. This is their geometry alone. `measure`
//! compares them with a curve, and `fit` chooses them.

mod biarc;
mod circle;
#[cfg(feature = "gui")]
mod flatten;
mod frame;
mod intersection;
mod joint;
mod parts;
mod path;
mod segment;
#[cfg(test)]
mod tests;
mod twist;

pub(crate) use biarc::{Biarc, Family};
pub(crate) use circle::Circle;
pub(crate) use frame::Frame;
pub(crate) use intersection::Crossing;
pub use joint::JointRule;
#[cfg(feature = "gui")]
pub(crate) use joint::LEG_RATIOS;
pub use path::Path;
pub(crate) use segment::MAX_SWEEP;
pub use segment::Segment;
pub(crate) use twist::Twist;
