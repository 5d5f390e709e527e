use super::*;

fn with_curve(fields: &str) -> String {
    format!(r#"{{"version": 1, "curves": [{{"name": "c", {fields}}}]}}"#)
}

fn arch(more: &str) -> String {
    with_curve(&format!(
        r#""kind": "nurbs", "degree": 2, "points": [[0, 0], [1, 2], [3, 0]]{more}"#
    ))
}

#[test]
fn every_example_opens_fits_and_survives_saving() {
    for example in EXAMPLES {
        let document = example.document().unwrap();
        let curves = document.curves_in_space().unwrap();
        assert!(
            !curves.is_empty()
                && curves
                    .iter()
                    .all(|(_, curve)| crate::fit_in_space(curve, document.options()).is_ok()),
            "{}",
            example.title
        );
        assert_eq!(Document::from_json(&document.to_json()).unwrap(), document);
    }
}

#[test]
fn version_2_opens_whole_and_is_written_only_where_it_is_needed() {
    let text = include_str!("../../tests/fixtures/version-2.json");
    let mut document = Document::from_json(text).unwrap();
    let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(value(&document.to_json()), value(text));
    document.scale(2.0);
    assert_eq!(document.options.detail.take(), Some(0.4));
    assert_eq!(value(&document.to_json())["version"], 2);
    let mut plain = Document::default();
    plain.add("step", document.entries().next().unwrap().body.clone());
    assert_eq!(value(&plain.to_json())["version"], 1);
}

#[test]
fn version_3_opens_whole_and_is_written_only_where_it_is_needed() {
    let text = include_str!("../../tests/fixtures/version-3.json");
    let mut document = Document::from_json(text).unwrap();
    let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(value(&document.to_json()), value(text));
    let version = |document: &Document| value(&document.to_json())["version"].clone();
    document.scale(2.0);
    assert_eq!(std::mem::take(&mut document.gap), 1.0);
    assert_eq!(version(&document), 3);
    document.update_all(|entry| entry.role = None);
    assert_eq!(version(&document), 3);
    document.update_layers(|layer| layer.kerf_side = Default::default());
    let flourish = document
        .entries()
        .find(|entry| &*entry.name == "flourish")
        .unwrap()
        .id;
    let mut with_tensions = document.clone();
    with_tensions.machine = None;
    assert_eq!(version(&with_tensions), 3);
    document.remove(flourish);
    assert_eq!(version(&document), 3);
    assert_eq!(
        document.machine.take().unwrap().rapid,
        [9000.0, 8000.0, 2000.0]
    );
    assert_eq!(version(&document), 2);
}

#[test]
fn each_setting_of_the_machine_is_in_a_fixture() {
    let fields = |machine: &serde_json::Value| -> Vec<String> {
        machine.as_object().unwrap().keys().cloned().collect()
    };
    let fixtures = [
        include_str!("../../tests/fixtures/version-2.json"),
        include_str!("../../tests/fixtures/version-3.json"),
    ];
    let saved = fixtures
        .map(|text| fields(&serde_json::from_str::<serde_json::Value>(text).unwrap()["machine"]))
        .concat();
    for field in fields(&serde_json::to_value(Machine::default()).unwrap()) {
        assert!(saved.contains(&field), "{field}");
    }
}

#[test]
fn version_1_opens_whole() {
    let text = include_str!("../../tests/fixtures/version-1.json");
    let mut document = Document::from_json(text).unwrap();
    let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(value(&document.to_json()), value(text));
    assert!(
        document.curves().count() == 7
            && document
                .curves()
                .all(|(_, curve)| crate::fit(&curve, document.options()).is_ok())
    );
    document.update_all(|entry| entry.hidden = false);
    assert!(
        document
            .curves_in_space()
            .unwrap()
            .iter()
            .all(|(_, curve)| crate::fit_in_space(curve, document.options()).is_ok())
    );
}

#[test]
fn bad_input_names_the_place_and_the_cause() {
    for (text, words) in [
        (String::new(), "line 1"),
        ("{\n\"version\": 1,\n\"curves\": [".to_owned(), "line 3"),
        ("[1, 2]".to_owned(), "line 1"),
        (r#"{"version": 4, "novel": 1}"#.to_owned(), "newer"),
        (r#"{"curves": []}"#.to_owned(), "missing field `version`"),
        (
            r#"{"version": 1, "tolerance": -1, "curves": []}"#.to_owned(),
            "tolerance: must be a positive number",
        ),
        (
            r#"{"version": 1, "units": "yd", "curves": []}"#.to_owned(),
            "units: unknown variant `yd`",
        ),
        (arch(r#", "weight": [1, 2, 1]"#), "unknown field `weight`"),
        (arch(r#", "weights": [1, 1]"#), "3 points need 3 weights"),
        (
            arch(r#", "weights": [1, 0, 1]"#),
            "curves[0] \"c\": weights[1]",
        ),
        (
            arch(r#", "weights": [1, 1e13, 1]"#),
            "weights[0]: the greatest weight",
        ),
        (arch(r#", "weights": [1, NaN, 1]"#), "must be finite"),
        (
            arch(r#", "weights": [1, 1e999, 1]"#),
            "curves[0].weights[1]",
        ),
        (arch(r#", "weights": [1, -1e999, 1]"#), "must be finite"),
        (arch(r#", "knots": [0, 1]"#), "need 6 knots"),
        (
            arch(r#", "knots": [0, 0, 1, 0, 1, 1]"#),
            "knots[3]: knots must not decrease",
        ),
        (arch(r#", "knots": [1, 1, 1, 1, 1, 1]"#), "these are equal"),
        (
            arch(r#", "tangents": []"#),
            "tangents: this kind of curve has no such field",
        ),
        (
            arch("").replace("\"degree\": 2", "\"degree\": 0"),
            "degree: must be from 1",
        ),
        (
            arch("").replace("\"degree\": 2", "\"degree\": 2.5"),
            "curves[0] \"c\": degree: expected a whole number",
        ),
        (
            arch("").replace("[1, 2]", "[1]"),
            "points[1]: expected [x, y]",
        ),
        (
            arch("").replace("[1, 2]", "[1, 2e200]"),
            "points[1]: coordinates must be finite",
        ),
        (
            with_curve(
                r#""kind": "hermite", "points": [[0, 0], [1, 0]], "tangents": [[1, 1], [0, 0]]"#,
            ),
            "tangents[1]",
        ),
    ] {
        let message = Document::from_json(&text).unwrap_err().to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn text_is_read_as_editors_save_it() {
    let text = arch("").replace("\"c\"", "\"é\"");
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), little, big] {
        assert_eq!(decode(&bytes).unwrap(), text);
    }
    assert!(
        decode(b"{\n\"caf\xe9\"}")
            .unwrap_err()
            .to_string()
            .starts_with("line 2")
    );
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions_and_leaves_nothing_behind() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let real = folder.path().join("real.json");
    let link = folder.path().join("link.json");
    fs::write(&real, "old").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    Document::default().save(&link).unwrap();
    assert!(link.is_symlink() && Document::open(&real).is_ok());
    assert_eq!(
        fs::metadata(&real).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn errors_have_kinds() {
    let kind = |text: &str| Document::from_json(text).unwrap_err().kind();
    assert_eq!(kind("{"), FileErrorKind::Invalid);
    assert_eq!(
        kind(&arch(r#", "weights": [1, 0, 1]"#)),
        FileErrorKind::Invalid
    );
    assert_eq!(kind(r#"{"version": 99}"#), FileErrorKind::Unsupported);
    assert_eq!(
        kind(r#"{"version": 1, "tolerance": -1, "curves": []}"#),
        FileErrorKind::Setting
    );
    let missing = Document::open(tempfile::tempdir().unwrap().path().join("missing.json"));
    assert_eq!(
        missing.unwrap_err().kind(),
        FileErrorKind::Io(std::io::ErrorKind::NotFound)
    );
}

#[test]
fn a_drive_that_cannot_flush_is_no_failure_but_a_full_one_is() {
    use std::io::ErrorKind;

    let flush = |kind: ErrorKind| super::storage::unless_unsupported(Err(kind.into()));
    assert!(flush(ErrorKind::Unsupported).is_ok() && flush(ErrorKind::StorageFull).is_err());
}

#[test]
fn a_file_that_is_held_for_a_moment_is_replaced_and_one_that_stays_held_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let replace = |mut refusals: u32| {
        let temporary = tempfile::NamedTempFile::new_in(&folder)
            .unwrap()
            .into_temp_path();
        super::storage::move_into_place(temporary, 3, |path| match refusals.checked_sub(1) {
            None => path.persist(folder.path().join("part.nc")),
            Some(left) => {
                refusals = left;
                Err(tempfile::PathPersistError {
                    error: std::io::ErrorKind::PermissionDenied.into(),
                    path,
                })
            }
        })
    };
    assert!(
        replace(3)
            .unwrap_err()
            .to_string()
            .contains("another program")
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    replace(2).unwrap();
    assert!(folder.path().join("part.nc").exists());
}
