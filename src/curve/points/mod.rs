//! Curves given by points on or near them.
//!
//! Points go in, and out comes a chain of lines, arcs and least-squares splines that keeps their
//! shape. This *base curve* gives every method tangents to fit to (Park 2004, 4.1).
//! [`Points::base_curve`] lists the stages, and `docs/points.md` gives their rules with examples.

mod base;
mod breaks;
mod circle;
mod convexity;
mod crossings;
mod ends;
mod input;
mod interpolation;
mod junctions;
mod noise;
mod refiner;
mod runs;
mod samples;
mod spline;
mod stretch;

pub(crate) use input::Mark;
pub use input::{Between, Points};
pub(crate) use interpolation::KnotSpacing;

use self::base::Base;
use self::breaks::Breaks;
use self::junctions::RunSequence;
use self::runs::find_runs;
use self::samples::{GREATEST_RESIDUAL, Repeats, Samples, shaping_tolerance};
use super::{Chain, CurveError};

impl<const D: usize> Points<D> {
    /// The base curve, close enough to the points to leave a share of `tolerance` for the arcs.
    pub(crate) fn chain(&self, tolerance: f64) -> Result<Chain<D>, CurveError> {
        self.validate()?;
        let tolerance =
            shaping_tolerance(&self.points, tolerance).ok_or(CurveError::SinglePoint)?;
        // Merging repeats gives the fairer curve, but may leave one of them too far from it.
        for repeats in [Repeats::First, Repeats::Centre] {
            if let Ok(chain) = self.base_curve(tolerance, repeats)
                && chain
                    .data()
                    .is_some_and(|data| data.residual <= GREATEST_RESIDUAL * tolerance)
            {
                return Ok(chain);
            }
        }
        self.base_curve(tolerance, Repeats::Each)
    }

    fn base_curve(&self, tolerance: f64, repeats: Repeats) -> Result<Chain<D>, CurveError> {
        let no_curve =
            || CurveError::invalid("points", "no base curve could be fitted to these points");
        // 1. Merge repeats and estimate the noise. No two neighbouring samples are the same.
        let samples = Samples::new(self, tolerance, repeats).ok_or_else(no_curve)?;
        // 2. Find the corners, and the long legs that are edges. No later stage takes one away.
        let breaks = Breaks::find(&samples);
        // 3. Between those, pick out lines and arcs. Every leg is then in exactly one run.
        let runs = find_runs(&samples, &breaks);
        // 4. Settle how the runs meet: at a corner, at a tangent, or through a free run.
        let sequence = RunSequence::new(&samples, breaks, runs);
        // 5. Give each run its spans. A line or an arc that misses a sample becomes a spline.
        let base = Base::fit(sequence).ok_or_else(no_curve)?;
        // 6. Link the spans, and find the foot of every point on them, repeats included.
        base.into_chain(self, &samples)
    }
}
