//! What every path must keep: the corners and the straight edges.
//!
//! The corners cut the curve into sides. The edges cut each side into sections, which are either a
//! line or a span for the search.

use std::collections::BTreeMap;

use super::contour::Contour;
use super::corners::{self, Corner};
use super::edges::{Edge, edges_in};
use super::span::{End, Freedom, Span};
use crate::arc::{Circle, Segment};
use crate::geometry::{Interval, Vector};

/// The path may leave an edge for a bend this share of its length before its end. A larger share
/// saves arcs in the bend, and leaves less of the edge straight.
const LEAD_SHARE: f64 = 0.06;

/// At the end of an open curve, an edge may differ from the curve's tangent by this angle. Past it
/// the tangent is kept, and the edge is searched like any other span.
const END_ANGLE: f64 = 2e-4;

/// Edges that are within this many details of each other are joined at a corner. Across a wider gap
/// there is room for arcs that are not crumbs.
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
        let lap = curve.lap().to;
        let mut stops = corners::kept_vertices(contour);
        let mut vertices: Vertices = stops.iter().map(|at| (*at as usize, None)).collect();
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
        let shortest = context.limits.shortest_segment.unwrap_or(0.0);
        let keeps_side = |edge: &Edge| context.proved(edge.range, edge.line).is_ok();
        edges.retain(|edge| {
            edge.line.length() >= shortest && (context.hand.is_none() || keeps_side(edge))
        });
        // A mitre is off the curve, and may be on its wrong side.
        if context.hand.is_none() {
            close_gaps(contour, &mut vertices, &mut edges);
        }
        let corners = corners_at(contour, &vertices);
        let mut layout = Self { corners, edges };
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
        let is_inside = |corner: &&Corner| whole.range.surrounds(corner.at);
        for corner in self.corners.iter().filter(is_inside) {
            let [side, after] = rest.split(corner.at, [corner.arriving, corner.leaving]);
            sides.push(side);
            rest = after;
        }
        sides.push(rest);
        sides
    }

    /// The edges of a span that has no corner, and the spans between them.
    pub fn sections(&self, contour: &Contour, side: Span) -> Vec<Section> {
        let (all, range) = (&self.edges, side.range);
        let later = all[all.partition_point(|edge| edge.range.to <= range.from)..].iter();
        let mut sections = Vec::new();
        let mut rest = side;
        for edge in later.take_while(|edge| edge.range.from < range.to) {
            let Some(core) = core_of(contour, edge, &side) else {
                continue;
            };
            let on_line = |point: Vector, until: f64| {
                let mut circle = Circle::of(&core.line);
                circle.pose.point = point;
                [End::along(circle, Some(until)); 2]
            };
            let [before, _] =
                rest.split(core.range.from, on_line(core.line.start, edge.range.from));
            if before.range.width() > 0.0 {
                sections.push(Section::Searched(before));
            }
            sections.push(Section::Edge(core));
            [_, rest] = rest.split(core.range.to, on_line(core.line.end, edge.range.to));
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
    let mut range = Interval::new(
        edge.range.from.max(side.range.from),
        edge.range.to.min(side.range.to),
    );
    let along = curve.distances(range);
    // The ends of the side that the edge runs right up to.
    let start = (range.from == side.range.from).then_some(side.start);
    let end = (range.to == side.range.to).then_some(side.end);
    if start.is_none() {
        range.from = curve.parameter(along.from + lead);
    }
    if end.is_none() {
        range.to = curve.parameter(along.to - lead);
    }
    let mut reached = start.into_iter().chain(end);
    let mut carrier = Circle::of(&edge.line);
    for end in reached.clone() {
        match end.freedom {
            // An edge that crosses an axis of symmetry is exactly square to it.
            Freedom::Across => carrier.pose.tangent = end.pose.tangent,
            Freedom::Turn(_) => carrier.pose.point = end.pose.point,
            Freedom::None | Freedom::Along { .. } => {}
        }
    }
    let point = |at: f64, end: Option<End>| match end {
        Some(corner) if corner.angles().is_some() => corner.pose.point,
        Some(end) => carrier.nearest(end.pose.point).point,
        None => carrier.nearest(chain.point(at)).point,
    };
    let line = Segment::line(point(range.from, start), point(range.to, end))?;
    let keeps_tangent = |end: End| {
        end.freedom != Freedom::None || (end.pose.tangent - line.tangent).norm() <= END_ANGLE
    };
    // Moving the line on to a corner may have taken it to the wrong side of the curve.
    let keeps_side = contour.context.hand.is_none() || contour.context.proved(range, line).is_ok();
    (range.width() > 0.0 && reached.all(keeps_tangent) && keeps_side)
        .then_some(Edge { range, line })
}

/// A whole parameter of a closed curve that no edge runs through: the start of a curved piece, or
/// else the sharpest vertex between long pieces.
fn outside_any_edge(contour: &Contour) -> f64 {
    let curve = contour.curve;
    let pieces = &contour.context.chain.pieces;
    let bend = |&index: &usize| {
        pieces[index].bezier.flatness() + pieces[index].corner * curve.shorter_leg(index)
    };
    let most_bent = (0..curve.pieces).max_by(|a, b| bend(a).total_cmp(&bend(b)));
    most_bent.unwrap_or(0) as f64
}

/// The vertices that stay corners, by the index of the piece that each starts. A mitre has a point
/// too: it lies where the lines of two edges meet, because the curve has only crumbs there.
type Vertices = BTreeMap<usize, Option<Vector>>;

/// Where only detail parts an edge from the next, joins them, since arcs over so short a gap would be
/// crumbs. `vertices` stay on the first lap.
fn close_gaps(contour: &Contour, vertices: &mut Vertices, edges: &mut [Edge]) {
    let (curve, chain) = (contour.curve, contour.context.chain);
    let lap = curve.lap().to;
    let widest = GAP * corners::thresholds(contour).0;
    let pairs = edges.len().saturating_sub(usize::from(!curve.is_closed()));
    for index in 0..pairs {
        let next = (index + 1) % edges.len();
        let (before, after) = (edges[index], edges[next]);
        let shift = if next == 0 { lap } else { 0.0 };
        let mut gap = Interval::new(before.range.to, after.range.from + shift);
        if gap.from >= lap {
            gap = gap.shifted(-lap);
        }
        let [from, to] = [gap.from, gap.to].map(|at| at as usize % curve.pieces);
        let has_vertices = chain.has_vertex(from as f64) && chain.has_vertex(to as f64);
        if !has_vertices || curve.distances(gap).width() > widest {
            continue;
        }
        let inside = (gap.from as usize..=gap.to as usize).map(|at| at % curve.pieces);
        let kept: Vec<usize> = inside.filter(|at| vertices.contains_key(at)).collect();
        let (ends, mitre) = if gap.width() == 0.0 {
            ([from; 2], None)
        } else if kept.len() > 1 {
            continue;
        } else if let Some(point) = meeting_point(contour, gap, [&before, &after]) {
            edges[next].range.from -= gap.width();
            ([from; 2], Some(point))
        } else if (after.line.start - before.line.end).norm() >= contour.shortest {
            ([from, to], None)
        } else {
            continue;
        };
        if let Some(at) = kept.first() {
            vertices.remove(at);
        }
        vertices.extend(ends.map(|at| (at, mitre)));
    }
}

/// Where the lines of two edges meet, if they pass the whole of the `gap` between them.
fn meeting_point(contour: &Contour, gap: Interval, [before, after]: [&Edge; 2]) -> Option<Vector> {
    let context = &contour.context;
    let [first, second] = [before.line, after.line];
    let ahead =
        (second.start - first.end).perp(&second.tangent) / first.tangent.perp(&second.tangent);
    let point = first.end + first.tangent * ahead;
    let parts = context.chain.parts(gap);
    let mut controls = parts.flat_map(|part| part.piece.bezier.points());
    controls
        .all(|control| (control - point).norm() <= context.limit)
        .then_some(point)
}

fn corners_at(contour: &Contour, vertices: &Vertices) -> Vec<Corner> {
    let curve = contour.curve;
    let inner: Vec<f64> = vertices
        .keys()
        .map(|at| curve.distance(*at as f64))
        .collect();
    let [before, after] = match (inner.first(), inner.last()) {
        (Some(first), Some(last)) if curve.is_closed() => {
            [last - curve.length, first + curve.length]
        }
        _ => [0.0, curve.length],
    };
    let distances = [&[before], &inner[..], &[after]].concat();
    let corner = |((&at, mitre), around): ((&usize, &Option<Vector>), &[f64])| {
        let mut corner = Corner::new(contour, at as f64, Interval::new(around[0], around[2]));
        if let Some(point) = *mitre {
            corner.arriving.pose.point = point;
            corner.leaving.pose.point = point;
        }
        corner
    };
    vertices
        .iter()
        .zip(distances.windows(3))
        .map(corner)
        .collect()
}
