//! The closed loops that keep one distance from a set of paths, on both of their sides.
//!
//! Every segment is moved sideways and every corner gets an arc round it. These pieces are cut where
//! they meet, those that are nearer than the distance to anything are dropped, and the rest are
//! joined. The result is checked, since a lost piece would spoil a part.

mod pieces;
mod stitching;

pub(super) use self::pieces::Piece;
use crate::arc::{Path, Segment};
use crate::curve::Closure;
use crate::geometry::{Bounds, Vector};
use crate::measure::SegmentIndex;

/// Ends within this share of the tolerance, or of the size, are one point: that distance is called
/// a weld. A larger weld joins loops more surely, and moves the cut more.
const WELD_SHARE: f64 = 1e-4;
const WELD_SHARE_OF_SIZE: f64 = 1e-11;
/// A result that fails its check is tried again with the distance changed by so many welds, which
/// parts pieces that only just touch.
const RETRIES: [f64; 4] = [0.0, 3.0, -3.0, 7.0];
/// A piece may be this many welds off the distance, and one that is left over as far from a loop.
const CHECKED_WELDS: f64 = 12.0;

/// Pieces end to end, with the paths on their right.
pub(super) type Loop = Vec<Piece>;

/// The loops could not be made to pass their check near this point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unverified(pub Vector);

pub(super) fn loops(
    paths: &[&Path],
    distance: f64,
    tolerance: f64,
) -> Result<Vec<Loop>, Unverified> {
    let bounds = Bounds::union(paths.iter().map(|path| path.bounds()));
    if bounds.is_empty() {
        return Ok(Vec::new());
    }
    let weld = (WELD_SHARE * tolerance.min(distance)).max(
        WELD_SHARE_OF_SIZE * (bounds.diagonal() + distance)
            + 64.0 * f64::EPSILON * bounds.centre().norm(),
    );
    let index = SegmentIndex::new(paths.iter().flat_map(|path| path.segments()).copied());
    let mut outcome = Err(Unverified(bounds.centre()));
    for change in RETRIES {
        outcome = attempt(paths, &index, distance + change * weld, weld);
        if outcome.is_ok() {
            break;
        }
    }
    let mut loops = outcome?;
    // A hole that is just as wide as the cut leaves a speck.
    loops.retain(|pieces| {
        Bounds::union(pieces.iter().map(|piece| piece.segment.bounds())).diagonal()
            > tolerance.min(distance)
    });
    Ok(loops)
}

fn attempt(
    paths: &[&Path],
    index: &SegmentIndex,
    distance: f64,
    weld: f64,
) -> Result<Vec<Loop>, Unverified> {
    let (loops, left_over) =
        stitching::stitch(pieces::clear_pieces(paths, index, distance, weld), weld);
    let places = |piece: &Piece| {
        [
            piece.segment.start,
            piece.segment.mid_pose().point,
            piece.segment.end,
        ]
    };

    let allowed = CHECKED_WELDS * weld;
    if let Some(point) = loops
        .iter()
        .flatten()
        .flat_map(places)
        .find(|point| (index.distance(*point) - distance).abs() > allowed)
    {
        return Err(Unverified(point));
    }
    let joined = SegmentIndex::new(loops.iter().flatten().map(|piece| piece.segment));
    let is_lost = |piece: &&Piece| {
        piece.segment.length() > allowed
            && joined.distance(piece.segment.mid_pose().point) > allowed
    };
    left_over
        .iter()
        .find(is_lost)
        .map_or(Ok(loops), |piece| Err(Unverified(piece.segment.start)))
}

/// The path of `pieces`, in which consecutive parts of one circle are joined again.
pub(super) fn path_of(pieces: &[Piece], closure: Closure) -> Path {
    /// Directions, and curvatures as shares, that differ by less are the same.
    const SAME: f64 = 1e-9;
    const GREATEST_SWEEP: f64 = 1.49 * std::f64::consts::PI;
    let mut joined: Vec<Segment> = Vec::new();
    for part in pieces.iter().map(|piece| piece.segment) {
        let whole = joined.last().and_then(|last| {
            let continues = (last.end_pose().tangent - part.tangent).norm() < SAME
                && (last.curvature() - part.curvature()).abs() <= SAME * part.curvature().abs()
                && (last.sweep() + part.sweep()).abs() < GREATEST_SWEEP;
            continues.then(|| Segment::through(last.start_pose(), part.end))?
        });
        if whole.is_some() {
            joined.pop();
        }
        joined.push(whole.unwrap_or(part));
    }
    Path::weld(joined, closure)
}

/// What is left of a loop from which some pieces have been taken.
pub(super) fn runs_of(mut kept: Vec<Option<Piece>>) -> Vec<(Vec<Piece>, Closure)> {
    let gap = kept.iter().position(Option::is_none);
    kept.rotate_left(gap.unwrap_or(0));
    let runs = kept.split(Option::is_none).filter(|run| !run.is_empty());
    runs.map(|run| {
        (
            run.iter().flatten().copied().collect(),
            Closure::from_closed(gap.is_none()),
        )
    })
    .collect()
}
