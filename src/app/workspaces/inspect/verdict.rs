//! The panel that states the verdict with its reasons, and what it does not cover.

use egui::{RichText, Sides, Ui};

use super::finding_list::finding_list;
use super::focus::Focus;
use crate::app::commands::{Command, Commands};
use crate::app::panels::excursion_link;
use crate::app::state::fits::Fits;
use crate::app::state::{Inspection, Request, State, with_results};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{error_text, hint, section, title};
use crate::check::{Explanation, Review, Setup, verdict};
use crate::edit::Edit;
use crate::fit::name_of;
use crate::text::counted;

const MOST_NOTICES: usize = 5;

pub(super) fn verdict_panel(
    ui: &mut Ui,
    focus: &mut Focus,
    state: &State,
    commands: &mut Commands,
) {
    title(ui, "Verdict");
    with_results!(state.results, results => {
        if let Some(error) = results.reviewer.failure() {
            ui.label(RichText::new("No verdict").heading().color(Palette::of(ui).error));
            error_text(ui, error);
        } else if let Some(inspection) = results.reviewer.inspection() {
            show_verdict(ui, focus, state, commands, &results.fits, &inspection);
        } else {
            if results.reviewer.is_busy() { ui.add(egui::ProgressBar::new(results.reviewer.progress()).text("Measuring…")); } else { hint(ui, "There is no fitted curve to inspect yet."); }
        }
    });
}

fn show_verdict<const D: usize>(
    ui: &mut Ui,
    focus: &mut Focus,
    state: &State,
    commands: &mut Commands,
    fits: &Fits<D>,
    inspection: &Inspection<D>,
) {
    let palette = Palette::of(ui);
    let units = state.document().units;
    let failed = state.results.totals().failed;
    let review = &inspection.review;
    let (headline, colour) = match verdict::headline(review) {
        _ if !state.is_reviewed() => ("Measuring…", palette.weak),
        _ if failed > 0 => ("Incomplete", palette.error),
        headline if !review.passes() => (headline, palette.error),
        headline => (
            headline,
            if review.findings.is_empty() {
                palette.band
            } else {
                palette.arc(1)
            },
        ),
    };
    ui.label(RichText::new(headline).heading().color(colour));
    if !state.is_reviewed() {
        let done = with_results!(state.results, results => results.reviewer.progress());
        ui.add(egui::ProgressBar::new(done).desired_height(4.0));
    }
    if failed > 0 {
        error_text(
            ui,
            format!("{} without a fit, left out", counted(failed, "curve")),
        );
    }
    if with_results!(state.results, results => results.reviewer.loaded.as_ref().is_some_and(|loaded| loaded.is_outdated()))
    {
        error_text(ui, "The file has changed since it was judged.");
    }
    let placement = verdict::placement(&review.setup().placement, units);
    if !placement.is_empty() {
        ui.colored_label(
            palette.accent,
            format!("This holds only for the toolpath {placement}."),
        );
    }
    reasons(ui, state, commands, review);
    ui.label(format!(
        "{}; {} ({}).",
        counted(review.rows.len(), "segment"),
        verdict::deviation(review),
        verdict::basis(review)
    ));
    if let Some(excursion) = &review.excursion() {
        ui.label(format!(
            "Between the points it runs up to {} from their polygon.",
            state.digits().length(excursion.distance)
        ));
        excursion_link(ui, excursion, commands);
    }

    if let Some(explanation) = &review.explanation {
        explain(ui, state, commands, explanation);
    }
    commands.button(ui, "Save a report…", Command::SaveReport);
    if review.findings.is_empty() {
        hint(ui, "No gaps, no kinks, and none of your limits is broken.");
    } else {
        finding_list(ui, focus, state, commands, fits, inspection);
    }
    let depths = verdict::depths(review);
    if !depths.is_empty() {
        section(ui, "Depth");
    }
    for depth in depths {
        ui.label(depth);
    }
    let dialect = verdict::dialect(review);
    if dialect.is_some()
        || !review.notes.is_empty()
        || !review.notices.is_empty()
        || !review.drawing_notices.is_empty()
    {
        section(ui, "How it was read");
    }
    if let Some(dialect) = dialect {
        hint(ui, &format!("Judged {dialect}."));
    }
    for note in &review.notes {
        hint(ui, &format!("Recognised: {}.", verdict::note(note, units)));
    }
    for notice in review
        .notices
        .iter()
        .chain(&review.drawing_notices)
        .take(MOST_NOTICES)
    {
        ui.label(
            RichText::new(notice.to_string())
                .small()
                .color(palette.arc(1)),
        );
    }
    section(ui, "Not checked");
    for subject in verdict::not_checked(review) {
        hint(ui, &format!("• {subject}"));
    }
}

/// The count of each kind of finding. One that fails another program's path can be accepted.
fn reasons<const D: usize>(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    review: &Review<D>,
) {
    let is_loaded = with_results!(state.results, results => results.reviewer.loaded.is_some());
    let setup = state.toolpath_setup();
    for (fault, count) in review.reasons() {
        let reason = verdict::reason(fault, count);
        if !is_loaded || !review.is_serious(fault) {
            ui.label(reason);
            continue;
        }
        let mut is_accepted = setup.accepted.contains(fault);
        let accept = |ui: &mut Ui| {
            ui.checkbox(&mut is_accepted, "Accept")
                .accessible_name(format!("Accept {}", name_of(&fault)))
                .on_hover_text(
                    "List findings of this kind without failing. The verdict and the report say so",
                )
                .changed()
        };
        if Sides::new()
            .shrink_left()
            .wrap()
            .show(ui, |ui| ui.label(reason), accept)
            .1
        {
            let others = setup.accepted.iter().filter(|own| *own != fault);
            commands.request(Request::SetUpToolpath(Setup {
                accepted: others.chain(is_accepted.then_some(fault)).collect(),
                ..setup
            }));
        }
    }
}

/// Says what would explain a miss, and offers to take that into account.
fn explain(ui: &mut Ui, state: &State, commands: &mut Commands, explanation: &Explanation) {
    ui.colored_label(
        Palette::of(ui).accent,
        format!(
            "Likely cause: {}.",
            verdict::explanation(explanation, state.document().units)
        ),
    );
    match *explanation {
        Explanation::Placement(placement) if ui.button("Move it onto the drawing").clicked() => {
            commands.request(Request::SetUpToolpath(Setup {
                placement,
                aligns: false,
                finds_rotation: false,
                ..state.toolpath_setup()
            }))
        }
        Explanation::Kerf(width) if ui.button("Use that kerf").clicked() => {
            commands.edit(Edit::SetKerf(width))
        }
        Explanation::Placement(_) | Explanation::Kerf(_) | Explanation::IntoPart(_) => {}
    }
}
