//! Tells a file's format from its first bytes and its extension. It is an error if they disagree,
//! or if the file is of a well-known kind that we cannot read, such as PDF.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use flate2::read::GzDecoder;
use strum::VariantArray;

use crate::document::{FileError, MAX_FILE_BYTES};

const GZIP_MARK: &[u8] = b"\x1f\x8b";
pub(crate) const BINARY_DXF_MARK: &[u8] = b"AutoCAD Binary DXF";

#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub(crate) enum Kind {
    Json,
    Svg,
    Dxf,
    Table,
    Patches,
    Gcode,
}

impl Kind {
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Json => &["json"],
            Self::Svg => &["svg", "svgz"],
            Self::Dxf => &["dxf"],
            Self::Table => &["csv", "tsv", "dat", "xy", "xyz"],
            Self::Patches => &["bpt"],
            Self::Gcode => &["nc", "gcode", "ngc", "tap", "gc"],
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Json => "JSON",
            Self::Svg => "SVG",
            Self::Dxf => "DXF",
            Self::Table => "a table of points",
            Self::Patches => "Bézier patches",
            Self::Gcode => "G-code",
        }
    }

    /// What the start of the file shows beyond doubt.
    fn of_content(bytes: &[u8]) -> Result<Option<Self>, FileError> {
        let foreign = [
            (
                &b"PK\x03\x04"[..],
                "a zip archive or a spreadsheet; save the sheet as CSV",
            ),
            (b"\xd0\xcf\x11\xe0", "a spreadsheet; save the sheet as CSV"),
            (GZIP_MARK, "compressed twice; unpack it"),
            (b"%PDF", "a PDF; save it as SVG or DXF"),
            (b"AC10", "a DWG drawing; save it as DXF"),
            (b"\x89PNG", "a picture, which has no curves"),
            (b"\xff\xd8\xff", "a picture, which has no curves"),
        ];
        if let Some((_, what)) = foreign.iter().find(|(mark, _)| bytes.starts_with(mark)) {
            return Err(FileError::unsupported(format!("the file is {what}")));
        }
        // Dropping zeros and the byte-order mark lets UTF-16 be read as ASCII too.
        let head: String = bytes
            .iter()
            .take(4096)
            .filter(|byte| (1..128).contains(*byte))
            .map(|&byte| char::from(byte))
            .collect();
        let text = head.trim_start();
        let mut lines = head
            .split(['\n', '\r'])
            .map(str::trim)
            .filter(|line| !line.is_empty());
        let is_dxf = bytes.starts_with(BINARY_DXF_MARK)
            || matches!(
                (lines.next(), lines.next()),
                (Some("0"), Some("SECTION")) | (Some("999"), _)
            );
        Ok(match text.chars().next() {
            _ if is_dxf => Some(Self::Dxf),
            Some('{') => Some(Self::Json),
            Some('<') => Some(Self::Svg),
            _ => None,
        })
    }

    /// The kind that the extension of `path` stands for.
    pub fn named(path: &Path) -> Option<Self> {
        let extension = extension(path);
        let mut kinds = Self::VARIANTS.iter().copied();
        kinds.find(|kind| kind.extensions().contains(&&*extension))
    }

    /// The kind of `bytes`, which came from `path` if they came from a file. It is `usual` if
    /// neither the content nor the name tells.
    pub fn of(bytes: &[u8], path: Option<&Path>, usual: Self) -> Result<Self, FileError> {
        let extension = path.map(extension).unwrap_or_default();
        match (path.and_then(Self::named), Self::of_content(bytes)?) {
            (Some(named), Some(found)) if named != found => Err(FileError::invalid(format!(
                "the file is named .{extension} but looks like {}; rename it",
                found.description()
            ))),
            (Some(named @ (Self::Svg | Self::Dxf)), None) => Err(FileError::invalid(format!(
                "line 1: the file does not begin as {} does",
                named.description()
            ))),
            (named, found) => Ok(found.or(named).unwrap_or(usual)),
        }
    }
}

fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

/// `bytes`, unpacked if they are compressed with gzip, as an .svgz file is.
pub(crate) fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, FileError> {
    if !bytes.starts_with(GZIP_MARK) {
        return Ok(Cow::Borrowed(bytes));
    }
    let mut plain = Vec::new();
    GzDecoder::new(bytes)
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut plain)
        .map_err(|error| {
            FileError::invalid(format!(
                "the compressed file is damaged or truncated: {error}"
            ))
        })?;
    if plain.len() as u64 > MAX_FILE_BYTES {
        return Err(FileError::too_large(format!(
            "the file unpacks to more than the limit of {} MiB",
            MAX_FILE_BYTES >> 20
        )));
    }
    Ok(Cow::Owned(plain))
}
