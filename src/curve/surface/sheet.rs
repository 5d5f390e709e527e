//! Evaluates a surface over the unit square: its points, partial derivatives and isocurves.

use smallvec::{SmallVec, smallvec};

use super::{Along, Surface};
use crate::curve::{Nurbs, Weighted};
use crate::geometry::{Bounds, Interval, Vector};

/// Partial derivatives that span less than this share of the surface's size squared give no normal.
const COLLAPSED_AREA: f64 = 1e-11;

/// On a collapsed edge, directions are taken this far inside. Less is lost in rounding, and more
/// tilts them.
const INWARD_STEP: f64 = 1e-7;

/// A valid surface, with both parameters running from 0 to 1.
pub(crate) struct Sheet<'a> {
    pub surface: &'a Surface,
    knots: [Vec<f64>; 2],
    pub bounds: Bounds<3>,
}

/// A point of a surface with its two partial derivatives.
#[derive(Clone, Copy)]
pub(crate) struct Contact {
    pub point: Vector<3>,
    pub partials: [Vector<3>; 2],
}

impl Contact {
    /// The normal, at the length of the area that the partials span.
    pub fn area(&self) -> Vector<3> {
        self.partials[0].cross(&self.partials[1])
    }
}

/// The basis functions that are not zero on one knot span.
struct Blend {
    first: usize,
    values: SmallVec<[f64; 8]>,
    slopes: SmallVec<[f64; 8]>,
}

impl<'a> Sheet<'a> {
    pub fn new(surface: &'a Surface) -> Self {
        let knots = [0, 1].map(|parameter| {
            let knots = surface.net_line(parameter, 0).knot_vector();
            let domain = Interval::new(
                knots[surface.degree[parameter]],
                knots[surface.counts()[parameter]],
            );
            knots.into_iter().map(|knot| domain.share(knot)).collect()
        });
        Self {
            surface,
            knots,
            bounds: Bounds::of(surface.points.iter().copied()),
        }
    }

    /// Rising values of one parameter that divide every knot span evenly: in at least `each`
    /// parts, and at least `all` together.
    pub fn divisions(&self, parameter: usize, each: usize, all: usize) -> Vec<f64> {
        let mut knots = self.knots[parameter]
            [self.surface.degree[parameter]..=self.surface.counts()[parameter]]
            .to_vec();
        knots.dedup();
        let parts = all.div_ceil(knots.len() - 1).max(each);
        let divided = |span: &[f64]| Interval::new(span[0], span[1]).steps(parts).take(parts);
        knots.windows(2).flat_map(divided).chain([1.0]).collect()
    }

    /// Cox and de Boor's recurrence at `at`, on the span that is on the side of `within`.
    fn blend(&self, parameter: usize, at: f64, within: f64) -> Blend {
        let knots = &self.knots[parameter];
        let degree = self.surface.degree[parameter];
        let inside = if within < at { at.next_down() } else { at };
        let span = knots.partition_point(|knot| *knot <= inside.max(0.0) && *knot < 1.0) - 1;
        let mut blend = Blend {
            first: span - degree,
            values: smallvec![0.0; degree + 1],
            slopes: smallvec![0.0; degree + 1],
        };
        blend.values[0] = 1.0;
        for order in 1..=degree {
            let mut carried = 0.0;
            for index in 0..order {
                let (low, high) = (knots[span + 1 + index - order], knots[span + 1 + index]);
                let share = blend.values[index] / (high - low);
                blend.values[index] = carried + (high - at) * share;
                carried = (at - low) * share;
                if order == degree {
                    blend.slopes[index] -= degree as f64 * share;
                    blend.slopes[index + 1] += degree as f64 * share;
                }
            }
            blend.values[order] = carried;
        }
        blend
    }

    /// Relative to the first point, so that a surface far from zero keeps its digits.
    fn control(&self, index: usize) -> Weighted<3> {
        Weighted::new(
            self.surface.points[index] - self.surface.points[0],
            self.surface.weights[index],
        )
    }

    pub fn at(&self, place: Vector) -> Contact {
        self.seen_from(place, place)
    }

    /// On a crease, the derivatives are those of the side that holds `within`.
    fn seen_from(&self, place: Vector, within: Vector) -> Contact {
        let [down, along] =
            [0, 1].map(|parameter| self.blend(parameter, place[parameter], within[parameter]));
        let zero = Weighted::new(Vector::zeros(), 0.0);
        let mut value = zero;
        let mut slopes = [zero; 2];
        for (row, (share, slope)) in down.values.iter().zip(&down.slopes).enumerate() {
            let mut sum = zero;
            let mut change = zero;
            for (column, (share, slope)) in along.values.iter().zip(&along.slopes).enumerate() {
                let index = self
                    .surface
                    .index(1, down.first + row, along.first + column);
                let control = self.control(index);
                sum = sum + control * *share;
                change = change + control * *slope;
            }
            value = value + sum * *share;
            slopes = [slopes[0] + sum * *slope, slopes[1] + change * *share];
        }
        let point = value.point();
        Contact {
            point: point + self.surface.points[0],
            partials: slopes.map(|slope| (slope.scaled - point * slope.weight) / value.weight),
        }
    }

    /// The contact with derivatives that span a plane, taken from the side of `within`. `None`
    /// where the surface has no area.
    pub fn regular(&self, place: Vector, within: Vector) -> Option<Contact> {
        let least = COLLAPSED_AREA * self.bounds.diagonal().powi(2);
        let contact = self.seen_from(place, within);
        if contact.area().norm() > least {
            return Some(contact);
        }
        let inside = self.seen_from(
            place + (within - place).try_normalize(0.0)? * INWARD_STEP,
            within,
        );
        (inside.area().norm() > INWARD_STEP.sqrt() * least).then_some(Contact {
            point: contact.point,
            ..inside
        })
    }

    /// The exact curve on which the other parameter is `place`.
    pub fn isocurve(&self, along: Along, place: f64) -> Nurbs<3> {
        let parameter = along as usize;
        let surface = self.surface;
        let blend = self.blend(1 - parameter, place, place);
        let control = |step: usize| {
            let index = |line: usize| surface.index(parameter, blend.first + line, step);
            // From one of its points, so that coordinates which they share come out exactly.
            let base = surface.points[index(0)];
            let terms = blend.values.iter().enumerate().map(|(line, share)| {
                Weighted::new(
                    surface.points[index(line)] - base,
                    surface.weights[index(line)] * share,
                )
            });
            let sum = terms.fold(Weighted::new(Vector::zeros(), 0.0), |sum, term| sum + term);
            (base + sum.point(), sum.weight)
        };
        let (points, weights) = (0..surface.counts()[parameter]).map(control).unzip();
        Nurbs {
            points,
            weights,
            ..surface.net_line(parameter, 0)
        }
    }
}
