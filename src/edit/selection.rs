//! Chosen points, gathered by curve, with the curves as they were when they were chosen.

use std::sync::Arc;

use super::motion::{Arms, Motion};
use crate::curve::{Body, Curve};
use crate::document::{CurveId, Document, Entry};
use crate::geometry::{Bounds, Vector};

/// One defining point of one curve. A formula has none, and index 0 stands for all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PointRef {
    pub curve: CurveId,
    pub index: usize,
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Picked {
    pub id: CurveId,
    pub body: Arc<Body>,
    /// The indices of the selected points, in rising order.
    pub indices: Vec<usize>,
}

impl Picked {
    pub fn is_whole(&self) -> bool {
        self.indices.len() == self.body.grips()
    }

    pub(super) fn points(&self) -> impl Iterator<Item = PointRef> {
        let (curve, indices) = (self.id, self.indices.iter());
        indices.map(move |&index| PointRef { curve, index })
    }

    pub(super) fn moved(&self, motion: &Motion, arms: Arms) -> Body {
        self.body.moved(&self.indices, motion, arms)
    }

    pub fn places(&self) -> Vec<Vector<3>> {
        match &*self.body {
            Body::Curve(Curve::Formula(formula)) => formula.glimpse(),
            body @ (Body::Curve(Curve::Nurbs(_) | Curve::Hermite(_) | Curve::Points(_))
            | Body::Surface(_)) => self
                .indices
                .iter()
                .map(|&index| body.points()[index])
                .collect(),
        }
    }
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Selection {
    /// The curves that have a selected point, in order of rising id.
    pub curves: Vec<Picked>,
    pub bounds: Bounds<3>,
}

impl Selection {
    /// Gathers `points`, which must be in rising order. Any that cannot be edited are left out.
    pub fn new(document: &Document, points: impl Iterator<Item = PointRef>) -> Self {
        let points: Vec<PointRef> = points.collect();
        let picked = |points: &[PointRef]| {
            let entry = document.editable_entry(points[0].curve)?;
            let indices: Vec<usize> = points
                .iter()
                .map(|point| point.index)
                .filter(|index| *index < entry.body.grips())
                .collect();
            (!indices.is_empty()).then(|| Picked {
                id: entry.id,
                body: entry.body.clone(),
                indices,
            })
        };
        let curves: Vec<Picked> = points
            .chunk_by(|a, b| a.curve == b.curve)
            .filter_map(picked)
            .collect();
        Self {
            bounds: Bounds::of(curves.iter().flat_map(Picked::places)),
            curves,
        }
    }

    pub fn of_curve(&self, id: CurveId) -> Option<&Picked> {
        self.curves
            .binary_search_by_key(&id, |picked| picked.id)
            .ok()
            .map(|index| &self.curves[index])
    }

    /// The point, if it is the only one.
    pub fn only_point(&self) -> Option<PointRef> {
        match &self.curves[..] {
            [Picked { id, body, indices }] if indices.len() == 1 && !body.points().is_empty() => {
                Some(PointRef {
                    curve: *id,
                    index: indices[0],
                })
            }
            _ => None,
        }
    }
}

impl Entry {
    pub fn is_editable(&self) -> bool {
        self.is_shown() && !self.is_locked()
    }

    /// Whether it can be given pins and zones, which a surface cannot have.
    pub(crate) fn is_steerable(&self) -> bool {
        self.is_editable() && !self.body.is_surface()
    }
}

impl Document {
    pub(crate) fn editable_entry(&self, id: CurveId) -> Option<&Entry> {
        self.entry(id).filter(|entry| entry.is_editable())
    }

    pub(crate) fn steerable_entry(&self, id: CurveId) -> Option<&Entry> {
        self.entry(id).filter(|entry| entry.is_steerable())
    }
}
