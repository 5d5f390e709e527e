//! Files out, judged by their numbers as written.

use std::f64::consts::TAU;

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::cli::{Sandbox, assert_passes, paths};
use crate::oracle::{Piece, Point, Spec, deviation, distance};
use crate::shapes::{awkward, seeded, smooth};

pub fn document(specs: &[Spec]) -> String {
    let curve = |spec: &Spec| match spec {
        Spec::Nurbs {
            degree,
            points,
            weights,
            knots,
            closed,
        } => {
            json!({"kind": "nurbs", "degree": degree, "points": points, "weights": weights, "knots": knots, "closed": closed})
        }
        Spec::Hermite {
            points,
            tangents,
            closed,
        } => {
            json!({"kind": "hermite", "points": points, "tangents": tangents, "closed": closed})
        }
    };
    json!({"version": 1, "curves": specs.iter().map(curve).collect::<Vec<Value>>()}).to_string()
}

pub fn circle([x, y]: Point, radius: f64) -> Spec {
    Spec::Hermite {
        points: vec![[x + radius, y], [x - radius, y]],
        tangents: vec![[0.0, 1.0], [0.0, -1.0]],
        closed: true,
    }
}

/// The cuts of a program, in its own units. Panics at anything that grbl would refuse or misread.
pub fn cuts(program: &str) -> Vec<Piece> {
    let millimetres = if program.contains("G20") { 25.4 } else { 1.0 };
    let mut here = [0.0; 2];
    let mut pieces = Vec::new();
    let mut cutting = false;
    assert!(program.ends_with("M2\n") && program.contains("G17"));
    for line in program.lines() {
        assert!(line.is_ascii() && line.len() <= 79, "{line}");
        if line.starts_with('(') {
            assert_eq!(line.find(')'), Some(line.len() - 1));
            continue;
        }
        let word = |letter: char| {
            let text = line.split(' ').find_map(|word| word.strip_prefix(letter))?;
            assert!(
                text.contains('.') && !text.contains('e') && text != "-0.0",
                "{line}"
            );
            Some(text.parse::<f64>().unwrap())
        };
        cutting = word('Z').map_or(cutting && line != "M5" || line.starts_with("M4"), |z| {
            z < 0.0
        });
        let Some(to) = word('X').zip(word('Y')).map(Point::from) else {
            continue;
        };
        assert_eq!(cutting, !line.starts_with("G0"), "{line}");
        if let Some((i, j)) = word('I').zip(word('J')) {
            let centre = [here[0] + i, here[1] + j];
            let turn = if line.starts_with("G2") { -1.0 } else { 1.0 };
            let [from, until] =
                [here, to].map(|end| (end[1] - centre[1]).atan2(end[0] - centre[0]));
            let sweep = ((until - from) * turn).rem_euclid(TAU);
            let radius = distance(here, centre);
            let mismatch = (distance(to, centre) - radius).abs() * millimetres;
            assert!(
                (mismatch <= 0.005 || mismatch <= (radius * millimetres / 1e3).min(0.5))
                    && sweep > 5e-7
                    && radius * millimetres >= 0.00127,
                "{line}"
            );
            let (sin, cos) = (from + turn * sweep / 2.0).sin_cos();
            pieces.push(Piece::through(
                here,
                [centre[0] + radius * cos, centre[1] + radius * sin],
                to,
            ));
        } else if cutting {
            pieces.push(Piece::line(here, to));
        }
        here = to;
    }
    pieces
}

#[track_caller]
pub fn program(specs: &[Spec], flags: &str) -> String {
    let ran =
        Sandbox::with("a.json", document(specs)).run(&format!("fit a.json --format gcode {flags}"));
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.stdout
}

const SETTINGS: [&str; 7] = [
    "",
    "--decimals 3",
    "--machine laser --decimals 3 --input-units in",
    "--lines-only",
    "--max-radius 4",
    "--method bisection --input-units in",
    "--machine laser",
];

proptest! {
    #![proptest_config(seeded(42))]

    #[test]
    fn the_program_as_written_is_within_the_tolerance(spec in prop_oneof![smooth(), awkward()], settings in 0..SETTINGS.len(), tolerance in 0.004..0.05) {
        let pieces = cuts(&program(std::slice::from_ref(&spec), &format!("--tol {tolerance} {}", SETTINGS[settings])));
        prop_assert!(deviation(|t| spec.at(t), &pieces) <= tolerance);
        let largest = match SETTINGS[settings] { "--lines-only" => 0.0, "--max-radius 4" => 4.01, _ => f64::INFINITY };
        prop_assert!(pieces.iter().all(|piece| piece.sweep == 0.0 || piece.length / piece.sweep.abs() <= largest));
    }

    #[test]
    fn drawings_that_we_write_read_back_as_the_same_path(spec in smooth(), format in 0..3_usize) {
        let spec = spec.placed(0.0, 1.0, [300.0; 2]);
        let (name, flags) = [("b.dxf", ""), ("b.svg", ""), ("b.json", "--format nurbs")][format];
        let sandbox = Sandbox::with("a.json", document(&[spec, circle([3.0, 3.0], 1.0)]));
        prop_assert_eq!(sandbox.run(&format!("fit a.json -o {name} {flags}")).status, 0);
        let [written, read] = ["a.json".to_owned(), format!("{name} --tol 1e-7")].map(|input| paths(&sandbox.run(&format!("fit {input} --format json")).json()).concat());
        prop_assert!(read.len() <= written.len());
        assert_passes(&read, &written.iter().map(|piece| piece.at(0.3)).collect::<Vec<_>>(), 1e-6);
    }
}

#[test]
fn huge_and_tiny_arcs_become_lines_and_circles_two_halves() {
    let bowed = Spec::Hermite {
        points: vec![[0.0, 0.0], [30.0, 0.0]],
        tangents: vec![[1.0, 2.7e-5], [1.0, -2.7e-5]],
        closed: false,
    };
    let sweeps = |spec: Spec| {
        cuts(&program(&[spec], ""))
            .iter()
            .map(|piece| piece.sweep.to_degrees().round())
            .collect::<Vec<_>>()
    };
    assert_eq!(sweeps(bowed), [0.0]);
    assert_eq!(sweeps(circle([0.0; 2], 3.0)), [180.0; 2]);
    assert!(
        sweeps(circle([0.0; 2], 0.001))
            .iter()
            .all(|sweep| *sweep == 0.0)
    );
    assert!(
        program(&[circle([5.0, 7.0], 3.0)], "--centres absolute")
            .contains("G3 X2.0 Y7.0 I5.0 J7.0")
    );
    assert!(program(&[circle([5.0, 7.0], 3.0)], "--origin bottom-left").contains("G0 X6.0 Y3.0"));
}

#[test]
fn holes_come_before_their_outline_and_then_the_nearest() {
    let circles = [
        circle([100.0, 0.0], 9.0),
        circle([0.0; 2], 9.0),
        circle([100.0, 0.0], 1.0),
        circle([0.0; 2], 5.0),
        circle([0.0; 2], 2.0),
    ];
    let starts: Vec<f64> = cuts(&program(&circles, ""))
        .iter()
        .step_by(2)
        .map(|piece| piece.start[0])
        .collect();
    assert_eq!(starts, [2.0, 5.0, 9.0, 101.0, 109.0]);
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let sandbox = Sandbox::with("a.json", document(&[circle([0.0; 2], 3.0)]));
    for (flags, words) in [
        ("--decimals 2", "use from 3"),
        ("--safe-z -2", "safe height"),
        ("--feed 0", "feed"),
        ("--header é", "ASCII"),
        ("--offset 4", "vanishes"),
    ] {
        let ran = sandbox.run(&format!("fit a.json -o a.nc {flags}"));
        assert!(
            ran.status == 1 && ran.stderr.contains(words) && !sandbox.path("a.nc").exists(),
            "{flags}: {}",
            ran.stderr
        );
    }
}

#[test]
fn names_stay_text_and_a_circle_is_a_circle() {
    let mut hostile: Value = serde_json::from_str(&document(&[circle([0.0; 2], 3.0)])).unwrap();
    hostile["curves"][0]["name"] =
        format!("=1+1)\nG0 Z-9 (</title><script>é!{}", "x".repeat(90)).into();
    let sandbox = Sandbox::with("a.json", hostile.to_string());
    let written = |format: &str| sandbox.run(&format!("fit a.json --format {format}")).stdout;
    assert_eq!(cuts(&written("gcode")).len(), 2);
    assert!(
        !written("svg").contains("<script")
            && written("csv")
                .lines()
                .nth(1)
                .unwrap()
                .starts_with("1,'=1+1) G0")
    );
    assert!(written("dxf").contains("CIRCLE") && written("dxf").contains("$INSUNITS"));
}

#[test]
#[ignore = "needs rs274, from Debian's linuxcnc-uspace"]
fn linuxcnc_accepts_our_programs() {
    let sandbox = Sandbox::with(
        "a.json",
        include_str!("../../assets/examples/cusp-and-loop.json"),
    );
    for settings in SETTINGS
        .iter()
        .chain(&["--centres absolute", "--tol 1e-5", "--offset 1"])
    {
        assert_eq!(
            sandbox
                .run(&format!("fit a.json -o a.nc {settings}"))
                .status,
            0
        );
        assert!(sandbox.interpret("a.nc").contains("_FEED("), "{settings}");
    }
}
