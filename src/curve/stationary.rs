//! Finds where a Bézier piece comes to a stop: the only places inside it that can be cusps.

use super::bezier::{BINOMIAL, Bezier};
use crate::geometry::{Interval, Vector};

/// A stop is narrowed down by this many halvings, and then this many steps of golden section.
const MAX_DEPTH: u32 = 40;
const REFINING_STEPS: usize = 40;

/// The parameters strictly inside `piece` at which its speed falls below about `stalled`.
pub(super) fn stationary_parameters<const D: usize>(piece: &Bezier<D>, stalled: f64) -> Vec<f64> {
    if always_advances(piece, stalled) {
        return Vec::new();
    }
    let speed = |t: f64| piece.jet(t).velocity.norm();
    let mut slow = Vec::new();
    let weight = piece.greatest_weight();
    let limit = stalled * weight * weight;
    collect_slow(&hodograph(piece), Interval::UNIT, limit, 0, &mut slow);
    // The hodograph is speed times weight squared, so its threshold is blurred by the weights.
    let blur = 4.0 * (weight / piece.least_weight()).powi(2);
    slow.dedup_by(|next, stop| {
        let same_stop = speed(stop.to.midpoint(next.from)) <= blur * stalled;
        if same_stop {
            stop.to = next.to;
        }
        same_stop
    });
    let apart = |end: f64, edge: f64| speed(end).max(speed(end.midpoint(edge))) > blur * stalled;
    slow.into_iter()
        .filter(|stop| apart(0.0, stop.from) && apart(1.0, stop.to))
        .map(|stop| stop.minimise(REFINING_STEPS, speed))
        .collect()
}

/// Whether every control leg leads along the chord, which rules out a stop.
fn always_advances<const D: usize>(piece: &Bezier<D>, stalled: f64) -> bool {
    let chord = piece.end() - piece.start();
    let least = stalled * chord.norm();
    piece
        .controls
        .windows(2)
        .all(|leg| (leg[1].point() - leg[0].point()).dot(&chord) > least)
}

/// The velocity times the squared weight, which is a polynomial of degree 2p − 1.
fn hodograph<const D: usize>(piece: &Bezier<D>) -> Bezier<D> {
    let degree = piece.degree();
    let mut sums = vec![Vector::<D>::zeros(); 2 * degree];
    for (i, leg) in piece.controls.windows(2).enumerate() {
        let step = (leg[1] - leg[0]) * degree as f64;
        for (j, control) in piece.controls.iter().enumerate() {
            let share =
                BINOMIAL[degree - 1][i] * BINOMIAL[degree][j] / BINOMIAL[2 * degree - 1][i + j];
            sums[i + j] += (step.scaled * control.weight - control.scaled * step.weight) * share;
        }
    }
    Bezier::polynomial(sums)
}

fn collect_slow<const D: usize>(
    hodograph: &Bezier<D>,
    range: Interval,
    stalled: f64,
    depth: u32,
    slow: &mut Vec<Interval>,
) {
    let heading: Vector<D> = hodograph.points().sum();
    let least = stalled * heading.norm();
    if hodograph.points().all(|v| v.dot(&heading) > least) {
        return;
    }
    // The factor of two leaves no speed that is neither clearly fast nor clearly slow.
    if depth == MAX_DEPTH || hodograph.points().all(|v| v.norm() <= 2.0 * stalled) {
        slow.push(range);
        return;
    }
    for (half, range) in hodograph.split(0.5).iter().zip(range.halves()) {
        collect_slow(half, range, stalled, depth + 1, slow);
    }
}
