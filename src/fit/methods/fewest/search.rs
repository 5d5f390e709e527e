//! The beam search. A candidate is a whole circle with the part of the band that it stays in; the
//! next arc may leave it anywhere along that part. Each level adds one arc.

use super::contour::Contour;
use super::corners::Corner;
use super::finish::Finish;
use super::gates::{Exit, Gate, Gates, Reach};
use super::goal::{Ending, Goal};
use super::joints::{Candidate, Joint, Joints, SHORTEST_ARC};
use super::level::{Pool, variants};
use super::span::{End, Freedom, Span};
use super::tuning::Tuning;
use super::vertices::{Vertex, Vertices};
use crate::arc::Segment;
use crate::fit::FitError;
use crate::fit::steps::Step;
use crate::geometry::Interval;
use crate::measure::{Exceeded, Proved, find_crossing};

/// Levels are searched this far ahead of the last arc that is settled.
const LOOKAHEAD: usize = 8;

/// After this many levels without getting farther, the search is stuck.
const IDLE_LEVELS: usize = 3;

/// How often the gates are narrowed at one place before the search gives up there, and by how much
/// the first time.
const RETRIES: u32 = 5;
const FIRST_NARROWING: f64 = 0.02;

/// The end is tried for from arcs whose best successor falls short of it by at most this share of
/// its own length.
const NEAR_THE_END: f64 = 0.3;

/// A corner is tried at this many vertices, which must lie past this share of the best arc.
const VERTICES_TRIED: usize = 3;
const LATE_SHARE: f64 = 0.3;

/// Each vertex is tried from this many of the arcs before.
const PARENTS_TRIED: usize = 4;

/// An arc from such a corner must get farther than the best smooth one by this share of its length.
const CORNER_GAIN: f64 = 0.1;

/// An arc whose chord is below this many tolerances is tried with other curvatures too.
const SHORT_ARC: f64 = 150.0;

pub(super) enum Outcome {
    Found(Vec<Proved>),
    /// No way on was found past this parameter.
    Stuck(f64),
}

/// Some joints, and the farthest position that an arc from them reached.
struct Explored {
    joints: Joints,
    farthest: f64,
}

pub(super) struct Search<'a> {
    contour: &'a Contour<'a>,
    span: Span,
    pub gates: Gates,
    vertices: Vertices,
    /// The settled arcs, and the position at which each starts.
    proved: Vec<Proved>,
    starts: Vec<f64>,
    /// The position at which the settled arcs end.
    position: f64,
    levels: Vec<Vec<Candidate>>,
    pool: Pool,
    /// The joints that the pool was filled from.
    explored: Vec<Explored>,
}

impl<'a> Search<'a> {
    pub fn new(contour: &'a Contour<'a>, span: Span) -> Self {
        let mut gates = Gates::new(contour, span.range);
        gates.touch_curve(contour, &span);
        contour.context.report(|| Step::Gates {
            gates: gates.iter().map(Gate::ends).collect(),
        });
        Self {
            contour,
            span,
            vertices: Vertices::new(contour, &gates),
            gates,
            proved: Vec::new(),
            starts: Vec::new(),
            position: 0.0,
            levels: Vec::new(),
            pool: Pool::default(),
            explored: Vec::new(),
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
            let context = &self.contour.context;
            context.report(|| Step::Refused {
                point: context.chain.point(at),
            });
            retries = if at > trouble { 0 } else { retries + 1 };
            if retries == RETRIES {
                return Ok(Outcome::Stuck(at));
            }
            let past = self.gates.partition_point(|gate| gate.at < at) + 3;
            trouble = trouble.max(self.gates.get(past).map_or(f64::INFINITY, |gate| gate.at));
            self.gates
                .narrow(at, 1.0 - FIRST_NARROWING * f64::from(1 << retries));
            for _ in 0..=retries / 2 {
                self.proved.pop();
                self.position = self.starts.pop().unwrap_or(0.0);
            }
        }
    }

    /// Where the first arc that is not settled starts.
    fn root(&self) -> End {
        let Some(last) = self.proved.last() else {
            return self.span.start;
        };
        let on_vertex = self
            .vertex_at(self.position)
            .filter(|corner| corner.leaving.pose.point == last.segment.end);
        on_vertex.map_or(End::fixed(last.segment.end_pose()), |corner| corner.leaving)
    }

    /// Where the edge at the start of the span really ends. If one arc leads on from there, it is
    /// the one that a person would draw.
    fn natural_joint(&self) -> Option<Joint> {
        let Freedom::Along {
            until: Some(until), ..
        } = self.span.start.freedom
        else {
            return None;
        };
        let before = self
            .gates
            .partition_point(|gate| gate.at <= until)
            .checked_sub(1)?;
        let share =
            Interval::new(self.gates[before].at, self.gates.get(before + 1)?.at).share(until);
        let pose = self
            .span
            .start
            .circle()?
            .nearest(self.contour.context.chain.point(until));
        Some(Joint {
            position: before as f64 + share,
            ..Joint::first(pose)
        })
    }

    /// Whether other curvatures may serve the next arc better: if this one is short beside the
    /// tolerance, or ends near a break in the curve.
    fn needs_variants(&self, arc: &Candidate) -> bool {
        let end = self.gates[arc.reach.position as usize].point;
        let arc_chord = (end - arc.joint.pose.point).norm();
        arc_chord < SHORT_ARC * self.contour.context.limit
            || self
                .contour
                .curve
                .has_jump_near(self.gates[arc.reach.position as usize].at, arc_chord)
    }

    fn vertex_at(&self, position: f64) -> Option<Corner> {
        let mut found =
            self.vertices
                .within(self.contour, &self.gates, Interval::new(position, position));
        found.next().map(|vertex| vertex.corner)
    }

    /// Arcs of the level that end on the last few vertices within its reach.
    fn arcs_to_vertices(&self) -> Vec<Candidate> {
        let Some(best) = self.pool.best() else {
            return Vec::new();
        };
        let late = Interval::new(best.positions().at(LATE_SHARE), best.reach.position);
        let arc_to = |vertex: Vertex| {
            let goal = Goal::vertex(self.contour, &vertex);
            let mut reaching = self
                .explored
                .iter()
                .filter(|explored| explored.farthest >= vertex.position)
                .take(PARENTS_TRIED);
            let ending =
                reaching.find_map(|explored| goal.search(&self.gates, &explored.joints))?;
            let reach = Reach {
                curvature: ending.arcs[0].segment.curvature(),
                position: vertex.position,
                exit: Exit::Neither,
            };
            Some(Candidate {
                joint: ending.joint,
                reach,
                ends_at_vertex: true,
            })
        };
        let vertices = self.vertices.within(self.contour, &self.gates, late);
        vertices
            .take(VERTICES_TRIED)
            .filter_map(arc_to)
            .take(1)
            .collect()
    }

    /// Searches on from the settled arcs, until the end or until the bound refuses an arc.
    fn advance(&mut self) -> Result<Result<Outcome, Exceeded>, FitError> {
        let context = &self.contour.context;
        let mut finish = (self.span.end.freedom == Freedom::None)
            .then(|| Finish::new(self.contour, &self.gates, self.span.end.pose));
        let goal = Goal::new(self.contour, &self.gates, self.span.end);
        self.levels.clear();
        if let Some(circle) = self.root().circle() {
            self.levels.push(vec![Candidate::new(
                Joint::first(circle.pose),
                self.gates.follow(&circle, 0.0),
            )]);
            if let Some(ending) = self
                .natural_joint()
                .filter(|_| finish.is_none())
                .and_then(|joint| goal.from(&self.gates, joint).ok())
            {
                return Ok(self.conclude(&ending));
            }
        }
        let mut farthest = self.position;
        let mut idle = 0;
        while idle < IDLE_LEVELS {
            context.check_progress(self.proved.len())?;
            let tuning = self.tuning();
            let ending = match &mut finish {
                Some(finish) => {
                    self.fill_pool(tuning, None);
                    finish.best(&self.gates, &self.pool)
                }
                None => self.fill_pool(tuning, Some(&goal)),
            };
            if let Some(ending) = ending {
                return Ok(self.conclude(&ending));
            }
            let candidates = context.listener.map(|_| self.arcs_of(&self.pool));
            let to_vertices = self.arcs_to_vertices();
            let mut level = self.pool.select(tuning);
            if tuning.has_variants {
                let short = level.iter().filter(|arc| self.needs_variants(arc));
                let more: Vec<Candidate> =
                    short.flat_map(|arc| variants(&self.gates, arc)).collect();
                level.extend(more);
            }
            level.extend(to_vertices);
            context.report(|| Step::Level {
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

    /// The tuning for the next level: wider if the best arc so far is stopped by a tight bend.
    fn tuning(&self) -> Tuning {
        let best = self.levels.last().and_then(|level| level.first());
        let position = best.map_or(self.position, |best| best.reach.position);
        if self
            .gates
            .is_tight_over(Interval::new(position - 2.0, position))
        {
            self.contour.tuning.widened()
        } else {
            self.contour.tuning
        }
    }

    /// Each candidate from its joint as far as it gets.
    fn arcs_of(&self, candidates: &[Candidate]) -> Vec<Segment> {
        let arc = |candidate: &Candidate| {
            let end = self
                .gates
                .foot(&candidate.circle(), candidate.reach.position);
            Segment::through(candidate.joint.pose, end.point)
        };
        candidates.iter().filter_map(arc).collect()
    }

    /// Tries the arcs of the next level, and stops early if one of them can meet `goal`.
    fn fill_pool(&mut self, tuning: Tuning, goal: Option<&Goal>) -> Option<Ending> {
        self.pool.clear();
        self.explored.clear();
        let Some(count) = self.levels.last().map(Vec::len) else {
            let root = self.root();
            if let Some(joints) = Joints::at_end(&self.gates, root, self.position, 0) {
                return self.explore(tuning, joints, goal);
            }
            let joint = Joint {
                position: self.position,
                ..Joint::first(root.pose)
            };
            self.pool.fan_out(&self.gates, joint);
            self.explored.push(Explored {
                joints: Joints::Only(joint),
                farthest: self.pool[0].reach.position,
            });
            return goal?.from(&self.gates, joint).ok();
        };
        // A corner has to earn its place, by getting clearly farther than the smooth arcs.
        let mut to_beat = None;
        (0..count).find_map(|index| {
            let parent = self.levels[self.levels.len() - 1][index];
            if !parent.ends_at_vertex {
                // An arc that began before the span is long enough already.
                let goes_on = self.levels.len() == 1 && self.root().circle().is_some();
                let contour = if goes_on {
                    &Contour::new(self.contour.context, self.contour.curve)
                } else {
                    self.contour
                };
                return self.explore(
                    tuning,
                    Joints::on(contour, &self.gates, parent, index)?,
                    goal,
                );
            }
            let to_beat = *to_beat.get_or_insert_with(|| {
                self.pool
                    .best()
                    .map_or(0.0, |best| best.positions().at(1.0 + CORNER_GAIN))
            });
            let position = parent.reach.position;
            let joints = Joints::at_end(
                &self.gates,
                self.vertex_at(position)?.leaving,
                position,
                index,
            )?;
            let smooth = self.pool.len();
            let ending = self.explore(tuning, joints, goal);
            if self.pool.len() > smooth
                && self
                    .explored
                    .pop_if(|explored| explored.farthest < to_beat)
                    .is_some()
            {
                self.pool.truncate(smooth);
            }
            ending
        })
    }

    fn explore(&mut self, tuning: Tuning, joints: Joints, goal: Option<&Goal>) -> Option<Ending> {
        let best = self.pool.explore(&self.gates, tuning, &joints)?;
        self.explored.push(Explored {
            joints,
            farthest: best.reach.position,
        });
        let goal = goal?;
        let short_by = goal.earliest - best.reach.position;
        (short_by <= 1.0 + NEAR_THE_END * best.positions().width())
            .then(|| goal.search(&self.gates, &joints))?
    }

    /// The first joint of each level on the way to `last`, and `last` itself.
    fn lineage(&self, last: Joint) -> Vec<Joint> {
        let mut joints = vec![last];
        for level in self.levels.iter().rev() {
            joints.push(level[joints[joints.len() - 1].parent].joint);
        }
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
        let next = self.levels[1][kept].joint;
        self.settle(self.levels[0][next.parent].joint, next)?;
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

    /// Proves the arc between two joints.
    fn settle(&mut self, from: Joint, to: Joint) -> Result<(), Exceeded> {
        let segment = Segment::through(from.pose, to.pose.point).ok_or(Exceeded {
            at: self.gates.parameter(to.position),
        })?;
        self.settle_segment(segment, to.position)
    }

    fn settle_segment(&mut self, segment: Segment, end_position: f64) -> Result<(), Exceeded> {
        let context = &self.contour.context;
        let last = self.proved.last();
        let from = last.map_or(self.span.range.from, |arc| arc.range.to);
        let range = Interval::new(from, self.cut(&segment, from, end_position));
        let proved = Proved {
            segment,
            range,
            deviation: context.bound(range, &segment)?,
        };
        context.keep(&mut self.proved, &[proved]);
        self.starts.push(self.position);
        self.position = end_position;
        Ok(())
    }

    /// The parameter, not before `from`, up to which `segment` stands for the curve.
    fn cut(&self, segment: &Segment, from: f64, position: f64) -> f64 {
        let context = &self.contour.context;
        let last = self.gates.last_position();
        if position == last {
            return self.span.range.to;
        }
        let parameter = |position: f64| self.gates.parameter(position.clamp(0.0, last)).max(from);
        let own = parameter(position);
        if self.gates[position as usize].point == segment.end {
            return own;
        }
        // In a tight bend the curve may cross the joint's normal anywhere, or not at all.
        let is_tight = self.gates.is_tight_over(Interval::new(position, position));
        if is_tight && (context.chain.point(own) - segment.end).norm() <= context.limit {
            return own;
        }
        let near = Interval::new(parameter(position - 1.5), parameter(position + 1.5));
        find_crossing(context.chain, near, own, segment.end_pose(), context.limit)
    }

    fn conclude(&mut self, ending: &Ending) -> Result<Outcome, Exceeded> {
        for pair in self.lineage(ending.joint).windows(2) {
            self.settle(pair[0], pair[1])?;
        }
        for arc in &ending.arcs {
            self.settle_segment(arc.segment, arc.position)?;
        }
        Ok(Outcome::Found(std::mem::take(&mut self.proved)))
    }
}
