//! Estimates how far points scatter about the shape that they sample. Later stages take a miss
//! below this *noise* for chance, and one above it for shape.

use super::circle::Circle;

use crate::geometry::Vector;

/// The noise is at least this share of the tolerance. Less would follow the rounding of a table's
/// digits, and more would take gentle bends for lines.
const LEAST_NOISE: f64 = 0.05;

/// The noise is at most this share of the tolerance. Less would make splines follow heavy noise,
/// and more would leave the arcs no room.
pub(super) const NOISE_LIMIT: f64 = 0.85;

/// The noise is measured again on points this many tolerances apart, which shows the slow tremor of
/// a hand. Less overlooks that, and more takes small features for noise.
const SPACING: f64 = 3.0;

/// Misses below this share of the tolerance come from points that lie exactly on a grid line or a
/// circle. Counting them would hide the noise of traced pixels.
const EXACT_SHARE: f64 = 1e-6;

/// Misses are noise if at least this share of neighbours point opposite ways, as three in four do
/// by chance. Less takes the shape of sparse points for noise, and more overlooks noise.
const ALTERNATING_SHARE: f64 = 0.45;

/// The median of the size of a normal variable, in standard deviations.
const NORMAL_MEDIAN: f64 = 0.6745;

/// The distance within which nearly all of `points` lie of their shape, as far as the tolerance
/// lets it be called noise.
pub(super) fn noise<const D: usize>(points: &[Vector<D>], tolerance: f64) -> f64 {
    let apart = spaced(points, SPACING * tolerance);
    let apart: Vec<Vector<D>> = apart.into_iter().map(|index| points[index]).collect();
    let deviation = deviation(points, tolerance).max(deviation(&apart, tolerance));
    // The greatest of n normal variables is about √(2 ln n) deviations.
    let reach = (2.0 * (points.len() as f64).ln()).sqrt() + 0.7;
    (reach * deviation).clamp(LEAST_NOISE * tolerance, NOISE_LIMIT * tolerance)
}

/// The indices of the ends, and of the points between that are `spacing` from the last one kept.
pub(super) fn spaced<const D: usize>(points: &[Vector<D>], spacing: f64) -> Vec<usize> {
    let mut kept = vec![0];
    let last = points.len() - 1;
    for index in 1..last {
        if (points[index] - points[kept[kept.len() - 1]]).norm() >= spacing {
            kept.push(index);
        }
    }
    if kept.len() > 1 && (points[last] - points[kept[kept.len() - 1]]).norm() < spacing / 2.0 {
        kept.pop();
    }
    kept.push(last);
    kept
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
    let mut sizes: Vec<f64> = misses.iter().flatten().map(|miss| miss.norm()).collect();
    let middle = sizes.len() / 2;
    *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 / NORMAL_MEDIAN
}

/// The step to the second point from the circle through the other three. It is scaled so that noise
/// in all four gives it the standard deviation of one point.
fn miss<const D: usize>([first, second, third, fourth]: [Vector<D>; 4]) -> Option<Vector<D>> {
    let circle = Circle::through_points([first, third, fourth])?;
    let (a, b) = (-(second - first).norm(), (third - second).norm());
    let c = b + (fourth - third).norm();
    let lagrange = |own: f64, one: f64, other: f64| one * other / ((own - one) * (own - other));
    let gain =
        1.0 + lagrange(a, b, c).powi(2) + lagrange(b, a, c).powi(2) + lagrange(c, a, b).powi(2);
    Some((second - circle.nearest(second).pose.point) / gain.sqrt())
}
