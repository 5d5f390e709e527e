use super::*;

fn assert_told(file: &str, text: &str, words: &str) {
    let overrides = Overrides {
        flatten: true,
        ..Overrides::default()
    };
    let source = Source::read(text.as_bytes(), Some(Path::new(file))).unwrap();
    let notices = source.realise("", &overrides).unwrap().notices.join("\n");
    assert!(notices.contains(words), "{text}\n{notices}");
}

#[test]
fn svg_shapes_that_draw_nothing_get_a_notice() {
    for (shape, words) in [
        ("<rect width='-4' height='2'/>", "1 × shape of no size"),
        ("<circle r='var(--r)'/>", r#"r: "var(--r)" has no value"#),
    ] {
        assert_told(
            "a.svg",
            &format!("<svg><circle r='1'/>{shape}</svg>"),
            words,
        );
    }
}

#[test]
fn dxf_entities_that_nothing_can_insert_get_a_notice() {
    for before in ["", "0 BLOCK 2 *Model_Space ", "0 BLOCK 2 a 0 BLOCK 2 A "] {
        let groups = format!("0 SECTION 2 BLOCKS {before}0 ARC 40 1 0 ENDSEC 0 CIRCLE 40 2 0 EOF");
        assert_told(
            "a.dxf",
            &groups.replace(' ', "\n"),
            "ARC: it is in no block",
        );
    }
}

#[test]
fn moves_that_are_passed_over_get_a_notice() {
    for (lines, words) in [
        ("M41 G1 X9", "not checked: M41 G1"),
        ("$J=G91 X9 F100", "not checked: $J"),
        ("M2\n(end)\nG1 X9", "line 4 and on: moves after M2"),
    ] {
        assert_told("a.nc", &format!("G1 X1 F100\n{lines}"), words);
    }
}

#[test]
fn a_curve_that_keeps_its_z_is_not_said_to_be_flat() {
    let text = r#"{"version": 1, "curves": [
        {"kind": "nurbs", "locked": true, "degree": 1, "points": [[0, 0], [5, 1, 3]]}]}"#;
    assert_told("a.json", text, "except from curves that are locked");
}
