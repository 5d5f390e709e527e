//! From a document to the bytes of a file. The job gives the cut, and a writer in `formats` spells it out.
//! G-code, DXF and SVG are then read back and judged. The window, the command line and the library all leave by [`export`], so they write the same bytes.

// A new format must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod drawing;
mod gcode;
mod judged;
#[cfg(feature = "gui")]
mod rehearsal;
mod timing;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use self::drawing::{DrawingFile, DrawingWriter};
#[cfg(feature = "gui")]
pub(crate) use self::gcode::contact_notice;
#[cfg(feature = "gui")]
pub(crate) use self::rehearsal::{Rehearsal, time_as_lines, time_of};
pub use self::timing::Timing;
use crate::check::{Placement, Review, verdict};
use crate::curve::{Body, Curve};
use crate::document::{Document, Entry, FileError, Machine};
use crate::fit::{Cancel, FitOptions};
pub use crate::formats::dxf::DxfVersion;
use crate::formats::{dxf, json, segment_table, svg};
use crate::geometry::{ByDimension, in_either};
use crate::job::{self, AnyJob, Cut, Notice, Reading};

/// A format that paths are written in.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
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
    /// What the content was found to keep when it was read back. There is none for CSV, JSON and NURBS, which
    /// hold the paths themselves.
    pub judgement: Option<Judgement>,
    /// How many lines and arcs it cuts. Further laps are not counted.
    pub segments: usize,
    /// How long the machine takes over it, if it is G-code.
    pub timing: Option<Timing>,
}

impl Export {
    /// `bytes` that tell of `cut`, and are not read back.
    pub(crate) fn unjudged<const D: usize>(bytes: Vec<u8>, cut: Cut<D>) -> Self {
        Self {
            bytes,
            judgement: None,
            timing: None,
            segments: cut.paths.iter().map(|own| own.path.segments().len()).sum(),
            notices: cut.notices,
        }
    }
}

/// How closely a file follows its drawing, as measured in its bytes. It prints as "within 0.00995 mm, proved".
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub struct Judgement {
    /// The greatest distance, both ways, between the path and where it should be.
    pub deviation: f64,
    /// Whether that rests on samples, and so is not a proof.
    pub is_sampled: bool,

    claim: String,
}

impl Judgement {
    fn of<const D: usize>(review: &Review<D>) -> Self {
        Self {
            deviation: review.bound(),
            is_sampled: review.is_sampled(),

            claim: verdict::claim(review),
        }
    }
}

impl std::fmt::Display for Judgement {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.claim)
    }
}

type WriteText<'a> = &'a dyn Fn(&ByDimension<Cut, Cut<3>>) -> Result<String, FileError>;
type WriteDxf<'a> = &'a dyn Fn(&mut Vec<Notice>) -> Result<Vec<u8>, FileError>;

/// Fits `document` and writes it. Only G-code needs the `machine`.
pub(crate) fn export(
    document: &Document,
    options: ExportOptions,
    machine: &Machine,
    cancel: &Cancel,
) -> Result<Export, FileError> {
    document.options.validate()?;
    let plain = |write: WriteText| {
        let cut = job::cut(document, Reading::AsDrawn, cancel)?;
        let bytes = write(&cut)?.into_bytes();
        Ok(in_either!(cut, cut => Export::unjudged(bytes, cut)))
    };
    let version = options.dxf_version;
    // A reader takes the numbers of DXF R12 for millimetres, since it states no units.
    let scale = if version == DxfVersion::R12 {
        document.units.in_millimetres()
    } else {
        1.0
    };
    let as_dxf = |write: WriteDxf| {
        let mut notices = Vec::new();
        Ok(DrawingFile {
            bytes: write(&mut notices)?,
            notices,
            placement: Placement {
                scale,
                ..Placement::default()
            },
        })
    };
    let as_svg = |cut: &Cut| {
        let (text, zero) = svg::write(cut);
        Ok(DrawingFile {
            bytes: text.into_bytes(),
            notices: Vec::new(),
            placement: Placement {
                shift: zero.push(0.0),
                ..Placement::default()
            },
        })
    };
    let job = || AnyJob::resolve(document, Reading::Tidied, cancel);
    match options.format {
        Format::Gcode => gcode::export(document, machine, cancel),
        Format::Dxf => match job()? {
            AnyJob::Plane(job) => judged::export(
                &job,
                job.requests(),
                DrawingWriter(|cut: &Cut| as_dxf(&|notices| dxf::write(cut, version, notices))),
                cancel,
            ),
            AnyJob::Space(job) => judged::export(
                &job,
                job.requests(),
                DrawingWriter(|cut: &Cut<3>| {
                    as_dxf(&|notices| dxf::write_in_space(cut, version, notices))
                }),
                cancel,
            ),
        },
        Format::Svg => match job()? {
            AnyJob::Plane(job) => {
                judged::export(&job, job.requests(), DrawingWriter(as_svg), cancel)
            }
            AnyJob::Space(_) => Err(FileError::unsupported(
                "format: SVG cannot hold paths in space; use DXF, or flatten the drawing",
            )),
        },
        Format::Csv => {
            plain(&|cut| in_either!(cut, cut => Ok(segment_table::write(cut.not_empty()?))))
        }
        Format::Json => plain(&|cut| in_either!(cut, cut => Ok(json::write(cut)))),
        Format::Nurbs => {
            plain(&|cut| in_either!(cut, cut => Ok(as_document(cut.not_empty()?).to_json())))
        }
    }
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
