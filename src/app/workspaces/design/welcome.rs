//! The line that says what the program is for, over the first example.

use egui::{Panel, Ui};

use crate::app::commands::{Command, Commands};
use crate::app::widgets::bar_frame;
use crate::app::widgets::theme::Palette;

/// Returns whether it is to stay.
pub(super) fn welcome(ui: &mut Ui, commands: &mut Commands) -> bool {
    let palette = Palette::of(ui);
    let frame = bar_frame(ui).fill(palette.wash(palette.accent, 0.12));
    let shown = Panel::top("welcome").frame(frame).show(ui, |ui| {
        ui.label("Arcwright turns curves into a few tangent arcs that a machine can cut, and proves that they keep your tolerance. Try the tolerance slider, or double-click the swan and drag a node.");
        ui.horizontal(|ui| {
            commands.button(ui, "New drawing", Command::New);
            commands.button(ui, "Open a drawing…", Command::Open);
            !ui.button("Hide").clicked()
        }).inner
    });
    shown.inner
}
