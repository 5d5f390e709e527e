//! Indexes the ends of open pieces, to find those that meet and those that face each other across a gap.

use cavalier_contours::static_aabb2d_index::{Control, StaticAABB2DIndex};

use crate::curve::Chain;
use crate::geometry::{Bounds, Pose, index_of, resized};

/// An end is paired only with one of its so many nearest. More would cost time in dense hatching.
const NEAREST: usize = 6;

/// The start and the end of `chain` as seen from above, each with its tangent pointing out of the curve.
pub(super) fn ends_of<const D: usize>(chain: &Chain<D>) -> [Pose; 2] {
    let [start, end] = chain.end_poses(chain.whole());
    [start.reversed(), end].map(|pose| Pose {
        point: resized(pose.point + chain.origin),
        tangent: resized(pose.tangent),
    })
}

/// Piece `n` has the ends `2n` and `2n + 1`.
pub(super) struct Ends {
    pub poses: Vec<Pose>,
    index: Option<StaticAABB2DIndex<f64>>,
}

impl Ends {
    pub fn new(pieces: impl Iterator<Item = [Pose; 2]>) -> Self {
        let poses: Vec<Pose> = pieces.flatten().collect();
        Self {
            index: index_of(poses.iter().map(|pose| Bounds::of([pose.point]))),
            poses,
        }
    }

    pub fn distance(&self, end: usize, other: usize) -> f64 {
        (self.poses[end].point - self.poses[other].point).norm()
    }

    /// Up to `most` other ends within `reach` of `end`, the nearest first.
    fn near(&self, end: usize, reach: f64, most: usize) -> Vec<usize> {
        let (point, mut found) = (self.poses[end].point, Vec::new());
        let mut visit = |other: usize, squared: f64| {
            if squared > reach * reach || found.len() == most {
                return Control::Break(());
            }
            found.extend(Some(other).filter(|other| *other != end));
            Control::Continue
        };
        if let Some(index) = &self.index {
            index.visit_neighbors(point.x, point.y, &mut visit);
        }
        found
    }

    /// Whether an end of `piece` is within `reach` of any other end.
    pub fn meets_any(&self, piece: usize, reach: f64) -> bool {
        [2 * piece, 2 * piece + 1].into_iter().any(|end| {
            let Bounds { min, max } = Bounds::of([self.poses[end].point]).grown(reach);
            let mut boxed = self
                .index
                .iter()
                .flat_map(|index| index.query_iter(min.x, min.y, max.x, max.y));
            boxed.any(|other| other != end)
        })
    }

    /// The partner of each end within `reach`. The nearest ends are paired first, but a piece that has a
    /// free end waits for the others, so that a stray stroke does not break into a ring.
    pub fn partners(&self, reach: f64) -> Vec<Option<usize>> {
        let near: Vec<Vec<usize>> = (0..self.poses.len())
            .map(|end| self.near(end, reach, NEAREST))
            .collect();
        let mut pairs: Vec<(bool, f64, usize, usize)> = Vec::new();
        for (end, others) in near.iter().enumerate() {
            let dangles = |other: usize| near[end ^ 1].is_empty() || near[other ^ 1].is_empty();
            pairs.extend(
                others
                    .iter()
                    .map(|&other| (dangles(other), self.distance(end, other), end, other)),
            );
        }
        pairs.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut partners = vec![None; near.len()];
        for (.., end, other) in pairs {
            if partners[end].is_none() && partners[other].is_none() {
                (partners[end], partners[other]) = (Some(other), Some(end));
            }
        }
        partners
    }
}
