//! Divides the samples between breaks into *runs*: lines, circular arcs, and free runs that are
//! neither.
//!
//! Any short stretch of a smooth curve is close to an arc. So a line or an arc counts only if it
//! fills the way between two breaks, or the points leave it abruptly.

use std::ops::RangeInclusive;

use super::breaks::Breaks;
use super::circle::{Circle, Form};
use super::samples::{GREATEST_RESIDUAL, Samples};
use crate::geometry::{Vector, turn_between};

/// One leg of an arc sweeps at most this, so that three points of a loop can be a circle. More
/// would read a zigzag as laps of one.
const WIDEST_SWEEP: f64 = 125.0_f64.to_radians();

/// An arc needs this many points, unless its neighbours confirm it. Fewer may lie on a circle by
/// chance or by symmetry, and asking for more would lose coarsely sampled fillets.
const CONVINCING_POINTS: usize = 5;

/// Points may step back along their run by this many tolerances. Less breaks up dense, noisy runs,
/// and more passes over a stroke that doubles back.
const BACKSTEP: f64 = 2.0;

/// The end of a run is found by this many bisections, and from there point by point. Each costs a
/// fit, and lets the circle settle on more of the run's points.
const BISECTIONS: usize = 3;

/// Points leave a deliberate run this many times faster than a smooth curve could. Less cuts smooth
/// curves into false lines and arcs, and more overlooks true ones.
const ABRUPTNESS: f64 = 1.5;

/// Consecutive samples, and the line or circle that they lie on if there is one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run<const D: usize> {
    pub first: usize,
    pub last: usize,
    pub shape: Option<(Form, Circle<D>)>,
}

impl<const D: usize> Run<D> {
    pub fn free(first: usize, last: usize) -> Self {
        let shape = None;
        Self { first, last, shape }
    }

    /// The leg from `first`, as a line.
    pub fn edge(samples: &Samples<D>, first: usize) -> Self {
        let line = Circle::line(samples.points[first], samples.points[first + 1]);
        Self {
            first,
            last: first + 1,
            shape: line.map(|line| (Form::Line, line)),
        }
    }

    pub fn range(&self) -> RangeInclusive<usize> {
        self.first..=self.last
    }

    pub fn ends(&self) -> [usize; 2] {
        [self.first, self.last]
    }

    pub fn legs(&self) -> usize {
        self.last - self.first
    }

    /// These samples as a line or an arc, if they are within the noise of one.
    pub fn fitted(samples: &Samples<D>, first: usize, last: usize, form: Form) -> Option<Self> {
        let points = &samples.points[first..=last];
        let circle = Circle::fit(points, form).filter(|fit| fit.farthest(points) <= samples.noise);
        Self::free(first, last).along(samples, form, circle?)
    }

    /// The run with `circle` as its shape, if its points go along that without turning back or
    /// leaping.
    fn along(self, samples: &Samples<D>, form: Form, circle: Circle<D>) -> Option<Self> {
        let size = circle.curvature.norm();
        let mut lengths = circle.lengths(&samples.points[self.range()]);
        let start = lengths.next()?;
        let mut farthest = start;
        let is_steady = lengths.all(|length| {
            let step = length - farthest;
            farthest = farthest.max(length);
            step >= -BACKSTEP * samples.tolerance && step * size <= WIDEST_SWEEP
        });
        let shape = Some((form, circle));
        (is_steady && farthest > start).then_some(Self { shape, ..self })
    }

    /// The length along its circle, and zero if it has none.
    pub fn length(&self, points: &[Vector<D>]) -> f64 {
        let points = &points[self.range()];
        self.circle()
            .and_then(|circle| circle.nearest(points[0]).lengths(points).last())
            .unwrap_or_default()
    }

    pub fn form(&self) -> Option<Form> {
        self.shape.map(|(form, _)| form)
    }

    pub fn circle(&self) -> Option<Circle<D>> {
        self.shape.map(|(_, circle)| circle)
    }

    /// Whether it is an arc of so few points that only its neighbours can confirm it.
    pub fn is_doubtful(&self) -> bool {
        self.form() == Some(Form::Arc) && self.legs() + 1 < CONVINCING_POINTS
    }
}

/// The runs of one lap, in order. That of a closed curve starts where a run does.
pub(super) fn find_runs<const D: usize>(samples: &Samples<D>, breaks: &Breaks) -> Vec<Run<D>> {
    let finder = Finder { samples, breaks };
    let start = if samples.closure.is_closed() {
        let bound = (0..samples.count).find(|index| finder.is_bound(*index));
        bound.unwrap_or_else(|| finder.start_of_smooth_loop())
    } else {
        0
    };
    let end = start + samples.lap();
    let mut runs = Vec::new();
    let mut first = start;
    for last in (start + 1..=end).filter(|index| *index == end || finder.is_bound(*index)) {
        if breaks.is_edge(first) {
            runs.push(Run::edge(samples, first));
        } else {
            runs.extend(finder.divided(first, last));
        }
        first = last;
    }
    runs
}

struct Finder<'a, const D: usize> {
    samples: &'a Samples<D>,
    breaks: &'a Breaks,
}

impl<const D: usize> Finder<'_, D> {
    /// Whether a point is a *bound*, which no run may pass through.
    fn is_bound(&self, index: usize) -> bool {
        let breaks = self.breaks;
        breaks.is_corner(index)
            || breaks.is_edge(index)
            || breaks.is_edge(index + self.samples.count - 1)
            || self.samples.pinned(index).is_some()
    }

    /// Where to start a loop that has no bound, so that no line or arc is cut in two.
    fn start_of_smooth_loop(&self) -> usize {
        let count = self.samples.count;
        if count < CONVINCING_POINTS || self.whole(0, count, Form::Arc).is_some() {
            return 0;
        }
        // A run that touches an end of the two laps may be only a part of one.
        let is_whole = |run: &&Run<D>| run.shape.is_some() && run.first > 0 && run.last < 2 * count;
        self.divided(0, 2 * count)
            .iter()
            .find(is_whole)
            .map_or(0, |run| run.first % count)
    }

    /// The runs between two bounds.
    fn divided(&self, first: usize, last: usize) -> Vec<Run<D>> {
        let section = Run::free(first, last);
        let whole = |form: Form| self.whole(first, last, form);
        if let Some(run) = whole(Form::Line).or_else(|| whole(Form::Arc)) {
            return vec![run];
        }
        let with_arcs = |run: Run<D>| match run.shape {
            Some(_) => vec![run],
            None => self
                .fillet(&run, &section)
                .unwrap_or_else(|| self.picked_out(Form::Arc, &run, &section)),
        };
        self.picked_out(Form::Line, &section, &section)
            .into_iter()
            .flat_map(with_arcs)
            .collect()
    }

    /// One line or arc for all the points between two bounds, which may use the whole tolerance.
    fn whole(&self, first: usize, last: usize, form: Form) -> Option<Run<D>> {
        let points = &self.samples.points[first..=last];
        if form == Form::Arc && points.len() < 3 {
            return None;
        }
        // A few points that are nearly on a circle are more likely exact points of something else.
        let is_many = form == Form::Line || points.len() >= 2 * CONVINCING_POINTS;
        let limit = if is_many {
            GREATEST_RESIDUAL * self.samples.tolerance
        } else {
            self.samples.noise
        };
        Run::free(first, last).along(self.samples, form, Circle::fit_within(points, form, limit)?)
    }

    /// One arc for a gap beside a line. The point that it shares with a line may lie short of it.
    fn fillet(&self, gap: &Run<D>, section: &Run<D>) -> Option<Vec<Run<D>>> {
        let early = usize::from(gap.first > section.first);
        let late = usize::from(gap.last < section.last);
        if early + late == 0 {
            return None;
        }
        let trimmed = |(early, late): (usize, usize)| {
            let (first, last) = (gap.first + early, gap.last - late);
            (last >= first + 2).then(|| Run::fitted(self.samples, first, last, Form::Arc))?
        };
        let choices = [(0, 0), (early, 0), (0, late), (early, late)];
        let arc = choices.into_iter().find_map(trimmed)?;
        let runs = [
            Run::free(gap.first, arc.first),
            arc,
            Run::free(arc.last, gap.last),
        ];
        Some(runs.into_iter().filter(|run| run.legs() > 0).collect())
    }

    /// The deliberate runs of one form in `gap`, with free ones between them.
    fn picked_out(&self, form: Form, gap: &Run<D>, section: &Run<D>) -> Vec<Run<D>> {
        let points = &self.samples.points;
        let least_legs = match form {
            Form::Line => 2,
            Form::Arc => CONVINCING_POINTS - 1,
        };
        let mut runs = Vec::new();
        let (mut taken, mut seed) = (gap.first, gap.first);
        // Looking back no farther than this keeps the search linear.
        let mut searched = gap.first;
        let is_far = |from: usize, to: usize| {
            (points[to] - points[from]).norm() >= 2.0 * self.samples.stride()
        };
        while let Some(end) = (seed + least_legs..=gap.last).find(|end| is_far(seed, *end)) {
            let Some(run) = Run::fitted(self.samples, seed, end, form) else {
                seed += ((end - seed) / 3).max(1);
                continue;
            };
            let run = self.grown(self.grown(run, gap.last), searched.max(taken));
            searched = seed;
            seed = (run.last - 1).max(seed + 1);
            if self.is_deliberate(&run, gap, section, taken) {
                runs.extend([Run::free(taken, run.first), run]);
                (taken, seed) = (run.last, run.last);
            }
        }
        runs.push(Run::free(taken, gap.last));
        runs.retain(|run| run.legs() > 0);
        runs
    }

    /// `run` with as many more points as fit, towards `bound` at either end of it.
    fn grown(&self, mut run: Run<D>, bound: usize) -> Run<D> {
        let Some(form) = run.form() else { return run };

        let is_forward = bound >= run.last;
        let ends = |run: &Run<D>, legs: usize| match is_forward {
            true => [run.first, run.last + legs],
            false => [run.first - legs, run.last],
        };
        let room = |run: &Run<D>| bound.saturating_sub(run.last) + run.first.saturating_sub(bound);
        let longer = |run: &Run<D>, legs: usize| {
            let [first, last] = ends(run, legs);
            Run::fitted(self.samples, first, last, form)
        };
        let mut step = run.legs().min(room(&run));
        while step > 0
            && let Some(more) = longer(&run, step)
        {
            run = more;
            step = run.legs().min(room(&run));
        }
        for _ in 0..BISECTIONS {
            step = step.div_ceil(2).min(room(&run));
            if step > 0 {
                run = longer(&run, step).unwrap_or(run);
            }
        }
        let next = |legs: usize| self.samples.points[ends(&run, legs)[usize::from(is_forward)]];
        let is_on = |legs: &usize| {
            run.circle()
                .is_some_and(|circle| circle.distance(next(*legs)) <= self.samples.noise)
        };
        match (1..=room(&run)).take_while(is_on).last() {
            Some(legs) => longer(&run, legs).unwrap_or(run),
            None => run,
        }
    }

    /// Whether a run was made a line or an arc, and is not just a calm stretch of a smooth curve.
    /// The run before it ends at `taken`.
    fn is_deliberate(&self, run: &Run<D>, gap: &Run<D>, section: &Run<D>, taken: usize) -> bool {
        let points = &self.samples.points;
        let Some(circle) = run.circle() else {
            return false;
        };
        let half = run.length(points) / 2.0;
        // A smooth curve that keeps within the noise of a circle leaves it no faster than a
        // Chebyshev polynomial grows.
        let leaves_abruptly = |end: usize, beyond: &mut dyn Iterator<Item = usize>| {
            for index in beyond {
                let x = 1.0 + (points[index] - points[end]).norm() / half;
                if circle.distance(points[index])
                    > ABRUPTNESS * self.samples.noise * x * x * (4.0 * x * x - 3.0)
                {
                    return true;
                }
                if x > 2.0 {
                    break;
                }
            }
            false
        };
        let meets_run_before =
            run.first == section.first || taken > section.first && run.first <= taken + 1;
        let meets_run_after =
            run.last == section.last || gap.last < section.last && run.last + 1 >= gap.last;
        !self.is_inflection(run)
            && (meets_run_before
                || leaves_abruptly(run.first, &mut (section.first..run.first).rev()))
            && (meets_run_after || leaves_abruptly(run.last, &mut (run.last + 1..=section.last)))
    }

    /// Whether a run is three points in line between opposite bends, as any inflection may give.
    fn is_inflection(&self, run: &Run<D>) -> bool {
        let turn = |index: usize| {
            let points = self.samples.points.get(index.checked_sub(1)?..)?;
            let [before, point, after] = *points.first_chunk()?;
            let [from, to] = [point - before, after - point].map(|leg| leg.try_normalize(0.0));
            let turn = turn_between(from?, to?);
            (!self.breaks.is_corner(index)).then_some(turn)
        };
        let ends: Option<(Vector<3>, Vector<3>)> = turn(run.first).zip(turn(run.last));
        run.legs() == 2 && ends.is_some_and(|(early, late)| early.dot(&late) < 0.0)
    }
}
