//! One level of the search: the arcs that are tried, and the few that it goes on with.

use smallvec::SmallVec;

use super::gates::{Exit, Gates, Reach};
use super::joints::{Candidate, Joint, Joints, SHORTEST_ARC};
use super::tuning::Tuning;
use crate::geometry::Interval;

/// Kept candidates that leave by the same side differ in reach by this share of an arc.
const DISTINCT: f64 = 0.07;

/// Two joints are worth halving between if one gets within this share of an arc of the best.
const PROMISING: f64 = 0.5;

/// A wide range of choices gets this many more halvings.
const MORE_HALVINGS: usize = 3;

/// The shares of an arc's way over which its variants bend as much as they can.
const VARIANT_SHARES: [f64; 2] = [0.65, 0.85];

/// A variant differs from its arc by this share of the curvatures that are allowed.
const DISTINCT_VARIANT: f64 = 0.4;

/// Every candidate of the level being built.
#[derive(Default)]
pub(super) struct Pool(Vec<Candidate>);

impl std::ops::Deref for Pool {
    type Target = [Candidate];
    fn deref(&self) -> &[Candidate] {
        &self.0
    }
}

/// What came of one choice of joint.
#[derive(Clone, Copy)]
struct Trial {
    choice: f64,
    position: f64,
    exit: Exit,
}

impl Pool {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Forgets all but the first `count` candidates.
    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn best(&self) -> Option<Candidate> {
        farthest(self)
    }

    /// Adds the arcs that leave from `joints`, and returns the one that gets farthest.
    ///
    /// A later joint gets farther, up to where the arc must bend so hard to stay in the band that
    /// it leaves by the other side. Wherever the side changes, halving closes in on that place.
    pub fn explore(&mut self, gates: &Gates, tuning: Tuning, joints: &Joints) -> Option<Candidate> {
        let first = self.len();
        let trials: SmallVec<[Trial; 16]> = (0..tuning.joints)
            .map(|step| self.attempt(gates, joints, joints.choice(step, tuning.joints)))
            .collect();
        farthest(&self[first..])?;
        let best = farthest(self)?;
        let worthwhile = best.reach.position - PROMISING * best.positions().width();
        let halvings = tuning.halvings + MORE_HALVINGS * usize::from(joints.is_wide());
        for pair in trials.windows(2) {
            let (early, late) = (pair[0], pair[1]);
            if early.exit == late.exit || early.position.max(late.position) <= worthwhile {
                continue;
            }
            let mut between = Interval::new(early.choice, late.choice);
            for _ in 0..halvings {
                let middle = self.attempt(gates, joints, between.middle());
                between = between.halves()[usize::from(middle.exit == early.exit)];
            }
        }
        farthest(&self[first..])
    }

    #[inline]
    fn attempt(&mut self, gates: &Gates, joints: &Joints, choice: f64) -> Trial {
        let Some(joint) = joints.at(gates, choice) else {
            return Trial {
                choice,
                position: 0.0,
                exit: Exit::Neither,
            };
        };
        let reach = gates.walk(&joint.pose, joint.position);
        if gates.is_long_enough(&joint.pose, &reach) {
            self.0.push(Candidate::new(joint, reach));
        }
        Trial {
            choice,
            position: reach.position,
            exit: reach.exit,
        }
    }

    /// An arc that cannot choose its start gets a choice of curvatures instead.
    pub fn fan_out(&mut self, gates: &Gates, joint: Joint) {
        let best = Candidate::new(joint, gates.walk(&joint.pose, joint.position));
        self.0.push(best);
        self.0.extend(variants(gates, &best));
    }

    /// The candidates that get farthest, without those that are much like a better one.
    pub fn select(&mut self, tuning: Tuning) -> Vec<Candidate> {
        self.0
            .retain(|candidate| candidate.positions().width() > SHORTEST_ARC);
        let mut chosen: Vec<Candidate> = Vec::with_capacity(tuning.beam);
        while let Some(best) = farthest(self) {
            chosen.push(best);
            if chosen.len() == tuning.beam {
                break;
            }
            let apart = DISTINCT * best.positions().width().min(tuning.gates_per_arc);
            self.0.retain(|other| {
                other.reach.exit != best.reach.exit
                    || best.reach.position - other.reach.position > apart
            });
        }
        chosen
    }
}

/// The arcs from the joint of `arc` that bend as far left, and as far right, as the gates allow
/// over most of its way. They stop sooner, but may leave the next arc a better start.
pub(super) fn variants(gates: &Gates, arc: &Candidate) -> SmallVec<[Candidate; 4]> {
    let joint = arc.joint;
    let first = Gates::first_after(joint.position);
    let allowed: SmallVec<[Interval; 64]> =
        gates.allowed_onward(joint.pose, joint.position).collect();
    let mut variants = SmallVec::new();
    for range in VARIANT_SHARES
        .iter()
        .filter_map(|share| allowed.get((share * allowed.len() as f64) as usize))
    {
        for (curvature, exit) in [(range.from, Exit::Right), (range.to, Exit::Left)] {
            let passed =
                allowed.partition_point(|range| (range.from..=range.to).contains(&curvature));
            // One of the two is often the arc itself, or next to it.
            if (curvature - arc.reach.curvature).abs() > DISTINCT_VARIANT * range.width()
                && !gates.is_too_flat(curvature)
            {
                let reach = Reach {
                    curvature,
                    position: (first + passed - 1) as f64,
                    exit,
                };
                variants.push(Candidate::new(joint, reach));
            }
        }
    }
    variants
}

fn farthest(candidates: &[Candidate]) -> Option<Candidate> {
    let farther =
        |best: &'_ Candidate, other: &'_ Candidate| other.reach.position > best.reach.position;
    let best = candidates
        .iter()
        .reduce(|best, other| if farther(best, other) { other } else { best });
    best.copied()
}
