//! Modal dialogs. Each owns its state, adds what the user chose to [`Commands`], and says whether
//! it stays open.

mod calibration;
mod export;
mod help;
mod lesson;
mod palette;
mod path_prompt;
mod picture;
mod recovery;
mod saving;
mod stay;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align2, Context, Frame, Id, Modal};

pub(crate) use self::calibration::Calibration;
use self::export::Exporter;
pub(crate) use self::palette::Search;
pub(crate) use self::path_prompt::PathPrompt;
pub(crate) use self::stay::Stay;
use crate::app::commands::{Commands, PathUse, PendingAction, PictureSetup};
use crate::app::platform::RecoveryFolder;
use crate::app::state::State;
use crate::app::widgets::theme::MARGIN;
use crate::app::workspaces::lab::Lesson;

pub(crate) enum Dialog {
    Unsaved(PendingAction),
    ChangedOnDisk {
        path: PathBuf,
        then: Option<PendingAction>,
    },
    Recovery(Vec<Arc<RecoveryFolder>>),
    Palette(Search),
    Path(PathPrompt),
    Export(Box<Exporter>),
    Picture(PictureSetup),
    Lesson(Box<Lesson>),
    Calibration(Calibration),
    Help,
}

impl Dialog {
    /// What is left of the dialog when another document is opened under it. A question about saving
    /// the last one must not be answered for the next.
    pub fn for_next_document(self) -> Option<Self> {
        match self {
            Self::Unsaved(_) | Self::ChangedOnDisk { .. } => None,
            Self::Path(prompt) if matches!(prompt.purpose, PathUse::Save(_)) => None,
            Self::Export(_) => Some(Self::Export(Box::default())),
            Self::Picture(_) => None,
            Self::Calibration(_)
            | Self::Lesson(_)
            | Self::Path(_)
            | Self::Recovery(_)
            | Self::Palette(_)
            | Self::Help => Some(self),
        }
    }

    pub fn show(&mut self, context: &Context, state: &State, commands: &mut Commands) -> Stay {
        let frame = Frame::popup(&context.global_style()).inner_margin(MARGIN * 3 / 2);
        let id = Id::unique(std::mem::discriminant(self));
        let mut area = Modal::default_area(id);
        // The palette's list changes its length, and its field must not jump about.
        if matches!(self, Self::Palette(_)) {
            area = area.anchor(Align2::CENTER_TOP, [0.0, 90.0]);
        }
        let shown = Modal::new(id)
            .area(area)
            .frame(frame)
            .show(context, |ui| match self {
                Self::Unsaved(pending) => saving::ask_to_save(ui, pending, state, commands),
                Self::ChangedOnDisk { path, then } => {
                    saving::ask_to_overwrite(ui, path, then.as_ref(), state, commands)
                }
                Self::Recovery(folders) => recovery::ask_to_recover(ui, folders, commands),
                Self::Palette(search) => search.show(ui, commands),
                Self::Path(prompt) => prompt.show(ui, state, commands),
                Self::Export(exporter) => exporter.show(ui, state, commands),
                Self::Picture(setup) => picture::show(ui, setup, commands),
                Self::Lesson(lesson) => lesson::show(ui, lesson, state, commands),
                Self::Calibration(calibration) => calibration.show(ui, commands),
                Self::Help => help::show(ui),
            });
        // A stray click must not throw away what a teacher has typed.
        if shown.should_close()
            && !(matches!(self, Self::Lesson(_)) && shown.backdrop_response.clicked())
        {
            Stay::Closed
        } else {
            shown.inner
        }
    }
}
