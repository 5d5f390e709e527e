//! The offset to one side of a path, trimmed wherever it would come closer than its distance.

use std::f64::consts::PI;

use super::clearance::{self, Loop, Piece, Unverified, path_of};
use crate::arc::Path;
use crate::curve::{Closure, Hand, MAX_COORDINATE};
use crate::fit::Fit;
use crate::text::place;

/// Where an open path has a loop or a crumb, its offset may follow the other side for up to this
/// many times the distance.
const LONGEST_DETOUR: f64 = 1.25 * PI;

/// With no tolerance to go by, a path's offset drops loops smaller than this share of the distance. A
/// smaller share would keep specks that no machine can cut.
const SPECK_SHARE: f64 = 1e-3;

/// Why a path has no offset.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum OffsetError {
    /// The distance is not finite, or is beyond ±10¹⁵.
    #[error("the distance must be a finite number within ±{MAX_COORDINATE:e}")]
    OutOfRange,
    /// The result failed its own check, as it may where pieces only just touch.
    #[error(
        "the offset failed its own check near {}; try a slightly different distance",
        place(near)
    )]
    #[non_exhaustive]
    Unverified {
        /// The place of the failure.
        near: [f64; 2],
    },
}

impl Fit {
    /// [`Self::try_offset`], with no paths in place of an error.
    pub fn offset(&self, distance: f64) -> Vec<Path> {
        self.try_offset(distance).unwrap_or_default()
    }

    /// The [offset](Path::offset) of the path, without loops that are smaller than the tolerance.
    ///
    /// # Errors
    ///
    /// As [`Path::offset`].
    pub fn try_offset(&self, distance: f64) -> Result<Vec<Path>, OffsetError> {
        self.path.checked_offset(distance, self.band.finest())
    }
}

impl Path {
    /// The paths at `distance` to the left of the direction of travel (to the right if negative),
    /// trimmed where they would come closer than that. Those of a closed path are closed. There are
    /// none if the offset vanishes.
    ///
    /// ```
    /// use arcwright::{Path, Segment};
    ///
    /// let circle = Path::new([
    ///     Segment::from_bulge([5.0, 0.0], [-5.0, 0.0], 1.0)?,
    ///     Segment::from_bulge([-5.0, 0.0], [5.0, 0.0], 1.0)?,
    /// ])?;
    /// let radius = |paths: Vec<Path>| paths[0].smallest_radius().unwrap();
    /// assert!((radius(circle.offset(2.0)?) - 3.0).abs() < 1e-9);
    /// assert!((radius(circle.reversed().offset(2.0)?) - 7.0).abs() < 1e-9);
    /// assert!(circle.offset(6.0)?.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the distance is out of range, or the result fails its own check.
    pub fn offset(&self, distance: f64) -> Result<Vec<Self>, OffsetError> {
        self.checked_offset(
            distance,
            SPECK_SHARE * distance.abs().min(self.bounds().diagonal()),
        )
    }

    fn checked_offset(&self, distance: f64, tolerance: f64) -> Result<Vec<Self>, OffsetError> {
        if !(..=MAX_COORDINATE).contains(&distance.abs()) {
            return Err(OffsetError::OutOfRange);
        }
        self.trimmed_offset(distance, tolerance)
            .map_err(|Unverified(near)| OffsetError::Unverified { near: near.into() })
    }

    pub(crate) fn trimmed_offset(
        &self,
        distance: f64,
        tolerance: f64,
    ) -> Result<Vec<Self>, Unverified> {
        if distance == 0.0 {
            return Ok(vec![self.clone()]);
        }
        if distance < 0.0 {
            return Ok(self
                .reversed()
                .trimmed_offset(-distance, tolerance)?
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
