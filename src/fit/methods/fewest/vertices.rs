//! The vertices inside a span at which the path may turn, though it need not.
//!
//! They belong to detail or to gentle corners. The search tries an arc that ends on one, and keeps
//! the corner only if the next arc then gets clearly farther.

use super::contour::Contour;
use super::corners::Corner;
use super::gates::Gates;
use crate::geometry::Interval;

/// A vertex must turn by this angle, both by itself and between chords this many tolerances long. A
/// smaller angle saves segments, by leaving kinks in what was meant to be a smooth curve.
const LEAST_TURN: f64 = 0.1;
const CHORD: f64 = 3.0;

/// The indices of the gates that are on such vertices.
pub(super) fn optional_corners(contour: &Contour, gates: &Gates) -> Vec<usize> {
    let (curve, chain) = (contour.curve, contour.context.chain);
    let reach = CHORD * contour.context.limit;
    let may_turn = |index: &usize| {
        let gate = &gates[*index];
        chain.has_vertex(gate.at)
            && chain.pieces[gate.at as usize].corner > LEAST_TURN
            && curve.seen_turn(gate.point, curve.distance(gate.at), reach) > LEAST_TURN
    };
    (1..gates.len() - 1).filter(may_turn).collect()
}

/// The corner at the gate with this index.
pub(super) fn corner_at(contour: &Contour, gates: &Gates, index: usize) -> Corner {
    let whole = Interval::new(gates[0].at, gates[gates.len() - 1].at);
    Corner::new(contour, gates[index].at, contour.curve.distances(whole))
}
