//! What the job takes a drawing for, in the window: its roles, its flaws and their mends.

use egui::{Key, Modifiers};
use serde_json::{Value, json};

use super::Window;
use crate::document::Role;
use crate::fit::Cancel;

fn polyline(name: &str, points: &[[f64; 2]]) -> Value {
    json!({"kind": "nurbs", "name": name, "degree": 1, "points": points})
}

fn rectangle(name: &str, [x, y]: [f64; 2], side: f64) -> Value {
    polyline(
        name,
        &[
            [x, y],
            [x + side, y],
            [x + side, y + side],
            [x, y + side],
            [x, y],
        ],
    )
}

fn window_with(curves: &[Value]) -> Window {
    let mut window = Window::with(&json!({"version": 2, "kerf": 1, "curves": curves}).to_string());
    window.settle();
    window
}

impl Window {
    #[track_caller]
    fn assert_parts(&mut self, summary: &str) {
        self.settle();
        assert_eq!(self.app().state.parts().unwrap().summary, summary);
        assert!(self.says(summary));
    }
}

#[test]
fn loose_pieces_are_shown_as_the_one_contour_that_is_exported() {
    // Each half of the outline ends in the middle of an edge, so joining them saves two segments.
    let mut window = window_with(&[
        polyline(
            "left",
            &[[20.0, 0.0], [0.0, 0.0], [0.0, 30.0], [20.0, 30.0]],
        ),
        polyline(
            "right",
            &[[20.0, 0.0], [40.0, 0.0], [40.0, 30.0], [20.0, 30.001]],
        ),
        rectangle("window", [10.0, 10.0], 8.0),
    ]);
    window.assert_parts("1 part, 1 hole; 2 pieces joined");
    assert_eq!(
        (
            window.document().count(),
            window.app().state.results.totals().tally.total()
        ),
        (3, 8)
    );
    let exported = window.document().fit(&Cancel::default()).unwrap().contours;
    let shown = &window.app().state.cut().unwrap().cut.paths;
    assert!(
        shown
            .iter()
            .map(|own| &own.path)
            .eq(exported.iter().map(|own| &own.path))
    );

    // Level with the middle of the window, the material runs from each side of the plate up to it.
    let spans = &window
        .app()
        .state
        .parts()
        .unwrap()
        .material
        .rows(14.0, 1.0, 1)[0];
    let ends: Vec<f64> = spans
        .iter()
        .flat_map(|span| [span.from, span.to])
        .map(f64::round)
        .collect();
    assert_eq!(ends, [0.0, 10.0, 18.0, 40.0]);

    window.drag(window.screen([0.0, 30.0]), window.screen([-6.0, 33.0]));
    window.assert_parts("1 part, 1 hole; 2 pieces joined");
    window.click("right");
    window.click("Hidden");
    window.assert_parts("1 part, 1 mark");
    assert_eq!(window.app().state.results.totals().tally.total(), 7);
}

#[test]
fn a_click_changes_a_role_and_that_is_saved() {
    let mut window = window_with(&[
        rectangle("frame", [0.0; 2], 40.0),
        rectangle("key", [10.0; 2], 8.0),
    ]);
    window.assert_parts("1 part, 1 hole");
    window.choose("Role of frame", "Guide");
    window.assert_parts("1 part");
    let saved = crate::Document::from_json(&window.document().to_json()).unwrap();
    assert_eq!(saved.entries().next().unwrap().role, Some(Role::Guide));
    window.choose("Role of frame", "Automatic");
    window.assert_parts("1 part, 1 hole");
}

#[test]
fn each_flaw_is_mended_in_one_step_of_undo() {
    let plate = || rectangle("plate", [0.0; 2], 40.0);
    let gapped = polyline(
        "plate",
        &[
            [0.0, 0.0],
            [40.0, 0.0],
            [40.0, 40.0],
            [0.0, 40.0],
            [0.0, 1.0],
        ],
    );
    let beside = polyline(
        "next",
        &[[40.0, 0.0], [70.0, 0.0], [70.0, 40.0], [40.0, 40.0]],
    );
    for (curves, mend, before, after) in [
        (
            vec![gapped],
            "Close: Gap of 1 mm in plate",
            "1 part; 1 gap",
            "1 part; 2 pieces joined",
        ),
        (
            vec![plate(), rectangle("twin", [0.001; 2], 40.0)],
            "Delete: Drawn twice: twin",
            "1 part; 1 copy dropped",
            "1 part",
        ),
        (
            vec![plate(), rectangle("tag", [36.0, -4.0], 10.0)],
            "Mark: Crossing: plate, tag",
            "2 parts; 1 crossing",
            "1 part, 1 mark",
        ),
        (
            vec![
                plate(),
                rectangle("next", [40.0, 5.0], 20.0),
                rectangle("eye", [41.5, 9.0], 5.0),
            ],
            "Spread: Shared edge: plate, next",
            "2 parts, 1 hole; 1 shared edge",
            "2 parts, 1 hole",
        ),
        (
            vec![plate(), beside],
            "Spread: Shared edge in plate",
            "2 parts; 1 shared edge",
            "2 parts",
        ),
    ] {
        let mut window = window_with(&curves);
        window.assert_parts(before);
        let drawn = window.document().clone();
        window.click(mend);
        window.assert_parts(after);
        assert!(window.app().state.cut().unwrap().cut.shortfalls.is_empty());
        window.press(Modifiers::COMMAND, Key::Z);
        assert_eq!(*window.document(), drawn);
    }
}

#[test]
fn a_flaw_goes_to_its_place_and_the_field_closes_gaps() {
    let mut window = window_with(&[polyline(
        "plate",
        &[
            [0.0, 0.0],
            [40.0, 0.0],
            [40.0, 40.0],
            [0.0, 40.0],
            [0.0, 1.0],
        ],
    )]);
    window.click("Gap of 1 mm in plate");
    window.harness.run_steps(30);
    let view = window.app().workspaces.canvas.view();
    assert!((view.centre - crate::geometry::Vector::from([0.0, 0.5])).norm() < 1e-6);
    window.enter("Close gaps", "1.5");
    window.assert_parts("1 part; 1 gap closed");
    assert_eq!(window.app().state.results.totals().tally.total(), 4);
}

#[test]
fn a_frame_that_is_cut_is_pointed_out_until_it_is_a_guide() {
    let mut frame = rectangle("frame", [0.0; 2], 40.0);
    frame["layer"] = "Stock".into();
    let mut window = window_with(&[frame, rectangle("key", [10.0; 2], 8.0)]);
    window.assert_parts("1 part, 1 hole");
    assert!(window.says("The layer Stock is cut"));
    window.choose("Role of frame", "Guide");
    window.assert_parts("1 part");
    assert!(!window.says("The layer Stock is cut"));
}
