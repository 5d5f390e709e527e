//! Untidy drawings, and paths that run close together, in the window.

use super::*;

/// A wave of short legs, `height` above another such.
fn wave(height: f64, legs: u32) -> serde_json::Value {
    let points = (0..=legs).map(|step| 40.0 * f64::from(step) / f64::from(legs));
    let points: Vec<[f64; 2]> = points
        .map(|x| [x, height + 3.0 * (x / 4.0).sin()])
        .collect();
    serde_json::json!({"kind": "nurbs", "degree": 1, "points": points})
}

fn crossings(window: &Window) -> usize {
    let [one, other] = [0, 1].map(|index| window.analysis(index));
    let each = |segment: &crate::Segment| {
        let others = other.fit.path().segments().iter();
        others
            .map(|other| segment.crossings(other).len())
            .sum::<usize>()
    };
    one.fit.path().segments().iter().map(each).sum()
}

#[test]
fn paths_are_parted_as_in_the_export_and_only_while_both_are_there() {
    let mut reversed = wave(0.015, 170);
    reversed["points"].as_array_mut().unwrap().reverse();
    let drawing =
        serde_json::json!({"version": 1, "tolerance": 0.1, "curves": [wave(0.0, 200), reversed]});
    let mut window = Window::with(&drawing.to_string());
    let curves = [0, 1].map(|index| window.curve(index));
    let together = crate::fit_together(&curves, &window.document().options).unwrap();
    let alone = crate::fit(&curves[0], &window.document().options).unwrap();
    assert_ne!(together[0].path(), alone.path());
    assert_eq!(crossings(&window), 0);
    assert_eq!(window.analysis(0).fit.path(), together[0].path());
    let machine = &window.app().state.preferences.export.machine;
    let exported = export(
        window.document(),
        crate::export::Format::Json.into(),
        machine,
        &Cancel::default(),
    )
    .unwrap();
    let exported: serde_json::Value = serde_json::from_slice(&exported.bytes).unwrap();
    let joint = exported["paths"][0]["segments"][3]["end"][0]
        .as_f64()
        .unwrap();
    let miss = |fit: &crate::Fit| (fit.path().segments()[3].end()[0] - joint).abs();
    assert!(miss(&together[0]) < 1e-9 && miss(&alone) > 1e-6);

    let second = window.entry(1).id;
    window.harness.state_mut().state.editor.active = Some(second);
    window.command("Delete the curve");
    assert_eq!(window.document().count(), 1);
    assert_eq!(window.analysis(0).fit.path(), alone.path());
}

#[test]
fn the_detail_field_brings_back_small_steps() {
    let mut window = Window::with(
        r#"{"version": 1, "tolerance": 0.1, "curves": [
            {"kind": "nurbs", "degree": 1, "points": [[0, 0], [0, 5], [4, 5], [4, 5.05], [8, 5.05], [8, 0]]}]}"#,
    );
    let corners = |window: &Window| window.analysis(0).corners;
    assert_eq!(corners(&window), 2);
    window.click("More figures");
    assert!(window.says("Corners kept"));
    window.click("More figures");
    window.click("Method and corners");
    window.enter("Detail", "0");
    assert_eq!(
        (window.document().options.detail, corners(&window)),
        (Some(0.0), 4)
    );
    window.click("Detail follows the tolerance");
    assert_eq!(
        (window.document().options.detail, corners(&window)),
        (None, 2)
    );
}

#[test]
fn a_key_that_cannot_act_says_what_it_needs() {
    let mut window = Window::with(TWO_CURVES);
    window.press(Modifiers::COMMAND, Key::J);
    assert!(window.says("select two or more"));
}
