//! The options that move the cut off the curves.

use clap::Args;

use crate::document::{Document, FileError, check_kerf, check_offset};

#[derive(Args)]
pub(super) struct Compensation {
    /// The path runs at this distance to the left of each curve, or right if negative [default: the
    /// document's]
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    offset: Option<f64>,
    /// The width of the cut. The path runs half of it into the waste: outside outlines, inside holes
    /// [default: the document's]
    #[arg(
        long,
        value_name = "W",
        allow_negative_numbers = true,
        conflicts_with = "offset"
    )]
    kerf: Option<f64>,
}

impl Compensation {
    /// Either option takes the place of both of the document's.
    pub fn apply(&self, document: &mut Document) -> Result<(), FileError> {
        if self.offset.or(self.kerf).is_some() {
            document.offset = check_offset(self.offset.unwrap_or(0.0))?;
            document.kerf = check_kerf(self.kerf.unwrap_or(0.0))?;
        }
        Ok(())
    }
}
