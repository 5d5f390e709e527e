//! The normal equations of a least-squares problem in which each unknown is tied only to its near neighbours.
//!
//! They are solved many times for each few arcs, so a general sparse solver would spend longer setting up than this
//! takes to solve.

use nalgebra::{Matrix4, Vector4};

/// An unknown is tied to at most so many before it.
const REACH: usize = 4;

/// A row of the band, from its diagonal back.
type Row = [f64; REACH + 1];

/// The lower triangle, row by row. In a ring the last rows are tied to the first columns too, and are kept whole.
#[derive(Clone, Default)]
pub(super) struct Equations {
    band: Vec<Row>,
    /// The rows that are kept whole, column by column. There are [`REACH`] of them, or none.
    border: Vec<[f64; REACH]>,
    right: Vec<f64>,
}

impl Equations {
    /// Starts again with `count` unknowns, each of which is held back by `inertia`. A ring has at least [`REACH`].
    pub fn reset(&mut self, count: usize, is_ring: bool, inertia: f64) {
        let banded = if is_ring { count - REACH } else { count };
        self.band.clear();
        self.band.resize(
            banded,
            std::array::from_fn(|back| if back == 0 { inertia } else { 0.0 }),
        );
        self.border.clear();
        self.border
            .resize(if is_ring { count } else { 0 }, [0.0; REACH]);
        for (whole, column) in self.border.iter_mut().skip(banded).enumerate() {
            column[whole] = inertia;
        }
        self.right.clear();
        self.right.resize(count, 0.0);
    }

    /// Adds a symmetric block over these `unknowns`, with its right-hand side.
    #[inline(always)]
    pub fn add<const N: usize>(
        &mut self,
        unknowns: [usize; N],
        block: impl Fn(usize, usize) -> f64,
        right: [f64; N],
    ) {
        let first = unknowns[0];
        if unknowns == std::array::from_fn(|index| first + index)
            && let Some(rows) = self.band.get_mut(first..first + N)
        {
            for (i, (row, sum)) in rows
                .iter_mut()
                .zip(&mut self.right[first..first + N])
                .enumerate()
            {
                *sum += right[i];
                for j in 0..i + 1 {
                    row[i - j] += block(i, j);
                }
            }
            return;
        }
        for (i, &row) in unknowns.iter().enumerate() {
            self.right[row] += right[i];
            for (j, &column) in unknowns
                .iter()
                .enumerate()
                .filter(|(_, column)| **column <= row)
            {
                match row.checked_sub(self.band.len()) {
                    None => self.band[row][row - column] += block(i, j),
                    Some(whole) => self.border[column][whole] += block(i, j),
                }
            }
        }
    }

    /// The unknowns, by an LDLᵀ factorisation in place. The matrix must be positive definite.
    pub fn solve(&mut self) -> &[f64] {
        let Self {
            band,
            border,
            right,
        } = self;
        let (early, late) = right.split_at_mut(band.len());
        // A row then holds its pivot's reciprocal and its multipliers. These are the last few, from the nearest back.
        let (mut rows, mut values) = ([Row::default(); REACH], [0.0; REACH]);
        for (own, value) in band.iter_mut().zip(early.iter_mut()) {
            for back in (1..REACH + 1).rev() {
                let entry = own[back];
                own[back] *= rows[back - 1][0];
                own[0] -= own[back] * entry;
                for nearer in 1..back {
                    own[nearer] -= entry * rows[nearer - 1][back - nearer];
                }
                *value -= own[back] * values[back - 1];
            }
            own[0] = own[0].recip();
            push_front(&mut rows, *own);
            push_front(&mut values, *value);
        }
        if let Ok(late) = <&mut [f64; REACH]>::try_from(&mut *late) {
            solve_border(band, border, early, late);
        }
        // What the rows after this one take from it, and from those before it.
        let mut taken = [0.0; REACH];
        for (own, value) in band.iter().zip(early.iter_mut()).rev() {
            *value = *value * own[0] - taken[0];
            taken = std::array::from_fn(|back| {
                taken.get(back + 1).unwrap_or(&0.0) + own[back + 1] * *value
            });
        }
        right
    }
}

#[inline(always)]
fn push_front<T: Copy>(last: &mut [T; REACH], new: T) {
    *last = std::array::from_fn(|index| if index == 0 { new } else { last[index - 1] });
}

/// Finds the `late` unknowns of a ring, and takes their share out of the `early` right-hand sides.
fn solve_border(
    band: &[Row],
    border: &mut [[f64; REACH]],
    early: &mut [f64],
    late: &mut [f64; REACH],
) {
    let (columns, corner) = border.split_at_mut(band.len());
    let mut matrix = Matrix4::from_fn(|row, column| corner[row.min(column)][row.max(column)]);
    let mut right = Vector4::from(*late);
    let mut last = [Vector4::zeros(); REACH];
    for ((own, column), value) in band.iter().zip(columns.iter_mut()).zip(early.iter()) {
        let reduced = (0..REACH).fold(Vector4::from(*column), |left, back| {
            left - last[back] * own[back + 1]
        });
        let multipliers = reduced * own[0];
        matrix -= multipliers * reduced.transpose();
        right -= multipliers * *value;
        *column = reduced.into();
        push_front(&mut last, reduced);
    }
    let found = matrix
        .cholesky()
        .map_or(Vector4::repeat(f64::NAN), |factors| factors.solve(&right));
    for (column, value) in columns.iter().zip(early) {
        *value -= Vector4::from(*column).dot(&found);
    }
    *late = found.into();
}
