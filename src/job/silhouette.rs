//! What the parts of a job look like, when they follow its fits or the drawing itself.

use std::collections::HashSet;

use super::parts::Parts;
use super::{Job, JobError, Material};
use crate::arc::Path;
use crate::document::Role;
use crate::fit::{Cancel, Fit, arcs_within};
use crate::geometry::map_in_parallel;

/// Arcs within this share of the tolerance stand for the drawing itself. They take about three times the segments.
const CLOSE_SHARE: f64 = 1.0 / 32.0;

#[macro_rules_derive(Portable!)]
pub(crate) struct Silhouette {
    pub material: Material,
    /// The ways round the parts and their holes.
    pub edges: Vec<Path>,
    /// The lines with the same on both sides: marks, a hole in no part, and a part in another.
    pub marks: Vec<Path>,
}

impl Job {
    /// A fit of each contour that is cut, so close that it can stand for the contour.
    pub fn close_fits(&self, cancel: &Cancel) -> Result<Vec<Fit>, JobError> {
        let fit = |contour: &super::Contour| {
            let accuracy = CLOSE_SHARE * self.tolerance().min(contour.band.finest());
            arcs_within(&contour.chain, accuracy, cancel)
                .map_err(|error| self.error_at(contour.id, error))
        };
        map_in_parallel(self.to_cut(), fit).into_iter().collect()
    }

    /// `fits` stand for the contours that are cut.
    pub fn silhouette(&self, parts: &Parts, fits: &[&Fit]) -> Silhouette {
        let boundaries = self.boundaries(parts, fits);
        let enclosed: HashSet<usize> = parts
            .enclosures
            .iter()
            .flat_map(|own| own.rings.iter().copied())
            .collect();
        let is_edge = |ring: usize| {
            let all = &parts.boundaries;
            let mut around = all.around(parts.inside[ring]);
            around.retain(|other| all.size(*other) > all.size(ring));
            enclosed.contains(&ring)
                || all.is_waste_within(&around) == (parts.roles[ring] == Role::Part)
        };
        let (edges, lines): (Vec<usize>, Vec<usize>) =
            (0..parts.rings.len()).partition(|ring| is_edge(*ring));
        let path_of = |ring: usize| boundaries.list[ring].path.clone();
        Silhouette {
            material: Material::of(parts, &boundaries),
            edges: edges.into_iter().map(path_of).collect(),
            marks: parts
                .marks
                .iter()
                .filter_map(|mark| mark.path(fits[mark.contour]))
                .chain(lines.into_iter().map(path_of))
                .collect(),
        }
    }
}
