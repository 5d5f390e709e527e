//! The curve that the lab's biarcs stand in for, and how far it strays from one of them.

use crate::arc::{Frame, Segment};
use crate::curve::Chain;
use crate::geometry::{Interval, Vector};

/// The samples of the curve. Fewer miss peaks, and more slow every plot of the family.
const REFERENCE_SAMPLES: usize = 64;

/// The steps of golden section that find a peak between samples. Each narrows it to 0.62.
const PEAK_STEPS: usize = 12;

pub(crate) struct Reference {
    pub chain: Chain,
    /// Its parameters and points, about evenly spaced along it.
    samples: Vec<(f64, Vector)>,
}

impl Reference {
    pub(super) fn new(chain: Chain) -> Self {
        Self {
            samples: even_samples(&chain),
            chain,
        }
    }

    /// The point of the reference that is farthest from `arcs`, with its distance.
    pub fn farthest(&self, arcs: &[Segment]) -> Option<(Vector, f64)> {
        let frames: Vec<Frame> = arcs.iter().map(Frame::new).collect();
        let distance = |point: Vector| Frame::nearest(&frames, point);
        let point = |at: f64| self.chain.point(at) + self.chain.origin;
        let distances: Vec<f64> = self
            .samples
            .iter()
            .map(|(_, point)| distance(*point))
            .collect();
        let greatest = distances.iter().copied().fold(0.0, f64::max);
        // A peak that is sampled under half as high as another cannot be the highest.
        let is_peak = |three: &[f64]| three[1] >= three[0].max(three[2]).max(greatest / 2.0);
        distances
            .windows(3)
            .zip(self.samples.windows(3))
            .filter(|(three, _)| is_peak(three))
            .flat_map(|(_, samples)| {
                let at = Interval::new(samples[0].0, samples[2].0)
                    .minimise(PEAK_STEPS, |at| -distance(point(at)));
                [samples[1].1, point(at)]
            })
            .map(|point| (point, distance(point)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// A blend with a small weight races along part of its length, so a long step is divided again.
fn even_samples(chain: &Chain) -> Vec<(f64, Vector)> {
    let sample = |at: f64| (at, chain.point(at) + chain.origin);
    let first: Vec<_> = chain
        .whole()
        .steps(REFERENCE_SAMPLES / 2)
        .map(sample)
        .collect();
    let length = |pair: &[(f64, Vector)]| (pair[1].1 - pair[0].1).norm();
    let longest = first.windows(2).map(length).sum::<f64>() / REFERENCE_SAMPLES as f64;
    let divided = first.windows(2).flat_map(|pair| {
        let count = ((length(pair) / longest).ceil() as usize).clamp(1, REFERENCE_SAMPLES);
        Interval::new(pair[0].0, pair[1].0)
            .steps(count)
            .skip(1)
            .map(sample)
    });
    first.iter().copied().take(1).chain(divided).collect()
}
