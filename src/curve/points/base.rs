//! Puts the base curve together from its runs, and measures every point against it.

use super::circle::{Circle, Form};
use super::convexity::Polygon;
use super::ends::{Junction, Placed};
use super::junctions::Outline;
use super::refiner::foot_on;
use super::runs::{GREATEST_RESIDUAL, Run};
use super::samples::Samples;
use super::section::{End, Section};
use super::stretch::Stretch;
use super::{Vertex, crossings};
use crate::curve::linking::Span;
use crate::geometry::Vector;

/// Each round frees the runs that miss their points or halves the bow of legs that cross.
const ROUNDS: usize = 8;
/// With less noise than this share of the tolerance, a swerve is part of the shape.
const QUIET_SHARE: f64 = 0.1;
/// A circle meets a tangent that is within this many radians of its own.
const SAME_DIRECTION: f64 = 1e-9;

/// The spans of a whole curve, with a parameter that is close to their length.
pub(super) struct Base<const D: usize> {
    pub spans: Vec<Span<D>>,
    /// The parameter beside each sample.
    pub places: Vec<f64>,
    pub control_polygons: Vec<Vec<Vector<D>>>,
    /// No sample of a free run is farther than this from the spans.
    pub free_residual: f64,
    /// Whether each sample is a corner.
    pub corners: Vec<bool>,
    pub is_closed: bool,
}

impl<const D: usize> Base<D> {
    /// `None` if the points determine no curve.
    pub fn fit(samples: &Samples<D>) -> Option<Self> {
        let mut outline = Outline::new(samples);
        let mut slack = vec![1.0; samples.count];
        for _ in 0..ROUNDS {
            let (base, is_unfit) = Self::of(&outline, &slack)?;
            if is_unfit.contains(&true) {
                if outline.release(|index, _| is_unfit[index]) {
                    continue;
                }
                break;
            }
            let crossing = crossings::new_crossings(&base, samples);
            if crossing.is_empty() {
                return Some(base);
            }
            for leg in crossing {
                slack[leg] /= 2.0;
            }
            let is_taut = |leg: usize| slack[leg % samples.count] < 1.0;
            outline.release(|_, run| {
                run.form() == Some(Form::Arc) && (run.first..run.last).any(is_taut)
            });
        }
        let (base, is_unfit) = Self::of(&outline, &slack)?;
        if !is_unfit.contains(&true) {
            return Some(base);
        }
        outline.release(|_, _| true);
        Self::of(&outline, &slack).map(|(base, _)| base)
    }

    /// The curve of an outline, and whether each of its runs misses its points.
    fn of(outline: &Outline<D>, slack: &[f64]) -> Option<(Self, Vec<bool>)> {
        let samples = outline.samples;
        let placed = Placed::new(outline);
        let mut base = Self {
            spans: Vec::new(),
            places: vec![0.0; samples.count],
            control_polygons: Vec::new(),
            free_residual: 0.0,
            corners: (0..samples.count)
                .map(|index| outline.breaks.is_corner(index))
                .collect(),
            is_closed: samples.closure.is_closed(),
        };
        let mut is_unfit = vec![false; placed.runs.len()];
        // The runs that end so far off the shape that the curve has to swerve back to it.
        let mut misleading = Vec::new();
        for (index, run) in placed.runs.iter().enumerate() {
            let (ends, points) = (placed.ends(index), &samples.points[run.range()]);
            let exact = run.shape.and_then(|(form, circle)| match form {
                Form::Line => Stretch::line(&outline.runs[index].circle()?, ends, points),
                Form::Arc => Stretch::arc(&circle, ends, points),
            });
            is_unfit[index] = run.shape.is_some() && exact.is_none();
            match exact {
                Some(stretch) => base.append(run, stretch),
                None if is_unfit[index] => {}
                None => {
                    let stretch = fillet(ends, points)
                        .or_else(|| free_stretch(outline, &placed, index, slack))?;
                    for (side, other) in [outline.before(index), outline.after(index)]
                        .into_iter()
                        .enumerate()
                    {
                        let is_led = |other: &usize| {
                            outline.runs[*other].legs() > 1
                                && outline.runs[*other].shape.is_some()
                                && ends[side].tangent.is_some()
                        };
                        misleading.extend(other.filter(is_led).filter(|_| {
                            samples.noise > QUIET_SHARE * samples.tolerance
                                && stretch.hooks(side, samples.stride())
                        }));
                    }
                    base.append(run, stretch);
                }
            }
        }
        for index in misleading {
            is_unfit[index] = true;
        }
        if is_unfit.contains(&true) {
            return Some((base, is_unfit));
        }
        for (run, is_unfit) in placed.runs.iter().zip(&mut is_unfit) {
            for index in run.range().map(|index| index % samples.count) {
                let (foot, distance) = base.foot(samples.points[index], base.places[index]);
                base.places[index] = foot.at;
                match run.shape {
                    Some(_) => *is_unfit |= distance > GREATEST_RESIDUAL * samples.tolerance,
                    None => base.free_residual = base.free_residual.max(distance),
                }
            }
        }
        Some((base, is_unfit))
    }

    pub fn length(&self) -> f64 {
        self.spans.last().map_or(0.0, |span| span.source.to)
    }

    fn append(&mut self, run: &Run<D>, stretch: Stretch<D>) {
        let walked = self.length();
        let count = self.places.len();
        // Backwards, so that a point which both starts and ends a loop is at its start.
        for (offset, place) in stretch.places.iter().enumerate().rev() {
            self.places[(run.first + offset) % count] = walked + place;
        }
        self.control_polygons.extend(stretch.control_polygon);
        let shifted = |span: Span<D>| Span {
            source: span.source.shifted(walked),
            ..span
        };
        self.spans.extend(stretch.spans.into_iter().map(shifted));
    }

    pub fn span_at(&self, at: f64) -> usize {
        self.spans
            .partition_point(|span| span.source.to < at)
            .min(self.spans.len() - 1)
    }

    /// The foot of `point` near the parameter `near`, and its distance.
    pub fn foot(&self, point: Vector<D>, near: f64) -> (Vertex<D>, f64) {
        let (span, foot) = foot_on(
            &self.spans,
            self.span_at(near),
            Vertex { at: near, point },
            self.is_closed,
        );
        (
            Vertex {
                at: self.spans[span].source.at(foot.at),
                point,
            },
            foot.distance,
        )
    }
}

/// One arc for a single leg, if one has both of its tangents.
fn fillet<const D: usize>(ends: [Junction<D>; 2], points: &[Vector<D>]) -> Option<Stretch<D>> {
    let circle = Circle::through(ends[0].pose().filter(|_| points.len() == 2)?, ends[1].point)?;
    let arrives =
        (circle.nearest(ends[1].point).pose.tangent - ends[1].tangent?).norm() <= SAME_DIRECTION;
    (arrives && circle.curvature.norm() > 0.0).then(|| Stretch::arc(&circle, ends, points))?
}

fn free_stretch<const D: usize>(
    outline: &Outline<D>,
    placed: &Placed<D>,
    index: usize,
    slack: &[f64],
) -> Option<Stretch<D>> {
    let samples = outline.samples;
    let run = &placed.runs[index];
    let junctions = placed.ends(index);
    let mut points = samples.points[run.range()].to_vec();
    (points[0], points[run.legs()]) = (junctions[0].point, junctions[1].point);
    let is_loop = outline.after(index) == Some(index) && !outline.is_fixed(run.first);
    let slack: Vec<f64> = (run.first..run.last)
        .map(|leg| slack[leg % samples.count])
        .collect();
    let polygon = Polygon {
        points: &points,
        ends: (!is_loop)
            .then(|| junctions.map(|junction| junction.tangent.map_or(End::Natural, End::Tangent))),
        slack: &slack,
        noise: samples.noise,
        stride: samples.stride(),
    };
    let section = Section::fit(&polygon, samples.tolerance)?;
    Some(polygon.mended(section))
}
