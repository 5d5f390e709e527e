//! The fields of one layer in a saved document.

use serde::{Deserialize, Serialize};

use super::{is_default, unless};
use crate::curve::{BandSide, check_tolerance};
use crate::document::{Colour, Cutting, FileError, Layer, Layers};
use crate::toolpath::KerfSide;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a layer: an object with a name")]
pub(super) struct SavedLayer {
    name: String,
    colour: Option<Colour>,
    #[serde(default, skip_serializing_if = "is_default")]
    hidden: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    locked: bool,
    export: Option<bool>,
    tolerance: Option<f64>,
    side: Option<BandSide>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub kerf: KerfSide,
    #[serde(default, skip_serializing_if = "is_default")]
    cutting: Cutting,
}

/// The layers that have more to them than a name.
pub(super) fn write_layers(layers: &Layers) -> Vec<SavedLayer> {
    let stated = layers
        .iter()
        .filter(|layer| ***layer != Layer::named(&layer.name));
    stated
        .map(|layer| SavedLayer {
            name: layer.name.to_string(),
            colour: layer.colour,
            hidden: layer.hidden,
            locked: layer.locked,
            tolerance: layer.tolerance,
            side: layer.side,
            kerf: layer.kerf_side,
            cutting: layer.cutting,
            export: unless(layer.exported, true),
        })
        .collect()
}

pub(super) fn read_layers(saved: Vec<SavedLayer>) -> Result<Layers, FileError> {
    let mut layers = Layers::default();
    for (index, layer) in saved.into_iter().enumerate() {
        let place = format!("layers[{index}] {:?}", layer.name);
        if layers.get(&layer.name).is_some() {
            return Err(FileError::invalid("an earlier layer has this name").at(place));
        }
        if let Some(tolerance) = layer.tolerance {
            check_tolerance("tolerance", tolerance)
                .map_err(|error| FileError::from(error).at(place))?;
        }
        layers.adopt(Layer {
            name: layer.name.into(),
            colour: layer.colour,
            hidden: layer.hidden,
            locked: layer.locked,
            tolerance: layer.tolerance,
            side: layer.side,
            kerf_side: layer.kerf,
            cutting: layer.cutting,
            is_set_aside: false,
            exported: layer.export.unwrap_or(true),
        });
    }
    Ok(layers)
}
