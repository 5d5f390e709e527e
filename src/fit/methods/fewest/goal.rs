//! The last arc of a span whose end leaves some freedom. Each joint has just one arc that meets
//! such an end, so the search is for a joint whose arc also passes the gates.

use smallvec::SmallVec;

use super::contour::Contour;
use super::gates::{Exit, Gates};
use super::joints::{Joint, Joints, close_in};
use super::span::{End, Freedom, arriving};
use crate::arc::{Circle, Segment};
use crate::geometry::{Interval, Pose, Vector, left_of};

/// The joints that reach the end lie closer together than those that merely get far, so they are
/// sought with this many more halvings. Fewer miss some, at the cost of an arc each time.
const MORE_HALVINGS: usize = 3;

/// A way to the end from a joint: one or two arcs, each with the position at which it ends.
pub(super) struct Ending {
    pub joint: Joint,
    pub arcs: SmallVec<[(Segment, f64); 2]>,
}

pub(super) struct Goal<'a> {
    contour: &'a Contour<'a>,
    end: End,
    /// An arc must get to this position to have a chance.
    pub earliest: f64,
    /// The position of the end.
    last: f64,
}

impl<'a> Goal<'a> {
    pub fn new(contour: &'a Contour<'a>, gates: &Gates, end: End) -> Self {
        let covered = end.circle().map_or(0, |circle| {
            let allows =
                |allowed: &Interval| (allowed.from..=allowed.to).contains(&circle.curvature);
            gates
                .allowed_backward(circle.pose)
                .take_while(allows)
                .count()
        });
        Self {
            contour,
            end,
            earliest: gates.last_position() - covered as f64,
            last: gates.last_position(),
        }
    }

    /// The goal of arriving at a corner inside the span.
    pub fn corner(contour: &'a Contour<'a>, end: End, position: f64) -> Self {
        Self {
            contour,
            end,
            earliest: position,
            last: position,
        }
    }

    /// An ending from one of `joints`. If the arcs from two of them leave the band by different
    /// sides, one between them may stay in it.
    pub fn search(&self, gates: &Gates, joints: &Joints) -> Option<Ending> {
        let tuning = self.contour.tuning;
        let attempt = |choice: f64| {
            let joint = joints.at(gates, choice).ok_or(Exit::Neither)?;
            self.from(gates, joint)
        };
        let halvings = tuning.halvings + MORE_HALVINGS + joints.more_halvings();
        let mut last = (0.0, Exit::Neither);
        for step in 0..tuning.joints {
            let choice = joints.choice(step, tuning.joints);
            let exit = match attempt(choice) {
                Ok(ending) => return Some(ending),
                Err(exit) => exit,
            };
            let (earlier, earlier_exit) = std::mem::replace(&mut last, (choice, exit));
            let between = Interval::new(earlier, choice);
            if step > 0
                && earlier_exit != exit
                && let Some(ending) = close_in(between, earlier_exit, halvings, attempt)
            {
                return Some(ending);
            }
        }
        None
    }

    /// The ending from one joint, or the side by which its arc leaves the band.
    pub fn from(&self, gates: &Gates, joint: Joint) -> Result<Ending, Exit> {
        let point = self
            .meeting_point(joint.pose)
            .filter(|_| joint.position < self.last)
            .ok_or(Exit::Neither)?;
        let circle = Circle::through(joint.pose, point);
        let reach = gates.follow(&circle, joint.position);
        if reach.position < self.earliest - 1.0 {
            return Err(reach.exit);
        }
        let position = self.position_of(gates, point, joint.position);
        if reach.position < position.floor() {
            return Err(reach.exit);
        }
        let segment = Segment::through(joint.pose, point).ok_or(Exit::Neither)?;
        match self.end.excess_turn(segment.end_pose().tangent) {
            ..0.0 => return Err(Exit::Left),
            0.0 => {}
            _ => return Err(Exit::Right),
        }
        let positions = Interval::new(joint.position, position);
        if self.contour.rejects(&segment) || !stands_for(gates, &segment, positions) {
            return Err(Exit::Neither);
        }
        let mut arcs = SmallVec::from_slice(&[(segment, position)]);
        if self.end.circle().is_some() {
            let positions = Interval::new(position, self.last);
            let rest = arriving(point, self.end.pose).filter(|rest| {
                position >= self.earliest - 1.0 && stands_for(gates, rest, positions)
            });
            arcs.push((rest.ok_or(Exit::Neither)?, self.last));
        }
        Ok(Ending { joint, arcs })
    }

    /// Where the arc from `from` meets the end as it must.
    fn meeting_point(&self, from: Pose) -> Option<Vector> {
        let end = self.end.pose;
        let point = match self.end.freedom {
            Freedom::None | Freedom::Turn(_) => end.point,
            Freedom::Along { .. } => self.end.circle()?.touching_point(from),
            Freedom::Across => {
                // The chord of an arc halves the angle between its end tangents.
                let chord = from.tangent + end.tangent;
                let ahead = (end.point - from.point).dot(&end.tangent);
                from.point + chord * (ahead / chord.dot(&end.tangent))
            }
        };
        let is_apart = (point - from.point).norm_squared().is_normal();
        is_apart.then_some(point)
    }

    /// The position at which the last arc ends, if it ends at `point`.
    fn position_of(&self, gates: &Gates, point: Vector, from: f64) -> f64 {
        let Some(circle) = self.end.circle() else {
            return self.last;
        };
        let first = (self.earliest as usize)
            .saturating_sub(2)
            .max(from as usize);
        let distance = |index: &usize| (gates[*index].centre - point).norm_squared();
        let nearest = (first..gates.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(first);
        let tangent = circle.pose.tangent + left_of(point - circle.pose.point) * circle.curvature;
        let ahead = |index: usize| (gates[index].centre - point).dot(&tangent);
        let before = nearest
            .saturating_sub(usize::from(ahead(nearest) > 0.0))
            .min(gates.len() - 2);
        let share = Interval::new(ahead(before), ahead(before + 1)).share(0.0);
        (before as f64 + share.clamp(0.0, 1.0)).max(from)
    }
}

/// Whether `segment`, whose circle passes the gates over `positions`, is the part of that circle
/// that does so, rather than the long way round.
fn stands_for(gates: &Gates, segment: &Segment, positions: Interval) -> bool {
    let last = (positions.to.ceil() as usize).min(gates.len() - 1);
    let middle = segment.mid_pose().point;
    segment.half_cos > 0.0
        || gates[positions.from as usize..=last]
            .windows(2)
            .any(|pair| {
                let spacing = (pair[1].centre - pair[0].centre).norm();
                (middle - pair[0].centre).norm() <= pair[0].radius + spacing
            })
}
