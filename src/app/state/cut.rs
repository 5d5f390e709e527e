//! What the job takes the drawing for, and the cut that its kerf makes. Both are worked out in the
//! background once every curve has its fit, and the canvas and the panels only read them.

use std::collections::HashMap;
use std::sync::Arc;

use egui::Context;

use super::finished::FinishedPart;
use super::results::ResultsByDimension;
use super::task::BackgroundTask;
use crate::app::platform::{Report, TaskError, Work};
use crate::curve::Hand;
use crate::document::{CurveId, Document, Role};
use crate::edit::{AppliedKerf, Revision};
use crate::fit::{Cancel, Fit};
use crate::geometry::Bounds;
use crate::job::{self, Cut, Cuttable, Flaw, Job, Material, Parts, Reading};

/// The parts of a flat drawing, as the window shows them.
#[macro_rules_derive(Portable!)]
pub(crate) struct ShownParts {
    pub job: Arc<Job>,
    pub parts: Arc<Parts>,
    pub summary: String,
    pub flaws: Vec<Flaw>,
    /// See [`Job::cut_sheets`].
    pub cut_sheets: Vec<String>,
    /// The role of each curve if it is cut, with all the curves that make one contour with it.
    pub roles: HashMap<CurveId, (Role, Arc<[CurveId]>)>,
    pub material: Material,
}

/// A cut, with what the canvas needs to know of each of its paths.
#[macro_rules_derive(Portable!)]
pub(crate) struct ShownCut {
    pub cut: Cut,
    pub bounds: Vec<Bounds>,
    pub materials: Vec<Option<Hand>>,
}

/// The revision of the document, and the version of its fits.
pub(super) type CutKey = (Revision, u64);

#[derive(Default)]
pub(crate) struct Cutter {
    pub parts: BackgroundTask<CutKey, ShownParts>,
    pub task: BackgroundTask<CutKey, ShownCut>,
    pub finished: BackgroundTask<CutKey, Arc<FinishedPart>>,
    /// It gives the curves that take the place of the kerf, and the revision that they are for.
    pub applying: BackgroundTask<(), (Revision, AppliedKerf)>,
}

impl ShownParts {
    fn new(job: Arc<Job>, cancel: &Cancel) -> Result<Self, job::JobError> {
        let parts = job.parts(cancel)?;
        let ids = |contour: usize| job.contours[contour].pieces.iter().map(|piece| piece.id);
        let marks = (0..job.contours.len()).map(|contour| (Role::Mark, ids(contour).collect()));
        let rings = parts.rings.iter().zip(&parts.roles).map(|(ring, role)| {
            (
                *role,
                ring.stretches
                    .iter()
                    .flat_map(|own| ids(own.contour))
                    .collect(),
            )
        });
        let mut roles = HashMap::new();
        for (role, ids) in marks.chain(rings) {
            let ids: Arc<[CurveId]> = ids;
            roles.extend(ids.iter().map(|id| (*id, (role, ids.clone()))));
        }
        Ok(Self {
            summary: job.summary(parts),
            flaws: job.flaws(parts),
            cut_sheets: job.cut_sheets(),
            material: Material::of(parts, &parts.boundaries),
            roles,
            parts: parts.clone(),
            job,
        })
    }
}

/// The parts of `job`, or else of the document.
#[macro_rules_derive(Portable!)]
struct FindingParts {
    document: Document,
    job: Option<Arc<Job>>,
}

impl Work for FindingParts {
    type Output = ShownParts;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let job = match self.job {
            Some(job) => job,
            None => Job::new(&self.document, Reading::Tidied, |_| None, cancel)?.into(),
        };
        Ok(ShownParts::new(job, cancel)?)
    }
}

/// The job is fitted first, unless it has its `fits`.
#[macro_rules_derive(Portable!)]
struct Cutting {
    job: Arc<Job>,
    fits: Option<Vec<Arc<Fit>>>,
}

impl Work for Cutting {
    type Output = ShownCut;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let fits = self.fits.map_or_else(|| self.job.fit(cancel), Ok)?;
        let cut = self.job.cut(&fits, cancel)?;
        let bounds = cut.paths.iter().map(|own| own.path.bounds()).collect();
        Ok(ShownCut {
            bounds,
            materials: cut.materials(cancel)?,
            cut,
        })
    }
}

impl Cutter {
    pub(super) fn follow(
        &mut self,
        context: &Context,
        key: CutKey,
        document: &Document,
        results: &ResultsByDimension,
    ) {
        if job::is_in_space(document) {
            *self = Self::default();
            return;
        }
        if document.kerf == 0.0 {
            self.task = BackgroundTask::default();
        }
        if !results.is_settled() {
            return;
        }
        // A flat job that is seen in space has no fits in the plane, so those are made here.
        let fitted = results.plane.fits.job().filter(|_| !results.in_space);
        self.parts.follow(context, key, || FindingParts {
            document: document.clone(),
            job: fitted.map(|fitted| fitted.tidied.clone()),
        });
        if let Some(parts) = self.parts.value_for(&key).filter(|_| document.kerf > 0.0) {
            self.task.follow(context, key, || Cutting {
                job: parts.job.clone(),
                fits: fitted.map(|fitted| fitted.fits.clone()),
            });
        }
    }
}
