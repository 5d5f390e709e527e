//! Reads the rows of a table as points, once its columns are known. An empty line or a new name
//! starts another curve, and a row that is skipped gets a notice.

use super::Table;
use super::columns::{Role, Roles};
use super::numbers::{has_digit, looks_numeric, split_unit, starts_as_number};
use super::rows::Row;
use super::units::Lengths;
use crate::curve::Mark;
use crate::document::FileError;
use crate::geometry::{Vector, rotated};

/// Past this many notices, further lines that hold no point are only counted.
const MOST_NOTICES: usize = 10;

/// The points of one curve.
#[derive(Default)]
pub(super) struct Block {
    pub name: String,
    pub line: usize,
    pub points: Vec<Vector<3>>,
    pub marks: Vec<Mark<3>>,
}

impl Block {
    fn append(&mut self, other: Self) {
        self.points.extend(other.points);
        self.marks.extend(other.marks);
    }
}

/// A table whose columns are known.
pub(super) struct Reader<'a> {
    table: &'a Table,
    roles: &'a Roles,
    coordinates: Vec<usize>,
    pub lengths: Lengths,
}

impl<'a> Reader<'a> {
    pub fn new(table: &'a Table, roles: &'a Roles, notices: &mut Vec<String>) -> Self {
        let coordinates = roles.coordinates();
        let angles = usize::from(roles.plane()[0] != Role::X);
        Self {
            lengths: Lengths::of(table, &coordinates[angles..], notices),
            table,
            roles,
            coordinates,
        }
    }

    /// Whether the row is meant as a point. Among cells with units, so is one whose unit is unknown.
    fn has_coordinate(&self, row: &Row) -> bool {
        let cells = || self.coordinates.iter().map(|column| row.cell(*column));
        cells().any(looks_numeric)
            || self.lengths.has_units_in_rows && cells().all(starts_as_number)
    }

    /// The line of the header, if that names the axes.
    fn header_line(&self) -> Option<usize> {
        let header = self.table.header.as_ref()?;
        Roles::from_header(header, 0).map(|_| header.line)
    }

    fn vector(&self, row: &Row, columns: &[usize]) -> Result<Vector<3>, FileError> {
        let mut vector = Vector::<3>::zeros();
        for (axis, &column) in columns.iter().enumerate() {
            let number = self.table.notation.read(row, column)?;
            let has_unit = split_unit(row.cell(column)).1.is_some();
            vector[axis] = match self.roles.of(column) {
                Role::Degrees | Role::Radians if has_unit => {
                    return Err(row.fault(column, "an angle cannot have a unit of length"));
                }
                Role::Degrees | Role::Radians => number,
                Role::TangentX | Role::TangentY | Role::TangentZ if !has_unit => number,
                _ => self.lengths.converted(number, row, column)?,
            };
        }
        Ok(vector)
    }

    fn point(&self, row: &Row) -> Result<Vector<3>, FileError> {
        let point = self.vector(row, &self.coordinates)?;
        let angle = match self.roles.plane()[0] {
            // A full turn must come back to the very same point.
            Role::Degrees => point.x.rem_euclid(360.0).to_radians(),
            Role::Radians => point.x,
            _ => return Ok(point),
        };
        Ok(rotated(Vector::x() * point.y, angle).push(point.z))
    }

    fn mark(&self, row: &Row) -> Result<Mark<3>, FileError> {
        let columns = self.roles.tangent();
        if columns.iter().all(|column| row.cell(*column).is_empty()) {
            return Ok(Mark::Free);
        }
        let tangent = self.vector(row, &columns)?;
        Ok(if tangent == Vector::<3>::zeros() {
            Mark::Free
        } else {
            Mark::Tangent(tangent)
        })
    }

    /// A damaged first point must not be passed over as if it were a title.
    fn check_preamble(&self, notices: &mut Vec<String>) -> Result<(), FileError> {
        let table = self.table;
        let header_line = self.header_line();
        let is_suspect =
            |row: &&Row| self.has_coordinate(row) && header_line.is_none_or(|line| row.line > line);
        for row in table.rows[..table.start].iter().filter(is_suspect) {
            let could_be_number = |column: &usize| {
                let cell = row.cells.get(*column);
                cell.is_some_and(|cell| cell.is_empty() || has_digit(cell))
            };
            let looks_like_a_point =
                self.coordinates.iter().all(could_be_number) && row.filled().count() > 1;
            if header_line.is_some() || looks_like_a_point {
                self.point(row)?;
            }
            if row.is_data() || row.line == table.rows[table.start - 1].line {
                notices.push(format!("line {} was taken for a title", row.line));
            }
        }
        Ok(())
    }

    /// The curves, each of two points or more.
    pub fn blocks(&self, notices: &mut Vec<String>) -> Result<Vec<Block>, FileError> {
        self.check_preamble(notices)?;
        let mut blocks = self.parted(notices)?;
        if blocks.is_empty() {
            return Err(FileError::setting(
                "columns: the chosen ones hold no numbers",
            ));
        }
        if blocks.iter().all(|block| block.points.len() == 1) {
            // The names or empty lines only part single points, which together make one curve.
            for block in blocks.split_off(1) {
                blocks[0].append(block);
            }
            blocks[0].name.clear();
        }
        // Only a table without a header can start with the counts of an airfoil's points.
        let blocks = if self.header_line().is_some() {
            without_lone_points(blocks, notices)
        } else {
            unfold_lednicer(blocks)
        };
        match blocks.iter().find(|block| block.points.len() < 2) {
            Some(lone) => Err(FileError::invalid(format!(
                "line {}: a curve needs at least 2 points, and this one stands alone",
                lone.line
            ))),
            None => Ok(blocks),
        }
    }

    fn parted(&self, notices: &mut Vec<String>) -> Result<Vec<Block>, FileError> {
        let mut blocks: Vec<Block> = Vec::new();
        let mut is_parted = true;
        let mut unlisted = 0;
        let name_column = self.roles.column(Role::Name);
        for row in &self.table.rows[self.table.start..] {
            if !self.has_coordinate(row) {
                let is_skipped = !row.is_blank() && Roles::from_header(row, 0).is_none();
                if is_skipped && notices.len() < MOST_NOTICES {
                    notices.push(format!("line {} holds no point, and was skipped", row.line));
                } else if is_skipped {
                    unlisted += 1;
                }
                is_parted = true;
                continue;
            }
            let name = name_column
                .map(|column| row.cell(column))
                .filter(|name| !name.is_empty());
            let is_renamed = |block: &Block| name.is_some_and(|name| name != block.name);
            if std::mem::take(&mut is_parted) || blocks.last().is_some_and(is_renamed) {
                blocks.push(Block {
                    name: name.unwrap_or_default().to_owned(),
                    line: row.line,
                    ..Block::default()
                });
            }
            if let Some(block) = blocks.last_mut() {
                block.points.push(self.point(row)?);
                block.marks.push(self.mark(row)?);
            }
        }
        if unlisted > 0 {
            notices.push(format!(
                "{unlisted} more lines hold no point, and were skipped"
            ));
        }
        Ok(blocks)
    }
}

/// Joins a block of one point to its neighbour of the same name, or to an unnamed one after it,
/// since it is no curve on its own.
fn without_lone_points(blocks: Vec<Block>, notices: &mut Vec<String>) -> Vec<Block> {
    let mut kept: Vec<Block> = Vec::new();
    let mut first_joined = None;
    for block in blocks {
        match kept.last_mut() {
            Some(last)
                if last.name == block.name && last.points.len().min(block.points.len()) == 1
                    || last.points.len() == 1 && block.name.is_empty() =>
            {
                first_joined.get_or_insert(block.line);
                last.append(block);
            }
            _ => kept.push(block),
        }
    }
    if let Some(line) = first_joined {
        notices.push(format!(
            "the curve goes on at line {line}, since a point cannot stand alone"
        ));
    }
    kept
}

/// Lednicer's airfoil format starts with the counts of the two surfaces, and gives each from the
/// nose. This turns it into Selig's order, and leaves any other table as it is.
fn unfold_lednicer(blocks: Vec<Block>) -> Vec<Block> {
    let counts = blocks[0].points[0];
    let total = blocks.iter().map(|block| block.points.len()).sum::<usize>();
    let is_count = |count: f64| count >= 2.0 && count.fract() == 0.0;
    if !(is_count(counts.x) && is_count(counts.y) && counts.x + counts.y == (total - 1) as f64) {
        return blocks;
    }
    let all = blocks.iter().flat_map(|block| &block.points);
    let points: Vec<Vector<3>> = all.skip(1).copied().collect();
    let (upper, lower) = points.split_at(counts.x as usize);
    let runs_back = |surface: &[Vector<3>]| surface.is_sorted_by(|a, b| a.x <= b.x);
    if !runs_back(upper) || !runs_back(lower) || lower[0].x >= upper[upper.len() - 1].x {
        return blocks;
    }
    let mut points: Vec<Vector<3>> = upper.iter().rev().chain(lower).copied().collect();
    points.dedup();
    vec![Block {
        marks: vec![Mark::Free; points.len()],
        points,
        ..Block::default()
    }]
}
