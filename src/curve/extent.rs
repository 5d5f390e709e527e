//! The smallest box round a chain, from the places where it turns back along an axis. The box round
//! its control points is often much larger.

use super::Chain;
use crate::geometry::{Bounds, Interval};

/// A piece is searched in this many steps for each degree. Fewer may step over two close turns.
const STEPS_PER_DEGREE: usize = 4;
/// The curve turns back along an axis where its unit tangent has less than this along it.
const TURNING_SLOPE: f64 = 1e-12;

impl<const D: usize> Chain<D> {
    /// The smallest box round the curve, in the document's coordinates.
    pub fn extent(&self) -> Bounds<D> {
        let pieces = self.pieces.iter().map(|piece| &piece.bezier);
        let mut extent = Bounds::of(pieces.flat_map(|piece| [piece.start(), piece.end()]));
        for piece in &self.pieces {
            let hull = piece.bezier.bounds();
            let steps = STEPS_PER_DEGREE * piece.bezier.degree();
            for axis in 0..D {
                if hull.min[axis] >= extent.min[axis] && hull.max[axis] <= extent.max[axis] {
                    continue;
                }
                // The tangent has a sign even where the curve stands still.
                let slope = |t: f64| piece.tangent(t)[axis];
                let turns = Interval::UNIT
                    .parts(steps)
                    .filter(|range| slope(range.from) * slope(range.to) <= 0.0)
                    .map(|range| piece.bezier.point(range.root(slope, TURNING_SLOPE)));
                extent = Bounds::of(turns.chain([extent.min, extent.max]));
            }
        }
        extent.shifted(self.origin)
    }
}
