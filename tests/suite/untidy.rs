//! Outlines as tracing and sloppy export leave them, with the measures by which their paths are
//! judged. They are polygons about 100 across, for a tolerance of [`TOLERANCE`].

use std::f64::consts::TAU;

use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle::{Piece, Point, Spec, distance, distance_to_path};

pub const TOLERANCE: f64 = 0.1;

/// A closed polygon, without its first point again.
#[derive(Clone, Debug)]
pub struct Ring(pub Vec<Point>);

pub fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * share)
}

pub fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

pub fn turned([x, y]: Point, angle: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    [x * cos - y * sin, x * sin + y * cos]
}

/// A number from −1 to 1 that looks random.
fn scatter(seed: f64, index: usize) -> f64 {
    (seed + (index * index) as f64 * 0.7373).sin()
}

impl Ring {
    pub fn spec(&self) -> Spec {
        Spec::Nurbs {
            degree: 1,
            points: self.0.clone(),
            weights: vec![1.0; self.0.len()],
            knots: None,
            closed: true,
        }
    }

    pub fn legs(&self) -> impl Iterator<Item = [Point; 2]> {
        let next = self.0.iter().cycle().skip(1);
        self.0.iter().zip(next).map(|(a, b)| [*a, *b])
    }

    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        Self(self.0.iter().copied().map(change).collect())
    }

    pub fn touches_itself(&self) -> bool {
        let places: std::collections::BTreeSet<[u64; 2]> =
            self.0.iter().map(|point| point.map(f64::to_bits)).collect();
        places.len() < self.0.len() || cross(&[self])
    }

    /// With no leg longer than `step`.
    pub fn dense(&self, step: f64) -> Self {
        let parts = |[a, b]: [Point; 2]| {
            let count = (distance(a, b) / step).ceil() as usize;
            (0..count).map(move |index| between(a, b, index as f64 / count as f64))
        };
        Self(self.legs().flat_map(parts).collect())
    }

    pub fn jittered(&self, by: f64, seed: f64) -> Self {
        let moved = |(index, [x, y]): (usize, &Point)| {
            [
                x + by * scatter(seed, 2 * index),
                y + by * scatter(seed, 2 * index + 1),
            ]
        };
        Self(self.0.iter().enumerate().map(moved).collect())
    }

    /// As traced from pixels of this size.
    pub fn staircase(&self, pixel: f64) -> Self {
        let snapped = self
            .dense(pixel / 2.0)
            .map(|point| point.map(|value| (value / pixel).round() * pixel));
        let mut points: Vec<Point> = snapped
            .legs()
            .flat_map(|[a, b]| [a, [b[0], a[1]]])
            .collect();
        points.dedup();
        points.pop_if(|last| *last == snapped.0[0]);
        Self(points)
    }

    /// With a leg of about `size` after every third point.
    pub fn with_crumbs(&self, size: f64, seed: f64) -> Self {
        let crumbs = |(index, [a, b]): (usize, [Point; 2])| {
            let heading = (b[1] - a[1]).atan2(b[0] - a[0]) + scatter(seed, index);
            let step = polar(size, heading);
            [
                Some(a),
                (index % 3 == 0).then_some([a[0] + step[0], a[1] + step[1]]),
            ]
        };
        Self(self.legs().enumerate().flat_map(crumbs).flatten().collect())
    }

    /// With every seventh point drawn out from the origin into a spike about `width` wide.
    pub fn with_spikes(&self, length: f64, width: f64) -> Self {
        let spike = |(index, [a, b]): (usize, [Point; 2])| {
            let share = width / distance(a, b);
            if index % 7 != 0 || share > 0.5 {
                return vec![a];
            }
            let tip = between(a, b, share / 2.0)
                .map(|value| value * (1.0 + length / distance(a, [0.0; 2])));
            vec![a, tip, between(a, b, share)]
        };
        Self(self.legs().enumerate().flat_map(spike).collect())
    }

    /// The two-sided distance to a path, from samples that include every vertex and joint.
    pub fn distance_from(&self, path: &[Piece]) -> f64 {
        let legs: Vec<Piece> = self.legs().map(|[a, b]| Piece::line(a, b)).collect();
        let own = self
            .dense(1.0)
            .0
            .into_iter()
            .map(|point| distance_to_path(path, point));
        let points = path
            .iter()
            .flat_map(|piece| (0..12).map(|step| piece.at(f64::from(step) / 12.0)));
        own.chain(points.map(|point| distance_to_path(&legs, point)))
            .fold(0.0, f64::max)
    }

    /// A polygon within a thousandth of the tolerance of a closed path.
    pub fn of(path: &[Piece]) -> Self {
        let points = |piece: &Piece| {
            let piece = *piece;
            let count = (piece.length * piece.sweep.abs() / (8e-3 * TOLERANCE))
                .sqrt()
                .ceil()
                .max(1.0);
            (0..count as usize).map(move |step| piece.at(step as f64 / count))
        };
        Self(path.iter().flat_map(points).collect())
    }
}

/// Whether any two legs of the rings cross, other than at an end that they share.
pub fn cross(rings: &[&Ring]) -> bool {
    let mut legs: Vec<[Point; 2]> = rings.iter().flat_map(|ring| ring.legs()).collect();
    let left = |[a, b]: &[Point; 2]| a[0].min(b[0]);
    legs.sort_by(|a, b| left(a).total_cmp(&left(b)));
    let parts = |[a, b]: [Point; 2], ends: [Point; 2]| {
        let [first, second] =
            ends.map(|p| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]));
        first * second < 0.0
    };
    legs.iter().enumerate().any(|(index, leg)| {
        let mut later = legs[index + 1..]
            .iter()
            .take_while(|other| left(other) <= leg[0][0].max(leg[1][0]));
        later.any(|other| parts(*leg, *other) && parts(*other, *leg))
    })
}

/// The count of a fitter that takes the longest line or arc through three points each time, and
/// keeps no corner and no tangent.
pub fn greedy_count(ring: &Ring) -> usize {
    let mut points = ring.dense(TOLERANCE / 2.0).0;
    points.push(points[0]);
    let is_one_move = |run: &[Point]| {
        let [a, b, c] = [run[0], run[run.len() / 2], run[run.len() - 1]];
        let turn = |from: Point, to: Point| (to[1] - from[1]).atan2(to[0] - from[0]);
        let sweep = 2.0 * ((turn(b, c) - turn(a, b) + TAU / 2.0).rem_euclid(TAU) - TAU / 2.0);
        let height = distance(a, c) / 2.0 * (sweep / 4.0).tan();
        let (middle, aside) = (between(a, c, 0.5), polar(height, turn(a, c) - TAU / 4.0));
        let arc = Piece::through(a, [middle[0] + aside[0], middle[1] + aside[1]], c);
        [Piece::line(a, c), arc].iter().any(|piece| {
            run.iter()
                .all(|point| piece.distance_to(*point) <= TOLERANCE)
        })
    };
    let (mut start, mut count) = (0, 0);
    while start + 1 < points.len() {
        let (mut good, mut step) = (start + 1, 4);
        while good + step < points.len() && is_one_move(&points[start..=good + step]) {
            (good, step) = (good + step, 2 * step);
        }
        let ends: Vec<usize> = (good + 1..(good + step).min(points.len())).collect();
        start = good + ends.partition_point(|end| is_one_move(&points[start..=*end]));
        count += 1;
    }
    count
}

/// A wavy outline round the origin, of short facets.
pub fn blob() -> impl Strategy<Value = Ring> {
    (vec((0.0..5.0, 0.0..TAU), 4), 150..400_usize).prop_map(|(waves, count)| {
        let point = |index: usize| {
            let angle = TAU * index as f64 / count as f64;
            let orders = (2..).map(f64::from).zip(&waves);
            let swell: f64 = orders
                .map(|(order, (height, phase))| height * (order * angle + phase).sin())
                .sum();
            polar(40.0 + swell, angle)
        };
        Ring((0..count).map(point).collect())
    })
}

/// A star with long edges, whose corners all turn by 35° or more.
pub fn star() -> impl Strategy<Value = Ring> {
    vec((45.0..55.0, 6.0..9.0), 3..7).prop_map(|radii| {
        let step = TAU / (2 * radii.len()) as f64;
        let radii = radii.into_iter().flat_map(|(outer, inner)| [outer, inner]);
        Ring(
            radii
                .enumerate()
                .map(|(index, radius)| polar(radius, step * index as f64))
                .collect(),
        )
    })
}

/// How an outline is spoilt, by less than the tolerance.
#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    Jitter { size: f64, seed: f64 },
    Staircase { pixel: f64 },
    Crumbs { size: f64, seed: f64 },
}

impl Flaw {
    pub fn spoil(self, ring: &Ring) -> Ring {
        match self {
            Self::Jitter { size, seed } => ring.dense(4.0 * TOLERANCE).jittered(size, seed),
            Self::Staircase { pixel } => ring.staircase(pixel),
            Self::Crumbs { size, seed } => ring.with_crumbs(size, seed),
        }
    }
}

pub fn flaw() -> impl Strategy<Value = Flaw> {
    prop_oneof![
        (0.05..0.3, 0.0..TAU).prop_map(|(share, seed)| Flaw::Jitter {
            size: share * TOLERANCE,
            seed
        }),
        (0.6..0.9).prop_map(|share| Flaw::Staircase {
            pixel: share * TOLERANCE
        }),
        (-3.0..-0.3, 0.0..TAU).prop_map(|(power, seed)| Flaw::Crumbs {
            size: 10.0_f64.powf(power) * TOLERANCE,
            seed
        }),
    ]
}

/// A rotation, perhaps a reflection, and another starting point.
#[derive(Clone, Copy, Debug)]
pub struct Placing {
    angle: f64,
    is_mirrored: bool,
    start: f64,
}

impl Placing {
    pub fn point(self, [x, y]: Point) -> Point {
        turned([if self.is_mirrored { -x } else { x }, y], self.angle)
    }

    pub fn ring(self, ring: &Ring) -> Ring {
        let mut placed = ring.map(|point| self.point(point));
        placed
            .0
            .rotate_left((self.start * ring.0.len() as f64) as usize);
        placed
    }
}

pub fn placing() -> impl Strategy<Value = Placing> {
    (prop_oneof![Just(0.0), 0.0..TAU], any::<bool>(), 0.0..1.0).prop_map(
        |(angle, is_mirrored, start)| Placing {
            angle,
            is_mirrored,
            start,
        },
    )
}
