//! The paths of a document, as every writer is given them.

use std::borrow::Cow;

use crate::arc::Path;
use crate::document::{Document, FileError, FileErrorKind, Units};
use crate::fit::{Fit, FitOptions};

/// One path to be written: the fit of a curve, or a piece of its offset.
#[derive(Clone)]
pub(crate) struct Contour<'a, const D: usize = 2> {
    pub name: &'a str,
    pub fit: &'a Fit<D>,
    pub path: Cow<'a, Path<D>>,
}

/// The paths of a whole document.
pub(crate) struct Fitted<'a, const D: usize = 2> {
    pub units: Units,
    pub options: FitOptions,
    /// Zero if the contours are the fits themselves.
    pub offset: f64,
    pub contours: Vec<Contour<'a, D>>,
    /// The names of curves whose offset vanished.
    pub vanished: Vec<&'a str>,
}

impl<'a> Fitted<'a> {
    /// The fits of `document`, or their offsets if it has one.
    pub fn new(document: &Document, fits: impl IntoIterator<Item = (&'a str, &'a Fit)>) -> Self {
        let offset = document.offset;
        let mut contours = Vec::new();
        let mut vanished = Vec::new();
        for (name, fit) in fits {
            let paths = if offset == 0.0 {
                vec![Cow::Borrowed(fit.path())]
            } else {
                fit.offset(offset).into_iter().map(Cow::Owned).collect()
            };
            if paths.is_empty() {
                vanished.push(name);
            }
            contours.extend(paths.into_iter().map(|path| Contour { name, fit, path }));
        }
        Self {
            units: document.units,
            options: document.options,
            offset,
            contours,
            vanished,
        }
    }
}

impl<'a> Fitted<'a, 3> {
    pub fn in_space(
        document: &Document,
        fits: impl IntoIterator<Item = (&'a str, &'a Fit<3>)>,
    ) -> Self {
        let contours = fits
            .into_iter()
            .map(|(name, fit)| Contour {
                name,
                fit,
                path: Cow::Borrowed(fit.path()),
            })
            .collect();
        Self {
            units: document.units,
            options: document.options,
            offset: 0.0,
            contours,
            vanished: Vec::new(),
        }
    }
}

impl<const D: usize> Fitted<'_, D> {
    /// The same paths, for a format that cannot be written without any.
    pub fn not_empty(&self) -> Result<&Self, FileError> {
        if self.contours.is_empty() {
            return Err(FileError::new(
                FileErrorKind::Fit,
                "offset: it vanishes for every curve, so there is nothing to write",
            ));
        }
        Ok(self)
    }
}
