//! Which vertices are corners when the curve is seen at the scale of the detail.

use std::f64::consts::PI;

use super::contour::Contour;
use super::measured::Cell;
use super::span::{End, Freedom};
use crate::curve::Side;
use crate::fit::context::Junction;
use crate::geometry::{Interval, Pose, Vector, distance_to_leg, signed_angle};

/// A corner may exceed the corner angle by this share, through rounding, and still be gentle. Every
/// corner of a regular 24-gon is then gentle at 15°.
const ANGLE_ROUNDING: f64 = 1e-9;

/// The lengths, in details, of the chords between which a turn is judged.
const SCALES: [f64; 4] = [2.0, 4.0, 8.0, 16.0];

/// A corner that turns by this angle or more must rise the first number of details above the chord
/// between the ends of its sides. A blunter one must rise the second: the bumps of a traced outline
/// are blunt, and one arc passes several of them.
const SHARP_TURN: f64 = 1.0;
const SHARP_HEIGHT: f64 = 1.4;
const BLUNT_HEIGHT: f64 = 3.5;

/// Sides of this many details show any turn.
const LONG_SIDE: f64 = 24.0;

/// One arc can pass over a corner and the shorter side beside it only if the corner's angle times
/// that side's length is below about 16 tolerances. Past this many, a gentle corner is kept.
pub(super) const WORTH_SMOOTHING: f64 = 20.0;

/// The side of a vertex ends at the next one that turns by at least this share as much, and after
/// at most this many vertices.
const COMPARABLE_TURN: f64 = 0.3;
const MOST_VERTICES: usize = 32;

/// The points by which the roughness of a side is judged.
const ROUGHNESS_SAMPLES: usize = 8;

/// The directions out of a corner are taken over this many tolerances.
const DIRECTION_REACH: f64 = 4.0;

/// Each side may turn towards the other by this share of the angle between them, so that they do
/// not cross, and no side by more than this angle.
const CLOSING_SHARE: f64 = 0.45;
const WIDEST_TURN: f64 = 1.0;
/// Where an excerpt ends at a corner, its path may turn this far from the curve.
const JUNCTION_TURN: f64 = 0.25;

/// A side may turn the other way by this share of the corner's turn.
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
        let end = |tangent: Vector, closes_leftwards: bool| End {
            pose: Pose { point, tangent },
            freedom: Freedom::Turn(if closes_leftwards {
                Interval::new(-opening, closing)
            } else {
                Interval::new(-closing, opening)
            }),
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
    let reach = SCALES[0] * detail(contour);
    let whole = Interval::new(0.0, curve.pieces as f64);
    if let Some(junctions) = contour.context.ends {
        let poses = chain.end_poses(whole);
        let freedom = |junction: Junction| match junction {
            Junction::Smooth => Freedom::None,
            Junction::Corner => Freedom::Turn(Interval::new(-JUNCTION_TURN, JUNCTION_TURN)),
        };
        return [0, 1].map(|side| End {
            pose: poses[side],
            freedom: freedom(junctions[side]),
        });
    }
    let mut vertices = curve.lap()[1..].iter().filter(|cell| cell.corner > 0.0);
    let nearest = [vertices.clone().next(), vertices.next_back()];
    let end = |vertex: Option<&Cell>, at: f64, side: Side, inwards: f64| {
        let own = End::on(chain, at, side);
        let distance = curve.distance(at);
        let is_untidy = vertex.is_some_and(|cell| (cell.along.from - distance).abs() < reach);
        let chord = (curve.point(distance + inwards * reach) - own.pose.point) * inwards;
        match chord.try_normalize(0.0).filter(|_| is_untidy) {
            Some(tangent) => End {
                pose: Pose {
                    tangent,
                    ..own.pose
                },
                freedom: Freedom::Turn(Interval::new(-WIDEST_TURN, WIDEST_TURN)),
            },
            None => own,
        }
    };
    [
        end(nearest[0], whole.from, Side::After, 1.0),
        end(nearest[1], whole.to, Side::Before, -1.0),
    ]
}

/// Whether every vertex is a corner, as those of a base curve have been marked or found already.
fn has_settled_corners(contour: &Contour) -> bool {
    contour
        .context
        .chain
        .data()
        .is_some_and(|data| !data.is_polyline)
}

/// The size of the detail that may be smoothed over.
pub(super) fn detail(contour: &Contour) -> f64 {
    if has_settled_corners(contour) {
        0.0
    } else {
        contour.context.options.detail_size()
    }
}

/// The rising parameters, on the first lap, of the vertices that stay corners.
pub(super) fn kept_vertices(contour: &Contour) -> Vec<f64> {
    let cells = contour.curve.lap().iter();
    let judge = Judge {
        contour,
        vertices: cells.filter(|cell| cell.corner > 0.0).collect(),
        detail: detail(contour),
        angle: if has_settled_corners(contour) {
            0.0
        } else {
            contour.context.options.corner_degrees.to_radians() * (1.0 + ANGLE_ROUNDING)
        },
    };
    let mut is_kept: Vec<bool> = (0..judge.vertices.len())
        .map(|index| judge.is_clean_corner(index))
        .collect();
    let mut rough: Vec<RoughCorner> = (0..judge.vertices.len())
        .filter(|&index| !is_kept[index] && judge.detail > 0.0)
        .filter_map(|index| judge.rough_corner(index))
        .collect();
    // Of the vertices of one cluster, the one that carries the turn is kept.
    rough.sort_by(|a, b| b.turn.total_cmp(&a.turn));
    for corner in rough {
        let is_taken = |side: Side| {
            let mut near = judge.beside(corner.index, side);
            let other = near.find(|other| is_kept[other.index] || other.gap >= corner.reach);
            other.is_some_and(|other| other.gap < corner.reach)
        };
        is_kept[corner.index] = !is_taken(Side::Before) && !is_taken(Side::After);
    }
    let kept = judge
        .vertices
        .iter()
        .zip(is_kept)
        .filter(|(_, is_kept)| *is_kept);
    kept.map(|(cell, _)| cell.range.from).collect()
}

struct Judge<'a> {
    contour: &'a Contour<'a>,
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

impl Judge<'_> {
    /// The other vertices on one side of a vertex, nearest first.
    fn beside(&self, index: usize, side: Side) -> impl Iterator<Item = Neighbour> {
        let curve = self.contour.curve;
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
        let curve = self.contour.curve;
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
        let height = if turn >= SHARP_TURN {
            SHARP_HEIGHT
        } else {
            BLUNT_HEIGHT
        };
        let is_long = side >= LONG_SIDE * self.detail;
        turn > self.angle && (is_long || side * (turn / 2.0).sin() > height * self.detail)
    }

    /// Whether a vertex turns enough by itself, between sides that are long enough to show it.
    fn is_clean_corner(&self, index: usize) -> bool {
        let vertex = self.vertices[index];
        let limit = self.contour.context.limit;
        if self.detail == 0.0 && vertex.corner > self.angle {
            return true;
        }
        if vertex.corner <= self.angle
            && vertex.corner * self.room(vertex) <= WORTH_SMOOTHING * limit
        {
            return false;
        }
        let side = self.shorter_side(index);
        let shows = |turn: f64| {
            self.stands_out(turn, side) || turn * side > WORTH_SMOOTHING * limit.max(self.detail)
        };
        // A hook at the end of a piece gives a turn that does not show.
        let reach = side.min(SCALES[0] * self.detail);
        let seen = || {
            self.contour
                .curve
                .seen_turn(vertex.start, vertex.along.from, reach)
        };
        shows(vertex.corner) && (self.detail == 0.0 || shows(seen()))
    }

    fn rough_corner(&self, index: usize) -> Option<RoughCorner> {
        let vertex = self.vertices[index];
        // Between long cells there is no roughness, and the vertex has been judged already.
        if self.contour.curve.is_plain_around(
            vertex.range.from as usize,
            SCALES[SCALES.len() - 1] * self.detail,
        ) {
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
        let curve = self.contour.curve;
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
            for step in (0..ROUGHNESS_SAMPLES)
                .map(|step| (step + ROUGHNESS_SAMPLES / 2) % ROUGHNESS_SAMPLES)
            {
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
