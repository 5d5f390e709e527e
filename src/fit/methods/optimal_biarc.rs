//! Park (2004): the biarc that is closest to a polygon of the curve, or else two halves.

use crate::arc::Family;
use crate::curve::{Basis, Vertex};
use crate::fit::context::FitContext;
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::halving::{cut_until, halve_until};
use crate::fit::polygon::{Distance, Gauge, sampled, vertex_at};
use crate::fit::steps::Test;
use crate::fit::{RESERVE, polygon};
use crate::geometry::Interval;
use crate::measure::prove;

/// No joint mends a span whose equal-legged biarc misses by this many tolerances at a few samples,
/// so its polygon is never built. A larger factor wastes time, and a smaller one halves spans that
/// a good joint would have saved.
const HOPELESS: f64 = 200.0;
const SCREENING_SAMPLES: usize = 8;

pub(super) fn fit(context: &FitContext, range: Interval) -> Result<Draft, FitError> {
    match &context.chain.basis {
        Basis::Points(data) => {
            let whole = context.options.tolerance * (1.0 - RESERVE) - context.chain.rounding;
            let limit = (context.limit + data.residual).min(whole);
            fit_points(context, range, &data.points, limit)
        }
        Basis::Exact | Basis::Sampled => fit_curve(context, range),
    }
}

fn is_hopeless(context: &FitContext, range: Interval, limit: f64) -> bool {
    let samples = sampled(context.chain, range, SCREENING_SAMPLES);
    let biarc = Family::new(context.chain.end_poses(range)).equal_legs();
    biarc.is_none_or(|biarc| {
        let gauge = Gauge::new(context, &biarc, HOPELESS * limit);
        let is_hopeless = gauge.measure(Distance::Points, &samples).is_none();
        if is_hopeless {
            context.tried(range, &biarc, Test::Polygon, None::<()>);
        }
        is_hopeless
    })
}

/// Section 4.2: the tolerance is split between the polygon and the biarc.
fn fit_curve(context: &FitContext, range: Interval) -> Result<Draft, FitError> {
    let flatness = context.limit * context.options.polygon_share;
    let distance = context.options.distance.unwrap_or(Distance::Legs);
    let allowed = context.limit - flatness;
    let mut polygon = Vec::new();
    let mut draft = halve_until(context, range, |range| {
        if is_hopeless(context, range, context.limit) {
            return Ok(None);
        }
        let vertices = polygon::geometric(&context.quiet(), range, flatness)?;
        let biarc = match vertices.len() {
            // A single leg is a poor model of the curve, so the bound alone decides.
            2 => context.biarc(range, distance, || vertices.clone()),
            _ => context.biarc_near(range, distance, &vertices, allowed),
        };
        let proof = biarc.and_then(|biarc| context.prove(range, &biarc));
        if proof.is_some() {
            polygon.pop();
            polygon.extend(vertices);
        }
        Ok(proof)
    })?;
    draft.construction.polygons.push(polygon);
    draft.construction.fat_radius = allowed;
    Ok(draft)
}

/// Section 4.1: the points themselves have the whole tolerance, and a span is cut at its median
/// point. Biarcs end at the points' feet on the base curve, where rounding error cannot tilt their
/// chords.
fn fit_points(
    context: &FitContext,
    range: Interval,
    points: &[Vertex],
    limit: f64,
) -> Result<Draft, FitError> {
    let within = |range: Interval| {
        &points[points.partition_point(|point| point.at < range.from)
            ..points.partition_point(|point| point.at <= range.to)]
    };
    let distance = context.options.distance.unwrap_or(Distance::Points);
    let attempt = |range: Interval| {
        if is_hopeless(context, range, limit) {
            return Ok(None);
        }
        let [first, last] = [range.from, range.to].map(|at| vertex_at(context.chain, at));
        let vertices = [&[first], within(range), &[last]].concat();
        // Legs across a gap in the points would hold the path to a polygon, not a curve.
        let distance = if vertices.len() > 4 {
            distance
        } else {
            Distance::Points
        };
        let biarc = context.biarc_near(range, distance, &vertices, limit);
        // The base curve keeps the path from wandering between the points.
        Ok(biarc.and_then(|biarc| prove(context.chain, range, &biarc, limit).ok()))
    };
    let median = |range: Interval| {
        let inside = within(range);
        let median = inside.get(inside.len() / 2).map(|point| point.at);
        median
            .filter(|at| range.surrounds(*at))
            .unwrap_or(range.middle())
    };
    let mut draft = cut_until(context, range, median, attempt)?;
    if within(range).len() > 1 {
        draft.construction.polygons.push(within(range).to_vec());
    }
    Ok(draft)
}
