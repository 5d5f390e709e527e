//! Finds, for each place that breaks a limit, a tolerance at which it would not.

use std::f64::consts::SQRT_2;

use super::unmet::{Cause, Unmet};
use crate::curve::Chain;
use crate::fit::context::FitContext;
use crate::fit::{Cancel, Effort, Fit, FitError, FitOptions, Fittable, limit_for};
use crate::geometry::Interval;
use crate::geometry::rounded;

/// Each try loosens the tolerance by √2, up to this share of the curve's size.
const LOOSEST_SHARE: f64 = 0.25;
const MOST_TRIES: i32 = 40;

impl<const D: usize> Unmet<D> {
    fn wants_remedy(&self) -> bool {
        matches!(self.cause, Cause::Limit { remedy: None, .. })
    }

    /// Whether `fit` breaks the same limit at this place.
    fn recurs_in(&self, fit: &Fit<D>) -> bool {
        fit.unmet.iter().any(|other| self.is_like(other, fit))
    }

    /// Whether `other`, which is of `fit`, is about the same limit at this place.
    fn is_like(&self, other: &Self, fit: &Fit<D>) -> bool {
        let is_same_limit = matches!((self.cause, other.cause), (Cause::Limit { limit, .. }, Cause::Limit { limit: others, .. }) if limit == others);
        // A segment that spans the start of a closed curve is listed only for its part after the start.
        let before_start = fit
            .proved
            .get(fit.path.segments().len())
            .filter(|_| other.range.from == 0.0);
        let lap = if fit.chain.closure.is_closed() {
            fit.chain.whole().to
        } else {
            0.0
        };
        let range = Interval::new(
            before_start.map_or(other.range.from, |last| last.range.from - lap),
            other.range.to,
        );
        is_same_limit
            && [-lap, 0.0, lap].into_iter().any(|shift| {
                self.range.from <= range.to + shift && range.from + shift <= self.range.to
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
            let context = FitContext::new(
                &self.chain,
                &options,
                limit_for(&self.chain, &options),
                cancel,
            );
            let looser = match super::fit(&self.chain, context, band) {
                Err(FitError::Stalled { .. }) => continue,
                looser => looser?,
            };
            for unmet in self.unmet.iter_mut().filter(|unmet| unmet.wants_remedy()) {
                unmet.set_remedy((!unmet.recurs_in(&looser)).then_some(tolerance));
            }
        }
        Ok(())
    }

    /// Takes over the remedies of an `earlier` fit of the same curve.
    pub(crate) fn with_remedies_of(mut self, earlier: &Self) -> Self {
        for unmet in &mut self.unmet {
            if let Some(Cause::Limit { remedy, .. }) = earlier
                .unmet
                .iter()
                .find(|other| unmet.is_like(other, earlier))
                .map(|other| other.cause)
            {
                unmet.set_remedy(remedy);
            }
        }
        self
    }
}
