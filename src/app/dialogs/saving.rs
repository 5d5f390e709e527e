//! Asks before unsaved changes are given up, and before a file that has changed is saved over.

use std::path::Path;

use egui::Ui;

use super::stay::Stay;
use crate::app::commands::{Action, Commands, PathUse, PendingAction};
use crate::app::state::State;
use crate::app::widgets::{Answer, buttons};

pub(super) fn ask_to_save(
    ui: &mut Ui,
    pending: &PendingAction,
    state: &State,
    commands: &mut Commands,
) -> Stay {
    ui.set_width(380.0);
    ui.heading("Save your changes?");
    ui.label(format!(
        "{} has changes that are not saved.",
        state.file.name()
    ));
    let choices = [
        (Answer::Accept, "Save"),
        (Answer::Cancel, "Cancel"),
        (Answer::Discard, "Discard changes"),
    ];
    match buttons(ui, &choices) {
        Some(Answer::Accept) => commands.push(Action::SaveAndLeave(pending.clone())),
        Some(Answer::Discard) => commands.push(Action::Discard(pending.clone())),
        Some(Answer::Cancel) => {}
        None => return Stay::Open,
    }
    Stay::Closed
}

pub(super) fn ask_to_overwrite(
    ui: &mut Ui,
    path: &Path,
    then: Option<&PendingAction>,
    state: &State,
    commands: &mut Commands,
) -> Stay {
    ui.set_width(420.0);
    ui.heading("The file has changed");
    ui.label(format!(
        "Something else has changed {} since it was opened or saved here. Saving over it would lose that change.",
        state.file.name()
    ));
    let choices = [
        (Answer::Accept, "Save as…"),
        (Answer::Cancel, "Cancel"),
        (Answer::Discard, "Save over it"),
    ];
    let purpose = PathUse::Save(then.cloned());
    match buttons(ui, &choices) {
        Some(Answer::Accept) => commands.push(Action::ChoosePath(purpose)),
        Some(Answer::Discard) => commands.push(Action::UsePath(path.to_owned(), purpose)),
        Some(Answer::Cancel) => {}
        None => return Stay::Open,
    }
    Stay::Closed
}
