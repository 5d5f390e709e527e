//! What the user is told about an exported file.

use std::fmt;

use crate::curve::{Limit, Wish};
use crate::document::Units;
use crate::fit::{Cause, Refusal};
use crate::formats::gcode::CONTACT_PATHS;
use crate::geometry::rounded;
use crate::text::{counted, significant};
use crate::toolpath::{Obstacle, Shortfall};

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
    /// A place that the kerf does not fit.
    Uncut {
        text: String,
    },
    MoreUncut {
        count: usize,
    },
    CutAboveStock {
        layer: String,
    },
    LaserMode,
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

impl ExportNotice {
    /// `name` gives the name of each contour.
    pub fn of_shortfalls<'a>(
        shortfalls: &[Shortfall],
        name: impl Fn(usize) -> &'a str,
    ) -> Vec<Self> {
        const LISTED: usize = 30;
        let describe = |shortfall: &Shortfall| {
            let own = name(shortfall.outline);
            let place = crate::text::place(
                shortfall.places[0]
                    .map(|value| rounded(value, 5))
                    .as_slice(),
            );
            let more = match shortfall.places.len() {
                1 => String::new(),
                count => format!(" and {}", counted(count - 1, "other place")),
            };
            Self::Uncut {
                text: match shortfall.obstacle {
                    Obstacle::SmallHole => {
                        format!("{own:?} at {place} is too small for the kerf, and is not cut")
                    }
                    Obstacle::NarrowSlot => format!(
                        "{own:?} is too narrow for the kerf at {place}{more}, so material stays there"
                    ),
                    Obstacle::Neighbour(other) => format!(
                        "{own:?} and {:?} are too close for the kerf near {place}, and are not parted there",
                        name(other)
                    ),
                },
            }
        };
        let more = (shortfalls.len() > LISTED).then(|| Self::MoreUncut {
            count: shortfalls.len() - LISTED,
        });
        shortfalls
            .iter()
            .take(LISTED)
            .map(describe)
            .chain(more)
            .collect()
    }

    /// Whether part of the drawing would not be cut as it is drawn.
    #[cfg(feature = "gui")]
    pub fn leaves_uncut(&self) -> bool {
        matches!(
            self,
            Self::Uncut { .. } | Self::MoreUncut { .. } | Self::OffsetVanishes { .. }
        )
    }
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
            Self::Uncut { text } => formatter.write_str(text),
Self::MoreUncut { count } => write!(formatter, "the kerf does not fit {} more", counted(*count, "contour")),
Self::CutAboveStock { layer } if layer.is_empty() => formatter.write_str("the cutting height is above the top of the stock, so the tool may cut only air"),
Self::CutAboveStock { layer } => write!(formatter, "the cutting height of the layer {layer:?} is above the top of the stock, so the tool may cut only air"),
Self::LaserMode => formatter.write_str("grbl needs its laser mode ($32=1) for this program"),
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

/// What was asked of a fit and not had, without its place.
pub(crate) fn unmet<const D: usize>(cause: &Cause<D>, units: Units) -> String {
    let length = |value: f64| format!("{} {}", significant(value, 3), units.symbol());
    match *cause {
        Cause::Limit {
            limit,
            value,
            remedy,
        } => {
            let what = match limit {
                Limit::SmallestRadius => {
                    format!("a radius of {} is under the smallest", length(value))
                }
                Limit::LargestRadius => {
                    format!("a radius of {} is over the largest", length(value))
                }
                Limit::ShortestSegment => format!(
                    "a segment of {} is under the shortest length",
                    length(value)
                ),
            };
            what + &remedy.map_or(String::new(), |tolerance| {
                format!("; a tolerance of {} would do", length(tolerance))
            })
        }
        Cause::Wish {
            wish,
            refusal,
            best,
        } => {
            let shape = if wish == Wish::Line {
                "one line"
            } else {
                "one arc"
            };
            match (refusal, best) {
                (Refusal::Overlap, _) => {
                    format!("not {shape}: a pin or another such zone is inside it")
                }
                (Refusal::Side, _) => {
                    format!("not {shape}: it would cross to the wrong side of the curve")
                }
                (Refusal::Kink, _) => {
                    format!("not {shape}: the band leaves no room to join it smoothly")
                }
                (Refusal::Band, Some((_, error))) => format!(
                    "not {shape}: it would stray {} and leave the band",
                    length(error)
                ),
                (Refusal::Band, None) => format!("not {shape}: its ends are one point"),
            }
        }
        Cause::Corner => "not smooth: the band leaves no room to round the corner".to_owned(),
    }
}
