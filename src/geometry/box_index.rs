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

/// The pairs of boxes that meet, in order of the first. The second is at least that one's `first_partner`. A sweep
/// along x finds them, unless so many boxes lie in a column that an index would be quicker.
pub(crate) fn swept_overlaps(boxes: &[Bounds], first_partner: &[usize]) -> Option<Vec<[u32; 2]>> {
    const MOST_IN_COLUMN: usize = 300;
    /// This bounds the memory that the pairs can take.
    const MOST_COMPARISONS: usize = 4_000_000;
    let mut order: Vec<u32> = (0..u32::try_from(boxes.len()).ok()?).collect();
    order.sort_unstable_by(|a, b| {
        boxes[*a as usize]
            .min
            .x
            .total_cmp(&boxes[*b as usize].min.x)
    });
    let sorted: Vec<Bounds> = order.iter().map(|index| boxes[*index as usize]).collect();
    let ends: Vec<usize> = sorted
        .iter()
        .map(|own| sorted.partition_point(|other| other.min.x <= own.max.x))
        .collect();
    let comparisons: usize = ends
        .iter()
        .enumerate()
        .map(|(place, end)| end.saturating_sub(place))
        .sum();
    if comparisons > MOST_COMPARISONS.min(MOST_IN_COLUMN * boxes.len()) {
        return None;
    }
    let (mut pairs, mut met) = (Vec::new(), vec![0; boxes.len()]);
    for (place, (own, end)) in sorted.iter().zip(ends).enumerate() {
        // Whether two boxes meet is too hard to foresee for a branch.
        let mut count = 0;
        for (other, index) in sorted[..end].iter().zip(&order).skip(place + 1) {
            met[count] = *index;
            count += usize::from((other.min.y <= own.max.y) & (own.min.y <= other.max.y));
        }
        let ordered = |other: &u32| [order[place].min(*other), order[place].max(*other)];
        pairs.extend(
            met[..count]
                .iter()
                .map(ordered)
                .filter(|[first, second]| *second as usize >= first_partner[*first as usize]),
        );
    }
    // A counting sort, by the first box.
    let mut starts = vec![0; boxes.len() + 1];
    for [first, _] in &pairs {
        starts[*first as usize + 1] += 1;
    }
    for index in 0..boxes.len() {
        starts[index + 1] += starts[index];
    }
    let mut in_order = vec![[0; 2]; pairs.len()];
    for pair in pairs {
        let start = &mut starts[pair[0] as usize];
        in_order[*start] = pair;
        *start += 1;
    }
    Some(in_order)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Vector;

    proptest! {
        /// Whole coordinates make many boxes that only touch, or have no width.
        #[test]
        fn a_sweep_finds_the_pairs_that_trying_them_all_finds(
            drawn in prop::collection::vec(([0..20_u8, 0..20, 0..6, 0..6], 1..4_usize), 0..60),
        ) {
            let boxes: Vec<Bounds> = drawn
                .iter()
                .map(|([x, y, wide, high], _)| {
                    let corner = |x: u8, y: u8| Vector::<2>::new(x.into(), y.into());
                    Bounds::of([corner(*x, *y), corner(x + wide, y + high)])
                })
                .collect();
            let partners: Vec<usize> = (0..).zip(&drawn).map(|(index, own)| index + own.1).collect();
            let mut expected = Vec::new();
            for first in 0..boxes.len() {
                for second in partners[first]..boxes.len() {
                    if boxes[first].meets(&boxes[second]) {
                        expected.push([first as u32, second as u32]);
                    }
                }
            }
            let mut found = swept_overlaps(&boxes, &partners).unwrap();
            prop_assert!(found.is_sorted_by_key(|[first, _]| *first));
            found.sort_unstable();
            prop_assert_eq!(found, expected);
        }
    }
}
