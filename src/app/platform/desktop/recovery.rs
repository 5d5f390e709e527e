//! Unsaved work on disk. Each window has a folder of its own, which it holds locked while it lives,
//! so a folder that can be locked belongs to a window that died.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use crate::app::platform::LeftBy;
use crate::document::{Document, FileError, write_atomically};
use crate::edit::Provenance;

const DOCUMENT: &str = "document.json";
const PROVENANCE: &str = "provenance.json";
const LOCK: &str = "lock";
/// An empty folder that is younger than this may be one that a window is just making.
const SETTLING: Duration = Duration::from_secs(60);

/// One window's folder, locked.
pub(crate) struct RecoveryFolder {
    folder: PathBuf,
    /// Where the document in this folder came from.
    pub provenance: Provenance,
    _lock: File,
}

impl RecoveryFolder {
    pub fn create(root: &Path) -> Result<Self, FileError> {
        let create = || -> io::Result<Self> {
            fs::create_dir_all(root)?;
            let folder = tempfile::Builder::new()
                .prefix("window-")
                .tempdir_in(root)?
                .keep();
            let lock = File::create(folder.join(LOCK))?;
            lock.lock()?;
            Ok(Self {
                folder,
                provenance: Provenance::default(),
                _lock: lock,
            })
        };
        create().map_err(|error| FileError::io(&error).at(root.display()))
    }

    /// The folders of dead windows that hold work, the newest last. Those that hold none are
    /// removed.
    pub fn abandoned(root: &Path) -> Vec<Self> {
        let claim = |folder: PathBuf| {
            let lock = File::options()
                .write(true)
                .open(folder.join(LOCK))
                .ok()
                .filter(|lock| lock.try_lock().is_ok())?;
            let provenance = fs::read(folder.join(PROVENANCE))
                .ok()
                .and_then(|bytes| serde_json::from_slice(&bytes).ok());
            let found = Self {
                folder,
                provenance: provenance.unwrap_or(Provenance {
                    title: "Untitled".to_owned(),
                    ..Provenance::default()
                }),
                _lock: lock,
            };
            let has_work = found.document_path().exists();
            if !has_work && age(&found.folder) > Some(SETTLING) {
                found.remove();
            }
            has_work.then_some(found)
        };
        let entries = fs::read_dir(root).into_iter().flatten().flatten();
        let mut folders: Vec<Self> = entries.filter_map(|entry| claim(entry.path())).collect();
        folders.sort_by_cached_key(|folder| std::cmp::Reverse(folder.age()));
        folders
    }

    pub fn document(&self) -> Result<Document, FileError> {
        Document::open(self.document_path())
    }

    pub fn left_by(&self) -> LeftBy {
        LeftBy::Another
    }

    fn document_path(&self) -> PathBuf {
        self.folder.join(DOCUMENT)
    }

    /// The time since the document was stored.
    pub fn age(&self) -> Option<Duration> {
        age(&self.document_path())
    }

    pub fn store(&mut self, provenance: &Provenance, document: &Document) -> Result<(), FileError> {
        if *provenance != self.provenance {
            // The old document is removed first, so that it is never found under the new one's
            // path.
            if let Err(error) = fs::remove_file(self.document_path())
                && error.kind() != io::ErrorKind::NotFound
            {
                return Err(FileError::io(&error).at(self.document_path().display()));
            }
            // A path that is not Unicode cannot be written, and the work then comes back by its
            // name.
            let unplaced = || {
                serde_json::to_vec(&Provenance {
                    title: provenance.name(),
                    ..Provenance::default()
                })
            };
            write_atomically(
                &self.folder.join(PROVENANCE),
                &serde_json::to_vec(provenance)
                    .or_else(|_| unplaced())
                    .map_err(FileError::unsupported)?,
            )?;
            self.provenance = provenance.clone();
        }
        document.save(self.document_path())
    }

    /// If this fails, the work is merely offered once more.
    pub fn remove(&self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}

fn age(path: &Path) -> Option<Duration> {
    SystemTime::now()
        .duration_since(fs::metadata(path).ok()?.modified().ok()?)
        .ok()
}
