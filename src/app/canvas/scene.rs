//! Draws the whole document from its fits, bottom layer first.
//!
//! It decides how much detail each curve gets: every overlay while few are in view, bare arcs when
//! there are more, and a place in the [`Backdrop`] when there are very many.

use std::sync::Arc;

use egui::{Context, Id, Stroke};

use super::backdrop::{Backdrop, CROWD};
use super::construction::Constructed;
use super::crowd::{Crowd, arc_colours, polygon};
use super::layers::{ARC_WIDTH, Layers, outline, radii};
use super::pen::Pen;
use super::{marks, planes, solid};
use crate::app::state::fits::{Analysis, Fits, Slot};
use crate::app::state::{Overlay, Overlays, Place};
use crate::curve::Side;
use crate::document::{CurveId, Document};
use crate::edit::{PassId, Selection};
use crate::fit::TypedFit;
use crate::job::is_cut;
use crate::measure::probe;
use crate::text::significant;

/// The strength at which the active pass shows through a surface.
const ACTIVE_BEHIND: f32 = 0.3;

/// With more curves than this in view, only the active one gets every overlay. A higher limit makes
/// frames slower.
pub(crate) const DETAILED_CURVES: usize = 40;

/// A curve has no band while that would bury it. The limit moves away from the usual curve of `layers`, so that
/// curves of like fineness, such as the letters of a word, have their bands together or not at all.
fn most_crowding<const D: usize>(layers: &[Layers<D>]) -> f64 {
    const USUAL_LIMIT: f64 = 0.8;
    const ALIKE: f64 = 1.6;
    let mut crowdings: Vec<f64> = layers
        .iter()
        .filter(|layers| layers.is_selected)
        .map(Layers::crowding)
        .collect();
    crowdings.sort_by(f64::total_cmp);
    match crowdings.get(crowdings.len() / 2) {
        Some(usual) if *usual > USUAL_LIMIT => USUAL_LIMIT.min(usual / ALIKE),
        Some(usual) => USUAL_LIMIT.max(usual * ALIKE),
        None => USUAL_LIMIT,
    }
}

/// Draws the overlays of some fits, but not their arcs. `curves` is called to draw the curves
/// themselves, over the filled overlays and under those made of lines.
pub(crate) fn draw_overlays<const D: usize>(
    pen: &mut Pen,
    layers: &[Layers<D>],
    overlays: &Overlays,

    curves: impl FnOnce(&mut Pen),
) {
    let each = |pen: &mut Pen, overlay: Overlay, draw: &dyn Fn(&Layers<D>, &mut Pen)| {
        if overlays.shows(overlay) {
            for layers in layers {
                draw(layers, pen);
            }
        }
    };
    let most_crowding = overlays
        .magnification
        .map_or_else(|| most_crowding(layers), |_| f64::INFINITY);
    let is_magnified =
        |layers: &&Layers<D>| layers.is_selected && layers.crowding() <= most_crowding;
    let magnified = |overlay: Overlay| {
        layers
            .iter()
            .filter(is_magnified)
            .filter(move |_| overlays.shows(overlay))
    };
    for layers in magnified(Overlay::Band) {
        layers.band(pen);
    }
    for flat in magnified(Overlay::FatPolygon).filter_map(Constructed::of) {
        flat.fat_polygon(pen);
    }
    each(pen, Overlay::Comb, &|layers, pen| {
        if layers.is_selected {
            layers.comb(pen)
        }
    });
    each(pen, Overlay::Centres, &|layers, pen| layers.centres(pen));
    for layers in layers {
        marks::stripes(pen, layers);
    }
    curves(pen);
    for flat in magnified(Overlay::Polygon).filter_map(Constructed::of) {
        flat.polygon(pen);
    }
    each(pen, Overlay::Construction, &|layers, pen| {
        if let Some(flat) = Constructed::of(layers) {
            flat.construction(pen)
        }
    });
    each(pen, Overlay::Base, &|layers, pen| layers.base(pen));
    each(pen, Overlay::ArcPolygons, &|layers, pen| {
        layers.arc_polygons(pen)
    });
    each(pen, Overlay::Excursion, &|layers, pen| {
        _ = layers.excursion(pen)
    });
    each(pen, Overlay::Worst, &|layers, pen| layers.worst(pen));
    let Some(magnification) = layers
        .iter()
        .find(|layers| layers.is_selected && overlays.are_magnified())
        .map(|layers| layers.magnification)
    else {
        return;
    };
    // At its true size the deviation is the path itself.
    if magnification > 1.0 || !overlays.shows(Overlay::Arcs) {
        for layers in layers.iter().filter(is_magnified) {
            layers.deviation(pen, pen.palette.band);
        }
    }
    let text = match magnification {
        _ if !layers.iter().any(|layers| is_magnified(&layers)) => {
            "zoom in to see the error".to_owned()
        }
        1.0 => "error at its true size".to_owned(),
        _ => format!("error magnified × {}", significant(magnification, 3)),
    };
    pen.legend(text, pen.palette.band);
}

pub(super) struct Scene<'a, const D: usize> {
    pub document: &'a Document,
    pub fits: &'a Fits<D>,
    pub overlays: &'a Overlays,
    pub active: Option<PassId>,
    pub selection: &'a Selection,
    /// With nothing selected, no curve is singled out by its band.
    pub has_subject: bool,
    /// How much the error band is magnified.
    pub magnification: f64,
    pub baseline: Option<&'a Fits<D>>,
}

impl<const D: usize> Scene<'_, D> {
    pub fn draw(&self, context: &Context, pen: &mut Pen, backdrop: &mut Backdrop) {
        let tolerance = self.document.options.tolerance;
        let magnification = if self.overlays.are_magnified() {
            self.magnification
        } else {
            1.0
        };
        let in_view = self.live_slots(
            context,
            pen,
            backdrop,
            (self
                .document
                .tolerance_of(self.active.map(|pass| pass.curve))
                * magnification)
                .max(self.document.offset.abs()),
        );
        solid::draw(
            pen,
            in_view.iter().filter_map(|slot| slot.facets()),
            tolerance,
        );

        let mut layers = Vec::new();
        let mut plain = Vec::new();
        let mut owners = Vec::new();
        for slot in &in_view {
            for (pass, analysis) in slot.passes() {
                if Some(pass) == self.active
                    || in_view.len() <= DETAILED_CURVES && !slot.body.is_surface()
                {
                    owners.push(slot.id);
                    let mut own = Layers::new(
                        pen,
                        &analysis.pairing,
                        Some(analysis),
                        tolerance,
                        magnification,
                    );
                    own.is_selected = if self.has_subject {
                        Some(pass) == self.active || self.selection.of_curve(slot.id).is_some()
                    } else {
                        in_view.len() <= DETAILED_CURVES
                    };
                    layers.push((analysis, own));
                } else {
                    plain.push((slot.id, analysis));
                }
            }
        }
        let (detailed, layers): (Vec<_>, Vec<_>) = layers.into_iter().unzip();
        let shows_arcs = self.overlays.shows(Overlay::Arcs);
        let pixel = pen.view.pixel;
        draw_overlays(pen, &layers, self.overlays, |pen| {
            let stroke = Stroke::new(if shows_arcs { 1.0 } else { 1.8 }, pen.palette.curve);
            for (id, analysis) in plain {
                if shows_arcs {
                    self.tinted(pen, id, |pen| {
                        pen.alternating(analysis.fit.path().segments(), 1.7)
                    })
                } else {
                    outline(pen, &analysis.fit.chain, stroke)
                }
            }
            // A curve that is this close to its arcs is wholly under them.
            let peeps_out = |analysis: &&&Arc<Analysis<D>>| {
                !shows_arcs || analysis.fit.error_bound() > f64::from(ARC_WIDTH) / 4.0 * pixel
            };
            for analysis in detailed.iter().filter(peeps_out) {
                outline(pen, &analysis.fit.chain, stroke);
            }
            for slot in &in_view {
                draw_unfitted(pen, slot);
            }
            self.draw_baseline(pen, &in_view, magnification);
        });
        if self.overlays.shows(Overlay::Offset) {
            let offsets = in_view
                .iter()
                .flat_map(|slot| slot.drawn())
                .flat_map(|analysis| analysis.offset.iter().flatten().flatten());
            for path in offsets {
                pen.segments(path.segments(), Stroke::new(1.5, pen.palette.offset));
            }
        }
        if self.overlays.shows(Overlay::Comb) && !in_view.is_empty() {
            let text = if layers.iter().any(|layers| layers.is_selected) {
                "the longer a tooth of the comb, the tighter the bend"
            } else {
                "select a curve to see its comb"
            };
            pen.legend(text, pen.palette.comb);
        }
        pen.behind = ACTIVE_BEHIND;
        for (layers, id) in layers.iter().zip(owners).filter(|_| shows_arcs) {
            self.tinted(pen, id, |pen| layers.arcs(pen, ARC_WIDTH));
        }

        for slot in &in_view {
            for analysis in slot.drawn() {
                marks::unmet(pen, &analysis.fit);
            }
            if let Some((entry, chain)) = self.document.entry(slot.id).zip(slot.chains().first()) {
                marks::grips(pen, chain, &entry.steering);
            }
        }
    }

    /// The document, if its curves are to be drawn in their own colours.
    fn coloured(&self) -> Option<&Document> {
        self.overlays
            .shows(Overlay::LayerColours)
            .then_some(self.document)
    }

    fn tinted(&self, pen: &mut Pen, id: CurveId, draw: impl FnOnce(&mut Pen)) {
        let usual = pen.palette.arcs;
        pen.palette.arcs = match self.document.entry(id) {
            Some(guide) if !is_cut(guide) => [pen.palette.wash(pen.palette.weak, 0.6); 2],
            _ => arc_colours(self.coloured(), id, &pen.palette),
        };
        draw(pen);
        pen.palette.arcs = usual;
    }

    /// The curves within `reach` of the view. If they are too many, all but the active one are
    /// drawn here, as a picture.
    fn live_slots(
        &self,
        context: &Context,
        pen: &mut Pen,
        backdrop: &mut Backdrop,
        reach: f64,
    ) -> Vec<&Slot<D>> {
        let active = self.active.map(|pass| pass.curve);
        let mut slots = Vec::new();
        let mut load = 0;
        for slot in self.fits.within(pen.viewport.grown(reach)) {
            // Surfaces need the depth that a picture does not have.
            load += if Some(slot.id) == active || slot.body.is_surface() {
                0
            } else {
                slot.totals().tally.total() + 2
            };
            if load > CROWD && !backdrop.is_bypassed {
                let offset_reach = if self.overlays.shows(Overlay::Offset) {
                    self.document.offset.abs()
                } else {
                    0.0
                };
                let shows_arcs = self.overlays.shows(Overlay::Arcs);
                let baseline = self.baseline.map(|baseline| baseline.slots().clone());
                let content = Id::unique((
                    self.fits.unwatched_version,
                    active,
                    shows_arcs,
                    self.baseline.map(|baseline| baseline.version),
                    offset_reach.to_bits(),
                    self.coloured().is_some(),
                ));
                let crowd = Crowd {
                    slots: self.fits.slots().clone(),
                    baseline,
                    active,
                    shows_arcs,
                    coloured: self.coloured().cloned(),
                    offset_reach,
                };
                backdrop.draw(context, pen, content, || crowd);
                let surfaces = (D == 3)
                    .then(|| self.fits.within(pen.viewport))
                    .into_iter()
                    .flatten()
                    .filter(|slot| slot.body.is_surface() && Some(slot.id) != active);
                return surfaces
                    .chain(active.and_then(|id| self.fits.slot(id)))
                    .collect();
            }
            slots.push(slot);
        }
        slots.sort_by_key(|slot| slot.id);
        slots
    }

    fn draw_baseline(&self, pen: &mut Pen, in_view: &[&Slot<D>], magnification: f64) {
        let Some(slots) = self.baseline.map(Fits::slots) else {
            return;
        };
        let colour = pen.palette.baseline;
        let are_few = slots.len() <= DETAILED_CURVES;
        let baseline: Vec<&Slot<D>> = if are_few {
            slots.values().collect()
        } else {
            in_view
                .iter()
                .filter_map(|slot| slots.get(&slot.id))
                .collect()
        };
        for (slot, analysis) in baseline
            .into_iter()
            .flat_map(|slot| slot.drawn().iter().map(move |analysis| (slot, analysis)))
        {
            pen.segments(
                analysis.fit.path().segments(),
                Stroke::new(2.4 * ARC_WIDTH, colour.gamma_multiply(0.55)),
            );
            if are_few && !slot.body.is_surface() && magnification > 1.0 {
                Layers::new(
                    pen,
                    &analysis.pairing,
                    None,
                    self.document.options.tolerance,
                    magnification,
                )
                .deviation(pen, colour);
            }
        }
    }

    /// Marks the place that the pointer is on, here or in another view.
    pub fn mark(&self, pen: &mut Pen, place: Place) -> Option<()> {
        let fit = &self.fits.drawn_analysis(place.pass)?.fit;
        let probe = probe(
            &fit.chain,
            &fit.proved,
            place.at.min(fit.chain.whole().to),
            Side::After,
        );
        let index = fit.path_index(probe.segment);
        let segment = &fit.path().segments()[index];
        let colour = pen.palette.arc(index);
        radii(pen, segment, colour, 0.6);
        pen.segment(segment, Stroke::new(2.0 * ARC_WIDTH, colour));
        pen.ring(probe.pose.point, 6.0, Stroke::new(1.8, pen.palette.text));
        Some(())
    }

    pub fn draw_planes(&self, pen: &mut Pen, place: Place) -> Option<()> {
        let analysis = self
            .fits
            .analysis(place.pass)
            .filter(|_| self.overlays.shows(Overlay::Planes))?;
        let TypedFit::Space(fit) = &analysis.typed else {
            return None;
        };
        planes::draw(pen, fit, place.at.min(fit.chain.whole().to))
    }
}

/// Draws a curve whose fit has failed, or has not caught up with an edit.
fn draw_unfitted<const D: usize>(pen: &mut Pen, slot: &Slot<D>) {
    let is_fitted = slot
        .chains()
        .first()
        .zip(slot.drawn().first())
        .is_some_and(|(chain, analysis)| Arc::ptr_eq(chain, &analysis.fit.chain));
    let stroke = match slot.result {
        _ if slot.merged.is_some() => return,
        Some(Ok(_)) if is_fitted || slot.body.is_surface() => return,
        Some(Ok(_)) => Stroke::new(1.0, pen.palette.curve),
        Some(Err(_)) => Stroke::new(1.8, pen.palette.error),
        None => Stroke::new(1.4, pen.palette.weak),
    };
    for chain in slot.chains() {
        outline(pen, chain, stroke);
    }
    pen.legs(
        polygon(slot).filter(|_| slot.outline.is_none() && !slot.body.is_surface()),
        stroke,
    );
}
