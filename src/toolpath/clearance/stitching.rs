//! Joins the clear pieces into loops by their ends, and hands back those that close no loop, so
//! that a loss can be noticed.

use super::Loop;
use super::pieces::{Piece, part_between};
use crate::geometry::{Bounds, Vector, angle_between, visit_overlaps};

/// For each point, the first of those that it is welded to.
fn welded(points: &[Vector], weld: f64) -> Vec<usize> {
    fn root(parents: &mut [usize], mut point: usize) -> usize {
        while parents[point] != point {
            parents[point] = parents[parents[point]];
            point = parents[point];
        }
        point
    }
    let boxes: Vec<Bounds> = points
        .iter()
        .map(|point| Bounds::of([*point]).grown(weld / 2.0))
        .collect();
    let mut parents: Vec<usize> = (0..points.len()).collect();
    visit_overlaps(&boxes, |first, second| {
        let roots = [first, second].map(|point| root(&mut parents, point));
        parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
    });
    (0..points.len())
        .map(|point| root(&mut parents, point))
        .collect()
}

/// Pieces as edges between welded points.
struct Graph {
    pieces: Vec<Piece>,
    /// The nodes at the start and the end of each piece.
    ends: Vec<[usize; 2]>,
    /// The pieces that leave each node, and those that reach it.
    leaving: Vec<Vec<usize>>,
    arriving: Vec<Vec<usize>>,
}

impl Graph {
    /// Of pieces that lie on each other, only the first is taken.
    fn new(pieces: Vec<Piece>, weld: f64) -> Self {
        let points: Vec<Vector> = pieces
            .iter()
            .flat_map(|piece| [piece.segment.start, piece.segment.end])
            .collect();
        let nodes = welded(&points, weld);
        let mut graph = Self {
            pieces: Vec::new(),
            ends: Vec::new(),
            leaving: vec![Vec::new(); points.len()],
            arriving: vec![Vec::new(); points.len()],
        };
        for (piece, pair) in pieces.into_iter().zip(nodes.chunks(2)) {
            let (from, to) = (pair[0], pair[1]);
            let Some(segment) = part_between(&piece.segment, points[from], points[to]) else {
                continue;
            };
            let is_same = |other: &usize| {
                graph.ends[*other][1] == to
                    && (graph.pieces[*other].segment.mid_pose().point - segment.mid_pose().point)
                        .norm()
                        <= weld
            };
            if !graph.leaving[from].iter().any(is_same) {
                graph.leaving[from].push(graph.pieces.len());
                graph.arriving[to].push(graph.pieces.len());
                graph.ends.push([from, to]);
                graph.pieces.push(Piece { segment, ..piece });
            }
        }
        graph
    }

    fn remove(&mut self, piece: usize) {
        let [from, to] = self.ends[piece];
        self.leaving[from].retain(|other| *other != piece);
        self.arriving[to].retain(|other| *other != piece);
    }

    /// Removes the pieces that lead nowhere or come from nowhere, starting at `nodes`.
    fn prune(&mut self, mut nodes: Vec<usize>, left_over: &mut Vec<Piece>) {
        while let Some(node) = nodes.pop() {
            if self.leaving[node].is_empty() || self.arriving[node].is_empty() {
                for piece in [self.leaving[node].clone(), self.arriving[node].clone()].concat() {
                    self.remove(piece);
                    nodes.extend(self.ends[piece]);
                    left_over.push(self.pieces[piece]);
                }
            }
        }
    }

    /// Follows the straightest way from `first` until it meets itself, and returns that cycle.
    fn cycle_from(&self, first: usize, visited_at: &mut [Option<usize>]) -> Vec<usize> {
        let mut walk = Vec::new();
        let mut next = Some(first);
        let mut closes_at = None;
        while let Some(piece) = next.filter(|_| closes_at.is_none()) {
            let [from, to] = self.ends[piece];
            visited_at[from] = Some(walk.len());
            walk.push(piece);
            closes_at = visited_at[to];
            let turn = |other: &&usize| {
                angle_between(
                    self.pieces[piece].segment.end_pose().tangent,
                    self.pieces[**other].segment.tangent,
                )
            };
            next = self.leaving[to]
                .iter()
                .min_by(|a, b| turn(a).total_cmp(&turn(b)))
                .copied();
        }
        for piece in &walk {
            visited_at[self.ends[*piece][0]] = None;
        }
        walk.split_off(closes_at.unwrap_or(0))
    }
}

/// The loops, each from its earliest piece, and the pieces that are in none.
pub(super) fn stitch(pieces: Vec<Piece>, weld: f64) -> (Vec<Loop>, Vec<Piece>) {
    let mut graph = Graph::new(pieces, weld);
    let mut left_over = Vec::new();
    graph.prune((0..graph.leaving.len()).collect(), &mut left_over);
    let mut visited_at = vec![None; graph.leaving.len()];
    let mut loops = Vec::new();
    for first in 0..graph.pieces.len() {
        while graph.leaving[graph.ends[first][0]].contains(&first) {
            let mut cycle = graph.cycle_from(first, &mut visited_at);
            for &piece in &cycle {
                graph.remove(piece);
            }
            graph.prune(
                cycle.iter().map(|piece| graph.ends[*piece][0]).collect(),
                &mut left_over,
            );
            let earliest = (0..cycle.len())
                .min_by_key(|place| cycle[*place])
                .unwrap_or(0);
            cycle.rotate_left(earliest);
            loops.push(cycle.into_iter().map(|piece| graph.pieces[piece]).collect());
        }
    }
    (loops, left_over)
}
