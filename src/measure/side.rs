//! Proves that a segment keeps to one side of its part of a curve, by the same enclosure as the
//! bound on their distance.

use super::Exceeded;
use super::bound::{MAX_HALVINGS, enclose_offset};
use crate::arc::{Frame, Segment};
use crate::curve::{Chain, Hand, MAX_DEGREE};
use crate::geometry::Interval;

/// A path that runs on the curve, as it does at an end or along an edge, cannot be proved strictly
/// beside it. So it may cross by this share of the tolerance. Less takes more halvings and
/// segments, and more cuts into the side that was to be kept clear.
pub(crate) const SIDE_SLACK: f64 = 2e-3;

/// Whether `segment` is on the side `hand` of the curve over `range`, or at most `slack` past it.
pub(crate) fn keeps_side<const D: usize>(
    chain: &Chain<D>,
    range: Interval,
    segment: &Segment<D>,
    hand: Hand,
    slack: f64,
) -> Result<(), Exceeded> {
    let frame = Frame::new(segment);
    let slack = slack + chain.rounding;

    for part in chain.parts(range) {
        let mut pending = vec![(part.bezier().mapped(|point| frame.local(point)), part.range)];
        let mut halvings = 0;
        while let Some((piece, range)) = pending.pop() {
            let offsets = if piece.degree() < 4 {
                enclose_offset::<4, D>(&frame, &piece.controls)
            } else {
                enclose_offset::<{ MAX_DEGREE + 1 }, D>(&frame, &piece.controls)
            };
            // A path on the left has the curve on its right, where offsets are negative.
            if [offsets.from, offsets.to]
                .iter()
                .all(|offset| offset * hand.sign() <= slack)
            {
                continue;
            }
            halvings += 1;
            let crosses = |t: &f64| frame.offset(piece.point(*t)) * hand.sign() > slack;
            if let Some(t) = [0.5, 0.0, 1.0]
                .into_iter()
                .find(|t| crosses(t) || halvings > MAX_HALVINGS)
            {
                return Err(Exceeded { at: range.at(t) });
            }
            pending.extend(piece.split(0.5).into_iter().zip(range.halves()).rev());
        }
    }
    Ok(())
}
