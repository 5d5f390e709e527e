//! Makes a curve of a list of points: whether it is closed, an airfoil, and where it has corners.

use crate::curve::{Closure, Mark, Points};
use crate::geometry::{Bounds, Vector, angle_between};

/// A turn of more than this many degrees is a corner by itself: a hexagon has corners, and an
/// octagon is taken for a circle.
const SHARP_TURN: f64 = 50.0;

/// A turn of more than this many degrees is a corner if it is this many times tighter than the
/// turns on either side.
const GENTLE_TURN: f64 = 15.0;
const STANDS_OUT: f64 = 5.0;

/// Where legs are shorter than this share of the size and this share of the points turn sharply,
/// the turns are noise.
const DENSE_LEG: f64 = 0.02;
const NOISY_SHARE: f64 = 0.05;

/// An airfoil's two ends lie within this share of its chord from its tail.
const TAIL_SHARE: f64 = 0.03;
const FEWEST_AIRFOIL_POINTS: usize = 12;

/// The curve through `points`, with its corners guessed where `marks` leave them free.
pub(super) fn curve(mut points: Vec<Vector<3>>, mut marks: Vec<Mark<3>>) -> Points<3> {
    let airfoil = is_airfoil(&points);
    let closure = Closure::from_closed(points.len() > 3 && points.first() == points.last());
    if closure.is_closed() {
        points.pop();
        marks.pop();
    }
    let corners = match airfoil {
        true if closure.is_closed() => vec![0],
        true => Vec::new(),
        false => corners(&points, closure),
    };
    for index in corners {
        if marks[index] == Mark::Free {
            marks[index] = Mark::Corner;
        }
    }
    Points {
        points,
        marks,
        closure,
    }
}

/// Selig order: from the tail to the nose and back, flat and slender.
fn is_airfoil(points: &[Vector<3>]) -> bool {
    let bounds = Bounds::of(points.iter().copied());
    let last = points.len() - 1;
    let size = bounds.max - bounds.min;
    let nose = points
        .iter()
        .position(|point| point.x == bounds.min.x)
        .unwrap_or(0);
    let is_tail = |point: &Vector<3>| point.x >= bounds.max.x - TAIL_SHARE * size.x;
    let leads_back = |leg: Vector<3>| leg.x.abs() > leg.y.abs();
    points.len() >= FEWEST_AIRFOIL_POINTS
        && size.z == 0.0
        && size.y < size.x / 2.0
        && is_tail(&points[0])
        && is_tail(&points[last])
        && leads_back(points[0] - points[2])
        && leads_back(points[last] - points[last - 2])
        && points[..=nose].is_sorted_by(|a, b| a.x >= b.x)
        && points[nose..].is_sorted_by(|a, b| a.x <= b.x)
        && points[nose].x
            < points[nose.saturating_sub(2)]
                .x
                .min(points[(nose + 2).min(last)].x)
}

fn corners(points: &[Vector<3>], closure: Closure) -> Vec<usize> {
    let mut distinct: Vec<usize> = (0..points.len()).collect();
    distinct.dedup_by(|a, b| points[*a] == points[*b]);
    let count = distinct.len();
    if count < 3 {
        return Vec::new();
    }
    let leg = |i: usize| points[distinct[(i + 1) % count]] - points[distinct[i % count]];
    let turn = |i: usize| {
        let inside = closure.is_closed() || (1..count - 1).contains(&(i % count));
        let legs = leg(i + count - 1)
            .try_normalize(0.0)
            .zip(leg(i).try_normalize(0.0));
        legs.filter(|_| inside).map_or(0.0, |(before, after)| {
            angle_between(before, after).to_degrees()
        })
    };
    let tightness = |i: usize| turn(i) / (leg(i + count - 1).norm() + leg(i).norm());
    // A long leg beside a corner would hide it from the tightness alone.
    let stands_out = |i: usize, other: usize| {
        tightness(i) > STANDS_OUT * tightness(other)
            || turn(i) > 2.0 * STANDS_OUT * turn(other)
                && leg(i).norm().min(leg(i + count - 1).norm()) * turn(other)
                    < leg(other).norm() * turn(i)
    };
    let is_corner = |&i: &usize| {
        turn(i) > SHARP_TURN
            || turn(i) > GENTLE_TURN && stands_out(i, i + 1) && stands_out(i, i + count - 1)
    };
    let found: Vec<usize> = (0..count).filter(is_corner).collect();
    let short = DENSE_LEG * Bounds::of(points.iter().copied()).diagonal();
    let is_dense = |&i: &usize| leg(i).norm().max(leg(i + count - 1).norm()) < short;
    let noisy =
        found.iter().filter(|i| is_dense(i)).count() as f64 > (NOISY_SHARE * count as f64).max(4.0);
    found
        .into_iter()
        .filter(|i| !(noisy && is_dense(i)))
        .map(|i| distinct[i])
        .collect()
}
