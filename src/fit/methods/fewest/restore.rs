//! Puts the curve's exact arcs back into a searched path wherever that costs no segment.

use std::collections::VecDeque;

use super::contour::Contour;
use super::corners::Corner;
use super::solve::solve;
use super::span::{End, Span};
use crate::fit::FitError;
use crate::fit::fuse::SAME_TANGENT;
use crate::fit::stretch::{Stretch, stretches};
use crate::geometry::{Interval, Vector};
use crate::measure::{Proved, covering};

/// This many arcs on each side are searched again to make room.
const ROOM: usize = 3;

/// An arc shorter than this share of the one that covers it has been merged for good.
const MERGED: f64 = 0.5;

/// The `path` of `span`, with as many of the exact arcs in it as fit.
pub(super) fn restore(
    contour: &Contour,
    span: Span,
    path: Vec<Proved>,
) -> Result<Vec<Proved>, FitError> {
    let parts = exact_arcs(contour, span.range);
    if parts.is_empty() {
        return Ok(path);
    }
    let mut rewriter = Rewriter {
        contour,
        span,
        done: Vec::with_capacity(path.len()),
        fixed: 0,
        rest: path.into(),
    };
    for part in parts {
        rewriter.pin(&part)?;
    }
    rewriter.done.extend(rewriter.rest);
    Ok(rewriter.done)
}

/// The stretches in `range` that are circular arcs, in order.
pub(super) fn exact_arcs(contour: &Contour, range: Interval) -> Vec<Vec<Proved>> {
    let chain = contour.context.chain;
    let inside = Interval::new(range.from.ceil(), range.to.floor());
    if inside.width() <= 0.0
        || !chain
            .parts(inside)
            .any(|part| part.piece.bezier.is_rational())
    {
        return Vec::new();
    }
    let runs = chain.runs_within(inside, 0.0).into_iter();
    runs.flat_map(|run| stretches(&contour.context, run))
        .filter_map(Stretch::into_exact)
        .filter(|part| !part[0].segment.is_line() && !contour.rejects_any(part))
        .collect()
}

/// Works along a path from its start.
struct Rewriter<'a> {
    contour: &'a Contour<'a>,
    span: Span,
    done: Vec<Proved>,
    /// This many of `done` must not change again.
    fixed: usize,
    rest: VecDeque<Proved>,
}

impl Rewriter<'_> {
    fn pin(&mut self, part: &[Proved]) -> Result<(), FitError> {
        let (first, last) = (&part[0], &part[part.len() - 1]);
        while let Some(arc) = self.rest.pop_front_if(|arc| arc.range.from < last.range.to) {
            self.done.push(arc);
        }
        let open = &self.done[self.fixed..];
        let length: f64 = part.iter().map(|piece| piece.segment.length()).sum();
        let middle = first.range.from.midpoint(last.range.to);
        if open.is_empty() || length < MERGED * open[covering(open, middle)].segment.length() {
            return Ok(());
        }
        let start = self.fixed + covering(open, first.range.from).saturating_sub(ROOM);
        let following = ROOM.min(self.rest.len());
        let opening = self.done[start];
        let closing = *self
            .rest
            .range(..following)
            .next_back()
            .unwrap_or(&self.done[self.done.len() - 1]);
        let Some(budget) = (self.done.len() - start + following).checked_sub(part.len()) else {
            return Ok(());
        };
        let before = self.bridge(Span {
            range: Interval::new(opening.range.from, first.range.from),
            start: if start == 0 {
                self.span.start
            } else {
                End::fixed(opening.segment.start_pose())
            },
            end: End::fixed(first.segment.start_pose()),
        })?;
        let Some(before) = before.filter(|before| before.len() <= budget) else {
            return Ok(());
        };
        let after = self.bridge(Span {
            range: Interval::new(last.range.to, closing.range.to),
            start: End::fixed(last.segment.end_pose()),
            end: if following == self.rest.len() {
                self.span.end
            } else {
                End::fixed(closing.segment.end_pose())
            },
        })?;
        if let Some(after) = after.filter(|after| before.len() + after.len() <= budget) {
            self.done.truncate(start);
            self.done.extend(before.iter().chain(part));
            self.fixed = self.done.len();
            self.rest.drain(..following);
            for arc in after.into_iter().rev() {
                self.rest.push_front(arc);
            }
        }
        Ok(())
    }

    /// The arcs of a span beside an exact arc. Where a fixed end is on a vertex of the curve, they
    /// may have a corner there too.
    fn bridge(&self, mut span: Span) -> Result<Option<Vec<Proved>>, FitError> {
        let (contour, chain) = (self.contour, self.contour.context.chain);
        let is_near = |a: Vector, b: Vector| (a - b).norm() <= 2.0 * chain.rounding;
        let corner = |at: f64, end: &End| {
            let has_vertex = chain
                .pieces
                .get(at as usize)
                .is_some_and(|piece| piece.corner > 0.0);
            (self.span.range.surrounds(at)
                && at.fract() == 0.0
                && has_vertex
                && is_near(chain.point(at), end.pose.point))
            .then(|| Corner::new(contour, at, contour.curve.distances(self.span.range)))
        };
        span.start =
            corner(span.range.from, &span.start).map_or(span.start, |corner| corner.leaving);
        span.end = corner(span.range.to, &span.end).map_or(span.end, |corner| corner.arriving);
        if span.range.width() <= 0.0 {
            let (start, end) = (span.start, span.end);
            let meets = is_near(start.pose.point, end.pose.point)
                && (start.angles().or(end.angles()).is_some()
                    || (start.pose.tangent - end.pose.tangent).norm() <= 4.0 * SAME_TANGENT);
            return Ok((span.range.width() == 0.0 && meets).then(Vec::new));
        }
        match solve(contour, span) {
            Err(FitError::Stalled { .. }) => Ok(None),
            solved => Ok(Some(solved?.proved).filter(|arcs| !contour.rejects_any(arcs))),
        }
    }
}
