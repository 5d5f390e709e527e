//! Opening and saving, without ever losing changes unasked.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::ViewportCommand;

use super::app::App;
use crate::app::commands::{LESSON_EXTENSION, PathUse, PendingAction, Tool, Workspace};
use crate::app::dialogs::{Dialog, PathPrompt};
use crate::app::platform::{
    FileChoice, FileWanted, LeftBy, RecoveryFolder,
    files::{self, File},
};
use crate::app::state::{Destination, Notice, Opening, Origin};
use crate::app::workspaces::Workspaces;
use crate::app::workspaces::lab::Lesson;
use crate::document::FileError;
use crate::edit::Provenance;
use crate::formats::sniff::Kind;

impl App {
    /// Leaves the document, asking first if it has changes.
    pub(super) fn leave(&mut self, pending: PendingAction) {
        if self.state.has_changes() {
            self.dialog = Some(Dialog::Unsaved(pending));
        } else {
            self.leave_unasked(pending);
        }
    }

    pub(super) fn leave_unasked(&mut self, pending: PendingAction) {
        match pending {
            PendingAction::Open(opening) => self.open(opening),
            PendingAction::Quit => {
                self.is_quitting = true;
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    /// Puts another document in place of the open one, whatever its changes.
    pub fn open(&mut self, opening: Opening) {
        let is_example = matches!(opening, Opening::Untitled { .. });
        self.state.open(opening);
        self.dialog = self.dialog.take().and_then(Dialog::for_next_document);
        // The lab would not show the curves of a document that has no scene for it.
        let document = self.state.document();
        let is_hidden = self.workspaces.current == Workspace::Lab
            && document.lab.is_none()
            && document.count() > 0;
        self.workspaces = Workspaces {
            current: if is_hidden {
                Workspace::Design
            } else {
                self.workspaces.current
            },
            ..Workspaces::default()
        };
        // An example of one curve is there to have its points dragged.
        if is_example && self.state.document().count() == 1 {
            self.workspaces
                .canvas
                .set_tool(Tool::Nodes, self.state.document());
        }
        self.state.follow(self.workspaces.demand());
    }

    /// Goes on with the work that this page had before it was reloaded, or else offers what others left.
    pub(super) fn resume_work(&mut self) {
        let folders = self.state.abandoned_work();
        let own = folders
            .iter()
            .find(|folder| folder.left_by() != LeftBy::Another)
            .cloned();
        // The first example keeps its welcome.
        let resumed = own
            .and_then(|folder| Some((Box::new(folder.document().ok()?), folder)))
            .filter(|(document, _)| document.to_json() != self.state.document().to_json());
        match resumed {
            Some((document, folder)) => self.open(Opening::Recovered { document, folder }),
            None => _ = self.offer_recovery(folders),
        }
    }

    /// Returns whether there was anything to offer.
    pub(super) fn offer_recovery(&mut self, mut folders: Vec<Arc<RecoveryFolder>>) -> bool {
        folders.retain(|folder| folder.left_by() == LeftBy::Another);
        self.dialog = (!folders.is_empty()).then_some(Dialog::Recovery(folders));
        self.dialog.is_some()
    }

    pub(super) fn save(&mut self, then: Option<PendingAction>) {
        let Provenance { path, stamp, .. } = self.state.file.provenance.clone();
        match path {
            Some(path) if stamp.is_some_and(|stamp| stamp.is_outdated_at(&path)) => {
                self.dialog = Some(Dialog::ChangedOnDisk { path, then })
            }
            Some(path) => self.use_path_or_report(&path, PathUse::Save(then)),
            None => self.choose_path(PathUse::Save(then)),
        }
    }

    /// Where a dialog starts: a folder for reading, and a likely file for writing.
    fn suggestion(&self, purpose: &PathUse) -> PathBuf {
        let document = self.state.file.likely_path(self.folder.as_deref());
        match purpose {
            PathUse::Save(_) => document,
            PathUse::Write {
                extension: LESSON_EXTENSION,
                ..
            } => document.with_extension(LESSON_EXTENSION),
            // The suffix keeps it from being the document itself, or the drawing that it came from.
            PathUse::Write { extension, .. } => document.with_file_name(format!(
                "{}-arcs.{extension}",
                document.file_stem().unwrap_or_default().display()
            )),
            PathUse::Read(_) | PathUse::Toolpath | PathUse::Lesson => document.with_file_name(""),
        }
    }

    /// Asks for a path with the system's dialog, or with our own where there is none.
    pub(super) fn choose_path(&mut self, purpose: PathUse) {
        let suggestion = self.suggestion(&purpose);
        let wanted = match purpose.written_extension() {
            Some(extension) => FileWanted::ToWrite {
                likely: suggestion,
                extension,
            },
            None => FileWanted::ToRead {
                folder: suggestion,
                extensions: purpose.extensions(),
            },
        };
        match files::choose(wanted) {
            FileChoice::Path(path) => self.use_path_or_report(&path, purpose),
            FileChoice::Nothing => self.awaited_file = Some(purpose),
            FileChoice::NoDialog => self.type_path(purpose),
        }
    }

    /// Opens a file that has been dropped, or chosen in a dialog that did not wait for it.
    pub(super) fn receive_files(&mut self) {
        if let Some(path) = files::take_chosen()
            && let Some(purpose) = self.awaited_file.take()
        {
            self.use_path_or_report(&path, purpose);
        }
        match &files::take_dropped(&self.context)[..] {
            [] => {}
            [path] => self.open_dropped(path),
            _ => self.state.report(Err(
                "several files were dropped and none was opened; drop them one at a time",
            )),
        }
    }

    pub(super) fn type_path(&mut self, purpose: PathUse) {
        let start = self.suggestion(&purpose);
        self.dialog = Some(Dialog::Path(PathPrompt::new(purpose, &start)));
    }

    /// Uses a path that a dialog gave. One that was typed can be corrected where it was typed.
    pub(super) fn use_given_path(&mut self, path: &Path, purpose: PathUse) {
        let Some(Dialog::Path(mut prompt)) = self.dialog.take() else {
            return self.use_path_or_report(path, purpose);
        };
        if let Err(error) = self.use_path(path, purpose) {
            prompt.error = Some(error);
            self.dialog = Some(Dialog::Path(prompt));
        }
    }

    pub fn use_path_or_report(&mut self, path: &Path, purpose: PathUse) {
        let outcome = self.use_path(path, purpose);
        self.state.report(outcome);
    }

    fn use_path(&mut self, path: &Path, purpose: PathUse) -> Result<(), FileError> {
        match purpose {
            PathUse::Read(_) | PathUse::Toolpath
                if path
                    .extension()
                    .is_some_and(|own| own.eq_ignore_ascii_case(LESSON_EXTENSION)) =>
            {
                return self.use_path(path, PathUse::Lesson);
            }
            PathUse::Lesson => {
                self.workspaces.lab.teach(Lesson::open(path)?.into())?;
                self.workspaces.current = Workspace::Lab;
            }
            PathUse::Read(destination) => {
                let file = File::find(path)?;
                self.folder =
                    files::lasting_path(path).and_then(|path| path.parent().map(Path::to_owned));
                self.state.load(Origin::File(file), destination);
            }
            PathUse::Toolpath => {
                self.workspaces.current = Workspace::Inspect;
                self.state.load_toolpath(File::find(path)?);
            }
            PathUse::Write {
                bytes, extension, ..
            } => {
                let own = Kind::named(&path.with_extension(extension));
                if own.is_some() && Kind::named(path).is_some_and(|named| Some(named) != own) {
                    return Err(FileError::setting(format!("the name is that of another format; end it in .{extension}, or choose that format first")).at(path.display()));
                }
                files::write(path, &bytes)?;
                self.state.notice =
                    Some(Notice::news(format!("{} {}", files::WROTE, path.display())));
            }
            PathUse::Save(then) => {
                self.state.save(path)?;
                if let Some(pending) = then {
                    self.leave_unasked(pending);
                }
            }
        }
        Ok(())
    }

    /// G-code is always a toolpath, and so is any drawing that is dropped on Inspect.
    fn open_dropped(&mut self, path: &Path) {
        let is_toolpath = match Kind::named(path) {
            Some(Kind::Gcode) => true,
            Some(Kind::Json) => false,
            Some(Kind::Svg | Kind::Dxf | Kind::Table | Kind::Patches) | None => {
                self.workspaces.current == Workspace::Inspect
            }
        };
        self.use_path_or_report(
            path,
            if is_toolpath {
                PathUse::Toolpath
            } else {
                PathUse::Read(Destination::Dropped)
            },
        );
    }

    /// A file that is gone leaves the list.
    pub(super) fn open_recent(&mut self, index: usize) {
        if index < self.state.preferences.recent.len() {
            let path = self.state.preferences.recent.remove(index);
            self.use_path_or_report(&path, PathUse::Read(Destination::Document));
        }
    }
}
