//! The library's way to evaluate a curve: its points and derivatives, by its own parameter.

use super::steering::check_tolerance;
use super::{Chain, Curve, CurveError, Piece};
use crate::geometry::BoundingBox;

/// A curve that has been checked and prepared, so that evaluating it is quick and cannot fail.
///
/// `t` is the curve's own parameter: a knot value, a formula's `t`, or the index of a Hermite span
/// plus the share of it. A `t` outside [`Self::domain`] is taken as the nearer end. At a corner,
/// derivatives are those of the piece that starts there.
#[derive(Clone, Debug)]
pub struct Evaluator<const D: usize = 2>(Chain<D>);

impl<const D: usize> Curve<D> {
    /// Prepares the curve for evaluation. NURBS and Hermite curves are exact. A formula, or the
    /// base curve of point data, is the one that a fit at `tolerance` follows.
    ///
    /// ```
    /// use arcwright::{Curve, Nurbs};
    ///
    /// let parabola = Curve::from(Nurbs::new(2, [[0.0, 0.0], [5.0, 8.0], [10.0, 0.0]]));
    /// let curve = parabola.evaluator(0.01)?;
    /// assert_eq!(curve.domain(), [0.0, 1.0]);
    /// assert_eq!(curve.point(0.5), [5.0, 4.0]);
    /// assert_eq!(curve.derivative(0.0), [10.0, 16.0]);
    /// assert!((curve.curvature(0.5) + 0.32).abs() < 1e-12);
    /// # Ok::<(), arcwright::CurveError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the curve or the tolerance is not valid.
    pub fn evaluator(&self, tolerance: f64) -> Result<Evaluator<D>, CurveError> {
        check_tolerance("tolerance", tolerance)?;
        self.chain(tolerance).map(Evaluator)
    }
}

impl<const D: usize> Evaluator<D> {
    /// The first and last values of `t`.
    pub fn domain(&self) -> [f64; 2] {
        [self.0.domain.from, self.0.domain.to]
    }

    /// The point at `t`.
    pub fn point(&self, t: f64) -> [f64; D] {
        let (piece, share) = self.piece_at(t);
        (piece.bezier.point(share) + self.0.origin).into()
    }

    /// The first derivative with respect to `t`.
    pub fn derivative(&self, t: f64) -> [f64; D] {
        let (piece, share) = self.piece_at(t);
        (piece.bezier.jet(share).velocity / piece.source.width()).into()
    }

    /// The second derivative with respect to `t`.
    pub fn second_derivative(&self, t: f64) -> [f64; D] {
        let (piece, share) = self.piece_at(t);
        (piece.bezier.jet(share).acceleration / piece.source.width().powi(2)).into()
    }

    /// The unit direction of travel, which exists even where the derivative is zero.
    pub fn tangent(&self, t: f64) -> [f64; D] {
        let (piece, share) = self.piece_at(t);
        piece.tangent(share).into()
    }

    /// One over the radius, positive counter-clockwise and in space. It has no meaning where the
    /// derivative is zero.
    pub fn curvature(&self, t: f64) -> f64 {
        let (piece, share) = self.piece_at(t);
        piece.bezier.jet(share).curvature()
    }

    /// The smallest box round the curve itself.
    pub fn bounding_box(&self) -> BoundingBox<D> {
        self.0.extent().into()
    }

    /// The piece that holds `t`, and the share of it.
    fn piece_at(&self, t: f64) -> (&Piece<D>, f64) {
        let pieces = &self.0.pieces;
        let piece = &pieces[pieces
            .partition_point(|piece| piece.source.to <= t)
            .min(pieces.len() - 1)];
        (piece, piece.source.share(t).clamp(0.0, 1.0))
    }
}
