//! Where the open document is kept, and whether it has changed since.

use std::path::{Path, PathBuf};

use crate::app::platform::files;
use crate::check::Identified;
use crate::document::{Document, FileError};
use crate::edit::{Provenance, Stamp};

#[derive(Default)]
pub(crate) struct DocumentFile {
    pub provenance: Provenance,
    /// The document as it was last opened or saved. It is `None` for recovered work, which is
    /// unsaved.
    saved: Option<Document>,
    /// The last file that held all the curves, and the document as it was then.
    source: Option<(Identified, Document)>,
}

impl DocumentFile {
    pub(super) fn new(provenance: Provenance, saved: Option<Document>) -> Self {
        Self {
            provenance,
            saved,
            source: None,
        }
    }

    /// Notes that `document` has the curves of `file` and no others.
    pub(super) fn set_source(&mut self, file: Option<Identified>, document: &Document) {
        self.source = file.map(|file| (file, document.clone()));
    }

    /// What a report calls the drawing. The settings that it lists, such as the kerf, are no edit of the file.
    pub fn identify(&self, document: &Document) -> Identified {
        let reading = |own: &Document| (own.units, own.side, own.gap);
        match &self.source {
            Some((file, then))
                if reading(then) == reading(document)
                    && document.changes_since(then).next().is_none() =>
            {
                file.clone()
            }
            _ => Identified::new(
                format!("{} (as it would be saved now)", self.name()),
                document.to_json().as_bytes(),
            ),
        }
    }

    pub fn name(&self) -> String {
        self.provenance.name()
    }

    pub(super) fn differs_from(&self, document: &Document) -> bool {
        self.saved
            .as_ref()
            .is_none_or(|saved| document.has_changed_since(saved))
    }

    /// Whether `path` is the document's own file, and nothing else has changed it.
    pub fn is_unchanged_at(&self, path: &Path) -> bool {
        let Provenance {
            path: own, stamp, ..
        } = &self.provenance;
        own.as_deref() == Some(path) && stamp.is_some_and(|stamp| !stamp.is_outdated_at(path))
    }

    /// The document's own path, or a likely one in `folder` if it has none.
    pub fn likely_path(&self, folder: Option<&Path>) -> PathBuf {
        self.provenance.path.clone().unwrap_or_else(|| {
            let folder = folder.map(Path::to_owned).or_else(files::first_folder);
            folder
                .unwrap_or_default()
                .join(format!("{}.json", self.provenance.title))
        })
    }

    pub(super) fn save(&mut self, document: &Document, path: &Path) -> Result<(), FileError> {
        let text = document.to_json();
        files::write(path, text.as_bytes())?;
        self.provenance.path = files::lasting_path(path);
        self.provenance.title = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        self.provenance.stamp = Some(Stamp::of(text.as_bytes()));
        self.saved = Some(document.clone());
        self.set_source(Some(Identified::of_file(path, text.as_bytes())), document);
        Ok(())
    }
}
