//! Chooses the knots of a least-squares spline: as few as follow the shape of its points, and none
//! that would only follow noise.

use super::Vertex;
use super::section::{End, Section};
use super::spline::{Spline, span_of};
use crate::curve::bezier::Foot;
use crate::curve::linking::Span;
use crate::geometry::Vector;

/// Shares of the tolerance. A span whose points are closer than the first is left alone; one with
/// a point past the last is always split; one with few points is split past the middle one.
const CLOSE_ENOUGH: f64 = 0.08;
const SPARSE_LIMIT: f64 = 0.2;
pub(super) const NOISE_LIMIT: f64 = 0.85;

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

/// A span this much longer than the polygon of its points wanders between them.
const WANDERING_STRETCH: f64 = 1.1;

/// The indices of the ends, and of the points between that are `spacing` from the last one kept.
pub(super) fn spaced<const D: usize>(points: &[Vector<D>], spacing: f64) -> Vec<usize> {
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

/// The span that holds the foot of `vertex`, and the foot on it. The search starts at the vertex's
/// parameter in the span at `index`, and may go on into a neighbour.
pub(super) fn foot_on<const D: usize>(
    spans: &[Span<D>],
    index: usize,
    vertex: Vertex<D>,
    is_closed: bool,
) -> (usize, Foot) {
    let foot = spans[index]
        .bezier
        .foot(vertex.point, spans[index].source.share(vertex.at), 0.0);
    let (next, start) = match foot.at {
        ..=0.0 if index > 0 || is_closed => ((index + spans.len() - 1) % spans.len(), 1.0),
        1.0.. if index + 1 < spans.len() || is_closed => ((index + 1) % spans.len(), 0.0),
        _ => return (index, foot),
    };
    let beyond = spans[next].bezier.foot(vertex.point, start, 0.0);
    if beyond.distance < foot.distance {
        (next, beyond)
    } else {
        (index, foot)
    }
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

pub(super) struct Refiner<const D: usize> {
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
    pub(super) fn new(
        points: &[Vector<D>],
        ends: Option<[End<D>; 2]>,
        tolerance: f64,
        noise: f64,
    ) -> Self {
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
            scatter: noise,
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
    pub(super) fn run(mut self) -> Option<Section<D>> {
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
            let (on, foot) = foot_on(&spans, index, *vertex, false);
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
            .map_or(self.scatter, |scatter| scatter.max(self.scatter));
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
