//! A curve as a chain of well-behaved Bézier pieces, with its corners found.
//!
//! A chain's parameter runs from 0 to the number of pieces, one unit a piece. Its coordinates are
//! relative to [`Chain::origin`], so that a curve far from zero keeps its digits.

use super::bezier::{Bezier, Jet, STALLED_SPEED, Side};
use super::stationary::stationary_parameters;
use super::{CurveError, Data};
use crate::geometry::{Bounds, Interval, Pose, Vector, angle_between};

/// A turn below this many radians is rounding, not a corner.
pub(crate) const SMOOTH_TURN: f64 = 2e-6;

/// A piece whose weights differ by more is halved, so that its parameter moves fairly evenly.
const TAME_WEIGHT_RATIO: f64 = 4.0;

/// Units in the last place allowed for each degree of a piece, over all the steps of a fit.
const ULPS_PER_DEGREE: f64 = 8.0;

/// A speed is uncertain by this many times the rounding error of the points.
const STALLED_ROUNDINGS: f64 = 16.0;

/// Ends that miss each other by this share of the curve's size still meet.
const MEETING_GAP: f64 = 1e-12;

/// A curve smaller than this is a point.
const SMALLEST_SIZE: f64 = 1e-30;

/// A Bézier piece and the range of the curve's own parameter that it covers.
#[derive(Clone, Debug)]
pub(crate) struct Span<const D: usize = 2> {
    pub bezier: Bezier<D>,
    pub source: Interval,
}

impl<const D: usize> Span<D> {
    fn split(&self, t: f64) -> [Self; 2] {
        let [before, after] = self.bezier.split(t);
        let [early, late] = self.source.split(self.source.at(t));
        [
            Self {
                bezier: before,
                source: early,
            },
            Self {
                bezier: after,
                source: late,
            },
        ]
    }
}

/// One link of a chain: positive weights, and no stop strictly inside.
#[derive(Clone, Debug)]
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

    pub fn pose_from(&self, jet: &Jet<D>, t: f64, side: Side) -> Pose<D> {
        let speed = jet.velocity.norm();
        let tangent = if speed > self.stalled * self.bezier.degree() as f64 {
            jet.velocity / speed
        } else {
            self.bezier.one_sided_tangent(t, side, self.stalled)
        };
        Pose {
            point: jet.point,
            tangent,
        }
    }
}

/// Whether a curve's definition says that it ends where it starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

/// What a chain stands for.
#[derive(Clone, Debug)]
pub(crate) enum Basis<const D: usize = 2> {
    /// The curve itself.
    Exact,
    /// A formula, as far as samples of it show.
    Sampled,
    /// Points, whose base spline it is.
    Points(Data<D>),
}

/// A curve as Bézier pieces, end to end. Every method fits one of these.
#[derive(Clone, Debug)]
pub(crate) struct Chain<const D: usize = 2> {
    pub origin: Vector<D>,
    pub pieces: Vec<Piece<D>>,
    /// Closed whenever the ends meet, whatever the definition says.
    pub closure: Closure,
    /// Holds the curve, in the document's coordinates.
    pub bounds: Bounds<D>,
    /// The diagonal of `bounds`.
    pub size: f64,
    /// How far the pieces, or anything computed from them, may be from the true curve.
    pub rounding: f64,
    /// How far the curve itself may be from what the user drew. The fit pays for it.
    pub displacement: f64,
    pub basis: Basis<D>,
}

/// The origin for a curve through `points`: zero, unless that would cost digits.
pub(super) fn origin_for<const D: usize>(points: &[Vector<D>]) -> Vector<D> {
    let bounds = Bounds::of(points.iter().copied());
    if bounds.centre().norm() > 4.0 * bounds.diagonal() {
        points[0]
    } else {
        Vector::zeros()
    }
}

impl<const D: usize> Chain<D> {
    /// Links `spans`, which are relative to `origin` and within `accuracy` of the true curve.
    /// Their weights may be negative as long as the weight function stays positive.
    pub fn link(
        origin: Vector<D>,
        spans: Vec<Span<D>>,
        closure: Closure,
        accuracy: f64,
    ) -> Result<Self, CurveError> {
        let mut tame = Vec::with_capacity(spans.len());
        for span in spans {
            tame_weights(span, &mut tame);
        }
        let bounds = Bounds::of(tame.iter().flat_map(|span| span.bezier.points()));
        let size = bounds.diagonal();
        let degree = tame
            .iter()
            .map(|span| span.bezier.degree())
            .max()
            .unwrap_or(1);
        let reach = bounds.min.amax().max(bounds.max.amax());
        let rounding =
            f64::EPSILON * (ULPS_PER_DEGREE * (degree + 1) as f64 * reach + 2.0 * origin.amax());
        if tame.is_empty() || size <= (4.0 * rounding).max(SMALLEST_SIZE) {
            return Err(CurveError::SinglePoint);
        }
        let bounds = Bounds {
            min: bounds.min + origin,
            max: bounds.max + origin,
        };
        let mut chain = Self {
            origin,
            bounds,
            pieces: Vec::with_capacity(tame.len()),
            closure,
            size,
            rounding: rounding + accuracy,
            displacement: 0.0,
            basis: Basis::Exact,
        };
        let mut skipped = Skipped::default();
        for span in tame {
            chain.append(span, &mut skipped)?;
        }
        if chain.pieces.is_empty() {
            return Err(CurveError::SinglePoint);
        }
        chain.rounding += skipped.longest;
        chain.close_if_ends_meet()?;
        Ok(chain)
    }

    fn append(&mut self, span: Span<D>, skipped: &mut Skipped) -> Result<(), CurveError> {
        let size = span.bezier.bounds().diagonal();
        if size <= self.rounding {
            skipped.add(size);
            return Ok(());
        }
        if let Some(last) = self.pieces.last() {
            let gap = (span.bezier.start() - last.bezier.end()).norm() - skipped.latest;
            if gap > self.meeting_gap() {
                return Err(CurveError::Broken {
                    knot: span.source.from,
                    gap,
                });
            }
            if gap > self.rounding {
                skipped.add(gap);
            }
        }
        skipped.latest = 0.0;
        let stalled =
            (STALLED_SPEED * size).max((STALLED_ROUNDINGS * self.rounding).min(size / 64.0));
        let mut rest = span;
        let mut done = 0.0;
        for stop in stationary_parameters(&rest.bezier, stalled) {
            let [before, after] = rest.split((stop - done) / (1.0 - done));
            self.push(before, stalled);
            rest = after;
            done = stop;
        }
        self.push(rest, stalled);
        Ok(())
    }

    fn push(&mut self, Span { bezier, source }: Span<D>, stalled: f64) {
        let mut piece = Piece {
            bezier,
            source,
            corner: 0.0,
            stalled,
        };
        if let Some(last) = self.pieces.last() {
            piece.corner = self.corner_between(last, &piece);
        }
        self.pieces.push(piece);
    }

    fn corner_between(&self, before: &Piece<D>, after: &Piece<D>) -> f64 {
        let turn = angle_between(
            before.pose(1.0, Side::Before).tangent,
            after.pose(0.0, Side::After).tangent,
        );
        if turn <= SMOOTH_TURN {
            return 0.0;
        }
        let size = before
            .bezier
            .bounds()
            .diagonal()
            .min(after.bezier.bounds().diagonal());
        // The direction of a very small piece is mostly rounding error.
        if turn > (8.0 * self.rounding / size).min(0.1) {
            turn
        } else {
            0.0
        }
    }

    fn meeting_gap(&self) -> f64 {
        2.0 * self.rounding + MEETING_GAP * self.size
    }

    fn close_if_ends_meet(&mut self) -> Result<(), CurveError> {
        let gap = (self.point(0.0) - self.point(self.whole().to)).norm();
        if gap <= self.meeting_gap() {
            self.closure = Closure::Closed;
            self.rounding += gap;
            self.pieces[0].corner =
                self.corner_between(&self.pieces[self.pieces.len() - 1], &self.pieces[0]);
        } else if self.closure.is_closed() {
            return Err(CurveError::NotClosed { gap });
        }
        Ok(())
    }

    pub fn whole(&self) -> Interval {
        Interval::new(0.0, self.pieces.len() as f64)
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

    /// The poses at the two ends of `range`, each taken from inside it.
    pub fn end_poses(&self, range: Interval) -> [Pose<D>; 2] {
        [
            self.pose(range.from, Side::After),
            self.pose(range.to, Side::Before),
        ]
    }

    /// The pieces that `range` touches.
    pub fn parts(&self, range: Interval) -> impl Iterator<Item = Part<'_, D>> {
        let first = (range.from as usize).min(self.pieces.len() - 1);
        let touched = self.pieces.iter().enumerate().skip(first);
        touched
            .take_while(move |(index, _)| *index == first || (*index as f64) < range.to)
            .map(move |(index, piece)| {
                let base = index as f64;
                let local = Interval::new((range.from - base).max(0.0), (range.to - base).min(1.0));
                Part {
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
        let index = self
            .pieces
            .partition_point(|piece| piece.source.to < source)
            .min(self.pieces.len() - 1);
        let t = self.pieces[index].source.share(source).clamp(0.0, 1.0);
        index as f64
            + if (t - t.round()).abs() < SNAP {
                t.round()
            } else {
                t
            }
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
pub(crate) struct Part<'a, const D: usize = 2> {
    pub piece: &'a Piece<D>,
    /// The range in the piece's own parameter, from 0 to 1.
    pub local: Interval,
    /// The same range in the chain's parameter.
    pub range: Interval,
}

impl<const D: usize> Part<'_, D> {
    pub fn bezier(&self) -> Bezier<D> {
        self.piece.bezier.part(self.local)
    }
}

/// The lengths left out of a chain because they were too small to have a shape.
#[derive(Default)]
struct Skipped {
    /// The length that has been left out since the last piece that was kept.
    latest: f64,
    longest: f64,
}

impl Skipped {
    fn add(&mut self, length: f64) {
        self.latest += length;
        self.longest = self.longest.max(self.latest);
    }
}

/// Halves `span` until its weights are positive and alike.
fn tame_weights<const D: usize>(mut span: Span<D>, tame: &mut Vec<Span<D>>) {
    let greatest = span.bezier.greatest_weight();
    if greatest <= TAME_WEIGHT_RATIO * span.bezier.least_weight() {
        // A power of two, so that scaling rounds nothing.
        let scale = (-greatest.log2().round()).exp2();
        for control in &mut span.bezier.controls {
            *control = *control * scale;
        }
        tame.push(span);
    } else {
        for half in span.split(0.5) {
            tame_weights(half, tame);
        }
    }
}
