//! Panels that several workspaces show.

pub(crate) mod fit_panel;
pub(crate) mod show_panel;
