//! Turns the `d` of a path into Bézier pieces, with a list for each subpath. Arcs become exact
//! rational pieces, so that a circle can be fitted as one.

use std::f64::consts::TAU;

use svgtypes::{PathParser, PathSegment};

use crate::curve::{Bezier, Ellipse};
use crate::geometry::{Vector, rotated, signed_angle};

/// An arc whose radii span its chord to within this share is half an ellipse. With less, the square
/// root would magnify rounding into a visible error; with more, real arcs would be bent.
const HALF_TURN_ROOM: f64 = 1e-13;

/// Draws lines, curves and arcs, and collects them into subpaths.
#[derive(Default)]
pub(super) struct Pen {
    finished: Vec<Vec<Bezier>>,
    current: Vec<Bezier>,
    start: Vector,
    here: Vector,
}

impl Pen {
    pub fn move_to(&mut self, point: Vector) {
        if !self.current.is_empty() {
            self.finished.push(std::mem::take(&mut self.current));
        }
        self.start = point;
        self.here = point;
    }

    /// A line or a Bézier curve, by the control points after the pen.
    pub fn draw(&mut self, points: &[Vector]) {
        if points.iter().any(|point| *point != self.here) {
            let controls = [self.here].into_iter().chain(points.iter().copied());
            self.current.push(Bezier::polynomial(controls));
            self.here = points[points.len() - 1];
        }
    }

    pub fn close(&mut self) {
        self.draw(&[self.start]);
        self.move_to(self.start);
    }

    /// An arc of an ellipse that is turned by `angle`. SVG's two flags choose among the four that
    /// reach `end`: the larger or the smaller, and the way round.
    pub fn arc_to(&mut self, end: Vector, radii: Vector, angle: f64, [large, positive]: [bool; 2]) {
        let mut radii = radii.abs();
        if end == self.here || radii.min() == 0.0 {
            return self.draw(&[end]);
        }
        // In the ellipse's own axes, scaled so that it is the unit circle.
        let mut half = rotated((self.here - end) / 2.0, -angle).component_div(&radii);
        let mut centre = Vector::zeros();
        let reach = half.norm();
        if reach >= 1.0 - HALF_TURN_ROOM {
            radii *= reach;
            half /= reach;
        } else {
            let side = if large == positive { -1.0 } else { 1.0 };
            let height = side * (1.0 - reach * reach).sqrt() / reach;
            centre = Vector::<2>::new(half.y, -half.x) * height;
        }
        let from = half - centre;
        let turn = signed_angle(from, -half - centre);
        let sweep = if positive {
            turn.rem_euclid(TAU)
        } else {
            -(-turn).rem_euclid(TAU)
        };
        let axes = [
            rotated(Vector::x() * radii.x, angle),
            rotated(Vector::y() * radii.y, angle),
        ];
        let ellipse = Ellipse {
            centre: (self.here + end) / 2.0 + axes[0] * centre.x + axes[1] * centre.y,
            axes,
        };
        self.current
            .extend(ellipse.arc_between([self.here, end], from.y.atan2(from.x), sweep));
        self.here = end;
    }

    pub fn finish(mut self) -> Vec<Vec<Bezier>> {
        self.move_to(self.here);
        self.finished
    }
}

/// Draws path data with `pen`, up to its first error.
pub(super) fn parse(data: &str, pen: &mut Pen) -> Result<(), svgtypes::Error> {
    use PathSegment::*;
    // The last control point of a cubic, or of a quadratic, if the last command was one.
    let mut cubic: Option<Vector> = None;
    let mut quadratic: Option<Vector> = None;
    for segment in PathParser::from(data) {
        let segment = segment?;
        let here = pen.here;
        let point = |abs: bool, x: f64, y: f64| {
            Vector::from([x, y]) + if abs { Vector::zeros() } else { here }
        };
        let mirrored =
            |control: Option<Vector>| control.map_or(here, |control| here + (here - control));
        let after_cubic = mirrored(cubic.take());
        let after_quadratic = mirrored(quadratic.take());
        match segment {
            MoveTo { abs, x, y } => pen.move_to(point(abs, x, y)),
            LineTo { abs, x, y } => pen.draw(&[point(abs, x, y)]),
            HorizontalLineTo { abs, x } => pen.draw(&[[point(abs, x, 0.0).x, here.y].into()]),
            VerticalLineTo { abs, y } => pen.draw(&[[here.x, point(abs, 0.0, y).y].into()]),
            CurveTo {
                abs,
                x1,
                y1,
                x2,
                y2,
                x,
                y,
            } => pen.draw(&[
                point(abs, x1, y1),
                *cubic.insert(point(abs, x2, y2)),
                point(abs, x, y),
            ]),
            SmoothCurveTo { abs, x2, y2, x, y } => pen.draw(&[
                after_cubic,
                *cubic.insert(point(abs, x2, y2)),
                point(abs, x, y),
            ]),
            Quadratic { abs, x1, y1, x, y } => {
                pen.draw(&[*quadratic.insert(point(abs, x1, y1)), point(abs, x, y)])
            }
            SmoothQuadratic { abs, x, y } => {
                pen.draw(&[*quadratic.insert(after_quadratic), point(abs, x, y)])
            }
            EllipticalArc {
                abs,
                rx,
                ry,
                x_axis_rotation,
                large_arc,
                sweep,
                x,
                y,
            } => {
                let angle = x_axis_rotation.to_radians();
                pen.arc_to(point(abs, x, y), [rx, ry].into(), angle, [large_arc, sweep]);
            }
            ClosePath { .. } => pen.close(),
        }
    }
    Ok(())
}
