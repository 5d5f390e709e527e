//! What the parts of a job look like, when they follow its fits or the drawing itself.

use super::parts::Parts;
use super::{Job, JobError, Material};
use crate::arc::Path;
use crate::fit::{Cancel, Fit, arcs_within};
use crate::geometry::map_in_parallel;

/// Arcs within this share of the tolerance stand for the drawing itself. They take about three times the segments.
const CLOSE_SHARE: f64 = 1.0 / 32.0;

pub(crate) struct Silhouette {
    pub material: Material,
    /// The ways round the parts and their holes.
    pub edges: Vec<Path>,
    /// The lines that bound nothing.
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
        Silhouette {
            material: Material::of(parts, &boundaries),
            edges: boundaries.list.iter().map(|own| own.path.clone()).collect(),
            marks: parts
                .marks
                .iter()
                .filter_map(|mark| mark.path(fits[mark.contour]))
                .collect(),
        }
    }
}
