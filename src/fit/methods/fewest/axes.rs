//! Finds the lines in which a closed curve may be its own mirror image.
//!
//! Take points as complex numbers z from the centroid. If the line at angle θ is an axis, the
//! moment ∮ zᵏ ds is a real multiple of e^(ikθ) for every k. One moment gives the angles to try,
//! and the others rule most of them out. The bound has the last word.

use std::f64::consts::PI;
use std::iter::zip;

use nalgebra::{Complex, Matrix2};

use super::measured::MeasuredCurve;
use crate::curve::Side;
use crate::geometry::{Affine, Vector};

/// The places and weights of four-point Gauss quadrature from 0 to 1.
const GAUSS: [[f64; 2]; 4] = [
    [0.069_431_844_202_973_71, 0.173_927_422_568_726_93],
    [0.330_009_478_207_571_87, 0.326_072_577_431_273_07],
    [0.669_990_521_792_428_1, 0.326_072_577_431_273_07],
    [0.930_568_155_797_026_3, 0.173_927_422_568_726_93],
];

/// Moments are taken up to the first order, and up to the second if those all vanish, as they do
/// for a gear.
const FEW_ORDERS: usize = 6;
const MANY_ORDERS: usize = 64;

/// A moment below this share of ∮ |z|ᵏ ds gives no direction. A smaller share would take one from
/// the error of the quadrature.
const VANISHING: f64 = 1e-3;

/// The quadrature leaves a moment uncertain by this share. Allowing less misses true axes, and
/// allowing more wastes a fit on false ones.
const QUADRATURE_ERROR: f64 = 1e-5;

/// A line of mirror symmetry.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    centre: Vector,
    pub direction: Vector,
}

impl Axis {
    /// How far `point` is to its left.
    pub fn side(&self, point: Vector) -> f64 {
        self.direction.perp(&(point - self.centre))
    }

    pub fn mirror(&self) -> Affine {
        let linear = self.direction * self.direction.transpose() * 2.0 - Matrix2::identity();
        Affine {
            linear,
            shift: self.centre - linear * self.centre,
        }
    }
}

/// Axes through one point, at even steps of angle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axes {
    centre: Vector,
    first_angle: f64,
    pub count: usize,
}

/// A point of the curve, and the length that it stands for.
struct Sample {
    point: Vector,
    length: f64,
}

impl Axes {
    /// The axes that a curve may have, to within a distance of `allowed`.
    pub fn of(curve: &MeasuredCurve, allowed: f64) -> Option<Self> {
        let mut samples = Vec::with_capacity(GAUSS.len() * curve.lap_cells().len());
        for cell in curve.lap_cells() {
            let (piece, from) = curve.chain.piece_at(cell.range.from, Side::After);
            samples.extend(GAUSS.map(|[share, weight]| {
                let jet = piece.bezier.jet(from + share * cell.range.width());
                Sample {
                    point: jet.point,
                    length: jet.velocity.norm() * weight * cell.range.width(),
                }
            }));
        }
        let length: f64 = samples.iter().map(|sample| sample.length).sum();
        let weighted = samples.iter().map(|sample| sample.point * sample.length);
        let centre = weighted.sum::<Vector>() / length;
        let radius = curve.chain.size / 2.0;
        let with_strongest = |moments: Vec<Complex<f64>>| {
            let size = |order: &usize| moments[*order].norm_sqr();
            let strongest = (2..moments.len()).max_by(|a, b| size(a).total_cmp(&size(b)))?;
            (size(&strongest) > VANISHING * VANISHING).then_some((moments, strongest))
        };
        let (moments, strongest) = with_strongest(moments::<{ FEW_ORDERS + 1 }>(
            &samples, centre, radius,
        ))
        .or_else(|| with_strongest(moments::<{ MANY_ORDERS + 1 }>(&samples, centre, radius)))?;
        let strength = moments[strongest];
        let error = QUADRATURE_ERROR + 2.0 * allowed / radius;
        let is_axis = |angle: &f64| {
            moments.iter().enumerate().skip(2).all(|(order, moment)| {
                let (sin, cos) = (order as f64 * angle).sin_cos();
                (moment.im * cos - moment.re * sin).abs() <= order as f64 * error
            })
        };
        let angles: Vec<f64> = (0..strongest)
            .map(|step| (strength.im.atan2(strength.re) + step as f64 * PI) / strongest as f64)
            .filter(is_axis)
            .collect();
        Some(Self {
            centre,
            first_angle: *angles.first()?,
            count: angles.len(),
        })
    }

    /// These axes, then two of them at right angles, then one. Each axis can cost segments.
    pub fn with_subsets(self) -> impl Iterator<Item = Self> {
        let fewer = [2, 1]
            .into_iter()
            .filter(move |count| *count < self.count && self.count.is_multiple_of(*count));
        std::iter::once(self).chain(fewer.map(move |count| Self { count, ..self }))
    }

    pub fn axis(&self, index: usize) -> Axis {
        let (sin, cos) = (self.first_angle + index as f64 * PI / self.count as f64).sin_cos();
        Axis {
            centre: self.centre,
            direction: Vector::<2>::new(cos, sin),
        }
    }

    /// Of the two neighbours of the first axis, the one that is nearer to `point`.
    pub fn nearest(&self, point: Vector) -> Axis {
        let [next, previous] = [1, self.count - 1].map(|index| self.axis(index));
        let is_next = next.side(point).abs() <= previous.side(point).abs();
        if is_next { next } else { previous }
    }
}

/// For each k below `N`, ∮ zᵏ ds as a share of ∮ |z|ᵏ ds. Dividing z by `radius` keeps the
/// powers in range.
fn moments<const N: usize>(samples: &[Sample], centre: Vector, radius: f64) -> Vec<Complex<f64>> {
    let mut sums = [Complex::new(0.0, 0.0); N];
    let mut sizes = [0.0; N];
    let scale = radius.recip();
    for sample in samples {
        let reach = (sample.point - centre) * scale;
        let (z, distance) = (Complex::new(reach.x, reach.y), reach.norm());
        let (mut power, mut size) = (Complex::new(sample.length, 0.0), sample.length);
        for (sum, total) in sums.iter_mut().zip(&mut sizes) {
            *sum += power;
            *total += size;
            power *= z;
            size *= distance;
        }
    }
    zip(sums, sizes).map(|(sum, size)| sum / size).collect()
}
