//! The one selection, the shaping tools, sizes, snapping and Measure.

use egui::{Key, Modifiers, vec2};

use super::Window;
use crate::app::commands::Tool;
use crate::curve::Curve;
use crate::geometry::{Bounds, Vector};

const PLATE: &str = r#"{"version": 1, "tolerance": 0.01, "curves": [
    {"kind": "nurbs", "name": "plate", "degree": 1, "closed": true, "points": [[0, 0], [60, 0], [60, 30], [0, 30]]},
    {"kind": "hermite", "name": "hole", "closed": true, "points": [[25, 15], [20, 20], [15, 15], [20, 10]], "tangents": [[0, 1], [-1, 0], [0, -1], [1, 0]]},
    {"kind": "nurbs", "name": "cut", "degree": 1, "points": [[40, -10], [50, 10]]}]}"#;

impl Window {
    /// With the Select tool, and nothing selected.
    fn with_plate() -> Self {
        let mut window = Self::with(PLATE);
        window.key(Key::Escape);
        window.key(Key::Escape);
        window
    }

    fn tool(&self) -> Tool {
        self.app().workspaces.canvas.modes(self.document()).tool
    }

    fn widths(&self) -> [f64; 2] {
        [0, 1].map(|index| (self.path_box(index).size().x * 100.0).round() / 100.0)
    }
}

fn traced_wave() -> String {
    let points: Vec<[f64; 2]> = (0..=120)
        .map(|step| f64::from(step) / 2.0)
        .map(|x| [x, 10.0 * (x / 12.0).sin()])
        .collect();
    format!(
        r#"{{"version": 1, "tolerance": 0.01, "curves": [{{"kind": "nurbs", "degree": 1, "points": {points:?}}}]}}"#
    )
}

#[test]
fn the_width_field_changes_what_looks_selected_and_nothing_else() {
    let mut window = Window::with_plate();
    assert!(window.says("DRAWING: CENTRE") && !window.says("HERMITE CURVE"));
    window.click("hole");
    window.enter("Overall width", "4");
    assert_eq!(window.widths(), [60.0, 4.0]);
    // A curve whose nodes are on show is selected too.
    window.key(Key::N);
    window.click_point([30.0, 30.0]);
    window.enter("Overall width", "50");
    assert_eq!(window.widths(), [50.0, 4.0]);
    window.key(Key::V);
    window.click_point([35.0, 15.0]);
    window.key(Key::Delete);
    window.enter("Overall width", "100");
    assert_eq!(
        (window.document().count(), window.widths()),
        (3, [100.0, 8.0])
    );
}

#[test]
fn a_drag_on_a_rim_moves_the_hole_and_a_double_click_gets_at_its_nodes() {
    let mut window = Window::with_plate();
    window.drag_between([25.0, 15.0], [35.0, 15.0]);
    assert!(window.widths() == [60.0, 10.0] && (window.path_box(1).centre().x - 30.0).abs() < 0.2);
    let node = window.curve(1).points()[0];
    window.click_times(window.screen(node), 2);
    assert_eq!(window.tool(), Tool::Nodes);
    window.drag_between(node.into(), [node.x + 3.0, node.y]);
    assert!((window.widths()[1] - 13.0).abs() < 0.2);
}

#[test]
fn a_preview_is_live_can_be_cancelled_and_is_one_step_of_undo() {
    let mut window = Window::with(&traced_wave());
    let old = window.curve(0);
    let nodes = |window: &Window| window.curve(0).points().len() / 3 + 1;
    window.click("Simplify…");
    assert!(nodes(&window) < 8 && window.says("from 121") && window.says("Moved at most"));
    window.assert_fit_is_current(0);
    window.key(Key::Escape);
    assert!(window.curve(0) == old && !window.app().state.editor.can_undo());

    window.click("Simplify…");
    let coarse = nodes(&window);
    window.enter("Within", "0.004");
    assert!(nodes(&window) > coarse);
    window.click("Apply");
    let simple = window.curve(0);
    window.click("Fair…");
    window.click_point(simple.points()[3].into());
    window.key(Key::Enter);
    assert!(window.app().state.preview.is_none() && window.curve(0) != simple);
    assert!((window.curve(0).points()[3] - simple.points()[3]).norm() < 1e-9);
    window.command("convert to arcs");
    // Any other edit keeps what is on show, as a step of its own.
    window.command("reverse");
    assert!(
        matches!(window.curve(0), Curve::Nurbs(nurbs) if nurbs.weights.iter().any(|weight| *weight != 1.0))
    );
    for expected in [None, None, Some(simple), Some(old)] {
        window.press(Modifiers::COMMAND, Key::Z);
        assert!(expected.is_none_or(|expected| window.curve(0) == expected));
    }
}

#[test]
fn a_slot_and_a_circle_can_be_given_their_sizes_later() {
    let mut window = Window::with_plate();
    window.key(Key::O);
    window.drag_between([35.0, 22.0], [50.0, 22.0]);
    window.key(Key::C);
    window.drag_between([8.0, 8.0], [11.0, 8.0]);
    window.enter("Diameter", "4");
    window.click("slot");
    window.enter("Slot width", "6");
    window.enter("Slot length", "20");
    for (index, size, counts) in [(3, [20.0, 6.0], [2, 2, 0]), (4, [4.0, 4.0], [2, 0, 0])] {
        assert!((window.path_box(index).size() - Vector::from(size)).norm() < 1e-3);
        assert_eq!(window.counts(index)[1..], counts[1..]);
    }
}

#[test]
fn a_line_snaps_to_each_kind_of_place_and_says_which() {
    let mut window = Window::with_plate();
    window.press(Modifiers::SHIFT, Key::G);
    // From the first point the tangents to the hole are 12 long, since its centre is 13 away and its radius is 5.
    let from = [33.0, 15.0];
    for (name, place) in [
        ("end", [50.0, 10.0]),
        ("midpoint", [30.0, 30.0]),
        ("centre", [20.0, 15.0]),
        ("quadrant", [20.0, 10.0]),
        ("intersection", [45.0, 0.0]),
        ("tangent", [20.0 + 25.0 / 13.0, 15.0 + 60.0 / 13.0]),
        ("on the curve", [10.0, 30.0]),
    ] {
        window.key(Key::L);
        window.click_point(from);
        let near = window.screen(place) + vec2(1.0, 2.0);
        window.hover(near);
        assert!(window.draws(name), "{name}");
        window.click_times(near, 1);
        let line = Bounds::of([window.curve(3).points()[1], place.into()]).size();
        // The first point was placed by eye, and a point on a curve may be anywhere along it.
        let margin = match name {
            "tangent" => [0.05; 2],
            "on the curve" => [0.3, 1e-9],
            _ => [1e-9; 2],
        };
        assert!(line.x <= margin[0] && line.y <= margin[1], "{name}: {line}");
        window.press(Modifiers::COMMAND, Key::Z);
    }
}

#[test]
fn measure_gives_a_radius_a_distance_a_gap_and_an_angle() {
    let mut window = Window::with_plate();
    let before = window.app().state.editor.revision();
    window.key(Key::U);
    window.click_point([20.0, 20.0]);
    assert!(window.says("Radius") && window.says("5 mm"));
    window.click_point([60.0, 30.0]);
    assert!(window.says("41.231 mm") && window.says("Least gap") && window.says("14.04°"));
    window.click_point([60.0, 0.0]);
    assert!(window.says("75.96°") && window.app().state.editor.revision() == before);
}

#[test]
fn the_length_of_a_tangent_sets_the_tension() {
    let mut window = Window::with(PLATE);
    window.click("hole");
    let (root, length) = (
        window.screen([25.0, 15.0]),
        crate::app::canvas::TANGENT_LENGTH as f32,
    );
    window.drag(root - vec2(0.0, length), root - vec2(0.0, 2.0 * length));
    assert_eq!(window.curve(1).tension(0), Some(2.0));
}

#[test]
fn a_knife_scale_is_drawn_as_the_walk_through_says() {
    let mut window = Window::start();
    window.press(Modifiers::COMMAND, Key::N);
    window.key(Key::B);
    window.click_point([10.0, 45.0]);
    window.hold(Modifiers::SHIFT);
    window.click_point([90.0, 46.0]);
    window.hold(Modifiers::NONE);
    for (node, arm) in [
        ([90.0, 25.0], [80.0, 21.0]),
        ([50.0, 24.0], [38.0, 24.0]),
        ([12.0, 25.0], [7.0, 29.0]),
    ] {
        window.drag_between(node, arm);
    }
    window.click_point([10.0, 45.0]);
    window.click("Fair…");
    window.key(Key::Enter);
    window.enter("Overall width", "110");
    window.key(Key::F);
    window.key(Key::C);
    window.drag_between([20.0, 35.0], [24.0, 35.0]);
    window.enter("Diameter", "4");
    let first = window.path_box(1).centre();
    window.press(Modifiers::COMMAND, Key::D);
    window.enter("Centre y", &first.y.to_string());
    window.enter("Centre x", &format!("{}+60", first.x));

    assert!((window.path_box(0).size().x - 110.0).abs() <= 0.02 && window.counts(0)[1] >= 1);
    let (step, size) = (
        window.path_box(2).centre() - first,
        window.path_box(2).size(),
    );
    assert!((step - Vector::from([60.0, 0.0])).norm() + (size - Vector::repeat(4.0)).norm() < 1e-3);
}
