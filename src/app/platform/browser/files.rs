//! A page can read only the files that the user hands it, and writes by downloading.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::host;
use crate::app::platform::{FileChoice, FileWanted};
use crate::document::{FileError, too_large_to_read};

/// What a notice says has been done with a file.
pub(crate) const WROTE: &str = "Downloaded";

thread_local! {
    /// The files that were last handed over.
    static HANDED: RefCell<Vec<host::File>> = const { RefCell::new(Vec::new()) };
}

/// A file that work in the background can read.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct File {
    pub path: PathBuf,
    bytes: Arc<[u8]>,
}

impl File {
    pub fn find(path: &Path) -> Result<Self, FileError> {
        let file = HANDED
            .take()
            .into_iter()
            .find(|file| Path::new(&file.name()) == path);
        let bytes = match file.map(|file| (file.bytes(), file.error())) {
            Some((Some(bytes), _)) => Ok(bytes.to_vec().into()),
            Some((None, Some(cause))) => Err(FileError::invalid(cause).at("cannot be read")),
            Some((None, None)) => Err(too_large_to_read()),
            None => Err(FileError::unsupported(
                "a page reads only the files that you open or drop",
            )),
        };
        Ok(Self {
            path: path.to_owned(),
            bytes: bytes.map_err(|error| error.at(path.display()))?,
        })
    }

    pub fn read(&self) -> Result<Vec<u8>, FileError> {
        Ok(self.bytes.to_vec())
    }

    /// A page is not told when a file changes.
    pub fn version(&self) -> Option<(Duration, u64)> {
        None
    }
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let name = path
        .file_name()
        .ok_or_else(|| FileError::setting("the file needs a name"))?;
    host::download(&name.to_string_lossy(), bytes);
    Ok(())
}

pub(crate) fn lasting_path(_path: &Path) -> Option<PathBuf> {
    None
}

pub(crate) fn first_folder() -> Option<PathBuf> {
    None
}

pub(crate) fn home() -> Option<PathBuf> {
    None
}

pub(crate) fn choose(wanted: FileWanted) -> FileChoice {
    match wanted {
        FileWanted::ToRead { extensions, .. } => {
            host::choose_file(&format!(".{}", extensions.join(",.")));
            FileChoice::Nothing
        }
        // The browser asks where a download goes, if the user has told it to.
        FileWanted::ToWrite { likely, .. } => FileChoice::Path(likely),
    }
}

fn hand_over(files: Vec<host::File>) -> Vec<PathBuf> {
    let paths = files.iter().map(|file| file.name().into()).collect();
    if !files.is_empty() {
        HANDED.set(files);
    }
    paths
}

/// The file that was chosen in the last dialog, once it has been read.
pub(crate) fn take_chosen() -> Option<PathBuf> {
    hand_over(host::take_chosen()).pop()
}

/// The files that have been dropped on the page or pasted into it, once they have been read.
pub(crate) fn take_dropped(_context: &egui::Context) -> Vec<PathBuf> {
    hand_over(host::take_dropped())
}
