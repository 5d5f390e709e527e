//! Samples the part of a chain that lies in a window, at a cost that follows what is seen.

use super::{Bezier, Chain, Foot};
use crate::geometry::{Bounds, Interval, Sight, distance_to_leg};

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
    /// Rising parameters along each stretch of the curve that is in `sight`.
    pub fn visible(&self, sight: &Sight, resolution: Resolution) -> Vec<Vec<f64>> {
        let origin = sight.flat(self.origin);
        let sight =
            Sight { window: Bounds { min: sight.window.min - origin, max: sight.window.max - origin }, ..*sight };
        let mut stretches = Vec::new();
        for part in self.parts(self.whole()) {
            sample(&part.piece.bezier, part.range, &sight, resolution, 0, &mut stretches);
        }
        stretches
    }

    /// The point that is seen nearest to the middle of a small square `sight`, to about a hundredth
    /// of its width.
    pub fn nearest(&self, sight: &Sight) -> Option<Foot> {
        const REFINING_STEPS: usize = 30;
        let reach = (sight.window.max.x - sight.window.min.x) / 2.0;
        let stretches = self.visible(sight, Resolution { flatness: reach / 100.0, step: reach });
        let (local, seen) = (sight.window.centre() - sight.flat(self.origin), |u: f64| sight.flat(self.point(u)));
        let legs = stretches.iter().flat_map(|stretch| stretch.windows(2)).map(|pair| Interval::new(pair[0], pair[1]));
        let apart = |leg: Interval| (leg, distance_to_leg(local, seen(leg.from), seen(leg.to)));
        let (leg, _) = legs.map(apart).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let at = leg.minimise(REFINING_STEPS, |u| (seen(u) - local).norm_squared());
        let distance = (seen(at) - local).norm();
        (distance <= reach).then_some(Foot { at, distance })
    }
}

fn sample<const D: usize>(
    bezier: &Bezier<D>,
    range: Interval,
    sight: &Sight,
    resolution: Resolution,
    depth: u32,
    stretches: &mut Vec<Vec<f64>>,
) {
    let bounds = bezier.bounds();
    if !sight.meets(&bounds) {
        return;
    }
    if depth < MAX_DEPTH
        && (sight.shadow(&bounds).diagonal() > resolution.step || bezier.flatness() > resolution.flatness)
    {
        for (half, range) in bezier.split(0.5).iter().zip(range.halves()) {
            sample(half, range, sight, resolution, depth + 1, stretches);
        }
        return;
    }
    match stretches.last_mut() {
        Some(stretch) if stretch.last() == Some(&range.from) => stretch.push(range.to),
        _ => stretches.push(vec![range.from, range.to]),
    }
}
