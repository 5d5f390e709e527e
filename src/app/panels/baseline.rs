//! The baseline's switch, and how the present fit differs from the baseline.

use egui::Ui;

use crate::app::commands::{Command, Commands};
use crate::app::state::fits::{Fits, Totals};
use crate::app::state::{State, with_results};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, digits, figure};
use crate::fit::FitOptions;
use crate::text::{Digits, significant};

/// A figure of a fit that is compared with the baseline's.
struct Compared {
    name: &'static str,
    value: fn(&Totals) -> f64,
    text: fn(Digits, f64) -> String,
}

const COMPARED: [Compared; 4] = [
    Compared {
        name: "Segments then",
        value: |totals| totals.tally.total() as f64,
        text: |_, count| count.to_string(),
    },
    Compared {
        name: "Error then",
        value: |totals| totals.error_bound,
        text: Digits::bound,
    },
    Compared {
        name: "Radius then",
        value: |totals| totals.smallest_radius.unwrap_or(f64::NAN),
        text: Digits::size,
    },
    Compared {
        name: "Time then, ms",
        value: |totals| totals.time.as_secs_f64() * 1e3,
        text: |_, time| significant(time, 3),
    },
];

pub(super) fn baseline_controls(ui: &mut Ui, state: &State, commands: &mut Commands) {
    let text = if state.results.has_baseline() {
        "Drop the baseline"
    } else {
        "Keep as baseline"
    };
    commands
        .button(ui, text, Command::ToggleBaseline)
        .on_hover_text("Keep this fit in sight while you change things");
    with_results!(state.results, results => {
        if let Some(baseline) = results.baseline_fits() {
            differences(ui, baseline, results.fits.totals());
        }
    });
}

fn differences<const D: usize>(ui: &mut Ui, baseline: &Fits<D>, now: &Totals) {
    let FitOptions {
        method, tolerance, ..
    } = baseline.document().options;
    ui.colored_label(
        Palette::of(ui).baseline,
        format!(
            "Baseline: {} at {}",
            method.label(),
            digits(ui.ctx()).setting(tolerance)
        ),
    );
    for Compared { name, value, text } in COMPARED {
        let then = value(baseline.totals());
        let ratio = value(now) / then;
        if ratio.is_finite() {
            let change = format!(
                "{}, now {:+.0}%",
                text(digits(ui.ctx()), then),
                100.0 * (ratio - 1.0)
            );
            figure(
                ui,
                name,
                change,
                "The baseline's figure, and how the present one differs",
            );
        }
    }
}
