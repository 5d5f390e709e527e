//! A run of arcs that can be bent towards a curve while it stays tangent.
//!
//! Each step moves every joint along its normal and changes every sweep, by linear least squares. That would leave a
//! kink at each joint. But where two arcs differ in curvature, sliding their joint takes a kink away, so a kink only
//! costs what that slide costs. The equations are then banded, with two unknowns for each arc.

use super::super::span::{End, Freedom};
use super::equations::Equations;
use crate::arc::Segment;
use crate::geometry::{Affine, Interval, Pose, Vector, left_of, rotated};

/// The weight of a kink that no slide may take away, beside that of a sample.
const RIGID: f64 = 1e9;
/// Each unknown is held back by this weight, so that one which no sample bears on stays as it is.
const INERTIA: f64 = 1e-7;
/// The stiffness, as a share of the error, of a step that is to take kinks out rather than move joints.
pub(super) const MENDING_STIFFNESS: f64 = 10.0;
/// In one step a joint slides by at most this share of its arcs, beyond which the equations do not hold.
pub(super) const MOST_SLIDE: f64 = 0.3;
/// An arc at an end keeps this share of its neighbour's length. The closest path often has a shorter one, which only
/// turns away from the curve's tangent and looks like a kink.
const SHORTEST_END: f64 = 0.08;
/// An arc stays this many times as long as it must be, since the equations only estimate its length.
const LENGTH_ROOM: f64 = 1.05;
/// Beside a much longer arc, slides are measured in so many halves of the shorter, whose circle soon leaves the curve.
const MOST_UNEVEN: f64 = 3.0;
/// In one step an arc loses at most this share of its length.
const MOST_SHRINKING: f64 = 0.5;
/// A joint turns by less than this angle once the run is tangent.
const TANGENT: f64 = 1e-9;
/// An arc's ends fix it badly past this half sweep, in radians.
const WIDEST_HALF_SWEEP: f64 = 2.7;
/// A direction that a corner has stopped stays this angle inside what it allows.
const CORNER_ROOM: f64 = 1e-6;

/// What holds the two ends of a run.
#[derive(Clone, Copy)]
pub(super) enum Ends {
    /// An end that runs [along](Freedom::Along) a line may slide by the distances at its index, from its pose.
    Open([End; 2], [Interval; 2]),
    /// This map takes the start to the end. It leaves a closed run where it is.
    Periodic(Affine),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Joint {
    pub point: Vector,
    /// How far along the curve it is.
    pub along: f64,
    /// Whether it may slide no more.
    pub is_stuck: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Arc {
    pub half_sweep: f64,
    /// The curvature that it is held to: zero for a line, or that of a limit.
    pub held: Option<f64>,
    /// The rest follows from its joints and its sweep.
    pub middle: Vector,
    pub direction: Vector,
    pub half_chord: f64,
    /// One over that.
    pub inverse: f64,
    pub sin: f64,
    pub cos: f64,
}

/// The sums that the samples beside one arc add to the equations. The unknowns are the moves of its two ends to the
/// left, and its change of half sweep times its half chord.
#[derive(Clone, Copy, Default)]
pub(super) struct Pull {
    pub products: [[f64; 3]; 3],
    pub right: [f64; 3],
}

impl Arc {
    /// One that is still to be placed between its joints.
    pub fn sweeping(sweep: f64) -> Self {
        Self {
            half_sweep: sweep / 2.0,
            ..Self::default()
        }
    }

    /// The same with the sweep of `segment`. A line stays one.
    pub fn of(segment: &Segment) -> Self {
        Self {
            held: segment.is_line().then_some(0.0),
            ..Self::sweeping(segment.sweep())
        }
    }

    fn place(&mut self, start: Vector, end: Vector) {
        let length = (end - start).norm();
        (self.half_chord, self.inverse) = (length / 2.0, 2.0 / length);
        (self.middle, self.direction) = ((start + end) / 2.0, (end - start) * (self.inverse / 2.0));
        match self.held {
            Some(0.0) => self.half_sweep = 0.0,
            Some(curvature) => {
                let small = (curvature * self.half_chord).clamp(-1.0, 1.0).asin();
                let is_major = self.half_sweep.abs() > std::f64::consts::FRAC_PI_2;
                self.half_sweep = if is_major {
                    std::f64::consts::PI.copysign(small) - small
                } else {
                    small
                };
            }
            None => {}
        }
        (self.sin, self.cos) = self.half_sweep.sin_cos();
    }

    pub fn curvature(&self) -> f64 {
        self.sin * self.inverse
    }

    pub fn length(&self) -> f64 {
        2.0 * self.half_chord
            * if self.sin == 0.0 {
                1.0
            } else {
                self.half_sweep / self.sin
            }
    }

    /// The directions at its start and its end.
    pub fn tangents(&self) -> [Vector; 2] {
        [-self.sin, self.sin].map(|sin| self.direction * self.cos + left_of(self.direction) * sin)
    }
}

/// The two sides of a joint.
#[derive(Clone, Copy, Default)]
struct Meeting {
    tangent: Vector,
    /// The sine of the angle by which the run turns there.
    kink: f64,
    /// The curvatures before and after, and the mean length of those arcs.
    curvatures: [f64; 2],
    length: f64,
    slides: bool,
    /// The unknowns beside it, and how much each adds to its kink.
    unknowns: [usize; 5],
    rates: [f64; 5],
}

#[derive(Clone)]
pub(super) struct Spline {
    /// The share of its neighbour's length that an arc at an end keeps.
    shortest_end: f64,
    /// There is one more than there are arcs.
    pub joints: Vec<Joint>,
    pub arcs: Vec<Arc>,
    pub ends: Ends,
    /// No arc is made shorter than this.
    pub shortest: f64,
    equations: Equations,
    meetings: Vec<Meeting>,
    slides: Vec<f64>,
}

impl Spline {
    pub fn new(joints: Vec<Joint>, arcs: Vec<Arc>, ends: Ends, shortest: f64) -> Self {
        let mut spline = Self {
            shortest_end: SHORTEST_END,
            joints,
            arcs,
            ends,
            shortest,
            equations: Equations::default(),
            meetings: Vec::new(),
            slides: Vec::new(),
        };
        spline.place();
        spline
    }

    /// Works out each arc again from its joints.
    pub fn place(&mut self) {
        if let Ends::Periodic(map) = self.ends {
            let last = self.arcs.len();
            self.joints[last].point = map.apply(self.joints[0].point);
        }
        for (arc, [start, end]) in self.arcs.iter_mut().zip(self.joints.array_windows()) {
            arc.place(start.point, end.point);
        }
    }

    pub fn pose(&self, joint: usize) -> Pose {
        let tangent = self.arcs.get(joint).map_or_else(
            || self.arcs[joint - 1].tangents()[1],
            |arc| arc.tangents()[0],
        );
        Pose::new(self.joints[joint].point, tangent)
    }

    pub fn segments(&self) -> impl Iterator<Item = Option<Segment>> {
        let arcs = self.arcs.iter().zip(self.joints.array_windows());
        arcs.map(|(arc, [start, end])| {
            Segment::with_bulge(start.point, end.point, arc.sin / (1.0 + arc.cos))
        })
    }

    /// The end at `joint`, if it is one of an open run.
    fn end_at(&self, joint: usize) -> Option<&End> {
        match &self.ends {
            Ends::Open([start, _], _) if joint == 0 => Some(start),
            Ends::Open([_, end], _) if joint == self.arcs.len() => Some(end),
            Ends::Open(..) | Ends::Periodic(_) => None,
        }
    }

    fn meeting(&self, joint: usize) -> Meeting {
        let count = self.arcs.len();
        let (before, after) = (
            &self.arcs[if joint == 0 { count - 1 } else { joint - 1 }],
            &self.arcs[if joint == count { 0 } else { joint }],
        );
        let mut tangents = [before.tangents()[1], after.tangents()[0]];
        let mut curvatures = [before.curvature(), after.curvature()];
        let mut length = (before.half_chord + after.half_chord)
            .min(MOST_UNEVEN * before.half_chord.min(after.half_chord));
        let mut slides = !self.joints[joint].is_stuck;
        let outer = usize::from(joint > 0);
        match (self.end_at(joint), &self.ends) {
            (Some(end), _) => {
                tangents[outer] = if end.angles().is_some() {
                    tangents[1 - outer]
                } else {
                    end.pose.tangent
                };
                (curvatures[outer], length) = (0.0, 2.0 * [after, before][outer].half_chord);
                slides &= end.circle().is_some();
                let kink = tangents[0].perp(&tangents[1]);
                return Meeting {
                    tangent: tangents[outer],
                    kink,
                    curvatures,
                    length,
                    slides,
                    ..Meeting::default()
                };
            }
            (None, Ends::Periodic(map)) if joint == 0 => {
                tangents[0] = map.linear.transpose() * tangents[0]
            }
            (None, _) => {}
        }
        Meeting {
            tangent: (tangents[0] + tangents[1]).normalize(),
            kink: tangents[0].perp(&tangents[1]),
            curvatures,
            length,
            slides,
            ..Meeting::default()
        }
    }

    /// The indices of the unknowns of an arc, and a factor for each that is zero if it may not change.
    fn unknowns(&self, arc: usize) -> ([usize; 3], [f64; 3]) {
        let is_free = |joint: usize| {
            self.end_at(joint)
                .is_none_or(|end| end.freedom == Freedom::Across)
        };
        let wraps = arc + 1 == self.arcs.len() && matches!(self.ends, Ends::Periodic(_));
        let free = [
            is_free(arc),
            self.arcs[arc].held.is_none(),
            is_free(arc + 1),
        ];
        (
            [2 * arc, 2 * arc + 1, if wraps { 0 } else { 2 * arc + 2 }],
            free.map(f64::from),
        )
    }

    /// The unknowns beside a joint, and how much each adds to its kink.
    fn kink_terms(&self, joint: usize) -> ([usize; 5], [f64; 5]) {
        let count = self.arcs.len();
        let turning = |arc: usize, sweeping: f64| {
            let (unknowns, free) = self.unknowns(arc);
            let Arc { cos, inverse, .. } = self.arcs[arc];
            let rates = [
                -cos / 2.0 * free[0],
                sweeping * free[1],
                cos / 2.0 * free[2],
            ];
            (unknowns, rates.map(|rate| rate * inverse))
        };
        let idle = ([2 * joint; 3], [0.0; 3]);
        let is_end = self.end_at(joint).is_some();
        let ([a, b, _], before) = if is_end && joint == 0 {
            idle
        } else {
            turning(if joint == 0 { count - 1 } else { joint - 1 }, 1.0)
        };
        let ([c, d, e], after) = if is_end && joint > 0 {
            idle
        } else {
            turning(joint, -1.0)
        };
        (
            [a, b, c, d, e],
            [
                -before[0],
                -before[1],
                after[0] - before[2],
                after[1],
                after[2],
            ],
        )
    }

    /// Takes one step, in which each arc is pulled as given. Sliding a joint by the length of its arcs costs as much
    /// as a sample that is `stiffness` away. Returns the greatest slide in such lengths, unless the run has broken.
    pub fn step(&mut self, pulls: &[Pull], stiffness: f64) -> Option<f64> {
        let count = self.arcs.len();
        let is_ring = matches!(self.ends, Ends::Periodic(_));
        let joints = count + usize::from(!is_ring);
        if is_ring && count < 2 {
            return None;
        }
        let mut equations = std::mem::take(&mut self.equations);
        equations.reset(count + joints, is_ring, INERTIA);
        for (arc, pull) in pulls.iter().enumerate() {
            let (unknowns, free) = self.unknowns(arc);
            equations.add(
                unknowns,
                |i, j| free[i] * free[j] * pull.products[i][j],
                [0, 1, 2].map(|i| free[i] * pull.right[i]),
            );
        }
        self.meetings.clear();
        for joint in 0..joints {
            let mut meeting = self.meeting(joint);
            if self.end_at(joint).is_none_or(|end| end.angles().is_none()) {
                let jump = (meeting.curvatures[1] - meeting.curvatures[0])
                    * meeting.length
                    * meeting.length;
                let weight = (stiffness / jump).powi(2);
                meeting.slides &= weight < RIGID;
                let weight =
                    if meeting.slides { weight } else { RIGID } * meeting.length * meeting.length;
                let (unknowns, rates) = self.kink_terms(joint);
                (meeting.unknowns, meeting.rates) = (unknowns, rates);
                equations.add(
                    unknowns,
                    |i, j| weight * rates[i] * rates[j],
                    rates.map(|rate| -weight * rate * meeting.kink),
                );
            }
            self.meetings.push(meeting);
        }
        let changes = equations.solve();
        self.slides.clear();
        for joint in 0..joints {
            let Meeting {
                kink,
                curvatures: [before, after],
                slides,
                unknowns,
                rates,
                ..
            } = self.meetings[joint];
            let kink = kink
                + (0..5)
                    .map(|term| rates[term] * changes[unknowns[term]])
                    .sum::<f64>();
            self.slides
                .push(if slides { kink / (before - after) } else { 0.0 });
        }
        if is_ring {
            self.slides.push(self.slides[0]);
        }
        let greatest = self
            .meetings
            .iter()
            .zip(&self.slides)
            .map(|(meeting, slide)| slide.abs() / meeting.length)
            .fold(0.0, f64::max);
        let share = self.allowed_share(greatest);
        self.advance(changes, share);
        self.equations = equations;
        let is_sound = |arc: &Arc| arc.half_sweep.abs() < WIDEST_HALF_SWEEP && arc.half_chord > 0.0;
        self.arcs.iter().all(is_sound).then_some(greatest)
    }

    /// The share of the step that shrinks no arc too far, and takes no end past its bounds. A joint that it takes to
    /// such a bound is stuck from then on.
    fn allowed_share(&mut self, greatest: f64) -> f64 {
        let count = self.arcs.len();
        let mut share = (MOST_SLIDE / greatest).min(1.0);
        let mut stopped: Option<[usize; 2]> = None;
        for (index, arc) in self.arcs.iter().enumerate() {
            let (shrinking, length) = (self.slides[index] - self.slides[index + 1], arc.length());
            let is_open = count > 1 && matches!(self.ends, Ends::Open(..));
            let neighbour = [(0, 1), (count - 1, count.wrapping_sub(2))]
                .into_iter()
                .find(|(end, _)| is_open && *end == index);
            let shortest = neighbour
                .map_or(0.0, |(_, other)| {
                    self.shortest_end * self.arcs[other].length()
                })
                .max(self.shortest);
            let spare = (length - LENGTH_ROOM * shortest).max(0.0);
            let most = spare.min(MOST_SHRINKING * length);
            if shrinking * share > most {
                (share, stopped) = (
                    most / shrinking,
                    (most == spare).then_some([index, index + 1]),
                );
            }
        }
        if let Ends::Open(ends, bounds) = self.ends {
            for (side, joint) in [0, count]
                .into_iter()
                .enumerate()
                .filter(|(_, joint)| self.slides[*joint] != 0.0)
            {
                let (slide, Pose { point, tangent }) = (self.slides[joint], ends[side].pose);
                let here = (self.joints[joint].point - point).dot(&tangent);
                let most = (if slide > 0.0 {
                    bounds[side].to
                } else {
                    bounds[side].from
                } - here)
                    / slide;
                if most < share {
                    (share, stopped) = (most.max(0.0), Some([joint; 2]));
                }
            }
        }
        for joint in stopped.into_iter().flatten() {
            let is_seam = joint == count && matches!(self.ends, Ends::Periodic(_));
            self.joints[if is_seam { 0 } else { joint }].is_stuck = true;
        }
        share
    }

    fn advance(&mut self, changes: &[f64], share: f64) {
        let count = self.arcs.len();
        // The turn of each end of each arc, for the joints to slide along the arcs as they will be.
        let mut turn_before = 0.0_f64;
        let turns = |arc: &Arc, [start, sweep, end]: [f64; 3]| {
            [-sweep, sweep].map(|own| ((end - start) * arc.cos / 2.0 + own) * arc.inverse)
        };
        let changes_of = |spline: &Self, arc: usize| {
            let (unknowns, free) = spline.unknowns(arc);
            [0, 1, 2].map(|term| share * free[term] * changes[unknowns[term]])
        };
        if matches!(self.ends, Ends::Periodic(_)) {
            turn_before = turns(&self.arcs[count - 1], changes_of(self, count - 1))[1];
        }
        let mut last_aside = 0.0;
        for joint in 0..count {
            let own = changes_of(self, joint);
            let arc = &mut self.arcs[joint];
            let [first, last] = turns(arc, own);
            let curvature = arc.curvature() + own[1] * arc.cos * arc.inverse * arc.inverse;
            arc.half_sweep += own[1] * arc.inverse
                + curvature * share * (self.slides[joint + 1] - self.slides[joint]) / 2.0;
            self.move_joint(joint, own[0], share, turn_before.midpoint(first));
            (turn_before, last_aside) = (last, own[2]);
        }
        self.move_joint(count, last_aside, share, turn_before);
        self.place();
        self.stop_at_corners();
    }

    fn move_joint(&mut self, joint: usize, aside: f64, share: f64, turn: f64) {
        let slide = share * self.slides[joint];
        self.joints[joint].along += slide;
        let Some(&Meeting {
            tangent,
            curvatures,
            ..
        }) = self.meetings.get(joint)
        else {
            return;
        };
        // An end slides along its line, and any other joint between its two circles.
        let bend = if self.end_at(joint).is_some() {
            0.0
        } else {
            turn + curvatures[0].midpoint(curvatures[1]) * slide / 2.0
        };
        let [ahead, left] = [
            1.0 - bend * bend * 2.0 / 3.0,
            bend * (1.0 - bend * bend / 3.0),
        ]
        .map(|factor| factor * slide);
        self.joints[joint].point += tangent * ahead + left_of(tangent) * (left + aside);
    }

    /// Fixes the direction at a corner that has turned as far as it may.
    fn stop_at_corners(&mut self) {
        let poses = [self.pose(0), self.pose(self.arcs.len())];
        let Ends::Open(ends, _) = &mut self.ends else {
            return;
        };
        for (end, pose) in ends.iter_mut().zip(poses) {
            let excess = end.excess_turn(pose.tangent);
            if excess != 0.0 {
                *end = End::fixed(Pose::new(
                    pose.point,
                    rotated(pose.tangent, -excess - CORNER_ROOM.copysign(excess)),
                ));
            }
        }
    }

    /// Holds as a line each arc that rises less than `height` over its chord, and returns whether there was one.
    pub fn hold_flat_arcs(&mut self, height: f64) -> bool {
        let mut has_any = false;
        for arc in self.arcs.iter_mut().filter(|arc| {
            arc.held.is_none() && arc.cos > 0.0 && arc.half_chord * arc.sin.abs() / 2.0 < height
        }) {
            (arc.held, has_any) = (Some(0.0), true);
        }
        self.place();
        has_any
    }

    /// Holds each arc whose curvature has left the sizes that are `allowed` to the nearest that is.
    pub fn hold_to(&mut self, allowed: Interval) {
        for arc in self.arcs.iter_mut().filter(|arc| arc.held.is_none()) {
            let size = arc.curvature().abs();
            if size < allowed.from || size > allowed.to {
                arc.held = Some(size.min(allowed.to).max(allowed.from).copysign(arc.sin));
            }
        }
        self.place();
    }

    fn is_tangent(&self) -> bool {
        let joints = self.arcs.len() + usize::from(matches!(self.ends, Ends::Open(..)));
        (0..joints).all(|joint| self.meeting(joint).kink.abs() < TANGENT)
    }

    /// Takes the kinks out, and moves the run as little as it can. `error` is about how far it is from its curve.
    pub fn make_tangent(&mut self, error: f64) -> Option<()> {
        /// Once the joints have slid into place each step squares the kinks, so these are enough.
        const STEPS: usize = 12;
        const STAYING: Pull = Pull {
            products: [[1.0, 0.0, 0.0], [0.0, 0.25, 0.0], [0.0, 0.0, 1.0]],
            right: [0.0; 3],
        };
        let pulls = vec![STAYING; self.arcs.len()];
        // Being tangent matters more than how the ends look.
        self.shortest_end = 0.0;
        for _ in 0..STEPS {
            if self.is_tangent() {
                return Some(());
            }
            self.step(&pulls, MENDING_STIFFNESS * error)?;
        }
        self.is_tangent().then_some(())
    }
}
