//! What the last import assumed, with the means to correct it.

use egui::{Label, RichText, ScrollArea, Sides, Ui};

use crate::app::commands::Commands;
use crate::app::state::{Request, State};
use crate::app::widgets::theme::{GAP, Palette};
use crate::app::widgets::{NumberField, choice_list, choice_row, hint, section};
use crate::formats::drawing::ScaleHint;
use crate::formats::table::{ColumnChoice, Roles, Table};

pub(super) fn import_card(ui: &mut Ui, state: &State, commands: &mut Commands) {
    let Some(summary) = state.importer.summary(&state.editor) else {
        return;
    };
    let mut overrides = summary.overrides.clone();
    ui.push_id("import", |ui| {
        section(ui, "Imported");
        ui.label(&summary.size);
        if let Some(parts) = state.cutter.parts.value() {
            ui.label(&parts.summary);
        }
        ScrollArea::vertical().max_height(160.0).show(ui, |ui| {
            for notice in &summary.notices {
                hint(ui, notice);
            }
        });
        if let Some(ScaleHint { unit, reason, .. }) = summary.scale_hint {
            ui.label(
                RichText::new(format!("The size may be wrong: {reason}."))
                    .small()
                    .color(Palette::of(ui).arc(1)),
            );
            if ui
                .button(format!("Read in {}", unit.description()))
                .clicked()
            {
                overrides.unit = Some(unit);
            }
        }
        if let Some(unit) = choice_row(ui, "Read in", overrides.unit) {
            overrides.unit = unit;
            overrides.width = None;
        }
        let unit = state.document().units.symbol();
        overrides.width = NumberField::new("Width", summary.width, unit, 0.0)
            .row(ui, "Type the width that the drawing should have")
            .or(overrides.width);
        if summary.has_depth {
            ui.checkbox(&mut overrides.flatten, "Flatten")
                .on_hover_text("Take the curves as they are seen from above");
        }
        if let Some(roles) = summary
            .table()
            .and_then(|(table, roles)| columns(ui, table, roles, commands))
        {
            overrides.columns = Some(ColumnChoice::Each(roles));
            overrides.width = None;
        }
        if ui.button("Done").clicked() {
            commands.request(Request::DismissImportSummary);
        }
    });
    if overrides != summary.overrides {
        commands.request(Request::CorrectImport(overrides));
    }
}

/// Each column with its first cells and its role; returns the roles after a change.
fn columns(ui: &mut Ui, table: &Table, roles: &Roles, commands: &mut Commands) -> Option<Roles> {
    const FIRST_ROWS: usize = 4;
    const LIST_WIDTH: f32 = 96.0;
    const TALLEST: f32 = 250.0;
    let mut changed = None;
    ui.weak("Columns");
    ScrollArea::vertical().id_salt("columns").max_height(TALLEST).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for column in 0..table.width {
            let name = format!("Column {}", column + 1);
            let heading = Some(table.heading(column)).filter(|heading| !heading.is_empty()).unwrap_or(&name);
            let role = Sides::new().shrink_left().truncate().show(
                ui,
                |ui| ui.label(heading),
                |ui| choice_list(ui, &format!("Role of column {}", column + 1), roles.of(column), LIST_WIDTH),
            );
            let cells: Vec<&str> = table.cells(column).take(FIRST_ROWS).collect();
            ui.add(Label::new(RichText::new(cells.join("   ")).small().weak()).truncate());
            ui.add_space(GAP / 2.0);
            if let Some(role) = role.1 {
                changed = roles.changed(column, role);
                if changed.is_none() {
                    commands.show_error("columns: the points need two coordinates; give this role to another column instead");
                }
            }
        }
    });
    changed
}
