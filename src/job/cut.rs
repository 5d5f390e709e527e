//! The paths of a document, as every writer is given them.

use std::borrow::Cow;
use std::sync::Arc;

use super::notice::ExportNotice;
use crate::arc::Path;
use crate::curve::Hand;
use crate::document::{Colour, Document, FileError, FileErrorKind, Layer, Layers, Units};
use crate::fit::{Fit, FitOptions};
use crate::geometry::Bounds;
use crate::geometry::map_in_parallel;
use crate::toolpath::{Kerfed, Outline, Unverified, kerf};

/// What a curve or a pass is called, and how a machine is to tell it from others.
#[derive(Clone)]
pub(crate) struct Label {
    pub name: String,
    pub layer: Arc<Layer>,
    /// `None` stands for the colour of the layer.
    pub colour: Option<Colour>,
}

/// One path to be written: the fit of a curve, or a piece of its offset.
#[derive(Clone)]
pub(crate) struct Contour<'a, const D: usize = 2> {
    pub label: &'a Label,
    pub fit: &'a Fit<D>,
    pub path: Cow<'a, Path<D>>,
    /// The side of it on which the part lies, if a kerf has decided that.
    pub material: Option<Hand>,
}

/// The paths of a whole document.
pub(crate) struct Fitted<'a, const D: usize = 2> {
    pub units: Units,
    pub options: FitOptions,
    pub page: Option<Bounds>,
    /// Both are zero if the contours are the fits themselves.
    pub offset: f64,
    pub kerf: f64,
    pub contours: Vec<Contour<'a, D>>,
    /// What the offset or the kerf leaves uncut.
    pub notices: Vec<ExportNotice>,
}

impl<'a> Fitted<'a> {
    /// The fits of `document`, or their offsets or cuts if it has an offset or a kerf. The cuts also keep
    /// clear of the `surroundings`.
    pub fn new(
        document: &Document,
        fits: impl IntoIterator<Item = (&'a Label, &'a Fit)>,
        surroundings: &[(Label, Fit)],
    ) -> Result<Self, FileError> {
        let fits: Vec<(&Label, &Fit)> = fits.into_iter().collect();
        let mut fitted = Fitted::as_fitted(document, fits.iter().copied());
        if document.kerf > 0.0 {
            let all: Vec<(&Label, &Fit)> = fits
                .iter()
                .copied()
                .chain(surroundings.iter().map(|(label, fit)| (label, fit)))
                .collect();
            let outlines: Vec<Outline> = all
                .iter()
                .enumerate()
                .map(|(index, (label, fit))| Outline {
                    path: fit.path(),
                    side: label.layer.kerf_side,
                    is_cut: index < fits.len(),
                })
                .collect();
            let Kerfed { cuts, shortfalls } =
                kerf(&outlines, document.kerf, document.finest_tolerance())
                    .map_err(|place| unverified("kerf", place))?;
            fitted.contours = cuts
                .into_iter()
                .map(|cut| Contour {
                    label: fits[cut.outline].0,
                    fit: fits[cut.outline].1,
                    path: Cow::Owned(cut.path),
                    material: cut.material,
                })
                .collect();
            fitted.notices =
                ExportNotice::of_shortfalls(&shortfalls, |outline| &all[outline].0.name);
        } else if document.offset != 0.0 {
            fitted.contours.clear();
            let offsets = map_in_parallel(&fits, |(_, fit)| fit.checked_offset(document.offset));
            for ((label, fit), paths) in fits.into_iter().zip(offsets) {
                let paths = paths.map_err(|place| unverified("offset", place))?;
                if paths.is_empty() {
                    fitted.notices.push(ExportNotice::OffsetVanishes {
                        name: label.name.clone(),
                    });
                }
                fitted
                    .contours
                    .extend(paths.into_iter().map(|path| Contour {
                        label,
                        fit,
                        path: Cow::Owned(path),
                        material: None,
                    }));
            }
        }
        Ok(fitted)
    }
}

pub(crate) fn unverified(setting: &str, Unverified(point): Unverified) -> FileError {
    FileError::new(
        FileErrorKind::Fit,
        format!(
            "{setting}: the path failed its own check near {}; try a slightly different value or tolerance",
            crate::text::place(point.as_slice())
        ),
    )
}

impl<'a, const D: usize> Fitted<'a, D> {
    pub fn as_fitted(
        document: &Document,
        fits: impl IntoIterator<Item = (&'a Label, &'a Fit<D>)>,
    ) -> Self {
        let contours = fits
            .into_iter()
            .map(|(label, fit)| Contour {
                label,
                fit,
                path: Cow::Borrowed(fit.path()),
                material: None,
            })
            .collect();
        Self {
            units: document.units,
            options: document.options,
            page: document.page,
            offset: document.offset,
            kerf: document.kerf,
            contours,
            notices: Vec::new(),
        }
    }
}

impl<const D: usize> Fitted<'_, D> {
    pub fn layers(&self) -> Layers {
        self.contours
            .iter()
            .map(|contour| &contour.label.layer)
            .collect()
    }

    pub fn bounds(&self) -> Bounds<D> {
        Bounds::union(self.contours.iter().map(|contour| contour.path.bounds()))
    }

    /// The same paths, for a format that cannot be written without any.
    pub fn not_empty(&self) -> Result<&Self, FileError> {
        if self.contours.is_empty() {
            return Err(FileError::new(
                FileErrorKind::Fit,
                if self.kerf > 0.0 {
                    "kerf: it is too wide for every curve, so there is nothing to write"
                } else {
                    "offset: it vanishes for every curve, so there is nothing to write"
                },
            ));
        }
        Ok(self)
    }
}
