//! The Biarc lab: a family of biarcs, the blended cubic, each method step by step, and the lessons on them.

mod blend;
mod board;
mod bound;
pub(crate) mod captions;
mod controls;
mod ends;
mod exercises;
mod family;
mod family_plots;
pub(crate) mod formulas;
mod goals;
mod lesson_panel;
mod lessons;
pub(crate) mod map;
mod parts;
mod presentation;
mod replay;
mod scene_editor;
mod speed;
mod steps;
mod symbols;

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Align, CentralPanel, Layout, Panel, Ui};

use self::blend::{blend_canvas, blend_controls};
use self::bound::BoundPage;
use self::controls::family_controls;
use self::exercises::Attempt;
pub(crate) use self::exercises::Exercise;
use self::family::family_canvas;
use self::family_plots::family_plots;
pub(crate) use self::goals::Goal;
pub(crate) use self::lessons::{LESSONS, Lesson, Task};
use self::map::Map;
use self::parts::Board;
pub(crate) use self::parts::{FamilyOverlay, Page, Plots};
#[cfg(test)]
pub(crate) use self::replay::Recording;
use self::replay::{Player, Subject};
use self::scene_editor::SceneEditor;
use self::speed::SpeedPage;
#[cfg(test)]
pub(crate) use self::{board::expanded, symbols::Symbol};
use crate::app::canvas::Viewer;
use crate::app::commands::{Command, Commands};
use crate::app::state::State;
use crate::app::widgets::{Choice, RIGHT_WIDTH, bar_frame, side_panel};
use crate::document::{Document, FileError, LabScene};
use crate::edit::Edit;
use crate::fit::MAX_STEPS;

const LESSONS_WIDTH: f32 = 262.0;
const BOARD_WIDTH: f32 = 280.0;
/// The board has a panel of its own if that leaves the figure this wide. Otherwise it shares that of the controls.
const LEAST_FIGURE_WIDTH: f32 = 420.0;

pub(crate) struct Lab {
    pub page: Page,
    pub teaching: Option<Teaching>,
    /// The parts of the family's picture that are shown.
    parts: BTreeSet<FamilyOverlay>,
    plots: Plots,
    board: Board,
    /// Whether the board is shown in place of the controls, where there is no room for both.
    is_board_in_front: bool,
    pub map: Map,
    /// Whether the blend's control polygon is shown after its negative weights are subdivided away.
    subdivided: bool,
    /// Whether a presentation shows the panel of controls.
    presents_controls: bool,
    pub editor: SceneEditor,
    pub player: Player,
    /// These two pages are there only while a lesson on them is open.
    pub bound: Option<BoundPage>,
    pub speed: Option<SpeedPage>,
}

/// A lesson that is open. It has a scene of its own, and leaves the document alone.
pub(crate) struct Teaching {
    pub lesson: Arc<Lesson>,
    /// Whether each task has been done.
    pub done: Vec<bool>,
    /// The tasks that a presenter's keys have carried out, in order.
    carried_out: Vec<usize>,
    /// The task that was last brought into sight, or `None` for the conclusion.
    shown_task: Option<usize>,
    /// The scene that the lesson opens with, and each exercise too.
    first_scene: LabScene,
    attempt: Option<Attempt>,
}

impl Default for Lab {
    fn default() -> Self {
        Self {
            page: Page::Family,
            teaching: None,
            parts: [
                FamilyOverlay::JointCircle,
                FamilyOverlay::Ghosts,
                FamilyOverlay::BoundingArcs,
                FamilyOverlay::Rules,
            ]
            .into(),
            plots: Plots::Rules,
            board: Board::Map,
            is_board_in_front: false,
            map: Map::default(),
            bound: None,
            speed: None,
            subdivided: false,
            presents_controls: false,
            editor: SceneEditor::default(),
            player: Player::default(),
        }
    }
}

impl Lab {
    pub fn viewer(&mut self) -> &mut Viewer {
        match self.page {
            Page::Family | Page::Blend | Page::Bound | Page::Speed => &mut self.editor.viewer,
            Page::Steps => &mut self.player.viewer,
        }
    }

    /// Whether there are plots under the figure.
    pub fn has_plots(&self, state: &State) -> bool {
        self.page.needs_lesson()
            || self.page == Page::Family
                && self.plots != Plots::None
                && (state.preferences.plots || self.teaching.is_some())
    }

    /// Turns to the page that shows a biarc which was brought in from a fit.
    pub fn show_reference(&mut self) {
        self.leave_lesson();
        self.page = Page::Family;
        self.parts.insert(FamilyOverlay::Reference);
        self.editor.viewer.fit_view();
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        let is_presenting = commands.availability.modes.is_presenting;
        let has_keyboard = commands.has_keyboard && !ui.ctx().egui_wants_keyboard_input();
        if has_keyboard {
            self.follow_keys(ui, commands);
        }
        if is_presenting {
            self.presentation_panel(ui, commands);
        } else {
            side_panel(ui, Panel::left("lessons"), LESSONS_WIDTH, |ui| {
                self.lesson_panel(ui, commands)
            });
        }
        let saved = self
            .teaching
            .is_none()
            .then(|| state.document().lab_scene());
        if let Some(scene) = &saved {
            self.editor.scene = scene.clone();
        }
        self.editor.marked = None;
        self.editor.hides_answers = self
            .teaching
            .as_ref()
            .and_then(|teaching| teaching.attempt.as_ref())
            .is_some_and(Attempt::is_open);
        // A saved figure is drawn without the board, which would narrow it against its plots.
        let has_board = self.has_board() && !self.editor.viewer.backdrop.is_bypassed;
        let has_controls = !is_presenting || self.presents_controls;
        let is_board_apart =
            !has_controls || ui.available_width() >= RIGHT_WIDTH + BOARD_WIDTH + LEAST_FIGURE_WIDTH;
        if has_controls {
            side_panel(ui, Panel::right("lab"), RIGHT_WIDTH, |ui| {
                if !is_board_apart && self.page.has_ends() {
                    self.panel_tabs(ui);
                }
                if has_board && !is_board_apart && self.is_board_in_front {
                    self.board(ui)
                } else {
                    self.controls(ui, state, commands)
                }
            });
        }
        if !is_presenting {
            Panel::top("pages").frame(bar_frame(ui)).show(ui, |ui| {
                ui.horizontal(|ui| self.page_bar(ui, is_board_apart, commands))
            });
        }
        if let Some(page) = &mut self.speed {
            page.follow(ui);
            page.plot(ui);
        } else if let Some(page) = &self.bound {
            page.plot(ui);
        } else if self.has_plots(state) {
            family_plots(ui, &mut self.editor, self.plots);
        }
        if has_board && is_board_apart {
            side_panel(ui, Panel::right("board"), BOARD_WIDTH, |ui| self.board(ui));
        }
        if self.page == Page::Steps {
            self.player.follow(ui.ctx(), state);
            self.player.transport(ui, has_keyboard);
        }
        CentralPanel::no_frame().show(ui, |ui| match self.page {
            Page::Family => family_canvas(ui, &mut self.editor, &self.parts),
            Page::Blend => blend_canvas(ui, &mut self.editor, self.subdivided),
            Page::Steps => self.player.canvas(ui),
            Page::Bound => self
                .bound
                .iter()
                .for_each(|page| page.canvas(ui, &mut self.editor)),
            Page::Speed => self
                .speed
                .iter()
                .for_each(|page| page.canvas(ui, &mut self.editor)),
        });
        let is_abandoned = std::mem::take(&mut self.editor.has_abandoned_drag);
        match saved {
            Some(_) if is_abandoned => commands.edit(Edit::AbandonGesture),
            Some(scene) if scene != self.editor.scene => {
                commands.edit(Edit::SetLab(self.editor.scene.clone()))
            }
            Some(_) => {}
            None => self.tick_tasks(ui),
        }
    }

    fn controls(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        match self.page {
            Page::Family => family_controls(ui, &mut self.editor, &mut self.parts, &mut self.plots),
            Page::Blend => blend_controls(ui, &mut self.editor, &mut self.subdivided),
            Page::Steps => self.player.controls(ui, state, commands),
            Page::Bound => self.bound.iter_mut().for_each(|page| page.controls(ui)),
            Page::Speed => self.speed.iter_mut().for_each(|page| page.controls(ui)),
        }
    }

    fn page_bar(&mut self, ui: &mut Ui, is_board_apart: bool, commands: &mut Commands) {
        for &page in Page::ALL.iter().filter(|page| !page.needs_lesson()) {
            // A lesson's words are about its own page.
            if ui
                .selectable_label(self.page == page, page.label())
                .clicked()
                && page != self.page
            {
                self.leave_lesson();
                self.page = page;
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            commands.bar_button(ui, "Present", Command::TogglePresentation);
            commands.bar_button(ui, "Whole figure", Command::FitView);
            if is_board_apart && self.page.has_ends() {
                self.board_switch(ui);
            }
        });
    }

    pub fn teach(&mut self, lesson: Arc<Lesson>) -> Result<(), FileError> {
        let document = lesson.scene()?;
        let bound = (lesson.page == Page::Bound)
            .then(|| BoundPage::new(&document))
            .transpose()?;
        *self = Self {
            page: lesson.page,
            parts: lesson.show.clone(),
            plots: lesson.plots,
            board: lesson.beside,
            map: std::mem::take(&mut self.map),
            bound,
            speed: (lesson.page == Page::Speed).then(|| SpeedPage::new(document.clone())),
            subdivided: lesson.subdivided,
            presents_controls: self.presents_controls,
            ..Self::default()
        };
        self.editor.scene = document.lab_scene();
        self.player.position = lesson.step;
        self.player.lesson_subject = document.entries().next().map(|entry| Subject {
            body: entry.body.clone(),
            options: document.options,
        });
        self.teaching = Some(Teaching {
            done: vec![false; lesson.tasks.len()],
            carried_out: Vec::new(),
            shown_task: (!lesson.tasks.is_empty()).then_some(0),
            first_scene: document.lab_scene(),
            attempt: None,
            lesson,
        });
        Ok(())
    }

    fn start_lesson(&mut self, lesson: Arc<Lesson>, commands: &mut Commands) {
        if let Err(error) = self.teach(lesson) {
            commands.show_error(error);
        }
    }

    /// Goes back to the document's own scene and curve.
    fn leave_lesson(&mut self) {
        if self.teaching.is_some() {
            *self = Self {
                page: if self.page.needs_lesson() {
                    Page::Family
                } else {
                    self.page
                },
                ..Self::default()
            };
        }
    }

    fn tick_tasks(&mut self, ui: &Ui) {
        let Some(mut teaching) = self.teaching.take() else {
            return;
        };
        for (task, is_done) in teaching.lesson.tasks.iter().zip(&mut teaching.done) {
            if !*is_done
                && teaching.attempt.is_none()
                && task.goal.is_some_and(|goal| self.shows(goal))
            {
                *is_done = true;
                ui.ctx().request_repaint();
            }
        }
        self.teaching = Some(teaching);
    }

    /// What is on show, as a lesson. It has the words of the open lesson, if there is one.
    pub fn as_lesson(&self, state: &State) -> Lesson {
        let mut scene = Document::default();
        scene.units = state.document().units;
        match self
            .player
            .subject(state)
            .filter(|_| matches!(self.page, Page::Steps | Page::Bound))
        {
            Some(Subject { body, options }) => {
                scene.add("curve", body);
                scene.options = options;
            }
            None => scene.lab = Some(Arc::new(self.editor.scene.clone())),
        }
        if let Some(page) = &self.speed {
            scene = page.document.clone();
            scene.machine = Some(Arc::new(page.machine.clone()));
        }
        let mut lesson = Lesson::of(&scene);
        lesson.beside = self.board;
        (lesson.page, lesson.show, lesson.plots) = (self.page, self.parts.clone(), self.plots);
        (lesson.subdivided, lesson.step) =
            (self.subdivided, self.player.position.min(MAX_STEPS + 1));
        if let Some(Teaching { lesson: open, .. }) = &self.teaching {
            (lesson.title, lesson.text) = (open.title.clone(), open.text.clone());
            (lesson.tasks, lesson.conclusion) = (open.tasks.clone(), open.conclusion.clone());
            lesson.exercises = open.exercises.clone();
        }
        lesson
    }
}
