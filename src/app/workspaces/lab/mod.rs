//! The Biarc lab: a family of biarcs, the blended cubic, and each method step by step.

mod blend;
mod captions;
mod controls;
mod ends;
mod family;
mod family_plots;
mod lessons;
mod parts;
mod replay;
mod scene_editor;
mod steps;

use std::collections::BTreeSet;

use egui::{Align, Button, CentralPanel, Layout, Panel, RichText, Ui, vec2};

use self::blend::{blend_canvas, blend_controls};
use self::controls::family_controls;
use self::family::family_canvas;
use self::family_plots::family_plots;
pub(crate) use self::lessons::LESSONS;
use self::parts::Page;
pub(crate) use self::parts::Part;
use self::replay::Player;
use self::scene_editor::SceneEditor;
use crate::app::canvas::Viewer;
use crate::app::commands::{Command, Commands};
use crate::app::state::State;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, RIGHT_WIDTH, bar_frame, hint, section, side_panel, title};
use crate::edit::Edit;

const LESSONS_WIDTH: f32 = 250.0;

pub(crate) struct Lab {
    pub page: Page,
    lesson: Option<usize>,
    /// The parts of the family's picture that are shown.
    parts: BTreeSet<Part>,
    /// Whether the blend's control polygon is shown after its negative weights are subdivided away.
    subdivided: bool,
    pub editor: SceneEditor,
    pub player: Player,
}

impl Default for Lab {
    fn default() -> Self {
        Self {
            page: Page::Family,
            lesson: None,
            parts: [
                Part::JointCircle,
                Part::Ghosts,
                Part::BoundingArcs,
                Part::Rules,
            ]
            .into(),
            subdivided: false,
            editor: SceneEditor::default(),
            player: Player::default(),
        }
    }
}

impl Lab {
    pub fn viewer(&mut self) -> &mut Viewer {
        match self.page {
            Page::Family | Page::Blend => &mut self.editor.viewer,
            Page::Steps => &mut self.player.viewer,
        }
    }

    /// Turns to the page that shows a biarc which was brought in from a fit.
    pub fn show_reference(&mut self) {
        self.page = Page::Family;
        self.lesson = None;
        self.parts.insert(Part::Reference);
        self.editor.viewer.fit_view();
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        let scene = state.document().lab_scene();
        self.editor.scene = scene.clone();
        // On a projector the lessons give way to the picture, unless one is being taught.
        if !commands.availability.modes.is_presenting || self.lesson.is_some() {
            side_panel(ui, Panel::left("lessons"), LESSONS_WIDTH, |ui| {
                self.lesson_panel(ui, commands)
            });
        }
        side_panel(ui, Panel::right("lab"), RIGHT_WIDTH, |ui| {
            self.controls(ui, state, commands)
        });
        Panel::top("pages")
            .frame(bar_frame(ui))
            .show(ui, |ui| ui.horizontal(|ui| self.page_bar(ui, commands)));
        match self.page {
            Page::Family if state.preferences.plots => family_plots(ui, &mut self.editor),
            Page::Family | Page::Blend => {}
            Page::Steps => self.player.transport(ui, commands.has_keyboard),
        }
        CentralPanel::no_frame().show(ui, |ui| match self.page {
            Page::Family => family_canvas(ui, &mut self.editor, &self.parts, commands),
            Page::Blend => blend_canvas(ui, &mut self.editor, self.subdivided, commands),
            Page::Steps => self.player.canvas(ui),
        });
        if self.editor.scene != scene {
            commands.edit(Edit::SetLab(self.editor.scene.clone()));
        }
    }

    fn controls(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        match self.page {
            Page::Family => family_controls(ui, &mut self.editor, &mut self.parts),
            Page::Blend => blend_controls(ui, &mut self.editor, &mut self.subdivided),
            Page::Steps => {
                let had_lesson_curve = self.player.lesson_subject.is_some();
                self.player.controls(ui, state, commands);
                // Going back to the user's own curve ends the lesson.
                self.lesson
                    .take_if(|_| had_lesson_curve && self.player.lesson_subject.is_none());
            }
        }
    }

    fn page_bar(&mut self, ui: &mut Ui, commands: &mut Commands) {
        for &page in Page::ALL {
            ui.selectable_value(&mut self.page, page, page.label());
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            commands.bar_button(ui, "Present", Command::TogglePresentation);
            commands.bar_button(ui, "Fit to view", Command::FitView);
        });
    }

    fn start_lesson(&mut self, index: usize, commands: &mut Commands) {
        let lesson = &LESSONS[index];
        let document = match lesson.scene() {
            Ok(document) => document,
            Err(error) => return commands.show_error(error),
        };
        let scene = document
            .lab
            .as_deref()
            .unwrap_or(&self.editor.scene)
            .clone();
        *self = Self {
            page: lesson.page,
            lesson: Some(index),
            ..Self::default()
        };
        self.editor.scene = scene;
        if !lesson.show.is_empty() {
            self.parts = lesson.show.iter().copied().collect();
        }
        self.player.lesson_subject = document
            .entries()
            .next()
            .map(|entry| (entry.body.clone(), document.options));
    }

    fn lesson_panel(&mut self, ui: &mut Ui, commands: &mut Commands) {
        title(ui, "Lessons");
        let is_presenting = commands.availability.modes.is_presenting;
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (index, lesson) in LESSONS
                .iter()
                .enumerate()
                .filter(|(index, _)| {
                    !is_presenting || self.lesson.is_some_and(|now| now.abs_diff(*index) < 2)
                })
                .collect::<Vec<_>>()
            {
                let button = Button::selectable(
                    self.lesson == Some(index),
                    format!("{}  {}", index + 1, lesson.title),
                )
                .right_text("");
                if ui
                    .add(button.min_size(vec2(ui.available_width(), 0.0)))
                    .accessible_name(&lesson.title)
                    .clicked()
                {
                    self.start_lesson(index, commands);
                }
            }
        });
        let Some(lesson) = self.lesson.map(|index| &LESSONS[index]) else {
            ui.separator();
            return hint(
                ui,
                "Pick a lesson, or just drag things. To study a biarc of your own fit, right-click it under Design.",
            );
        };
        section(ui, "The idea");
        ui.label(&lesson.text);
        section(ui, "Try");
        ui.label(RichText::new(&lesson.task).color(Palette::of(ui).text));
    }
}
