//! The list of lessons, and the words of the one that is open.

use std::sync::Arc;

use egui::{Button, RichText, Ui, vec2};

use super::exercises::Attempt;
use super::lessons::{LESSONS, Lesson};
use super::scene_editor::SceneEditor;
use super::{Lab, Teaching};
use crate::app::commands::{Command, Commands};
use crate::app::widgets::theme::{GAP, Palette};
use crate::app::widgets::{hint, section, title};

impl Lab {
    pub(super) fn lesson_panel(&mut self, ui: &mut Ui, commands: &mut Commands) {
        let Some(teaching) = &mut self.teaching else {
            return self.lesson_list(ui, commands);
        };
        let lesson = teaching.lesson.clone();
        let (is_left, turn) = ui
            .horizontal(|ui| {
                (
                    ui.button("All lessons").clicked(),
                    turning_buttons(ui, &lesson),
                )
            })
            .inner;
        ui.separator();
        teaching.words(ui, &mut self.editor, Setting::Desk);
        ui.add_space(GAP);
        let again = ui.button("Start again").clicked().then_some(lesson);
        if is_left {
            self.leave_lesson();
        } else if let Some(lesson) = turn.or(again) {
            self.start_lesson(lesson, commands);
        }
    }

    fn lesson_list(&mut self, ui: &mut Ui, commands: &mut Commands) {
        title(ui, "Lessons");
        let mut chosen = None;
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (index, lesson) in LESSONS.iter().enumerate() {
                let button = Button::selectable(false, format!("{}  {}", index + 1, lesson.title))
                    .wrap()
                    .right_text("");
                if ui
                    .add(button.min_size(vec2(ui.available_width(), 0.0)))
                    .accessible_name(&lesson.title)
                    .clicked()
                {
                    chosen = Some(lesson.clone());
                }
            }
        });
        if let Some(lesson) = chosen {
            self.start_lesson(lesson, commands);
        }
        ui.separator();
        hint(
            ui,
            "Pick a lesson, or just drag things. To study a biarc of your own fit, right-click it under Design.",
        );
        section(ui, "Your own");
        commands.button(ui, Command::SaveLesson.label(), Command::SaveLesson);
        commands.button(ui, Command::OpenLesson.label(), Command::OpenLesson);
    }
}

/// The built-in lesson that is `steps` from `lesson`.
pub(super) fn neighbour(lesson: &Arc<Lesson>, steps: isize) -> Option<Arc<Lesson>> {
    LESSONS
        .get(lesson.built_in_index()?.checked_add_signed(steps)?)
        .cloned()
}

/// Returns the lesson that is asked for.
pub(super) fn turning_buttons(ui: &mut Ui, lesson: &Arc<Lesson>) -> Option<Arc<Lesson>> {
    let mut chosen = None;
    for (text, name, steps) in [("‹", "Previous lesson", -1), ("›", "Next lesson", 1)] {
        let other = neighbour(lesson, steps);
        let button = ui.add_enabled(other.is_some(), Button::new(text).min_size(vec2(24.0, 0.0)));
        if button.accessible_name(name).on_hover_text(name).clicked() {
            chosen = other;
        }
    }
    chosen
}

/// Where a lesson is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setting {
    Desk,
    /// A clicker cannot scroll, so the conclusion takes the place of the text.
    Slide,
}

impl Teaching {
    pub(super) fn next_task(&self) -> Option<usize> {
        self.done.iter().position(|is_done| !is_done)
    }

    pub(super) fn words(&mut self, ui: &mut Ui, editor: &mut SceneEditor, setting: Setting) {
        let lesson = &self.lesson;
        let palette = Palette::of(ui);
        title(
            ui,
            &lesson
                .built_in_index()
                .map_or("Lesson".to_owned(), |index| {
                    format!("Lesson {} of {}", index + 1, LESSONS.len())
                }),
        );
        ui.heading(&lesson.title);
        let next = self.next_task();
        let has_moved_on = std::mem::replace(&mut self.shown_task, next) != next;
        if setting == Setting::Desk
            || next.is_some()
            || lesson.tasks.is_empty()
            || lesson.conclusion.is_empty()
        {
            ui.label(&lesson.text);
        }
        if !lesson.tasks.is_empty() {
            section(ui, "Try");
        }
        for (index, (task, is_done)) in lesson.tasks.iter().zip(&mut self.done).enumerate() {
            let mut ticked = *is_done;
            let checkbox = ui.checkbox(
                &mut ticked,
                RichText::new(&task.text).color(if *is_done { palette.weak } else { palette.text }),
            );
            if has_moved_on && next == Some(index) {
                checkbox.scroll_to_me(None);
            }
            if task.goal.is_none() {
                *is_done = ticked;
            }
        }
        if next.is_none() && !(self.done.is_empty() && lesson.conclusion.is_empty()) {
            section(ui, "All done");
            let conclusion = ui.label(RichText::new(&lesson.conclusion).color(palette.band));
            if has_moved_on {
                conclusion.scroll_to_me(None);
            }
        }
        for (index, exercise) in lesson.exercises.iter().enumerate() {
            if index == 0 {
                section(ui, "Work it out");
            }
            let is_open = self
                .attempt
                .as_ref()
                .is_some_and(|attempt| attempt.index == index);
            let button = ui.add(Button::new(format!("Exercise {}", index + 1)).selected(is_open));
            if button.clicked() {
                self.attempt = (!is_open).then(|| Attempt::new(index));
                editor.scene = self.first_scene.clone();
                if exercise.fresh && !is_open {
                    exercise.draw_numbers(editor);
                }
                editor.viewer.fit_view();
                button.scroll_to_me(Some(egui::Align::Min));
            }
            if let Some(attempt) = self
                .attempt
                .as_mut()
                .filter(|attempt| attempt.index == index)
            {
                attempt.show(ui, exercise, editor);
            }
        }
    }
}
