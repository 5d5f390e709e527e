//! Cards that float over the drawing.

use egui::{Align2, Area, Color32, Frame, Id, Order, Rect, Stroke, Ui, vec2};

use super::theme::MARGIN;

pub(crate) const MESSAGE_WIDTH: f32 = 560.0;

/// A framed card against one edge of `area`.
pub(crate) fn card(
    ui: &Ui,
    area: Rect,
    edge: Align2,
    width: f32,
    accent: Color32,
    add: impl FnOnce(&mut Ui),
) {
    let inner = area.shrink(MARGIN.into());
    let width = inner.width().min(width) - 2.0 * f32::from(MARGIN);
    let floating = Area::new(Id::unique(("card", edge)))
        .order(Order::Middle)
        .pivot(edge)
        .fixed_pos(edge.pos_in_rect(&inner));
    floating
        .default_size(vec2(width, 0.0))
        .show(ui.ctx(), |ui| {
            Frame::popup(ui.style())
                .stroke(Stroke::new(1.0, accent))
                .inner_margin(MARGIN)
                .show(ui, |ui| {
                    ui.set_max_width(width);
                    add(ui);
                });
        });
}
