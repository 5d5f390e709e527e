//! Pictures of each workspace and each view in both themes, from the real window.
//!
//! After a change that is meant, run this with `ARCWRIGHT_SNAPSHOTS=write` and look at the new files.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use image::{Rgb, RgbImage};

use crate::cli::Sandbox;
use crate::desk::Desk;

/// The smallest window and a usual one. A snapshot has half as many pixels each way.
const SMALL: [u32; 2] = [1024, 640];
const LARGE: [u32; 2] = [1440, 900];
/// A pixel differs if a channel is off by more than this, which smoothing alone does not cause.
const SAME_CHANNEL: u8 = 24;
/// So many pixels may differ, which leaves room for the times that Compare shows.
const MOST_DIFFERENT: usize = 450;

impl Desk {
    fn screenshot(&self, size: [u32; 2]) -> RgbImage {
        // The file is an X window dump: a header of big-endian numbers, a table of colours, and rows.
        let dump = std::fs::read(self.sandbox.path("screen/Xvfb_screen0")).unwrap();
        let field =
            |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
        let (rows, row_bytes) = (&dump[field(0) + 12 * field(19)..], field(12));
        RgbImage::from_fn(size[0] / 2, size[1] / 2, |x, y| {
            let channel = |byte: usize| {
                [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[dx, dy]| {
                    u32::from(
                        rows[(2 * y as usize + dy) * row_bytes + 4 * (2 * x as usize + dx) + byte],
                    )
                })
            };
            Rgb([2, 1, 0].map(|byte| (channel(byte).iter().sum::<u32>() / 4) as u8))
        })
    }

    /// Runs a command by way of the palette.
    fn command(&self, word: &str) {
        self.xdotool(&format!("key ctrl+k sleep 1 type {word}"))
            .unwrap();
        self.xdotool("sleep 0.5 key Return sleep 1").unwrap();
    }
}

fn differences(a: &RgbImage, b: &RgbImage) -> usize {
    a.pixels()
        .zip(b.pixels())
        .filter(|(a, b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > SAME_CHANNEL))
        .count()
}

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.png"))
}

/// Waits until the window looks like the snapshot `name`, since work in the background fills it in.
fn assert_looks_like(desk: &Desk, name: &str, size: [u32; 2]) {
    if std::env::var("ARCWRIGHT_SNAPSHOTS").is_ok_and(|mode| mode == "write") {
        std::thread::sleep(Duration::from_secs(4));
        desk.screenshot(size).save(stored(name)).unwrap();
    }
    let expected = image::open(stored(name)).unwrap().into_rgb8();
    let began = Instant::now();
    while differences(&desk.screenshot(size), &expected) > MOST_DIFFERENT {
        if began.elapsed() > Duration::from_secs(90) {
            let found = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png"));
            desk.screenshot(size).save(&found).unwrap();
            panic!("{name} has changed; it now looks like {}", found.display());
        }
        std::thread::sleep(Duration::from_millis(200));
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn each_workspace_and_view_looks_as_it_did_in_both_themes() {
    let desk = Desk::new(Sandbox::with(
        "part.json",
        include_str!("../../assets/examples/plectrum.json"),
    ));
    let _editor = desk.start(Some("part.json"), "^part.json");
    // The pointer rests where it lights nothing up.
    desk.xdotool("mousemove 700 890").unwrap();
    for size @ [width, height] in [LARGE, SMALL] {
        desk.xdotool(&format!(
            "search --name ^part.json windowsize {width} {height}"
        ))
        .unwrap();
        for theme in ["light", "dark"] {
            desk.command(theme);
            let workspaces = [("2", "lab"), ("3", "compare"), ("4", "inspect")]
                .into_iter()
                .filter(|_| size == LARGE);
            let views = [
                ("1 F6", "edit"),
                ("F7", "fair"),
                ("F9", "result"),
                ("F8", "arcs"),
            ];
            for (keys, name) in workspaces.chain(views) {
                desk.xdotool(&format!("key --delay 300 {keys}")).unwrap();
                assert_looks_like(&desk, &format!("{name}-{theme}-{width}"), size);
            }
        }
    }
}
