//! What the window remembers between runs.

use std::path::{Path, PathBuf};

use egui::ThemePreference;
use serde::{Deserialize, Serialize};

use super::overlays::{Overlays, ViewMode};
use crate::app::platform::files;
use crate::document::{Machine, Units};
use crate::export::{DxfVersion, Format};

const MOST_RECENT: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Snapping {
    pub grid: bool,
    pub points: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct ExportSettings {
    pub format: Format,
    pub dxf_version: DxfVersion,
    /// `None` is the document's.
    pub units: Option<Units>,
    pub machine: Machine,
}

#[derive(Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Preferences {
    pub theme: ThemePreference,
    pub view: ViewMode,
    /// Those of the view Arcs, which Inspect shares.
    pub overlays: Overlays,
    edit_overlays: Overlays,
    fair_overlays: Overlays,
    /// How many pixels of the screen make a millimetre, once the user has measured that.
    pub pixels_per_millimetre: Option<f64>,
    pub plots: bool,
    pub slides_on_white: bool,
    pub snapping: Snapping,
    /// The files that were last opened or saved, the latest first.
    pub recent: Vec<PathBuf>,
    pub export: ExportSettings,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            theme: ThemePreference::System,
            view: ViewMode::default(),
            overlays: Overlays::usual(ViewMode::Arcs),
            edit_overlays: Overlays::usual(ViewMode::Edit),
            fair_overlays: Overlays::usual(ViewMode::Fair),
            pixels_per_millimetre: None,
            plots: true,
            slides_on_white: false,
            snapping: Snapping::default(),
            recent: Vec::new(),
            export: ExportSettings::default(),
        }
    }
}

impl Preferences {
    pub fn overlays_of(&self, mode: ViewMode) -> &Overlays {
        match mode {
            ViewMode::Edit => &self.edit_overlays,
            ViewMode::Fair => &self.fair_overlays,
            ViewMode::Arcs | ViewMode::Result => &self.overlays,
        }
    }

    pub fn set_overlays(&mut self, mode: ViewMode, overlays: Overlays) {
        match mode {
            ViewMode::Edit => self.edit_overlays = overlays,
            ViewMode::Fair => self.fair_overlays = overlays,
            ViewMode::Arcs | ViewMode::Result => self.overlays = overlays,
        }
    }

    pub fn remember(&mut self, path: &Path) {
        // A path that is not Unicode would stop all of these from being written.
        if let Some(path) = files::lasting_path(path).filter(|path| path.to_str().is_some()) {
            self.recent.retain(|other| *other != path);
            self.recent.insert(0, path);
            self.recent.truncate(MOST_RECENT);
        }
    }
}
