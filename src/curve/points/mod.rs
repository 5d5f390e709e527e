//! Curves given by points on or near them. A least-squares cubic base spline stands for the
//! curve, and gives its tangents (Park 2004, 4.1).

mod refiner;
mod section;
mod spline;

use self::section::{End, Section};
use super::error::{check_count, check_points, direction};
use super::linking::origin_for;
use super::{Basis, Chain, Closure, CurveError, Nurbs};
use crate::geometry::{Interval, Vector};

/// What the user has said about one point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Mark<const D: usize = 2> {
    #[default]
    Free,
    /// The curve passes through the point in this direction.
    Tangent(Vector<D>),
    /// The curve passes through the point, and may turn there.
    Corner,
}

/// Measured or clicked points in `D` dimensions, in order along a curve.
///
/// The tolerance applies to every point. It is checked when it is fitted.
#[derive(Clone, Debug, PartialEq)]
pub struct Points<const D: usize = 2> {
    pub(crate) points: Vec<Vector<D>>,
    /// There is one mark for each point.
    pub(crate) marks: Vec<Mark<D>>,
    pub(crate) closure: Closure,
}

/// A point, and the parameter of its foot on a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex<const D: usize = 2> {
    pub at: f64,
    pub point: Vector<D>,
}

/// The points behind a chain that is their base spline, in the chain's coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Data<const D: usize = 2> {
    /// The points, in the order of their feet along the chain.
    pub points: Vec<Vertex<D>>,
    /// No point is farther than this from the base spline.
    pub residual: f64,
    /// Whether the user has set the tangent at the first point.
    pub has_start_tangent: bool,
    /// The control polygon of the base spline between each pair of marked points.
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
        (0..self.points.len()).try_for_each(|index| self.end_at(index).map(drop))
    }

    fn end_at(&self, index: usize) -> Result<End<D>, CurveError> {
        Ok(match self.marks[index] {
            Mark::Tangent(tangent) => End::Tangent(direction(tangent, index)?),
            Mark::Free | Mark::Corner => End::Natural,
        })
    }

    /// The base spline, close enough to the points to leave a share of `tolerance` for the arcs.
    pub(crate) fn chain(&self, tolerance: f64) -> Result<Chain<D>, CurveError> {
        self.validate()?;
        let origin = origin_for(&self.points);
        let count = self.points.len();
        let mut breaks: Vec<usize> = (0..count)
            .filter(|&index| self.marks[index] != Mark::Free)
            .collect();
        let periodic = self.closure.is_closed() && breaks.is_empty();
        if self.closure.is_closed() {
            breaks = if periodic { vec![0] } else { breaks };
            breaks.push(breaks[0] + count);
        } else {
            breaks = [0].into_iter().chain(breaks).chain([count - 1]).collect();
            breaks.dedup();
        }
        let mut spans = Vec::new();
        let mut data = Data::default();
        let mut walked = 0.0;
        for pair in breaks.windows(2) {
            let points: Vec<Vector<D>> = (pair[0]..=pair[1])
                .map(|index| self.points[index % count] - origin)
                .collect();
            let ends = if periodic {
                None
            } else {
                Some([self.end_at(pair[0] % count)?, self.end_at(pair[1] % count)?])
            };
            let Some(section) = Section::fit(&points, ends, tolerance)? else {
                continue;
            };
            let shifted = |range: Interval| Interval::new(range.from + walked, range.to + walked);
            spans.extend(
                section
                    .spline
                    .spans()
                    .into_iter()
                    .map(|span| super::linking::Span {
                        source: shifted(span.source),
                        ..span
                    }),
            );
            data.points.extend(section.feet.iter().map(|foot| Vertex {
                at: foot.at + walked,
                ..*foot
            }));
            data.residual = data.residual.max(section.residual);
            walked += section.spline.domain().to;
            data.control_polygons.push(section.spline.controls);
        }
        data.has_start_tangent = matches!(self.marks[0], Mark::Tangent(_));
        let chain = Chain::link(origin, spans, self.closure, 0.0)?;
        for foot in &mut data.points {
            foot.at = chain.parameter_of_source(foot.at);
        }
        data.points.sort_by(|a, b| a.at.total_cmp(&b.at));
        Ok(Chain {
            basis: Basis::Points(data),
            ..chain
        })
    }
}

impl<const D: usize> Nurbs<D> {
    /// The cubic through `points` with chord-length knots. An open one has the given end tangents,
    /// or no curvature at an end that has none. `None` for fewer than two different points.
    pub(crate) fn through(
        points: &[Vector<D>],
        tangents: [Option<Vector<D>>; 2],
        closure: Closure,
    ) -> Option<Self> {
        let mut points: Vec<Vector<D>> = points
            .iter()
            .chain(points.first().filter(|_| closure.is_closed()))
            .copied()
            .collect();
        points.dedup();
        let mut vertices = vec![Vertex {
            at: 0.0,
            point: *points.first().filter(|_| points.len() > 1)?,
        }];
        for leg in points.windows(2) {
            vertices.push(Vertex {
                at: vertices[vertices.len() - 1].at + (leg[1] - leg[0]).norm(),
                point: leg[1],
            });
        }
        let ends = tangents.map(|tangent| {
            tangent
                .and_then(|tangent| tangent.try_normalize(0.0))
                .map_or(End::Natural, End::Tangent)
        });
        let ends = (!closure.is_closed() || points.len() < 5).then_some(ends);
        let breaks: Vec<f64> = vertices.iter().map(|vertex| vertex.at).collect();
        Some(spline::Spline::fit(&breaks, &vertices, ends)?.nurbs())
    }
}
