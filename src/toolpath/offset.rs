//! The offset to one side of a path, trimmed wherever it would come closer than its distance.

use std::f64::consts::PI;

use super::clearance::{self, Loop, Piece, Unverified, path_of};
use crate::arc::Path;
use crate::curve::{Closure, Hand, MAX_COORDINATE};
use crate::fit::Fit;

/// Where an open path has a loop or a crumb, its offset may follow the other side for up to this
/// many times the distance.
const LONGEST_DETOUR: f64 = 1.25 * PI;

impl Fit {
    /// The paths at `distance` to the left of the direction of travel (to the right if negative),
    /// trimmed where they would come closer than that. Those of a closed path are closed. There are
    /// none if the offset vanishes or fails its own check, or if `distance` is not a finite number
    /// within ±10¹⁵.
    pub fn offset(&self, distance: f64) -> Vec<Path> {
        self.checked_offset(distance).unwrap_or_default()
    }

    pub(crate) fn checked_offset(&self, distance: f64) -> Result<Vec<Path>, Unverified> {
        match distance.abs() {
            0.0 => Ok(vec![self.path.clone()]),
            ..=MAX_COORDINATE => self.path.offset(distance, self.band.finest()),
            _ => Ok(Vec::new()),
        }
    }
}

impl Path {
    pub(crate) fn offset(&self, distance: f64, tolerance: f64) -> Result<Vec<Self>, Unverified> {
        if distance < 0.0 {
            return Ok(self
                .reversed()
                .offset(-distance, tolerance)?
                .iter()
                .map(Self::reversed)
                .collect());
        }
        let loops = clearance::loops(&[self], distance, tolerance)?;
        if !self.is_closed() {
            return Ok(loops
                .into_iter()
                .flat_map(|pieces| left_runs(pieces, LONGEST_DETOUR * distance))
                .collect());
        }
        // The left of a contour is its inside or its outside, however its crumbs and loops run.
        let least_winding = i32::from(self.area() > 0.0);
        let winding = self.winding();
        let on_left = loops
            .iter()
            .filter(|pieces| winding(pieces[0].segment.mid_pose().point) >= least_winding);
        Ok(on_left
            .map(|pieces| path_of(pieces, Closure::Closed))
            .collect())
    }
}

/// The parts of a loop round an open path that are on its left.
fn left_runs(mut pieces: Loop, longest_detour: f64) -> Vec<Path> {
    let hand = |piece: &Piece| piece.source.hand;
    let length = |run: &[Piece]| run.iter().map(|piece| piece.segment.length()).sum::<f64>();
    let change = (0..pieces.len()).find(|&index| {
        hand(&pieces[index]) != hand(&pieces[(index + pieces.len() - 1) % pieces.len()])
    });
    pieces.rotate_left(change.unwrap_or(0));
    let runs: Vec<&[Piece]> = pieces.chunk_by(|a, b| hand(a) == hand(b)).collect();
    let mut kept = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let [before, after] = [runs.len() - 1, 1].map(|step| runs[(index + step) % runs.len()]);
        let is_detour = hand(&run[0]).is_some()
            && hand(&before[0]) == hand(&after[0])
            && hand(&before[0]).is_some()
            && length(run) < longest_detour.min(length(before).max(length(after)));
        let side = if is_detour {
            hand(&before[0])
        } else {
            hand(&run[0])
        };
        kept.extend(
            run.iter()
                .map(|piece| (side == Some(Hand::Left)).then_some(*piece)),
        );
    }
    clearance::runs_of(kept)
        .iter()
        .map(|(run, closure)| path_of(run, *closure))
        .collect()
}
