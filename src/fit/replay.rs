//! A fit together with the steps that led to it, which the lab plays back.

use std::sync::Arc;

use super::context::Cancel;
use super::error::FitError;
use super::options::FitOptions;
use super::steps::{Listener, Step};
use super::{Fit, fit_steered};
use crate::curve::Chain;

/// A fit, and how it came about.
#[macro_rules_derive(Portable!)]
pub(crate) struct Replay<const D: usize = 2> {
    pub fit: Fit<D>,
    pub steps: Vec<Step<D>>,
}

impl<const D: usize> Replay<D>
where
    Chain<D>: super::Fittable<D>,
{
    pub fn record(
        chain: Arc<Chain<D>>,
        options: &FitOptions,
        cancel: &Cancel,
    ) -> Result<Self, FitError> {
        let listener = Listener::default();
        let fit = fit_steered(&chain, None, options, cancel, Some(&listener))?;
        Ok(Self {
            fit,
            steps: listener.into_steps(),
        })
    }
}
