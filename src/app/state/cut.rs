//! The cut that the document's kerf makes of the fits, worked out in the background.

use std::sync::Arc;

use egui::Context;

use super::fits::{Analysis, Fits};
use super::task::BackgroundTask;
use crate::document::Document;
use crate::edit::Revision;
use crate::export::ExportNotice;
use crate::fit::Cancel;
use crate::geometry::Bounds;
use crate::job::unverified;
use crate::toolpath::{Kerfed, Outline, kerf};

pub(crate) struct Cut {
    pub kerfed: Kerfed,
    /// The box round each of the cuts.
    pub bounds: Vec<Bounds>,
    pub notices: Vec<ExportNotice>,
}

#[derive(Default)]
pub(crate) struct Cutter {
    pub task: BackgroundTask<(Revision, u64), Cut>,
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
                move |_: &Cancel| {
                    let fitted: Vec<(_, &Arc<Analysis>)> = document
                        .shown()
                        .filter_map(|entry| {
                            Some((entry, slots.get(&entry.id)?.analyses().first()?))
                        })
                        .collect();
                    let outlines: Vec<Outline> = fitted
                        .iter()
                        .map(|(entry, analysis)| Outline {
                            path: analysis.fit.path(),
                            side: entry.layer.kerf_side,
                            is_cut: entry.layer.exported,
                        })
                        .collect();
                    let kerfed = kerf(&outlines, document.kerf, document.finest_tolerance())
                        .map_err(|place| unverified("kerf", place))?;
                    Ok(Cut {
                        bounds: kerfed.cuts.iter().map(|cut| cut.path.bounds()).collect(),
                        notices: ExportNotice::of_shortfalls(&kerfed.shortfalls, |outline| {
                            &fitted[outline].0.name
                        }),
                        kerfed,
                    })
                }
            });
        }
    }
}
