//! The layer and the colour of the chosen curves, and the settings of that layer.

use egui::{CollapsingHeader, ComboBox, Id, PopupCloseBehavior, RichText, Ui};

use super::tree::Tree;
use crate::app::commands::Commands;
use crate::app::panels::{own_tolerance_row, side_row};
use crate::app::state::State;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{FIELD_WIDTH, choice_row, row, text_field};
use crate::document::{Colour, Entry, Layer};
use crate::edit::{Edit, LayerEdit};

pub(super) fn layer_label(layer: &Layer) -> &str {
    if layer.name.is_empty() {
        "No layer"
    } else {
        &layer.name
    }
}

/// The colours that laser programs and DXF both know.
const STANDARD_COLOURS: [(&str, [u8; 3]); 7] = [
    ("Black", [0, 0, 0]),
    ("Red", [255, 0, 0]),
    ("Yellow", [255, 255, 0]),
    ("Green", [0, 255, 0]),
    ("Cyan", [0, 255, 255]),
    ("Blue", [0, 0, 255]),
    ("Magenta", [255, 0, 255]),
];

pub(super) fn layer_properties(ui: &mut Ui, commands: &mut Commands, tree: &Tree, entry: &Entry) {
    let layer = &entry.layer;
    if let Some(name) = row(ui, "Layer", |ui| layer_list(ui, tree, layer)) {
        commands.edit(Edit::Layers(LayerEdit::MoveChosen(name)));
    }
    if (tree.has_layers() || entry.colour.is_some())
        && let Some(colour) = colour_row(ui, commands, "Colour", "As its layer", entry.colour)
    {
        commands.edit(Edit::Layers(LayerEdit::ColourChosen(colour)));
    }
    for (applies, text) in [
        (layer.hidden, "Its layer is hidden."),
        (layer.locked, "Its layer is locked."),
        (!layer.exported, "Its layer is not exported."),
    ] {
        if applies {
            ui.colored_label(Palette::of(ui).arc(1), text);
        }
    }
}

pub(super) fn layer_settings(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    layer: &Layer,
    unfolds: bool,
) {
    ui.separator();
    let header = CollapsingHeader::new("Layer settings").open(unfolds.then_some(true));
    header.show_unindented(ui, |ui| {
        let id = Id::unique(("layer", &layer.name));
        if let Some(to) = row(ui, "Name", |ui| {
            text_field(ui, id, "Layer name", &layer.name, ui.available_width())
        }) {
            commands.edit(Edit::Layers(LayerEdit::Rename {
                from: layer.name.clone(),
                to,
            }));
        }
        let mut changed = layer.clone();
        changed.colour =
            colour_row(ui, commands, "Layer colour", "None", layer.colour).unwrap_or(layer.colour);
        changed.tolerance = own_tolerance_row(
            ui,
            state,
            commands,
            id.with("tolerance"),
            "Layer tolerance",
            layer.tolerance,
        )
        .unwrap_or(layer.tolerance);
        changed.side = side_row(ui, state, "Layer side", layer.side).unwrap_or(layer.side);
        if let Some(role) = choice_row(ui, "Role", layer.role()) {
            changed.set_role(role);
        }
        if changed != *layer {
            commands.edit(Edit::Layers(LayerEdit::Set(changed)));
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

/// A colour that may be unset, and is then called `unset`. Returns a change.
fn colour_row(
    ui: &mut Ui,
    commands: &mut Commands,
    name: &str,
    unset: &str,
    current: Option<Colour>,
) -> Option<Option<Colour>> {
    let palette = Palette::of(ui);
    let label = |colour: Option<Colour>| {
        let Some(colour) = colour else {
            return RichText::new(unset);
        };
        let standard = STANDARD_COLOURS
            .iter()
            .find(|(_, channels)| *channels == colour.0);
        RichText::new(standard.map_or(colour.to_string(), |(name, _)| (*name).to_owned()))
            .color(palette.legible(colour.0))
    };
    let mut chosen = current;
    row(ui, name, |ui| {
        let list = ComboBox::from_id_salt(name)
            .width(FIELD_WIDTH)
            .height(400.0)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .selected_text(label(current));
        let shown = list.show_ui(ui, |ui| {
            for colour in [None]
                .into_iter()
                .chain(STANDARD_COLOURS.map(|(_, channels)| Some(Colour(channels))))
            {
                if ui
                    .selectable_value(&mut chosen, colour, label(colour))
                    .clicked()
                {
                    ui.close();
                }
            }
            let code = current.unwrap_or(Colour::BLACK).to_string();
            let id = Id::unique(("code", name));
            match text_field(ui, id, "Colour code", &code, FIELD_WIDTH).map(Colour::try_from) {
                Some(Ok(colour)) => chosen = Some(colour),
                Some(Err(error)) => commands.show_error(error),
                None => {}
            }
        });
        shown
            .response
            .accessible_name(name)
            .on_hover_text("DXF and SVG files keep this colour");
    });
    (chosen != current).then_some(chosen)
}
