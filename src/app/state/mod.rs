//! The open document and all that belongs to it.

pub(crate) mod autosave;
pub(crate) mod fits;
pub(crate) mod importer;
pub(crate) mod link;
pub(crate) mod notice;
pub(crate) mod overlays;
pub(crate) mod pin;
pub(crate) mod preferences;
pub(crate) mod results;
pub(crate) mod reviewer;
pub(crate) mod task;
