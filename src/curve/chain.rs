//! A curve as a chain of well-behaved Bézier pieces, with its corners found.
//!
//! A chain's parameter runs from 0 to the number of pieces, one unit a piece. Its coordinates are
//! relative to [`Chain::origin`], so that a curve far from zero keeps its digits.

use std::sync::Arc;

use super::Steering;
use super::bezier::{Bezier, Jet, Side};
use crate::geometry::{Bounds, Interval, Pose, Vector, index_reaching};

/// One link of a chain: positive weights, and no stop strictly inside.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Piece<const D: usize = 2> {
    pub bezier: Bezier<D>,
    /// The range of the curve's own parameter.
    pub source: Interval,
    /// The angle of the corner at this piece's start; zero where the curve is smooth.
    pub corner: f64,
    /// A speed below this gives no reliable direction.
    pub(super) stalled: f64,
}

impl<const D: usize> Piece<D> {
    pub fn pose(&self, t: f64, side: Side) -> Pose<D> {
        self.pose_from(&self.bezier.jet(t), t, side)
    }

    /// The unit tangent just after `t`, or just before it at the end of the piece.
    pub fn tangent(&self, t: f64) -> Vector<D> {
        let side = if t < 1.0 { Side::After } else { Side::Before };
        self.pose(t, side).tangent
    }

    pub fn pose_from(&self, jet: &Jet<D>, t: f64, side: Side) -> Pose<D> {
        let speed = jet.velocity.norm();
        let tangent = if speed > self.stalled * self.bezier.degree() as f64 {
            jet.velocity / speed
        } else {
            self.bezier.one_sided_tangent(t, side, self.stalled)
        };
        Pose::new(jet.point, tangent)
    }
}

/// Whether a curve's definition says that it ends where it starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Closure {
    #[default]
    Open,
    Closed,
}

impl Closure {
    pub fn from_closed(closed: bool) -> Self {
        if closed { Self::Closed } else { Self::Open }
    }

    pub fn is_closed(self) -> bool {
        self == Self::Closed
    }
}

/// A point, and the parameter of its foot on a curve.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Vertex<const D: usize = 2> {
    pub at: f64,
    pub point: Vector<D>,
}

/// The points behind a chain that is their base curve, in the chain's coordinates.
#[derive(Clone, Debug, Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Data<const D: usize = 2> {
    /// The points, in the order of their feet along the chain.
    pub points: Vec<Vertex<D>>,
    /// The points in their own order.
    pub polygon: Vec<Vertex<D>>,
    /// No point is farther than this from the base curve.
    pub residual: f64,
    /// The same for its splines alone. A path is likely to lie on its lines and arcs.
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

/// What a chain stands for.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Basis<const D: usize = 2> {
    /// The curve itself.
    Exact,
    /// A formula, as far as samples of it show.
    Sampled,
    /// Points, whose base curve it is.
    Points(Data<D>),
}

/// A curve as Bézier pieces, end to end. Every method fits one of these.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Chain<const D: usize = 2> {
    pub origin: Vector<D>,
    pub pieces: Vec<Piece<D>>,
    /// Closed whenever the ends meet, whatever the definition says.
    pub closure: Closure,
    /// What the definition says. An open curve keeps its ends even where they meet.
    pub declared: Closure,
    /// Holds the curve, in the document's coordinates.
    pub bounds: Bounds<D>,
    /// The diagonal of `bounds`.
    pub size: f64,
    /// How far the pieces, or anything computed from them, may be from the true curve.
    pub rounding: f64,
    /// How far the curve itself may be from what the user drew. The fit pays for it.
    pub displacement: f64,
    pub basis: Basis<D>,
    /// The range of the curve's own parameter.
    pub domain: Interval,
    pub steering: Arc<Steering>,
}

impl<const D: usize> Chain<D> {
    pub fn whole(&self) -> Interval {
        Interval::new(0.0, self.pieces.len() as f64)
    }

    /// A closed chain that goes round `count` times.
    pub fn laps(&self, count: usize) -> Self {
        let mut laps = self.clone();
        for _ in 1..count {
            laps.pieces.extend_from_slice(&self.pieces);
        }
        laps
    }

    /// The points, if the chain is their base curve.
    pub fn data(&self) -> Option<&Data<D>> {
        if let Basis::Points(data) = &self.basis {
            Some(data)
        } else {
            None
        }
    }

    /// How much of any tolerance is gone before a path is fitted to the chain.
    pub fn spent(&self) -> f64 {
        self.rounding + self.displacement + self.data().map_or(0.0, |data| data.residual)
    }

    /// Whether the curve has a corner at `at`.
    pub fn has_vertex(&self, at: f64) -> bool {
        at.fract() == 0.0
            && self
                .pieces
                .get(at as usize)
                .is_some_and(|piece| piece.corner > 0.0)
    }

    /// The piece on one side of `u`, and the parameter within it.
    #[inline]
    pub fn piece_at(&self, u: f64, side: Side) -> (&Piece<D>, f64) {
        let mut index = (u as usize).min(self.pieces.len() - 1);
        if side == Side::Before && index > 0 && index as f64 == u {
            index -= 1;
        }
        (&self.pieces[index], u - index as f64)
    }

    pub fn point(&self, u: f64) -> Vector<D> {
        let (piece, t) = self.piece_at(u, Side::After);
        piece.bezier.point(t)
    }

    pub fn jet(&self, u: f64, side: Side) -> Jet<D> {
        let (piece, t) = self.piece_at(u, side);
        piece.bezier.jet(t)
    }

    /// Where pieces join smoothly both sides give the same tangent, so that no kink can arise.
    pub fn pose(&self, u: f64, side: Side) -> Pose<D> {
        let (piece, t) = self.piece_at(u, side);
        if t == 1.0 {
            let next = self
                .pieces
                .get(u as usize)
                .or(self.pieces.first().filter(|_| self.closure.is_closed()));
            if let Some(next) = next.filter(|next| next.corner == 0.0) {
                return next.pose(0.0, Side::After);
            }
        }
        piece.pose(t, side)
    }

    /// The point over `range` that is nearest to `target`, by Newton's method from `guess`. It is found to
    /// within `precision` along the curve, which must have no corner there.
    pub fn foot(
        &self,
        range: Interval,
        guess: f64,
        target: Vector<D>,
        precision: f64,
    ) -> Vertex<D> {
        /// This is enough for halving alone to settle.
        const STEPS: usize = 30;
        let (mut bracket, mut at) = (range, guess);
        let mut best: Option<(f64, Vertex<D>)> = None;
        let mut has_tried_end = [false; 2];
        for _ in 0..STEPS {
            let side = if at == range.to {
                Side::Before
            } else {
                Side::After
            };
            let (piece, t) = self.piece_at(at, side);
            let jet = piece.bezier.jet(t);
            let way = target - jet.point;
            if best.is_none_or(|(least, _)| way.norm_squared() < least) {
                best = Some((
                    way.norm_squared(),
                    Vertex {
                        at,
                        point: jet.point,
                    },
                ));
            }
            let ahead = way.dot(&piece.pose_from(&jet, t, side).tangent);
            bracket = bracket.split(at)[usize::from(ahead > 0.0)];
            if ahead.abs() <= precision || bracket.width() <= 0.0 {
                break;
            }
            let step = at
                + way.dot(&jet.velocity)
                    / (jet.velocity.norm_squared() - way.dot(&jet.acceleration));
            let (end, untried) = if ahead > 0.0 {
                (range.to, bracket.to)
            } else {
                (range.from, bracket.from)
            };
            at = match step {
                _ if bracket.surrounds(step) => step,
                _ if end == untried
                    && !std::mem::replace(&mut has_tried_end[usize::from(ahead > 0.0)], true) =>
                {
                    end
                }
                _ => bracket.middle(),
            };
        }
        best.map_or_else(
            || Vertex {
                at,
                point: self.point(at),
            },
            |(_, foot)| foot,
        )
    }

    /// The poses at the two ends of `range`, each taken from inside it.
    pub fn end_poses(&self, range: Interval) -> [Pose<D>; 2] {
        [
            self.pose(range.from, Side::After),
            self.pose(range.to, Side::Before),
        ]
    }

    /// The vertices of the legs that cover `range`, when each piece is halved until it is within `flatness` of its
    /// chord. It gives up beyond `most` legs.
    #[cfg(feature = "gui")]
    pub fn flat_polygon(
        &self,
        range: Interval,
        flatness: f64,
        most: usize,
    ) -> Option<Vec<super::Vertex<D>>> {
        let mut vertices = Vec::new();
        for part in self.parts(range) {
            let base = (part.range.from - part.local.from).round();
            let mut pending = vec![(part.piece.bezier.clone(), Interval::new(base, base + 1.0))];
            while let Some((bezier, own)) = pending.pop() {
                if own.to <= range.from || own.from >= range.to {
                    continue;
                } else if bezier.flatness() > flatness && own.surrounds(own.middle()) {
                    pending.extend(bezier.split(0.5).into_iter().zip(own.halves()).rev());
                } else if vertices.len() > most {
                    return None;
                } else {
                    let ends = [(own.from, bezier.start()), (own.to, bezier.end())]
                        .map(|(at, point)| super::Vertex { at, point });
                    vertices.extend(&ends[usize::from(!vertices.is_empty())..]);
                }
            }
        }
        Some(vertices)
    }

    /// The pieces that `range` touches.
    pub fn parts(&self, range: Interval) -> impl Iterator<Item = ClippedPiece<'_, D>> {
        let first = (range.from as usize).min(self.pieces.len() - 1);
        let touched = self.pieces.iter().enumerate().skip(first);
        touched
            .take_while(move |(index, _)| *index == first || (*index as f64) < range.to)
            .map(move |(index, piece)| {
                let base = index as f64;
                let local = Interval::new((range.from - base).max(0.0), (range.to - base).min(1.0));
                ClippedPiece {
                    piece,
                    local,
                    range: Interval::new(base + local.from, base + local.to),
                }
            })
    }

    /// The curve's own parameter at `u`.
    pub fn source_parameter(&self, u: f64, side: Side) -> f64 {
        let (piece, t) = self.piece_at(u, side);
        piece.source.at(t)
    }

    /// The chain parameter at which the curve's own parameter is `source`.
    pub fn parameter_of_source(&self, source: f64) -> f64 {
        /// A place this close to the end of a piece is that end.
        const SNAP: f64 = 1e-9;
        let index = index_reaching(&self.pieces, source, |piece| piece.source);
        let t = self.pieces[index].source.share(source).clamp(0.0, 1.0);
        let is_end = (t - t.round()).abs() < SNAP;
        index as f64 + if is_end { t.round() } else { t }
    }

    /// The place `share` of the way through `range` by the curve's own parameter, or by the
    /// chain's where that has run out of digits.
    pub fn divide(&self, range: Interval, share: f64) -> f64 {
        let source = Interval::new(
            self.source_parameter(range.from, Side::After),
            self.source_parameter(range.to, Side::Before),
        );
        let u = self.parameter_of_source(source.at(share));
        if range.surrounds(u) {
            u
        } else {
            range.at(share)
        }
    }

    /// The ranges between corners that turn by more than `angle` radians.
    pub fn runs(&self, angle: f64) -> Vec<Interval> {
        self.runs_within(self.whole(), angle)
    }

    /// [`Self::runs`] for a range that ends at whole parameters.
    pub fn runs_within(&self, range: Interval, angle: f64) -> Vec<Interval> {
        let mut from = range.from;
        let groups = self.pieces[range.from as usize..range.to as usize]
            .chunk_by(|_, next| next.corner <= angle);
        groups
            .map(|group| {
                let run = Interval::new(from, from + group.len() as f64);
                from = run.to;
                run
            })
            .collect()
    }
}

/// The share of one piece that lies in a range of the chain.
pub(crate) struct ClippedPiece<'a, const D: usize = 2> {
    pub piece: &'a Piece<D>,
    /// The range in the piece's own parameter, from 0 to 1.
    pub local: Interval,
    /// The same range in the chain's parameter.
    pub range: Interval,
}

impl<const D: usize> ClippedPiece<'_, D> {
    pub fn bezier(&self) -> Bezier<D> {
        self.piece.bezier.part(self.local)
    }
}
