//! To and from the types of kurbo and cavalier_contours. Both are in the build in any case.

use cavalier_contours::polyline::{PlineSource, Polyline};
use kurbo::{BezPath, PathEl, PathSeg};

use super::ShapeError;
use crate::arc::{Path, Segment};
use crate::curve::{Bezier, Closure, Curve, Ellipse, Nurbs};
use crate::geometry::{BoundingBox, Vector, left_of, rotated};

fn point([x, y]: [f64; 2]) -> kurbo::Point {
    kurbo::Point::new(x, y)
}

fn vector(point: kurbo::Point) -> Vector {
    Vector::from([point.x, point.y])
}

fn bezier(segment: PathSeg) -> Bezier {
    let points = match segment {
        PathSeg::Line(line) => vec![line.p0, line.p1],
        PathSeg::Quad(quad) => vec![quad.p0, quad.p1, quad.p2],
        PathSeg::Cubic(cubic) => vec![cubic.p0, cubic.p1, cubic.p2, cubic.p3],
    };
    Bezier::polynomial(points.into_iter().map(vector))
}

impl From<PathSeg> for Curve {
    fn from(segment: PathSeg) -> Self {
        let bezier = bezier(segment);
        Nurbs::new(bezier.degree(), bezier.points().map(Into::into)).into()
    }
}

impl From<kurbo::CubicBez> for Curve {
    fn from(cubic: kurbo::CubicBez) -> Self {
        PathSeg::Cubic(cubic).into()
    }
}

/// Exactly, as a rational quadratic. A sweep of more than a full turn is one full turn.
impl From<kurbo::Arc> for Curve {
    fn from(arc: kurbo::Arc) -> Self {
        use std::f64::consts::TAU;
        let along = rotated(Vector::x(), arc.x_rotation);
        let ellipse = Ellipse {
            centre: vector(arc.center),
            axes: [along * arc.radii.x, left_of(along) * arc.radii.y],
        };
        // An empty definition is refused when it is fitted.
        Nurbs::from_pieces(ellipse.arc(arc.start_angle, arc.sweep_angle.clamp(-TAU, TAU)))
            .unwrap_or(Nurbs::new(2, []))
            .into()
    }
}

impl Curve {
    /// One curve for each subpath that draws anything.
    ///
    /// ```
    /// use arcwright::{Curve, FitOptions, fit, kurbo};
    ///
    /// let leaf = kurbo::BezPath::from_svg("M0 0 C10 20 30 20 40 0 Q20 -10 0 0 Z")?;
    /// let fitted = fit(&Curve::from_bez_path(&leaf)[0], &FitOptions::new(0.01))?;
    /// let back = fitted.path().to_bez_path(1e-6);
    /// assert!((kurbo::Shape::area(&back) - kurbo::Shape::area(&leaf)).abs() < 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_bez_path(path: &BezPath) -> Vec<Self> {
        let mut subpaths: Vec<Vec<Bezier>> = Vec::new();
        let mut start = kurbo::Point::ZERO;
        let is_break = |before: &PathEl, after: &PathEl| {
            matches!(before, PathEl::ClosePath) || matches!(after, PathEl::MoveTo(_))
        };
        for elements in path
            .elements()
            .chunk_by(|before, after| !is_break(before, after))
        {
            // After a close, drawing goes on from the start of the closed subpath.
            if let PathEl::MoveTo(to) = elements[0] {
                start = to;
            }
            subpaths.push(
                kurbo::segments(
                    [PathEl::MoveTo(start)]
                        .into_iter()
                        .chain(elements.iter().copied()),
                )
                .map(bezier)
                .collect(),
            );
        }
        subpaths
            .into_iter()
            .filter_map(Nurbs::from_pieces)
            .map(Self::from)
            .collect()
    }
}

impl Segment {
    /// The arc as kurbo's; `None` for a line.
    pub fn to_kurbo_arc(&self) -> Option<kurbo::Arc> {
        let (centre, radius) = (point(self.center()?), self.radius()?);
        Some(kurbo::Arc::new(
            centre,
            (radius, radius),
            (point(self.start()) - centre).atan2(),
            self.sweep(),
            0.0,
        ))
    }
}

impl Path {
    /// The path as lines and cubics, which stay within `tolerance` of its arcs, or as near as `f64` allows.
    pub fn to_bez_path(&self, tolerance: f64) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(point(self.segments()[0].start()));
        for segment in self.segments() {
            if segment.is_line() {
                path.line_to(point(segment.end()));
                continue;
            }
            let mut parts = segment.quarter_parts();
            let allowed = tolerance.max(f64::EPSILON * segment.length());
            while cubic_error(&parts[0]) > allowed {
                parts = parts.iter().flat_map(Segment::halves).collect();
            }
            for part in parts {
                let arm = 4.0 / 3.0 * part.half_chord / (1.0 + part.half_cos);
                let [first, second] = [
                    part.start + part.tangent * arm,
                    part.end - part.end_pose().tangent * arm,
                ]
                .map(|control| point(control.into()));
                path.curve_to(first, second, point(part.end()));
            }
        }
        if self.is_closed() {
            path.close_path();
        }
        path
    }
}

/// The greatest distance from an arc to the cubic that shares its ends, tangents and middle. kurbo's own
/// conversion goes by the centre, which is far off for a flat arc and loses its ends.
fn cubic_error(arc: &Segment) -> f64 {
    arc.half_chord / 27.0 * arc.bulge().abs().powi(5)
}

impl From<BoundingBox> for kurbo::Rect {
    fn from(bounds: BoundingBox) -> Self {
        Self::from_points(point(bounds.min), point(bounds.max))
    }
}

/// Arcs of more than a third of a turn are split, since cavalier_contours takes none of more than half.
impl From<&Path> for Polyline {
    fn from(path: &Path) -> Self {
        path.polyline()
    }
}

/// Repeated vertices are skipped.
///
/// ```
/// use arcwright::cavalier_contours::polyline::{PlineSource, Polyline};
/// use arcwright::{Path, Segment};
///
/// let circle = Path::new([Segment::from_bulge([0.0, 0.0], [2.0, 0.0], 1.0)?, Segment::from_bulge([2.0, 0.0], [0.0, 0.0], 1.0)?])?;
/// let polyline = Polyline::from(&circle);
/// assert!((polyline.area() - std::f64::consts::PI).abs() < 1e-12);
/// assert!(Path::try_from(&polyline)?.is_closed());
/// # Ok::<(), arcwright::ShapeError>(())
/// ```
impl TryFrom<&Polyline> for Path {
    type Error = ShapeError;

    fn try_from(polyline: &Polyline) -> Result<Self, ShapeError> {
        let segments = polyline
            .iter_segments()
            .map(|(from, to)| Segment::from_bulge([from.x, from.y], [to.x, to.y], from.bulge));
        let segments = segments
            .filter(|segment| *segment != Err(ShapeError::NoLength))
            .collect::<Result<_, _>>()?;
        Self::joined(segments, Some(Closure::from_closed(polyline.is_closed())))
    }
}
