//! Finds the joint, pin or end of a zone that is under the pointer, and turns a drag of it into new
//! steering for its curve.

use egui::Pos2;

use super::handles::GRAB;
use crate::app::canvas::marks::grip;
use crate::app::canvas::view::View;
use crate::app::state::Place;
use crate::app::state::fits::Fits;
use crate::curve::{Chain, Side, Wish};
use crate::document::Document;
use crate::edit::{Edit, MarkDrag};
use crate::geometry::resized;
use crate::measure::covering;

/// A joint is grabbed within this many screen points. More leaves less of the curve to grab.
const JOINT_GRAB: f32 = 6.0;
/// A joint can be grabbed only if a segment beside it is this many screen points long. With less,
/// crowded joints would cover the whole curve.
const SHORTEST_SEGMENT: f64 = 20.0;
/// A drag looks for its curve within each of these distances in turn, in screen points, since a
/// small search is quicker.
const REACHES: [f32; 3] = [30.0, 200.0, 3000.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    /// One that the method chose.
    Joint,
    Pin(usize),
    ZoneEnd(usize, Side),
}

fn position<const D: usize>(view: &View, chain: &Chain<D>, at: f64) -> Pos2 {
    view.locate(resized(chain.point(at) + chain.origin))
}

/// The pin or the grip of a zone that is under the pointer.
pub(super) fn mark_under<const D: usize>(
    view: &View,
    document: &Document,
    fits: &Fits<D>,
    pointer: Pos2,
) -> Option<(Place, Mark)> {
    let mut nearest = (GRAB, None);
    for slot in fits.within(view.viewport_at(pointer, 4.0 * GRAB)) {
        let Some((entry, chain)) = document.editable_entry(slot.id).zip(slot.chains().first())
        else {
            continue;
        };
        let pins = entry.steering.pins.iter().enumerate();
        let pins = pins.map(|(index, pin)| (Mark::Pin(index), pin.at));
        let ends = entry.steering.zone_ends();
        let ends = ends.map(|(index, end, share)| (Mark::ZoneEnd(index, end), share));
        for (mark, share) in pins.chain(ends) {
            let [foot, grip] = grip(view, chain, share);
            let distance = if matches!(mark, Mark::Pin(_)) {
                foot.distance(pointer)
            } else {
                grip.distance(pointer).min(foot.distance(pointer) + 1.0)
            };
            if distance < nearest.0 {
                let (pass, at) = (slot.id.pass(0), chain.parameter_of_share(share));
                nearest = (distance, Some((Place { pass, at }, mark)));
            }
        }
    }
    nearest.1
}

/// The smooth joint that is under the pointer, which is on the curve at `place`.
pub(super) fn joint_near<const D: usize>(
    view: &View,
    document: &Document,
    fits: &Fits<D>,
    place: Place,
    pointer: Pos2,
) -> Option<Place> {
    document.steerable_entry(place.pass.curve)?;
    let fit = &fits.drawn_analysis(place.pass)?.fit;
    let index = covering(&fit.proved, place.at.min(fit.chain.whole().to));
    let count = fit.path().segments().len();
    let is_joint = |after: &usize| {
        let [before, own] =
            [*after + count - 1, *after].map(|index| &fit.path().segments()[index % count]);
        let exists = if *after == 0 {
            fit.proved.len() == count && fit.path().is_closed()
        } else {
            *after < fit.proved.len() || fit.path().is_closed()
        };
        exists
            && fit.path().corner_before(*after % count).is_none()
            && before.length().max(own.length()) >= SHORTEST_SEGMENT * view.pixel
            && view.locate(resized(own.start)).distance(pointer) <= JOINT_GRAB
    };
    let after = [index, index + 1].into_iter().find(is_joint)?;
    Some(Place {
        at: fit.proved.get(after).map_or(0.0, |arc| arc.range.from),
        ..place
    })
}

/// `place`, or the corner of its curve that is beside it on the screen.
pub(super) fn snapped<const D: usize>(view: &View, chain: &Chain<D>, place: Place) -> Place {
    let at = place.at.min(chain.whole().to);
    let vertex = |end: f64| {
        if chain.closure.is_closed() {
            end % chain.whole().to
        } else {
            end
        }
    };
    let is_near = |end: &f64| {
        chain.has_vertex(*end)
            && position(view, chain, *end).distance(position(view, chain, at)) <= GRAB
    };
    Place {
        at: [at.round(), at.floor(), at.ceil()]
            .map(vertex)
            .into_iter()
            .find(is_near)
            .unwrap_or(at),
        ..place
    }
}

/// A mark of one curve, while it is dragged.
pub(super) struct Steer {
    place: Place,
    drag: MarkDrag,
}

impl Steer {
    /// Takes hold of `mark`, or with `None` starts a new zone.
    pub fn begin<const D: usize>(
        place: Place,
        mark: Option<Mark>,
        view: &View,
        document: &Document,
        fits: &Fits<D>,
    ) -> Option<Self> {
        let steering = &document.steerable_entry(place.pass.curve)?.steering;
        let chain = fits.slot(place.pass.curve)?.chains().first()?;
        let share = chain.share_at(snapped(view, chain, place).at);
        let drag = match mark {
            None => MarkDrag::new_zone(
                steering,
                share,
                Wish::finer_than(document.tolerance_of(Some(place.pass.curve))),
            ),
            Some(Mark::Joint) => MarkDrag::new_pin(steering, share),
            Some(Mark::Pin(index)) => MarkDrag::pin(steering, index),
            Some(Mark::ZoneEnd(index, end)) => MarkDrag::zone_end(steering, index, end)?,
        };
        Some(Self { place, drag })
    }

    pub fn follow<const D: usize>(
        &mut self,
        view: &View,
        fits: &Fits<D>,
        pointer: Pos2,
    ) -> Option<Edit> {
        let id = self.place.pass.curve;
        let chain = fits.slot(id)?.chains().first()?;
        self.place.at = REACHES
            .into_iter()
            .find_map(|reach| chain.nearest(&view.viewport_at(pointer, reach)))?
            .at;
        let share = chain.share_at(snapped(view, chain, self.place).at);
        Some(Edit::Steer(id, self.drag.moved_to(share, chain.closure)))
    }
}
