//! DXF in. The files are written as "code value" pairs parted by commas.

use crate::cli::{Ran, Sandbox, assert_passes, paths};
use crate::oracle::Piece;

pub fn file(before: &str, entities: &str) -> String {
    let pairs = format!("{before},0 SECTION,2 ENTITIES,{entities},0 ENDSEC,0 EOF");
    pairs
        .split(',')
        .filter(|pair| !pair.trim().is_empty())
        .map(|pair| pair.trim().replacen(' ', "\n", 1) + "\n")
        .collect()
}

fn run(before: &str, entities: &str) -> Ran {
    Sandbox::with("a.dxf", file(before, entities))
        .run("fit a.dxf --units mm --tol 0.001 --format json")
}

fn drawn(before: &str, entities: &str) -> Vec<Vec<Piece>> {
    paths(&run(before, entities).json())
}

fn line([x, y]: [f64; 2], [to_x, to_y]: [f64; 2]) -> String {
    format!("0 LINE,8 0,10 {x},20 {y},11 {to_x},21 {to_y},")
}

fn block(name: &str, entities: &str) -> String {
    format!("0 BLOCK,8 0,2 {name},70 0,10 0,20 0,{entities},0 ENDBLK,")
}

fn blocks(blocks: &str) -> String {
    format!("0 SECTION,2 BLOCKS,{blocks},0 ENDSEC")
}

const QUARTER: &str = "0 ARC,8 0,10 1,20 0,40 1,50 0,51 90";

#[test]
fn units_are_honoured_or_said_to_be_assumed() {
    for (code, length) in [
        (Some(1), 25.4),
        (Some(4), 1.0),
        (Some(6), 1000.0),
        (Some(0), 1.0),
        (None, 1.0),
    ] {
        let header = code
            .map(|code| format!("0 SECTION,2 HEADER,9 $INSUNITS,70 {code},0 ENDSEC"))
            .unwrap_or_default();
        let ran = run(&header, &line([0.0, 0.0], [1.0, 0.0]));
        assert_eq!(
            (
                paths(&ran.json())[0][0].length,
                ran.stderr.contains("assumed")
            ),
            (length, code.unwrap_or(0) == 0)
        );
    }
}

#[test]
fn mirrored_arcs_and_blocks_are_placed_as_cad_draws_them() {
    let top = std::f64::consts::FRAC_1_SQRT_2;
    assert_passes(
        &drawn("", &format!("{QUARTER},210 0,220 0,230 -1"))[0],
        &[[-2.0, 0.0], [-1.0 - top, top]],
        1e-12,
    );
    let defined =
        blocks(&(block("q", QUARTER) + &block("outer", "0 INSERT,8 0,2 q,10 0,20 10,50 90")));
    let placed = |insert: &str| drawn(&defined, &format!("0 INSERT,8 0,{insert}"));
    assert_passes(
        &placed("2 q,10 5,20 0,41 -1,43 0")[0],
        &[[3.0, 0.0], [4.0 - top, top]],
        1e-12,
    );
    assert_passes(
        &placed("2 q,10 0,20 0,41 3,42 1")[0],
        &[[3.0 + 3.0 * top, top]],
        1e-3,
    );
    assert_passes(
        &placed("2 outer,10 1,20 0")[0],
        &[[1.0, 12.0], [0.0, 11.0]],
        1e-12,
    );
    let array = placed("2 q,10 0,20 0,70 3,71 2,44 10,45 20");
    assert_eq!((array.len(), array[5][0].start), (6, [22.0, 20.0]));
}

#[test]
fn a_splines_numbers_win_over_its_flags() {
    let controls = "10 0,20 0,10 2,20 4,10 4,20 0,10 6,20 4,10 8,20 0";
    let spline = |flags: u8, knots: &[u8], rest: &str| {
        format!(
            "0 SPLINE,8 0,70 {flags},71 2,{}{rest}",
            knots
                .iter()
                .map(|knot| format!("40 {knot},"))
                .collect::<String>()
        )
    };
    let cornered = &drawn(
        "",
        &spline(
            1,
            &[0, 0, 0, 1, 1, 2, 2, 2],
            &format!("{controls},11 9,21 9,11 7,21 7"),
        ),
    )[0];
    assert_passes(cornered, &[[2.0, 2.0], [4.0, 0.0], [8.0, 0.0]], 1e-3);
    let weighted = "41 1,41 0.7071067811865476,41 1,10 1,20 0,10 1,20 1,10 0,20 1";
    assert_eq!(
        drawn("", &spline(7, &[0, 0, 0, 1, 1, 1], weighted))[0].len(),
        1
    );
    let short = run("", &spline(0, &[1, 2], controls));
    assert!(
        short.stderr.contains("repaired")
            && paths(&short.json())[0].last().unwrap().end == [8.0, 0.0]
    );
    let periodic = run("", &spline(3, &[0, 1, 2, 3, 4, 5], controls)).json();
    assert_eq!(periodic["paths"][0]["closed"], true);
    assert_passes(&paths(&periodic)[0], &[[1.0, 2.0], [4.0, 0.0]], 1e-3);
}

#[test]
fn fit_points_give_the_chord_length_cubic() {
    let points = "0 SPLINE,8 0,70 0,71 3,11 0,21 0,11 3,21 4,11 6,21 0";
    // The natural cubic is three quarters of its height less an eighth of a quarter, halfway up.
    assert_passes(&drawn("", points)[0], &[[3.0, 4.0], [1.5, 2.75]], 1e-3);
    assert!(
        drawn("", &format!("{points},12 1,22 0,32 0,13 1,23 0,33 0"))[0][0]
            .heading
            .abs()
            < 1e-9
    );
}

#[test]
fn polylines_and_ellipses_are_read_and_the_rest_is_counted() {
    let layers = "0 SECTION,2 TABLES,0 TABLE,2 LAYER,0 LAYER,2 dark,70 0,62 -7,0 ENDTAB,0 ENDSEC";
    let entities = "0 LWPOLYLINE,8 0,90 2,70 0,10 0,20 0,42 2,10 2,20 0,\
        0 POLYLINE,8 0,66 1,70 1,0 VERTEX,8 0,10 10,20 0,42 1,0 VERTEX,8 0,10 12,20 0,0 SEQEND,\
        0 ELLIPSE,8 0,10 20,20 0,11 0,21 4,40 0.5,41 0,42 3.141592653589793,\
        0 CIRCLE,8 dark,10 0,20 0,40 9,0 TEXT,8 0,1 a,0 POINT,8 0,10 1,20 1";
    let ran = run(layers, entities);
    let found = paths(&ran.json());
    assert_eq!((found.len(), found[0].len(), found[1].len()), (3, 1, 2));
    assert_passes(
        &found.concat(),
        &[[1.0, -2.0], [11.0, -1.0], [18.0, 0.0], [20.0, -4.0]],
        1e-3,
    );
    assert!(
        ["1 × TEXT", "1 × POINT", "1 × CIRCLE came in hidden"]
            .iter()
            .all(|words| ran.stderr.contains(words)),
        "{}",
        ran.stderr
    );
}

#[test]
fn loose_pieces_become_one_closed_path_and_the_gap_is_paid_for() {
    let sides = [
        line([0.0, 0.0], [4.0, 0.0]),
        line([0.0, 4.0], [0.0, 0.00005]),
        line([0.0, 4.0], [4.0, 4.0]),
        line([4.0, 0.0], [4.0, 4.0]),
        line([4.0, 4.0], [4.0, 0.0]),
    ];
    let output = run("", &sides.concat()).json();
    assert_eq!(
        (paths(&output).concat().len(), &output["paths"][0]["closed"]),
        (4, &true.into())
    );
    assert!((5e-5..6e-5).contains(&output["paths"][0]["error_bound"].as_f64().unwrap()));
    // Two arcs that miss each other are each still one arc.
    assert_eq!(
        drawn(
            "",
            &format!("{QUARTER},0 ARC,8 0,10 1.00003,20 3,40 2,50 180,51 270")
        )
        .iter()
        .map(Vec::len)
        .collect::<Vec<_>>(),
        [2]
    );
}

#[test]
fn bombs_cycles_and_damage_are_refused() {
    let whole = file("", QUARTER);
    for (text, words) in [
        (
            file(&blocks(&block("a", "0 INSERT,8 0,2 a")), "0 INSERT,8 0,2 a"),
            "a cycle",
        ),
        (
            file(
                &blocks(&block("a", QUARTER)),
                "0 INSERT,8 0,2 a,70 30000,71 30000,44 1,45 1",
            ),
            "limit of 1000000",
        ),
        (whole[..whole.len() / 2].to_owned(), "truncated"),
        (whole.replace("40\n1\n", "40\n1,5\n"), "line 14: \"1,5\""),
    ] {
        let ran = Sandbox::with("a.dxf", text).run("fit a.dxf");
        assert!(
            ran.status == 1 && ran.stderr.contains(words),
            "{words}: {}",
            ran.stderr
        );
    }
}

#[test]
fn binary_dxf_reads_as_text_does() {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    let text = file("", QUARTER);
    for pair in text.lines().collect::<Vec<_>>().chunks(2) {
        let code: u16 = pair[0].parse().unwrap();
        bytes.extend(code.to_le_bytes());
        bytes.extend(if code < 10 {
            [pair[1].as_bytes(), b"\0"].concat()
        } else {
            pair[1].parse::<f64>().unwrap().to_le_bytes().to_vec()
        });
    }
    assert_eq!(
        Sandbox::with("a.dxf", bytes)
            .run("fit a.dxf --units mm --tol 0.001 --format json")
            .json(),
        run("", QUARTER).json()
    );
}

#[test]
fn padded_lines_and_bare_carriage_returns_read_the_same() {
    let plain = file("", &line([0.0, 0.0], [3.0, 4.0]));
    for ending in ["  \n", " \r\n", "\r"] {
        let output = Sandbox::with("a.dxf", plain.replace('\n', ending))
            .run("fit a.dxf --format json")
            .json();
        assert_eq!(paths(&output)[0][0].end, [3.0, 4.0]);
    }
}

#[test]
fn a_spline_keeps_its_z_unless_it_is_flattened() {
    let spline = "0 SPLINE,8 0,70 0,71 3,40 0,40 0,40 0,40 0,40 1,40 1,40 1,40 1,10 0,20 0,30 0,10 4,20 0,30 0,10 4,20 4,30 0,10 0,20 4,30 5,";
    let sandbox = Sandbox::with("a.dxf", file("", spline));
    for (flag, end) in [
        ("", serde_json::json!([0.0, 4.0, 5.0])),
        ("--flatten", serde_json::json!([0.0, 4.0])),
    ] {
        let output = sandbox
            .run(&format!("fit a.dxf --format json {flag}"))
            .json();
        assert_eq!(
            output["paths"][0]["segments"]
                .as_array()
                .unwrap()
                .last()
                .unwrap()["end"],
            end
        );
    }
}

fn length(paths: &[Vec<Piece>]) -> f64 {
    let along = |piece: &Piece| {
        (0..500)
            .map(|step| {
                let [from, to] = [step, step + 1].map(|step| piece.at(f64::from(step) / 500.0));
                (to[0] - from[0]).hypot(to[1] - from[1])
            })
            .sum::<f64>()
    };
    paths.iter().flatten().map(along).sum()
}

fn hatch(edges: &[&str]) -> String {
    format!(
        "0 HATCH,8 fill,100 AcDbHatch,10 0,20 0,30 0,2 SOLID,70 1,71 0,91 1,92 1,93 {},{},97 0,75 0,76 1,98 0,",
        edges.len(),
        edges.join(",")
    )
}

#[test]
fn each_shape_arrives_once() {
    let circle = "0 CIRCLE,5 A,8 0,10 0,20 0,40 2,";
    let diamond = "0 LWPOLYLINE,5 A,8 0,90 4,70 1.0,10 2,20 0,10 0,20 2,10 -2,20 0,10 0,20 -2,";
    let halves = "0 LWPOLYLINE,8 0,90 2,70 1,10 2,20 0,42 1,10 -2,20 0,42 1,";
    let clockwise_half = hatch(&[
        "72 2,10 0,20 0,40 2,50 180,51 360,73 0",
        "72 1,10 2,20 0,11 -2,21 0",
    ]);
    let round = 4.0 * std::f64::consts::PI;
    for (entities, count, expected) in [
        (
            format!("{circle}{diamond}"),
            2,
            round + 8.0 * 2.0_f64.sqrt(),
        ),
        (format!("{circle}{circle}{halves}"), 1, round),
        (
            format!("{circle}0 ARC,5 A,8 0,10 9,20 0,40 2,50 30,51 30.00000001"),
            1,
            round,
        ),
        (
            format!("{circle}0 SPLINE,8 0,71 3,0 LINE,10 inf,20 0,11 1,21 1"),
            1,
            round,
        ),
        (clockwise_half.clone(), 1, round / 2.0 + 4.0),
        (format!("{clockwise_half}{circle}"), 2, round + 4.0),
        (
            "0 SOLID,8 0,10 0,20 0,11 3,21 0,12 0,22 2,13 3,23 2".to_owned(),
            1,
            10.0,
        ),
        (
            "0 LINE,8 Cut,10 0,20 0,11 1,21 0,0 LINE,8 CUT,10 1,20 0,11 1,21 1".to_owned(),
            1,
            2.0,
        ),
        (
            "0 LINE,8 Cut,10 0,20 0,11 1,21 0,0 LINE,8 Cut,62 3,10 1,20 0,11 1,21 1".to_owned(),
            2,
            2.0,
        ),
    ] {
        let found = drawn(
            "0 SECTION,2 HEADER,9 $EXTMIN,10 inf,20 nan,0 ENDSEC",
            &entities,
        );
        assert!(
            found.len() == count && (length(&found) - expected).abs() < 1e-3,
            "{entities}: {} of {}",
            found.len(),
            length(&found)
        );
    }
    assert_passes(&drawn("", &clockwise_half)[0], &[[0.0, 2.0]], 1e-9);
    let quarter = drawn("", &hatch(&["72 2,10 0,20 0,40 5,50 270,51 360,73 0"]));
    assert_passes(&quarter[0], &[[3.0, 4.0]], 1e-9);
    assert!((length(&quarter) - 2.5 * std::f64::consts::PI).abs() < 1e-3);
    // The angles of a hatch's ellipse are true ones, so this ends on the diagonal.
    let corner = 4.0 / 5.0_f64.sqrt();
    let end = drawn(
        "",
        &hatch(&["72 3,10 0,20 0,11 4,21 0,40 0.5,50 0,51 45,73 1"]),
    )[0]
    .last()
    .unwrap()
    .end;
    assert!((end[0] - corner).hypot(end[1] - corner) < 1e-9, "{end:?}");
}

#[test]
fn a_drawing_is_flat_at_any_height_and_through_rounding() {
    let cut = |z: f64| {
        Sandbox::with(
            "a.dxf",
            file("", &format!("0 LINE,10 0,20 0,30 7,11 9,21 0,31 {z}")),
        )
        .run("fit a.dxf --cut-z=-3 --format gcode")
    };
    let (flat, sloping) = (cut(7.0001), cut(7.1));
    assert!(flat.stdout.contains("Z-3") && flat.stderr.contains("z of up to 7 mm was ignored"));
    assert!(
        !sloping.stdout.contains("Z-3") && sloping.stderr.contains("cutting height is ignored")
    );
}

#[test]
fn fit_points_follow_their_knot_flags_and_close_smoothly() {
    // By symmetry the middle tangent is level if, and only if, the knots are even.
    let open = |flags: u32| {
        drawn(
            "",
            &format!("0 SPLINE,70 {flags},71 3,11 0,21 0,11 1,21 3,11 10,21 0"),
        )
    };
    let top = |flags: u32| {
        open(flags)[0]
            .iter()
            .flat_map(|piece| (0..=100).map(|step| piece.at(f64::from(step) / 100.0)[1]))
            .fold(0.0, f64::max)
    };
    let [chord, root, uniform] = [32, 64, 128].map(|knots| top(1024 + knots));
    assert!(
        (uniform - 3.0).abs() < 2e-3 && root > uniform + 0.02 && chord > root + 0.1,
        "{chord} {root} {uniform}"
    );

    let triangle = "11 10,21 0,11 -5,21 8.660254037844386,11 -5,21 -8.660254037844386";
    let periodic = drawn("", &format!("0 SPLINE,70 1,71 3,{triangle}"));
    // The periodic cubic through a regular triangle is at 7/8 of its radius between the points.
    assert_passes(&periodic[0], &[[-8.75, 0.0], [4.375, 7.577_722]], 1.1e-3);
    let stated = drawn(
        "",
        &format!("0 SPLINE,70 1,71 3,12 1,22 1,13 1,23 1,{triangle}"),
    );
    assert_passes(&stated[0], &[[10.02, 0.02], [9.98, -0.02]], 1.5e-3);
}
