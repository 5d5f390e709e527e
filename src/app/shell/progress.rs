//! Shows how far loading and fitting have come, and lets the user stop them.

use egui::{Align2, ProgressBar, Rect, Ui};

use crate::app::App;
use crate::app::state::notice::card;
use crate::app::state::results::on_side;
use crate::app::widgets::row;
use crate::app::widgets::theme::Palette;
use crate::formats::number::counted;

/// Work that ends sooner than this many seconds gets no card, which would only flicker.
const NOTICEABLE: f64 = 0.3;
const WIDTH: f32 = 290.0;

impl App {
    pub(crate) fn progress_card(&mut self, ui: &Ui, area: Rect) {
        let (totals, is_loading) = (*self.sides.totals(), self.importer.is_busy());
        let (now, is_dragging) = ui.input(|input| (input.time, input.pointer.is_decidedly_dragging()));
        self.busy_since = (is_loading || totals.pending > 0 && !is_dragging).then_some(self.busy_since.unwrap_or(now));
        let is_noticeable = self.busy_since.is_some_and(|since| now - since >= NOTICEABLE);
        if self.busy_since.is_some() {
            ui.ctx().request_repaint_after_secs(NOTICEABLE as f32 / 2.0);
        }
        let done = totals.curves - totals.pending - totals.stopped;
        let share = done as f32 / totals.curves.max(1) as f32;
        let ((text, share), button) = match self.importer.progress() {
            (stage, share) if is_loading && is_noticeable => ((stage.to_owned(), share), "Cancel"),
            _ if is_noticeable => ((format!("Fitted {done} of {}", counted(totals.curves, "curve")), share), "Stop"),
            _ if totals.stopped > 0 => ((format!("{} not fitted", counted(totals.stopped, "curve")), share), "Resume"),
            _ => return,
        };
        let (palette, mut pressed) = (Palette::of(ui), false);
        card(ui, area, Align2::LEFT_TOP, WIDTH, palette.border, |ui| {
            pressed = row(ui, &text, |ui| ui.button(button).clicked());
            ui.add(ProgressBar::new(share).desired_height(5.0).fill(palette.accent)).accessible_name("Progress");
        });
        match button {
            "Cancel" if pressed => self.importer.cancel(),
            "Stop" if pressed => on_side!(self.sides, &mut side => side.fits.stop()),
            _ if pressed => on_side!(self.sides, &mut side => side.fits.resume()),
            _ => {}
        }
    }
}
