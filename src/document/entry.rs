//! One curve or surface of a document.

use std::sync::Arc;

use crate::curve::Body;

/// Tells a curve from every other that the editor has held, even after an undo. It is not saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CurveId(pub u64);

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the editor goes from an entry to its id")
    )]
    pub id: CurveId,
    pub name: Arc<str>,
    pub body: Arc<Body>,
    /// It is not drawn, fitted or exported.
    pub hidden: bool,
    /// The editor does not change its shape.
    pub locked: bool,
}

impl Entry {
    pub fn has_body(&self, body: &Arc<Body>) -> bool {
        Arc::ptr_eq(&self.body, body) || self.body == *body
    }

    pub(super) fn needs_space(&self) -> bool {
        !self.hidden && !self.body.is_flat()
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        (self.hidden, self.locked) == (other.hidden, other.locked)
            && self.name == other.name
            && self.has_body(&other.body)
    }
}
