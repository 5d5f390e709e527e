//! A spatial index of boxes.

use cavalier_contours::static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::bounds::Bounds;

/// Boxes in space are indexed by their shadows, which are no farther from anything than they are.
pub(crate) fn index_of<const D: usize>(
    boxes: impl ExactSizeIterator<Item = Bounds<D>>,
) -> Option<StaticAABB2DIndex<f64>> {
    let mut builder = StaticAABB2DIndexBuilder::new(boxes.len());
    for bounds in boxes {
        builder.add(bounds.min[0], bounds.min[1], bounds.max[0], bounds.max[1]);
    }
    builder.build().ok()
}
