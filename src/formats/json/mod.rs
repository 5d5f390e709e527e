//! Fitted paths as JSON.

mod read;
mod write;

pub(crate) use read::{holds_paths, read};
pub(crate) use write::write;
