//! The second half of the two-sided distance: from another program's segments back to the curves.
//! It finds cuts that follow no curve, which following the curves cannot.

use cavalier_contours::static_aabb2d_index::Control;

use super::{Match, Row};
use crate::arc::Segment;
use crate::curve::Chain;
use crate::fit::{Cancel, FitError, Fittable, arcs_within};
use crate::geometry::{Interval, index_of};
use crate::geometry::{map_in_parallel, map_indices};
use crate::measure::{Proved, SegmentIndex, Sweep, TIGHTNESS, bound, find_crossing};

/// The curves that are replaced by arcs between two reports of progress.
const BATCH: usize = 256;

/// Raises the error of each row to the distance of its farthest point from the curves.
///
/// Most rows need only the ordinary bound. The others are measured against fine arcs that stand in
/// for the curves. Those take much memory, so they are made only for the curves that matter.
pub(super) struct Backward<'a, const D: usize> {
    pub matches: &'a [Match<D>],
    /// How near the arcs are to the curves.
    pub accuracy: f64,
    pub tolerance: f64,
    pub cancel: &'a Cancel,
}

/// A row that is still to be measured.
#[derive(Clone, Copy)]
struct Doubt {
    row: usize,
    /// No point of the row is farther from the curves.
    reach: f64,
}

impl<const D: usize> Backward<'_, D>
where
    Chain<D>: Fittable<D>,
{
    pub fn measure(&self, rows: &mut [Row<D>], progress: impl Fn(f64)) -> Result<(), FitError> {
        let is_along = map_indices(rows.len(), &|index| {
            lies_along_its_curve(&rows[index], index, self.matches)
        });
        let mut doubtful: Vec<usize> = (0..rows.len()).filter(|index| !is_along[*index]).collect();
        let curve_of = |row: &usize| rows[*row].spot.map(|spot| spot.curve);
        doubtful.sort_by_key(curve_of);
        let groups: Vec<&[usize]> = doubtful
            .chunk_by(|a, b| curve_of(a) == curve_of(b))
            .collect();
        let mut doubts = Vec::new();
        for (done, batch) in groups.chunks(BATCH).enumerate() {
            for found in map_in_parallel(batch, |group| self.against_own_curve(group, rows)) {
                doubts.extend(found?);
            }
            progress((done * BATCH + batch.len()) as f64 / groups.len() as f64);
        }
        // Another curve may be nearer than a row's own, which matters only if the error would rise.
        let (settled, open): (Vec<Doubt>, Vec<Doubt>) = doubts.into_iter().partition(|doubt| {
            doubt.reach <= rows[doubt.row].error * TIGHTNESS + self.accuracy
                && doubt.reach <= rows[doubt.row].tolerance
        });
        for Doubt { row, reach } in settled {
            rows[row].error = rows[row].error.max(reach);
        }
        let curves = self.stand_in(&self.curves_near(&open, rows))?;
        let distances = map_in_parallel(&open, |doubt| {
            self.distance(&rows[doubt.row].stroke.segment, &curves)
        });
        for (doubt, distance) in open.iter().zip(distances) {
            rows[doubt.row].error = rows[doubt.row].error.max(distance?);
        }
        Ok(())
    }

    /// Measures rows that follow one curve against that curve alone.
    fn against_own_curve(&self, group: &[usize], rows: &[Row<D>]) -> Result<Vec<Doubt>, FitError> {
        let own = rows[group[0]]
            .spot
            .map(|spot| self.stand_in(&[spot.curve]))
            .transpose()?;
        group
            .iter()
            .map(|&row| {
                let reach = own.as_ref().map_or(Ok(f64::INFINITY), |own| {
                    self.distance(&rows[row].stroke.segment, own)
                })?;
                Ok(Doubt { row, reach })
            })
            .collect()
    }

    /// The indices of the curves that can be the nearest to some point of the rows.
    fn curves_near(&self, doubts: &[Doubt], rows: &[Row<D>]) -> Vec<usize> {
        let Some(index) = index_of(self.matches.iter().map(|found| found.pairing.chain.bounds))
        else {
            return Vec::new();
        };
        let mut is_near = vec![false; self.matches.len()];
        for doubt in doubts {
            let segment = &rows[doubt.row].stroke.segment;
            let mut reach = doubt.reach;
            // Any point of any curve limits the search, and one of a nearby curve limits it well.
            index.visit_neighbors(
                segment.start[0],
                segment.start[1],
                &mut |curve: usize, _| {
                    let chain = &self.matches[curve].pairing.chain;
                    reach = reach.min(
                        (chain.point(0.0) + chain.origin - segment.start).norm() + segment.length(),
                    );
                    Control::Break(())
                },
            );
            let near = segment.bounds().grown(reach + self.accuracy);
            for curve in index.query_iter(near.min[0], near.min[1], near.max[0], near.max[1]) {
                is_near[curve] = true;
            }
        }
        (0..is_near.len()).filter(|&curve| is_near[curve]).collect()
    }

    fn stand_in(&self, curves: &[usize]) -> Result<SegmentIndex<D>, FitError> {
        let paths = map_in_parallel(curves, |&curve| {
            arcs_within(
                &self.matches[curve].pairing.chain,
                self.accuracy,
                self.cancel,
            )
            .map(|fit| fit.path().segments().to_vec())
        })
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;
        Ok(SegmentIndex::new(paths.iter().flatten().copied()))
    }

    fn distance(&self, segment: &Segment<D>, curves: &SegmentIndex<D>) -> Result<f64, FitError> {
        self.cancel.check()?;
        let mut sweep = Sweep::new(curves, self.tolerance, 0.0);
        let mut leaves = Vec::new();
        for part in &segment.quarter_parts() {
            sweep.follow(&part.bezier(), Interval::UNIT, &mut leaves);
        }
        Ok(leaves.iter().map(|leaf| leaf.bound).fold(0.0, f64::max))
    }
}

/// Whether the ordinary bound shows that no point of a row is farther off than is known already.
fn lies_along_its_curve<const D: usize>(row: &Row<D>, index: usize, matches: &[Match<D>]) -> bool {
    let Some((spot, Match { pairing, rows, .. })) =
        row.spot.map(|spot| (spot, &matches[spot.curve]))
    else {
        return false;
    };
    let place = crate::measure::covering(&pairing.proved, spot.at);
    let Proved { segment, range, .. } = &pairing.proved[place];
    let chain = &pairing.chain;
    let limit = row.error * TIGHTNESS + chain.rounding;
    let around = |end: f64| {
        Interval::new(
            (end - range.width() / 4.0).max(0.0),
            (end + range.width() / 4.0).min(chain.whole().to),
        )
    };
    let [from, to] = [
        (range.from, segment.start_pose()),
        (range.to, segment.end_pose()),
    ]
    .map(|(end, pose)| find_crossing(chain, around(end), end, pose, limit));
    rows[place] == index
        && from <= to
        && bound(chain, Interval::new(from, to), segment, limit).is_ok()
}
