//! Turns segments that a method proposes into proved ones, each with its part of the curve and a
//! bound on their distance. A fit is made only of these.

use smallvec::SmallVec;

use super::bound::{Deviation, Exceeded, bound};
use super::crossing::find_crossing;
use crate::arc::Segment;
use crate::curve::Chain;
use crate::geometry::Interval;

/// A segment in the chain's coordinates, and how far it is from its part of the curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Proved<const D: usize = 2> {
    pub segment: Segment<D>,
    pub range: Interval,
    pub deviation: Deviation,
}

/// A few consecutive proved segments.
pub(crate) type Proof<const D: usize = 2> = SmallVec<[Proved<D>; 2]>;

/// Shares `range` out among `segments`, cutting at the normal of each joint, and bounds each.
pub(crate) fn prove<const D: usize>(
    chain: &Chain<D>,
    range: Interval,
    segments: &[Segment<D>],
    limit: f64,
) -> Result<Proof<D>, Exceeded> {
    let mut proof = Proof::new();
    let mut rest = range;
    let mut chords_left: f64 = segments.iter().map(|segment| segment.half_chord).sum();
    for (index, segment) in segments.iter().enumerate() {
        let cut = match segments.get(index + 1) {
            Some(next) => find_crossing(
                chain,
                rest,
                rest.at(segment.half_chord / chords_left),
                next.start_pose(),
                limit,
            ),
            None => rest.to,
        };
        let [range, after] = rest.split(cut);
        proof.push(Proved {
            segment: *segment,
            range,
            deviation: bound(chain, range, segment, limit)?,
        });
        rest = after;
        chords_left -= segment.half_chord;
    }
    Ok(proof)
}
