//! The centre line of a cut that has a width, and runs in the waste beside each contour.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::clearance::{self, Piece, Unverified, path_of, runs_of};
use super::shortfall::{self, Shortfall};
use super::waste::Boundaries;
use crate::arc::Path;
use crate::curve::Hand;
use crate::geometry::map_in_parallel;

/// Where the closed curves of a layer are cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum KerfSide {
    /// Outside outlines and inside holes, by their nesting.
    #[default]
    Auto,
    /// Outside the curve, which bounds a part.
    Outside,
    /// Inside the curve, which bounds a hole.
    Inside,
    /// On the curve itself.
    OnLine,
}

/// A path along a contour of the drawing, and the side that its kerf goes to.
#[derive(Clone, Copy)]
pub(crate) struct SidedPath<'a> {
    pub path: &'a Path,
    pub side: KerfSide,
    /// If not, it still decides what is a hole, and is kept clear of.
    pub is_cut: bool,
}

impl SidedPath<'_> {
    /// Whether it parts material from waste, so that a kerf runs beside it.
    pub fn is_boundary(&self) -> bool {
        self.path.is_closed() && self.side != KerfSide::OnLine
    }
}

/// The path of the tool's centre along a contour, or along several that are too close to part.
#[derive(Clone, Debug)]
pub(crate) struct CentreLine {
    /// The index of the contour that most of it follows. It runs the same way.
    pub contour: usize,
    pub path: Path,
    /// The side of it on which the part lies; `None` if it is on the line.
    pub material: Option<Hand>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct CentreLines {
    /// In the order of their contours.
    pub lines: Vec<CentreLine>,
    pub shortfalls: Vec<Shortfall>,
}

/// The contour and the side of it that most of `run` follows.
fn followed(run: &[Piece]) -> (usize, Hand) {
    let mut lengths = BTreeMap::new();
    for piece in run {
        *lengths
            .entry((piece.source.path, piece.source.hand == Some(Hand::Left)))
            .or_insert(0.0) += piece.segment.length();
    }
    let (path, is_left) = lengths
        .into_iter()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or((0, true), |(source, _)| source);
    (path, if is_left { Hand::Left } else { Hand::Right })
}

/// The cuts for a kerf of this `width`. Open contours are cut on the line.
pub(crate) fn kerf(
    outlines: &[SidedPath],
    width: f64,
    tolerance: f64,
) -> Result<CentreLines, Unverified> {
    let boundaries = Boundaries::new(outlines);
    let bounding = &boundaries.numbers;
    let paths: Vec<&Path> = boundaries
        .outlines
        .iter()
        .map(|outline| outline.path)
        .collect();
    let in_waste = |pieces: &clearance::Loop| {
        let point = pieces[0].segment.mid_pose().point;
        let mut verdicts = HashMap::new();
        let mut is_kept = |path: usize| {
            *verdicts.entry(path).or_insert_with(|| {
                boundaries.outlines[path].is_cut && boundaries.is_waste_beside(path, point)
            })
        };
        runs_of(
            pieces
                .iter()
                .map(|piece| is_kept(piece.source.path).then_some(*piece))
                .collect(),
        )
    };
    let runs: Vec<_> =
        map_in_parallel(&clearance::loops(&paths, width / 2.0, tolerance)?, in_waste)
            .into_iter()
            .flatten()
            .collect();

    let mut shortfalls = shortfall::find(&boundaries.outlines, &runs, width, tolerance);
    for shortfall in &mut shortfalls {
        shortfall.renumber(bounding);
    }
    let beside = runs.iter().map(|(run, closure)| {
        let (path, hand) = followed(run);
        let cut = path_of(run, *closure);
        let (path_of_cut, material) = if hand == Hand::Left {
            (cut, Hand::Right)
        } else {
            (cut.reversed(), Hand::Left)
        };
        CentreLine {
            contour: bounding[path],
            path: path_of_cut,
            material: Some(material),
        }
    });
    let on_line = (0..outlines.len())
        .filter(|index| outlines[*index].is_cut && !outlines[*index].is_boundary())
        .map(|contour| CentreLine {
            contour,
            path: outlines[contour].path.clone(),
            material: None,
        });
    let mut lines: Vec<CentreLine> = beside.chain(on_line).collect();
    lines.sort_by_key(|line| line.contour);
    Ok(CentreLines { lines, shortfalls })
}
