//! Finds the places that a cut of some width cannot reach, by probing each contour for its distance
//! from the cut.

use std::collections::BTreeMap;

use super::clearance::Piece;
use super::{Boundary, CentreLine};
use crate::curve::Closure;
use crate::geometry::Vector;
use crate::geometry::map_indices;
use crate::measure::SegmentIndex;

/// Material is left where a contour is this share of the kerf from the edge of the cut. A round tool
/// leaves 0.21 in a square corner, and this much in one of 74°.
const LEFT_SHARE: f64 = 1.0 / 3.0;
/// A segment is tried at least so often, and at most so often, in steps of this share of the kerf.
const PROBES: [f64; 2] = [2.0, 24.0];
const STEP_SHARE: f64 = 0.25;
/// A step also turns by no more than this, so that a small hole is marked as round.
const STEP_ANGLE: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Obstacle {
    /// The cut has no room anywhere along the contour.
    SmallHole,
    /// A slot or a sharp notch keeps it out.
    NarrowSlot,
    /// It cannot pass between the contour and this other one.
    Neighbour(usize),
}

#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Shortfall {
    pub obstacle: Obstacle,
    pub contour: usize,
    /// One point for each place, the worst first.
    pub places: Vec<Vector>,
    /// Points along each stretch of the contour that is not reached.
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window draws them")
    )]
    pub stretches: Vec<Vec<Vector>>,
}

pub(super) fn find(
    outlines: &[Boundary],
    runs: &[(Vec<Piece>, Closure)],
    shared: &[CentreLine],
    width: f64,
    tolerance: f64,
) -> Vec<Shortfall> {
    let mut is_followed = vec![false; outlines.len()];
    let mut meetings: BTreeMap<[usize; 2], Vec<Vector>> = BTreeMap::new();
    for (run, closure) in runs {
        let following = run
            .iter()
            .skip(1)
            .chain(run.first().filter(|_| closure.is_closed()));
        for (piece, next) in run
            .iter()
            .zip(following)
            .filter(|(piece, next)| piece.source.path != next.source.path)
        {
            let pair = [piece, next].map(|piece| piece.source.path);
            meetings
                .entry([pair[0].min(pair[1]), pair[0].max(pair[1])])
                .or_default()
                .push(piece.segment.end);
        }
        for piece in run {
            is_followed[piece.source.path] = true;
        }
    }
    let cut = SegmentIndex::new(
        runs.iter()
            .flat_map(|(run, _)| run)
            .map(|piece| piece.segment)
            .chain(shared.iter().flat_map(|edge| edge.path.segments()).copied()),
    );
    for edge in shared {
        meetings.remove(&[edge.boundaries[1], edge.boundaries[0]]);
        edge.boundaries
            .iter()
            .for_each(|boundary| is_followed[*boundary] = true);
    }
    let contour_of = |outline: usize| {
        outlines[outline]
            .contours
            .iter()
            .find_map(|contour| *contour)
            .unwrap_or_default()
    };
    let farthest = width / 2.0 + (LEFT_SHARE * width).max(2.0 * tolerance);
    let unreached = |(outline, own): (usize, &Boundary)| {
        let probes: Vec<(Vector, f64)> = own
            .path
            .segments()
            .iter()
            .zip(&own.contours)
            .filter(|(_, contour)| contour.is_some())
            .flat_map(|(segment, _)| {
                let count = (segment.length() / (STEP_SHARE * width))
                    .max(segment.sweep().abs() / STEP_ANGLE)
                    .ceil()
                    .clamp(PROBES[0], PROBES[1]);
                (0..=count as u32).map(move |step| segment.point(f64::from(step) / count))
            })
            .map(|point| (point, cut.distance(point)))
            .collect();
        let mut stretches: Vec<&[(Vector, f64)]> = probes
            .split(|(_, apart)| *apart <= farthest)
            .filter(|stretch| !stretch.is_empty())
            .collect();
        let worst = |stretch: &[(Vector, f64)]| {
            stretch.iter().copied().fold(
                stretch[0],
                |worst, probe| if probe.1 > worst.1 { probe } else { worst },
            )
        };
        stretches.sort_by(|a, b| worst(b).1.total_cmp(&worst(a).1));
        (!stretches.is_empty()).then(|| Shortfall {
            obstacle: if is_followed[outline] {
                Obstacle::NarrowSlot
            } else {
                Obstacle::SmallHole
            },
            contour: contour_of(outline),
            places: stretches.iter().map(|stretch| worst(stretch).0).collect(),
            stretches: stretches
                .iter()
                .map(|stretch| stretch.iter().map(|probe| probe.0).collect())
                .collect(),
        })
    };
    let mut found: Vec<Shortfall> = map_indices(outlines.len(), &|index| {
        unreached((index, &outlines[index]))
    })
    .into_iter()
    .flatten()
    .collect();
    found.sort_by_key(|shortfall| shortfall.obstacle != Obstacle::SmallHole);
    let too_close = meetings
        .into_iter()
        .map(|([outline, other], places)| Shortfall {
            obstacle: Obstacle::Neighbour(contour_of(other)),
            contour: contour_of(outline),
            places,
            stretches: Vec::new(),
        });
    too_close.chain(found).collect()
}
