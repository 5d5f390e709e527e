//! Turns a list of points into a curve. The nose of an airfoil turns so sharply between its few
//! points that it would be taken for a corner, so it is marked as smooth.

use crate::curve::{Between, Closure, Mark, Points};
use crate::geometry::{Bounds, Vector};

/// The share of an airfoil's chord that is its nose, and its tail. More would smooth real corners,
/// and less would leave some on the nose.
const END_SHARE: f64 = 0.03;
/// With fewer points, a slender polygon could be mistaken for an airfoil.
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

/// Whether the points are flat and slender, and run in Selig's order: tail, nose, tail.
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
        && points[nose].x < points[nose.saturating_sub(2)].x
        && points[nose].x < points[(nose + 2).min(last)].x
}
