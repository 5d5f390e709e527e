//! The two-sided distance between curves and a path that we did not make, whose strokes may be reversed,
//! reordered, kinked or incomplete. Each curve is followed to find the strokes that are nearest along
//! it, and then each stroke is measured back to the curves.

use std::sync::Arc;

use super::backward::Backward;
use super::{Match, Review, Row, Spot, Watcher, overruns};
use crate::arc::Frame;
use crate::curve::{Band, Chain, Side, Weighted};
use crate::fit::{Cancel, FitError, Fittable};
use crate::geometry::{Bounds, Interval, map_in_parallel};
use crate::job::{Contour, Job};
use crate::measure::{Deviation, Leaf, Pairing, Proved, SegmentIndex, Sweep};
use crate::motion::Stroke;

/// A part of a curve is not cut at all if the path is more than this many tolerances from it, and
/// more than this share of the drawing's size. A nearer miss fails too, but as a deviation.
const UNCUT_TOLERANCES: f64 = 10.0;
const UNCUT_SHARE: f64 = 0.005;

/// To measure from the path, the curves are replaced by arcs within this share of the deviation. A
/// smaller share gives more digits, and takes more arcs.
const STAND_IN_SHARE: f64 = 1e-3;

/// About this share of the work is the measurement from the curves to the path.
const FOLLOWING_SHARE: f64 = 0.8;

/// The curves that one thread takes at a time. More would hold more of their leaves in memory.
const BATCH: usize = 64;

/// A curve that the strokes should follow.
pub(super) struct Target<const D: usize = 2> {
    /// The index of the job's contour that it is, or runs beside.
    pub contour: usize,
    pub is_beside: bool,
    pub chain: Arc<Chain<D>>,
    pub band: Band,
}

impl<const D: usize> Target<D> {
    pub fn of(index: usize, contour: &Contour<D>) -> Self {
        Self {
            contour: index,
            is_beside: false,
            chain: contour.chain.clone(),
            band: contour.band.clone(),
        }
    }

    /// The contours themselves, for a cut on the line.
    pub fn contours_of(job: &Job<D>) -> Vec<Self> {
        job.to_cut()
            .iter()
            .enumerate()
            .map(|(index, contour)| Self::of(index, contour))
            .collect()
    }
}

/// The distance beyond which one of these curves is not cut, and a cut follows none of them.
pub(super) fn far<'a, const D: usize>(
    tolerance: f64,
    curves: impl Iterator<Item = (&'a Arc<Chain<D>>, &'a Band)> + Clone,
) -> f64 {
    let coarsest = curves
        .clone()
        .map(|(_, band)| band.coarsest())
        .fold(tolerance, f64::max);
    let size = Bounds::union(curves.map(|(chain, _)| chain.bounds)).diagonal();
    (UNCUT_TOLERANCES * coarsest).max(UNCUT_SHARE * size)
}

/// Follows one curve, and finds the segments that are nearest along it.
fn follow<const D: usize>(
    Target { chain, band, .. }: &Target<D>,
    segment_index: &SegmentIndex<D>,
    far: f64,
    cancel: &Cancel,
) -> Result<Vec<Leaf>, FitError> {
    let mut leaves = Vec::new();
    for step in &band.steps {
        // What a segment was seen to miss by elsewhere says nothing of how closely to look here.
        let mut sweep = Sweep::new(segment_index, step.tolerance, far);
        for part in chain.parts(step.range) {
            cancel.check()?;
            let mut piece = if part.local == Interval::UNIT {
                part.piece.bezier.clone()
            } else {
                part.bezier()
            };
            for control in &mut piece.controls {
                *control = Weighted::new(control.point() + chain.origin, control.weight);
            }
            sweep.follow(&piece, part.range, &mut leaves);
        }
    }
    Ok(leaves)
}

/// The review of `strokes`, still without its findings.
pub(super) fn measure<const D: usize>(
    job: &Job<D>,
    targets: Vec<Target<D>>,
    strokes: Vec<Stroke<D>>,
    watcher: Watcher,
) -> Result<Review<D>, FitError>
where
    Chain<D>: Fittable<D>,
{
    let tolerance = job.tolerance();
    let segment_index = SegmentIndex::new(strokes.iter().map(|stroke| stroke.segment));
    let mut rows: Vec<Row<D>> = strokes
        .into_iter()
        .enumerate()
        .map(|(number, stroke)| Row {
            stroke,
            error: 0.0,
            tolerance,
            spot: None,
            number,
        })
        .collect();
    let far = far(
        tolerance,
        targets.iter().map(|target| (&target.chain, &target.band)),
    );
    let mut matches = Vec::with_capacity(targets.len());
    for batch in targets.chunks(BATCH) {
        let followed = map_in_parallel(batch, |target| {
            follow(target, &segment_index, far, watcher.cancel)
        });
        for (target, leaves) in batch.iter().zip(followed) {
            let leaves = leaves?;
            for leaf in leaves.iter().filter(|leaf| leaf.hit.distance <= far) {
                let row = &mut rows[leaf.hit.owner];
                let allowed = target.band.tolerance_at(leaf.range.middle());
                row.tolerance = if row.spot.is_some() {
                    row.tolerance.max(allowed)
                } else {
                    allowed
                };
                if leaf.bound >= row.error {
                    row.error = leaf.bound;
                    row.spot = Some(Spot {
                        curve: matches.len(),
                        at: leaf.range.middle(),
                    });
                }
            }
            let pairing = paired(target, &leaves, &rows, &segment_index);
            let is_far = |leaf: &Leaf| leaf.hit.distance > far;
            let uncut = leaves
                .chunk_by(|a, b| is_far(a) == is_far(b))
                .filter(|group| is_far(&group[0]));
            matches.push(Match {
                contour: target.contour,
                is_beside: target.is_beside,
                name: job.contours[target.contour].label.name.clone(),
                rows: pairing.numbers.clone(),
                uncut: uncut.map(range_of).collect(),
                overruns: overruns::of(&pairing, &leaves, &rows, far),
                pairing,
            });
        }
        (watcher.progress)(FOLLOWING_SHARE * matches.len() as f64 / targets.len() as f64);
    }

    let there = matches
        .iter()
        .map(|found| found.pairing.error_bound)
        .fold(0.0, f64::max);
    let accuracy = STAND_IN_SHARE * there.clamp(tolerance / 100.0, tolerance.max(far));
    let back = Backward {
        matches: &matches,
        accuracy,
        tolerance,
        cancel: watcher.cancel,
    };
    back.measure(&mut rows, |share| {
        (watcher.progress)(FOLLOWING_SHARE + (1.0 - FOLLOWING_SHARE) * share)
    })?;
    Ok(Review::new(job, rows, segment_index, matches))
}

fn range_of(leaves: &[Leaf]) -> Interval {
    Interval::new(leaves[0].range.from, leaves[leaves.len() - 1].range.to)
}

/// The curve with the strokes that are nearest along it, each turned to run its way.
fn paired<const D: usize>(
    Target { chain, band, .. }: &Target<D>,
    leaves: &[Leaf],
    rows: &[Row<D>],
    segment_index: &SegmentIndex<D>,
) -> Pairing<D> {
    let groups = || leaves.chunk_by(|a, b| a.hit.owner == b.hit.owner);
    // These are kept for every curve, so spare room in them would add up.
    let count = groups().count();
    let mut proved = Vec::with_capacity(count);

    let mut owners = Vec::with_capacity(count);
    for group in groups() {
        let worst = group
            .iter()
            .max_by(|a, b| a.hit.distance.total_cmp(&b.hit.distance))
            .unwrap_or(&group[0]);
        let segment = rows[worst.hit.owner].stroke.segment;
        let pose = chain.pose(range_of(group).middle(), Side::After);
        let frame = Frame::new(&segment);
        let runs_along = frame
            .foot(frame.local(pose.point + chain.origin))
            .tangent
            .dot(&pose.tangent)
            >= 0.0;
        let segment = if runs_along {
            segment
        } else {
            segment.reversed()
        };
        let deviation = Deviation {
            bound: group.iter().map(|leaf| leaf.bound).fold(0.0, f64::max),
            worst_at: worst.range.middle(),
        };
        proved.push(Proved {
            segment: segment.translated(-chain.origin),
            range: range_of(group),
            deviation,
        });

        owners.push(worst.hit.owner);
    }
    let points = chain.data().map_or(&[][..], |data| &data.points);
    let to_points = points
        .iter()
        .filter_map(|vertex| segment_index.nearest(vertex.point + chain.origin))
        .map(|hit| hit.distance);
    let error_bound = leaves
        .iter()
        .map(|leaf| leaf.bound)
        .chain(to_points)
        .fold(0.0, f64::max);
    Pairing::new(
        chain.clone(),
        band.clone(),
        proved.into(),
        owners,
        error_bound,
    )
}
