//! One curve as every stage of the method sees it.

use super::outline::Outline;
use super::tuning::Tuning;
use crate::arc::Segment;
use crate::fit::context::FitContext;
use crate::geometry::{Bounds, Interval};
use crate::measure::{Proof, Proved};

/// No segment is shorter than this share of the tolerance: a tenth, with room for rounding.
const SHORTEST_SHARE: f64 = 0.101;

/// A curve that is within this share of the tolerance of a line is straight: a tenth, with room
/// for rounding.
pub(super) const STRAIGHT_SHARE: f64 = 0.095;

#[derive(Clone, Copy)]
pub(super) struct Contour<'a> {
    /// Its chain is the outline's, which goes twice round a closed curve.
    pub context: FitContext<'a>,
    pub outline: &'a Outline<'a>,
    pub tuning: Tuning,
    /// The length of the shortest segment allowed.
    pub shortest: f64,
}

impl<'a> Contour<'a> {
    pub fn new(context: FitContext<'a>, outline: &'a Outline<'a>) -> Self {
        Self {
            context,
            outline,
            tuning: Tuning::of(context.options.effort),
            shortest: SHORTEST_SHARE * context.options.tolerance.min(outline.length),
        }
    }

    /// The same contour without its listener.
    pub fn quiet(&self) -> Self {
        Self {
            context: self.context.quiet(),
            ..*self
        }
    }

    pub fn is_too_short(&self, segment: &Segment) -> bool {
        2.0 * segment.half_chord < self.shortest && segment.length() < self.shortest
    }

    pub fn has_short_segment(&self, path: &[Proved]) -> bool {
        path.iter().any(|arc| self.is_too_short(&arc.segment))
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
