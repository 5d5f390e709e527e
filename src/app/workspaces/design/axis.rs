//! Typed values for the mirror axis.

use egui::Ui;

use crate::app::canvas::View;
use crate::app::commands::{Command, Commands};
use crate::app::state::State;
use crate::app::widgets::{NumberField, section};
use crate::edit::Edit;

pub(super) fn axis_section(ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
    let Some(mut axis) = state.document().axis else {
        return;
    };
    section(ui, "Mirror axis");
    ui.checkbox(&mut axis.live, "Repeat edits across it").on_hover_text("What is drawn or changed on one side appears on the other, and points on the axis stay on it");
    for (value, name) in axis.point.iter_mut().zip(["Axis x", "Axis y"]) {
        let unit = state.document().units.symbol();
        let field = NumberField::new(name, *value, unit, view.pixel);
        *value = field
            .row(ui, "A point that the axis passes through")
            .unwrap_or(*value);
    }
    axis.degrees = NumberField::new("Axis angle", axis.degrees, "°", 0.5)
        .row(ui, "Counter-clockwise from the x axis")
        .unwrap_or(axis.degrees);
    if Some(axis) != state.document().axis {
        commands.edit(Edit::SetAxis(Some(axis)));
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (text, command) in [
            ("Mirror", Command::MirrorInAxis),
            ("Mirror a copy", Command::MirrorCopy),
            ("Remove", Command::RemoveAxis),
        ] {
            commands
                .button(ui, text, command)
                .on_hover_text(command.label());
        }
    });
}
