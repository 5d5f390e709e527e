//! Chooses the knots of the base spline between two marked points: as few as follow the shape,
//! and none that would only follow noise.

use super::Vertex;
use super::spline::{Spline, span_of};
use crate::curve::CurveError;
use crate::curve::chain::Span;
use crate::geometry::{Bounds, Vector, distance_to_leg};

/// Shares of the tolerance. A span whose points are closer than the first is left alone; one with
/// a point past the last is always split; one with few points is split past the middle one.
const CLOSE_ENOUGH: f64 = 0.08;
const SPARSE_LIMIT: f64 = 0.4;
const NOISE_LIMIT: f64 = 0.85;

/// Knots are at least this share of the tolerance apart, so that a spline through all of them
/// is within it of every point.
const KNOT_SPACING: f64 = 0.5;

/// The first parameters follow points this many tolerances apart, to step over noise.
const STRIDE: f64 = 4.0;

/// The fewest points from which noise can be told from shape.
const ENOUGH_POINTS: usize = 6;

/// Residuals of neighbouring points that correlate less than this are noise.
const NOISE_CORRELATION: f64 = 0.4;

/// Noise reaches this many times its root mean square.
const SCATTER_REACH: f64 = 3.0;

/// A leg this many times longer than a neighbour is held straight if the spline bows off it by
/// more than this share of its length.
const LONG_LEG: f64 = 6.0;
const WANDERING_BOW: f64 = 0.04;

/// A span this much longer than the polygon of its points wanders between them.
const WANDERING_STRETCH: f64 = 1.1;

/// Tolerances below this share of the size are refused later; fitting to them would only take time.
const FINEST_SHARE: f64 = 1e-12;

/// How the spline leaves an end of a section.
#[derive(Clone, Copy, Debug)]
pub(super) enum End<const D: usize> {
    Natural,
    Tangent(Vector<D>),
}

pub(super) struct Section<const D: usize> {
    pub spline: Spline<D>,
    /// Each point with the parameter of its foot.
    pub feet: Vec<Vertex<D>>,
    pub residual: f64,
}

impl<const D: usize> Section<D> {
    /// `None` if the points are all the same. Without `ends` the last point repeats the first.
    pub fn fit(
        points: &[Vector<D>],
        ends: Option<[End<D>; 2]>,
        tolerance: f64,
    ) -> Result<Option<Self>, CurveError> {
        let size = Bounds::of(points.iter().copied()).diagonal();
        if size == 0.0 {
            return Ok(None);
        }
        // Above a share of the size, the points would merge into too few to keep the shape.
        let tolerance = tolerance.clamp(FINEST_SHARE * size, size / 16.0);
        if let Some(line) = Self::straight(points, tolerance)
            .filter(|_| matches!(ends, Some([End::Natural, End::Natural])))
        {
            return Ok(Some(line));
        }
        let undetermined =
            || CurveError::invalid("points", "no base spline could be fitted to these points");
        let section = Refiner::new(points, ends, tolerance)
            .run()
            .ok_or_else(undetermined)?;
        let (held, real) = section.with_long_legs_held(points, tolerance);
        if held.len() == points.len() {
            return Ok(Some(section));
        }
        let mut section = Refiner::new(&held, ends, tolerance)
            .run()
            .ok_or_else(undetermined)?;
        section.feet = real.into_iter().map(|index| section.feet[index]).collect();
        Ok(Some(section))
    }

    /// The line between the ends, if the points follow it and never turn back.
    fn straight(points: &[Vector<D>], tolerance: f64) -> Option<Self> {
        let (from, to) = (points[0], points[points.len() - 1]);
        let along = (to - from).try_normalize(0.0)?;
        let length = (to - from).norm();
        let mut feet = Vec::with_capacity(points.len());
        let mut residual = 0.0_f64;
        let mut farthest = 0.0_f64;
        for &point in points {
            let at = (point - from).dot(&along).clamp(0.0, length);
            residual = residual.max(distance_to_leg(point, from, to));
            farthest = farthest.max(at);
            if residual > NOISE_LIMIT * tolerance || at < farthest - 2.0 * tolerance {
                return None;
            }
            feet.push(Vertex { at, point });
        }
        Some(Self {
            spline: Spline::line(from, to),
            feet,
            residual,
        })
    }

    /// The points, with more along each long leg that the spline swings away from, and the new
    /// indices of the given ones.
    fn with_long_legs_held(
        &self,
        points: &[Vector<D>],
        tolerance: f64,
    ) -> (Vec<Vector<D>>, Vec<usize>) {
        let spans = self.spline.spans();
        let point = |u: f64| {
            let span = &spans[spans
                .partition_point(|span| span.source.to < u)
                .min(spans.len() - 1)];
            span.bezier.point(span.source.share(u))
        };
        let legs = points.len() - 1;
        let length = |leg: usize| {
            if leg < legs {
                (points[leg + 1] - points[leg]).norm()
            } else {
                f64::INFINITY
            }
        };
        let mut held = vec![points[0]];
        let mut real = vec![0];
        for leg in 0..legs {
            let from = points[leg];
            let to = points[leg + 1];
            let feet = [self.feet[leg].at, self.feet[leg + 1].at];
            let neighbours = [leg.wrapping_sub(1), leg + 1]
                .map(|other| length(other).max(tolerance) / length(leg));
            let bows = |share: f64| {
                distance_to_leg(point(feet[0] + (feet[1] - feet[0]) * share), from, to)
                    > WANDERING_BOW * length(leg)
            };
            if neighbours.iter().any(|share| share * LONG_LEG < 1.0)
                && [0.25, 0.5, 0.75].into_iter().any(bows)
            {
                // Spaced ever wider away from each short neighbour.
                let [early, late] = neighbours.map(|first| {
                    std::iter::successors(Some(first), |share| Some(share * 2.0))
                        .take_while(|share| *share < 0.4)
                        .collect::<Vec<_>>()
                });
                let shares = early
                    .into_iter()
                    .chain([0.5])
                    .chain(late.into_iter().rev().map(|share| 1.0 - share));
                held.extend(shares.map(|share| from + (to - from) * share));
            }
            real.push(held.len());
            held.push(to);
        }
        (held, real)
    }
}

/// The indices of the ends, and of the points between that are `spacing` from the last one kept.
fn spaced<const D: usize>(points: &[Vector<D>], spacing: f64) -> Vec<usize> {
    let mut kept = vec![0];
    let last = points.len() - 1;
    for index in 1..last {
        if (points[index] - points[kept[kept.len() - 1]]).norm() >= spacing {
            kept.push(index);
        }
    }
    if kept.len() > 1 && (points[last] - points[kept[kept.len() - 1]]).norm() < spacing / 2.0 {
        kept.pop();
    }
    kept.push(last);
    kept
}

/// Rising parameters close to arc length. Within each stride the chords are scaled to add up to
/// the stride's own length, which takes out the zigzag of noise.
fn parameters<const D: usize>(points: &[Vector<D>], stride: f64) -> Vec<Vertex<D>> {
    let mut vertices = vec![Vertex {
        at: 0.0,
        point: points[0],
    }];
    for pair in spaced(points, stride).windows(2) {
        let stretch = &points[pair[0]..=pair[1]];
        let chords = || stretch.windows(2).map(|leg| (leg[1] - leg[0]).norm());
        let zigzag = chords().sum::<f64>();
        let straight = (stretch[stretch.len() - 1] - stretch[0])
            .norm()
            .max(zigzag.min(stride));
        for (chord, &point) in chords().zip(&stretch[1..]) {
            let at = vertices[vertices.len() - 1].at
                + if chord > 0.0 {
                    chord * straight / zigzag
                } else {
                    0.0
                };
            vertices.push(Vertex { at, point });
        }
    }
    vertices
}

/// How the points of one knot span miss the spline.
#[derive(Clone, Copy, Default)]
struct Misses {
    count: usize,
    greatest: f64,
    squares: f64,
    /// The sum of products of neighbouring residuals.
    products: f64,
    /// The length of the span over that of its points' polygon.
    stretch: f64,
}

impl Misses {
    fn is_shape(&self) -> bool {
        self.products > NOISE_CORRELATION * self.squares
    }

    /// `scatter` is how far the points are known to scatter.
    fn call_for_a_knot(&self, tolerance: f64, scatter: f64) -> bool {
        let limit = match self.count >= ENOUGH_POINTS {
            true if self.is_shape() => CLOSE_ENOUGH,
            true => NOISE_LIMIT,
            false => SPARSE_LIMIT,
        };
        self.greatest > (limit * tolerance).max(scatter.min(NOISE_LIMIT * tolerance))
            || self.stretch > WANDERING_STRETCH
    }
}

struct Refiner<const D: usize> {
    vertices: Vec<Vertex<D>>,
    ends: Option<[End<D>; 2]>,
    tolerance: f64,
    /// How far the points scatter, as far as that has been seen.
    scatter: f64,
    /// The points that may become knots.
    candidates: Vec<usize>,
    /// Indices into `candidates`.
    knots: Vec<usize>,
}

impl<const D: usize> Refiner<D> {
    fn new(points: &[Vector<D>], ends: Option<[End<D>; 2]>, tolerance: f64) -> Self {
        let candidates = spaced(points, KNOT_SPACING * tolerance);
        // Two points make no loop: the curve goes there and back.
        let ends = ends.or((candidates.len() < 4).then_some([End::Natural; 2]));
        let last = candidates.len() - 1;
        let spans = 4.min(candidates.len() - 1);
        let knots = (0..=spans).map(|span| span * last / spans).collect();
        Self {
            vertices: parameters(points, STRIDE * tolerance),
            ends,
            tolerance,
            scatter: 0.0,
            candidates,
            knots,
        }
    }

    fn breaks(&self) -> Vec<f64> {
        self.knots
            .iter()
            .map(|&knot| self.vertices[self.candidates[knot]].at)
            .collect()
    }

    /// Each round halves the spans that call for it, so there are about log₂ of the points' count.
    fn run(mut self) -> Option<Section<D>> {
        loop {
            let breaks = self.breaks();
            let (rough, _) = self.measure(
                Spline::fit(&breaks, &self.vertices, self.ends)?,
                &breaks,
                &self.vertices,
            );
            // Once more from the feet, which removes the error of the first parameters.
            let mut corrected = rough.feet.clone();
            for index in self.knots.iter().map(|&knot| self.candidates[knot]) {
                corrected[index] = self.vertices[index];
            }
            let (section, misses) = self.measure(
                Spline::fit(&breaks, &corrected, self.ends).unwrap_or(rough.spline),
                &breaks,
                &corrected,
            );
            if !self.add_knots(&misses) {
                return if section.residual <= NOISE_LIMIT * self.tolerance {
                    Some(section)
                } else {
                    self.interpolate()
                };
            }
        }
    }

    /// The last resort: through every candidate.
    fn interpolate(mut self) -> Option<Section<D>> {
        self.knots = (0..self.candidates.len()).collect();
        let breaks = self.breaks();
        let through: Vec<Vertex<D>> = self
            .candidates
            .iter()
            .map(|&index| self.vertices[index])
            .collect();
        for pair in self.candidates.windows(2) {
            let ends = [self.vertices[pair[0]], self.vertices[pair[1]]];
            for vertex in &mut self.vertices[pair[0] + 1..pair[1]] {
                vertex.at = ends[usize::from(
                    (ends[1].point - vertex.point).norm() < (ends[0].point - vertex.point).norm(),
                )]
                .at;
            }
        }
        Some(
            self.measure(
                Spline::fit(&breaks, &through, self.ends)?,
                &breaks,
                &self.vertices,
            )
            .0,
        )
    }

    /// Finds the foot of each point near its parameter, and gathers the residuals by span.
    fn measure(
        &self,
        spline: Spline<D>,
        breaks: &[f64],
        vertices: &[Vertex<D>],
    ) -> (Section<D>, Vec<Misses>) {
        let spans = spline.spans();
        let mut feet = Vec::with_capacity(vertices.len());
        let length = |span: &Span<D>| {
            (0..4)
                .map(|step| {
                    (span.bezier.point(f64::from(step + 1) / 4.0)
                        - span.bezier.point(f64::from(step) / 4.0))
                    .norm()
                })
                .sum::<f64>()
        };
        let mut misses: Vec<Misses> = spans
            .iter()
            .map(|span| Misses {
                stretch: length(span) / span.source.width(),
                ..Misses::default()
            })
            .collect();
        let mut index = 0;
        let mut last_residual = Vector::<D>::zeros();
        for vertex in vertices {
            index = span_of(breaks, vertex.at, index);
            let foot_on = |index: usize| {
                (
                    index,
                    spans[index].bezier.foot(
                        vertex.point,
                        spans[index].source.share(vertex.at),
                        0.0,
                    ),
                )
            };
            let (mut on, mut foot) = foot_on(index);
            if foot.at <= 0.0 && index > 0 || foot.at >= 1.0 && index + 1 < spans.len() {
                let beyond = foot_on(if foot.at <= 0.0 { index - 1 } else { index + 1 });
                (on, foot) = if beyond.1.distance < foot.distance {
                    beyond
                } else {
                    (on, foot)
                };
            }
            let residual = vertex.point - spans[on].bezier.point(foot.at);
            let own = &mut misses[index];
            own.count += 1;
            own.greatest = own.greatest.max(foot.distance);
            own.squares += residual.norm_squared();
            own.products += residual.dot(&std::mem::replace(&mut last_residual, residual));
            feet.push(Vertex {
                at: spans[on].source.at(foot.at),
                point: vertex.point,
            });
        }
        let residual = misses
            .iter()
            .map(|misses| misses.greatest)
            .fold(0.0, f64::max);
        (
            Section {
                spline,
                feet,
                residual,
            },
            misses,
        )
    }

    /// Splits spans at the candidate nearest their middle; false if none could be or needed to be.
    fn add_knots(&mut self, misses: &[Misses]) -> bool {
        let scattered = misses
            .iter()
            .filter(|misses| misses.count >= 2 * ENOUGH_POINTS && !misses.is_shape());
        let mut scatters: Vec<f64> = scattered
            .map(|misses| SCATTER_REACH * (misses.squares / misses.count as f64).sqrt())
            .collect();
        scatters.sort_by(f64::total_cmp);
        self.scatter = scatters
            .get(scatters.len() / 2)
            .copied()
            .unwrap_or(self.scatter);
        let at = |candidate: usize| self.vertices[self.candidates[candidate]].at;
        let middle = |pair: &[usize]| {
            let off_centre =
                |candidate: &usize| (at(*candidate) - at(pair[0]).midpoint(at(pair[1]))).abs();
            (pair[0] + 1..pair[1]).min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)))
        };
        let splittable = |span: usize| {
            self.knots
                .get(span..)
                .is_some_and(|rest| matches!(rest, [from, to, ..] if to - from > 1))
        };
        let mut chosen = vec![false; misses.len()];
        for span in (0..misses.len())
            .filter(|&span| misses[span].call_for_a_knot(self.tolerance, self.scatter))
        {
            // A span that cannot be split is held off its points by its neighbours.
            let reach = if misses[span].greatest > NOISE_LIMIT * self.tolerance {
                3
            } else {
                0
            };
            let nearby = (0..=reach).flat_map(|step| [span.wrapping_sub(step), span + step]);
            if let Some(span) = nearby.into_iter().find(|&span| splittable(span)) {
                chosen[span] = true;
            }
        }
        let added: Vec<usize> = self
            .knots
            .windows(2)
            .zip(chosen)
            .filter(|(_, chosen)| *chosen)
            .filter_map(|(pair, _)| middle(pair))
            .collect();
        self.knots.extend(&added);
        self.knots.sort_unstable();
        !added.is_empty()
    }
}
