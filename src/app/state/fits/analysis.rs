//! A finished fit, with the figures that the views show of it. It is made by a worker and never changes,
//! so a frame only reads it.

use std::sync::Arc;
use std::time::Duration;

use crate::arc::Path;
use crate::curve::Chain;
use crate::fit::{Fit, Fittable, TypedFit, ideal_count};
use crate::formats::tally::Tally;
use crate::measure::Pairing;
use crate::toolpath::OffsetError;

#[macro_rules_derive(Portable!)]
pub(crate) struct Analysis<const D: usize = 2> {
    pub fit: Arc<Fit<D>>,
    /// The same fit, for what is drawn only in the plane or only in space.
    pub typed: TypedFit,
    pub pairing: Pairing<D>,
    pub time: Duration,
    pub tally: Tally,
    /// How many corners the path has.
    pub corners: usize,
    /// The ideal count N*.
    pub ideal: f64,
    pub smallest_radius: Option<f64>,
    /// `None` if the document has no offset.
    pub offset: Option<Result<Vec<Path>, OffsetError>>,
}

impl<const D: usize> Analysis<D>
where
    Chain<D>: Fittable<D>,
{
    /// `offset` is the document's.
    pub fn new(fit: Arc<Fit<D>>, time: Duration, offset: f64) -> Self {
        let typed = Chain::<D>::typed(fit.clone());
        let path = fit.path();
        Self {
            offset: match &typed {
                TypedFit::Plane(flat) if offset != 0.0 => Some(flat.try_offset(offset)),
                _ => None,
            },
            pairing: fit.pairing(),
            ideal: ideal_count(&fit.chain, &fit.band),
            tally: Tally::of(path.segments()),
            corners: (0..path.segments().len())
                .filter_map(|index| path.corner_before(index))
                .count(),
            smallest_radius: path.smallest_radius(),
            fit,
            typed,
            time,
        }
    }
}
