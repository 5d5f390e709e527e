//! From a document to the bytes of a file: the one way out, for the window and the command line.

// A new format must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod gcode;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::curve::{Body, Curve};
use crate::document::{Document, Entry, FileError, Machine};
use crate::fit::{Cancel, FitOptions, fit_chain};
pub use crate::formats::dxf::DxfVersion;
use crate::formats::{dxf, json, segment_table, svg};
use crate::job::DocumentFits;
pub(crate) use crate::job::ExportNotice;
use crate::job::Fitted;
use crate::job::Label;

/// A format that paths are written in.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[non_exhaustive]
pub enum Format {
    /// G1, G2 and G3 (.nc, .gcode, .ngc)
    #[default]
    #[value(aliases = ["nc", "ngc"])]
    Gcode,
    /// Polylines with bulges
    Dxf,
    /// True arcs at true size
    Svg,
    /// A row for each segment
    Csv,
    /// Segments at full precision
    Json,
    /// An Arcwright document with each path as a quadratic NURBS
    Nurbs,
}

impl Format {
    /// The usual extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Gcode => "nc",
            Self::Dxf => "dxf",
            Self::Svg => "svg",
            Self::Csv => "csv",
            Self::Json | Self::Nurbs => "json",
        }
    }
}

/// The content of a file, and what its user should know about it.
pub(crate) struct Exported {
    pub bytes: Vec<u8>,
    pub notices: Vec<ExportNotice>,
}

/// Fits `document` and writes it in `format`.
pub(crate) fn export(
    document: &Document,
    format: Format,
    dxf_version: DxfVersion,
    machine: &Machine,
    cancel: &Cancel,
) -> Result<Exported, FileError> {
    document.options.validate()?;
    match format {
        Format::Gcode => gcode::write(document, machine, cancel),
        Format::Dxf => {
            let mut notices = Vec::new();
            let mut in_space = Vec::new();
            let mut exported = export_with(
                document,
                cancel,
                |fitted| dxf::write(fitted.not_empty()?, dxf_version, &mut notices),
                |fitted| dxf::write_in_space(fitted, dxf_version, &mut in_space),
            )?;
            exported.notices.extend(notices.into_iter().chain(in_space));
            Ok(exported)
        }
        Format::Svg if document.is_in_space() => Err(no_svg_in_space()),
        Format::Svg => {
            let write = |fitted: &Fitted| Ok(svg::write(fitted.not_empty()?).into_bytes());
            export_with(document, cancel, write, |_| Err(no_svg_in_space()))
        }
        Format::Csv => export_with(document, cancel, as_table, as_table),
        Format::Json => export_with(document, cancel, as_json, as_json),
        Format::Nurbs => export_with(document, cancel, as_document, as_document),
    }
}

/// Fits `document`, and writes it with whichever of the two writers suits it.
pub(crate) fn export_with(
    document: &Document,
    cancel: &Cancel,
    in_plane: impl FnOnce(&Fitted) -> Result<Vec<u8>, FileError>,
    in_space: impl FnOnce(&Fitted<3>) -> Result<Vec<u8>, FileError>,
) -> Result<Exported, FileError> {
    document.options.validate()?;
    if document.is_in_space() {
        with_fits_in_space(document, cancel, in_space)
    } else {
        with_fits_in_plane(document, cancel, in_plane)
    }
    .map(|(bytes, notices)| Exported { bytes, notices })
}

/// Fits `document` as seen from above, and returns what `make` makes of its cuts, with the notices.
pub(crate) fn with_fits_in_plane<T>(
    document: &Document,
    cancel: &Cancel,
    make: impl FnOnce(&Fitted) -> Result<T, FileError>,
) -> Result<(T, Vec<ExportNotice>), FileError> {
    let fits = DocumentFits::in_plane(document, cancel)?;
    let fitted = fits.fitted(document, cancel)?;
    Ok((make(&fitted)?, fits.notices_with(&fitted)))
}

/// [`with_fits_in_plane`] in three dimensions.
pub(crate) fn with_fits_in_space<T>(
    document: &Document,
    cancel: &Cancel,
    make: impl FnOnce(&Fitted<3>) -> Result<T, FileError>,
) -> Result<(T, Vec<ExportNotice>), FileError> {
    let options = &document.options;
    let fits = DocumentFits::new(document, options.tolerance, cancel, |chain| {
        fit_chain(chain, options, cancel)
    })?;
    Ok((
        make(&Fitted::as_fitted(document, fits.each()))?,
        fits.notices,
    ))
}

fn no_svg_in_space() -> FileError {
    FileError::unsupported(
        "format: SVG cannot hold paths in space; use DXF, or flatten the drawing",
    )
}

fn as_table<const D: usize>(fitted: &Fitted<D>) -> Result<Vec<u8>, FileError> {
    Ok(segment_table::write(fitted.not_empty()?).into_bytes())
}

fn as_json<const D: usize>(fitted: &Fitted<D>) -> Result<Vec<u8>, FileError> {
    Ok(json::write(fitted).into_bytes())
}

fn as_document<const D: usize>(fitted: &Fitted<D>) -> Result<Vec<u8>, FileError> {
    let mut document = Document::default();
    document.units = fitted.units;
    document.page = fitted.page;
    document.options = FitOptions::new(fitted.options.tolerance);
    for contour in &fitted.not_empty()?.contours {
        let Label {
            name,
            layer,
            colour,
        } = contour.label;
        let body = Body::from(Curve::from(contour.path.to_nurbs()));
        document.add_entry(Entry {
            layer: layer.clone(),
            colour: *colour,
            ..Entry::new(name, body)
        });
    }
    Ok(document.to_json().into_bytes())
}
