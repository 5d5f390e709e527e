//! Draws the two ends of a biarc, and the names and angles beside them.

use egui::Stroke;

use crate::app::canvas::{Pen, View};
use crate::arc::{Family, Segment};
use crate::geometry::{Pose, Vector, left_of};

/// The type on a figure is larger than on the canvas, since a class reads it.
pub(super) const LABEL_SIZE: f32 = 14.0;

/// The length of a tangent's arrow, in screen points.
const TANGENT_LENGTH: f64 = 84.0;
const GRAB: f32 = 12.0;

pub(super) fn tip(pose: Pose, view: &View) -> Vector {
    pose.point + pose.tangent * (TANGENT_LENGTH * view.pixel)
}

/// Of some things and their places, the nearest one that the pointer is close enough to grab.
pub(super) fn grabbed<T>(
    things: impl Iterator<Item = (T, Vector)>,
    view: &View,
    pointer: egui::Pos2,
) -> Option<T> {
    things
        .map(|(thing, place)| (thing, view.screen(place).distance(pointer)))
        .filter(|(_, apart)| *apart <= GRAB)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(thing, _)| thing)
}

pub(super) fn draw(pen: &mut Pen, family: &Family) {
    let palette = pen.palette;
    for pose in [family.start, family.end] {
        let tip = tip(pose, &pen.view);
        pen.legs([[pose.point, tip]], Stroke::new(1.8, palette.accent));
        pen.keep_clear(Segment::line(pose.point, tip).as_slice());
        let back = tip - pose.tangent * (9.0 * pen.view.pixel);
        let side = left_of(pose.tangent) * (6.0 * pen.view.pixel);
        let point = tip + pose.tangent * (6.0 * pen.view.pixel);
        pen.convex(vec![point, back - side, back + side], palette.accent);
        pen.dot(
            pose.point,
            6.0,
            palette.canvas,
            Stroke::new(2.2, palette.accent),
        );
    }
}

/// An angle's arc round `corner`, from one direction through a signed `turn`, with its name.
pub(super) fn angle(
    pen: &mut Pen,
    corner: Vector,
    from: Vector,
    turn: f64,
    radius: f64,
    name: &str,
) {
    wedge(
        pen,
        corner,
        from,
        turn,
        radius,
        name,
        Stroke::new(1.2, pen.palette.text),
    );
}

/// The same, with any `stroke`.
pub(super) fn wedge(
    pen: &mut Pen,
    corner: Vector,
    from: Vector,
    turn: f64,
    radius: f64,
    name: &str,
    stroke: Stroke,
) {
    /// A smaller angle, in radians, has no arc to draw.
    const LEAST_TURN: f64 = 1e-3;
    let radius = radius * pen.view.pixel;

    if let Some(from) = from.try_normalize(0.0).filter(|_| turn.abs() > LEAST_TURN) {
        let arc = Segment::bending(
            Pose {
                point: corner + from * radius,
                tangent: left_of(from) * turn.signum(),
            },
            turn.signum() / radius,
            turn.abs() * radius,
        );
        pen.segment(&arc, stroke);
        let middle = arc.mid_pose().point;
        pen.name(middle, middle - corner, name, stroke.color);
    }
}
