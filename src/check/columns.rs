//! The headings and cells of a review's table of segments, which the window and the report share.

use strum::VariantArray;

use super::Review;
use crate::document::Units;
use crate::text::Digits;

/// Lengths and radii are given to this many figures.
pub(crate) const LENGTH_DIGITS: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray)]
pub(crate) enum Column {
    #[default]
    Number,
    /// The line of the G-code file.
    Line,
    Kind,
    Length,
    Radius,
    Sweep,
    Error,
}

impl Column {
    pub fn name(self) -> &'static str {
        match self {
            Self::Number => "No.",
            Self::Line => "Line",
            Self::Kind => "Kind",
            Self::Length => "Length",
            Self::Radius => "Radius",
            Self::Sweep => "Sweep",
            Self::Error => "Error",
        }
    }

    /// Its name, with its unit.
    pub fn heading(self, units: Units) -> String {
        match self {
            Self::Number | Self::Line | Self::Kind => self.name().to_owned(),
            Self::Sweep => format!("{}, °", self.name()),
            Self::Length | Self::Radius | Self::Error => {
                format!("{}, {}", self.name(), units.symbol())
            }
        }
    }

    /// The text of this column for the segment at `index`.
    pub fn cell<const D: usize>(self, review: &Review<D>, index: usize) -> String {
        let row = &review.rows[index];
        let segment = &row.stroke.segment;
        let digits = Digits::new(row.tolerance, review.units.symbol());
        let length = |value| digits.size(value);
        match self {
            Self::Number => (index + 1).to_string(),
            Self::Line => row
                .stroke
                .line
                .map_or(String::new(), |line| line.to_string()),
            Self::Kind => if segment.is_line() { "line" } else { "arc" }.to_owned(),
            Self::Length => length(segment.length()),
            Self::Radius => segment.radius().map(length).unwrap_or_default(),
            Self::Sweep if segment.is_line() => String::new(),
            Self::Sweep => Digits::degrees(segment.sweep().to_degrees()),
            Self::Error => digits.bound(row.error),
        }
    }
}
