//! Cuts line segments (legs) and convex polygons down to a rectangular window.
//!
//! At deep zoom most of a shape lies too far off screen for f32, so it is clipped in f64 first.

use crate::geometry::{Bounds, Vector};

/// The part of a projected leg that is in `window`.
pub(super) fn leg(window: &Bounds, [mut from, mut to]: [Vector<3>; 2]) -> Option<[Vector<3>; 2]> {
    for edge in edges(window) {
        match (edge.depth(from) >= 0.0, edge.depth(to) >= 0.0) {
            (true, true) => {}
            (true, false) => to = edge.cut(from, to),
            (false, true) => from = edge.cut(from, to),
            (false, false) => return None,
        }
    }
    Some([from, to])
}

/// The part of a convex polygon that is in `window`.
pub(super) fn polygon(window: &Bounds, mut points: Vec<Vector>) -> Vec<Vector> {
    for edge in edges(window) {
        let legs = points.iter().zip(points.iter().cycle().skip(1));
        let kept = legs.flat_map(|(&from, &to)| {
            let starts_inside = edge.depth(from) >= 0.0;
            let ends_inside = edge.depth(to) >= 0.0;
            [
                starts_inside.then_some(from),
                (starts_inside != ends_inside).then(|| edge.cut(from, to)),
            ]
        });
        points = kept.flatten().collect();
    }
    points
}

/// One side of the window.
#[derive(Clone, Copy)]
struct Edge {
    axis: usize,
    at: f64,
    /// 1 if the inside is above `at`, −1 if below.
    inward: f64,
}

impl Edge {
    fn depth<const D: usize>(&self, point: Vector<D>) -> f64 {
        (point[self.axis] - self.at) * self.inward
    }

    fn cut<const D: usize>(&self, from: Vector<D>, to: Vector<D>) -> Vector<D> {
        from + (to - from) * (self.depth(from) / (self.depth(from) - self.depth(to)))
    }
}

fn edges(window: &Bounds) -> [Edge; 4] {
    let edge = |axis: usize, corner: Vector, inward: f64| Edge {
        axis,
        at: corner[axis],
        inward,
    };
    [
        edge(0, window.min, 1.0),
        edge(0, window.max, -1.0),
        edge(1, window.min, 1.0),
        edge(1, window.max, -1.0),
    ]
}
