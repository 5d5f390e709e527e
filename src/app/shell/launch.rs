//! Opens the native window.

use std::path::PathBuf;

use egui::{Ui, ViewportBuilder};

use super::app::App;
use crate::app::commands::PathUse;
use crate::app::state::{Destination, Opening};
use crate::document::{Document, FileError};

const APP_ID: &str = "arcwright";

pub(super) const FIRST_SIZE: [f32; 2] = [1400.0, 880.0];

pub(crate) const SMALLEST_SIZE: [f32; 2] = [1024.0, 640.0];

/// Opens the editor, on `file` or else on an example, and returns when it is closed.
pub(crate) fn run(file: Option<PathBuf>) -> Result<(), FileError> {
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../../assets/icon.png"))
        .unwrap_or_default();
    let viewport = ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_icon(icon)
        .with_inner_size(FIRST_SIZE)
        .with_min_inner_size(SMALLEST_SIZE);
    let create = |creation: &eframe::CreationContext| {
        let preferences = creation
            .storage
            .and_then(|storage| eframe::get_value(storage, eframe::APP_KEY));
        let recovery = eframe::storage_dir(APP_ID).map(|folder| folder.join("recovery"));
        let mut app = App::new(
            &creation.egui_ctx,
            preferences.unwrap_or_default(),
            recovery,
        );
        if let Some(file) = file {
            app.open(Opening::untitled("Untitled", Document::default()));
            app.use_path_or_report(&file, PathUse::Read(Destination::Document));
        }
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    eframe::run_native("Arcwright", eframe::NativeOptions { viewport, ..Default::default() }, Box::new(create)).map_err(
        |error| {
            // The cause is led by a place in the source of a library, which says nothing to a user.
            let cause = error.to_string();
            let cause = cause.rsplit(": ").next().unwrap_or_default();
            FileError::unsupported(format!(
                "the window cannot be opened ({cause}); without a display, use the command line: see `arcwright --help`"
            ))
        },
    )
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn raw_input_hook(&mut self, context: &egui::Context, input: &mut egui::RawInput) {
        self.pacing.pace(context, &mut input.events);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.state.preferences);
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
