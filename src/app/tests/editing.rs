use egui::{MouseWheelSource, MouseWheelUnit, TouchPhase, vec2};

use super::*;
use crate::app::canvas::{TANGENT_LENGTH, ring_radius};
use crate::app::state::Overlay;
use crate::app::widgets::Choice;

#[track_caller]
pub(super) fn assert_near(found: Vector, expected: [f64; 2]) {
    assert!((found - Vector::from(expected)).norm() < 0.05, "{found:?}");
}

#[test]
fn it_starts_on_an_example_that_arcs_win_and_then_rests() {
    let mut window = Window::start();
    window.assert_fit_is_current(0);
    window.wait_for(|app| app.workspaces.fit_panel.saving.counts.value().is_some());
    let counts = *window
        .app()
        .workspaces
        .fit_panel
        .saving
        .counts
        .value()
        .unwrap();
    assert!(counts.lines > 3 * counts.segments, "{counts:?}");
    assert!(
        window.says("Proved error")
            && window.says("× as many")
            && window.says("tangent arcs")
            && !window.says("Ideal count")
    );
    window.wait_for_bars();
    window.harness.run_steps(30);
    assert!(!window.harness.ctx.has_requested_repaint());
}

#[test]
fn dragging_a_point_refits_only_its_curve_and_undoes_in_one_step() {
    let mut window = Window::with(TWO_CURVES);
    let before = window.document().clone();
    let arch = window.analysis(0);
    let hook = window.analysis(1);
    window.pull(window.screen([5.0, 8.0]), window.screen([7.0, 5.0]));
    assert_ne!(
        window.analysis(0).fit.path(),
        arch.fit.path(),
        "the fit follows while the button is down"
    );
    window.button(window.screen([7.0, 5.0]), false);
    window.settle();
    assert_near(window.curve(0).points()[1], [7.0, 5.0]);
    window.assert_fit_is_current(0);
    assert!(Arc::ptr_eq(&hook, &window.analysis(1)));

    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(
        (window.document(), window.analysis(0).fit.path()),
        (&before, arch.fit.path())
    );
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_near(window.curve(0).points()[1], [7.0, 5.0]);
}

#[test]
fn dragging_a_ring_changes_the_weight() {
    let mut window = Window::with(TWO_CURVES);
    let centre = window.screen([5.0, 8.0]);
    let radius = window.analysis(0).smallest_radius;
    window.drag(
        centre + vec2(ring_radius(1.0), 0.0),
        centre + vec2(0.0, ring_radius(9.0)),
    );
    assert!(matches!(window.curve(0), Curve::Nurbs(nurbs) if nurbs.weights == [1.0, 9.0, 1.0]));
    assert!(window.analysis(0).smallest_radius < radius);
    window.assert_fit_is_current(0);
}

#[test]
fn a_drag_through_a_pole_says_why_and_recovers() {
    let mut window = Window::with(&TWO_CURVES.replace("[[1, 1], [1, 0]]", "[[-1, 0], [1, 0]]"));
    window.click("hook");
    let point = window.screen([10.0, -4.0]);
    let reach = TANGENT_LENGTH as f32;
    window.pull(point + vec2(reach, 0.0), point + vec2(-reach, 0.0));
    assert!(window.says("No fit for hook") && window.says("pole"));
    window.hover(point + vec2(0.0, -reach));
    window.button(point + vec2(0.0, -reach), false);
    window.settle();
    assert!(!window.says("No fit"));
    assert_near(
        window
            .analysis(1)
            .fit
            .path()
            .segments()
            .last()
            .unwrap()
            .end_pose()
            .tangent,
        [0.0, 1.0],
    );
    window.assert_fit_is_current(1);
}

#[test]
fn escape_cancels_a_drag_and_shift_locks_its_axis() {
    let mut window = Window::with(TWO_CURVES);
    let (from, to) = (window.screen([5.0, 8.0]), window.screen([8.0, 7.0]));
    window.pull(from, to);
    window.press(Modifiers::NONE, Key::Escape);
    window.button(to, false);
    assert!(!window.app().state.has_changes() && !window.app().state.editor.can_undo());
    window.hold(Modifiers::SHIFT);
    window.drag(from, to);
    assert!(window.curve(0).points()[1].y == 8.0 && window.curve(0).points()[1].x > 7.9);
}

#[test]
fn a_box_selects_and_keys_nudge_and_delete() {
    let mut window = Window::with(TWO_CURVES);
    window.drag(window.screen([10.5, 2.0]), window.screen([8.0, -4.3]));
    assert_eq!(window.app().state.editor.selected.len(), 2);
    window.press(Modifiers::NONE, Key::ArrowRight);
    let step = window.curve(0).points()[2].x - 10.0;
    window.press(Modifiers::SHIFT, Key::ArrowUp);
    assert!(step > 0.0 && (window.curve(1).points()[1].y + 4.0 - 10.0 * step).abs() < 1e-12);
    window.press(Modifiers::NONE, Key::Delete);
    assert_eq!(
        (window.document().count(), window.curve(0).points().len()),
        (1, 2)
    );
}

#[test]
fn a_double_click_adds_a_point_and_keeps_the_shape() {
    let mut window = Window::with(TWO_CURVES);
    window.click_times(window.screen([5.0, 4.0]), 2);
    assert_eq!(window.curve(0).points().len(), 4);
    let chain = window.curve(0).chain(0.01).unwrap();
    assert!(
        (chain.point(chain.divide(chain.whole(), 0.25)) - Vector::from([2.5, 3.0])).norm() < 1e-12
    );
}

#[test]
fn curves_are_drawn_by_clicking() {
    let mut window = Window::with(TWO_CURVES);
    let corners = [[1.0, 7.0], [3.0, 6.0], [1.0, 4.0]];
    window.click("Spline");
    for corner in corners {
        window.click_point(corner);
    }
    window.press(Modifiers::NONE, Key::Enter);
    assert!(matches!(window.curve(2), Curve::Nurbs(nurbs) if nurbs.degree == 2 && !nurbs.wraps()));
    window.press(Modifiers::NONE, Key::H);
    for corner in corners.into_iter().chain([corners[0]]) {
        window.click_point(corner);
    }
    // Three points and their tangents are taken from one circle.
    assert_eq!(
        (
            window.analysis(3).tally.arcs,
            window.analysis(3).fit.path().is_closed()
        ),
        (2, true)
    );
    window.click("Closed");
    assert!(!window.analysis(3).fit.path().is_closed());
}

#[test]
fn typed_values_apply_and_bad_ones_change_nothing() {
    let mut window = Window::with(TWO_CURVES);
    window.click("Knot vector");
    window.click_point([5.0, 8.0]);
    for (field, text) in [
        ("x", "4,25"),
        ("Weight", "3"),
        ("Tolerance", "1e-4"),
        ("Degree", "1"),
        ("Knots", "0 0 1 5 5"),
    ] {
        window.enter(field, text);
    }
    let typed =
        crate::Nurbs::new(1, [[0.0, 0.0], [4.25, 8.0], [10.0, 0.0]]).with_weights([1.0, 3.0, 1.0]);
    assert_eq!(
        window.curve(0),
        typed.with_knots([0.0, 0.0, 1.0, 5.0, 5.0]).into()
    );
    assert!(window.analysis(1).fit.error_bound() < 1e-4);
    let before = window.document().clone();
    for (field, text, words) in [
        ("Tolerance", "0", "must be a positive number"),
        ("Tolerance", "NaN", "not a finite number"),
        ("Knots", "0 0 3 1 5", "knots[3]"),
        ("Weight", "-1", "weights[1]"),
    ] {
        window.enter(field, text);
        assert!(
            window.says(words) && *window.document() == before,
            "{field} {text}"
        );
    }
}

#[test]
fn the_newest_edit_wins_over_a_slow_fit() {
    let mut window = Window::with(TWO_CURVES);
    for tolerance in [3e-10, 0.5] {
        window.set_tolerance(tolerance);
        window.harness.step();
    }
    window.settle();
    for index in 0..2 {
        window.assert_fit_is_current(index);
    }
}

#[test]
fn hovering_an_arc_describes_it_and_marks_the_plots() {
    let mut window = Window::with(TWO_CURVES);
    window.hover(window.screen([2.5, 3.0]));
    window.settle();
    assert!(
        ["Radius", "Sweep", "Length", "Error", "curve -0."]
            .iter()
            .all(|words| window.says(words))
    );
}

#[test]
fn the_arcs_can_join_the_document_as_a_curve() {
    let mut window = Window::with(TWO_CURVES);
    window.command("add the arcs");
    assert!(window.analysis(2).tally.total() <= window.analysis(0).tally.total());
    assert!(window.analysis(2).fit.error_bound() < 1e-9);
}

#[test]
fn every_overlay_draws_at_any_zoom_in_both_themes() {
    let mut window = Window::with(&TWO_CURVES.replace("0.01", "1e-6"));
    let hidden: Vec<_> = Overlay::ALL
        .iter()
        .filter(|overlay| {
            overlay.applies(&window.app().state.editor, false)
                && !window.app().state.preferences.overlays.shows(**overlay)
        })
        .collect();
    for overlay in hidden {
        window.click(overlay.label());
    }
    for theme in ["Light theme", "Dark theme"] {
        window.choose("View", theme);
        window.press(Modifiers::NONE, Key::W);
        let centre = window.app().workspaces.canvas.view().rect.center();
        window.hover(centre);
        for notches in [10.0, 30.0, 100.0, -150.0, -200.0] {
            let unit = MouseWheelUnit::Line;
            let phase = TouchPhase::Move;
            let source = MouseWheelSource::Wheel;
            window.send(Event::MouseWheel {
                unit,
                delta: vec2(0.0, notches),
                phase,
                source,
                modifiers: Modifiers::NONE,
            });
            let shapes = &window.harness.output().shapes;
            let near = window.harness.ctx.content_rect().expand(1e4);
            let stray = shapes.iter().map(|clipped| &clipped.shape).find(|shape| {
                let bounds = shape.visual_bounding_rect();
                let is_empty =
                    matches!(shape, egui::Shape::Text(text) if text.galley.text().is_empty());
                !is_empty && !bounds.is_negative() && !near.contains_rect(bounds)
            });
            assert!(
                shapes.len() < 5000 && stray.is_none(),
                "{notches}: {} shapes, {stray:?}",
                shapes.len()
            );
        }
    }
}

#[test]
fn a_band_that_would_bury_a_fine_shape_waits_for_a_closer_look() {
    let mut window = Window::with(
        r#"{"version": 1, "curves": [{"kind": "formula", "x": "t", "y": "sin(t)", "range": [0, 300]}]}"#,
    );
    assert!(window.draws("zoom in to see the error"));
    for _ in 0..6 {
        window.press(Modifiers::NONE, Key::Plus);
    }
    assert!(window.draws("error magnified ×"));
}

#[test]
fn the_plots_span_the_whole_curve_as_it_grows_and_in_the_next_document() {
    let share_at_right_end = |window: &mut Window| {
        window.hover(window.app().workspaces.canvas.view().rect.right_bottom() + vec2(-18.0, 90.0));
        window.settle();
        window.app().state.link.place().unwrap().at / window.analysis(0).fit.chain.whole().to
    };
    let mut window = Window::with(TWO_CURVES);
    assert!((0.95..1.0).contains(&share_at_right_end(&mut window)));
    window.click_point([5.0, 8.0]);
    window.enter("y", "80");
    assert!((0.95..1.0).contains(&share_at_right_end(&mut window)));
    window.press(Modifiers::COMMAND, Key::Z);
    window.hover(window.app().workspaces.canvas.view().rect.center_bottom() + vec2(100.0, 90.0));
    window.send(Event::Zoom(5.0));
    assert!(share_at_right_end(&mut window) < 0.9);
    window.command("example knot");
    assert!((0.95..1.0).contains(&share_at_right_end(&mut window)));
}
