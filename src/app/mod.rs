//! The window. Data flows one way: gesture, edit, document, worker, finished fit, views.
//!
//! Its layers are `platform`, `widgets`, `wording`, `state`, `commands`, `plots`, `canvas`, `panels`,
//! `workspaces`, `dialogs` and `shell`. Each uses only those before it.

mod canvas;
mod commands;
mod dialogs;
mod panels;
mod platform;
mod plots;
mod shell;
mod state;
#[cfg(test)]
mod tests;
mod widgets;
mod wording;
mod workspaces;

#[cfg(not(target_arch = "wasm32"))]
pub(crate) use self::platform::files::send as send_file;
pub use self::shell::Rig;
pub(crate) use self::shell::run;
