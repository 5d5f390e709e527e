//! Names one pass of a surface while its document is open.

use crate::document::{CurveId, Document};

/// One pass of a surface. A curve is its own only pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[macro_rules_derive(Portable!)]
pub(crate) struct PassId {
    pub curve: CurveId,
    pub index: usize,
}

impl CurveId {
    pub(crate) fn pass(self, index: usize) -> PassId {
        PassId { curve: self, index }
    }
}

impl Document {
    /// What a curve or a pass is called.
    pub(crate) fn name_of(&self, id: PassId) -> String {
        self.entry(id.curve)
            .map(|entry| entry.body.name_of(&entry.name, id.index))
            .unwrap_or_default()
    }
}
