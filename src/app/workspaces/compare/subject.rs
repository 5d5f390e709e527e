//! What is compared: the whole document, or its active curve or pass.

use std::sync::Arc;

use crate::app::App;
use crate::curve::Chain;
use crate::document::{CurveId, Document};
use crate::fit::Curves;

#[derive(Clone)]
pub(crate) enum Compared {
    Whole(Document),
    Curve(Document, CurveId),
    Pass(Arc<Chain<3>>),
}

/// Settings aside.
impl PartialEq for Compared {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Whole(own), Self::Whole(other)) => own.changes_since(other).next().is_none(),
            (Self::Curve(own, id), Self::Curve(other, other_id)) => own.entry(*id) == other.entry(*other_id),
            (Self::Pass(own), Self::Pass(other)) => Arc::ptr_eq(own, other),
            _ => false,
        }
    }
}

impl Compared {
    pub fn curves(&self) -> Curves {
        match self {
            Self::Whole(document) => document.shown_curves(),
            Self::Curve(document, id) => {
                let bodies = document.entry(*id).map(|entry| entry.body.clone()).into_iter().collect();
                if document.is_in_space() { Curves::Space(bodies) } else { Curves::Plane(bodies) }
            }
            Self::Pass(chain) => Curves::Pass(chain.clone()),
        }
    }
}

impl App {
    /// `None` while a pass is being made.
    pub(super) fn compared(&self) -> Option<Compared> {
        let document = self.editor.document().clone();
        Some(match self.editor.active_pass().filter(|_| self.comparison.only_active) {
            None => Compared::Whole(document),
            Some(pass) if self.editor.active_curve().is_some() => Compared::Curve(document, pass.curve),
            Some(pass) => Compared::Pass(self.sides.space.fits.current_chain(pass)?.clone()),
        })
    }
}
