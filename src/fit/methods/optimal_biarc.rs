//! Park (2004): the biarc that is closest to a polygon of the curve, or else two halves.

use crate::arc::Family;
use crate::curve::{Basis, Vertex};
use crate::fit::context::FitContext;
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::halving::halve_until;
use crate::fit::polygon::{Distance, Gauge, sampled};
use crate::fit::steps::Test;
use crate::fit::{RESERVE, polygon};
use crate::geometry::Interval;
use crate::measure::prove;

/// No joint mends a span whose equal-legged biarc misses by this many tolerances, so the polygon
/// of such a span is never built.
const HOPELESS: f64 = 200.0;
const SCREENING_SAMPLES: usize = 8;

pub(super) fn fit(context: &FitContext, range: Interval) -> Result<Draft, FitError> {
    match &context.chain.basis {
        Basis::Points(data) => {
            let whole = context.options.tolerance * (1.0 - RESERVE) - context.chain.rounding;
            fit_points(
                context,
                range,
                &data.points,
                (context.limit + data.residual).min(whole),
            )
        }
        Basis::Exact | Basis::Sampled => fit_curve(context, range),
    }
}

fn is_hopeless(context: &FitContext, range: Interval, limit: f64) -> bool {
    let samples = sampled(context.chain, range, SCREENING_SAMPLES);
    let biarc = Family::new(context.chain.end_poses(range)).equal_legs();
    biarc.is_none_or(|biarc| {
        let hopeless = Gauge::new(context, &biarc, HOPELESS * limit)
            .measure(Distance::Points, &samples)
            .is_none();
        hopeless
            && context
                .tried(range, &biarc, Test::Polygon, None::<()>)
                .is_none()
    })
}

/// Section 4.2: the tolerance is split between the polygon and the biarc.
fn fit_curve(context: &FitContext, range: Interval) -> Result<Draft, FitError> {
    let flatness = context.limit * context.options.polygon_share;
    let distance = context.options.distance.unwrap_or(Distance::Legs);
    let allowed = context.limit - flatness;
    let mut draft = Draft::default();
    let mut polygon = Vec::new();
    let attempt = |range: Interval| {
        if is_hopeless(context, range, context.limit) {
            return Ok(None);
        }
        let vertices = polygon::geometric(&context.quiet(), range, flatness)?;
        let close = |biarc: &_| {
            vertices.len() == 2
                || context
                    .tried(
                        range,
                        biarc,
                        Test::Polygon,
                        Gauge::new(context, biarc, allowed).measure(distance, &vertices),
                    )
                    .is_some()
        };
        let biarc = context
            .biarc(range, distance, || vertices.clone())
            .filter(|biarc| close(biarc.as_slice()));
        let proof = biarc.and_then(|biarc| context.prove(range, &biarc));
        if proof.is_some() {
            polygon.pop();
            polygon.extend(vertices);
        }
        Ok(proof)
    };
    halve_until(
        context,
        range,
        &mut draft,
        |range| context.chain.divide(range, 0.5),
        attempt,
    )?;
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
        let [first, last] = [range.from, range.to].map(|at| {
            [Vertex {
                at,
                point: context.chain.point(at),
            }]
        });
        let vertices = [&first, within(range), &last].concat();
        // Legs across a gap in the points would hold the path to a polygon, not a curve.
        let distance = if vertices.len() > 4 {
            distance
        } else {
            Distance::Points
        };
        let close = |biarc: &_| {
            context
                .tried(
                    range,
                    biarc,
                    Test::Polygon,
                    Gauge::new(context, biarc, limit).measure(distance, &vertices),
                )
                .is_some()
        };
        let biarc = context
            .biarc(range, distance, || vertices.clone())
            .filter(|biarc| close(biarc.as_slice()));
        // The base curve keeps the path from wandering between the points.
        Ok(biarc.and_then(|biarc| prove(context.chain, range, &biarc, limit).ok()))
    };
    let median = |range: Interval| {
        let inside = within(range);
        inside
            .get(inside.len() / 2)
            .map(|point| point.at)
            .filter(|at| range.surrounds(*at))
            .unwrap_or(range.middle())
    };
    let mut draft = Draft::default();
    halve_until(context, range, &mut draft, median, attempt)?;
    draft
        .construction
        .polygons
        .extend(Some(within(range).to_vec()).filter(|polygon| polygon.len() > 1));
    Ok(draft)
}
