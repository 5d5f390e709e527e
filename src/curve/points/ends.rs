//! Places the ends of every run, so that neighbours meet exactly and arcs stay true circles.

use super::Mark;
use super::circle::{Circle, Form};
use super::junctions::Outline;
use super::runs::{GREATEST_RESIDUAL, Run};
use crate::geometry::{Pose, Vector};

/// A corner moves from its point to the crossing of its sides only if it is off them by this share
/// of the tolerance. Exact points stay as they are.
const NOISY_CORNER: f64 = 0.05;
const CROSSING_STEPS: usize = 3;

/// An arc that is made to meet its neighbours may miss its points by this many times the noise.
const ADJUSTMENT_NOISES: f64 = 2.0;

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
        self.tangent.map(|tangent| Pose {
            point: self.point,
            tangent,
        })
    }
}

/// The runs of an outline with their final circles, and the junction at the start of each. An open
/// curve has one more at its end.
pub(super) struct Placed<'a, const D: usize> {
    outline: &'a Outline<'a, D>,
    pub runs: Vec<Run<D>>,
    junctions: Vec<Junction<D>>,
}

impl<'a, const D: usize> Placed<'a, D> {
    pub fn new(outline: &'a Outline<'a, D>) -> Self {
        let runs = outline.runs.clone();
        let mut junctions: Vec<Junction<D>> = (0..runs.len())
            .map(|index| junction_before(outline, index))
            .collect();
        if !outline.samples.closure.is_closed() {
            junctions.push(on_point(outline, outline.samples.count - 1));
        }
        let mut placed = Self {
            outline,
            runs,
            junctions,
        };
        for form in [Form::Line, Form::Arc] {
            for index in
                (0..outline.runs.len()).filter(|index| outline.runs[*index].form() == Some(form))
            {
                let circle = if form == Form::Line {
                    placed.line(index)
                } else {
                    placed.arc(index)
                };
                if let Some(circle) = circle {
                    placed.take(index, form, circle);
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

    /// The run on one side, if the two join smoothly and it has a say in the tangent there.
    fn neighbour(&self, index: usize, side: usize) -> Option<usize> {
        let other = [self.outline.before(index), self.outline.after(index)][side]?;
        (self.runs[other].shape.is_some() && !self.outline.is_fixed(self.point(index, side)))
            .then_some(other)
    }

    fn point(&self, index: usize, side: usize) -> usize {
        [self.runs[index].first, self.runs[index].last][side]
    }

    /// Whether a run may choose the tangent at one of its ends.
    fn decides(&self, index: usize, side: usize) -> bool {
        let is_pinned = matches!(
            self.outline.samples.mark(self.point(index, side)),
            Mark::Tangent(_)
        );
        !is_pinned
            && (self.runs[index].form() == Some(Form::Line)
                || self.neighbour(index, side).is_none())
    }

    fn take(&mut self, index: usize, form: Form, circle: Circle<D>) {
        self.runs[index].shape = Some((form, circle));
        for (side, slot) in self.slots(index).into_iter().enumerate() {
            let decides = self.decides(index, side);
            let junction = &mut self.junctions[slot];
            if decides && junction.tangent.is_some() {
                junction.tangent = Some(circle.nearest(junction.point).pose.tangent);
            }
        }
    }

    fn line(&self, index: usize) -> Option<Circle<D>> {
        let [start, end] = self.ends(index);
        Circle::line(start.point, end.point)
    }

    /// The circle that meets both junctions exactly, if there is one near the points. Between two
    /// tangents that takes moving the second junction along the next run.
    fn arc(&mut self, index: usize) -> Option<Circle<D>> {
        let samples = self.outline.samples;
        let run = self.runs[index];
        let fitted = run.circle()?;
        let points = &samples.points[run.range()];
        let [start, end] = self.ends(index);
        let [leaving, arriving] = [(0, start), (1, end)]
            .map(|(side, end)| end.pose().filter(|_| !self.decides(index, side)));
        let mut moved = None;
        let circle = match (leaving, arriving) {
            _ if self.neighbour(index, 1) == Some(index) => return None,
            (Some(leaving), Some(arriving)) => {
                let next = self.runs[self.neighbour(index, 1)?].circle()?;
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
        let allowed = (ADJUSTMENT_NOISES * samples.noise)
            .max(fitted.farthest(points))
            .min(GREATEST_RESIDUAL * samples.tolerance);
        let shortest_leg = (points[points.len() - 1] - points[points.len() - 2]).norm();
        let stays_near = moved.is_none_or(|touch| {
            (touch.point - end.point).norm() <= shortest_leg.max(samples.stride())
        });
        if circle.farthest(points) > allowed || !stays_near {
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
fn on_point<const D: usize>(outline: &Outline<D>, index: usize) -> Junction<D> {
    let tangent = match outline.samples.mark(index) {
        Mark::Tangent(tangent) => Some((tangent / tangent.amax()).normalize()),
        Mark::Free | Mark::Smooth | Mark::Corner => None,
    };
    Junction {
        point: outline.samples.points[index],
        tangent,
    }
}

fn junction_before<const D: usize>(outline: &Outline<D>, index: usize) -> Junction<D> {
    let samples = outline.samples;
    let late = &outline.runs[index];
    let exact = on_point(outline, late.first);
    let Some(early) = outline.before(index).map(|before| &outline.runs[before]) else {
        return exact;
    };
    if outline.is_fixed(late.first) {
        let is_found = samples.mark(late.first) == Mark::Free
            && !outline.is_forced(early)
            && !outline.is_forced(late);
        let crossing = is_found
            .then(|| crossing([early, late], exact.point, samples.tolerance))
            .flatten();
        return crossing.map_or(exact, |point| Junction {
            point,
            tangent: None,
        });
    }
    if let Some([own, next]) = outline.touching(early, late) {
        return Junction::smooth(if early.form() == Some(Form::Line) {
            own.pose
        } else {
            next.pose
        });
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
    if circles
        .iter()
        .all(|circle| circle.distance(point) < NOISY_CORNER * tolerance)
    {
        return None;
    }
    let [own, other] = circles[..] else {
        return Some(circles[0].nearest(point).pose.point);
    };
    let mut here = own.nearest(point);
    for _ in 0..CROSSING_STEPS {
        let beside = other.nearest(here.pose.point).pose;
        let across = here.pose.tangent - beside.tangent * beside.tangent.dot(&here.pose.tangent);
        here = here.advanced((beside.point - here.pose.point).dot(&across) / across.norm_squared());
    }
    let feet = [own, other].map(|circle| circle.nearest(point).pose.point);
    [here.pose.point, feet[0].lerp(&feet[1], 0.5)]
        .into_iter()
        .find(|place| (place - point).norm() <= GREATEST_RESIDUAL * tolerance)
}
