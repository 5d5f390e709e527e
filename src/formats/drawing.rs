//! [`Drawing`], which every reader of another program's file fills with curves and notices. It also
//! keeps the limits that stop a small file from expanding until memory or the stack runs out.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

use clap::ValueEnum;
use strum::VariantArray;

use crate::curve::{Curve, Surface};
use crate::document::{Colour, FileError, FileErrorKind, Layer};
use crate::geometry::Bounds;

/// The deepest that groups, clones or blocks may nest.
pub(crate) const MAX_NESTING: usize = 200;

/// The most elements or entities that a file may expand to, drawn or not.
const MAX_ELEMENTS: usize = 1_000_000;

/// The most control points in a whole file.
const MAX_POINTS: usize = 5_000_000;

/// Faults in elements past this many are only counted.
const LISTED_FAULTS: usize = 10;

pub(crate) fn too_deep() -> FileError {
    FileError::too_large(format!(
        "the drawing nests deeper than the limit of {MAX_NESTING} levels"
    ))
}

/// A unit that a file may be drawn in.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, VariantArray)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum SourceUnit {
    /// Millimetres
    Mm,
    /// Centimetres
    Cm,
    /// Metres
    M,
    /// Inches
    In,
    /// Feet
    Ft,
    /// 96 to the inch, as in CSS and today's Inkscape
    Px,
    /// 90 to the inch, as in Inkscape before 0.92
    Px90,
    /// 72 to the inch, as in Illustrator
    Pt,
    /// Micrometres
    Um,
}

impl SourceUnit {
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Mm => "millimetres",
            Self::Cm => "centimetres",
            Self::M => "metres",
            Self::In => "inches",
            Self::Ft => "feet",
            Self::Px => "px, 96 to the inch",
            Self::Px90 => "px, 90 to the inch",
            Self::Pt => "px, 72 to the inch",
            Self::Um => "micrometres",
        }
    }

    pub(crate) fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
            Self::Ft => 304.8,
            Self::Px => 25.4 / 96.0,
            Self::Px90 => 25.4 / 90.0,
            Self::Pt => 25.4 / 72.0,
            Self::Um => 1e-3,
        }
    }
}

/// What a file says about the size of its numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Scale {
    #[default]
    Unstated,
    Unit(SourceUnit),
    /// This many millimetres to one of its units.
    Millimetres(f64),
}

impl Scale {
    /// The millimetres to a unit, and a phrase that tells the user so.
    pub fn reading(self) -> (f64, String) {
        match self {
            Self::Unstated => (1.0, "the file states no units, so mm were assumed".into()),
            Self::Unit(unit) => (
                unit.millimetres(),
                format!("read in {}", unit.description()),
            ),
            Self::Millimetres(size) => (size, "read at the size that the file states".into()),
        }
    }
}

/// Whether a curve may be one piece of a longer contour.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Linking {
    Whole,
    /// It joins others of its name, layer and colour whose ends it meets.
    Loose,
    /// The boundary of a fill. It is loose, and is dropped where an outline runs along it.
    Boundary,
}

/// What a file says of a curve besides its shape.
#[derive(Clone, Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Attributes {
    /// Empty if the file gives none.
    pub name: String,
    pub layer: Arc<Layer>,
    /// `None` stands for the colour of the layer.
    pub colour: Option<Colour>,
    pub hidden: bool,
}

impl Attributes {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    pub fn with(&self, curve: impl Into<Curve<3>>, linking: Linking) -> NamedCurve {
        NamedCurve {
            attributes: self.clone(),
            curve: curve.into(),
            linking,
        }
    }

    pub fn is_shown(&self) -> bool {
        !self.hidden && !self.layer.hidden
    }
}

#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct NamedCurve {
    pub attributes: Attributes,
    pub curve: Curve<3>,
    pub linking: Linking,
}

/// A unit that may be truer than the one that a file states, or that was assumed for it.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct ScaleHint {
    pub unit: SourceUnit,
    pub reason: &'static str,
    /// The page at that scale, in the file's numbers. Both pages share their top edge.
    pub page: Option<Bounds>,
}

/// The curves of a file, in its own units.
#[derive(Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Drawing {
    pub curves: Vec<NamedCurve>,
    pub surfaces: Vec<Surface>,
    pub scale: Scale,
    pub scale_hint: Option<ScaleHint>,
    pub page: Option<Bounds>,
    pub notices: Vec<String>,
    /// Notices that may apply to many elements, each with its count.
    pub(crate) counted: BTreeMap<String, usize>,
    /// How many elements had a fault.
    pub(crate) faults: usize,
    pub(crate) elements: usize,
    pub(crate) points: usize,
}

impl Drawing {
    pub fn add(&mut self, named: NamedCurve) -> Result<(), FileError> {
        named.curve.validate()?;
        self.count_points(named.curve.points().len())?;
        self.curves.push(named);
        Ok(())
    }

    pub fn add_surface(&mut self, surface: Surface) -> Result<(), FileError> {
        surface.validate()?;
        self.count_points(surface.points.len())?;
        self.surfaces.push(surface);
        Ok(())
    }

    fn count_points(&mut self, count: usize) -> Result<(), FileError> {
        self.points += count;
        if self.points > MAX_POINTS {
            return Err(FileError::too_large(format!(
                "the drawing has more than the limit of {MAX_POINTS} points"
            )));
        }
        Ok(())
    }

    /// Counts elements that are about to be read, `depth` levels down, against the limits.
    pub fn visit(
        &mut self,
        count: usize,
        depth: usize,
        place: impl FnOnce() -> String,
    ) -> Result<(), FileError> {
        self.elements = self.elements.saturating_add(count);
        if depth > MAX_NESTING {
            return Err(too_deep().at(place()));
        }
        if self.elements > MAX_ELEMENTS {
            let cause =
                format!("the drawing expands to more than the limit of {MAX_ELEMENTS} elements");
            return Err(FileError::too_large(cause).at(place()));
        }
        Ok(())
    }

    pub fn note(&mut self, notice: impl Into<String>) {
        self.notices.push(notice.into());
    }

    /// Notes one more of something that was skipped or repaired.
    pub fn count(&mut self, what: impl Into<String>) {
        *self.counted.entry(what.into()).or_default() += 1;
    }

    /// Notes a fault in one element, which does not spoil the rest of the file. Finding its `place` may
    /// be slow.
    pub fn fault(&mut self, place: impl FnOnce() -> String, cause: impl Display) {
        self.faults += 1;
        if self.faults > LISTED_FAULTS {
            return self.count("further fault in an element was passed over");
        }
        let notice = format!("{}: {cause}", place());
        // A block or a clone brings the same fault each time that it is used.
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }

    pub fn leave_out(&mut self, place: impl FnOnce() -> String, cause: impl Display) {
        self.fault(place, format_args!("{cause}; it was left out"));
    }

    /// As [`Self::add`], but a curve that is not valid is left out with a notice.
    pub fn add_or_skip(
        &mut self,
        named: NamedCurve,
        place: impl FnOnce() -> String,
    ) -> Result<(), FileError> {
        match self.add(named) {
            Err(error) if error.kind() == FileErrorKind::TooLarge => return Err(error.at(place())),
            Err(error) => self.leave_out(place, error),
            Ok(()) => {}
        }
        Ok(())
    }

    /// What was assumed, repaired or skipped.
    pub fn all_notices(&self) -> Vec<String> {
        let counted = self.counted.iter();
        let counted = counted.map(|(what, count)| format!("{count} × {what}"));
        self.notices.iter().cloned().chain(counted).collect()
    }
}
