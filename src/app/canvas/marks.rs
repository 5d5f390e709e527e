//! Draws the zones and pins of a curve, and the places where the tolerance overrules them.

use egui::{Color32, Pos2, Stroke, vec2};

use super::layers::Layers;
use super::pen::Pen;
use super::view::View;
use crate::curve::{Chain, Hand, Limit, PinKind, Side, Steering, Wish, Zone};
use crate::fit::{Cause, Fit, Refusal};
use crate::geometry::{Interval, Vector, resized};

/// The grip of a zone's end stands this many screen points to the left of the curve.
const GRIP_OFFSET: f32 = 17.0;
const ZONE_WIDTH: f32 = 9.0;
/// Only this many of a curve's unmet wishes and limits get a label. More would cover the curve.
const MOST_LABELS: usize = 6;

/// The place on the screen of the parameter `at`, and the unit step to the curve's left there.
fn beside<const D: usize>(view: &View, chain: &Chain<D>, at: f64) -> (Pos2, egui::Vec2) {
    let lap = chain.whole().to;
    let pose = chain.pose(if at > lap { at - lap } else { at }, Side::After);
    let along = view
        .flat(pose.tangent)
        .try_normalize(0.0)
        .unwrap_or(Vector::x());
    (
        view.locate(resized(pose.point + chain.origin)),
        vec2(-along.y as f32, -along.x as f32),
    )
}

/// Where the end of a zone at `share` meets the curve, and where its grip is.
pub(super) fn grip<const D: usize>(view: &View, chain: &Chain<D>, share: f64) -> [Pos2; 2] {
    let (foot, left) = beside(view, chain, chain.parameter_of_share(share));
    [foot, foot + left * GRIP_OFFSET]
}

/// Draws the parts of `range` that are in view.
fn stretch<const D: usize>(pen: &mut Pen, chain: &Chain<D>, range: Interval, stroke: Stroke) {
    for visible in chain.visible(&pen.viewport, pen.resolution(f64::INFINITY)) {
        for range in [range, range.shifted(-chain.whole().to)] {
            let (from, to) = (
                range.from.max(visible[0]),
                range.to.min(visible[visible.len() - 1]),
            );
            let inside = visible.iter().copied().filter(|at| range.surrounds(*at));
            if from < to {
                pen.polyline(
                    [from]
                        .into_iter()
                        .chain(inside)
                        .chain([to])
                        .map(|at| chain.point(at) + chain.origin),
                    stroke,
                );
            }
        }
    }
}

/// Writes `text` beside the curve, if possible on this `side`.
fn caption<const D: usize>(
    pen: &mut Pen,
    chain: &Chain<D>,
    at: f64,
    side: Hand,
    text: &str,
    colour: Color32,
) {
    let (foot, left) = beside(&pen.view, chain, at);
    pen.callout(foot, left * side.sign() as f32, text, colour);
}

/// The stripes of the zones, which go under the path.
pub(super) fn stripes<const D: usize>(pen: &mut Pen, layers: &Layers<D>) {
    let chain = &layers.pairing.chain;
    let stripe = Stroke::new(ZONE_WIDTH, pen.palette.accent.gamma_multiply(0.3));
    let zones = chain.steering.zones.iter();
    for range in zones.filter_map(|zone| chain.range_of_shares(zone.range)) {
        stretch(pen, chain, range, stripe);
    }
    let stripe = Stroke::new(ZONE_WIDTH, pen.palette.error.gamma_multiply(0.55));
    for unmet in layers.own.iter().flat_map(|own| &own.fit.unmet) {
        stretch(pen, chain, unmet.range, stripe);
    }
}

/// The grips and pins of `steering`, which may be newer than any fit.
pub(super) fn grips<const D: usize>(pen: &mut Pen, chain: &Chain<D>, steering: &Steering) {
    let accent = pen.palette.accent;
    for &Zone { range, wish } in &steering.zones {
        for line in [range.from, range.to].map(|share| grip(&pen.view, chain, share)) {
            if pen.view.rect.contains(line[0]) {
                pen.add(egui::Shape::line_segment(line, Stroke::new(1.6, accent)));
                pen.add(egui::Shape::circle_filled(line[1], 4.5, accent));
            }
        }
        let text = match wish {
            Wish::Tolerance(tolerance) => format!("ε {}", pen.digits.setting(tolerance)),
            Wish::Line => "one line".to_owned(),
            Wish::Arc => "one arc".to_owned(),
        };
        if let Some(range) = chain.range_of_shares(range) {
            caption(pen, chain, range.middle(), Hand::Right, &text, accent);
        }
    }
    for pin in &steering.pins {
        let point = chain.point(chain.parameter_of_share(pin.at)) + chain.origin;
        let edge = Stroke::new(1.5, pen.palette.text);
        match pin.kind {
            PinKind::Joint => pen.dot(point, 6.0, accent, edge),
            PinKind::Corner => {
                pen.disc(point, 4.0, accent);
                pen.diamond(point, 9.2, Stroke::new(2.2, accent));
            }
            PinKind::Smooth => pen.ring(point, 9.0, Stroke::new(2.2, accent)),
        }
    }
}

/// Marks in red each wish, limit or pin that `fit` could not meet, and says why.
pub(super) fn unmet<const D: usize>(pen: &mut Pen, fit: &Fit<D>) {
    let red = pen.palette.error;
    let digits = pen.digits;
    let length = |value: f64| digits.length(value);
    for (index, unmet) in fit.unmet.iter().enumerate() {
        let text = match unmet.cause {
            Cause::Limit {
                limit,
                value,
                remedy,
            } => {
                pen.ring(unmet.point, 10.0, Stroke::new(2.0, red));
                let name = if limit == Limit::ShortestSegment {
                    "length"
                } else {
                    "radius"
                };
                let needs = remedy.map(|tolerance| format!(", needs ε {}", length(tolerance)));
                format!("{name} {}{}", length(value), needs.unwrap_or_default())
            }
            Cause::Wish { refusal, best, .. } => {
                if let Some((segment, _)) = best {
                    pen.segment(&segment, Stroke::new(1.8, red));
                }
                match (refusal, best) {
                    (Refusal::Band, Some((_, error))) => format!("would stray {}", length(error)),
                    (Refusal::Side, _) => "would be on the wrong side".to_owned(),
                    (Refusal::Overlap, _) => "another mark is in the way".to_owned(),
                    (Refusal::Band | Refusal::Kink, _) => "cannot be joined smoothly".to_owned(),
                }
            }
            Cause::Corner => {
                pen.ring(unmet.point, 12.0, Stroke::new(2.0, red));
                "cannot be rounded".to_owned()
            }
        };
        if index < MOST_LABELS {
            let at = unmet.range.middle();
            caption(pen, &fit.chain, at, Hand::Left, &text, red);
        }
    }
}
