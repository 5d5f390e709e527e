//! Proves that one piece of a drawing lies on another, so that it need not be cut twice.

use crate::curve::{Bezier, Curve, Nurbs};
use crate::fit::{Cancel, arcs_within, smallest_tolerance};
use crate::geometry::{Interval, map_in_parallel};
use crate::measure::{SegmentIndex, Sweep};

/// What is within `reach` of some curves. Half of that is spent on fitting them with arcs, from
/// which a distance can be bounded, and a piece must be within the other half.
pub(crate) struct Neighbourhood {
    index: SegmentIndex<3>,
    reach: f64,
}

impl Neighbourhood {
    /// A curve that cannot be fitted this closely is left out, so what lies on it is kept.
    pub fn new(curves: &[&Curve<3>], reach: f64) -> Self {
        let paths = map_in_parallel(curves, |curve| {
            let chain = curve
                .chain(reach / 2.0)
                .ok()
                .filter(|chain| smallest_tolerance(chain) <= reach / 2.0)?;
            arcs_within(&chain, reach / 2.0 - chain.displacement, &Cancel::default()).ok()
        });
        let segments = paths.iter().flatten().flat_map(|path| path.segments());
        Self {
            index: SegmentIndex::new(segments.copied()),
            reach,
        }
    }

    pub fn contains(&self, piece: &Bezier<3>) -> bool {
        let allowed = self.reach / 2.0;
        let is_near = |t: f64| {
            let nearest = self.index.nearest(piece.point(t));
            nearest.is_some_and(|hit| hit.distance <= allowed)
        };
        // A few samples rule out most pieces before the slower proof.
        if ![0.0, 0.3, 0.5, 1.0].into_iter().all(is_near) {
            return false;
        }
        let mut leaves = Vec::new();
        let whole = Interval::new(0.0, 1.0);
        Sweep::new(&self.index, allowed, allowed).follow(piece, whole, &mut leaves);
        leaves.iter().all(|leaf| leaf.bound <= allowed)
    }
}

/// Whether no point of `piece` is farther than `reach` from `other`.
pub(super) fn lies_on(piece: &Nurbs<3>, other: &Nurbs<3>, reach: f64) -> bool {
    // With equal knots and weights, two curves are no farther apart than their control points.
    let matches = |other: &Nurbs<3>| {
        let mut pairs = piece.points.iter().zip(&other.points);
        (piece.degree, piece.closure) == (other.degree, other.closure)
            && piece.weights == other.weights
            && piece.knots == other.knots
            && pairs.all(|(own, others)| (own - others).norm() <= reach)
    };
    matches(other) || matches(&other.reversed()) || {
        let near = Neighbourhood::new(&[&other.clone().into()], reach);
        piece.pieces().iter().all(|piece| near.contains(piece))
    }
}
