//! Notices that another program has changed a file.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;

use crate::document::read_bytes;

/// Tells whether a file still holds what it held. Its time would not: a sync or a checkout may keep or
/// change that.
#[derive(Clone, Copy, Debug, PartialEq, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct Stamp(u64);

impl Stamp {
    pub fn of(bytes: &[u8]) -> Self {
        Self(BuildHasherDefault::<DefaultHasher>::default().hash_one(bytes))
    }

    /// Whether a file is at `path` that holds something else.
    pub fn is_outdated_at(self, path: &Path) -> bool {
        path.is_file() && !read_bytes(path).is_ok_and(|bytes| Self::of(&bytes) == self)
    }
}
