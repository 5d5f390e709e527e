//! Which contours lie inside which.

use crate::arc::Path;
use crate::geometry::{Bounds, index_of};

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
        let mut encloses = None;
        for inner in index.query(own.min.x, own.min.y, own.max.x, own.max.y) {
            // Strictly smaller, so that two paths can never wait for each other.
            let fits = bounds[inner].diagonal() < own.diagonal()
                && own.contains(bounds[inner].min)
                && own.contains(bounds[inner].max);
            if fits
                && containers[inner].is_none_or(|known| own.diagonal() < bounds[known].diagonal())
                && encloses.get_or_insert_with(|| paths[outer].encloses())(
                    paths[inner].segments()[0].mid_pose().point,
                )
            {
                containers[inner] = Some(outer);
            }
        }
    }
    containers
}
