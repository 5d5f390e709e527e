//! Reads CSV, TSV, pasted cells and airfoil files as point data, in two steps. [`Table::read`]
//! finds the cells, the header and the first point. [`Table::drawing`] makes the curves, and can be
//! repeated with another choice of columns.

mod blocks;
mod columns;
mod headings;
mod names;
mod numbers;
mod outline;
mod rows;
#[cfg(test)]
mod tests;
mod units;

use self::blocks::Reader;
pub(crate) use self::columns::{ColumnChoice, Role, Roles};
use self::headings::Heading;
use self::numbers::{Notation, has_digit, looks_numeric, rough_value};
use self::rows::{Delimiter, Row, Rows};
use super::drawing::{Attributes, Drawing, Linking};
use crate::document::FileError;

/// The rows that show what a usual row looks like. More are slower, and see past longer titles.
const SAMPLE_ROWS: usize = 50;

/// A row with words is a title if it has a number this many times larger than the points'. Less
/// would lose a far point with a remark, and more would read "NACA 63 215" as a point.
const TITLE_RATIO: f64 = 10.0;

/// A table that has been split into cells. Which of them are coordinates may still be chosen.
#[macro_rules_derive(Portable!)]
pub(crate) struct Table {
    rows: Vec<Row>,
    /// The index of the first row that holds a point.
    start: usize,
    /// The headings of the columns, each with any unit from the row below it.
    header: Option<Row>,
    /// The number of columns.
    pub width: usize,
    notation: Notation,
    pub notices: Vec<String>,
}

impl Table {
    pub fn read(text: &str) -> Result<Self, FileError> {
        let Rows {
            mut rows,
            comments,
            delimiter,
        } = Rows::of(text);
        let mut notices = Vec::new();
        let is_realigned = names::align(&mut rows, &mut notices);
        let start = first_point(&rows).ok_or_else(|| no_points(&rows))?;
        let data = rows[start..].iter().filter(|row| row.is_data());
        let notation = Notation::of(
            data.clone().flat_map(|row| &row.cells),
            delimiter != Delimiter::Spaces,
            &mut notices,
        );
        let header_of = |first: &Row| header(&rows[..start], &comments, first, delimiter);
        let mut header = header_of(&rows[start]);
        // The header may have no cell for the names either.
        if is_realigned {
            let mut unnamed = rows[start].clone();
            unnamed.cells.remove(0);
            let is_short = |header: &Row| header.cells.len() == unnamed.cells.len();
            if let Some(mut short) = header_of(&unnamed).filter(is_short) {
                short.cells.insert(0, "name".to_owned());
                header = Some(short);
            }
        }
        Ok(Self {
            width: data.map(|row| row.cells.len()).max().unwrap_or_default(),
            start,
            header,
            notation,
            notices,
            rows,
        })
    }

    /// The rows that hold points.
    fn data(&self) -> impl Iterator<Item = &Row> {
        self.rows[self.start..].iter().filter(|row| row.is_data())
    }

    /// The heading of a column, which is empty if it has none.
    pub fn heading(&self, column: usize) -> &str {
        self.header
            .as_ref()
            .map_or("", |header| header.cell(column))
    }

    /// Whether its headings are those of a land survey.
    pub fn is_survey(&self) -> bool {
        (0..self.width).any(|column| Heading::new(self.heading(column)).is_surveyed())
    }

    /// The cells of a column, from the first point down.
    #[cfg(feature = "gui")]
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.data().map(move |row| row.cell(column))
    }

    /// The curves, and the role that each column was given.
    pub fn drawing(&self, choice: Option<&ColumnChoice>) -> Result<(Drawing, Roles), FileError> {
        let mut notices = self.notices.clone();
        let roles = self.roles(choice, &mut notices)?;
        let reader = Reader::new(self, &roles, &mut notices);
        let blocks = reader.blocks(&mut notices)?;
        if let [angle, Role::Radius] = roles.plane() {
            let unit = if angle == Role::Degrees {
                "degrees"
            } else {
                "radians"
            };
            notices.push(format!("angles in {unit} and radii were converted to x and y, counter-clockwise from the x axis"));
        }
        if blocks.len() > 1 {
            notices.push(format!(
                "the table holds {} curves, parted by empty lines or names",
                blocks.len()
            ));
        }
        let mut drawing = Drawing {
            scale: reader.lengths.scale,
            notices,
            ..Drawing::default()
        };
        for block in blocks {
            let curve = outline::curve(block.points, block.marks);
            drawing
                .add(Attributes::named(&block.name).with(curve, Linking::Whole))
                .map_err(|error| error.at(format!("the curve from line {}", block.line)))?;
        }
        Ok((drawing, roles))
    }
}

fn no_points(rows: &[Row]) -> FileError {
    let line = rows
        .iter()
        .find(|row| !row.is_blank())
        .map_or(1, |row| row.line);
    FileError::invalid(format!(
        "line {line} and on: no line holds an x and a y; is this a table of points?"
    ))
}

/// The index of the first row of numbers that is not a title with numbers in it.
fn first_point(rows: &[Row]) -> Option<usize> {
    let data: Vec<usize> = (0..rows.len())
        .filter(|index| rows[*index].is_data())
        .take(SAMPLE_ROWS)
        .collect();
    let pattern = |row: &Row| -> Vec<bool> { row.filled().map(looks_numeric).collect() };
    let largest = |row: &Row| {
        row.cells
            .iter()
            .filter_map(|cell| rough_value(cell))
            .fold(0.0, |most, value| value.abs().max(most))
    };
    let later = &data[data.len() / 2..];
    let usual = pattern(&rows[*later.first()?]);
    let is_regular = later.len() > 1 && later.iter().all(|index| pattern(&rows[*index]) == usual);
    let size = later
        .iter()
        .map(|index| largest(&rows[*index]))
        .fold(0.0, f64::max);
    let usual_row = &rows[later[0]];
    // A name or a remark in a cell that later rows leave empty does not make a title.
    let lines_up = |row: &Row| {
        let columns = row.numeric_columns();
        columns == usual_row.numeric_columns()
            && (usual_row.cell(0).is_empty() || row.cells.len() == usual_row.cells.len())
    };
    // Nothing that fits under a header of x and y is a title.
    let names_axes = |row: &&Row| Roles::from_header(row, 0).is_some();
    let header = rows[..data[0]].last().filter(names_axes);
    let is_headed = |row: &Row| header.is_some_and(|own| own.cells.len() == row.cells.len());
    let is_title = |row: &Row| {
        let own = pattern(row);
        // A point may have a remark after its numbers, and a damaged one has digits in every cell.
        let has_words = !row.filled().all(has_digit);
        // A point may fill cells that later ones leave empty.
        let has_more_numbers = row.cells.len() > usual_row.cells.len()
            && row.numbers() >= usual.iter().filter(|is_number| **is_number).count() + 2;
        own != usual
            && !lines_up(row)
            && !is_headed(row)
            && (has_more_numbers
                || has_words && (!own.starts_with(&usual) || largest(row) > TITLE_RATIO * size))
    };
    data.iter()
        .copied()
        .find(|index| !is_regular || !is_title(&rows[*index]))
}

/// The last line before the points that names their axes, behind a comment mark or not. Failing
/// that, it is the line just above them if it has a heading for each column.
fn header(preamble: &[Row], comments: &[Row], first: &Row, delimiter: Delimiter) -> Option<Row> {
    let mut lines: Vec<Row> = preamble
        .iter()
        .chain(comments)
        .filter(|row| !row.is_blank())
        .map(|row| delimiter.headings(row))
        .collect();
    lines.sort_by_key(|row| row.line);
    let last = |row: &Row| row.cells.iter().rposition(|cell| !cell.is_empty());
    let is_aligned = |row: &Row| last(row) == last(first) || row.cells.len() == first.cells.len();
    let names_axes = |row: &Row| {
        let is_comment = comments.iter().any(|comment| comment.line == row.line);
        // A sentence about x and y is no header.
        Roles::from_header(row, 0).is_some()
            && (is_aligned(row) || !is_comment && delimiter != Delimiter::Spaces)
    };
    let is_units = |row: &Row| {
        let units = row
            .filled()
            .filter(|cell| Heading::new(cell).is_only_unit());
        units.count() >= 2 && row.numbers() == 0
    };
    let index = lines.iter().rposition(names_axes).or_else(|| {
        let index = lines.iter().rposition(|row| !is_units(row))?;
        (is_aligned(&lines[index]) && lines[index].numbers() == 0).then_some(index)
    })?;
    let mut header = lines[index].clone();
    if let Some(units) = lines.get(index + 1).filter(|row| is_units(row)) {
        for (heading, unit) in header.cells.iter_mut().zip(&units.cells) {
            if !unit.is_empty() {
                *heading += &format!(" {unit}");
            }
        }
    }
    Some(header)
}
