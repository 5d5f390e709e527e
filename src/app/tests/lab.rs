use egui::vec2;

use super::*;
use crate::JointRule;
use crate::app::widgets::Choice;
use crate::app::workspaces::lab::FamilyOverlay;
use crate::app::workspaces::lab::Recording;

use crate::measure::BiarcAnalysis;
use crate::measure::Case;

impl Window {
    pub(super) fn lab() -> Self {
        let mut window = Self::with(TWO_CURVES);
        window.click("Biarc lab");
        window
    }

    pub(super) fn lab_screen(&mut self, point: Vector) -> Pos2 {
        self.harness
            .state_mut()
            .workspaces
            .lab
            .viewer()
            .view
            .screen(point)
    }

    pub(super) fn biarcs(&mut self) -> Arc<BiarcAnalysis> {
        self.harness.state_mut().workspaces.lab.editor.analysis()
    }

    /// A plot has the rule's name too.
    pub(super) fn pick_rule(&mut self, rule: JointRule) {
        self.harness
            .get_by_role_and_label(egui::accesskit::Role::Button, rule.label())
            .click();
        self.settle();
    }

    pub(super) fn joint(&self) -> f64 {
        self.app().workspaces.lab.editor.scene.joint
    }

    pub(super) fn case(&mut self) -> Case {
        self.biarcs().case(self.joint())
    }

    pub(super) fn theta(&mut self) -> f64 {
        self.biarcs().biarc(self.joint()).unwrap()[0]
            .sweep()
            .to_degrees()
    }

    /// The texts on the lab's drawing area, with the room that each takes.
    pub(super) fn lab_labels(&mut self) -> Vec<(String, egui::Rect)> {
        let area = self.harness.state_mut().workspaces.lab.viewer().view.rect;
        let texts =
            self.harness
                .output()
                .shapes
                .iter()
                .filter_map(|clipped| match &clipped.shape {
                    egui::Shape::Text(text) if area.contains(text.pos) => {
                        Some((text.galley.text().to_owned(), text.visual_bounding_rect()))
                    }
                    _ => None,
                });
        texts.collect()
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
    window.pick_rule(JointRule::Incentre);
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
        FamilyOverlay::Angles,
        FamilyOverlay::Centres,
        FamilyOverlay::ControlPoints,
        FamilyOverlay::Triangle,
        FamilyOverlay::Reference,
    ];
    for part in hidden {
        window.click(part.label());
    }
    for (alpha, beta, case) in [
        (30, 50, Case::C),
        (30, -30, Case::S),
        (40, 40, Case::SingleArc),
        (0, 0, Case::Line),
        (90, -90, Case::S),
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
            (analysis.figures.len() > 100 || analysis.family.angles()[1].abs() > 3.0)
                && analysis
                    .figures
                    .iter()
                    .all(|figures| (figures.energy + figures.deviation).is_finite())
        );
    }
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
    window.click("Open in the biarc lab");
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
        let Some(Recording::Plane(replay)) = window.app().workspaces.lab.player.replay.value()
        else {
            panic!("the curve is flat")
        };
        assert_eq!(replay.fit.path(), window.analysis(0).fit.path());
        let last = replay.steps.len() + 1;
        for position in (0..last).step_by(last / 25 + 1).chain([last]) {
            window.harness.state_mut().workspaces.lab.player.position = position;
            window.harness.step();
        }
        assert!(window.says("Done: "));
        assert!(window.says(&format!("{last} of {last}")));
    }
    window.click("Play");
    window.harness.run_steps(100);
    assert!((2..6).contains(&window.app().workspaces.lab.player.position));
}

#[test]
fn a_rule_that_gives_no_biarc_is_greyed_out_with_its_reason() {
    let mut window = Window::lab();
    window.enter("α", "50");
    window.enter("β", "-35");
    let is_offered = |window: &Window, rule: JointRule| {
        let mut nodes = window
            .harness
            .get_all_by_role_and_label(egui::accesskit::Role::Button, rule.label());
        !nodes.next().unwrap().accesskit_node().is_disabled()
    };
    assert!(
        !is_offered(&window, JointRule::EqualAngles) && is_offered(&window, JointRule::EqualChords)
    );
    assert!(window.says("Equal angles and Incentre: only for a C"));
    assert!(!window.says("least difference of the radii"));
}

#[test]
fn labels_keep_apart_and_fields_stay_put() {
    let mut window = Window::lab();
    for part in [
        FamilyOverlay::Angles,
        FamilyOverlay::Centres,
        FamilyOverlay::ControlPoints,
        FamilyOverlay::Reference,
    ] {
        window.click(part.label());
    }
    // The panel scrolls to a field that is typed into, so the last field is measured from the first.
    let field = |window: &Window| {
        let [first, last] =
            ["α", "Plots"].map(|name| window.harness.get_all_by_label(name).last().unwrap().rect());
        (last.min - first.min).round()
    };
    let place = field(&window);
    for (alpha, beta) in [
        (30, 31),
        (60, 20),
        (50, -35),
        (5, 2),
        (90, -90),
        (120, 150),
        (40, 40),
    ] {
        window.enter("α", &alpha.to_string());
        window.enter("β", &beta.to_string());
        assert_eq!(field(&window), place, "{alpha}°, {beta}°");
        let labels = window.lab_labels();
        assert!(labels.len() > 8);
        for (index, (text, room)) in labels.iter().enumerate() {
            assert!(!text.contains("e-"), "{text} is only rounding");
            for (other, other_room) in &labels[..index] {
                assert!(
                    !room.intersects(*other_room),
                    "{text} is on {other} at {alpha}°, {beta}°"
                );
            }
        }
    }
}

#[test]
fn an_example_that_is_chosen_in_the_lab_is_shown() {
    let mut window = Window::lab();
    window.command("Camshaft");
    assert_eq!(window.app().workspaces.current, Workspace::Design);
}

#[test]
fn a_picture_has_the_chosen_size_and_no_notice() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::lab();
    let save = |window: &mut Window, format: &str, name: &str, clicks: &[&str]| {
        window
            .harness
            .state_mut()
            .state
            .report(Err::<(), _>("A passing notice"));
        window.command(&format!("Save the view as {format}"));
        for label in clicks.iter().chain(&["Save…"]) {
            window.click(label);
        }
        window.enter("Path", &folder.path().join(name).display().to_string());
        std::fs::read(folder.path().join(name)).unwrap()
    };
    let texts = |bytes: Vec<u8>| -> Vec<String> {
        let text = String::from_utf8(bytes).unwrap();
        roxmltree::Document::parse(&text)
            .unwrap()
            .descendants()
            .filter_map(|node| node.text().map(str::to_owned))
            .collect()
    };
    let has = |texts: &[String], words: &str| texts.iter().any(|text| text.contains(words));
    let plain = texts(save(&mut window, "SVG", "plain.svg", &[]));
    assert!(has(&plain, "C shape") && !has(&plain, "passing notice") && !has(&plain, "Radius gap"));
    assert!(has(
        &texts(save(&mut window, "SVG", "plots.svg", &["With the plots"])),
        "Radius gap"
    ));
    let picture =
        image::load_from_memory(&save(&mut window, "PNG", "square.png", &["Square"])).unwrap();
    assert_eq!([picture.width(), picture.height()], [1600, 1600]);
}

#[test]
fn a_slide_is_on_white_with_large_type() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::lab();
    window.command("dark theme");
    window.command("Save the view as SVG");
    for label in [
        "Slide",
        "On white",
        "Heavy lines and large type",
        "With the plots",
        "Save…",
    ] {
        window.click(label);
    }
    let path = folder.path().join("slide.svg");
    window.enter("Path", &path.display().to_string());
    let text = std::fs::read_to_string(path).unwrap();
    let picture = roxmltree::Document::parse(&text).unwrap();
    let number = |text: Option<&str>| {
        text.unwrap()
            .rsplit(' ')
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    let height = number(picture.root_element().attribute("viewBox"));
    let ground = picture.root_element().first_element_child().unwrap();
    assert_eq!(ground.attribute("fill"), Some("#ffffff"));
    let labels: Vec<_> = picture
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .collect();
    assert!(
        labels.len() > 10
            && labels
                .iter()
                .all(|label| number(label.attribute("font-size")) > height / 40.0)
    );
}
