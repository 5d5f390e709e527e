//! Lines up a table that names a curve in its first row alone, and leaves no empty cell for the name
//! in the rows below. Such a row looks like a title with numbers in it, so the points must tell.

use super::columns::Roles;
use super::numbers::{looks_numeric, rough_value, split_unit};
use super::rows::Row;
use super::{SAMPLE_ROWS, TITLE_RATIO};

/// A named row is a point if it is within this many of the longest steps from the next one. Less
/// would lose the start of a long edge, and more would read more titles as points.
const STEP_RATIO: f64 = 2.0;

/// Whether the row is some words, and then nothing but `count` numbers.
fn is_named(row: &Row, count: usize) -> bool {
    let is_word = |cell: &&String| !cell.is_empty() && !looks_numeric(cell);
    let words = row.cells.iter().take_while(is_word).count();
    words > 0 && row.numbers() == count && row.filled().count() == words + count
}

/// Whether the numbers of `named` carry on into those of the rows `below` it.
fn leads_into(named: &Row, below: &[Row]) -> bool {
    let values = |row: &Row| -> Vec<f64> { row.filled().filter_map(rough_value).collect() };
    let has_unit = |row: &Row| row.filled().any(|cell| split_unit(cell).1.is_some());
    let rows = below
        .iter()
        .take_while(|row| row.is_data())
        .take(SAMPLE_ROWS);
    let points: Vec<Vec<f64>> = rows.map(values).collect();
    let step = |a: &[f64], b: &[f64]| {
        let differences = a.iter().zip(b).map(|(a, b)| (a - b).abs());
        differences.fold(0.0, f64::max)
    };
    let steps = points.array_windows().map(|[a, b]| step(a, b));
    let size = |values: &Vec<f64>| values.iter().fold(0.0, |most, value| value.abs().max(most));
    let own = values(named);
    // The size leaves out the first row below, which may be the counts of an airfoil's points.
    has_unit(named) == has_unit(&below[0])
        && step(&own, &points[0]) <= STEP_RATIO * steps.fold(0.0, f64::max)
        && size(&own) <= TITLE_RATIO * points[1..].iter().map(size).fold(0.0, f64::max)
}

/// If the first point is named and the next is not, gives each row one cell for a name and returns
/// true.
pub(super) fn align(rows: &mut [Row], notices: &mut Vec<String>) -> bool {
    let is_unnamed = |row: &Row| row.is_data() && looks_numeric(row.cell(0));
    let Some(second @ 1..) = rows.iter().position(is_unnamed) else {
        return false;
    };
    let first = second - 1;
    if !is_named(&rows[first], rows[second].numbers()) {
        return false;
    }
    let is_header = |row: &Row| !row.is_data() && Roles::from_header(row, 0).is_some();
    if !rows[..first].last().is_some_and(is_header) {
        if !leads_into(&rows[first], &rows[second..]) {
            return false;
        }
        notices.push(format!(
            "line {} was read as a name and a point; if it is a title, start it with #",
            rows[first].line
        ));
    }
    let is_point = |row: &&mut Row| row.is_data() || looks_numeric(row.cell(0));
    for row in rows[first..].iter_mut().filter(is_point) {
        let words = row
            .cells
            .iter()
            .take_while(|cell| !looks_numeric(cell))
            .count();
        let name = row.cells[..words].join(" ");
        row.cells.splice(..words, [name]);
    }
    true
}
