//! The canvas in the middle of a workspace, with its menu.

use egui::{Align2, CentralPanel, Ui};

use crate::app::canvas::Canvas;
use crate::app::commands::{Command, Commands};
use crate::app::state::{State, with_results};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{MESSAGE_WIDTH, card, error_text};
use crate::curve::Between;
use crate::edit::NodeKind;

const CONTEXT_MENU: &[&[Command]] = {
    use Command::*;
    &[
        &Command::MARKS,
        &[
            Nodes(NodeKind::Smooth),
            Nodes(NodeKind::Corner),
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
        &[MirrorLeftRight, MirrorUpDown],
        &[ToggleHidden, ToggleLocked, Delete, DeleteCurve],
        &[OpenInLab, FitView],
    ]
};

pub(crate) fn canvas_panel(
    ui: &mut Ui,
    canvas: &mut Canvas,
    state: &State,
    commands: &mut Commands,
) {
    CentralPanel::no_frame().show(ui, |ui| {
        let response = canvas.show(ui, state, commands);
        // The menu is about the place that may just have been clicked.
        commands.availability.modes.canvas = canvas.modes(state.document());
        response.context_menu(|ui| commands.context_menu(ui, CONTEXT_MENU));
        explain_failure(ui, state, response.rect);
    });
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
    card(
        ui,
        area.shrink2(egui::vec2(0.0, 16.0)),
        Align2::CENTER_BOTTOM,
        MESSAGE_WIDTH,
        Palette::of(ui).error,
        |ui| {
            error_text(ui, format!("No fit for {name}"));
            ui.label(cause.to_string());
        },
    );
    Some(())
}
