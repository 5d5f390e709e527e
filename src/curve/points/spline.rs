//! A cubic B-spline fitted by least squares, in time and memory linear in the points.

use nalgebra::{DMatrix, Matrix4, SMatrix, Vector4};
use nalgebra_sparse::factorization::CscCholesky;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use super::Vertex;
use super::section::End;
use crate::curve::linking::Span;
use crate::curve::nurbs::repeat_period;
use crate::curve::{Closure, Nurbs};
use crate::geometry::{Interval, Vector};

const DEGREE: usize = 3;

/// How strongly a free end is asked to be straight, against 1 for a point. It decides only what
/// the points leave open.
const NATURAL_END_WEIGHT: f64 = 1e-2;

pub(super) struct Spline<const D: usize> {
    /// The knots, with three more outside each end of the domain.
    knots: Vec<f64>,
    /// A periodic spline uses its first three again.
    pub controls: Vec<Vector<D>>,
    closure: Closure,
}

/// The normal equations of one knot span, for its four control points.
#[derive(Clone, Copy)]
struct Block<const D: usize> {
    matrix: Matrix4<f64>,
    sums: SMatrix<f64, 4, D>,
}

impl<const D: usize> Spline<D> {
    /// The spline with knots at `breaks` that is nearest to `points` at their parameters. With
    /// `ends` it passes through the first and last point; without, it is periodic. `None` if the
    /// points do not determine it.
    pub fn fit(breaks: &[f64], points: &[Vertex<D>], ends: Option<[End<D>; 2]>) -> Option<Self> {
        let spans = breaks.len() - 1;
        let mut knots = [&[breaks[0]; DEGREE], breaks, &[breaks[spans]; DEGREE]].concat();
        if ends.is_none() {
            repeat_period(&mut knots, DEGREE);
        }
        let count = if ends.is_some() {
            spans + DEGREE
        } else {
            spans
        };
        let mut spline = Self {
            knots,
            controls: Vec::new(),
            closure: Closure::from_closed(ends.is_none()),
        };
        // Relative to the first point, so that the solve's rounding follows the section's size.
        let origin = points[0].point;
        let mut blocks = spline.blocks(breaks, points, origin);
        let mut fixed: Vec<Option<Vector<D>>> = vec![None; count];
        if let Some(ends) = ends {
            spline.constrain(
                ends,
                points[points.len() - 1].point - origin,
                &mut blocks,
                &mut fixed,
            );
        }
        spline.controls = solve(&blocks, &fixed)?
            .into_iter()
            .map(|control| control + origin)
            .collect();
        if ends.is_some() {
            spline.controls[count - 1] = points[points.len() - 1].point;
        }
        Some(spline)
    }

    pub fn domain(&self) -> Interval {
        Interval::new(
            self.knots[DEGREE],
            self.knots[self.knots.len() - DEGREE - 1],
        )
    }

    pub fn nurbs(&self) -> Nurbs<D> {
        let points = self.controls.clone();
        let knots = Some(self.knots.clone());
        Nurbs {
            degree: DEGREE,
            weights: vec![1.0; points.len()],
            points,
            knots,
            closure: self.closure,
            displacement: 0.0,
        }
    }

    pub fn spans(&self) -> Vec<Span<D>> {
        self.nurbs().spans(Vector::zeros())
    }

    /// The four basis functions of a span at `u`.
    fn basis(&self, span: usize, u: f64) -> Vector4<f64> {
        let knots = &self.knots[span..span + 2 * DEGREE + 2];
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

    fn blocks(&self, breaks: &[f64], points: &[Vertex<D>], origin: Vector<D>) -> Vec<Block<D>> {
        let mut blocks = vec![
            Block {
                matrix: Matrix4::zeros(),
                sums: SMatrix::zeros()
            };
            breaks.len() - 1
        ];
        let mut span = 0;
        for vertex in points {
            span = span_of(breaks, vertex.at, span);
            let basis = self.basis(span, vertex.at);
            blocks[span].matrix += basis * basis.transpose();
            blocks[span].sums += basis * (vertex.point - origin).transpose();
        }
        blocks
    }

    /// Fixes the end points, and at each end either the tangent or a second derivative of zero.
    fn constrain(
        &self,
        [start, end]: [End<D>; 2],
        last_point: Vector<D>,
        blocks: &mut [Block<D>],
        fixed: &mut [Option<Vector<D>>],
    ) {
        let last = fixed.len() - 1;
        let domain = self.domain();
        let early = [1, 2].map(|step| self.knots[DEGREE + step] - domain.from);
        let late = [0, 1].map(|step| domain.to - self.knots[last - step]);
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
    }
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
