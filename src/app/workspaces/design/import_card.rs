//! What the last import assumed, with the means to correct it.

use egui::{ScrollArea, Ui};

use crate::app::commands::Commands;
use crate::app::state::{Request, State};
use crate::app::widgets::{NumberField, choice_row, hint, title};
use crate::geometry::rounded;

pub(super) fn import_card(ui: &mut Ui, state: &State, commands: &mut Commands) {
    let Some(summary) = state.importer.summary(&state.editor) else {
        return;
    };
    let mut overrides = summary.overrides;
    ui.push_id("import", |ui| {
        title(ui, "Imported");
        ui.label(&summary.size);
        ScrollArea::vertical().max_height(160.0).show(ui, |ui| {
            for notice in &summary.notices {
                hint(ui, notice);
            }
        });
        if let Some(unit) = choice_row(ui, "Read in", overrides.unit) {
            overrides.unit = unit;
            overrides.width = None;
        }
        let width = NumberField {
            name: "Width",
            value: rounded(summary.width, 6),
            speed: 0.0,
            suffix: state.document().units.symbol(),
        };
        overrides.width = width
            .row(ui, "Type the width that the drawing should have")
            .or(overrides.width);
        if summary.has_depth {
            ui.checkbox(&mut overrides.flatten, "Drop z")
                .on_hover_text("Take the curves as they are seen from above");
        }
        if ui.button("Done").clicked() {
            commands.request(Request::DismissImportSummary);
        }
        ui.separator();
    });
    if overrides != summary.overrides {
        commands.request(Request::CorrectImport(overrides));
    }
}
