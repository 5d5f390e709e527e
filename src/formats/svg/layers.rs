//! Tells which groups are layers: Inkscape's own, or else the outermost groups that have names.

use std::sync::Arc;

use roxmltree::{Document, Node};

use super::INKSCAPE;
use crate::document::{Layer, Layers};

pub(super) struct LayerFinder {
    has_marked_layers: bool,
    layers: Layers,
}

fn is_marked(node: Node) -> bool {
    node.attribute((INKSCAPE, "groupmode")) == Some("layer")
}

/// What the user called an element.
pub(super) fn name_of<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attribute((INKSCAPE, "label")).or(node.attribute("id"))
}

impl LayerFinder {
    pub fn of(document: &Document) -> Self {
        Self {
            has_marked_layers: document.descendants().any(is_marked),
            layers: Layers::default(),
        }
    }

    /// The name of the layer that `node` is, if it is one.
    pub fn name<'a>(&self, node: Node<'a, '_>) -> Option<&'a str> {
        let is_layer = if self.has_marked_layers {
            is_marked(node)
        } else {
            node.tag_name().name() == "g"
                && node.parent_element() == Some(node.document().root_element())
        };
        // Illustrator keeps a name that cannot be an id here.
        node.attribute("data-name")
            .or(name_of(node))
            .filter(|name| is_layer && !name.is_empty())
    }

    /// Adds `layer`, or gives the known one of its name. If only one of the two is hidden, the new
    /// one is renamed instead.
    pub fn adopt(&mut self, mut layer: Layer) -> Arc<Layer> {
        while let Some(known) = self.layers.get(&layer.name)
            && known.hidden != layer.hidden
        {
            layer.name = format!("{} 2", layer.name).into();
        }
        self.layers.adopt(layer)
    }
}
