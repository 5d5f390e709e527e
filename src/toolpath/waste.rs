//! Tells waste from material, by the nesting of closed contours.

use std::sync::OnceLock;

use super::kerf::{KerfSide, Outline};
use crate::geometry::{Bounds, Vector, index_of};

type Winding = Box<dyn Fn(Vector) -> i32 + Send + Sync>;

/// The closed contours that part material from waste.
pub(crate) struct Boundaries<'a> {
    pub outlines: Vec<Outline<'a>>,
    bounds: Vec<Bounds>,
    index: Option<cavalier_contours::static_aabb2d_index::StaticAABB2DIndex<f64>>,
    windings: Vec<OnceLock<Winding>>,
}

impl<'a> Boundaries<'a> {
    pub fn new(outlines: Vec<Outline<'a>>) -> Self {
        let bounds: Vec<Bounds> = outlines
            .iter()
            .map(|outline| outline.path.bounds())
            .collect();
        Self {
            index: index_of(bounds.iter().copied()),
            windings: outlines.iter().map(|_| OnceLock::new()).collect(),
            outlines,
            bounds,
        }
    }

    pub fn encloses(&self, outline: usize, point: Vector) -> bool {
        let winding = self.windings[outline]
            .get_or_init(|| Box::new(self.outlines[outline].path.winding()))(
            point
        );
        if self.outlines[outline].side == KerfSide::Auto {
            winding % 2 != 0
        } else {
            winding != 0
        }
    }

    /// Whether `point`, which is beside the contour `beside`, is in its waste.
    pub fn is_waste(&self, beside: usize, point: Vector) -> bool {
        let waste_within = |outline: usize, around: bool| match self.outlines[outline].side {
            KerfSide::Auto => !around,
            KerfSide::Outside => false,
            KerfSide::Inside | KerfSide::OnLine => true,
        };
        if self.outlines[beside].side != KerfSide::Auto {
            return self.encloses(beside, point) == waste_within(beside, true);
        }
        let mut around: Vec<usize> = self
            .index
            .iter()
            .flat_map(|index| index.query(point.x, point.y, point.x, point.y))
            .filter(|outline| self.encloses(*outline, point))
            .collect();
        around.sort_by(|a, b| {
            self.bounds[*b]
                .diagonal()
                .total_cmp(&self.bounds[*a].diagonal())
        });
        // A contour that is drawn twice is still one boundary.
        around.dedup_by(|a, b| self.outlines[*a].path == self.outlines[*b].path);
        around
            .into_iter()
            .fold(true, |waste, outline| waste_within(outline, waste))
    }
}
