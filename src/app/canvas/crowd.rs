//! Paints every curve but the active one into the [`Backdrop`], when they are too many to draw in
//! each frame. It works on a copy of the fits, since it runs in the background.

use std::sync::Arc;

use egui::Color32;

use super::backdrop::{Painting, Raster};

use crate::app::state::fits::{Slot, Slots};
use crate::app::state::tint::tint;
use crate::app::widgets::theme::Palette;
use crate::document::{CurveId, Document};
use crate::geometry::{Vector, resized};

/// The legs of a curve's control polygon, which are drawn while it has no fit.
pub(super) fn polygon<const D: usize>(slot: &Slot<D>) -> impl Iterator<Item = [Vector<D>; 2]> {
    slot.body
        .points()
        .windows(2)
        .map(|leg| [resized(leg[0]), resized(leg[1])])
}

/// The colours between which the arcs of a curve alternate.
pub(super) fn arc_colours(
    coloured: Option<&Document>,
    id: CurveId,
    palette: &Palette,
) -> [Color32; 2] {
    coloured
        .and_then(|document| document.entry(id))
        .map_or(palette.arcs, |entry| {
            [tint(entry.colour.or(entry.layer.colour), palette); 2]
        })
}

/// Every curve but the active one, for a [`Backdrop`].
#[macro_rules_derive(Portable!)]
pub(super) struct Crowd<const D: usize> {
    pub slots: Slots<D>,
    pub baseline: Option<Slots<D>>,
    pub active: Option<CurveId>,
    pub shows_arcs: bool,
    /// The document, if its curves are drawn in their own colours.
    pub coloured: Option<Document>,
    /// Zero if no offsets are drawn.
    pub offset_reach: f64,
}

impl<const D: usize> Painting for Crowd<D> {
    fn paint(&self, raster: &mut Raster) {
        let viewport = raster.viewport.grown(self.offset_reach);
        let palette = raster.palette;
        let is_drawn = |slot: &&Slot<D>| {
            Some(slot.id) != self.active && viewport.meets(&slot.bounds) && !slot.body.is_surface()
        };
        let baseline = self.baseline.iter().flat_map(Slots::values);
        for analysis in baseline.filter(is_drawn).flat_map(Slot::drawn) {
            let segments = analysis.fit.path().segments();
            raster.coloured(segments.iter().map(|segment| (segment, palette.baseline)));
        }
        for slot in self.slots.values().filter(is_drawn) {
            // A curve that has moved is shown where it is, and not where it was fitted.
            let is_in_place = slot
                .outline
                .as_ref()
                .is_some_and(|outline| Arc::ptr_eq(&outline.body, &slot.body));
            if slot.merged.is_none() && (slot.drawn().is_empty() || !is_in_place) {
                let colour = slot.failure().map_or(palette.weak, |_| palette.error);
                raster.legs(polygon(slot), colour);
                continue;
            }
            for analysis in slot.drawn() {
                let segments = analysis.fit.path().segments();
                raster.palette.arcs = arc_colours(self.coloured.as_ref(), slot.id, &palette);
                if self.shows_arcs {
                    raster.alternating(segments)
                } else {
                    raster.coloured(segments.iter().map(|segment| (segment, palette.curve)))
                }
                let offsets = analysis
                    .offset
                    .iter()
                    .flatten()
                    .flatten()
                    .filter(|_| self.offset_reach > 0.0);
                raster.coloured(
                    offsets
                        .flat_map(|path| path.segments())
                        .map(|segment| (segment, palette.offset)),
                );
            }
        }
    }
}
