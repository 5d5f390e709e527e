//! The layer and the colour of the chosen curves, and the settings of that layer.

use egui::{CollapsingHeader, ComboBox, Id, Ui};

use super::tree::Tree;
use crate::app::commands::Commands;
use crate::app::widgets::{FIELD_WIDTH, row, text_field};
use crate::document::{Colour, Entry, Layer};
use crate::edit::{Edit, LayerEdit};

pub(super) fn layer_label(layer: &Layer) -> &str {
    if layer.name.is_empty() {
        "No layer"
    } else {
        &layer.name
    }
}

pub(super) fn layer_properties(ui: &mut Ui, commands: &mut Commands, tree: &Tree, entry: &Entry) {
    let layer = &entry.layer;
    let mut edit = |edit: LayerEdit| commands.edit(Edit::Layers(edit));
    if let Some(name) = row(ui, "Layer", |ui| layer_list(ui, tree, layer)) {
        edit(LayerEdit::MoveChosen(name));
    }
    CollapsingHeader::new("Colour and layer settings").show_unindented(ui, |ui| {
        if let Some(colour) = colour_row(ui, "Own colour", entry.colour, layer.colour) {
            edit(LayerEdit::ColourChosen(colour));
        }
        if let Some(colour) = colour_row(ui, "Layer colour", layer.colour, None) {
            edit(LayerEdit::Set(Layer {
                colour,
                ..Layer::clone(layer)
            }));
        }
        let id = Id::unique(("layer name", &layer.name));
        if let Some(to) = row(ui, "Layer name", |ui| {
            text_field(ui, id, "Layer name", &layer.name, FIELD_WIDTH)
        }) {
            edit(LayerEdit::Rename {
                from: layer.name.clone(),
                to,
            });
        }
    });
}

/// Returns the name of a newly chosen layer.
fn layer_list(ui: &mut Ui, tree: &Tree, current: &Layer) -> Option<String> {
    let mut chosen = None;
    let none = Layer::default();
    let list = ComboBox::from_id_salt("layer")
        .width(FIELD_WIDTH)
        .truncate()
        .selected_text(layer_label(current));
    let named = || {
        tree.branches
            .iter()
            .map(|branch| &*branch.layer)
            .filter(|layer| !layer.name.is_empty())
    };
    let shown = list.show_ui(ui, |ui| {
        for layer in [&none].into_iter().chain(named()) {
            if ui
                .selectable_label(layer.name == current.name, layer_label(layer))
                .clicked()
            {
                chosen = Some(layer.name.to_string());
            }
        }
        ui.separator();
        if ui.selectable_label(false, "New layer").clicked() {
            chosen = (1..)
                .map(|number: usize| format!("Layer {number}"))
                .find(|name| !named().any(|layer| layer.name.eq_ignore_ascii_case(name)));
        }
    });
    shown
        .response
        .accessible_name("Layer")
        .on_hover_text("Move the chosen curves to a layer");
    chosen
}

/// A colour that may be unset, and is then `inherited`. Returns a change.
fn colour_row(
    ui: &mut Ui,
    name: &str,
    current: Option<Colour>,
    inherited: Option<Colour>,
) -> Option<Option<Colour>> {
    let Colour(mut channels) = current.or(inherited).unwrap_or(Colour::BLACK);
    let mut is_set = current.is_some();
    row(ui, name, |ui| {
        is_set |= ui
            .color_edit_button_srgb(&mut channels)
            .accessible_name(name)
            .on_hover_text("DXF and SVG files keep this colour")
            .changed();
        if current.is_some() && ui.button("Clear").clicked() {
            is_set = false;
        }
    });
    Some(is_set.then_some(Colour(channels))).filter(|new| *new != current)
}
