//! The colours that stand for layers and curves on the screen.

use std::hash::{DefaultHasher, Hash, Hasher};

use egui::Color32;

use crate::app::widgets::theme::Palette;
use crate::document::{Entry, Layer};

/// A named layer with no colour borrows one of the theme's, so that it can be told from others.
pub(crate) fn layer_tint(layer: &Layer, palette: &Palette) -> Color32 {
    match layer.colour {
        Some(colour) => palette.legible(colour.0),
        None if layer.name.is_empty() => palette.curve,
        None => {
            let spare = [
                palette.arcs[0],
                palette.arcs[1],
                palette.band,
                palette.comb,
                palette.offset,
                palette.accent,
            ];
            let mut hasher = DefaultHasher::new();
            layer.name.hash(&mut hasher);
            spare[hasher.finish() as usize % spare.len()]
        }
    }
}

pub(crate) fn curve_tint(entry: &Entry, palette: &Palette) -> Color32 {
    entry.colour.map_or_else(
        || layer_tint(&entry.layer, palette),
        |colour| palette.legible(colour.0),
    )
}
