//! The name and the file of a document.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::stamp::Stamp;

/// Where a document came from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Provenance {
    /// What the document is called while it has no path.
    pub title: String,
    pub path: Option<PathBuf>,
    /// The stamp of the file at `path`, when it was last read or written.
    pub stamp: Option<Stamp>,
}

impl Provenance {
    pub fn name(&self) -> String {
        self.path
            .as_deref()
            .and_then(Path::file_name)
            .map_or(self.title.clone(), |name| {
                name.to_string_lossy().into_owned()
            })
    }
}
