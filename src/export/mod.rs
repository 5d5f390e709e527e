//! From a document to the bytes of a file. The job gives the cut, and a writer in `formats` spells it out.
//! The window, the command line and the library all leave by [`export`], so they write the same bytes.

// A new format must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod gcode;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

#[cfg(feature = "gui")]
pub(crate) use self::gcode::contact_notice;
use crate::curve::{Body, Curve};
use crate::document::{Document, Entry, FileError, Machine};
use crate::fit::{Cancel, FitOptions};
pub use crate::formats::dxf::DxfVersion;
use crate::formats::{dxf, json, segment_table, svg};
use crate::geometry::{ByDimension, in_either};
use crate::job::{self, Cut, Notice, Reading};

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

/// Fits `document` and writes it. Only G-code needs the `machine`.
pub(crate) fn export(
    document: &Document,
    options: ExportOptions,
    machine: &Machine,
    cancel: &Cancel,
) -> Result<Export, FileError> {
    document.options.validate()?;
    let mut notices = Vec::new();
    let reading = match options.format {
        Format::Gcode | Format::Dxf | Format::Svg => Reading::Tidied,
        Format::Csv | Format::Json | Format::Nurbs => Reading::AsDrawn,
    };
    let mut cut = || {
        let cut = job::cut(document, reading, cancel)?;
        notices.clone_from(in_either!(&cut, cut => &cut.notices));
        Ok::<_, FileError>(cut)
    };
    let bytes = match options.format {
        Format::Gcode => return gcode::write(document, machine, cancel),
        Format::Dxf => match cut()? {
            ByDimension::Plane(cut) => {
                dxf::write(cut.not_empty()?, options.dxf_version, &mut notices)?
            }
            ByDimension::Space(cut) => {
                dxf::write_in_space(&cut, options.dxf_version, &mut notices)?
            }
        },
        Format::Svg => match cut()? {
            ByDimension::Plane(cut) => svg::write(cut.not_empty()?).into_bytes(),
            ByDimension::Space(_) => {
                return Err(FileError::unsupported(
                    "format: SVG cannot hold paths in space; use DXF, or flatten the drawing",
                ));
            }
        },
        Format::Csv => {
            in_either!(cut()?, cut => segment_table::write(cut.not_empty()?)).into_bytes()
        }
        Format::Json => in_either!(cut()?, cut => json::write(&cut)).into_bytes(),
        Format::Nurbs => in_either!(cut()?, cut => as_document(cut.not_empty()?))
            .to_json()
            .into_bytes(),
    };
    Ok(Export { bytes, notices })
}

fn as_document<const D: usize>(cut: &Cut<D>) -> Document {
    let mut document = Document::default();
    document.units = cut.job.document.units;
    document.page = cut.job.document.page;
    document.options = FitOptions::new(cut.job.document.options.tolerance);
    for own in &cut.paths {
        document.add_entry(Entry {
            layer: own.label.layer.clone(),
            colour: own.label.colour,
            ..Entry::new(
                &own.label.name,
                Body::from(Curve::from(own.path.to_nurbs())),
            )
        });
    }
    document
}
