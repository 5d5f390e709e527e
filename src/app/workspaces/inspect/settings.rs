//! The settings that a verdict is reached by: the path, and the user's limits.

use egui::Ui;

use super::focus::Focus;
use crate::app::commands::{Command, Commands};
use crate::app::panels::{method_controls, tolerance_controls};
use crate::app::state::{LoadedToolpath, Request, State, with_results};
use crate::app::widgets::{NumberField, choice_row, hint, title};
use crate::curve::MAX_COORDINATE;

pub(super) fn path_controls(
    ui: &mut Ui,
    focus: &mut Focus,
    state: &State,
    commands: &mut Commands,
) {
    title(ui, "Path");
    let mut options = state.document().options;
    let is_loaded = with_results!(state.results, results => {
        let loaded = results.reviewer.loaded.as_ref();
        loaded.inspect(|loaded| describe_toolpath(ui, loaded)).is_some()
    });
    if is_loaded {
        tolerance_controls(ui, state, commands, &mut options);
        shift_controls(ui, focus.viewer.view.pixel, state, commands);
    } else {
        method_controls(ui, state, commands, &mut options);
    }
    commands.set_options(options);
    ui.horizontal(|ui| {
        if ui
            .button("Load a toolpath…")
            .on_hover_text("G-code, DXF, SVG or JSON from any program; or drop it here")
            .clicked()
        {
            commands.run(Command::LoadToolpath);
        }
        if is_loaded && ui.button("Use our fit").clicked() {
            commands.request(Request::UnloadToolpath);
        }
    });
    focus.colouring = choice_row(ui, "Colour by", focus.colouring).unwrap_or(focus.colouring);
}

fn describe_toolpath<const D: usize>(ui: &mut Ui, loaded: &LoadedToolpath<D>) {
    const MOST_NOTICES: usize = 4;
    ui.label(&loaded.name);
    for notice in loaded.toolpath.notices.iter().take(MOST_NOTICES) {
        hint(ui, notice);
    }
}

fn shift_controls(ui: &mut Ui, speed: f64, state: &State, commands: &mut Commands) {
    let mut shift = state.toolpath_shift();
    let suffix = state.document().units.symbol();
    for (axis, name) in ["Shift x", "Shift y", "Shift z"]
        .into_iter()
        .enumerate()
        .take(state.results.dimensions())
    {
        let field = NumberField {
            name,
            value: shift[axis],
            speed,
            suffix,
        };
        if let Some(value) = field.row(ui, "Move the toolpath's origin") {
            shift[axis] = value.clamp(-MAX_COORDINATE, MAX_COORDINATE);
            commands.request(Request::ShiftToolpath(shift));
        }
    }
}
