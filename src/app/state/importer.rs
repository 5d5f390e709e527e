//! Reads files and pasted text in the background, and remembers what the last import assumed.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Context;

use super::task::BackgroundTask;
use crate::app::platform::{
    Report, TaskError, Work,
    files::{self, File},
};
use crate::check::Identified;
use crate::document::{CurveId, Document, FileError};
use crate::edit::{Editor, Provenance, Revision, Stamp};
use crate::fit::Cancel;
use crate::formats::drawing::ScaleHint;
use crate::formats::import::{Imported, Overrides, Source};
use crate::formats::table::{Roles, Table};

/// Where the curves that are read will go.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Destination {
    /// They take the place of the open document.
    Document,
    Added,
    /// They take the place of those of the last import, which is read again with other settings.
    Corrected,
    /// A document replaces the open one. So does a drawing, unless there is work in the open one.
    Dropped,
}

#[macro_rules_derive(Portable!)]
pub(crate) enum Origin {
    File(File),
    Pasted(String),
    /// The file that a link holds.
    Link(Vec<u8>),
}

/// What a load is doing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum LoadStage {
    Reading,
    Joining,
}

/// A file or pasted text, parsed.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
struct Parsed {
    source: Arc<Source>,
    /// What its curves are named after.
    stem: String,
    path: Option<PathBuf>,
    stamp: Option<Stamp>,
    identified: Option<Identified>,
}

impl Parsed {
    fn read(origin: Origin) -> Result<Self, FileError> {
        match origin {
            Origin::File(file) => {
                let (bytes, path) = (file.read()?, file.path);
                let in_file = |error: FileError| error.at(path.display());
                Ok(Self {
                    source: Arc::new(Source::read(&bytes, Some(&path)).map_err(in_file)?),
                    stem: path
                        .file_stem()
                        .unwrap_or_default()
                        .to_string_lossy()
                        .into_owned(),
                    stamp: Some(Stamp::of(&bytes)),
                    identified: Some(Identified::new(
                        path.file_name()
                            .unwrap_or_default()
                            .to_string_lossy()
                            .into_owned(),
                        &bytes,
                    )),
                    path: Some(path),
                })
            }
            Origin::Pasted(text) => Self::unnamed(text.as_bytes(), "pasted")
                .map_err(|error| error.at("the pasted text")),
            Origin::Link(bytes) => {
                Self::unnamed(&bytes, "linked").map_err(|error| error.at("the link"))
            }
        }
    }

    fn unnamed(bytes: &[u8], stem: &str) -> Result<Self, FileError> {
        Ok(Self {
            source: Arc::new(Source::read(bytes, None)?),
            stem: stem.to_owned(),
            path: None,
            stamp: None,
            identified: None,
        })
    }

    fn is_drawing(&self) -> bool {
        !matches!(*self.source, Source::Document(_))
    }

    /// Puts the curves together. Those that will join `open` take its units and its tolerance.
    fn realise(
        self,
        destination: Destination,
        mut overrides: Overrides,
        open: &Document,
    ) -> Result<Loaded, FileError> {
        if destination != Destination::Document {
            overrides.units = Some(open.units);
            overrides.tolerance = Some(open.options.tolerance);
        }
        let place = self.path.as_deref().unwrap_or(Path::new(&self.stem));
        let imported = self
            .source
            .realise(&self.stem, &overrides)
            .map_err(|error| error.at(place.display()))?;
        Ok(Loaded {
            parsed: self,
            imported,
            overrides,
            destination,
        })
    }
}

/// Curves that are ready to be put into the editor.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Loaded {
    parsed: Parsed,
    imported: Imported,
    pub overrides: Overrides,
    pub destination: Destination,
}

impl Loaded {
    pub fn document(&self) -> &Document {
        &self.imported.document
    }

    pub fn path(&self) -> Option<&Path> {
        self.parsed.path.as_deref()
    }

    /// The file, if the curves are as it gives them.
    pub fn whole_file(&self) -> Option<Identified> {
        let is_as_given = Overrides {
            units: None,
            tolerance: None,
            ..self.overrides.clone()
        } == Overrides::default();
        self.parsed.identified.clone().filter(|_| is_as_given)
    }

    /// Whether the curves come from a drawing or a file, and may therefore lie anywhere.
    pub fn is_foreign(&self) -> bool {
        self.parsed.is_drawing() || self.parsed.path.is_some()
    }

    /// A drawing has no path of its own, so that it is never saved over.
    pub fn provenance(&self) -> Provenance {
        let title = self.parsed.stem.clone();
        match self.path().filter(|_| !self.parsed.is_drawing()) {
            Some(path) => Provenance {
                title,
                path: files::lasting_path(path),
                stamp: self.parsed.stamp,
            },
            None => Provenance {
                title,
                ..Provenance::default()
            },
        }
    }
}

/// What the user is told about the last import.
pub(crate) struct ImportSummary {
    parsed: Parsed,
    pub overrides: Overrides,
    pub width: f64,
    pub size: String,
    /// How the numbers were read, and then whatever was repaired or skipped.
    pub notices: Vec<String>,
    pub curves: Vec<CurveId>,
    /// Whether the curves have a z that could be dropped.
    pub has_depth: bool,
    pub scale_hint: Option<ScaleHint>,
    /// What each column was taken for, if the file is a table.
    roles: Option<Roles>,
    /// The open document, just after the curves arrived in it.
    document: Document,
    /// The last revision that was compared with that, and whether the curves were unchanged in it.
    compared: Cell<(Revision, bool)>,
}

impl ImportSummary {
    /// The table that was read and the roles of its columns, if the file is one.
    pub fn table(&self) -> Option<(&Table, &Roles)> {
        let Source::Table(table) = &*self.parsed.source else {
            return None;
        };
        Some((table, self.roles.as_ref()?))
    }

    /// Whether the curves are just as they arrived. Otherwise its figures would be wrong, and
    /// reading the file again would discard the user's work.
    fn is_current(&self, editor: &Editor) -> bool {
        if self.compared.get().0 != editor.revision() {
            let now = editor.document();
            let is_edited = |id: CurveId| {
                let then = self
                    .document
                    .entry(id)
                    .filter(|_| self.curves.binary_search(&id).is_ok());
                then.is_some_and(|then| now.entry(id) != Some(then))
            };
            let is_unchanged = now.units == self.document.units
                && self
                    .curves
                    .first()
                    .is_some_and(|id| now.entry(*id).is_some())
                && !now.changes_since(&self.document).any(is_edited);
            self.compared.set((editor.revision(), is_unchanged));
        }
        self.compared.get().1
    }
}

#[macro_rules_derive(Portable!)]
struct Loading {
    origin: Origin,
    destination: Destination,
    open: Document,
    /// Whether `open` has curves that a dropped drawing must not replace.
    holds_work: bool,
}

impl Work<LoadStage> for Loading {
    type Output = Loaded;

    fn run(self, cancel: &Cancel, report: Report<LoadStage>) -> Result<Self::Output, TaskError> {
        let parsed = Parsed::read(self.origin)?;
        cancel.check()?;
        report(LoadStage::Joining);
        let destination = match self.destination {
            Destination::Dropped if self.holds_work && parsed.is_drawing() => Destination::Added,
            Destination::Dropped => Destination::Document,
            Destination::Document | Destination::Added | Destination::Corrected => self.destination,
        };
        Ok(parsed.realise(destination, Overrides::default(), &self.open)?)
    }
}

/// Puts the curves of a file together again.
#[macro_rules_derive(Portable!)]
struct Realising {
    parsed: Parsed,
    destination: Destination,
    overrides: Overrides,
    open: Document,
}

impl Work<LoadStage> for Realising {
    type Output = Loaded;

    fn run(self, _: &Cancel, report: Report<LoadStage>) -> Result<Self::Output, TaskError> {
        report(LoadStage::Joining);
        Ok(self
            .parsed
            .realise(self.destination, self.overrides, &self.open)?)
    }
}

#[derive(Default)]
pub(crate) struct Importer {
    loading: BackgroundTask<(), Loaded, LoadStage>,
    /// The last import, after each reading of it that an undo may bring back.
    summaries: Vec<ImportSummary>,
}

impl Importer {
    /// `None` when nothing is loading.
    pub fn stage(&self) -> Option<LoadStage> {
        let stage = self
            .loading
            .progress()
            .last()
            .copied()
            .unwrap_or(LoadStage::Reading);
        self.loading.is_running().then_some(stage)
    }

    /// The summary of the last import, as long as it can still be corrected.
    pub fn summary(&self, editor: &Editor) -> Option<&ImportSummary> {
        self.summaries
            .iter()
            .rfind(|summary| summary.is_current(editor))
    }

    /// Starts to read, in place of any load that is running. `is_worked_on` says whether `open` has
    /// been changed or has a file.
    pub(super) fn load(
        &mut self,
        context: &Context,
        origin: Origin,
        destination: Destination,
        open: &Document,
        is_worked_on: bool,
    ) {
        let holds_work = open.count() > 0 && (is_worked_on || !self.summaries.is_empty());
        self.loading.start(
            context,
            Loading {
                origin,
                destination,
                open: open.clone(),
                holds_work,
            },
        );
    }

    /// Starts to read the last import again, with other settings.
    pub(super) fn correct(&mut self, context: &Context, overrides: Overrides, editor: &Editor) {
        if let Some(summary) = self.summary(editor) {
            let work = Realising {
                parsed: summary.parsed.clone(),
                destination: Destination::Corrected,
                overrides,
                open: editor.document().clone(),
            };
            self.loading.start(context, work);
        }
    }

    pub(super) fn cancel(&mut self) {
        self.loading.cancel();
    }

    pub(super) fn dismiss_summary(&mut self) {
        self.summaries.clear();
    }

    /// The outcome of a load, once. Curves that are to join `open` are always in its units.
    pub(super) fn receive(
        &mut self,
        context: &Context,
        open: &Document,
    ) -> Option<Result<Loaded, TaskError>> {
        match self.loading.take()? {
            Ok(loaded)
                if loaded.destination == Destination::Added
                    && loaded.document().units != open.units =>
            {
                let work = Realising {
                    parsed: loaded.parsed,
                    destination: loaded.destination,
                    overrides: loaded.overrides,
                    open: open.clone(),
                };
                self.loading.start(context, work);
                None
            }
            outcome => Some(outcome),
        }
    }

    /// Notes that `loaded` has become `curves` of the open document. Only a drawing gets a summary.
    pub(super) fn summarise(&mut self, loaded: Loaded, curves: Vec<CurveId>, editor: &Editor) {
        let Loaded {
            parsed,
            imported,
            destination,
            overrides,
            ..
        } = loaded;
        if destination != Destination::Corrected {
            self.summaries.clear();
        }
        self.summaries.extend(parsed.is_drawing().then(|| {
            ImportSummary {
                parsed,
                overrides,
                curves,
                document: editor.document().clone(),
                compared: Cell::new((editor.revision(), true)),
                width: imported.bounds.max.x - imported.bounds.min.x,
                size: imported.size(),
                roles: imported.roles.clone(),
                scale_hint: imported.scale_hint.clone(),
                has_depth: imported.has_depth() && !imported.has_surfaces(),
                notices: [imported.reading]
                    .into_iter()
                    .chain(imported.notices)
                    .collect(),
            }
        }));
    }
}
