//! The path that a program should follow: the curves, or a path beside them.

use std::sync::Arc;

use super::backward::arcs_for;
use crate::arc::Path;
use crate::curve::{Chain, Steering};
use crate::fit::{Cancel, FitError};
use crate::geometry::map_in_parallel;
use crate::measure::SegmentIndex;
use crate::toolpath::{KerfSide, Outline, Shortfall, Unverified, kerf};

/// The curves are replaced by arcs within this share of the tolerance to make a path beside them,
/// and within the second to tell leads from cuts.
const FINE_SHARE: f64 = 0.002;
const ROUGH_SHARE: f64 = 0.05;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Beside {
    #[default]
    OnLine,
    Kerf(f64),
    Offset(f64),
}

impl Beside {
    pub fn distance(self) -> f64 {
        match self {
            Self::OnLine => 0.0,
            Self::Kerf(width) => width / 2.0,
            Self::Offset(distance) => distance.abs(),
        }
    }
}

/// A curve of the drawing.
#[derive(Clone)]
pub(crate) struct Subject<const D: usize = 2> {
    pub chain: Arc<Chain<D>>,
    pub side: KerfSide,
    /// If not, it only bounds the material.
    pub is_cut: bool,
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ExpectationError {
    #[error(transparent)]
    Fit(#[from] FitError),
    #[error("the path beside the curves failed its own check")]
    Unverified(Unverified),
}

/// A drawing as arcs, and the paths that cut it.
pub(crate) struct Expected {
    pub beside: Beside,
    pub subjects: Vec<Subject>,
    /// The path of each subject, and the subject of each segment in `drawing`.
    pub outlines: Vec<Path>,
    pub owners: Vec<usize>,
    pub drawing: SegmentIndex,
    /// Each path to be followed, with the index of its subject.
    pub paths: Vec<(usize, Path)>,
    /// The segments of `paths`, and the index of the path of each.
    pub index: SegmentIndex,
    pub path_of: Vec<usize>,
    pub shortfalls: Vec<Shortfall>,
}

fn indexed<'a>(paths: impl Iterator<Item = &'a Path> + Clone) -> (SegmentIndex, Vec<usize>) {
    let owners = paths
        .clone()
        .enumerate()
        .flat_map(|(owner, path)| std::iter::repeat_n(owner, path.segments().len()));
    (
        SegmentIndex::new(paths.flat_map(Path::segments).copied()),
        owners.collect(),
    )
}

impl Expected {
    pub fn new(
        subjects: &[Subject],
        beside: Beside,
        tolerance: f64,
        cancel: &Cancel,
    ) -> Result<Self, ExpectationError> {
        let share = if beside == Beside::OnLine {
            ROUGH_SHARE
        } else {
            FINE_SHARE
        };
        let own_tolerance =
            |subject: &Subject| subject.chain.steering.tolerance.unwrap_or(tolerance);
        let outlines = map_in_parallel(subjects, |subject| {
            arcs_for(&subject.chain, share * own_tolerance(subject), cancel)
        })
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;
        let cut = (0..subjects.len()).filter(|index| subjects[*index].is_cut);
        let mut shortfalls = Vec::new();
        let paths = match beside {
            Beside::OnLine => cut.map(|index| (index, outlines[index].clone())).collect(),
            Beside::Offset(distance) => {
                let offsets = cut.map(|index| {
                    Ok(outlines[index]
                        .offset(distance, tolerance)?
                        .into_iter()
                        .map(move |path| (index, path)))
                });
                offsets
                    .collect::<Result<Vec<_>, _>>()
                    .map_err(ExpectationError::Unverified)?
                    .into_iter()
                    .flatten()
                    .collect()
            }
            Beside::Kerf(width) => {
                let all: Vec<Outline> = subjects
                    .iter()
                    .zip(&outlines)
                    .map(|(subject, path)| Outline {
                        path,
                        side: subject.side,
                        is_cut: subject.is_cut,
                    })
                    .collect();
                let kerfed = kerf(&all, width, tolerance).map_err(ExpectationError::Unverified)?;
                shortfalls = kerfed.shortfalls;
                kerfed
                    .cuts
                    .into_iter()
                    .map(|cut| (cut.outline, cut.path))
                    .collect::<Vec<_>>()
            }
        };
        let (drawing, owners) = indexed(outlines.iter());
        let (index, path_of) = indexed(paths.iter().map(|(_, path)| path));
        Ok(Self {
            beside,
            subjects: subjects.to_vec(),
            outlines,
            owners,
            drawing,
            paths,
            index,
            path_of,
            shortfalls,
        })
    }

    /// Whether the path of this subject runs beside it, and not on it.
    pub fn is_beside(&self, subject: usize) -> bool {
        match self.beside {
            Beside::OnLine => false,
            Beside::Offset(_) => true,
            Beside::Kerf(_) => {
                self.outlines[subject].is_closed()
                    && self.subjects[subject].side != KerfSide::OnLine
            }
        }
    }

    /// The curves to measure against, each with the index of its subject.
    pub fn chains(&self) -> Vec<(usize, Arc<Chain>)> {
        let chain_of = |(subject, path): &(usize, Path)| {
            let own = &self.subjects[*subject].chain;
            if !self.is_beside(*subject) {
                return Some((*subject, own.clone()));
            }
            let steering = Arc::new(Steering {
                tolerance: own.steering.tolerance,
                ..Steering::default()
            });
            Some((
                *subject,
                Arc::new(Chain {
                    steering,
                    ..path.to_nurbs().chain().ok()?
                }),
            ))
        };
        self.paths.iter().filter_map(chain_of).collect()
    }
}
