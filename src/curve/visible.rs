//! Samples the part of a chain that lies in a window, at a cost that follows what is seen.

use super::{Bezier, Chain};
use crate::geometry::{Bounds, Interval, Viewport};

const MAX_DEPTH: u32 = 52;

/// How finely to sample, in the curve's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    /// The most that a chord between samples may stray.
    pub flatness: f64,
    /// The longest chord.
    pub step: f64,
}

impl<const D: usize> Chain<D> {
    /// Rising parameters along each stretch of the curve that is in `viewport`.
    pub fn visible(&self, viewport: &Viewport, resolution: Resolution) -> Vec<Vec<f64>> {
        let origin = viewport.flat(self.origin);
        let viewport = Viewport {
            window: Bounds {
                min: viewport.window.min - origin,
                max: viewport.window.max - origin,
            },
            ..*viewport
        };
        let mut stretches = Vec::new();
        for part in self.parts(self.whole()) {
            sample(
                &part.piece.bezier,
                part.range,
                &viewport,
                resolution,
                0,
                &mut stretches,
            );
        }
        stretches
    }
}

fn sample<const D: usize>(
    bezier: &Bezier<D>,
    range: Interval,
    viewport: &Viewport,
    resolution: Resolution,
    depth: u32,
    stretches: &mut Vec<Vec<f64>>,
) {
    let bounds = bezier.bounds();
    if !viewport.meets(&bounds) {
        return;
    }
    if depth < MAX_DEPTH
        && (viewport.shadow(&bounds).diagonal() > resolution.step
            || bezier.flatness() > resolution.flatness)
    {
        for (half, range) in bezier.split(0.5).iter().zip(range.halves()) {
            sample(half, range, viewport, resolution, depth + 1, stretches);
        }
        return;
    }
    match stretches.last_mut() {
        Some(stretch) if stretch.last() == Some(&range.from) => stretch.push(range.to),
        _ => stretches.push(vec![range.from, range.to]),
    }
}
