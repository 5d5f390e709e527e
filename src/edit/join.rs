//! Joins several open curves into one, nearest ends first.

use crate::curve::{Curve, CurveError};

pub(super) fn joined(curves: &[&Curve<3>], tolerance: f64) -> Result<Curve<3>, CurveError> {
    /// The search for the nearest end takes time that grows with the square of this.
    const MOST_CURVES: usize = 1000;
    if !(2..=MOST_CURVES).contains(&curves.len()) {
        return Err(CurveError::invalid(
            "join",
            format!("select from 2 to {MOST_CURVES} open curves"),
        ));
    }
    let mut rest = curves
        .iter()
        .map(|curve| Ok((*curve, curve.ends(tolerance)?)))
        .collect::<Result<Vec<_>, CurveError>>()?;
    let (first, mut ends) = rest.remove(0);
    let mut whole = first.clone();
    loop {
        let pairings = (0..rest.len())
            .flat_map(|index| [[1, 0], [1, 1], [0, 1], [0, 0]].map(|sides| (index, sides)));
        let gap = |(index, [own, other]): &(usize, [usize; 2])| {
            (ends[*own] - rest[*index].1[*other]).norm()
        };
        let Some((index, [own, other])) = pairings.min_by(|a, b| gap(a).total_cmp(&gap(b))) else {
            return Ok(whole);
        };
        let (next, next_ends) = rest.swap_remove(index);
        let next = if own == other {
            next.reversed()
        } else {
            next.clone()
        };
        whole = if own == 1 {
            whole.joined(&next, tolerance)?
        } else {
            next.joined(&whole, tolerance)?
        };
        ends[own] = next_ends[1 - other];
    }
}
