//! Tells parts from holes and marks. That decides the side of the kerf, the way round that a path is cut,
//! and what a lead may cross.

use super::{Contour, Cut, CutPath, Job};
use crate::arc::Path;
use crate::curve::Hand;
use crate::document::{Direction, Origin};
use crate::geometry::{Bounds, Vector};
use crate::toolpath::{KerfSide, SidedPath, are_holes, cutting_order};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    /// The material is inside it.
    Part,
    Hole,
    /// It is open, so it bounds nothing.
    Mark,
}

impl Job {
    /// `paths`, which stand for the contours, each with the side that its kerf goes to.
    pub fn sided<'a>(&self, paths: &[&'a Path]) -> Vec<SidedPath<'a>> {
        let sided = |(contour, path): (&Contour, &&'a Path)| SidedPath {
            path,
            side: contour.label.layer.kerf_side,
            is_cut: contour.is_cut,
        };
        self.contours.iter().zip(paths).map(sided).collect()
    }
}

impl<const D: usize> Job<D> {
    /// The point that becomes X0 Y0. The guides count too, so that programs for other layers or other
    /// kerfs line up.
    pub fn origin(&self, origin: Origin) -> Vector {
        let bounds = || {
            Bounds::union(
                self.contours
                    .iter()
                    .map(|contour| contour.chain.extent().resized()),
            )
        };
        match origin {
            Origin::Drawing => Vector::zeros(),
            Origin::BottomLeft => bounds().min,
            Origin::TopLeft => {
                let bounds: Bounds = bounds();
                [bounds.min.x, bounds.max.y].into()
            }
            Origin::Centre => bounds().centre(),
        }
    }
}

impl Cut {
    fn roles(&self) -> Vec<Role> {
        let paths: Vec<&Path> = self.paths.iter().map(|own| &own.path).collect();
        let role = |(own, is_nested): (&CutPath, bool)| match own.label.layer.kerf_side {
            _ if !own.path.is_closed() => Role::Mark,
            KerfSide::Inside => Role::Hole,
            KerfSide::Auto | KerfSide::OnLine if is_nested => Role::Hole,
            KerfSide::Auto | KerfSide::OnLine | KerfSide::Outside => Role::Part,
        };
        self.paths.iter().zip(are_holes(&paths)).map(role).collect()
    }

    /// The paths in the order to cut them from `start`, each turned to run in `direction`.
    pub fn in_order(&self, start: Vector, direction: Direction) -> Vec<(&CutPath, Path)> {
        let paths: Vec<&Path> = self.paths.iter().map(|own| &own.path).collect();
        let materials = (direction != Direction::AsDrawn).then(|| self.materials());
        let turned = |index: usize| {
            let is_reversed = direction.reverses(materials.as_ref().and_then(|all| all[index]));
            (
                &self.paths[index],
                if is_reversed {
                    paths[index].reversed()
                } else {
                    paths[index].clone()
                },
            )
        };
        cutting_order(&paths, start)
            .into_iter()
            .map(turned)
            .collect()
    }

    /// The side of each path on which the material lies; `None` for a mark.
    pub fn materials(&self) -> Vec<Option<Hand>> {
        let material = |(own, role): (&CutPath, Role)| {
            own.material.or(match role {
                Role::Part => Some(own.path.inner_hand()),
                Role::Hole => Some(own.path.reversed().inner_hand()),
                Role::Mark => None,
            })
        };
        self.paths.iter().zip(self.roles()).map(material).collect()
    }
}

impl Direction {
    /// Whether a path with its `material` on this side must be turned round to be cut this way.
    pub(crate) fn reverses(self, material: Option<Hand>) -> bool {
        matches!(
            (self, material),
            (Self::Climb, Some(Hand::Left)) | (Self::Conventional, Some(Hand::Right))
        )
    }
}
