//! The files of other programs: drawings in, and paths out.

pub(crate) mod drawing;
mod dxf;
pub(crate) mod export;
pub(crate) mod gcode;
pub(crate) mod import;
pub(crate) mod json;
pub(crate) mod number;
mod patches;
pub(crate) mod report;
pub(crate) mod scores;
mod segment_table;
pub(crate) mod sniff;
pub(crate) mod summary;
pub(crate) mod svg;
mod table;
pub(crate) mod toolpath;
pub(crate) mod verdict;

use std::borrow::Cow;

use crate::arc::Path;
use crate::document::{Document, FileError, Units};
use crate::fit::{Fit, FitOptions};

/// The most segments in a file that is written, or in a toolpath that is read.
const MAX_OUTPUT_SEGMENTS: usize = 5_000_000;

fn too_many_segments() -> FileError {
    FileError(format!("there would be more than the limit of {MAX_OUTPUT_SEGMENTS} segments; use a larger tolerance"))
}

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
        let (offset, mut contours, mut vanished) = (document.offset, Vec::new(), Vec::new());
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
        Self { units: document.units, options: document.options, offset, contours, vanished }
    }
}

impl<'a> Fitted<'a, 3> {
    pub fn in_space(document: &Document, fits: impl IntoIterator<Item = (&'a str, &'a Fit<3>)>) -> Self {
        let contours =
            fits.into_iter().map(|(name, fit)| Contour { name, fit, path: Cow::Borrowed(fit.path()) }).collect();
        Self { units: document.units, options: document.options, offset: 0.0, contours, vanished: Vec::new() }
    }
}

/// A header and a line for each row.
fn csv_of(rows: impl Iterator<Item = impl serde::Serialize>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Flat rows of text and numbers, written to memory, cannot fail.
    rows.for_each(|row| drop(writer.serialize(row)));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
