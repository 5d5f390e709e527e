//! Curves through points with given tangents, as blended rational cubics.
//!
//! Each span blends the circular arc that leaves its start with the one that enters its end, so
//! data from a circle gives that circle.

use std::ops::RangeInclusive;

use super::CurveError;
use super::bezier::{Bezier, Weighted};
use super::chain::{Chain, Closure};
use super::error::{check_count, check_points, direction};
use super::linking::{Span, origin_for};
use crate::geometry::{Interval, Pose, Vector};

/// A span whose weight function falls this low at its middle runs off to infinity.
const POLE_WEIGHT: f64 = 1e-9;
/// With less tension a point is all but a corner, and with more the curve runs far past its neighbours.
pub(crate) const TENSIONS: RangeInclusive<f64> = 0.1..=10.0;

/// A curve in `D` dimensions through points, with a tangent direction at each.
///
/// It is checked when it is fitted, so building one cannot fail.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub struct Hermite<const D: usize = 2> {
    pub(crate) points: Vec<Vector<D>>,
    pub(crate) tangents: Vec<Vector<D>>,
    pub(crate) tensions: Vec<f64>,
    pub(crate) closure: Closure,
}

impl<const D: usize> Hermite<D> {
    /// An open curve. The tangents are directions, of any length but zero.
    pub fn new(
        points: impl IntoIterator<Item = [f64; D]>,
        tangents: impl IntoIterator<Item = [f64; D]>,
    ) -> Self {
        let points = points.into_iter().map(Vector::from).collect();
        Self::plain(
            points,
            tangents.into_iter().map(Vector::from).collect(),
            Closure::Open,
        )
    }

    /// With a tension of 1 at each point.
    pub(crate) fn plain(
        points: Vec<Vector<D>>,
        tangents: Vec<Vector<D>>,
        closure: Closure,
    ) -> Self {
        Self {
            tensions: vec![1.0; points.len()],
            points,
            tangents,
            closure,
        }
    }

    /// Sets how far the curve follows its tangent at each point, from 0.1 to 10. It multiplies the speed there. At 1,
    /// which is the default, data from a circle gives that circle.
    #[must_use]
    pub fn with_tensions(self, tensions: impl IntoIterator<Item = f64>) -> Self {
        Self {
            tensions: tensions.into_iter().collect(),
            ..self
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
        check_count("tensions", self.tensions.len(), self.points.len())?;
        if let Some(index) = self
            .tensions
            .iter()
            .position(|tension| !TENSIONS.contains(tension))
        {
            let cause = format!(
                "a tension must be from {} to {}, found {}",
                TENSIONS.start(),
                TENSIONS.end(),
                self.tensions[index]
            );
            return Err(CurveError::invalid(format!("tensions[{index}]"), cause));
        }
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
            let ends = [pose(from)?, pose(to)?];
            let tensions = [from, to].map(|index| self.tensions[index]);
            let bezier = tensed_blend(ends, tensions).ok_or_else(|| {
                let cause = format!("this tangent and tangents[{to}] both point straight back, which sends the curve to infinity (a pole)");
                CurveError::invalid(format!("tangents[{from}]"), cause)
            })?;
            // Near a pole the weights all but cancel, which magnifies their rounding.
            let weight = bezier.split(0.5)[1].controls[0].weight;
            let reach = bezier.start().norm()
                + (bezier.end() - bezier.start()).norm() * tensions.into_iter().fold(1.0, f64::max)
                    / weight.sqrt();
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
    tensed_blend([start, end], [1.0; 2])
}

fn tensed_blend<const D: usize>(
    [start, end]: [Pose<D>; 2],
    tensions: [f64; 2],
) -> Option<Bezier<D>> {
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
    let (left, right) = (
        apex(start, tensions[0] * length / 2.0),
        apex(end, -tensions[1] * length / 2.0),
    );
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
