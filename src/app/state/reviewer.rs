//! Reviews our fits or a loaded toolpath in the background.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use egui::Context;

use super::fits::{Analysis, Fits};
use super::link::Place;
use super::task::{BackgroundTask, Identity, TaskError};
use crate::check::Placement;
use crate::check::report::Identified;
use crate::check::toolpath::Toolpath;
use crate::check::{Review, Subject, Watcher};
use crate::check::{Setup, Trial};
use crate::curve::Chain;
use crate::document::{FileError, Units, read_bytes};
use crate::edit::{Editor, PassId, Revision};
use crate::fit::{Cancel, Fittable};
use crate::geometry::Bounds;
use crate::measure::covering;

/// Another program's path, with the name of its file.
pub(crate) struct LoadedToolpath<const D: usize> {
    pub file: Identified,
    pub toolpath: Arc<Toolpath<D>>,
    /// Its lengths are in millimetres, like the toolpath itself.
    pub setup: Setup,
}

/// What a review depends on.
#[derive(PartialEq)]
struct ReviewKey {
    fits_version: u64,
    toolpath: Option<Identity>,
    setup: Setup,
    /// The kerf, the layers and the limits all bear on a review.
    revision: Revision,
}

/// A review, and its curves as the overlays and plots want them.
pub(crate) struct Inspection<const D: usize> {
    pub review: Review<D>,
    /// In the order of the review's curves, which is that of their ids. The paths beside one curve
    /// count as its passes.
    pub curves: Vec<(PassId, Arc<Analysis<D>>)>,
    /// Holds curves and path.
    pub bounds: Bounds<D>,
    /// This number tells the review from earlier ones.
    pub number: u64,
}

impl<const D: usize> Inspection<D> {
    pub fn position(&self, pass: PassId) -> Option<usize> {
        self.curves.binary_search_by_key(&pass, |(id, _)| *id).ok()
    }

    /// The row that stands for a place on a curve.
    pub fn row_at(&self, place: Place) -> Option<usize> {
        let found = &self.review.matches[self.position(place.pass)?];
        Some(found.rows[covering(&found.fit.proved, place.at)])
    }

    pub fn place_of(&self, row: usize) -> Option<Place> {
        self.review.rows[row].spot.map(|spot| Place {
            pass: self.curves[spot.curve].0,
            at: spot.at,
        })
    }
}

#[derive(Default)]
pub(crate) struct Reviewer<const D: usize> {
    loading: BackgroundTask<(), LoadedToolpath<D>>,
    pub(crate) loaded: Option<LoadedToolpath<D>>,
    inspection: BackgroundTask<ReviewKey, Arc<Inspection<D>>>,
    reviews: u64,
    /// The share of the review that is done, in thousandths.
    progress: Arc<AtomicU32>,
}

impl<const D: usize> Reviewer<D>
where
    Chain<D>: Fittable<D>,
{
    pub fn inspection(&self) -> Option<Arc<Inspection<D>>> {
        self.inspection
            .value()
            .filter(|inspection| {
                !inspection.curves.is_empty() || !inspection.review.context.notes.is_empty()
            })
            .cloned()
    }

    pub fn is_busy(&self) -> bool {
        self.loading.is_running() || self.inspection.is_running()
    }

    pub fn load(&mut self, context: &Context, path: &Path) {
        // The next program is likely to be for the same stock and machine.
        let setup = Setup {
            placement: Placement::default(),
            ..self
                .loaded
                .as_ref()
                .map_or(Setup::default(), |loaded| loaded.setup)
        };
        let path = path.to_owned();
        self.loading.start(context, move |_| {
            let name = path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
            let in_file = |error: FileError| error.at(path.display());
            let bytes = read_bytes(&path).map_err(in_file)?;
            Ok(LoadedToolpath {
                file: Identified::new(name, &bytes),
                toolpath: Arc::new(Toolpath::read(&bytes, Some(&path)).map_err(in_file)?),
                setup,
            })
        });
    }

    pub fn analysis(&self, pass: PassId) -> Option<&Arc<Analysis<D>>> {
        let inspection = self.inspection.value()?;
        Some(&inspection.curves[inspection.position(pass)?].1)
    }

    /// What the user has said of the loaded toolpath, in `units`.
    pub(super) fn setup(&self, units: Units) -> Setup {
        self.loaded.as_ref().map_or(Setup::default(), |loaded| {
            loaded.setup.converted(Units::Millimetres, units)
        })
    }

    /// The share of the review that is done.
    pub fn progress(&self) -> f32 {
        self.progress.load(Ordering::Relaxed) as f32 / 1000.0
    }

    /// Why there is no review, if the last one failed.
    pub fn failure(&self) -> Option<&TaskError> {
        self.inspection.latest()?.as_ref().err()
    }

    /// Takes in finished work. Returns the outcome of loading a toolpath, once.
    pub(super) fn receive(&mut self) -> Option<Result<(), TaskError>> {
        self.inspection.receive();
        Some(
            self.loading
                .take()?
                .map(|loaded| self.loaded = Some(loaded)),
        )
    }

    /// Whether the review on show is of this document and these fits.
    pub fn is_current(&self, editor: &Editor, fits: &Fits<D>) -> bool {
        !self.is_busy()
            && fits.totals().is_settled()
            && self.inspection.has_finished(&self.key(editor, fits))
    }

    fn key(&self, editor: &Editor, fits: &Fits<D>) -> ReviewKey {
        ReviewKey {
            fits_version: fits.version,
            toolpath: self
                .loaded
                .as_ref()
                .map(|loaded| Identity::new(&loaded.toolpath)),
            setup: self.setup(editor.document().units),
            revision: editor.revision(),
        }
    }

    /// Starts a new review if anything that it depends on has changed.
    pub(super) fn follow(&mut self, context: &Context, editor: &Editor, fits: &Fits<D>) {
        let key = self.key(editor, fits);
        let setup = key.setup;
        let toolpath = self.loaded.as_ref().map(|loaded| loaded.toolpath.clone());
        self.inspection.follow(context, key, || {
            self.reviews += 1;
            self.progress = Arc::default();
            let (slots, document, number) = (
                fits.slots().clone(),
                editor.document().clone(),
                self.reviews,
            );
            let (done, context) = (self.progress.clone(), context.clone());
            move |cancel: &Cancel| {
                let exported = slots
                    .values()
                    .filter_map(|slot| Some((slot, &document.entry(slot.id)?.layer)))
                    .filter(|(_, layer)| layer.exported);
                let (mut curves, mut subjects): (Vec<_>, Vec<_>) = exported
                    .flat_map(|(slot, layer)| {
                        slot.passes().map(|(pass, analysis)| {
                            (
                                (pass, analysis.clone()),
                                Subject {
                                    chain: analysis.fit.chain.clone(),
                                    side: layer.kerf_side,
                                    is_cut: true,
                                },
                            )
                        })
                    })
                    .unzip();
                let review = match toolpath.filter(|_| !curves.is_empty()) {
                    None => Review::of_fits(
                        curves
                            .iter()
                            .map(|(_, analysis)| analysis.fit.clone())
                            .collect(),
                        document.options.tolerance,
                        document.limits,
                    ),
                    Some(toolpath) => {
                        subjects.extend(document.surrounding_subjects());
                        let progress = &|share: f64| {
                            done.store((share * 1000.0) as u32, Ordering::Relaxed);
                            context.request_repaint_after_secs(0.2);
                        };
                        let review = Trial {
                            toolpath: &toolpath,
                            subjects: &subjects,
                            document: &document,
                            setup,
                            watcher: Watcher { cancel, progress },
                        }
                        .judge()?;
                        let matched = review
                            .matches
                            .chunk_by(|a, b| a.subject == b.subject)
                            .flat_map(|paths| paths.iter().enumerate());
                        curves = matched
                            .map(|(later, found)| {
                                let own = curves[found.subject].0;
                                (
                                    own.curve.pass(own.index + later),
                                    Arc::new(
                                        Analysis::new(found.fit.clone(), Duration::ZERO)
                                            .numbered(found.rows.clone()),
                                    ),
                                )
                            })
                            .collect();
                        review
                    }
                };
                let bounds = Bounds::union(
                    review
                        .matches
                        .iter()
                        .map(|found| found.fit.chain.bounds)
                        .chain([
                            review.segment_index.bounds(),
                            Bounds::of(review.findings.iter().map(|finding| finding.point)),
                        ]),
                );
                Ok(Arc::new(Inspection {
                    review,
                    curves,
                    bounds,
                    number,
                }))
            }
        });
    }
}
