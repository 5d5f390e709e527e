//! Decides where a program's zero is, in which order its paths are cut, and which way round.

use std::collections::{HashMap, HashSet};

use super::{Cut, CutPath, Job, JobError};
use crate::arc::Path;
use crate::curve::Hand;
use crate::document::{Direction, Origin};
use crate::fit::Cancel;
use crate::geometry::{Bounds, Vector};
use crate::toolpath::{are_holes, cutting_order};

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
    /// The paths in the order to cut them from `start`, each turned to run in `direction`.
    pub fn in_order(
        &self,
        start: Vector,
        direction: Direction,
        cancel: &Cancel,
    ) -> Result<Vec<(&CutPath, Path)>, JobError> {
        // An open path along a ring frees a part just as a closed one does, so it waits for what is
        // inside that ring.
        let mut outlines: Vec<&Path> = Vec::new();
        let mut of_ring = HashMap::new();
        let mut outlines_of = Vec::with_capacity(self.paths.len());
        for own in &self.paths {
            let mut indices = Vec::new();
            for &ring in own.rings.iter().filter(|_| !own.path.is_closed()) {
                let outline = &self.job.parts(cancel)?.boundaries.list[ring].path;
                indices.push(*of_ring.entry(ring).or_insert_with(|| {
                    outlines.push(outline);
                    outlines.len() - 1
                }));
            }
            if indices.is_empty() {
                indices.push(outlines.len());
                outlines.push(&own.path);
            }
            outlines_of.push(indices);
        }
        let materials = if direction == Direction::AsDrawn {
            vec![None; self.paths.len()]
        } else {
            self.materials(cancel)?
        };
        let paths: Vec<&Path> = self.paths.iter().map(|own| &own.path).collect();
        let turned = |index: usize| {
            let path = if direction.reverses(materials[index]) {
                paths[index].reversed()
            } else {
                paths[index].clone()
            };
            (&self.paths[index], path)
        };
        // An outer edge with gaps encloses nothing, but must still wait for the edges that its parts share.
        let is_shared = |own: &CutPath| own.material.is_none() && own.rings.len() > 1;
        let shared: Vec<usize> = (0..paths.len())
            .filter(|index| is_shared(&self.paths[*index]))
            .collect();
        let sharing: HashSet<usize> = shared
            .iter()
            .flat_map(|index| self.paths[*index].rings.clone())
            .collect();
        let may_follow = |index: usize, done: &[bool]| {
            let own = &self.paths[index];
            let waits = own.material.is_some()
                && !own.path.is_closed()
                && own.rings.iter().any(|ring| sharing.contains(ring));
            !waits || shared.iter().all(|edge| done[*edge])
        };
        Ok(
            cutting_order(&paths, &outlines, &outlines_of, may_follow, start)
                .into_iter()
                .map(turned)
                .collect(),
        )
    }

    /// The side of each path on which the material lies; `None` where it lies on both.
    pub fn materials(&self, cancel: &Cancel) -> Result<Vec<Option<Hand>>, JobError> {
        let parts = self.job.parts(cancel)?;
        let paths: Vec<&Path> = self.paths.iter().map(|own| &own.path).collect();
        // A closed mark bounds no material, so it is cut the way round that its nesting suggests.
        let material = |(own, is_nested): (&CutPath, bool)| match parts.ring_of[own.contour] {
            _ if own.material.is_some() => own.material,
            Some(_) => parts
                .material_of(own.contour)
                .filter(|_| self.job.document.kerf == 0.0),
            None if !own.path.is_closed() => None,
            None if is_nested => Some(own.path.reversed().inner_hand()),
            None => Some(own.path.inner_hand()),
        };
        Ok(self
            .paths
            .iter()
            .zip(are_holes(&paths))
            .map(material)
            .collect())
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
