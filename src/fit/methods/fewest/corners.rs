//! Decides which vertices are corners when the curve is seen at the scale of the detail.
//!
//! A traced outline has a vertex at every pixel, and only a few of them were meant. A vertex between
//! clean sides is judged by its own angle. One between rough sides is judged by chords at several
//! scales. A [`Corner`] then gives the directions in which the path may arrive and leave.

use std::f64::consts::PI;

use super::contour::Contour;
use super::measured::{Cell, MeasuredCurve};
use super::span::End;
use crate::curve::Side;
use crate::fit::context::Junction;
use crate::geometry::{Interval, Pose, Vector, distance_to_leg, signed_angle};

/// A corner may exceed the corner angle by this share, through rounding, and still be gentle. Every
/// corner of a regular 24-gon is then gentle at 15°.
const ANGLE_ROUNDING: f64 = 1e-9;

/// The lengths, in details, of the chords between which a turn is judged. Short chords place a
/// corner exactly, and long ones see a blunt corner through rough sides.
const SCALES: [f64; 5] = [2.0, 4.0, 8.0, 16.0, 32.0];

/// A corner that turns by this angle or more must rise the first number of details above the chord
/// between the ends of its sides, and a blunter one the second. Lower heights keep the bumps of a
/// traced outline, at a segment each; greater ones round off small corners that were meant.
const SHARP_TURN: f64 = 1.0;
const SHARP_HEIGHT: f64 = 1.4;
const BLUNT_HEIGHT: f64 = 3.5;

/// Between sides of this many details, any turn over the corner angle is a corner, however low.
const LONG_SIDE: f64 = 24.0;

/// One arc can pass over a corner and the shorter side beside it only if the corner's angle times
/// that side's length is below about 16 tolerances. Past this many, a gentle corner is kept.
pub(super) const WORTH_SMOOTHING: f64 = 20.0;

/// The side of a vertex ends at the next one that turns by at least this share as much. With a
/// smaller share, facets would cut the side short and hide the corner. The look ahead stops after
/// so many vertices, to bound its time.
const COMPARABLE_TURN: f64 = 0.3;
const MOST_VERTICES: usize = 32;

/// Cells this many details long are no roughness, so a vertex between them is judged only by itself.
const PLAIN_LENGTH: f64 = 16.0;

/// The points by which the roughness of a side is judged. Fewer are quicker, and can miss a bump.
const ROUGHNESS_SAMPLES: usize = 8;

/// The directions out of a corner are taken over this many tolerances. Over less they follow the
/// noise, and over more the bend of the side.
const DIRECTION_REACH: f64 = 4.0;

/// Each side may turn towards the other by this share of the angle between them, and no side by
/// more than this angle. More freedom saves segments, but at a half the sides could cross.
const CLOSING_SHARE: f64 = 0.45;
const WIDEST_TURN: f64 = 1.0;
/// Where a steered stretch ends at a corner, its path may turn this far from the curve. It cannot
/// see the other side, so more could make them cross.
const JUNCTION_TURN: f64 = 0.25;

/// A side may turn the other way by this share of the corner's turn. More could flatten the corner.
const OPENING_SHARE: f64 = 0.8;

/// A vertex at which the path has a corner too.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub at: f64,
    pub arriving: End,
    pub leaving: End,
}

impl Corner {
    /// The corner at `at`, whose sides extend no farther than the distances `sides`.
    pub fn new(contour: &Contour, at: f64, sides: Interval) -> Self {
        let (curve, chain) = (contour.curve, contour.context.chain);
        let point = chain.point(at);
        let distance = curve.distance(at);
        let reach = DIRECTION_REACH * contour.context.limit;
        let behind = curve.point(distance - reach.min((distance - sides.from) / 2.0));
        let ahead = curve.point(distance + reach.min((sides.to - distance) / 2.0));
        let direction = |chord: Vector, side: Side| {
            let own = || chain.pose(at, side).tangent;
            chord.try_normalize(chain.rounding).unwrap_or_else(own)
        };
        let arriving = direction(point - behind, Side::Before);
        let leaving = direction(ahead - point, Side::After);
        let turn = signed_angle(arriving, leaving);
        let closing = (CLOSING_SHARE * (PI - turn.abs())).min(WIDEST_TURN);
        // Each side of a real corner must still turn the same way from the other.
        let opening = if turn.abs() > contour.context.options.corner_degrees.to_radians() {
            (turn.abs() * OPENING_SHARE).min(WIDEST_TURN)
        } else {
            WIDEST_TURN
        };
        let end = |tangent: Vector, closes_leftwards: bool| match closes_leftwards {
            true => End::turning(Pose { point, tangent }, -opening, closing),
            false => End::turning(Pose { point, tangent }, -closing, opening),
        };
        Self {
            at,
            arriving: end(arriving, turn < 0.0),
            leaving: end(leaving, turn >= 0.0),
        }
    }
}

/// The start and the end of an open path. Each has the curve's tangent, unless that belongs to
/// detail that may be smoothed over.
pub(super) fn open_ends(contour: &Contour) -> [End; 2] {
    let (curve, chain) = (contour.curve, contour.context.chain);
    let reach = SCALES[0] * thresholds(contour).0;
    let poses = chain.end_poses(curve.lap());
    if let Some(junctions) = contour.context.ends {
        return [0, 1].map(|end| match junctions[end] {
            Junction::Smooth => End::fixed(poses[end]),
            Junction::Corner => End::turning(poses[end], -JUNCTION_TURN, JUNCTION_TURN),
        });
    }
    let end = |mut pose: Pose, distance: f64, inwards: f64| {
        let is_near = |cell: &Cell| cell.corner > 0.0 && (cell.along.from - distance).abs() < reach;
        let chord = (curve.point(distance + inwards * reach) - pose.point) * inwards;
        match chord.try_normalize(0.0) {
            Some(tangent) if curve.lap_cells()[1..].iter().any(is_near) => {
                pose.tangent = tangent;
                End::turning(pose, -WIDEST_TURN, WIDEST_TURN)
            }
            _ => End::fixed(pose),
        }
    };
    [end(poses[0], 0.0, 1.0), end(poses[1], curve.length, -1.0)]
}

/// The size of the detail that may be smoothed over, and the angle over which a vertex is a corner.
/// Both are zero on a base curve, whose corners have been marked or found already.
pub(super) fn thresholds(contour: &Contour) -> (f64, f64) {
    let options = contour.context.options;
    match contour.context.chain.data() {
        Some(data) if !data.is_polyline => (0.0, 0.0),
        _ => (options.detail_size(), options.corner_degrees.to_radians()),
    }
}

/// The rising parameters, on the first lap, of the vertices that stay corners.
pub(super) fn kept_vertices(contour: &Contour) -> Vec<f64> {
    let cells = contour.curve.lap_cells().iter();
    let (detail, angle) = thresholds(contour);
    let finder = CornerFinder {
        curve: contour.curve,
        limit: contour.context.limit,
        vertices: cells.filter(|cell| cell.corner > 0.0).collect(),
        detail,
        angle: angle * (1.0 + ANGLE_ROUNDING),
    };
    let mut is_kept: Vec<bool> = (0..finder.vertices.len())
        .map(|index| finder.is_clean_corner(index))
        .collect();
    let mut rough: Vec<RoughCorner> = (0..finder.vertices.len())
        .filter(|&index| !is_kept[index] && finder.detail > 0.0)
        .filter_map(|index| finder.rough_corner(index))
        .collect();
    // Of the vertices of one cluster, the one that carries the turn is kept.
    rough.sort_by(|a, b| b.turn.total_cmp(&a.turn));
    for corner in rough {
        let is_taken = |side: Side| {
            let mut near = finder.beside(corner.index, side);
            let other = near.find(|other| is_kept[other.index] || other.gap >= corner.reach);
            other.is_some_and(|other| other.gap < corner.reach)
        };
        is_kept[corner.index] = !is_taken(Side::Before) && !is_taken(Side::After);
    }
    let kept = (0..is_kept.len()).filter(|index| is_kept[*index]);
    kept.map(|index| finder.vertices[index].range.from)
        .collect()
}

struct CornerFinder<'a> {
    curve: &'a MeasuredCurve<'a>,
    limit: f64,
    /// The cells that start with a vertex.
    vertices: Vec<&'a Cell>,
    detail: f64,
    /// The corner angle, in radians.
    angle: f64,
}

/// A vertex, and how far along the curve it is from another.
struct Neighbour {
    index: usize,
    gap: f64,
}

/// A vertex at which the curve turns, though its sides are untidy.
struct RoughCorner {
    index: usize,
    /// The turn that the roughness cannot account for.
    turn: f64,
    /// The least scale at which it shows.
    reach: f64,
}

impl CornerFinder<'_> {
    /// The other vertices on one side of a vertex, nearest first.
    fn beside(&self, index: usize, side: Side) -> impl Iterator<Item = Neighbour> {
        let curve = self.curve;
        let count = self.vertices.len();
        let others = match (curve.is_closed(), side) {
            (true, _) => count - 1,
            (false, Side::Before) => index,
            (false, Side::After) => count - 1 - index,
        };
        (1..=others).map(move |step| {
            let (other, sign) = match side {
                Side::Before => ((index + count - step) % count, -1.0),
                Side::After => ((index + step) % count, 1.0),
            };
            let gap = sign * (self.vertices[other].along.from - self.vertices[index].along.from);
            Neighbour {
                index: other,
                gap: if gap < 0.0 { gap + curve.length } else { gap },
            }
        })
    }

    /// How far the curve runs on each side of a vertex at least, before it ends or closes.
    fn room(&self, vertex: &Cell) -> f64 {
        let curve = self.curve;
        if curve.is_closed() {
            curve.length / 3.0
        } else {
            vertex.along.from.min(curve.length - vertex.along.from)
        }
    }

    /// The length of the shorter side of a vertex.
    fn shorter_side(&self, index: usize) -> f64 {
        let vertex = self.vertices[index];
        let side = |side: Side| {
            let mut others = self.beside(index, side).enumerate();
            let end = others.find(|(step, other)| {
                *step == MOST_VERTICES
                    || self.vertices[other.index].corner >= COMPARABLE_TURN * vertex.corner
            });
            end.map_or(f64::INFINITY, |(_, other)| other.gap)
        };
        self.room(vertex)
            .min(side(Side::Before))
            .min(side(Side::After))
    }

    /// Whether a turn between sides of this length is a corner, rather than detail.
    fn stands_out(&self, turn: f64, side: f64) -> bool {
        let is_sharp = turn >= SHARP_TURN;
        let height = if is_sharp { SHARP_HEIGHT } else { BLUNT_HEIGHT };
        let is_long = side >= LONG_SIDE * self.detail;
        turn > self.angle && (is_long || side * (turn / 2.0).sin() > height * self.detail)
    }

    /// Whether a vertex turns enough by itself, between sides that are long enough to show it.
    fn is_clean_corner(&self, index: usize) -> bool {
        let vertex = self.vertices[index];
        if self.detail == 0.0 && vertex.corner > self.angle {
            return true;
        }
        if vertex.corner <= self.angle
            && vertex.corner * self.room(vertex) <= WORTH_SMOOTHING * self.limit
        {
            return false;
        }
        let side = self.shorter_side(index);
        let shows = |turn: f64| {
            self.stands_out(turn, side)
                || turn * side > WORTH_SMOOTHING * self.limit.max(self.detail)
        };
        // A hook at the end of a piece gives a turn that does not show.
        let reach = side.min(SCALES[0] * self.detail);
        let seen = || self.curve.seen_turn(vertex.start, vertex.along.from, reach);
        shows(vertex.corner) && (self.detail == 0.0 || shows(seen()))
    }

    fn rough_corner(&self, index: usize) -> Option<RoughCorner> {
        let vertex = self.vertices[index];
        // Between long cells there is no roughness, and the vertex has been judged already.
        let plain = PLAIN_LENGTH * self.detail;
        if self
            .curve
            .is_plain_around(vertex.range.from as usize, plain)
        {
            return None;
        }
        let room = self.room(vertex);
        let mut found: Option<RoughCorner> = None;
        for reach in SCALES.map(|scale| scale * self.detail) {
            let turn = (reach <= room).then(|| self.turn_beyond_roughness(vertex, reach));
            if let Some(turn) = turn.flatten().filter(|turn| *turn > self.angle) {
                let corner = found.get_or_insert(RoughCorner { index, turn, reach });
                corner.turn = corner.turn.max(turn);
            }
        }
        found
    }

    /// The turn between chords that span `reach`, less what the bending and the roughness of the
    /// sides explain. A side that strays ρ from a chord of length R leaves it at up to 4ρ/R.
    fn turn_beyond_roughness(&self, vertex: &Cell, reach: f64) -> Option<f64> {
        let curve = self.curve;
        let distance = vertex.along.from;
        let [arriving, leaving] = curve.chords(vertex.start, distance, reach);
        let mut turn = signed_angle(arriving, leaving).abs();
        let shorter = arriving.norm().min(leaving.norm());
        if !self.stands_out(turn, shorter) {
            return None;
        }
        for (chord, way) in [(-arriving, -reach), (leaving, reach)] {
            let mut roughness = 0.0_f64;
            // The middle comes first, since a bent side strays most there.
            let middle = ROUGHNESS_SAMPLES / 2;
            for step in (middle..ROUGHNESS_SAMPLES).chain(0..middle) {
                let share = (step as f64 + 0.5) / ROUGHNESS_SAMPLES as f64;
                let point = curve.point(distance + way * share);
                roughness =
                    roughness.max(distance_to_leg(point, vertex.start, vertex.start + chord));
                if roughness > self.detail || turn - 4.0 * roughness / chord.norm() <= self.angle {
                    return None;
                }
            }
            turn -= 4.0 * roughness / chord.norm();
        }
        Some(turn)
    }
}
