//! Park (2004): the biarc that is closest to a polygon of the curve, or else two halves.

use crate::arc::Family;
use crate::curve::{Basis, Vertex};
use crate::fit::error::FitError;
use crate::fit::halving::halve_until;
use crate::fit::job::{Draft, Job};
use crate::fit::polygon;
use crate::fit::polygon::{Distance, Gauge, sampled};
use crate::fit::steps::Test;
use crate::geometry::Interval;
use crate::measure::prove;

/// No joint mends a span whose equal-legged biarc misses by this many tolerances, so the polygon
/// of such a span is never built.
const HOPELESS: f64 = 200.0;
const SCREENING_SAMPLES: usize = 8;

pub(super) fn fit(job: &Job, range: Interval) -> Result<Draft, FitError> {
    match &job.chain.basis {
        Basis::Points(data) => fit_points(job, range, &data.points, job.limit + data.residual),
        _ => fit_curve(job, range),
    }
}

fn is_hopeless(job: &Job, range: Interval, limit: f64) -> bool {
    let samples = sampled(job.chain, range, SCREENING_SAMPLES);
    let biarc = Family::new(job.chain.end_poses(range)).equal_legs();
    biarc.is_none_or(|biarc| {
        let hopeless = Gauge::new(job, &biarc, HOPELESS * limit).measure(Distance::Points, &samples).is_none();
        hopeless && job.tried(range, &biarc, Test::Polygon, None::<()>).is_none()
    })
}

/// Section 4.2: the tolerance is split between the polygon and the biarc.
fn fit_curve(job: &Job, range: Interval) -> Result<Draft, FitError> {
    let (flatness, distance) = (job.limit * job.options.polygon_share, job.options.distance.unwrap_or(Distance::Legs));
    let (allowed, mut draft, mut polygon) = (job.limit - flatness, Draft::default(), Vec::new());
    let attempt = |range: Interval| {
        if is_hopeless(job, range, job.limit) {
            return Ok(None);
        }
        let vertices = polygon::geometric(&job.quiet(), range, flatness)?;
        let close = |biarc: &_| {
            vertices.len() == 2
                || job
                    .tried(range, biarc, Test::Polygon, Gauge::new(job, biarc, allowed).measure(distance, &vertices))
                    .is_some()
        };
        let biarc = job.biarc(range, distance, || vertices.clone()).filter(|biarc| close(biarc.as_slice()));
        let proof = biarc.and_then(|biarc| job.prove(range, &biarc));
        if proof.is_some() {
            polygon.pop();
            polygon.extend(vertices);
        }
        Ok(proof)
    };
    halve_until(job, range, &mut draft, |range| job.chain.divide(range, 0.5), attempt)?;
    draft.construction.polygons.push(polygon);
    draft.construction.fat_radius = allowed;
    Ok(draft)
}

/// Section 4.1: the points themselves have the whole tolerance, and a span is cut at its median
/// point. Biarcs end at the points' feet on the base spline, where noise cannot tilt their chords.
fn fit_points(job: &Job, range: Interval, points: &[Vertex], limit: f64) -> Result<Draft, FitError> {
    let within = |range: Interval| {
        &points[points.partition_point(|point| point.at < range.from)
            ..points.partition_point(|point| point.at <= range.to)]
    };
    let distance = job.options.distance.unwrap_or(Distance::Points);
    let attempt = |range: Interval| {
        if is_hopeless(job, range, limit) {
            return Ok(None);
        }
        let [first, last] = [range.from, range.to].map(|at| [Vertex { at, point: job.chain.point(at) }]);
        let vertices = [&first, within(range), &last].concat();
        // Legs across a gap in the points would hold the path to a polygon, not a curve.
        let distance = if vertices.len() > 4 { distance } else { Distance::Points };
        let close = |biarc: &_| {
            job.tried(range, biarc, Test::Polygon, Gauge::new(job, biarc, limit).measure(distance, &vertices)).is_some()
        };
        let biarc = job.biarc(range, distance, || vertices.clone()).filter(|biarc| close(biarc.as_slice()));
        // The base spline keeps the path from wandering between the points.
        Ok(biarc.and_then(|biarc| prove(job.chain, range, &biarc, limit).ok()))
    };
    let median = |range: Interval| {
        let inside = within(range);
        inside.get(inside.len() / 2).map(|point| point.at).filter(|at| range.surrounds(*at)).unwrap_or(range.middle())
    };
    let mut draft = Draft::default();
    halve_until(job, range, &mut draft, median, attempt)?;
    draft.construction.polygons.extend(Some(within(range).to_vec()).filter(|polygon| polygon.len() > 1));
    Ok(draft)
}
