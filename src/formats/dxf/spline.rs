//! SPLINE entities, which programs write in many ways. Stored control points, knots and weights win
//! over flags.

use acadrust::entities::Spline;

use super::vector;
use crate::curve::{Closure, KnotSpacing, Nurbs, repeat_period};
use crate::formats::drawing::Drawing;
use crate::geometry::Vector;

pub(super) fn curve(spline: &Spline, drawing: &mut Drawing) -> Result<Nurbs<3>, String> {
    let closure = Closure::from_closed(spline.flags.closed || spline.flags.periodic);
    if spline.control_points.len() < 2 {
        let points: Vec<Vector<3>> = spline.fit_points.iter().copied().map(vector).collect();
        let tangents =
            [spline.begin_tangent, spline.end_tangent].map(|tangent| Some(vector(tangent)));
        let spacing = match spline.knot_parameterization {
            1 => KnotSpacing::SquareRoot,
            2 => KnotSpacing::Uniform,
            _ => KnotSpacing::Chord,
        };
        return Nurbs::through(&points, tangents, closure, spacing).ok_or_else(|| {
            "it has neither control points nor two different fit points".to_owned()
        });
    }
    let count = spline.control_points.len();
    let stated = usize::try_from(spline.degree).unwrap_or(0);
    let mut nurbs = Nurbs::new(
        stated.min(count - 1),
        spline
            .control_points
            .iter()
            .map(|point| [point.x, point.y, point.z]),
    );
    if !spline.weights.is_empty() {
        nurbs.weights = spline.weights.clone();
    }
    nurbs.validate().map_err(|error| error.to_string())?;
    let degree = nurbs.degree;
    let knots = &spline.knots[..];
    let padded = |times: usize| {
        [
            &vec![knots[0]; times][..],
            knots,
            &vec![knots[knots.len() - 1]; times],
        ]
        .concat()
    };
    if knots.len() == count + degree + 1 && degree == stated {
        return Ok(nurbs.with_knots(knots.iter().copied()));
    }
    drawing.count("spline had the wrong number of knots or points, and was repaired");
    (nurbs.knots, nurbs.closure) = match knots.len() {
        length if closure.is_closed() && length == count + 1 => {
            let mut knots = padded(degree);
            repeat_period(&mut knots, degree);
            (Some(knots), closure)
        }
        length if closure.is_closed() && length == count + 2 * degree + 1 => {
            (Some(padded(0)), closure)
        }
        // Without the two outermost, which never affect the curve.
        length if length == count + degree - 1 => (Some(padded(1)), Closure::Open),
        // Each value once.
        length if length == count - degree + 1 => (Some(padded(degree)), Closure::Open),
        _ => (
            None,
            Closure::from_closed(closure.is_closed() && nurbs.points[0] != nurbs.points[count - 1]),
        ),
    };
    Ok(nurbs)
}
