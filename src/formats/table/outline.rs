//! Makes a curve of a list of points: whether it is closed, and whether it is an airfoil.

use crate::curve::{Between, Closure, Mark, Points};
use crate::geometry::{Bounds, Vector};

/// An airfoil's two ends lie within this share of its chord from its tail, and its nose is round
/// within the same share of the other end.
const END_SHARE: f64 = 0.03;
const FEWEST_AIRFOIL_POINTS: usize = 12;

/// The curve through `points`, which is closed if the last is exactly the first.
pub(super) fn curve(mut points: Vec<Vector<3>>, mut marks: Vec<Mark<3>>) -> Points<3> {
    if is_airfoil(&points) {
        let bounds = Bounds::of(points.iter().copied());
        let nose = bounds.min.x + END_SHARE * (bounds.max.x - bounds.min.x);
        for (point, mark) in points.iter().zip(&mut marks) {
            if point.x <= nose && *mark == Mark::Free {
                *mark = Mark::Smooth;
            }
        }
    }
    let closure = Closure::from_closed(points.len() > 3 && points.first() == points.last());
    if closure.is_closed() {
        points.pop();
        marks.pop();
    }
    Points {
        marks,
        ..Points::unmarked(points, closure).between(Between::Auto)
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
    let is_tail = |point: &Vector<3>| point.x >= bounds.max.x - END_SHARE * size.x;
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
