//! Applies `--layer` to a file's layers, and gives a layer the colour that all its curves share.

use std::collections::HashMap;
use std::sync::Arc;

use crate::document::{Colour, Document, FileError, Layer, Layers};

/// The most layers that a message names.
const LISTED_LAYERS: usize = 20;

/// The name by which the curves on no layer are chosen, as in DXF.
const UNNAMED: &str = "0";

fn name_of(layer: &Layer) -> &str {
    if layer.name.is_empty() {
        UNNAMED
    } else {
        &layer.name
    }
}

/// `layers` with those of the `names` shown and exported, and the rest hidden.
pub(super) fn choose(layers: &Layers, names: &[String]) -> Result<Layers, FileError> {
    let is_named = |layer: &Layer, name: &str| Layer::key_of(name_of(layer)) == Layer::key_of(name);
    let is_unknown = |name: &&String| !layers.iter().any(|layer| is_named(layer, name));
    if let Some(name) = names.iter().find(is_unknown) {
        let listed: Vec<String> = layers
            .iter()
            .take(LISTED_LAYERS)
            .map(|layer| format!("{:?}", name_of(layer)))
            .collect();
        let more = if layers.iter().len() > LISTED_LAYERS {
            " and more"
        } else {
            ""
        };
        return Err(FileError::setting(format!(
            "layer: no curve is on {name:?}; the layers are {}{more}",
            listed.join(", ")
        )));
    }
    let mut chosen = Layers::default();
    for layer in layers.iter() {
        let is_chosen = names.iter().any(|name| is_named(layer, name));
        chosen.adopt(Layer {
            hidden: !is_chosen,
            is_set_aside: !is_chosen && !layer.hidden,
            exported: true,
            ..Layer::clone(layer)
        });
    }
    Ok(chosen)
}

/// If all the curves that show on a named layer have one colour, makes that the layer's colour.
pub(super) fn share_colours(document: &mut Document) {
    let mut shared: HashMap<Arc<str>, Option<Colour>> = HashMap::new();
    for entry in document.entries().filter(|entry| {
        !entry.hidden && !entry.layer.name.is_empty() && entry.layer.colour.is_none()
    }) {
        shared
            .entry(entry.layer.name.clone())
            .or_insert(entry.colour)
            .take_if(|colour| Some(*colour) != entry.colour);
    }
    document.update_layers(|layer| {
        layer.colour = layer.colour.or(shared.get(&layer.name).copied().flatten())
    });
    document.update_all(|entry| {
        entry.colour = entry
            .colour
            .and_then(|colour| colour.unless(entry.layer.colour))
    });
}
