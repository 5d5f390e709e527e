//! Files, the clock, storage and work in the background, on the desktop or in a browser. Only this layer knows which.
//! `desktop` and `browser` have the same modules, with the same functions in them.

mod desktop;
mod paint;
mod work;
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) mod workers;

pub(crate) use web_time::Instant;

pub(crate) use self::desktop::{Autosave, RecoveryFolder, background};
pub(crate) use self::work::{News, Priority, Report, Task, TaskError, Work};

// Each worker has a clock of its own.
portable_as!(for Instant => (), |_| (), |()| Self::now());
