//! What the user gives: points in order, marks on some of them, and a choice of what the curve does
//! between them.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::curve::error::{check_points, direction, require};
use crate::curve::{Closure, CurveError, Nurbs};
use crate::geometry::Vector;

/// What a curve does between its points.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    ValueEnum,
    VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Between {
    /// Corners, edges and arcs are found from the points, and the rest is smooth.
    #[default]
    Auto,
    /// The points are the vertices of a polygon.
    Straight,
    /// The curve turns only at the points that are marked as corners.
    Smooth,
}

/// What the user has said about one point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Mark<const D: usize = 2> {
    #[default]
    Free,
    /// The curve passes through the point in this direction.
    Tangent(Vector<D>),
    /// The curve passes through the point, and may turn there.
    Corner,
    /// The curve has no corner at the point, whatever the points round it suggest.
    Smooth,
}

/// Measured or clicked points in `D` dimensions, in order along a curve.
///
/// The tolerance applies to every point. It is checked when it is fitted.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub struct Points<const D: usize = 2> {
    pub(crate) points: Vec<Vector<D>>,
    /// There is one mark for each point.
    pub(crate) marks: Vec<Mark<D>>,
    /// The choice for the leg that starts at each point. `Auto` leaves it to `between`.
    pub(crate) legs: Vec<Between>,
    pub(crate) between: Between,
    pub(crate) closure: Closure,
}

impl<const D: usize> Points<D> {
    /// An open curve with no corners.
    pub fn new(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        let points = points.into_iter().map(Vector::from).collect();
        Self::unmarked(points, Closure::Open)
    }

    pub(crate) fn unmarked(points: Vec<Vector<D>>, closure: Closure) -> Self {
        Self {
            marks: vec![Mark::Free; points.len()],
            legs: vec![Between::Auto; points.len()],
            between: Between::Smooth,
            points,
            closure,
        }
    }

    /// Joins the last point to the first.
    #[must_use]
    pub fn closed(self) -> Self {
        Self {
            closure: Closure::Closed,
            ..self
        }
    }

    /// Makes the path pass through the point at `index` in the direction `tangent`.
    #[must_use]
    pub fn with_tangent(self, index: usize, tangent: [f64; D]) -> Self {
        self.with_mark(index, Mark::Tangent(tangent.into()))
    }

    /// Makes the point at `index` a corner.
    #[must_use]
    pub fn with_corner(self, index: usize) -> Self {
        self.with_mark(index, Mark::Corner)
    }

    /// Chooses what the curve does between all its points. At first that is [`Between::Smooth`].
    #[must_use]
    pub fn between(self, between: Between) -> Self {
        Self { between, ..self }
    }

    /// Chooses for the one leg from the point at `index` to the next.
    #[must_use]
    pub fn with_leg(mut self, index: usize, between: Between) -> Self {
        match self.legs.get_mut(index) {
            Some(slot) => *slot = between,
            // One leg too many, which validation reports.
            None => self.legs.push(between),
        }
        self
    }

    fn with_mark(mut self, index: usize, mark: Mark<D>) -> Self {
        match self.marks.get_mut(index) {
            Some(slot) => *slot = mark,
            // One mark too many, which validation reports.
            None => self.marks.push(mark),
        }
        self
    }

    pub(crate) fn validate(&self) -> Result<(), CurveError> {
        check_points(&self.points)?;
        let count = self.points.len();
        let cause = "a tangent or corner is given for a point that does not exist";
        require(self.marks.len() == count, "points", cause)?;
        let cause = "a choice is given for a leg that does not exist";
        require(self.legs.len() == count, "points", cause)?;
        for (index, mark) in self.marks.iter().enumerate() {
            if let Mark::Tangent(tangent) = mark {
                direction(*tangent, index)?;
            }
        }
        Ok(())
    }
}

impl<const D: usize> Nurbs<D> {
    /// Whether it is made of two or more straight legs.
    pub(crate) fn is_polyline(&self) -> bool {
        self.degree == 1 && self.points.len() > 2
    }

    /// The vertices of a polyline, as samples.
    pub(crate) fn as_samples(&self, between: Between) -> Option<Points<D>> {
        let repeats_first = self.closure.is_closed() && self.points.first() == self.points.last();
        let points = &self.points[..self.points.len() - usize::from(repeats_first)];
        self.is_polyline()
            .then(|| Points::unmarked(points.to_vec(), self.closure).between(between))
    }
}
