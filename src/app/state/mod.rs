//! The open document and all that belongs to it: its file, its fits and the work in the background.
//! Views borrow this, and only its methods change the document.

mod baseline;
mod compared;
mod cut;
mod file;
mod finished;
pub(crate) mod fits;
mod importer;
mod kerf;
mod link;
mod listing;

mod magnification;
mod notice;
mod overlays;
mod preferences;
mod preview;
mod request;
mod results;
mod reviewer;
mod schedule;
mod sweep;
mod task;
mod timer;
pub(crate) mod tint;

use std::path::Path;
use std::sync::Arc;

use self::cut::{CutKey, Cutter};
use self::magnification::Magnification;
use egui::Context;

use self::baseline::Baseline;
pub(crate) use self::compared::Compared;
pub(crate) use self::cut::{ShownCut, ShownParts};
use self::file::DocumentFile;
pub(crate) use self::finished::{Change, FinishedPart};
pub(crate) use self::importer::{Destination, LoadStage, Origin};
use self::importer::{Importer, Loaded};
use self::link::Link;
pub(crate) use self::link::Place;
pub(crate) use self::listing::Listing;
pub(crate) use self::notice::Notice;
pub(crate) use self::overlays::{Overlay, Overlays, ViewMode};
pub(crate) use self::preview::Preview;
use self::results::ResultsByDimension;
use self::schedule::Schedule;
pub(crate) use self::sweep::{PATIENCE, Reading, Sweep, SweepKey};
pub(crate) use self::timer::Run;
use self::timer::Timer;
use crate::app::platform::{Autosave, LeftBy, RecoveryFolder, RecoveryRoot, files::File};
use crate::check::Setup;
use crate::curve::{Body, Curve};
use crate::document::{Document, FileError, Machine};
use crate::edit::{Edit, Editor, Provenance, Select};
use crate::job;
use crate::text::Digits;

pub(crate) use self::preferences::{ExportSettings, Preferences, Snapping};
pub(crate) use self::request::{Arrival, Opening, Request};
pub(crate) use self::results::{Results, with_results};
pub(crate) use self::reviewer::Inspection;
pub(crate) use self::task::{BackgroundTask, Identity};

/// What the workspace on show needs to have kept up to date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Demand {
    Fits,
    /// The fits, in space if the user has asked to see a flat drawing there.
    FitsInChosenView,
    Review,
}

pub(crate) struct State {
    pub editor: Editor,
    pub file: DocumentFile,
    pub results: ResultsByDimension,
    pub importer: Importer,
    pub link: Link,
    pub cutter: Cutter,
    pub timer: Timer,
    pub preferences: Preferences,
    pub notice: Option<Notice>,
    pub preview: Option<Preview>,
    /// Whether the user has asked for a view of space, or the document has needed one.
    wants_space: bool,
    schedule: Schedule,
    magnification: Magnification,
    /// `None` if there is no folder to keep unsaved work in.
    autosave: Option<Autosave>,
    context: Context,
}

impl State {
    /// Starts with an empty document. Unsaved work is kept under `recovery`.
    pub fn new(
        context: &Context,
        preferences: Preferences,
        recovery: Option<RecoveryRoot>,
    ) -> Self {
        Self {
            editor: Editor::default(),
            file: DocumentFile::default(),
            results: ResultsByDimension::new(context),
            importer: Importer::default(),
            link: Link::default(),
            cutter: Cutter::default(),
            timer: Timer::default(),
            preferences,
            notice: None,
            preview: None,
            wants_space: false,
            schedule: Schedule::default(),
            magnification: Magnification::default(),
            autosave: recovery.map(|root| Autosave::start(context, root)),
            context: context.clone(),
        }
    }

    pub fn document(&self) -> &Document {
        self.editor.document()
    }

    /// How figures are written: for the document's tolerance, or for that of the active curve if it is finer.
    pub fn digits(&self) -> Digits {
        let document = self.document();
        Digits::new(
            document
                .options
                .tolerance
                .min(document.tolerance_of(self.editor.active)),
            document.units.symbol(),
        )
    }

    pub fn has_changes(&self) -> bool {
        self.file.differs_from(self.document())
    }

    /// The cut that the kerf makes of the document as it is now, once that is known.
    pub fn cut(&self) -> Option<&ShownCut> {
        self.cutter.task.value_for(&self.cut_key())
    }

    /// What the job takes the document as it is now for, once that is known.
    pub fn parts(&self) -> Option<&ShownParts> {
        self.cutter.parts.value_for(&self.cut_key())
    }

    fn cut_key(&self) -> CutKey {
        (
            self.editor.revision(),
            with_results!(self.results, results => results.fits.version),
        )
    }

    /// The run of the document's own program, once it is that of the document as it is now.
    pub fn own_run(&self) -> Option<&Arc<Run>> {
        self.timer
            .latest()?
            .as_ref()
            .ok()
            .filter(|_| self.timer.is_current())
    }

    /// If a toolpath is loaded: its run, or why there is none.
    pub fn loaded_run(&self) -> Option<Result<Arc<Run>, String>> {
        with_results!(self.results, results => {
            let is_program = results.reviewer.loaded.as_ref()?.toolpath.code.is_some();
            let missing = if is_program { "the program has not been judged" } else { "only G-code can be timed" };
            let run = results.reviewer.inspection().and_then(|inspection| inspection.run.clone());
            Some(run.map_or(Err(missing.to_owned()), |run| run.map_err(|error| error.to_string())))
        })
    }

    /// The settings for an export: the document's own machine, or else the one that was last used.
    pub fn export_settings(&self) -> ExportSettings {
        let mut settings = self.preferences.export.clone();
        if let Some(machine) = &self.document().machine {
            settings.machine = Machine::clone(machine);
        }
        settings
    }

    /// The view that is on show. There is no finished part in space, and a shaping tool needs its own marks.
    pub fn view_mode(&self) -> ViewMode {
        match self.preferences.view {
            ViewMode::Result if self.results.in_space || self.preview.is_some() => ViewMode::Edit,
            mode => mode,
        }
    }

    /// The overlays of that view.
    pub fn overlays(&self) -> &Overlays {
        self.preferences.overlays_of(self.view_mode())
    }

    /// How much the error band is magnified, where a screen point is `pixel` long in the document.
    pub fn magnification(&self, overlays: &Overlays, pixel: f64) -> f64 {
        overlays
            .magnification
            .unwrap_or_else(|| self.magnification.factor(pixel))
            .max(1.0)
    }

    /// Whether there is a review, and it is of the document as it is now.
    pub fn is_reviewed(&self) -> bool {
        with_results!(self.results, results => results.reviewer.is_current(&self.editor, &results.fits))
    }

    /// What the user has said of the loaded toolpath, in the document's units.
    pub fn toolpath_setup(&self) -> Setup {
        with_results!(self.results, results => results.reviewer.setup(self.document().units))
    }

    /// The work that windows left when they died, the newest last.
    pub fn abandoned_work(&self) -> Vec<Arc<RecoveryFolder>> {
        self.autosave
            .as_ref()
            .map(Autosave::abandoned)
            .unwrap_or_default()
    }

    /// Makes an edit, or says why not.
    pub fn edit(&mut self, edit: Edit) {
        if self.preview.is_some() && matches!(edit, Edit::Undo) {
            return self.cancel_preview();
        }
        self.accept_preview();
        // A value that is accepted answers the error about the one before it.
        let clears_notice = matches!(edit, Edit::Define(..) | Edit::SetOptions(_));
        self.wants_space &= !matches!(edit, Edit::Flatten);
        match self.editor.apply(edit) {
            Ok(()) if clears_notice => self.notice = None,
            outcome => self.report(outcome),
        }
    }

    /// Shows the error, if `outcome` is one.
    pub fn report(&mut self, outcome: Result<(), impl ToString>) {
        if let Err(error) = outcome {
            self.notice = Some(Notice::error(error));
        }
    }

    pub fn request(&mut self, request: Request) {
        match request {
            Request::Notify(notice) => self.notice = notice,
            Request::PointAt(place) => self.link.point_at(place),
            Request::PointAtSpeed(sample) => self.link.point_at_speed(sample),
            Request::SetOverlays(mode, overlays) => self.preferences.set_overlays(mode, overlays),
            Request::Calibrate(pixels) => self.preferences.pixels_per_millimetre = Some(pixels),
            Request::ApplyKerf => self.start_applying_kerf(),
            Request::SetExportSettings(settings) => self.preferences.export = *settings,
            Request::InsertPoint(Place { pass, at }) => with_results!(self.results, results => {
                            if let Some(chain) = results.fits.current_chain(pass) {
            let outcome = self.editor.insert_point(pass.curve, chain, at);
            self.report(outcome);
                            }
                        }),
            Request::Split(place) => {
                self.accept_preview();
                if let Some((id, parts)) = self.editor.active.zip(self.parts_of_split(place)) {
                    let outcome = self.editor.split_into(id, parts);
                    self.report(outcome);
                }
            }
            Request::ChangePreview(order) => {
                if let Some(preview) = &mut self.preview {
                    preview.order = order;
                }
            }
            Request::ApplyPreview => self.apply_preview(),
            Request::CancelPreview => self.cancel_preview(),
            Request::AddPathAsCurve => _ = self.add_path_as_curve(),
            Request::CorrectImport(overrides) => {
                self.importer
                    .correct(&self.context, overrides, &self.editor)
            }
            Request::DismissImportSummary => self.importer.dismiss_summary(),
            Request::CancelImport => self.importer.cancel(),
            Request::StopFitting => {
                with_results!(self.results, &mut results => results.fits.stop())
            }
            Request::ResumeFitting => {
                with_results!(self.results, &mut results => results.fits.resume())
            }
            Request::ToggleBaseline => with_results!(self.results, &mut results => {
                let pin = || Baseline::new(self.editor.document(), &results.fits);
                results.baseline = results.baseline.is_none().then(pin);
            }),
            Request::ToggleSpace => self.wants_space ^= true,
            Request::SetUpToolpath(setup) => with_results!(self.results, &mut results => {
                if let Some(loaded) = &mut results.reviewer.loaded {
                    loaded.setup = setup.converted(self.editor.document().units, crate::document::Units::Millimetres);
                }
            }),
            Request::ReloadToolpath => {
                if let Some(file) = with_results!(self.results, results => results.reviewer.loaded.as_ref().map(|loaded| loaded.file.clone()))
                {
                    self.load_toolpath(file);
                }
            }
            Request::UnloadToolpath => {
                with_results!(self.results, &mut results => results.reviewer.loaded = None)
            }
        }
    }

    fn parts_of_split(&self, place: Option<Place>) -> Option<Vec<Curve<3>>> {
        let curve = self.editor.active_curve()?;
        let Some(Place { pass, at }) = place else {
            let point = self.editor.selection().only_point()?;
            return (Some(point.curve) == self.editor.active)
                .then(|| curve.split_at_point(point.index));
        };
        with_results!(self.results, results => {
            let chain = results.fits.current_chain(pass)?;
            let parts = curve.resized().split(chain, at.min(chain.whole().to));
            Some(parts.iter().map(Curve::resized).collect())
        })
    }

    fn add_path_as_curve(&mut self) -> Option<()> {
        let pass = self.editor.active_pass()?;
        let body = with_results!(self.results, results => {
            Body::from(Curve::from(results.fits.analysis(pass)?.fit.path().to_nurbs()))
        });
        let stem = format!("{} arcs", self.document().name_of(pass));
        self.edit(Edit::Add { stem, body });
        Some(())
    }

    /// Puts another document in place of the open one, and drops all that was derived from that.
    pub fn open(&mut self, opening: Opening) {
        self.results = ResultsByDimension::new(&self.context);
        self.importer = Importer::default();
        self.link = Link::default();
        self.cutter = Cutter::default();
        self.timer = Timer::default();
        self.magnification = Magnification::default();
        self.preview = None;
        self.notice = None;
        self.wants_space = false;
        let (mut recovered, mut source) = (None, None);
        let provenance = match opening {
            Opening::Untitled { title, document } => {
                self.editor.open(*document);
                Provenance {
                    title: title.to_owned(),
                    ..Provenance::default()
                }
            }
            Opening::Loaded(loaded) => {
                let provenance = loaded.provenance();
                source = loaded.whole_file();
                self.editor.open(loaded.document().clone());
                let curves = self.document().entries().map(|entry| entry.id).collect();
                self.importer.summarise(*loaded, curves, &self.editor);
                provenance
            }
            Opening::Recovered { document, folder } => {
                self.editor.open(*document);
                recovered.insert(folder).provenance.clone()
            }
        };
        let is_saved = recovered
            .as_ref()
            .is_none_or(|folder| folder.left_by() == LeftBy::Reload { was_saved: true });
        self.file = DocumentFile::new(provenance, is_saved.then(|| self.document().clone()));
        self.file.set_source(source, self.editor.document());
        self.keep_copy(self.has_changes(), recovered);
    }

    pub fn save(&mut self, path: &Path) -> Result<(), FileError> {
        self.file.save(self.editor.document(), path)?;
        self.preferences.remember(path);
        self.notice = None;
        Ok(())
    }

    /// Starts to read curves in the background.
    pub fn load(&mut self, origin: Origin, destination: Destination) {
        let is_worked_on = self.has_changes() || self.file.provenance.path.is_some();
        self.importer.load(
            &self.context,
            origin,
            destination,
            self.editor.document(),
            is_worked_on,
        );
    }

    /// Starts to read another program's path in the background.
    pub fn load_toolpath(&mut self, file: File) {
        // It is read for the drawing itself, and not for a view of a flat drawing in space.
        self.follow(Demand::Review);
        with_results!(self.results, &mut results => results.reviewer.load(&self.context, file));
    }

    /// Takes in the work that has finished in the background.
    pub fn receive(&mut self) -> Vec<Arrival> {
        let toolpath = with_results!(self.results, &mut results => {
        results.fits.receive();
        if let Some(error) = results.fits.failure.take() {
            self.notice = Some(Notice::error(format!("The curves are shown as fitted one by one, since together they have no fit: {error}")));
        }
                    if let Some(baseline) = &mut results.baseline {
                        baseline.fits.receive();
                    }
                    results.reviewer.receive()
                });
        self.receive_applied_kerf();
        let mut arrivals = Vec::new();
        if let Some(outcome) = toolpath {
            arrivals.extend(outcome.is_ok().then_some(Arrival::Toolpath));
            self.notice = outcome.err().map(Notice::error);
        }
        match self.importer.receive(&self.context, self.editor.document()) {
            Some(Ok(loaded)) => arrivals.extend(self.take_loaded(loaded)),
            Some(Err(error)) => self.notice = Some(Notice::error(error)),
            None => {}
        }
        if let Some(error) = self.autosave.as_ref().and_then(Autosave::take_failure) {
            self.notice = Some(Notice::error(format!(
                "Autosave is not working, so save often. {error}"
            )));
        }
        arrivals
    }

    fn take_loaded(&mut self, loaded: Loaded) -> Option<Arrival> {
        if let Some(path) = loaded.path() {
            self.preferences.remember(path);
        }
        match loaded.destination {
            Destination::Document => {
                return Some(Arrival::Document(Opening::Loaded(Box::new(loaded))));
            }
            Destination::Corrected => {
                let earlier = self.importer.summary(&self.editor)?.curves.clone();
                self.editor.remove(earlier);
                // The page follows the drawing, if that is all that the document holds.
                if self.document().count() == 0 {
                    self.editor.set_page(loaded.document().page);
                }
                self.wants_space &= !loaded.overrides.flatten;
            }
            Destination::Added | Destination::Dropped => {}
        }
        let curves = self.editor.add_all(loaded.document());
        if curves.len() == self.document().count() {
            self.file
                .set_source(loaded.whole_file(), self.editor.document());
        }
        let is_foreign = loaded.is_foreign();
        if !is_foreign {
            self.editor.select_curves(curves.iter().copied());
        } else if curves.len() > 1 {
            self.edit(Edit::Select(Select::Nothing));
        }
        self.importer.summarise(loaded, curves, &self.editor);
        self.notice = None;
        Some(if is_foreign {
            Arrival::Curves
        } else {
            Arrival::Copies
        })
    }

    /// Sends whatever has changed to the work in the background.
    pub fn follow(&mut self, demand: Demand) {
        if demand != Demand::FitsInChosenView {
            self.accept_preview();
        }
        self.follow_preview();
        let is_dragging = self.context.input(|input| input.pointer.any_down());
        self.magnification.follow(
            self.editor.active,
            self.editor.document().tolerance_of(self.editor.active),
            is_dragging,
        );
        let needs_space = self.document().is_in_space();
        self.wants_space |= needs_space;
        let in_space = match demand {
            Demand::Fits => needs_space,
            Demand::FitsInChosenView => self.wants_space,
            Demand::Review => job::is_in_space(self.document()),
        };
        if let Some(request) = self.schedule.follow(
            &self.context,
            &mut self.editor,
            in_space,
            self.preview.as_ref(),
        ) {
            self.results.follow(
                self.editor.document(),
                in_space,
                request.watched,
                request.effort,
            );
            self.context.request_repaint();
        }
        self.cutter.follow(
            &self.context,
            self.cut_key(),
            self.editor.document(),
            &self.results,
        );
        self.follow_finished_part();
        let key = (self.editor.revision(), self.export_settings().machine);
        self.timer.follow(
            &self.context,
            key,
            self.editor.document(),
            self.results.is_settled() && !is_dragging,
        );
        with_results!(self.results, &mut results => {
            let slot = self.editor.active.and_then(|id| results.fits.slot(id));
            let passes = slot.map_or(0, |slot| slot.analyses().len());
            self.editor.pass = self.editor.pass.min(passes.saturating_sub(1));
            if let Some(baseline) = &mut results.baseline {
                baseline.follow(self.editor.document().units);
            }
            if demand == Demand::Review && results.fits.totals().is_settled() {
                results.reviewer.follow(&self.context, &self.editor, &results.fits);
            }
        });
    }

    /// Keeps a copy of the document while it `is_unsaved`.
    pub fn keep_copy(&mut self, is_unsaved: bool, replaces: Option<Arc<RecoveryFolder>>) {
        if let Some(autosave) = &mut self.autosave {
            autosave.follow(&self.editor, &self.file.provenance, is_unsaved, replaces);
        }
    }
}
