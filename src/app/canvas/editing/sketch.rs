//! The curve that a drawing tool makes of the points that were placed.

use crate::app::canvas::View;
use crate::app::commands::Tool;
use crate::curve::{Closure, Curve, Hermite, Nurbs, Points};
use crate::edit::{PenNode, ShapeBox};
use crate::geometry::Vector;

/// The degree of a newly drawn spline, given enough points.
const SPLINE_DEGREE: usize = 3;

/// The curve that `tool` makes of `nodes`, if they are enough. Shapes lie in the plane of `view`.
pub(super) fn curve(
    tool: Tool,
    nodes: &[PenNode],
    closure: Closure,
    view: &View,
    corner_radius: f64,
) -> Option<Curve<3>> {
    let points: Vec<Vector<3>> = nodes.iter().map(|node| node.point).collect();
    let (&first, &second) = points.first().zip(points.get(1))?;
    let step = view.flat(second - first);
    let shape_box = |centre: Vector<3>, reach: Vector| ShapeBox {
        centre,
        reaches: [
            view.lifted(Vector::x() * reach.x.abs()),
            view.lifted(Vector::y() * reach.y.abs()),
        ],
    };
    let spanned = shape_box((first + second) / 2.0, step / 2.0);
    Some(match tool {
        Tool::Select | Tool::Zone | Tool::Axis => return None,
        Tool::Pen | Tool::Line => PenNode::path(nodes, closure)?.into(),
        Tool::Rectangle => spanned.rectangle(corner_radius)?.into(),
        Tool::Ellipse => spanned.ellipse()?.into(),
        Tool::Circle => shape_box(first, view.tidy(Vector::repeat(step.norm())))
            .ellipse()?
            .into(),
        Tool::Spline => {
            let open = Nurbs::new(
                SPLINE_DEGREE.min(points.len() - 1),
                points.iter().copied().map(Into::into),
            );
            Nurbs { closure, ..open }.into()
        }
        Tool::Hermite => Hermite::through(points, closure).into(),
        Tool::Points => Points::unmarked(points, closure).into(),
    })
}
