//! The last two arcs of a span whose end has both its point and its tangent fixed.

use smallvec::smallvec;

use super::contour::Contour;
use super::gates::Gates;
use super::goal::{Ending, LastArc};
use super::joints::{Candidate, Joint};
use crate::arc::{Circle, Family};
use crate::geometry::{Interval, Pose};

/// Joints are tried this many times between two gates.
const JOINTS_PER_GATE: usize = 3;

pub(super) struct Finish<'a> {
    contour: &'a Contour<'a>,
    end: Pose,
    /// The curvatures allowed to the last arc if it starts before the last gate but one, but two...
    backward: Vec<Interval>,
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
        for candidate in pool
            .iter()
            .filter(|candidate| candidate.reach.position > earliest)
        {
            if std::mem::replace(&mut last_position, candidate.joint.position)
                != candidate.joint.position
            {
                best = self
                    .from(
                        gates,
                        candidate,
                        best.as_ref().map_or(0.0, |(score, _)| *score),
                    )
                    .or(best);
            }
        }
        best.map(|(_, ending)| ending)
    }

    /// A quick test that most joints fail. Wherever in `range` the two arcs meet, the first must
    /// pass the gates before the range and the second those after it; and the second's curvature
    /// follows steadily from the first's.
    fn may_meet(&self, gates: &Gates, joint: Joint, range: Interval) -> bool {
        let first = self
            .onward
            .get((range.from as usize).wrapping_sub(Gates::first_after(joint.position)));
        let Some((first, second)) = first.zip(
            self.backward
                .get(gates.len().wrapping_sub(range.to as usize + 3)),
        ) else {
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

    fn from(
        &mut self,
        gates: &Gates,
        candidate: &Candidate,
        to_beat: f64,
    ) -> Option<(f64, Ending)> {
        let joint = candidate.joint;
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
        for position in (1..steps)
            .map(|step| range.at(step as f64 / steps as f64))
            .filter(|position| range.surrounds(*position))
        {
            let point = gates.foot(&joints, position).point;
            let before = position as usize;
            let onward = margin(
                Circle::through(joint.pose, point).curvature,
                self.onward.get(before.wrapping_sub(first)),
            );
            let backward = margin(
                Circle::through(self.end, point).curvature,
                self.backward.get(gates.len().wrapping_sub(before + 3)),
            );
            // Neither arc should be a sliver.
            let balance = Interval::new(joint.position, last).share(position);
            let score = onward.min(backward) * balance * (1.0 - balance) * (last - joint.position);
            if onward >= 0.0
                && backward >= 0.0
                && score > best.map_or(to_beat, |(score, _)| score)
                && gates.is_in_band(point, position)
                && [joint.pose, self.end].iter().all(|end| {
                    (end.point - point).norm() >= self.contour.shortest
                        && !gates.is_too_flat(Circle::through(*end, point).curvature)
                })
            {
                best = Some((score, position));
            }
        }
        let (score, position) = best?;
        let arcs = match family.single() {
            Some(segment) => smallvec![LastArc {
                segment,
                position: last
            }],
            None => family
                .through(gates.foot(&joints, position).point)?
                .into_iter()
                .zip([position, last])
                .map(|(segment, position)| LastArc { segment, position })
                .collect(),
        };
        Some((score, Ending { joint, arcs }))
    }
}
