//! Notices that another program has changed a file.

use std::hash::Hasher;
use std::path::Path;

use siphasher::sip::SipHasher13;

use crate::document::read_bytes;

/// Tells whether a file still holds what it held. Its time would not: a sync or a checkout may keep
/// or change that.
#[derive(Clone, Copy, Debug, PartialEq, Hash, serde::Serialize, serde::Deserialize)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Stamp(u64);

impl Stamp {
    /// A stamp is saved beside unsaved work and read by later releases, so this hash must never
    /// change.
    pub fn of(bytes: &[u8]) -> Self {
        let mut hasher = SipHasher13::new();
        hasher.write(&(bytes.len() as u64).to_le_bytes());
        hasher.write(bytes);
        Self(hasher.finish())
    }

    /// Whether a file is at `path` that holds something else.
    pub fn is_outdated_at(self, path: &Path) -> bool {
        path.is_file() && !read_bytes(path).is_ok_and(|bytes| Self::of(&bytes) == self)
    }
}
