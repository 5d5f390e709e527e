//! Places the ends of every run.
//!
//! A line or an arc was fitted to its own points alone, so it all but meets its neighbours. Here
//! each junction gets one point and one tangent. Lines are settled first, and arcs are then moved
//! to meet them, so that they stay true circles and every method keeps them whole.

use super::circle::{Circle, Form};
use super::input::Mark;
use super::junctions::RunSequence;
use super::runs::Run;
use super::samples::GREATEST_RESIDUAL;
use crate::geometry::{Pose, Vector};

/// A corner moves from its point to the crossing of its sides only if it is off them by this share
/// of the tolerance. Less would move exact corners, and more would tilt the sides of noisy ones.
const NOISY_CORNER: f64 = 0.05;

/// Where one run ends and the next starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Junction<const D: usize> {
    pub point: Vector<D>,
    /// `None` at a corner, and at a free end of the curve.
    pub tangent: Option<Vector<D>>,
}

impl<const D: usize> Junction<D> {
    fn smooth(pose: Pose<D>) -> Self {
        Self {
            point: pose.point,
            tangent: Some(pose.tangent),
        }
    }

    pub fn pose(&self) -> Option<Pose<D>> {
        Some(Pose::new(self.point, self.tangent?))
    }
}

/// The runs of a sequence with their final circles, and the junction at the start of each. An open
/// curve has one more at its end.
pub(super) struct Placed<'a, const D: usize> {
    sequence: &'a RunSequence<'a, D>,
    pub runs: Vec<Run<D>>,
    junctions: Vec<Junction<D>>,
}

impl<'a, const D: usize> Placed<'a, D> {
    pub fn new(sequence: &'a RunSequence<'a, D>) -> Self {
        let runs = sequence.runs.clone();
        let mut junctions: Vec<Junction<D>> = (0..runs.len())
            .map(|index| junction_before(sequence, index))
            .collect();
        if !sequence.samples.closure.is_closed() {
            junctions.push(on_point(sequence, sequence.samples.count - 1));
        }
        let mut placed = Self {
            sequence,
            runs,
            junctions,
        };
        for form in [Form::Line, Form::Arc] {
            for index in 0..sequence.runs.len() {
                if sequence.runs[index].form() == Some(form) {
                    placed.settle(index, form);
                }
            }
        }
        placed
    }

    fn slots(&self, index: usize) -> [usize; 2] {
        [index, (index + 1) % self.junctions.len()]
    }

    pub fn ends(&self, index: usize) -> [Junction<D>; 2] {
        self.slots(index).map(|slot| self.junctions[slot])
    }

    /// Whether a run may choose the tangent at one of its ends. An arc gives way to a line, and to
    /// the tangent that it shares with another arc.
    fn decides(&self, index: usize, side: usize) -> bool {
        let run = &self.runs[index];
        let neighbour = self.sequence.smooth_neighbour(index, side);
        self.sequence.samples.pinned(run.ends()[side]).is_none()
            && (run.form() == Some(Form::Line) || neighbour.and_then(Run::form).is_none())
    }

    /// Moves a line or an arc onto its junctions, and gives them the tangents that it decides.
    fn settle(&mut self, index: usize, form: Form) {
        let [start, end] = self.ends(index);
        let circle = match form {
            Form::Line => Circle::line(start.point, end.point),
            Form::Arc => self.arc(index),
        };
        let Some(circle) = circle else { return };
        self.runs[index].shape = Some((form, circle));
        for (side, slot) in self.slots(index).into_iter().enumerate() {
            let decides = self.decides(index, side);
            let junction = &mut self.junctions[slot];
            if decides && junction.tangent.is_some() {
                junction.tangent = Some(circle.nearest(junction.point).pose.tangent);
            }
        }
    }

    /// The circle that meets both junctions exactly, if there is one near the points. Between two
    /// tangents that takes moving the second junction along the next run.
    fn arc(&mut self, index: usize) -> Option<Circle<D>> {
        let samples = self.sequence.samples;
        let run = self.runs[index];
        let fitted = run.circle()?;
        let points = &samples.points[run.range()];
        let [start, end] = self.ends(index);
        let [leaving, arriving] = [(0, start), (1, end)]
            .map(|(side, end)| end.pose().filter(|_| !self.decides(index, side)));
        let next = self.sequence.beside(index)[1].filter(|_| !self.sequence.is_fixed(run.last));
        let mut moved = None;
        let circle = match (leaving, arriving) {
            _ if next == Some(index) => return None,
            (Some(leaving), Some(arriving)) => {
                let next = self.runs[next?].circle()?;
                let touch = next.nearest(arriving.point).touched_from(leaving)?;
                moved = Some(touch);
                Circle::through(leaving, touch.point)?
            }
            (Some(pose), None) => Circle::through(pose, end.point)?,
            (None, Some(pose)) => Circle::through(pose, start.point)?,
            (None, None) => {
                let middle = fitted.nearest(points[points.len() / 2]).pose.point;
                Circle::through_points([start.point, middle, end.point])?
            }
        };
        if circle.farthest(points) > GREATEST_RESIDUAL * samples.tolerance {
            return None;
        }
        if let Some(touch) = moved {
            let slot = self.slots(index)[1];
            self.junctions[slot] = Junction::smooth(touch);
        }
        Some(circle)
    }
}

/// A junction exactly on a sample, with the tangent that is pinned there.
fn on_point<const D: usize>(sequence: &RunSequence<D>, index: usize) -> Junction<D> {
    Junction {
        point: sequence.samples.points[index],
        tangent: sequence.samples.pinned(index),
    }
}

fn junction_before<const D: usize>(sequence: &RunSequence<D>, index: usize) -> Junction<D> {
    let samples = sequence.samples;
    let late = &sequence.runs[index];
    let exact = on_point(sequence, late.first);
    let Some(early) = sequence.beside(index)[0].map(|before| &sequence.runs[before]) else {
        return exact;
    };
    if sequence.is_fixed(late.first) {
        let is_found = samples.mark(late.first) == Mark::Free
            && !sequence.is_forced(early)
            && !sequence.is_forced(late);
        let moved = is_found.then(|| crossing([early, late], exact.point, samples.tolerance));
        let point = moved.flatten().unwrap_or(exact.point);
        return Junction { point, ..exact };
    }
    if let Some([own, next]) = sequence.touching(early, late) {
        let is_line = early.form() == Some(Form::Line);
        return Junction::smooth(if is_line { own.pose } else { next.pose });
    }
    early.circle().or(late.circle()).map_or(exact, |circle| {
        Junction::smooth(circle.nearest(exact.point).pose)
    })
}

/// Where the sides of a noisy corner cross, if that is within the tolerance of its `point`.
fn crossing<const D: usize>(
    sides: [&Run<D>; 2],
    point: Vector<D>,
    tolerance: f64,
) -> Option<Vector<D>> {
    let circles: Vec<Circle<D>> = sides.iter().filter_map(|run| run.circle()).collect();
    let is_exact = |circle: &Circle<D>| circle.distance(point) < NOISY_CORNER * tolerance;
    if circles.iter().all(is_exact) {
        return None;
    }
    let [own, other] = circles[..] else {
        return Some(circles[0].nearest(point).pose.point);
    };
    // The sides are all but straight within the tolerance, so their tangents give the crossing.
    let here = own.nearest(point);
    let beside = other.nearest(here.pose.point).pose;
    let across = here.pose.tangent - beside.tangent * beside.tangent.dot(&here.pose.tangent);
    let step = (beside.point - here.pose.point).dot(&across) / across.norm_squared();
    let between = here.pose.point.lerp(&other.nearest(point).pose.point, 0.5);
    [here.advanced(step).pose.point, between]
        .into_iter()
        .find(|place| (place - point).norm() <= GREATEST_RESIDUAL * tolerance)
}
