//! The transform, paint, clips and layer that an element inherits and hands on to its children.

use std::rc::Rc;
use std::sync::Arc;

use super::clip::Clip;
use super::layers::name_of;
use super::length::{Measured, Measures};
use super::paint::Painting;
use super::style::{Style, Variables};
use super::viewport::{Page, fitted};
use crate::document::Layer;
use crate::geometry::Affine;

#[derive(Clone)]
pub(super) struct GraphicsState<'a> {
    /// From the element's coordinates to the drawing's.
    pub map: Affine,
    pub measures: Measures,
    pub variables: Variables,
    pub painting: Painting,
    pub visible: bool,
    pub clips: Vec<Rc<Clip>>,
    pub name: &'a str,
    pub layer: Arc<Layer>,
    pub depth: usize,
}

impl<'a> GraphicsState<'a> {
    pub fn of_page(page: &Page) -> Self {
        Self {
            map: page.map,
            measures: Measures::of_viewport(page.size),
            variables: Variables::default(),
            painting: Painting::default(),
            visible: true,
            clips: Vec::new(),
            name: "",
            layer: Arc::default(),
            depth: 0,
        }
    }

    /// What the children of an element inherit, apart from its transform and clips.
    pub fn inside(&self, style: &Style<'a>) -> Self {
        Self {
            measures: self.measures.inside(style),
            variables: style.variables.clone(),
            painting: self.painting.inside(style),
            visible: match style.keyword("visibility").as_deref() {
                Some("hidden" | "collapse") => false,
                Some("visible") => true,
                _ => self.visible,
            },
            name: name_of(style.node)
                .filter(|_| self.depth > 0)
                .unwrap_or(self.name),
            depth: self.depth + 1,
            ..self.clone()
        }
    }

    /// Moves into the coordinates of an `svg` or a `symbol`. A `use` that refers to it, `user`, may
    /// set its size.
    pub fn enter_viewport(&mut self, element: Measured, user: Option<Measured>) {
        let mut size = self.measures.viewport;
        if element.style.node.parent_element().is_some() {
            let side = |name| {
                user.and_then(|user| user.length(name))
                    .or(element.length(name))
            };
            size.x = side("width").unwrap_or(size.x);
            size.y = side("height").unwrap_or(size.y);
            self.move_to_corner_of(element);
            let overflow = element.style.keyword("overflow");
            if !matches!(overflow.as_deref(), Some("visible" | "auto")) {
                let corners = [[0.0, 0.0], [size.x, 0.0], [size.x, size.y], [0.0, size.y]];
                let corners = corners.map(|corner| self.map.apply(corner.into()));
                let clip = Clip::of_polygons(vec![vec![corners.to_vec()]]);
                self.clips.push(Rc::new(clip));
            }
        }
        let (inner, viewport) = fitted(element.style, size);
        self.map = self.map.after(&inner);
        self.measures.viewport = viewport;
    }

    pub fn move_to_corner_of(&mut self, element: Measured) {
        let shift = Affine::<2>::translation(element.pair("x", "y"));
        self.map = self.map.after(&shift);
    }
}
