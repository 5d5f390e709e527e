use super::*;
use crate::curve::Between;

const PLATE: &str = r#"{"version": 2, "tolerance": 0.01, "curves": [{"kind": "points", "name": "plate", "closed": true,
    "points": [[3, 0], [37, 0], [40, 3], [40, 20], [0, 20], [0, 3]]}]}"#;

#[test]
fn the_choice_between_points_is_made_for_a_curve_and_for_one_leg() {
    let mut window = Window::with(PLATE);
    assert_eq!(
        (window.analysis(0).tally.lines, window.analysis(0).corners),
        (6, 6)
    );
    window.right_click(window.screen([38.5, 1.5]));
    window.click("Make this leg smooth");
    assert_eq!(
        (window.analysis(0).tally.arcs, window.analysis(0).corners),
        (1, 4)
    );
    assert!(window.says("Farthest between points 2 and 3") && window.says("0.879 mm"));
    assert!(window.draws("0.879 mm from the polygon"));
    window.command("reverse");
    assert_eq!(
        window.analysis(0).pairing.excursion.unwrap().between,
        [3, 4]
    );

    window.click_point([0.0, 20.0]);
    window.click("Corner");
    assert_eq!(window.analysis(0).corners, 3);
    window.choose("Between points", "Smooth");
    assert_eq!(window.analysis(0).corners, 0);
    assert_eq!(
        &Document::from_json(&window.document().to_json()).unwrap(),
        window.document()
    );
    window.click("Inspect");
    assert!(window.says("Between the points it runs up to"));
}

#[test]
fn the_vertices_of_a_polyline_can_be_taken_for_samples() {
    let mut window = Window::with(
        r#"{"version": 1, "curves": [{"kind": "nurbs", "degree": 1, "points": [[25, 0], [24, 7], [20, 15], [15, 20], [7, 24]]}]}"#,
    );
    window.choose("Between points", "Automatic");
    assert!(matches!(window.curve(0), Curve::Points(data) if data.between == Between::Auto));
    assert_eq!(window.analysis(0).tally.to_string(), "1 arc");
}

#[test]
fn the_columns_of_a_table_are_shown_and_can_be_changed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("probe.csv");
    std::fs::write(&path, "x,y,offset\n0,0,5\n10,4,7.25\n20,0,6\n").unwrap();
    let mut window = Window::start();
    window.drop_file(&path);
    assert!(window.says("offset") && window.says("7.25"));
    window.choose("Role of column 3", "y");
    assert_eq!(window.curve(0).points()[1], Vector::from([10.0, 7.25]));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.curve(0).points()[1].y == 4.0 && window.says("7.25"));
    window.choose("Role of column 1", "Not used");
    assert!(window.says("the points need two coordinates"));
}
