//! The row of buttons that ends a dialog.

use egui::{Align, Button, Layout, Ui};

use super::theme::GAP;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Answer {
    /// The main choice, which is highlighted.
    Accept,
    Cancel,
    /// A choice that gives something up.
    Discard,
}

/// Shows the buttons from right to left, and returns the answer of the one that was clicked.
pub(crate) fn buttons(ui: &mut Ui, choices: &[(Answer, &str)]) -> Option<Answer> {
    ui.add_space(GAP);
    let row = egui::vec2(ui.available_width(), ui.spacing().interact_size.y);
    let mut clicked = None;
    ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
        for &(answer, label) in choices {
            if ui
                .add(Button::new(label).selected(answer == Answer::Accept))
                .clicked()
            {
                clicked = Some(answer);
            }
        }
    });
    clicked
}
