//! The rows of the export dialog that give each layer its own feed, power and depth.

use egui::{CollapsingHeader, Ui};

use super::machine::optional_row;
use crate::app::commands::Commands;
use crate::app::widgets::{choice_row, hint, section};
use crate::document::{Document, Layer, Machine, Preset, Units};
use crate::edit::{Edit, LayerEdit};

/// A drawing with more layers than this lists only so many.
const MOST_LISTED: usize = 100;

pub(super) fn controls(
    ui: &mut Ui,
    machine: &Machine,
    units: Units,
    document: &Document,
    commands: &mut Commands,
) {
    let layers = document.layers();
    if layers.iter().len() < 2 && layers.iter().all(|layer| **layer == Layer::named("")) {
        return;
    }
    section(ui, "Layers");
    hint(ui, "What a layer does not set follows the machine.");
    for layer in layers
        .iter()
        .filter(|layer| !layer.hidden)
        .take(MOST_LISTED)
    {
        let name = if layer.name.is_empty() {
            "No layer"
        } else {
            &layer.name
        };
        let title = if layer.exported {
            name.to_owned()
        } else {
            format!("{name} (not cut)")
        };
        let mut changed = Layer::clone(layer);
        CollapsingHeader::new(title)
            .id_salt(("layer", &layer.name))
            .show_unindented(ui, |ui| {
                ui.checkbox(&mut changed.exported, "Cut this layer");
                if document.kerf > 0.0
                    && let Some(role) = choice_row(ui, "Role", layer.role())
                {
                    changed.set_role(role);
                }
                let own = &mut changed.cutting;
                optional_row(
                    ui,
                    "Own feed",
                    &mut own.feed,
                    machine.feed,
                    (Some(units), "/min"),
                    "The speed of the cut",
                );
                let (power, usual) = if machine.preset == Preset::Mill {
                    ("Own speed", 10_000.0)
                } else {
                    ("Own power", 100.0)
                };
                optional_row(
                    ui,
                    power,
                    &mut own.power,
                    machine.power.unwrap_or(usual),
                    (None, ""),
                    "The S word of the code that starts the tool",
                );
                if machine.preset == Preset::Mill {
                    optional_row(
                        ui,
                        "Own cutting height",
                        &mut own.cut_height,
                        machine.cut_height,
                        (Some(units), ""),
                        "The tool cuts at this Z",
                    );
                    optional_row(
                        ui,
                        "Own step down",
                        &mut own.step_down,
                        machine.step_down.unwrap_or(1.0),
                        (Some(units), ""),
                        "Cut in even laps that are at most this much deeper",
                    );
                }
                let mut repeats = own.repeats.map(|count| count as f64);
                optional_row(
                    ui,
                    "Own repeats",
                    &mut repeats,
                    2.0,
                    (None, ""),
                    "How often each contour is cut at its full depth",
                );
                own.repeats = repeats.map(|count| count.round().max(1.0) as usize);
            });
        if changed != **layer {
            commands.edit(Edit::Layers(LayerEdit::Set(changed)));
        }
    }
}
