//! Links to the page, which are made and read in the same way everywhere.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use super::*;
use crate::app::workspaces::lab::{LESSONS, Lesson};
use crate::document::EXAMPLES;

impl Window {
    fn go_to(&mut self, link: &str) {
        self.harness.state_mut().open_link(link);
        self.settle();
    }
}

#[test]
fn a_copied_link_opens_the_same_scene_in_the_same_workspace() {
    let mut sender = Window::with(&TWO_CURVES.replace("arch", "<b>Bö&in=lab#"));
    sender.click("Compare");
    let link = sender.app().link().unwrap();
    assert!(
        link.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_=&".contains(&byte))
    );

    let mut receiver = Window::start();
    receiver.go_to(&link);
    assert_eq!(receiver.document().to_json(), sender.document().to_json());
    assert_eq!(receiver.app().workspaces.current, Workspace::Compare);
}

#[test]
fn lessons_and_untouched_examples_have_short_links() {
    let mut window = Window::start();
    window.go_to("example=plectrum");
    assert_eq!(window.app().state.file.name(), "Plectrum");
    assert_eq!(window.app().link().unwrap(), "example=plectrum");
    window.set_tolerance(0.123);
    assert!(window.app().link().unwrap().starts_with("scene="));

    window.go_to("lesson=3");
    assert_eq!(window.open_lesson().title, LESSONS[2].title);
    assert_eq!(window.app().link().unwrap(), "lesson=3");
    assert!(
        window.app().state.has_changes(),
        "a lesson leaves the document alone"
    );
    window.go_to(&format!("example={}", EXAMPLES[0].name));
    assert!(window.says("Save your changes?"));
}

#[test]
fn a_teacher_s_own_lesson_travels_in_its_link() {
    let mut teacher = Window::start();
    let lesson = Lesson::from_json(
        LESSONS[0]
            .to_json()
            .replace(&LESSONS[0].title, "<i>Mine</i>")
            .as_bytes(),
    );
    let workspaces = &mut teacher.harness.state_mut().workspaces;
    workspaces.lab.teach(lesson.unwrap().into()).unwrap();
    workspaces.current = Workspace::Lab;
    let mut student = Window::start();
    student.go_to(&teacher.app().link().unwrap());
    assert_eq!(student.open_lesson().title, "<i>Mine</i>");
}

#[test]
fn a_large_scene_gets_no_link() {
    let points: Vec<[f64; 2]> = (0..1000)
        .map(|index| [index.into(), f64::from(index).sin()])
        .collect();
    let json = serde_json::json!({"version": 1, "curves": [{"kind": "nurbs", "degree": 1, "points": points}]});
    let refusal = Window::with(&json.to_string()).app().link().unwrap_err();
    assert!(refusal.to_string().contains("send the file"));
}

#[test]
fn a_bad_link_is_named_and_changes_nothing() {
    let whole = Window::with(TWO_CURVES).app().link().unwrap();
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder
        .write_all(
            TWO_CURVES
                .replace("\"degree\": 2", "\"degree\": 9999")
                .as_bytes(),
        )
        .unwrap();
    let invalid = format!(
        "scene={}",
        URL_SAFE_NO_PAD.encode(encoder.finish().unwrap())
    );
    let mut window = Window::start();
    let before = window.document().clone();
    let named = [
        "top",
        "lesson=0",
        "lesson=",
        "lesson=99999999999999999999",
        "example=../x",
        "example=swan&in=x",
        "scene=%%",
        "scene=",
        &invalid,
    ];
    let cut_short = (1..6).map(|lost| &whole[..whole.len() - lost * 13]);
    for link in named.into_iter().chain(cut_short) {
        window.harness.state_mut().state.notice = None;
        window.go_to(link);
        assert!(window.says("the link: "), "{link}");
        assert_eq!(*window.document(), before);
    }
}
