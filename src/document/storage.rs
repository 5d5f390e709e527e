//! Reads whole files up to a limit of size, and decodes their text. Writing goes through a
//! temporary file, so that a crash or a full disk never leaves half of one.

use std::io::{Read, Write};
use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use tempfile::{PathPersistError, TempPath};

use super::FileError;

/// The largest file that is read.
pub(crate) const MAX_FILE_BYTES: u64 = 256 << 20;
/// On Windows a file is replaced in up to so many tries, this far apart. More would make a true refusal slow.
const REPLACING_TRIES: u32 = 10;
const REPLACING_PAUSE: Duration = Duration::from_millis(50);

pub(crate) fn too_large_to_read() -> FileError {
    FileError::too_large(format!(
        "the file is larger than the limit of {} MiB",
        MAX_FILE_BYTES >> 20
    ))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let unreadable = |error: io::Error| FileError::io(&error).at("cannot be read");
    let file = fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > MAX_FILE_BYTES {
        return Err(too_large_to_read());
    }
    // A pipe or a device has no length, so the read is limited as well.
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        Err(too_large_to_read())
    } else {
        Ok(bytes)
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, FileError> {
    let unmarked = match bytes {
        [1..=127, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if damaged {
        let valid = text.split(char::REPLACEMENT_CHARACTER).next();
        let line = valid.unwrap_or_default().matches('\n').count() + 1;
        return Err(FileError::invalid(format!(
            "line {line}: the text is not valid {}; save the file as UTF-8",
            encoding.name()
        )));
    }
    Ok(text.into_owned())
}

/// Replaces the file at `path` whole, or leaves it as it was.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|error| {
        FileError::io(&error)
            .at("cannot be written")
            .at(path.display())
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        // A pipe or a device is written to, never replaced.
        if !metadata.is_file() {
            return fs::File::options().write(true).open(path)?.write_all(bytes);
        }
        if metadata.permissions().readonly() {
            let kind = io::ErrorKind::PermissionDenied;
            return Err(io::Error::new(kind, "the file is read-only"));
        }
    }
    // Follows a link, so that the link survives.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    // Opened by hand so that a new file gets the usual permissions, not a temporary file's.
    let mut file = tempfile::Builder::new()
        .prefix(".arcwright-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(metadata) = existing {
        unless_unsupported(file.as_file().set_permissions(metadata.permissions()))?;
    }
    unless_unsupported(file.as_file().sync_all())?;
    // The file is closed first, since not every drive on Windows can rename an open one.
    let temporary = file.into_temp_path();
    // Windows cannot replace a file while another program has it open, as a virus scanner does for a moment.
    let tries = if cfg!(windows) { REPLACING_TRIES } else { 1 };
    move_into_place(temporary, tries, |temporary| temporary.persist(&target))
}

/// Network drives and memory sticks may be unable to flush a file, or to give it permissions. It is written all the same.
pub(super) fn unless_unsupported(outcome: io::Result<()>) -> io::Result<()> {
    /// ENOTTY and ENOTSUP on macOS; ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED on Windows.
    const CODES: &[i32] = cfg_select! {
        target_os = "macos" => &[25, 45],
        windows => &[1, 50],
        _ => &[],
    };
    outcome.or_else(|error| match (error.kind(), error.raw_os_error()) {
        (io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput, _) => Ok(()),
        (_, Some(code)) if CODES.contains(&code) => Ok(()),
        _ => Err(error),
    })
}

pub(super) fn move_into_place(
    mut temporary: TempPath,
    tries: u32,
    mut rename: impl FnMut(TempPath) -> Result<(), PathPersistError>,
) -> io::Result<()> {
    for _ in 1..tries {
        match rename(temporary) {
            Ok(()) => return Ok(()),
            Err(refusal) => temporary = refusal.path,
        }
        std::thread::sleep(REPLACING_PAUSE);
    }
    rename(temporary).map_err(|PathPersistError { error, .. }| match tries {
        1 => error,
        _ => io::Error::new(
            error.kind(),
            format!("{error}; another program may have it open"),
        ),
    })
}

/// As [`decode`], for files whose text outside ASCII is only in names: what is not Unicode is read
/// as `legacy`.
pub(crate) fn decode_or(bytes: &[u8], legacy: &'static Encoding) -> String {
    decode(bytes).unwrap_or_else(|_| legacy.decode(bytes).0.into_owned())
}
