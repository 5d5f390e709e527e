//! Curves in space: in their own plane if they have one, and otherwise by biarcs that leave it.

use super::lines;
use crate::arc::{Biarc, Family, Frame, Segment, Twist};
use crate::curve::{Chain, Side, Vertex};
use crate::fit::Fittable;
use crate::fit::context::{FitContext, segments_of};
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::halving::halve_until;
use crate::fit::longest::longest_range;
use crate::fit::options::{Effort, Method};
use crate::fit::polygon::sampled;
use crate::fit::runs::{each_in_parallel, fit_run, fit_through_corners};
use crate::fit::steps::Step;
use crate::geometry::{Interval, Plane, Pose};
use crate::measure::{Deviation, Proof, Proved};

/// A curve lies in a plane if it leaves it by no more than rounding, or than both these shares of
/// the tolerance and of its size.
const FLAT_SHARE_OF_LIMIT: f64 = 1e-4;
const FLAT_SHARE_OF_SIZE: f64 = 1e-7;

/// The points of the curve by which a joint is judged.
const SAMPLES: usize = 16;

/// The ratio of the control legs is searched between e to the ± this.
const RATIO_REACH: f64 = 1.8;

/// How many steps the search for a ratio takes, and to what share of its length a span is found.
struct Tuning {
    ratio_steps: usize,
    precision: f64,
}

impl Chain<3> {
    /// The plane in which the curve is fitted to within `limit`, if it lies in one.
    pub fn plane_for(&self, limit: f64) -> Option<Plane> {
        self.plane(
            (FLAT_SHARE_OF_LIMIT * limit)
                .min(FLAT_SHARE_OF_SIZE * self.size)
                .max(self.rounding),
        )
    }
}

impl Fittable<3> for Chain<3> {
    #[cfg(feature = "gui")]
    fn is_twisted(&self, tolerance: f64) -> bool {
        self.plane_for(tolerance).is_none()
    }

    #[cfg(feature = "gui")]
    fn typed(fit: std::sync::Arc<crate::fit::Fit<3>>) -> crate::fit::TypedFit {
        crate::fit::TypedFit::Space(fit)
    }

    fn draft(context: &FitContext<3>) -> Result<Draft<3>, FitError> {
        let chain = context.chain;
        if let Some(plane) = chain.plane_for(context.limit) {
            return in_plane(context, &plane);
        }
        match context.options.method {
            Method::Fewest => fit_through_corners(context, fewest),
            Method::Bisection => each_in_parallel(context, &chain.runs(0.0), |run| {
                fit_run(context, *run, bisection)
            }),
            Method::Lines => fit_through_corners(context, lines::fit),
            method @ (Method::FatPolygon | Method::ActiveTolerance | Method::OptimalBiarc) => {
                Err(FitError::NeedsPlane { method })
            }
        }
    }
}

/// Fits the curve's shadow, and pays for the distance between the two.
fn in_plane(context: &FitContext<3>, plane: &Plane) -> Result<Draft<3>, FitError> {
    let chain = context.chain.flattened(plane);
    let depth = context.chain.depth(plane);
    let lift = plane.lift();
    let flat = FitContext {
        limits: context.limits,
        ends: context.ends,
        ..FitContext::new(
            &chain,
            context.options,
            context.limit - depth,
            context.cancel,
        )
    };
    let draft = Chain::<2>::draft(&flat)?;
    let lifted = draft.proved.iter().map(|arc| Proved {
        segment: arc.segment.mapped(&lift),
        range: arc.range,
        deviation: Deviation {
            bound: arc.deviation.bound + depth,
            ..arc.deviation
        },
    });
    Ok(Draft {
        spans_start: draft.spans_start,
        ..Draft::of(lifted)
    })
}

/// The greatest distance from any of `points` to `arcs`.
fn miss<'a>(
    arcs: impl IntoIterator<Item = Segment<3>>,
    points: impl IntoIterator<Item = &'a Vertex<3>>,
) -> f64 {
    let frames: smallvec::SmallVec<[Frame<3>; 2]> =
        arcs.into_iter().map(|arc| Frame::new(&arc)).collect();
    points
        .into_iter()
        .map(|vertex| Frame::nearest(&frames, vertex.point))
        .fold(0.0, f64::max)
}

/// Tseng and Chen's four arcs, or two where the osculating planes give none; else two halves.
fn bisection(context: &FitContext<3>, range: Interval) -> Result<Draft<3>, FitError> {
    let mut draft = Draft::default();
    let mut spans = Vec::new();
    let attempt = |range: Interval| {
        let family = Family::new(context.chain.end_poses(range));
        let arcs = family.single().map(|single| Biarc::from_slice(&[single]));
        let arcs = arcs
            .or_else(|| twisted_biarc(context, range))
            .or_else(|| family.with_leg_ratio(1.0));
        Ok(arcs
            .and_then(|arcs| context.prove(range, &arcs))
            .inspect(|_| spans.push(range)))
    };
    halve_until(
        context,
        range,
        &mut draft,
        |range| context.chain.divide(range, 0.5),
        attempt,
    )?;
    draft.construction.spatial_biarcs = spans;
    Ok(draft)
}

fn twisted_biarc(context: &FitContext<3>, range: Interval) -> Option<Biarc<3>> {
    let twist = Twist::over(context.chain, range)?;
    context.report(|| Step::Planes { twist });
    twist.biarcs(|family, lift| {
        let [from, to] = [family.start, family.end].map(|end| lift.apply(end.point));
        let mut points = None;
        family.pick(context.options.joint_rule(), |biarc: &Biarc, limit: f64| {
            let points = points.get_or_insert_with(|| sampled(context.chain, range, 2 * SAMPLES));
            let beside = points
                .iter()
                .filter(|vertex| (vertex.point - from).dot(&(to - vertex.point)) > 0.0);
            Some(miss(biarc.iter().map(|arc| arc.mapped(lift)), beside))
                .filter(|miss| *miss <= limit)
        })
    })
}

fn fewest(context: &FitContext<3>, range: Interval) -> Result<Draft<3>, FitError> {
    /// Bisection spends four arcs on each span, so it is tried only on paths of at most this many.
    const BISECTION_HOPELESS: usize = 24;
    match longest_biarcs(context, range) {
        Ok(longest)
            if context.options.effort == Effort::Draft
                || longest.proved.len() > BISECTION_HOPELESS =>
        {
            Ok(longest)
        }
        Ok(longest) => {
            let halved = bisection(&context.quiet(), range)
                .ok()
                .filter(|halved| halved.proved.len() < longest.proved.len());
            let report = |halved: &Draft<3>| {
                context.report(|| Step::Kept {
                    arcs: segments_of(&halved.proved),
                    range,
                })
            };
            Ok(halved.inspect(report).unwrap_or(longest))
        }
        Err(FitError::Stalled { .. }) => bisection(context, range),
        Err(error) => Err(error),
    }
}

/// From each joint, the longest span that two arcs cover with the best ratio of their legs.
fn longest_biarcs(context: &FitContext<3>, whole: Interval) -> Result<Draft<3>, FitError> {
    let tuning = match context.options.effort {
        Effort::Draft => Tuning {
            ratio_steps: 4,
            precision: 0.03,
        },
        Effort::Full => Tuning {
            ratio_steps: 9,
            precision: 0.005,
        },
    };
    let mut draft = Draft::default();
    let mut from = whole.from;
    let mut start = context.chain.pose(from, Side::After);
    let mut expected = whole.width();
    while from < whole.to {
        context.check_progress(draft.proved.len())?;
        let attempt = |range: Interval| {
            let own = context.chain.pose(range.to, Side::Before);
            let floating = (range.to < whole.to)
                .then(|| floating_pose(context.chain, range, own))
                .flatten();
            let family = Family::new([start, floating.unwrap_or(own)]);
            Some((
                range,
                best_biarc(context, range, family, tuning.ratio_steps)?,
            ))
        };
        let (range, proof) = longest_range(
            Interval::new(from, whole.to),
            expected,
            tuning.precision,
            attempt,
        )
        .ok_or_else(|| context.stalled(from))?;
        from = range.to;
        start = proof[proof.len() - 1].segment.end_pose();
        expected = range.width();
        context.keep(&mut draft.proved, &proof);
        draft.construction.spatial_biarcs.push(range);
    }
    Ok(draft)
}

/// The end of the arc through three points of the second half of `range`.
///
/// Such arcs swing to both sides of the curve, and each leaves the curve at the angle at which the
/// last one met it. Joints with that tangent, rather than the curve's `own`, take a third fewer
/// arcs.
fn floating_pose(chain: &Chain<3>, range: Interval, own: Pose<3>) -> Option<Pose<3>> {
    /// A tangent this far from the curve's own comes of a corner or a tight bend, and is no use.
    const GREATEST_TILT: f64 = 0.3;
    let [near, far] = [0.75, 0.5].map(|share| own.point - chain.point(range.at(share)));
    let tangent = (near * far.norm_squared() - far * near.norm_squared()).try_normalize(0.0)?;
    ((tangent - own.tangent).norm() < GREATEST_TILT).then_some(Pose { tangent, ..own })
}

fn best_biarc(
    context: &FitContext<3>,
    range: Interval,
    family: Family<3>,
    steps: usize,
) -> Option<Proof<3>> {
    if let Some(proof) = family
        .single()
        .and_then(|single| context.prove(range, &[single]))
    {
        return Some(proof);
    }
    let points = sampled(context.chain, range, SAMPLES);
    let cost = |power: f64| {
        family
            .with_leg_ratio(power.exp())
            .map_or(f64::INFINITY, |arcs| miss(arcs, &points))
    };
    let proved = |power: f64| {
        family
            .with_leg_ratio(power.exp())
            .filter(|_| cost(power) <= context.limit)
            .and_then(|arcs| context.prove(range, &arcs))
    };
    proved(0.0).or_else(|| proved(Interval::new(-RATIO_REACH, RATIO_REACH).minimise(steps, cost)))
}
