//! The order of cutting: whatever lies inside a contour comes before it, so that no part comes
//! loose with work still to do on it; otherwise the nearest comes next.

use cavalier_contours::static_aabb2d_index::Control;

use super::nesting::containers;
use crate::arc::Path;
use crate::geometry::{Bounds, Vector, index_of};

/// The indices of `paths` in the order to cut them, starting near `here`. Each path has the indices of some
/// `outlines` in `outlines_of`, and waits for whatever lies inside those. Most paths are their own outline.
/// `may_follow` can hold a path back further, given which are done.
pub(crate) fn cutting_order(
    paths: &[&Path],
    outlines: &[&Path],
    outlines_of: &[Vec<usize>],
    may_follow: impl Fn(usize, &[bool]) -> bool,
    mut here: Vector,
) -> Vec<usize> {
    let around = containers(outlines);
    let container_of = |own: &Vec<usize>| {
        own.iter()
            .filter_map(|outline| around[*outline])
            .find(|outer| !own.contains(outer))
    };
    let containers: Vec<Option<usize>> = outlines_of.iter().map(container_of).collect();
    let mut waiting_for = vec![0_usize; outlines.len()];
    for &outer in containers.iter().flatten() {
        waiting_for[outer] += 1;
    }
    let mut order = Vec::with_capacity(paths.len());
    let mut done = vec![false; paths.len()];
    while order.len() < paths.len() {
        // The index is built again whenever half of it is used up.
        let left: Vec<usize> = (0..paths.len()).filter(|&path| !done[path]).collect();
        let index = index_of(
            left.iter()
                .map(|&path| Bounds::of([paths[path].segments()[0].start])),
        );
        for _ in 0..left.len().div_ceil(2) {
            let is_ready = |path: &usize| {
                !done[*path]
                    && may_follow(*path, &done)
                    && outlines_of[*path]
                        .iter()
                        .all(|outline| waiting_for[*outline] == 0)
            };
            let mut visit = |found: usize, _: f64| {
                Some(left[found])
                    .filter(is_ready)
                    .map_or(Control::Continue, Control::Break)
            };
            let nearest = index.as_ref().and_then(|index| {
                match index.visit_neighbors(here.x, here.y, &mut visit) {
                    Control::Break(path) => Some(path),
                    Control::Continue => None,
                }
            });
            // Should paths ever wait for each other, one goes first, so that none is lost.
            let Some(next) = nearest.or_else(|| left.iter().copied().find(|path| !done[*path]))
            else {
                return order;
            };
            done[next] = true;
            if let Some(outer) = containers[next] {
                waiting_for[outer] -= 1;
            }
            here = paths[next]
                .segments()
                .last()
                .map_or(here, |segment| segment.end);
            order.push(next);
        }
    }
    order
}
