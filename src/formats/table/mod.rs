//! Tables of points as people save and paste them: CSV, TSV, spreadsheet cells and airfoil files.

mod cells;
mod columns;
mod outline;
#[cfg(test)]
mod tests;

use self::cells::{DecimalMark, Row, looks_numeric};
use self::columns::Columns;
use super::drawing::{Drawing, Linking, Scale};
use super::number::counted;
use crate::curve::Mark;
use crate::document::FileError;
use crate::geometry::Vector;

/// The points of one curve.
#[derive(Default)]
struct Block {
    name: String,
    line: usize,
    points: Vec<Vector<3>>,
    marks: Vec<Mark<3>>,
}

pub(crate) fn read(text: &str) -> Result<Drawing, FileError> {
    let rows = cells::rows(text);
    let first = rows.iter().position(is_data).ok_or_else(|| {
        FileError::invalid("no line holds an x and a y; is this a table of points?")
    })?;
    let (preamble, body) = rows.split_at(first);
    let data: Vec<&Row> = body.iter().filter(|row| is_data(row)).collect();
    let mut notices = Vec::new();
    let mark = DecimalMark::of(data.iter().flat_map(|row| &row.cells), &mut notices);
    let header = preamble
        .iter()
        .enumerate()
        .rev()
        .find_map(|(index, row)| Some((index, Columns::from_header(row)?)));
    let header_index = header.as_ref().map(|(index, _)| *index);
    let columns = match header {
        Some((_, columns)) => columns,
        None => Columns::guess(
            &data,
            preamble.iter().rfind(|row| !row.is_blank()),
            mark,
            &mut notices,
        )?,
    };
    // A damaged first point must not be passed over as if it were a title.
    for (index, row) in preamble
        .iter()
        .enumerate()
        .filter(|(_, row)| has_coordinate(row, &columns))
    {
        match header_index {
            Some(header) if index <= header => {}
            None if !looks_like_a_point(row, &columns) => notices.extend(
                (index + 1 == first).then(|| format!("line {} was taken for a title", row.line)),
            ),
            _ => _ = read_vector(row, &columns.point, mark)?,
        }
    }
    let mut blocks = blocks(body, &columns, mark, &mut notices)?;
    if blocks.iter().all(|block| block.points.len() == 1) {
        // Each point has a name or an empty line of its own.
        blocks = vec![joined(blocks)];
    }
    // Under a header, a lone point is no line of counts.
    let blocks = if header_index.is_some() {
        without_lone_points(blocks, &mut notices)
    } else {
        unfold_lednicer(blocks)
    };
    if let Some(lone) = blocks.iter().find(|block| block.points.len() < 2) {
        return Err(FileError::invalid(format!(
            "line {}: a curve needs at least 2 points, and this one stands alone",
            lone.line
        )));
    }
    if blocks.len() > 1 {
        notices.push(format!(
            "the table holds {} curves, parted by empty lines or names",
            blocks.len()
        ));
    }
    let mut drawing = Drawing {
        scale: columns.unit.map_or(Scale::Unstated, Scale::Unit),
        notices,
        ..Drawing::default()
    };
    let mut corners = 0;
    for block in blocks {
        let points = outline::curve(block.points, block.marks);
        corners += points
            .marks
            .iter()
            .filter(|mark| **mark == Mark::Corner)
            .count();
        drawing
            .add(&block.name, points.into(), Linking::Whole)
            .map_err(|error| error.at(format!("the curve from line {}", block.line)))?;
    }
    if corners > 0 {
        drawing.notices.push(format!(
            "guessed {}; select a point to change that",
            counted(corners, "corner")
        ));
    }
    Ok(drawing)
}

/// Two numbers side by side, so that a title such as "NACA 2412 at 5 degrees" is not a point.
fn is_data(row: &Row) -> bool {
    let filled: Vec<&String> = row.cells.iter().filter(|cell| !cell.is_empty()).collect();
    filled
        .windows(2)
        .any(|pair| looks_numeric(pair[0]) && looks_numeric(pair[1]))
}

/// A row that is not data but has a number where a coordinate belongs, and is no title: a
/// damaged point, which must not be passed over.
fn looks_like_a_point(row: &Row, columns: &Columns) -> bool {
    let digits = |cell: &String| cell.is_empty() || cell.contains(|c: char| c.is_ascii_digit());
    let cells: Vec<&String> = columns
        .point
        .iter()
        .filter_map(|&column| row.cells.get(column))
        .collect();
    cells.len() == columns.point.len()
        && cells.iter().any(|cell| looks_numeric(cell))
        && cells.into_iter().all(digits)
        && row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
}

fn has_coordinate(row: &Row, columns: &Columns) -> bool {
    columns.point.iter().any(|&column| {
        row.cells
            .get(column)
            .is_some_and(|cell| looks_numeric(cell))
    })
}

fn read_vector(row: &Row, columns: &[usize], mark: DecimalMark) -> Result<Vector<3>, FileError> {
    let mut vector = Vector::<3>::zeros();
    for (axis, &column) in columns.iter().enumerate() {
        vector[axis] = mark.read(row, column)?;
    }
    Ok(vector)
}

fn blocks(
    body: &[Row],
    columns: &Columns,
    mark: DecimalMark,
    notices: &mut Vec<String>,
) -> Result<Vec<Block>, FileError> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut parted: bool = true;
    for row in body {
        if !has_coordinate(row, columns) {
            if !row.is_blank() && Columns::from_header(row).is_none() && notices.len() < 10 {
                notices.push(format!("line {} holds no point, and was skipped", row.line));
            }
            parted = true;
            continue;
        }
        let name = columns
            .name
            .and_then(|column| row.cells.get(column))
            .filter(|name| !name.is_empty());
        if parted
            || name
                .zip(blocks.last())
                .is_some_and(|(name, block)| *name != block.name)
        {
            blocks.push(Block {
                name: name.cloned().unwrap_or_default(),
                line: row.line,
                ..Block::default()
            });
            parted = false;
        }
        let pinned = columns
            .tangent
            .iter()
            .any(|&column| row.cells.get(column).is_some_and(|cell| !cell.is_empty()));
        let tangent = if pinned {
            read_vector(row, &columns.tangent, mark)?
        } else {
            Vector::zeros()
        };
        let point = read_vector(row, &columns.point, mark)?;
        if let Some(block) = blocks.last_mut() {
            block.points.push(point);
            block.marks.push(if tangent == Vector::<3>::zeros() {
                Mark::Free
            } else {
                Mark::Tangent(tangent)
            });
        }
    }
    Ok(blocks)
}

fn joined(blocks: Vec<Block>) -> Block {
    let mut whole = Block {
        line: blocks.first().map_or(0, |block| block.line),
        ..Block::default()
    };
    for block in blocks {
        whole.points.extend(block.points);
        whole.marks.extend(block.marks);
    }
    whole
}

/// An empty line that would leave a point on its own parts nothing.
fn without_lone_points(blocks: Vec<Block>, notices: &mut Vec<String>) -> Vec<Block> {
    let mut kept: Vec<Block> = Vec::new();
    let mut first_joined = None;
    for block in blocks {
        match kept.last_mut().filter(|last| {
            last.name == block.name && last.points.len().min(block.points.len()) == 1
        }) {
            Some(last) => {
                first_joined.get_or_insert(block.line);
                last.points.extend(block.points);
                last.marks.extend(block.marks);
            }
            None => kept.push(block),
        }
    }
    notices.extend(
        first_joined.map(|line| {
            format!("the curve goes on at line {line}, since a point cannot stand alone")
        }),
    );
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
    let points: Vec<Vector<3>> = blocks
        .iter()
        .flat_map(|block| &block.points)
        .skip(1)
        .copied()
        .collect();
    let (upper, lower) = points.split_at(counts.x as usize);
    if ![upper, lower]
        .iter()
        .all(|surface| surface.is_sorted_by(|a, b| a.x <= b.x))
        || lower[0].x >= upper[upper.len() - 1].x
    {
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
