//! The figures of the whole document's fit.

use egui::{RichText, Ui};

use crate::app::state::State;
use crate::app::widgets::{error_text, figure};
use crate::fit::Method;
use crate::formats::number::{counted, significant, upper_bound};

pub(super) fn figures(ui: &mut Ui, state: &State) {
    let totals = state.results.totals();
    let unit = state.document().units.symbol();
    let tally = RichText::new(totals.tally.to_string()).heading();
    ui.label(
        if totals.pending + totals.stopped > 0 && !ui.input(|input| input.pointer.any_down()) {
            tally.weak()
        } else {
            tally
        },
    );
    if totals.failed > 0 {
        error_text(
            ui,
            format!("{} without a fit", counted(totals.failed, "curve")),
        );
    }
    if state.document().options.method.has_effort() {
        let effort = if totals.drafts > 0 {
            "draft"
        } else {
            "full search"
        };
        figure(
            ui,
            "Effort",
            effort,
            "A draft follows the pointer; the full search replaces it at rest, and is what is exported",
        );
    }
    if totals.corners > 0 && state.document().options.method != Method::Lines {
        figure(
            ui,
            "Corners kept",
            totals.corners.to_string(),
            "Diamonds mark them on the path. Corner angle and Detail, under More settings, decide which stay",
        );
    }
    figure(
        ui,
        "Ideal count N*",
        format!("{:.1}", totals.ideal),
        "About the fewest arcs that the smooth parts allow; ends, corners and exact arcs add to it",
    );
    let error = format!("{} {unit}", upper_bound(totals.error_bound));
    if totals.sampled {
        figure(
            ui,
            "Sampled error",
            error,
            "Formulas and sections can only be sampled, so this is not a proof",
        );
    } else {
        figure(
            ui,
            "Proved error",
            error,
            "No point of a curve is farther than this from its path, nor the other way round",
        );
    }
    let radius = totals.smallest_radius.map_or("none".to_owned(), |radius| {
        format!("{} {unit}", significant(radius, 3))
    });
    figure(
        ui,
        "Smallest radius",
        radius,
        "The tightest arc in any path",
    );
    let time = match totals.time.as_secs_f64() {
        seconds @ 1.0.. => format!("{} s", significant(seconds, 2)),
        seconds => format!("{} ms", significant(seconds * 1e3, 2)),
    };
    figure(
        ui,
        "Fit time",
        time,
        "The time to fit and prove every curve",
    );
}
