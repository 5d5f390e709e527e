//! Finds where a curve crosses the normal at a joint.
//!
//! The bound is sound wherever the curve is cut. A good cut only makes it tight.

use crate::curve::{Chain, Foot, Side};
use crate::geometry::{Interval, Pose};

/// This is enough for bisection alone to reach rounding error.
const NEWTON_STEPS: usize = 60;

/// Fewer samples may settle on the wrong turn of a loop, and more slow down every failed proof.
const SCAN_SAMPLES: usize = 24;

/// The crossing is found to this share of the distance that the caller will accept. More loosens
/// the bound, and less takes further steps.
const PRECISION: f64 = 1e-6;

/// The parameter in `range` at which the curve crosses the normal of `joint`. Starts from
/// `guess`, and scans the whole range if that leads to a crossing farther off than `near`.
pub(crate) fn find_crossing<const D: usize>(
    chain: &Chain<D>,
    range: Interval,
    guess: f64,
    joint: Pose<D>,
    near: f64,
) -> f64 {
    let precision = (PRECISION * near).max(chain.rounding / 4.0);
    let first = solve(chain, range, guess, joint, precision);
    if first.distance <= near {
        return first.at;
    }
    let apart = |at: f64| (chain.point(at) - joint.point).norm_squared();
    let (nearest, around) = range.scan(SCAN_SAMPLES, apart);
    if around.surrounds(first.at) {
        return first.at;
    }
    let second = solve(chain, around, nearest, joint, precision);
    if second.distance < first.distance {
        second.at
    } else {
        first.at
    }
}

/// Newton's method, kept inside a shrinking bracket.
fn solve<const D: usize>(
    chain: &Chain<D>,
    mut bracket: Interval,
    guess: f64,
    joint: Pose<D>,
    precision: f64,
) -> Foot {
    let mut at = guess.max(bracket.from).min(bracket.to);
    let mut found = Foot {
        at,
        distance: f64::INFINITY,
    };
    for _ in 0..NEWTON_STEPS {
        let jet = chain.jet(at, Side::After);
        let reach = jet.point - joint.point;
        let ahead = reach.dot(&joint.tangent);
        found = Foot {
            at,
            distance: reach.norm(),
        };
        if ahead.abs() <= precision {
            break;
        }
        bracket = bracket.split(at)[usize::from(ahead < 0.0)];
        let step = at - ahead / jet.velocity.dot(&joint.tangent);
        at = if bracket.surrounds(step) {
            step
        } else {
            bracket.middle()
        };
        if !bracket.surrounds(at) {
            break;
        }
    }
    found
}
