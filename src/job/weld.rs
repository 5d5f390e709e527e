//! Closes small gaps between the pieces of a contour by moving their ends. Each result carries the
//! farthest that any point moved, as its `displacement`.

use crate::curve::{Bezier, Closure, Nurbs, Weighted};
use crate::geometry::{Affine, Vector};

/// Rounded path data often stops just short of its start, and closes with a tiny line. This takes
/// that line away, and stretches the piece before it to the start.
pub(crate) fn without_closing_sliver(nurbs: &Nurbs<3>, gap: f64) -> Nurbs<3> {
    /// The stretched piece must be this many gaps long. A shorter one would change direction.
    const LEAST_GAPS: f64 = 8.0;
    if !nurbs.closure.is_closed() || nurbs.wraps() {
        return nurbs.clone();
    }
    let mut pieces = nurbs.pieces();
    let size = |piece: &Bezier<3>| piece.bounds().diagonal();
    if let Some(sliver) = pieces.pop_if(|last| size(last) <= gap)
        && let Some(before) = pieces
            .last_mut()
            .filter(|last| size(last) > LEAST_GAPS * gap)
        && let ends = [before.start(), sliver.end()]
        && let moved = move_ends(std::slice::from_mut(before), ends)
        && let Some(mut closed) = Nurbs::from_pieces(pieces)
    {
        closed.displacement = moved.max(size(&sliver)) + nurbs.displacement;
        return closed;
    }
    nurbs.clone()
}

/// Joins consecutive parts. At each joint the later part's end moves if it is a line, since a line
/// stays a line; otherwise the earlier part's does.
pub(crate) fn weld(mut parts: Vec<Vec<Bezier<3>>>, closure: Closure) -> Option<Nurbs<3>> {
    let count = parts.len();
    let mut ends: Vec<[Vector<3>; 2]> = parts
        .iter()
        .map(|part| [part[0].start(), part[part.len() - 1].end()])
        .collect();
    for before in 0..count - usize::from(!closure.is_closed()) {
        let after = (before + 1) % count;
        let joint = if parts[after][0].degree() == 1 {
            ends[before][1]
        } else {
            ends[after][0]
        };
        ends[before][1] = joint;
        ends[after][0] = joint;
    }
    let displacement = parts
        .iter_mut()
        .zip(ends)
        .map(|(part, ends)| move_ends(part, ends))
        .fold(0.0, f64::max);
    Some(Nurbs {
        displacement,
        ..Nurbs::from_pieces(parts.concat())?
    })
}

/// Puts the ends of `part` at `wanted`, and returns the most that any point of it moved. Where it
/// can, it turns and scales the whole part, so that a circular arc stays one.
fn move_ends(part: &mut [Bezier<3>], wanted: [Vector<3>; 2]) -> f64 {
    /// Turning may move the middle of a part this many times as far as its ends. More would keep
    /// more arcs exact, and spend more of the tolerance.
    const LEVERAGE: f64 = 2.0;
    let last = part.len() - 1;
    let degree = part[last].degree();
    let ends = [part[0].start(), part[last].end()];
    let mut moved = (wanted[0] - ends[0])
        .norm()
        .max((wanted[1] - ends[1]).norm());
    let old = (ends[1] - ends[0]).xy();
    let new = (wanted[1] - wanted[0]).xy();
    let cos = old.dot(&new) / old.norm_squared();
    let sin = old.perp(&new) / old.norm_squared();
    let linear = nalgebra::Matrix3::new(cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, 1.0);
    let map = Affine {
        linear,
        shift: wanted[0],
    }
    .after(&Affine::<3>::translation(-ends[0]));
    let shifts = || {
        part.iter()
            .flat_map(Bezier::points)
            .map(|point| (map.apply(point) - point).norm())
    };
    if moved > 0.0 && degree > 1 && shifts().all(|shift| shift <= LEVERAGE * moved) {
        moved = shifts().fold(moved, f64::max) + (map.apply(ends[1]) - wanted[1]).norm();
        for control in part.iter_mut().flat_map(|piece| &mut piece.controls) {
            *control = Weighted::new(map.apply(control.point()), control.weight);
        }
    }
    for (piece, index, point) in [(0, 0, wanted[0]), (last, degree, wanted[1])] {
        // The weights are scaled so that the end's is 1, which stores its point without rounding.
        let unweigh = part[piece].controls[index].weight.recip();
        for control in &mut part[piece].controls {
            *control = *control * unweigh;
        }
        part[piece].controls[index] = Weighted::new(point, 1.0);
    }
    moved
}
