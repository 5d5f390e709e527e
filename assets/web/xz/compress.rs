//! Replaces the editor that Trunk has built with its `.xz`.

use std::error::Error;
use std::fs::{self, File};
use std::io::Write;

use lzma_rust2::{XzOptions, XzWriter};

/// Its window of 16 MiB spans the whole program. A higher level would only take more of the browser's memory.
const LEVEL: u32 = 7;

fn main() -> Result<(), Box<dyn Error>> {
    for entry in fs::read_dir(std::env::var("TRUNK_STAGING_DIR")?)? {
        let path = entry?.path();
        if path.to_string_lossy().ends_with("_bg.wasm") {
            let mut writer = XzWriter::new(
                File::create(path.with_added_extension("xz"))?,
                XzOptions::with_preset(LEVEL),
            )?;
            writer.write_all(&fs::read(&path)?)?;
            writer.finish()?;
            fs::remove_file(path)?;
        }
    }
    Ok(())
}
