//! What each command does.

use egui::{Context, ViewportCommand};

use super::files::{Departure, PathUse};
use super::snapshot::Snapshot;
use crate::app::App;
use crate::app::commands::command::Command;
use crate::app::dialogs::Dialog;
use crate::app::dialogs::palette::Search;
use crate::app::state::importer::Destination;
use crate::app::state::link::Place;
use crate::app::state::notice::Notice;
use crate::app::state::results::on_side;
use crate::curve::{Body, Curve, Formula, Surface};
use crate::edit::Motion;
use crate::formats::number::significant;
use crate::geometry::{Vector, round_step};

/// A duplicate is set off by about this many screen points.
const DUPLICATE_SHIFT: f64 = 12.0;
/// How much a zoom command changes the scale.
const ZOOM_STEP: f64 = 1.5;

/// How much larger everything is drawn for a projector.
const PRESENTATION_ZOOM: f32 = 1.35;

impl App {
    pub(crate) fn execute(&mut self, context: &Context, command: Command) {
        if !self.can(command) {
            return;
        }
        let view = *self.canvas.view();
        match command {
            Command::New => self.depart(context, Departure::New),
            Command::Open => self.choose_path(context, PathUse::Read(Destination::Document)),
            Command::OpenTyped => self.type_path(PathUse::Read(Destination::Document)),
            Command::OpenExample(example) => self.depart(context, Departure::Example(example)),
            Command::Save => self.save(context, None),
            Command::SaveAs => self.choose_path(context, PathUse::Save(None)),
            Command::SaveTyped => self.type_path(PathUse::Save(None)),
            Command::Import => self.choose_path(context, PathUse::Read(Destination::Added)),
            Command::Export => self.dialog = Some(Dialog::Export(Box::default())),
            Command::SaveView(picture) => self.snapshot = Some(Snapshot::of(picture)),
            Command::Workspace(workspace) => self.workspace = workspace,
            Command::TogglePresentation => {
                self.presenting ^= true;
                context.set_zoom_factor(if self.presenting { PRESENTATION_ZOOM } else { 1.0 });
            }
            Command::OpenInLab => _ = self.place_for_lab().and_then(|place| self.open_in_lab(place)),
            Command::LoadToolpath => self.choose_path(context, PathUse::Toolpath),
            Command::SaveReport => _ = self.save_report(context),
            Command::TogglePin => self.toggle_pin(),
            Command::Quit => context.send_viewport_cmd(ViewportCommand::Close),
            Command::Undo | Command::Delete if self.canvas.is_sketching() => self.canvas.take_back_point(),
            Command::Undo => self.editor.history.undo(),
            Command::Redo => self.editor.history.redo(),
            Command::SelectAll => self.editor.select_all(),
            Command::Delete => self.editor.delete_points(),
            Command::OpenRecent(index) => self.open_recent(context, index),
            Command::Recover if self.offer_recovery() => {}
            Command::Recover => self.notice = Some(Notice::news("There is no unsaved work to recover.".to_owned())),
            Command::Copy => context.copy_text(self.editor.copied().to_json()),
            Command::Cut => {
                context.copy_text(self.editor.copied().to_json());
                self.editor.delete_curves();
            }
            Command::Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::Duplicate => self
                .editor
                .duplicate(view.lifted(Vector::<2>::new(1.0, -1.0) * round_step(DUPLICATE_SHIFT * view.pixel))),
            Command::MirrorLeftRight => {
                self.editor.transform_subject(|centre| Motion::mirroring(centre, view.lifted(Vector::x())))
            }
            Command::MirrorUpDown => {
                self.editor.transform_subject(|centre| Motion::mirroring(centre, view.lifted(Vector::y())))
            }
            Command::TurnLeft => {
                self.editor.transform_subject(|centre| Motion::turning(centre, view.towards_viewer(), 90.0))
            }
            Command::TurnRight => {
                self.editor.transform_subject(|centre| Motion::turning(centre, view.towards_viewer(), -90.0))
            }
            Command::SnapToGrid => self.preferences.snapping.grid ^= true,
            Command::SnapToPoints => self.preferences.snapping.points ^= true,
            Command::ToggleSpace => self.orbiting ^= true,
            Command::Look(look) => self.viewer().look(look),
            Command::AddSurface => self.add_surface(),
            Command::Split => _ = self.split(),
            Command::Join => self.editor.join(),
            Command::Reverse => self.editor.reverse(),
            Command::Nodes(kind) => self.editor.set_nodes(kind),
            Command::RaiseDegree => self.editor.raise_degree(),
            Command::Flatten => {
                self.editor.history.edit().flatten();
                self.orbiting = false;
                self.editor.refusal = self
                    .editor
                    .document()
                    .is_in_space()
                    .then(|| "surfaces, locked curves and upright tangents cannot be flattened".to_owned());
            }
            Command::Rename => self.renaming = true,
            Command::ToggleHidden => {
                let hidden = self.editor.active_entry().is_some_and(|entry| !entry.hidden);
                self.editor.mark_chosen(|entry| entry.hidden = hidden);
            }
            Command::ToggleLocked => {
                let locked = self.editor.active_entry().is_some_and(|entry| !entry.locked);
                self.editor.mark_chosen(|entry| entry.locked = locked);
            }
            Command::ReleaseAll => {
                self.editor.history.edit().update_all(|entry| (entry.hidden, entry.locked) = (false, false))
            }
            Command::Palette => self.dialog = Some(Dialog::Palette(Search::default())),
            Command::FitView => self.viewer().fit_view(),
            Command::ZoomIn => self.viewer().zoom(ZOOM_STEP),
            Command::ZoomOut => self.viewer().zoom(ZOOM_STEP.recip()),
            Command::ZoomToWorst => _ = self.zoom_to_worst(),
            Command::TogglePlots => self.preferences.plots ^= true,
            Command::Theme(theme) => {
                self.preferences.theme = theme;
                context.set_theme(theme);
            }
            Command::Tool(tool) => self.canvas.set_tool(tool, &mut self.editor),
            Command::AddFormula => self.add_formula(),
            Command::ToggleClosed => self.editor.toggle_closed(),
            Command::AddPathAsCurve => _ = self.add_path_as_curve(),
            Command::DeleteCurve => self.editor.delete_curves(),
            Command::Help => self.dialog = Some(Dialog::Help),
        }
    }

    /// A file that is gone leaves the list.
    fn open_recent(&mut self, context: &Context, index: usize) {
        if index < self.preferences.recent.len() {
            let path = self.preferences.recent.remove(index);
            self.use_path_or_tell(context, &path, PathUse::Read(Destination::Document));
        }
    }

    fn split(&mut self) -> Option<()> {
        let (id, curve) = self.editor.active.zip(self.editor.active_curve())?;
        let parts = match self.place_to_split() {
            Some(Place { pass, at }) => on_side!(self.sides, side => {
                let chain = side.fits.current_chain(pass)?;
                curve.resized().split(chain, at.min(chain.whole().to)).iter().map(Curve::resized).collect()
            }),
            None => curve.split_at_point(self.editor.selection().only_point().filter(|point| point.curve == id)?.index),
        };
        self.editor.split_into(id, parts);
        self.canvas.chosen_place = None;
        Some(())
    }

    fn zoom_to_worst(&mut self) -> Option<()> {
        /// The view spans this many tolerances.
        const SPAN: f64 = 12.0;
        on_side!(self.sides, side => {
            let fit = &side.fits.analysis(self.editor.active_pass()?)?.fit;
            let (place, reach) = (fit.chain.point(fit.worst_at()) + fit.chain.origin, (fit.options.tolerance * SPAN / 2.0).min(fit.chain.size));
            self.viewer().look_at(place, reach);
        });
        Some(())
    }

    /// Adds a bicubic dome in the middle of the view.
    fn add_surface(&mut self) {
        let view = self.canvas.view();
        let step = round_step(60.0 * view.pixel);
        let corner = (view.lifted(view.centre).xy() / step).map(|steps| steps.round() - 2.0).push(0.0);
        let rise = |index: u8| f64::from(matches!(index, 1 | 2));
        let point = |index: u8| {
            (corner
                + Vector::from([f64::from(index % 4), f64::from(index / 4), 1.5 * rise(index % 4) * rise(index / 4)]))
                * step
        };
        self.editor.add("surface", Body::Surface(Surface::new([3, 3], 4, (0..16).map(point).collect())));
    }

    /// Adds a wave that fills the middle of the view, ready to be typed over.
    fn add_formula(&mut self) {
        let view = self.canvas.view();
        let size = round_step(40.0 * view.pixel);
        let [x, y] = [view.lifted(view.centre).x / size - 3.0, view.lifted(view.centre).y / size]
            .map(|steps| significant(steps.round() * size, 12));
        let size = significant(size, 1);
        let formula =
            Formula::new([&format!("{x} + {size}*t"), &format!("{y} + {size}*sin(t)")], [0.0, std::f64::consts::TAU]);
        self.editor.add("formula", Curve::from(formula).into());
    }

    fn add_path_as_curve(&mut self) -> Option<()> {
        let pass = self.editor.active_pass()?;
        let body =
            on_side!(self.sides, side => Body::from(Curve::from(side.fits.analysis(pass)?.fit.path().to_nurbs())));
        self.editor.add(&format!("{} arcs", self.editor.document().name_of(pass)), body);
        Some(())
    }
}
