//! Pictures of each workspace in both themes, from the real window.
//!
//! After a change that is meant, run this with `ARCWRIGHT_SNAPSHOTS=write` and look at the new files.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use image::{Rgb, RgbImage};

use crate::cli::Sandbox;
use crate::desk::Desk;

/// The window's first size. A snapshot has half as many pixels each way.
const SIZE: [u32; 2] = [1400, 880];
/// A pixel differs if a channel is off by more than this, which smoothing alone does not cause.
const SAME_CHANNEL: u8 = 24;
/// So many pixels may differ, which leaves room for the times that Compare shows.
const MOST_DIFFERENT: usize = 450;

impl Desk {
    fn screenshot(&self) -> RgbImage {
        // The file is an X window dump: a header of big-endian numbers, a table of colours, and rows.
        let dump = std::fs::read(self.sandbox.path("screen/Xvfb_screen0")).unwrap();
        let field =
            |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
        let (rows, row_bytes) = (&dump[field(0) + 12 * field(19)..], field(12));
        RgbImage::from_fn(SIZE[0] / 2, SIZE[1] / 2, |x, y| {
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

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn each_workspace_looks_as_it_did_in_both_themes() {
    let desk = Desk::new(Sandbox::with(
        "part.json",
        include_str!("../../assets/examples/plectrum.json"),
    ));
    let _editor = desk.start(Some("part.json"), "^part.json");
    // The pointer rests where it lights nothing up.
    desk.xdotool("mousemove 1430 890").unwrap();
    for theme in ["light", "dark"] {
        desk.command(theme);
        for (key, workspace) in [(2, "lab"), (3, "compare"), (4, "inspect"), (1, "design")] {
            desk.xdotool(&format!("key {key}")).unwrap();
            let name = format!("{workspace}-{theme}");
            if std::env::var("ARCWRIGHT_SNAPSHOTS").is_ok_and(|mode| mode == "write") {
                std::thread::sleep(Duration::from_secs(8));
                desk.screenshot().save(stored(&name)).unwrap();
            }
            let expected = image::open(stored(&name)).unwrap().into_rgb8();
            let began = Instant::now();
            // Work in the background fills the window in.
            while differences(&desk.screenshot(), &expected) > MOST_DIFFERENT {
                if began.elapsed() > Duration::from_secs(90) {
                    let found = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png"));
                    desk.screenshot().save(&found).unwrap();
                    panic!("{name} has changed; it now looks like {}", found.display());
                }
                std::thread::sleep(Duration::from_millis(200));
            }
        }
    }
}
