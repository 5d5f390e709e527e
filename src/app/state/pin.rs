//! A fit that is kept, to be seen beside whatever comes after it.

use egui::Ui;

use super::fits::{Slots, Totals};
use crate::app::App;
use crate::app::commands::command::Command;
use crate::app::state::results::on_side;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, figure};
use crate::fit::FitOptions;
use crate::formats::number::{significant, upper_bound};

pub(crate) struct Pinned<const D: usize> {
    pub slots: Slots<D>,
    totals: Totals,
    options: FitOptions,
}

impl App {
    pub(crate) fn toggle_pin(&mut self) {
        let options = self.editor.document().options;
        on_side!(self.sides, &mut side => {
            side.pinned = side.pinned.is_none().then(|| Pinned { slots: side.fits.slots().clone(), totals: *side.fits.totals(), options });
        });
    }

    /// The pin's switch, and how the present fit differs from the pinned one.
    pub(crate) fn pin_controls(&mut self, ui: &mut Ui) {
        let text = if self.sides.is_pinned() { "Unpin" } else { "Pin this fit" };
        ui.horizontal(|ui| {
            for (text, command, tip) in [
                ("Export…", Command::Export, "G-code, DXF, SVG and more, with a preview"),
                (text, Command::TogglePin, "Keep this fit in sight while you change things"),
            ] {
                if ui.add_enabled(self.can(command), egui::Button::new(text)).on_hover_text(tip).clicked() {
                    self.execute(ui.ctx(), command);
                }
            }
        });
        let Some((then, options)) =
            on_side!(self.sides, side => side.pinned.as_ref().map(|pinned| (&pinned.totals, pinned.options)))
        else {
            return;
        };
        let now = self.sides.totals();
        ui.colored_label(
            Palette::of(ui).pinned,
            format!("Pinned: {} at {}", options.method.label(), significant(options.tolerance, 3)),
        );
        let figures = |totals: &Totals| {
            [
                totals.tally.total() as f64,
                totals.error_bound,
                totals.smallest_radius.unwrap_or(f64::NAN),
                totals.time.as_secs_f64() * 1e3,
            ]
        };
        for (name, (then, now)) in ["Segments then", "Error then", "Radius then", "Time then, ms"]
            .into_iter()
            .zip(figures(then).into_iter().zip(figures(now)))
        {
            if (now / then).is_finite() {
                let text = match name {
                    "Segments then" => then.to_string(),
                    "Error then" => upper_bound(then),
                    _ => significant(then, 3),
                };
                figure(
                    ui,
                    name,
                    format!("{text}, now {:+.0}%", 100.0 * (now / then - 1.0)),
                    "The pinned fit's figure, and how the present one differs",
                );
            }
        }
    }
}
