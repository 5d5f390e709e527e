//! Turns a SPLINE into a NURBS. Programs write them in many ways, so the stored control points,
//! knots and weights are trusted before the flags, and a wrong number of knots is repaired.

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
        let fault = || "it has neither control points nor two different fit points".to_owned();
        return Nurbs::through(&points, tangents, closure, spacing).ok_or_else(fault);
    }
    let count = spline.control_points.len();
    let stated = usize::try_from(spline.degree).unwrap_or(0);
    let points = spline.control_points.iter().map(|at| [at.x, at.y, at.z]);
    let mut nurbs = Nurbs::new(stated.min(count - 1), points);
    if !spline.weights.is_empty() {
        nurbs.weights = spline.weights.clone();
    }
    nurbs.validate().map_err(|error| error.to_string())?;
    let degree = nurbs.degree;
    let knots = &spline.knots[..];
    let padded = |times: usize| {
        let [first, last] = [0, knots.len() - 1].map(|end| vec![knots[end]; times]);
        [&first, knots, &last].concat()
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
        // The two outermost knots, which never affect the curve, are missing.
        length if length == count + degree - 1 => (Some(padded(1)), Closure::Open),
        // The knots at the ends are not repeated.
        length if length == count - degree + 1 => (Some(padded(degree)), Closure::Open),
        _ => (
            None,
            Closure::from_closed(closure.is_closed() && nurbs.points[0] != nurbs.points[count - 1]),
        ),
    };
    Ok(nurbs)
}
