//! Opening and saving, without ever losing changes unasked.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Context, ViewportCommand};

use crate::app::App;
use crate::app::dialogs::{Dialog, PathPrompt};
use crate::app::state::importer::{Account, Destination, Origin};
use crate::app::state::notice::Notice;
use crate::app::state::results::{Sides, on_side};
use crate::app::workspaces::Workspace;
use crate::document::{Document, Example, FileError, write_atomically};
use crate::edit::{Editor, Locker, Provenance, Stamp};
use crate::formats::sniff::Kind;

/// A file dialog that comes back empty sooner than this never opened: no person is that quick.
const NO_DIALOG: Duration = Duration::from_millis(400);

/// Something that would take the open document away.
#[derive(Clone)]
pub(crate) enum Departure {
    New,
    Example(&'static Example),
    /// A file that has already been read, so that a bad one asks no question.
    Opened {
        document: Box<Document>,
        provenance: Provenance,
        account: Option<Box<Account>>,
    },
    Recovered {
        document: Box<Document>,
        locker: Arc<Locker>,
    },
    Quit,
}

/// What a path is wanted for.
#[derive(Clone)]
pub(crate) enum PathUse {
    Read(Destination),
    Toolpath,
    /// Write something that is not the document.
    Write {
        bytes: Arc<[u8]>,
        extension: &'static str,
    },
    /// Save, and then leave if that was why.
    Save(Option<Departure>),
}

impl PathUse {
    pub fn writes(&self) -> Option<&'static str> {
        match self {
            Self::Save(_) => Some("json"),
            Self::Write { extension, .. } => Some(extension),
            _ => None,
        }
    }

    /// The extensions that the system's dialog lists.
    fn extensions(&self) -> Vec<&'static str> {
        let more: &[Kind] = if matches!(self, Self::Toolpath) { &[Kind::Gcode] } else { &[Kind::Table, Kind::Patches] };
        let kinds = [&[Kind::Json, Kind::Svg, Kind::Dxf], more].concat();
        let readable = || kinds.iter().flat_map(|kind| kind.extensions()).copied().chain(["txt"]).collect();
        self.writes().map_or_else(readable, |extension| vec![extension])
    }
}

/// Where the open document is kept.
#[derive(Default)]
pub(crate) struct Home {
    pub provenance: Provenance,
    /// How many documents the window has held.
    pub opening: u64,
    /// The folder that was last read from.
    folder: Option<PathBuf>,
    /// The document as last opened or saved; `None` for recovered work.
    saved: Option<Document>,
}

impl Home {
    pub fn name(&self) -> String {
        self.provenance.name()
    }

    /// Where a dialog starts: the folder for reading, and a likely file for writing.
    fn suggestion(&self, purpose: &PathUse) -> PathBuf {
        let fresh = || {
            self.folder
                .clone()
                .or_else(|| std::env::current_dir().ok())
                .unwrap_or_default()
                .join(format!("{}.json", self.provenance.title))
        };
        let document = self.provenance.path.clone().unwrap_or_else(fresh);
        match purpose {
            PathUse::Save(_) => document,
            // Never the document itself, nor the drawing that it came from.
            PathUse::Write { extension, .. } => document
                .with_file_name(format!("{}-arcs.{extension}", document.file_stem().unwrap_or_default().display())),
            _ => document.with_file_name(""),
        }
    }
}

impl App {
    pub(crate) fn has_changes(&self) -> bool {
        self.home.saved.as_ref().is_none_or(|saved| self.editor.document().has_changed_since(saved))
    }

    /// Leaves the document, asking first if it has changes.
    pub(crate) fn depart(&mut self, context: &Context, departure: Departure) {
        if self.has_changes() {
            self.dialog = Some(Dialog::Unsaved(departure));
        } else {
            self.depart_unasked(context, departure);
        }
    }

    pub(crate) fn depart_unasked(&mut self, context: &Context, departure: Departure) {
        let untitled = |title: &str| Provenance { title: title.to_owned(), ..Provenance::default() };
        match departure {
            Departure::New => self.replace(context, Document::default(), untitled("Untitled")),
            Departure::Example(example) => match example.document() {
                Ok(document) => self.replace(context, document, untitled(example.title)),
                Err(error) => self.notice = Some(Notice::error(error)),
            },
            Departure::Opened { document, provenance, account } => {
                self.replace(context, *document, provenance);
                self.importer.account = account.map(|account| *account);
            }
            Departure::Recovered { document, locker } => {
                self.replace(context, *document, locker.provenance.clone());
                self.home.saved = None;
                self.follow_autosave(Some(locker));
            }
            Departure::Quit => {
                self.quitting = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    fn replace(&mut self, context: &Context, document: Document, provenance: Provenance) {
        self.home = Home {
            provenance,
            opening: self.home.opening + 1,
            folder: self.home.folder.take(),
            saved: Some(document.clone()),
        };
        (self.editor, self.sides) = (Editor::new(document), Sides::new(context));
        (self.canvas, self.lab, self.comparison, self.inspector, self.orbiting) = Default::default();
        (self.followed, self.notice, self.importer.account) = (None, None, None);
        self.follow_autosave(None);
        self.follow_edits(context);
    }

    pub(crate) fn save(&mut self, context: &Context, then: Option<Departure>) {
        let Provenance { path, stamp, .. } = self.home.provenance.clone();
        match path {
            Some(path) if stamp.is_some_and(|stamp| stamp.is_outdated_at(&path)) => {
                self.dialog = Some(Dialog::ChangedOnDisk { path, then })
            }
            Some(path) => self.use_path_or_tell(context, &path, PathUse::Save(then)),
            None => self.choose_path(context, PathUse::Save(then)),
        }
    }

    /// Asks for a path with the system's dialog, or with our own where there is none.
    pub(crate) fn choose_path(&mut self, context: &Context, purpose: PathUse) {
        let suggestion = self.home.suggestion(&purpose);
        let dialog =
            rfd::FileDialog::new().add_filter("Supported files", &purpose.extensions()).add_filter("All files", &["*"]);
        let began = Instant::now();
        let chosen = match (purpose.writes(), suggestion.parent().zip(suggestion.file_name())) {
            _ if !self.system_dialogs => None,
            (Some(_), Some((folder, name))) => {
                dialog.set_directory(folder).set_file_name(name.to_string_lossy()).save_file()
            }
            _ => dialog.set_directory(&suggestion).pick_file(),
        };
        match chosen {
            Some(path) => self.use_path_or_tell(context, &path, purpose),
            None if began.elapsed() < NO_DIALOG => self.type_path(purpose),
            None => {}
        }
    }

    pub(crate) fn type_path(&mut self, purpose: PathUse) {
        let start = self.home.suggestion(&purpose);
        self.dialog = Some(Dialog::Path(PathPrompt::new(purpose, &start)));
    }

    pub(crate) fn use_path_or_tell(&mut self, context: &Context, path: &Path, purpose: PathUse) {
        if let Err(error) = self.use_path(context, path, purpose) {
            self.notice = Some(Notice::error(error));
        }
    }

    pub(crate) fn use_path(&mut self, context: &Context, path: &Path, purpose: PathUse) -> Result<(), FileError> {
        match purpose {
            PathUse::Read(destination) => {
                // Checked here, so that a mistyped path can be corrected where it was typed.
                std::fs::metadata(path)
                    .map_err(|error| FileError::io(&error).at("cannot be read").at(path.display()))?;
                self.home.folder = std::path::absolute(path).ok().and_then(|path| path.parent().map(Path::to_owned));
                self.load(context, Origin::File(path.to_owned()), destination);
            }
            PathUse::Toolpath => {
                self.workspace = Workspace::Inspect;
                // It is read for the drawing itself, and not for a view of it in space.
                self.follow_edits(context);
                on_side!(self.sides, &mut side => side.judge.load(context, path));
            }
            PathUse::Write { bytes, .. } => {
                write_atomically(path, &bytes)?;
                self.notice = Some(Notice::news(format!("Wrote {}", path.display())));
            }
            PathUse::Save(then) => {
                let (text, title) = (self.editor.document().to_json(), self.home.provenance.title.clone());
                write_atomically(path, text.as_bytes())?;
                self.home.provenance =
                    Provenance { title, path: std::path::absolute(path).ok(), stamp: Some(Stamp::of(text.as_bytes())) };
                self.home.saved = Some(self.editor.document().clone());
                self.preferences.remember(path);
                self.notice = None;
                if let Some(departure) = then {
                    self.depart_unasked(context, departure);
                }
            }
        }
        Ok(())
    }

    /// Opens a dropped file, and holds back a close that would lose changes.
    pub(crate) fn watch_window(&mut self, context: &Context) {
        if let Some(path) = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            let is_gcode = Kind::of(b"", Some(&path), Kind::Table) == Ok(Kind::Gcode);
            let is_drawing = path.extension().is_none_or(|extension| extension != "json");
            let is_toolpath = is_gcode || is_drawing && self.workspace == Workspace::Inspect;
            self.use_path_or_tell(
                context,
                &path,
                if is_toolpath { PathUse::Toolpath } else { PathUse::Read(Destination::Dropped) },
            );
        }
        if context.input(|input| input.viewport().close_requested()) && !self.quitting && self.has_changes() {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialog = Some(Dialog::Unsaved(Departure::Quit));
        }
        let title = format!("{}{} - Arcwright", self.home.name(), if self.has_changes() { "*" } else { "" });
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}
