//! Curves given by points on or near them. A base curve of lines, arcs and least-squares splines
//! stands for the curve, and gives its tangents (Park 2004, 4.1). `docs/points.md` describes it.

mod base;
mod breaks;
mod circle;
mod convexity;
mod crossings;
mod ends;
mod interpolation;
mod junctions;

mod noise;
mod refiner;
mod runs;
mod samples;
mod section;
mod spline;
mod stretch;

pub(crate) use interpolation::KnotSpacing;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use self::base::Base;
use self::runs::GREATEST_RESIDUAL;
use self::samples::{Repeats, Samples};
use self::section::shaping_tolerance;
use super::error::{check_count, check_points, direction};
use super::linking::origin_for;
use super::{Basis, Chain, Closure, CurveError, Nurbs};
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
pub struct Points<const D: usize = 2> {
    pub(crate) points: Vec<Vector<D>>,
    /// There is one mark for each point.
    pub(crate) marks: Vec<Mark<D>>,
    /// The choice for the leg that starts at each point. `Auto` leaves it to `between`.
    pub(crate) legs: Vec<Between>,
    pub(crate) between: Between,
    pub(crate) closure: Closure,
}

/// A point, and the parameter of its foot on a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex<const D: usize = 2> {
    pub at: f64,
    pub point: Vector<D>,
}

/// The points behind a chain that is their base curve, in the chain's coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Data<const D: usize = 2> {
    /// The points, in the order of their feet along the chain.
    pub points: Vec<Vertex<D>>,
    /// The points in their own order.
    pub polygon: Vec<Vertex<D>>,
    /// No point is farther than this from the base curve.
    pub residual: f64,
    /// The same for the points of its splines alone. A path is likely to keep to its lines and arcs.
    pub spline_residual: f64,
    /// The rising indices of the points at which it has a corner, marked or found.
    pub corners: Vec<usize>,
    /// Whether the user has set the tangent at the first point.
    pub has_start_tangent: bool,
    /// Whether the points are to be joined by lines, so that their corners are like any polyline's.
    pub is_polyline: bool,
    /// The control polygon of each least-squares spline.
    pub control_polygons: Vec<Vec<Vector<D>>>,
}

impl<const D: usize> Points<D> {
    /// An open curve with no corners.
    pub fn new(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        Self::unmarked(
            points.into_iter().map(Vector::from).collect(),
            Closure::Open,
        )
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
        check_count("marks", self.marks.len(), self.points.len()).map_err(|_| {
            CurveError::invalid(
                "points",
                "a tangent or corner is given for a point that does not exist",
            )
        })?;
        check_count("legs", self.legs.len(), self.points.len()).map_err(|_| {
            CurveError::invalid("points", "a choice is given for a leg that does not exist")
        })?;
        self.marks
            .iter()
            .enumerate()
            .try_for_each(|(index, mark)| match mark {
                Mark::Tangent(tangent) => direction(*tangent, index).map(drop),
                Mark::Free | Mark::Corner | Mark::Smooth => Ok(()),
            })
    }

    /// The base curve, close enough to the points to leave a share of `tolerance` for the arcs.
    pub(crate) fn chain(&self, tolerance: f64) -> Result<Chain<D>, CurveError> {
        self.validate()?;
        let tolerance =
            shaping_tolerance(&self.points, tolerance).ok_or(CurveError::SinglePoint)?;
        let is_close = |chain: &Chain<D>| {
            chain
                .data()
                .is_some_and(|data| data.residual <= GREATEST_RESIDUAL * tolerance)
        };
        [Repeats::First, Repeats::Centre]
            .into_iter()
            .find_map(|repeats| self.chain_with(tolerance, repeats).ok().filter(is_close))
            .map_or_else(|| self.chain_with(tolerance, Repeats::Each), Ok)
    }

    fn chain_with(&self, tolerance: f64, repeats: Repeats) -> Result<Chain<D>, CurveError> {
        let origin = origin_for(&self.points);
        let samples = Samples::new(self, origin, tolerance, repeats);
        let base = (samples.count > 1)
            .then(|| Base::fit(&samples))
            .flatten()
            .ok_or_else(|| {
                CurveError::invalid("points", "no base curve could be fitted to these points")
            })?;
        let mut data = Data {
            spline_residual: base.free_residual,
            has_start_tangent: matches!(self.marks[0], Mark::Tangent(_)),
            is_polyline: self.between == Between::Straight,
            ..Data::default()
        };
        for (index, (point, &owner)) in self.points.iter().zip(&samples.owners).enumerate() {
            let (foot, distance) = base.foot(point - origin, base.places[owner]);
            data.polygon.push(foot);
            data.residual = data.residual.max(distance);
            data.corners.extend(base.corners[owner].then_some(index));
        }
        data.control_polygons = base.control_polygons;
        let chain = Chain::link(origin, base.spans, samples.closure, 0.0)?;
        for foot in &mut data.polygon {
            foot.at = chain.parameter_of_source(foot.at);
        }
        data.points = data.polygon.clone();
        data.points.sort_by(|a, b| a.at.total_cmp(&b.at));
        Ok(Chain {
            basis: Basis::Points(data),
            ..chain
        })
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

#[cfg(feature = "gui")]
impl<const D: usize> Chain<D> {
    /// For a base curve, the index of the point whose leg holds the parameter `at`.
    pub fn leg_at(&self, at: f64) -> Option<usize> {
        let polygon = &self.data()?.polygon;
        let legs = polygon.len() - usize::from(!self.closure.is_closed());
        let behind = |leg: &usize| (at - polygon[*leg].at).rem_euclid(self.whole().to);
        // Of repeated points, it is the last that starts the leg.
        (0..legs)
            .rev()
            .min_by(|a, b| behind(a).total_cmp(&behind(b)))
    }
}
