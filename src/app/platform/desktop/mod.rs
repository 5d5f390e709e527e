//! Windows, macOS and Linux.

mod autosave;
pub(crate) mod background;
mod recovery;

pub(crate) use self::autosave::Autosave;
pub(crate) use self::recovery::RecoveryFolder;
