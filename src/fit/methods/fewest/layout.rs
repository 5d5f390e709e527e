//! What the path must keep: the corners and the straight edges. The search fills in the rest.

use super::contour::Contour;
use super::corners;
use super::corners::Corner;
use super::edges::{Edge, edges_in};
use super::span::{End, Freedom, Span};
use crate::arc::{Circle, Segment};
use crate::geometry::{Interval, Vector};

/// The path may leave an edge for a bend this share of its length before its end.
const LEAD_SHARE: f64 = 0.06;

/// At the end of an open curve, an edge may differ from the curve's tangent by this angle.
const END_ANGLE: f64 = 2e-4;

/// An edge that stops within this many details of a corner or another edge is led up to it.
const GAP: f64 = 3.0;

/// The corners and edges in order. For a closed curve they cover both laps.
pub(super) struct Layout {
    pub corners: Vec<Corner>,
    pub edges: Vec<Edge>,
}

/// A part of the curve between two corners.
#[derive(Clone, Copy, Debug)]
pub(super) enum Section {
    /// The part of an edge that its line is sure to cover.
    Edge(Edge),
    Searched(Span),
}

impl Layout {
    pub fn new(contour: &Contour) -> Self {
        let curve = contour.curve;
        let lap = curve.pieces as f64;
        let mut vertices = corners::kept_vertices(contour);
        let mut stops = vertices.clone();
        if curve.is_closed() {
            if stops.is_empty() {
                stops.push(outside_any_edge(contour));
            }
            stops.push(stops[0] + lap);
        } else {
            stops.insert(0, 0.0);
            stops.push(lap);
        }
        let has_corners = !curve.is_closed() || !vertices.is_empty();
        let mut edges: Vec<Edge> = stops
            .windows(2)
            .flat_map(|pair| edges_in(contour, Interval::new(pair[0], pair[1]), has_corners))
            .collect();
        let context = contour.context.quiet();
        edges.retain(|edge| {
            context.hand.is_none() || context.prove(edge.range, &[edge.line]).is_some()
        });
        edges.retain(|edge| {
            context
                .limits
                .shortest_segment
                .is_none_or(|shortest| edge.line.length() >= shortest)
        });
        // A mitre is off the curve, and may be on its wrong side.
        let mitres = if context.hand.is_some() {
            Vec::new()
        } else {
            close_gaps(contour, &mut vertices, &mut edges)
        };
        let mut layout = Self {
            corners: corners_at(contour, &vertices, &mitres),
            edges,
        };
        if curve.is_closed() {
            layout.repeat(lap);
        }
        layout
    }

    /// Copies the corners to the second lap, and the edges to the laps before and after.
    fn repeat(&mut self, lap: f64) {
        let count = self.corners.len();
        self.corners.extend_from_within(..);
        for corner in &mut self.corners[count..] {
            corner.at += lap;
        }
        let edges = std::mem::take(&mut self.edges);
        for shift in [-lap, 0.0, lap] {
            self.edges.extend(edges.iter().map(|edge| Edge {
                range: edge.range.shifted(shift),
                ..*edge
            }));
        }
    }

    pub fn corner_at(&self, at: f64) -> Option<&Corner> {
        let index = self.corners.partition_point(|corner| corner.at < at);
        self.corners.get(index).filter(|corner| corner.at == at)
    }

    /// `whole` cut at the corners.
    pub fn sides(&self, whole: Span) -> Vec<Span> {
        let mut sides = Vec::new();
        let mut rest = whole;
        for corner in self
            .corners
            .iter()
            .filter(|corner| whole.range.surrounds(corner.at))
        {
            let [side, after] = rest.split(corner.at, [corner.arriving, corner.leaving]);
            sides.push(side);
            rest = after;
        }
        sides.push(rest);
        sides
    }

    /// The edges of a span that has no corner, and the spans between them.
    pub fn sections(&self, contour: &Contour, side: Span) -> Vec<Section> {
        let first = self
            .edges
            .partition_point(|edge| edge.range.to <= side.range.from);
        let edges = self.edges[first..]
            .iter()
            .take_while(|edge| edge.range.from < side.range.to);
        let mut sections = Vec::new();
        let mut rest = side;
        for edge in edges {
            let Some(core) = core_of(contour, edge, &side) else {
                continue;
            };
            let on_line = |point: Vector, until: f64| {
                let mut circle = Circle::of(&core.line);
                circle.pose.point = point;
                End::along(circle, Some(until))
            };
            if core.range.from > rest.range.from {
                let [before, _] = rest.split(
                    core.range.from,
                    [on_line(core.line.start, edge.range.from); 2],
                );
                sections.push(Section::Searched(before));
            }
            sections.push(Section::Edge(core));
            [_, rest] = rest.split(core.range.to, [on_line(core.line.end, edge.range.to); 2]);
        }
        if rest.range.width() > 0.0 {
            sections.push(Section::Searched(rest));
        }
        sections
    }
}

/// The part of `edge` in `side`, without the ends at which the path may already bend away.
fn core_of(contour: &Contour, edge: &Edge, side: &Span) -> Option<Edge> {
    let (curve, chain) = (contour.curve, contour.context.chain);
    let lead = LEAD_SHARE * edge.line.length();
    let inside = Interval::new(
        edge.range.from.max(side.range.from),
        edge.range.to.min(side.range.to),
    );
    let along = curve.distances(inside);
    let reaches = [inside.from == side.range.from, inside.to == side.range.to];
    let range = Interval::new(
        if reaches[0] {
            inside.from
        } else {
            curve.parameter(along.from + lead)
        },
        if reaches[1] {
            inside.to
        } else {
            curve.parameter(along.to - lead)
        },
    );
    let mut carrier = Circle::of(&edge.line);
    for (end, _) in [side.start, side.end]
        .iter()
        .zip(reaches)
        .filter(|(_, reaches)| *reaches)
    {
        match end.freedom {
            // An edge that crosses an axis of symmetry is exactly square to it.
            Freedom::Across => carrier.pose.tangent = end.pose.tangent,
            Freedom::Turn(_) => carrier.pose.point = end.pose.point,
            Freedom::None | Freedom::Along { .. } => {}
        }
    }
    let end = |at: f64, own: &End, reaches: bool| {
        if reaches && own.angles().is_some() {
            own.pose.point
        } else {
            carrier
                .nearest(if reaches {
                    own.pose.point
                } else {
                    chain.point(at)
                })
                .point
        }
    };
    let line = Segment::line(
        end(range.from, &side.start, reaches[0]),
        end(range.to, &side.end, reaches[1]),
    )?;
    let keeps_tangent = |(end, reaches): (&End, bool)| {
        !reaches
            || end.freedom != Freedom::None
            || (end.pose.tangent - line.tangent).norm() <= END_ANGLE
    };
    let keeps_tangents = [side.start, side.end]
        .iter()
        .zip(reaches)
        .all(keeps_tangent);
    (range.width() > 0.0 && keeps_tangents).then_some(Edge { range, line })
}

/// A whole parameter of a closed curve that no edge runs through: the start of a curved piece, or
/// else the sharpest vertex between long pieces.
fn outside_any_edge(contour: &Contour) -> f64 {
    let curve = contour.curve;
    let pieces = &contour.context.chain.pieces;
    let bend = |index: &usize| {
        let before = (index + curve.pieces - 1) % curve.pieces;
        let leg = curve.piece_length(*index).min(curve.piece_length(before));
        pieces[*index].bezier.flatness() + pieces[*index].corner * leg
    };
    (0..curve.pieces)
        .max_by(|a, b| bend(a).total_cmp(&bend(b)))
        .unwrap_or(0) as f64
}

/// A corner that lies where the lines of two edges meet, because the curve has only crumbs there.
struct Mitre {
    at: f64,
    point: Vector,
}

/// Where only detail parts an edge from a corner or from the next edge, joins them, since arcs over
/// so short a gap would be crumbs. `vertices` stay on the first lap.
fn close_gaps(contour: &Contour, vertices: &mut Vec<f64>, edges: &mut [Edge]) -> Vec<Mitre> {
    let (curve, chain) = (contour.curve, contour.context.chain);
    let lap = curve.pieces as f64;
    let on_first_lap = |at: f64| if curve.is_closed() { at % lap } else { at };
    let is_vertex = |at: f64| {
        chain
            .pieces
            .get(on_first_lap(at) as usize)
            .is_some_and(|piece| piece.corner > 0.0)
    };
    let widest = GAP * corners::detail(contour);
    let mut mitres = Vec::new();
    let mut added = Vec::new();
    let mut removed = Vec::new();
    let kept_in = |gap: Interval| {
        let places = gap.from as usize..=gap.to as usize;
        let kept = places.map(|at| on_first_lap(at as f64));
        kept.filter(|at| {
            vertices
                .binary_search_by(|other| other.total_cmp(at))
                .is_ok()
        })
        .collect::<Vec<f64>>()
    };
    let pairs = edges.len().saturating_sub(usize::from(!curve.is_closed()));
    for index in 0..pairs {
        let next = (index + 1) % edges.len();
        let (before, after) = (edges[index], edges[next]);
        let mut gap = Interval::new(
            before.range.to,
            after.range.from + if next == 0 { lap } else { 0.0 },
        );
        if gap.from >= lap {
            gap = gap.shifted(-lap);
        }
        if curve.distances(gap).width() > widest || !is_vertex(gap.from) || !is_vertex(gap.to) {
            continue;
        }
        let kept = kept_in(gap);
        if gap.width() == 0.0 {
            added.push(on_first_lap(gap.from));
        } else if kept.len() > 1 {
            continue;
        } else if let Some(point) = meeting_point(contour, gap, [&before, &after]) {
            removed.extend(kept);
            added.push(on_first_lap(gap.from));
            mitres.push(Mitre {
                at: on_first_lap(gap.from),
                point,
            });
            edges[next].range.from -= gap.width();
        } else if (after.line.start - before.line.end).norm() >= contour.shortest {
            removed.extend(kept);
            added.extend([gap.from, gap.to].map(on_first_lap));
        }
    }
    removed.sort_by(f64::total_cmp);
    vertices.retain(|at| {
        removed
            .binary_search_by(|other| other.total_cmp(at))
            .is_err()
    });
    vertices.extend(added);
    vertices.sort_by(f64::total_cmp);
    vertices.dedup();
    mitres.sort_by(|a, b| a.at.total_cmp(&b.at));
    mitres
}

/// Where the lines of two edges meet, if they pass the whole of the `gap` between them.
fn meeting_point(contour: &Contour, gap: Interval, [before, after]: [&Edge; 2]) -> Option<Vector> {
    let context = &contour.context;
    let [first, second] = [before.line, after.line];
    let ahead =
        (second.start - first.end).perp(&second.tangent) / first.tangent.perp(&second.tangent);
    let point = first.end + first.tangent * ahead;
    let limit = context.limit;
    let is_near = context
        .chain
        .parts(gap)
        .flat_map(|part| part.piece.bezier.points())
        .all(|control| (control - point).norm() <= limit);
    is_near.then_some(point)
}

fn corners_at(contour: &Contour, vertices: &[f64], mitres: &[Mitre]) -> Vec<Corner> {
    let curve = contour.curve;
    let distances: Vec<f64> = vertices.iter().map(|at| curve.distance(*at)).collect();
    let ends = match (distances.first(), distances.last()) {
        (Some(first), Some(last)) if curve.is_closed() => {
            Interval::new(last - curve.length, first + curve.length)
        }
        _ => Interval::new(0.0, curve.length),
    };
    let corner = |(index, &at): (usize, &f64)| {
        let sides = Interval::new(
            index
                .checked_sub(1)
                .map_or(ends.from, |before| distances[before]),
            distances.get(index + 1).copied().unwrap_or(ends.to),
        );
        let mut corner = Corner::new(contour, at, sides);
        if let Ok(mitre) = mitres.binary_search_by(|mitre| mitre.at.total_cmp(&at)) {
            corner.arriving.pose.point = mitres[mitre].point;
            corner.leaving.pose.point = mitres[mitre].point;
        }
        corner
    };
    vertices.iter().enumerate().map(corner).collect()
}
