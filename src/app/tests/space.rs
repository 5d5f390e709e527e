//! Curves and surfaces in the view of space.

use egui::vec2;

use super::*;
use crate::app::dialogs::Dialog;
use crate::curve::{Body, Passes};

const DOME: &str = r#"{"version": 1, "tolerance": 0.01, "curves": [{"kind": "surface", "name": "dome", "degree": [2, 2],
    "passes": {"by": "isocurves", "count": 5},
    "points": [[[0, 0, 0], [0, 5, 0], [0, 10, 0]], [[5, 0, 0], [5, 5, 16], [5, 10, 0]], [[10, 0, 0], [10, 5, 0], [10, 10, 0]]]}]}"#;

impl Window {
    fn locate(&self, point: [f64; 3]) -> Pos2 {
        self.app().workspaces.canvas.view().locate(point.into())
    }

    fn passes(&self) -> &[Arc<Analysis<3>>] {
        self.app()
            .state
            .results
            .space
            .fits
            .slot(self.entry(0).id)
            .unwrap()
            .analyses()
    }

    #[track_caller]
    fn assert_passes_are_current(&self) {
        let fit = |(_, curve): &(String, Curve<3>)| {
            crate::fit_in_space(curve, self.document().options())
                .unwrap()
                .path()
                .clone()
        };
        let expected: Vec<_> = self
            .document()
            .curves_in_space()
            .unwrap()
            .iter()
            .map(fit)
            .collect();
        assert!(
            self.passes()
                .iter()
                .map(|analysis| analysis.fit.path())
                .eq(&expected[..self.passes().len()])
        );
    }
}

#[test]
fn a_control_point_is_dragged_across_the_view_and_along_an_axis() {
    let mut window = Window::with(DOME);
    window.click("Front");
    window.drag(
        window.locate([5.0, 5.0, 16.0]),
        window.locate([7.0, 5.0, 12.0]),
    );
    let moved = window.entry(0).body.points()[4];
    assert!(
        moved.y == 5.0 && (moved - Vector::from([7.0, 5.0, 12.0])).norm() < 0.05,
        "{moved}"
    );
    window.click("Oblique");
    window.harness.key_down(Key::Z);
    window.drag(
        window.locate(moved.into()),
        window.locate([moved.x, moved.y, 9.0]) + vec2(30.0, 0.0),
    );
    let lowered = window.entry(0).body.points()[4];
    assert!(
        lowered.xy() == moved.xy() && (lowered.z - 9.0).abs() < 0.05,
        "{lowered}"
    );
    window.enter("Weight", "2");
    assert_eq!(window.entry(0).body.weights()[4], 2.0);
    window.assert_passes_are_current();
}

#[test]
fn the_view_orbits_and_the_surface_hides_what_is_behind_it() {
    let mut window = Window::with(DOME);
    let hides = |window: &Window, point: [f64; 3]| {
        let viewer = &window.app().workspaces.canvas.viewer;
        viewer
            .depth
            .as_ref()
            .unwrap()
            .hides(viewer.view.viewport(0.0).project(Vector::from(point)))
    };
    window.click("Top");
    assert!(
        hides(&window, [5.0, 5.0, 3.0])
            && !hides(&window, [5.0, 5.0, 4.0])
            && !hides(&window, [-1.0, 5.0, -9.0])
    );
    let from = window.app().workspaces.canvas.view().rect.center() + vec2(300.0, 230.0);
    window.hover(from);
    window.other_button(PointerButton::Secondary, from, true);
    for step in 1..=5 {
        window.hover(from - vec2(0.0, 92.0 * step as f32));
    }
    window.other_button(PointerButton::Secondary, from, false);
    window.settle();
    assert!(
        hides(&window, [5.0, 5.0, 5.0])
            && !hides(&window, [5.0, 5.0, 3.0])
            && !window.app().state.has_changes()
    );
}

#[test]
fn a_clicked_pass_is_plotted_compared_and_inspected() {
    let mut window = Window::with(DOME);
    window.click_times(window.locate([2.5, 2.5, 2.25]), 1);
    assert_eq!(window.app().state.editor.pass, 1);
    assert!(window.draws("twist 0°"));
    window.click("Compare");
    window.click("Only dome, pass 2");
    window.wait_for(|app| !app.workspaces.comparison.table.scores.is_running());
    assert_eq!(
        window
            .app()
            .workspaces
            .comparison
            .table
            .scores
            .value()
            .unwrap()[0]
            .as_ref()
            .unwrap()
            .segments,
        window.passes()[1].tally.total()
    );
    window.click("Inspect");
    assert!(
        window.says("Passed")
            && window.app().workspaces.inspector.table.order.len()
                == window.app().state.results.totals().tally.total()
    );
}

#[test]
fn passes_are_placed_in_each_way_and_exported_with_a_warning() {
    let mut window = Window::with(DOME);
    window.enter("Count", "7");
    assert_eq!(window.passes().len(), 7);
    window.choose("Passes", "By scallop");
    window.assert_passes_are_current();
    window.choose("Passes", "By planes");
    window.enter("Spacing", "2.5");
    window.enter("Spacing", "-1");
    assert!(window.says("passes.spacing") && window.passes().len() == 5);
    assert!(
        matches!(&*window.entry(0).body, Body::Surface(surface) if matches!(surface.passes, Passes::Sections { spacing: 2.5, .. }))
    );
    window.press(Modifiers::COMMAND, Key::E);
    window.wait_for(|app| matches!(&app.dialog, Some(Dialog::Export(exporter)) if exporter.preview.value().is_some()));
    assert!(window.says("no gouge check") && window.says("Order") && window.says("arcs"));
}

#[test]
fn a_flat_curve_keeps_its_fit_in_space_until_it_is_given_a_z() {
    let mut window = Window::with(&TWO_CURVES.replace(
        "[[0, 0], [5, 8], [10, 0]]",
        "[[0, 0], [5, 8], [10, 0], [14, 5]]",
    ));
    let flat = window.analysis(0);
    window.click("3D");
    let ends = window.passes()[0]
        .fit
        .path()
        .segments()
        .iter()
        .map(|segment| segment.end.xy());
    assert!(ends.eq(flat.fit.path().segments().iter().map(|segment| segment.end)));
    window.click_times(window.locate([5.0, 8.0, 0.0]), 1);
    window.enter("z", "3");
    window.assert_passes_are_current();
    window.enter("z", "0");
    window.choose("Method", "Fat polygon");
    window.enter("z", "3");
    assert!(window.document().is_in_space() && window.says("use fewest, bisection or lines"));
    window.command("flatten");
    window.assert_fit_is_current(0);
}

#[test]
fn the_passes_of_one_surface_can_be_given_to_all() {
    let mut window = Window::with(DOME);
    window.command("add a surface");
    window.enter("Count", "3");
    window.click("Use for every surface");
    assert_eq!(
        (
            window.passes().len(),
            window.app().state.results.totals().passes
        ),
        (3, 6)
    );
}
