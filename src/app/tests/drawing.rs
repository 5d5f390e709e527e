//! The drawing tools, sizes, symmetry and the fields that take units.

use egui::{Event, Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::Queryable;

use super::editing::assert_near;
use super::{TWO_CURVES, Window};
use crate::app::commands::Tool;
use crate::app::widgets::Choice;
use crate::fit::Method;
use crate::geometry::{Bounds, Vector};

const EMPTY: &str = r#"{"version": 1, "curves": []}"#;

impl Window {
    pub(super) fn drag_between(&mut self, from: [f64; 2], to: [f64; 2]) {
        self.harness.run_steps(40);
        self.drag(self.screen(from), self.screen(to));
    }

    pub(super) fn key(&mut self, key: Key) {
        self.press(Modifiers::NONE, key);
    }

    /// The box round the fitted path, from samples of its arcs.
    pub(super) fn path_box(&self, index: usize) -> Bounds {
        let analysis = self.analysis(index);
        let viewport = crate::geometry::Viewport::from_above(analysis.fit.chain.bounds.grown(1.0));
        let mut chords = Vec::new();
        for segment in analysis.fit.path().segments() {
            segment.flatten(&viewport, 1e-4, &mut chords);
        }
        Bounds::of(chords.into_iter().flatten())
    }

    /// How many arcs, lines and corners the path has.
    pub(super) fn counts(&self, index: usize) -> [usize; 3] {
        let analysis = self.analysis(index);
        [analysis.tally.arcs, analysis.tally.lines, analysis.corners]
    }

    fn is_in_sight(&self, label: &str) -> bool {
        let room = self.harness.ctx.content_rect().shrink2(vec2(0.0, 28.0));
        self.harness
            .get_all_by_label(label)
            .any(|node| room.contains_rect(node.rect()))
    }
}

#[test]
fn a_pick_is_drawn_as_the_readme_says() {
    let mut window = Window::start();
    window.click("New drawing");
    window.key(Key::M);
    let x = window.document().axis.unwrap().point[0];
    window.key(Key::B);
    window.drag_between([x + 0.5, 55.0], [x + 12.0, 55.7]);
    window.drag_between([x + 24.0, 42.0], [x + 23.0, 30.0]);
    window.click_point([x - 0.4, 2.0]);
    window.key(Key::Enter);
    window.enter("Overall width", "30mm");
    window.key(Key::C);
    window.drag_between([x, 38.0], [x + 5.0, 38.0]);
    window.enter("Diameter", "4mm");

    assert_eq!((window.document().count(), window.counts(0)[2]), (2, 1));
    assert!(window.analysis(0).fit.path().is_closed());
    assert!(
        (window.path_box(0).size().x - 30.0).abs() <= 0.02
            && (window.path_box(0).centre().x - x).abs() <= 0.01
    );
    assert!(
        (window.analysis(1).smallest_radius.unwrap() - 2.0).abs() < 1e-9
            && (window.path_box(1).centre().x - x).abs() < 1e-3
    );

    window.key(Key::N);
    let shoulder = window.curve(0).points()[3];
    window.click_point(shoulder.into());
    window.drag_between(shoulder.into(), [shoulder.x + 4.0, shoulder.y]);
    assert!(
        (window.path_box(0).size().x - 38.0).abs() < 0.5
            && (window.path_box(0).centre().x - x).abs() <= 0.01
    );
    assert_eq!(window.counts(0)[2], 1);
}

#[test]
fn each_shape_is_dragged_out_exactly() {
    for (key, counts, size) in [
        (Key::L, [0, 1, 0], [30.0, 40.0]),
        (Key::R, [0, 4, 4], [30.0, 40.0]),
        (Key::C, [2, 0, 0], [100.0, 100.0]),
    ] {
        let mut window = Window::with(EMPTY);
        window.key(Key::G);
        window.key(key);
        window.drag_between([20.0, 10.0], [50.0, 50.0]);
        assert_eq!(window.counts(0), counts, "{key:?}");
        assert_near(window.path_box(0).size(), size);
        assert!(window.analysis(0).fit.error_bound() < 1e-9 && window.says("1 CURVE"));
    }
    let mut window = Window::with(EMPTY);
    window.key(Key::G);
    window.click("Ellipse");
    window.drag_between([20.0, 10.0], [80.0, 40.0]);
    assert_near(window.path_box(0).size(), [60.0, 30.0]);
    window.click("Rectangle");
    window.enter("Corner radius", "1/8in");
    window.hold(Modifiers::SHIFT);
    window.drag_between([20.0, 10.0], [60.0, 30.0]);
    assert_near(window.path_box(1).size(), [40.0, 40.0]);
    assert!(
        window.counts(1) == [4, 4, 0]
            && (window.analysis(1).smallest_radius.unwrap() - 3.175).abs() < 1e-9
    );
}

#[test]
fn a_right_click_ends_a_curve_and_escape_on_a_menu_keeps_its_points() {
    let mut window = Window::with(EMPTY);
    window.click("Pen");
    for point in [[20.0, 10.0], [50.0, 40.0]] {
        window.click_point(point);
    }
    window.click("View");
    window.key(Key::Escape);
    window.click_point([80.0, 10.0]);
    window.right_click(window.screen([60.0, 0.0]));
    assert!(window.counts(0) == [0, 2, 1] && !window.says("Paste"));
    assert_eq!(
        window.app().workspaces.canvas.modes(window.document()).tool,
        Tool::Nodes
    );
}

#[test]
fn a_corner_is_added_anywhere_and_then_rounded() {
    let mut window = Window::with(TWO_CURVES);
    window.right_click(window.screen([3.0, 3.36]));
    window.click("Add a corner here");
    assert_eq!(window.counts(0)[2], 1);
    window.command("fillet");
    window.harness.run_steps(6);
    window.send(Event::Text("0.05cm".to_owned()));
    window.key(Key::Enter);
    assert!(
        window.counts(0)[2] == 0 && (window.analysis(0).smallest_radius.unwrap() - 0.5).abs() < 0.1
    );
}

#[test]
fn size_and_position_are_those_of_the_shape() {
    let mut window = Window::with(TWO_CURVES);
    window.click_point([3.0, 3.36]);
    window.enter("Overall height", "8");
    assert_near(window.path_box(0).size(), [20.0, 8.0]);
    window.click("Keep the proportions");
    window.enter("Overall width", "1in");
    window.enter("Centre x", "100/4");
    window.enter("Centre y", "0");
    assert_near(window.path_box(0).size(), [25.4, 8.0]);
    assert_near(window.path_box(0).centre(), [25.0, 0.0]);

    window.press(Modifiers::COMMAND, Key::A);
    window.choose("Arrange", "Align centres in a column");
    window.choose("Arrange", "Align bottom edges");
    assert!(
        (window.path_box(1).centre().x - 25.0).abs() < 0.02
            && (window.path_box(1).min.y - window.path_box(0).min.y).abs() < 0.03
    );
    window.command("Centre on the origin");
    assert_near(
        Bounds::union([0, 1].map(|index| window.path_box(index))).centre(),
        [0.0, 0.0],
    );
}

#[test]
fn a_field_says_why_it_cannot_read_a_value() {
    let mut window = Window::with(TWO_CURVES);
    window.enter("Offset", "0.1 mm");
    window.enter("Tolerance", "1thou");
    assert_eq!(
        (
            window.document().offset,
            window.document().options.tolerance
        ),
        (0.1, 0.0254)
    );
    let before = window.document().clone();
    for (field, text, words) in [
        ("Offset", "3 cubits", "\"cubits\" is not"),
        ("Overall width", "5°", "converted to mm"),
        ("Overall width", "-2", "must be a positive"),
        ("Degree", "3/2", "whole number from 1 to 2"),
    ] {
        window.enter(field, text);
        assert!(window.says(words) && *window.document() == before, "{text}");
    }
}

#[test]
fn the_axis_is_placed_typed_and_mirrored_in() {
    let mut window = Window::with(TWO_CURVES);
    window.key(Key::A);
    window.drag_between([1.0, 5.0], [3.0, 7.0]);
    assert!((window.document().axis.unwrap().degrees - 45.0).abs() < 1.0);
    for (field, text) in [("Axis x", "12"), ("Axis angle", "90")] {
        window.enter(field, text);
    }
    window.choose("Arrange", "Mirror a copy in the axis");
    assert_near(window.path_box(2).centre(), [19.0, 2.0]);
    window.command("Mirror in the axis");
    assert!(window.says("would be cut twice"));
    window.click("Delete this copy");
    assert!(window.document().count() == 2 && !window.says("would be cut twice"));
}

#[test]
fn copies_are_pasted_at_the_pointer() {
    let mut window = Window::with(TWO_CURVES);
    let copied = window.app().state.editor.copied().to_json();
    window.hover(window.screen([8.0, 6.0]));
    window.send(Event::Paste(copied));
    window.settle();
    assert_near(window.path_box(2).centre(), [8.0, 6.0]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.document().count(), 2);
}

#[test]
fn the_palette_finds_tools_and_settings_by_everyday_words() {
    let mut window = Window::with(TWO_CURVES);
    for (words, text) in [("kerf", "0.25"), ("tolerance", "0.5"), ("width", "40")] {
        window.command(words);
        window.harness.run_steps(6);
        window.send(Event::Text(text.to_owned()));
        window.key(Key::Enter);
    }
    assert_eq!(
        (window.document().kerf, window.document().options.tolerance),
        (0.25, 0.5)
    );
    assert!((window.path_box(0).size().x - 40.0).abs() < 1e-9);
    window.command("hole");
    assert_eq!(
        window.app().workspaces.canvas.modes(window.document()).tool,
        Tool::Circle
    );
}

#[test]
fn the_band_changes_its_width_with_the_tolerance_and_the_loupe_shows_it_truly() {
    let mut window = Window::with(TWO_CURVES);
    let magnification = |window: &Window| {
        window.app().state.magnification(
            window.app().state.overlays(),
            window.app().workspaces.canvas.view().pixel,
        )
    };
    let before = magnification(&window);
    window.enter("Tolerance", "0.003");
    assert_eq!(magnification(&window), before);
    window.enter("Tolerance", "0.00001");
    assert!(magnification(&window) > 100.0 * before && !window.draws("true proportion"));
    window.hover(window.screen([2.5, 3.0]));
    window.settle();
    assert!(window.draws("true proportion"));
}

#[test]
fn the_plots_of_a_long_outline_follow_the_view() {
    let mut window = Window::with(
        r#"{"version": 1, "curves": [{"kind": "formula", "x": "t", "y": "sin(t)", "range": [0, 300]}]}"#,
    );
    window
        .harness
        .state_mut()
        .workspaces
        .canvas
        .viewer
        .look_at(Vector::<2>::new(100.0, 0.0), 5.0);
    window.settle();
    window.hover(window.app().workspaces.canvas.view().rect.right_bottom() + vec2(-18.0, 90.0));
    window.settle();
    let plotted = window
        .analysis(0)
        .fit
        .chain
        .point(window.app().state.link.place().unwrap().at);
    assert!(
        (plotted.x - window.app().workspaces.canvas.view().window(0.0).max.x).abs() < 2.0,
        "{plotted:?}"
    );
}

#[test]
fn the_smallest_window_shows_the_point_and_the_views_and_panels_resize() {
    let mut window =
        Window::with(&TWO_CURVES.replace("\"curves\"", "\"method\": \"fat-polygon\", \"curves\""));
    window.harness.set_size(vec2(1024.0, 640.0));
    window.settle();
    assert!(window.is_in_sight("Overall width"));
    window.click_point([5.0, 8.0]);
    for label in [
        "x",
        "y",
        "Edit view",
        "Result view",
        "Overlays",
        "Zone",
        "Whole drawing",
    ] {
        assert!(window.is_in_sight(label), "{label}");
    }
    let edge = window.app().workspaces.canvas.view().rect.left_center() - vec2(2.0, 0.0);
    window.drag(edge, edge + vec2(80.0, 0.0));
    assert!(window.app().workspaces.canvas.view().rect.left() > edge.x + 70.0);
}

#[test]
fn a_failed_fit_has_no_error_and_a_method_that_cannot_fit_is_greyed() {
    let mut window = Window::with(
        r#"{"version": 1, "curves": [{"kind": "nurbs", "degree": 1, "points": [[1, 1], [1, 1]]}]}"#,
    );
    assert!(window.says("No fit") && window.says("–") && !window.says("0 mm"));
    window.command("example helix");
    let method = window.document().options.method;
    window.click("Method");
    assert!(window.draws("It needs a plane"));
    window.click(Method::FatPolygon.label());
    assert_eq!(window.document().options.method, method);
}

#[test]
fn a_click_within_one_frame_opens_a_list_every_time() {
    let mut window = Window::with(TWO_CURVES);
    window.press(Modifiers::COMMAND, Key::E);
    window.offered_export();
    for _ in 0..3 {
        let pos = window
            .harness
            .get_all_by_label("Format")
            .last()
            .unwrap()
            .rect()
            .center();
        let click = [true, false].map(|pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        let mut events = [vec![Event::PointerMoved(pos)], click.to_vec()].concat();
        for _ in 0..4 {
            let context = window.harness.ctx.clone();
            window
                .harness
                .state_mut()
                .pacing
                .pace(&context, &mut events);
            window.harness.input_mut().events.append(&mut events);
            window.harness.step();
        }
        assert!(window.says("CSV table"));
        window.click("G-code");
    }
}

#[test]
fn typing_continues_at_the_end_of_a_suggested_path() {
    let mut window = Window::with(TWO_CURVES);
    for command in ["open a typed", "save to a typed"] {
        window.command(command);
        window.send(Event::Text("!".to_owned()));
        assert!(
            window
                .harness
                .get_all_by_label("Path")
                .last()
                .unwrap()
                .value()
                .unwrap()
                .ends_with('!')
        );
        window.key(Key::Escape);
    }
}
