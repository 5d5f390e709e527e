//! The library as another program uses it.

use arcwright::cavalier_contours::polyline::{PlineSource, Polyline};
use arcwright::kurbo::{self, ParamCurve, Shape};
use arcwright::*;
use proptest::prelude::*;

use crate::cli::Sandbox;
use crate::oracle::{self, Piece, distance};
use crate::promises::pieces;
use crate::shapes::{seeded, smooth, smooth_nurbs};

const PLATE: &str = r#"<svg width="60mm" height="40mm" viewBox="0 0 60 40">
    <path id="plate" d="M5 5 H55 C60 20 45 35 30 35 S0 20 5 5 Z"/><circle id="hole" cx="30" cy="18" r="4"/></svg>"#;

fn plate() -> Document {
    Document::import_bytes("plate.svg", PLATE.as_bytes(), &ImportOptions::default())
        .unwrap()
        .document
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn points_and_derivatives_are_those_of_the_definition(spec in smooth(), share in 0.01..0.99_f64) {
        const STEP: f64 = 1e-6;
        let curve = spec.curve().evaluator(0.01).unwrap();
        let [from, to] = curve.domain();
        let t = from + share * (to - from);
        prop_assert!(distance(curve.point(t), spec.at(share)) < 1e-8);
        let slope = |of: &dyn Fn(f64) -> [f64; 2]| [0, 1].map(|axis| (of(t + STEP)[axis] - of(t - STEP)[axis]) / (2.0 * STEP));
        let agree = |a: [f64; 2], b: [f64; 2]| distance(a, b) < 1e-4 * (1.0 + distance(a, [0.0; 2]));
        prop_assert!(agree(curve.derivative(t), slope(&|t| curve.point(t))));
        prop_assert!(agree(curve.second_derivative(t), slope(&|t| curve.derivative(t))));
        let BoundingBox { min, max } = curve.bounding_box();
        prop_assert!((0..2).all(|axis| (min[axis]..=max[axis]).contains(&curve.point(t)[axis])));
    }

    #[test]
    fn a_path_survives_serde_kurbo_and_cavalier(spec in smooth_nurbs()) {
        let curve = spec.curve();
        prop_assert_eq!(&serde_json::from_value::<Curve>(serde_json::to_value(&curve).unwrap()).unwrap(), &curve);
        let fitted = fit(&curve, &FitOptions::new(0.05)).unwrap(); let path = fitted.path().clone();
        let polyline = Polyline::from(&path);
        prop_assert!((polyline.path_length() / path.length() - 1.0).abs() < 1e-9);
        let by_json: Path = serde_json::from_str(&serde_json::to_string(&path).unwrap()).unwrap();
        for copy in [by_json, Path::try_from(&polyline).unwrap()] {
            prop_assert_eq!(copy.is_closed(), path.is_closed());
            let length = 0.37 * path.length();
            prop_assert!(distance(copy.point_at_length(length), path.point_at_length(length)) < 1e-7);
        }
        let own = pieces(&fitted);
        for cubic in path.to_bez_path(1e-5).segments() {
            // A cubic is farthest from its arc about here.
            let point = cubic.eval(0.21);
            prop_assert!(oracle::distance_to_path(&own, [point.x, point.y]) <= 1e-5);
        }
    }

    #[test]
    fn every_biarc_meets_both_poses_without_a_kink(angles in [-2.5..2.5_f64, -2.5..2.5], share in 0.1..0.9_f64) {
        let [start, end] = [([1.0, 2.0], angles[0]), ([8.0, 2.0], angles[1])].map(|(point, angle)| Pose::new(point, [angle.cos(), angle.sin()]));
        let family = BiarcFamily::new(start, end).unwrap();
        let least = family.with_least(|arcs| arcs.iter().map(Segment::length).sum());
        for biarc in [family.with_joint_at(share), family.with_leg_ratio(share), family.by_rule(JointRule::Incentre), least] {
            let arcs = biarc.unwrap().segments().to_vec();
            prop_assert!(distance(arcs[0].start_tangent(), start.tangent) < 1e-6 && arcs[0].start() == start.point);
            prop_assert!(distance(arcs[arcs.len() - 1].end_tangent(), end.tangent) < 1e-6);
            prop_assert!(arcs.windows(2).all(|pair| oracle::kink(&Piece::of(&pair[0]), &Piece::of(&pair[1])) < 1e-5));
        }
    }
}

#[test]
fn a_formula_is_evaluated_by_its_own_parameter() {
    let sine = Curve::from(Formula::new(["t", "sin(t)"], [2.0, 7.0]))
        .evaluator(1e-6)
        .unwrap();
    assert!(
        distance(sine.point(3.0), [3.0, 3.0_f64.sin()]) < 1e-6
            && distance(sine.derivative(3.0), [1.0, 3.0_f64.cos()]) < 1e-5
    );
    assert_eq!(sine.point(99.0), sine.point(7.0));
}

#[test]
fn kurbo_shapes_come_in_exactly() {
    let two = kurbo::BezPath::from_svg("M0 0 L4 0 L4 3 Z L-2 5 M9 9 M7 7 Q8 9 9 7").unwrap();
    assert_eq!(
        Curve::from_bez_path(&two)
            .iter()
            .map(Curve::is_closed)
            .collect::<Vec<_>>(),
        [true, false, false]
    );
    let arc = kurbo::Arc::new((1.0, 2.0), (3.0, 3.0), 0.5, -4.0, 0.0);
    let fitted = fit(&arc.into(), &FitOptions::new(1e-6)).unwrap();
    let [only] = fitted.path().segments() else {
        panic!("an arc is one arc")
    };
    let back = only.to_kurbo_arc().unwrap();
    assert!(
        (back.sweep_angle + 4.0).abs()
            + (back.start_angle - 0.5).abs()
            + back.center.distance(arc.center)
            < 1e-9
    );
    assert!(
        (kurbo::Rect::from(only.bounding_box()).area() - arc.to_path(1e-9).bounding_box().area())
            .abs()
            < 1e-6
    );
}

#[test]
fn impossible_shapes_are_errors_that_can_be_matched() {
    let line = |from: f64, to: f64| Segment::from_ends([from, 0.0], [to, 0.0]);
    assert_eq!(line(1.0, 1.0), Err(ShapeError::NoLength));
    assert_eq!(line(1.0, f64::NAN), Err(ShapeError::OutOfRange));
    assert_eq!(
        Segment::from_bulge([0.0; 2], [1.0; 2], 1e9),
        Err(ShapeError::FullTurn)
    );
    assert_eq!(
        Segment::from_pose(Pose::new([0.0; 2], [0.0; 2]), [1.0; 2]),
        Err(ShapeError::NoDirection)
    );
    assert_eq!(
        Segment::from_pose(Pose::new([0.0; 2], [-1.0; 2]), [1.0; 2]),
        Err(ShapeError::FullTurn)
    );
    assert_eq!(Path::<2>::new([]), Err(ShapeError::Empty));
    assert!(matches!(
        Path::new([line(0.0, 1.0).unwrap(), line(2.0, 3.0).unwrap()]),
        Err(ShapeError::Gap {
            index: 1,
            distance: 1.0,
            ..
        })
    ));
    let family = BiarcFamily::new(
        Pose::new([0.0; 2], [1.0, 2.0]),
        Pose::new([1.0, 0.0], [1.0, -1.0]),
    )
    .unwrap();
    assert!(
        [0.0, 1.0, f64::NAN, f64::INFINITY]
            .iter()
            .all(|share| family.with_joint_at(*share).is_none())
    );
    assert!(
        [0.0, -1.0, f64::NAN, f64::INFINITY]
            .iter()
            .all(|ratio| family.with_leg_ratio(*ratio).is_none())
    );
    let spatial = r#"{"kind": "nurbs", "degree": 1, "points": [[0, 0, 0], [1, 1, 1]]}"#;
    assert!(
        serde_json::from_str::<Curve>(spatial).is_err()
            && serde_json::from_str::<Curve<3>>(spatial).is_ok()
    );
}

#[test]
fn the_library_writes_what_the_command_line_writes() {
    let sandbox = Sandbox::with("plate.svg", PLATE);
    let mut document = plate();
    document.set_kerf(0.4).unwrap();
    for (format, name) in [
        (Format::Gcode, "gcode"),
        (Format::Dxf, "dxf"),
        (Format::Svg, "svg"),
        (Format::Csv, "csv"),
        (Format::Json, "json"),
        (Format::Nurbs, "nurbs"),
    ] {
        let export = document.export(format, &Cancel::default()).unwrap();
        assert_eq!(
            String::from_utf8(export.bytes).unwrap(),
            sandbox
                .run(&format!("fit plate.svg --kerf 0.4 --format {name}"))
                .stdout
        );
    }
}

#[test]
fn a_program_is_checked_aligned_and_reported() {
    let cancel = Cancel::default();
    let document = plate();
    let mut moved = document.clone();
    let mut machine = moved.machine();
    machine.origin = Origin::BottomLeft;
    moved.set_machine(machine).unwrap();
    let toolpath = Toolpath::from_bytes(
        "<moved>.nc",
        moved.export(Format::Gcode, &cancel).unwrap().bytes,
    );
    let mut options = CheckOptions::default();
    let missed = document.check(&toolpath, &options, &cancel).unwrap();
    assert!(
        !missed.passed()
            && missed.explanation().unwrap().contains("shifted")
            && !missed.findings().is_empty()
    );
    options.align = true;
    let aligned = document.check(&toolpath, &options, &cancel).unwrap();
    assert!(
        aligned.deviation() < 0.012 && (aligned.shift()[1] - 5.0).abs() < 0.01,
        "{aligned}"
    );
    assert!(aligned.to_html().contains("&#60;moved&#62;.nc"));
    cancel.cancel();
    assert_eq!(
        document
            .check(&toolpath, &options, &cancel)
            .unwrap_err()
            .kind(),
        FileErrorKind::Cancelled
    );
}

#[test]
fn a_document_is_steered_and_says_what_could_not_be_had() -> Result<(), FileError> {
    let mut document = plate();
    let [outline, hole] = ["plate", "hole"].map(|name| document.find(name).unwrap());
    document.steer(
        outline,
        Steering::default()
            .with_side(BandSide::Outside)
            .with_tolerance(0.1),
    )?;
    document.move_to_layer(hole, "Holes")?;
    let mut limits = Limits::default();
    limits.smallest_radius = Some(4.5);
    document.set_limits(limits)?;
    let fitted = document.fit(&Cancel::default())?;
    let (own, drawn) = (
        Polyline::from(&fitted.contours[0].path),
        Polyline::from(&plate().fit(&Cancel::default())?.contours[0].path),
    );
    assert!(own.area().abs() > drawn.area().abs() + 1.0 && fitted.contours[1].layer == "Holes");
    assert!(fitted.notices.iter().any(|notice| notice.kind() == NoticeKind::Unmet && notice.to_string().contains("hole")));

    let mut holes = document.layer("HOLES").unwrap();
    holes.exported = false;
    document.set_layer("holes", holes)?;
    assert_eq!(document.fit(&Cancel::default())?.contours.len(), 1);
    assert_eq!(plate().fit_in_space(&Cancel::default())?.contours.len(), 2);
    assert_eq!(
        serde_json::from_value::<Document>(serde_json::to_value(&document).unwrap()).unwrap(),
        document
    );
    Ok(())
}

#[test]
fn a_refused_change_leaves_the_document_as_it_was() {
    let mut document = plate();
    let [outline, hole] = ["plate", "hole"].map(|name| document.find(name).unwrap());
    document.remove_curve(hole).unwrap();
    let before = document.clone();
    let mut layer = document.layer("").unwrap();
    layer.cutting.feed = Some(f64::NAN);
    let edge = || Curve::from(Nurbs::new(1, [[0.0, 0.0], [1.0, 0.0]]));
    let refusals = [
        document.replace_curve(hole, edge()),
        document.steer(outline, Steering::default().with_pin(1.5, PinKind::Corner)),
        document.set_kerf(-1.0),
        document.set_offset(f64::INFINITY),
        document.set_layer("", layer),
        document.set_layer("none", layer),
        document.set_options(FitOptions::new(0.0)),
    ];
    assert!(
        refusals
            .iter()
            .all(|refusal| refusal.as_ref().unwrap_err().kind() == FileErrorKind::Setting)
    );
    assert_eq!(
        document
            .add_curve("bad", Nurbs::new(3, [[0.0, 0.0], [1.0, 0.0]]).into())
            .unwrap_err()
            .kind(),
        FileErrorKind::Invalid
    );
    assert_eq!(document, before);
    document.replace_curve(outline, edge()).unwrap();
    assert_eq!(document.curve(outline), Some(edge()));
}
