//! Splits text into lines, whichever system saved it.

/// Each line of `text` without its ending, and its number from 1. A lone carriage return ends a
/// line only in text that has no line feed, as old Macs saved it.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (&str, usize)> + Clone {
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    text.split(ending)
        .map(|line| line.trim_end_matches('\r'))
        .zip(1..)
}
