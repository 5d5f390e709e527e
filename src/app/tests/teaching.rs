//! A teacher's own lessons as files, and presenting to a class.

use super::lessons::ROUNDING;
use super::*;
use crate::app::shell::launch::SMALLEST_SIZE;
use crate::app::workspaces::lab::{LESSONS, Lesson};

#[test]
fn a_teachers_lesson_is_handed_out_as_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut teacher = Window::lab();
    teacher.enter("α", "33");
    teacher.enter("β", "21");
    teacher.click("Save as a lesson…");
    teacher.type_into("Title", "Week 3");
    teacher.click("Add a task");
    teacher.type_into("Task 1", "Make an S.");
    teacher.choose("Task 1 is done when", "The figure shows: S shape");
    teacher.type_into("Shown when all is done", "Well bent.");
    teacher.click("Add an exercise");
    teacher.choose("Answer 1", "θ of Incentre");
    teacher.click("Save…");
    teacher.enter("Path", &folder.path().join("week").display().to_string());

    let mut student = Window::start();
    student.command("Open a lesson");
    student.enter(
        "Path",
        &folder.path().join("week.lesson").display().to_string(),
    );
    assert!(
        student.says("Week 3")
            && (student.biarcs().family.angles()[0].to_degrees() - 33.0).abs() < ROUNDING
    );
    student.typed_task("Make an S", &[("β", "-10")]);
    student.click("Exercise 1");
    student.enter("Your answer", "33");
    assert!(student.says("Right: it is 33°"));
}

#[test]
fn a_bad_lesson_file_is_refused_with_its_cause() {
    let scene = r#""scene": {"version": 1, "curves": []}"#;
    for (text, cause) in [
        (TWO_CURVES.to_owned(), "not a lesson"),
        (
            format!(r#"{{"lesson": 3, "title": "", {scene}}}"#),
            "newer Arcwright",
        ),
        (
            format!(
                r#"{{"lesson": 1, "title": "", "tasks": [{{"text": "", "goal": "win"}}], {scene}}}"#
            ),
            "tasks[0].goal",
        ),
        (
            format!(r#"{{"lesson": 2, "title": "", "page": "bound", {scene}}}"#),
            "needs a flat, open curve",
        ),
        (
            format!(
                r#"{{"lesson": 2, "title": "", "exercises": [{{"text": "", "answer": "gamma", "beta": [50, 10]}}], {scene}}}"#
            ),
            "exercises[0].beta",
        ),
        (
            r#"{"lesson": 1, "title": "", "scene": {"version": 1}}"#.to_owned(),
            "scene",
        ),
    ] {
        let error = Lesson::from_json(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_presentation_enlarges_the_figure_and_is_stepped_by_keys() {
    let mut window = Window::lesson("Blending two arcs");
    let chord = |window: &mut Window| {
        window
            .lab_screen(Vector::zeros())
            .distance(window.lab_screen(10.0 * Vector::x()))
            * window.harness.ctx.zoom_factor()
    };
    let before = chord(&mut window);
    window.command("dark theme");
    window.press(Modifiers::NONE, Key::F5);
    assert!(chord(&mut window) > 1.1 * before && window.says("Here the arc that leaves"));
    window.press(Modifiers::NONE, Key::ArrowDown);
    window.wait_for_steps();
    window.press(Modifiers::NONE, Key::ArrowRight);
    assert!(window.says("Halve until it fits") && window.app().workspaces.lab.player.position == 1);
    window.press(Modifiers::NONE, Key::ArrowUp);
    assert!(window.says("Blending two arcs"));
    window.click("White");
    let ground = |window: &Window| window.harness.ctx.global_style().visuals.panel_fill;
    assert_eq!(ground(&window), egui::Color32::WHITE);
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.says("All lessons") && ground(&window).intensity() < 0.2);
}

#[test]
fn in_the_smallest_window_the_formulas_take_the_place_of_the_fields() {
    let mut window = Window::lab();
    window.harness.set_size(SMALLEST_SIZE.into());
    window.settle();
    assert!(window.says("Good θ") && !window.says("Radii"));
    window.click("Formulas");
    assert!(!window.says("Good θ") && window.says("Radii"));
    window.click("Fields");
    assert!(window.says("Good θ"));
}

impl Window {
    /// Presses Page Down for each task of the open lesson. The figure must then show what the task asks for.
    #[track_caller]
    fn click_through(&mut self, lesson: &Lesson) {
        for (index, task) in lesson.tasks.iter().enumerate() {
            assert!(
                self.says(&lesson.title) && !self.ticks()[index],
                "{}",
                task.text
            );
            self.press(Modifiers::NONE, Key::PageDown);
            self.wait_for_steps();
            let lab = &mut self.harness.state_mut().workspaces.lab;
            assert!(
                task.goal.is_none_or(|goal| lab.shows(goal)) && self.ticks()[index],
                "{}",
                task.text
            );
        }
        self.harness.run_steps(30);
        let conclusion = self.harness.get_by_label(&lesson.conclusion).rect();
        assert!(
            self.harness.ctx.content_rect().contains_rect(conclusion),
            "{}: {conclusion:?}",
            lesson.title
        );
    }
}

#[test]
fn a_clicker_carries_out_every_task_of_every_lesson_and_takes_them_back() {
    let mut window = Window::lab();
    window.press(Modifiers::NONE, Key::F5);
    for lesson in LESSONS.iter() {
        window.press(Modifiers::NONE, Key::PageDown);
        window.wait_for_steps();
        window.click_through(lesson);
    }
    for lesson in LESSONS.iter().rev().take(4) {
        for done in (0..=lesson.tasks.len()).rev() {
            window.wait_for_steps();
            assert!(window.says(&lesson.title));
            assert_eq!(
                window.ticks().iter().filter(|is_done| **is_done).count(),
                done
            );
            window.press(Modifiers::NONE, Key::PageUp);
        }
    }
}

#[test]
fn the_lessons_of_version_1_open_and_can_be_done() {
    for name in ["family", "blend", "steps"] {
        let path = format!(
            "{}/tests/fixtures/{name}-version-1.lesson",
            env!("CARGO_MANIFEST_DIR")
        );
        let mut window = Window::start();
        window.command("Open a lesson");
        window.enter("Path", &path);
        window.press(Modifiers::NONE, Key::F5);
        window.wait_for_steps();
        window.click_through(&Lesson::open(path.as_ref()).unwrap());
    }
}

#[test]
fn every_exercise_takes_the_answer_of_the_papers_formulas_on_fresh_numbers() {
    type Working = fn(f64, f64, f64, f64) -> f64;
    fn sin(degrees: f64) -> f64 {
        (degrees / 2.0).to_radians().sin()
    }
    // From the chord, α, β and θ, as the question gives them. The sines are of half the angle.
    let workings: [(usize, usize, Working); 7] = [
        (1, 1, |d, a, b, _| d / 2.0 / sin(a + b)),
        (2, 1, |_, a, b, t| a + b - t),
        (3, 1, |d, a, b, t| {
            d * sin(b - a + t) / (2.0 * sin(t) * sin(a + b))
        }),
        (3, 2, |d, a, b, t| {
            d * sin(2.0 * a - t) / (2.0 * sin(a + b - t) * sin(a + b))
        }),
        (4, 1, |_, a, b, _| (3.0 * a - b) / 2.0),
        (4, 2, |_, a, b, _| (a + b) / 2.0),
        (5, 1, |_, a, _, _| (1.0 + 2.0 * a.to_radians().cos()) / 3.0),
    ];
    assert_eq!(
        LESSONS
            .iter()
            .map(|lesson| lesson.exercises.len())
            .sum::<usize>(),
        workings.len()
    );
    for (lesson, number, working) in workings {
        let mut window = Window::lesson(&LESSONS[lesson].title);
        window.click(&format!("Exercise {number}"));
        let mut asked = Vec::new();
        for _ in 0..3 {
            window.click("New numbers");
            let node = window
                .harness
                .get_all_by_label_contains("α = ")
                .find_map(|node| node.value().filter(|text| text.ends_with('?')));
            let question = node.unwrap();
            let [d, a, b, t] = ["chord is ", "α = ", "β = ", "θ = "].map(|name| {
                let digits = question
                    .split_once(name)
                    .map_or("0", |(_, rest)| rest.split(['°', ' ']).next().unwrap());
                digits.parse::<f64>().unwrap()
            });
            assert!(
                !window.says(r"\approx")
                    && asked.last() != Some(&window.app().workspaces.lab.editor.scene),
                "{question}"
            );
            asked.push(window.app().workspaces.lab.editor.scene.clone());
            let answer = working(d, a, b, t);
            window.enter(
                "Your answer",
                &format!("{:.3}", answer + 0.6 + 0.02 * answer.abs()),
            );
            assert!(window.says("That is not it"), "{question}");
            window.enter("Your answer", &format!("{answer:.3}"));
            assert!(window.says("Right: it is"), "{question} {answer}");
            if question.contains("difference of the radii") {
                window.settle();
                assert!(window.says("Both arcs then sweep the same angle"));
            }
        }
    }
}
