//! The export dialog.

mod machine;
mod preview;

use egui::{RichText, ScrollArea, TextStyle, Ui, vec2};
use serde::{Deserialize, Serialize};

use self::preview::Preview;
use super::{Stay, buttons};
use crate::app::App;
use crate::app::canvas::Viewer;
use crate::app::shell::files::PathUse;
use crate::app::state::task::Derived;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, choice_row, error_text, hint};
use crate::document::{Document, Units};
use crate::fit::Cancel;
use crate::formats::export::Format;
use crate::formats::gcode::{CONTACT_PATHS, Machine};
use crate::formats::number::significant;

const SETTINGS_WIDTH: f32 = 290.0;

/// Remembered between runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ExportSettings {
    pub format: Format,
    /// `None` is the document's.
    pub units: Option<Units>,
    pub machine: Machine,
}

#[derive(Default)]
pub(crate) struct Exporter {
    pub preview: Derived<ExportSettings, Preview>,
    viewer: Viewer,
}

impl App {
    pub(crate) fn export_dialog(&mut self, ui: &mut Ui, exporter: &mut Exporter) -> Stay {
        let size = (ui.ctx().content_rect().size() - vec2(120.0, 190.0)).min(vec2(1100.0, 640.0));
        let (document, settings) = (self.editor.document(), &mut self.preferences.export);
        ui.set_width(size.x);
        ui.heading("Export");
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(vec2(SETTINGS_WIDTH, size.y), egui::Layout::top_down(egui::Align::Min), |ui| {
                ScrollArea::vertical().auto_shrink(false).min_scrolled_height(size.y).show(ui, |ui| {
                    ui.set_width(SETTINGS_WIDTH - 14.0);
                    controls(ui, settings, document);
                });
            });
            exporter.preview.follow(ui.ctx(), settings.clone(), || {
                let (document, settings) = (document.clone(), settings.clone());
                move |cancel: &Cancel| Preview::new(document, &settings, cancel).map_err(|error| error.to_string())
            });
            ui.allocate_ui_with_layout(
                vec2(ui.available_width(), size.y),
                egui::Layout::top_down(egui::Align::Min),
                |ui| exporter.show_preview(ui, size.y),
            );
        });
        let ready = exporter.preview.value().filter(|_| !exporter.preview.is_running());
        match buttons(ui, if ready.is_some() { &["Export…", "Cancel"] } else { &["Cancel"] }).zip(Some(ready)) {
            Some(("Export…", Some(preview))) => {
                let extension = settings.format.extension();
                self.choose_path(ui.ctx(), PathUse::Write { bytes: preview.bytes.clone(), extension });
                Stay::Closed
            }
            Some(_) => Stay::Closed,
            None => Stay::Open,
        }
    }
}

impl Exporter {
    fn show_preview(&mut self, ui: &mut Ui, height: f32) {
        let preview = match self.preview.latest() {
            Some(Ok(preview)) => preview,
            Some(Err(error)) => return error_text(ui, error),
            None => return drop(ui.spinner()),
        };
        let bottom = ui.cursor().top() + height;
        ui.allocate_ui(vec2(ui.available_width(), 0.58 * height), |ui| preview.draw(ui, &mut self.viewer));
        let state = if self.preview.is_running() { "; updating…" } else { "" };
        ui.label(format!("{}, {} kB{state}", preview.tally, significant(preview.bytes.len() as f64 / 1e3, 3)));
        preview.notices.iter().take(3).for_each(|notice| hint(ui, notice));
        ui.spacing_mut().item_spacing.y = 0.0;
        let (row_height, room) = (ui.text_style_height(&TextStyle::Monospace), bottom - ui.cursor().top());
        ScrollArea::both().id_salt("text").auto_shrink(false).max_height(room).show_rows(
            ui,
            row_height,
            preview.lines.len(),
            |ui, rows| {
                preview.lines[rows]
                    .iter()
                    .for_each(|line| _ = ui.add(egui::Label::new(RichText::new(line).monospace().weak()).extend()));
            },
        );
    }
}

fn controls(ui: &mut Ui, settings: &mut ExportSettings, document: &Document) {
    settings.format = choice_row(ui, "Format", settings.format).unwrap_or(settings.format);
    hint(ui, settings.format.tip());
    settings.units = choice_row(ui, "File units", settings.units.unwrap_or(document.units)).or(settings.units);
    if document.offset != 0.0 {
        hint(
            ui,
            &format!("The offset at {} {} is written, not the fit itself.", document.offset, document.units.symbol()),
        );
    }
    if settings.format == Format::Gcode {
        if document.is_in_space() {
            ui.colored_label(Palette::of(ui).arc(1), CONTACT_PATHS.join(" "));
        }
        machine::controls(ui, &mut settings.machine, settings.units.unwrap_or(document.units), document);
    }
}
