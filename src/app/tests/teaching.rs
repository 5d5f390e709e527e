//! A teacher's own lessons as files, and presenting to a class.

use super::lessons::ROUNDING;
use super::*;
use crate::app::workspaces::lab::Lesson;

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
}

#[test]
fn a_bad_lesson_file_is_refused_with_its_cause() {
    let scene = r#""scene": {"version": 1, "curves": []}"#;
    for (text, cause) in [
        (TWO_CURVES.to_owned(), "not a lesson"),
        (
            format!(r#"{{"lesson": 2, "title": "", {scene}}}"#),
            "newer Arcwright",
        ),
        (
            format!(
                r#"{{"lesson": 1, "title": "", "tasks": [{{"text": "", "goal": "win"}}], {scene}}}"#
            ),
            "tasks[0].goal",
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
    window.press(Modifiers::NONE, Key::F5);
    assert!(chord(&mut window) > 1.1 * before && window.says("Here the arc that leaves"));
    window.press(Modifiers::NONE, Key::PageDown);
    window.wait_for_steps();
    window.press(Modifiers::NONE, Key::ArrowRight);
    assert!(window.says("Halve until it fits") && window.app().workspaces.lab.player.position == 1);
    window.press(Modifiers::NONE, Key::ArrowUp);
    assert!(window.says("Blending two arcs"));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.says("All lessons"));
}
