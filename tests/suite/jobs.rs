//! The export and the judge read one job, and nothing drops out of it in silence.

use arcwright::{
    Cancel, CheckOptions, Document, Format, Notice, NoticeKind, OffsetError, Path, Segment,
    Toolpath, Verdict,
};
use serde_json::{Value, json};

fn square(corner: f64, side: f64) -> Value {
    let points = [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]]
        .map(|point| point.map(|value| value + corner));
    json!({"kind": "nurbs", "name": "square", "degree": 1, "closed": true, "points": points})
}

/// A square of 20 that is cut with a kerf of 1, and `guide` on a layer that is not exported.
fn with_guide(mut guide: Value) -> Document {
    guide["name"] = "frame".into();
    guide["layer"] = "Guides".into();
    let layers = json!([{"name": "Guides", "export": false}]);
    let text =
        json!({"version": 2, "kerf": 1, "layers": layers, "curves": [square(0.0, 20.0), guide]});
    Document::from_json(&text.to_string()).unwrap()
}

/// The notices of exporting `document` as G-code, and the verdict on that program.
fn round_trip(document: &Document) -> (Vec<Notice>, Verdict) {
    let cancel = Cancel::default();
    let export = document.export(Format::Gcode, &cancel).unwrap();
    let program = Toolpath::from_bytes("own.nc", export.bytes);
    (
        export.notices,
        document
            .check(&program, &CheckOptions::default(), &cancel)
            .unwrap(),
    )
}

fn names(notices: &[Notice], text: &str) -> bool {
    notices
        .iter()
        .any(|notice| notice.kind() == NoticeKind::LeftOut && notice.to_string().contains(text))
}

#[test]
fn a_guide_that_cannot_be_evaluated_is_named_by_export_and_judge() {
    let guide = json!({"kind": "formula", "x": "t", "y": "sqrt(1 - t)", "range": [0, 2]});
    let (notices, verdict) = round_trip(&with_guide(guide));
    assert!(verdict.passed());
    assert!(
        names(&notices, "curves[1] \"frame\"") && names(verdict.notices(), "curves[1] \"frame\"")
    );
}

#[test]
fn a_guide_too_large_for_the_tolerance_still_makes_a_hole() {
    // At this size the tolerance of 0.01 is finer than can be proved.
    let cut = with_guide(square(-1e12, 2e12))
        .fit(&Cancel::default())
        .unwrap();
    let bounds = cut.contours[0].path.bounding_box();
    assert!((bounds.max[0] - bounds.min[0] - 19.0).abs() < 1e-9);
}

#[test]
fn a_guide_with_a_z_leaves_the_job_flat_for_export_and_judge() {
    let document =
        with_guide(json!({"kind": "nurbs", "degree": 1, "points": [[40, 0, 0], [40, 9, 5]]}));
    assert!(round_trip(&document).1.passed());
    let bounds = document.fit(&Cancel::default()).unwrap().contours[0]
        .path
        .bounding_box();
    assert!((bounds.max[0] - bounds.min[0] - 21.0).abs() < 1e-9);
    assert!(document.try_curves().is_err() && document.curves().next().is_none());
}

#[test]
fn the_judge_names_the_curves_that_it_leaves_out() {
    let dot = json!({"kind": "nurbs", "name": "dot", "degree": 1, "points": [[3, 3], [3, 3]]});
    let mut hidden = square(30.0, 5.0);
    hidden["hidden"] = true.into();
    let text = json!({"version": 2, "curves": [square(0.0, 20.0), dot, hidden]});
    let (_, verdict) = round_trip(&Document::from_json(&text.to_string()).unwrap());
    assert!(names(verdict.notices(), "\"dot\"") && names(verdict.notices(), "1 hidden curve"));
}

#[test]
fn a_path_is_reversed_and_offset_or_says_why_not() {
    let hook = Path::new([
        Segment::from_ends([0.0, 0.0], [10.0, 0.0]).unwrap(),
        Segment::from_bulge([10.0, 0.0], [10.0, 8.0], 1.0).unwrap(),
    ])
    .unwrap();
    let back = hook.reversed();
    assert_eq!(
        (back.segments()[0].start(), back.segments()[1].end()),
        ([10.0, 8.0], [0.0, 0.0])
    );
    for (path, distance, radius) in [(&hook, 1.0, 3.0), (&hook, -1.0, 5.0), (&back, 1.0, 5.0)] {
        let offset = path.offset(distance).unwrap();
        assert_eq!(offset.len(), 1);
        assert!((offset[0].length() - 10.0 - std::f64::consts::PI * radius).abs() < 1e-9);
    }
    let fitted =
        arcwright::fit(&hook.to_nurbs().into(), &arcwright::FitOptions::new(0.01)).unwrap();
    for distance in [f64::NAN, f64::INFINITY, -1e16] {
        assert_eq!(hook.offset(distance), Err(OffsetError::OutOfRange));
        assert_eq!(fitted.try_offset(distance), Err(OffsetError::OutOfRange));
        assert!(fitted.offset(distance).is_empty());
    }
}
