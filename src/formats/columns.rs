//! The columns of a review's table of segments, in the window and in a report.

use strum::VariantArray;

use super::number::{significant, upper_bound};
use crate::inspect::Review;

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
    pub fn heading(self) -> &'static str {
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

    /// The text of this column for the segment at `index`.
    pub fn cell<const D: usize>(self, review: &Review<D>, index: usize) -> String {
        let row = &review.rows[index];
        let segment = &row.stroke.segment;
        match self {
            Self::Number => (index + 1).to_string(),
            Self::Line => row
                .stroke
                .line
                .map(|line| line.to_string())
                .unwrap_or_default(),
            Self::Kind => if segment.is_line() { "line" } else { "arc" }.to_owned(),
            Self::Length => significant(segment.length(), 5),
            Self::Radius => segment
                .radius()
                .map(|radius| significant(radius, 5))
                .unwrap_or_default(),
            Self::Sweep if segment.is_line() => String::new(),
            Self::Sweep => format!("{}°", significant(segment.sweep().to_degrees(), 4)),
            Self::Error => upper_bound(row.error),
        }
    }
}
