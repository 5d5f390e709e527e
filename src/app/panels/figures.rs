//! Shows the totals of all the fits: the count and the error first, and the rest folded away.

use egui::{Label, RichText, Ui};

use crate::app::commands::{Action, Commands};
use crate::app::state::State;
use crate::app::widgets::figure;
use crate::fit::Method;
use crate::geometry::{Vector, resized};
use crate::measure::Excursion;
use crate::text::significant;

/// Zoomed to an excursion, the view reaches this many times its size.
pub(super) const EXCURSION_REACH: f64 = 20.0;

/// The count and the error, which lead the panel.
pub(super) fn headline(ui: &mut Ui, state: &State) {
    let totals = state.results.totals();

    let tally = match totals.passes {
        0 if totals.failed > 0 => "No fit".to_owned(),
        0 if totals.curves == 0 => "Nothing to fit".to_owned(),
        0 => "No fit yet".to_owned(),
        _ => totals.tally.to_string(),
    };
    let tally = RichText::new(tally).heading();
    let is_outdated =
        totals.pending + totals.stopped > 0 && !ui.input(|input| input.pointer.any_down());
    ui.add(Label::new(if is_outdated { tally.weak() } else { tally }).truncate());
    let scope = if totals.failed > 0 {
        " for the rest"
    } else {
        ""
    };
    let error = if totals.passes == 0 {
        "–".to_owned()
    } else {
        format!("{}{scope}", state.digits().error(totals.error_bound))
    };
    if totals.sampled {
        figure(
            ui,
            "Sampled error",
            error,
            "Formulas and sections can only be sampled, so this is not a proof",
        );
    } else if totals.point_data > 0 && totals.point_data == totals.passes {
        figure(
            ui,
            "Error at the points",
            error,
            "No point is farther than this from the path",
        );
    } else {
        figure(
            ui,
            "Proved error",
            error,
            "No point of a curve is farther than this from its path, nor the other way round",
        );
    }
}

/// The figures that are folded away.
pub(super) fn details(ui: &mut Ui, state: &State) {
    let totals = state.results.totals();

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
            "Diamonds mark them on the path. Corner angle and Detail, under Method and corners, decide which stay",
        );
    }
    figure(
        ui,
        "Ideal count N*",
        format!("{:.1}", totals.ideal),
        "About the fewest arcs that the smooth parts allow; ends, corners and exact arcs add to it",
    );
    let radius = totals
        .smallest_radius
        .map_or("none".to_owned(), |radius| state.digits().length(radius));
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

/// How far the path of the active curve runs from the polygon of its points, and where.
pub(super) fn excursion_figure<const D: usize>(
    ui: &mut Ui,
    state: &State,
    excursion: &Excursion<D>,
    commands: &mut Commands,
) {
    figure(
        ui,
        "Between the points",
        state.digits().length(excursion.distance),
        "How far the path of the selected curve runs from the straight lines between its points. The tolerance does not limit this",
    );
    excursion_link(ui, excursion, commands);
}

/// Names the place of an excursion, and brings it into view when clicked.
pub(crate) fn excursion_link<const D: usize>(
    ui: &mut Ui,
    excursion: &Excursion<D>,
    commands: &mut Commands,
) {
    if excursion.distance <= commands.availability.state.document().options.tolerance {
        return;
    }
    let [from, to] = excursion.between.map(|index| index + 1);
    let link = ui.link(RichText::new(format!("Farthest between points {from} and {to}")).small());
    if link.on_hover_text("Bring the place into view").clicked() {
        commands.push(Action::ShowPoint {
            point: resized(Vector::from(excursion.at)),
            reach: EXCURSION_REACH * excursion.distance,
        });
    }
}
