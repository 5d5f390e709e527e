//! Carries out the actions and commands that the views and the keys asked for. Most become an edit
//! or a request for the state, and the rest open a dialog or move the view.

use egui::ViewportCommand;

use super::app::App;
use crate::app::commands::{
    Action, Availability, Command, PathUse, PendingAction, PictureSetup, Setting, Tool, Workspace,
};
use crate::app::platform::{IS_PAGE, window};

use super::{new_bodies, report};
use crate::app::canvas::grid;
use crate::app::dialogs::{Calibration, Dialog, Search};
use crate::app::state::fits::Analysis;
use crate::app::state::{Destination, Notice, Opening, Request, ViewMode, with_results};
use crate::app::widgets::summon;
use crate::document::{CurveId, Document, MirrorAxis};
use crate::edit::{Arrangement, Definition, Edit, Motion, Scope, Select};
use crate::geometry::{Vector, resized, round_step, rounded};

/// A duplicate is set off to the right by about this many screen points. It stays level, so that one field places it.
const DUPLICATE_SHIFT: f64 = 12.0;

/// How much a zoom command changes the scale.
const ZOOM_STEP: f64 = 1.5;

/// A presentation is enlarged until the screen holds this many points, so that it reads from the back of a room.
const SLIDE: egui::Vec2 = egui::vec2(1024.0, 600.0);

/// Zoomed to the worst point, the view spans this many tolerances.
const WORST_POINT_SPAN: f64 = 12.0;

impl App {
    pub(super) fn perform(&mut self, actions: Vec<Action>) {
        for action in actions {
            // This frame has been laid out already, so it takes another to show the change.
            // Pointing at a place asks for its own, and only if the place is new.
            if !matches!(action, Action::Request(Request::PointAt(_))) {
                self.context.request_repaint();
            }
            match action {
                Action::Run(command) => self.execute(command),
                Action::Edit(edit) => self.state.edit(edit),
                Action::Request(request) => self.state.request(request),
                Action::ShowPlace(place) => _ = self.workspaces.show_place(place, &self.state),
                Action::ShowPoint { point, reach } => {
                    self.workspaces.viewer().look_at(point, reach)
                }
                Action::Leave(pending) => self.leave(pending),
                Action::Discard(pending) => self.leave_unasked(pending),
                Action::SaveAndLeave(pending) => self.save(Some(pending)),
                Action::SavePicture(setup) => self.save_picture(setup),
                Action::ChoosePath(purpose) => self.choose_path(purpose),
                Action::UsePath(path, purpose) => self.use_given_path(&path, purpose),
            }
        }
    }

    fn availability(&self) -> Availability<'_> {
        Availability {
            state: &self.state,
            modes: self.modes(),
        }
    }

    /// If the command cannot run just now, this at most says what it needs.
    pub fn execute(&mut self, command: Command) {
        if !self.availability().can(command) {
            if let Some(need) = self.availability().need(command) {
                self.state.report(Err::<(), _>(need));
            }
            return;
        }
        let view = *self.workspaces.canvas.view();

        match command {
            Command::New => self.leave(PendingAction::Open(Opening::untitled(
                "Untitled",
                Document::default(),
            ))),
            Command::Open => self.choose_path(PathUse::Read(Destination::Document)),
            Command::OpenTyped => self.type_path(PathUse::Read(Destination::Document)),
            Command::OpenRecent(index) => self.open_recent(index),
            Command::OpenExample(example) => match example.document() {
                Ok(document) => self.leave(PendingAction::Open(Opening::untitled(
                    example.title,
                    document,
                ))),
                Err(error) => self.state.report(Err(error)),
            },
            Command::Recover => {
                if !self.offer_recovery(self.state.abandoned_work()) {
                    self.state.notice = Some(Notice::news(
                        "There is no unsaved work to recover.".to_owned(),
                    ));
                }
            }
            Command::Save => self.save(None),
            // A download has no dialog in which to name it.
            Command::SaveAs if IS_PAGE => self.type_path(PathUse::Save(None)),
            Command::SaveAs => self.choose_path(PathUse::Save(None)),
            Command::SaveTyped => self.type_path(PathUse::Save(None)),
            Command::Import => self.choose_path(PathUse::Read(Destination::Added)),
            Command::Export => self.dialog = Some(Dialog::Export(Box::default())),
            Command::SaveView(picture) => {
                let has_plots = self.workspaces.current == Workspace::Lab
                    && self.workspaces.lab.has_plots(&self.state);
                self.dialog = Some(Dialog::Picture(PictureSetup {
                    picture,
                    size: PictureSetup::FIRST_SIZE,
                    with_plots: has_plots.then_some(false),
                    is_on_white: self.state.preferences.slides_on_white,
                    is_large: self.is_presenting,
                }));
            }
            Command::OpenLesson => self.choose_path(PathUse::Lesson),
            Command::SaveLesson => {
                self.dialog = Some(Dialog::Lesson(Box::new(
                    self.workspaces.lab.as_lesson(&self.state),
                )))
            }
            Command::LoadToolpath => self.choose_path(PathUse::Toolpath),
            Command::SaveReport => self.save_report(),
            Command::CopyLink => self.copy_link(),
            Command::Quit => self.context.send_viewport_cmd(ViewportCommand::Close),

            Command::Undo | Command::Delete if self.modes().canvas.is_sketching => {
                self.workspaces.canvas.take_back_point()
            }
            Command::Undo => self.state.edit(Edit::Undo),
            Command::Redo => self.state.edit(Edit::Redo),
            Command::Copy => self.context.copy_text(self.state.editor.copied().to_json()),
            Command::Cut => {
                self.execute(Command::Copy);
                self.state.edit(Edit::DeleteCurves);
            }
            Command::Paste => {
                self.paste_point = self.workspaces.canvas.command_point();
                window::ask(&self.context, ViewportCommand::RequestPaste);
            }
            Command::Duplicate => {
                let shift = Vector::x() * round_step(DUPLICATE_SHIFT * view.pixel);
                self.state.edit(Edit::Duplicate(view.lifted(shift)));
            }
            Command::SelectAll => self.state.edit(Edit::Select(Select::All)),
            Command::Delete => self.state.edit(Edit::DeletePoints),
            Command::DeleteCurve => self.state.edit(Edit::DeleteCurves),
            Command::MirrorLeftRight => {
                self.transform(|centre| Motion::mirroring(centre, view.lifted(Vector::x())))
            }
            Command::MirrorUpDown => {
                self.transform(|centre| Motion::mirroring(centre, view.lifted(Vector::y())))
            }
            Command::TurnLeft => {
                self.transform(|centre| Motion::turning(centre, view.towards_viewer(), 90.0))
            }
            Command::TurnRight => {
                self.transform(|centre| Motion::turning(centre, view.towards_viewer(), -90.0))
            }
            Command::ToggleSymmetry => self.toggle_symmetry(),
            Command::MirrorInAxis => self.state.edit(Edit::MirrorInAxis),
            Command::MirrorCopy => self.state.edit(Edit::MirrorCopy),
            Command::RemoveAxis => self.state.edit(Edit::SetAxis(None)),
            Command::Align(alignment) => self.state.edit(Edit::Align(alignment)),
            Command::CentreOnAxis => self
                .state
                .edit(Edit::Arrange(Scope::Selection, Arrangement::CentreOnAxis)),
            Command::CentreOnOrigin => {
                let scope = if self.state.editor.selected_entry().is_none() {
                    Scope::Drawing
                } else {
                    Scope::Selection
                };
                self.state.edit(Edit::Arrange(
                    scope,
                    Arrangement::CentreAt([Some(0.0), Some(0.0), None]),
                ));
                self.workspaces.viewer().fit_view();
            }
            Command::Setting(setting) => {
                // One point has no size, so these fields are then about its curve.
                if matches!(
                    setting,
                    Setting::Width | Setting::Height | Setting::Position
                ) && self.state.editor.selection().only_point().is_some()
                {
                    self.state.edit(Edit::Select(Select::WholeCurves));
                }
                self.workspaces.current = Workspace::Design;
                summon(&self.context, setting.control());
            }
            Command::View(mode) => {
                if mode == ViewMode::Result {
                    self.put_tool_down();
                    self.state.accept_preview();
                }
                self.state.preferences.view = mode;
            }
            Command::TrueSize => match self.true_pixel() {
                Some(pixel) => self
                    .workspaces
                    .canvas
                    .viewer
                    .set_scale(pixel, &self.state.results.plane.fits.bounds()),
                None => self.calibrate(),
            },
            Command::Calibrate => self.calibrate(),
            Command::ApplyKerf => self.state.request(Request::ApplyKerf),
            Command::AddNode(kind) => {
                if let Some((curve, point)) = self.chosen_point() {
                    self.state.edit(Edit::AddNode { curve, point, kind });
                    self.execute(Command::Tool(Tool::Nodes));
                }
            }
            Command::SnapToGrid => self.state.preferences.snapping.grid ^= true,
            Command::SnapToPoints => self.state.preferences.snapping.points ^= true,
            Command::Rename => self.workspaces.design.start_renaming(),
            Command::ToggleHidden => self.state.edit(Edit::ToggleHidden),
            Command::ToggleLocked => self.state.edit(Edit::ToggleLocked),
            Command::ReleaseAll => self.state.edit(Edit::ShowAndUnlockAll),

            Command::Workspace(workspace) => self.workspaces.current = workspace,
            Command::FitView => self.workspaces.viewer().fit_view(),
            Command::ZoomIn => self.workspaces.viewer().zoom(ZOOM_STEP),
            Command::ZoomOut => self.workspaces.viewer().zoom(ZOOM_STEP.recip()),
            Command::ZoomToWorst => _ = self.zoom_to_worst(),
            Command::ToggleSpace => self.state.request(Request::ToggleSpace),
            Command::Look(look) => self.workspaces.viewer().look(look),
            Command::ToggleBaseline => self.state.request(Request::ToggleBaseline),
            Command::TogglePlots => self.state.preferences.plots ^= true,
            Command::TogglePresentation => {
                self.is_presenting ^= true;
                window::ask(
                    &self.context,
                    ViewportCommand::Fullscreen(self.is_presenting),
                );
                self.workspaces.viewer().fit_view();
                let monitor = self.context.input(|input| input.viewport().monitor_size);
                let screen = monitor.unwrap_or(self.context.content_rect().size())
                    * self.context.zoom_factor();
                self.context.set_zoom_factor(if self.is_presenting {
                    (screen / SLIDE).min_elem().max(1.0)
                } else {
                    1.0
                });
                self.apply_theme();
            }
            Command::ToggleWhiteSlides => {
                self.state.preferences.slides_on_white ^= true;
                self.apply_theme();
            }
            Command::Theme(theme) => {
                self.state.preferences.theme = theme;
                self.apply_theme();
            }

            Command::Tool(tool) => {
                // Nothing can be picked or drawn on the finished part.
                if self.state.preferences.view == ViewMode::Result {
                    self.state.preferences.view = ViewMode::Edit;
                }
                self.state.accept_preview();
                for edit in self
                    .workspaces
                    .canvas
                    .set_tool(tool, self.state.editor.document())
                {
                    self.state.edit(edit);
                }
            }
            Command::AddFormula => self.state.edit(Edit::Add {
                stem: "formula".to_owned(),
                body: new_bodies::wave(&view),
            }),
            Command::AddSurface => self.state.edit(Edit::Add {
                stem: "surface".to_owned(),
                body: new_bodies::dome(&view),
            }),
            Command::Split => self
                .state
                .request(Request::Split(self.availability().chosen_place())),
            Command::Join => self.state.edit(Edit::Join),
            Command::Reverse => self.state.edit(Edit::Reverse),
            Command::ToggleClosed => self.state.edit(Edit::ToggleClosed),
            Command::Nodes(kind) => self.state.edit(Edit::SetNodes(kind)),
            Command::Straighten => {
                if let Some(id) = self.state.editor.active {
                    self.state.edit(Edit::Straighten(
                        id,
                        self.chosen_point().map(|(_, point)| point),
                    ));
                }
            }
            Command::Shape(shaping) => {
                self.put_tool_down();
                self.state.start_preview(shaping);
            }
            Command::Leg(between) => {
                if let Some((id, (index, _))) = self
                    .state
                    .editor
                    .active
                    .zip(self.availability().chosen_leg())
                {
                    self.state
                        .edit(Edit::Define(id, Definition::Leg { index, between }));
                }
            }
            Command::Mark(command) => {
                if let Some(edit) = self.availability().mark_edit(command) {
                    self.state.edit(edit);
                }
            }
            Command::RaiseDegree => self.state.edit(Edit::RaiseDegree),
            Command::Flatten => self.state.edit(Edit::Flatten),
            Command::AddPathAsCurve => self.state.request(Request::AddPathAsCurve),
            Command::OpenInLab => _ = self.open_in_lab(),

            Command::Palette => self.dialog = Some(Dialog::Palette(Search::default())),
            Command::Help => self.dialog = Some(Dialog::Help),
        }
    }

    fn put_tool_down(&mut self) {
        for edit in self
            .workspaces
            .canvas
            .put_tool_down(self.state.editor.document())
        {
            self.state.edit(edit);
        }
    }

    fn transform(&mut self, about: impl FnOnce(Vector<3>) -> Motion) {
        if let Some(edit) = self.state.editor.subject_motion(about) {
            self.state.edit(edit);
        }
    }

    /// Turns live symmetry on or off. If there is no axis yet, an upright one is put through the
    /// middle of the curves that commands act on, or else of the view.
    fn toggle_symmetry(&mut self) {
        let view = self.workspaces.canvas.view();
        let step = grid::step(view);
        let middle = self.state.editor.subject_centre().unwrap_or(
            view.lifted(view.centre)
                .map(|value| rounded((value / step).round() * step, 12)),
        );
        let axis = self.state.document().axis.unwrap_or(MirrorAxis {
            point: middle.xy().into(),
            degrees: 90.0,
            live: false,
        });
        self.state.edit(Edit::SetAxis(Some(MirrorAxis {
            live: !axis.live,
            ..axis
        })));
    }

    fn calibrate(&mut self) {
        self.dialog = Some(Dialog::Calibration(Calibration::new(
            &self.context,
            &self.state,
        )));
    }

    /// The curve and the point of the place that was clicked.
    fn chosen_point(&self) -> Option<(CurveId, Vector<3>)> {
        let place = self.availability().chosen_place()?;
        with_results!(self.state.results, results => {
            let chain = results.fits.current_chain(place.pass)?;
            Some((place.pass.curve, resized(chain.point(place.at.min(chain.whole().to)) + chain.origin)))
        })
    }

    fn save_report(&mut self) {
        if let Some(page) =
            with_results!(self.state.results, results => report::page(&self.state, results))
        {
            self.choose_path(PathUse::Write {
                bytes: page.into_bytes().into(),
                extension: "html",
                revision: self.state.editor.revision(),
            });
        }
    }

    fn zoom_to_worst(&mut self) -> Option<()> {
        with_results!(self.state.results, results => {
            let Analysis { fit, pairing, .. } = &**results.fits.analysis(self.state.editor.active_pass()?)?;
            let place = pairing.point(pairing.worst_at());
            let reach = (fit.options.tolerance * WORST_POINT_SPAN / 2.0).min(fit.chain.size);
            self.workspaces.viewer().look_at(place, reach);
        });
        Some(())
    }

    fn open_in_lab(&mut self) -> Option<()> {
        let place = self.availability().place_for_lab()?;
        let mut scene = self.state.document().lab_scene();
        scene.take_biarc(
            &self.state.results.plane.fits.analysis(place.pass)?.fit,
            place.at,
        );
        self.state.edit(Edit::SetLab(scene));
        self.workspaces.current = Workspace::Lab;
        self.workspaces.lab.show_reference();
        Some(())
    }
}
