//! The list of curves.

use egui::{Button, RichText, ScrollArea, Ui, vec2};

use crate::app::App;
use crate::app::commands::command::Command;
use crate::app::state::results::on_side;
use crate::app::widgets::{hint, title};
use crate::document::Entry;

/// The list scrolls past this many rows.
const ROWS_SHOWN: f32 = 6.5;
const ROW_GAP: f32 = 2.0;

const CONTEXT_MENU: &[&[Command]] = {
    use Command::*;
    &[&[Rename, ToggleHidden, ToggleLocked], &[Copy, Duplicate, Reverse, Join], &[DeleteCurve]]
};

impl App {
    pub(crate) fn curve_list(&mut self, ui: &mut Ui) {
        let document = self.editor.document().clone();
        title(ui, "Curves");
        if document.count() == 0 {
            return hint(ui, "None yet.");
        }
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = ROW_GAP;
            let (height, id) = (ui.spacing().interact_size.y, ui.scope_id().with("listed"));
            let mut list = ScrollArea::vertical().id_salt("curve list").max_height(ROWS_SHOWN * (height + ROW_GAP));
            // A curve that was picked on the canvas is scrolled into sight.
            if ui.data_mut(|data| data.get_temp(id)) != Some(self.editor.active) {
                let position = document.entries().position(|entry| Some(entry.id) == self.editor.active).unwrap_or(0);
                list = list.vertical_scroll_offset(
                    (position as f32 - ROWS_SHOWN / 2.0).min(document.count() as f32 - ROWS_SHOWN).max(0.0)
                        * (height + ROW_GAP),
                );
            }
            list.show_rows(ui, height, document.count(), |ui, rows| {
                document
                    .entries()
                    .skip(rows.start)
                    .take(rows.len())
                    .for_each(|entry| _ = ui.push_id(entry.id, |ui| self.curve_row(ui, entry)));
            });
            ui.data_mut(|data| data.insert_temp(id, self.editor.active));
        });
    }

    fn curve_row(&mut self, ui: &mut Ui, entry: &Entry) {
        let (id, totals) = (
            entry.id,
            on_side!(self.sides, side => side.fits.slot(entry.id).map(|slot| slot.totals())).unwrap_or_default(),
        );
        let lock = if entry.locked { "locked, " } else { "" };
        let state = match totals.tally.total() {
            _ if entry.hidden => RichText::new("hidden").weak(),
            _ if totals.failed > 0 => RichText::new("no fit").color(ui.visuals().error_fg_color),
            0 => RichText::new("…").weak(),
            count => RichText::new(format!("{lock}{count}")).weak(),
        };
        let (name, is_selected) = (RichText::new(&*entry.name), self.editor.selection().of_curve(id).is_some());
        let row = Button::selectable(
            self.editor.active == Some(id) || is_selected,
            if entry.hidden { name.weak() } else { name },
        );
        let row = ui.add(row.right_text(state).truncate().min_size(vec2(ui.available_width(), 0.0)));
        let row = row.accessible_name(if entry.name.is_empty() { "Unnamed curve" } else { &entry.name });
        if row.clicked() && ui.input(|input| input.modifiers.shift || input.modifiers.command) {
            if self.editor.selected.is_empty() {
                self.editor.select_curves(self.editor.active.filter(|active| *active != id));
            }
            self.editor.toggle(self.editor.points_of(id).collect());
        } else if row.clicked() || row.secondary_clicked() && !is_selected {
            self.editor.active = Some(id);
            self.editor.select([]);
        }
        self.renaming |= row.double_clicked();
        row.context_menu(|ui| self.context_menu(ui, CONTEXT_MENU));
        row.on_hover_text(
            "The number is its count of segments. Shift+click selects several; right-click to hide or lock.",
        );
    }
}
