//! Finds a curve that lies on another, which the eye cannot see and a machine would cut twice.

use super::Fits;
use crate::curve::Chain;
use crate::document::CurveId;
use crate::geometry::{Bounds, Vector, Viewport};

/// Each curve is compared with the other at this many places.
const PLACES: u32 = 12;

/// A small window round `point`, seen from above.
fn near<const D: usize>(point: Vector<D>, reach: f64) -> Viewport {
    let above = Viewport::from_above(Bounds::of([]));
    above.around(above.flat(point), reach)
}

fn lies_on<const D: usize>(chain: &Chain<D>, other: &Chain<D>, tolerance: f64) -> bool {
    (0..PLACES).all(|place| {
        let point = chain.point(
            chain
                .whole()
                .at((f64::from(place) + 0.5) / f64::from(PLACES)),
        ) + chain.origin;
        other
            .nearest(&near(point, tolerance))
            .is_some_and(|foot| (other.point(foot.at) + other.origin - point).norm() <= tolerance)
    })
}

impl<const D: usize> Fits<D> {
    /// Another curve with the same shape and place as the curve `id`, to within `tolerance`.
    pub fn double_of(&self, id: CurveId, tolerance: f64) -> Option<CurveId> {
        let own = self.current_chain(id.pass(0))?;
        let extent = self.slot(id)?.shape_extent();
        let has_same_extent = |other: Bounds<D>| {
            (other.min - extent.min)
                .amax()
                .max((other.max - extent.max).amax())
                <= tolerance
        };
        let candidates = self
            .within(near(own.point(0.0) + own.origin, tolerance))
            .filter(|slot| slot.id != id && has_same_extent(slot.shape_extent()));
        candidates.map(|slot| slot.id).find(|other| {
            self.current_chain(other.pass(0)).is_some_and(|other| {
                lies_on(own, other, tolerance) && lies_on(other, own, tolerance)
            })
        })
    }
}
