//! Fits curves in three dimensions.
//!
//! A curve that lies in a plane is fitted in that plane by any method, and lifted back. A twisted
//! curve gets biarcs whose two arcs lie in different planes, either by bisection or as long as possible.

use super::lines;
use crate::arc::{Biarc, Family, Frame, Segment, Twist};
use crate::curve::{Chain, Side, Vertex};
use crate::fit::Fittable;
use crate::fit::context::{FitContext, segments_of};
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::halving::halve_until;
use crate::fit::longest::longest_ranges;
use crate::fit::options::{Effort, Method};
use crate::fit::polygon::{pose_through, sampled};
use crate::fit::runs::{each_in_parallel, fit_run, fit_through_corners};
use crate::fit::steps::Step;
use crate::geometry::{Interval, Plane, Pose};
use crate::measure::{Deviation, Proof, Proved};

/// A curve lies in a plane if it leaves it by no more than rounding, or than both these shares of
/// the tolerance and of its size. Larger shares would flatten a twist that was meant.
const FLAT_SHARE_OF_LIMIT: f64 = 1e-4;
const FLAT_SHARE_OF_SIZE: f64 = 1e-7;

/// The points of the curve by which a joint is judged. More are slower, and fewer can miss the worst
/// place.
const SAMPLES: usize = 16;

/// The logarithm of the ratio of the control legs is searched this far to each side of zero. A wider
/// search is less exact in the same number of steps.
const RATIO_REACH: f64 = 1.8;

impl Chain<3> {
    /// The plane in which the curve is fitted to within `limit`, if it lies in one.
    pub fn plane_for(&self, limit: f64) -> Option<Plane> {
        let allowed = (FLAT_SHARE_OF_LIMIT * limit).min(FLAT_SHARE_OF_SIZE * self.size);
        self.plane(allowed.max(self.rounding))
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

/// Fits the curve's projection on `plane`. The distance between the two is added to each bound.
fn in_plane(context: &FitContext<3>, plane: &Plane) -> Result<Draft<3>, FitError> {
    let chain = context.chain.flattened(plane);
    let depth = context.chain.depth(plane);
    let lift = plane.lift();
    let limit = context.limit - depth;
    let flat = FitContext {
        limits: context.limits,
        ends: context.ends,
        ..FitContext::new(&chain, context.options, limit, context.cancel)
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
    let distance = |vertex: &Vertex<3>| Frame::nearest(&frames, vertex.point);
    points.into_iter().map(distance).fold(0.0, f64::max)
}

/// Tseng and Chen's four arcs, or two where the osculating planes give none; else two halves.
fn bisection(context: &FitContext<3>, range: Interval) -> Result<Draft<3>, FitError> {
    let mut spans = Vec::new();
    let mut draft = halve_until(context, range, |range| {
        let family = Family::new(context.chain.end_poses(range));
        let arcs = family.single().map(|single| Biarc::from_slice(&[single]));
        let arcs = arcs
            .or_else(|| twisted_biarc(context, range))
            .or_else(|| family.with_leg_ratio(1.0));
        let proof = arcs.and_then(|arcs| context.prove(range, &arcs));
        Ok(proof.inspect(|_| spans.push(range)))
    })?;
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

/// The longest biarcs, unless bisection finds a shorter path.
fn fewest(context: &FitContext<3>, range: Interval) -> Result<Draft<3>, FitError> {
    /// Bisection spends four arcs on each span, so it can win only on paths of at most this many.
    const BISECTION_HOPELESS: usize = 24;
    let longest = match longest_biarcs(context, range) {
        Err(FitError::Stalled { .. }) => return bisection(context, range),
        longest => longest?,
    };
    if context.options.effort == Effort::Full
        && longest.proved.len() <= BISECTION_HOPELESS
        && let Ok(halved) = bisection(&context.quiet(), range)
        && halved.proved.len() < longest.proved.len()
    {
        let arcs = segments_of(&halved.proved);
        context.report(|| Step::Kept { arcs, range });
        return Ok(halved);
    }
    Ok(longest)
}

/// From each joint, the longest span that two arcs cover with the best ratio of their legs.
fn longest_biarcs(context: &FitContext<3>, whole: Interval) -> Result<Draft<3>, FitError> {
    // The steps of the search for a ratio, and the share of its length to which a span is found.
    let (steps, precision) = match context.options.effort {
        Effort::Draft => (4, 0.03),
        Effort::Full => (9, 0.005),
    };
    let (mut draft, spans) = longest_ranges(context, whole, precision, |start, range| {
        let own = context.chain.pose(range.to, Side::Before);
        let floating = floating_pose(context.chain, range, own).filter(|_| range.to < whole.to);
        best_biarc(
            context,
            range,
            Family::new([start, floating.unwrap_or(own)]),
            steps,
        )
    })?;
    draft.construction.spatial_biarcs = spans;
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
    let others = [0.75, 0.5].map(|share| chain.point(range.at(share)));
    let pose = pose_through(own.point, others)?.reversed();
    ((pose.tangent - own.tangent).norm() < GREATEST_TILT).then_some(pose)
}

/// One arc if that will do, else the biarc with equal legs, else the one closest to the curve.
fn best_biarc(
    context: &FitContext<3>,
    range: Interval,
    family: Family<3>,
    steps: usize,
) -> Option<Proof<3>> {
    if let Some(proof) = family.single().and_then(|arc| context.prove(range, &[arc])) {
        return Some(proof);
    }
    let points = sampled(context.chain, range, SAMPLES);
    let biarc = |power: f64| family.with_leg_ratio(power.exp());
    let cost = |power: f64| biarc(power).map_or(f64::INFINITY, |arcs| miss(arcs, &points));
    let proved = |power: f64| {
        let arcs = biarc(power).filter(|_| cost(power) <= context.limit)?;
        context.prove(range, &arcs)
    };
    proved(0.0).or_else(|| proved(Interval::new(-RATIO_REACH, RATIO_REACH).minimise(steps, cost)))
}
