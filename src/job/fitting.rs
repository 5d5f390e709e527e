//! Fits the contours of a job, each within its band, and then parts the paths that cross.

use std::sync::Arc;

use super::cut::{MAX_OUTPUT_SEGMENTS, too_many_segments};
use super::{Job, JobError, is_cut};
use crate::curve::Chain;
use crate::document::FileError;
use crate::fit::{Cancel, Fit, FitError, FitOptions, Fittable, Method, fit_chain};
use crate::geometry::map_indices;

impl<const D: usize> Job<D>
where
    Chain<D>: Fittable<D>,
{
    /// One fit for each of [`Self::to_cut`], of which there must be at least one.
    pub fn fit(&self, cancel: &Cancel) -> Result<Vec<Arc<Fit<D>>>, FileError> {
        self.fit_by(&|_| self.document.options.method, cancel)
    }

    /// [`Self::fit`], with a method for the contour at each index.
    pub fn fit_by(
        &self,
        method: &(dyn Fn(usize) -> Method + Sync),
        cancel: &Cancel,
    ) -> Result<Vec<Arc<Fit<D>>>, FileError> {
        let (document, contours) = (&self.document, self.to_cut());
        if contours.is_empty() {
            let has_only_uncut = document.count() > 0 && !document.entries().any(is_cut);
            let reason = if has_only_uncut {
                ": each is hidden, or on a layer that is not exported"
            } else {
                ""
            };
            return Err(FileError::invalid(format!(
                "there is no curve to fit{reason}"
            )));
        }
        let fit = |index: usize| {
            let options = FitOptions {
                method: method(index),
                ..document.options
            };
            let mut fit = fit_chain(contours[index].chain.clone(), &options, cancel)?;
            fit.find_remedies(cancel).map(|()| fit.into())
        };
        let fits = self.fit_each(&fit, cancel)?;
        if fits
            .iter()
            .map(|fit| fit.path().segments().len())
            .sum::<usize>()
            > MAX_OUTPUT_SEGMENTS
        {
            return Err(too_many_segments());
        }
        Ok(fits)
    }

    /// The fit that `fit` gives for the contour at each index, or another where two of those cross.
    pub fn fit_each(
        &self,
        fit: &(dyn Fn(usize) -> Result<Arc<Fit<D>>, FitError> + Sync),
        cancel: &Cancel,
    ) -> Result<Vec<Arc<Fit<D>>>, JobError> {
        let outcomes = map_indices(self.to_cut().len(), &|index| {
            cancel.check().and_then(|()| fit(index))
        });
        let mut fits = outcomes
            .into_iter()
            .zip(&self.contours)
            .map(|(outcome, contour)| outcome.map_err(|error| self.error_at(contour.id, error)))
            .collect::<Result<Vec<_>, _>>()?;
        for (index, fit) in
            Chain::<D>::parted(&fits.iter().map(Arc::as_ref).collect::<Vec<_>>(), cancel)?
        {
            fits[index] = fit.into();
        }
        Ok(fits)
    }
}
