//! Turns the boundary of a HATCH, SOLID or TRACE into curves. Some logos are drawn as fills alone.

use acadrust::entities::{BoundaryEdge, Hatch, Solid, Spline, SplineEdge};
use acadrust::types::{Vector2, Vector3};

use super::entities::{polygon, polyline, swept};
use super::{object_axes, spline, vector};
use crate::curve::{Bezier, Closure, Ellipse, Nurbs};
use crate::formats::drawing::Drawing;
use crate::geometry::{Affine, Vector};

/// The outline of a SOLID or TRACE, whose corners are stored in the order of a Z.
pub(super) fn solid(solid: &Solid) -> Option<Nurbs<3>> {
    let corners = [
        solid.first_corner,
        solid.second_corner,
        solid.fourth_corner,
        solid.third_corner,
    ];
    let sides = polygon(corners.map(vector), Closure::Closed);
    Some(Nurbs::from_pieces(sides)?.mapped(&object_axes(vector(solid.normal))))
}

/// Each edge of each boundary. They are chained later, like any loose pieces.
pub(super) fn hatch(hatch: &Hatch, drawing: &mut Drawing) -> Result<Vec<Nurbs<3>>, String> {
    let lift = Affine::<3>::translation([0.0, 0.0, hatch.elevation].into());
    let map = object_axes(vector(hatch.normal)).after(&lift);
    if !hatch.is_solid {
        drawing.count("HATCH was read as its boundary, without its pattern");
    }
    let mut edges = Vec::new();
    for edge in hatch.paths.iter().flat_map(|path| &path.edges) {
        edges.extend(curve(edge, drawing)?.map(|nurbs| nurbs.mapped(&map)));
    }
    Ok(edges)
}

fn flat(point: Vector2) -> Vector<3> {
    [point.x, point.y, 0.0].into()
}

fn curve(edge: &BoundaryEdge, drawing: &mut Drawing) -> Result<Option<Nurbs<3>>, String> {
    Ok(Nurbs::from_pieces(match edge {
        BoundaryEdge::Spline(edge) => return spline::curve(&as_spline(edge), drawing).map(Some),
        BoundaryEdge::Line(line) => polygon([line.start, line.end].map(flat), Closure::Open),
        BoundaryEdge::Polyline(line) => {
            let with_bulge = |vertex: &Vector3| ([vertex.x, vertex.y, 0.0].into(), vertex.z);
            polyline(line.vertices.iter().map(with_bulge), Closure::Closed)
        }
        BoundaryEdge::CircularArc(arc) => {
            let major = Vector::<3>::x() * arc.radius.abs();
            let turn = if arc.counter_clockwise { 1.0 } else { -1.0 };
            // For a circle alone, acadrust has turned clockwise angles into the usual ones.
            let angles = [arc.start_angle * turn, arc.end_angle * turn];
            conic(arc.center, major, turn, angles)
        }
        BoundaryEdge::EllipticArc(arc) => {
            let major = flat(arc.major_axis_endpoint);
            let turn = if arc.counter_clockwise { 1.0 } else { -1.0 };
            let angles = [arc.start_angle, arc.end_angle];
            conic(arc.center, major, turn * arc.minor_axis_ratio, angles)
        }
    }))
}

/// Part of an ellipse whose minor axis is `ratio` times its `major`. A negative ratio makes it run
/// clockwise, and its angles are then measured that way too.
fn conic(centre: Vector2, major: Vector<3>, ratio: f64, [from, to]: [f64; 2]) -> Vec<Bezier<3>> {
    let centre = flat(centre);
    let axes = [major, Vector::<3>::z().cross(&major) * ratio];
    swept(Ellipse { centre, axes }, from, to)
}

fn as_spline(edge: &SplineEdge) -> Spline {
    let lifted = |point: Vector2| Vector3::new(point.x, point.y, 0.0);
    let mut spline = Spline::new();
    spline.degree = edge.degree;
    spline.flags.periodic = edge.periodic;
    spline.knots.clone_from(&edge.knots);
    for point in &edge.control_points {
        spline
            .control_points
            .push(Vector3::new(point.x, point.y, 0.0));
        // The third coordinate is the weight.
        spline.weights.extend(edge.rational.then_some(point.z));
    }
    spline.fit_points = edge.fit_points.iter().copied().map(lifted).collect();
    spline.begin_tangent = lifted(edge.start_tangent);
    spline.end_tangent = lifted(edge.end_tangent);
    spline
}
