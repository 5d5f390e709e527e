//! A second opinion on a fit that shares no code with the library: the textbook recurrence
//! evaluates the curve, and dense sampling measures the distance both ways.

use std::f64::consts::TAU;

use arcwright::{Curve, Hermite, Nurbs, Segment};

pub type Point = [f64; 2];

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A curve's definition, in a form that tests can transform and evaluate.
#[derive(Clone, Debug)]
pub enum Spec {
    Nurbs {
        degree: usize,
        points: Vec<Point>,
        weights: Vec<f64>,
        knots: Option<Vec<f64>>,
        closed: bool,
    },
    Hermite {
        points: Vec<Point>,
        tangents: Vec<Point>,
        closed: bool,
    },
}

impl Spec {
    pub fn spline(degree: usize, points: &[Point]) -> Self {
        Self::Nurbs {
            degree,
            points: points.to_vec(),
            weights: vec![1.0; points.len()],
            knots: None,
            closed: false,
        }
    }

    pub fn curve(&self) -> Curve {
        match self.clone() {
            Self::Nurbs {
                degree,
                points,
                weights,
                knots,
                closed,
            } => {
                let nurbs = Nurbs::new(degree, points).with_weights(weights);
                let nurbs = knots.into_iter().fold(nurbs, Nurbs::with_knots);
                if closed { nurbs.closed() } else { nurbs }.into()
            }
            Self::Hermite {
                points,
                tangents,
                closed,
            } => {
                let hermite = Hermite::new(points, tangents);
                if closed { hermite.closed() } else { hermite }.into()
            }
        }
    }

    pub fn is_closed(&self) -> bool {
        matches!(
            self,
            Self::Nurbs { closed: true, .. } | Self::Hermite { closed: true, .. }
        )
    }

    /// Turned by `angle`, scaled and then moved.
    pub fn placed(mut self, angle: f64, scale: f64, shift: Point) -> Self {
        let turn = |[x, y]: Point| {
            [
                x * angle.cos() - y * angle.sin(),
                x * angle.sin() + y * angle.cos(),
            ]
        };
        let (Self::Nurbs { points, .. } | Self::Hermite { points, .. }) = &mut self;
        for point in points.iter_mut() {
            *point = [0, 1].map(|axis| turn(*point)[axis] * scale + shift[axis]);
        }
        if let Self::Hermite { tangents, .. } = &mut self {
            for tangent in tangents.iter_mut() {
                *tangent = turn(*tangent);
            }
        }
        self
    }

    pub fn reversed(mut self) -> Self {
        match &mut self {
            Self::Nurbs {
                points,
                weights,
                knots,
                ..
            } => {
                points.reverse();
                weights.reverse();
                *knots = knots
                    .as_ref()
                    .map(|knots| knots.iter().rev().map(|knot| -knot).collect());
            }
            Self::Hermite {
                points, tangents, ..
            } => {
                points.reverse();
                *tangents = tangents.iter().rev().map(|[x, y]| [-x, -y]).collect();
            }
        }
        self
    }

    /// The point `t` of the way through the parameter range.
    pub fn at(&self, t: f64) -> Point {
        match self {
            Self::Nurbs {
                degree,
                points,
                weights,
                knots,
                closed,
            } => {
                let count = points.len()
                    + if *closed && knots.is_none() {
                        *degree
                    } else {
                        0
                    };
                let knot = |i: usize| match knots {
                    Some(knots) => knots[i],
                    None if *closed => i as f64,
                    None => i.clamp(*degree, count) as f64,
                };
                let u = knot(*degree) + t * (knot(count) - knot(*degree));
                let span = (*degree..count)
                    .rev()
                    .find(|&i| knot(i) <= u && knot(i) < knot(i + 1))
                    .unwrap();
                let basis = basis_functions(*degree, span, u, knot);
                let terms = basis.iter().enumerate().map(|(j, value)| {
                    let i = (span - degree + j) % points.len();
                    (points[i], value * weights[i])
                });
                weighted_mean(points[0], terms)
            }
            Self::Hermite {
                points,
                tangents,
                closed,
            } => {
                let spans = points.len() - usize::from(!closed);
                let i = ((t * spans as f64) as usize).min(spans - 1);
                let j = (i + 1) % points.len();
                blended_arcs(
                    [points[i], points[j]],
                    [tangents[i], tangents[j]],
                    t * spans as f64 - i as f64,
                )
            }
        }
    }
}

/// Cox and de Boor's recurrence for the functions that are not zero on `span`.
fn basis_functions(degree: usize, span: usize, u: f64, knot: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut values = vec![0.0; degree + 2];
    values[degree] = 1.0;
    for order in 1..=degree {
        for j in degree - order..=degree {
            let i = span - degree + j;
            let ramp = |value: f64, from: f64, to: f64| {
                if value == 0.0 {
                    0.0
                } else {
                    value * (u - from) / (to - from)
                }
            };
            values[j] = ramp(values[j], knot(i), knot(i + order))
                + ramp(values[j + 1], knot(i + order + 1), knot(i + 1));
        }
    }
    values.truncate(degree + 1);
    values
}

fn weighted_mean(origin: Point, terms: impl Iterator<Item = (Point, f64)>) -> Point {
    let [x, y, total] = terms.fold([0.0; 3], |[x, y, total], (point, weight)| {
        [
            x + (point[0] - origin[0]) * weight,
            y + (point[1] - origin[1]) * weight,
            total + weight,
        ]
    });
    [origin[0] + x / total, origin[1] + y / total]
}

/// The definition of a Hermite span: two quadratic circular arcs, blended linearly.
fn blended_arcs([p, q]: [Point; 2], tangents: [Point; 2], t: f64) -> Point {
    let chord = [q[0] - p[0], q[1] - p[1]];
    let length = distance(p, q);
    let [leaving, arriving] = tangents.map(|[x, y]| [x / x.hypot(y), y / x.hypot(y)]);
    let [left, right] = [leaving, arriving].map(|[x, y]| (x * chord[0] + y * chord[1]) / length);
    let middle = 2.0 * t * (1.0 - t);
    let s = 1.0 - t;
    let weight = s * s + middle * (s * left + t * right) + t * t;
    [0, 1].map(|axis| {
        let apex = s * leaving[axis] * length / 2.0
            + t * (right * chord[axis] - arriving[axis] * length / 2.0);
        p[axis] + (middle * apex + t * t * chord[axis]) / weight
    })
}

/// A line or arc rebuilt from the three points that a user of the output would see.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub start: Point,
    pub end: Point,
    /// The direction at the start, as an angle.
    pub heading: f64,
    pub sweep: f64,
    pub length: f64,
}

impl Piece {
    pub fn through(start: Point, mid: Point, end: Point) -> Self {
        let chord = distance(start, end);
        let direction = (end[1] - start[1]).atan2(end[0] - start[0]);
        let height = (mid[0] - start[0]) * direction.sin() - (mid[1] - start[1]) * direction.cos();
        let sweep = 4.0 * (2.0 * height / chord).atan();
        Self {
            start,
            end,
            heading: direction - sweep / 2.0,
            sweep,
            length: chord / sinc(sweep / 2.0),
        }
    }

    pub fn line(start: Point, end: Point) -> Self {
        Self {
            start,
            end,
            heading: (end[1] - start[1]).atan2(end[0] - start[0]),
            sweep: 0.0,
            length: distance(start, end),
        }
    }

    pub fn of(segment: &Segment) -> Self {
        let [start, end] = [segment.start(), segment.end()];
        if segment.is_line() {
            Self::line(start, end)
        } else {
            Self::through(start, segment.mid(), end)
        }
    }

    pub fn at(&self, share: f64) -> Point {
        let half = self.sweep * share / 2.0;
        let chord = self.length * share * sinc(self.sweep * share / 2.0);
        [
            self.start[0] + chord * (self.heading + half).cos(),
            self.start[1] + chord * (self.heading + half).sin(),
        ]
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        let dx = point[0] - self.start[0];
        let dy = point[1] - self.start[1];
        let (sin, cos) = self.heading.sin_cos();
        let x = dx * cos + dy * sin;
        let y = dy * cos - dx * sin;
        let curvature = self.sweep / self.length;
        let turned = (x * curvature.abs())
            .atan2(1.0 - y * curvature)
            .rem_euclid(TAU);
        let share = if self.sweep == 0.0 {
            x / self.length
        } else {
            turned / self.sweep.abs()
        };
        distance(point, self.at(share.clamp(0.0, 1.0))).min(distance(point, self.start))
    }
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x.sin() / x }
}

/// The turn between consecutive pieces, in radians.
pub fn kink(before: &Piece, after: &Piece) -> f64 {
    let turn = (after.heading - before.heading - before.sweep).rem_euclid(TAU);
    turn.min(TAU - turn)
}

/// The distance from a point to the nearest piece.
pub fn distance_to_path(pieces: &[Piece], point: Point) -> f64 {
    pieces.iter().fold(f64::INFINITY, |nearest, piece| {
        let dx = point[0] - piece.start[0];
        let dy = point[1] - piece.start[1];
        let reach = piece.length + nearest;
        if dx * dx + dy * dy > reach * reach {
            nearest
        } else {
            nearest.min(piece.distance_to(point))
        }
    })
}

/// The Hausdorff distance between a curve over [0, 1] and a path. Sampling can only under-report.
pub fn deviation(curve: impl Fn(f64) -> Point, pieces: &[Piece]) -> f64 {
    deviation_at(curve, pieces, 200)
}

/// [`deviation`], from about so many more `points` of the path. More find a sharp peak, and take longer.
pub fn deviation_at(curve: impl Fn(f64) -> Point, pieces: &[Piece], points: usize) -> f64 {
    let count = (24 * pieces.len()).max(1000);
    let step = pieces.iter().map(|piece| piece.length).sum::<f64>() / count as f64;
    let mut samples = vec![(0.0, curve(0.0))];
    let mut pending: Vec<f64> = (1..=count).rev().map(|i| i as f64 / count as f64).collect();
    while let Some(&t) = pending.last() {
        let (before, last) = samples[samples.len() - 1];
        let point = curve(t);
        if distance(last, point) > 2.0 * step && t - before > 1e-13 {
            pending.push(before.midpoint(t));
        } else {
            samples.push((t, point));
            pending.pop();
        }
    }
    let apart: Vec<f64> = samples
        .iter()
        .map(|(_, point)| distance_to_path(pieces, *point))
        .collect();
    let worst = (0..apart.len())
        .max_by(|a, b| apart[*a].total_cmp(&apart[*b]))
        .unwrap();
    // In a gap the peak is sharp, and lies between samples.
    let [before, after] =
        [worst.saturating_sub(1), (worst + 1).min(apart.len() - 1)].map(|index| samples[index].0);
    let there = apart[worst].max(-least(before, after, |t| {
        -distance_to_path(pieces, curve(t))
    }));
    // A few long pieces need more points each, or the farthest one is missed by some percent.
    let steps = points / pieces.len();
    let even = (1..steps).map(|step| step as f64 / steps as f64);
    let shares: Vec<f64> = [0.0, 0.3, 0.7].into_iter().chain(even).collect();
    let on_path = pieces
        .iter()
        .flat_map(|piece| shares.iter().map(|share| piece.at(*share)));
    on_path.fold(there, |greatest, point| {
        let squared =
            |sample: Point| (sample[0] - point[0]).powi(2) + (sample[1] - point[1]).powi(2);
        let mut nearest = samples
            .iter()
            .map(|(_, sample)| squared(*sample))
            .fold(f64::INFINITY, f64::min)
            .sqrt();
        let reach = nearest + 2.0 * step;
        let near = |sample: Point| squared(sample) <= reach * reach;
        for pair in samples.windows(2).filter(|pair| near(pair[0].1)) {
            nearest = nearest.min(least(pair[0].0, pair[1].0, |t| distance(curve(t), point)));
            if nearest <= greatest {
                break;
            }
        }
        greatest.max(nearest)
    })
}

pub fn least(mut low: f64, mut high: f64, cost: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let middle = low.midpoint(high);
        let nudge = (high - low) / 32.0;
        if cost(middle - nudge) < cost(middle + nudge) {
            high = middle + nudge
        } else {
            low = middle - nudge
        }
    }
    cost(low.midpoint(high))
}
