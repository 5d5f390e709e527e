//! What is worked out from the document, in two dimensions and in three. Views are written once for
//! both, and only the results that are on show are kept up to date.

use egui::Context;

use super::baseline::Baseline;
use super::fits::{Fits, Totals};
use super::reviewer::Reviewer;
use crate::document::{CurveId, Document};
use crate::edit::PassId;
use crate::fit::Effort;

pub(crate) struct Results<const D: usize> {
    pub fits: Fits<D>,
    pub(super) baseline: Option<Baseline<D>>,
    pub reviewer: Reviewer<D>,
}

impl<const D: usize> Results<D> {
    fn new(context: &Context) -> Self {
        Self {
            fits: Fits::new(context),
            baseline: None,
            reviewer: Reviewer::default(),
        }
    }

    /// The baselines, unless they are being made again in other units.
    pub fn baseline_fits(&self) -> Option<&Fits<D>> {
        let is_ready = |fits: &&Fits<D>| {
            fits.totals().is_settled() && fits.document().units == self.fits.document().units
        };
        self.baseline
            .as_ref()
            .map(|baseline| &baseline.fits)
            .filter(is_ready)
    }
}

pub(crate) struct ResultsByDimension {
    pub plane: Results<2>,
    pub space: Results<3>,
    pub in_space: bool,
}

/// Evaluates an expression with a name bound to the results that are on show.
macro_rules! with_results {
    ($all:expr, &mut $results:ident => $body:expr) => {
        if $all.in_space {
            let $results = &mut $all.space;
            $body
        } else {
            let $results = &mut $all.plane;
            $body
        }
    };
    ($all:expr, $results:ident => $body:expr) => {
        if $all.in_space {
            let $results = &$all.space;
            $body
        } else {
            let $results = &$all.plane;
            $body
        }
    };
}
pub(crate) use with_results;

impl ResultsByDimension {
    pub fn new(context: &Context) -> Self {
        Self {
            plane: Results::new(context),
            space: Results::new(context),
            in_space: false,
        }
    }

    pub fn totals(&self) -> &Totals {
        with_results!(self, results => results.fits.totals())
    }

    pub fn is_settled(&self) -> bool {
        self.totals().is_settled()
    }

    /// Whether a curve or a pass has a fit on show.
    pub fn is_fitted(&self, pass: PassId) -> bool {
        with_results!(self, results => results.fits.analysis(pass).is_some())
    }

    /// How many coordinates are on show.
    pub fn dimensions(&self) -> usize {
        if self.in_space { 3 } else { 2 }
    }

    pub fn has_baseline(&self) -> bool {
        with_results!(self, results => results.baseline.is_some())
    }

    /// Follows `document` in one number of dimensions, and lets go of the fits in the other.
    pub fn follow(
        &mut self,
        document: &Document,
        in_space: bool,
        watched: Option<CurveId>,
        effort: Effort,
    ) {
        if in_space != self.in_space {
            with_results!(self, &mut results => results.fits.follow(&Document::default(), None, effort));
            self.in_space = in_space;
        }
        with_results!(self, &mut results => results.fits.follow(document, watched, effort));
    }
}
