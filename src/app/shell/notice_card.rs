//! Shows a notice over the top of the drawing.

use egui::{Align2, Label, Rect, Ui};

use crate::app::state::Notice;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{MESSAGE_WIDTH, card};

/// How many seconds good news stays.
const NEWS_SECONDS: f64 = 6.0;

/// Shows `notice` over the top of `area`, and clears it when it is dismissed.
pub(super) fn show(ui: &Ui, area: Rect, notice: &mut Option<Notice>) {
    let Some(Notice {
        text,
        is_error,
        shown_at,
    }) = notice
    else {
        return;
    };
    let now = ui.input(|input| input.time);
    let left = *shown_at.get_or_insert(now) + NEWS_SECONDS - now;
    let mut dismissed = !*is_error && left <= 0.0;
    if !*is_error {
        ui.ctx().request_repaint_after_secs(left.max(0.0) as f32);
    }
    let Palette { error, accent, .. } = Palette::of(ui);
    let edge = if *is_error { error } else { accent };
    card(ui, area, Align2::CENTER_TOP, MESSAGE_WIDTH, edge, |ui| {
        ui.add(Label::new(text.as_str()).wrap());
        dismissed |= ui.button("Dismiss").clicked();
    });
    notice.take_if(|_| dismissed);
}
