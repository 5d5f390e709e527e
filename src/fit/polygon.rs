//! Polygons that stand in for a curve, and their distance from arcs (Piegl and Tiller 2002, 3.1
//! and 3.2).

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use strum::VariantArray;

use super::FitError;
use super::context::FitContext;
use super::steps::Step;
use crate::arc::{Frame, Segment};
use crate::curve::{Bezier, Chain, Side, Vertex};
use crate::geometry::{Interval, Pose, Vector};

/// The most vertices in the polygon of one stretch.
const MAX_VERTICES: usize = 16_000_000;
const TOO_MANY_VERTICES: FitError = FitError::TooLarge {
    what: "polygon vertices",
    limit: MAX_VERTICES,
};

/// A vertex that is outside an arc's sweep by this share of the tolerance still counts as inside, so
/// that one on a joint belongs to some arc.
const SWEEP_ALLOWANCE: f64 = 1e-3;

/// What Park's method measures a biarc against.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Distance {
    /// The polygon's vertices.
    Points,
    /// Every point of the polygon's legs.
    Legs,
}

/// The point of the curve at parameter `at`.
pub(super) fn vertex_at<const D: usize>(chain: &Chain<D>, at: f64) -> Vertex<D> {
    let point = chain.point(at);
    Vertex { at, point }
}

/// The ends of `range` and evenly spaced points between.
pub(super) fn sampled<const D: usize>(
    chain: &Chain<D>,
    range: Interval,
    legs: usize,
) -> Vec<Vertex<D>> {
    let vertex = |step: usize| vertex_at(chain, range.at(step as f64 / legs as f64));
    (0..=legs).map(vertex).collect()
}

/// The pose at `point` of the circle that runs on through two more points, in the plane or in space.
pub(super) fn pose_through<const D: usize>(
    point: Vector<D>,
    others: [Vector<D>; 2],
) -> Option<Pose<D>> {
    let [near, far] = others.map(|other| other - point);
    let tangent = (near * far.norm_squared() - far * near.norm_squared()).try_normalize(0.0)?;
    Some(Pose { point, tangent })
}

/// The geometric decomposition: each Bézier piece is halved until it is within `flatness` of
/// its chord.
pub(super) fn geometric(
    context: &FitContext,
    range: Interval,
    flatness: f64,
) -> Result<Vec<Vertex>, FitError> {
    let mut vertices = vec![vertex_at(context.chain, range.from)];
    let mut pending: Vec<(Bezier, Interval)> = Vec::new();
    for part in context.chain.parts(range) {
        pending.push((part.bezier(), part.range));
        while let Some((bezier, range)) = pending.pop() {
            context.check_progress(0)?;
            if bezier.flatness() > flatness && range.surrounds(range.middle()) {
                context.report(|| Step::Split {
                    controls: bezier.points().collect(),
                });
                pending.extend(bezier.split(0.5).into_iter().zip(range.halves()).rev());
            } else if vertices.len() < MAX_VERTICES {
                context.report(|| Step::Leg {
                    controls: bezier.points().collect(),
                });
                vertices.push(Vertex {
                    at: range.to,
                    point: bezier.end(),
                });
            } else {
                return Err(TOO_MANY_VERTICES);
            }
        }
    }
    Ok(vertices)
}

/// The legs of the parametric decomposition: √(M / 8ε), for a bound M on the second derivative
/// over a parameter range of 1 (eq. 16).
pub(super) fn parametric_legs(chain: &Chain, range: Interval, flatness: f64) -> f64 {
    let width = chain.source_parameter(range.to, Side::Before)
        - chain.source_parameter(range.from, Side::After);
    let bounds = chain.parts(range).map(|part| {
        part.piece.bezier.acceleration_bound() * (width / part.piece.source.width()).powi(2)
    });
    (bounds.fold(0.0, f64::max) / (8.0 * flatness))
        .sqrt()
        .ceil()
        .max(1.0)
}

/// The parametric decomposition: `legs` even steps of the curve's own parameter.
pub(super) fn parametric(
    context: &FitContext,
    range: Interval,
    legs: f64,
) -> Result<Vec<Vertex>, FitError> {
    if legs >= MAX_VERTICES as f64 {
        return Err(TOO_MANY_VERTICES);
    }
    let inner = (1..legs as usize).map(|step| context.chain.divide(range, step as f64 / legs));
    let parameters = [range.from].into_iter().chain(inner).chain([range.to]);
    let vertex = |at| {
        context
            .cancel
            .check()
            .map(|()| vertex_at(context.chain, at))
    };
    parameters.map(vertex).collect()
}

/// A polygon vertex and the closest arc whose sweep holds it.
#[derive(Clone, Copy)]
struct Placed {
    point: Vector,
    arc: usize,
    distance: f64,
}

/// Measures polygons against a few consecutive arcs.
pub(super) struct Gauge<'a> {
    arcs: &'a [Segment],
    frames: SmallVec<[Frame; 2]>,
    /// Measuring stops once this is passed.
    limit: f64,
    allowance: f64,
}

impl<'a> Gauge<'a> {
    pub fn new(context: &FitContext, arcs: &'a [Segment], limit: f64) -> Self {
        Self {
            arcs,
            frames: arcs.iter().map(Frame::new).collect(),
            limit,
            allowance: SWEEP_ALLOWANCE * context.limit + context.chain.rounding,
        }
    }

    fn place(&self, point: Vector) -> Option<Placed> {
        let within = self.frames.iter().enumerate().filter_map(|(arc, frame)| {
            let local = frame.local(point);
            (frame.overshoot(local) <= self.allowance).then(|| Placed {
                point,
                arc,
                distance: frame.offset(local).abs(),
            })
        });
        within
            .min_by(|a, b| a.distance.total_cmp(&b.distance))
            .filter(|placed| placed.distance <= self.limit)
    }

    /// The greatest distance from the polygon to the arcs; `None` if that is past the limit.
    pub fn measure(&self, distance: Distance, vertices: &[Vertex]) -> Option<f64> {
        match distance {
            Distance::Points => self.points(vertices),
            Distance::Legs => self.legs(vertices),
        }
    }

    fn points(&self, vertices: &[Vertex]) -> Option<f64> {
        let apart = |vertex: &Vertex| Frame::nearest(&self.frames, vertex.point);
        let likely_worst = [1, 2].map(|third| &vertices[third * vertices.len() / 3]);
        let mut distances = likely_worst.into_iter().chain(vertices).map(apart);
        distances.try_fold(0.0, |greatest, distance| {
            (distance <= self.limit).then_some(distance.max(greatest))
        })
    }

    /// A vertex outside every sweep is a miss.
    fn legs(&self, vertices: &[Vertex]) -> Option<f64> {
        // Most misses show in the middle of the first arc or the last.
        self.place(vertices[vertices.len() / 3].point)?;
        self.place(vertices[2 * vertices.len() / 3].point)?;
        let mut from = Placed {
            point: vertices[0].point,
            arc: 0,
            distance: 0.0,
        };
        let mut greatest = 0.0_f64;
        for vertex in &vertices[1..] {
            let to = self.place(vertex.point)?;
            greatest = greatest.max(self.leg(from, to));
            if greatest > self.limit {
                return None;
            }
            from = to;
        }
        Some(greatest)
    }

    /// A leg that passes from one arc to another is cut at the ray between them.
    fn leg(&self, from: Placed, to: Placed) -> f64 {
        let offset = |arc: usize, a: Vector, b: Vector| {
            self.frames[arc].leg_offset(self.frames[arc].local(a), self.frames[arc].local(b))
        };
        let (first, last) = if from.arc <= to.arc {
            (from, to)
        } else {
            (to, from)
        };
        let mut start = first.point;
        let mut greatest = 0.0_f64;
        for arc in first.arc..last.arc {
            let ray = self.arcs[arc + 1].start_pose();
            let leg = last.point - start;
            let share = (ray.point - start).dot(&ray.tangent) / leg.dot(&ray.tangent);
            let cut = start + leg * if share > 0.0 { share.min(1.0) } else { 0.0 };
            greatest = greatest.max(offset(arc, start, cut));
            start = cut;
        }
        greatest.max(offset(last.arc, start, last.point))
    }
}
