//! The curves of the document, sorted into their layers for the list.

use std::collections::HashMap;
use std::sync::Arc;

use crate::document::{CurveId, Document, Layer};

/// With more curves than this, layers start folded, so that one layer cannot fill the list.
const MOST_UNFOLDED: usize = 30;

pub(super) struct Branch {
    pub layer: Arc<Layer>,
    pub curves: Vec<CurveId>,
}

#[derive(Clone, Copy)]
pub(super) enum Row<'a> {
    Layer(&'a Branch),
    Curve(CurveId),
}

#[derive(Default)]
pub(super) struct Tree {
    /// What the branches were made from.
    document: Document,
    pub branches: Vec<Branch>,
    /// The layers that have been folded or unfolded, and whether each is now open.
    opened: HashMap<Arc<str>, bool>,
}

impl Tree {
    /// Sorts the curves again only if one has come, gone or changed its layer.
    pub fn follow(&mut self, document: &Document) {
        let has_moved = |id: CurveId| {
            document.entry(id).map(|entry| &entry.layer)
                != self.document.entry(id).map(|entry| &entry.layer)
        };
        if document.changes_since(&self.document).any(has_moved) {
            let layers = document.layers();
            self.branches = layers
                .iter()
                .map(|layer| Branch {
                    layer: layer.clone(),
                    curves: Vec::new(),
                })
                .collect();
            for entry in document.entries() {
                self.branches[layers.position(&entry.layer.name).unwrap_or(0)]
                    .curves
                    .push(entry.id);
            }
        }
        self.document = document.clone();
    }

    /// A document that makes no use of layers is a plain list.
    pub fn has_layers(&self) -> bool {
        self.branches
            .iter()
            .any(|branch| *branch.layer != Layer::default())
    }

    pub fn is_open(&self, layer: &Layer) -> bool {
        let usual = self.document.count() <= MOST_UNFOLDED || self.branches.len() == 1;
        !self.has_layers() || self.opened.get(&layer.name).copied().unwrap_or(usual)
    }

    pub fn set_open(&mut self, layer: &Layer, is_open: bool) {
        self.opened.insert(layer.name.clone(), is_open);
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let has_layers = self.has_layers();
        self.branches.iter().flat_map(move |branch| {
            let curves = if self.is_open(&branch.layer) {
                &branch.curves[..]
            } else {
                &[]
            };
            has_layers
                .then_some(Row::Layer(branch))
                .into_iter()
                .chain(curves.iter().copied().map(Row::Curve))
        })
    }
}
