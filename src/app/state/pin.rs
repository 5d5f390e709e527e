//! A fit that is kept, to be seen beside whatever comes after it.

use std::sync::Arc;

use super::fits::{Analysis, Fits, Slots, Totals};
use crate::document::Document;
use crate::edit::PassId;
use crate::fit::FitOptions;

pub(crate) struct Pinned<const D: usize> {
    pub slots: Slots<D>,
    pub totals: Totals,
    pub options: FitOptions,
}

impl<const D: usize> Pinned<D> {
    /// Keeps `fits`, which are those of `document`.
    pub fn new(document: &Document, fits: &Fits<D>) -> Self {
        Self { slots: fits.slots().clone(), totals: *fits.totals(), options: document.options }
    }

    pub fn analysis(&self, pass: PassId) -> Option<&Analysis<D>> {
        self.slots.get(&pass.curve)?.analyses().get(pass.index).map(Arc::as_ref)
    }
}
