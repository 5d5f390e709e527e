//! The centre line of a cut that has a width, and runs in the waste beside each contour.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::clearance::{self, Piece, Unverified, path_of, runs_of};
use super::shortfall::{self, Shortfall};
use super::waste::Boundaries;
use crate::arc::Path;
use crate::curve::{Closure, Hand};
use crate::geometry::map_in_parallel;

/// Where the closed curves of a layer are cut.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum KerfSide {
    /// Outside or inside if the layer's name says so, and otherwise as for [`Self::Nesting`].
    #[default]
    Auto,
    /// Outside the curve, which bounds a part.
    Outside,
    /// Inside the curve, which bounds a hole.
    Inside,
    /// On the curve itself.
    OnLine,
    /// Outside outlines and inside holes, by their nesting.
    Nesting,
}

/// The path of the tool's centre along a contour, or along several that are too close to part.
#[derive(Clone, Debug)]
pub(crate) struct CentreLine {
    /// The index of the contour that most of it follows.
    pub contour: usize,
    pub path: Path,
    /// The side of it on which the part lies; `None` if it is on the line.
    pub material: Option<Hand>,
    /// The indices of the boundaries that it helps to cut free.
    pub boundaries: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct CentreLines {
    pub lines: Vec<CentreLine>,
    pub shortfalls: Vec<Shortfall>,
}

/// The cuts beside `boundaries` for a kerf of this `width`, each running the way of its boundary. The
/// `shared` edges are cut on the line, so no kerf is missed there.
pub(crate) fn kerf(
    boundaries: &Boundaries,
    shared: &[CentreLine],
    width: f64,
    tolerance: f64,
) -> Result<CentreLines, Unverified> {
    let paths: Vec<&Path> = boundaries
        .list
        .iter()
        .map(|boundary| &boundary.path)
        .collect();
    // The arc round a corner belongs to the contour on either side of it, even beside a gap.
    let contour_of = |piece: &Piece| {
        let contours = &boundaries.list[piece.source.path].contours;
        piece
            .source
            .segments
            .iter()
            .find_map(|segment| contours[*segment])
    };
    let in_waste = |pieces: &clearance::Loop| {
        let point = pieces[0].segment.mid_pose().point;
        let mut verdicts = HashMap::new();
        let mut is_kept = |path: usize| {
            *verdicts
                .entry(path)
                .or_insert_with(|| boundaries.is_waste_beside(path, point))
        };
        runs_of(
            pieces
                .iter()
                .map(|piece| {
                    (is_kept(piece.source.path) && contour_of(piece).is_some()).then_some(*piece)
                })
                .collect(),
        )
    };
    let runs =
        map_in_parallel(&clearance::loops(&paths, width / 2.0, tolerance)?, in_waste).concat();
    let beside = |(run, closure): &(Vec<Piece>, Closure)| {
        let mut lengths = BTreeMap::new();
        for piece in run {
            let key = (
                piece.source.path,
                piece.source.hand == Some(Hand::Left),
                contour_of(piece)?,
            );
            *lengths.entry(key).or_insert(0.0) += piece.segment.length();
        }
        let mut boundaries: Vec<usize> = lengths.keys().map(|key| key.0).collect();
        boundaries.dedup();
        let ((_, is_left, contour), _) = lengths.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let path = path_of(run, *closure);
        let (path, material) = if is_left {
            (path, Hand::Right)
        } else {
            (path.reversed(), Hand::Left)
        };
        Some(CentreLine {
            contour,
            path,
            material: Some(material),
            boundaries,
        })
    };
    Ok(CentreLines {
        lines: runs.iter().filter_map(beside).collect(),
        shortfalls: shortfall::find(&boundaries.list, &runs, shared, width, tolerance),
    })
}
