//! Tells waste from material, by the nesting of closed contours.

use std::sync::OnceLock;

use super::kerf::{KerfSide, SidedPath};
use crate::geometry::{Bounds, Vector, index_of};

type Winding = Box<dyn Fn(Vector) -> i32 + Send + Sync>;

/// The closed contours that part material from waste.
pub(crate) struct Boundaries<'a> {
    pub(super) outlines: Vec<SidedPath<'a>>,
    /// The index of each among all the contours.
    pub(super) numbers: Vec<usize>,
    bounds: Vec<Bounds>,
    index: Option<cavalier_contours::static_aabb2d_index::StaticAABB2DIndex<f64>>,
    windings: Vec<OnceLock<Winding>>,
}

impl<'a> Boundaries<'a> {
    pub fn new(contours: &[SidedPath<'a>]) -> Self {
        let (numbers, outlines): (Vec<usize>, Vec<SidedPath>) = contours
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, contour)| contour.is_boundary())
            .unzip();
        let bounds: Vec<Bounds> = outlines
            .iter()
            .map(|outline| outline.path.bounds())
            .collect();
        Self {
            index: index_of(bounds.iter().copied()),
            windings: outlines.iter().map(|_| OnceLock::new()).collect(),
            outlines,
            numbers,
            bounds,
        }
    }

    fn encloses(&self, outline: usize, point: Vector) -> bool {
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

    pub fn is_empty(&self) -> bool {
        self.outlines.is_empty()
    }

    /// The index among the boundaries of the contour with this index, if it is one.
    pub fn position(&self, contour: usize) -> Option<usize> {
        self.numbers.binary_search(&contour).ok()
    }

    /// Whether `point`, which is beside the boundary `beside`, is in its waste.
    pub fn is_waste_beside(&self, beside: usize, point: Vector) -> bool {
        match self.outlines[beside].side {
            KerfSide::Auto => self.is_waste(point),
            side => self.encloses(beside, point) == (side != KerfSide::Outside),
        }
    }

    /// Whether `point` is in the waste, going in through each boundary round it.
    pub fn is_waste(&self, point: Vector) -> bool {
        self.around(point)
            .into_iter()
            .fold(true, |is_waste, outline| {
                match self.outlines[outline].side {
                    KerfSide::Auto => !is_waste,
                    KerfSide::Outside => false,
                    KerfSide::Inside | KerfSide::OnLine => true,
                }
            })
    }

    /// The boundaries round `point`, from the outside in.
    pub fn around(&self, point: Vector) -> Vec<usize> {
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
    }
}
