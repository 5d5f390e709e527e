//! What is compared: the whole document, or its active curve or pass.

use std::sync::Arc;

use super::State;
use crate::curve::Chain;
use crate::document::{CurveId, Document};
use crate::job::Curves;

#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Compared {
    Whole(Document),
    Curve(Document, CurveId),
    Pass(Arc<Chain<3>>),
}

fn steers_alike(own: &Document, other: &Document) -> bool {
    (own.side, own.limits, own.gap, own.kerf > 0.0)
        == (other.side, other.limits, other.gap, other.kerf > 0.0)
}

/// Two are equal when their curves and their steering are, whatever the options of their documents.
impl PartialEq for Compared {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Whole(own), Self::Whole(other)) => {
                own.changes_since(other).next().is_none() && steers_alike(own, other)
            }
            (Self::Curve(own, id), Self::Curve(other, other_id)) => {
                own.entry(*id) == other.entry(*other_id) && steers_alike(own, other)
            }
            (Self::Pass(own), Self::Pass(other)) => Arc::ptr_eq(own, other),
            _ => false,
        }
    }
}

impl Compared {
    /// Returns `None` while the active pass of a surface is being made.
    pub fn of(state: &State, only_active: bool) -> Option<Self> {
        let document = state.document().clone();
        Some(match state.editor.active_pass().filter(|_| only_active) {
            None => Self::Whole(document),
            Some(pass) if state.editor.active_curve().is_some() => {
                Self::Curve(document, pass.curve)
            }
            Some(pass) => Self::Pass(state.results.space.fits.current_chain(pass)?.clone()),
        })
    }

    pub fn curves(&self) -> Curves {
        match self {
            Self::Whole(document) => Curves::Drawing(Box::new(document.clone())),
            Self::Curve(document, id) => Curves::Drawing(Box::new(document.with_only(*id))),
            Self::Pass(chain) => Curves::Pass(chain.clone()),
        }
    }
}
