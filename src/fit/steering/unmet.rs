//! What was asked of a fit and could not be had within the tolerance.

use crate::arc::Segment;
use crate::curve::{Limit, Limits, Wish};
use crate::fit::Fit;
use crate::geometry::{Interval, Vector};

#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Unmet<const D: usize = 2> {
    pub cause: Cause<D>,
    /// In the chain's parameters. On a closed curve it may run on into a second lap.
    pub range: Interval,
    /// In the document's coordinates.
    pub point: Vector<D>,
}

#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Cause<const D: usize = 2> {
    /// Consecutive segments break a limit.
    Limit {
        limit: Limit,
        /// The worst radius or length.
        value: f64,
        /// A tolerance at which the curve was found to keep the limit there.
        remedy: Option<f64>,
    },
    /// A stretch cannot be one line or one arc.
    Wish {
        wish: Wish,
        refusal: Refusal,
        /// The closest that was tried, in the document's coordinates, and its error.
        best: Option<(Segment<D>, f64)>,
    },
    /// A corner cannot be made smooth.
    Corner,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Refusal {
    /// The segment would leave the band.
    Band,
    /// The segment is near enough, but on the wrong side of a one-sided curve.
    Side,
    /// The segment is in the band, but nothing in the band joins it smoothly.
    Kink,
    /// A pin or another wish is in its way.
    Overlap,
}

pub(in crate::fit) fn broken_limits<const D: usize>(fit: &Fit<D>) -> Vec<Unmet<D>> {
    let ranges = fit.proved.iter().map(|arc| arc.range);
    breaches(
        fit.chain.steering.limits,
        fit.path.segments().iter().zip(ranges),
    )
}

/// The runs of consecutive `segments` that break `limits`. Each segment comes with its range on the curve.
pub(crate) fn breaches<'a, const D: usize>(
    limits: Limits,
    segments: impl Iterator<Item = (&'a Segment<D>, Interval)> + Clone,
) -> Vec<Unmet<D>> {
    let mut found: Vec<Unmet<D>> = Vec::new();
    for kind in [
        Limit::SmallestRadius,
        Limit::LargestRadius,
        Limit::ShortestSegment,
    ]
    .into_iter()
    .filter(|_| limits.are_set())
    {
        let mut follows = false;
        for (segment, range) in segments.clone() {
            let broken = limits
                .broken_by(segment.radius(), segment.length(), 0.0)
                .find(|(limit, _)| *limit == kind);
            let goes_on = std::mem::replace(&mut follows, broken.is_some());
            let Some((limit, value)) = broken else {
                continue;
            };
            let mut own = Unmet {
                cause: Cause::Limit {
                    limit,
                    value,
                    remedy: None,
                },
                range,
                point: segment.mid_pose().point,
            };
            if let Some(before) = found.pop_if(|_| goes_on) {
                let is_worse = matches!(before.cause, Cause::Limit { value: other, .. } if (other < value) != (limit == Limit::LargestRadius));
                own = Unmet {
                    range: Interval::new(before.range.from, range.to),
                    ..if is_worse { before } else { own }
                };
            }
            found.push(own);
        }
    }
    found
}
