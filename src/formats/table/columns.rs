//! Decides which columns hold what.

use super::cells::{DecimalMark, Row, looks_numeric};
use crate::document::FileError;
use crate::formats::drawing::SourceUnit;

/// The columns of a table, by index.
#[derive(Debug, Default)]
pub(super) struct Columns {
    /// The columns of the two or three coordinates.
    pub point: Vec<usize>,
    /// None, two or three.
    pub tangent: Vec<usize>,
    /// Its value changes where a new curve begins.
    pub name: Option<usize>,
    pub unit: Option<SourceUnit>,
}

/// The lower-case words of a heading: "Pos X (mm)" has pos, x and mm.
fn words(heading: &str) -> Vec<String> {
    heading
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

impl Columns {
    /// The columns that `header` names, if it names x and y.
    pub fn from_header(header: &Row) -> Option<Self> {
        let headings: Vec<Vec<String>> = header.cells.iter().map(|cell| words(cell)).collect();
        let has = |words: &[String], wanted: &[&str]| {
            words.iter().any(|word| wanted.contains(&word.as_str()))
        };
        let is_tangent = |words: &[String], axis: &str| {
            has(words, &[&format!("t{axis}"), &format!("d{axis}")])
                || has(words, &[axis]) && has(words, &["t", "tan", "tangent", "dir", "direction"])
        };
        let find = |is_it: &dyn Fn(&[String], &str) -> bool| -> Vec<usize> {
            ["x", "y", "z"]
                .into_iter()
                .map_while(|axis| headings.iter().position(|words| is_it(words, axis)))
                .collect()
        };
        let point = find(&|words, axis| has(words, &[axis]) && !is_tangent(words, axis));
        let tangent = Some(find(&is_tangent))
            .filter(|tangent| tangent.len() > 1)
            .unwrap_or_default();
        let name = headings.iter().position(|words| {
            has(
                words,
                &[
                    "curve", "name", "path", "contour", "stroke", "part", "layer",
                ],
            )
        });
        let unit = headings
            .get(*point.first()?)?
            .iter()
            .find_map(|word| SourceUnit::named(word));
        (point.len() > 1 && point[0] != point[1]).then_some(Self {
            point,
            tangent,
            name,
            unit,
        })
    }

    /// The columns of a table whose header, if it has one, does not name x and y.
    pub fn guess(
        rows: &[&Row],
        header: Option<&Row>,
        mark: DecimalMark,
        notices: &mut Vec<String>,
    ) -> Result<Self, FileError> {
        let first = rows[0];
        let mut numeric: Vec<usize> = (0..first.cells.len())
            .filter(|&column| looks_numeric(&first.cells[column]))
            .collect();
        let name = (0..first.cells.len())
            .find(|column| !numeric.contains(column) && !first.cells[*column].is_empty());
        let counts_rows = |column: usize| {
            let start = mark
                .read(first, column)
                .ok()
                .filter(|start| [0.0, 1.0].contains(start));
            start.is_some_and(|start| {
                rows.iter().zip(0..).all(|(row, index)| {
                    row.cells.get(column) == Some(&(start as usize + index).to_string())
                })
            })
        };
        if numeric.len() > 2 && rows.len() > 2 && counts_rows(numeric[0]) {
            notices.push(format!(
                "column {} was taken for row numbers; a header of x, y, z would say otherwise",
                numeric.remove(0) + 1
            ));
        }
        let used = match numeric.len() {
            3 if header.is_none_or(|header| header.cells.len() != first.cells.len()) => 3,
            _ => 2,
        };
        match numeric.len() {
            2 => {}
            3 if used == 3 => notices.push(
                "the third column was read as z; a header of x, y and another name would leave it out".to_owned(),
            ),
            _ => notices.push(
                "the first two columns of numbers were read as x and y; a header can name z, tx and ty".to_owned(),
            ),
        }
        // Without headings, a row of another width means that something has shifted.
        if let Some(row) = rows.iter().find(|row| row.numbers() > first.numbers()) {
            let cause = format!(
                "{} numbers, where line {} has {}",
                row.numbers(),
                first.line,
                first.numbers()
            );
            return Err(FileError::invalid(format!("line {}: {cause}", row.line)));
        }
        Ok(Self {
            point: numeric[..used].to_vec(),
            name,
            ..Self::default()
        })
    }
}
