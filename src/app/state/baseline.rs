//! A fit that is kept, to be seen beside whatever comes after it.

use super::fits::Fits;
use crate::curve::Chain;
use crate::document::{Document, Units};
use crate::fit::{Effort, Fittable};

pub(crate) struct Baseline<const D: usize> {
    /// The document as it was when the fit was kept.
    document: Document,
    /// The fits of that document, in the units of the open one.
    pub fits: Fits<D>,
}

impl<const D: usize> Baseline<D> {
    /// Keeps `fits`, which must be the settled fits of `document`.
    pub fn new(document: &Document, fits: &Fits<D>) -> Self {
        Self {
            document: document.clone(),
            fits: fits.settled_copy(),
        }
    }

    /// Asks for new fits if the open document has changed to other `units`.
    pub(super) fn follow(&mut self, units: Units)
    where
        Chain<D>: Fittable<D>,
    {
        if units != self.fits.document().units {
            let mut converted = self.document.clone();
            converted.convert(units);
            self.fits.follow(&converted, None, Effort::Full);
        }
    }
}
