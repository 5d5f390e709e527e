//! Splits text into rows of cells, by whichever delimiter gives the most rows of numbers.

use super::numbers::{has_digit, looks_numeric, starts_as_number, unit_written};
use crate::document::FileError;
use crate::formats::lines::numbered_lines;

/// The delimiter is chosen from this many lines. More are slower, and see past longer titles.
const SAMPLE_LINES: usize = 200;

/// A quoted cell may hold this many line breaks. More would let a stray quote swallow more points.
const MOST_BREAKS: usize = 8;

const COMMENT_MARKS: [&str; 3] = ["#", "//", "%"];

/// A line that starts with one of these is a damaged row, and no comment.
const SPREADSHEET_ERRORS: [&str; 8] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#####",
];

/// One line of the table.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(super) struct Row {
    /// Counted from 1.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// An error in one cell, which says where that is.
    pub fn fault(&self, column: usize, cause: &str) -> FileError {
        let place = format!("line {}, column {}", self.line, column + 1);
        FileError::invalid(format!("{place}: {cause}"))
    }

    /// The columns whose cells look like numbers.
    pub fn numeric_columns(&self) -> Vec<usize> {
        let columns = 0..self.cells.len();
        columns
            .filter(|column| looks_numeric(self.cell(*column)))
            .collect()
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    pub fn is_blank(&self) -> bool {
        self.filled().next().is_none()
    }

    /// How many cells look like numbers, in either style.
    pub fn numbers(&self) -> usize {
        self.filled().filter(|cell| looks_numeric(cell)).count()
    }

    /// Whether two numbers stand side by side, as they do not in "NACA 2412 at 5 degrees".
    pub fn is_data(&self) -> bool {
        let mut pairs = self.filled().zip(self.filled().skip(1));
        pairs.any(|(first, second)| looks_numeric(first) && looks_numeric(second))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delimiter {
    Byte(u8),
    Spaces,
}

/// The last wins a tie: in "1,5;2,5" and "1,5 2,5" the comma also leaves two numbers.
const DELIMITERS: [Delimiter; 5] = [
    Delimiter::Byte(b','),
    Delimiter::Spaces,
    Delimiter::Byte(b'|'),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'\t'),
];

impl Delimiter {
    /// The cells of a line, without a comment after its numbers.
    fn row(self, line: usize, text: &str) -> Row {
        text.split_once(" #")
            .filter(|(before, _)| !has_odd_quotes(before))
            .map(|(before, _)| self.split(line, before))
            .filter(Row::is_data)
            .unwrap_or_else(|| self.split(line, text))
    }

    fn split(self, line: usize, text: &str) -> Row {
        let text = without_enclosing_brackets(text.trim_matches(' '));
        let cells = match self {
            Self::Byte(byte) => cells(text, byte),
            Self::Spaces => {
                let mut text = text
                    .replace('\t', " ")
                    .replace("( ", "(")
                    .replace(" )", ")");
                // Quotes that all stand alone are inch signs, and enclose nothing.
                if text
                    .split(' ')
                    .all(|word| word == "\"" || !word.contains('"'))
                {
                    text = text.replace('"', "″");
                }
                with_units_joined(cells(&text, b' '))
            }
        };
        Row { line, cells }
    }

    /// The cells of a heading. Between spaces, a unit in brackets belongs to the word before it.
    pub fn headings(self, row: &Row) -> Row {
        let mut cells: Vec<String> = Vec::new();
        for cell in &row.cells {
            match cells.last_mut() {
                Some(last) if self == Self::Spaces && cell.starts_with(['(', '[']) => {
                    *last += &format!(" {cell}")
                }
                _ => cells.push(cell.clone()),
            }
        }
        // A heading may be parted by commas where the numbers are not.
        if let [only] = &cells[..] {
            cells = only
                .split([',', ';'])
                .map(|cell| cell.trim().to_owned())
                .collect();
        }
        Row {
            line: row.line,
            cells,
        }
    }
}

/// The cells that `words` make between spaces, where "0.5 in" is one cell, and so is 5' 6".
fn with_units_joined(words: Vec<String>) -> Vec<String> {
    let continues = |cell: &str, word: &str| {
        let is_bare = cell.ends_with(|c: char| c.is_ascii_digit() || c == '.');
        let is_unit = || !starts_as_number(word) && unit_written(word).is_some();
        let is_inches = cell.ends_with(['\'', '’', '′']) && word.ends_with(['"', '”', '″']);
        starts_as_number(cell) && (is_bare && is_unit() || is_inches)
    };
    let mut cells: Vec<String> = Vec::new();
    for word in words.into_iter().filter(|word| !word.is_empty()) {
        match cells.last_mut() {
            Some(last) if continues(last, &word) => *last += &format!(" {word}"),
            _ => cells.push(word),
        }
    }
    cells
}

/// The trimmed cells of a line, without their quotes.
fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let mark = char::from(delimiter);
    if !line.contains('"') {
        return line.split(mark).map(|cell| cell.trim().into()).collect();
    }
    // A quote opens a cell only at its very start.
    let line = line.replace(&format!("{mark} \""), &format!("{mark}\""));
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .buffer_capacity(line.len() + 1)
        .from_reader(line.as_bytes());
    // One record of valid text cannot fail.
    let record = reader.records().next().and_then(Result::ok);
    // A quote that closes nothing is an inch sign.
    let unquoted = |cell: &str| match cell.trim() {
        cell if cell.starts_with('"') => cell.trim_matches('"').trim().to_owned(),
        cell => cell.to_owned(),
    };
    record.iter().flatten().map(unquoted).collect()
}

fn has_odd_quotes(text: &str) -> bool {
    text.matches('"').count() % 2 == 1
}

/// Takes the brackets off a line such as "(1, 2)" or "[1, 2],".
fn without_enclosing_brackets(line: &str) -> &str {
    let brackets = ['(', ')', '[', ']'];
    let listed = line.trim_end_matches(',');
    let inner = listed.trim_matches(brackets);
    let is_enclosed =
        listed.starts_with(['(', '[']) && listed.ends_with([')', ']']) && !inner.contains(brackets);
    if is_enclosed { inner.trim() } else { line }
}

/// The rows of a table, apart from those that are comments.
pub(super) struct Rows {
    pub rows: Vec<Row>,
    /// The comments before the first number, without their marks. One may be the header.
    pub comments: Vec<Row>,
    pub delimiter: Delimiter,
}

impl Rows {
    pub fn of(text: &str) -> Self {
        let records = records(text.trim_end_matches(['\0', '\u{1a}']));
        let content = records
            .iter()
            .filter(|(text, _)| comment(text).is_none() && !text.trim_start().starts_with("sep="));
        let sample: Vec<&str> = content
            .clone()
            .map(|(text, _)| text.as_str())
            .filter(|text| !text.trim().is_empty())
            .take(SAMPLE_LINES)
            .collect();
        let score = |delimiter: &Delimiter| {
            let rows = sample.iter().map(|text| delimiter.row(0, text));
            rows.filter(Row::is_data).count()
        };
        let delimiter = DELIMITERS
            .into_iter()
            .max_by_key(score)
            .unwrap_or(Delimiter::Spaces);
        let rows: Vec<Row> = content
            .map(|(text, line)| delimiter.row(*line, text))
            .collect();
        let start = rows
            .iter()
            .find(|row| row.is_data())
            .map_or(0, |row| row.line);
        let comments = records
            .iter()
            .take_while(|(_, line)| *line < start)
            .filter_map(|(text, line)| Some(delimiter.split(*line, comment(text)?)))
            .collect();
        Self {
            rows,
            comments,
            delimiter,
        }
    }
}

/// What follows the mark, if the line is a comment.
fn comment(line: &str) -> Option<&str> {
    let is_damaged_cell = SPREADSHEET_ERRORS
        .iter()
        .any(|error| line.starts_with(error))
        && has_digit(line)
        && line.contains([',', ';', '\t']);
    let line = line.trim_start();
    let mark = COMMENT_MARKS
        .iter()
        .find(|mark| line.starts_with(**mark))
        .filter(|_| !is_damaged_cell)?;
    Some(line.trim_start_matches(mark))
}

/// Each line with its number. The lines that one quoted cell runs over are joined.
fn records(text: &str) -> Vec<(String, usize)> {
    let lines: Vec<(&str, usize)> = numbered_lines(text).collect();
    // An inch sign follows a digit or a bracket, where a quote that opens a cell follows a delimiter.
    let opens_cell = |line: &str| {
        line.rsplit_once('"')
            .is_some_and(|(before, _)| before.is_empty() || before.ends_with([',', ';', '\t']))
    };
    let mut records = Vec::with_capacity(lines.len());
    let mut rest = &lines[..];
    while let [(first, number), later @ ..] = rest {
        let mut length = 1;
        if has_odd_quotes(first) && opens_cell(first) {
            let mut near = later.iter().take(MOST_BREAKS);
            let closing = near.position(|(line, _)| has_odd_quotes(line));
            length = closing.map_or(1, |index| index + 2);
        }
        let (record, after) = rest.split_at(length);
        let texts: Vec<&str> = record.iter().map(|(line, _)| *line).collect();
        records.push((texts.join(" "), *number));
        rest = after;
    }
    records
}
