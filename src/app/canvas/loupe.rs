//! An inset that shows one place of a curve with its band and its arcs, zoomed in so far that the
//! error needs no magnifying.

use egui::{Align2, Painter, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

use super::layers::{ARC_WIDTH, Layers, outline};
use super::pen::Pen;
use super::view::View;
use crate::app::state::fits::Analysis;
use crate::app::widgets::theme::{Palette, ROUNDING};

const SIZE: Vec2 = vec2(176.0, 132.0);
/// The gap between the loupe and the corner of the canvas, which clears the grid's labels.
const INSET: Vec2 = vec2(12.0, 28.0);
/// How many screen points the tolerance spans.
const REACH: f64 = 26.0;

/// Shows the place `at` of a fit, unless `view` shows it as large already.
pub(super) fn draw<const D: usize>(
    painter: &Painter,
    view: &View,
    palette: Palette,
    analysis: &Analysis<D>,
    at: f64,
) {
    let fit = &analysis.fit;
    let at = at.min(fit.chain.whole().to);
    let tolerance = fit.band.tolerance_at(at);
    let place = fit.chain.point(at) + fit.chain.origin;
    let centre = view.flat(place);
    let pixel = tolerance / REACH;
    if 2.0 * pixel > view.pixel {
        return;
    }
    let in_corner = |corner: Align2| corner.align_size_within_rect(SIZE, view.rect.shrink2(INSET));
    let is_clear = |rect: &Rect| !rect.expand(INSET.y).contains(view.screen(centre));
    let rect = Some(in_corner(Align2::RIGHT_BOTTOM))
        .filter(is_clear)
        .unwrap_or(in_corner(Align2::RIGHT_TOP));
    painter.add(Shape::rect_filled(rect, ROUNDING, palette.canvas));
    let inside = painter.with_clip_rect(rect.shrink(1.0).intersect(view.rect));
    let mut pen = Pen::new(
        &inside,
        View {
            centre,
            pixel,
            rect,
            ..*view
        },
        palette,
    );
    let layers = Layers::new(
        &pen,
        &analysis.pairing,
        Some(analysis),
        fit.options.tolerance,
        1.0,
    );
    layers.band(&mut pen);
    outline(&mut pen, &fit.chain, Stroke::new(1.0, palette.curve));
    layers.arcs(&mut pen, ARC_WIDTH);
    let text = format!("ε = {}, true proportion", pen.digits.setting(tolerance));
    pen.sized_label(
        rect.center_bottom() - vec2(0.0, 4.0),
        Align2::CENTER_BOTTOM,
        &text,
        palette.band,
        11.0,
    );
    pen.finish();
    painter.add(Shape::rect_stroke(
        rect,
        ROUNDING,
        Stroke::new(1.0, palette.weak),
        StrokeKind::Inside,
    ));
}
