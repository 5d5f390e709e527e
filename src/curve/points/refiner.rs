//! Fits a spline to the points of a free run, choosing its knots.
//!
//! It starts with four spans and halves those that miss their points. Misses that neighbouring
//! points share are shape and get a knot early. Those that scatter are noise, and get one only near
//! the tolerance.

use super::noise::{NOISE_LIMIT, spaced};
use super::spline::{End, least_squares, span_of};
use super::stretch::Stretch;
use crate::curve::linking::Span;
use crate::curve::{Nurbs, Vertex};
use crate::geometry::{Interval, Vector};

/// A span is split if its misses are shape and pass the first share of the tolerance, or are too few
/// to tell and pass the second. More leaves the arcs less room, and less follows noise.
const CLOSE_ENOUGH: f64 = 0.08;
const SPARSE_LIMIT: f64 = 0.2;

/// Misses are shape if there are this many and neighbours correlate by this much. Lower values take
/// noise for shape, and higher ones smooth small features away.
const ENOUGH_POINTS: usize = 6;
const NOISE_CORRELATION: f64 = 0.4;

/// Knots are at least this share of the tolerance apart. Much more, and even a spline through all
/// of them would miss points between. Less lets it loop among dense noise.
const KNOT_SPACING: f64 = 0.5;

/// The first parameters follow points this many tolerances apart. Less counts the zigzag of noise
/// as length, and more cuts across tight bends.
const STRIDE: f64 = 4.0;

/// A span with few points is split if it is this many times as long as their polygon, measured
/// along this many chords. More lets it wander between them, and less splits sound bends.
const GREATEST_ELONGATION: f64 = 1.1;
const LENGTH_CHORDS: usize = 4;

/// A span that cannot be split is held off its points by the spans that share its control points,
/// three on each side. One of those is split if it misses badly, or is this many times too long.
/// Less spreads knots through noisy points, and more lets a spline swing far out.
const NEIGHBOURS: usize = 3;
const RUNAWAY_ELONGATION: f64 = 3.0;

/// Rising parameters close to arc length. Within each stride the chords are scaled to add up to
/// the stride's own length, which takes out the zigzag of noise.
fn parameters<const D: usize>(points: &[Vector<D>], stride: f64) -> Vec<Vertex<D>> {
    let (mut at, point) = (0.0, points[0]);
    let mut vertices = vec![Vertex { at, point }];
    for pair in spaced(points, stride).windows(2) {
        let stretch = &points[pair[0]..=pair[1]];
        let chords = || stretch.windows(2).map(|leg| (leg[1] - leg[0]).norm());
        let zigzag = chords().sum::<f64>();
        let straight = (stretch[stretch.len() - 1] - stretch[0])
            .norm()
            .max(zigzag.min(stride));
        for (chord, &point) in chords().zip(&stretch[1..]) {
            at += chord * straight / zigzag.max(f64::MIN_POSITIVE);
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
    elongation: f64,
}

impl Misses {
    /// Dense points leave no room to wander, and their noise distorts the polygon's length.
    fn call_for_a_knot(&self, tolerance: f64, noise: f64) -> bool {
        let is_dense = self.count >= ENOUGH_POINTS;
        let limit = match is_dense {
            true if self.products > NOISE_CORRELATION * self.squares => CLOSE_ENOUGH,
            true => NOISE_LIMIT,
            false => SPARSE_LIMIT,
        };
        self.greatest > (limit * tolerance).max(noise.min(NOISE_LIMIT * tolerance))
            || !is_dense && self.elongation > GREATEST_ELONGATION
    }
}

pub(super) struct Refiner<const D: usize> {
    vertices: Vec<Vertex<D>>,
    ends: Option<[End<D>; 2]>,
    tolerance: f64,
    noise: f64,
    /// The points that may become knots.
    candidates: Vec<usize>,
    /// Indices into `candidates`.
    knots: Vec<usize>,
}

impl<const D: usize> Refiner<D> {
    /// With no `ends` the spline is a smooth loop, whose last point repeats its first.
    pub fn new(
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
            noise,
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

    /// `None` if the points determine no spline. It takes about log₂ of their count in rounds.
    pub fn run(mut self) -> Option<Stretch<D>> {
        loop {
            let breaks = self.breaks();
            let fit = |vertices: &[Vertex<D>]| {
                Some(measure(
                    least_squares(&breaks, vertices, self.ends)?,
                    &breaks,
                    vertices,
                ))
            };
            let rough = fit(&self.vertices)?;
            // Once more from the feet, which removes the error of the first parameters.
            let mut corrected = self.vertices.clone();
            for (vertex, at) in corrected.iter_mut().zip(&rough.0.places) {
                vertex.at = *at;
            }
            for index in self.knots.iter().map(|&knot| self.candidates[knot]) {
                corrected[index] = self.vertices[index];
            }
            let (spline, misses) = fit(&corrected).unwrap_or(rough);
            if !self.add_knots(&misses) {
                let is_close = |misses: &Misses| misses.greatest <= NOISE_LIMIT * self.tolerance;
                return if misses.iter().all(is_close) {
                    Some(spline)
                } else {
                    self.interpolate()
                };
            }
        }
    }

    /// The last resort, where clusters of points pull least squares away from a lone one: the
    /// spline through every candidate.
    fn interpolate(mut self) -> Option<Stretch<D>> {
        self.knots = (0..self.candidates.len()).collect();
        let breaks = self.breaks();
        let through: Vec<_> = self.candidates.iter().map(|&i| self.vertices[i]).collect();
        for pair in self.candidates.windows(2) {
            let ends = [self.vertices[pair[0]], self.vertices[pair[1]]];
            for vertex in &mut self.vertices[pair[0] + 1..pair[1]] {
                let [early, late] = ends.map(|end| (end.point - vertex.point).norm());
                vertex.at = ends[usize::from(late < early)].at;
            }
        }
        let spline = least_squares(&breaks, &through, self.ends)?;
        Some(measure(spline, &breaks, &self.vertices).0)
    }

    /// Splits spans at the candidate nearest their middle; false if none could be or needed to be.
    fn add_knots(&mut self, misses: &[Misses]) -> bool {
        let at = |candidate: usize| self.vertices[self.candidates[candidate]].at;
        let middle = |pair: &[usize]| {
            let off_centre =
                |candidate: &usize| (at(*candidate) - at(pair[0]).midpoint(at(pair[1]))).abs();
            (pair[0] + 1..pair[1]).min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)))
        };
        let splittable =
            |span: &usize| *span < misses.len() && self.knots[span + 1] - self.knots[*span] > 1;
        let mut added = Vec::new();
        for (span, misses) in misses.iter().enumerate() {
            if misses.call_for_a_knot(self.tolerance, self.noise) {
                let is_far = misses.greatest > NOISE_LIMIT * self.tolerance
                    || misses.elongation > RUNAWAY_ELONGATION;
                let reach = if is_far { NEIGHBOURS } else { 0 };
                let mut nearby =
                    (0..=reach).flat_map(|step| [span.wrapping_sub(step), span + step]);
                let chosen = nearby.find(splittable);
                added.extend(chosen.and_then(|span| middle(&self.knots[span..])));
            }
        }
        self.knots.extend(&added);
        self.knots.sort_unstable();
        self.knots.dedup();
        !added.is_empty()
    }
}

/// Finds the foot of each point near its parameter, and gathers the misses by span.
fn measure<const D: usize>(
    spline: Nurbs<D>,
    breaks: &[f64],
    vertices: &[Vertex<D>],
) -> (Stretch<D>, Vec<Misses>) {
    let mut stretch = Stretch {
        spans: spline.spans(Vector::zeros()),
        places: Vec::with_capacity(vertices.len()),
        control_polygons: vec![spline.points],
    };
    let unmeasured = |Span { bezier, source }: &Span<D>| {
        let chord = |part: Interval| (bezier.point(part.to) - bezier.point(part.from)).norm();
        let length: f64 = Interval::UNIT.parts(LENGTH_CHORDS).map(chord).sum();
        Misses {
            elongation: length / source.width(),
            ..Misses::default()
        }
    };
    let mut misses: Vec<Misses> = stretch.spans.iter().map(unmeasured).collect();
    let mut index = 0;
    let mut last_residual = Vector::<D>::zeros();
    for vertex in vertices {
        index = span_of(breaks, vertex.at, index);
        let (span, foot) = stretch.foot(index, *vertex, false);
        let residual = vertex.point - span.bezier.point(foot.at);
        let own = &mut misses[index];
        own.count += 1;
        own.greatest = own.greatest.max(foot.distance);
        own.squares += residual.norm_squared();
        own.products += residual.dot(&std::mem::replace(&mut last_residual, residual));
        stretch.places.push(span.source.at(foot.at));
    }
    (stretch, misses)
}
