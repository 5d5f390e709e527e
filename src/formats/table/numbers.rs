//! Reads the numbers in a table's cells. "1,200" and "(4)" each have two readings, so the notation
//! is first settled for the whole table.

use super::headings::unit_named;
use super::rows::Row;
use crate::document::FileError;
use crate::formats::drawing::{Scale, SourceUnit};
use crate::formats::lines::quoted;

/// Whether a cell is a number, with either decimal mark and with or without a unit. So is a length
/// such as 1/2" or 5'6", so that its row is refused and not skipped.
pub(super) fn looks_numeric(cell: &str) -> bool {
    if let (number, Some(_)) = split_unit(cell)
        && number
            .chars()
            .all(|c| c.is_ascii_digit() || " -/'’′".contains(c))
    {
        return true;
    }
    let plain = plain(cell);
    let is_number = |text: String| text.parse::<f64>().is_ok();
    !plain.ends_with(',')
        && (is_number(plain.replace(',', ""))
            || is_number(plain.replace('.', "").replace(',', ".")))
}

pub(super) fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

pub(super) fn starts_as_number(text: &str) -> bool {
    text.trim_start_matches(['+', '-', '−', '–', '.', ','])
        .starts_with(|c: char| c.is_ascii_digit())
}

/// The unit of length that `text` is the name or the sign of.
pub(super) fn unit_written(text: &str) -> Option<Scale> {
    match text {
        "\"" | "″" | "”" | "''" => Some(Scale::Unit(SourceUnit::In)),
        "'" | "′" | "’" => Some(Scale::Unit(SourceUnit::Ft)),
        // These are the names of points more often than they are units.
        "M" | "PT" => None,
        _ => unit_named(&text.trim_end_matches('.').to_lowercase()),
    }
}

/// The cell without its brackets and its unit, and that unit.
pub(super) fn split_unit(cell: &str) -> (&str, Option<Scale>) {
    let cell = bracketed(cell).unwrap_or(cell);
    let number = cell
        .trim_end_matches('.')
        .trim_end_matches(|c: char| c.is_alphabetic() || "\"″”'′’".contains(c));
    let suffix = &cell[number.len()..];
    if !suffix.is_empty()
        && starts_as_number(number)
        && let Some(unit) = unit_written(suffix)
    {
        return (number.trim_end(), Some(unit));
    }
    (cell, None)
}

/// The number in a cell, near enough to tell a title from a point before the notation is known.
pub(super) fn rough_value(cell: &str) -> Option<f64> {
    plain(cell).replace(',', ".").parse().ok()
}

/// What stands inside the round brackets of a cell, if it has them.
fn bracketed(cell: &str) -> Option<&str> {
    Some(cell.strip_prefix('(')?.strip_suffix(')')?.trim())
}

/// The cell without brackets, unit, degree signs or spaces between thousands, and with a plain minus and
/// an `e` for Fortran's `D`.
fn plain(cell: &str) -> String {
    let cell = split_unit(cell).0.trim_end_matches('°');
    let has_spaced_thousands = cell
        .split(' ')
        .skip(1)
        .all(|group| group.chars().take_while(char::is_ascii_digit).count() == 3)
        && !cell
            .trim_end_matches(|c: char| c != ' ')
            .contains(['.', ',']);
    let has_exponent = ["D+", "D-", "d+", "d-"]
        .iter()
        .any(|mark| cell.contains(mark));
    cell.chars()
        .filter(|c| !matches!(c, '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’'))
        .filter(|c| *c != ' ' || !has_spaced_thousands)
        .map(|c| match c {
            '−' | '–' => '-',
            'D' | 'd' if has_exponent => 'e',
            _ => c,
        })
        .collect()
}

/// The character before a number's decimals. The other one may group its thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// What one cell proves about the mark: nothing, if it could be either.
    fn proved_by(cell: &str) -> Option<Self> {
        let position = cell.rfind(['.', ','])?;
        let (mark, other) = if cell[position..].starts_with('.') {
            (Self::Point, Self::Comma)
        } else {
            (Self::Comma, Self::Point)
        };
        let before = cell[..position].trim_start_matches(['+', '-']);
        let after = &cell[position + 1..];
        if before.contains(mark.character()) {
            return Some(other);
        }
        let could_group = after.len() == 3
            && after.bytes().all(|byte| byte.is_ascii_digit())
            && (1..=3).contains(&before.len())
            && !before.starts_with('0');
        (!could_group).then_some(mark)
    }

    /// The mark of a whole table. Where every number could be read both ways it is the one in use,
    /// and `notices` says so for a comma.
    fn of<'a>(
        mut numbers: impl Iterator<Item = &'a String> + Clone,
        notices: &mut Vec<String>,
    ) -> Self {
        if let Some(mark) = numbers
            .clone()
            .find_map(|cell| Self::proved_by(&plain(cell)))
        {
            return mark;
        }
        let Some(cell) = numbers.find(|cell| cell.contains(',')) else {
            return Self::Point;
        };
        notices.push(format!(
            "the comma in numbers such as {cell} was read as a decimal mark"
        ));
        Self::Comma
    }

    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    /// The number in a cell of `row`, ignoring brackets and unit.
    fn read(self, row: &Row, column: usize) -> Result<f64, FileError> {
        let cell = row.cell(column);
        let fault = |cause: &str| row.fault(column, cause);
        // An apostrophe may only group thousands, so that 5'6" is never read as 56 inches.
        let (number, unit) = split_unit(cell);
        let mut groups = number.trim_matches('\'').split(['\'', '’', '′']).skip(1);
        let has_feet =
            groups.any(|group| group.chars().take_while(char::is_ascii_digit).count() != 3);
        if has_feet || unit.is_some() && number.contains('/') {
            return Err(fault(&format!(
                "{} is not one decimal number with one unit, such as 1.5 in",
                quoted(cell)
            )));
        }
        let plain = plain(cell);
        let group = if self == Self::Point { ',' } else { '.' };
        let whole = plain.split(self.character()).next().unwrap_or_default();
        if plain.contains(group)
            && (whole.split(group).skip(1).any(|digits| digits.len() != 3)
                || Self::proved_by(&plain).is_some_and(|mark| mark != self))
        {
            return Err(fault(&format!(
                "{cell:?} does not use the table's decimal mark, {:?}",
                self.character()
            )));
        }
        match plain.replace(group, "").replace(',', ".").parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number),
            _ if cell.is_empty() => Err(fault("a number is missing")),
            _ => Err(fault(&format!("{} is not a finite number", quoted(cell)))),
        }
    }
}

/// How the numbers of one table are written.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(super) struct Notation {
    mark: DecimalMark,
    /// Accounts put a negative number in brackets, and airfoil tables an estimated one.
    brackets_negate: bool,
}

impl Notation {
    /// `is_from_spreadsheet` says whether the cells are parted by something other than spaces.
    pub fn of<'a>(
        cells: impl Iterator<Item = &'a String> + Clone,
        is_from_spreadsheet: bool,
        notices: &mut Vec<String>,
    ) -> Self {
        let numbers = cells.filter(|cell| looks_numeric(cell));
        let example = numbers.clone().find(|cell| bracketed(cell).is_some());
        let brackets_negate = is_from_spreadsheet
            && example.is_some()
            && !numbers.clone().any(|cell| plain(cell).starts_with('-'));
        notices.extend(example.map(|cell| {
            let reading = if brackets_negate {
                "as negative"
            } else {
                "as if they had none"
            };
            format!("numbers in brackets, such as {cell}, were read {reading}")
        }));
        Self {
            mark: DecimalMark::of(numbers, notices),
            brackets_negate,
        }
    }

    /// The number in a cell of `row`, whatever its unit.
    pub fn read(self, row: &Row, column: usize) -> Result<f64, FileError> {
        let is_negated = self.brackets_negate && bracketed(row.cell(column)).is_some();
        self.mark
            .read(row, column)
            .map(|number| if is_negated { -number } else { number })
    }
}
