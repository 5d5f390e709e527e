//! Bézier spans end to end, with the place of each sample along them. Each run becomes one such
//! *stretch*, and the base curve is all of them appended.

use std::f64::consts::FRAC_PI_2;

use super::circle::Circle;
use super::ends::Junction;
use crate::curve::hermite::blend;
use crate::curve::linking::Span;
use crate::curve::{Bezier, Foot, Side, Vertex};
use crate::geometry::{Interval, Pose, Vector, index_reaching, turn_between};

/// A hook undoes at least this many radians of its turning, as seen along this many chords. Less
/// gives up sound lines and arcs, and more leaves wiggles at their ends.
const LEAST_HOOK: f64 = 0.7;
const HOOK_CHORDS: usize = 16;

/// The parameter of its spans starts at zero, and is close to their length.
#[derive(Default)]
pub(super) struct Stretch<const D: usize> {
    pub spans: Vec<Span<D>>,
    /// The parameter beside each of the run's points.
    pub places: Vec<f64>,
    /// Those of the least-squares splines among the spans.
    pub control_polygons: Vec<Vec<Vector<D>>>,
}

impl<const D: usize> Stretch<D> {
    pub fn span_at(&self, at: f64) -> usize {
        index_reaching(&self.spans, at, |span| span.source)
    }

    pub fn point(&self, at: f64) -> Vector<D> {
        let span = &self.spans[self.span_at(at)];
        span.bezier.point(span.source.share(at))
    }

    pub fn pose(&self, at: f64) -> Pose<D> {
        let span = &self.spans[self.span_at(at)];
        let t = span.source.share(at);
        let jet = span.bezier.jet(t);
        let at_stop = || span.bezier.one_sided_tangent(t, Side::After, 0.0);
        let tangent = jet.velocity.try_normalize(0.0).unwrap_or_else(at_stop);
        Pose::new(jet.point, tangent)
    }

    /// The span that holds the foot of `vertex`, and the foot on it. The search starts at the
    /// vertex's parameter in the span at `index`, and may go on into a neighbour.
    pub fn foot(&self, index: usize, vertex: Vertex<D>, is_closed: bool) -> (&Span<D>, Foot) {
        let (span, count) = (&self.spans[index], self.spans.len());
        let foot = span
            .bezier
            .foot(vertex.point, span.source.share(vertex.at), 0.0);
        let (next, start) = match foot.at {
            ..=0.0 if index > 0 || is_closed => (&self.spans[(index + count - 1) % count], 1.0),
            1.0.. if index + 1 < count || is_closed => (&self.spans[(index + 1) % count], 0.0),
            _ => return (span, foot),
        };
        let beyond = next.bezier.foot(vertex.point, start, 0.0);
        if beyond.distance < foot.distance {
            (next, beyond)
        } else {
            (span, foot)
        }
    }

    /// Whether it turns one way and back within `reach` of its start (side 0) or its end.
    pub fn hooks(&self, side: usize, reach: f64) -> bool {
        let length = self.length();
        let point = |along: f64| self.point(if side == 0 { along } else { length - along });
        let chords = Interval::new(0.0, reach.min(length)).parts(HOOK_CHORDS);
        let directions: Vec<Vector<D>> = chords
            .filter_map(|chord| (point(chord.to) - point(chord.from)).try_normalize(0.0))
            .collect();
        let turns = directions
            .windows(2)
            .map(|two| turn_between(two[0], two[1]));
        let turning: f64 = turns.clone().map(|turn| turn.norm()).sum();
        turning - turns.sum::<Vector<3>>().norm() > LEAST_HOOK
    }

    pub fn length(&self) -> f64 {
        self.spans.last().map_or(0.0, |span| span.source.to)
    }

    pub fn push(&mut self, bezier: Bezier<D>, length: f64) {
        let from = self.length();
        let source = Interval::new(from, from + length);
        self.spans.push(Span { bezier, source });
    }

    /// `None` if the ends have changed places.
    pub fn line(line: &Circle<D>, ends: [Junction<D>; 2], points: &[Vector<D>]) -> Option<Self> {
        let start = line.nearest(ends[0].point);
        let length = Some(start.length_to(ends[1].point)).filter(|length| *length > 0.0)?;
        let mut stretch = Self::default();
        stretch.places.extend(start.lengths(points));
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
            let end = match index {
                0 => ends[0],
                _ if index == count => ends[1],
                _ => return own,
            };
            Pose::new(end.point, end.tangent.unwrap_or(own.tangent))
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
