//! Finds the place on a curve that the pointer is on.

use super::bezier::Foot;
use super::chain::Chain;
use super::visible::Resolution;
use crate::geometry::{Interval, Viewport, distance_to_leg};

impl<const D: usize> Chain<D> {
    /// The point that is seen nearest to the middle of a small square `viewport`, to about a
    /// hundredth of its width.
    pub fn nearest(&self, viewport: &Viewport) -> Option<Foot> {
        const REFINING_STEPS: usize = 30;
        let reach = (viewport.window.max.x - viewport.window.min.x) / 2.0;
        let stretches = self.visible(
            viewport,
            Resolution {
                flatness: reach / 100.0,
                step: reach,
            },
        );
        let local = viewport.window.centre() - viewport.flat(self.origin);
        let seen = |u: f64| viewport.flat(self.point(u));
        let legs = stretches
            .iter()
            .flat_map(|stretch| stretch.windows(2))
            .map(|pair| Interval::new(pair[0], pair[1]));
        let apart = |leg: Interval| (leg, distance_to_leg(local, seen(leg.from), seen(leg.to)));
        let (leg, _) = legs.map(apart).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let at = leg.minimise(REFINING_STEPS, |u| (seen(u) - local).norm_squared());
        let distance = (seen(at) - local).norm();
        (distance <= reach).then_some(Foot { at, distance })
    }
}
