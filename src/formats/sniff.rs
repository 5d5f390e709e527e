//! Tells a file's format from its first bytes and its extension. It is an error if they disagree,
//! or if the file is of a well-known kind that we cannot read, such as PDF.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use flate2::read::GzDecoder;
use strum::VariantArray;

use super::lines::split_while;
use crate::document::{FileError, MAX_FILE_BYTES};

const GZIP_MARK: &[u8] = b"\x1f\x8b";
pub(crate) const BINARY_DXF_MARK: &[u8] = b"AutoCAD Binary DXF";

/// The bytes that are looked at. More are slower, and see past longer comments, such as the
/// picture that a slicer puts at the top of its G-code.
const HEAD_BYTES: usize = 256 << 10;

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
            .take(HEAD_BYTES)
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
            _ => is_gcode(&head).then_some(Self::Gcode),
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
            // Any kind of data may be named .dat.
            (_, Some(Self::Gcode)) if extension == "dat" => Ok(Self::Gcode),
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

/// Whether `text` has a G0 to G3, and more lines that move an axis than lines with two bare numbers
/// side by side. Every row of a table has such numbers, even if its point is named G1 or X2.
fn is_gcode(text: &str) -> bool {
    let (mut moves, mut rows, mut has_motion_code) = (0, 0, false);
    for line in text.split(['\n', '\r']) {
        let (code, numeric_comments) = code_and_numeric_comments(line);
        if has_adjacent_numbers(&format!("{code} {numeric_comments}")) {
            rows += 1;
        } else if let Some(words) = gcode_words(&code) {
            let has_axis = words.iter().any(|(letter, _)| "XYZ".contains(*letter));
            moves += usize::from(has_axis && words.len() > 1);
            has_motion_code |= words.iter().any(|(letter, number)| {
                *letter == 'G' && matches!(number.parse::<u8>(), Ok(0..=3))
            });
        }
    }
    has_motion_code && moves > rows
}

/// What G-code would take for the code of `line`, in upper case, and for comments with no letters.
/// Those may really be cells, as in "G1;2;3" and "(2, 3)".
fn code_and_numeric_comments(line: &str) -> (String, String) {
    let (before, last_comment) = line.split_once(';').unwrap_or((line, ""));
    let mut parts = before.split('(');
    let mut code = parts.next().unwrap_or_default().to_owned();
    let mut comments = vec![last_comment];
    for part in parts {
        let (comment, after) = part.rsplit_once(')').unwrap_or((part, ""));
        comments.push(comment);
        code += after;
    }
    comments.retain(|comment| !comment.contains(char::is_alphabetic));
    (code.to_ascii_uppercase(), comments.join(" "))
}

fn has_adjacent_numbers(line: &str) -> bool {
    let cells = line.split([' ', '\t', ',', ';', '|']);
    let are_numbers = cells.filter(|cell| !cell.is_empty()).map(|cell| {
        cell.trim_start_matches(['"', '[', '+', '-', '.'])
            .starts_with(|c: char| c.is_ascii_digit())
    });
    let mut pairs = are_numbers.clone().zip(are_numbers.skip(1));
    pairs.any(|(first, second)| first && second)
}

/// The letters and numbers of `code`, up to any expression or checksum, if it holds nothing else.
fn gcode_words(code: &str) -> Option<Vec<(char, &str)>> {
    let mut words = Vec::new();
    let mut rest = code.trim().trim_start_matches('/');
    while let Some(letter) = rest.chars().next().filter(|c| *c != '*') {
        let value = rest.strip_prefix(|c: char| c.is_ascii_uppercase())?;
        let is_in_number = |c: char| c.is_ascii_digit() || "+-.".contains(c);
        let (number, after) = split_while(value.trim_start(), is_in_number);
        words.push((letter, number));
        if after.starts_with(['#', '[']) {
            break;
        }
        number.parse::<f64>().ok()?;
        rest = after.trim_start();
    }
    Some(words)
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
