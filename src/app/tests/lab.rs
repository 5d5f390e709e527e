use egui::vec2;

use super::*;
use crate::app::widgets::Choice;
use crate::app::workspaces::lab::{LESSONS, Part};
use crate::measure::Case;

impl Window {
    fn lab() -> Self {
        let mut window = Self::with(TWO_CURVES);
        window.click("Biarc lab");
        window
    }

    fn lab_screen(&mut self, point: Vector) -> Pos2 {
        self.harness
            .state_mut()
            .workspaces
            .lab
            .viewer()
            .view
            .screen(point)
    }

    fn case(&mut self) -> Case {
        let joint = self.document().lab_scene().joint;
        self.harness
            .state_mut()
            .workspaces
            .lab
            .editor
            .analysis()
            .case(joint)
    }

    fn theta(&mut self) -> f64 {
        let joint = self.document().lab_scene().joint;
        self.harness
            .state_mut()
            .workspaces
            .lab
            .editor
            .analysis()
            .biarc(joint)
            .unwrap()[0]
            .sweep()
            .to_degrees()
    }
}

#[test]
fn the_joint_is_dragged_typed_and_picked_by_rule_and_is_saved() {
    let mut window = Window::lab();
    let family = window.document().lab_scene().family();
    let [from, to] = [0.5, 0.8].map(|share| window.lab_screen(family.joint_at(share)));
    window.drag(from, to);
    assert!((window.document().lab_scene().joint - 0.8).abs() < 0.01);
    window.enter("θ", "-40");
    assert!((window.theta() + 40.0).abs() < 1e-9);
    window.click("Incentre");
    assert!(
        (window.theta() - family.angles()[0].to_degrees()).abs() < 1e-5
            && window.says("ratio of the radii nearest")
    );
    window.enter("Park's ratio", "1");
    assert!(window.says("Equal legs: "));
    assert_eq!(
        &Document::from_json(&window.document().to_json()).unwrap(),
        window.document()
    );
    assert!(window.document().lab.is_some());
}

#[test]
fn every_case_is_named_and_no_tangent_breaks_the_picture() {
    let mut window = Window::lab();
    let hidden = [
        Part::Angles,
        Part::Centres,
        Part::ControlPoints,
        Part::Triangle,
        Part::Reference,
    ];
    for part in hidden {
        window.click(part.label());
    }
    for (alpha, beta, case) in [
        (30, 50, Case::C),
        (30, -30, Case::S),
        (40, 40, Case::SingleArc),
        (0, 0, Case::Line),
        (90, -90, Case::FourArcs),
        (180, 180, Case::FourArcs),
    ] {
        window.enter("α", &alpha.to_string());
        window.enter("β", &beta.to_string());
        assert_eq!(window.case(), case);
    }
    let end = window.document().lab_scene().family().end;
    let centre = window.lab_screen(end.point);
    window.pull(centre + vec2(-84.0, 0.0), centre + vec2(-84.0, 10.0));
    for step in 0..120 {
        window
            .hover(centre + 84.0 * egui::Vec2::angled(step as f32 * std::f32::consts::TAU / 120.0));
        let analysis = window.harness.state_mut().workspaces.lab.editor.analysis();
        assert!(
            analysis.figures.len() > 100
                && analysis
                    .figures
                    .iter()
                    .all(|figures| (figures.energy + figures.deviation).is_finite())
        );
    }
}

#[test]
fn every_lesson_opens_and_the_thesis_examples_have_their_ranges() {
    let mut window = Window::lab();
    assert!((6..=8).contains(&LESSONS.len()));
    for lesson in LESSONS.iter() {
        window.click(&lesson.title);
        assert!(
            window.says(&lesson.task)
                && window.app().workspaces.lab.page == lesson.page
                && window.app().state.notice.is_none()
        );
    }
    window.click("The thesis's first example");
    assert!(window.says("0° to 60°") && window.case() == Case::SingleArc);
    window.enter("k", "1.5");
    window.enter("W", "80");
    assert!(
        (window.document().lab_scene().family().end.point - Vector::from([4.26, 1.48])).norm()
            < 0.005
            && window.says("0° to 48.7°")
    );
    window.click("Blending two arcs");
    window.enter("β", "164");
    assert!(window.says("A negative weight pushes"));
}

#[test]
fn a_biarc_of_a_fit_opens_in_the_lab_with_its_piece_of_curve() {
    let mut window = Window::with(TWO_CURVES);
    window.choose("Method", "Bisection");
    let pos = window.screen([2.5, 3.0]) + vec2(2.0, -2.0);
    window.hover(pos);
    for pressed in [true, false] {
        window.send(Event::PointerButton {
            pos,
            button: PointerButton::Secondary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    window.settle();
    window.click("Open in lab");
    let scene = window.document().lab_scene();
    let fit = window.analysis(0);
    let deviation = window
        .harness
        .state_mut()
        .workspaces
        .lab
        .editor
        .analysis()
        .figures_at(scene.joint)
        .unwrap()
        .deviation;
    assert!(
        scene.reference.is_some()
            && (scene.joint - 0.5).abs() < 1e-6
            && deviation > 0.0
            && deviation <= fit.fit.error_bound()
    );
}

#[test]
fn every_method_can_be_stepped_through() {
    let mut window = Window::lab();
    window.click("Step through");
    for &method in crate::Method::ALL {
        window.choose("Method", method.label());
        window.wait_for(|app| !app.workspaces.lab.player.replay.is_running());
        let replay = window.app().workspaces.lab.player.replay.value().unwrap();
        assert_eq!(replay.fit.path(), window.analysis(0).fit.path());
        let last = replay.steps.len() + 1;
        for position in (0..last).step_by(last / 25 + 1).chain([last]) {
            window.harness.state_mut().workspaces.lab.player.position = position;
            window.harness.step();
        }
        assert!(window.says("Done: "));
    }
    window.click("Play");
    window.harness.run_steps(100);
    assert!((2..6).contains(&window.app().workspaces.lab.player.position));
}

#[test]
fn the_view_is_saved_as_svg_and_presenting_enlarges_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::lab();
    window.choose("File", "Save the view as SVG…");
    window.enter("Path", &folder.path().join("slide").display().to_string());
    let text = std::fs::read_to_string(folder.path().join("slide.svg")).unwrap();
    assert!(
        roxmltree::Document::parse(&text)
            .unwrap()
            .descendants()
            .any(|node| node.text() == Some("C shape"))
    );
    window.press(Modifiers::NONE, Key::F5);
    assert!(window.harness.ctx.zoom_factor() > 1.2);
}
