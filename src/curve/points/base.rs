//! Puts the base curve together from a sequence of runs, and measures every point against it.
//!
//! Earlier stages judge each run by itself, and only the whole curve shows whether they were right.
//! So it is built, checked, and built again with the runs that failed made free.

use super::circle::{Circle, Form};
use super::convexity::Polygon;
use super::crossings::new_crossings;
use super::ends::{Junction, Placed};
use super::input::{Between, Mark, Points};
use super::junctions::{RunSequence, SAME_DIRECTION};
use super::runs::Run;
use super::samples::{GREATEST_RESIDUAL, Samples};
use super::spline::End;
use super::stretch::Stretch;
use crate::curve::{Basis, Chain, CurveError, Data, Vertex};
use crate::geometry::Vector;

/// The curve is built again at most this often. Each round costs as much as the first, and halves
/// the bow of the legs that still cross.
const ROUNDS: usize = 8;

pub(super) struct Base<const D: usize> {
    /// It has a place for each sample.
    curve: Stretch<D>,
    /// No sample of a free run is farther than this from the curve.
    spline_residual: f64,
    /// Whether each sample is a corner.
    corners: Vec<bool>,
    /// Whether each run misses its points, or makes the spline beside it hook.
    is_unfit: Vec<bool>,
    is_closed: bool,
}

impl<const D: usize> Base<D> {
    /// `None` if the points determine no curve.
    pub fn fit(mut sequence: RunSequence<D>) -> Option<Self> {
        let samples = sequence.samples;
        let mut slack = vec![1.0; samples.count];
        let mut base = Self::of(&sequence, &slack)?;
        for _ in 0..ROUNDS {
            if base.is_unfit.contains(&true) {
                if !sequence.release(|index, _| base.is_unfit[index]) {
                    break;
                }
            } else {
                let crossing = new_crossings(&base.curve, samples);
                if crossing.is_empty() {
                    break;
                }
                for leg in crossing {
                    slack[leg] /= 2.0;
                }
                let is_taut = |leg: usize| slack[leg % samples.count] < 1.0;
                sequence.release(|_, run| {
                    run.form() == Some(Form::Arc) && (run.first..run.last).any(is_taut)
                });
            }
            base = Self::of(&sequence, &slack)?;
        }
        if base.is_unfit.contains(&true) {
            sequence.release(|_, _| true);
            base = Self::of(&sequence, &slack)?;
        }
        Some(base)
    }

    /// One attempt. `slack` is how much of its natural bow each leg may have.
    fn of(sequence: &RunSequence<D>, slack: &[f64]) -> Option<Self> {
        let samples = sequence.samples;
        let placed = Placed::new(sequence);
        let is_corner = |index: usize| sequence.breaks.is_corner(index);
        let mut base = Self {
            curve: Stretch::default(),
            spline_residual: 0.0,
            corners: (0..samples.count).map(is_corner).collect(),
            is_unfit: vec![false; placed.runs.len()],
            is_closed: samples.closure.is_closed(),
        };
        base.curve.places.resize(samples.count, 0.0);
        for (index, run) in placed.runs.iter().enumerate() {
            let (ends, points) = (placed.ends(index), &samples.points[run.range()]);
            let stretch = match run.shape {
                Some((Form::Line, _)) => {
                    Stretch::line(&sequence.runs[index].circle()?, ends, points)
                }
                Some((Form::Arc, circle)) => Stretch::arc(&circle, ends, points),
                None => {
                    Some(fillet(ends, points).or_else(|| spline(sequence, index, ends, slack))?)
                }
            };
            let Some(stretch) = stretch else {
                base.is_unfit[index] = true;
                continue;
            };
            // A line or an arc that ends off the shape makes the spline beside it swerve back.
            for (side, other) in sequence.beside(index).into_iter().enumerate() {
                if let Some(other) = other.filter(|_| run.shape.is_none())
                    && sequence.runs[other].legs() > 1
                    && sequence.runs[other].shape.is_some()
                    && ends[side].tangent.is_some()
                {
                    base.is_unfit[other] |= stretch.hooks(side, samples.stride());
                }
            }
            base.append(run, stretch);
        }
        if base.is_unfit.contains(&true) {
            return Some(base);
        }
        for (own, run) in placed.runs.iter().enumerate() {
            for index in run.range().map(|index| index % samples.count) {
                let (at, distance) = base.foot(samples.points[index], index);
                base.curve.places[index] = at;
                match run.shape {
                    Some(_) => {
                        base.is_unfit[own] |= distance > GREATEST_RESIDUAL * samples.tolerance
                    }
                    None => base.spline_residual = base.spline_residual.max(distance),
                }
            }
        }
        Some(base)
    }

    fn append(&mut self, run: &Run<D>, stretch: Stretch<D>) {
        let curve = &mut self.curve;
        let (walked, count) = (curve.length(), curve.places.len());
        // Backwards, so that a point which both starts and ends a loop is at its start.
        for (offset, place) in stretch.places.iter().enumerate().rev() {
            curve.places[(run.first + offset) % count] = walked + place;
        }
        curve.control_polygons.extend(stretch.control_polygons);
        for mut span in stretch.spans {
            span.source = span.source.shifted(walked);
            curve.spans.push(span);
        }
    }

    /// The parameter of the foot of `point` near the place of a `sample`, and its distance.
    fn foot(&self, point: Vector<D>, sample: usize) -> (f64, f64) {
        let at = self.curve.places[sample];
        let index = self.curve.span_at(at);
        let (span, foot) = self.curve.foot(index, Vertex { at, point }, self.is_closed);
        (span.source.at(foot.at), foot.distance)
    }

    /// The chain of the curve, which carries the `given` points and their feet on it.
    pub fn into_chain(
        self,
        given: &Points<D>,
        samples: &Samples<D>,
    ) -> Result<Chain<D>, CurveError> {
        let mut data = Data {
            spline_residual: self.spline_residual,
            has_start_tangent: matches!(given.marks[0], Mark::Tangent(_)),
            is_polyline: given.between == Between::Straight,
            ..Data::default()
        };
        for (index, (point, &owner)) in given.points.iter().zip(&samples.owners).enumerate() {
            let point = point - samples.origin;
            let (at, distance) = self.foot(point, owner);
            data.polygon.push(Vertex { at, point });
            data.residual = data.residual.max(distance);
            data.corners.extend(self.corners[owner].then_some(index));
        }
        data.control_polygons = self.curve.control_polygons;
        let mut chain = Chain::link(samples.origin, self.curve.spans, samples.closure, 0.0)?;
        for foot in &mut data.polygon {
            foot.at = chain.parameter_of_source(foot.at);
        }
        data.points = data.polygon.clone();
        data.points.sort_by(|a, b| a.at.total_cmp(&b.at));
        chain.basis = Basis::Points(data);
        Ok(chain)
    }
}

/// One arc for a single leg, if one has both of its tangents.
fn fillet<const D: usize>(ends: [Junction<D>; 2], points: &[Vector<D>]) -> Option<Stretch<D>> {
    let circle = Circle::through(ends[0].pose().filter(|_| points.len() == 2)?, ends[1].point)?;
    let arrives =
        (circle.nearest(ends[1].point).pose.tangent - ends[1].tangent?).norm() <= SAME_DIRECTION;
    (arrives && circle.curvature.norm() > 0.0).then(|| Stretch::arc(&circle, ends, points))?
}

/// The spline of the free run at `index`, from one of its `ends` to the other.
fn spline<const D: usize>(
    sequence: &RunSequence<D>,
    index: usize,
    ends: [Junction<D>; 2],
    slack: &[f64],
) -> Option<Stretch<D>> {
    let samples = sequence.samples;
    let run = &sequence.runs[index];
    let mut points = samples.points[run.range()].to_vec();
    (points[0], points[run.legs()]) = (ends[0].point, ends[1].point);
    let is_loop = sequence.beside(index)[1] == Some(index) && !sequence.is_fixed(run.first);
    let slack: Vec<f64> = run.range().map(|leg| slack[leg % samples.count]).collect();
    let polygon = Polygon {
        points: &points,
        ends: (!is_loop).then(|| ends.map(|end| end.tangent.map_or(End::Natural, End::Tangent))),
        slack: &slack,
        noise: samples.noise,
        stride: samples.stride(),
    };
    polygon.fit(samples.tolerance)
}
