//! The beam search. A candidate is a whole circle with the part of the band that it stays in; the
//! next arc may leave it anywhere along that part. Each level adds one arc.

use super::finish::Finish;
use super::gates::{Exit, Gate, Gates, Reach};
use super::{Span, Tuning};
use crate::arc::{Circle, Segment};
use crate::fit::FitError;
use crate::fit::context::FitContext;
use crate::fit::steps::Step;
use crate::geometry::{Interval, Pose};
use crate::measure::{Exceeded, Proved, bound, find_crossing};

/// Levels are searched this far ahead of the last arc that is settled.
const LOOKAHEAD: usize = 8;

/// After this many levels without getting farther, the search is stuck.
const IDLE_LEVELS: usize = 3;

/// How often the gates are narrowed at one place before the search gives up there, and by how much
/// the first time.
const RETRIES: u32 = 5;
const FIRST_NARROWING: f64 = 0.02;

/// A joint is at least this many gates past the one before.
const SHORTEST_ARC: f64 = 0.5;

/// An arc from a joint, as far as it gets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub joint: Joint,
    pub reach: Reach,
}

/// Where an arc starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Joint {
    pub pose: Pose,
    /// The index of the last gate before it, plus its share of the way to the next.
    pub position: f64,
    /// The arc that leads here, in the level before.
    pub parent: usize,
}

impl Candidate {
    fn circle(&self) -> Circle {
        Circle {
            pose: self.joint.pose,
            curvature: self.reach.curvature,
        }
    }
}

pub(super) enum Outcome {
    Found(Vec<Proved>),
    /// No way on was found past this parameter.
    Stuck(f64),
}

pub(super) struct Search<'a> {
    context: &'a FitContext<'a>,
    tuning: Tuning,
    span: Span,
    pub gates: Gates,
    /// The settled arcs, and the position at which each starts.
    proved: Vec<Proved>,
    starts: Vec<f64>,
    /// Where the settled arcs end; every candidate of the first level starts here.
    root: Joint,
    levels: Vec<Vec<Candidate>>,
    /// Every candidate of the level being built.
    pool: Vec<Candidate>,
}

impl<'a> Search<'a> {
    pub fn new(context: &'a FitContext<'a>, span: Span, tuning: Tuning) -> Self {
        let gates = Gates::new(context, span.range, tuning.gates_per_arc);
        let tuning = if gates.is_tight {
            tuning.widened()
        } else {
            tuning
        };
        context.report(|| Step::Gates {
            gates: gates.iter().map(Gate::ends).collect(),
        });
        let root = Joint {
            pose: span.start,
            position: 0.0,
            parent: 0,
        };
        Self {
            context,
            tuning,
            span,
            gates,
            proved: Vec::new(),
            starts: Vec::new(),
            root,
            levels: Vec::new(),
            pool: Vec::new(),
        }
    }

    pub fn run(&mut self) -> Result<Outcome, FitError> {
        let mut trouble = f64::NEG_INFINITY;
        let mut retries = 0;
        loop {
            let at = match self.advance()? {
                Ok(outcome) => return Ok(outcome),
                Err(Exceeded { at }) => at,
            };
            // The gates only propose, and the bound has refused an arc.
            self.context.report(|| Step::Refused { at });
            retries = if at > trouble { 0 } else { retries + 1 };
            if retries == RETRIES {
                return Ok(Outcome::Stuck(at));
            }
            trouble = trouble.max(
                self.gates
                    .get(self.gates.partition_point(|gate| gate.at < at) + 3)
                    .map_or(f64::INFINITY, |gate| gate.at),
            );
            self.gates
                .narrow(at, 1.0 - FIRST_NARROWING * f64::from(1 << retries));
            for _ in 0..=retries / 2 {
                self.unsettle();
            }
        }
    }

    fn unsettle(&mut self) {
        if let Some((arc, position)) = self.proved.pop().zip(self.starts.pop()) {
            self.root = Joint {
                pose: arc.segment.start_pose(),
                position,
                parent: 0,
            };
        }
    }

    /// Searches on from the settled arcs, until the end or until the bound refuses an arc.
    fn advance(&mut self) -> Result<Result<Outcome, Exceeded>, FitError> {
        let mut finish = Finish::new(&self.gates, self.span.end);
        self.levels.clear();
        let mut farthest = self.root.position;
        let mut idle = 0;
        while idle < IDLE_LEVELS {
            self.context.check_progress(self.proved.len())?;
            self.fill_pool();
            if let Some(ending) = finish.best(&self.gates, &self.pool) {
                return Ok(self
                    .conclude(ending.joint, &ending.arcs)
                    .map(|()| Outcome::Found(std::mem::take(&mut self.proved))));
            }
            let candidates = self.context.listener.map(|_| self.arcs_of(&self.pool));
            let level = self.select();
            self.context.report(|| Step::Level {
                candidates: candidates.unwrap_or_default(),
                chosen: self.arcs_of(&level),
            });
            let Some(best) = level.first().map(|best| best.reach.position) else {
                break;
            };
            (farthest, idle) = if best > farthest + SHORTEST_ARC {
                (best, 0)
            } else {
                (farthest, idle + 1)
            };
            self.levels.push(level);
            if self.levels.len() > LOOKAHEAD
                && let Err(exceeded) = self.settle_first()
            {
                return Ok(Err(exceeded));
            }
        }
        Ok(Ok(Outcome::Stuck(self.gates.parameter(farthest))))
    }

    /// Each candidate from its joint as far as it gets.
    fn arcs_of(&self, candidates: &[Candidate]) -> Vec<Segment> {
        let arc = |candidate: &Candidate| {
            Segment::through(
                candidate.joint.pose,
                self.gates
                    .crossing(&candidate.circle(), candidate.reach.position)
                    .0
                    .point,
            )
        };
        candidates.iter().filter_map(arc).collect()
    }

    fn fill_pool(&mut self) {
        self.pool.clear();
        let Some(parents) = self.levels.last() else {
            return self.fan_out();
        };
        for (index, parent) in parents.iter().enumerate() {
            expand(&self.gates, &self.tuning, parent, index, &mut self.pool);
        }
    }

    /// The first arc cannot choose its start, so it gets a choice of curvatures instead.
    fn fan_out(&mut self) {
        let joint = self.root;
        self.pool.push(Candidate {
            joint,
            reach: self.gates.walk(&joint.pose, joint.position),
        });
        let first = Gates::first_after(joint.position);
        let allowed: Vec<Interval> = self
            .gates
            .allowed_onward(joint.pose, joint.position)
            .collect();
        for step in 1..self.tuning.beam {
            let index = allowed.len() * (self.tuning.beam + step) / (2 * self.tuning.beam);
            for (curvature, exit) in allowed
                .get(index)
                .into_iter()
                .flat_map(|range| [(range.from, Exit::Right), (range.to, Exit::Left)])
            {
                let passed = allowed
                    .partition_point(|range| range.from <= curvature && curvature <= range.to);
                self.pool.push(Candidate {
                    joint,
                    reach: Reach {
                        curvature,
                        position: (first + passed - 1) as f64,
                        exit,
                    },
                });
            }
        }
    }

    /// The candidates that get farthest, without those that are much like a better one.
    fn select(&mut self) -> Vec<Candidate> {
        let apart = self.tuning.gates_per_arc * self.tuning.distinct;
        self.pool.retain(|candidate| {
            candidate.reach.position > candidate.joint.position + SHORTEST_ARC
                && candidate.reach.curvature.abs() < f64::MAX / 4.0
        });
        let mut chosen: Vec<Candidate> = Vec::with_capacity(self.tuning.beam);
        while chosen.len() < self.tuning.beam {
            let Some(&best) = self
                .pool
                .iter()
                .max_by(|a, b| a.reach.position.total_cmp(&b.reach.position))
            else {
                break;
            };
            chosen.push(best);
            let is_like = |other: &Candidate| {
                other.reach.exit == best.reach.exit
                    && best.reach.position - other.reach.position <= apart
            };
            self.pool.retain(|other| !is_like(other));
        }
        chosen
    }

    /// The joints on the way to `last`, which starts an arc of level `level`; the root is left out.
    fn lineage(&self, last: Joint, level: usize) -> Vec<Joint> {
        let mut joints = vec![last];
        for level in self.levels[..level].iter().rev() {
            joints.push(level[joints[joints.len() - 1].parent].joint);
        }
        joints.pop();
        joints.reverse();
        joints
    }

    /// Settles the first arc of the best candidate's line, and drops those that began otherwise.
    fn settle_first(&mut self) -> Result<(), Exceeded> {
        let last = self.levels.len() - 1;
        let mut kept = 0;
        for level in (2..=last).rev() {
            kept = self.levels[level][kept].joint.parent;
        }
        self.settle(self.levels[1][kept].joint)?;
        self.levels.remove(0);
        let mut renumbered: Vec<Option<usize>> = (0..self.levels[0].len())
            .map(|index| (index == kept).then_some(0))
            .collect();
        self.levels[0] = vec![self.levels[0][kept]];
        for level in &mut self.levels[1..] {
            let parents = std::mem::take(&mut renumbered);
            let mut next = 0..;
            level.retain_mut(|candidate| {
                let parent = parents[candidate.joint.parent];
                candidate.joint.parent = parent.unwrap_or(0);
                renumbered.push(parent.and_then(|_| next.next()));
                parent.is_some()
            });
        }
        Ok(())
    }

    /// Proves the arc from the root to `next`, which becomes the root.
    fn settle(&mut self, next: Joint) -> Result<(), Exceeded> {
        let segment = Segment::through(self.root.pose, next.pose.point).ok_or(Exceeded {
            at: self.gates.parameter(next.position),
        })?;
        self.settle_segment(segment, next.position)
    }

    fn settle_segment(&mut self, segment: Segment, end_position: f64) -> Result<(), Exceeded> {
        let chain = self.context.chain;
        let limit = self.context.limit;
        let from = self
            .proved
            .last()
            .map_or(self.span.range.from, |arc| arc.range.to);
        let to = if end_position == self.gates.last_position() {
            self.span.range.to
        } else {
            let near = [-1.5, 1.5].map(|step| {
                self.gates
                    .parameter((end_position + step).clamp(0.0, self.gates.last_position()))
                    .max(from)
            });
            let gate = self.gates.parameter(end_position).max(from);
            find_crossing(
                chain,
                Interval::new(near[0], near[1]),
                gate,
                segment.end_pose(),
                limit,
            )
        };
        let range = Interval::new(from, to);
        self.context.keep(
            &mut self.proved,
            &[Proved {
                segment,
                range,
                deviation: bound(chain, range, &segment, limit)?,
            }],
        );
        self.starts.push(self.root.position);
        self.root = Joint {
            pose: segment.end_pose(),
            position: end_position,
            parent: 0,
        };
        Ok(())
    }

    fn conclude(&mut self, last: Joint, arcs: &[(Segment, f64)]) -> Result<(), Exceeded> {
        self.lineage(last, self.levels.len())
            .into_iter()
            .try_for_each(|joint| self.settle(joint))?;
        arcs.iter()
            .try_for_each(|&(segment, end)| self.settle_segment(segment, end))
    }
}

/// Adds the arcs that leave `parent` at joints along it.
///
/// A later joint gets farther, up to a cliff where the arc must bend so hard to stay in the band
/// that it leaves by the other side. Wherever the side changes, halving closes in on that cliff.
fn expand(
    gates: &Gates,
    tuning: &Tuning,
    parent: &Candidate,
    index: usize,
    pool: &mut Vec<Candidate>,
) {
    let circle = parent.circle();
    let leave = |position: f64| {
        let (pose, _) = gates.crossing(&circle, position);
        Candidate {
            joint: Joint {
                pose,
                position,
                parent: index,
            },
            reach: gates.walk(&pose, position),
        }
    };
    let joints = Interval::new(
        parent.joint.position + SHORTEST_ARC,
        parent
            .reach
            .position
            .min(gates.last_position() - SHORTEST_ARC),
    );
    if joints.width() < 0.0 {
        return;
    }
    let first = pool.len();
    // Joints are tried closer together towards the end, where the useful ones are.
    pool.extend(
        (0..tuning.joints)
            .map(|step| 1.0 - (step as f64 + 0.5) / tuning.joints as f64)
            .map(|back| leave(joints.at(1.0 - back * back.sqrt()))),
    );
    let best = pool[first..]
        .iter()
        .map(|candidate| candidate.reach.position)
        .fold(0.0, f64::max);
    for step in first..first + tuning.joints - 1 {
        let (mut early, mut late) = (pool[step], pool[step + 1]);
        let promising =
            early.reach.position.max(late.reach.position) > best - tuning.gates_per_arc / 2.0;
        if early.reach.exit == late.reach.exit || !promising {
            continue;
        }
        for _ in 0..tuning.halvings {
            let middle = leave(early.joint.position.midpoint(late.joint.position));
            *(if middle.reach.exit == early.reach.exit {
                &mut early
            } else {
                &mut late
            }) = middle;
            pool.push(middle);
        }
    }
}
