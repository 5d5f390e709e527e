//! Finds curves by their ids, and what changed between two copies of a document. Only the window
//! needs this, for undo and to refit no more than it must.

use imbl::ordmap::DiffItem;

use super::entry::{CurveId, Entry};
use super::{Document, Layer};
use crate::curve::Body;

impl Document {
    pub(crate) fn count_in_space(&self) -> usize {
        self.in_space
    }

    /// The tolerance of a curve outside its zones, or else the document's.
    pub(crate) fn tolerance_of(&self, id: Option<CurveId>) -> f64 {
        let own = id
            .and_then(|id| self.entry(id))
            .and_then(|entry| entry.steering.tolerance.or(entry.layer.tolerance));
        own.unwrap_or(self.options.tolerance)
    }

    /// A document with the same settings that cuts only the curve `id`, whatever its layer and role.
    pub(crate) fn with_only(&self, id: CurveId) -> Self {
        let mut only = Self {
            entries: Default::default(),
            in_space: 0,
            ..self.clone()
        };
        if let Some(entry) = self.entry(id) {
            let layer = Layer {
                exported: true,
                hidden: false,
                ..Layer::clone(&entry.layer)
            }
            .into();
            only.add_entry(Entry {
                layer,
                role: None,
                hidden: false,
                ..entry.clone()
            });
        }
        only
    }

    pub(crate) fn body(&self, id: CurveId) -> Option<&Body> {
        self.entry(id).map(|entry| &*entry.body)
    }

    /// The entries that were added, changed or removed since an `earlier` copy. Those that the two
    /// still share take no time.
    pub(crate) fn changes_since<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = CurveId> {
        let changes = earlier.entries.diff(&self.entries);
        changes.map(|change| match change {
            DiffItem::Add(id, _) | DiffItem::Remove(id, _) => *id,
            DiffItem::Update { new: (id, _), .. } => *id,
        })
    }

    /// As `!=` for an `earlier` copy, at the cost of [`Self::changes_since`].
    pub(crate) fn has_changed_since(&self, earlier: &Self) -> bool {
        !self.has_settings_of(earlier) || self.changes_since(earlier).next().is_some()
    }

    /// Makes sure that no curve which is added later gets an id that `other` has ever given out.
    pub(crate) fn reserve_ids_of(&mut self, other: &Self) {
        self.next_id = self.next_id.max(other.next_id);
    }

    /// The same document, with ids that `earlier` has never given out.
    pub(crate) fn renumbered_after(self, earlier: &Self) -> Self {
        let renumber = |entry: &Entry| {
            let mut entry = entry.clone();
            entry.id.0 += earlier.next_id;
            (entry.id, entry)
        };
        Self {
            entries: self.entries().map(renumber).collect(),
            next_id: self.next_id + earlier.next_id,
            ..self
        }
    }
}
