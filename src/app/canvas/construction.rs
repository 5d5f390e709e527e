//! Draws what a method built on its way to the arcs: cuts and gates, and the base curve
//! of point data. All of it is read from a finished fit in the plane.

use egui::Stroke;

use super::layers::{ARC_WIDTH, LEGIBLE, Layers, outline};
use super::pen::Pen;
use crate::curve::Side;
use crate::fit::{Fit, Halving, TypedFit};
use crate::geometry::{Vector, left_of};

/// A fit in the plane, and the layers that say which of its parts can be seen.
pub(super) struct Constructed<'a, const D: usize> {
    pub fit: &'a Fit,
    pub layers: &'a Layers<'a, D>,
}

impl<'a, const D: usize> Constructed<'a, D> {
    pub fn of(layers: &'a Layers<'a, D>) -> Option<Self> {
        match &layers.own?.typed {
            TypedFit::Plane(fit) => Some(Self { fit, layers }),
            TypedFit::Space(_) => None,
        }
    }

    /// A stroke across the curve at `at`, which reaches `reach` to each side.
    fn tick(&self, at: f64, reach: f64) -> [Vector; 2] {
        let pose = self.fit.chain.pose(at, Side::After);
        let across = left_of(pose.tangent) * reach;
        [across, -across].map(|step| pose.point + step + self.fit.chain.origin)
    }

    /// Ticks at those of the rising `parameters` that are in view and can be told apart.
    fn ticks(&self, pen: &mut Pen, parameters: &[f64], reach: f64) {
        const MOST_TICKS: usize = 3000;
        for range in self.layers.ranges() {
            let seen = &parameters[parameters.partition_point(|at| *at < range.from)
                ..parameters.partition_point(|at| *at <= range.to)];
            if seen.len() <= MOST_TICKS {
                let mut ticks: Vec<[Vector; 2]> =
                    seen.iter().map(|at| self.tick(*at, reach)).collect();
                ticks.dedup_by(|next, last| {
                    (next[0] + next[1] - last[0] - last[1]).norm() < LEGIBLE * pen.view.pixel
                });
                pen.legs(
                    ticks,
                    Stroke::new(1.0, pen.palette.weak.gamma_multiply(0.5)),
                );
            }
        }
    }

    /// Draws the places where the curve was halved like the marks of a ruler, with the first
    /// halving longest. Dense joints are short ticks, and gates reach across the band.
    pub fn construction(&self, pen: &mut Pen) {
        const DEEPEST_SHOWN: u32 = 9;
        let construction = &self.fit.construction;
        let pixel = pen.view.pixel;
        let in_view = |cut: &&Halving| self.layers.ranges().any(|range| range.surrounds(cut.at));
        let cuts = construction.cuts.iter().filter(in_view);
        let first = cuts.clone().map(|cut| cut.depth).min().unwrap_or(0);
        for cut in cuts.filter(|cut| cut.depth < first + DEEPEST_SHOWN) {
            let reach = 8.0 + 30.0 * 0.68_f64.powi((cut.depth - first) as i32);
            pen.legs(
                [self.tick(cut.at, reach * pixel)],
                Stroke::new(1.3, pen.palette.weak),
            );
        }
        self.ticks(pen, &construction.dense_joints, 6.0 * pixel);
        self.ticks(
            pen,
            &construction.gates,
            self.layers.tolerance * self.layers.magnification,
        );
    }
}

impl<const D: usize> Layers<'_, D> {
    /// Draws the smooth curve that was laid through point data, with its tangent at each point.
    pub fn base(&self, pen: &mut Pen) {
        const WHISKER: f64 = 11.0;
        let chain = &self.pairing.chain;
        let colour = pen.palette.comb;
        let reach = WHISKER * pen.view.pixel;
        let Some(data) = chain.data().filter(|_| D == 2) else {
            return;
        };
        for polygon in &data.control_polygons {
            pen.polyline(
                polygon.iter().map(|point| point + chain.origin),
                Stroke::new(1.0, colour.gamma_multiply(0.5)),
            );
            for leg in polygon
                .windows(2)
                .filter(|leg| (leg[1] - leg[0]).norm() > reach)
            {
                pen.cross(leg[1] + chain.origin, 3.0, Stroke::new(1.2, colour));
            }
        }
        outline(
            pen,
            chain,
            Stroke::new(2.0 * ARC_WIDTH + 1.0, colour.gamma_multiply(0.55)),
        );
        let mut last: Option<Vector<D>> = None;
        for vertex in &data.points {
            let point = vertex.point + chain.origin;
            if pen.viewport.contains(point)
                && last.is_none_or(|last| (last - point).norm() > 2.5 * reach)
            {
                last = Some(point);
                let along = chain.pose(vertex.at, Side::After).tangent * reach;
                pen.legs([[point - along, point + along]], Stroke::new(1.4, colour));
            }
        }
    }
}
