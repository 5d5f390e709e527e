//! Files of curves in space, in and out.

use serde_json::Value;

use crate::cli::Sandbox;
use crate::space::{Bow, Place, distance_to};

/// Half circles of radius 5 over the top: in the XZ plane towards +x, and in the YZ plane towards
/// +y.
const ARCHES: &str = r#"{"version": 1, "curves": [
    {"kind": "hermite", "points": [[0, 2, 0], [10, 2, 0]], "tangents": [[0, 0, 1], [0, 0, -1]]},
    {"kind": "hermite", "points": [[20, 0, 0], [20, 10, 0]], "tangents": [[0, 0, 1], [0, 0, -1]]}]}"#;
const HILLS: &str = include_str!("../../assets/examples/twin-hills.json");
const HELIX: &str = include_str!("../../assets/examples/helix.json");
const PATCH: &str = "1\n2 1\n0 0 0\n0 8 0\n5 0 6\n5 8 6\n10 0 0\n10 8 0\n";

fn place(value: &Value) -> Place {
    Place::from_fn(|axis, _| value[axis].as_f64().unwrap())
}

fn bows(path: &Value) -> Vec<Bow> {
    let bow = |segment: &Value| {
        let [start, end] = ["start", "end"].map(|name| place(&segment[name]));
        Bow::through([
            start,
            segment.get("mid").map_or((start + end) / 2.0, place),
            end,
        ])
    };
    path["segments"]
        .as_array()
        .unwrap()
        .iter()
        .map(bow)
        .collect()
}

fn sections(normal: &str) -> String {
    HILLS.replace(
        "[0, 0, 1], \"spacing\": 2",
        &format!("{normal}, \"spacing\": 7"),
    )
}

#[test]
fn json_and_csv_give_centres_radii_and_normals() {
    let sandbox = Sandbox::with("a.json", ARCHES);
    let arc = &sandbox.run("fit a.json --format json").json()["paths"][0]["segments"][0];
    assert!(
        (place(&arc["center"]) - Place::new(5.0, 2.0, 0.0)).norm()
            + (place(&arc["normal"]) - Place::y()).norm()
            < 1e-9
    );
    let table = sandbox.run("fit a.json --format csv").stdout;
    let row = table
        .lines()
        .next()
        .unwrap()
        .split(',')
        .zip(table.lines().nth(2).unwrap().split(','));
    let cells: std::collections::HashMap<&str, f64> = row
        .filter_map(|(name, cell)| Some((name, cell.parse().ok()?)))
        .collect();
    assert!(
        (cells["normal_x"] + 1.0).abs() + (cells["radius"] - 5.0).abs() + cells["center_z"].abs()
            < 1e-9,
        "{table}"
    );
}

#[test]
fn arcs_in_g18_and_g19_turn_the_right_way() {
    let ran = Sandbox::with("a.json", ARCHES).run("fit a.json --format gcode --order one-way");
    // Seen from +y the first arch runs counter-clockwise, and seen from +x the second runs
    // clockwise.
    let after = |plane: &str| ran.stdout.split(&format!("\n{plane}\n")).nth(1).unwrap();
    assert!(
        after("G18").starts_with("G3 X") && after("G19").starts_with("G2 Y"),
        "{}",
        ran.stdout
    );
    assert!(ran.stdout.contains("no gouge check") && ran.stderr.contains("no gouge check"));
}

#[test]
fn every_export_reads_back_within_the_tolerance() {
    for json in [
        HELIX,
        HILLS,
        &sections("[1, 0, 0]"),
        &sections("[0, 1, 0]"),
        &sections("[1, 1, 0]"),
    ] {
        let sandbox = Sandbox::with("a.json", json);
        for output in ["b.nc", "b.dxf", "b.json"] {
            let ran = sandbox.run(&format!("fit a.json --method fewest -o {output}"));
            let is_slanted = json == HELIX || json.contains("[1, 1, 0]");
            assert_eq!(
                (ran.status, ran.stderr.contains("written as lines within")),
                (0, is_slanted && output == "b.nc"),
                "{}",
                ran.stderr
            );
            let checked = sandbox.run(&format!("check a.json {output}"));
            assert_eq!(
                checked.status, 0,
                "{output}: {}{}",
                checked.stdout, checked.stderr
            );
        }
    }
}

#[test]
fn passes_go_back_and_forth_or_one_way() {
    let sandbox = Sandbox::with("a.bpt", PATCH);
    let starts = |order: &str| {
        let program = sandbox
            .run(&format!("fit a.bpt --format gcode --order {order}"))
            .stdout;
        program
            .lines()
            .filter_map(|line| line.strip_prefix("G0 X")?.split(' ').next()?.parse().ok())
            .take(3)
            .collect::<Vec<f64>>()
    };
    assert_eq!(
        (starts("zigzag"), starts("one-way")),
        (vec![0.0, 10.0, 0.0], vec![0.0; 3])
    );
}

#[test]
fn patches_and_tables_with_z_are_read() {
    let output = Sandbox::with("a.bpt", PATCH)
        .run("fit a.bpt --format json")
        .json();
    assert!(
        output["paths"].as_array().unwrap().len() == 11
            && distance_to(&bows(&output["paths"][5]), Place::new(5.0, 4.0, 3.0)) <= 0.01
    );
    let places: Vec<Place> = (0..40)
        .map(|step| f64::from(step) / 5.0)
        .map(|t| Place::new(9.0 * t.cos(), 9.0 * t.sin(), t))
        .collect();
    let table: String = places
        .iter()
        .map(|place| format!("{},{},{}\n", place.x, place.y, place.z))
        .collect();
    let output = Sandbox::with("a.csv", format!("x,y,z\n{table}"))
        .run("fit a.csv --format json")
        .json();
    assert!(
        places
            .iter()
            .all(|place| distance_to(&bows(&output["paths"][0]), *place) <= 0.01)
    );
}

#[test]
fn a_damaged_patch_file_is_refused_with_its_place() {
    let sandbox = Sandbox::with("a.bpt", PATCH);
    let damaged = (0..PATCH.len() - 2)
        .map(|length| PATCH[..length].to_owned())
        .chain(
            [
                ("1\n2", "9999999999\n2"),
                ("2 1", "2 99999999"),
                ("5 8 6", "5 8 nan"),
                ("2 1", "0 1"),
            ]
            .map(|(from, to)| PATCH.replacen(from, to, 1)),
        );
    for text in damaged {
        std::fs::write(sandbox.path("a.bpt"), &text).unwrap();
        let ran = sandbox.run("fit a.bpt");
        assert!(
            ran.status == 1 && ran.stderr.contains("a.bpt: "),
            "{text:?}: {}",
            ran.stderr
        );
    }
}

#[test]
fn compare_leaves_out_the_methods_that_need_a_plane() {
    let ran = Sandbox::with("a.json", HELIX).run("compare a.json --format json");
    assert!(
        ran.json()["rows"].as_array().unwrap().len() == 3
            && ran.stderr.contains("fat-polygon is left out")
    );
}

#[test]
#[ignore = "needs rs274, from Debian's linuxcnc-uspace"]
fn linuxcnc_turns_our_arcs_in_space_as_we_do() {
    let interpreted = |json: &str| {
        let sandbox = Sandbox::with("a.json", json);
        assert_eq!(sandbox.run("fit a.json -o a.nc --order one-way").status, 0);
        sandbox.interpret("a.nc")
    };
    for json in [HELIX, HILLS, &sections("[1, 0, 0]"), &sections("[0, 1, 0]")] {
        assert!(interpreted(json).contains("_FEED("));
    }
    // Its numbers are the end and the centre in the plane's two axes, then the turns
    // counter-clockwise.
    let calls = interpreted(ARCHES);
    assert!(
        calls.contains("ARC_FEED(0.0000, 10.0000, 0.0000, 5.0000, 1, 2.0000")
            && calls.contains("ARC_FEED(10.0000, 0.0000, 5.0000, 0.0000, -1, 20.0000"),
        "{calls}"
    );
}
