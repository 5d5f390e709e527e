//! The list of layers and their curves.

use std::sync::Arc;

use egui::{Button, Popup, Rect, Response, RichText, ScrollArea, Sense, Ui, vec2};

use super::layer::layer_label;
use super::tree::{Branch, Row, Tree};
use crate::app::commands::{Command, Commands};
use crate::app::state::tint::tint;
use crate::app::state::{State, with_results};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, ICON_WIDTH, Icon, hint, title};
use crate::document::{CurveId, Entry, Layer, Role};
use crate::edit::{Edit, LayerEdit, Select};
use crate::job::is_cut;
use crate::text::counted;

const ROW_GAP: f32 = 2.0;
const ROLE_WIDTH: f32 = 46.0;

const CONTEXT_MENU: &[&[Command]] = {
    use Command::*;
    &[
        &[Rename, ToggleHidden, ToggleLocked],
        &[Copy, Duplicate, Reverse, Join],
        &[DeleteCurve],
    ]
};

#[derive(Default)]
pub(super) struct CurveList {
    tree: Tree,
    /// The curve that was active in the last frame.
    active: Option<CurveId>,
    /// Whether a layer has been clicked, and its settings are yet to be unfolded.
    pub opens_layer: bool,
}

impl CurveList {
    pub fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        let document = state.document();
        self.tree.follow(document);
        title(
            ui,
            if self.tree.has_layers() {
                "Layers and curves"
            } else {
                "Curves"
            },
        );
        if document.count() == 0 {
            return hint(ui, "None yet.");
        }
        let before = std::mem::replace(&mut self.active, state.editor.active);
        let picked = state
            .editor
            .active_entry()
            .filter(|entry| before != Some(entry.id));
        // A new document starts with an overview of its layers.
        if let Some(entry) =
            picked.filter(|_| before.is_some_and(|id| document.entry(id).is_some()))
        {
            self.tree.set_open(&entry.layer, true);
        }
        let mut toggled = None;
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = vec2(0.0, ROW_GAP);
            let height = ui.spacing().interact_size.y;
            let indent = if self.tree.has_layers() {
                ICON_WIDTH
            } else {
                0.0
            };
            let list = ScrollArea::vertical()
                .id_salt("curve list")
                .min_scrolled_height(0.0)
                .auto_shrink(false);
            list.show_rows(ui, height, self.tree.rows().count(), |ui, rows| {
                // A curve that was picked on the canvas is scrolled into sight.
                let is_picked =
                    |row: Row| matches!(row, Row::Curve(id) if Some(id) == state.editor.active);
                if let Some(position) = picked.and_then(|_| self.tree.rows().position(is_picked)) {
                    let below = (position as f32 - rows.start as f32) * (height + ROW_GAP);
                    ui.scroll_to_rect(
                        Rect::from_min_size(ui.cursor().min + vec2(0.0, below), vec2(1.0, height)),
                        None,
                    );
                }
                for row in self.tree.rows().skip(rows.start).take(rows.len()) {
                    match row {
                        Row::Layer(branch) => {
                            let layer = &branch.layer;
                            ui.push_id(&layer.name, |ui| {
                                ui.horizontal(|ui| {
                                    let is_open = self.tree.is_open(layer);
                                    let name = format!("List the curves of {}", layer_label(layer));
                                    if Icon::Disclosure.switch(ui, is_open, &name) {
                                        toggled = Some((layer.clone(), !is_open));
                                    }
                                    self.opens_layer |= layer_row(ui, commands, branch);
                                })
                            });
                        }
                        Row::Curve(id) => {
                            ui.push_id(id, |ui| {
                                ui.horizontal(|ui| {
                                    ui.add_space(indent);
                                    document
                                        .entry(id)
                                        .map(|entry| curve_row(ui, state, commands, entry))
                                })
                            });
                        }
                    }
                }
            });
        });
        if let Some((layer, is_open)) = toggled {
            self.tree.set_open(&layer, is_open);
        }
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }
}

/// A button that leaves room for some `switches` on its right.
fn row_button(ui: &mut Ui, button: Button, switches: f32) -> Response {
    let size = vec2(
        ui.available_width() - switches * ICON_WIDTH,
        ui.spacing().interact_size.y,
    );
    ui.allocate_ui(size, |ui| ui.add(button.truncate().min_size(size)))
        .inner
}

/// Returns whether the layer's settings were asked for.
fn layer_row(ui: &mut Ui, commands: &mut Commands, branch: &Branch) -> bool {
    let Branch { layer, curves } = branch;
    let name = layer_label(layer);
    let (swatch, _) = ui.allocate_exact_size(vec2(8.0, 14.0), Sense::hover());
    ui.painter()
        .rect_filled(swatch, 2, tint(layer.colour, &Palette::of(ui)));
    let text = if layer.hidden {
        RichText::new(name).weak()
    } else {
        RichText::new(name).strong()
    };
    let row = row_button(ui, Button::selectable(false, text).right_text(""), 3.0)
        .accessible_name(format!("Layer {name}"));
    let mut is_chosen = row.clicked();
    row.context_menu(|ui| {
        is_chosen |= ui.button("Name, colour and tolerance…").clicked();
        if ui.button("Show only this layer").clicked() {
            commands.edit(Edit::Layers(LayerEdit::ShowOnly(layer.name.clone())));
        }
        commands.menu_command(ui, Command::ReleaseAll);
    });
    row.on_hover_text(format!(
        "{name}: {}. Click to select them, and for its settings.",
        counted(curves.len(), "curve")
    ));
    let mut changed = Layer::clone(layer);
    changed.hidden ^= Icon::Eye.switch(ui, !layer.hidden, &format!("Show {name}"));
    changed.locked ^= Icon::Lock.switch(ui, layer.locked, &format!("Lock {name}"));
    changed.exported ^= Icon::Export.switch(ui, layer.exported, &format!("Export {name}"));
    if changed != **layer {
        commands.edit(Edit::Layers(LayerEdit::Set(changed)));
    }
    if is_chosen {
        commands.select(Select::Activate(curves[0]));
        commands.select(Select::Curves(curves.clone()));
    }
    is_chosen
}

fn curve_row(ui: &mut Ui, state: &State, commands: &mut Commands, entry: &Entry) {
    let id = entry.id;
    let (totals, merged) = with_results!(state.results, results => {
        let slot = results.fits.slot(id);
        (slot.map(|slot| slot.totals()).unwrap_or_default(), slot.and_then(|slot| Some(slot.merged.as_ref()?.contour.is_some())))
    });
    let lock = if entry.locked { "locked, " } else { "" };
    let status = match totals.tally.total() {
        _ if !entry.is_shown() => RichText::new("hidden").weak(),
        _ if totals.failed > 0 => RichText::new("no fit").color(ui.visuals().error_fg_color),
        0 => RichText::new(match merged {
            Some(true) => "joined",
            Some(false) => "copy",
            None => "…",
        })
        .weak(),
        count => RichText::new(format!("{lock}{count}")).weak(),
    };
    let name = RichText::new(&*entry.name);
    let is_selected = state.editor.selection().of_curve(id).is_some()
        || state
            .editor
            .selected_entry()
            .is_some_and(|own| own.id == id);
    let row = Button::selectable(
        is_selected,
        if entry.is_shown() { name } else { name.weak() },
    );
    let row = row_button(
        ui,
        row.right_text(status),
        1.0 + if state.cutter.parts.value().is_some() {
            ROLE_WIDTH / ICON_WIDTH
        } else {
            0.0
        },
    )
    .accessible_name(if entry.name.is_empty() {
        "Unnamed curve"
    } else {
        &entry.name
    });
    if row.clicked() && ui.input(|input| input.modifiers.shift || input.modifiers.command) {
        if state.editor.selected.is_empty() && !is_selected {
            commands.select(Select::WholeCurves);
        }
        commands.select(Select::Toggle(state.editor.points_of(id).collect()));
    } else if row.clicked() || row.secondary_clicked() && !is_selected {
        commands.select(Select::Activate(id));
        commands.select(Select::NoPoints);
    }
    if row.double_clicked() {
        commands.run(Command::Rename);
    }
    row.context_menu(|ui| commands.context_menu(ui, CONTEXT_MENU));
    row.on_hover_text(format!(
        "{}\nThe number is its count of segments. Shift+click selects several.",
        entry.name
    ));
    role_menu(ui, state, commands, entry);
    if Icon::Eye.switch(ui, !entry.hidden, &format!("Show the curve {}", entry.name)) {
        commands.select(Select::Activate(id));
        commands.select(Select::NoPoints);
        commands.edit(Edit::ToggleHidden);
    }
}

/// Says what the job takes a curve for, and lets the user say otherwise for its whole contour.
fn role_menu(ui: &mut Ui, state: &State, commands: &mut Commands, entry: &Entry) {
    let Some(parts) = state.cutter.parts.value() else {
        return;
    };
    let found = parts.roles.get(&entry.id);
    let is_guide = entry.is_shown() && !is_cut(entry);
    let Some(role) = is_guide
        .then_some(Role::Guide)
        .or(found.map(|(role, _)| *role))
        .filter(|_| entry.is_shown())
    else {
        return ui.add_space(ROLE_WIDTH);
    };
    let text = RichText::new(role.label().to_lowercase()).small();
    let text = if entry.role.is_some() {
        text.color(Palette::of(ui).accent)
    } else {
        text
    };
    let size = vec2(ROLE_WIDTH, ui.spacing().interact_size.y);
    let button = ui
        .add_sized(size, Button::selectable(false, text).small())
        .accessible_name(format!("Role of {}", entry.name));
    Popup::menu(&button).show(|ui| {
        let choices = Role::ALL
            .iter()
            .map(|role| (Some(*role), role.label(), role.tip()));
        for (role, label, tip) in [(None, "Automatic", "By its layer, and by what lies round it")]
            .into_iter()
            .chain(choices)
        {
            if ui
                .selectable_label(entry.role == role, label)
                .on_hover_text(tip)
                .clicked()
            {
                let ids = found.map_or(Arc::from([entry.id]), |(_, ids)| ids.clone());
                commands.edit(Edit::SetRole(ids, role));
            }
        }
    });
    button.on_hover_text(format!("{}. Click to change it.", role.tip()));
}
