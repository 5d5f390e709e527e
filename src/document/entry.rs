//! One curve or surface of a document, with its name, its layer and what is asked of its fit.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::{Colour, Layer};
use crate::curve::{Body, Steering};

/// Tells a curve from every other that its document has held. It is not saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[macro_rules_derive(Portable!)]
pub struct CurveId(pub(crate) u64);

/// What a curve is to the part that is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Role {
    /// The edge of a part, so a kerf runs outside it.
    Part,
    /// The edge of a hole, so a kerf runs inside it.
    Hole,
    /// It is cut on the line, and bounds nothing.
    Mark,
    /// It is not cut, and bounds nothing.
    Guide,
}

#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Entry {
    pub id: CurveId,
    pub name: Arc<str>,
    pub body: Arc<Body>,
    /// It is not drawn, fitted or exported.
    pub hidden: bool,
    /// The editor does not change its shape.
    pub locked: bool,
    pub layer: Arc<Layer>,
    /// `None` stands for the colour of its layer.
    pub colour: Option<Colour>,
    /// `None` leaves it to the layer and to the drawing.
    pub role: Option<Role>,
    pub steering: Arc<Steering>,
}

impl Entry {
    /// An entry on no layer. It gets its id when it is added to a document.
    pub fn new(name: &str, body: impl Into<Arc<Body>>) -> Self {
        Self {
            id: CurveId(0),
            name: name.into(),
            body: body.into(),
            hidden: false,
            locked: false,
            layer: Arc::default(),
            colour: None,
            role: None,
            steering: Arc::default(),
        }
    }

    pub fn has_body(&self, body: &Arc<Body>) -> bool {
        Arc::ptr_eq(&self.body, body) || self.body == *body
    }

    /// Whether neither it nor its layer is hidden.
    pub fn is_shown(&self) -> bool {
        !self.hidden && !self.layer.hidden
    }

    pub fn is_locked(&self) -> bool {
        self.locked || self.layer.locked
    }

    /// Drops the z of a curve, unless it is locked.
    pub fn flatten(&mut self) {
        if let Some(curve) = self.body.as_curve().filter(|_| !self.is_locked()) {
            let flat = Body::from(curve.resized::<2>());
            // A tangent that points straight up has no direction in the plane.
            if flat.validate().is_ok() {
                self.body = Arc::new(flat);
            }
        }
    }

    pub(super) fn needs_space(&self) -> bool {
        self.is_shown() && !self.body.is_flat()
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        (self.hidden, self.locked, self.colour) == (other.hidden, other.locked, other.colour)
            && self.role == other.role
            && self.layer == other.layer
            && self.steering == other.steering
            && self.name == other.name
            && self.has_body(&other.body)
    }
}
