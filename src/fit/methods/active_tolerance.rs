//! Yang (2002): a dense biarc spline, thinned by turning each spiral of three arcs into two.
//!
//! The paper works with centres and growing radii. Here its equations are written with signed
//! curvatures, so that one form serves growing and shrinking radii, either way of turning, and
//! lines.

use crate::arc::{Circle, Family, JointRule};
use crate::curve::Side;
use crate::fit::context::{FitContext, range_of, segments_of};
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::steps::Step;
use crate::fit::stretch::Stretch;
use crate::geometry::{Interval, left_of};
use crate::measure::{Proved, prove};

/// Section 3.3: the accuracy of the dense spline as a share of the tolerance, its longest step as
/// a share of the parameter range, and the factor by which a failed step shrinks.
const DENSE_SHARE: f64 = 0.002;
const LONGEST_STEP: f64 = 0.02;
const STEP_SHRINK: f64 = 0.65;

/// The dense spline cannot be held closer than this many times the chain's rounding error.
const DENSE_ROUNDINGS: f64 = 4.0;

pub(super) fn fit(context: &FitContext, stretches: &[Stretch]) -> Result<Draft, FitError> {
    let mut draft = Draft::default();
    // A run that is all lines and arcs is itself the dense spline.
    let is_arc_spline = stretches
        .iter()
        .all(|each| matches!(each, Stretch::Exact(_)));
    let mut dense = Vec::new();
    for stretch in stretches {
        match stretch {
            Stretch::Exact(segments) if is_arc_spline => dense.extend(segments),
            Stretch::Exact(segments) => context.keep(&mut draft.proved, segments),
            Stretch::Free(range) => thin(context, &dense_spline(context, *range)?, &mut draft)?,
        }
    }
    for group in
        dense.chunk_by(|a: &Proved, b: &Proved| !a.segment.is_line() && !b.segment.is_line())
    {
        thin(context, group, &mut draft)?;
    }
    Ok(draft)
}

fn dense_spline(context: &FitContext, whole: Interval) -> Result<Vec<Proved>, FitError> {
    let accuracy = (DENSE_SHARE * context.limit).max(DENSE_ROUNDINGS * context.chain.rounding);
    // The step and what is left are shares of the curve's own parameter range.
    let mut dense = Vec::new();
    let mut from = whole.from;
    let mut step = LONGEST_STEP;
    let mut left = 1.0_f64;
    while from < whole.to {
        context.check_progress(dense.len())?;
        // The last two steps are made equal, rather than end with a sliver.
        let share = if left <= step * 1.001 {
            1.0
        } else {
            (step / left).min(0.5)
        };
        let mut range = Interval::new(from, whole.to);
        if share < 1.0 {
            range.to = context.chain.divide(range, share);
        }
        if range.width() == 0.0 {
            return Err(context.stalled(from));
        }
        let biarc = Family::new(context.chain.end_poses(range)).by_rule(JointRule::Incentre);
        match biarc.and_then(|biarc| prove(context.chain, range, &biarc, accuracy).ok()) {
            Some(proof) => {
                dense.extend(proof);
                from = range.to;
                step = (step / STEP_SHRINK).min(LONGEST_STEP);
                left *= 1.0 - share;
            }
            None => step *= STEP_SHRINK,
        }
    }
    Ok(dense)
}

/// Section 4.4.
fn thin(context: &FitContext, dense: &[Proved], draft: &mut Draft) -> Result<(), FitError> {
    let joints = dense.iter().map(|arc| arc.range.to);
    draft.construction.dense_joints.extend(joints);
    let &[mut first, mut second, ref rest @ ..] = dense else {
        context.keep(&mut draft.proved, dense);
        return Ok(());
    };
    context.report(|| Step::Dense {
        arcs: segments_of(dense),
    });
    let mut active = context.limit;
    for &third in rest {
        context.check_progress(draft.proved.len())?;
        // With no active tolerance only the last arc gives way, which the bound may still pass.
        let spiral = Spiral::of([first, second, third]);
        let merge = |active: f64| spiral.as_ref()?.merge(context, active);
        match merge(active).or_else(|| merge(0.0)) {
            Some((biarc, left)) => {
                context.report(|| Step::Merged {
                    triarc: segments_of(&[first, second, third]),
                    biarc: segments_of(&biarc),
                    active: left,
                });
                [first, second] = biarc;
                active = left;
            }
            None => {
                context.keep(&mut draft.proved, &[first]);
                first = second;
                second = third;
                active = context.limit;
            }
        }
    }
    context.keep(&mut draft.proved, &[first, second]);
    Ok(())
}

/// Three arcs whose curvatures keep rising or keep falling.
struct Spiral {
    arcs: [Proved; 3],
    /// 1 if the curvature rises, so that the first arc gives way to the left; else −1.
    side: f64,
}

impl Spiral {
    fn of(arcs: [Proved; 3]) -> Option<Self> {
        let [a, b, c] = arcs.map(|arc| arc.segment.curvature());
        ((b - a) * (c - b) > 0.0 && a * c >= 0.0).then_some(Self {
            arcs,
            side: (c - a).signum(),
        })
    }

    /// The two arcs that replace the three, and how far their joint may still be moved.
    fn merge(&self, context: &FitContext, active: f64) -> Option<([Proved; 2], f64)> {
        let [first, second, third] = self.arcs.map(|arc| arc.segment);
        let side = self.side;
        let start = first.start_pose();
        // Eq. 6: no more than the active tolerance past the second arc. Eq. 8: not past the third.
        let room = |circle: Circle| {
            Some(side * (circle.touched_from(start) - first.curvature()))
                .filter(|room| *room >= 0.0)
        };
        let change = room(Circle::of(&second).offset(side * active))
            .zip(room(Circle::of(&third)))
            .map_or(0.0, |(a, b)| a.min(b));
        let biarc = Family::new([start, third.end_pose()])
            .with_first_curvature(first.curvature() + side * change)?;
        let range = range_of(&self.arcs);
        let &[near, far] = &context.quiet().prove(range, &biarc)?[..] else {
            return None;
        };

        // Eq. 10: the first arc as far out as the old joint allows, seen from the new joint.
        let outermost = Circle::through(
            start,
            second.start + left_of(second.tangent) * (side * active),
        );
        let to_outermost = -side * outermost.power(far.segment.start) / 2.0;
        let curve = context.chain.pose(far.range.from, Side::After);
        let past_curve = side * curve.tangent.perp(&(far.segment.start - curve.point));
        let active = to_outermost.min(context.limit - past_curve);
        Some(([near, far], active.clamp(0.0, context.limit)))
    }
}
