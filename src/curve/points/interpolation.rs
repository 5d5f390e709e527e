//! The cubic spline exactly through given points, as CAD programs draw it from a spline's fit
//! points. It shares the solver with the base curve, and none of its stages.

use super::spline::{End, least_squares};
use crate::curve::{Closure, Nurbs, Vertex, Weighted};
use crate::geometry::Vector;

/// A periodic cubic needs this many control points, and has one for each leg.
const FEWEST_PERIODIC_LEGS: usize = 4;

/// How the step from one knot to the next follows the distance between their points.
#[derive(Clone, Copy)]
pub(crate) enum KnotSpacing {
    Chord,
    SquareRoot,
    Uniform,
}

impl KnotSpacing {
    /// The parameters add up to the length of the polygon, so that a tangent has unit speed.
    fn vertices<const D: usize>(self, points: &[Vector<D>]) -> Vec<Vertex<D>> {
        let lengths = || points.windows(2).map(|leg| (leg[1] - leg[0]).norm());
        let step = |length: f64| match self {
            Self::Chord => length,
            Self::SquareRoot => length.sqrt(),
            Self::Uniform => 1.0,
        };
        let scale = lengths().sum::<f64>() / lengths().map(step).sum::<f64>();
        let mut at = 0.0;
        std::iter::once(0.0)
            .chain(lengths().map(step))
            .zip(points)
            .map(|(step, &point)| {
                at += step * scale;
                Vertex { at, point }
            })
            .collect()
    }
}

impl<const D: usize> Nurbs<D> {
    /// The cubic through `points`, with the given tangents at its ends. An open end with none has
    /// no curvature, and a seam with none is periodic. `None` for fewer than two different points.
    pub(crate) fn through(
        points: &[Vector<D>],
        tangents: [Option<Vector<D>>; 2],
        closure: Closure,
        spacing: KnotSpacing,
    ) -> Option<Self> {
        let seam = points.first().filter(|_| closure.is_closed());
        let mut points: Vec<Vector<D>> = points.iter().chain(seam).copied().collect();
        points.dedup();
        let legs = points.len().checked_sub(1).filter(|legs| *legs > 0)?;
        let fit = |points: &[Vector<D>], ends: Option<[End<D>; 2]>| {
            let vertices = spacing.vertices(points);
            let breaks: Vec<f64> = vertices.iter().map(|vertex| vertex.at).collect();
            least_squares(&breaks, &vertices, ends)
        };
        let clamped = |tangents: [Option<Vector<D>>; 2]| {
            let ends = tangents.map(|tangent| tangent.map_or(End::Natural, End::Tangent));
            fit(&points, Some(ends))
        };
        match tangents.map(|tangent| tangent?.try_normalize(0.0)) {
            tangents if !closure.is_closed() || legs < 3 => clamped(tangents),
            [None, None] if legs >= FEWEST_PERIODIC_LEGS => fit(&points, None),
            [None, None] => {
                // Going round twice gives enough legs, and each round is the same curve.
                let mut pieces = fit(&[&points[..], &points[1..]].concat(), None)?.pieces();
                pieces.truncate(legs);
                let start = pieces.first()?.start();
                *pieces.last_mut()?.controls.last_mut()? = Weighted::new(start, 1.0);
                Self::from_pieces(pieces)
            }
            [start, end] => clamped([start.or(end), end.or(start)]),
        }
    }
}
