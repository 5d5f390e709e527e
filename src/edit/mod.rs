//! Editing: the selection, changes to curves and documents, undo, and the copy that survives a
//! crash.

// A new kind of curve must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod arrange;
mod carry;
mod change;
mod corners;
#[cfg(test)]
mod drawing_tests;
mod edges;
mod editor;
mod error;
mod fillet;
mod history;
mod join;
mod kerf;
#[cfg(test)]
mod kerf_tests;
mod lab;
mod layers;
mod marks;
mod mend;
mod motion;
mod moving;
mod nodes;
mod operations;
mod passes;
mod provenance;
#[cfg(test)]
mod random_tests;
mod refine;
mod reshape;
mod selection;
mod shapes;
mod shaping;
#[cfg(test)]
mod shaping_tests;
mod sizes;
mod splice;
mod stamp;
mod stretch;
mod symmetry;
#[cfg(test)]
mod tests;
mod twins;

pub(crate) use arrange::{Alignment, Arrangement, Proportions, Scope};
pub(crate) use shapes::{PenNode, ShapeBox};

pub(crate) use change::{Definition, Edit, Select};
pub(crate) use editor::Editor;
pub(crate) use history::{DocumentId, Revision};
pub(crate) use kerf::AppliedKerf;
pub(crate) use layers::LayerEdit;
pub(crate) use marks::MarkDrag;
pub(crate) use motion::{Arms, Motion};
pub(crate) use nodes::NodeKind;
pub(crate) use passes::PassId;
pub(crate) use provenance::Provenance;
pub(crate) use selection::{PointRef, Selection};
pub(crate) use shaping::{Dab, Order, Shaped, Shaping};
pub(crate) use sizes::Sizes;
pub(crate) use stamp::Stamp;
