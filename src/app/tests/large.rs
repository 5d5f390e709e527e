//! Drawings of very many curves.

use super::*;

const COUNT: usize = 1500;

fn arches(tolerance: f64) -> String {
    let arch = |index: usize| {
        let (x, y) = (index % 50 * 12, index / 50 * 12);
        format!(
            r#"{{"kind": "nurbs", "degree": 2, "points": [[{x}, {y}], [{}, {}], [{}, {y}]]}}"#,
            x + 5,
            y + 8,
            x + 10
        )
    };
    format!(
        r#"{{"version": 1, "tolerance": {tolerance}, "curves": [{}]}}"#,
        (0..COUNT).map(arch).collect::<Vec<_>>().join(",")
    )
}

#[test]
fn an_edit_refits_redraws_and_remembers_only_its_own_curve() {
    let mut window = Window::with(&arches(0.01));
    window.wait_for(|app| !app.workspaces.canvas.viewer.backdrop.is_busy());
    let before = window.document().clone();
    let version = window.app().state.results.plane.fits.unwatched_version;
    let each = window.analysis(9).tally.total();
    let last = window.entry(COUNT - 1).body.clone();
    let owners = Arc::strong_count(&window.entry(COUNT - 1).body);
    for height in [60.0, 90.0, 120.0] {
        window.drag(
            window.screen(window.curve(0).points()[1]),
            window.screen([5.0, height]),
        );
    }
    assert_eq!(window.document().changes_since(&before).count(), 1);
    assert_eq!(
        Arc::strong_count(&last),
        owners,
        "a step of undo copied the other curves"
    );
    assert_eq!(
        window.app().state.results.plane.fits.unwatched_version,
        version
    );
    assert_eq!(
        window.app().state.results.totals().tally.total(),
        each * (COUNT - 1) + window.analysis(0).tally.total()
    );
    let shapes = &window.harness.output().shapes;
    let is_picture = |shape: &egui::Shape| shape.texture_id() != egui::TextureId::default();
    assert!(shapes.len() < COUNT / 2 && shapes.iter().any(|clipped| is_picture(&clipped.shape)));

    window.click_point([12.0 * 20.0 + 5.0, 12.0 * 10.0 + 4.0]);
    assert_eq!(window.app().state.editor.active, Some(window.entry(520).id));
}

#[test]
fn fitting_shows_its_progress_and_can_be_stopped_and_resumed() {
    let mut window = Window::with(&arches(0.1));
    window.set_tolerance(3e-10);
    window.harness.run_steps(25);
    assert!(window.says(&format!("of {COUNT} curves")));
    window.harness.get_by_label("Stop").click();
    window.wait_for(|app| app.state.results.totals().pending == 0);
    let totals = *window.app().state.results.totals();
    assert!(totals.stopped > 0 && totals.error_bound <= 3e-10 && window.says("not fitted"));
    window.harness.get_by_label("Resume").click();
    window.wait_for(|app| app.state.results.totals().stopped == 0);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.app().state.results.totals().passes, COUNT);
    window.assert_fit_is_current(COUNT - 1);
}
