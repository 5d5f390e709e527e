//! Messages that float over the top of the canvas.

use egui::{Align2, Area, Color32, Frame, Id, Label, Order, Rect, Stroke, Ui, vec2};

use crate::app::widgets::theme::{MARGIN, Palette};

pub(crate) const MESSAGE_WIDTH: f32 = 560.0;

/// How many seconds good news stays.
const NEWS_SECONDS: f64 = 6.0;

/// An error stays until it is dismissed or outdated.
pub(crate) struct Notice {
    pub text: String,
    is_error: bool,
    /// By egui's clock.
    shown_at: Option<f64>,
}

impl Notice {
    pub fn error(error: impl ToString) -> Self {
        Self { text: error.to_string(), is_error: true, shown_at: None }
    }

    pub fn news(text: String) -> Self {
        Self { text, is_error: false, shown_at: None }
    }
}

/// Shows `notice` over the top of `area`, and clears it when it is dismissed.
pub(crate) fn show(ui: &Ui, area: Rect, notice: &mut Option<Notice>) {
    let Some(Notice { text, is_error, shown_at }) = notice else { return };
    let now = ui.input(|input| input.time);
    let left = *shown_at.get_or_insert(now) + NEWS_SECONDS - now;
    let mut dismissed = !*is_error && left <= 0.0;
    if !*is_error {
        ui.ctx().request_repaint_after_secs(left.max(0.0) as f32);
    }
    card(
        ui,
        area,
        Align2::CENTER_TOP,
        MESSAGE_WIDTH,
        if *is_error { Palette::of(ui).error } else { Palette::of(ui).accent },
        |ui| {
            ui.add(Label::new(text.as_str()).wrap());
            dismissed |= ui.button("Dismiss").clicked();
        },
    );
    notice.take_if(|_| dismissed);
}

/// A framed card against one edge of `area`.
pub(crate) fn card(ui: &Ui, area: Rect, edge: Align2, width: f32, accent: Color32, add: impl FnOnce(&mut Ui)) {
    let inner = area.shrink(MARGIN.into());
    let width = inner.width().min(width) - 2.0 * f32::from(MARGIN);
    let floating =
        Area::new(Id::unique(("card", edge))).order(Order::Middle).pivot(edge).fixed_pos(edge.pos_in_rect(&inner));
    floating.default_size(vec2(width, 0.0)).show(ui.ctx(), |ui| {
        Frame::popup(ui.style()).stroke(Stroke::new(1.0, accent)).inner_margin(MARGIN).show(ui, |ui| {
            ui.set_max_width(width);
            add(ui);
        });
    });
}
