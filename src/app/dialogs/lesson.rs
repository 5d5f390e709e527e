//! Asks a teacher for the words that go with a scene.

use egui::{ComboBox, TextEdit, Ui};

use super::stay::Stay;
use crate::app::commands::{Action, Commands, LESSON_EXTENSION, PathUse};
use crate::app::state::State;
use crate::app::widgets::{Answer, Choice, buttons, choice_row, hint, row, scrolled};
use crate::app::workspaces::lab::{Exercise, Goal, Lesson, Page, Task};
use crate::arc::JointRule;
use crate::fit::Method;
use crate::measure::Case;

/// The room that the heading and the buttons need, in screen points.
const AROUND_FIELDS: f32 = 190.0;

pub(super) fn show(
    ui: &mut Ui,
    lesson: &mut Lesson,
    state: &State,
    commands: &mut Commands,
) -> Stay {
    ui.set_width(480.0);
    ui.heading("Save as a lesson");
    hint(
        ui,
        "The lesson opens on the figure as it is now. Hand out the file; it opens with File > Open a lesson.",
    );
    scrolled(ui, AROUND_FIELDS, |ui| fields(ui, lesson));
    match buttons(ui, &[(Answer::Accept, "Save…"), (Answer::Cancel, "Cancel")]) {
        Some(Answer::Accept) => {
            lesson.tasks.retain(|task| !task.text.trim().is_empty());
            lesson
                .exercises
                .retain(|exercise| !exercise.text.trim().is_empty());
            let bytes = lesson.to_json().into_bytes().into();
            commands.push(Action::ChoosePath(PathUse::Write {
                bytes,
                extension: LESSON_EXTENSION,
                revision: state.editor.revision(),
            }));
        }
        Some(_) => {}
        None => return Stay::Open,
    }
    Stay::Closed
}

fn fields(ui: &mut Ui, lesson: &mut Lesson) {
    words(ui, "Title", &mut lesson.title, 1);
    words(ui, "The idea", &mut lesson.text, 4);
    for (index, task) in lesson.tasks.iter_mut().enumerate() {
        let name = format!("Task {}", index + 1);
        words(ui, &name, &mut task.text, 1);
        row(ui, "It is done when", |ui| {
            let list = ComboBox::from_id_salt(&name)
                .width(260.0)
                .height(400.0)
                .selected_text(goal_text(task.goal));
            let shown = list.show_ui(ui, |ui| {
                for goal in goals_for(lesson.page) {
                    ui.selectable_value(&mut task.goal, goal, goal_text(goal));
                }
            });
            shown
                .response
                .accessible_name(format!("{name} is done when"));
        });
    }
    ui.horizontal(|ui| {
        if ui.button("Add a task").clicked() {
            lesson.tasks.push(Task::default());
        }
        hint(ui, "To remove a task, clear its words.");
    });
    words(ui, "Shown when all is done", &mut lesson.conclusion, 2);
    for (index, exercise) in lesson.exercises.iter_mut().enumerate() {
        words(
            ui,
            &format!("Exercise {}", index + 1),
            &mut exercise.text,
            2,
        );
        exercise.answer = choice_row(ui, &format!("Answer {}", index + 1), exercise.answer)
            .unwrap_or(exercise.answer);
    }
    if lesson.page.has_ends() {
        ui.horizontal(|ui| {
            if ui.button("Add an exercise").clicked() {
                lesson.exercises.push(Exercise::default());
            }
            hint(ui, "Words in braces are filled in from the figure.");
        });
    }
}

fn words(ui: &mut Ui, name: &str, text: &mut String, rows: usize) {
    ui.weak(name);
    ui.add(
        TextEdit::multiline(text)
            .desired_rows(rows)
            .desired_width(f32::INFINITY),
    )
    .accessible_name(name);
}

/// The goals that need no numbers. The others can be written into the file.
fn goals_for(page: Page) -> Vec<Option<Goal>> {
    let goals: Vec<Goal> = match page {
        Page::Family => [Case::C, Case::S, Case::SingleArc, Case::FourArcs]
            .map(Goal::Case)
            .into_iter()
            .chain([Goal::JointPastEnd])
            .chain(JointRule::ALL.iter().copied().map(Goal::Rule))
            .collect(),
        Page::Blend => vec![Goal::Case(Case::SingleArc), Goal::Subdivided],
        Page::Bound => vec![Goal::Bound, Goal::TightBound, Goal::FailingSample],
        Page::Speed => [false, true]
            .map(|lines| Goal::Timed {
                lines: Some(lines),
                tolerance: None,
                feed: None,
            })
            .into(),
        Page::Steps => Method::ALL
            .iter()
            .map(|method| Goal::Finished {
                method: Some(*method),
                tolerance: None,
                joint: None,
            })
            .collect(),
    };
    [None]
        .into_iter()
        .chain(goals.into_iter().map(Some))
        .collect()
}

fn goal_text(goal: Option<Goal>) -> String {
    match goal {
        None => "The student ticks it".to_owned(),
        Some(Goal::Case(case)) => format!("The figure shows: {}", case.label()),
        Some(Goal::JointPastEnd) => "The joint is past an end".to_owned(),
        Some(Goal::Rule(rule)) => format!("The joint is that of {}", rule.label()),
        Some(Goal::Subdivided) => "A negative weight is subdivided".to_owned(),
        Some(Goal::Theta(degrees)) => format!("θ is {degrees}°"),
        Some(Goal::Angles([alpha, beta])) => format!("α is {alpha}° and β is {beta}°"),
        Some(Goal::Legs([h, k])) => format!("h is {h} and k is {k}"),
        Some(Goal::Bound) => "The bound is shown".to_owned(),
        Some(Goal::TightBound) => "The bound is tight".to_owned(),
        Some(Goal::Samples(count)) => format!("There are {count} samples"),
        Some(Goal::FailingSample) => "A sample is out of tolerance".to_owned(),
        Some(Goal::Timed {
            lines: Some(true), ..
        }) => "The speed along lines is shown".to_owned(),
        Some(Goal::Timed { .. }) => "The speed along arcs is shown".to_owned(),
        Some(Goal::Step(_)) => "The step is reached".to_owned(),
        Some(Goal::Finished { method, .. }) => format!(
            "{} is at its last step",
            method.map_or("The fit", Choice::label)
        ),
    }
}
