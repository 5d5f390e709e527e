//! The limit on the length of a toolpath.

use crate::document::FileError;

/// The most segments in a file that is written, or in a toolpath that is read.
pub(crate) const MAX_OUTPUT_SEGMENTS: usize = 5_000_000;

pub(crate) fn too_many_segments() -> FileError {
    FileError::too_large(format!(
        "there would be more than the limit of {MAX_OUTPUT_SEGMENTS} segments; use a larger tolerance"
    ))
}
