//! Finds the parts that loose pieces enclose where three or more ends meet, as when two parts are drawn with
//! one line between them. No way of chaining such pieces closes every part. So the contours are taken as a
//! graph in the plane, and each of its faces becomes a ring.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Job;
use super::rings::{Ring, Stretch};
use super::tidy::MEETING_SHARE;
use crate::geometry::{Bounds, Interval, Vector, index_of, visit_overlaps};
use crate::toolpath::KerfSide;

/// Edges are sorted round a node by the way to the point this share along their first Bézier piece. Their
/// tangents would not do, since two edges may leave with the same one.
const HEADING_SHARE: f64 = 0.05;

/// A contour from one node to the next.
#[derive(Clone)]
struct Edge {
    /// There are two if it runs over the start of a closed contour.
    stretches: Vec<Stretch>,
    nodes: [usize; 2],
    is_open: bool,
    /// Whether another contour runs along it too.
    is_doubled: bool,
}

#[derive(Default)]
pub(super) struct Faces {
    pub rings: Vec<Ring>,
    /// The closed contours that the faces take the place of.
    pub divided: BTreeSet<usize>,
}

impl Job {
    /// The faces of the graphs that have an open contour. Contours that are `in_ring` take no part. Of a
    /// closed contour, `encloses` tells whether it is round a point, and `is_hole` whether it holds waste.
    pub(super) fn faces(
        &self,
        in_ring: &[bool],
        encloses: &dyn Fn(usize, Vector) -> bool,
        is_hole: &dyn Fn(usize) -> bool,
    ) -> Faces {
        let takes_part = |index: usize| {
            self.contours[index].is_cut
                && !in_ring[index]
                && self.contours[index].side != KerfSide::OnLine
        };
        let mut faces = Faces::default();
        for group in self.groups(takes_part) {
            for mut edges in connected(self.bounding(self.edges(&group))) {
                let closed: BTreeSet<usize> = edges
                    .iter()
                    .filter(|edge| !edge.is_open)
                    .map(|edge| edge.stretches[0].contour)
                    .collect();
                // A contour with a neighbour along its edge is a part among others, though they may surround it.
                let doubled: BTreeSet<usize> = edges
                    .iter()
                    .filter(|edge| edge.is_doubled)
                    .map(|edge| edge.stretches[0].contour)
                    .collect();
                // Lines that reach a hole, or that cross each other, are marks on a part and do not divide it.
                let divides = !closed
                    .iter()
                    .any(|contour| is_hole(*contour) && !doubled.contains(contour))
                    && self.is_planar(&edges);
                if !divides {
                    edges.retain(|edge| {
                        !edge.is_open
                            || !closed
                                .iter()
                                .any(|contour| encloses(*contour, self.middle_of(edge)))
                    });
                    edges = self.bounding(edges);
                }
                if !edges.iter().any(|edge| edge.is_open) || !self.is_planar(&edges) {
                    continue;
                }
                for face in self.trace(&edges) {
                    let stretches: Vec<Stretch> =
                        face.iter().flat_map(|half| along(&edges, *half)).collect();
                    let (length, area) = self.length_and_area(&stretches);
                    if (divides || face.iter().any(|half| edges[half / 2].is_open))
                        && area > self.tolerance() * length
                    {
                        faces.rings.push(Ring {
                            stretches,
                            gaps: Vec::new(),
                        });
                    }
                }
                faces.divided.extend(closed.into_iter().filter(|_| divides));
            }
        }
        faces
    }

    fn middle_of(&self, edge: &Edge) -> Vector {
        let own = edge.stretches[0];
        self.contours[own.contour].point(own.range.middle())
    }

    /// `edges` without those that have one face on both sides. They bound nothing, and stay marks.
    fn bounding(&self, edges: Vec<Edge>) -> Vec<Edge> {
        let mut face_of = vec![0; 2 * edges.len()];
        for (number, face) in self.trace(&edges).iter().enumerate() {
            face.iter().for_each(|half| face_of[*half] = number);
        }
        let sides = face_of.chunks(2);
        edges
            .into_iter()
            .zip(sides)
            .filter(|(_, sides)| sides[0] != sides[1])
            .map(|(edge, _)| edge)
            .collect()
    }

    /// Whether `edges` meet only at their nodes, as far as Euler's formula can tell.
    fn is_planar(&self, edges: &[Edge]) -> bool {
        let nodes: BTreeSet<usize> = edges.iter().flat_map(|edge| edge.nodes).collect();
        nodes.len() + self.trace(edges).len() == edges.len() + 2 * connected(edges.to_vec()).len()
    }

    /// The contour and the parameter of each vertex of `group`, in order. Where a straight piece lies along a
    /// longer one, that has a vertex at its ends too.
    fn vertices(&self, group: &[usize], reach: f64) -> Vec<(usize, f64)> {
        let (mut vertices, mut lines) = (Vec::new(), Vec::new());
        // A copy has no vertices of its own here, but it may be the one that shows where its twin is divided.
        let copies = self.repeats.iter().map(|repeat| (None, &repeat.contour));
        for (index, contour) in group
            .iter()
            .map(|&index| (Some(index), &self.contours[index]))
            .chain(copies)
        {
            for (at, piece) in contour.chain.pieces.iter().enumerate() {
                vertices.extend(index.map(|index| (index, at as f64)));
                let ends = [piece.bezier.start(), piece.bezier.end()]
                    .map(|end| end + contour.chain.origin);
                lines.extend((piece.bezier.flatness() <= reach).then_some((index, at, ends)));
            }
            vertices.extend(
                index
                    .filter(|_| contour.is_open())
                    .map(|index| (index, contour.chain.whole().to)),
            );
        }
        let boxes: Vec<Bounds> = lines
            .iter()
            .map(|(.., ends)| Bounds::of(*ends).grown(reach))
            .collect();
        visit_overlaps(&boxes, |first, second| {
            for (own, other) in [(first, second), (second, first)] {
                let (Some(index), at, [from, to]) = lines[own] else {
                    continue;
                };
                let (length, ends) = ((to - from).norm(), lines[other].2);
                let heading = (to - from) / length;
                let along = ends.map(|end| (end - from).dot(&heading));
                let is_in_line = ends
                    .iter()
                    .all(|end| (end - from).perp(&heading).abs() <= reach);
                if !is_in_line || (along[0] - along[1]).abs() <= 2.0 * reach {
                    continue;
                }
                let chain = &self.contours[index].chain;
                for (end, along) in ends
                    .into_iter()
                    .zip(along)
                    .filter(|(_, along)| reach < *along && *along < length - reach)
                {
                    let foot =
                        chain.pieces[at]
                            .bezier
                            .foot(end - chain.origin, along / length, 0.0);
                    vertices.push((index, at as f64 + foot.at));
                }
            }
        });
        vertices.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        vertices.dedup();
        vertices
    }

    /// Cuts the contours of `group` at their ends, and wherever two vertices meet. An end in the middle of a
    /// line makes no node, so the strokes of a letter stay marks. An edge that is drawn twice comes once.
    fn edges(&self, group: &[usize]) -> Vec<Edge> {
        if !group.iter().any(|index| self.contours[*index].is_open()) {
            return Vec::new();
        }
        let reach = MEETING_SHARE * self.tolerance();
        let vertices = self.vertices(group, reach);
        let points: Vec<Vector> = vertices
            .iter()
            .map(|&(index, at)| self.contours[index].point(at))
            .collect();
        let index = index_of(points.iter().map(|point| Bounds::of([*point])));
        let mut node_of = vec![None; vertices.len()];
        for (vertex, &(contour, at)) in vertices.iter().enumerate() {
            let Bounds { min, max } = Bounds::of([points[vertex]]).grown(reach);
            let mut near: Vec<usize> = index
                .iter()
                .flat_map(|index| index.query(min.x, min.y, max.x, max.y))
                .collect();
            near.sort_unstable();
            let is_end = self.contours[contour].is_open()
                && (at == 0.0 || at == self.whole(contour).range.to);
            // A run of vertices along one contour is only a row of very short pieces.
            let is_junction = near
                .windows(2)
                .any(|pair| pair[0] + 1 != pair[1] || vertices[pair[0]].0 != vertices[pair[1]].0);
            if node_of[vertex].is_none() && (is_end || is_junction) {
                for near in near {
                    node_of[near].get_or_insert(vertex);
                }
            }
        }
        let noded: Vec<(usize, f64, usize)> = vertices
            .iter()
            .zip(node_of)
            .filter_map(|(&(contour, at), node)| Some((contour, at, node?)))
            .collect();
        let mut edges = Vec::new();
        for stops in noded.chunk_by(|a, b| a.0 == b.0) {
            let (whole, is_open) = (self.whole(stops[0].0), self.contours[stops[0].0].is_open());
            let stretch = |from: f64, to: f64| {
                (from < to).then_some(Stretch {
                    range: Interval::new(from, to),
                    ..whole
                })
            };
            for pair in stops.windows(2) {
                edges.push(Edge {
                    stretches: stretch(pair[0].1, pair[1].1).into_iter().collect(),
                    nodes: [pair[0].2, pair[1].2],
                    is_open,
                    is_doubled: false,
                });
            }
            if !is_open {
                let (first, last) = (stops[0], stops[stops.len() - 1]);
                let stretches = [stretch(last.1, whole.range.to), stretch(0.0, first.1)]
                    .into_iter()
                    .flatten()
                    .collect();
                edges.push(Edge {
                    stretches,
                    nodes: [last.2, first.2],
                    is_open,
                    is_doubled: false,
                });
            }
        }
        // Of two edges on each other, that of a closed contour is the one to stay.
        edges.sort_by_key(|edge| edge.is_open);
        let mut kept: Vec<Edge> = Vec::new();
        let mut seen: HashMap<[usize; 2], Vec<(usize, f64)>> = HashMap::new();
        for edge in edges {
            // Two edges between the same nodes are one if next to no area lies between them.
            let (length, area) = self.length_and_area(&edge.stretches);
            let [from, to] = edge.nodes;
            let area = if from <= to { area } else { -area };
            let others = seen.entry([from.min(to), from.max(to)]).or_default();
            if let Some((twin, _)) = others
                .iter()
                .find(|(_, other)| from != to && (area - other).abs() <= reach * length)
            {
                kept[*twin].is_doubled = true;
            } else if from != to || length > self.tolerance() {
                others.push((kept.len(), area));
                kept.push(edge);
            }
        }
        kept
    }

    /// Each face as its half-edges, with the face on their left. Edge `n` runs forwards as `2n`, and
    /// backwards as `2n + 1`.
    fn trace(&self, edges: &[Edge]) -> Vec<Vec<usize>> {
        let mut leaving: HashMap<usize, Vec<(f64, usize)>> = HashMap::new();
        for half in 0..2 * edges.len() {
            let Stretch {
                contour,
                range,
                is_reversed,
            } = along(edges, half)[0];
            let step = HEADING_SHARE * range.width().min(1.0);
            let (at, step) = if is_reversed {
                (range.to, -step)
            } else {
                (range.from, step)
            };
            let heading =
                self.contours[contour].point(at + step) - self.contours[contour].point(at);
            leaving
                .entry(edges[half / 2].nodes[half % 2])
                .or_default()
                .push((heading.y.atan2(heading.x), half));
        }
        // Whatever arrives at a node goes on by the edge that is next clockwise from it.
        let mut next = vec![0; 2 * edges.len()];
        for round in leaving.values_mut() {
            round.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (position, (_, half)) in round.iter().enumerate() {
                next[half ^ 1] = round[(position + round.len() - 1) % round.len()].1;
            }
        }
        let mut is_seen = vec![false; next.len()];
        let mut faces = Vec::new();
        for first in 0..next.len() {
            let halves = std::iter::successors(Some(first), |half| Some(next[*half]));
            let face: Vec<usize> = halves
                .take_while(|half| !std::mem::replace(&mut is_seen[*half], true))
                .collect();
            faces.extend(Some(face).filter(|face| !face.is_empty()));
        }
        faces
    }
}

/// `edges` in the sets that hang together.
fn connected(edges: Vec<Edge>) -> Vec<Vec<Edge>> {
    let mut parents: HashMap<usize, usize> = HashMap::new();
    let root = |parents: &mut HashMap<usize, usize>, mut node: usize| {
        while let Some(&parent) = parents.get(&node) {
            let above = parents.get(&parent).copied().unwrap_or(parent);
            parents.insert(node, above);
            node = above;
        }
        node
    };
    for edge in &edges {
        let [one, other] = edge.nodes.map(|node| root(&mut parents, node));
        if one != other {
            parents.insert(one, other);
        }
    }
    let mut sets: BTreeMap<usize, Vec<Edge>> = BTreeMap::new();
    for edge in edges {
        sets.entry(root(&mut parents, edge.nodes[0]))
            .or_default()
            .push(edge);
    }
    sets.into_values().collect()
}

/// The stretches of a half-edge, in the order and the direction that it runs.
fn along(edges: &[Edge], half: usize) -> Vec<Stretch> {
    let stretches = edges[half / 2].stretches.iter();
    if half.is_multiple_of(2) {
        stretches.copied().collect()
    } else {
        stretches
            .rev()
            .map(|own| Stretch {
                is_reversed: true,
                ..*own
            })
            .collect()
    }
}
