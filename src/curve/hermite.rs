//! Curves through points with given tangents, as blended rational cubics.
//!
//! Each span blends the circular arc that leaves its start with the one that enters its end, so
//! data from a circle gives that circle.

use super::CurveError;
use super::bezier::{Bezier, Weighted};
use super::chain::{Chain, Closure};
use super::error::{check_count, check_points, direction};
use super::linking::{Span, origin_for};
use crate::geometry::{Interval, Pose, Vector};

/// A span whose weight function falls this low at its middle runs off to infinity.
const POLE_WEIGHT: f64 = 1e-9;

/// A curve in `D` dimensions through points, with a tangent direction at each.
///
/// It is checked when it is fitted, so building one cannot fail.
#[derive(Clone, Debug, PartialEq)]
pub struct Hermite<const D: usize = 2> {
    pub(crate) points: Vec<Vector<D>>,
    pub(crate) tangents: Vec<Vector<D>>,
    pub(crate) closure: Closure,
}

impl<const D: usize> Hermite<D> {
    /// An open curve. The tangents are directions, of any length but zero.
    pub fn new(
        points: impl IntoIterator<Item = [f64; D]>,
        tangents: impl IntoIterator<Item = [f64; D]>,
    ) -> Self {
        Self {
            points: points.into_iter().map(Vector::from).collect(),
            tangents: tangents.into_iter().map(Vector::from).collect(),
            closure: Closure::Open,
        }
    }

    /// Adds a span from the last point back to the first.
    #[must_use]
    pub fn closed(self) -> Self {
        Self {
            closure: Closure::Closed,
            ..self
        }
    }

    pub(crate) fn validate(&self) -> Result<(), CurveError> {
        check_points(&self.points)?;
        check_count("tangents", self.tangents.len(), self.points.len())?;
        self.tangents
            .iter()
            .enumerate()
            .try_for_each(|(index, tangent)| direction(*tangent, index).map(drop))
    }

    pub(crate) fn chain(&self) -> Result<Chain<D>, CurveError> {
        self.validate()?;
        if self.points.iter().all(|point| *point == self.points[0]) {
            return Err(CurveError::SinglePoint);
        }
        let origin = origin_for(&self.points);
        let count = self.points.len();
        let pose = |i: usize| {
            Ok(Pose::new(
                self.points[i] - origin,
                direction(self.tangents[i], i)?,
            ))
        };
        let mut spans = Vec::with_capacity(count);
        let mut accuracy = 0.0_f64;
        for from in 0..count - usize::from(!self.closure.is_closed()) {
            let to = (from + 1) % count;
            // A repeated point has no span; with two different tangents it makes a corner.
            if self.points[from] == self.points[to] {
                continue;
            }
            let bezier = blend(pose(from)?, pose(to)?).ok_or_else(|| {
                let cause = format!("this tangent and tangents[{to}] both point straight back, which sends the curve to infinity (a pole)");
                CurveError::invalid(format!("tangents[{from}]"), cause)
            })?;
            // Near a pole the weights all but cancel, which magnifies their rounding.
            let weight = bezier.split(0.5)[1].controls[0].weight;
            let reach =
                bezier.start().norm() + (bezier.end() - bezier.start()).norm() / weight.sqrt();
            accuracy = accuracy.max(4.0 * f64::EPSILON * reach / weight);
            spans.push(Span {
                bezier,
                source: Interval::new(from as f64, from as f64 + 1.0),
            });
        }
        Chain::link(origin, spans, self.closure, accuracy)
    }
}

/// The blended cubic, or `None` at a pole. Its inner weights are negative past 120°.
pub(crate) fn blend<const D: usize>(start: Pose<D>, end: Pose<D>) -> Option<Bezier<D>> {
    let chord = end.point - start.point;
    let length = chord.norm();
    // The middle control point of each circular arc, which stays finite at 90° in this form.
    let apex = |pose: Pose<D>, reach: f64| {
        let weight = pose.tangent.dot(&chord) / length;
        Weighted {
            scaled: pose.point * weight + pose.tangent * reach,
            weight,
        }
    };
    let (left, right) = (apex(start, length / 2.0), apex(end, -length / 2.0));
    let (first, last) = (
        Weighted::new(start.point, 1.0),
        Weighted::new(end.point, 1.0),
    );
    let middle_weight = (2.0 + left.weight + right.weight) / 4.0;
    (middle_weight > POLE_WEIGHT).then(|| {
        Bezier::new([
            first,
            first.lerp(left, 2.0 / 3.0),
            last.lerp(right, 2.0 / 3.0),
            last,
        ])
    })
}
