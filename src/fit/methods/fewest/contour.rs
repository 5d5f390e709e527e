//! One curve as every stage of the method sees it.

use super::measured::MeasuredCurve;
use super::tuning::Tuning;
use crate::arc::Segment;
use crate::curve::Limits;
use crate::fit::context::FitContext;
use crate::geometry::{Bounds, Interval};
use crate::measure::{Proof, Proved};

/// No segment is shorter than this share of the tolerance: a tenth, with room for rounding.
const SHORTEST_SHARE: f64 = 0.101;

/// A curve that is within this share of the tolerance of a line is straight: a tenth, with room
/// for rounding.
pub(super) const STRAIGHT_SHARE: f64 = 0.095;
/// The search stays this share inside a limit, so that rounding does not break it.
pub(super) const LIMIT_ROOM: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Contour<'a> {
    /// Its chain is the outline's, which goes twice round a closed curve.
    pub context: FitContext<'a>,
    pub curve: &'a MeasuredCurve<'a>,
    pub tuning: Tuning,
    /// The length of the shortest segment allowed.
    pub shortest: f64,
    /// The limits that every segment must keep. There are none but in a [`Self::strict`] contour.
    pub limits: Limits,
}

impl<'a> Contour<'a> {
    pub fn new(context: FitContext<'a>, curve: &'a MeasuredCurve<'a>) -> Self {
        Self {
            context,
            curve,
            tuning: Tuning::of(context.options.effort),
            shortest: SHORTEST_SHARE * context.options.tolerance.min(curve.length),
            limits: Limits::default(),
        }
    }

    /// The same contour without its listener.
    pub fn quiet(&self) -> Self {
        Self {
            context: self.context.quiet(),
            ..*self
        }
    }

    /// The same contour, on which the user's limits must be kept.
    pub fn strict(&self) -> Self {
        let limits = self.context.limits;
        Self {
            limits,
            shortest: limits.shortest_segment.map_or(self.shortest, |length| {
                self.shortest.max(length * (1.0 + LIMIT_ROOM))
            }),
            ..self.quiet()
        }
    }

    /// The sizes that the curvature of an arc may have.
    pub fn curvatures(&self) -> Interval {
        // A half turn at this curvature is well above the shortest segment.
        let sharpest =
            2.0 / (SHORTEST_SHARE * self.context.options.tolerance.min(self.curve.length));
        Interval::new(
            self.limits
                .largest_radius
                .map_or(0.0, |radius| (1.0 + LIMIT_ROOM) / radius),
            self.limits
                .smallest_radius
                .map_or(sharpest, |radius| sharpest.min((1.0 - LIMIT_ROOM) / radius)),
        )
    }

    /// Whether `segment` is a crumb, or breaks the limits of a strict contour.
    pub fn rejects(&self, segment: &Segment) -> bool {
        2.0 * segment.half_chord < self.shortest && segment.length() < self.shortest
            || self.limits.are_set() && breaks(self.limits, segment)
    }

    /// How many segments of `path` break the user's limits.
    pub fn breaches(&self, path: &[Proved]) -> usize {
        let limits = self.context.limits;
        path.iter()
            .filter(|arc| limits.are_set() && breaks(limits, &arc.segment))
            .count()
    }

    pub fn rejects_any(&self, path: &[Proved]) -> bool {
        path.iter().any(|arc| self.rejects(&arc.segment))
    }

    /// Proves segments that have not been through the gates, and so holds them to the narrowest
    /// part of the band near them.
    pub fn prove(&self, range: Interval, segments: &[Segment]) -> Option<Proof> {
        let mut context = self.context;
        if !context.necks.is_empty() {
            let bounds = Bounds::union(segments.iter().map(Segment::bounds));
            let near = context.necks.iter().filter(|neck| neck.reaches(&bounds));
            context.limit = near.fold(context.limit, |limit, neck| limit.min(neck.limit));
        }
        context.prove(range, segments)
    }
}

pub(super) fn breaks(limits: Limits, segment: &Segment) -> bool {
    limits
        .broken_by(segment.radius(), segment.length())
        .next()
        .is_some()
}
