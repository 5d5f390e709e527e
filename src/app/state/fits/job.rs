//! Hands the window's fits to the job, so that the cut on the canvas and the review in Inspect come from
//! the same code as an export, without any curve being fitted again.

use std::sync::Arc;

use super::Slots;
use crate::document::{CurveId, Document, FileError};
use crate::fit::{Cancel, Fit};
use crate::job::{Job, is_cut};

pub(crate) struct FittedJob<const D: usize> {
    pub job: Job<D>,
    /// One for each contour that is cut.
    pub fits: Vec<Arc<Fit<D>>>,
}

impl<const D: usize> FittedJob<D> {
    /// A curve that has no fit is left out. The Fit panel and the verdict both say so.
    pub fn new(document: &Document, slots: &Slots<D>, cancel: &Cancel) -> Result<Self, FileError> {
        let analyses = |id: CurveId| slots.get(&id).map_or(&[][..], |slot| slot.analyses());
        let mut fitted = document.clone();
        for entry in document
            .entries()
            .filter(|entry| is_cut(entry) && analyses(entry.id).is_empty())
        {
            fitted.remove(entry.id);
        }
        let chains = |id: CurveId| {
            Some(
                analyses(id)
                    .iter()
                    .map(|analysis| analysis.fit.chain.clone())
                    .collect(),
            )
        };
        let job = Job::new(&fitted, chains, cancel)?;
        let fits = job
            .to_cut()
            .iter()
            .map(|contour| analyses(contour.id)[contour.pass].fit.clone())
            .collect();
        Ok(Self { job, fits })
    }
}
