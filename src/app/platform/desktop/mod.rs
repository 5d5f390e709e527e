//! Windows, macOS and Linux.

mod autosave;
pub(crate) mod background;
pub(crate) mod files;
mod recovery;
pub(crate) mod window;

pub(crate) use self::autosave::Autosave;
pub(crate) use self::recovery::RecoveryFolder;

/// The folder that holds the unsaved work of every window.
pub(crate) type RecoveryRoot = std::path::PathBuf;
