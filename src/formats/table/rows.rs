//! Splits text into rows of cells.

use super::numbers::looks_numeric;
use crate::formats::lines::numbered_lines;

/// The delimiter is chosen from this many lines.
const SAMPLE_LINES: usize = 200;

/// A quoted cell may hold this many line breaks.
const MOST_BREAKS: usize = 8;

const COMMENT_MARKS: [&str; 3] = ["#", "//", "%"];

/// These begin as a comment does, and are damaged cells.
const SPREADSHEET_ERRORS: [&str; 8] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#####",
];

/// One line of the table.
#[derive(Clone)]
pub(super) struct Row {
    /// Counted from 1.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(String::is_empty)
    }

    /// How many cells look like numbers, in either style.
    pub fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| looks_numeric(cell)).count()
    }

    /// Two numbers side by side, so that a title such as "NACA 2412 at 5 degrees" is not a point.
    pub fn is_data(&self) -> bool {
        let filled: Vec<&String> = self.cells.iter().filter(|cell| !cell.is_empty()).collect();
        filled
            .windows(2)
            .any(|pair| looks_numeric(pair[0]) && looks_numeric(pair[1]))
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
        let before_comment = text
            .split_once(" #")
            .filter(|(before, _)| before.matches('"').count() % 2 == 0);
        before_comment
            .map(|(before, _)| Row {
                line,
                cells: self.split(before),
            })
            .filter(Row::is_data)
            .unwrap_or_else(|| Row {
                line,
                cells: self.split(text),
            })
    }

    fn split(self, line: &str) -> Vec<String> {
        let line = without_enclosing_brackets(line.trim_matches(' '));
        let cells = |byte: u8, line: &str| -> Vec<String> {
            if !line.contains('"') {
                return line
                    .split(char::from(byte))
                    .map(|cell| cell.trim().to_owned())
                    .collect();
            }
            // A quote opens a cell only at its very start.
            let line = line.replace(
                &format!("{} \"", char::from(byte)),
                &format!("{}\"", char::from(byte)),
            );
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
        };
        match self {
            Self::Byte(byte) => cells(byte, line),
            Self::Spaces => {
                let mut cells = cells(
                    b' ',
                    &line
                        .replace('\t', " ")
                        .replace("( ", "(")
                        .replace(" )", ")"),
                );
                cells.retain(|cell| !cell.is_empty());
                cells
            }
        }
    }

    /// The cells of a heading. Between spaces, a unit in brackets belongs to the word before it.
    pub fn headings(self, row: &Row) -> Row {
        let mut cells: Vec<String> = Vec::new();
        for cell in &row.cells {
            match cells
                .last_mut()
                .filter(|_| self == Self::Spaces && cell.starts_with(['(', '[']))
            {
                Some(last) => *last += &format!(" {cell}"),
                None => cells.push(cell.clone()),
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

/// "(1, 2)" and "[1, 2]," are a pair of numbers.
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
            sample
                .iter()
                .filter(|text| delimiter.row(0, text).is_data())
                .count()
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
            .filter_map(|(text, line)| {
                Some(Row {
                    line: *line,
                    cells: delimiter.split(comment(text)?),
                })
            })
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
        && line.contains(|c: char| c.is_ascii_digit())
        && line.contains([',', ';', '\t']);
    let line = line.trim_start();
    let mark = COMMENT_MARKS
        .iter()
        .find(|mark| line.starts_with(**mark))
        .filter(|_| !is_damaged_cell)?;
    Some(line.trim_start_matches(mark))
}

/// Each line with its number. Lines that a quoted cell runs over are one.
fn records(text: &str) -> Vec<(String, usize)> {
    let lines: Vec<(&str, usize)> = numbered_lines(text).collect();
    let has_odd_quotes = |line: &str| line.matches('"').count() % 2 == 1;
    // An inch sign follows a digit or a bracket, where a quote that opens a cell follows a delimiter.
    let opens_cell = |line: &str| {
        line.rsplit_once('"')
            .is_some_and(|(before, _)| before.is_empty() || before.ends_with([',', ';', '\t']))
    };
    let mut records = Vec::with_capacity(lines.len());
    let mut rest = &lines[..];
    while let [(first, number), later @ ..] = rest {
        let closing = (has_odd_quotes(first) && opens_cell(first))
            .then(|| {
                later
                    .iter()
                    .take(MOST_BREAKS)
                    .position(|(line, _)| has_odd_quotes(line))
            })
            .flatten();
        let (record, after) = rest.split_at(closing.map_or(1, |index| index + 2));
        records.push((
            record
                .iter()
                .map(|(line, _)| *line)
                .collect::<Vec<_>>()
                .join(" "),
            *number,
        ));
        rest = after;
    }
    records
}
