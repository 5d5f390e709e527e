//! Fitted paths as JSON.

mod read;
mod write;

pub(crate) use read::{holds_paths, read};
pub(crate) use write::write;

pub(crate) use read::SegmentRecord as ReadSegment;
pub(crate) use write::SegmentRecord as WrittenSegment;
