//! Shows how far loading and fitting have come, and lets the user stop them.

use egui::{Align2, ProgressBar, Rect, Ui};

use crate::app::commands::Commands;
use crate::app::state::{LoadStage, Request, State};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{card, row};
use crate::text::counted;

/// Work gets a card once it has taken this many seconds. With less the card flickers, and with more
/// the window seems stuck.
const NOTICEABLE: f64 = 0.3;
const WIDTH: f32 = 290.0;

#[derive(Default)]
pub(super) struct ProgressCard {
    /// When loading or fitting began, by egui's clock.
    busy_since: Option<f64>,
}

/// What the card says, and what its button does.
struct Progress {
    text: String,
    share: f32,
    button: &'static str,
    request: Request,
}

impl ProgressCard {
    pub fn show(&mut self, ui: &Ui, area: Rect, state: &State, commands: &mut Commands) {
        let now = ui.input(|input| input.time);
        let is_dragging = ui.input(|input| input.pointer.is_decidedly_dragging());
        let is_busy =
            state.importer.stage().is_some() || state.results.totals().pending > 0 && !is_dragging;
        self.busy_since = is_busy.then_some(self.busy_since.unwrap_or(now));
        if is_busy {
            ui.ctx().request_repaint_after_secs(NOTICEABLE as f32 / 2.0);
        }
        let is_noticeable = self
            .busy_since
            .is_some_and(|since| now - since >= NOTICEABLE);
        let Some(progress) = Progress::of(state, is_noticeable) else {
            return;
        };
        let palette = Palette::of(ui);
        card(ui, area, Align2::LEFT_TOP, WIDTH, palette.border, |ui| {
            if row(ui, &progress.text, |ui| {
                ui.button(progress.button).clicked()
            }) {
                commands.request(progress.request);
            }
            ui.add(
                ProgressBar::new(progress.share)
                    .desired_height(5.0)
                    .fill(palette.accent),
            )
            .accessible_name("Progress");
        });
    }
}

impl Progress {
    fn of(state: &State, is_noticeable: bool) -> Option<Self> {
        let loading = |text: &str, share: f32| Self {
            text: text.to_owned(),
            share,
            button: "Cancel",
            request: Request::CancelImport,
        };
        let totals = state.results.totals();
        let done = totals.curves - totals.pending - totals.stopped;
        let share = done as f32 / totals.curves.max(1) as f32;
        let fitting = |text, button, request| Self {
            text,
            share,
            button,
            request,
        };
        Some(match state.importer.stage().filter(|_| is_noticeable) {
            Some(LoadStage::Reading) => loading("Reading the file…", 0.2),
            Some(LoadStage::Joining) => loading("Joining the curves…", 0.7),
            None if is_noticeable => {
                let text = format!("Fitted {done} of {}", counted(totals.curves, "curve"));
                fitting(text, "Stop", Request::StopFitting)
            }
            None if totals.stopped > 0 => {
                let text = format!("{} not fitted", counted(totals.stopped, "curve"));
                fitting(text, "Resume", Request::ResumeFitting)
            }
            None => return None,
        })
    }
}
