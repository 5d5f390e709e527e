//! Kerfs, layers and dialects, judged by the program as it is written.

use std::f64::consts::TAU;

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::cli::{Sandbox, paths};
use crate::exports::{circle, cuts, document, program};
use crate::oracle::{Piece, Point, Spec, distance, distance_to_path};
use crate::shapes::seeded;
use crate::untidy::{Ring, TOLERANCE, between, blob, flaw, star};

fn rectangle([x, y]: Point, [width, height]: Point) -> Ring {
    Ring(vec![
        [x, y],
        [x + width, y],
        [x + width, y + height],
        [x, y + height],
    ])
}

fn is_in_material(rings: &[Ring], [x, y]: Point) -> bool {
    let crosses = |[a, b]: &[Point; 2]| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    rings.iter().flat_map(Ring::legs).filter(crosses).count() % 2 == 1
}

/// Twice the area that `pieces` run round counter-clockwise.
fn turning_area(pieces: &[Piece]) -> f64 {
    let points: Vec<Point> = pieces
        .iter()
        .flat_map(|piece| [0.0, 0.25, 0.5, 0.75].map(|share| piece.at(share)))
        .collect();
    Ring(points)
        .legs()
        .map(|[a, b]| a[0] * b[1] - a[1] * b[0])
        .sum()
}

/// A plate with a round hole, each on a layer with these further fields.
fn layered(plate: Value, hole: Value) -> Value {
    let mut saved: Value = serde_json::from_str(&document(&[
        rectangle([0.0; 2], [40.0, 20.0]).spec(),
        circle([10.0, 10.0], 4.0),
    ]))
    .unwrap();
    saved["version"] = 2.into();
    saved["layers"] = json!([plate, hole]);
    for (index, name) in ["plate", "hole"].into_iter().enumerate() {
        saved["layers"][index]["name"] = name.into();
        saved["curves"][index]["layer"] = name.into();
    }
    saved
}

#[track_caller]
fn written(saved: &Value, flags: &str) -> String {
    let ran = Sandbox::with("a.json", saved.to_string())
        .run(&format!("fit a.json --format gcode {flags}"));
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.stdout
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_cut_runs_half_a_kerf_into_the_waste_all_the_way_round(outer in blob(), inner in prop_oneof![blob(), star()], flaws in [flaw(), flaw(), flaw()], turned in any::<[bool; 3]>(), width in 0.1..4.0_f64) {
        let sized = |ring: &Ring, radius: f64| {
            let reach = ring.0.iter().map(|point| distance(*point, [0.0; 2])).fold(0.0, f64::max);
            ring.map(|point| point.map(|value| value * radius / reach))
        };
        let rings: Vec<Ring> = [sized(&outer, 30.0), sized(&inner, 11.0), sized(&outer, 3.0)].iter().enumerate().map(|(index, ring)| {
            let mut ring = flaws[index].spoil(ring);
            if turned[index] {
                ring.0.reverse();
            }
            ring
        }).collect();
        let specs: Vec<Spec> = rings.iter().map(Ring::spec).collect();
        let cut = cuts(&program(&specs, &format!("--tol {TOLERANCE} --kerf {width}")));
        let drawing: Vec<Piece> = rings.iter().flat_map(Ring::legs).filter(|[a, b]| a != b).map(|[a, b]| Piece::line(a, b)).collect();
        for point in cut.iter().flat_map(|piece| [0.0, 0.5].map(|share| piece.at(share))) {
            // The distance is signed, since a kerf under two tolerances lets the cut into the material.
            let apart = distance_to_path(&drawing, point) * if is_in_material(&rings, point) { -1.0 } else { 1.0 };
            prop_assert!((apart - width / 2.0).abs() <= TOLERANCE, "{:?} is {} off", point, apart);
        }
        // Any way from the drawing to well within the waste crosses the cut.
        let legs: Vec<[Point; 2]> = rings.iter().flat_map(Ring::legs).filter(|[a, b]| a != b).collect();
        for [a, b] in legs.iter().step_by(legs.len() / 150 + 1) {
            for side in [-1.0, 1.0] {
                let reach = side * (width / 2.0 + 3.0 * TOLERANCE) / distance(*a, *b);
                let [x, y] = between(*a, *b, 0.5);
                let point = [x - (b[1] - a[1]) * reach, y + (b[0] - a[0]) * reach];
                if !is_in_material(&rings, point) && distance_to_path(&drawing, point) > width / 2.0 + TOLERANCE {
                    prop_assert!(distance_to_path(&cut, point) <= 6.0 * TOLERANCE + (width * TOLERANCE).sqrt(), "not cut at {:?}", point);
                }
            }
        }
    }

    #[test]
    fn the_offset_of_an_untidy_contour_is_closed(ring in prop_oneof![blob(), star()], flaw in flaw(), offset in prop_oneof![-2.0..-0.03, 0.03..0.5_f64], method in prop::sample::select(vec!["fewest", "bisection", "lines"])) {
        let ran = Sandbox::with("a.json", document(&[flaw.spoil(&ring).spec()])).run(&format!("fit a.json --method {method} --offset={offset} --format json"));
        prop_assert_eq!(ran.status, 0, "{}", ran.stderr);
        let output = ran.json();
        let found = output["paths"].as_array().unwrap();
        prop_assert!(!found.is_empty() && found.iter().all(|path| path["closed"] == true));
    }

    #[test]
    fn no_arc_becomes_a_circle_in_single_precision(turn in 1e-5..2e-3_f64, offset in 0.5..4.0_f64, zero in 0.0..2000.0_f32) {
        let bend = Spec::spline(1, &[[0.0, 0.0], [30.0, 7.0], [60.0, 14.0 - 30.0 * turn]]);
        let mut here = [zero; 2];
        for line in program(&[bend], &format!("--method lines --corner 0 --tol 1e-4 --offset {offset}")).lines() {
            let word = |letter: char| line.split(' ').find_map(|word| word.strip_prefix(letter)?.parse::<f32>().ok());
            let Some(to) = word('X').zip(word('Y')).map(|(x, y)| [x + zero, y + zero]) else { continue };
            if let Some((i, j)) = word('I').zip(word('J')) {
                let [x, y] = [to[0] - (here[0] + i), to[1] - (here[1] + j)];
                let angle = (-i * y + j * x).atan2(-i * x - j * y) * if line.starts_with("G2") { -1.0 } else { 1.0 };
                prop_assert!(angle > 5e-7 && (to[0] - here[0]).hypot(to[1] - here[1]) > 0.0017, "{}", line);
            }
            here = to;
        }
    }
}

#[test]
fn shapes_that_touch_or_are_just_as_wide_as_the_kerf_are_cut_whole() {
    let slotted = Ring(vec![
        [0.0, 0.0],
        [20.0, 0.0],
        [20.0, 10.0],
        [11.0, 10.0],
        [11.0, 4.0],
        [9.0, 4.0],
        [9.0, 10.0],
        [0.0, 10.0],
    ]);
    let square = rectangle([0.0; 2], [10.0; 2]);
    for (rings, length) in [
        (vec![slotted], 58.0 + 10.0 + 1.5 * TAU),
        (
            vec![square.clone(), rectangle([10.0, 0.0], [10.0; 2])],
            // The edge that they share is cut too, on the line.
            60.0 + TAU + 10.0,
        ),
        (
            vec![square.clone(), rectangle([12.0, 0.0], [10.0; 2])],
            80.0 + 2.0 * TAU,
        ),
        (vec![square.clone(), square.clone()], 40.0 + TAU),
    ] {
        let specs: Vec<Spec> = rings.iter().map(Ring::spec).collect();
        let found: f64 = cuts(&program(&specs, "--kerf 2"))
            .iter()
            .map(|piece| piece.length)
            .sum();
        assert!((found - length).abs() < 1e-3, "{found} for {length}");
    }
}

#[test]
fn a_tiny_loop_does_not_break_the_offset_of_an_open_curve() {
    let looped = Spec::spline(
        1,
        &[
            [0.0, 0.0],
            [9.0, 0.0],
            [9.001, 0.001],
            [8.999, 0.001],
            [9.0, -0.001],
            [18.0, -4.0],
        ],
    );
    for offset in [1.5, -1.5] {
        let found = paths(
            &Sandbox::with("a.json", document(std::slice::from_ref(&looped)))
                .run(&format!(
                    "fit a.json --method bisection --tol 1e-4 --offset={offset} --format json"
                ))
                .json(),
        );
        assert!(
            found.len() == 1
                && found[0][0].start == [0.0, offset]
                && found[0].last().unwrap().end[0] > 17.0,
            "{offset}"
        );
    }
}

#[test]
fn what_the_kerf_cannot_reach_is_named() {
    let slotted = Ring(vec![
        [0.0, 0.0],
        [20.0, 0.0],
        [20.0, 20.0],
        [11.0, 20.0],
        [11.0, 14.0],
        [9.0, 14.0],
        [9.0, 20.0],
        [0.0, 20.0],
    ]);
    let specs = [
        slotted.spec(),
        circle([6.0, 6.0], 1.0),
        rectangle([22.0, 0.0], [5.0; 2]).spec(),
    ];
    let sandbox = Sandbox::with("a.json", document(&specs));
    let notices = sandbox.run("fit a.json --kerf 3").stderr;
    for words in [
        "\"curve 1\" is too narrow",
        "\"curve 2\" at (",
        "too small",
        "\"curve 1\" and \"curve 3\" are too close",
    ] {
        assert!(notices.contains(words), "{notices}");
    }
    assert_eq!(sandbox.run("fit a.json --kerf 1").stderr, "");
    assert_eq!(
        (
            sandbox.run("fit a.json --kerf -1").status,
            sandbox.run("fit a.json --kerf 1 --offset 1").status
        ),
        (1, 2)
    );
}

#[test]
fn a_layer_chooses_its_side_and_lines_up_when_it_is_cut_alone() {
    let radius = |program: &str| cuts(program)[0].length / cuts(program)[0].sweep.abs();
    for (side, expected) in [
        ("auto", 3.0),
        ("inside", 3.0),
        ("outside", 5.0),
        ("on-line", 4.0),
    ] {
        assert!(
            (radius(&written(
                &layered(json!({}), json!({"kerf": side})),
                "--kerf 2"
            )) - expected)
                .abs()
                < 1e-4,
            "{side}"
        );
    }
    let whole = written(&layered(json!({}), json!({})), "--kerf 2 --origin centre");
    for alone in [
        written(
            &layered(json!({}), json!({})),
            "--kerf 2 --origin centre --layer hole",
        ),
        written(
            &layered(json!({"export": false}), json!({})),
            "--kerf 2 --origin centre",
        ),
    ] {
        assert!(
            cuts(&alone).len() == 2
                && cuts(&alone)[0].start == cuts(&whole)[0].start
                && cuts(&alone)[0].start == [-7.0, 0.0]
        );
    }
}

#[test]
fn climbing_runs_clockwise_round_outlines_and_the_other_way_in_holes() {
    for kerf in [0, 1] {
        for (direction, sign) in [("climb", 1.0), ("conventional", -1.0)] {
            let cut = cuts(&written(
                &layered(json!({}), json!({})),
                &format!("--kerf {kerf} --direction {direction}"),
            ));
            assert!(
                sign * turning_area(&cut[..2]) > 0.0 && sign * turning_area(&cut[2..]) < 0.0,
                "{kerf} {direction}"
            );
        }
    }
}

#[test]
fn each_layer_has_its_feed_speed_and_depth_and_the_document_its_machine() {
    let mut saved = layered(
        json!({"cutting": {"cut_height": -5, "step_down": 2, "power": 9000}}),
        json!({"cutting": {"feed": 200, "repeats": 2}}),
    );
    saved["machine"] = json!({"dwell": 2.5, "clearance": 0.5, "feed": 700});
    let text = written(&saved, "");
    let starting = |start: &str| {
        text.lines()
            .filter(|line| line.starts_with(start))
            .map(|line| line.trim_end_matches(" F150.0"))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        starting("G1 Z"),
        [
            "G1 Z-1.0",
            "G1 Z-1.0",
            "G1 Z-1.6667",
            "G1 Z-3.3333",
            "G1 Z-5.0"
        ]
    );
    assert_eq!(
        (starting("M3"), starting("G4"), starting("G0 Z0.5").len()),
        (vec!["M3 S10000", "M3 S9000"], vec!["G4 P2.5"; 2], 2)
    );
    assert_eq!(
        (
            text.matches("F200.0").count(),
            text.matches("F700.0").count(),
            cuts(&text).len()
        ),
        (2, 3, 16)
    );
    assert!(written(&saved, "--feed 800").contains("F800.0"));

    let sandbox = Sandbox::with("a.json", saved.to_string());
    assert!(
        sandbox
            .run("fit a.json --format gcode --cut-z 1")
            .stderr
            .contains("\"hole\" is above the top of the stock")
    );
    saved["layers"][0]["cutting"]["step_down"] = 0.into();
    sandbox.put("a.json", saved.to_string());
    assert!(
        sandbox
            .run("fit a.json --format gcode")
            .stderr
            .contains("layer \"plate\": step down")
    );
}

#[test]
fn each_dialect_keeps_to_its_controller() {
    let saved = layered(json!({}), json!({}));
    let fanuc = written(
        &saved,
        "--controller fanuc --dwell 1.5 --program-number 42 --kerf 0.3333",
    );
    let decimals = |text: &str| {
        text.lines()
            .filter(|line| line.starts_with('G'))
            .flat_map(|line| line.split(' '))
            .filter_map(|word| Some(word.split_once('.')?.1.len()))
            .max()
    };
    assert!(
        fanuc.starts_with("%\nO0042\n")
            && fanuc.ends_with("M30\n%\n")
            && fanuc.contains("G4 P1500\n")
            && !fanuc.contains("G91.1")
    );
    assert!(fanuc == fanuc.to_uppercase() && decimals(&fanuc) == Some(3));

    let marlin = written(&saved, "--controller marlin --machine laser");
    assert!(!marlin.contains(['(', '%']) && !marlin.contains("G91") && marlin.contains("M3 S255"));
    assert!(
        marlin
            .lines()
            .all(|line| line.starts_with(';') || line.matches(['G', 'M']).count() == 1)
    );

    let linuxcnc = written(
        &saved,
        "--controller linuxcnc --machine laser --header G64P0.01",
    );
    assert!(
        linuxcnc.find("G64") > linuxcnc.rfind("G61")
            && linuxcnc.rfind("G90") > linuxcnc.rfind("G91")
            && !linuxcnc.contains("M4")
    );

    let pen = written(&saved, "--machine pen");
    assert!(pen.matches("G1 Z0.0").count() == 2 && !pen.contains("M3"));

    let sandbox = Sandbox::with("a.json", saved.to_string());
    for (flags, words) in [
        ("--controller fanuc --tol 0.001", "at most 3"),
        ("--controller grbl --centres absolute", "centres"),
        ("--controller marlin --units in", "inches"),
    ] {
        let ran = sandbox.run(&format!("fit a.json --format gcode {flags}"));
        assert!(
            ran.status == 1 && ran.stderr.contains(words),
            "{}",
            ran.stderr
        );
    }
}

#[test]
fn the_feed_is_stated_again_after_the_users_code() {
    let text = written(
        &layered(json!({}), json!({})),
        "--machine laser --feed 600 --tool-on G1Z0F3000 --tool-off G0Z3",
    );
    assert!(
        text.split("G1Z0F3000\n")
            .skip(1)
            .map(|rest| rest.lines().next().unwrap())
            .all(|line| line.ends_with("F600.0"))
            && text.matches("F600.0").count() == 2
    );
}

#[test]
#[ignore = "needs rs274, from Debian's linuxcnc-uspace"]
fn linuxcnc_accepts_the_programs_for_it_and_for_grbl() {
    let sandbox = Sandbox::with(
        "a.json",
        include_str!("../../assets/examples/plectrum.json"),
    );
    for controller in ["linuxcnc", "grbl"] {
        for machine in [
            "mill --step-down 0.4 --clearance 1 --dwell 2 --direction climb",
            "laser --repeats 2 --power 300",
            "pen",
        ] {
            assert_eq!(
                sandbox
                    .run(&format!(
                        "fit a.json -o a.nc --kerf 1 --controller {controller} --machine {machine}"
                    ))
                    .status,
                0
            );
            assert!(
                sandbox.interpret("a.nc").contains("ARC_FEED("),
                "{controller} {machine}"
            );
        }
    }
}
