//! Settles how neighbouring runs meet.
//!
//! Runs come in as they were found, each by itself. When they go out, two lines or arcs are side by
//! side only if they touch or have a corner between them. Any other pair is parted by a free run.

use super::breaks::Breaks;
use super::circle::{Circle, Form};
use super::runs::Run;
use super::samples::{Leg, Samples};
use crate::geometry::angle_between;

/// Two runs touch if they come within this many times the noise, or this share of the tolerance.
/// Less leaves kinks and splines at true fillets, and more bends arcs off their points to meet.
const TOUCHING_NOISES: f64 = 2.0;
const TOUCHING_SHARE: f64 = 0.25;

/// Directions within this many radians of each other differ only by rounding.
pub(super) const SAME_DIRECTION: f64 = 1e-9;

/// The direction at the end of a run is in doubt by this many times the noise over its length. Less
/// finds corners on smooth curves, and more rounds the corners of noisy outlines.
const END_SLOPE: f64 = 8.0;

/// The runs of one lap, and the corners between them.
pub(super) struct RunSequence<'a, const D: usize> {
    pub samples: &'a Samples<D>,
    pub breaks: Breaks,
    pub runs: Vec<Run<D>>,
}

impl<'a, const D: usize> RunSequence<'a, D> {
    pub fn new(samples: &'a Samples<D>, breaks: Breaks, runs: Vec<Run<D>>) -> Self {
        let mut sequence = Self {
            samples,
            breaks,
            runs,
        };
        sequence.respect_pins();
        sequence.merge_lines();
        for index in 0..sequence.runs.len() {
            sequence.settle_lone_leg(index);
        }
        sequence.runs.retain(|run| run.legs() > 0);
        sequence.reconcile();
        sequence
    }

    /// The indices of the runs before and after this one, where the curve goes on.
    pub fn beside(&self, index: usize) -> [Option<usize>; 2] {
        let (count, is_closed) = (self.runs.len(), self.samples.closure.is_closed());
        let before = (index > 0 || is_closed).then(|| (index + count - 1) % count);
        let after = (index + 1 < count || is_closed).then(|| (index + 1) % count);
        [before, after]
    }

    /// The run on one side of this one, unless the direction between them is fixed.
    pub fn smooth_neighbour(&self, index: usize, side: usize) -> Option<&Run<D>> {
        let other = &self.runs[self.beside(index)[side]?];
        (!self.is_fixed(self.runs[index].ends()[side])).then_some(other)
    }

    /// Whether a point is a corner or has a pinned tangent, so that runs need not agree there.
    pub fn is_fixed(&self, point: usize) -> bool {
        self.breaks.is_corner(point) || self.samples.pinned(point).is_some()
    }

    /// Whether the user has asked for this run to be a line.
    pub fn is_forced(&self, run: &Run<D>) -> bool {
        self.samples.leg(run.first) == Leg::Straight
    }

    /// Makes a free run of every run for which `is_unfit` holds. False if there was none.
    pub fn release(&mut self, is_unfit: impl Fn(usize, &Run<D>) -> bool) -> bool {
        let mut has_released = false;
        for index in 0..self.runs.len() {
            let run = &self.runs[index];
            if !self.is_forced(run) && is_unfit(index, run) {
                has_released |= self.runs[index].shape.take().is_some();
            }
        }
        self.reconcile();
        has_released
    }

    /// The places on two runs where they touch, if they are tangent where they meet.
    pub fn touching(&self, early: &Run<D>, late: &Run<D>) -> Option<[Circle<D>; 2]> {
        let samples = self.samples;
        let points = &samples.points;
        let (own, next) = (early.circle()?, late.circle()?);
        let places = own.touching(&next, points[early.last].lerp(&points[late.first], 0.5))?;
        let gap = (places[0].pose.point - places[1].pose.point).norm();
        let allowed = (TOUCHING_NOISES * samples.noise).max(TOUCHING_SHARE * samples.tolerance);
        (gap <= allowed).then_some(places)
    }

    /// Frees the runs that disagree with a tangent that the user has pinned.
    fn respect_pins(&mut self) {
        let samples = self.samples;
        let disagrees = |run: &Run<D>, end: usize| {
            let Some((pinned, (form, circle))) = samples.pinned(end).zip(run.shape) else {
                return false;
            };
            let own = circle.nearest(samples.points[end]).pose.tangent;
            let length = (samples.points[run.last] - samples.points[run.first]).norm();
            let allowed = if form == Form::Line {
                SAME_DIRECTION
            } else {
                samples.noise / length
            };
            angle_between(own, pinned) > allowed
        };
        for run in &mut self.runs {
            if samples.leg(run.first) != Leg::Straight
                && (disagrees(run, run.first) || disagrees(run, run.last))
            {
                run.shape = None;
            }
        }
    }

    /// A long leg that is in line with the run beside it is part of the same edge.
    fn merge_lines(&mut self) {
        let is_line = |run: &Run<D>| run.form() == Some(Form::Line) && !self.is_forced(run);
        self.runs = self.merged(&self.runs, |early, late| {
            let last = early.last + late.legs();
            (is_line(early) && is_line(late) && last < self.samples.points.len())
                .then(|| Run::fitted(self.samples, early.first, last, Form::Line))?
        });
    }

    /// `runs` with neighbours made one wherever `join` can do so, across the seam too. Nothing is
    /// joined at a fixed point.
    fn merged(
        &self,
        runs: &[Run<D>],
        join: impl Fn(&Run<D>, &Run<D>) -> Option<Run<D>>,
    ) -> Vec<Run<D>> {
        let join = |early: &Run<D>, late: &Run<D>| {
            (!self.is_fixed(late.first)).then(|| join(early, late))?
        };
        let mut merged: Vec<Run<D>> = Vec::with_capacity(runs.len());
        for run in runs {
            let whole = merged.last().and_then(|last| join(last, run));
            merged.truncate(merged.len() - usize::from(whole.is_some()));
            merged.push(whole.unwrap_or(*run));
        }
        if let [first, .., last] = &mut merged[..]
            && self.samples.closure.is_closed()
            && let Some(whole) = join(last, first)
        {
            *last = whole;
            merged.remove(0);
        }
        merged
    }

    /// A lone leg between two runs goes if they touch within it. Between lines and corners it is
    /// a line itself, unless the user has asked for a smooth curve.
    fn settle_lone_leg(&mut self, index: usize) {
        let run = self.runs[index];
        if run.legs() != 1 {
            return;
        }
        let beside = [0, 1].map(|side| self.smooth_neighbour(index, side));
        let is_edge = self.breaks.is_edge(run.first);
        if let [Some(early), Some(late)] = beside
            && !is_edge
            && self.touching(early, late).is_some()
        {
            self.runs[index].last = run.first;
            return;
        }
        let is_straight = |(other, point): (Option<&Run<D>>, usize)| match other {
            Some(other) => other.form() == Some(Form::Line) && self.samples.may_be_corner(point),
            None => self.samples.pinned(point).is_none(),
        };
        let is_line = is_edge || beside.into_iter().zip(run.ends()).all(is_straight);
        self.runs[index] = if is_line {
            Run::edge(self.samples, run.first)
        } else {
            Run::free(run.first, run.last)
        };
    }

    /// Leaves no two lines or arcs side by side unless they touch or have a corner between them.
    /// It ends, since each round adds a corner, or frees or shortens a run.
    fn reconcile(&mut self) {
        let mut is_settled = false;
        while !is_settled {
            self.merge_free_runs();
            is_settled = true;
            for index in 0..self.runs.len() {
                if let [_, Some(next)] = self.beside(index)
                    && self.is_at_odds(index, next)
                {
                    self.resolve(index, next);
                    is_settled = false;
                }
            }
        }
    }

    fn is_at_odds(&self, index: usize, next: usize) -> bool {
        let (early, late) = (&self.runs[index], &self.runs[next]);
        let is_one_circle = index == next && early.form() == Some(Form::Arc);
        early.shape.is_some()
            && late.shape.is_some()
            && !(is_one_circle || self.is_fixed(late.first) || self.touching(early, late).is_some())
    }

    /// Whether two runs meet at a greater angle than misfits within the noise could give them.
    fn kink_is_clear(&self, early: &Run<D>, late: &Run<D>) -> bool {
        let points = &self.samples.points;
        let tangent = |run: &Run<D>| Some(run.circle()?.nearest(points[late.first]).pose.tangent);
        let doubt = |run: &Run<D>| END_SLOPE * self.samples.noise / run.length(points);
        tangent(early)
            .zip(tangent(late))
            .is_some_and(|(a, b)| angle_between(a, b) > doubt(early) + doubt(late))
    }

    /// Puts a corner between two runs that are at odds, or else makes room for a spline there.
    fn resolve(&mut self, index: usize, next: usize) {
        let point = self.runs[next].first;
        let pair = [index, next];
        let is_doubtful = pair.iter().any(|run| self.runs[*run].is_doubtful());
        let is_clear = self.kink_is_clear(&self.runs[index], &self.runs[next]);
        if !is_doubtful && is_clear && self.samples.may_be_corner(point)
            || pair.iter().all(|run| self.is_forced(&self.runs[*run]))
        {
            return self.breaks.add_corner(point);
        }
        for (side, own) in pair.into_iter().enumerate() {
            let run = self.runs[own];
            if self.is_forced(&run) || is_doubtful && !run.is_doubtful() {
                continue;
            }
            if !is_clear || run.legs() < 3 || run.is_doubtful() || self.runs.len() == 1 {
                self.runs[own].shape = None;
            } else if side == 0 {
                self.runs[own].last -= 1;
            } else {
                self.runs[own].first += 1;
            }
        }
    }

    /// Gives every leg a run, unless it lies where two runs touch, and joins neighbouring free ones.
    fn merge_free_runs(&mut self) {
        let count = self.samples.count;
        let mut filled = Vec::with_capacity(self.runs.len());
        for (index, run) in self.runs.iter().enumerate() {
            filled.push(*run);
            if let Some(next) = self.beside(index)[1].map(|next| &self.runs[next]) {
                let missing = (next.first % count + count - run.last % count) % count;
                if missing > 0 && self.touching(run, next).is_none() {
                    filled.push(Run::free(run.last, run.last + missing));
                }
            }
        }
        self.runs = self.merged(&filled, |early, late| {
            let are_free = early.shape.or(late.shape).is_none();
            are_free.then(|| Run::free(early.first, early.last + late.legs()))
        });
        for run in self.runs.iter_mut().filter(|run| run.first >= count) {
            (run.first, run.last) = (run.first - count, run.last - count);
        }
    }
}
