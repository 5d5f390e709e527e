//! Undo and redo, with one step for each gesture. A step is a whole document, which is cheap
//! because documents share all that did not change.

use crate::document::Document;

/// The oldest steps are forgotten past this many, which bounds the memory that they take.
const MAX_STEPS: usize = 10_000;

/// Names one state of one open document. No two states have the same revision, even after an undo
/// or in the next document, so whatever is derived from a document can be keyed by it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Revision {
    pub document: DocumentId,
    change: u64,
}

impl Revision {
    /// How many times the document has changed since it was opened.
    pub fn changes(self) -> u64 {
        self.change
    }
}

/// Tells an open document from those that the editor held before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[macro_rules_derive(Portable!)]
pub(crate) struct DocumentId(u64);

/// A document with its past and future.
///
/// Edits change the document at once; [`Self::commit`] turns all those since the last commit
/// into one step, and [`Self::abandon`] takes them back.
#[derive(Debug, Default)]
pub(crate) struct History {
    current: Document,
    /// The document as it was before the gesture that is under way.
    before: Option<Document>,
    past: Vec<Document>,
    future: Vec<Document>,
    revision: Revision,
}

impl History {
    /// The history of `document`, which is opened in place of this one's.
    pub fn followed_by(&self, document: Document) -> Self {
        let revision = Revision {
            document: DocumentId(self.revision.document.0 + 1),
            change: 0,
        };
        Self {
            current: document.renumbered_after(&self.current),
            revision,
            ..Self::default()
        }
    }

    pub fn document(&self) -> &Document {
        &self.current
    }

    /// The document as it was before the gesture that is under way.
    pub fn before_gesture(&self) -> &Document {
        self.before.as_ref().unwrap_or(&self.current)
    }

    /// Changes whenever the document may have.
    pub fn revision(&self) -> Revision {
        self.revision
    }

    /// The document to change, as part of the gesture that is under way.
    pub fn edit(&mut self) -> &mut Document {
        self.before.get_or_insert_with(|| self.current.clone());
        self.revision.change += 1;
        &mut self.current
    }

    /// Ends the gesture. One that changed nothing leaves no step.
    pub fn commit(&mut self) {
        if let Some(before) = self
            .before
            .take()
            .filter(|before| self.current.has_changed_since(before))
        {
            if self.past.len() == MAX_STEPS {
                self.past.remove(0);
            }
            self.past.push(before);
            self.future.clear();
        }
    }

    /// Takes back the gesture that is under way.
    pub fn abandon(&mut self) {
        if let Some(before) = self.before.take() {
            self.restore(before);
        }
    }

    /// Makes another state of the document current, and returns the one that was.
    fn restore(&mut self, mut document: Document) -> Document {
        document.reserve_ids_of(&self.current);
        self.revision.change += 1;
        std::mem::replace(&mut self.current, document)
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty() || self.before.is_some()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.commit();
        if let Some(earlier) = self.past.pop() {
            let undone = self.restore(earlier);
            self.future.push(undone);
        }
    }

    pub fn redo(&mut self) {
        self.commit();
        if let Some(later) = self.future.pop() {
            let earlier = self.restore(later);
            self.past.push(earlier);
        }
    }
}
