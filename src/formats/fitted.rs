//! The paths of a document, as every writer is given them.

use std::borrow::Cow;
use std::sync::Arc;

use crate::arc::Path;
use crate::document::{Colour, Document, FileError, FileErrorKind, Layer, Layers, Units};
use crate::fit::{Fit, FitOptions};
use crate::geometry::Bounds;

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
}

/// The paths of a whole document.
pub(crate) struct Fitted<'a, const D: usize = 2> {
    pub units: Units,
    pub options: FitOptions,
    pub page: Option<Bounds>,
    /// Zero if the contours are the fits themselves.
    pub offset: f64,
    pub contours: Vec<Contour<'a, D>>,
    /// The names of curves whose offset vanished.
    pub vanished: Vec<&'a str>,
}

impl<'a> Fitted<'a> {
    /// The fits of `document`, or their offsets if it has one.
    pub fn new(document: &Document, fits: impl IntoIterator<Item = (&'a Label, &'a Fit)>) -> Self {
        let offset = document.offset;
        let mut contours = Vec::new();
        let mut vanished = Vec::new();
        for (label, fit) in fits {
            let paths = if offset == 0.0 {
                vec![Cow::Borrowed(fit.path())]
            } else {
                fit.offset(offset).into_iter().map(Cow::Owned).collect()
            };
            if paths.is_empty() {
                vanished.push(&*label.name);
            }
            contours.extend(paths.into_iter().map(|path| Contour { label, fit, path }));
        }
        Self {
            units: document.units,
            options: document.options,
            page: document.page,
            offset,
            contours,
            vanished,
        }
    }
}

impl<'a> Fitted<'a, 3> {
    pub fn in_space(
        document: &Document,
        fits: impl IntoIterator<Item = (&'a Label, &'a Fit<3>)>,
    ) -> Self {
        let contours = fits
            .into_iter()
            .map(|(label, fit)| Contour {
                label,
                fit,
                path: Cow::Borrowed(fit.path()),
            })
            .collect();
        Self {
            units: document.units,
            options: document.options,
            page: document.page,
            offset: 0.0,
            contours,
            vanished: Vec::new(),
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
                "offset: it vanishes for every curve, so there is nothing to write",
            ));
        }
        Ok(self)
    }
}
