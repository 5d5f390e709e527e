//! Estimates how far points scatter about the shape that they sample.

use super::circle::Circle;
use super::refiner::{NOISE_LIMIT, spaced};
use crate::geometry::Vector;

/// Points are never taken to be more exact than this share of the tolerance.
const LEAST_NOISE: f64 = 0.05;

/// Points this many tolerances apart show their noise even where it is wider than their spacing.
const SPACING: f64 = 3.0;

/// Misses below this share of the tolerance come from points that lie on a grid line or a circle
/// exactly, and say nothing of the others.
const EXACT_SHARE: f64 = 1e-6;

/// Noise makes neighbouring misses point opposite ways three times in four, and shape hardly ever.
const ALTERNATING_SHARE: f64 = 0.45;

/// The median of the size of a normal variable, in standard deviations.
const NORMAL_MEDIAN: f64 = 0.6745;

/// A step of a staircase is at most this many tolerances long, and the cosine of the turn at each
/// of its ends is below this.
const LONGEST_STEP: f64 = 1.5;
const STEP_COSINE: f64 = 0.77;

/// An outline is a staircase if it has this many steps, and they are this share of its legs.
const FEWEST_STEPS: usize = 4;
const STEPS_SHARE: f64 = 0.03;

/// A traced outline strays from its shape by this share of a step.
const STEP_REACH: f64 = 0.8;

/// The distance within which nearly all of `points` lie of their shape, as far as the tolerance
/// lets it be called noise.
pub(super) fn noise<const D: usize>(points: &[Vector<D>], tolerance: f64) -> f64 {
    let apart: Vec<Vector<D>> = spaced(points, SPACING * tolerance)
        .into_iter()
        .map(|index| points[index])
        .collect();
    // The greatest of n normal variables is about √(2 ln n) deviations.
    let reach = (2.0 * (points.len() as f64).ln()).sqrt() + 0.7;
    (reach * deviation(points, tolerance).max(deviation(&apart, tolerance)))
        .max(STEP_REACH * step(points, tolerance))
        .clamp(LEAST_NOISE * tolerance, NOISE_LIMIT * tolerance)
}

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() {
        0.0
    } else {
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    }
}

/// The standard deviation, from how far each four points are from lying on a circle. It is zero if
/// those misses look like shape.
fn deviation<const D: usize>(points: &[Vector<D>], tolerance: f64) -> f64 {
    let misses: Vec<Option<Vector<D>>> = points
        .array_windows()
        .map(|four| {
            miss(*four).filter(|miss| (EXACT_SHARE * tolerance..tolerance).contains(&miss.norm()))
        })
        .collect();
    let products: Vec<f64> = misses
        .windows(2)
        .filter_map(|pair| Some(pair[0]?.dot(&pair[1]?)))
        .collect();
    let opposed = products.iter().filter(|product| **product < 0.0).count();
    if opposed == 0 || (opposed as f64) < ALTERNATING_SHARE * products.len() as f64 {
        return 0.0;
    }
    median(misses.iter().flatten().map(|miss| miss.norm()).collect()) / NORMAL_MEDIAN
}

/// The way from the circle through the others to the second point, scaled so that noise in all
/// four gives it the deviation of one.
fn miss<const D: usize>([first, second, third, fourth]: [Vector<D>; 4]) -> Option<Vector<D>> {
    let circle = Circle::through_points([first, third, fourth])?;
    let (a, b) = (-(second - first).norm(), (third - second).norm());
    let c = b + (fourth - third).norm();
    let lagrange = |own: f64, one: f64, other: f64| one * other / ((own - one) * (own - other));
    let gain =
        1.0 + lagrange(a, b, c).powi(2) + lagrange(b, a, c).powi(2) + lagrange(c, a, b).powi(2);
    Some((second - circle.nearest(second).pose.point) / gain.sqrt())
}

/// The length of a step if the points are a staircase, as traced pixels are, and otherwise zero.
fn step<const D: usize>(points: &[Vector<D>], tolerance: f64) -> f64 {
    let length_of_step = |[a, b, c, d]: &[Vector<D>; 4]| {
        let length = Some((c - b).norm()).filter(|length| *length <= LONGEST_STEP * tolerance)?;
        let [before, own, after] = [b - a, c - b, d - c].map(|leg| leg.try_normalize(0.0));
        let turns = own?.dot(&before?).max(own?.dot(&after?)) < STEP_COSINE;
        (turns && (own? - before?).dot(&(after? - own?)) < 0.0).then_some(length)
    };
    let steps: Vec<f64> = points.array_windows().filter_map(length_of_step).collect();
    if steps.len() < FEWEST_STEPS.max((STEPS_SHARE * points.len() as f64) as usize) {
        0.0
    } else {
        median(steps)
    }
}
