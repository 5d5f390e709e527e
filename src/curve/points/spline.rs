//! A cubic B-spline with given knots, fitted to points by least squares. The normal equations are
//! banded, so time and memory are linear in the points.

use nalgebra::{DMatrix, Matrix4, SMatrix, Vector4};
use nalgebra_sparse::factorization::CscCholesky;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use crate::curve::nurbs::repeat_period;
use crate::curve::{Closure, Nurbs, Vertex};
use crate::geometry::Vector;

const DEGREE: usize = 3;

/// How strongly a natural end is asked to be straight, against 1 for a point. More pulls the spline
/// off its points, and less makes the equations nearly singular where the points are few.
const NATURAL_END_WEIGHT: f64 = 1e-2;

/// How a spline leaves one of its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum End<const D: usize> {
    /// With no curvature, unless the points show some.
    Natural,
    Tangent(Vector<D>),
}

/// The normal equations of one knot span, for its four control points.
#[derive(Clone, Copy)]
struct Block<const D: usize> {
    matrix: Matrix4<f64>,
    sums: SMatrix<f64, 4, D>,
}

/// The spline with knots at `breaks` that is nearest to `points` at their parameters. With `ends` it
/// passes through the first and last point; without, it is periodic. `None` if the points do not
/// determine it.
pub(super) fn least_squares<const D: usize>(
    breaks: &[f64],
    points: &[Vertex<D>],
    ends: Option<[End<D>; 2]>,
) -> Option<Nurbs<D>> {
    let spans = breaks.len() - 1;
    let mut knots = [&[breaks[0]; DEGREE], breaks, &[breaks[spans]; DEGREE]].concat();
    if ends.is_none() {
        repeat_period(&mut knots, DEGREE);
    }
    // Relative to the first point, so that the solve's rounding follows the spline's own size.
    let (origin, last) = (points[0].point, points[points.len() - 1].point);
    let empty = Block {
        matrix: Matrix4::zeros(),
        sums: SMatrix::zeros(),
    };
    let mut blocks = vec![empty; spans];
    let mut span = 0;
    for vertex in points {
        span = span_of(breaks, vertex.at, span);
        let basis = basis(&knots, span, vertex.at);
        blocks[span].matrix += basis * basis.transpose();
        blocks[span].sums += basis * (vertex.point - origin).transpose();
    }
    let fixed = match ends {
        Some(ends) => constrain(&knots, ends, last - origin, &mut blocks),
        None => vec![None; spans],
    };
    let mut controls = solve(&blocks, &fixed)?;
    for control in &mut controls {
        *control += origin;
    }
    if ends.is_some() {
        controls[spans + DEGREE - 1] = last;
    }
    Some(Nurbs {
        knots: Some(knots),
        closure: Closure::from_closed(ends.is_none()),
        ..Nurbs::uniform(DEGREE, controls)
    })
}

/// The four basis functions of a span at `u`.
fn basis(knots: &[f64], span: usize, u: f64) -> Vector4<f64> {
    let knots = &knots[span..span + 2 * DEGREE + 2];
    let mut values = Vector4::new(1.0, 0.0, 0.0, 0.0);
    for order in 1..=DEGREE {
        let mut carried = 0.0;
        for i in 0..order {
            let (low, high) = (knots[DEGREE + 1 + i - order], knots[DEGREE + 1 + i]);
            let share = values[i] / (high - low);
            values[i] = carried + (high - u) * share;
            carried = (u - low) * share;
        }
        values[order] = carried;
    }
    values
}

/// The control points that the ends fix: the end points, and one more for each tangent. A natural
/// end adds its wish for a second derivative of zero to `blocks`.
fn constrain<const D: usize>(
    knots: &[f64],
    [start, end]: [End<D>; 2],
    last_point: Vector<D>,
    blocks: &mut [Block<D>],
) -> Vec<Option<Vector<D>>> {
    let last = blocks.len() + DEGREE - 1;
    let mut fixed = vec![None; last + 1];
    let early = [1, 2].map(|step| knots[DEGREE + step] - knots[DEGREE]);
    let late = [0, 1].map(|step| knots[last + 1] - knots[last - step]);
    let straight = |[near, far]: [f64; 2]| {
        Vector4::new(1.0, -1.0 - near / far, near / far, 0.0) * NATURAL_END_WEIGHT
    };
    fixed[0] = Some(Vector::zeros());
    fixed[last] = Some(last_point);
    // The parameter is close to arc length, so a pinned tangent has unit speed.
    match start {
        End::Tangent(tangent) => fixed[1] = Some(tangent * (early[0] / 3.0)),
        End::Natural => blocks[0].matrix += straight(early) * straight(early).transpose(),
    }
    let backward = Vector4::from_fn(|row, _| straight(late)[DEGREE - row]);
    match end {
        End::Tangent(tangent) => fixed[last - 1] = Some(last_point - tangent * (late[0] / 3.0)),
        End::Natural => blocks[blocks.len() - 1].matrix += backward * backward.transpose(),
    }
    fixed
}

/// The span of `breaks` that holds `u`, searched for from `near`.
pub(super) fn span_of(breaks: &[f64], u: f64, mut near: usize) -> usize {
    while near + 2 < breaks.len() && u >= breaks[near + 1] {
        near += 1;
    }
    while near > 0 && u < breaks[near] {
        near -= 1;
    }
    near
}

/// The control points that solve the normal equations, given those that are `fixed`.
fn solve<const D: usize>(
    blocks: &[Block<D>],
    fixed: &[Option<Vector<D>>],
) -> Option<Vec<Vector<D>>> {
    let count = fixed.len();
    let mut matrix = CooMatrix::new(count, count);
    let mut sums = DMatrix::zeros(count, D);
    for (span, block) in blocks.iter().enumerate() {
        for (i, row) in (0..=DEGREE)
            .map(|i| (i, (span + i) % count))
            .filter(|(_, row)| fixed[*row].is_none())
        {
            let mut sum = block.sums.row(i).transpose();
            for (j, column) in (0..=DEGREE).map(|j| (j, (span + j) % count)) {
                match fixed[column] {
                    Some(known) => sum -= known * block.matrix[(i, j)],
                    None => matrix.push(row, column, block.matrix[(i, j)]),
                }
            }
            for axis in 0..D {
                sums[(row, axis)] += sum[axis];
            }
        }
    }
    for row in (0..count).filter(|row| fixed[*row].is_some()) {
        matrix.push(row, row, 1.0);
    }
    let solved = CscCholesky::factor(&CscMatrix::from(&matrix))
        .ok()?
        .solve(&sums);
    let control =
        |row: usize| fixed[row].unwrap_or_else(|| Vector::from_fn(|axis, _| solved[(row, axis)]));
    solved
        .iter()
        .all(|value| value.is_finite())
        .then(|| (0..count).map(control).collect())
}
