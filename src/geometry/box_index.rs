//! A spatial index of boxes, which finds those that meet without trying every pair.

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

/// Calls `visit` with the indices of each two boxes that meet, the lower first.
pub(crate) fn visit_overlaps(boxes: &[Bounds], mut visit: impl FnMut(usize, usize)) {
    /// With no more boxes than this, trying every pair is quicker than building an index.
    const FEW: usize = 64;
    let index = (boxes.len() > FEW)
        .then(|| index_of(boxes.iter().copied()))
        .flatten();
    let mut stack = Vec::new();
    for (first, own) in boxes.iter().enumerate() {
        let Some(index) = &index else {
            for second in (first + 1..boxes.len()).filter(|second| own.meets(&boxes[*second])) {
                visit(first, second);
            }
            continue;
        };
        let mut later = |second: usize| {
            if second > first {
                visit(first, second);
            }
        };
        index.visit_query_with_stack(
            own.min.x, own.min.y, own.max.x, own.max.y, &mut later, &mut stack,
        );
    }
}
