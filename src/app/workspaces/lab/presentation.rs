//! The lab on a projector: the figure, the lesson's words, and keys that step through both.

use egui::{Key, Modifiers, Panel, Ui};

use super::Lab;
use super::lesson_panel::{neighbour, turning_buttons};
use super::lessons::LESSONS;
use super::parts::Page;
use crate::app::commands::{Command, Commands};
use crate::app::widgets::Choice;
use crate::app::widgets::{hint, side_panel};

const WORDS_WIDTH: f32 = 262.0;

impl Lab {
    pub(super) fn presentation_panel(&mut self, ui: &mut Ui, commands: &mut Commands) {
        side_panel(ui, Panel::left("presented words"), WORDS_WIDTH, |ui| {
            let turn = ui.horizontal(|ui| {
                commands
                    .button(ui, "Leave", Command::TogglePresentation)
                    .on_hover_text("Esc");
                ui.toggle_value(&mut self.presents_controls, "Controls");
                self.teaching
                    .as_ref()
                    .and_then(|teaching| turning_buttons(ui, &teaching.lesson))
            });
            ui.separator();
            match &mut self.teaching {
                Some(teaching) => teaching.words(ui),
                None => {
                    ui.heading(self.page.label());
                    ui.label(self.page.tip());
                }
            }
            ui.separator();
            hint(
                ui,
                "PageDown and PageUp step on and back. The down and up arrows change the lesson. Controls shows the fields that a task needs.",
            );
            if let Some(lesson) = turn.inner {
                self.start_lesson(lesson, commands);
            }
        });
    }

    /// The keys step through a fit. In a presentation they go on to the next lesson at its end.
    pub(super) fn follow_keys(&mut self, ui: &Ui, commands: &mut Commands) {
        let is_presenting = commands.availability.modes.is_presenting;
        let pressed = |keys: &[Key]| -> isize {
            keys.iter()
                .map(|key| {
                    ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, *key))
                        as isize
                })
                .sum()
        };
        let steps =
            pressed(&[Key::PageDown, Key::ArrowRight]) - pressed(&[Key::PageUp, Key::ArrowLeft]);
        let has_stepped = steps != 0 && self.page == Page::Steps && self.player.step(steps);
        if !is_presenting {
            return;
        }
        let turns = pressed(&[Key::ArrowDown]) - pressed(&[Key::ArrowUp])
            + if has_stepped { 0 } else { steps.signum() };
        let lesson = match &self.teaching {
            Some(teaching) => neighbour(&teaching.lesson, turns).filter(|_| turns != 0),
            None => LESSONS.first().filter(|_| turns > 0).cloned(),
        };
        if let Some(lesson) = lesson {
            self.start_lesson(lesson, commands);
        }
    }
}
