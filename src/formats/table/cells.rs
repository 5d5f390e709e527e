//! Splits text into rows of cells, and works out how its numbers are written.

use crate::document::FileError;
use crate::formats::lines::numbered_lines;

/// The delimiter is chosen from this many lines.
const SAMPLE_LINES: usize = 200;

/// These begin as a comment does, and are damaged cells.
const SPREADSHEET_ERRORS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];

/// One line of the table.
pub(super) struct Row {
    /// Counted from 1.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(String::is_empty)
    }

    /// How many cells look like numbers, in either style.
    pub fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| looks_numeric(cell)).count()
    }
}

pub(super) fn looks_numeric(cell: &str) -> bool {
    let plain = plain(cell);
    !plain.ends_with(',')
        && (plain.replace(',', "").parse::<f64>().is_ok()
            || plain
                .replace('.', "")
                .replace(',', ".")
                .parse::<f64>()
                .is_ok())
}

/// Without the signs and spaces that only typography adds.
fn plain(cell: &str) -> String {
    let sign = |c: char| if matches!(c, '−' | '–') { '-' } else { c };
    cell.chars()
        .filter(|c| !matches!(c, '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’'))
        .map(sign)
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Delimiter {
    Byte(u8),
    Spaces,
}

fn split(line: &str, delimiter: Delimiter) -> Vec<String> {
    let line = line.trim_matches([' ', '(', ')', '[', ']']);
    match delimiter {
        Delimiter::Spaces => line
            .split([' ', '\t'])
            .filter(|cell| !cell.is_empty())
            .map(|cell| cell.trim_matches('"').to_owned())
            .collect(),
        Delimiter::Byte(byte) if !line.contains('"') => line
            .split(char::from(byte))
            .map(|cell| cell.trim().to_owned())
            .collect(),
        Delimiter::Byte(byte) => {
            let mut reader = csv::ReaderBuilder::new()
                .delimiter(byte)
                .has_headers(false)
                .buffer_capacity(line.len() + 1)
                .from_reader(line.as_bytes());
            let record = reader
                .records()
                .next()
                .and_then(Result::ok)
                .unwrap_or_default();
            record
                .iter()
                .map(|cell| cell.trim().trim_matches('"').trim().to_owned())
                .collect()
        }
    }
}

/// The rows of `text`, without its comments.
pub(super) fn rows(text: &str) -> Vec<Row> {
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    let content = numbered_lines(text).filter_map(|(line, number)| {
        let is_comment = ["#", "//", "%", "sep="]
            .iter()
            .any(|mark| line.trim_start().starts_with(mark))
            && !SPREADSHEET_ERRORS
                .iter()
                .any(|error| line.starts_with(error));
        (!is_comment).then(|| (number, line.split(" #").next().unwrap_or(line)))
    });
    let sample: Vec<&str> = content
        .clone()
        .map(|(_, line)| line)
        .filter(|line| !line.trim().is_empty())
        .take(SAMPLE_LINES)
        .collect();
    let score = |delimiter: &Delimiter| {
        let rows = sample.iter().map(|line| Row {
            line: 0,
            cells: split(line, *delimiter),
        });
        rows.filter(|row| row.numbers() >= 2).count()
    };
    // The last wins a tie: in "1,5;2,5" and "1,5 2,5" the comma also leaves two numbers.
    let candidates = [
        Delimiter::Byte(b','),
        Delimiter::Spaces,
        Delimiter::Byte(b'|'),
        Delimiter::Byte(b';'),
        Delimiter::Byte(b'\t'),
    ];
    let delimiter = candidates
        .into_iter()
        .max_by_key(score)
        .unwrap_or(Delimiter::Spaces);
    content
        .map(|(line, text)| Row {
            line,
            cells: split(text, delimiter),
        })
        .collect()
}

/// The character before a number's decimals. The other one may group its thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum DecimalMark {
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
        let (before, after) = (
            cell[..position].trim_start_matches(['+', '-']),
            &cell[position + 1..],
        );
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
    pub fn of<'a>(
        cells: impl Iterator<Item = &'a String> + Clone,
        notices: &mut Vec<String>,
    ) -> Self {
        let numbers = cells.filter(|cell| looks_numeric(cell));
        numbers
            .clone()
            .find_map(|cell| Self::proved_by(&plain(cell)))
            .unwrap_or_else(|| match numbers.clone().find(|cell| cell.contains(',')) {
                Some(cell) => {
                    notices.push(format!(
                        "the comma in numbers such as {cell} was read as a decimal mark"
                    ));
                    Self::Comma
                }
                None => Self::Point,
            })
    }

    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    /// The number in a cell of `row`.
    pub fn read(self, row: &Row, column: usize) -> Result<f64, FileError> {
        let cell = row.cells.get(column).map_or("", String::as_str);
        let fault = |cause: &str| {
            FileError::invalid(format!("line {}, column {}: {cause}", row.line, column + 1))
        };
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
            _ => Err(fault(&format!(
                "{:?} is not a finite number",
                cell.chars().take(40).collect::<String>()
            ))),
        }
    }
}
