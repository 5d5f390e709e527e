//! One arc beside one curve, with their distance measured in two ways: at samples, and by the bound on each piece.

use std::sync::Arc;

use super::bound::enclosure;
use crate::arc::{Circle, Frame, Segment};
use crate::curve::Chain;
use crate::geometry::{Interval, Pose, Vector};

/// The true error is looked for at so many points of each piece.
const DENSE_SAMPLES: usize = 128;

/// A point of the curve, and its distance from the arc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    /// The share of the curve's parameter range.
    pub share: f64,
    pub point: Vector,
    pub distance: f64,
}

/// No point of the curve over `shares` is farther from the arc than `bound`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub shares: Interval,
    pub bound: f64,
}

pub(crate) struct BoundStudy {
    pub chain: Arc<Chain>,
    /// It is in the chain's coordinates, as the samples are.
    pub arc: Segment,
}

impl BoundStudy {
    /// The arc runs through the ends of the curve and its middle. `None` if it would turn by more than a
    /// quarter, since the bound would then halve it.
    pub fn new(chain: Arc<Chain>) -> Option<Self> {
        let points = [0.0, 0.5, 1.0].map(|share| chain.point(chain.whole().at(share)));
        let Pose { tangent, .. } = Circle::through_points(points)?.nearest(points[0]);
        let tangent = tangent * tangent.dot(&(points[1] - points[0])).signum();
        let arc = Segment::through(Pose::new(points[0], tangent), points[2])?;
        arc.is_quarter_turn_or_less().then_some(Self { chain, arc })
    }

    /// So many samples at even steps of the parameter, with one at each end.
    pub fn samples(&self, count: usize) -> Vec<Sample> {
        let frame = [Frame::new(&self.arc)];
        let sample = |share: f64| {
            let point = self.chain.point(self.chain.whole().at(share));
            Sample {
                share,
                point,
                distance: Frame::nearest(&frame, point),
            }
        };
        Interval::UNIT.steps(count - 1).map(sample).collect()
    }

    /// Samples that are close enough together to stand for the error itself.
    pub fn profile(&self) -> Vec<Sample> {
        const MOST_SAMPLES: usize = 20_000;
        self.samples((DENSE_SAMPLES * self.chain.pieces.len()).min(MOST_SAMPLES) + 1)
    }

    /// The bound on each Bézier piece of the curve, once each has been halved so many times.
    pub fn enclosures(&self, halvings: usize) -> Vec<Enclosure> {
        let (frame, whole) = (Frame::new(&self.arc), self.chain.whole());
        self.chain
            .parts(whole)
            .flat_map(|part| {
                let (bezier, range) = (part.bezier(), part.range);
                let frame = &frame;
                Interval::UNIT
                    .parts(1 << halvings)
                    .map(move |own| Enclosure {
                        shares: Interval::new(
                            whole.share(range.at(own.from)),
                            whole.share(range.at(own.to)),
                        ),
                        bound: enclosure(frame, &bezier.part(own)),
                    })
            })
            .collect()
    }
}
