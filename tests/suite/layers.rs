//! Each part of the source uses only those before it.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 12] =
    ["geometry", "curve", "arc", "measure", "fit", "toolpath", "inspect", "document", "formats", "cli", "edit", "app"];
const WINDOW_CRATES: [&str; 3] = ["egui", "eframe", "rfd"];

/// Tests aside, which may load examples.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.file_stem().unwrap() != "tests");
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn dependencies_run_one_way() {
    let (root, mut uses) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), 0);
    for (rank, layer) in LAYERS.into_iter().enumerate() {
        for path in sources(&root.join(layer)) {
            let text = fs::read_to_string(&path).unwrap();
            let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            // Through the root, a public name would hide the layer that it comes from.
            for used in
                code.split("crate::").skip(1).map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next().unwrap())
            {
                assert!(LAYERS[..=rank].contains(&used), "{} uses crate::{used}", path.display());
                uses += 1;
            }
            assert!(layer == "app" || !WINDOW_CRATES.iter().any(|name| code.contains(name)), "{}", path.display());
        }
    }
    assert!(uses > 100);
}

/// `cargo install` leaves those out, and then refuses the manifest.
#[test]
fn no_feature_names_a_dependency_of_the_tests() {
    let section =
        |name: &str| include_str!("../../Cargo.toml").split(name).nth(1).unwrap().split("\n[").next().unwrap();
    let mut names = section("[dev-dependencies]").lines().filter_map(|line| line.split_once(" = "));
    assert!(names.all(|(name, _)| !section("[features]").contains(name)));
}
