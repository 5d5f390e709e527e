//! The cut that the document's kerf makes of the fits. The job works it out in the background, once every
//! curve has its fit.

use egui::Context;

use super::fits::{Fits, FittedJob};
use super::task::BackgroundTask;
use crate::curve::Hand;
use crate::document::Document;
use crate::edit::Revision;
use crate::fit::Cancel;
use crate::geometry::Bounds;
use crate::job::Cut;

/// A cut, with what the canvas needs to know of each of its paths.
pub(crate) struct ShownCut {
    pub cut: Cut,
    pub bounds: Vec<Bounds>,
    pub materials: Vec<Option<Hand>>,
}

#[derive(Default)]
pub(crate) struct Cutter {
    pub task: BackgroundTask<(Revision, u64), ShownCut>,
}

impl Cutter {
    pub(super) fn follow(
        &mut self,
        context: &Context,
        revision: Revision,
        document: &Document,
        fits: &Fits<2>,
    ) {
        if document.kerf == 0.0 {
            self.task = BackgroundTask::default();
        } else if fits.totals().is_settled() {
            self.task.follow(context, (revision, fits.version), || {
                let (document, slots) = (document.clone(), fits.slots().clone());
                move |cancel: &Cancel| {
                    let FittedJob { job, fits } = FittedJob::new(&document, &slots, cancel)?;
                    let cut = job.cut(&fits, cancel)?;
                    let bounds = cut.paths.iter().map(|own| own.path.bounds()).collect();
                    Ok(ShownCut {
                        bounds,
                        materials: cut.materials(),
                        cut,
                    })
                }
            });
        }
    }
}
