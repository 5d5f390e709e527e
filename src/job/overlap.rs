//! Bounds how far one piece of a drawing is from another, so that what is drawn twice need not be cut twice.

use crate::curve::{Bezier, Curve, Nurbs};
use crate::fit::{Cancel, arcs_within};
use crate::geometry::{Interval, map_in_parallel};
use crate::measure::{SegmentIndex, Sweep};

/// The curves are replaced by arcs within this share of the reach, from which a distance can be bounded.
/// A smaller share gives a tighter bound, and takes more arcs.
const ARC_SHARE: f64 = 0.125;

/// What is within `reach` of some curves.
pub(crate) struct Neighbourhood {
    index: SegmentIndex<3>,
    /// How far the arcs in the index may be from the curves.
    accuracy: f64,
    reach: f64,
}

impl Neighbourhood {
    /// A curve that cannot be fitted this closely is left out, so what lies on it is kept.
    pub fn new(curves: &[&Curve<3>], reach: f64) -> Self {
        let fits = map_in_parallel(curves, |curve| {
            let fit = arcs_within(
                &curve.chain(ARC_SHARE * reach).ok()?,
                ARC_SHARE * reach,
                &Cancel::default(),
            );
            fit.ok()
                .filter(|fit| fit.error_bound() <= ARC_SHARE * reach)
        });
        let fits = || fits.iter().flatten();
        Self {
            index: SegmentIndex::new(fits().flat_map(|fit| fit.path().segments()).copied()),
            accuracy: fits().map(|fit| fit.error_bound()).fold(0.0, f64::max),
            reach,
        }
    }

    /// A bound on the distance of `piece` from the curves, unless it is surely out of reach.
    fn distance(&self, piece: &Bezier<3>) -> Option<f64> {
        let allowed = self.reach + self.accuracy;
        // A few samples rule out most pieces before the slower proof.
        if [0.0, 0.3, 0.5, 1.0]
            .into_iter()
            .any(|t| self.index.distance(piece.point(t)) > allowed)
        {
            return None;
        }
        let mut leaves = Vec::new();
        Sweep::new(&self.index, allowed, allowed).follow(piece, Interval::UNIT, &mut leaves);
        let farthest = leaves.iter().map(|leaf| leaf.bound).fold(0.0, f64::max);
        (farthest <= allowed).then_some(farthest + self.accuracy)
    }

    pub fn contains(&self, piece: &Bezier<3>) -> bool {
        self.distance(piece)
            .is_some_and(|distance| distance <= self.reach)
    }
}

/// A bound on the distance of `pieces` from `other`, unless they are surely farther than `reach`.
pub(super) fn distance_from(pieces: &[Bezier<3>], other: &Nurbs<3>, reach: f64) -> Option<f64> {
    let near = Neighbourhood::new(&[&other.clone().into()], reach);
    pieces.iter().try_fold(0.0, |farthest: f64, piece| {
        Some(farthest.max(near.distance(piece)?))
    })
}

/// [`distance_from`] both ways, whatever the direction and the start of each.
pub(super) fn apart(one: &Nurbs<3>, other: &Nurbs<3>, reach: f64) -> Option<f64> {
    // With equal knots and weights, two curves are no farther apart than their control points.
    let by_controls = |other: &Nurbs<3>| {
        let is_alike = (one.degree, one.closure, &one.weights, &one.knots)
            == (other.degree, other.closure, &other.weights, &other.knots);
        let distances = one
            .points
            .iter()
            .zip(&other.points)
            .map(|(own, others)| (own - others).norm());
        Some(distances.fold(0.0, f64::max)).filter(|farthest| is_alike && *farthest <= reach)
    };
    by_controls(other)
        .or_else(|| by_controls(&other.reversed()))
        .or_else(|| {
            Some(
                distance_from(&one.pieces(), other, reach)?.max(distance_from(
                    &other.pieces(),
                    one,
                    reach,
                )?),
            )
        })
}
