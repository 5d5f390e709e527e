//! The finished part, beside the part as it was drawn, and the places where the two differ most. It is worked out in
//! the background while the view Result is on show.

use std::sync::Arc;

use super::{State, ViewMode};
use crate::app::platform::{Report, TaskError, Work};
use crate::arc::{Path, Segment};
use crate::curve::Side;
use crate::fit::{Cancel, Fit};
use crate::geometry::{Bounds, Vector};
use crate::job::{Compensation, Job, Silhouette};
use crate::measure::probe;

const CHANGES: usize = 3;
/// The places are at least this share of the drawing's size apart, so that they do not all show one corner.
const APART: f64 = 0.04;
/// A change of less than this share of the tolerance is none.
const LEAST_CHANGE: f64 = 1e-3;
/// Changes that differ by less than this share are taken for the same place on equal shapes.
const SAME_CHANGE: f64 = 1e-6;
/// A place keeps the segments within so many times its change, which is more than a close-up shows.
const SURROUNDINGS: f64 = 100.0;

#[macro_rules_derive(Portable!)]
pub(crate) struct FinishedPart {
    pub fitted: Silhouette,
    pub drawn: Silhouette,
    /// The width of the cut, and the paths of its middle. There are none without a kerf.
    pub kerf: f64,
    pub cut: Vec<Path>,
    /// The greatest comes first.
    pub changes: Vec<Change>,
}

/// A place where the path is far from the curve.
#[macro_rules_derive(Portable!)]
pub(crate) struct Change {
    /// Midway between the two.
    pub place: Vector,
    pub distance: f64,
    /// The segments near it: of the path, and of the drawing.
    pub fitted: Vec<Segment>,
    pub drawn: Vec<Segment>,
}

impl FinishedPart {
    fn new(job: &Job, fits: &[Arc<Fit>], cancel: &Cancel) -> Result<Self, TaskError> {
        let (parts, close) = (job.parts(cancel)?, job.close_fits(cancel)?);
        let (fits, close): (Vec<&Fit>, Vec<&Fit>) = (
            fits.iter().map(Arc::as_ref).collect(),
            close.iter().collect(),
        );
        let (kerf, cut) = match job.compensation {
            Compensation::Kerf(width) => (
                width,
                job.centre_lines(&fits, cancel)?
                    .lines
                    .into_iter()
                    .map(|line| line.path)
                    .collect(),
            ),
            Compensation::OnLine | Compensation::Offset(_) => (0.0, Vec::new()),
        };
        Ok(Self {
            fitted: job.silhouette(parts, &fits),
            drawn: job.silhouette(parts, &close),
            changes: changes(&fits, &close, LEAST_CHANGE * job.tolerance()),
            kerf,
            cut,
        })
    }
}

fn changes(fits: &[&Fit], close: &[&Fit], least: f64) -> Vec<Change> {
    let worst_of = |fit: &&Fit| -> Vec<(Vector, f64)> {
        let probes = fit.proved.iter().map(|arc| {
            probe(
                &fit.chain,
                &fit.proved,
                arc.deviation.worst_at.min(fit.chain.whole().to),
                Side::After,
            )
        });
        probes
            .map(|probe| (probe.pose.point + probe.miss / 2.0, probe.miss.norm()))
            .collect()
    };
    let mut places: Vec<(Vector, f64)> = fits
        .iter()
        .flat_map(worst_of)
        .filter(|(_, distance)| *distance > least)
        .collect();
    places.sort_by(|a, b| b.1.total_cmp(&a.1));
    let apart = APART * Bounds::union(fits.iter().map(|fit| fit.chain.bounds)).diagonal();
    let mut changes: Vec<Change> = Vec::new();
    // Equal letters change in the same way, so the second of them comes after all else. The first is the one nearest
    // the top left, since otherwise rounding would choose.
    let (mut firsts, mut repeats) = (Vec::new(), Vec::new());
    for equals in places.chunk_by_mut(|a, b| a.1 - b.1 < SAME_CHANGE * b.1) {
        equals.sort_by(|a, b| (a.0.x - a.0.y).total_cmp(&(b.0.x - b.0.y)));
        firsts.push(equals[0]);
        repeats.extend_from_slice(&equals[1..]);
    }
    for (place, distance) in firsts.into_iter().chain(repeats) {
        if changes.len() < CHANGES
            && changes
                .iter()
                .all(|other| (other.place - place).norm() > apart)
        {
            let near = Bounds::of([place]).grown(SURROUNDINGS * distance);
            let [fitted, drawn] = [fits, close].map(|fits| {
                let segments = fits.iter().flat_map(|fit| fit.path().segments());
                segments
                    .filter(|segment| segment.bounds().meets(&near))
                    .copied()
                    .collect()
            });
            changes.push(Change {
                place,
                distance,
                fitted,
                drawn,
            });
        }
    }
    changes.sort_by(|a, b| b.distance.total_cmp(&a.distance));
    changes
}

/// The job is fitted first, unless it has its `fits`.
#[macro_rules_derive(Portable!)]
struct Finishing {
    job: Arc<Job>,
    fits: Option<Vec<Arc<Fit>>>,
}

impl Work for Finishing {
    type Output = Arc<FinishedPart>;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let fits = self.fits.map_or_else(|| self.job.fit(cancel), Ok)?;
        FinishedPart::new(&self.job, &fits, cancel).map(Arc::new)
    }
}

impl State {
    pub(super) fn follow_finished_part(&mut self) {
        let key = self.cut_key();
        let Some(job) = self
            .parts()
            .filter(|_| self.view_mode() == ViewMode::Result)
            .map(|parts| parts.job.clone())
        else {
            return;
        };
        // Without a kerf, the fits on show are of the loose pieces, and not of the contours that a machine cuts.
        let fitted = self
            .results
            .plane
            .fits
            .job()
            .filter(|fitted| Arc::ptr_eq(&fitted.job, &job));
        self.cutter
            .finished
            .follow(&self.context, key, || Finishing {
                job,
                fits: fitted.map(|fitted| fitted.fits.clone()),
            });
    }

    /// Whether the last finished part is that of the document as it is now.
    pub fn is_finished_part_current(&self) -> bool {
        self.cutter.finished.has_finished(&self.cut_key())
    }
}
