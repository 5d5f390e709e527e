//! Turns a line, arc, ellipse, polyline or spline entity into an exact NURBS, in the coordinates of
//! its block.

use std::f64::consts::TAU;

use acadrust::entities::EntityType;
use acadrust::types::Vector3;

use super::{object_axes, spline, vector};
use crate::curve::{Bezier, Closure, Ellipse, Nurbs, Weighted};
use crate::formats::drawing::Drawing;
use crate::geometry::Vector;

/// Whether a vertex with these flags is on the line, and not in a smoothed polyline's frame.
fn is_drawn(flags: impl Into<i32>) -> bool {
    const FRAME_VERTEX: i32 = 16;
    flags.into() & FRAME_VERTEX == 0
}

/// The curve of an entity. `None` for one that has no length.
pub(super) fn curve(
    entity: &EntityType,
    drawing: &mut Drawing,
) -> Result<Option<Nurbs<3>>, String> {
    let up = Vector3::new(0.0, 0.0, 1.0);
    let (pieces, normal) = match entity {
        EntityType::Spline(entity) => return spline::curve(entity, drawing).map(Some),
        EntityType::Helix(helix) => return spline::curve(&helix.spline, drawing).map(Some),
        EntityType::Line(line) => (
            polygon([line.start, line.end].map(vector), Closure::Open),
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
            let vertices = line.vertices.iter().map(|vertex| {
                let point = [vertex.location.x, vertex.location.y, line.elevation];
                (point.into(), vertex.bulge)
            });
            let closure = Closure::from_closed(line.is_closed);
            (polyline(vertices, closure), line.normal)
        }
        EntityType::Polyline2D(line) => {
            let vertices = line.vertices.iter().filter_map(|vertex| {
                let point = [vertex.location.x, vertex.location.y, line.elevation];
                is_drawn(vertex.flags.bits()).then_some((point.into(), vertex.bulge))
            });
            let closure = Closure::from_closed(line.is_closed());
            (polyline(vertices, closure), line.normal)
        }
        EntityType::Polyline(line) => {
            let drawn = line
                .vertices
                .iter()
                .filter(|vertex| is_drawn(vertex.flags.bits()));
            let points = drawn.map(|vertex| vector(vertex.location));
            (
                polygon(points, Closure::from_closed(line.flags.is_closed())),
                up,
            )
        }
        EntityType::Polyline3D(line) => {
            let drawn = line.vertices.iter().filter(|vertex| is_drawn(vertex.flags));
            let points = drawn.map(|vertex| vector(vertex.position));
            (polygon(points, Closure::from_closed(line.flags.closed)), up)
        }
        _ => return Err("it is a mesh, not a curve".to_owned()),
    };
    Ok(Nurbs::from_pieces(pieces).map(|nurbs| nurbs.mapped(&object_axes(vector(normal)))))
}

fn round(centre: Vector3, radius: f64, from: f64, to: f64) -> Vec<Bezier<3>> {
    let centre = vector(centre);
    let axes = [Vector::<3>::x(), Vector::<3>::y()].map(|axis| axis * radius.abs());
    swept(Ellipse { centre, axes }, from, to)
}

/// The arc of `ellipse` that runs counter-clockwise from one angle to another.
pub(super) fn swept(ellipse: Ellipse<3>, from: f64, to: f64) -> Vec<Bezier<3>> {
    /// A sweep this many radians from a full turn is one, since files round it to as few as six
    /// digits. More would close arcs that are meant to be open.
    const ROUNDED_TURN: f64 = 1e-4;
    /// Angles that differ by fewer radians, apart from whole turns, differ only by rounding.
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

pub(super) fn polygon(
    points: impl IntoIterator<Item = Vector<3>>,
    closure: Closure,
) -> Vec<Bezier<3>> {
    polyline(points.into_iter().map(|point| (point, 0.0)), closure)
}

/// Each vertex comes with its bulge: the tangent of a quarter of the sweep to the next.
pub(super) fn polyline(
    vertices: impl Iterator<Item = (Vector<3>, f64)>,
    closure: Closure,
) -> Vec<Bezier<3>> {
    let mut vertices: Vec<_> = vertices.collect();
    vertices.extend(vertices.first().copied().filter(|_| closure.is_closed()));
    let mut pieces = Vec::new();
    for &[(from, bulge), (to, _)] in vertices.array_windows() {
        if from != to {
            bulged(from, to, bulge, &mut pieces);
        }
    }
    pieces
}

/// Adds the arc as pieces of a quarter turn or less. No centre is formed, so a tiny bulge is exact.
fn bulged(from: Vector<3>, to: Vector<3>, bulge: f64, pieces: &mut Vec<Bezier<3>>) {
    /// The tangent of 22.5°, rounded up.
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
        let [from, to] = [from, to].map(|end| Weighted::new(end, 1.0));
        pieces.push(Bezier::new([from, apex, to]));
    }
}
