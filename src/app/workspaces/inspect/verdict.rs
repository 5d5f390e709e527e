//! The panel that states the verdict and lists its findings. Choosing a finding brings its place
//! into view.

use egui::{Button, Key, RichText, ScrollArea, Ui, vec2};

use super::focus::Focus;
use crate::app::commands::{Command, Commands};
use crate::app::panels::excursion_link;
use crate::app::state::fits::Fits;
use crate::app::state::{Inspection, Request, State, with_results};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{error_text, hint, section, title};
use crate::check::Setup;
use crate::check::verdict;
use crate::check::{Explanation, Fault};
use crate::edit::{Edit, Select};
use crate::text::{counted, significant};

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
    ui.label(format!(
        "{}; {} ({}).",
        counted(review.rows.len(), "segment"),
        verdict::deviation(review),
        verdict::basis(review)
    ));
    if let Some(excursion) = &review.excursion() {
        ui.label(format!(
            "Between the points it runs up to {} {} from their polygon.",
            significant(excursion.distance, 3),
            units.symbol()
        ));
        excursion_link(ui, excursion, commands);
    }
    for (fault, count) in review.reasons() {
        ui.label(verdict::reason(fault, count));
    }
    if let Some(explanation) = &review.explanation {
        explain(ui, state, commands, explanation);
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
    if review.findings.is_empty() {
        hint(ui, "No gaps, no kinks, and none of your limits is broken.");
    }
    commands.button(ui, "Save a report…", Command::SaveReport);
    if !review.findings.is_empty() {
        finding_list(ui, focus, state, commands, fits, inspection);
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
                ..state.toolpath_setup()
            }))
        }
        Explanation::Kerf(width) if ui.button("Use that kerf").clicked() => {
            commands.edit(Edit::SetKerf(width))
        }
        Explanation::Placement(_) | Explanation::Kerf(_) | Explanation::IntoPart(_) => {}
    }
}

fn finding_list<const D: usize>(
    ui: &mut Ui,
    focus: &mut Focus,
    state: &State,
    commands: &mut Commands,
    fits: &Fits<D>,
    inspection: &Inspection<D>,
) {
    let review = &inspection.review;
    let count = review.findings.len();
    let current = focus.finding.filter(|index| *index < review.findings.len());
    section(ui, "Findings");
    let mut wanted = None;
    ui.horizontal(|ui| {
        let pressed = |ui: &Ui, keys: [Key; 2]| {
            commands.has_keyboard
                && ui.input(|input| {
                    input.modifiers.is_none() && keys.iter().any(|key| input.key_pressed(*key))
                })
        };
        if ui
            .button("Previous")
            .on_hover_text("B, or Page Up")
            .clicked()
            || pressed(ui, [Key::B, Key::PageUp])
        {
            wanted = Some((current.unwrap_or(0) + count - 1) % count);
        }
        if ui.button("Next").on_hover_text("N, or Page Down").clicked()
            || pressed(ui, [Key::N, Key::PageDown])
        {
            wanted = Some(current.map_or(0, |index| (index + 1) % count));
        }
    });
    // A zone or a pin steers our own fit, and does nothing to another program's.
    if with_results!(state.results, results => results.reviewer.loaded.is_none()) {
        super::remedy::remedy_buttons(
            ui,
            state,
            commands,
            fits,
            inspection,
            &review.findings[current.unwrap_or(0)],
        );
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let height = ui.spacing().interact_size.y;
    let mut list = ScrollArea::vertical().auto_shrink(false);
    if let Some(index) = wanted {
        list = list.vertical_scroll_offset((index as f32 - 3.0).max(0.0) * height);
    }
    list.show_rows(ui, height, count, |ui, rows| {
        for index in rows {
            let text = verdict::finding(review, &review.findings[index]);
            let button = Button::selectable(current == Some(index), &text)
                .right_text("")
                .truncate()
                .min_size(vec2(ui.available_width(), 0.0));
            if ui
                .add(button)
                .accessible_name(&text)
                .on_hover_text(&text)
                .clicked()
            {
                wanted = Some(index);
            }
        }
    });
    if let Some(index) = wanted {
        let finding = &review.findings[index];
        let length = finding
            .row
            .map_or(0.0, |row| review.rows[row].stroke.segment.length());
        let reach = if matches!(finding.fault, Fault::Uncut | Fault::Gap) {
            (3.0 * finding.value).min(inspection.bounds.diagonal() / 2.0)
        } else if finding.row.is_none() && finding.line.is_some() {
            inspection.bounds.diagonal() / 3.0
        } else {
            length
        };
        focus
            .viewer
            .look_at(finding.point, reach.max(4.0 * review.tolerance));
        focus.finding = Some(index);
        if let Some(spot) = finding.spot {
            commands.select(Select::ActivatePass(inspection.passes[spot.curve]));
        }
        if let Some(row) = finding.row {
            focus.select_row(inspection, row, commands);
        }
    }
}
