//! Finds the plane of a chain in space, if it has one, and projects the chain onto it so that the
//! planar methods can fit it.

use super::chain::Piece;
use super::{Basis, Bezier, Chain, Data, Vertex, Weighted};
use crate::geometry::{Bounds, Plane, Vector};

impl Chain<3> {
    /// The control points, and the points of point data, in the chain's coordinates.
    fn hull(&self) -> impl Iterator<Item = Vector<3>> {
        let data = self.data().map_or(&[][..], |data| &data.points);
        self.pieces
            .iter()
            .flat_map(|piece| piece.bezier.points())
            .chain(data.iter().map(|vertex| vertex.point))
    }

    /// No point is farther than this from a plane in the chain's coordinates.
    pub fn depth(&self, plane: &Plane) -> f64 {
        self.hull()
            .map(|point| plane.distance(point))
            .fold(0.0, f64::max)
    }

    /// An axis along which the curve moves by at most `allowed`; z if there is a choice.
    pub fn constant_axis(&self, allowed: f64) -> Option<usize> {
        [2, 1, 0]
            .into_iter()
            .find(|&axis| self.depth(&Plane::square_to(axis, self.point(0.0)[axis])) <= allowed)
    }

    /// A plane, in the chain's coordinates, that the curve leaves by at most `allowed`.
    pub fn plane(&self, allowed: f64) -> Option<Plane> {
        let start = self.point(0.0);
        if let Some(axis) = self.constant_axis(allowed) {
            return Some(Plane::square_to(axis, start[axis]));
        }
        let farthest = |size: &dyn Fn(&Vector<3>) -> f64| {
            self.hull()
                .map(|point| point - start)
                .max_by(|a, b| size(a).total_cmp(&size(b)))
        };
        let along = farthest(&|reach| reach.norm())?.try_normalize(0.0)?;
        let plane = Plane::new(start, along, farthest(&|reach| reach.cross(&along).norm())?);
        (self.depth(&plane) <= allowed).then_some(plane)
    }

    /// The curve's shadow on `plane`, with the same parameters and corners.
    pub fn flattened(&self, plane: &Plane) -> Chain {
        let map = plane.projection();
        let control = |control: &Weighted<3>| Weighted {
            scaled: map.linear * control.scaled + map.shift * control.weight,
            weight: control.weight,
        };
        let piece = |piece: &Piece<3>| Piece {
            bezier: Bezier::new(piece.bezier.controls.iter().map(control)),
            source: piece.source,
            corner: piece.corner,
            stalled: piece.stalled,
        };
        let vertex = |vertex: &Vertex<3>| Vertex {
            at: vertex.at,
            point: map.apply(vertex.point),
        };
        let basis = match &self.basis {
            Basis::Exact => Basis::Exact,
            Basis::Sampled => Basis::Sampled,
            Basis::Points(data) => Basis::Points(Data {
                points: data.points.iter().map(vertex).collect(),
                polygon: data.polygon.iter().map(vertex).collect(),
                residual: data.residual,
                spline_residual: data.spline_residual,
                corners: data.corners.clone(),
                has_start_tangent: data.has_start_tangent,
                is_polyline: data.is_polyline,
                control_polygons: Vec::new(),
            }),
        };

        let bounds = Bounds::of(self.hull().map(|point| map.apply(point)));
        Chain {
            origin: Vector::zeros(),
            domain: self.domain,
            steering: Default::default(),
            pieces: self.pieces.iter().map(piece).collect(),
            declared: self.declared,
            closure: self.closure,
            bounds,
            size: self.size,
            rounding: self.rounding,
            displacement: self.displacement,
            basis,
        }
    }
}
