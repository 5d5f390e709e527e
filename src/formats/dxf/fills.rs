//! The boundaries of filled entities: HATCH, SOLID and TRACE.

use acadrust::entities::{BoundaryEdge, Hatch, Solid, Spline, SplineEdge};
use acadrust::types::{Vector2, Vector3};

use super::entities::{Vertex, polyline, swept};
use super::{object_axes, spline, vector};
use crate::curve::{Bezier, Closure, Ellipse, Nurbs};
use crate::formats::drawing::Drawing;
use crate::geometry::{Affine, Vector};

/// Its corners are stored in the order of a Z.
pub(super) fn solid(solid: &Solid) -> Option<Nurbs<3>> {
    let corners = [
        solid.first_corner,
        solid.second_corner,
        solid.fourth_corner,
        solid.third_corner,
    ];
    let sides = polyline(
        corners.map(|corner| Vertex {
            point: vector(corner),
            bulge: 0.0,
        }),
        Closure::Closed,
    );
    Some(Nurbs::from_pieces(sides)?.mapped(&object_axes(vector(solid.normal))))
}

/// Each edge of each boundary. They are chained later, like any loose pieces.
pub(super) fn hatch(hatch: &Hatch, drawing: &mut Drawing) -> Result<Vec<Nurbs<3>>, String> {
    let map = object_axes(vector(hatch.normal)).after(&Affine::<3>::translation(
        [0.0, 0.0, hatch.elevation].into(),
    ));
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
        BoundaryEdge::Line(line) => polyline(
            [line.start, line.end].map(|end| Vertex {
                point: flat(end),
                bulge: 0.0,
            }),
            Closure::Open,
        ),
        BoundaryEdge::Polyline(line) => {
            let vertices = line.vertices.iter().map(|vertex| Vertex {
                point: [vertex.x, vertex.y, 0.0].into(),
                bulge: vertex.z,
            });
            polyline(vertices, Closure::Closed)
        }
        BoundaryEdge::CircularArc(arc) => Conic {
            centre: flat(arc.center),
            major: Vector::<3>::x() * arc.radius.abs(),
            ratio: 1.0,
            // For a circle alone, acadrust has turned clockwise angles into the usual ones.
            angles: [arc.start_angle, arc.end_angle]
                .map(|angle| if arc.counter_clockwise { angle } else { -angle }),
            is_clockwise: !arc.counter_clockwise,
        }
        .pieces(),
        BoundaryEdge::EllipticArc(arc) => Conic {
            centre: flat(arc.center),
            major: flat(arc.major_axis_endpoint),
            ratio: arc.minor_axis_ratio,
            angles: [arc.start_angle, arc.end_angle],
            is_clockwise: !arc.counter_clockwise,
        }
        .pieces(),
    }))
}

/// An edge that is part of a circle or an ellipse.
struct Conic {
    centre: Vector<3>,
    major: Vector<3>,
    ratio: f64,
    /// The parameters of its ends, measured the way that the edge runs.
    angles: [f64; 2],
    is_clockwise: bool,
}

impl Conic {
    fn pieces(&self) -> Vec<Bezier<3>> {
        let minor = Vector::<3>::z().cross(&self.major)
            * if self.is_clockwise {
                -self.ratio
            } else {
                self.ratio
            };
        let [from, to] = self.angles;
        swept(
            Ellipse {
                centre: self.centre,
                axes: [self.major, minor],
            },
            from,
            to,
        )
    }
}

fn as_spline(edge: &SplineEdge) -> Spline {
    let lifted = |point: Vector2| Vector3::new(point.x, point.y, 0.0);
    let mut spline = Spline::new();
    spline.degree = edge.degree;
    spline.flags.periodic = edge.periodic;
    spline.knots.clone_from(&edge.knots);
    spline.control_points = edge
        .control_points
        .iter()
        .map(|point| Vector3::new(point.x, point.y, 0.0))
        .collect();
    spline.weights = edge
        .control_points
        .iter()
        .filter(|_| edge.rational)
        .map(|point| point.z)
        .collect();
    spline.fit_points = edge.fit_points.iter().copied().map(lifted).collect();
    spline.begin_tangent = lifted(edge.start_tangent);
    spline.end_tangent = lifted(edge.end_tangent);
    spline
}
