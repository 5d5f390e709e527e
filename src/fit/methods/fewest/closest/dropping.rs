//! Takes out the joints that a run can do without, once the arcs round them give way.

use std::ops::Range;

use super::super::span::End;
use super::bending::Start;
use super::run::{FLAT, Run};
use super::spline::{Ends, Joint, Spline};
use crate::arc::Segment;
use crate::geometry::{Interval, Vector, distance_to_leg};

/// At most so many flat arcs are tried as one line. Longer rows are rare, and each costs a try.
const MOST_FLATS: usize = 4;
/// So many arcs on each side of two that become one give way to them.
const GIVING_WAY: usize = 2;
/// A joint is weak if its jump of curvature times the lengths of its arcs is under so many tolerances. The second is
/// for an arc that leaves an edge. Higher limits try more joints, and few of those can go.
const WEAK_JOINT: f64 = 8.0;
const WEAK_END: f64 = 3.0;

impl Run<'_> {
    /// Takes out each joint that the arcs round it can do without.
    pub(super) fn drop_joints(&mut self) {
        let mut joint = self.arcs.start;
        while joint <= self.arcs.end && self.arcs.len() > 1 {
            let flats = (joint..joint + MOST_FLATS - 1)
                .take_while(|last| self.is_between_flats(joint..last + 1))
                .count();
            let is_dropped = (1..=flats)
                .rev()
                .any(|count| self.without(joint..joint + count, Some(0.0)))
                || self.is_weak(joint) && self.without(joint..joint + 1, None);
            joint += usize::from(!is_dropped);
        }
    }

    /// Whether one line might do for all the arcs beside these `joints`.
    fn is_between_flats(&self, joints: Range<usize>) -> bool {
        if joints.start <= self.arcs.start || joints.end > self.arcs.end {
            return false;
        }
        let arcs = &self.path[joints.start - 1..joints.end];
        let (start, end) = (arcs[0].segment.start, arcs[arcs.len() - 1].segment.end);
        arcs.iter().all(|arc| {
            self.is_flat(arc)
                && distance_to_leg(arc.segment.end, start, end) <= FLAT * self.contour.context.limit
        })
    }

    /// Whether the curvature changes little at `joint`, or the curve is so small that the search is a poor guide.
    fn is_weak(&self, joint: usize) -> bool {
        let limit = self.contour.context.limit;
        match self.ends {
            _ if self.arcs.start < joint && joint < self.arcs.end => {
                let [before, after] = [joint - 1, joint].map(|arc| self.path[arc].segment);
                (after.curvature() - before.curvature()).abs() * before.length() * after.length()
                    < WEAK_JOINT * limit
                    || self.contour.is_tiny()
            }
            Ends::Open(ends, _) => {
                let which = usize::from(joint == self.arcs.end);
                let arc = self.path[joint - which].segment;
                ends[which].circle().is_some()
                    && arc.curvature().abs() * arc.length().powi(2) < WEAK_END * limit
            }
            Ends::Periodic(_) => false,
        }
    }

    /// Tries the arcs round `joints` without them. The arc in their place is `held` to a curvature, if one is given. A
    /// joint at an end of the run goes with its arc, whose place the edge there takes.
    fn without(&mut self, joints: Range<usize>, held: Option<f64>) -> bool {
        let window = joints
            .start
            .saturating_sub(GIVING_WAY + 1)
            .max(self.arcs.start)
            ..(joints.end + GIVING_WAY).min(self.arcs.end);
        let mut ends = [
            self.path[window.start].segment.start_pose(),
            self.path[window.end - 1].segment.end_pose(),
        ]
        .map(End::fixed);
        let mut bounds = [Interval::new(0.0, 0.0); 2];
        if let Ends::Open(own, own_bounds) = self.ends {
            for which in [0, 1].into_iter().filter(|which| {
                [window.start == self.arcs.start, window.end == self.arcs.end][*which]
            }) {
                (ends[which], bounds[which]) = (own[which], own_bounds[which]);
            }
        }
        let mut part = Run::new(
            self.contour,
            self.path,
            window.clone(),
            Ends::Open(ends, bounds),
        );
        let (mut spline, index) = (part.spline(), joints.start - window.start);
        spline.joints.drain(index..index + joints.len());
        let first = index.min(window.len() - 1);
        let half_sweep: f64 = spline
            .arcs
            .drain(first..first + joints.len())
            .map(|arc| arc.half_sweep)
            .sum();
        if index % window.len() == 0 {
            let (end, joint) = (
                ends[index / window.len()].pose,
                &mut spline.joints[index.min(window.len() - 1)],
            );
            joint.point = end.point + end.tangent * (joint.point - end.point).dot(&end.tangent);
        } else {
            spline.arcs[index - 1].half_sweep += half_sweep;
            spline.arcs[index - 1].held = held;
        }
        spline.place();
        let limit = part.contour.context.limit;
        // The samples are a poor guide in noise and in hairpins, where the run may do better unbent.
        let is_rough = held.is_some() || part.contour.is_tiny();
        let is_dropped = part.attempt(spline.clone(), Start::Kinked, limit).is_some()
            || is_rough && part.take_unbent(spline.clone())
            || held.is_some()
                && part
                    .centred(spline, index - 1)
                    .is_some_and(|spline| part.take_unbent(spline));
        self.arcs.end -= if is_dropped { joints.len() } else { 0 };
        is_dropped
    }

    /// `spline` with the inner ends of the straight arc at `index` on a line through the middle of its curve.
    fn centred(&self, mut spline: Spline, index: usize) -> Option<Spline> {
        /// Each half of the curve is stood for by the mean of so many points.
        const POINTS: usize = 8;
        let along = Interval::new(spline.joints[index].along, spline.joints[index + 1].along);
        let [from, to] = [0, POINTS].map(|first| {
            let shares =
                (first..first + POINTS).map(|point| (point as f64 + 0.5) / (2 * POINTS) as f64);
            shares
                .map(|share| self.contour.curve.point(along.at(share)))
                .sum::<Vector>()
                / POINTS as f64
        });
        let line = Segment::line(from, to)?;
        let inner = index.max(1)..(index + 2).min(spline.arcs.len());
        for Joint { point, .. } in &mut spline.joints[inner] {
            *point = from + line.tangent * (*point - from).dot(&line.tangent);
        }
        spline.place();
        Some(spline)
    }

    /// Only takes the kinks out of `spline`, and puts it in place of the run if that holds the tolerance.
    fn take_unbent(&mut self, mut spline: Spline) -> bool {
        /// Taking the error for this share of the tolerance makes the joints slide rather than leave their places.
        const SLIDING: f64 = 1e-3;
        let limit = self.contour.context.limit;
        spline.make_tangent(SLIDING * limit).is_some() && self.take(spline, limit).is_some()
    }
}
