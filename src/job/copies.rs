//! Drops what is drawn twice: a contour that lies on another, and the later laps of one that goes round
//! again. Left in, a copy would be cut twice, and would turn its twin from a part into a hole.

use std::collections::HashMap;

use super::overlap::{apart, distance_from};
use super::rings::GAP_SHARE;
use super::tidy::{MEETING_SHARE, MOST_MOVED};
use super::weld::weld;
use super::{Contour, Job};
use crate::curve::{Bezier, Chain, Closure, Nurbs, Side};
use crate::geometry::{Bounds, Vector, index_of, map_in_parallel, resized};
use crate::toolpath::KerfSide;

/// A contour that comes back to its start more often than this is no longer tried for a second lap.
const MOST_RETURNS: usize = 4;
/// A second lap sets out with a tangent that has at least this cosine with that of the first.
const SAME_HEADING: f64 = 0.99;

/// Something that was drawn twice, and is cut once.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Repeat<const D: usize = 2> {
    /// The copy, or the contour with all of its laps.
    pub contour: Contour<D>,
    pub place: Vector,
    /// One lap, if the contour repeats itself and not another.
    pub lap: Option<Nurbs<3>>,
}

impl<const D: usize> Repeat<D> {
    pub(super) fn of(contour: Contour<D>, lap: Option<Nurbs<3>>) -> Self {
        let place =
            resized(contour.chain.point(contour.chain.whole().middle()) + contour.chain.origin);
        Self {
            contour,
            place,
            lap,
        }
    }
}

/// One number that is nearly the same for equal boxes, and seldom for others. It moves no more than the
/// sides do.
fn signature<const D: usize>(extent: &Bounds<D>) -> f64 {
    0.131 * extent.min[0] + 0.197 * extent.min[1] + 0.293 * extent.max[0] + 0.379 * extent.max[1]
}

impl<const D: usize> Job<D> {
    fn finest_of(&self, contour: &Contour<D>) -> f64 {
        contour.chain.steering.finest(self.tolerance())
    }

    /// Whether two curves in one place would be cut alike. A scored line under a cut is no copy. With a
    /// kerf two boundaries always are, since one place has one edge.
    fn are_cut_alike(&self, one: &Contour<D>, other: &Contour<D>) -> bool {
        let is_boundary =
            |contour: &Contour<D>| !contour.is_open() && contour.side != KerfSide::OnLine;
        if self.document.kerf > 0.0 && (is_boundary(one) || is_boundary(other)) {
            return (one.side == KerfSide::OnLine) == (other.side == KerfSide::OnLine);
        }
        one.label.layer.cutting == other.label.layer.cutting && one.side == other.side
    }

    pub(super) fn drop_copies(&mut self) {
        let contours = self.to_cut();
        if contours.len() < 2 {
            return;
        }
        let extents = map_in_parallel(contours, |contour| contour.chain.extent());
        let coarsest = contours
            .iter()
            .map(|contour| self.finest_of(contour))
            .fold(0.0, f64::max);
        let cell_of =
            |index: usize| (signature(&extents[index]) / (MEETING_SHARE * coarsest)).floor() as i64;
        // The one that is kept must meet the demands of both, so the finest come first.
        let mut order: Vec<usize> = (0..contours.len()).collect();
        let rank = |index: &usize| {
            (
                self.finest_of(&contours[*index]).to_bits(),
                contours[*index].is_open(),
                contours[*index].is_plain(),
            )
        };
        order.sort_by_cached_key(rank);
        let mut kept: HashMap<i64, Vec<usize>> = HashMap::new();
        let mut is_copy = vec![false; contours.len()];
        let mut displacements: HashMap<usize, f64> = HashMap::new();
        for index in order {
            let (own, cell) = (&contours[index], cell_of(index));
            let twin = |&other: &usize| {
                let tolerance = self.finest_of(&contours[other]);
                // Curves that are smaller than the reach are all near each other, so their size limits it.
                let reach = (MEETING_SHARE * tolerance).min(extents[index].diagonal() / 4.0);
                let sides = [
                    extents[index].min - extents[other].min,
                    extents[index].max - extents[other].max,
                ];
                if sides.iter().any(|side| side.amax() > reach)
                    || !self.are_cut_alike(own, &contours[other])
                {
                    return None;
                }
                let [copy, original] = [own, &contours[other]]
                    .map(|own| Nurbs::from_pieces(own.chain.placed_pieces().collect()));
                let moved = apart(&copy?, &original?, reach)? + own.chain.displacement;
                (moved <= MOST_MOVED * tolerance).then_some((other, moved))
            };
            let near = [-1, 0, 1]
                .into_iter()
                .filter_map(|step| kept.get(&cell.saturating_add(step)));
            if let Some((other, moved)) = near.flatten().find_map(twin) {
                is_copy[index] = true;
                displacements
                    .entry(other)
                    .and_modify(|most| *most = most.max(moved))
                    .or_insert(moved);
            } else {
                kept.entry(cell).or_default().push(index);
            }
        }
        self.drop(is_copy, displacements);
    }

    /// Drops each ring with gaps that lies on a closed contour, and returns whether there was any.
    pub(super) fn drop_gapped_copies(&mut self) -> bool {
        let contours = self.to_cut();
        let boxes = contours
            .iter()
            .filter(|_| !self.gapped.is_empty())
            .map(|own| own.chain.extent());
        let boxes: Vec<Bounds> = boxes
            .map(|own| Bounds::of([own.min, own.max].map(resized)))
            .collect();
        let index = index_of(boxes.iter().copied());
        let mut is_copy = vec![false; contours.len()];
        let mut displacements: HashMap<usize, f64> = HashMap::new();
        for ring in self
            .gapped
            .iter()
            .filter(|ring| ring.contour() < contours.len())
        {
            let own = || ring.stretches.iter().map(|own| own.contour);
            let extent = Bounds::union(own().map(|contour| boxes[contour]));
            let twin = |other: usize| {
                let original = &contours[other];
                let is_alike =
                    (boxes[other].diagonal() / extent.diagonal() - 1.0).abs() <= GAP_SHARE;
                if original.is_open()
                    || !is_alike
                    || !self.are_cut_alike(&contours[ring.contour()], original)
                {
                    return None;
                }
                let pieces: Vec<_> = own()
                    .flat_map(|contour| contours[contour].chain.placed_pieces())
                    .collect();
                let tolerance = self.finest_of(original);
                let nurbs = Nurbs::from_pieces(original.chain.placed_pieces().collect())?;
                let moved = distance_from(&pieces, &nurbs, MEETING_SHARE * tolerance)?
                    + contours[ring.contour()].chain.displacement;
                (moved <= MOST_MOVED * tolerance).then_some((other, moved))
            };
            let centre = extent.centre();
            let mut around = index
                .iter()
                .flat_map(|index| index.query(centre.x, centre.y, centre.x, centre.y));
            if let Some((other, moved)) = around.find_map(twin) {
                own().for_each(|contour| is_copy[contour] = true);
                let most = displacements.entry(other).or_default();
                *most = most.max(moved);
            }
        }
        let has_any = !displacements.is_empty();
        self.drop(is_copy, displacements);
        has_any
    }

    /// Drops the contours that are copies. Each that is kept for one takes on its distance, as a displacement.
    fn drop(&mut self, is_copy: Vec<bool>, displacements: HashMap<usize, f64>) {
        for (index, displacement) in displacements {
            let own = &self.contours[index];
            if displacement > own.chain.displacement {
                self.contours[index] = own.with_chain(Chain {
                    displacement,
                    ..Chain::clone(&own.chain)
                });
            }
        }
        let mut is_copy = is_copy.into_iter();
        let copies = self
            .contours
            .extract_if(.., |_| is_copy.next() == Some(true));
        self.repeats
            .extend(copies.map(|copy| Repeat::of(copy, None)));
    }

    /// Leaves one lap of each contour that goes round again, and returns whether there was any.
    pub(super) fn drop_later_laps(&mut self) -> bool {
        let laps = map_in_parallel(&self.contours, |contour| {
            let tolerance = self.tolerance_of(contour);
            let lap = first_lap(&contour.chain, MEETING_SHARE * tolerance)
                .filter(|_| contour.is_plain())?;
            Some((contour.reshaped(&lap, &[contour], tolerance)?, lap))
        });
        let has_any = laps.iter().any(Option::is_some);
        for (contour, (once, lap)) in self
            .contours
            .iter_mut()
            .zip(laps)
            .filter_map(|(own, lap)| Some((own, lap?)))
        {
            let whole = std::mem::replace(contour, once);
            self.repeats
                .extend(whole.is_cut.then(|| Repeat::of(whole, Some(lap))));
        }
        has_any
    }
}

/// The first lap of `chain`, if all the rest of it is within `reach` of that.
fn first_lap<const D: usize>(chain: &Chain<D>, reach: f64) -> Option<Nurbs<3>> {
    let start = chain.pose(0.0, Side::After);
    let distance = |index: &usize| (chain.pieces[*index].bezier.start() - start.point).norm();
    let left = (1..chain.pieces.len()).find(|index| distance(index) > 2.0 * reach)?;
    let sets_out_again = |index: &usize| {
        distance(index) <= reach
            && chain
                .pose(*index as f64, Side::After)
                .tangent
                .dot(&start.tangent)
                >= SAME_HEADING
    };
    // The last crumbs of a closed curve are near its start too, but they never leave it.
    let is_lap = |index: &usize| {
        let mut controls = chain.pieces[*index..]
            .iter()
            .flat_map(|piece| &piece.bezier.controls);
        !chain.closure.is_closed()
            || controls.any(|control| (control.point() - start.point).norm() > 2.0 * reach)
    };
    (left..chain.pieces.len())
        .filter(sets_out_again)
        .filter(is_lap)
        .take(MOST_RETURNS)
        .find_map(|count| {
            let mut pieces: Vec<Bezier<3>> = chain.placed_pieces().collect();
            let rest = pieces.split_off(count);
            let mut lap = weld(vec![pieces], Closure::Closed)?;
            lap.displacement = lap.displacement.max(distance_from(&rest, &lap, reach)?);
            Some(lap)
        })
}
