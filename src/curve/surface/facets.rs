//! A surface as triangles, for drawing.

use super::{Sheet, Surface};
use crate::geometry::Vector;

/// However many knots there are, a side has at most this many times the cells that were asked for.
/// More shows finer detail, and draws more slowly.
const MOST_REFINEMENT: usize = 2;

#[macro_rules_derive(Portable!)]
pub(crate) struct Facets {
    pub points: Vec<Vector<3>>,
    /// Each normal has unit length, or is zero where the surface has no area.
    pub normals: Vec<Vector<3>>,
    pub triangles: Vec<[u32; 3]>,
    /// About how far the triangles are from the surface.
    pub error: f64,
}

impl Facets {
    /// Makes about `cells` facets along each side. The surface must be valid.
    pub fn new(surface: &Surface, cells: usize) -> Self {
        let sheet = Sheet::new(surface);
        let [down, along] = [0, 1].map(|parameter| {
            let all = sheet.divisions(parameter, 1, cells);
            let stride = (all.len() - 1).div_ceil(MOST_REFINEMENT * cells);
            all[..all.len() - 1]
                .iter()
                .copied()
                .step_by(stride)
                .chain([1.0])
                .collect::<Vec<f64>>()
        });
        let places: Vec<Vector> = down
            .iter()
            .flat_map(|u| along.iter().map(|v| [*u, *v].into()))
            .collect();
        let points: Vec<Vector<3>> = places.iter().map(|place| sheet.at(*place).point).collect();
        let normal = |place: &Vector| {
            sheet
                .regular(*place, Vector::<2>::repeat(0.5).lerp(place, 0.999))?
                .area()
                .try_normalize(0.0)
        };
        let normals: Vec<Vector<3>> = places
            .iter()
            .map(|place| normal(place).unwrap_or_default())
            .collect();

        let width = along.len();
        let mut triangles = Vec::new();
        let mut error = 0.0_f64;
        for first in (0..places.len() - width).filter(|node| node % width != width - 1) {
            let [below, beside, opposite] = [width, 1, width + 1].map(|step| first + step);
            triangles.extend(
                [[first, below, opposite], [first, opposite, beside]]
                    .map(|corners| corners.map(|node| node as u32)),
            );
            for other in [below, beside, opposite] {
                let bulge = sheet.at(places[first].lerp(&places[other], 0.5)).point
                    - points[first].lerp(&points[other], 0.5);
                error = error.max(bulge.dot(&normals[first]).abs());
            }
        }
        Self {
            points,
            normals,
            triangles,
            error,
        }
    }
}
