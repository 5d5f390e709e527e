//! Files on disk, and the system's dialogs.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant, UNIX_EPOCH};

use egui::Context;
use rfd::FileDialog;

use crate::app::platform::{FileChoice, FileWanted};
pub(crate) use crate::document::write_atomically as write;
use crate::document::{FileError, read_bytes};

/// What a notice says has been done with a file.
pub(crate) const WROTE: &str = "Wrote";

/// A file dialog that comes back empty sooner than this never opened: no person is that quick.
const NO_DIALOG: Duration = Duration::from_millis(400);

/// A file that work in the background can read.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct File {
    pub path: PathBuf,
}

impl File {
    pub fn find(path: &Path) -> Result<Self, FileError> {
        match path.metadata() {
            Ok(_) => Ok(Self {
                path: path.to_owned(),
            }),
            Err(error) => Err(FileError::io(&error)
                .at("cannot be read")
                .at(path.display())),
        }
    }

    /// An error names the file.
    pub fn read(&self) -> Result<Vec<u8>, FileError> {
        read_bytes(&self.path).map_err(|error| error.at(self.path.display()))
    }

    /// When it was last changed, and its length.
    pub fn version(&self) -> Option<(Duration, u64)> {
        let facts = self.path.metadata().ok()?;
        Some((
            facts.modified().ok()?.duration_since(UNIX_EPOCH).ok()?,
            facts.len(),
        ))
    }
}

/// The path under which the file can be found again later.
pub(crate) fn lasting_path(path: &Path) -> Option<PathBuf> {
    std::path::absolute(path).ok()
}

/// The folder that is suggested while no file has been used. A program that is started from an icon has the root, or
/// its own folder, as its current one.
pub(crate) fn first_folder() -> Option<PathBuf> {
    let program = std::env::current_exe().ok();
    let is_useful = |folder: &PathBuf| {
        folder.parent().is_some() && Some(&**folder) != program.as_deref().and_then(Path::parent)
    };
    std::env::current_dir().ok().filter(is_useful).or_else(home)
}

pub(crate) fn home() -> Option<PathBuf> {
    std::env::home_dir()
}

pub(crate) fn choose(wanted: FileWanted) -> FileChoice {
    // Tests cannot work the system's dialogs.
    if cfg!(test) {
        return FileChoice::NoDialog;
    }
    let began = Instant::now();
    let chosen = match wanted {
        // macOS merges all filters and knows no wildcard, so a filter would lock out a file with any other name.
        FileWanted::ToRead { folder, .. } if cfg!(target_os = "macos") => {
            FileDialog::new().set_directory(folder).pick_file()
        }
        FileWanted::ToRead { folder, extensions } => {
            // Linux tells PART.DXF from part.dxf.
            let both_cases: Vec<String> = extensions
                .iter()
                .flat_map(|own| [own.to_lowercase(), own.to_uppercase()])
                .collect();
            FileDialog::new()
                .add_filter("Supported files", &both_cases)
                .add_filter("All files", &["*"])
                .set_directory(folder)
                .pick_file()
        }
        FileWanted::ToWrite { likely, extension } => {
            // Controllers want other endings than ours, and macOS allows only those of a filter.
            let dialog = if cfg!(target_os = "macos") {
                FileDialog::new()
            } else {
                FileDialog::new()
                    .add_filter(format!("Files ending in .{extension}"), &[extension])
                    .add_filter("All files", &["*"])
            };
            dialog
                .set_directory(likely.with_file_name(""))
                .set_file_name(likely.file_name().unwrap_or_default().to_string_lossy())
                .save_file()
        }
    };
    match chosen {
        Some(path) => FileChoice::Path(path),
        None if began.elapsed() < NO_DIALOG => FileChoice::NoDialog,
        None => FileChoice::Nothing,
    }
}

/// The system's dialogs answer at once, so nothing comes later.
pub(crate) fn take_chosen() -> Option<PathBuf> {
    None
}

/// macOS does not name a file on the command line, but tells the running program, even before it has a window.
static SENT: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static WINDOW: OnceLock<Context> = OnceLock::new();

/// Has the window treat `path` as a dropped file.
pub(crate) fn send(path: PathBuf) {
    SENT.lock()
        .unwrap_or_else(PoisonError::into_inner)
        .push(path);
    WINDOW.get().inspect(|context| context.request_repaint());
}

pub(super) fn wake_when_sent(context: &Context) {
    WINDOW.get_or_init(|| context.clone());
}

/// The files that have been dropped on the window since the last frame.
pub(crate) fn take_dropped(context: &Context) -> Vec<PathBuf> {
    let mut paths = std::mem::take(&mut *SENT.lock().unwrap_or_else(PoisonError::into_inner));
    context.input(|input| {
        paths.extend(
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned()),
        )
    });
    paths
}
