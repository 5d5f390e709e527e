//! A typed path, for systems that have no file dialog.

use std::path::{Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Id, Key, TextEdit, Ui};

use super::stay::Stay;
use crate::app::commands::{Action, Commands, PathUse};
use crate::app::platform::files;
use crate::app::state::State;
use crate::app::widgets::{Answer, buttons, error_text};
use crate::document::FileError;

pub(crate) struct PathPrompt {
    pub(super) purpose: PathUse,
    text: String,
    /// Why the path that was typed could not be used.
    pub error: Option<FileError>,
    /// The user has been told that this file exists.
    warned: Option<PathBuf>,
    /// Whether its field has yet to get the keyboard.
    is_new: bool,
}

impl PathPrompt {
    pub fn new(purpose: PathUse, start: &Path) -> Self {
        Self {
            purpose,
            text: start.display().to_string(),
            error: None,
            warned: None,
            is_new: true,
        }
    }

    fn path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches('"');
        let mut path = match text.strip_prefix("~/").zip(files::home()) {
            Some((rest, home)) => home.join(rest),
            None => PathBuf::from(text),
        };
        if let Some(extension) = self
            .purpose
            .written_extension()
            .filter(|_| path.extension().is_none() && !path.is_dir())
        {
            path.set_extension(extension);
        }
        path
    }

    /// It stays open once a path is given. The shell closes it if the path can be used.
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) -> Stay {
        if matches!(self.purpose, PathUse::Write { revision, .. } if revision != state.editor.revision())
        {
            commands.show_error(
                "The document has changed, so nothing was written. Please start again.",
            );
            return Stay::Closed;
        }
        let [heading, verb] = match self.purpose {
            PathUse::Save(_) => ["Save the document", "Save"],
            PathUse::Write { .. } => ["Write a file", "Write"],
            PathUse::Toolpath => ["Inspect a toolpath", "Load"],
            PathUse::Lesson => ["Open a lesson", "Open"],
            PathUse::Read(_) => ["Open a file", "Open"],
        };
        ui.set_width(520.0);
        ui.heading(heading);
        let id = Id::unique("path");
        if self.is_new {
            // A field drops its selection for as long as it lacks the keyboard.
            self.is_new = !ui.memory(|memory| memory.owns_ime_events(id));
            // The field would otherwise keep the caret of the last path that was typed.
            let mut field = TextEditState::default();
            // Typing adds to a path, and replaces a bare name up to its ending.
            let stem = Path::new(&self.text)
                .file_stem()
                .filter(|_| !self.text.contains(std::path::is_separator));
            let selected = match stem {
                Some(stem) => [0, stem.to_string_lossy().chars().count()],
                None => [self.text.chars().count(); 2],
            };
            let [from, to] = selected.map(CCursor::new);
            field
                .cursor
                .set_char_range(Some(CCursorRange::two(from, to)));
            field.store(ui.ctx(), id);
        }
        let field = ui
            .add(
                TextEdit::singleline(&mut self.text)
                    .id(id)
                    .desired_width(f32::INFINITY),
            )
            .accessible_name("Path");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        if field.changed() {
            self.error = None;
            self.warned = None;
        }
        if let Some(error) = &self.error {
            error_text(ui, error);
        } else if self.warned.is_some() {
            error_text(ui, "That file exists. Replace it?");
        }
        let accept = if self.warned.is_some() {
            "Replace"
        } else {
            verb
        };
        match buttons(ui, &[(Answer::Accept, accept), (Answer::Cancel, "Cancel")]) {
            Some(Answer::Cancel | Answer::Discard) => return Stay::Closed,
            None if !entered => return Stay::Open,
            Some(Answer::Accept) | None => {}
        }
        let path = self.path();
        let is_own_file =
            matches!(self.purpose, PathUse::Save(_)) && state.file.is_unchanged_at(&path);
        let would_replace =
            self.purpose.written_extension().is_some() && path.is_file() && !is_own_file;
        if would_replace && self.warned.as_ref() != Some(&path) {
            self.error = None;
            self.warned = Some(path);
        } else {
            commands.push(Action::UsePath(path, self.purpose.clone()));
        }
        Stay::Open
    }
}
