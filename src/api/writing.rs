//! Fits a whole document, and writes its paths.

use std::sync::Arc;

use super::Notice;
use crate::arc::Path;
use crate::document::{Document, FileError};
use crate::export::{
    DxfVersion, ExportNotice, Format, export, with_fits_in_plane, with_fits_in_space,
};
use crate::fit::{Cancel, Fit};
use crate::job::Fitted;

/// The paths of a document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DocumentFit<const D: usize = 2> {
    /// One for each curve or pass that is shown and exported. A kerf or an offset may split a contour,
    /// merge two, or leave one out.
    pub contours: Vec<Contour<D>>,
    /// What was left out, and what was asked for and could not be had.
    pub notices: Vec<Notice>,
}

/// One path to be cut.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contour<const D: usize = 2> {
    /// The name of its curve.
    pub name: String,
    /// The name of its layer.
    pub layer: String,
    /// The path of the tool, with any kerf or offset.
    pub path: Path<D>,
    /// The fit of the curve itself, with its error bound.
    pub fit: Arc<Fit<D>>,
}

/// How a document is written. A [`Format`] converts into this. G-code follows [`Document::machine`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The format of the file.
    pub format: Format,
    /// For [`Format::Dxf`].
    pub dxf_version: DxfVersion,
}

impl From<Format> for ExportOptions {
    fn from(format: Format) -> Self {
        Self {
            format,
            ..Self::default()
        }
    }
}

/// A document's paths as the content of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The content.
    pub bytes: Vec<u8>,
    /// What its user should know before cutting it.
    pub notices: Vec<Notice>,
}

fn contours<const D: usize>(fitted: &Fitted<D>) -> Result<Vec<Contour<D>>, FileError> {
    let of_one_curve = fitted.contours.chunk_by(|a, b| std::ptr::eq(a.fit, b.fit));
    let all = of_one_curve.flat_map(|contours| {
        let fit = Arc::new(contours[0].fit.clone());
        contours.iter().map(move |contour| Contour {
            name: contour.label.name.clone(),
            layer: contour.label.layer.name.to_string(),
            path: contour.path.clone().into_owned(),
            fit: fit.clone(),
        })
    });
    Ok(all.collect())
}

fn with_notices<const D: usize>(
    (contours, notices): (Vec<Contour<D>>, Vec<ExportNotice>),
) -> DocumentFit<D> {
    DocumentFit {
        contours,
        notices: notices.iter().map(Notice::of_export).collect(),
    }
}

impl Document {
    /// Fits every curve in parallel, with its zones, pins and side, and the document's limits and kerf.
    ///
    /// ```
    /// use arcwright::{Cancel, Document, FileErrorKind, Formula};
    ///
    /// let mut document = Document::default();
    /// document.add_curve("wave", Formula::new(["t", "sin(t)"], [0.0, 6.0]).into())?;
    /// let cancel = Cancel::default();
    /// assert!(document.fit(&cancel)?.contours[0].fit.error_bound() <= 0.01);
    ///
    /// // Another thread would call this on a clone.
    /// cancel.cancel();
    /// assert_eq!(document.fit(&cancel).unwrap_err().kind(), FileErrorKind::Cancelled);
    /// # Ok::<(), arcwright::FileError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document [`Self::is_in_space`] or has no curve, a curve cannot be fitted, or the work is
    /// cancelled.
    pub fn fit(&self, cancel: &Cancel) -> Result<DocumentFit, FileError> {
        if self.is_in_space() {
            return Err(FileError::unsupported(
                "the document is in space; use fit_in_space",
            ));
        }
        with_fits_in_plane(self, cancel, contours).map(with_notices)
    }

    /// [`Self::fit`] in three dimensions, for the passes of surfaces too.
    ///
    /// # Errors
    ///
    /// If the document has a kerf, an offset, a side or no curve, a curve cannot be fitted, or the work is
    /// cancelled.
    pub fn fit_in_space(&self, cancel: &Cancel) -> Result<DocumentFit<3>, FileError> {
        with_fits_in_space(self, cancel, contours).map(with_notices)
    }

    /// Fits the document and writes its paths, as `arcwright fit` does.
    ///
    /// ```
    /// use arcwright::{Cancel, Controller, Document, Format, Machine, Nurbs, Preset};
    ///
    /// let mut document = Document::default();
    /// document.add_curve("arch", Nurbs::new(2, [[0.0, 0.0], [5.0, 8.0], [10.0, 0.0]]).into())?;
    /// let mut laser = Machine::new(Preset::Laser, Some(Controller::Grbl));
    /// laser.feed = 900.0;
    /// document.set_machine(laser)?;
    ///
    /// let program = String::from_utf8(document.export(Format::Gcode, &Cancel::default())?.bytes)?;
    /// assert!(program.contains("G2 ") && program.contains("F900"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no fit, or the format or the machine cannot hold the paths within the tolerance.
    pub fn export(
        &self,
        options: impl Into<ExportOptions>,
        cancel: &Cancel,
    ) -> Result<Export, FileError> {
        let ExportOptions {
            format,
            dxf_version,
        } = options.into();
        let exported = export(self, format, dxf_version, &self.machine(), cancel)?;
        Ok(Export {
            bytes: exported.bytes,
            notices: exported.notices.iter().map(Notice::of_export).collect(),
        })
    }
}
