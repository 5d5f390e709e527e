//! Files, the clock, storage and work in the background, on the desktop or in a browser. Only this layer knows which.
//! `desktop` and `browser` have the same modules, with the same functions in them.

#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(not(target_arch = "wasm32"))]
mod desktop;
mod paint;
mod work;
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) mod workers;

use std::path::PathBuf;
use std::time::Duration;

pub(crate) use web_time::Instant;

#[cfg(target_arch = "wasm32")]
use self::browser as system;
#[cfg(not(target_arch = "wasm32"))]
use self::desktop as system;
pub(crate) use self::system::{Autosave, RecoveryFolder, RecoveryRoot, background, files, window};
pub(crate) use self::work::{News, Priority, Report, Task, TaskError, Work};

/// Whether the editor is a page in a browser. A page has an address, but no folders, and it cannot quit.
pub(crate) const IS_PAGE: bool = cfg!(target_arch = "wasm32");

// Each worker has a clock of its own.
portable_as!(for Instant => (), |_| (), |()| Self::now());

/// What the user is asked to choose.
pub(crate) enum FileWanted {
    ToRead {
        folder: PathBuf,
        extensions: Vec<&'static str>,
    },
    ToWrite {
        likely: PathBuf,
        extension: &'static str,
    },
}

/// What comes of asking for a file.
pub(crate) enum FileChoice {
    Path(PathBuf),
    /// None was chosen, or not yet: a page goes on while its dialog is open, and `files::take_chosen` has the answer.
    Nothing,
    /// The system has no dialog.
    #[cfg_attr(
        target_arch = "wasm32",
        expect(dead_code, reason = "every browser has one")
    )]
    NoDialog,
}

/// Who left a copy of a document behind.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LeftBy {
    /// A window or a page that had not saved it.
    Another,
    /// This very page, before it was reloaded.
    Reload { was_saved: bool },
}

/// What the editor is started with.
pub(crate) struct Start<'a> {
    pub creation: &'a eframe::CreationContext<'a>,
    pub recovery: Option<RecoveryRoot>,
}

/// The rest before the next copy of unsaved work, after one that `took` so long. Longer rests spare the disk, and lose
/// more in a crash.
fn rest_after(took: Duration) -> Duration {
    const LEAST_REST: Duration = Duration::from_millis(500);
    const RESTS_PER_WRITE: u32 = 8;
    LEAST_REST.max(took * RESTS_PER_WRITE)
}
