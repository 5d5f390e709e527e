//! One level of the search: the arcs that are tried, and the few that it goes on with.

use smallvec::SmallVec;

use super::gates::{Exit, Gates, Reach};
use super::joints::{Candidate, Joint, Joints, SHORTEST_ARC, close_in};
use super::tuning::Tuning;
use crate::geometry::{Interval, greater};

/// Kept candidates that leave by the same side differ in reach by this share of an arc. With less
/// the beam fills with copies of one arc, and with more it drops good ones.
const DISTINCT: f64 = 0.07;

/// Two joints are worth halving between if one gets within this share of an arc of the best. A
/// larger share saves a few segments, and is slower.
const PROMISING: f64 = 0.5;

/// The shares of an arc's way over which its variants bend as much as they can. Each more share
/// adds two candidates to the level.
const VARIANT_SHARES: [f64; 2] = [0.65, 0.85];

/// A variant differs from its arc by this share of the curvatures that are allowed. Nearer ones
/// would repeat its work.
const DISTINCT_VARIANT: f64 = 0.4;

/// Every candidate of the level being built.
#[derive(Default)]
pub(super) struct Pool(pub Vec<Candidate>);

/// What came of one choice of joint.
#[derive(Clone, Copy)]
struct Trial {
    choice: f64,
    position: f64,
    exit: Exit,
}

impl Pool {
    pub fn best(&self) -> Option<Candidate> {
        farthest(&self.0)
    }

    /// Adds the arcs that leave from `joints`, and returns the one that gets farthest.
    ///
    /// A later joint gets farther, up to where the arc must bend so hard to stay in the band that
    /// it leaves by the other side. Wherever the side changes, halving closes in on that place.
    pub fn explore(&mut self, gates: &Gates, tuning: Tuning, joints: &Joints) -> Option<Candidate> {
        let first = self.0.len();
        // The joints are all placed before any is tried, so that the processor overlaps their roots and divisions.
        let mut starts: SmallVec<[(f64, Option<Joint>); 10]> = SmallVec::new();
        for step in 0..tuning.joints {
            let choice = joints.choice(step, tuning.joints);
            starts.push((choice, joints.at(gates, choice)));
        }
        let mut trials: SmallVec<[Trial; 10]> = SmallVec::new();
        for (choice, joint) in &starts {
            trials.push(self.attempt(gates, *joint, *choice));
        }
        farthest(&self.0[first..])?;
        let best = self.best()?;
        let worthwhile = best.reach.position - PROMISING * best.positions().width();
        let halvings = tuning.halvings + joints.more_halvings();
        for pair in trials.windows(2) {
            let (early, late) = (pair[0], pair[1]);
            if early.exit == late.exit || early.position.max(late.position) <= worthwhile {
                continue;
            }
            let between = Interval::new(early.choice, late.choice);
            // No arc is good enough to stop at, since each may be bettered.
            let attempt =
                |choice| Err::<(), _>(self.attempt(gates, joints.at(gates, choice), choice).exit);
            close_in(between, early.exit, halvings, attempt);
        }
        farthest(&self.0[first..])
    }

    #[inline(always)]
    fn attempt(&mut self, gates: &Gates, joint: Option<Joint>, choice: f64) -> Trial {
        let (mut position, mut exit) = (0.0, Exit::Neither);
        if let Some(joint) = joint {
            let reach = gates.walk(&joint.pose, joint.position);
            self.0.push(Candidate::new(joint, reach));
            (position, exit) = (reach.position, reach.exit);
        }
        Trial {
            choice,
            position,
            exit,
        }
    }

    /// An arc that cannot choose its start gets a choice of curvatures instead.
    pub fn fan_out(&mut self, gates: &Gates, joint: Joint) {
        let best = Candidate::new(joint, gates.walk(&joint.pose, joint.position));
        self.0.push(best);
        self.0.extend(variants(gates, &best));
    }

    /// The candidates that get farthest, without those that are much like a better one.
    pub fn select(&self, tuning: Tuning) -> Vec<Candidate> {
        const DROPPED: f64 = f64::NEG_INFINITY;
        // Marking a candidate as dropped is much quicker than removing it.
        let reach = |candidate: &Candidate| match candidate.positions().width() > SHORTEST_ARC {
            true => candidate.reach.position,
            false => DROPPED,
        };
        let mut reaches: SmallVec<[f64; 128]> = self.0.iter().map(reach).collect();
        let reaches = &mut reaches[..];
        let mut chosen: Vec<Candidate> = Vec::with_capacity(4 * tuning.beam);
        while chosen.len() < tuning.beam {
            let farthest = reaches.iter().copied().fold(DROPPED, greater);
            let Some(index) = reaches
                .iter()
                .position(|reach| *reach == farthest)
                .filter(|_| farthest > DROPPED)
            else {
                break;
            };
            let best = self.0[index];
            chosen.push(best);
            let apart = DISTINCT * best.positions().width().min(tuning.gates_per_arc);
            for (reach, other) in reaches.iter_mut().zip(&self.0) {
                let is_alike = (other.reach.exit == best.reach.exit) & (farthest - *reach <= apart);
                *reach = if is_alike { DROPPED } else { *reach };
            }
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
    let allowed_at = |share: f64| allowed.get((share * allowed.len() as f64) as usize);
    for range in VARIANT_SHARES.into_iter().filter_map(allowed_at) {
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
    let all = candidates.iter();
    all.reduce(|a, b| {
        if b.reach.position > a.reach.position {
            b
        } else {
            a
        }
    })
    .copied()
}
