//! The canvas in the middle of a workspace, with its menu.

use egui::{Align2, CentralPanel, Ui};

use super::view_bar::view_bar;
use crate::app::canvas::Canvas;
use crate::app::commands::{Command, Commands};
use crate::app::state::{State, ViewMode, with_results};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{MESSAGE_WIDTH, card, error_text};
use crate::curve::Between;
use crate::edit::{NodeKind, Select};

const CONTEXT_MENU: &[&[Command]] = {
    use Command::*;
    &[
        &Command::MARKS,
        &Command::SHAPINGS,
        &[
            Nodes(NodeKind::Smooth),
            Nodes(NodeKind::Corner),
            AddNode(NodeKind::Smooth),
            AddNode(NodeKind::Corner),
            Straighten,
            Setting(crate::app::commands::Setting::Rounding),
            Split,
            Join,
            Reverse,
            ToggleClosed,
            RaiseDegree,
        ],
        &[
            Leg(Between::Straight),
            Leg(Between::Smooth),
            Leg(Between::Auto),
        ],
        &[Cut, Copy, Paste, Duplicate],
        &[MirrorLeftRight, MirrorUpDown, MirrorCopy],
        &[ToggleHidden, ToggleLocked, Delete, DeleteCurve],
        &[OpenInLab, ZoomToWorst, FitView],
    ]
};

pub(crate) fn canvas_panel(
    ui: &mut Ui,
    canvas: &mut Canvas,
    state: &State,
    commands: &mut Commands,
) {
    view_bar(ui, canvas, state, commands);
    CentralPanel::no_frame().show(ui, |ui| {
        // With a drawing tool a right click ends the curve.
        let has_menu = !commands.availability.modes.canvas.tool.draws()
            && state.preview.is_none()
            && state.view_mode() != ViewMode::Result;
        let response = canvas.show(ui, state, commands);
        // The menu is about the place that may just have been clicked.
        commands.availability.modes.canvas = canvas.modes(state.document());
        if has_menu {
            response.context_menu(|ui| commands.context_menu(ui, CONTEXT_MENU));
        }

        explain_failure(ui, state, response.rect)
            .or_else(|| point_out_double(ui, state, commands, response.rect));
    });
}

fn message_card(ui: &Ui, area: egui::Rect, accent: egui::Color32, add: impl FnOnce(&mut Ui)) {
    let area = area.shrink2(egui::vec2(0.0, 16.0));
    card(ui, area, Align2::CENTER_BOTTOM, MESSAGE_WIDTH, accent, add);
}

/// Says why a curve has no fit: the active one, or else the first.
fn explain_failure(ui: &Ui, state: &State, area: egui::Rect) -> Option<()> {
    let mut suspects = state
        .editor
        .active
        .into_iter()
        .chain(state.results.totals().first_failed);
    let (id, cause) = suspects.find_map(|id| {
        Some((
            id,
            with_results!(state.results, results => results.fits.slot(id)?.failure()?),
        ))
    })?;
    let name = &state.document().entry(id)?.name;
    message_card(ui, area, Palette::of(ui).error, |ui| {
        error_text(ui, format!("No fit for {name}"));
        ui.label(cause.to_string());
    });
    Some(())
}

/// Says so if the active curve lies on another, since nothing on the canvas would show it.
fn point_out_double(
    ui: &Ui,
    state: &State,
    commands: &mut Commands,
    area: egui::Rect,
) -> Option<()> {
    let entry = state.editor.selected_entry().filter(|_| {
        state.view_mode() != ViewMode::Result
            && !ui.input(|input| input.pointer.is_decidedly_dragging())
    })?;
    let tolerance = state.document().tolerance_of(Some(entry.id));
    let other =
        with_results!(state.results, results => results.fits.double_of(entry.id, tolerance))?;
    let text = format!(
        "{:?} lies on {:?}, so this shape would be cut twice.",
        entry.name,
        state.document().entry(other)?.name
    );
    message_card(ui, area, Palette::of(ui).arc(1), |ui| {
        ui.label(text);
        let can_delete = commands.availability.can(Command::DeleteCurve);
        let button = egui::Button::new("Delete this copy");
        if ui.add_enabled(can_delete, button).clicked() {
            commands.select(Select::ActiveCurve);
            commands.run(Command::DeleteCurve);
        }
    });
    Some(())
}
