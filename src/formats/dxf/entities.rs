//! The curve of each kind of entity, in the coordinates of its block.

use std::f64::consts::TAU;

use acadrust::entities::EntityType;
use acadrust::types::Vector3;

use super::{object_axes, spline, vector};
use crate::curve::{Bezier, Closure, Ellipse, Nurbs, Weighted};
use crate::formats::drawing::Drawing;
use crate::geometry::Vector;

/// The flag of a vertex that belongs to a smoothed polyline's frame, not to the line drawn.
const FRAME_VERTEX: u8 = 16;

pub(super) struct Vertex {
    pub point: Vector<3>,
    /// The tangent of a quarter of the sweep to the next vertex.
    pub bulge: f64,
}

/// The curve of an entity. `None` for one that has no length.
pub(super) fn curve(
    entity: &EntityType,
    drawing: &mut Drawing,
) -> Result<Option<Nurbs<3>>, String> {
    let straight = |point: Vector3| Vertex {
        point: vector(point),
        bulge: 0.0,
    };
    let up = Vector3::new(0.0, 0.0, 1.0);
    let (pieces, normal) = match entity {
        EntityType::Spline(entity) => return spline::curve(entity, drawing).map(Some),
        EntityType::Helix(helix) => return spline::curve(&helix.spline, drawing).map(Some),
        EntityType::Line(line) => (
            polyline([line.start, line.end].map(straight), Closure::Open),
            up,
        ),
        EntityType::Circle(circle) => {
            (round(circle.center, circle.radius, 0.0, TAU), circle.normal)
        }
        EntityType::Arc(arc) if arc.start_angle == arc.end_angle => (Vec::new(), up),
        EntityType::Arc(arc) => (
            round(arc.center, arc.radius, arc.start_angle, arc.end_angle),
            arc.normal,
        ),
        EntityType::Ellipse(ellipse) => {
            let major = vector(ellipse.major_axis);
            let normal = vector(ellipse.normal)
                .try_normalize(0.0)
                .unwrap_or(vector(up));
            let shape = Ellipse {
                centre: vector(ellipse.center),
                axes: [major, normal.cross(&major) * ellipse.minor_axis_ratio],
            };
            (
                swept(shape, ellipse.start_parameter, ellipse.end_parameter),
                up,
            )
        }
        EntityType::LwPolyline(line) => {
            let vertices = line.vertices.iter().map(|vertex| Vertex {
                point: [vertex.location.x, vertex.location.y, line.elevation].into(),
                bulge: vertex.bulge,
            });
            (
                polyline(vertices, Closure::from_closed(line.is_closed)),
                line.normal,
            )
        }
        EntityType::Polyline2D(line) => {
            let drawn = line
                .vertices
                .iter()
                .filter(|vertex| vertex.flags.bits() & FRAME_VERTEX == 0);
            let vertices = drawn.map(|vertex| Vertex {
                point: [vertex.location.x, vertex.location.y, line.elevation].into(),
                bulge: vertex.bulge,
            });
            (
                polyline(vertices, Closure::from_closed(line.is_closed())),
                line.normal,
            )
        }
        EntityType::Polyline(line) => {
            let drawn = line
                .vertices
                .iter()
                .filter(|vertex| vertex.flags.bits() & FRAME_VERTEX == 0);
            (
                polyline(
                    drawn.map(|vertex| straight(vertex.location)),
                    Closure::from_closed(line.flags.is_closed()),
                ),
                up,
            )
        }
        EntityType::Polyline3D(line) => {
            let drawn = line
                .vertices
                .iter()
                .filter(|vertex| vertex.flags & i32::from(FRAME_VERTEX) == 0);
            (
                polyline(
                    drawn.map(|vertex| straight(vertex.position)),
                    Closure::from_closed(line.flags.closed),
                ),
                up,
            )
        }
        _ => return Err("it is a mesh, not a curve".to_owned()),
    };
    Ok(Nurbs::from_pieces(pieces).map(|nurbs| nurbs.mapped(&object_axes(vector(normal)))))
}

fn round(centre: Vector3, radius: f64, from: f64, to: f64) -> Vec<Bezier<3>> {
    swept(
        Ellipse {
            centre: vector(centre),
            axes: [Vector::<3>::x(), Vector::<3>::y()].map(|axis| axis * radius.abs()),
        },
        from,
        to,
    )
}

/// Counter-clockwise from one angle to another.
pub(super) fn swept(ellipse: Ellipse<3>, from: f64, to: f64) -> Vec<Bezier<3>> {
    /// Files write a full turn to as few as six digits.
    const ROUNDED_TURN: f64 = 1e-4;
    /// Ends that are closer than this many radians, and not a turn apart, have no arc between them.
    const SAME_ANGLE: f64 = 1e-9;
    let apart = (to - from).abs();
    let sweep = (to - from).rem_euclid(TAU);
    let is_tiny = sweep.min(TAU - sweep) < SAME_ANGLE;
    // Equal parameters mean a whole ellipse.
    let is_whole =
        apart == 0.0 || is_tiny && apart > 1.0 || (apart - TAU).abs() < ROUNDED_TURN && to > from;
    if ellipse.axes[0] == Vector::<3>::zeros() || is_tiny && !is_whole {
        Vec::new()
    } else if is_whole {
        let start = ellipse.arc(from, TAU)[0].start();
        ellipse.arc_between([start; 2], from, TAU)
    } else {
        ellipse.arc(from, sweep)
    }
}

pub(super) fn polyline(
    vertices: impl IntoIterator<Item = Vertex>,
    closure: Closure,
) -> Vec<Bezier<3>> {
    let vertices: Vec<Vertex> = vertices.into_iter().collect();
    let next = vertices
        .iter()
        .skip(1)
        .chain(vertices.first().filter(|_| closure.is_closed()));
    let mut pieces = Vec::new();
    for (from, to) in vertices
        .iter()
        .zip(next)
        .filter(|(from, to)| from.point != to.point)
    {
        bulged(from.point, to.point, from.bulge, &mut pieces);
    }
    pieces
}

/// Halves the arc until it is a quarter turn or less. No centre is formed, so a tiny bulge is
/// exact.
fn bulged(from: Vector<3>, to: Vector<3>, bulge: f64, pieces: &mut Vec<Bezier<3>>) {
    const QUARTER_TURN_BULGE: f64 = 0.4143;
    let middle = (from + to) / 2.0;
    let right = (to - from).cross(&Vector::<3>::z()) / 2.0;
    if bulge == 0.0 {
        pieces.push(Bezier::polynomial([from, to]));
    } else if bulge.is_finite() && bulge.abs() > QUARTER_TURN_BULGE {
        let top = middle + right * bulge;
        let half = bulge / (1.0 + bulge.hypot(1.0));
        bulged(from, top, half, pieces);
        bulged(top, to, half, pieces);
    } else {
        let squared = bulge * bulge;
        let apex = Weighted::new(
            middle + right * (2.0 * bulge / (1.0 - squared)),
            (1.0 - squared) / (1.0 + squared),
        );
        pieces.push(Bezier::new([
            Weighted::new(from, 1.0),
            apex,
            Weighted::new(to, 1.0),
        ]));
    }
}
