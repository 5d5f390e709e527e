//! Draws Piegl and Tiller's fat polygon round any fit in the plane. A method that has a polygon of its own shows
//! that. Like the error band, it is magnified along the normals of the curve.

use std::f64::consts::PI;

use egui::{Color32, Stroke};

use super::construction::Constructed;
use super::layers::LEGIBLE;
use super::pen::Pen;
use crate::curve::{Side, Vertex};
use crate::geometry::{Interval, Pose, Vector, left_of, rotated};

/// Legs are drawn one by one while they are this many screen points long on average. Shorter ones are a blur.
const SHORTEST_LEG: f64 = 2.0;
/// A magnified leg is curved, and is drawn in steps of about this many screen points.
const STEP: f64 = 2.5;
const MOST_STEPS: f64 = 24.0;

impl<const D: usize> Constructed<'_, D> {
    /// How far the strip reaches to each side of the polygon.
    fn radius(&self) -> f64 {
        let own = self.fit.construction.fat_radius;
        if own > 0.0 {
            own
        } else {
            self.fit.options.tolerance / 2.0
        }
    }

    /// The polygons along a `stretch` of parameters that is in view, unless their legs are too short to see.
    fn polygons(&self, pen: &Pen, stretch: &[f64]) -> Option<Vec<Vec<Vertex>>> {
        let chain = &self.fit.chain;
        let range = Interval::new(stretch[0], stretch[stretch.len() - 1]);
        let length: f64 = stretch
            .array_windows()
            .map(|[from, to]| (chain.point(*to) - chain.point(*from)).norm())
            .sum();
        let most = (length.min(8.0 * pen.viewport.window.diagonal())
            / (SHORTEST_LEG * pen.view.pixel)) as usize
            + 4;
        let own = &self.fit.construction.polygons;
        if own.is_empty() {
            return Some(vec![chain.flat_polygon(range, self.radius(), most)?]);
        }
        let seen = own.iter().map(|polygon| {
            let first = polygon
                .partition_point(|vertex| vertex.at <= range.from)
                .saturating_sub(1);
            let last = polygon
                .partition_point(|vertex| vertex.at < range.to)
                .min(polygon.len() - 1);
            &polygon[first..=last.max(first)]
        });
        let legs: usize = seen.clone().map(|polygon| polygon.len() - 1).sum();
        (legs <= most).then(|| seen.map(<[_]>::to_vec).collect())
    }

    /// The places across the curve at `pose` that are these true distances to its left, once they are magnified.
    fn across<const N: usize>(&self, pose: Pose, offsets: [f64; N]) -> [Vector; N] {
        offsets.map(|offset| {
            self.fit.chain.origin
                + pose.point
                + left_of(pose.tangent) * (offset * self.layers.magnification)
        })
    }

    /// The right edge, the middle and the left edge of the strip, at steps along one leg.
    fn rungs(&self, pen: &Pen, [from, to]: [Vertex; 2]) -> Vec<[Vector; 3]> {
        let (leg, radius) = (to.point - from.point, self.radius());
        let along = leg.try_normalize(0.0).unwrap_or(Vector::x());
        let steps = (leg.norm() / (STEP * pen.view.pixel)).clamp(2.0, MOST_STEPS) as u32;
        let rung = |step: u32| {
            let at = Interval::new(from.at, to.at).at(f64::from(step) / f64::from(steps));
            let pose = self.fit.chain.pose(
                at,
                if step == steps {
                    Side::Before
                } else {
                    Side::After
                },
            );
            let offset = along.perp(&(from.point - pose.point));
            self.across(pose, [offset - radius, offset, offset + radius])
        };
        (0..=steps).map(rung).collect()
    }

    /// The edges of all that the strip covers, for legs that are too short to see. A leg cuts the inside of its bend.
    fn envelope(&self, stretch: &[f64]) -> Vec<[Vector; 2]> {
        let (chain, radius) = (&self.fit.chain, self.radius());
        let sag = self.fit.options.tolerance - radius;
        let rung = |at: &f64| {
            let curvature = chain.jet(*at, Side::After).curvature();
            // A bend so gentle that one leg spans the whole curve sags less.
            let inward = (curvature * chain.size * chain.size / 8.0).clamp(-sag, sag);
            let inward = if inward.is_nan() { 0.0 } else { inward };
            self.across(
                chain.pose(*at, Side::After),
                [inward.min(0.0) - radius, inward.max(0.0) + radius],
            )
        };
        stretch.iter().map(rung).collect()
    }

    fn legs(&self, polygon: &[Vertex]) -> Vec<[Vector; 2]> {
        polygon
            .array_windows()
            .map(|leg: &[Vertex; 2]| leg.map(|end| end.point + self.fit.chain.origin))
            .collect()
    }

    pub fn fat_polygon(&self, pen: &mut Pen) {
        let fill = pen.palette.fat_polygon;
        // A thinner strip would be hidden under the arcs.
        if self.radius() * self.layers.magnification < pen.view.pixel / 2.0 {
            return;
        }
        for stretch in &self.layers.stretches {
            let Some(polygons) = self.polygons(pen, stretch) else {
                pen.ribbon(&self.envelope(stretch), fill);
                continue;
            };
            for polygon in polygons {
                if self.layers.magnification == 1.0 {
                    fatten(
                        pen,
                        &self.legs(&polygon),
                        self.radius(),
                        pen.palette.fat_polygon,
                    );
                    continue;
                }
                let chain = &self.fit.chain;
                let mut rungs: Vec<[Vector; 2]> = Vec::new();
                for leg in polygon.array_windows() {
                    if chain.has_vertex(leg[0].at) && !rungs.is_empty() {
                        pen.ribbon(&std::mem::take(&mut rungs), fill);
                    }
                    rungs.extend(
                        self.rungs(pen, *leg)
                            .into_iter()
                            .map(|[right, _, left]| [right, left]),
                    );
                }
                pen.ribbon(&rungs, fill);
            }
        }
    }

    pub fn polygon(&self, pen: &mut Pen) {
        let (colour, least) = (pen.palette.weak, 2.0 * LEGIBLE * pen.view.pixel);
        for stretch in &self.layers.stretches {
            for polygon in self.polygons(pen, stretch).into_iter().flatten() {
                for (leg, [from, to]) in polygon.array_windows().zip(self.legs(&polygon)) {
                    let line = match self.layers.magnification {
                        1.0 => vec![from, to],
                        _ => self
                            .rungs(pen, *leg)
                            .into_iter()
                            .map(|[_, middle, _]| middle)
                            .collect(),
                    };
                    pen.polyline(line, Stroke::new(1.0, colour));
                    if (to - from).norm() >= least {
                        pen.disc(to, 2.2, colour);
                    }
                }
            }
        }
    }
}

/// Fills all that is within `radius` of `legs`.
pub(crate) fn fatten(pen: &mut Pen, legs: &[[Vector; 2]], radius: f64, colour: Color32) {
    let cap_steps = (2.5 * (radius / pen.view.pixel).sqrt()).clamp(3.0, 200.0) as usize;
    for &[from, to] in legs {
        let side = left_of((to - from).try_normalize(0.0).unwrap_or(Vector::x())) * radius;
        let cap = |centre: Vector, side: Vector| {
            (0..=cap_steps)
                .map(move |step| centre + rotated(side, -PI * step as f64 / cap_steps as f64))
        };
        pen.convex(cap(to, side).chain(cap(from, -side)).collect(), colour);
    }
}
