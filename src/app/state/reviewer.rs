//! Reviews our fits or a loaded toolpath in the background.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use egui::Context;

use super::fits::{Analysis, Fits};
use super::link::Place;
use super::task::{BackgroundTask, Identity, TaskError};
use crate::curve::{Chain, Limits};
use crate::document::{Document, Units};
use crate::edit::PassId;
use crate::fit::{Cancel, Fittable};
use crate::formats::toolpath::Toolpath;
use crate::geometry::{Bounds, Vector, resized};
use crate::inspect::Review;
use crate::measure::covering;

/// Another program's path, with the name of its file.
pub(crate) struct LoadedToolpath<const D: usize> {
    pub name: String,
    pub toolpath: Arc<Toolpath<D>>,
    /// How far the user has moved it, in millimetres like the toolpath itself.
    pub shift: Vector<3>,
}

/// What a review depends on.
#[derive(PartialEq)]
struct ReviewKey {
    fits_version: u64,
    toolpath: Option<Identity>,
    shift: Vector<3>,
    units: Units,
    limits: Limits,
}

/// A review, and its curves as the overlays and plots want them.
pub(crate) struct Inspection<const D: usize> {
    pub review: Review<D>,
    /// In the order of the review's curves, which is that of their ids.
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
}

impl<const D: usize> Reviewer<D>
where
    Chain<D>: Fittable<D>,
{
    pub fn inspection(&self) -> Option<Arc<Inspection<D>>> {
        self.inspection
            .value()
            .filter(|inspection| !inspection.curves.is_empty())
            .cloned()
    }

    pub fn is_busy(&self) -> bool {
        self.loading.is_running() || self.inspection.is_running()
    }

    pub fn load(&mut self, context: &Context, path: &Path) {
        let path = path.to_owned();
        self.loading.start(context, move |_| {
            let name = path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
            Ok(LoadedToolpath {
                name,
                toolpath: Arc::new(Toolpath::open(&path)?),
                shift: Vector::zeros(),
            })
        });
    }

    pub fn analysis(&self, pass: PassId) -> Option<&Arc<Analysis<D>>> {
        let inspection = self.inspection.value()?;
        Some(&inspection.curves[inspection.position(pass)?].1)
    }

    /// How far the loaded toolpath has been moved, in `units`.
    pub(super) fn shift(&self, units: Units) -> Vector<3> {
        self.loaded.as_ref().map_or(Vector::zeros(), |loaded| {
            loaded.shift / units.in_millimetres()
        })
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
    pub fn is_current(&self, document: &Document, fits: &Fits<D>) -> bool {
        !self.is_busy()
            && fits.totals().is_settled()
            && self
                .inspection
                .value_for(&self.key(document, fits))
                .is_some()
    }

    fn key(&self, document: &Document, fits: &Fits<D>) -> ReviewKey {
        ReviewKey {
            fits_version: fits.version,
            toolpath: self
                .loaded
                .as_ref()
                .map(|loaded| Identity::new(&loaded.toolpath)),
            shift: self.shift(document.units),
            units: document.units,
            limits: document.limits,
        }
    }

    /// Starts a new review if anything that it depends on has changed.
    pub(super) fn follow(&mut self, context: &Context, document: &Document, fits: &Fits<D>) {
        let key = self.key(document, fits);
        let ReviewKey {
            units,
            limits,
            shift,
            ..
        } = key;
        let options = document.options;
        let toolpath = self.loaded.as_ref().map(|loaded| loaded.toolpath.clone());
        self.inspection.follow(context, key, || {
            self.reviews += 1;
            let slots = fits.slots().clone();
            let document = document.clone();
            let number = self.reviews;
            move |cancel: &Cancel| {
                let mut curves: Vec<_> = slots
                    .values()
                    .filter(|slot| {
                        document
                            .entry(slot.id)
                            .is_some_and(|entry| entry.layer.exported)
                    })
                    .flat_map(|slot| slot.passes())
                    .map(|(pass, analysis)| (pass, analysis.clone()))
                    .collect();
                let fits = curves.iter().map(|(_, analysis)| &analysis.fit);
                let review = match toolpath.filter(|_| !curves.is_empty()) {
                    None => Review::of_fits(fits.cloned().collect(), options.tolerance, limits),
                    Some(toolpath) => {
                        let chains: Vec<_> = fits.map(|fit| fit.chain.clone()).collect();
                        let strokes = toolpath.placed(units, resized(shift));
                        let review =
                            Review::of_strokes(&chains, strokes, &options, limits, cancel)?;
                        for ((_, analysis), found) in curves.iter_mut().zip(&review.matches) {
                            *analysis = Arc::new(
                                Analysis::new(found.fit.clone(), Duration::ZERO)
                                    .numbered(found.rows.clone()),
                            );
                        }
                        review
                    }
                };
                let bounds = Bounds::union(
                    review
                        .matches
                        .iter()
                        .map(|found| found.fit.chain.bounds)
                        .chain([review.segment_index.bounds()]),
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
