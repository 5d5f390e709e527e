//! The two-sided distance between curves and a path that we did not make.

use std::sync::Arc;

use super::backward::Backward;
use super::{Context, Match, Review, Row, Spot, Stroke, Watcher, overruns};
use crate::arc::{Frame, Path};
use crate::curve::{Band, Basis, Chain, Limits, Side, Weighted};
use crate::fit::{Cancel, Construction, Fit, FitError, FitOptions, Fittable};
use crate::geometry::map_in_parallel;
use crate::geometry::{Bounds, Interval};
use crate::measure::{Deviation, Leaf, Proved, SegmentIndex, Sweep};

/// A part of a curve is not cut at all if the path is more than this many tolerances from it, and
/// more than this share of the drawing's size.
const UNCUT_TOLERANCES: f64 = 10.0;
const UNCUT_SHARE: f64 = 0.005;

/// To measure from the path, the curves are replaced by arcs within this share of the deviation.
const STAND_IN_SHARE: f64 = 1e-3;

/// About this share of the work is the measurement from the curves to the path.
const FOLLOWING_SHARE: f64 = 0.8;

/// The distance beyond which a curve is not cut, and a cut follows no curve.
pub(super) fn far<const D: usize>(tolerance: f64, chains: impl Iterator<Item = Bounds<D>>) -> f64 {
    (UNCUT_TOLERANCES * tolerance).max(UNCUT_SHARE * Bounds::union(chains).diagonal())
}

/// The curves that one thread takes at a time.
const BATCH: usize = 64;

/// Follows one curve, and finds the segments that are nearest along it.
fn follow<const D: usize>(
    chain: &Chain<D>,
    band: &Band,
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

pub(super) fn measure<const D: usize>(
    chains: &[(usize, Arc<Chain<D>>)],
    strokes: Vec<Stroke<D>>,
    options: &FitOptions,
    limits: Limits,
    watcher: Watcher,
) -> Result<Review<D>, FitError>
where
    Chain<D>: Fittable<D>,
{
    let tolerance = options.tolerance;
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
    let curves = chains
        .iter()
        .map(|(subject, chain)| Ok((*subject, chain, Band::of(chain, tolerance)?)))
        .collect::<Result<Vec<_>, FitError>>()?;
    let far = far(
        curves
            .iter()
            .map(|(.., band)| band.coarsest())
            .fold(tolerance, f64::max),
        chains.iter().map(|(_, chain)| chain.bounds),
    );
    let mut matches = Vec::with_capacity(chains.len());
    for batch in curves.chunks(BATCH) {
        let followed = map_in_parallel(batch, |(_, chain, band)| {
            follow(chain, band, &segment_index, far, watcher.cancel)
        });
        for ((subject, chain, band), leaves) in batch.iter().zip(followed) {
            let leaves = leaves?;
            for leaf in leaves.iter().filter(|leaf| leaf.hit.distance <= far) {
                let row = &mut rows[leaf.hit.owner];
                let allowed = band.tolerance_at(leaf.range.middle());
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
            let mut found = matched(
                *subject,
                chain,
                &leaves,
                &rows,
                &segment_index,
                options,
                far,
            );
            found.overruns = overruns::of(&found, band, &leaves, &rows, far);
            found.fit.options.tolerance = chain.steering.tolerance.unwrap_or(tolerance);
            found.fit.band = band.clone();
            matches.push(found);
        }
        (watcher.progress)(FOLLOWING_SHARE * matches.len() as f64 / chains.len() as f64);
    }

    let there = matches
        .iter()
        .map(|found| found.fit.error_bound)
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
    let deviation = rows.iter().map(|row| row.error).fold(there, f64::max);
    Ok(Review {
        tolerance,
        limits,
        deviation,
        rows,
        matches,
        findings: Vec::new(),
        excursion: None,
        segment_index,
        context: Context::default(),
    })
}

/// Makes a fit of the segments that are nearest along a curve, so that overlays and plots can show
/// them.
fn matched<const D: usize>(
    subject: usize,
    chain: &Arc<Chain<D>>,
    leaves: &[Leaf],
    rows: &[Row<D>],
    segment_index: &SegmentIndex<D>,
    options: &FitOptions,
    far: f64,
) -> Match<D> {
    let hull = |group: &[Leaf]| Interval::new(group[0].range.from, group[group.len() - 1].range.to);
    let groups = || leaves.chunk_by(|a, b| a.hit.owner == b.hit.owner);
    // These are kept for every curve, so spare room in them would add up.
    let count = groups().count();
    let mut proved = Vec::with_capacity(count);
    let mut segments = Vec::with_capacity(count);
    let mut owners = Vec::with_capacity(count);
    for group in groups() {
        let worst = group
            .iter()
            .max_by(|a, b| a.hit.distance.total_cmp(&b.hit.distance))
            .unwrap_or(&group[0]);
        let segment = rows[worst.hit.owner].stroke.segment;
        let pose = chain.pose(hull(group).middle(), Side::After);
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
            range: hull(group),
            deviation,
        });
        segments.push(segment);
        owners.push(worst.hit.owner);
    }
    let points = if let Basis::Points(data) = &chain.basis {
        &data.points[..]
    } else {
        &[]
    };
    let to_points = points
        .iter()
        .filter_map(|vertex| segment_index.nearest(vertex.point + chain.origin))
        .map(|hit| hit.distance);
    let error_bound = leaves
        .iter()
        .map(|leaf| leaf.bound)
        .chain(to_points)
        .fold(0.0, f64::max);
    let is_far = |leaf: &Leaf| leaf.hit.distance > far;
    let uncut = leaves
        .chunk_by(|a, b| is_far(a) == is_far(b))
        .filter(|group| is_far(&group[0]))
        .map(hull)
        .collect();
    let fit = Fit {
        path: Path::loose(segments),
        error_bound,
        options: *options,
        chain: chain.clone(),
        proved,
        construction: Construction::default(),
        band: Band::even(chain.whole(), options.tolerance),
        unmet: Vec::new(),
    };
    Match {
        subject,
        fit,
        rows: owners,
        uncut,
        overruns: Vec::new(),
    }
}
