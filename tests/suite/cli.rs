//! The built program, as a script would use it.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use arcwright::{Document, fit};
use serde_json::Value;
use tempfile::TempDir;

use crate::oracle::{Piece, Point, distance_to_path};

pub const ARCH: &str = r#"{"version": 1, "tolerance": 0.01, "curves": [
    {"kind": "nurbs", "name": "arch", "degree": 2, "points": [[0, 0], [5, 8], [10, 0]], "weights": [1, 2, 1]},
    {"kind": "nurbs", "name": "edge", "degree": 1, "points": [[10, 0], [0, 0], [0, -3]]}]}"#;

/// A folder to run the program in.
pub struct Sandbox(TempDir);

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 0, "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The pieces of each path in the JSON of a fit.
pub fn paths(output: &Value) -> Vec<Vec<Piece>> {
    let piece = |segment: &Value| {
        let point = |name: &str| {
            segment
                .get(name)
                .map(|point| [0, 1].map(|axis| point[axis].as_f64().unwrap()))
        };
        let (start, end) = (point("start").unwrap(), point("end").unwrap());
        point("mid").map_or(Piece::line(start, end), |mid| {
            Piece::through(start, mid, end)
        })
    };
    output["paths"]
        .as_array()
        .unwrap()
        .iter()
        .map(|path| {
            path["segments"]
                .as_array()
                .unwrap()
                .iter()
                .map(piece)
                .collect()
        })
        .collect()
}

/// Asserts that every one of `points` is on the path.
#[track_caller]
pub fn assert_passes(path: &[Piece], points: &[Point], within: f64) {
    assert!(
        points
            .iter()
            .all(|point| distance_to_path(path, *point) <= within),
        "{points:?} on {path:?}"
    );
}

impl Sandbox {
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.put(name, content);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, line: &str) -> Ran {
        self.run_on_threads(line, 2)
    }

    /// The calls to the machine that LinuxCNC makes of a program, which it must accept.
    #[track_caller]
    pub fn interpret(&self, name: &str) -> String {
        let output = Command::new("rs274")
            .arg("-g")
            .arg(self.path(name))
            .env("HOME", self.path(""))
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn run_on_threads(&self, line: &str, threads: usize) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_arcwright"));
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path())
            .env("RAYON_NUM_THREADS", threads.to_string());
        let output = command
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .output()
            .unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

#[test]
fn json_holds_exactly_the_librarys_segments() {
    let output = Sandbox::with("a.json", ARCH)
        .run("fit a.json --format json")
        .json();
    let document = Document::from_json(ARCH).unwrap();
    assert_eq!(
        (&output["units"], &output["tolerance"]),
        (&"mm".into(), &0.01.into())
    );
    for (index, (name, curve)) in document.curves().enumerate() {
        let path = &output["paths"][index];
        let fitted = fit(&curve, document.options()).unwrap();
        assert_eq!(
            (&path["name"], &path["error_bound"]),
            (&name.into(), &fitted.error_bound().into())
        );
        let written = path["segments"].as_array().unwrap();
        assert_eq!(written.len(), fitted.path().segments().len());
        for (written, segment) in written.iter().zip(fitted.path().segments()) {
            assert_eq!(written["end"], Value::from(segment.end().to_vec()));
            assert_eq!(
                written["kind"],
                if segment.is_line() { "line" } else { "arc" }
            );
            assert_eq!(written["radius"].as_f64(), segment.radius());
        }
    }
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let sandbox = Sandbox::with(
        "a.json",
        include_str!("../../assets/examples/cusp-and-loop.json"),
    );
    let [one, many] = [1, 7].map(|threads| {
        sandbox
            .run_on_threads("fit a.json --tol 1e-5 --format json", threads)
            .json()
    });
    assert_eq!(one, many);
}

#[test]
fn the_summary_counts_each_curve() {
    let ran = Sandbox::with("a.json", ARCH).run("fit a.json");
    assert!(
        ran.stdout.contains("arch: ") && ran.stdout.contains("edge: 2 lines, within "),
        "{}",
        ran.stdout
    );
}

#[test]
fn a_long_summary_leads_with_the_total_and_the_worst_and_is_listed_on_request() {
    let edge = |index: u32| {
        format!(
            r#"{{"kind": "nurbs", "name": "edge {index}", "degree": 1, "points": [[0, {index}], [5, {index}]]}}"#
        )
    };
    let edges = (0..30).map(edge).collect::<Vec<_>>().join(",");
    let arch =
        r#"{"kind": "nurbs", "name": "arch", "degree": 2, "points": [[10, 0], [15, 8], [20, 0]]}"#;
    let sandbox = Sandbox::with(
        "a.json",
        format!(r#"{{"version": 1, "curves": [{edges}, {arch}]}}"#),
    );
    let short = sandbox.run("fit a.json").stdout;
    let lines: Vec<&str> = short.lines().collect();
    assert!(
        lines[0].contains("30 lines in 31 paths")
            && lines[1].starts_with("worst: arch, within 0.00")
            && lines.len() < 6,
        "{short}"
    );
    let long = sandbox.run("fit a.json --list").stdout;
    assert!(
        long.starts_with(lines[0]) && long.lines().count() == 33,
        "{long}"
    );
}

#[test]
fn units_convert_the_curve_and_its_tolerance() {
    let sandbox = Sandbox::with("a.json", ARCH);
    let output = sandbox
        .run("fit a.json --input-units in --units mm --format json")
        .json();
    assert_eq!(output["tolerance"], 0.254);
    assert_eq!(output["paths"][1]["segments"][0]["start"][0], 254.0);
}

#[test]
fn failure_keeps_the_old_output_and_success_replaces_it() {
    let sandbox = Sandbox::with("a.json", ARCH);
    sandbox.put("out.json", "old");
    sandbox.put("bad.json", ARCH.replace("[1, 2, 1]", "[1, 0, 1]"));
    for (line, status, words) in [
        (
            "fit bad.json -o out.json",
            1,
            "bad.json: curves[0] \"arch\": weights[1]",
        ),
        (
            "fit missing.json -o out.json",
            1,
            "missing.json: cannot be read",
        ),
        (
            "fit a.json --tol 1e-30 -o out.json",
            1,
            "the smallest tolerance is",
        ),
        (
            "fit a.json --tol nan -o out.json",
            1,
            "tolerance: must be a positive number",
        ),
        ("fit a.json -o nowhere/out.json", 1, "cannot be written"),
        ("fit a.json -o out.xyz", 2, "--format"),
        ("fit a.json -o a.json", 2, "replace the input"),
        ("fit a.json --method guess", 2, "possible values"),
    ] {
        let ran = sandbox.run(line);
        assert!(
            ran.status == status && ran.stderr.contains(words),
            "{line}: {}",
            ran.stderr
        );
        assert_eq!(sandbox.read("out.json"), "old");
    }
    assert_eq!(sandbox.run("fit a.json -o out.json").status, 0);
    assert!(sandbox.read("out.json").contains("error_bound"));
}

#[test]
fn a_curve_that_is_one_point_is_skipped_with_a_notice() {
    let ran = Sandbox::with(
        "a.json",
        ARCH.replace("[[10, 0], [0, 0], [0, -3]]", "[[1, 1], [1, 1]]"),
    )
    .run("fit a.json --format json");
    assert_eq!(ran.json()["paths"].as_array().unwrap().len(), 1);
    assert!(ran.stderr.contains("\"edge\": skipped"));
}

#[test]
fn compare_sets_methods_and_tolerances_side_by_side() {
    let sandbox = Sandbox::with("a.json", ARCH);
    let output =
        sandbox.run("compare a.json --tol 0.1 0.001 --method fewest --method lines --repeat 3 --format json").json();
    let rows = output["rows"].as_array().unwrap();
    assert_eq!(
        rows.iter()
            .map(|row| row["method"].as_str().unwrap())
            .collect::<Vec<_>>(),
        ["fewest", "lines", "fewest", "lines"]
    );
    let fitted = sandbox.run("fit a.json --tol 0.001 --format json").json();
    let segments: usize = fitted["paths"]
        .as_array()
        .unwrap()
        .iter()
        .map(|path| path["segments"].as_array().unwrap().len())
        .sum();
    assert!(rows[2]["segments"] == segments && rows[2]["seconds"].as_f64().unwrap() > 0.0);
    assert_eq!(sandbox.run("compare a.json -o all.csv").status, 0);
    assert!(
        sandbox
            .read("all.csv")
            .starts_with("method,tolerance,segments,error_bound,seconds")
            && sandbox.read("all.csv").lines().count() == 7
    );
    assert!(
        sandbox
            .run("compare a.json")
            .stdout
            .contains("active-tolerance")
    );
}

#[test]
fn one_bad_file_does_not_stop_a_batch() {
    let sandbox = Sandbox::with("a.json", ARCH);
    sandbox.put("a.csv", "0,0\n1,1\n3,0\n");
    sandbox.put("b.svg", "<svg><path d='M0 0L1");
    sandbox.put("c.svg", "<svg><path d='M0 0L1 1'/></svg>");
    let ran = sandbox.run("fit a.json b.svg a.csv c.svg -o out");
    assert!(
        ran.status == 1
            && ran.stderr.contains("b.svg: line 1")
            && ran.stderr.contains("1 of 4 files failed"),
        "{}",
        ran.stderr
    );
    assert!(
        ["a.json.nc", "a.csv.nc", "c.nc"]
            .iter()
            .all(|name| sandbox.read(&format!("out/{name}")).ends_with("M2\n"))
    );
    assert_eq!(sandbox.run("fit a.json c.svg -o . --format svg").status, 2);
}

#[test]
fn a_mislabelled_file_is_told_what_it_is() {
    for (name, content, words) in [
        ("a.dxf", "<svg/>", "looks like SVG"),
        ("a.svg", "0\nSECTION\n", "looks like DXF"),
        ("a.svg", "hello", "does not begin as SVG"),
        ("a.csv", "PK\x03\x04", "spreadsheet"),
        ("a.dxf", "AC1027", "DWG"),
    ] {
        let ran = Sandbox::with(name, content).run(&format!("fit {name}"));
        assert!(
            ran.status == 1 && ran.stderr.contains(words),
            "{name}: {}",
            ran.stderr
        );
    }
}

#[test]
fn completions_name_the_subcommands_and_their_values() {
    let script = Sandbox::with("a.json", ARCH).run("completions bash").stdout;
    assert!(
        ["compare", "--max-segments", "active-tolerance"]
            .iter()
            .all(|word| script.contains(word))
    );
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_message_points_to_the_command_line() {
    let output = Command::new(env!("CARGO_BIN_EXE_arcwright"))
        .env_clear()
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("arcwright --help")
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_runs_out_of_room_leaves_the_old_file() {
    let sandbox = Sandbox::with("a.json", ARCH);
    fs::write(sandbox.path("out.json"), "old").unwrap();
    let script = r#"trap '' XFSZ; ulimit -f 1; exec "$0" fit a.json --tol 1e-6 -o out.json"#;
    let output = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_arcwright")])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("cannot be written")
    );
    assert_eq!(
        (
            fs::read_to_string(sandbox.path("out.json"))
                .unwrap()
                .as_str(),
            fs::read_dir(sandbox.path("")).unwrap().count()
        ),
        ("old", 2)
    );
}
