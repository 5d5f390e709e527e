//! What the user is told about an exported file.

use std::fmt;

use crate::document::Units;
use crate::formats::gcode::CONTACT_PATHS;
use crate::formats::number::{counted, significant};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ExportNotice {
    HiddenCurves {
        count: usize,
    },
    UnexportedCurves {
        count: usize,
    },
    NearestColours {
        count: usize,
    },
    RenamedLayer {
        from: String,
        to: String,
    },
    NoUnitsInR12 {
        units: Units,
    },
    CutHeightIgnored,
    /// Something that was asked of a curve, and is not in the file.
    Unmet {
        name: String,
        place: String,
        cause: String,
    },
    MoreUnmet {
        count: usize,
    },
    SinglePoint {
        place: String,
    },
    OffsetVanishes {
        name: String,
    },
    FittedTighter {
        tolerance: f64,
        units: Units,
    },
    AbsoluteCentres,
    ContactPaths,
    WrittenAsLines {
        count: usize,
    },
}

impl fmt::Display for ExportNotice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::HiddenCurves { count } => {
                write!(formatter, "{} left out", counted(*count, "hidden curve"))
            }
            Self::UnexportedCurves { count } => write!(formatter, "{} left out, on layers that are not exported", counted(*count, "curve")),
Self::NearestColours { count } => write!(formatter, "{} written as the nearest of DXF's 255", counted(*count, "colour")),
Self::RenamedLayer { from, to } => write!(formatter, "the layer {from:?} is written as {to:?}, since DXF does not allow its name"),
Self::NoUnitsInR12 { units } => write!(formatter, "DXF R12 states no units; open it in {}", units.symbol()),
Self::CutHeightIgnored => formatter.write_str("the cutting height is ignored, since paths in space are cut at their own z; flatten the drawing to use it"),
Self::Unmet { name, place, cause } => write!(formatter, "{name:?} at {place}: {cause}"), Self::MoreUnmet { count } => write!(formatter, "the tolerance overrules what was asked at {} more; Inspect and `check` list them", counted(*count, "place")), Self::SinglePoint { place } => {
                write!(formatter, "{place}: skipped, since it is a single point")
            }
            Self::OffsetVanishes { name } => write!(
                formatter,
                "the offset of {name:?} vanishes at this distance"
            ),
            Self::FittedTighter { tolerance, units } => write!(
                formatter,
                "fitted at {} {}, to leave room for rounding and for arcs written as lines",
                significant(*tolerance, 3),
                units.symbol()
            ),
            Self::AbsoluteCentres => {
                formatter.write_str("absolute I and J need G90.1, which grbl refuses")
            }
            Self::ContactPaths => formatter.write_str(&CONTACT_PATHS.join(" ")),
            Self::WrittenAsLines { count } => write!(
                formatter,
                "{} in no plane of G17, G18 or G19: written as lines within the tolerance",
                counted(*count, "path")
            ),
        }
    }
}
