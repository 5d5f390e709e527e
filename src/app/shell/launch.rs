//! Starts the editor.

use std::path::PathBuf;
use std::time::Duration;

use egui::{Ui, ViewportBuilder};

use super::app::App;
use crate::app::commands::{Command, PathUse};
use crate::app::platform::{Start, window};
use crate::app::state::{Destination, Opening};
use crate::document::{Document, FileError};

pub(super) const FIRST_SIZE: [f32; 2] = [1400.0, 880.0];

pub(crate) const SMALLEST_SIZE: [f32; 2] = [1024.0, 640.0];

/// Opens the editor, on `file` or else on an example.
pub(crate) fn run(file: Option<PathBuf>) -> Result<(), FileError> {
    let viewport = ViewportBuilder::default()
        .with_inner_size(FIRST_SIZE)
        .with_min_inner_size(SMALLEST_SIZE);
    window::run(viewport, |Start { creation, recovery }| {
        let preferences = creation.storage.and_then(window::read_preferences);
        let mut app = App::new(
            &creation.egui_ctx,
            preferences.unwrap_or_default(),
            recovery,
        );
        if let Some(file) = file {
            app.open(Opening::untitled("Untitled", Document::default()));
            app.use_path_or_report(&file, PathUse::Read(Destination::Document));
        }
        // The system turns the keys of the clipboard into events of their own, and so has to see them.
        let own = Command::all()
            .into_iter()
            .filter(|command| !matches!(command, Command::Cut | Command::Copy | Command::Paste));
        window::claim_keys(own.flat_map(Command::shortcuts));
        Box::new(app)
    })
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn raw_input_hook(&mut self, context: &egui::Context, input: &mut egui::RawInput) {
        window::complete_events(&mut input.events);
        self.pacing.pace(context, &mut input.events);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        window::write_preferences(storage, &self.state.preferences);
    }

    fn auto_save_interval(&self) -> Duration {
        window::PREFERENCES_INTERVAL
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
