//! Finds the parts that loose pieces enclose where three or more ends meet, as when two parts are drawn with
//! one line between them. No way of chaining such pieces closes every part. So the contours are taken as a
//! graph in the plane, and each of its faces becomes a ring.

use super::Job;
use super::rings::{Ring, Stretch};
use super::tidy::MEETING_SHARE;
use crate::geometry::{Bounds, Interval, Vector, index_of};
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
}

impl Job {
    /// The faces that have an open contour on their edge. Contours that are `in_ring` take no part.
    /// `encloses` tells whether a closed contour is round a point.
    pub(super) fn faces(
        &self,
        in_ring: &[bool],
        encloses: &dyn Fn(usize, Vector) -> bool,
    ) -> Vec<Ring> {
        let takes_part = |index: usize| {
            self.contours[index].is_cut
                && !in_ring[index]
                && self.contours[index].side != KerfSide::OnLine
        };
        let mut rings = Vec::new();
        for group in self.groups(takes_part) {
            let (edges, nodes) = self.edges(&group);
            let edges = self.outside_closed_contours(edges, nodes, encloses);
            // An edge with one face on both sides bounds nothing, and stays a mark.
            let mut face_of = vec![0; 2 * edges.len()];
            for (number, face) in self.trace(&edges, nodes).iter().enumerate() {
                face.iter().for_each(|half| face_of[*half] = number);
            }
            let edges: Vec<Edge> = (0..edges.len())
                .filter(|edge| face_of[2 * edge] != face_of[2 * edge + 1])
                .map(|edge| edges[edge].clone())
                .collect();
            for face in self.trace(&edges, nodes) {
                let stretches: Vec<Stretch> =
                    face.iter().flat_map(|half| along(&edges, *half)).collect();
                let (length, area) = self.length_and_area(&stretches);
                if face.iter().any(|half| edges[half / 2].is_open)
                    && area > self.tolerance() * length
                {
                    rings.push(Ring {
                        stretches,
                        gaps: Vec::new(),
                    });
                }
            }
        }
        rings
    }

    /// Cuts the contours of `group` wherever an open one ends on a vertex, and counts those nodes. An end
    /// in the middle of a line makes no node, so the strokes of a letter stay marks.
    fn edges(&self, group: &[usize]) -> (Vec<Edge>, usize) {
        if !group.iter().any(|index| self.contours[*index].is_open()) {
            return (Vec::new(), 0);
        }
        let count = |index: usize| {
            self.contours[index].chain.pieces.len() + usize::from(self.contours[index].is_open())
        };
        let vertices: Vec<(usize, usize)> = group
            .iter()
            .flat_map(|&index| (0..count(index)).map(move |at| (index, at)))
            .collect();
        let points: Vec<Vector> = vertices
            .iter()
            .map(|&(index, at)| self.contours[index].point(at as f64))
            .collect();
        let index = index_of(points.iter().map(|point| Bounds::of([*point])));
        let (mut node_of, mut nodes) = (vec![None; vertices.len()], 0);
        for (vertex, &(contour, at)) in vertices.iter().enumerate() {
            if node_of[vertex].is_none()
                && self.contours[contour].is_open()
                && (at == 0 || at + 1 == count(contour))
            {
                let Bounds { min, max } =
                    Bounds::of([points[vertex]]).grown(MEETING_SHARE * self.tolerance());
                for near in index
                    .iter()
                    .flat_map(|index| index.query(min.x, min.y, max.x, max.y))
                {
                    node_of[near].get_or_insert(nodes);
                }
                nodes += 1;
            }
        }
        let noded: Vec<(usize, f64, usize)> = vertices
            .iter()
            .zip(node_of)
            .filter_map(|(&(contour, at), node)| Some((contour, at as f64, node?)))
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
                });
            }
        }
        (edges, nodes)
    }

    /// `edges` without the open ones that are inside a closed contour that they are connected to. Those
    /// are marks on a part, or the centre lines of a hole.
    fn outside_closed_contours(
        &self,
        mut edges: Vec<Edge>,
        nodes: usize,
        encloses: &dyn Fn(usize, Vector) -> bool,
    ) -> Vec<Edge> {
        let mut parents: Vec<usize> = (0..nodes).collect();
        let root = |parents: &mut Vec<usize>, mut node: usize| {
            while parents[node] != node {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }
            node
        };
        for edge in &edges {
            let [one, other] = edge.nodes.map(|node| root(&mut parents, node));
            parents[one] = other;
        }
        let mut closed: Vec<Vec<usize>> = vec![Vec::new(); nodes];
        for edge in edges.iter().filter(|edge| !edge.is_open) {
            let list = &mut closed[root(&mut parents, edge.nodes[0])];
            list.push(edge.stretches[0].contour);
            list.dedup();
        }
        edges.retain(|edge| {
            let own = edge.stretches[0];
            let middle = self.contours[own.contour].point(own.range.middle());
            !edge.is_open
                || !closed[root(&mut parents, edge.nodes[0])]
                    .iter()
                    .any(|contour| encloses(*contour, middle))
        });
        edges
    }

    /// Each face as its half-edges, with the face on their left. Edge `n` runs forwards as `2n`, and
    /// backwards as `2n + 1`.
    fn trace(&self, edges: &[Edge], nodes: usize) -> Vec<Vec<usize>> {
        let mut leaving: Vec<Vec<(f64, usize)>> = vec![Vec::new(); nodes];
        for half in 0..2 * edges.len() {
            let Stretch {
                contour,
                range,
                is_reversed,
            } = along(edges, half)[0];
            let (at, step) = if is_reversed {
                (range.to, -HEADING_SHARE)
            } else {
                (range.from, HEADING_SHARE)
            };
            let heading =
                self.contours[contour].point(at + step) - self.contours[contour].point(at);
            leaving[edges[half / 2].nodes[half % 2]].push((heading.y.atan2(heading.x), half));
        }
        // Whatever arrives at a node goes on by the edge that is next clockwise from it.
        let mut next = vec![0; 2 * edges.len()];
        for round in &mut leaving {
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
