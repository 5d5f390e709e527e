//! Decides how neighbouring runs meet: at a tangent, at a corner, or through a free stretch.

use super::Mark;
use super::breaks::Breaks;
use super::circle::{Circle, Form};
use super::runs::{Run, RunFinder};
use super::samples::{Leg, Samples};
use crate::geometry::{Vector, angle_between};

/// Two runs touch if they come within this many times the noise, or this share of the tolerance.
const TOUCHING_NOISES: f64 = 2.0;
const TOUCHING_SHARE: f64 = 0.25;

/// A line takes a pinned tangent that is within this many radians of its own direction.
const SAME_DIRECTION: f64 = 1e-9;

/// A smooth curve that keeps within the noise of a line or an arc may differ from it at its end by
/// this many times the noise over the length, in radians.
const LINE_END_SLOPE: f64 = 8.0;
const ARC_END_SLOPE: f64 = 18.0;

/// Changing one junction may unsettle its neighbours, but only for so many rounds.
const ROUNDS: usize = 6;

/// The runs of one lap, and the corners between them.
pub(super) struct Outline<'a, const D: usize> {
    pub samples: &'a Samples<D>,
    pub breaks: Breaks,
    pub runs: Vec<Run<D>>,
}

impl<'a, const D: usize> Outline<'a, D> {
    pub fn new(samples: &'a Samples<D>) -> Self {
        let breaks = Breaks::find(samples);
        let runs = RunFinder {
            samples,
            breaks: &breaks,
        }
        .runs();
        let mut outline = Self {
            samples,
            breaks,
            runs,
        };
        outline.respect_pins();
        outline.merge_lines();
        for index in 0..outline.runs.len() {
            outline.close_gap(index);
        }
        outline.runs.retain(|run| run.legs() > 0);
        for index in 0..outline.runs.len() {
            outline.share_points(index);
        }
        outline.reconcile();
        outline
    }

    /// The index of the run after this one, if the curve goes on.
    pub fn after(&self, index: usize) -> Option<usize> {
        (index + 1 < self.runs.len() || self.samples.closure.is_closed())
            .then(|| (index + 1) % self.runs.len())
    }

    pub fn before(&self, index: usize) -> Option<usize> {
        (index > 0 || self.samples.closure.is_closed())
            .then(|| (index + self.runs.len() - 1) % self.runs.len())
    }

    /// Whether the data or the user has settled the direction at a point, or left it free.
    pub fn is_fixed(&self, point: usize) -> bool {
        self.breaks.is_corner(point) || matches!(self.samples.mark(point), Mark::Tangent(_))
    }

    /// Whether the user has asked for this run to be a line.
    pub fn is_forced(&self, run: &Run<D>) -> bool {
        self.samples.leg(run.first) == Leg::Straight
    }

    /// Makes a free stretch of every run for which `is_unfit` holds. False if there was none.
    pub fn release(&mut self, is_unfit: impl Fn(usize, &Run<D>) -> bool) -> bool {
        let unfit: Vec<usize> = (0..self.runs.len())
            .filter(|&index| {
                let run = &self.runs[index];
                run.shape.is_some() && !self.is_forced(run) && is_unfit(index, run)
            })
            .collect();
        for &index in &unfit {
            self.runs[index].shape = None;
        }
        self.reconcile();
        !unfit.is_empty()
    }

    /// The places on two runs where they touch, if they are tangent where they meet.
    pub fn touching(&self, early: &Run<D>, late: &Run<D>) -> Option<[Circle<D>; 2]> {
        let samples = self.samples;
        let points = &samples.points;
        let (own, next) = (early.circle()?, late.circle()?);
        let places = own.touching(&next, points[early.last].lerp(&points[late.first], 0.5))?;
        let gap = (places[0].pose.point - places[1].pose.point).norm();
        // The place is no deeper in a run than its neighbour could pass for it.
        let closing = (places[0].curvature - places[1].curvature).norm();
        let allowed = (TOUCHING_NOISES * samples.noise).max(TOUCHING_SHARE * samples.tolerance);
        let depth = (2.0 * allowed / closing).sqrt() + samples.noise;
        let is_inside = |run: &Run<D>, place: &Circle<D>, end: usize, sign: f64| {
            let inside = sign * place.length_to(points[end]);
            inside <= depth.min(run.length(points) / 2.0)
        };
        (gap <= allowed
            && is_inside(early, &places[0], early.last, 1.0)
            && is_inside(late, &places[1], late.first, -1.0))
        .then_some(places)
    }

    /// Frees the runs that disagree with a tangent that the user has pinned.
    fn respect_pins(&mut self) {
        let samples = self.samples;
        let disagrees = |run: &Run<D>, end: usize| {
            let (Mark::Tangent(pinned), Some((form, circle))) = (samples.mark(end), run.shape)
            else {
                return false;
            };
            let own = circle.nearest(samples.points[end]).pose.tangent;
            let length = (samples.points[run.last] - samples.points[run.first]).norm();
            let allowed = if form == Form::Line {
                SAME_DIRECTION
            } else {
                samples.noise / length
            };
            angle_between(own, (pinned / pinned.amax()).normalize()) > allowed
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
        let finder = RunFinder {
            samples: self.samples,
            breaks: &self.breaks,
        };
        let as_one = |early: &Run<D>, late: &Run<D>| {
            let are_lines = [early, late]
                .iter()
                .all(|run| run.form() == Some(Form::Line) && !self.is_forced(run));
            (are_lines && !self.is_fixed(late.first))
                .then(|| finder.fitted(early.first, early.last + late.legs(), Form::Line))?
        };
        let mut merged: Vec<Run<D>> = Vec::with_capacity(self.runs.len());
        for run in &self.runs {
            let whole = merged.last().and_then(|last| as_one(last, run));
            merged.truncate(merged.len() - usize::from(whole.is_some()));
            merged.push(whole.unwrap_or(*run));
        }
        if let [first, .., last] = &mut merged[..]
            && self.samples.closure.is_closed()
            && last.last + first.legs() < self.samples.points.len()
            && let Some(whole) = as_one(last, first)
        {
            *last = whole;
            merged.remove(0);
        }
        self.runs = merged;
    }

    /// A lone leg between two runs goes if they touch within it. Between lines and corners it is
    /// a line itself, unless the user has asked for a smooth curve.
    fn close_gap(&mut self, index: usize) {
        let run = self.runs[index];
        if run.legs() != 1 {
            return;
        }
        let beside = [
            (self.before(index), run.first),
            (self.after(index), run.last),
        ]
        .map(|(other, point)| {
            other
                .filter(|_| !self.is_fixed(point))
                .map(|other| self.runs[other])
        });
        let is_edge = self.breaks.is_edge(run.first);
        if let [Some(early), Some(late)] = beside
            && !is_edge
            && self.touching(&early, &late).is_some()
        {
            self.runs[index].last = run.first;
            return;
        }
        let is_straight = |(other, point): (&Option<Run<D>>, usize)| match other {
            Some(other) => other.form() == Some(Form::Line) && self.samples.may_be_corner(point),
            None => !matches!(self.samples.mark(point), Mark::Tangent(_)),
        };
        let is_line = is_edge || beside.iter().zip([run.first, run.last]).all(is_straight);
        self.runs[index] = if is_line {
            Run::edge(self.samples, run.first)
        } else {
            Run::free(run.first, run.last)
        };
    }

    /// A run takes in the first points of the next as long as they are within the noise of it. This
    /// moves their junction to the point that suits both best.
    fn share_points(&mut self, index: usize) {
        let Some(next) = self.after(index).filter(|next| *next != index) else {
            return;
        };
        let (early, late) = (self.runs[index], self.runs[next]);
        let count = self.samples.count;
        let (Some((early_form, own)), Some((late_form, other))) = (early.shape, late.shape) else {
            return;
        };
        if self.is_fixed(early.last)
            || early.last % count != late.first % count
            || early.legs().min(late.legs()) < 2
        {
            return;
        }
        let gain = |point: Vector<D>| own.distance(point).powi(2) - other.distance(point).powi(2);
        let best = |gains: &mut dyn Iterator<Item = f64>| {
            let sums = gains.scan(0.0, |sum, gain| {
                *sum += gain;
                Some(*sum)
            });
            sums.zip(1..)
                .filter(|(sum, _)| *sum > 0.0)
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(0, |(_, legs)| legs)
        };
        // A point changes sides only if the one beyond it can be shared.
        let leg_gain =
            |from: usize| gain(self.samples.points[from]) + gain(self.samples.points[from + 1]);
        let back = best(
            &mut (early.last - early.legs() / 3..early.last)
                .rev()
                .map(leg_gain),
        )
        .min(late.first);
        let ahead =
            best(&mut (late.first..late.first + late.legs() / 3).map(|from| -leg_gain(from)));
        let ahead = if back > 0 || early.last + ahead >= self.samples.points.len() {
            0
        } else {
            ahead
        };
        let finder = RunFinder {
            samples: self.samples,
            breaks: &self.breaks,
        };
        if back + ahead > 0
            && let Some(early) = finder.fitted(early.first, early.last + ahead - back, early_form)
            && let Some(late) = finder.fitted(late.first + ahead - back, late.last, late_form)
        {
            (self.runs[index], self.runs[next]) = (early, late);
        }
    }

    /// Leaves no two lines or arcs side by side unless they touch or have a corner between them.
    fn reconcile(&mut self) {
        for round in 0.. {
            self.merge_free_runs();
            let mut is_settled = true;
            for index in 0..self.runs.len() {
                if let Some(next) = self
                    .after(index)
                    .filter(|next| self.is_at_odds(index, *next))
                {
                    self.resolve(index, next, round >= ROUNDS);
                    is_settled = false;
                }
            }
            if is_settled {
                break;
            }
        }
    }

    fn is_at_odds(&self, index: usize, next: usize) -> bool {
        let (early, late) = (&self.runs[index], &self.runs[next]);
        let is_one_circle = index == next && early.form() == Some(Form::Arc);
        early.shape.is_some()
            && late.shape.is_some()
            && self.is_adjacent(index, next)
            && !(is_one_circle || self.is_fixed(late.first) || self.touching(early, late).is_some())
    }

    /// Whether no leg has just been taken from between two runs to become a free one.
    fn is_adjacent(&self, index: usize, next: usize) -> bool {
        let count = self.samples.count;
        self.runs[index].last % count == self.runs[next].first % count
    }

    /// Whether two runs meet at a greater angle than misfits within the noise could give them.
    fn kink_is_clear(&self, early: &Run<D>, late: &Run<D>) -> bool {
        let points = &self.samples.points;
        let tangent = |run: &Run<D>| Some(run.circle()?.nearest(points[late.first]).pose.tangent);
        let doubt = |run: &Run<D>| {
            let slope = if run.form() == Some(Form::Line) {
                LINE_END_SLOPE
            } else {
                ARC_END_SLOPE
            };
            slope * self.samples.noise / run.length(points)
        };
        tangent(early)
            .zip(tangent(late))
            .is_some_and(|(a, b)| angle_between(a, b) > doubt(early) + doubt(late))
    }

    fn resolve(&mut self, index: usize, next: usize, must_end: bool) {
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
            if must_end || !is_clear || run.legs() < 3 || run.is_doubtful() || self.runs.len() == 1
            {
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
            if let Some(next) = self.after(index).map(|next| &self.runs[next]) {
                let missing = (next.first % count + count - run.last % count) % count;
                if missing > 0 && self.touching(run, next).is_none() {
                    filled.push(Run::free(run.last, run.last + missing));
                }
            }
        }
        let joins = |early: &Run<D>, late: &Run<D>| {
            early.shape.or(late.shape).is_none() && !self.is_fixed(late.first)
        };
        let mut merged: Vec<Run<D>> = Vec::with_capacity(filled.len());
        for run in filled {
            match merged.last_mut() {
                Some(last) if joins(last, &run) => last.last += run.legs(),
                _ => merged.push(run),
            }
        }
        if let [first, .., last] = &mut merged[..]
            && self.samples.closure.is_closed()
            && joins(last, first)
        {
            last.last += first.legs();
            merged.remove(0);
        }
        for run in merged.iter_mut().filter(|run| run.first >= count) {
            (run.first, run.last) = (run.first - count, run.last - count);
        }
        self.runs = merged;
    }
}
