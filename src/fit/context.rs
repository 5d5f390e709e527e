//! What every method is given.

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
use crate::measure::{Deviation, Exceeded, Proof, Proved, SIDE_SLACK, bound, keeps_side, prove};

/// The most segments in the fit of one stretch of a curve.
const MAX_SEGMENTS: usize = 2_000_000;

/// Stops a fit, an export or a check from another thread. Its clones stop together.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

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
    /// The share of the tolerance that the bound may spend.
    pub limit: f64,
    /// Where `fewest` spends less than that.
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

    /// The bound of one segment, if it is within the limit and on the right side.
    pub fn bound(&self, range: Interval, segment: &Segment<D>) -> Result<Deviation, Exceeded> {
        let deviation = bound(self.chain, range, segment, self.limit)?;
        self.check_side(range, segment).map(|()| deviation)
    }

    /// Called from every loop whose length depends on the tolerance.
    pub fn check_progress(&self, segments_so_far: usize) -> Result<(), FitError> {
        self.cancel.check()?;
        if segments_so_far > MAX_SEGMENTS {
            Err(FitError::TooLarge {
                what: "segments",
                limit: MAX_SEGMENTS,
            })
        } else {
            Ok(())
        }
    }

    /// The segments with their bounds, if they are within the limit over `range`.
    pub fn prove(&self, range: Interval, segments: &[Segment<D>]) -> Option<Proof<D>> {
        self.tried(
            range,
            segments,
            Test::Bound,
            prove(self.chain, range, segments, self.limit)
                .ok()
                .filter(|proof| {
                    proof
                        .iter()
                        .all(|arc| self.check_side(arc.range, &arc.segment).is_ok())
                }),
        )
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
        let misses = sampled(self.chain, range, SAMPLES)
            .into_iter()
            .map(|vertex| Miss {
                on_curve: vertex.point,
                distance: Frame::nearest(&frames, vertex.point),
            });
        misses.max_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// Adds proved segments to `path`.
    pub fn keep(&self, path: &mut Vec<Proved<D>>, proved: &[Proved<D>]) {
        if let (Some(first), Some(last)) = (proved.first(), proved.last()) {
            self.report(|| Step::Kept {
                arcs: segments_of(proved),
                range: Interval::new(first.range.from, last.range.to),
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
            let limits = || {
                [ratios.from, ratios.to]
                    .into_iter()
                    .filter_map(|ratio| family.with_leg_ratio(ratio))
                    .flatten()
                    .collect()
            };
            self.report(|| Step::Narrowed {
                ratios,
                best: best.to_vec(),
                limits: limits(),
            });
        })
    }
}

pub(super) fn segments_of<const D: usize>(proved: &[Proved<D>]) -> Vec<Segment<D>> {
    proved.iter().map(|proved| proved.segment).collect()
}
