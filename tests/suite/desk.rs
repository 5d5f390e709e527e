//! The real editor, on a display of its own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::cli::Sandbox;

/// Killed without warning when it is dropped.
pub struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desk {
    pub sandbox: Sandbox,
    display: String,
    _server: Process,
}

#[track_caller]
pub fn wait_for<T>(mut found: impl FnMut() -> Option<T>) -> T {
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
    /// The screen is kept in the sandbox, as the file `screen/Xvfb_screen0`.
    pub fn new(sandbox: Sandbox) -> Self {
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
        std::fs::create_dir(sandbox.path("screen")).unwrap();
        let mut server = Process(
            Command::new("Xvfb")
                .args(arguments)
                .arg("-fbdir")
                .arg(sandbox.path("screen"))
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
            sandbox,
            display: format!(":{number}"),
            _server: server,
        }
    }

    pub fn xdotool(&self, arguments: &str) -> Option<String> {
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

    pub fn wait_for_title(&self, pattern: &str) -> String {
        wait_for(|| self.xdotool(&format!("search --onlyvisible --name {pattern}")))
    }

    pub fn start(&self, file: Option<&str>, title: &str) -> Process {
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
}
