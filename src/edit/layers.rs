//! Edits of layers, and of the layers and colours of curves.

use std::sync::Arc;

use super::Editor;
use crate::document::{Colour, Layer};

pub(crate) enum LayerEdit {
    /// Replaces the layer of the same name.
    Set(Layer),
    /// A layer that is given the name of another joins it.
    Rename {
        from: Arc<str>,
        to: String,
    },
    ShowOnly(Arc<str>),
    /// Moves the chosen curves to the layer of this name, which may be new.
    MoveChosen(String),
    /// `None` stands for the colour of the layer.
    ColourChosen(Option<Colour>),
}

impl Editor {
    pub(super) fn edit_layers(&mut self, edit: LayerEdit) {
        match edit {
            LayerEdit::Set(new) => self.history.edit().update_layers(|layer| {
                if layer.name == new.name {
                    layer.clone_from(&new);
                }
            }),
            LayerEdit::Rename { from, to } => self.rename_layer(&from, to.trim()),
            LayerEdit::ShowOnly(name) => self
                .history
                .edit()
                .update_layers(|layer| layer.hidden = layer.name != name),
            LayerEdit::MoveChosen(name) => {
                // A new layer changes nothing about how its first curve is cut.
                let like = self
                    .active_entry()
                    .map(|entry| Layer::clone(&entry.layer))
                    .unwrap_or_default();
                let new = Layer {
                    colour: like.colour,
                    tolerance: like.tolerance,
                    side: like.side,
                    kerf_side: like.kerf_side,
                    cutting: like.cutting,
                    ..Layer::named(name.trim())
                };
                let layer = self.document().layers().adopt(if new.name.is_empty() {
                    Layer::default()
                } else {
                    new
                });
                self.mark_chosen(|entry| entry.layer = layer.clone());
            }
            LayerEdit::ColourChosen(colour) => self.mark_chosen(|entry| entry.colour = colour),
        }
    }

    fn rename_layer(&mut self, from: &str, to: &str) {
        let layers = self.document().layers();
        let Some(old) = layers.get(from) else {
            return;
        };
        let other = layers
            .get(to)
            .filter(|other| other.name != old.name)
            .cloned();
        let new = other.unwrap_or_else(|| {
            Arc::new(Layer {
                name: to.into(),
                ..Layer::clone(old)
            })
        });
        self.history.edit().update_all(|entry| {
            if entry.layer.name == old.name {
                entry.layer = new.clone();
            }
        });
    }

    /// The layer that a new curve goes on: the active curve's, if the curve could be worked on there.
    pub(super) fn layer_for_new_curves(&self) -> Arc<Layer> {
        let is_open = |layer: &Layer| !layer.hidden && !layer.locked;
        if let Some(entry) = self.active_entry().filter(|entry| is_open(&entry.layer)) {
            return entry.layer.clone();
        }
        let mut layers = self.document().layers();
        let names = std::iter::once(String::new())
            .chain((1..).map(|number: usize| format!("Layer {number}")));
        names
            .map(|name| layers.adopt(Layer::named(&name)))
            .find(|layer| is_open(layer))
            .unwrap_or_default()
    }
}
