//! Fits every curve of a document, and notes those that are left out.

use std::borrow::{Borrow, BorrowMut};
use std::sync::Arc;

use super::ExportNotice;
use crate::curve::{Chain, CurveError};
use crate::document::{Document, Entry, FileError};
use crate::fit::{Cancel, Fit, FitError, FitOptions, Fittable, fit_chain, fit_passes, separate};
use crate::formats::limits::{MAX_OUTPUT_SEGMENTS, too_many_segments};
use crate::geometry::map_in_parallel;
use crate::job::{Fitted, Label};

/// Past this many, the places at which the tolerance overrules the user are only counted.
const LISTED_UNMET: usize = 100;

/// The result for each curve or pass, with its name. A result is a fit, or something that holds
/// one.
pub(crate) struct DocumentFits<T> {
    pub results: Vec<(Label, T)>,
    pub notices: Vec<ExportNotice>,
}

impl<T: Send> DocumentFits<T> {
    pub fn new<const D: usize>(
        document: &Document,
        tolerance: f64,
        cancel: &Cancel,
        fit: impl Fn(Arc<Chain<D>>) -> Result<T, FitError> + Sync,
    ) -> Result<Self, FileError>
    where
        T: BorrowMut<Fit<D>>,
        Chain<D>: Fittable<D>,
    {
        if D == 3 && (document.offset != 0.0 || document.kerf != 0.0) {
            let setting = if document.kerf != 0.0 {
                "kerf"
            } else {
                "offset"
            };
            return Err(FileError::unsupported(format!(
                "{setting}: paths in space have none; set it to 0, or flatten the drawing"
            )));
        }
        let hidden = document.count() - document.shown().count();
        let document = &document.as_exported();
        let shown: Vec<&Entry> = document.shown().collect();
        let unexported = document.count() - hidden - shown.len();
        let outcomes = map_in_parallel(&shown, |entry| {
            fit_passes(&document.steered(entry), tolerance, cancel, |chain| {
                let mut result = fit(chain)?;
                result.borrow_mut().find_remedies(cancel)?;
                Ok(result)
            })
        });
        let mut fits = Self {
            results: Vec::new(),
            notices: Vec::new(),
        };
        if hidden > 0 {
            fits.notices
                .push(ExportNotice::HiddenCurves { count: hidden });
        }
        if unexported > 0 {
            fits.notices
                .push(ExportNotice::UnexportedCurves { count: unexported });
        }
        for (index, (outcome, entry)) in outcomes.into_iter().zip(shown).enumerate() {
            match outcome {
                Ok(passes) => {
                    let labels = (0..).map(|pass| Label {
                        name: entry.body.name_of(&entry.name, pass),
                        layer: entry.layer.clone(),
                        colour: entry.colour,
                    });
                    fits.results.extend(labels.zip(passes));
                }
                Err(FitError::Curve(CurveError::SinglePoint)) => {
                    fits.notices.push(ExportNotice::SinglePoint {
                        place: document.place_of(index),
                    })
                }
                Err(error) => return Err(document.fault(index, error)),
            }
        }
        let each = fits
            .results
            .iter_mut()
            .map(|(_, result)| result.borrow_mut());
        separate(each.collect(), cancel)?;
        let unmet: Vec<ExportNotice> = fits
            .each::<D>()
            .flat_map(|(label, fit)| {
                fit.unmet.iter().map(|unmet| ExportNotice::Unmet {
                    name: label.name.clone(),
                    place: crate::text::place(unmet.point.as_slice()),
                    cause: super::unmet(&unmet.cause, document.units),
                })
            })
            .collect();
        let more = unmet
            .len()
            .checked_sub(LISTED_UNMET)
            .filter(|count| *count > 0)
            .map(|count| ExportNotice::MoreUnmet { count });
        fits.notices
            .extend(unmet.into_iter().take(LISTED_UNMET).chain(more));
        match fits
            .each()
            .map(|(_, fit)| fit.path().segments().len())
            .sum()
        {
            0 if hidden + unexported == document.count() && document.count() > 0 => {
                Err(FileError::invalid(
                    "there is no curve to fit: each is hidden, or on a layer that is not exported",
                ))
            }
            0 => Err(FileError::invalid("there is no curve to fit")),
            1..=MAX_OUTPUT_SEGMENTS => Ok(fits),
            _ => Err(too_many_segments()),
        }
    }

    pub fn each<const D: usize>(&self) -> impl Iterator<Item = (&Label, &Fit<D>)>
    where
        T: Borrow<Fit<D>>,
    {
        self.results
            .iter()
            .map(|(label, result)| (label, result.borrow()))
    }

    /// The notices, followed by those about what `fitted` leaves uncut.
    pub fn notices_with(&self, fitted: &Fitted) -> Vec<ExportNotice> {
        [&self.notices[..], &fitted.notices].concat()
    }
}

impl DocumentFits<Fit> {
    pub fn in_plane(document: &Document, cancel: &Cancel) -> Result<Self, FileError> {
        Self::new(document, document.options.tolerance, cancel, |chain| {
            fit_chain(chain, &document.options, cancel)
        })
    }

    /// The paths to be written.
    pub fn fitted(&self, document: &Document, cancel: &Cancel) -> Result<Fitted<'_>, FileError> {
        let rest = document.surroundings();
        // They are not written, so one that has no fit need not stop the export.
        let fit = |entry: &&Entry| {
            let chain = Arc::new(
                entry
                    .body
                    .as_curve()?
                    .resized()
                    .chain(rest.options.tolerance)
                    .ok()?,
            );
            let label = Label {
                name: entry.name.to_string(),
                layer: entry.layer.clone(),
                colour: entry.colour,
            };
            Some((
                label,
                fit_chain(chain, &FitOptions::new(rest.options.tolerance), cancel).ok()?,
            ))
        };
        let bounding: Vec<&Entry> = rest.shown().filter(|_| document.kerf > 0.0).collect();
        let surroundings: Vec<(Label, Fit)> = map_in_parallel(&bounding, fit)
            .into_iter()
            .flatten()
            .collect();
        Fitted::new(document, self.each(), &surroundings)
    }
}
