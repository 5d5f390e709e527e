//! The colours that stand for layers and curves on the screen.

use egui::Color32;

use crate::app::widgets::theme::Palette;
use crate::document::Colour;

/// What has no colour is drawn like text. Any other colour is the one that is exported, made legible.
pub(crate) fn tint(colour: Option<Colour>, palette: &Palette) -> Color32 {
    colour.map_or(palette.curve, |colour| palette.legible(colour.0))
}
