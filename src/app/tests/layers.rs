//! Layers in the list, on the canvas and in exports.

use super::*;

const PARTS: &str = r##"{"version": 2, "layers": [{"name": "Cut", "colour": "#ff0000"}], "curves": [
    {"kind": "nurbs", "name": "arch", "layer": "Cut", "degree": 2, "points": [[0, 0], [5, 8], [10, 0]]},
    {"kind": "nurbs", "name": "mark", "layer": "Score", "degree": 1, "points": [[0, -2], [10, -2]]}]}"##;

#[test]
fn the_switches_of_a_layer_act_on_its_curves_and_can_be_undone() {
    let mut window = Window::with(PARTS);
    window.click("Show Score");
    assert!(
        window.document().shown().count() == 1
            && window
                .app()
                .state
                .results
                .plane
                .fits
                .slot(window.entry(1).id)
                .is_none()
    );
    window.press(Modifiers::COMMAND, Key::Z);
    window.assert_fit_is_current(1);

    window.click("Lock Cut");
    let before = window.curve(0);
    window.drag(window.screen([5.0, 8.0]), window.screen([5.0, 6.0]));
    assert_eq!(window.curve(0), before);

    window.click("Export Cut");
    window.press(Modifiers::COMMAND, Key::E);
    let program = String::from_utf8(window.offered_export().unwrap().to_vec()).unwrap();
    assert!(program.contains("mark") && !program.contains("arch") && window.says("not exported"));
}

#[test]
fn curves_move_between_layers_and_copies_stay_on_theirs() {
    let mut window = Window::with(PARTS);
    window.click("mark");
    window.choose("Layer", "Cut");
    assert_eq!(window.entry(1).layer, window.entry(0).layer);
    window.press(Modifiers::COMMAND, Key::D);
    window.click("Layer settings");
    window.enter("Layer name", "Outline");
    assert!(
        window.document().count() == 3
            && window
                .document()
                .entries()
                .all(|entry| &*entry.layer.name == "Outline")
    );
    window.click("List the curves of Outline");
    assert!(!window.says("Show the curve arch"));
}

#[test]
fn the_canvas_can_colour_by_layer() {
    let has_red = |window: &Window| {
        let is_reddish = |colour: &egui::epaint::ColorMode| matches!(colour, egui::epaint::ColorMode::Solid(colour) if colour.r() > 240 && colour.g() < 60);
        window.harness.output().shapes.iter().any(|clipped| matches!(&clipped.shape, egui::Shape::Path(path) if is_reddish(&path.stroke.color)))
    };
    let mut window = Window::with(PARTS);
    assert!(!has_red(&window));
    window.click("Colour by layer");
    assert!(has_red(&window));
}

#[test]
fn another_programs_scale_is_one_click_away() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("logo.svg");
    std::fs::write(&path, "<!-- Generator: Adobe Illustrator 27 --><svg viewBox='0 0 144 144'><rect width='72' height='36'/></svg>").unwrap();
    let mut window = Window::start();
    window.drop_file(&path);
    window.click("Read in px, 72 to the inch");
    assert!(window.says("25.4 × 12.7 mm") && !window.says("The size may be wrong"));
    assert_eq!(
        window.document().page.map(|page| page.max.x.round()),
        Some(51.0)
    );
}
