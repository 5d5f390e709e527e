//! The bar over the canvas, which chooses a view and its scale.

use egui::{Align, Button, Layout, Margin, Panel, Sense, Ui};

use crate::app::canvas::Canvas;
use crate::app::commands::{Command, Commands};
use crate::app::state::{State, ViewMode};
use crate::app::widgets::{Choice, bar_frame};

/// With less room than this, as in Compare, the button that frames the drawing is left out.
const ROOM_FOR_ALL: f32 = 190.0;

pub(super) fn view_bar(ui: &mut Ui, canvas: &mut Canvas, state: &State, commands: &mut Commands) {
    Panel::top("views")
        .frame(bar_frame(ui).inner_margin(Margin::symmetric(8, 3)))
        .show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                for &mode in ViewMode::ALL {
                    let command = Command::View(mode);
                    commands
                        .bar_button(ui, mode.label(), command)
                        .accessible_name(command.label())
                        .on_hover_text(mode.tip());
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    commands.bar_button(ui, "True size", Command::TrueSize);
                    if ui.available_width() > ROOM_FOR_ALL {
                        commands.bar_button(ui, "Whole drawing", Command::FitView);
                    }
                    canvas.finished.is_button_held = state.view_mode() == ViewMode::Result
                        && ui
                            .add(
                                Button::selectable(canvas.finished.is_flipped, "As drawn")
                                    .sense(Sense::click_and_drag()),
                            )
                            .on_hover_text(
                                "Hold this button, or Q, to see the part as it was drawn",
                            )
                            .is_pointer_button_down_on();
                });
            });
        });
}
