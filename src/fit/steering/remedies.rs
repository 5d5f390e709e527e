//! Finds, for each place that breaks a limit, a tolerance at which it would not, so that the notice
//! can name one. It does so by fitting the curve again at ever looser tolerances.

use std::f64::consts::SQRT_2;

use super::unmet::{Cause, Unmet};
use crate::curve::Chain;
use crate::fit::context::FitContext;
use crate::fit::{Cancel, Effort, Fit, FitError, FitOptions, Fittable, limit_for};
use crate::geometry::rounded;

/// Each try loosens the tolerance by √2, up to this share of the curve's size. A looser path would
/// not resemble the curve, and each try costs a fit.
const LOOSEST_SHARE: f64 = 0.25;
const MOST_TRIES: i32 = 40;

impl<const D: usize> Unmet<D> {
    fn wants_remedy(&self) -> bool {
        matches!(self.cause, Cause::Limit { remedy: None, .. })
    }

    /// Where `fit` breaks the same limit at this place, if it does.
    fn like_in<'a>(&self, fit: &'a Fit<D>) -> Option<&'a Self> {
        let limit_of = |unmet: &Self| match unmet.cause {
            Cause::Limit { limit, .. } => Some(limit),
            Cause::Wish { .. } | Cause::Corner => None,
        };
        let own = limit_of(self)?;
        let is_closed = fit.chain.closure.is_closed();
        let lap = if is_closed { fit.chain.whole().to } else { 0.0 };
        fit.unmet.iter().find(|other| {
            let mut range = other.range;
            // A segment that spans the start of a closed curve is listed only for its part after it.
            if range.from == 0.0
                && let Some(last) = fit.proved.get(fit.path.segments().len())
            {
                range.from = last.range.from - lap;
            }
            let mut laps = [-lap, 0.0, lap].into_iter().map(|by| range.shifted(by));
            limit_of(other) == Some(own)
                && laps.any(|range| self.range.from <= range.to && range.from <= self.range.to)
        })
    }

    fn set_remedy(&mut self, tolerance: Option<f64>) {
        if let Cause::Limit { remedy, .. } = &mut self.cause {
            *remedy = tolerance;
        }
    }
}

impl<const D: usize> Fit<D> {
    /// Refits the curve ever more loosely, until each broken limit is kept. A draft has no time for
    /// that.
    pub(crate) fn find_remedies(&mut self, cancel: &Cancel) -> Result<(), FitError>
    where
        Chain<D>: Fittable<D>,
    {
        let tolerances =
            (1..=MOST_TRIES).map(|count| rounded(self.band.finest() * SQRT_2.powi(count), 2));
        for tolerance in
            tolerances.take_while(|tolerance| *tolerance <= LOOSEST_SHARE * self.chain.size)
        {
            if self.options.effort == Effort::Draft || !self.unmet.iter().any(Unmet::wants_remedy) {
                break;
            }
            let mut band = self.band.clone();
            for step in &mut band.steps {
                step.tolerance = step.tolerance.max(tolerance);
            }
            let options = FitOptions {
                tolerance: self.options.tolerance.max(tolerance),
                ..self.options
            };
            let limit = limit_for(&self.chain, &options);
            let context = FitContext::new(&self.chain, &options, limit, cancel);
            let looser = match super::fit(&self.chain, context, band) {
                Err(FitError::Stalled { .. }) => continue,
                looser => looser?,
            };
            // A path that crosses itself is no remedy, and a looser one would only cross more.
            if looser.construction.is_crossed {
                break;
            }
            for unmet in self.unmet.iter_mut().filter(|unmet| unmet.wants_remedy()) {
                unmet.set_remedy(unmet.like_in(&looser).is_none().then_some(tolerance));
            }
        }
        Ok(())
    }

    /// Takes over the remedies of an `earlier` fit of the same curve.
    pub(crate) fn with_remedies_of(mut self, earlier: &Self) -> Self {
        for unmet in &mut self.unmet {
            if let Some(other) = unmet.like_in(earlier)
                && let Cause::Limit { remedy, .. } = other.cause
            {
                unmet.set_remedy(remedy);
            }
        }
        self
    }
}
