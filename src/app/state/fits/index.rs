//! Finds the curves in sight without visiting the others.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject, SelectionFunction};

use crate::document::CurveId;
use crate::geometry::{Bounds, Viewport};

type Item<const D: usize> = GeomWithData<Rectangle<[f64; D]>, CurveId>;

#[derive(Default)]
pub(super) struct Index<const D: usize>(RTree<Item<D>>);

fn item<const D: usize>((id, bounds): (CurveId, Bounds<D>)) -> Option<Item<D>> {
    (!bounds.is_empty()).then(|| {
        Item::new(
            Rectangle::from_corners(bounds.min.into(), bounds.max.into()),
            id,
        )
    })
}

fn bounds_of<const D: usize>(envelope: &AABB<[f64; D]>) -> Bounds<D> {
    Bounds {
        min: envelope.lower().into(),
        max: envelope.upper().into(),
    }
}

struct Seen(Viewport);

impl<const D: usize> SelectionFunction<Item<D>> for Seen {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; D]>) -> bool {
        self.0.meets(&bounds_of(envelope))
    }

    fn should_unpack_leaf(&self, leaf: &Item<D>) -> bool {
        self.0.meets(&bounds_of(&leaf.envelope()))
    }
}

impl<const D: usize> Index<D> {
    pub fn of(curves: impl Iterator<Item = (CurveId, Bounds<D>)>) -> Self {
        Self(RTree::bulk_load(curves.filter_map(item).collect()))
    }

    pub fn shift(&mut self, id: CurveId, from: Bounds<D>, to: Bounds<D>) {
        if let Some(old) = item((id, from)) {
            self.0.remove(&old);
        }
        if let Some(new) = item((id, to)) {
            self.0.insert(new);
        }
    }

    pub fn bounds(&self) -> Bounds<D> {
        if self.0.size() == 0 {
            Bounds::of([])
        } else {
            bounds_of(&self.0.root().envelope())
        }
    }

    /// The curves whose boxes are in `viewport`, in no particular order.
    pub fn within(&self, viewport: Viewport) -> impl Iterator<Item = CurveId> {
        self.0
            .locate_with_selection_function(Seen(viewport))
            .map(|item| item.data)
    }
}
