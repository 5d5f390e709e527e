//! The last two arcs of a span whose end has both its point and its tangent fixed.
//!
//! One arc cannot meet such an end, but from any joint a whole family of biarcs can. This looks for
//! one whose first arc passes the gates going onward, and whose second passes them going backward.

use smallvec::smallvec;

use super::contour::Contour;
use super::gates::Gates;
use super::goal::Ending;
use super::joints::{Candidate, Joint};
use crate::arc::{Circle, Family};
use crate::geometry::{Interval, Pose};

/// The joint of the biarc is tried at this many places between two gates. Fewer are quicker, and
/// miss some endings.
const JOINTS_PER_GATE: usize = 3;

pub(super) struct Finish<'a> {
    contour: &'a Contour<'a>,
    end: Pose,
    /// The curvatures that take the last arc back through one gate, through two, and so on.
    backward: Vec<Interval>,
    /// The same for the arc before it, going onward from the joint being tried.
    onward: Vec<Interval>,
}

/// How well a curvature sits in what is allowed: 1/2 in the middle, and negative outside.
fn margin(curvature: f64, allowed: Option<&Interval>) -> f64 {
    allowed.map_or(0.5, |allowed| {
        (curvature - allowed.from).min(allowed.to - curvature) / allowed.width()
    })
}

impl<'a> Finish<'a> {
    pub fn new(contour: &'a Contour<'a>, gates: &Gates, end: Pose) -> Self {
        Self {
            contour,
            end,
            backward: gates.allowed_backward(end).collect(),
            onward: Vec::new(),
        }
    }

    /// The last arc can start after this position.
    fn earliest(&self, gates: &Gates) -> f64 {
        gates.last_position() - self.backward.len() as f64 - 1.0
    }

    /// Of the biarcs from the candidates' joints that pass every gate, the one with most to spare.
    pub fn best(&mut self, gates: &Gates, pool: &[Candidate]) -> Option<Ending> {
        let earliest = self.earliest(gates);
        let mut best: Option<(f64, Ending)> = None;
        let mut last_position = f64::NAN;
        for Candidate { joint, reach, .. } in pool {
            if reach.position > earliest && joint.position != last_position {
                last_position = joint.position;
                let to_beat = best.as_ref().map_or(0.0, |(score, _)| *score);
                best = self.from(gates, *joint, to_beat).or(best);
            }
        }
        best.map(|(_, ending)| ending)
    }

    /// A quick test that most joints fail. Wherever in `range` the two arcs meet, the first must
    /// pass the gates before the range and the second those after it; and the second's curvature
    /// follows steadily from the first's.
    fn may_meet(&self, gates: &Gates, joint: Joint, range: Interval) -> bool {
        let before = (range.from as usize).wrapping_sub(Gates::first_after(joint.position));
        let after = gates.len().wrapping_sub(range.to as usize + 3);
        let Some((first, second)) = self.onward.get(before).zip(self.backward.get(after)) else {
            return true;
        };
        let circles = [first.from, first.to].map(|curvature| Circle {
            pose: joint.pose,
            curvature,
        });
        let [a, b] = circles.map(|circle| circle.touched_from(self.end));
        let passes_a_pole =
            circles[0].power(self.end.point) * circles[1].power(self.end.point) <= 0.0;
        passes_a_pole || a.min(b) <= second.to && a.max(b) >= second.from
    }

    /// The best ending from `joint` with its score, if that is above `to_beat`.
    fn from(&mut self, gates: &Gates, joint: Joint, to_beat: f64) -> Option<(f64, Ending)> {
        let last = gates.last_position();
        let family = Family::new([joint.pose, self.end]);
        let first = Gates::first_after(joint.position);
        let joints = family.joint_circle()?;
        self.onward.clear();
        self.onward
            .extend(gates.allowed_onward(joint.pose, joint.position));
        let range = Interval::new(
            self.earliest(gates).max(joint.position),
            ((first + self.onward.len()) as f64).min(last),
        );
        if !self.may_meet(gates, joint, range) {
            return None;
        }
        let steps = (range.width().max(0.0) as usize + 1) * JOINTS_PER_GATE;
        let mut best: Option<(f64, f64)> = None;
        let positions = (1..steps).map(|step| range.at(step as f64 / steps as f64));
        for position in positions.filter(|position| range.surrounds(*position)) {
            let point = gates.foot(&joints, position).point;
            let before = position as usize;
            let ends = [joint.pose, self.end];
            let curvatures = ends.map(|end| Circle::through(end, point).curvature);
            let onward = margin(curvatures[0], self.onward.get(before.wrapping_sub(first)));
            let after = gates.len().wrapping_sub(before + 3);
            let backward = margin(curvatures[1], self.backward.get(after));
            // Neither arc should be a sliver.
            let balance = Interval::new(joint.position, last).share(position);
            let score = onward.min(backward) * balance * (1.0 - balance) * (last - joint.position);
            let is_long = |end: &Pose| (end.point - point).norm() >= self.contour.shortest;
            if onward >= 0.0
                && backward >= 0.0
                && score > best.map_or(to_beat, |(score, _)| score)
                && ends.iter().all(is_long)
                && !curvatures.iter().any(|own| gates.is_too_flat(*own))
            {
                best = Some((score, position));
            }
        }
        let (score, position) = best?;
        let arcs = match family.single() {
            Some(segment) => smallvec![(segment, last)],
            None => {
                let biarc = family.through(gates.foot(&joints, position).point)?;
                biarc.into_iter().zip([position, last]).collect()
            }
        };
        Some((score, Ending { joint, arcs }))
    }
}
