//! Editing: the selection, changes to curves and documents, undo, and the copy that survives a crash.

mod editor;
mod history;
mod lab;
mod motion;
mod nodes;
mod operations;
mod passes;
mod recovery;
mod refine;
mod reshape;
mod selection;
mod splice;
mod stamp;
#[cfg(test)]
mod tests;

pub(crate) use editor::Editor;
pub(crate) use motion::{Arms, Motion};
pub(crate) use nodes::NodeKind;
pub(crate) use passes::PassId;
pub(crate) use recovery::{Locker, Provenance};
pub(crate) use selection::{PointRef, Selection};
pub(crate) use stamp::Stamp;
