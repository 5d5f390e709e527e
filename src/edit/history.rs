//! Undo and redo, one step a gesture.

use crate::document::Document;

/// The oldest steps are forgotten past this many.
const MAX_STEPS: usize = 10_000;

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
    revision: u64,
}

impl History {
    pub fn new(document: Document) -> Self {
        Self { current: document, ..Self::default() }
    }

    pub fn document(&self) -> &Document {
        &self.current
    }

    /// Changes whenever the document may have.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The document to change, as part of the gesture that is under way.
    pub fn edit(&mut self) -> &mut Document {
        self.before.get_or_insert_with(|| self.current.clone());
        self.revision += 1;
        &mut self.current
    }

    /// Ends the gesture. One that changed nothing leaves no step.
    pub fn commit(&mut self) {
        if let Some(before) = self.before.take().filter(|before| self.current.has_changed_since(before)) {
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
            self.current = before;
            self.revision += 1;
        }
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
            self.future.push(std::mem::replace(&mut self.current, earlier));
            self.revision += 1;
        }
    }

    pub fn redo(&mut self) {
        self.commit();
        if let Some(later) = self.future.pop() {
            self.past.push(std::mem::replace(&mut self.current, later));
            self.revision += 1;
        }
    }
}
