//! A page in a browser.

mod autosave;
pub(crate) mod background;
pub(crate) mod files;
mod host;
pub(crate) mod window;

pub(crate) use self::autosave::{Autosave, RecoveryFolder, RecoveryRoot};
