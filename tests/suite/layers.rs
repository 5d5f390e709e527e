//! Each part of the source uses only those before it.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: &[&str] = &[
    "portable", "geometry", "text", "curve", "arc", "measure", "fit", "shape", "toolpath",
    "motion", "document", "job", "formats", "check", "export", "api", "cli", "edit", "app",
];
const WINDOW_LAYERS: &[&str] = &[
    "platform",
    "widgets",
    "wording",
    "state",
    "commands",
    "plots",
    "canvas",
    "panels",
    "workspaces",
    "dialogs",
    "shell",
];
const POINT_STAGES: &[&str] = &[
    "input",
    "circle",
    "noise",
    "samples",
    "breaks",
    "runs",
    "junctions",
    "ends",
    "spline",
    "stretch",
    "refiner",
    "convexity",
    "crossings",
    "base",
    "interpolation",
];
const WINDOW_CRATES: [&str; 3] = ["egui", "eframe", "rfd"];
const READERS: [&str; 5] = ["dxf", "gcode", "patches", "svg", "table"];

/// A file of the source, without its comments.
struct Module {
    /// The names from the root of the crate down to it.
    path: Vec<String>,
    code: String,
}

impl Module {
    /// Every path in the crate that the code names, written out from the root.
    fn uses(&self) -> Vec<Vec<String>> {
        let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
        let mut uses = Vec::new();
        for statement in self.code.split(';') {
            // A group such as `use crate::app::{a, b::C}` names a path for each of its members.
            let group = statement
                .trim()
                .rsplit_once("use ")
                .and_then(|(_, used)| used.split_once("::{"));
            let written: Vec<String> = match group {
                Some((head, members)) => members
                    .split(',')
                    .map(|member| format!("{head}::{}", member.trim()))
                    .collect(),
                None => statement
                    .split(|letter| !is_in_path(letter))
                    .map(str::to_owned)
                    .collect(),
            };
            uses.extend(
                written
                    .iter()
                    .filter_map(|path| self.resolve(path.trim_end_matches('}'))),
            );
        }
        uses
    }

    fn resolve(&self, written: &str) -> Option<Vec<String>> {
        let names: Vec<&str> = written
            .split("::")
            .filter(|name| !name.is_empty())
            .collect();
        let steps_up = names.iter().take_while(|name| **name == "super").count();
        let (base, rest) = match names[..] {
            ["crate", _, ..] => (&self.path[..0], &names[1..]),
            ["super", _, ..] => (&self.path[..self.path.len() - steps_up], &names[steps_up..]),
            _ => return None,
        };
        Some(
            base.iter()
                .cloned()
                .chain(rest.iter().map(|name| (*name).to_owned()))
                .collect(),
        )
    }
}

/// The modules under `folder`, but for tests, which may use anything.
fn modules(folder: &str) -> Vec<Module> {
    fn files(folder: &Path) -> Vec<PathBuf> {
        let paths = fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let sources = paths.filter(|path| {
            !path
                .file_stem()
                .unwrap()
                .to_string_lossy()
                .ends_with("tests")
        });
        sources
            .flat_map(|path| {
                if path.is_dir() {
                    files(&path)
                } else {
                    vec![path]
                }
            })
            .collect()
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let module = |file: PathBuf| {
        let names = file.strip_prefix(&root).unwrap().with_extension("");
        let path = names
            .iter()
            .map(|name| name.to_string_lossy().into_owned())
            .filter(|name| name != "mod")
            .collect();
        let text = fs::read_to_string(&file).unwrap();
        Module {
            path,
            code: text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect(),
        }
    };
    files(&root.join(folder)).into_iter().map(module).collect()
}

/// Asserts that no module under `folder` uses a later one of `layers`, which are its parts.
fn assert_one_way(folder: &str, layers: &[&str]) {
    let depth = Path::new(folder).iter().count();
    let rank = |path: &[String]| layers.iter().position(|layer| *layer == path[depth]);
    let mut checked = 0;
    for module in modules(folder)
        .iter()
        .filter(|module| module.path.len() > depth)
    {
        if ["lib", "main"].contains(&module.path[0].as_str()) {
            continue;
        }
        let own = rank(&module.path).unwrap_or_else(|| panic!("{:?} is in no layer", module.path));
        for used in module
            .uses()
            .iter()
            .filter(|used| used.len() > depth && used[..depth] == module.path[..depth])
        {
            // A name that is reached through the root has no rank, since it would hide its layer.
            assert!(
                rank(used).is_some_and(|other| other <= own),
                "{:?} uses {used:?}",
                module.path
            );
            checked += 1;
        }
    }
    assert!(checked > layers.len());
}

#[test]
fn dependencies_run_one_way() {
    assert_one_way("", LAYERS);
    assert_one_way("app", WINDOW_LAYERS);
    assert_one_way("curve/points", POINT_STAGES);
}

#[test]
fn only_the_window_knows_its_toolkit() {
    for module in modules("").iter().filter(|module| module.path[0] != "app") {
        assert!(
            !WINDOW_CRATES.iter().any(|name| module.code.contains(name)),
            "{:?}",
            module.path
        );
    }
}

#[test]
fn only_the_platform_knows_the_desktop_from_a_browser() {
    let words = [
        "target_arch",
        "target_os",
        "std::fs",
        "std::env",
        "std::thread",
        "time::Instant",
        "rfd",
        "web_sys",
        "read_bytes",
        "write_atomically",
    ];
    for module in modules("app")
        .iter()
        .filter(|module| module.path.get(1).is_some_and(|layer| layer != "platform"))
    {
        for word in words {
            assert!(
                !module.code.contains(word),
                "{:?} names {word}",
                module.path
            );
        }
    }
}

#[test]
fn widgets_know_nothing_of_documents() {
    for module in modules("app/widgets") {
        let is_allowed =
            |used: &Vec<String>| ["app", "geometry", "text"].contains(&used[0].as_str());
        assert!(module.uses().iter().all(is_allowed), "{:?}", module.path);
    }
}

#[test]
fn no_workspace_or_dialog_uses_another() {
    for module in ["app/workspaces", "app/dialogs"]
        .into_iter()
        .flat_map(modules)
        .filter(|module| module.path.len() > 2)
    {
        for used in module
            .uses()
            .iter()
            .filter(|used| used.starts_with(&module.path[..2]))
        {
            assert!(
                used[2] == module.path[2] || used[2] == "stay",
                "{:?} uses {used:?}",
                module.path
            );
        }
    }
}

#[test]
fn only_the_state_changes_the_document() {
    for module in modules("app")
        .iter()
        .filter(|module| module.path.get(1).is_none_or(|layer| layer != "state"))
    {
        assert!(
            !module.code.contains("&mut Editor") && !module.code.contains("&mut State"),
            "{:?}",
            module.path
        );
    }
}

#[test]
fn no_reader_uses_its_dispatcher() {
    let is_reader = |module: &Module| {
        module
            .path
            .get(1)
            .is_some_and(|name| READERS.contains(&name.as_str()))
    };
    for module in modules("formats").into_iter().filter(is_reader) {
        assert!(
            !module
                .uses()
                .iter()
                .any(|used| used.iter().take(2).eq(["formats", "import"])),
            "{:?}",
            module.path
        );
    }
}

/// Asserts that only the modules under `allowed` name any of `words`, and that one of them does.
fn assert_only_in(words: &[&str], allowed: &[&str]) {
    let all = modules("");
    for word in words {
        let users: Vec<String> = all
            .iter()
            .filter(|module| module.code.contains(word))
            .map(|module| module.path.join("/"))
            .collect();
        assert!(!users.is_empty(), "nothing names {word}");
        for user in users {
            assert!(
                allowed.iter().any(|folder| user.starts_with(folder)),
                "{user} names {word}"
            );
        }
    }
}

#[test]
fn only_the_job_cuts_and_only_the_judge_measures() {
    assert_only_in(
        &[
            "Unverified",
            "trimmed_offset(",
            "are_holes(",
            "cutting_order(",
            "Boundaries::new(",
        ],
        &["toolpath", "job"],
    );
    assert_only_in(
        &["Expected::new", "collisions(", "add_refusals("],
        &["check"],
    );
    assert_only_in(
        &["dxf::write", "svg::write", "gcode::write", "json::write"],
        &["export"],
    );
}

#[test]
fn formats_and_thin_callers_fit_nothing_themselves() {
    for module in ["formats", "export", "api", "cli"]
        .into_iter()
        .flat_map(modules)
    {
        assert!(!module.code.contains("fit_chain"), "{:?}", module.path);
    }
}

#[test]
fn no_dimension_is_found_by_a_downcast() {
    // The message of a panic is read that way, and so are the values that a worker shares.
    assert_only_in(&["downcast"], &["app/platform/work", "portable"]);
}

/// `cargo install` leaves those out, and then refuses the manifest.
#[test]
fn no_feature_names_a_dependency_of_the_tests() {
    let section = |name: &str| {
        include_str!("../../Cargo.toml")
            .split(name)
            .nth(1)
            .unwrap()
            .split("\n[")
            .next()
            .unwrap()
    };
    let mut names = section("[dev-dependencies]")
        .lines()
        .filter_map(|line| line.split_once(" = "));
    assert!(names.all(|(name, _)| !section("[features]").contains(name)));
}
