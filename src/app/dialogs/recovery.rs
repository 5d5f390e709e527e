//! Offers back the work of a window that died.

use std::sync::Arc;

use egui::{Key, Ui};

use super::stay::Stay;
use crate::app::commands::{Action, Commands, PendingAction};
use crate::app::platform::RecoveryFolder;
use crate::app::state::Opening;
use crate::app::widgets::{Answer, buttons};
use crate::text::counted;

/// Asks about the last of `folders`.
pub(super) fn ask_to_recover(
    ui: &mut Ui,
    folders: &mut Vec<Arc<RecoveryFolder>>,
    commands: &mut Commands,
) -> Stay {
    let Some(folder) = folders.last().cloned() else {
        return Stay::Closed;
    };
    ui.set_width(420.0);
    ui.heading("Recover unsaved work?");
    let when = match folder.age().unwrap_or_default().as_secs() as usize / 60 {
        0 => "a moment".to_owned(),
        minutes @ ..120 => counted(minutes, "minute"),
        minutes @ ..2880 => counted(minutes / 60, "hour"),
        minutes => counted(minutes / 1440, "day"),
    };
    ui.label(format!(
        "Arcwright closed before {} was saved. The last change was {when} ago.",
        folder.provenance.name()
    ));
    if folders.len() > 1 {
        ui.weak(format!(
            "{} can be recovered later, from the File menu.",
            counted(folders.len() - 1, "older document")
        ));
    }
    let entered = ui
        .input(|input| input.key_pressed(Key::Enter))
        .then_some(Answer::Accept);
    let choices = [
        (Answer::Accept, "Recover"),
        (Answer::Cancel, "Later"),
        (Answer::Discard, "Discard it"),
    ];
    match buttons(ui, &choices).or(entered) {
        Some(Answer::Accept) => match folder.document() {
            Ok(document) => {
                let opening = Opening::Recovered {
                    document: Box::new(document),
                    folder,
                };
                commands.push(Action::Leave(PendingAction::Open(opening)));
            }
            Err(error) => commands.show_error(error),
        },
        Some(Answer::Discard) => {
            folder.remove();
            folders.pop();
            return Stay::Open;
        }
        Some(Answer::Cancel) => {}
        None => return Stay::Open,
    }
    Stay::Closed
}
