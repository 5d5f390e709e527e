//! Draws the ends of pieces together, and measures how far that moves the curve.

use crate::curve::{Bezier, Closure, Nurbs, Weighted};
use crate::geometry::{Affine, Vector};

/// Rounded path data often stops a hair short of its start, and closes with a tiny line.
pub(super) fn without_closing_sliver(nurbs: &Nurbs<3>, gap: f64) -> Nurbs<3> {
    let mut pieces = if nurbs.closure.is_closed() && !nurbs.wraps() {
        nurbs.pieces()
    } else {
        Vec::new()
    };
    let is_sliver = |piece: &Bezier<3>| piece.bounds().diagonal() <= gap;
    match pieces.pop() {
        Some(last)
            if is_sliver(&last)
                && pieces
                    .last()
                    .is_some_and(|before| before.bounds().diagonal() > 8.0 * gap) =>
        {
            let kept = pieces.len() - 1;
            let start = pieces[kept].start();
            let displacement =
                move_ends(&mut pieces[kept..], [start, last.end()]).max(last.bounds().diagonal());
            Nurbs::from_pieces(pieces).map_or_else(
                || nurbs.clone(),
                |closed| Nurbs {
                    displacement: displacement + nurbs.displacement,
                    ..closed
                },
            )
        }
        _ => nurbs.clone(),
    }
}

/// Joins consecutive parts. At each joint a line gives way, or else the earlier part.
pub(super) fn weld(mut parts: Vec<Vec<Bezier<3>>>, closure: Closure) -> Option<Nurbs<3>> {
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
    /// Turning may move the middle of a part this many times as far as its ends.
    const LEVERAGE: f64 = 2.0;
    let last = part.len() - 1;
    let degree = part[part.len() - 1].degree();
    let ends = [part[0].start(), part[last].end()];
    let mut moved = (wanted[0] - ends[0])
        .norm()
        .max((wanted[1] - ends[1]).norm());
    let old = (ends[1] - ends[0]).xy();
    let new = (wanted[1] - wanted[0]).xy();
    let (cos, sin) = (
        old.dot(&new) / old.norm_squared(),
        old.perp(&new) / old.norm_squared(),
    );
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
        // With a weight of 1, so that the point is held exactly.
        let unweigh = part[piece].controls[index].weight.recip();
        for control in &mut part[piece].controls {
            *control = *control * unweigh;
        }
        part[piece].controls[index] = Weighted::new(point, 1.0);
    }
    moved
}
