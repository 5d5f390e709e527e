//! Turns any file that holds curves into a document, in two steps. [`Source::read`] parses it once.
//! [`Source::realise`] then applies the user's [`Overrides`], and can be repeated with others.

// A new format or kind of curve must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod assemble;
mod extent;
mod layers;
mod loose;
mod program;
mod size;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::extent::{extent, surface_extent};
use super::drawing::{Drawing, Scale, ScaleHint, SourceUnit};
use super::sniff::{Kind, unpacked};
use super::table::{ColumnChoice, Roles, Table};
use super::{dxf, patches, svg};
use crate::curve::{Between, Body};
use crate::document::{Document, Entry, FileError, Units, decode, decode_or};
use crate::fit::FitOptions;
use crate::geometry::Bounds;
use crate::text::{counted, significant};

/// A range of z below this share of the drawing's size is only rounding.
const FLAT_SHARE: f64 = 1e-12;

/// A file as it was read.
#[macro_rules_derive(Portable!)]
pub(crate) enum Source {
    Document(Document),
    Drawing(Drawing),
    Table(Table),
}

/// What the user says about a file, in place of what it says itself.
#[derive(Clone, Debug, Default, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Overrides {
    pub unit: Option<SourceUnit>,
    /// The width to scale the drawing to. Like the tolerance, it is in the units of the result.
    pub width: Option<f64>,
    /// The units of the result.
    pub units: Option<Units>,
    pub tolerance: Option<f64>,
    /// Takes curves as they are seen from above.
    pub flatten: bool,
    pub columns: Option<ColumnChoice>,
    /// For point data, and for polylines, whose vertices become samples unless it is `Straight`.
    pub between: Option<Between>,
    /// The only layers to show, if there are any.
    pub layers: Vec<String>,
}

#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Imported {
    pub document: Document,
    /// The box round the curves themselves, in the document's units.
    pub bounds: Bounds<3>,
    /// How the file's numbers were read.
    pub reading: String,
    /// What was assumed, repaired or skipped.
    pub notices: Vec<String>,
    /// What each column was taken for, if the file is a table.
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window shows columns")
    )]
    pub roles: Option<Roles>,
    /// A scale that may be truer than the one that was used.
    pub scale_hint: Option<ScaleHint>,
}

impl Imported {
    pub fn has_depth(&self) -> bool {
        self.bounds.max.z - self.bounds.min.z > FLAT_SHARE * self.bounds.diagonal()
    }

    pub fn has_surfaces(&self) -> bool {
        self.document.entries().any(|entry| entry.body.is_surface())
    }

    pub fn size(&self) -> String {
        let size = self.bounds.max - self.bounds.min;
        let sides: Vec<String> = size
            .iter()
            .take(if self.has_depth() { 3 } else { 2 })
            .map(|side| significant(*side, 5))
            .collect();
        let noun = if self.has_surfaces() {
            "surface"
        } else {
            "curve"
        };
        let count = counted(self.document.shown().count(), noun);
        let unit = self.document.units.symbol();
        format!("{count}, {} {unit}", sides.join(" × "))
    }
}

impl Source {
    /// Reads the content of the file at `path`, or pasted text.
    pub fn read(bytes: &[u8], path: Option<&Path>) -> Result<Self, FileError> {
        let bytes = &*unpacked(bytes)?;
        let text = || decode_or(bytes, encoding_rs::WINDOWS_1252);
        let drawing = match Kind::of(bytes, path, Kind::Table)? {
            Kind::Json => return Document::from_json(&decode(bytes)?).map(Self::Document),
            Kind::Svg => svg::read(bytes)?,
            Kind::Dxf => dxf::read(bytes)?,
            Kind::Table => {
                let mut table = Table::read(&text())?;
                if decode(bytes).is_err() {
                    table.notices.push("the text was read as Windows-1252; if names look wrong, save the file as UTF-8".to_owned());
                }
                return Ok(Self::Table(table));
            }
            Kind::Patches => patches::read(&text())?,
            Kind::Gcode => program::read_drawing(&text())?,
        };
        if drawing.curves.is_empty() && drawing.surfaces.is_empty() {
            let mut causes = drawing.all_notices();
            causes.insert(0, "the file holds no curves".to_owned());
            return Err(FileError::invalid(causes.join("; ")));
        }
        Ok(Self::Drawing(drawing))
    }

    /// The document, at its true size. Curves that the file does not name are named after `stem`.
    pub fn realise(&self, stem: &str, overrides: &Overrides) -> Result<Imported, FileError> {
        if let Some(tolerance) = overrides.tolerance {
            FitOptions::new(tolerance).validate()?;
        }
        let mut imported = match self {
            Self::Document(document) => Imported::of_document(document, overrides)?,
            Self::Drawing(drawing) => {
                let plausible = size::plausible_for_drawing(drawing);
                Imported::of_drawing(drawing, stem, plausible, overrides)?
            }
            Self::Table(table) => {
                let (drawing, roles) = table.drawing(overrides.columns.as_ref())?;
                let plausible = size::plausible_for_table(&drawing, table.is_survey());
                Imported {
                    roles: Some(roles),
                    ..Imported::of_drawing(&drawing, stem, plausible, overrides)?
                }
            }
        };
        if overrides.columns.is_some() && !matches!(self, Self::Table(_)) {
            imported.note("the choice of columns was ignored, since the file is not a table");
        }
        if let Some(between) = overrides.between {
            imported.read_between(between);
        }
        if overrides.flatten && imported.document.is_in_space() {
            if imported.has_surfaces() {
                return Err(FileError::unsupported(
                    "flatten: a surface cannot be flattened",
                ));
            }
            imported.document.flatten();
            imported.note(if imported.document.is_in_space() {
                "z was dropped, except from curves that are locked or have an upright tangent"
            } else {
                "z was dropped: the curves are as seen from above"
            });
        }
        Ok(imported)
    }
}

impl Imported {
    fn note(&mut self, notice: &str) {
        self.notices.push(notice.to_owned());
    }

    /// An empty document for curves within `bounds` at `scale`, and what to multiply them by.
    fn sized(
        scale: Scale,
        bounds: Bounds<3>,
        overrides: &Overrides,
    ) -> Result<(Self, f64), FileError> {
        let scale = overrides.unit.map_or(scale, Scale::Unit);
        let usual = if scale == Scale::Unit(SourceUnit::In) {
            Units::Inches
        } else {
            Units::Millimetres
        };
        let mut document = Document::default();
        document.units = overrides.units.unwrap_or(usual);
        let (millimetres, mut reading) = scale.reading();
        let mut factor = millimetres / document.units.in_millimetres();
        if let Some(width) = overrides.width {
            factor = width / (bounds.max.x - bounds.min.x);
            reading = "scaled to the given width".to_owned();
            if !(factor > 0.0 && factor.is_finite()) {
                return Err(FileError::setting(format!(
                    "width: must be a positive number, for a drawing that has a width; found {width}"
                )));
            }
        }
        let imported = Self {
            document,
            bounds: bounds.scaled(factor),
            reading,
            notices: Vec::new(),
            roles: None,
            scale_hint: None,
        };
        Ok((imported, factor))
    }

    fn of_document(document: &Document, overrides: &Overrides) -> Result<Self, FileError> {
        let unit = match document.units {
            Units::Inches => SourceUnit::In,
            Units::Millimetres => SourceUnit::Mm,
        };
        let extents = document.entries().map(|entry| match &*entry.body {
            Body::Curve(curve) => extent(curve),
            Body::Surface(surface) => surface_extent(surface),
        });
        let (imported, factor) = Self::sized(Scale::Unit(unit), Bounds::union(extents), overrides)?;
        let mut document = document.clone();
        if !overrides.layers.is_empty() {
            let chosen = layers::choose(&document.layers(), &overrides.layers)?;
            document.update_all(|Entry { layer, .. }| {
                *layer = chosen.get(&layer.name).unwrap_or(layer).clone();
            });
        }
        document.scale(factor);
        document.units = imported.document.units;
        document.options.tolerance = overrides.tolerance.unwrap_or(document.options.tolerance);
        Ok(Self {
            document,
            ..imported
        })
    }

    fn read_between(&mut self, between: Between) {
        let tolerance = self.document.options.tolerance;
        let mut applies = false;
        self.document.update_all(|entry| {
            let curve = entry.body.as_curve();
            if let Some(curve) = curve.and_then(|curve| curve.read_between(between, tolerance)) {
                entry.body = Body::Curve(curve).into();
                applies = true;
            }
        });
        if !applies {
            self.note("the choice between points was ignored, since there is no point data and no polyline");
        }
    }
}
