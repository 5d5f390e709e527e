//! The main controls keep their places, and labels keep off the nodes and each other.

use egui::{Rect, Shape};

use super::*;
use crate::app::shell::launch::SMALLEST_SIZE;

const MAIN_CONTROLS: [&str; 7] = [
    "Tolerance",
    "Tolerance slider",
    "Segments at each tolerance",
    "Kerf",
    "Apply the kerf",
    "Export…",
    "Result view",
];

/// A plate with a slot that is narrow, a hole drawn twice, point data, and a formula that has no value at its start.
const AWKWARD: &str = r#"{"version": 1, "tolerance": 0.01, "curves": [
    {"kind": "nurbs", "name": "plate", "degree": 1, "closed": true, "points": [[0, 0], [40, 0], [40, 20], [21, 20], [21, 8], [20, 8], [20, 20], [0, 20]]},
    {"kind": "nurbs", "name": "hole", "degree": 3, "closed": true, "points": [[4, 4], [12, 4], [12, 12], [4, 12]]},
    {"kind": "nurbs", "name": "again", "degree": 3, "closed": true, "points": [[4, 4], [12, 4], [12, 12], [4, 12]]},
    {"kind": "points", "name": "samples", "points": [[26, 4], [29, 9], [33, 10], [37, 5]]},
    {"kind": "formula", "name": "pole", "x": "t", "y": "1 / t", "range": [0, 1]}]}"#;

impl Window {
    /// The rectangles of the main controls, and then the top left corners of the count and of the canvas, in whole pixels.
    fn places(&self) -> Vec<Rect> {
        let control = |label: &str| {
            let mut found = self.harness.get_all_by_label(label);
            found
                .find(|node| node.accesskit_node().role() != egui::accesskit::Role::Label)
                .unwrap()
                .rect()
        };
        let slider = control("Tolerance slider");
        let is_headline = |rect: &Rect| {
            rect.left() == slider.left() && rect.height() > 20.0 && rect.bottom() < slider.top()
        };
        let mut labels = self
            .harness
            .get_all_by_role(egui::accesskit::Role::Label)
            .map(|node| node.rect());
        let corners = [
            labels.find(is_headline).unwrap().min,
            self.app().workspaces.canvas.view().rect.min,
        ];
        MAIN_CONTROLS
            .map(control)
            .into_iter()
            .chain(corners.map(Rect::from_pos))
            .map(|rect| Rect::from_min_max(rect.min.round(), rect.max.round()))
            .collect()
    }
}

#[test]
fn the_main_controls_keep_their_places_in_the_smallest_window() {
    let mut window = Window::with(TWO_CURVES);
    window.harness.set_size(SMALLEST_SIZE.into());
    window.settle();
    let first = window.places();
    let screen = Rect::from_min_size(Pos2::ZERO, SMALLEST_SIZE.into());
    assert!(
        first
            .iter()
            .all(|rect| screen.shrink(2.0).contains_rect(*rect)),
        "{first:?}"
    );
    let open = |window: &mut Window, json: &str| {
        window.harness.state_mut().open(Opening::untitled(
            "drawing",
            Document::from_json(json).unwrap(),
        ));
    };
    type Step<'a> = (&'a str, &'a dyn Fn(&mut Window));
    let steps: [Step; 14] = [
        ("a node is selected", &|window| {
            window.click_point([5.0, 8.0])
        }),
        ("all is selected", &|window| window.command("select all")),
        ("a tolerance is being typed", &|window| {
            window.type_into("Tolerance", "0.000123456789012345678901234567890")
        }),
        ("it is refused", &|window| window.enter("Tolerance", "much")),
        ("a kerf is being typed", &|window| {
            window.type_into("Kerf", "0.123456789012345678901234567890")
        }),
        ("the kerf is a sum", &|window| window.enter("Kerf", "1/7")),
        ("another method is chosen", &|window| {
            window.choose("Method", "Lines only")
        }),
        ("a file is being fitted", &|window| {
            open(window, AWKWARD);
            window.harness.run_steps(1)
        }),
        ("it has flaws", &|window| {
            window.settle();
            assert!(window.says("1 curve without a fit"))
        }),
        ("point data is selected", &|window| window.click("samples")),
        ("the kerf does not fit", &|window| {
            window.enter("Kerf", "2");
            assert!(window.says("The kerf does not fit"))
        }),
        ("the result is on show", &|window| {
            window.click("Result view")
        }),
        ("the drawing is in space", &|window| {
            window.command("example twin hills");
            window.click("Discard changes")
        }),
        ("the drawing is empty", &|window| window.command("new")),
    ];
    for (state, step) in steps {
        step(&mut window);
        assert_eq!(window.places(), first, "when {state}");
    }
}

#[test]
fn the_fields_of_the_selection_stay_as_curves_are_added() {
    let mut window = Window::with(TWO_CURVES);
    window.click("hook");
    let place = |window: &Window| window.harness.get_by_label("Overall width").rect();
    let first = place(&window);
    for _ in 0..12 {
        window.press(Modifiers::COMMAND, Key::D);
        assert_eq!(place(&window), first);
    }
}

#[test]
fn no_label_on_the_canvas_covers_a_node_or_another_label() {
    let zones = r#""zones": [{"from": 0.4, "to": 0.45, "tolerance": 0.001}, {"from": 0.46, "to": 0.5, "tolerance": 0.002}, {"from": 0.51, "to": 0.55, "tolerance": 0.003}], "degree""#;
    let mut window = Window::with(
        &TWO_CURVES
            .replace("version\": 1", "version\": 2")
            .replace("\"degree\"", zones),
    );
    window.click("Greatest error");
    for _ in 0..6 {
        let view = *window.app().workspaces.canvas.view();
        let on_canvas = window
            .harness
            .output()
            .shapes
            .iter()
            .filter(|clipped| clipped.clip_rect == view.rect);
        let labels: Vec<Rect> = on_canvas
            .filter(|clipped| matches!(clipped.shape, Shape::Text(_)))
            .map(|clipped| clipped.shape.visual_bounding_rect())
            .collect();
        let joints = window
            .analysis(0)
            .fit
            .path()
            .segments()
            .iter()
            .map(|segment| segment.start)
            .collect::<Vec<_>>();
        let nodes = [window.curve(0).points(), &joints].concat();
        assert!(
            window.draws("ε 0.001 mm")
                && window.draws("ε 0.002 mm")
                && window.draws("ε 0.003 mm")
                && labels.len() > 5
        );
        for (index, label) in labels.iter().enumerate() {
            assert!(
                labels[..index]
                    .iter()
                    .all(|other| !other.intersects(*label)),
                "{label:?}"
            );
            assert!(
                nodes.iter().all(|node| !label.contains(view.screen(*node))),
                "{label:?}"
            );
        }
        window.press(Modifiers::NONE, Key::Minus);
    }
}
