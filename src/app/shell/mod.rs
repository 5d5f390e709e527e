//! The frame of the window.

pub(crate) mod execute;
pub(crate) mod files;
pub(crate) mod menu_bar;
pub(crate) mod progress;
pub(crate) mod rig;
pub(crate) mod snapshot;
