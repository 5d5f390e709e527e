//! Turns curves as people draw them into contours: copies are dropped, loose pieces are joined, and the
//! gaps that the user asked for are closed. Only the job's contours change, and never the document.
//! Whatever this moves a curve by is taken out of the tolerance of its fit.

use std::collections::HashMap;
use std::sync::Arc;

use super::chaining::ContourBuilder;
use super::ends::{Ends, ends_of};
use super::{Contour, Job};
use crate::curve::{BandSide, Basis, Bezier, Chain, Nurbs, Weighted};
use crate::geometry::{Vector, resized};

/// Ends within this share of the tolerance meet, and contours within it are one. More would mend
/// rougher drawings, and leave the fit less room.
pub(super) const MEETING_SHARE: f64 = 0.25;
/// A curve that has been moved by more than this share of its tolerance is not moved again.
pub(super) const MOST_MOVED: f64 = 0.75;

impl<const D: usize> Chain<D> {
    /// Its pieces in the document's coordinates.
    pub(crate) fn placed_pieces(&self) -> impl Iterator<Item = Bezier<3>> {
        self.pieces.iter().map(|piece| self.placed(&piece.bezier))
    }

    /// One of its pieces, or a part of one, in the document's coordinates.
    pub(crate) fn placed(&self, piece: &Bezier<D>) -> Bezier<3> {
        let placed = |control: &Weighted<D>| {
            Weighted::new(resized(control.point() + self.origin), control.weight)
        };
        Bezier::new(piece.controls.iter().map(placed))
    }
}

impl<const D: usize> Contour<D> {
    /// Whether it is the same curve after being cut into Bézier pieces and turned round. Point data, and
    /// whatever is steered by its parameter or direction, is not.
    pub(super) fn is_plain(&self) -> bool {
        let steering = &self.chain.steering;
        self.chain.data().is_none()
            && steering.zones.is_empty()
            && steering.pins.is_empty()
            && !matches!(steering.side, Some(BandSide::Left | BandSide::Right))
    }

    pub fn is_open(&self) -> bool {
        !self.chain.closure.is_closed()
    }

    /// This contour with the shape of `nurbs`, which was made of `sources`. There is none if that
    /// leaves too little of the `tolerance`.
    pub(super) fn reshaped(
        &self,
        nurbs: &Nurbs<3>,
        sources: &[&Self],
        tolerance: f64,
    ) -> Option<Self> {
        let is_sampled = |source: &&Self| matches!(source.chain.basis, Basis::Sampled);
        let inherited = |source: &&Self| {
            source.chain.displacement
                + if is_sampled(source) {
                    source.chain.rounding
                } else {
                    0.0
                }
        };
        let mut chain = crate::curve::Curve::from(nurbs.clone())
            .resized::<D>()
            .chain(tolerance)
            .ok()?;
        chain.displacement += sources.iter().map(inherited).fold(0.0, f64::max);
        chain.steering = self.chain.steering.clone();
        if sources.iter().any(is_sampled) {
            chain.basis = Basis::Sampled;
        }
        let mut pieces: Vec<_> = sources
            .iter()
            .flat_map(|source| source.pieces.iter().cloned())
            .collect();
        pieces.sort_by_key(|piece| piece.id);
        (chain.displacement <= MOST_MOVED * tolerance).then(|| Self {
            pieces,
            ..self.with_chain(chain)
        })
    }
}

impl<const D: usize> Job<D> {
    pub(super) fn tidy(&mut self) {
        // Copies go first, or a piece would be joined to its own twin.
        self.drop_copies();
        let mut has_changed = self.join();
        if self.document.gap > 0.0 {
            self.bridge_gaps();
            has_changed |= self.join();
        }
        has_changed |= self.drop_later_laps();
        if has_changed {
            self.drop_copies();
        }
    }

    /// The indices of the contours that `is_wanted`, in sets that may be parts of one contour.
    pub(super) fn groups(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut numbers = HashMap::new();
        for (index, contour) in self
            .contours
            .iter()
            .enumerate()
            .filter(|(index, _)| is_wanted(*index))
        {
            let label = &contour.label;
            let key = (
                &label.layer.name,
                label.colour.or(label.layer.colour),
                contour.side,
                contour.is_cut,
            );
            let number = *numbers.entry(key).or_insert(groups.len());
            groups.resize(groups.len().max(number + 1), Vec::new());
            groups[number].push(index);
        }
        groups
    }

    /// Joins the pieces whose ends meet, and returns whether there were any.
    fn join(&mut self) -> bool {
        let mut joined: HashMap<usize, Option<Contour<D>>> = HashMap::new();
        for mut group in
            self.groups(|index| self.contours[index].is_open() && self.contours[index].is_plain())
        {
            let steering = |index: &usize| {
                let contour = &self.contours[*index];
                (
                    self.tolerance_of(contour).to_bits(),
                    contour.chain.steering.side.map(|side| side as u8),
                )
            };
            group.sort_by_key(steering);
            for alike in group.chunk_by(|a, b| steering(a) == steering(b)) {
                self.join_among(alike, &mut joined);
            }
        }
        let has_changed = !joined.is_empty();
        let contours = std::mem::take(&mut self.contours).into_iter().enumerate();
        self.contours = contours
            .filter_map(|(index, own)| joined.remove(&index).unwrap_or(Some(own)))
            .collect();
        has_changed
    }

    /// Notes in `joined` what takes the place of each piece that is joined: the whole contour for the
    /// first piece, and nothing for the rest.
    fn join_among(&self, indices: &[usize], joined: &mut HashMap<usize, Option<Contour<D>>>) {
        let tolerance = self.tolerance_of(&self.contours[indices[0]]);
        let reach = MEETING_SHARE * tolerance;
        let ends = Ends::new(
            indices
                .iter()
                .map(|index| ends_of(&self.contours[*index].chain)),
        );
        let mut builder = ContourBuilder::new(reach);
        let mut added = Vec::new();
        for (_, &index) in indices
            .iter()
            .enumerate()
            .filter(|(piece, _)| ends.meets_any(*piece, reach))
        {
            if let Some(nurbs) =
                Nurbs::from_pieces(self.contours[index].chain.placed_pieces().collect())
            {
                builder.add(0, nurbs);
                added.push(index);
            }
        }
        for first in 0..added.len() {
            let Some((nurbs, pieces)) = builder.contour_from(first) else {
                continue;
            };
            let sources: Vec<_> = pieces
                .iter()
                .map(|piece| &self.contours[added[*piece]])
                .collect();
            let is_new = pieces.len() > 1 || nurbs.closure.is_closed();
            // Pieces that cannot be joined stay as they are, and can still make a ring together.
            if let Some(contour) = is_new
                .then(|| self.contours[added[first]].reshaped(&nurbs, &sources, tolerance))
                .flatten()
            {
                joined.extend(pieces.iter().map(|piece| (added[*piece], None)));
                joined.insert(added[first], Some(contour));
            }
        }
    }

    /// Adds a line across each gap that the document asks to have closed.
    fn bridge_gaps(&mut self) {
        let mut bridges = Vec::new();
        for group in self.groups(|index| self.contours[index].is_open()) {
            let ends = Ends::new(
                group
                    .iter()
                    .map(|index| ends_of(&self.contours[*index].chain)),
            );
            for (end, other) in ends.partners(self.document.gap).into_iter().enumerate() {
                let Some(other) = other.filter(|other| end < *other) else {
                    continue;
                };
                let contour = &self.contours[group[end / 2]];
                let points: [Vector; 2] = [end, other].map(|end| ends.poses[end].point);
                let length = (points[1] - points[0]).norm();
                let tolerance = self.tolerance_of(contour);
                // The two ends of one short stroke are no gap.
                let is_stroke = end / 2 == other / 2 && contour.chain.size < 2.0 * length;
                let line = Nurbs::<D>::new(1, points.map(|point| resized::<2, D>(point).into()));
                if let Some(mut chain) = line
                    .chain()
                    .ok()
                    .filter(|_| length > MEETING_SHARE * tolerance && !is_stroke)
                {
                    chain.steering = if contour.is_plain() {
                        contour.chain.steering.clone()
                    } else {
                        Arc::default()
                    };
                    bridges.push((
                        group[end / 2],
                        Contour {
                            pieces: Vec::new(),
                            ..contour.with_chain(chain)
                        },
                    ));
                }
            }
        }
        self.closed_gaps = bridges.iter().filter(|(_, bridge)| bridge.is_cut).count();
        let mut all: Vec<_> = std::mem::take(&mut self.contours)
            .into_iter()
            .enumerate()
            .chain(bridges)
            .collect();
        all.sort_by_key(|(index, _)| *index);
        self.contours = all.into_iter().map(|(_, contour)| contour).collect();
    }
}
