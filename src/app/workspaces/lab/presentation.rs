//! The lab on a projector: the figure, the lesson's words, and keys that step through both.

use egui::{Key, Modifiers, Panel, Ui};

use super::Lab;
use super::lesson_panel::{Setting, neighbour, turning_buttons};
use super::lessons::LESSONS;
use super::parts::Page;
use crate::app::commands::{Command, Commands};
use crate::app::widgets::{Choice, bar_frame, bare_side_panel, hint, panel_body};

const WORDS_WIDTH: f32 = 240.0;

impl Lab {
    pub(super) fn presentation_panel(&mut self, ui: &mut Ui, commands: &mut Commands) {
        bare_side_panel(ui, Panel::left("presented words"), WORDS_WIDTH, |ui| {
            let turn = bar_frame(ui).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    ui.spacing_mut().item_spacing.x = 2.0;
                    ui.spacing_mut().button_padding.x = 5.0;
                    commands
                        .button(ui, "Leave", Command::TogglePresentation)
                        .on_hover_text("Esc");
                    ui.toggle_value(&mut self.presents_controls, "Controls")
                        .on_hover_text("The fields that the tasks name");
                    commands.bar_button(ui, "White", Command::ToggleWhiteSlides);
                    self.teaching
                        .as_ref()
                        .and_then(|teaching| turning_buttons(ui, &teaching.lesson))
                })
                .inner
            });
            // Each lesson starts at its top.
            let title = self
                .teaching
                .as_ref()
                .map(|teaching| teaching.lesson.title.clone());
            ui.push_id(title, |ui| {
                panel_body(ui, |ui| {
                    match &mut self.teaching {
                        Some(teaching) => teaching.words(ui, &mut self.editor, Setting::Slide),
                        None => {
                            ui.heading(self.page.label());
                            ui.label(self.page.tip());
                        }
                    }
                    ui.separator();
                    hint(
                        ui,
                        "Page Down carries out the next task, and Page Up takes it back.",
                    );
                })
            });
            if let Some(lesson) = turn.inner {
                self.start_lesson(lesson, commands);
            }
        });
    }

    /// The keys step through a fit. In a presentation they also go through the tasks and the lessons.
    pub(super) fn follow_keys(&mut self, ui: &Ui, commands: &mut Commands) {
        let pressed = |keys: &[Key]| -> isize {
            keys.iter()
                .map(|key| {
                    ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, *key))
                        as isize
                })
                .sum()
        };
        let pages = pressed(&[Key::PageDown]) - pressed(&[Key::PageUp]);
        let steps = pressed(&[Key::ArrowRight]) - pressed(&[Key::ArrowLeft]);
        let is_stepping = self.page == Page::Steps;
        if !commands.availability.modes.is_presenting {
            if is_stepping && pages + steps != 0 {
                self.player.step(pages + steps);
            }
            return;
        }
        // Some clickers send arrows, so those go on to the tasks where there is no step to take.
        let has_stepped = is_stepping && steps != 0 && self.player.step(steps);
        let clicks = pages + if has_stepped { 0 } else { steps };
        for _ in 0..clicks.abs() {
            if clicks > 0 {
                self.go_on(commands)
            } else {
                self.go_back(commands)
            }
        }
        self.turn(
            pressed(&[Key::ArrowDown]) - pressed(&[Key::ArrowUp]),
            commands,
        );
    }

    /// Opens the lesson that is `turns` on, and returns whether there is one.
    fn turn(&mut self, turns: isize, commands: &mut Commands) -> bool {
        let lesson = match &self.teaching {
            Some(teaching) => neighbour(&teaching.lesson, turns).filter(|_| turns != 0),
            None => LESSONS.first().filter(|_| turns > 0).cloned(),
        };
        lesson
            .map(|lesson| self.start_lesson(lesson, commands))
            .is_some()
    }

    fn next_task(&self) -> Option<usize> {
        self.teaching.as_ref()?.next_task()
    }

    /// Carries out the next task, or else turns to the next lesson.
    fn go_on(&mut self, commands: &mut Commands) {
        match self.next_task() {
            Some(task) => self.carry_out(task),
            None => _ = self.turn(1, commands),
        }
    }

    /// Takes back the task that was carried out last, or else turns to the end of the lesson before.
    fn go_back(&mut self, commands: &mut Commands) {
        let Some(teaching) = &self.teaching else {
            return;
        };
        let (lesson, mut carried_out) = (teaching.lesson.clone(), teaching.carried_out.clone());
        if carried_out.pop().is_some() {
            self.start_lesson(lesson, commands);
            carried_out
                .into_iter()
                .for_each(|task| self.carry_out(task));
        } else if self.turn(-1, commands) {
            while let Some(task) = self.next_task() {
                self.carry_out(task);
            }
        }
    }

    fn carry_out(&mut self, task: usize) {
        let Some(teaching) = &mut self.teaching else {
            return;
        };
        teaching.done[task] = true;
        teaching.carried_out.push(task);
        if let Some(goal) = teaching.lesson.tasks[task].goal {
            self.reach(goal);
        }
    }
}
