//! Applies `--layer` to a file's layers, and gives a layer the colour that all its curves share.

use std::collections::HashMap;
use std::sync::Arc;

use crate::document::{Colour, Document, FileError, Layer, Layers};

/// `layers` with those of the `names` shown and exported, and the rest hidden.
pub(super) fn choose(layers: &Layers, names: &[String]) -> Result<Layers, FileError> {
    for name in names {
        layers.called(name).map_err(|error| error.at("layer"))?;
    }
    let mut chosen = Layers::default();
    for layer in layers.iter() {
        let is_chosen = names
            .iter()
            .any(|name| Layer::key_of(layer.called()) == Layer::key_of(name));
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
