//! What the user has said about a curve's role, by a setting or by the name of its layer. The drawing's
//! nesting decides only where nothing has been said.

use clap::ValueEnum;
use strum::VariantArray;

use super::Contour;
use crate::document::{Document, Entry, Layer, Role};
use crate::toolpath::KerfSide;

/// A contour is the page's edge if its box and its area are within this share of the page's. That allows
/// for a frame that is drawn half a stroke inside it.
const PAGE_SHARE: f64 = 0.01;

pub(crate) fn is_cut(entry: &Entry) -> bool {
    entry.is_shown() && entry.layer.exported && entry.role != Some(Role::Guide)
}

/// Whether a curve belongs to the drawing without being cut. A hidden one does only if it is hidden
/// because other layers were asked for by name.
pub(super) fn is_guide(entry: &Entry) -> bool {
    !is_cut(entry) && (entry.is_shown() || !entry.hidden && entry.layer.is_set_aside)
}

/// What the curves of a layer are to the cut. It sets the layer's kerf side, and whether it is exported.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, VariantArray)]
pub(crate) enum LayerRole {
    Auto,
    Outside,
    Inside,
    OnLine,
    Guide,
}

impl Layer {
    pub(crate) fn role(&self) -> LayerRole {
        match self.side_by_name().unwrap_or(self.kerf_side) {
            KerfSide::Auto | KerfSide::Nesting => LayerRole::Auto,
            KerfSide::Outside => LayerRole::Outside,
            KerfSide::Inside => LayerRole::Inside,
            KerfSide::OnLine if self.exported => LayerRole::OnLine,
            KerfSide::OnLine => LayerRole::Guide,
        }
    }

    pub(crate) fn set_role(&mut self, role: LayerRole) {
        self.exported =
            role != LayerRole::Guide && (self.exported || self.role() == LayerRole::Guide);
        self.kerf_side = match role {
            LayerRole::Auto if self.says("outside") != self.says("inside") => KerfSide::Nesting,
            LayerRole::Auto => KerfSide::Auto,
            LayerRole::Outside => KerfSide::Outside,
            LayerRole::Inside => KerfSide::Inside,
            LayerRole::OnLine | LayerRole::Guide => KerfSide::OnLine,
        };
    }

    /// Whether `word` is one of the words of the name, as in `CUT_OUTSIDE`, `Outside 2` or `cutOutside`.
    fn says(&self, word: &str) -> bool {
        let letters: Vec<char> = self.name.chars().collect();
        let is_one_word = |a: &char, b: &char| {
            a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
        };
        letters
            .chunk_by(is_one_word)
            .any(|own| String::from_iter(own).eq_ignore_ascii_case(word))
    }

    /// The side that the layer's name gives it, if it has been given no other.
    pub(crate) fn side_by_name(&self) -> Option<KerfSide> {
        match (self.kerf_side, self.says("outside"), self.says("inside")) {
            (KerfSide::Auto, true, false) => Some(KerfSide::Outside),
            (KerfSide::Auto, false, true) => Some(KerfSide::Inside),
            _ => None,
        }
    }

    pub(super) fn is_named_like_sheet(&self) -> bool {
        ["sheet", "stock", "bed"].iter().any(|word| self.says(word))
    }
}

/// The side of a curve's kerf. `Auto` leaves it to the nesting.
pub(super) fn side_of(entry: &Entry) -> KerfSide {
    match (entry.role, entry.layer.kerf_side) {
        (Some(Role::Part), _) => KerfSide::Outside,
        (Some(Role::Hole), _) => KerfSide::Inside,
        (Some(Role::Mark | Role::Guide), _) => KerfSide::OnLine,
        (None, KerfSide::Nesting) => KerfSide::Auto,
        (None, side) => entry.layer.side_by_name().unwrap_or(side),
    }
}

/// Whether a `guide`, which has this `area`, stands for the sheet that the parts are cut from.
pub(super) fn is_sheet(document: &Document, guide: &Contour, area: impl Fn() -> f64) -> bool {
    let is_page = document.page.is_some_and(|page| {
        let (extent, size) = (guide.chain.extent(), page.max - page.min);
        (extent.min - page.min)
            .amax()
            .max((extent.max - page.max).amax())
            <= PAGE_SHARE * size.min()
            && area() >= (1.0 - 5.0 * PAGE_SHARE) * size.product()
    });
    guide.side == KerfSide::Auto && (is_page || guide.label.layer.is_named_like_sheet())
}
