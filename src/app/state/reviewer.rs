//! Reviews our fits or a loaded toolpath in the background.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use egui::Context;

use super::fits::{Analysis, Fits};
use super::link::Place;
use super::task::{Derived, Same};
use crate::curve::Chain;
use crate::document::{Document, Units};
use crate::edit::PassId;
use crate::fit::{Cancel, Fittable};
use crate::formats::toolpath::Toolpath;
use crate::geometry::{Bounds, Vector, resized};
use crate::inspect::{Limits, Review};
use crate::measure::covering;

/// Another program's path, with the name of its file.
pub(crate) struct Loaded<const D: usize> {
    pub name: String,
    pub toolpath: Arc<Toolpath<D>>,
}

/// What a review depends on.
#[derive(PartialEq)]
pub(crate) struct Subject {
    fits_version: u64,
    toolpath: Option<Same>,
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
    /// Tells it from earlier ones.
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
        self.review.rows[row].spot.map(|spot| Place { pass: self.curves[spot.curve].0, at: spot.at })
    }
}

#[derive(Default)]
pub(crate) struct Judge<const D: usize> {
    pub(crate) loading: Derived<(), Loaded<D>>,
    pub(crate) loaded: Option<Loaded<D>>,
    pub(crate) inspection: Derived<Subject, Arc<Inspection<D>>>,
    reviews: u64,
}

impl<const D: usize> Judge<D>
where
    Chain<D>: Fittable<D>,
{
    pub fn inspection(&self) -> Option<Arc<Inspection<D>>> {
        self.inspection.value().filter(|inspection| !inspection.curves.is_empty()).cloned()
    }

    pub fn is_busy(&self) -> bool {
        self.loading.is_running() || self.inspection.is_running()
    }

    pub fn load(&mut self, context: &Context, path: &Path) {
        let path = path.to_owned();
        self.loading.start(context, move |_| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            Ok(Loaded { name, toolpath: Arc::new(Toolpath::open(&path).map_err(|error| error.to_string())?) })
        });
    }

    pub fn analysis(&self, pass: PassId) -> Option<&Arc<Analysis<D>>> {
        let inspection = self.inspection.value()?;
        Some(&inspection.curves[inspection.position(pass)?].1)
    }

    pub(crate) fn follow(&mut self, context: &Context, document: &Document, fits: &Fits<D>, shift: Vector<3>) {
        let (units, limits, options) = (document.units, document.limits, document.options);
        let toolpath = self.loaded.as_ref().map(|loaded| loaded.toolpath.clone());
        let subject =
            Subject { fits_version: fits.version, toolpath: toolpath.as_ref().map(Same::new), shift, units, limits };
        self.inspection.follow(context, subject, || {
            self.reviews += 1;
            let (slots, number) = (fits.slots().clone(), self.reviews);
            move |cancel: &Cancel| {
                let mut curves: Vec<_> = slots
                    .values()
                    .flat_map(|slot| slot.passes())
                    .map(|(pass, analysis)| (pass, analysis.clone()))
                    .collect();
                let fits = curves.iter().map(|(_, analysis)| &analysis.fit);
                let review = match toolpath.filter(|_| !curves.is_empty()) {
                    None => Review::of_fits(fits.cloned().collect(), options.tolerance, limits),
                    Some(toolpath) => {
                        let (chains, strokes): (Vec<_>, _) =
                            (fits.map(|fit| fit.chain.clone()).collect(), toolpath.placed(units, resized(shift)));
                        let review = Review::of_strokes(&chains, strokes, &options, limits, cancel)
                            .map_err(|error| error.to_string())?;
                        for ((_, analysis), found) in curves.iter_mut().zip(&review.matches) {
                            *analysis =
                                Arc::new(Analysis::new(found.fit.clone(), Duration::ZERO).numbered(found.rows.clone()));
                        }
                        review
                    }
                };
                let bounds = Bounds::union(
                    review.matches.iter().map(|found| found.fit.chain.bounds).chain([review.soup.bounds()]),
                );
                Ok(Arc::new(Inspection { review, curves, bounds, number }))
            }
        });
    }
}
