//! The line that curves are mirrored in.

use serde::{Deserialize, Serialize};

use super::FileError;
use crate::curve::MAX_COORDINATE;

/// A line in the xy plane. In space it stands for the upright plane through it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[macro_rules_derive(Portable!)]
pub(crate) struct MirrorAxis {
    pub point: [f64; 2],
    /// Its direction, counter-clockwise from the x axis.
    pub degrees: f64,
    /// Whether an edit on one side is repeated on the other.
    #[serde(default)]
    pub live: bool,
}

impl MirrorAxis {
    pub fn checked(self) -> Result<Self, FileError> {
        let [x, y] = self.point;
        let is_in_range = [x, y, self.degrees]
            .iter()
            .all(|value| value.abs() <= MAX_COORDINATE);
        is_in_range.then_some(self).ok_or_else(|| {
            FileError::invalid(format!(
                "axis: its point and angle must be within ±{MAX_COORDINATE:e}"
            ))
        })
    }
}
