//! The curve that a drawing tool makes of the points that were clicked.

use crate::app::commands::Tool;
use crate::curve::{Closure, Curve, Hermite, Nurbs, Points};
use crate::geometry::Vector;

/// The degree of a newly drawn spline, given enough points.
const SPLINE_DEGREE: usize = 3;

/// The curve that `tool` makes of the clicked points, if they are enough.
pub(super) fn curve(tool: Tool, points: &[Vector<3>], closure: Closure) -> Option<Curve<3>> {
    match tool {
        _ if points.len() < 2 => None,
        Tool::Select | Tool::Zone => None,
        Tool::Spline => {
            let open = Nurbs::new(
                SPLINE_DEGREE.min(points.len() - 1),
                points.iter().copied().map(Into::into),
            );
            Some(Nurbs { closure, ..open }.into())
        }
        Tool::Hermite => Some(Hermite::through(points.to_vec(), closure).into()),
        Tool::Points => Some(Points::unmarked(points.to_vec(), closure).into()),
    }
}
