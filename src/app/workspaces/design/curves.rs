//! The list of curves.

use egui::{Button, RichText, ScrollArea, Ui, vec2};

use crate::app::commands::{Command, Commands};
use crate::app::state::{State, with_results};
use crate::app::widgets::{hint, title};
use crate::document::Entry;
use crate::edit::Select;

/// The list scrolls past this many rows.
const ROWS_SHOWN: f32 = 6.5;
const ROW_GAP: f32 = 2.0;

const CONTEXT_MENU: &[&[Command]] = {
    use Command::*;
    &[
        &[Rename, ToggleHidden, ToggleLocked],
        &[Copy, Duplicate, Reverse, Join],
        &[DeleteCurve],
    ]
};

pub(super) fn curve_list(ui: &mut Ui, state: &State, commands: &mut Commands) {
    let document = state.document();
    title(ui, "Curves");
    if document.count() == 0 {
        return hint(ui, "None yet.");
    }
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = ROW_GAP;
        let height = ui.spacing().interact_size.y;
        let id = ui.scope_id().with("listed");
        let mut list = ScrollArea::vertical()
            .id_salt("curve list")
            .max_height(ROWS_SHOWN * (height + ROW_GAP));
        // A curve that was picked on the canvas is scrolled into sight.
        if ui.data_mut(|data| data.get_temp(id)) != Some(state.editor.active) {
            let position = document
                .entries()
                .position(|entry| Some(entry.id) == state.editor.active)
                .unwrap_or(0);
            list = list.vertical_scroll_offset(
                (position as f32 - ROWS_SHOWN / 2.0)
                    .min(document.count() as f32 - ROWS_SHOWN)
                    .max(0.0)
                    * (height + ROW_GAP),
            );
        }
        list.show_rows(ui, height, document.count(), |ui, rows| {
            for entry in document.entries().skip(rows.start).take(rows.len()) {
                ui.push_id(entry.id, |ui| curve_row(ui, state, commands, entry));
            }
        });
        ui.data_mut(|data| data.insert_temp(id, state.editor.active));
    });
}

fn curve_row(ui: &mut Ui, state: &State, commands: &mut Commands, entry: &Entry) {
    let id = entry.id;
    let totals = with_results!(state.results, results => results.fits.slot(entry.id).map(|slot| slot.totals()))
        .unwrap_or_default();
    let lock = if entry.locked { "locked, " } else { "" };
    let status = match totals.tally.total() {
        _ if entry.hidden => RichText::new("hidden").weak(),
        _ if totals.failed > 0 => RichText::new("no fit").color(ui.visuals().error_fg_color),
        0 => RichText::new("…").weak(),
        count => RichText::new(format!("{lock}{count}")).weak(),
    };
    let name = RichText::new(&*entry.name);
    let is_selected = state.editor.selection().of_curve(id).is_some();
    let row = Button::selectable(
        state.editor.active == Some(id) || is_selected,
        if entry.hidden { name.weak() } else { name },
    );
    let row = ui.add(
        row.right_text(status)
            .truncate()
            .min_size(vec2(ui.available_width(), 0.0)),
    );
    let row = row.accessible_name(if entry.name.is_empty() {
        "Unnamed curve"
    } else {
        &entry.name
    });
    if row.clicked() && ui.input(|input| input.modifiers.shift || input.modifiers.command) {
        if state.editor.selected.is_empty() {
            commands.select(Select::Curves(
                state
                    .editor
                    .active
                    .into_iter()
                    .filter(|active| *active != id)
                    .collect(),
            ));
        }
        commands.select(Select::Toggle(state.editor.points_of(id).collect()));
    } else if row.clicked() || row.secondary_clicked() && !is_selected {
        commands.select(Select::Activate(id));
        commands.select(Select::Nothing);
    }
    if row.double_clicked() {
        commands.run(Command::Rename);
    }
    row.context_menu(|ui| commands.context_menu(ui, CONTEXT_MENU));
    row.on_hover_text("The number is its count of segments. Shift+click selects several; right-click to hide or lock.");
}
