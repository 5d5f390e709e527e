//! Kills the real editor, on a display of its own, while it edits and saves.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use arcwright::Document;

use crate::cli::Sandbox;

/// So that a save takes long enough to be cut short.
const CURVES: usize = 3000;

/// Killed without warning when it is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Desk {
    sandbox: Sandbox,
    display: String,
    _server: Process,
}

#[track_caller]
fn wait_for<T>(mut found: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(
            began.elapsed() < Duration::from_secs(90),
            "it never happened"
        );
        std::thread::sleep(Duration::from_millis(1));
    }
}

impl Desk {
    fn new() -> Self {
        let line = |index: usize| {
            format!(r#"{{"kind": "nurbs", "degree": 1, "points": [[{index}, 0], [{index}, 900]]}}"#)
        };
        let json = format!(
            r#"{{"version": 1, "curves": [{}]}}"#,
            (0..CURVES).map(line).collect::<Vec<_>>().join(",")
        );
        let arguments = [
            "-displayfd",
            "1",
            "-screen",
            "0",
            "1440x900x24",
            "-nolisten",
            "tcp",
            "-noreset",
        ];
        let mut server = Process(
            Command::new("Xvfb")
                .args(arguments)
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self {
            sandbox: Sandbox::with("part.json", &json),
            display: format!(":{number}"),
            _server: server,
        }
    }

    fn xdotool(&self, arguments: &str) -> Option<String> {
        let output = Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .output()
            .unwrap();
        output
            .status
            .success()
            .then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    fn wait_for_title(&self, pattern: &str) -> String {
        wait_for(|| self.xdotool(&format!("search --onlyvisible --name {pattern}")))
    }

    fn start(&self, file: Option<&str>, title: &str) -> Process {
        let mut command = Command::new(env!("CARGO_BIN_EXE_arcwright"));
        command
            .args(file)
            .current_dir(self.sandbox.path(""))
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY");
        let editor = Process(
            command
                .env("XDG_DATA_HOME", self.sandbox.path("data"))
                .spawn()
                .unwrap(),
        );
        self.xdotool(&format!(
            "windowfocus --sync {}",
            self.wait_for_title(title)
        ))
        .unwrap();
        editor
    }

    fn autosaves(&self) -> Vec<PathBuf> {
        let folders = std::fs::read_dir(self.sandbox.path("data/arcwright/recovery"))
            .into_iter()
            .flatten()
            .flatten();
        folders
            .map(|folder| folder.path().join("document.json"))
            .filter(|path| path.exists())
            .collect()
    }

    fn saved(&self) -> Document {
        Document::open(self.sandbox.path("part.json")).unwrap()
    }

    /// Opens the file, and reverses its first curve.
    fn edit(&self) -> Process {
        let editor = self.start(Some("part.json"), "^part.json");
        self.xdotool("key shift+r").unwrap();
        self.wait_for_title("json[*]");
        editor
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn work_comes_back_after_a_kill() {
    let desk = Desk::new();
    let first = desk.saved();
    let editor = desk.edit();
    let unsaved = Document::open(wait_for(|| desk.autosaves().pop())).unwrap();
    drop(editor);
    assert!(unsaved != first && desk.saved() == first);

    let _editor = desk.start(None, "^Swan");
    desk.xdotool("key Return").unwrap();
    desk.wait_for_title("^part.json[*]");
    desk.xdotool("key ctrl+s").unwrap();
    wait_for(|| desk.autosaves().is_empty().then_some(()));
    assert!(desk.saved() == unsaved);
}

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn a_kill_during_a_save_leaves_the_old_file_or_the_new_and_loses_no_work() {
    let desk = Desk::new();
    for delay in [0, 200, 1_000, 20_000].map(Duration::from_micros) {
        let before = desk.saved();
        let editor = desk.edit();
        let unsaved = Document::open(wait_for(|| desk.autosaves().pop())).unwrap();
        let modified = || {
            std::fs::metadata(desk.sandbox.path(""))
                .unwrap()
                .modified()
                .unwrap()
        };
        let untouched = modified();
        std::thread::scope(|scope| {
            scope.spawn(|| desk.xdotool("key ctrl+s"));
            // The folder changes when the save begins its new file.
            wait_for(|| (modified() != untouched).then_some(()));
            std::thread::sleep(delay);
            drop(editor);
        });
        let kept = desk
            .autosaves()
            .pop()
            .map(|path| Document::open(path).unwrap());
        assert!(
            desk.saved() == unsaved || desk.saved() == before && kept == Some(unsaved),
            "{delay:?}"
        );
        std::fs::remove_dir_all(desk.sandbox.path("data")).unwrap();
    }
}
