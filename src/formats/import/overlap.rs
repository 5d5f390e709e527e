//! Proves that one piece of a drawing lies on another, so that it need not be cut twice.

use crate::curve::{Bezier, Curve, Nurbs};
use crate::fit::{Cancel, FitOptions, Method, fit_chain};
use crate::formats::drawing::{Linking, NamedCurve};
use crate::geometry::{Bounds, Interval, index_of, map_in_parallel};
use crate::measure::{SegmentIndex, Sweep};

/// What is within `reach` of some curves. Half of that is spent on fitting them with arcs, from
/// which a distance can be bounded, and a piece must be within the other half.
struct Neighbourhood {
    index: SegmentIndex<3>,
    reach: f64,
}

impl Neighbourhood {
    /// A curve that cannot be fitted this closely is left out, so what lies on it is kept.
    fn new(curves: &[&Curve<3>], reach: f64) -> Self {
        let options = FitOptions {
            method: Method::Bisection,
            ..FitOptions::new(reach / 2.0)
        };
        let fits = map_in_parallel(curves, |curve| {
            let chain = curve.chain(options.tolerance).ok()?;
            fit_chain(chain.into(), &options, &Cancel::default()).ok()
        });
        let segments = fits.iter().flatten().flat_map(|fit| fit.path().segments());
        Self {
            index: SegmentIndex::new(segments.copied()),
            reach,
        }
    }

    fn contains(&self, piece: &Bezier<3>) -> bool {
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

fn spans(named: &NamedCurve) -> Vec<Bezier<3>> {
    match &named.curve {
        Curve::Nurbs(nurbs) => nurbs.pieces(),
        Curve::Hermite(_) | Curve::Points(_) | Curve::Formula(_) => Vec::new(),
    }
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
    let meets = |span: &Bezier<3>| {
        let Bounds { min, max } = span.bounds();
        let mut found = index.query_iter(min.x, min.y, max.x, max.y);
        found.next().is_some()
    };
    let nearby: Vec<&Curve<3>> = curves
        .iter()
        .filter(|named| named.linking != Linking::Boundary && named.attributes.is_shown())
        .filter(|named| spans(named).iter().any(meets))
        .map(|named| &named.curve)
        .collect();
    let near = Neighbourhood::new(&nearby, reach);
    let mut trimmed = 0;
    for named in std::mem::take(curves) {
        let mut bare = if is_boundary(&named) {
            spans(&named)
        } else {
            Vec::new()
        };
        let count = bare.len();
        bare.retain(|piece| !near.contains(piece));
        if bare.len() == count {
            curves.push(named);
            continue;
        }
        trimmed += 1;
        let runs = bare.chunk_by(|before, after| before.end() == after.start());
        let runs = runs.filter_map(|run| Nurbs::from_pieces(run.to_vec()));
        curves.extend(runs.map(|run| named.attributes.with(run, named.linking)));
    }
    trimmed
}
