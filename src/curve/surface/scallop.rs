//! Spaces isocurves by the ridge that a ball leaves between them.
//!
//! The ridge is measured where the two balls really meet, so the surface's curvature counts. It is
//! sampled along the pass, on both sides of the surface, since either may be the one that is cut.

use super::{Along, MAX_PASSES, Sheet};
use crate::curve::CurveError;
use crate::geometry::{Interval, Vector};

/// The fewest samples along a pass, and along each knot span of it. Fewer may miss the highest part
/// of a ridge, and the time is in proportion.
const SAMPLES: usize = 24;
const SAMPLES_PER_SPAN: usize = 4;

/// The widest step of the parameter. On a closed surface a wider one could come round again.
const WIDEST_STEP: f64 = 0.25;
const NARROWEST_STEP: f64 = 1e-9;

/// Normals that differ by more than this many radians across a knot make a crease. Less adds passes
/// at smooth knots, and more measures ridges across creases.
const CREASE_ANGLE: f64 = 1e-4;

/// A step is narrowed down by this many halvings. Fewer leave it shorter, which adds passes.
const HALVINGS: usize = 8;

/// The steps that find the point of a pass, or of the surface, nearest to another.
const PROJECTION_STEPS: usize = 4;

pub(super) struct Ball<'a> {
    pub sheet: &'a Sheet<'a>,
    pub along: Along,
    pub radius: f64,
}

impl Ball<'_> {
    /// The rising values of the other parameter, from 0 to 1, for ridges of at most `height`.
    pub fn places(
        &self,
        height: f64,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Vec<f64>, CurveError> {
        let samples = self
            .sheet
            .divisions(self.along as usize, SAMPLES_PER_SPAN, SAMPLES);
        // A crease gets a pass of its own, so that no ridge is measured across it.
        let lines = self.creases();
        let mut places = vec![0.0];
        let mut from = 0.0;
        let mut step = WIDEST_STEP / 64.0;
        while from < 1.0 && !is_cancelled() {
            let end = lines
                .iter()
                .copied()
                .find(|line| *line > from)
                .unwrap_or(1.0);
            let fits = |step: f64| {
                let between = Interval::new(from, from + step);
                samples.iter().all(|&at| {
                    [-1.0, 1.0].iter().all(|&side| {
                        self.ridge(at, between, side)
                            .is_none_or(|ridge| ridge <= height)
                    })
                })
            };
            let room = (end - from).min(WIDEST_STEP);
            step = widest(step.min(room), room, fits);
            if step < NARROWEST_STEP.min(room) || places.len() == MAX_PASSES {
                let cause = format!(
                    "this scallop needs more than {MAX_PASSES} passes, or the surface folds near {from:.4} of the way across"
                );
                return Err(CurveError::invalid("passes.height", cause));
            }
            from = if step == end - from { end } else { from + step };
            places.push(from);
        }
        Ok(places)
    }

    /// The knots across which the surface may have a crease.
    fn creases(&self) -> Vec<f64> {
        let across = 1 - self.along as usize;
        let turns = |line: &f64| {
            self.sheet
                .divisions(self.along as usize, 1, SAMPLES_PER_SPAN)
                .into_iter()
                .any(|at| {
                    let normal = |side: f64| {
                        let contact = self.sheet.regular(
                            self.place(at, *line),
                            self.place(at, line + side * NARROWEST_STEP),
                        );
                        contact.map(|contact| contact.area().normalize())
                    };
                    normal(-1.0)
                        .zip(normal(1.0))
                        .is_some_and(|(before, after)| (before - after).norm() > CREASE_ANGLE)
                })
        };
        self.sheet
            .divisions(across, 1, 1)
            .into_iter()
            .filter(turns)
            .collect()
    }

    fn place(&self, along: f64, across: f64) -> Vector {
        if self.along == Along::Columns {
            [along, across]
        } else {
            [across, along]
        }
        .into()
    }

    /// The height of the ridge beside the first pass at `at`; `None` where the surface has no area.
    fn ridge(&self, at: f64, between: Interval, side: f64) -> Option<f64> {
        let sheet = self.sheet;
        let along = self.along as usize;
        let touch = |at: f64, across: f64| {
            let within = self.place(at + (0.5 - at) * NARROWEST_STEP.sqrt(), between.middle());
            sheet.regular(self.place(at, across), within).or_else(|| {
                sheet.regular(self.place(at, across), self.place(0.5, between.middle()))
            })
        };
        let first = touch(at, between.from)?;
        let mut beside = at;
        let mut second = touch(beside, between.to)?;
        for _ in 0..PROJECTION_STEPS {
            let heading = second.partials[along];
            let step = (first.point - second.point).dot(&heading) / heading.norm_squared();
            beside = (beside + step.clamp(-WIDEST_STEP, WIDEST_STEP)).clamp(0.0, 1.0);
            second = touch(beside, between.to)?;
        }
        let normals = [first, second].map(|contact| contact.area().normalize() * side);
        let centres = [
            first.point + normals[0] * self.radius,
            second.point + normals[1] * self.radius,
        ];
        // Each ball sweeps a tube, so only the distance across the passes counts.
        let heading = (first.partials[along] + second.partials[along]).try_normalize(0.0)?;
        let apart = (centres[1] - centres[0]) - heading * heading.dot(&(centres[1] - centres[0]));
        let depth_squared = self.radius * self.radius - apart.norm_squared() / 4.0;
        if depth_squared <= 0.0 {
            return Some(f64::INFINITY);
        }
        let up = normals[0] + normals[1];
        let up = apart
            .try_normalize(0.0)
            .map_or(up, |apart| up - apart * apart.dot(&up))
            .try_normalize(0.0)?;
        let crest = (centres[0] + centres[1]) / 2.0 - up * depth_squared.sqrt();
        let mut foot = self.place(at.midpoint(beside), between.middle());
        let mut under = sheet
            .regular(foot, self.place(0.5, between.middle()))
            .map(|_| sheet.at(foot))?;
        for _ in 0..PROJECTION_STEPS {
            let partials = nalgebra::Matrix3x2::from_columns(&under.partials);
            let Some(inverse) = (partials.transpose() * partials).try_inverse() else {
                break;
            };
            foot += inverse * partials.transpose() * (crest - under.point);
            foot = foot
                .sup(&self.place(0.0, between.from))
                .inf(&self.place(1.0, between.to));
            under = sheet.at(foot);
        }
        Some(
            (crest - under.point)
                .dot(&under.area().try_normalize(0.0)?)
                .abs(),
        )
    }
}

/// The widest step up to `room` that `fits`, searched outward from `guess`.
fn widest(guess: f64, room: f64, fits: impl Fn(f64) -> bool) -> f64 {
    let (mut good, mut bad) = (guess, f64::INFINITY);
    while good >= NARROWEST_STEP && !fits(good) {
        (good, bad) = (good / 2.0, good);
    }
    while bad.is_infinite() && good < room {
        let next = (2.0 * good).min(room);
        *(if fits(next) { &mut good } else { &mut bad }) = next;
    }
    for _ in (0..HALVINGS).take_while(move |_| bad.is_finite()) {
        let middle = good.midpoint(bad);
        *(if fits(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}
