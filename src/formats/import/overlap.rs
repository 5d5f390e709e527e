//! Proves that one piece of a drawing lies on another, so that it need not be cut twice.

use cavalier_contours::static_aabb2d_index::StaticAABB2DIndex;

use crate::curve::{Bezier, Curve, Nurbs};
use crate::fit::{Cancel, FitOptions, Method, fit_chain};
use crate::formats::drawing::{Linking, NamedCurve};
use crate::geometry::map_in_parallel;
use crate::geometry::{Bounds, Interval, index_of};
use crate::measure::{SegmentIndex, Sweep};

/// Curves as arcs and lines, for bounding the distance of other pieces from them. Half of `reach`
/// goes to the arcs, and half to the pieces.
struct Outlines {
    index: SegmentIndex<3>,
    reach: f64,
}

impl Outlines {
    /// A curve that cannot be fitted this closely covers nothing.
    fn new(curves: &[&Curve<3>], reach: f64) -> Self {
        let options = FitOptions {
            method: Method::Bisection,
            ..FitOptions::new(reach / 2.0)
        };
        let fits = map_in_parallel(curves, |curve| {
            fit_chain(
                curve.chain(options.tolerance).ok()?.into(),
                &options,
                &Cancel::default(),
            )
            .ok()
        });
        let segments = fits.iter().flatten().flat_map(|fit| fit.path().segments());
        Self {
            index: SegmentIndex::new(segments.copied()),
            reach,
        }
    }

    fn cover(&self, piece: &Bezier<3>) -> bool {
        let allowed = self.reach / 2.0;
        let is_near = |t: f64| {
            self.index
                .nearest(piece.point(t))
                .is_some_and(|hit| hit.distance <= allowed)
        };
        if ![0.0, 0.3, 0.5, 1.0].into_iter().all(is_near) {
            return false;
        }
        let mut leaves = Vec::new();
        Sweep::new(&self.index, allowed, allowed).follow(
            piece,
            Interval::new(0.0, 1.0),
            &mut leaves,
        );
        leaves.iter().all(|leaf| leaf.bound <= allowed)
    }
}

/// Whether no point of `piece` is farther than `reach` from `other`.
pub(super) fn lies_on(piece: &Nurbs<3>, other: &Nurbs<3>, reach: f64) -> bool {
    // With one basis, two curves are no farther apart than their control points.
    let matches = |other: &Nurbs<3>| {
        (piece.degree, piece.closure) == (other.degree, other.closure)
            && piece.weights == other.weights
            && piece.knots == other.knots
            && piece
                .points
                .iter()
                .zip(&other.points)
                .all(|(own, others)| (own - others).norm() <= reach)
    };
    matches(other) || matches(&other.reversed()) || {
        let outlines = Outlines::new(&[&other.clone().into()], reach);
        piece.pieces().iter().all(|piece| outlines.cover(piece))
    }
}

fn spans(named: &NamedCurve) -> Vec<Bezier<3>> {
    match &named.curve {
        Curve::Nurbs(nurbs) => nurbs.pieces(),
        Curve::Hermite(_) | Curve::Points(_) | Curve::Formula(_) => Vec::new(),
    }
}

fn meets(index: &StaticAABB2DIndex<f64>, bounds: Bounds<3>) -> bool {
    index
        .query_iter(bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y)
        .next()
        .is_some()
}

/// Takes out of the boundaries of fills whatever is also drawn as an outline, on any layer that
/// shows. Returns how many boundaries lost something.
pub(super) fn trim_boundaries(curves: &mut Vec<NamedCurve>, reach: f64) -> usize {
    let is_boundary =
        |named: &NamedCurve| named.linking == Linking::Boundary && named.attributes.is_shown();
    let boxes: Vec<Bounds<3>> = curves
        .iter()
        .filter(|named| is_boundary(named))
        .flat_map(spans)
        .map(|span| span.bounds().grown(reach))
        .collect();
    let Some(index) = index_of(boxes.iter().copied()).filter(|_| !boxes.is_empty()) else {
        return 0;
    };
    let nearby: Vec<&Curve<3>> = curves
        .iter()
        .filter(|named| named.linking != Linking::Boundary && named.attributes.is_shown())
        .filter(|named| spans(named).iter().any(|span| meets(&index, span.bounds())))
        .map(|named| &named.curve)
        .collect();
    let outlines = Outlines::new(&nearby, reach);
    let mut trimmed = 0;
    for named in std::mem::take(curves) {
        let pieces = if is_boundary(&named) {
            spans(&named)
        } else {
            Vec::new()
        };
        let count = pieces.len();
        let bare: Vec<Bezier<3>> = pieces
            .into_iter()
            .filter(|piece| !outlines.cover(piece))
            .collect();
        if bare.len() == count {
            curves.push(named);
            continue;
        }
        trimmed += 1;
        let runs = bare.chunk_by(|before, after| before.end() == after.start());
        curves.extend(
            runs.filter_map(|run| Nurbs::from_pieces(run.to_vec()))
                .map(|run| NamedCurve {
                    attributes: named.attributes.clone(),
                    curve: run.into(),
                    linking: named.linking,
                }),
        );
    }
    trimmed
}
