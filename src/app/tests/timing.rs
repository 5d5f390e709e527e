//! The cutting time and the speed, in the window.

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::Window;
use crate::document::Document;

/// A square of 100 mm from the zero, cut by a laser at 10 mm/s that stops at each corner and takes a second to
/// reach its speed. So each side takes 11 s.
const SQUARE: &str = r#"{"version": 3, "machine": {"preset": "laser", "controller": "grbl", "feed": 600,
    "acceleration": [10, 10, 10], "junction_deviation": 0}, "curves": [{"kind": "nurbs", "degree": 1,
    "points": [[0, 0], [100, 0], [100, 100], [0, 100], [0, 0]]}]}"#;

fn timed(window: &mut Window) {
    window.wait_for(|app| app.state.timer.is_done());
}

#[test]
fn the_fit_panel_and_export_tell_the_time_and_follow_the_machine() {
    let mut window = Window::with(SQUARE);
    timed(&mut window);
    assert!(window.says("Lasered in 44 s; lines 44 s"));

    window.click("Machine's motion");
    window.harness.run_steps(20);
    window.enter("Acceleration of X", "2");
    timed(&mut window);
    assert!(window.says("Lasered in 52 s"));
    window.enter("Acceleration of X", "-2");
    assert_eq!(
        Document::from_json(&window.document().to_json())
            .unwrap()
            .machine()
            .acceleration,
        [2.0, 10.0, 10.0]
    );

    window.press(Modifiers::COMMAND, Key::E);
    window.offered_export();
    assert!(window.says("Cuts in 52 s; lines 52 s") && window.says("Lasered in 52 s; lines 52 s"));
}

#[test]
fn the_plot_of_the_speed_and_the_canvas_mark_the_same_place() {
    let mut window = Window::with(SQUARE);
    window.click("Speed of the machine");
    timed(&mut window);
    assert!(window.draws("600 mm/min") && window.draws("at rest"));
    let marked = |window: &Window| {
        window.app().state.own_run().unwrap().speeds.samples
            [window.app().state.link.speed().unwrap()]
    };

    // Halfway along the cut is the far corner, where the machine stops.
    window.hover(
        window
            .harness
            .get_by_label("Speed along the cut")
            .rect()
            .center(),
    );
    window.harness.run_steps(3);
    assert!(
        marked(&window).speed < 1e-3
            && (marked(&window).point.xy() - crate::geometry::Vector::<2>::new(100.0, 100.0))
                .norm()
                < 1e-6
    );

    // After 5 mm it has reached its feed.
    window.hover(window.screen([100.0, 5.0]));
    window.harness.run_steps(3);
    assert!((marked(&window).speed - 600.0).abs() < 1e-3);
}

#[test]
fn inspect_times_a_loaded_program_and_compare_times_each_method() {
    let mut window = Window::with(SQUARE);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("square.nc");
    std::fs::write(
        &path,
        "G21\nG0 X0 Y0\nM4 S9\nG1 X100 F1200\nY100\nX0\nY0\nM5\nM2\n",
    )
    .unwrap();
    window.click("Inspect");
    window
        .harness
        .state_mut()
        .state
        .load_toolpath(crate::app::platform::files::File::find(&path).unwrap());
    window.settle();
    window.choose("Colour by", "Speed");
    assert!(window.says("Cuts in 28 s") && window.draws("1200 mm/min"));
    // Halfway along the cut is the corner at the end of line 5.
    let plot = window.harness.get_by_label("Speed along the cut");
    plot.click();
    window.harness.run_steps(3);
    assert_eq!(window.app().workspaces.inspector.focus.line, Some(5));

    window.click("Compare");
    window.wait_for(|app| {
        !app.workspaces.comparison.sweep.times().is_empty()
            && !app.workspaces.comparison.sweep.task.is_running()
    });
    let times = window.app().workspaces.comparison.sweep.times();
    assert!(times.len() > 30 && times.iter().all(|time| (time.value - 44.0).abs() < 1e-6));
    assert!(window.says("Cutting time against tolerance"));
}
