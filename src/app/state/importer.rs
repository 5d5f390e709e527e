//! Reads files and pasted text in the background, and lets the user correct what was assumed.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use egui::{Context, ScrollArea, Ui};

use super::notice::Notice;
use super::task::Derived;
use crate::app::App;
use crate::app::shell::files::Departure;
use crate::app::widgets::{Choice, NumberField, choice_row, hint, title};
use crate::document::{CurveId, FileError, read_bytes};
use crate::edit::{Provenance, Stamp};
use crate::formats::drawing::SourceUnit;
use crate::formats::import::{Imported, Overrides, Source};
use crate::geometry::{Bounds, rounded};

/// Where the curves that are read will go.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Destination {
    /// In place of the open document.
    Document,
    Added,
    /// In place of those of the last import, which are now read in other units.
    Corrected,
    /// A document replaces the open one; a drawing does too, unless there is work in it.
    Dropped,
}

pub(crate) enum Origin {
    File(PathBuf),
    Pasted(String),
    Again(Arc<Source>),
}

pub(crate) struct Loaded {
    source: Arc<Source>,
    imported: Imported,
    overrides: Overrides,
    stem: String,
    /// The file, as it was when it was read.
    file: Option<(PathBuf, Stamp)>,
    destination: Destination,
}

/// What the user is told about the last import.
#[derive(Clone)]
pub(crate) struct Account {
    source: Arc<Source>,
    stem: String,
    overrides: Overrides,
    bounds: Bounds<3>,
    size: String,
    reading: String,
    notices: Vec<String>,
    curves: Vec<CurveId>,
    /// Whether it has a z that could be dropped.
    has_depth: bool,
}

#[derive(Default)]
pub(crate) struct Importer {
    loading: Derived<(), Loaded>,
    /// Set once the file is parsed, and its curves are being put together.
    parsed: Arc<OnceLock<()>>,
    pub account: Option<Account>,
}

impl Importer {
    pub fn is_busy(&self) -> bool {
        self.loading.is_running()
    }

    /// What a load is doing, and about how far it has come.
    pub fn progress(&self) -> (&'static str, f32) {
        if self.parsed.get().is_some() { ("Joining the curves…", 0.7) } else { ("Reading the file…", 0.2) }
    }

    pub fn cancel(&mut self) {
        self.loading.cancel();
    }
}

/// The unit that a file is read in; `None` is whatever it says.
impl Choice for Option<SourceUnit> {
    const ALL: &'static [Self] = {
        use SourceUnit::*;
        &[None, Some(Mm), Some(Cm), Some(M), Some(In), Some(Ft), Some(Px), Some(Px90), Some(Pt)]
    };

    fn label(self) -> &'static str {
        self.map_or("as the file says", SourceUnit::description)
    }
}

impl App {
    pub(crate) fn load(&mut self, context: &Context, origin: Origin, destination: Destination) {
        let stem = match &origin {
            Origin::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            _ => "pasted".to_owned(),
        };
        self.load_as(context, origin, destination, stem, Overrides::default());
    }

    fn load_as(
        &mut self,
        context: &Context,
        origin: Origin,
        mut destination: Destination,
        stem: String,
        mut overrides: Overrides,
    ) {
        let document = self.editor.document();
        let (units, tolerance) = (document.units, document.options.tolerance);
        let holds_work = document.count() > 0
            && (self.has_changes() || self.home.provenance.path.is_some() || self.importer.account.is_some());
        self.importer.parsed = Arc::default();
        let parsed = self.importer.parsed.clone();
        self.importer.loading.start(context, move |cancel| {
            let (source, file) = match origin {
                Origin::File(path) => {
                    let read =
                        read_bytes(&path).and_then(|bytes| Ok((Source::read(&bytes, Some(&path))?, Stamp::of(&bytes))));
                    let (source, stamp) = read.map_err(|error| error.at(path.display()).to_string())?;
                    (Arc::new(source), Some((path, stamp)))
                }
                Origin::Pasted(text) => (
                    Arc::new(
                        Source::read(text.as_bytes(), None).map_err(|error| error.at("the pasted text").to_string())?,
                    ),
                    None,
                ),
                Origin::Again(source) => (source, None),
            };
            cancel.check().map_err(|error| error.to_string())?;
            parsed.get_or_init(|| ());
            if destination == Destination::Dropped {
                destination = if holds_work && matches!(*source, Source::Drawing(_)) {
                    Destination::Added
                } else {
                    Destination::Document
                };
            }
            if destination != Destination::Document {
                (overrides.units, overrides.tolerance) = (Some(units), Some(tolerance));
            }
            let place = |error: FileError| {
                error.at(file.as_ref().map_or(Path::new(&stem), |(path, _)| path).display()).to_string()
            };
            let imported = source.realise(&stem, &overrides).map_err(place)?;
            Ok(Loaded { source, imported, overrides, stem, file, destination })
        });
    }

    pub(crate) fn receive_loaded(&mut self, context: &Context) {
        let Loaded { source, imported, overrides, stem, file, destination } = match self.importer.loading.take() {
            Some(Ok(loaded)) => loaded,
            Some(Err(error)) => return self.notice = Some(Notice::error(error)),
            None => return,
        };
        let (size, is_drawing) = (imported.size(), matches!(*source, Source::Drawing(_)));
        let has_depth = imported.has_depth() && !imported.has_surfaces();
        let Imported { document, bounds, reading, notices } = imported;
        let mut account =
            Account { source, stem, overrides, bounds, size, reading, notices, curves: Vec::new(), has_depth };
        file.iter().for_each(|(path, _)| self.preferences.remember(path));
        if destination == Destination::Document {
            account.curves = document.entries().map(|entry| entry.id).collect();
            // A drawing is never saved over: it gets a new name when it is first saved.
            let (path, stamp) = file.filter(|_| !is_drawing).unzip();
            let provenance = Provenance {
                title: account.stem.clone(),
                path: path.and_then(|path| std::path::absolute(path).ok()),
                stamp,
            };
            return self.depart(
                context,
                Departure::Opened {
                    document: Box::new(document),
                    provenance,
                    account: is_drawing.then(|| Box::new(account)),
                },
            );
        }
        if let Some(earlier) = self.importer.account.take().filter(|_| destination == Destination::Corrected) {
            earlier.curves.into_iter().for_each(|id| self.editor.history.edit().remove(id));
            self.orbiting &= !overrides.flatten;
        }
        account.curves = self.editor.add_all(&document);
        if is_drawing || file.is_some() {
            self.canvas.viewer.fit_view();
        } else {
            self.editor.select_curves(account.curves.iter().copied());
        }
        (self.importer.account, self.notice) = (is_drawing.then_some(account), None);
    }

    /// What the last import assumed, with the means to correct it.
    pub(crate) fn import_account(&mut self, ui: &mut Ui) {
        let document = self.editor.document();
        // After an undo or a change of units, correcting the import would bring back what is gone.
        let is_current = |account: &Account| account.curves.first().is_some_and(|id| document.entry(*id).is_some());
        let Some(account) = self.importer.account.as_ref().filter(|account| is_current(account)) else { return };
        let (mut overrides, mut done) = (account.overrides, false);
        ui.push_id("import", |ui| {
            title(ui, "Imported");
            ui.label(&account.size);
            ScrollArea::vertical().max_height(160.0).show(ui, |ui| {
                [&account.reading].into_iter().chain(&account.notices).for_each(|notice| hint(ui, notice))
            });
            if let Some(unit) = choice_row(ui, "Read in", overrides.unit) {
                (overrides.unit, overrides.width) = (unit, None);
            }
            let width = NumberField {
                name: "Width",
                value: rounded(account.bounds.max.x - account.bounds.min.x, 6),
                speed: 0.0,
                suffix: document.units.symbol(),
            };
            overrides.width = width.row(ui, "Type the width that the drawing should have").or(overrides.width);
            if account.has_depth {
                ui.checkbox(&mut overrides.flatten, "Drop z")
                    .on_hover_text("Take the curves as they are seen from above");
            }
            done = ui.button("Done").clicked();
            ui.separator();
        });
        if overrides != account.overrides {
            let (source, stem) = (account.source.clone(), account.stem.clone());
            self.load_as(ui.ctx(), Origin::Again(source), Destination::Corrected, stem, overrides);
        }
        self.importer.account.take_if(|_| done);
    }
}
