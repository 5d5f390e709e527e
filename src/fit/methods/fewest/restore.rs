//! Puts exact lines and arcs back into a searched path wherever that costs no segment.

use super::{Span, solve};
use crate::curve::Side;
use crate::fit::FitError;
use crate::fit::context::FitContext;
use crate::geometry::{Interval, Pose};
use crate::measure::{Proved, covering};

/// This many arcs on each side are searched again to make room.
const ROOM: usize = 3;

/// A part shorter than this share of the arc that covers it has been merged for good.
const MERGED: f64 = 0.5;

/// `path` with as many of `parts` in it as fit. The parts are in order and do not overlap.
pub(super) fn restore(
    context: &FitContext,
    path: Vec<Proved>,
    parts: &[Vec<Proved>],
) -> Result<Vec<Proved>, FitError> {
    let mut rewriter = Rewriter {
        context,
        done: Vec::with_capacity(path.len()),
        fixed: 0,
        rest: path.into(),
    };
    for part in parts {
        rewriter.pin(part)?;
    }
    Ok(rewriter.finish())
}

/// Works along a path from its start.
struct Rewriter<'a> {
    context: &'a FitContext<'a>,
    done: Vec<Proved>,
    /// This many of `done` must not change again.
    fixed: usize,
    rest: std::collections::VecDeque<Proved>,
}

impl Rewriter<'_> {
    fn finish(mut self) -> Vec<Proved> {
        self.done.extend(self.rest);
        self.done
    }

    fn pin(&mut self, part: &[Proved]) -> Result<(), FitError> {
        let (first, last) = (&part[0], &part[part.len() - 1]);
        while let Some(arc) = self.rest.pop_front_if(|arc| arc.range.from < last.range.to) {
            self.done.push(arc);
        }
        let open = &self.done[self.fixed..];
        let length: f64 = part.iter().map(|piece| piece.segment.length()).sum();
        if open.is_empty()
            || length
                < MERGED
                    * open[covering(open, first.range.from.midpoint(last.range.to))]
                        .segment
                        .length()
        {
            return Ok(());
        }
        let start = self.fixed + covering(open, first.range.from).saturating_sub(ROOM);
        let following = ROOM.min(self.rest.len());
        let window: Vec<Proved> = self.done[start..]
            .iter()
            .chain(self.rest.range(..following))
            .copied()
            .collect();
        let opening = &window[0];
        let closing = &window[window.len() - 1];
        let budget = window.len().saturating_sub(part.len());
        let Some(before) = self.bridge(
            Interval::new(opening.range.from, first.range.from),
            [opening.segment.start_pose(), first.segment.start_pose()],
            Side::Before,
        )?
        else {
            return Ok(());
        };
        if before.len() > budget {
            return Ok(());
        }
        let after = self.bridge(
            Interval::new(last.range.to, closing.range.to),
            [last.segment.end_pose(), closing.segment.end_pose()],
            Side::After,
        )?;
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

    /// Arcs between two poses, on one `side` of a part. Where the curve has a corner at an end of
    /// `range`, they may have it too.
    fn bridge(
        &self,
        range: Interval,
        [start, end]: [Pose; 2],
        side: Side,
    ) -> Result<Option<Vec<Proved>>, FitError> {
        let chain = self.context.chain;
        let has_corner = |at: f64, pose: Pose| {
            at.fract() == 0.0
                && chain
                    .pieces
                    .get(at as usize)
                    .is_none_or(|piece| piece.corner > 0.0)
                && (chain.point(at) - pose.point).norm() <= 2.0 * chain.rounding
        };
        if range.width() <= 0.0 {
            let at_corner = has_corner(range.from, if side == Side::Before { start } else { end });
            let smooth = (start.tangent - end.tangent).norm() <= super::SAME_TANGENT
                && (start.point - end.point).norm() <= 2.0 * chain.rounding;
            return Ok((range.width() == 0.0 && (smooth || at_corner)).then(Vec::new));
        }
        let [own_start, own_end] = chain.end_poses(range);
        let choices = |at: f64, given: Pose, own: Pose| {
            [
                Some(given),
                Some(own).filter(|own| has_corner(at, given) && *own != given),
            ]
            .into_iter()
            .flatten()
        };
        let mut best: Option<Vec<Proved>> = None;
        for start in choices(range.from, start, own_start) {
            for end in choices(range.to, end, own_end) {
                match solve(self.context, Span { range, start, end }) {
                    Err(FitError::Stalled { .. }) => {}
                    solved => {
                        best = best
                            .into_iter()
                            .chain([solved?.draft.proved])
                            .min_by_key(Vec::len)
                    }
                }
            }
        }
        Ok(best)
    }
}
