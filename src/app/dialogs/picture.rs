//! Asks for the size of a picture of the view.

use std::ops::RangeInclusive;

use egui::Ui;

use super::stay::Stay;
use crate::app::commands::{Action, Commands, PictureSetup};
use crate::app::widgets::{Answer, FIELD_WIDTH, buttons, row, whole_number};

const SIDES: RangeInclusive<usize> = 200..=6000;
const USUAL_SIZES: [(&str, [usize; 2]); 3] = [
    ("Slide", [1920, 1080]),
    ("Page", [2400, 1800]),
    ("Square", [1600, 1600]),
];

impl PictureSetup {
    pub const FIRST_SIZE: [usize; 2] = USUAL_SIZES[0].1;
}

pub(super) fn show(ui: &mut Ui, setup: &mut PictureSetup, commands: &mut Commands) -> Stay {
    ui.set_width(320.0);
    ui.heading("Save the view");
    ui.horizontal(|ui| {
        for (name, size) in USUAL_SIZES {
            ui.selectable_value(&mut setup.size, size, name);
        }
    });
    for (name, side) in ["Width in pixels", "Height in pixels"]
        .into_iter()
        .zip(&mut setup.size)
    {
        row(ui, name, |ui| {
            whole_number(ui, name, side, SIDES, FIELD_WIDTH)
        });
    }
    if let Some(with_plots) = &mut setup.with_plots {
        ui.checkbox(with_plots, "With the plots");
    }
    ui.checkbox(&mut setup.is_on_white, "On white");
    ui.checkbox(&mut setup.is_large, "Heavy lines and large type")
        .on_hover_text("For a slide that is read from the back of a room");
    match buttons(ui, &[(Answer::Accept, "Save…"), (Answer::Cancel, "Cancel")]) {
        Some(Answer::Accept) => commands.push(Action::SavePicture(*setup)),
        Some(_) => {}
        None => return Stay::Open,
    }
    Stay::Closed
}
