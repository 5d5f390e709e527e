//! The window's results in two dimensions and in three. Its views are written once for both, and only
//! the side that is on show is kept up to date.

use egui::Context;

use super::fits::{Fits, Totals};
use super::pin::Pinned;
use super::reviewer::Judge;
use crate::document::{CurveId, Document};
use crate::fit::Effort;

pub(crate) struct Side<const D: usize> {
    pub fits: Fits<D>,
    pub pinned: Option<Pinned<D>>,
    pub judge: Judge<D>,
}

impl<const D: usize> Side<D> {
    fn new(context: &Context) -> Self {
        Self { fits: Fits::new(context), pinned: None, judge: Judge::default() }
    }
}

pub(crate) struct Sides {
    pub plane: Side<2>,
    pub space: Side<3>,
    pub in_space: bool,
}

/// Evaluates an expression with a name bound to the side that is on show.
macro_rules! on_side {
    ($sides:expr, &mut $side:ident => $body:expr) => {
        if $sides.in_space {
            let $side = &mut $sides.space;
            $body
        } else {
            let $side = &mut $sides.plane;
            $body
        }
    };
    ($sides:expr, $side:ident => $body:expr) => {
        if $sides.in_space {
            let $side = &$sides.space;
            $body
        } else {
            let $side = &$sides.plane;
            $body
        }
    };
}
pub(crate) use on_side;

impl Sides {
    pub fn new(context: &Context) -> Self {
        Self { plane: Side::new(context), space: Side::new(context), in_space: false }
    }

    pub fn totals(&self) -> &Totals {
        on_side!(self, side => side.fits.totals())
    }

    pub fn is_settled(&self) -> bool {
        self.totals().is_settled()
    }

    pub fn is_pinned(&self) -> bool {
        on_side!(self, side => side.pinned.is_some())
    }

    /// Follows `document` on one side, and lets go of the fits of the other.
    pub fn follow(&mut self, document: &Document, in_space: bool, watched: Option<CurveId>, effort: Effort) {
        if in_space != self.in_space {
            on_side!(self, &mut side => side.fits.follow(&Document::default(), None, effort));
            self.in_space = in_space;
        }
        on_side!(self, &mut side => side.fits.follow(document, watched, effort));
    }
}
