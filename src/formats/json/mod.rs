//! The JSON that `fit` writes, and its reader, so that it can be checked like any other toolpath.

mod read;
mod write;

pub(crate) use read::{holds_paths, read};
pub(crate) use write::write;

pub(crate) use read::SegmentRecord as ReadSegment;
pub(crate) use write::SegmentRecord as WrittenSegment;
