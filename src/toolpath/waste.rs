//! Tells waste from material, by the nesting of closed paths. Far from them all is waste, and each path
//! that is crossed on the way in changes that, or says which lies inside it.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::KerfSide;
use super::nesting::Nesting;
use crate::arc::Path;
use crate::geometry::{Bounds, Vector, index_of, left_of};

/// A boundary is tested for lying in another at this share of its size inside it. Nearer to its edge, a
/// neighbour that overlaps it by a hair would seem to hold it.
const INWARD_SHARE: f64 = 1e-3;

/// Up to so many boxes round a point are tried one by one. Past that, the nesting is worth working out.
const FEW_BOXES: usize = 12;

type Winding = Box<dyn Fn(Vector) -> i32 + Send + Sync>;

/// A closed path that parts material from waste.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Boundary {
    pub path: Path,
    /// `Outside`, `Inside`, or `Auto` to go by the nesting.
    pub side: KerfSide,
    /// The index of the contour that each segment follows; `None` across a gap, which is not cut.
    pub contours: Vec<Option<usize>>,
}

impl Boundary {
    /// A point that is this `step` inside it.
    pub fn just_inside(&self, step: f64) -> Vector {
        let segments = self.path.segments();
        let longest = segments.iter().fold(&segments[0], |best, own| {
            if own.length() > best.length() {
                own
            } else {
                best
            }
        });
        let middle = longest.mid_pose();
        middle.point + left_of(middle.tangent) * (step * self.path.inner_hand().sign())
    }
}

impl KerfSide {
    /// Whether a boundary with this side has waste inside it, if it `lies_in_waste` or in material.
    pub(crate) fn has_waste_inside(self, lies_in_waste: bool) -> bool {
        if self == Self::Auto {
            !lies_in_waste
        } else {
            self == Self::Inside
        }
    }
}

pub(crate) struct Boundaries {
    pub list: Vec<Boundary>,
    pub bounds: Vec<Bounds>,
    index: Option<cavalier_contours::static_aabb2d_index::StaticAABB2DIndex<f64>>,
    sizes: Vec<f64>,
    windings: Vec<OnceLock<Winding>>,
    nesting: OnceLock<Nesting>,
}

portable_as!(for Boundaries => Vec<Boundary>, |own| own.list, Self::new);

impl Boundaries {
    pub fn new(list: Vec<Boundary>) -> Self {
        let bounds: Vec<Bounds> = list.iter().map(|boundary| boundary.path.bounds()).collect();
        Self {
            index: index_of(bounds.iter().copied()),
            windings: list.iter().map(|_| OnceLock::new()).collect(),
            sizes: bounds.iter().map(Bounds::diagonal).collect(),
            nesting: OnceLock::new(),
            list,
            bounds,
        }
    }

    /// A boundary can lie only inside one of a greater size.
    pub fn size(&self, boundary: usize) -> f64 {
        self.sizes[boundary]
    }

    pub fn encloses(&self, boundary: usize, point: Vector) -> bool {
        let Boundary { path, side, .. } = &self.list[boundary];
        let winding = self.windings[boundary].get_or_init(|| Box::new(path.winding()))(point);
        if *side == KerfSide::Auto {
            winding % 2 != 0
        } else {
            winding != 0
        }
    }

    fn boxes_round(&self, point: Vector) -> impl Iterator<Item = usize> {
        self.index
            .iter()
            .flat_map(move |index| index.query_iter(point.x, point.y, point.x, point.y))
    }

    /// The boundaries round `point`, from the outside in.
    pub fn around(&self, point: Vector) -> Vec<usize> {
        let few: SmallVec<[usize; FEW_BOXES + 1]> =
            self.boxes_round(point).take(FEW_BOXES + 1).collect();
        if few.len() <= FEW_BOXES {
            return self.enclosing(few.into_iter(), point);
        }
        let known = self
            .nesting
            .get_or_init(|| Nesting::of(self))
            .around(self, point);
        known.unwrap_or_else(|| self.enclosing(self.boxes_round(point), point))
    }

    fn enclosing(&self, candidates: impl Iterator<Item = usize>, point: Vector) -> Vec<usize> {
        let mut around: Vec<usize> = candidates
            .filter(|boundary| self.encloses(*boundary, point))
            .collect();
        around.sort_by(|a, b| self.size(*b).total_cmp(&self.size(*a)));
        around
    }

    /// Whether it is waste that lies within all of the boundaries `around`, given from the outside in.
    pub fn is_waste_within(&self, around: &[usize]) -> bool {
        around.iter().fold(true, |is_waste, boundary| {
            self.list[*boundary].side.has_waste_inside(is_waste)
        })
    }

    pub fn is_waste(&self, point: Vector) -> bool {
        self.is_waste_within(&self.around(point))
    }

    /// Whether `point`, which is beside the boundary `beside`, is in waste. A side that has been given holds
    /// whatever lies round that boundary, but not within a neighbour, a hole or an island.
    pub fn is_waste_beside(&self, beside: usize, point: Vector) -> bool {
        let side = self.list[beside].side;
        if side == KerfSide::Auto {
            return self.is_waste(point);
        }
        let is_waste = self.encloses(beside, point) == (side == KerfSide::Inside);
        let others = self
            .around(point)
            .into_iter()
            .filter(|other| *other != beside && !self.holds(*other, beside));
        others.fold(is_waste, |is_waste, other| {
            self.list[other].side.has_waste_inside(is_waste)
        })
    }

    /// Whether the boundary `inner` lies within `outer`.
    fn holds(&self, outer: usize, inner: usize) -> bool {
        let step = INWARD_SHARE * self.size(inner);
        let (room, Bounds { min, max }) = (self.bounds[outer].grown(step), self.bounds[inner]);
        room.contains(min)
            && room.contains(max)
            && self.encloses(outer, self.list[inner].just_inside(step))
    }
}
