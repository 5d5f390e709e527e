//! What every method is given: the curve, the options, and the distance that the path may stray.
//!
//! Methods prove their segments through the context, so that the side of a one-sided band is checked
//! with the bound, and so that each try reaches the lab's listener.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::draft::Construction;
use super::neck::Neck;
use super::polygon::{Distance, Gauge, sampled};
use super::steps::{Listener, Miss, Step, Test};
use super::{FitError, FitOptions};
use crate::arc::{Biarc, Family, Frame, Segment};
use crate::curve::{Chain, Hand, Limits, Side, Vertex};
use crate::geometry::{Interval, Vector};
use crate::measure::{Exceeded, Proof, Proved, SIDE_SLACK, bound, keeps_side, prove};

/// The most segments in the fit of one stretch of a curve.
const MAX_SEGMENTS: usize = 2_000_000;

/// Stops a fit, an export or a check from another thread. Its clones stop together.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

// A worker is cancelled by being stopped.
portable_as!(for Cancel => (), |_| (), |()| Self::default());

impl Cancel {
    /// Asks the work to stop. It then returns an error.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), FitError> {
        if self.is_cancelled() {
            Err(FitError::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A fit of the same curve with only the first of the necks. Its parts that no later neck reaches
/// need not be searched again.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'a> {
    pub proved: &'a [Proved],
    pub construction: &'a Construction,
}

/// How the path of an excerpt meets the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Junction {
    /// With the curve's own tangent.
    Smooth,
    Corner,
}

/// One curve to be fitted.
#[derive(Clone, Copy)]
pub(crate) struct FitContext<'a, const D: usize = 2> {
    pub chain: &'a Chain<D>,
    pub options: &'a FitOptions,
    /// How far the path may be from the chain: the tolerance, less what is spent on rounding.
    pub limit: f64,
    /// The places where `fewest` must stay closer than that.
    pub necks: &'a [Neck],
    pub earlier: Option<Earlier<'a>>,
    pub cancel: &'a Cancel,
    pub listener: Option<&'a Listener<D>>,
    /// The side that `fewest` keeps to, and the limits that it obeys where it can.
    pub hand: Option<Hand>,
    pub limits: Limits,
    /// How `fewest` ends, if the chain is an excerpt of a longer one.
    pub ends: Option<[Junction; 2]>,
}

impl<'a, const D: usize> FitContext<'a, D> {
    pub fn new(
        chain: &'a Chain<D>,
        options: &'a FitOptions,
        limit: f64,
        cancel: &'a Cancel,
    ) -> Self {
        Self {
            chain,
            options,
            limit,
            necks: &[],
            earlier: None,
            cancel,
            listener: None,
            hand: None,
            limits: Limits::default(),
            ends: None,
        }
    }

    /// How far a path may cross to the wrong side. The other half is left for fusing segments.
    pub fn side_slack(&self) -> f64 {
        SIDE_SLACK / 2.0 * self.limit
    }

    fn check_side(&self, range: Interval, segment: &Segment<D>) -> Result<(), Exceeded> {
        self.hand.map_or(Ok(()), |hand| {
            keeps_side(self.chain, range, segment, hand, self.side_slack())
        })
    }

    /// One segment with its bound, if it is within the limit and on the right side.
    pub fn proved(&self, range: Interval, segment: Segment<D>) -> Result<Proved<D>, Exceeded> {
        let deviation = bound(self.chain, range, &segment, self.limit)?;
        self.check_side(range, &segment)?;
        Ok(Proved {
            segment,
            range,
            deviation,
        })
    }

    /// Called from every loop whose length depends on the tolerance.
    pub fn check_progress(&self, segments_so_far: usize) -> Result<(), FitError> {
        self.cancel.check()?;
        if segments_so_far > MAX_SEGMENTS {
            return Err(FitError::TooLarge {
                what: "segments",
                limit: MAX_SEGMENTS,
            });
        }
        Ok(())
    }

    /// The segments with their bounds, if they are within the limit over `range`.
    pub fn prove(&self, range: Interval, segments: &[Segment<D>]) -> Option<Proof<D>> {
        let keeps_side = |arc: &Proved<D>| self.check_side(arc.range, &arc.segment).is_ok();
        let proof = prove(self.chain, range, segments, self.limit).ok();
        let proof = proof.filter(|proof| proof.iter().all(keeps_side));
        self.tried(range, segments, Test::Bound, proof)
    }

    /// The same context without its listener, for work that the lab should not replay.
    pub fn quiet(&self) -> Self {
        Self {
            listener: None,
            ..*self
        }
    }

    #[inline]
    pub fn report(&self, step: impl FnOnce() -> Step<D>) {
        if let Some(listener) = self.listener {
            listener.hear(step);
        }
    }

    /// Reports the `outcome` of a test of `arcs`, and hands it on.
    pub fn tried<T>(
        &self,
        range: Interval,
        arcs: &[Segment<D>],
        test: Test,
        outcome: Option<T>,
    ) -> Option<T> {
        self.report(|| Step::Tried {
            arcs: arcs.to_vec(),
            test,
            miss: outcome.is_none().then(|| self.miss(range, arcs)).flatten(),
        });
        outcome
    }

    fn miss(&self, range: Interval, arcs: &[Segment<D>]) -> Option<Miss<D>> {
        const SAMPLES: usize = 96;
        let frames: Vec<Frame<D>> = arcs.iter().map(Frame::new).collect();
        let samples = sampled(self.chain, range, SAMPLES);
        let misses = samples.iter().map(|vertex| Miss {
            on_curve: vertex.point,
            distance: Frame::nearest(&frames, vertex.point),
        });
        misses.max_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// Adds proved segments to `path`.
    pub fn keep(&self, path: &mut Vec<Proved<D>>, proved: &[Proved<D>]) {
        if !proved.is_empty() {
            self.report(|| Step::Kept {
                arcs: segments_of(proved),
                range: range_of(proved),
            });
        }
        path.extend_from_slice(proved);
    }

    pub fn stalled(&self, at: f64) -> FitError {
        FitError::Stalled {
            parameter: self.chain.source_parameter(at, Side::After),
        }
    }
}

impl FitContext<'_> {
    /// How far the path may stray to the left of the curve at `point`, and to the right.
    pub fn room_at(&self, point: Vector) -> [f64; 2] {
        [Hand::Left, Hand::Right].map(|hand| Neck::room(self.necks, self.limit, point, hand))
    }

    /// The biarc over `range` by the chosen joint rule. Only the optimal rule needs `polygon`.
    pub fn biarc(
        &self,
        range: Interval,
        distance: Distance,
        polygon: impl Fn() -> Vec<Vertex>,
    ) -> Option<Biarc> {
        let mut vertices = None;
        let cost = |biarc: &Biarc, limit: f64| {
            Gauge::new(self, biarc, limit).measure(distance, vertices.get_or_insert_with(&polygon))
        };
        let family = Family::new(self.chain.end_poses(range));
        family.pick_watched(self.options.joint_rule(), cost, |ratios, best| {
            let ends = [ratios.from, ratios.to].into_iter();
            let limits = ends.filter_map(|ratio| family.with_leg_ratio(ratio));
            self.report(|| Step::Narrowed {
                ratios,
                best: best.to_vec(),
                limits: limits.flatten().collect(),
            });
        })
    }

    /// [`Self::biarc`], if it is within `allowed` of `polygon`.
    pub fn biarc_near(
        &self,
        range: Interval,
        distance: Distance,
        polygon: &[Vertex],
        allowed: f64,
    ) -> Option<Biarc> {
        let biarc = self.biarc(range, distance, || polygon.to_vec())?;
        let apart = Gauge::new(self, &biarc, allowed).measure(distance, polygon);
        self.tried(range, &biarc, Test::Polygon, apart)
            .and(Some(biarc))
    }
}

/// The parameters that consecutive segments stand for. There must be at least one.
pub(super) fn range_of<const D: usize>(proved: &[Proved<D>]) -> Interval {
    Interval::new(proved[0].range.from, proved[proved.len() - 1].range.to)
}

pub(super) fn segments_of<const D: usize>(proved: &[Proved<D>]) -> Vec<Segment<D>> {
    proved.iter().map(|proved| proved.segment).collect()
}
