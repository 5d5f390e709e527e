//! SVG in.

use crate::cli::{Ran, Sandbox, assert_passes, paths};
use crate::oracle::Piece;

fn run(attributes: &str, body: &str, flags: &str) -> Ran {
    let text = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" {attributes}>{body}</svg>"#
    );
    Sandbox::with("a.svg", text).run(&format!("fit a.svg --format json --tol 0.001 {flags}"))
}

/// On a page whose units are millimetres and whose y is minus ours.
const PAGE: &str = r#"width="100mm" height="100mm" viewBox="0 -100 100 100" stroke="black""#;

fn drawn(body: &str) -> Vec<Vec<Piece>> {
    paths(&run(PAGE, body, "").json())
}

#[test]
fn pages_come_in_at_their_true_size() {
    for (page, flags, side) in [
        (
            r#"width="20mm" height="20mm" viewBox="0 0 72 72""#,
            "",
            20.0,
        ),
        (r#"width="72pt" viewBox="0 0 72 72""#, "", 25.4),
        (r#"width="72px" height="72px""#, "", 19.05),
        (
            r#"width="100%" height="100%" viewBox="0 0 72 72""#,
            "",
            19.05,
        ),
        (
            r#"width="4cm" height="2cm" viewBox="0 0 72 72" preserveAspectRatio="xMinYMin""#,
            "",
            20.0,
        ),
        (r#"viewBox="0 0 72 72""#, "--input-units pt", 25.4),
        (r#"viewBox="0 0 72 72""#, "--input-units px90", 20.32),
        (r#"viewBox="0 0 72 72""#, "--width 7", 7.0),
    ] {
        let ran = run(page, r#"<rect width="72" height="72"/>"#, flags);
        assert_passes(
            &paths(&ran.json())[0],
            &[[0.0, 0.0], [side, side], [side, 0.0]],
            1e-9,
        );
        assert!(
            ran.stderr.contains(&format!("{side} × {side} mm")),
            "{}",
            ran.stderr
        );
    }
}

#[test]
fn transforms_flip_sweeps_and_keep_circles_and_ellipses_exact() {
    let slot = &drawn(
        r#"<g transform="translate(10)"><path transform="scale(1,-1)" d="M0 0h8a2 2 0 0 1 0 4h-8a2 2 0 0 1 0-4z"/></g>"#,
    )[0];
    assert_eq!(
        slot.iter()
            .map(|piece| piece.sweep.to_degrees().round())
            .collect::<Vec<_>>(),
        [0.0, 180.0, 0.0, 180.0]
    );
    assert_passes(slot, &[[20.0, 2.0], [8.0, 2.0]], 1e-12);
    assert_eq!(
        drawn(r#"<circle r="5" style="transform: rotate(33deg) scale(2)"/>"#)[0].len(),
        2
    );
    let skewed =
        [0.3_f64, 2.0, 4.4].map(|angle| [5.0 * (angle.cos() + angle.sin()), -5.0 * angle.sin()]);
    assert_passes(
        &drawn(r#"<circle r="5" transform="skewX(45)"/>"#)[0],
        &skewed,
        1e-3,
    );
}

#[test]
fn every_path_command_and_shape_is_read() {
    let compact = &drawn(r#"<path d="M2 2a3 3 0 016 0"/>"#)[0];
    assert!(compact.len() == 1 && compact[0].end == [8.0, -2.0]);
    assert_passes(compact, &[[5.0, 1.0]], 1e-12);
    assert_passes(
        &drawn(r#"<path d="M0 0C0 4 4 4 4 0s4-4 4 0Q10 4 12 0t4 0V5H20"/>"#)[0],
        &[
            [2.0, -3.0],
            [6.0, 3.0],
            [10.0, -2.0],
            [14.0, 2.0],
            [18.0, -5.0],
        ],
        1e-3,
    );
    assert_passes(
        &drawn(r#"<path d="M0 0A5 5 0 1 0 6 0"/>"#)[0],
        &[[3.0, -9.0]],
        1e-12,
    );
    assert_passes(
        &drawn(r#"<path d="M0 0A2 1 90 0 1 0 8"/>"#)[0],
        &[[2.0, -4.0]],
        1e-3,
    );
    let shapes = drawn(
        r#"<rect width="9" height="6" ry="1"/><polygon points="0,0 3,0 0,4"/><polyline points="0 0 3 0 0 4"/><line x2="50%"/><path d="M0 0h1m2 0h1"/>"#,
    );
    assert_eq!(
        shapes.iter().map(Vec::len).collect::<Vec<_>>(),
        [8, 3, 2, 1, 1, 1]
    );
    assert!((shapes[3][0].length - 50.0).abs() < 1e-12);
}

#[test]
fn hidden_content_stays_out_and_clones_come_in() {
    let body = r##"<style>.off { display: none }</style><defs><line id="a" x2="1"/></defs>
        <symbol id="s" viewBox="0 0 1 1"><line x2="1"/></symbol><marker><line x2="9"/></marker><clipPath id="c"><line x2="9"/></clipPath>
        <g style="fill:none;display:none"><line x2="9"/></g><line class="off" x2="9"/>
        <g visibility="hidden"><line x2="9"/><line x2="2" visibility="visible" clip-path="url(#c)"/></g>
        <use xlink:href="#a" x="5"/><use href="#s" width="3" height="3"/><use href="https://example.invalid/a.svg#a"/>
        <text>words</text><image href="a.png"/>"##;
    let ran = run(PAGE, body, "");
    assert_eq!(
        paths(&ran.json())
            .iter()
            .map(|path| path[0].end[0].round())
            .collect::<Vec<_>>(),
        [2.0, 6.0, 3.0]
    );
    assert!(
        [
            "hidden element",
            "convert it to paths",
            "1 × picture",
            "not in this file"
        ]
        .iter()
        .all(|words| ran.stderr.contains(words)),
        "{}",
        ran.stderr
    );
}

#[test]
fn awkward_cubics_give_a_line_a_loop_or_a_notice() {
    let found = drawn(
        r#"<path d="M0 0C5 5 5 5 5 5"/><path d="M0 0C9 6-9 6 0 0"/><path d="M1 1C1 1 1 1 1 1"/><path d="M0 0C50 1 50 2 0 3"/>"#,
    );
    assert!(found.len() == 3 && found[0].len() == 1 && found[0][0].sweep == 0.0);
    assert_passes(&found[1], &[[0.0, -4.5]], 1e-3);
    assert_passes(&found[2], &[[37.5, -1.5]], 1e-3);
}

#[test]
fn bombs_cycles_and_damage_are_refused() {
    let doubling: String = (1..40)
        .map(|level| {
            format!(
                r##"<g id="g{level}"><use href="#g{0}"/><use href="#g{0}"/></g>"##,
                level - 1
            )
        })
        .collect();
    for (body, words) in [
        (r##"<g id="a"><use href="#a"/></g>"##.to_owned(), "a cycle"),
        (
            format!(r##"<defs><g id="g0"/>{doubling}</defs><use href="#g39"/>"##),
            "limit of 1000000 elements",
        ),
        ("<g>".repeat(100_000), "nests deeper"),
        (
            "\n\n<path d='M0 0 L 1 x'/>".to_owned(),
            "line 3, <path>: d:",
        ),
        (
            "<circle r='1e300'/>".to_owned(),
            "coordinates must be finite",
        ),
        ("<rect width='ten' height='1'/>".to_owned(), "width:"),
        ("<text>only</text>".to_owned(), "holds no curves; 1 × text"),
    ] {
        let ran = run(PAGE, &body, "");
        assert!(
            ran.status == 1 && ran.stderr.contains(words),
            "{words}: {}",
            ran.stderr
        );
    }
    let entities = format!(
        "<!DOCTYPE svg [<!ENTITY a '{}'>]><svg><desc>{}</desc></svg>",
        "x".repeat(100_000),
        "&a;".repeat(100_000)
    );
    assert!(
        Sandbox::with("a.svg", entities)
            .run("fit a.svg")
            .stderr
            .contains("entities could expand")
    );
}

/// The box round the ends of all segments, with the page's y.
fn extent(ran: &Ran) -> [f64; 4] {
    let ends: Vec<[f64; 2]> = paths(&ran.json())
        .concat()
        .iter()
        .flat_map(|piece| [piece.start, piece.end])
        .map(|[x, y]| [x, -y])
        .collect();
    let least = |axis: usize, sign: f64| {
        sign * ends
            .iter()
            .map(|end| sign * end[axis])
            .fold(f64::INFINITY, f64::min)
    };
    [least(0, 1.0), least(1, 1.0), least(0, -1.0), least(1, -1.0)]
        .map(|value| (value * 1e3).round() / 1e3)
}

#[test]
fn style_sheets_are_read_as_a_browser_reads_them() {
    let plain = [2.0, 4.0, 10.0, 8.0];
    for (sheet, expected) in [
        (
            "rect { --a: {b}; *zoom: 1; color; display: inline } #no { what: ?; display: none }",
            plain,
        ),
        (
            "@font-face { src: url(a;b) } a:hover, ::x, g > :not(.keep) { display: none }",
            plain,
        ),
        (
            "@media print { .keep { display: none } } @media screen { rect:nth-child(2) { display: none } }",
            plain,
        ),
        (
            "#no { display: none !important } g #no { display: inline }",
            plain,
        ),
        (
            "[id^=n] { --gone: none; display: /* why not */ VAR_HERE }",
            plain,
        ),
        (
            "#no { opacity: 0% } .keep { width: 1in; x: -2px }",
            [-2.0, 4.0, 94.0, 8.0],
        ),
        (
            "#no { fill: transparent; stroke: none } g { font-size: 200% } .keep { height: 0.5em; width: 1rem }",
            [2.0, 4.0, 18.0, 20.0],
        ),
        (
            "#no { fill-opacity: 0; stroke-width: 0 } .keep { transform: translateY(10%) scaleX(2) }",
            [4.0, 14.0, 20.0, 18.0],
        ),
        (
            "#no { display: none } .keep { transform: rotate(0.25turn); transform: spin(3) }",
            [-8.0, 2.0, -4.0, 10.0],
        ),
        (
            "#no { display: none } g { transform-box: fill-box; transform-origin: center; rotate: 90deg }",
            [4.0, 2.0, 8.0, 10.0],
        ),
    ] {
        let sheet = sheet.replace("VAR_HERE", "var(--unset, var(--gone))");
        let body = format!(
            "<style>{sheet}</style><g><rect class='a keep' x='2' y='4' width='8' height='4'/><rect id='no' width='50' height='50'/></g>"
        );
        assert_eq!(extent(&run(PAGE, &body, "")), expected, "{sheet}");
    }
}

#[test]
fn what_differs_from_the_picture_gets_a_notice_and_nothing_else_does() {
    let clip = "<clipPath id='c'><use href='#r'/></clipPath><defs><rect id='r' width='9' height='9'/></defs>";
    for (body, words) in [
        ("<rect width='9' height='9' clip-path='url(#c)'/>", ""),
        (
            "<g clip-path='url(#c)'><circle cx='5' cy='5' r='5'/></g>",
            "cut by a clip",
        ),
        (
            "<svg width='5' height='5' overflow='visible'><rect width='9' height='9'/></svg>",
            "",
        ),
        (
            "<svg width='5' height='5'><rect width='9' height='9'/></svg>",
            "cut by a clip",
        ),
        ("<g style='marker: url(#m)'><line x2='9'/></g>", "markers"),
        ("<line x2='9' stroke-dasharray='3'/>", "dashed"),
        ("<line x2='9' stroke-dasharray='3 0'/>", ""),
        ("<polyline points='0 0 9 0 9 9'/>", "is open"),
        ("<polyline points='0 0 9 0 9 9' fill='none'/>", ""),
        (
            "<line x2='9'/><line y2='9' stroke='none'/>",
            "paints nothing came in hidden",
        ),
        ("<line x2='9' stroke='none'/>", ""),
        ("<path d='M0 0H9 L' fill='none'/>", "line 1, <path>: d:"),
        (
            "<line x2='9' transform='scale(NaN)'/>",
            "<line>: transform:",
        ),
        (
            "<switch><line y2='9' systemLanguage='fr'/><line x2='9' systemLanguage='de, en-GB'/></switch>",
            "",
        ),
    ] {
        let ran = run(PAGE, &format!("{clip}{body}"), "");
        assert_eq!(paths(&ran.json()).len(), 1, "{body}");
        assert!(
            ran.stderr.contains(words) && (ran.stderr.lines().count() == 1) == words.is_empty(),
            "{body}: {}",
            ran.stderr
        );
    }
}

#[test]
fn an_old_inkscape_page_is_pointed_out_and_read_at_its_own_scale() {
    let page = "xmlns:inkscape='http://www.inkscape.org/namespaces/inkscape' inkscape:version='0.91 r1' width='2in' height='1in'";
    let body = "<rect width='180' height='90'/>";
    assert!(run(page, body, "").stderr.contains("--input-units px90"));
    assert_eq!(
        extent(&run(page, body, "--input-units px90")),
        [0.0, -25.4, 50.8, 0.0]
    );
    assert!(
        !run(&page.replace("0.91", "1.3"), body, "")
            .stderr
            .contains("px90")
    );
}

#[test]
fn compressed_files_and_stray_bytes_at_the_end_are_read() {
    use std::io::Write;
    let text = "<svg xmlns='http://www.w3.org/2000/svg'><circle r='9'/></svg>\0x";
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    assert_eq!(
        paths(
            &Sandbox::with("a.svgz", &packed)
                .run("fit a.svgz --format json")
                .json()
        )[0]
        .len(),
        2
    );
    assert!(
        Sandbox::with("a.svgz", &packed[..packed.len() - 9])
            .run("fit a.svgz")
            .stderr
            .contains("truncated")
    );
}

#[test]
fn the_page_grows_to_hold_the_cut_and_the_cut_keeps_its_place() {
    for (shape, flags, view_box) in [
        ("<rect width='40' height='30'/>", "--kerf 2", "-1 -1 42 32"),
        (
            "<rect x='9' y='9' width='31' height='9'/>",
            "--kerf 2",
            "0 0 41 30",
        ),
        (
            "<rect x='1' y='1' width='38' height='28'/>",
            "--kerf 2",
            "0 0 40 30",
        ),
        ("<path d='M5 30H9'/>", "--offset=-3", "0 0 40 33"),
        ("<path d='M-4 5H9V9'/>", "", "-4 0 44 30"),
        (
            "<ellipse cx='20' cy='15' rx='20' ry='15' transform='rotate(180 20 15)'/>",
            "",
            "0 0 40 30",
        ),
    ] {
        let text = format!(
            "<svg width='40mm' height='30mm' viewBox='0 0 40 30' fill='none' stroke='red'>{shape}</svg>"
        );
        let sandbox = Sandbox::with("a.svg", text);
        sandbox.run(&format!("fit a.svg -o b.svg {flags}"));
        let written = sandbox.read("b.svg");
        let numbers = |text: &str| -> Vec<f64> {
            let numbers = text.split(' ').map(|number| number.parse::<f64>().unwrap());
            numbers.map(|number| (number * 1e9).round()).collect()
        };
        let (_, rest) = written.split_once("viewBox=\"").unwrap();
        assert_eq!(
            numbers(rest.split('"').next().unwrap()),
            numbers(view_box),
            "{shape}"
        );
        let checked = sandbox.run(&format!("check a.svg b.svg {flags}"));
        assert_eq!(checked.status, 0, "{shape}: {}", checked.stdout);
    }
}
