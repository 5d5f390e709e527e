//! Divides samples into runs: lines, circular arcs, and the free stretches between them.

use std::ops::RangeInclusive;

use super::Mark;
use super::breaks::Breaks;
use super::circle::{Circle, Form};
use super::samples::{Leg, Samples};
use crate::geometry::{Vector, turn_between};

/// No point is farther than this share of the tolerance from the base curve.
pub(super) const GREATEST_RESIDUAL: f64 = 0.97;

/// One leg of an arc sweeps at most this; more where the user has asked for a smooth curve.
const WIDEST_SWEEP: f64 = 65.0_f64.to_radians();
const WIDEST_SMOOTH_SWEEP: f64 = 125.0_f64.to_radians();

/// Fewer points than this may lie on a circle by chance, or by symmetry.
const CONVINCING_POINTS: usize = 5;

/// Noisy points may step back along their run by this many tolerances.
const BACKSTEP: f64 = 2.0;

/// The end of a run is found to an eighth of its length by fitting, and from there point by point.
const BISECTIONS: usize = 3;

/// Points leave a deliberate run this many times faster than a smooth curve could.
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
        Self {
            first,
            last,
            shape: None,
        }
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

    pub fn legs(&self) -> usize {
        self.last - self.first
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

pub(super) struct RunFinder<'a, const D: usize> {
    pub samples: &'a Samples<D>,
    pub breaks: &'a Breaks,
}

impl<const D: usize> RunFinder<'_, D> {
    /// The runs of one lap, in order. That of a closed curve starts where a run does.
    pub fn runs(&self) -> Vec<Run<D>> {
        let samples = self.samples;
        let start = if samples.closure.is_closed() {
            (0..samples.count)
                .find(|index| self.is_bound(*index))
                .unwrap_or_else(|| self.start_of_smooth_loop())
        } else {
            0
        };
        let end = start + samples.lap();
        let mut runs = Vec::new();
        let mut first = start;
        for last in (start + 1..=end).filter(|index| *index == end || self.is_bound(*index)) {
            if self.breaks.is_edge(first) {
                runs.push(Run::edge(samples, first));
            } else {
                runs.extend(self.divided(first, last));
            }
            first = last;
        }
        runs
    }

    /// Whether no run may pass through a point.
    fn is_bound(&self, index: usize) -> bool {
        let breaks = self.breaks;
        breaks.is_corner(index)
            || breaks.is_edge(index)
            || breaks.is_edge(index + self.samples.count - 1)
            || matches!(self.samples.mark(index), Mark::Tangent(_))
    }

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
        if let Some(run) = [Form::Line, Form::Arc]
            .into_iter()
            .find_map(|form| self.whole(first, last, form))
        {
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
        let circle = Circle::fit_within(points, form, limit)?;
        self.advances(first, last, &circle).then_some(Run {
            first,
            last,
            shape: Some((form, circle)),
        })
    }

    /// One arc for a gap beside a line. The point that it shares with a line may lie short of it.
    fn fillet(&self, gap: &Run<D>, section: &Run<D>) -> Option<Vec<Run<D>>> {
        let (early, late) = (
            usize::from(gap.first > section.first),
            usize::from(gap.last < section.last),
        );
        let trimmed = |(early, late): (usize, usize)| {
            let (first, last) = (gap.first + early, gap.last - late);
            (last >= first + 2).then(|| self.fitted(first, last, Form::Arc))?
        };
        let choices = [(0, 0), (early, 0), (0, late), (early, late)];
        let arc = choices
            .into_iter()
            .filter(|_| early + late > 0)
            .find_map(trimmed)?;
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
        let least_legs = if form == Form::Line {
            2
        } else {
            CONVINCING_POINTS - 1
        };
        let mut runs = Vec::new();
        let (mut taken, mut seed) = (gap.first, gap.first);
        // Looking back no farther than this keeps the search linear.
        let mut searched = gap.first;
        let is_far = |from: usize, to: usize| {
            (points[to] - points[from]).norm() >= 2.0 * self.samples.stride()
        };
        while let Some(end) = (seed + least_legs..=gap.last).find(|end| is_far(seed, *end)) {
            let Some(run) = self.fitted(seed, end, form) else {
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

    /// The run of these points, if they are within the noise of one.
    pub fn fitted(&self, first: usize, last: usize, form: Form) -> Option<Run<D>> {
        let points = &self.samples.points[first..=last];
        let circle = Circle::fit(points, form)?;
        (circle.farthest(points) <= self.samples.noise && self.advances(first, last, &circle))
            .then_some(Run {
                first,
                last,
                shape: Some((form, circle)),
            })
    }

    /// Whether the points go along `circle` without turning back or leaping.
    fn advances(&self, first: usize, last: usize, circle: &Circle<D>) -> bool {
        let samples = self.samples;
        let size = circle.curvature.norm();
        let mut lengths = circle.lengths(&samples.points[first..=last]);
        let start = lengths.next().unwrap_or_default();
        let mut farthest = start;
        let is_steady = lengths.zip(first..).all(|(length, leg)| {
            let step = length - farthest;
            farthest = farthest.max(length);
            let widest = if samples.leg(leg) == Leg::Auto {
                WIDEST_SWEEP
            } else {
                WIDEST_SMOOTH_SWEEP
            };
            step >= -BACKSTEP * samples.tolerance && step * size <= widest
        });
        is_steady && farthest > start && size * samples.noise * ABRUPTNESS < 1.0
    }

    /// `run` with as many more points as fit, towards `bound` at either end of it.
    fn grown(&self, mut run: Run<D>, bound: usize) -> Run<D> {
        let Some(form) = run.form() else { return run };
        let is_forward = bound >= run.last;
        let room = |run: &Run<D>| {
            if is_forward {
                bound - run.last
            } else {
                run.first.saturating_sub(bound)
            }
        };
        let longer = |run: &Run<D>, legs: usize| {
            if is_forward {
                self.fitted(run.first, run.last + legs, form)
            } else {
                self.fitted(run.first - legs, run.last, form)
            }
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
        let next = |legs: usize| {
            self.samples.points[if is_forward {
                run.last + legs
            } else {
                run.first - legs
            }]
        };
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

    /// Three points in line between opposite bends are what any smooth inflection may give.
    fn is_inflection(&self, run: &Run<D>) -> bool {
        let turn = |index: usize| {
            let [before, point, after] = *self
                .samples
                .points
                .get(index.checked_sub(1)?..)?
                .first_chunk()?;
            let turn = turn_between(
                (point - before).try_normalize(0.0)?,
                (after - point).try_normalize(0.0)?,
            );
            (!self.breaks.is_corner(index)).then_some(turn)
        };
        let ends: Option<(Vector<3>, Vector<3>)> = turn(run.first).zip(turn(run.last));
        run.legs() == 2 && ends.is_some_and(|(early, late)| early.dot(&late) < 0.0)
    }
}
