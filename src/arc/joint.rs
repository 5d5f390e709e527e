//! The named rules that choose one biarc from a family, by placing its joint. All are formulas but
//! Park's, which searches for the biarc that is closest to the curve.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use smallvec::smallvec;
use strum::VariantArray;

use super::{Biarc, Family};
use crate::geometry::Interval;

/// A rule gives way to another if its joint is within this share of the way from an end. Less
/// allows tiny, tight arcs, and more overrules the rule more often.
const END_MARGIN: f64 = 0.02;

/// Park's search: the greatest ratio, the first number of steps to each side, the factor by which
/// that number shrinks, and the share of the first range at which it stops. A wider or finer search
/// finds slightly closer biarcs, and each step measures a whole polygon.
const GREATEST_RATIO: f64 = 5.0;
const FIRST_STEPS: usize = 10;
const STEP_DECAY: f64 = 0.75;
const FINAL_RANGE: f64 = 1e-4;

/// The ratios of the control legs that Park's search tries.
pub(crate) const LEG_RATIOS: Interval = Interval::new(1.0 / GREATEST_RATIO, GREATEST_RATIO);

/// Where a biarc's two arcs meet. α is the angle from the start tangent to the chord, β from the
/// chord to the end tangent, and θ the sweep of the first arc.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum JointRule {
    /// Both control legs equally long.
    EqualLegs,
    /// θ = (α + β)/2: the least difference of radii.
    EqualAngles,
    /// θ = α: the joint's tangent is parallel to the chord.
    Incentre,
    /// θ = (3α − β)/2: the least difference of curvatures.
    EqualChords,
    /// The least deviation from the curve, by Park's search.
    Optimal,
}

/// How far a biarc is from what it should follow, or `None` if that is more than the limit given.
pub(crate) trait Cost: FnMut(&Biarc, f64) -> Option<f64> {}
impl<T: FnMut(&Biarc, f64) -> Option<f64>> Cost for T {}

impl Family {
    /// The share of the circle of joints at which the first arc sweeps `theta`.
    pub fn share_of_sweep(&self, theta: f64) -> f64 {
        let [alpha, beta] = self.angles();
        (theta + beta - alpha) / (alpha + beta)
    }

    /// The biarc that `rule` picks, or `equal-chords` where it gives no usable one. Only
    /// [`JointRule::Optimal`] calls `cost`.
    pub fn pick(&self, rule: JointRule, cost: impl Cost) -> Option<Biarc> {
        self.pick_watched(rule, cost, |_, _| {})
    }

    /// [`Self::pick`], telling `watch` the ratios left and the best biarc after each round of a
    /// search.
    pub fn pick_watched(
        &self,
        rule: JointRule,
        cost: impl Cost,
        watch: impl Fn(Interval, &Biarc),
    ) -> Option<Biarc> {
        if let Some(single) = self.single() {
            return Some(smallvec![single]);
        }
        let at_share = |share: f64| {
            (END_MARGIN..=1.0 - END_MARGIN)
                .contains(&share)
                .then(|| self.through(self.joint_at(share)))?
        };
        let picked = match rule {
            JointRule::EqualLegs => return self.equal_legs(),
            JointRule::Optimal => return self.optimal(cost, watch).or_else(|| self.equal_legs()),
            JointRule::EqualAngles => {
                at_share(self.share_of_sweep(self.angles().iter().sum::<f64>() / 2.0))
            }
            JointRule::Incentre => at_share(self.share_of_sweep(self.angles()[0])),
            JointRule::EqualChords => None,
        };
        picked
            .or_else(|| self.equal_chords())
            .or_else(|| self.equal_legs())
    }

    /// [`Self::pick`] for a rule that needs no cost.
    pub fn by_rule(&self, rule: JointRule) -> Option<Biarc> {
        self.pick(rule, |_: &Biarc, _| None)
    }

    /// Park (2004), section 3: tries evenly spaced ratios of the control legs, and narrows to the
    /// neighbours of the best. The search runs over x, which stands for the ratio 1 + x above
    /// zero and 1/(1 − x) below.
    pub fn optimal(&self, mut cost: impl Cost, watch: impl Fn(Interval, &Biarc)) -> Option<Biarc> {
        if self.needs_four_arcs() {
            return None;
        }
        let ratio = |x: f64| if x >= 0.0 { 1.0 + x } else { (1.0 - x).recip() };
        let mut centre = 0.0;
        let mut reach = GREATEST_RATIO - 1.0;
        let mut steps = FIRST_STEPS;
        let mut best: Option<(f64, Biarc)> = None;
        while reach > FINAL_RANGE * (GREATEST_RATIO - 1.0) {
            let middle = centre;
            let step = reach / steps as f64;
            // From the middle outward, since a good early value cuts the later measurements short.
            let tried = (usize::from(best.is_some())..=2 * steps).map(|i| {
                middle + step * i.div_ceil(2) as f64 * if i % 2 == 0 { 1.0 } else { -1.0 }
            });
            for x in tried.filter(|x| x.abs() <= GREATEST_RATIO - 1.0) {
                let least = best.as_ref().map_or(f64::INFINITY, |(least, _)| *least);
                let Some(biarc) = self.with_leg_ratio(ratio(x)) else {
                    continue;
                };
                if let Some(distance) = cost(&biarc, least).filter(|distance| *distance < least) {
                    centre = x;
                    best = Some((distance, biarc));
                }
            }
            watch(
                Interval::new(
                    ratio(centre - step).max(LEG_RATIOS.from),
                    ratio(centre + step).min(LEG_RATIOS.to),
                ),
                &best.as_ref()?.1,
            );
            reach = step;
            steps = ((steps as f64 * STEP_DECAY) as usize).max(2);
        }
        best.map(|(_, biarc)| biarc)
    }
}
