//! Links the Bézier spans of any curve into a chain. It halves spans with very uneven weights,
//! drops those too small to have a shape, cuts them where they stop, and measures the corners.

use super::bezier::{Bezier, STALLED_SPEED};
use super::chain::{Basis, Chain, Closure, Piece};
use super::error::CurveError;
use super::stationary::stationary_parameters;
use crate::geometry::{Bounds, Interval, Vector, angle_between};

/// A turn below this many radians is rounding, not a corner. Less finds corners in smooth splines
/// from other programs, and more passes true kinks on to the path.
pub(crate) const SMOOTH_TURN: f64 = 2e-6;

/// A piece whose weights differ by more than this factor is halved. Less makes more pieces, and
/// more lets the parameter race through part of one, which samples then miss.
const TAME_WEIGHT_RATIO: f64 = 4.0;

/// A fit is taken to lose this many units in the last place for each degree. Less could make the
/// bound unsound, and more raises the smallest tolerance.
const ULPS_PER_DEGREE: f64 = 8.0;

/// A speed is uncertain by this many times the rounding error of the points.
const STALLED_ROUNDINGS: f64 = 16.0;

/// Ends that miss each other by this share of the curve's size still meet. The gap is paid for out
/// of the tolerance, so more raises the smallest one.
const MEETING_GAP: f64 = 1e-12;

/// A curve gets an origin of its own once it is this many times its size from zero.
const FAR_SIZES: f64 = 4.0;

/// Rounding turns the end of a small piece by up to this many rounding errors over its size. A turn
/// past the second, in radians, is a corner however small the piece.
const TURN_ROUNDINGS: f64 = 8.0;
const CERTAIN_TURN: f64 = 0.1;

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
        [(before, early), (after, late)].map(|(bezier, source)| Self { bezier, source })
    }
}

/// The origin for a curve through `points`: zero, unless that would cost digits.
pub(super) fn origin_for<const D: usize>(points: &[Vector<D>]) -> Vector<D> {
    let bounds = Bounds::of(points.iter().copied());
    if bounds.centre().norm() > FAR_SIZES * bounds.diagonal() {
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
        let reach = bounds.magnitude();
        let rounding =
            f64::EPSILON * (ULPS_PER_DEGREE * (degree + 1) as f64 * reach + 2.0 * origin.amax());
        if tame.is_empty() || size <= (4.0 * rounding).max(SMALLEST_SIZE) {
            return Err(CurveError::SinglePoint);
        }

        let mut chain = Self {
            domain: Interval::new(tame[0].source.from, tame[tame.len() - 1].source.to),
            steering: Default::default(),
            origin,
            bounds: bounds.shifted(origin),
            pieces: Vec::with_capacity(tame.len()),
            closure,
            declared: closure,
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
        let turn = angle_between(before.tangent(1.0), after.tangent(0.0));
        if turn <= SMOOTH_TURN {
            return 0.0;
        }
        let size = |piece: &Piece<D>| piece.bezier.bounds().diagonal();
        let size = size(before).min(size(after));
        let rounding = (TURN_ROUNDINGS * self.rounding / size).min(CERTAIN_TURN);
        if turn > rounding { turn } else { 0.0 }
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
