//! The Bézier spans of one run, and where its points lie along them.

use std::f64::consts::FRAC_PI_2;

use super::circle::Circle;
use super::ends::Junction;
use crate::curve::Bezier;
use crate::curve::hermite::blend;
use crate::curve::linking::Span;
use crate::geometry::{Interval, Pose, Vector, turn_between};

/// The parameter of its spans starts at zero, and is close to their length.
#[derive(Default)]
pub(super) struct Stretch<const D: usize> {
    pub spans: Vec<Span<D>>,
    /// The parameter beside each of the run's points.
    pub places: Vec<f64>,
    /// That of the least-squares spline, if the spans are one.
    pub control_polygon: Option<Vec<Vector<D>>>,
}

impl<const D: usize> Stretch<D> {
    /// Whether it turns one way and back within `reach` of its start (side 0) or its end.
    pub fn hooks(&self, side: usize, reach: f64) -> bool {
        const STEPS: u32 = 16;
        /// The turning that is undone again, in radians.
        const LEAST_HOOK: f64 = 0.7;
        let length = self.length();
        let point = |step: u32| {
            let along = reach.min(length) * f64::from(step) / f64::from(STEPS);
            let at = if side == 0 { along } else { length - along };
            let span = &self.spans[self
                .spans
                .partition_point(|span| span.source.to < at)
                .min(self.spans.len() - 1)];
            span.bezier
                .point((at - span.source.from) / (span.source.to - span.source.from))
        };
        let directions: Vec<Vector<D>> = (0..STEPS)
            .filter_map(|step| (point(step + 1) - point(step)).try_normalize(0.0))
            .collect();
        let turns = || {
            directions
                .windows(2)
                .map(|pair| turn_between(pair[0], pair[1]))
        };
        turns().map(|turn| turn.norm()).sum::<f64>() - turns().sum::<Vector<3>>().norm()
            > LEAST_HOOK
    }

    pub fn length(&self) -> f64 {
        self.spans.last().map_or(0.0, |span| span.source.to)
    }

    pub fn push(&mut self, bezier: Bezier<D>, length: f64) {
        let from = self.length();
        self.spans.push(Span {
            bezier,
            source: Interval::new(from, from + length),
        });
    }

    /// `None` if the ends have changed places.
    pub fn line(line: &Circle<D>, ends: [Junction<D>; 2], points: &[Vector<D>]) -> Option<Self> {
        let start = line.nearest(ends[0].point);
        let length = Some(start.length_to(ends[1].point)).filter(|length| *length > 0.0)?;
        let mut stretch = Self {
            places: start.lengths(points).collect(),
            ..Self::default()
        };
        stretch.push(Bezier::polynomial(ends.map(|end| end.point)), length);
        Some(stretch)
    }

    /// The spans are exact arcs if `circle` meets both `ends`, and otherwise bend a little to do so.
    pub fn arc(circle: &Circle<D>, ends: [Junction<D>; 2], points: &[Vector<D>]) -> Option<Self> {
        let start = circle.nearest(ends[0].point);
        let places: Vec<f64> = start.lengths(points).collect();
        let length = places.last()? + start.nearest(*points.last()?).length_to(ends[1].point);
        let count = (length * circle.curvature.norm() / FRAC_PI_2)
            .ceil()
            .max(1.0) as usize;
        let step = Some(length / count as f64).filter(|step| *step > 0.0)?;
        let pose = |index: usize| {
            let own = start.advanced(step * index as f64).pose;
            let end = [0, count]
                .iter()
                .position(|end| *end == index)
                .map(|side| ends[side]);
            end.map_or(own, |end| Pose {
                point: end.point,
                tangent: end.tangent.unwrap_or(own.tangent),
            })
        };
        let mut stretch = Self {
            places,
            ..Self::default()
        };
        for index in 0..count {
            stretch.push(blend(pose(index), pose(index + 1))?, step);
        }
        Some(stretch)
    }
}
