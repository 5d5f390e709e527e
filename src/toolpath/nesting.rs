//! Finds for each path the smallest closed path round it. That tells holes from outlines, and what
//! must be cut first.

use cavalier_contours::core::math::Vector2;
use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};

use crate::arc::{Path, Segment};
use crate::curve::Hand;
use crate::geometry::{Bounds, Vector, index_of};

/// For each path, the smallest closed path round it.
pub(super) fn containers(paths: &[&Path]) -> Vec<Option<usize>> {
    let bounds: Vec<Bounds> = paths.iter().map(|path| path.bounds()).collect();
    let mut containers: Vec<Option<usize>> = vec![None; paths.len()];
    let Some(index) = index_of(bounds.iter().copied()) else {
        return containers;
    };
    for (outer, own) in bounds
        .iter()
        .enumerate()
        .filter(|(outer, _)| paths[*outer].is_closed())
    {
        let mut winding = None;
        for inner in index.query(own.min.x, own.min.y, own.max.x, own.max.y) {
            // Strictly smaller, so that two paths can never wait for each other.
            let fits = bounds[inner].diagonal() < own.diagonal()
                && own.contains(bounds[inner].min)
                && own.contains(bounds[inner].max);
            if fits
                && containers[inner].is_none_or(|known| own.diagonal() < bounds[known].diagonal())
                && winding.get_or_insert_with(|| paths[outer].winding())(
                    paths[inner].segments()[0].mid_pose().point,
                ) != 0
            {
                containers[inner] = Some(outer);
            }
        }
    }
    containers
}

impl Path {
    /// Counts how often the path, which must be closed, winds counter-clockwise round a point.
    pub(crate) fn winding(&self) -> impl Fn(Vector) -> i32 + Send + Sync + use<> {
        let mut polyline = self.polyline();
        polyline.set_is_closed(true);
        move |point| polyline.winding_number(Vector2::new(point.x, point.y))
    }

    pub(crate) fn polyline(&self) -> Polyline {
        let mut polyline = Polyline::new();
        // The library takes no arc of more than half a turn.
        for part in self.segments().iter().flat_map(Segment::shallow_parts) {
            polyline.add(part.start.x, part.start.y, part.bulge());
        }
        polyline.set_is_closed(self.is_closed());
        if let Some(last) = self.segments().last().filter(|_| !self.is_closed()) {
            polyline.add(last.end.x, last.end.y, 0.0);
        }
        polyline
    }

    /// The area inside a closed path; positive if it runs counter-clockwise.
    pub(super) fn area(&self) -> f64 {
        let origin = self.segments()[0].start;
        let under = |segment: &Segment| {
            let bulge = segment.radius().map_or(0.0, |radius| {
                radius * radius * (segment.sweep() - segment.sweep().sin())
            });
            ((segment.start - origin).perp(&(segment.end - origin)) + bulge) / 2.0
        };
        self.segments().iter().map(under).sum()
    }

    /// The side of a closed path on which its inside lies.
    pub(crate) fn inner_hand(&self) -> Hand {
        if self.area() > 0.0 {
            Hand::Left
        } else {
            Hand::Right
        }
    }
}

/// For each path, whether an odd number of closed paths lie round it.
pub(crate) fn are_holes(paths: &[&Path]) -> Vec<bool> {
    let containers = containers(paths);
    containers
        .iter()
        .map(|first| std::iter::successors(*first, |outer| containers[*outer]).count() % 2 == 1)
        .collect()
}
