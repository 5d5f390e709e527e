//! Settles the unit of each length in a table. A cell's own unit comes first, then that of its row,
//! and then its heading's. A number that could be in either of two units is refused.

use super::Table;
use super::headings::Heading;
use super::numbers::{split_unit, unit_written};
use super::rows::Row;
use crate::document::FileError;
use crate::formats::drawing::{Scale, SourceUnit};
use crate::formats::lines::quoted;

const MILLIMETRES: Scale = Scale::Unit(SourceUnit::Mm);

/// The units of the columns that hold lengths.
pub(super) struct Lengths {
    /// The unit that every length is converted to.
    pub scale: Scale,
    /// Whether any row states a unit.
    pub has_units_in_rows: bool,
    /// Whether a number with no unit is in `scale`. Beside cells in inches it might be in millimetres.
    takes_bare_numbers: bool,
    /// The unit that the heading of each column gives, if it holds lengths.
    headed: Vec<Option<Scale>>,
    /// A column that gives the unit of each row.
    unit_column: Option<usize>,
}

impl Lengths {
    pub fn of(table: &Table, columns: &[usize], notices: &mut Vec<String>) -> Self {
        let heading = |column: usize| Heading::new(table.heading(column));
        let mut headed = vec![None; columns.iter().max().map_or(0, |last| last + 1)];
        for &column in columns {
            headed[column] = heading(column).unit();
        }
        let first_headed = columns.iter().find_map(|column| headed[*column]);
        let mut lengths = Self {
            scale: first_headed.unwrap_or_default(),
            has_units_in_rows: false,
            takes_bare_numbers: true,
            headed,
            unit_column: (0..table.width).find(|column| heading(*column).is_of_units()),
        };
        let rows = table.rows[table.start..].iter();
        let cells = rows.flat_map(|row| columns.iter().map(move |column| (row, *column)));
        let stated: Vec<(&Row, usize, Scale)> = cells
            .filter_map(|(row, column)| Some((row, column, lengths.stated(row, column)?)))
            .collect();
        let Some(&(.., first)) = stated.first() else {
            return lengths;
        };
        let mut all = (stated.iter().map(|(.., unit)| unit)).chain(lengths.headed.iter().flatten());
        let is_mixed = all.any(|unit| *unit != first);
        if is_mixed {
            notices.push(
                "the table mixes units, and each length was converted from its own".to_owned(),
            );
        }
        let contradicts = |(_, column, unit): &&(&Row, usize, Scale)| {
            lengths.headed[*column].is_some_and(|headed| headed != *unit)
        };
        if let Some((row, column, _)) = stated.iter().find(contradicts) {
            notices.push(format!(
                "line {}: {} was read in its own unit, and not in that of the heading {}",
                row.line,
                quoted(row.cell(*column)),
                quoted(table.heading(*column))
            ));
        }
        lengths.scale = if is_mixed { MILLIMETRES } else { first };
        lengths.has_units_in_rows = true;
        lengths.takes_bare_numbers = !is_mixed && first == MILLIMETRES;
        lengths
    }

    /// The unit that a cell or its row states.
    fn stated(&self, row: &Row, column: usize) -> Option<Scale> {
        let of_row = || unit_written(&row.cell(self.unit_column?).to_lowercase());
        split_unit(row.cell(column)).1.or_else(of_row)
    }

    /// `number`, which was read from a cell of `row`, in the table's scale.
    pub fn converted(&self, number: f64, row: &Row, column: usize) -> Result<f64, FileError> {
        let headed = self.headed.get(column).copied().flatten();
        match self.stated(row, column).or(headed) {
            Some(unit) => Ok(number * (unit.reading().0 / self.scale.reading().0)),
            None if number == 0.0 || self.takes_bare_numbers => Ok(number),
            None => Err(row.fault(
                column,
                &format!(
                    "{} has no unit, though other cells have; give it one, or name a unit in its heading",
                    quoted(row.cell(column))
                ),
            )),
        }
    }
}
