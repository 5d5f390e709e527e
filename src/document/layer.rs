//! Layers, which group the curves that a machine treats alike.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Colour, Cutting, Document, FileError};
use crate::curve::BandSide;
use crate::toolpath::KerfSide;

/// A document has no list of layers: each curve holds its own. So a layer exists only while a curve
/// is on it, and a change to it shows as a change to those curves.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Layer {
    /// Empty for the curves that are on no layer.
    pub name: Arc<str>,
    /// The colour of its curves that have none of their own.
    pub colour: Option<Colour>,
    pub hidden: bool,
    pub locked: bool,
    /// If not, its curves are drawn and fitted, but neither written nor checked.
    pub exported: bool,
    /// For its curves that have none of their own, in place of the document's.
    pub tolerance: Option<f64>,
    pub side: Option<BandSide>,
    pub kerf_side: KerfSide,
    pub cutting: Cutting,
    /// Whether it is hidden only because other layers were asked for by name. It is not saved.
    pub is_set_aside: bool,
}

impl Default for Layer {
    fn default() -> Self {
        Self::named("")
    }
}

impl Layer {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            colour: None,
            hidden: false,
            locked: false,
            exported: true,
            tolerance: None,
            side: None,
            kerf_side: KerfSide::Auto,
            cutting: Cutting::default(),
            is_set_aside: false,
        }
    }

    /// Names are compared without regard to case, as CAD programs do.
    pub fn key_of(name: &str) -> String {
        name.to_lowercase()
    }

    /// The name by which an option chooses it. That of the curves on no layer is "0", as in DXF.
    pub fn called(&self) -> &str {
        if self.name.is_empty() {
            "0"
        } else {
            &self.name
        }
    }

    pub fn key(&self) -> String {
        Self::key_of(&self.name)
    }
}

/// A set of layers with different names, in the order of their arrival.
#[derive(Clone, Default)]
pub(crate) struct Layers {
    list: Vec<Arc<Layer>>,
    by_key: HashMap<String, usize>,
}

impl Layers {
    pub fn position(&self, name: &str) -> Option<usize> {
        self.by_key.get(&Layer::key_of(name)).copied()
    }

    pub fn get(&self, name: &str) -> Option<&Arc<Layer>> {
        Some(&self.list[self.position(name)?])
    }

    /// The layer that is [called](Layer::called) `name`. The error lists the names that there are.
    pub fn called(&self, name: &str) -> Result<&Arc<Layer>, FileError> {
        const LISTED: usize = 20;
        self.get(name)
            .or_else(|| self.iter().find(|layer| layer.called() == name))
            .ok_or_else(|| {
                let listed: Vec<String> = self
                    .iter()
                    .take(LISTED)
                    .map(|layer| format!("{:?}", layer.called()))
                    .collect();
                let more = if self.list.len() > LISTED {
                    " and more"
                } else {
                    ""
                };
                FileError::setting(format!(
                    "no curve is on {name:?}; the layers are {}{more}",
                    listed.join(", ")
                ))
            })
    }

    /// The layer that has the name of `layer`, which is `layer` itself if that name is new.
    pub fn adopt(&mut self, layer: impl Into<Arc<Layer>>) -> Arc<Layer> {
        let layer = layer.into();
        let index = *self.by_key.entry(layer.key()).or_insert(self.list.len());
        if index == self.list.len() {
            self.list.push(layer);
        }
        self.list[index].clone()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Arc<Layer>> {
        self.list.iter()
    }
}

impl<'a> FromIterator<&'a Arc<Layer>> for Layers {
    fn from_iter<I: IntoIterator<Item = &'a Arc<Layer>>>(all: I) -> Self {
        let mut layers = Self::default();
        let mut last = None;
        for layer in all {
            // Neighbouring curves mostly share a layer, which saves looking up its name.
            if last.replace(Arc::as_ptr(layer)) != Some(Arc::as_ptr(layer)) {
                layers.adopt(layer.clone());
            }
        }
        layers
    }
}

impl Document {
    pub(crate) fn layers(&self) -> Layers {
        self.entries().map(|entry| &entry.layer).collect()
    }

    /// Lets `change` alter each layer, once for all of its curves.
    pub(crate) fn update_layers(&mut self, mut change: impl FnMut(&mut Layer)) {
        let before = self.layers();
        let changed = |layer: &Arc<Layer>| {
            let mut layer = Layer::clone(layer);
            change(&mut layer);
            Arc::new(layer)
        };
        let after: Vec<Arc<Layer>> = before.iter().map(changed).collect();
        let moves: Vec<_> = self
            .entries()
            .filter_map(|entry| {
                let layer = &after[before.position(&entry.layer.name)?];
                (*layer != entry.layer).then_some((entry.id, layer))
            })
            .collect();
        for (id, layer) in moves {
            self.update(id, |entry| entry.layer = layer.clone());
        }
    }

    /// The same document, showing only what is exported.
    pub(crate) fn as_exported(&self) -> Self {
        let mut exported = self.clone();
        exported.update_layers(|layer| layer.hidden |= !layer.exported);
        exported
    }
}
