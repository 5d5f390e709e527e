//! Samples the part of a chain that lies in a window, at a cost that follows what is seen.

use super::Chain;
use crate::geometry::Viewport;

/// After this many halvings a parameter has no digits left.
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
            window: viewport.window.shifted(-origin),
            ..*viewport
        };
        let mut stretches: Vec<Vec<f64>> = Vec::new();
        let mut pending = Vec::new();
        for part in self.parts(self.whole()) {
            pending.push((part.bezier(), part.range, 0));
            while let Some((bezier, range, depth)) = pending.pop() {
                let bounds = bezier.bounds();
                if !viewport.meets(&bounds) {
                    continue;
                }
                if depth < MAX_DEPTH
                    && (viewport.shadow(&bounds).diagonal() > resolution.step
                        || bezier.flatness() > resolution.flatness)
                {
                    let halves = bezier.split(0.5).into_iter().zip(range.halves()).rev();
                    pending.extend(halves.map(|(half, range)| (half, range, depth + 1)));
                    continue;
                }
                match stretches.last_mut() {
                    Some(stretch) if stretch.last() == Some(&range.from) => stretch.push(range.to),
                    _ => stretches.push(vec![range.from, range.to]),
                }
            }
        }
        stretches
    }
}
