//! Finds where boundaries run along each other, and where they cross. Nesting cannot say what is waste in
//! either place, so each is told to the user.

use std::collections::BTreeMap;

use super::rings::{Ring, Stretch};
use crate::arc::Segment;
use crate::fit::Fit;
use crate::geometry::{Interval, Pose, Vector, left_of};
use crate::measure::{SegmentIndex, find_crossing};
use crate::toolpath::Boundaries;

/// A shared edge is at least this many times as long as its two sides may be apart. Shorter ones are corners
/// that touch.
const LEAST_SHARED: f64 = 20.0;

/// A stretch along which two boundaries run, or one runs twice.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct SharedEdge {
    /// The index of the ring that the stretch is of, and of its neighbour.
    pub rings: [usize; 2],
    pub stretch: Stretch,
    /// A place halfway along it.
    pub middle: Pose,
    /// If so, no kerf fits beside it. Otherwise there is waste on both sides.
    pub is_in_material: bool,
}

/// One arc of the outline of a ring.
struct RingArc {
    ring: usize,
    /// The index of the ring's stretch that it is of.
    stretch: usize,
    segment: Segment,
    range: Interval,
}

/// The outlines of some rings, indexed by place.
pub(super) struct Contacts {
    arcs: Vec<RingArc>,
    index: SegmentIndex,
    /// Outlines that are within this distance of each other touch.
    reach: f64,
}

impl Contacts {
    pub fn new<'a>(rings: &[Ring], outline_of: impl Fn(usize) -> &'a Fit, reach: f64) -> Self {
        let mut arcs = Vec::new();
        for (ring, own) in rings.iter().enumerate() {
            for (stretch, own) in own.stretches.iter().enumerate() {
                arcs.extend(own.arcs(outline_of(own.contour)).into_iter().map(
                    |(segment, range)| RingArc {
                        ring,
                        stretch,
                        segment,
                        range,
                    },
                ));
            }
        }
        Self {
            index: SegmentIndex::new(arcs.iter().map(|arc| arc.segment)),
            arcs,
            reach,
        }
    }

    /// The rings that `point` is on. One may come more than once.
    pub fn rings_at(&self, point: Vector) -> impl Iterator<Item = usize> {
        self.index
            .within(point, self.reach)
            .map(|arc| self.arcs[arc].ring)
    }

    /// For each arc that touches another than its own neighbours, the shares along it at which a vertex of one lies.
    fn stops(&self) -> BTreeMap<usize, Vec<f64>> {
        let mut stops: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        for (index, own) in self.arcs.iter().enumerate() {
            for vertex in [own.segment.start, own.segment.end] {
                for other in self
                    .index
                    .within(vertex, self.reach)
                    .filter(|other| self.arcs[*other].ring != own.ring || other.abs_diff(index) > 1)
                {
                    stops.entry(index).or_default();
                    stops
                        .entry(other)
                        .or_default()
                        .push(self.arcs[other].segment.share_of(vertex));
                }
            }
        }
        stops
    }

    /// Each edge that `rings` have in common once, as a stretch of the later ring. They are the first of the
    /// indexed rings, and `boundaries` are theirs.
    pub fn common_edges<'a>(
        &self,
        rings: &[Ring],
        boundaries: &Boundaries,
        outline_of: impl Fn(usize) -> &'a Fit,
    ) -> Vec<SharedEdge> {
        // Each run is a list of parts of arcs, with their index.
        let mut runs: Vec<(SharedEdge, usize, Vec<Segment>)> = Vec::new();
        for (index, mut shares) in self
            .stops()
            .into_iter()
            .filter(|(index, _)| self.arcs[*index].ring < rings.len())
        {
            let RingArc {
                ring,
                stretch,
                segment,
                range,
            } = self.arcs[index];
            let contour = rings[ring].stretches[stretch].contour;
            let chain = &outline_of(contour).chain;
            let near = self.reach / segment.length();
            shares.retain(|share| near < *share && *share < 1.0 - near);
            shares.extend([0.0, 1.0]);
            shares.sort_by(f64::total_cmp);
            shares.dedup_by(|later, earlier| *later < 1.0 && *later - *earlier <= near);
            for shares in shares
                .windows(2)
                .map(|pair| Interval::new(pair[0], pair[1]))
            {
                let Some(part) = segment.part(shares) else {
                    continue;
                };
                let middle = part.mid_pose();
                let earlier = |point: Vector| {
                    self.index
                        .within(point, self.reach)
                        .filter(|other| *other < index)
                        .map(|other| self.arcs[other].ring)
                };
                let runs_along = |other: &usize| {
                    [part.start, part.end]
                        .iter()
                        .all(|end| earlier(*end).any(|found| found == *other))
                };
                let Some(other) = earlier(middle.point).filter(runs_along).min() else {
                    continue;
                };
                let [is_in_material, on_other_side] = [1.0, -1.0].map(|side: f64| {
                    !boundaries.is_waste(
                        middle.point + left_of(middle.tangent) * (2.0 * side * self.reach),
                    )
                });
                if is_in_material != on_other_side {
                    continue;
                }
                let at = |share: f64, pose: Pose| match share {
                    0.0 => range.from,
                    1.0 => range.to,
                    _ => find_crossing(
                        chain,
                        range,
                        range.at(share),
                        Pose {
                            point: pose.point - chain.origin,
                            ..pose
                        },
                        self.reach,
                    ),
                };
                let range = Interval::new(
                    at(shares.from, part.start_pose()),
                    at(shares.to, part.end_pose()),
                );
                let goes_on = |(last, own, _): &&mut (SharedEdge, usize, Vec<Segment>)| {
                    (last.rings, *own, last.is_in_material)
                        == ([ring, other], stretch, is_in_material)
                        && (chain.point(last.stretch.range.to) - chain.point(range.from)).norm()
                            <= self.reach
                };
                if let Some((last, _, parts)) = runs.last_mut().filter(goes_on) {
                    last.stretch.range.to = range.to;
                    parts.push(part);
                } else {
                    runs.push((
                        SharedEdge {
                            rings: [ring, other],
                            stretch: Stretch {
                                contour,
                                range,
                                is_reversed: false,
                            },
                            middle,
                            is_in_material,
                        },
                        stretch,
                        vec![part],
                    ));
                }
            }
        }
        runs.retain(|(.., parts)| {
            parts.iter().map(Segment::length).sum::<f64>() > LEAST_SHARED * self.reach
        });
        runs.into_iter()
            .map(|(edge, _, parts)| SharedEdge {
                middle: parts[parts.len() / 2].mid_pose(),
                ..edge
            })
            .collect()
    }

    /// One place for each pair of rings that cross. `encloses` tells whether a ring is round a point.
    pub fn crossings(
        &self,
        encloses: impl Fn(usize, Vector) -> bool,
    ) -> BTreeMap<[usize; 2], Vector> {
        // Rings that only touch cross too, as far as rounding can tell. So a pair counts only once the
        // first has been seen both well inside the second and well outside it.
        let mut seen: BTreeMap<[usize; 2], (Vector, [bool; 2])> = BTreeMap::new();
        self.index.visit_pairs(0.0, |first, second| {
            let [one, other] = [first, second].map(|index| &self.arcs[index]);
            for crossing in (one.ring != other.ring)
                .then(|| one.segment.crossings(&other.segment))
                .into_iter()
                .flatten()
            {
                let (_, sides) = seen
                    .entry([one.ring, other.ring])
                    .or_insert((crossing.point, [false; 2]));
                let step = 2.0 * self.reach / crossing.sine / one.segment.length();
                for share in [-step, step].map(|step| one.segment.share_of(crossing.point) + step) {
                    let point = one.segment.point(share.clamp(0.0, 1.0));
                    if *sides != [true; 2] && self.rings_at(point).all(|ring| ring != other.ring) {
                        sides[usize::from(encloses(other.ring, point))] = true;
                    }
                }
            }
        });
        seen.into_iter()
            .filter(|(_, (_, sides))| *sides == [true; 2])
            .map(|(pair, (point, _))| (pair, point))
            .collect()
    }
}
