//! The size of a shape itself, which the box round its control points overstates.

use super::{Chain, Side};
use crate::geometry::{Bounds, Interval};

/// A piece is searched for its turning points in this many steps for each degree.
const STEPS_PER_DEGREE: usize = 4;
/// The curve turns back along an axis where its unit tangent has less than this along it.
const TURNING_SLOPE: f64 = 1e-12;

impl<const D: usize> Chain<D> {
    /// The smallest box round the curve, in the document's coordinates.
    pub fn extent(&self) -> Bounds<D> {
        let mut extent = Bounds::of(
            self.pieces
                .iter()
                .flat_map(|piece| [piece.bezier.start(), piece.bezier.end()]),
        );
        for piece in &self.pieces {
            let hull = piece.bezier.bounds();
            let steps = STEPS_PER_DEGREE * piece.bezier.degree();
            for axis in 0..D {
                if hull.min[axis] >= extent.min[axis] && hull.max[axis] <= extent.max[axis] {
                    continue;
                }
                // The tangent has a sign even where the curve stands still.
                let slope = |t: f64| {
                    piece
                        .pose(t, if t < 1.0 { Side::After } else { Side::Before })
                        .tangent[axis]
                };
                let turns = (0..steps)
                    .map(|step| {
                        Interval::new(step as f64 / steps as f64, (step + 1) as f64 / steps as f64)
                    })
                    .filter(|range| slope(range.from) * slope(range.to) <= 0.0)
                    .map(|range| piece.bezier.point(range.root(slope, TURNING_SLOPE)));
                extent = Bounds::of(turns.chain([extent.min, extent.max]));
            }
        }
        Bounds {
            min: extent.min + self.origin,
            max: extent.max + self.origin,
        }
    }
}
