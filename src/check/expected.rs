//! The path that a program should follow: the job's contours, or its cut beside them. The job makes that
//! cut just as it does for an export, but from arcs so fine that their own error does not matter.

use std::sync::Arc;

use super::distance::Target;
use crate::arc::{Path, Segment};
use crate::curve::{Band, Chain, Steering};
use crate::document::FileError;
use crate::fit::{Cancel, Fit, arcs_within};
use crate::geometry::map_in_parallel;
use crate::job::{Compensation, Job};
use crate::measure::SegmentIndex;
use crate::toolpath::{Boundaries, CentreLine, CentreLines, Shortfall};

/// The curves are replaced by arcs within this share of the tolerance to make a path beside them. A
/// larger share is quicker, but its error adds to every deviation that is measured.
const FINE_SHARE: f64 = 0.002;
/// On the line the arcs only tell leads from cuts, for which this share will do.
const ROUGH_SHARE: f64 = 0.05;

pub(super) struct Expected<'a> {
    pub job: &'a Job,
    /// Each contour as arcs.
    pub outlines: Vec<Path>,
    /// The segments of `outlines`, and the contour of each.
    pub drawing: SegmentIndex,
    pub owners: Vec<usize>,
    pub boundaries: Boundaries,
    /// A boundary that each contour is in, if it is in any.
    pub boundary_of: &'a [Option<usize>],
    /// The paths to be followed.
    pub lines: Vec<CentreLine>,
    /// The segments of `lines`, and the index of the line of each.
    pub index: SegmentIndex,
    pub line_of: Vec<usize>,
    pub shortfalls: Vec<Shortfall>,
}

fn indexed<'a>(paths: impl Iterator<Item = &'a Path> + Clone) -> (SegmentIndex, Vec<usize>) {
    let owners = paths
        .clone()
        .enumerate()
        .flat_map(|(owner, path)| std::iter::repeat_n(owner, path.segments().len()));
    (
        SegmentIndex::new(paths.flat_map(Path::segments).copied()),
        owners.collect(),
    )
}

impl<'a> Expected<'a> {
    pub fn new(job: &'a Job, cancel: &Cancel) -> Result<Self, FileError> {
        let share = if job.compensation == Compensation::OnLine {
            ROUGH_SHARE
        } else {
            FINE_SHARE
        };
        let fits = map_in_parallel(job.to_cut(), |contour| {
            arcs_within(&contour.chain, share * job.tolerance_of(contour), cancel)
                .map_err(|error| job.error_at(contour.id, error))
        });
        let fits = fits.into_iter().collect::<Result<Vec<_>, _>>()?;
        let borrowed: Vec<&Fit> = fits.iter().collect();
        let CentreLines { lines, shortfalls } = job.centre_lines(&borrowed, cancel)?;
        let parts = job.parts(cancel)?;
        let (boundaries, boundary_of) = (job.boundaries(parts, &borrowed), &parts.ring_of);
        let outlines: Vec<Path> = fits.into_iter().map(|fit| fit.path).collect();
        let (drawing, owners) = indexed(outlines.iter());
        let (index, line_of) = indexed(lines.iter().map(|line| &line.path));
        Ok(Self {
            job,
            boundaries,
            boundary_of,
            outlines,
            drawing,
            owners,
            lines,
            index,
            line_of,
            shortfalls,
        })
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> + Clone {
        self.lines.iter().flat_map(|line| line.path.segments())
    }

    /// The curves to measure against. One that is not a whole contour keeps only that contour's own tolerance.
    pub fn targets(&self) -> Result<Vec<Target>, FileError> {
        let target = |line: &CentreLine| {
            let contour = &self.job.contours[line.contour];
            let is_beside =
                line.material.is_some() || matches!(self.job.compensation, Compensation::Offset(_));
            if !is_beside && line.path == self.outlines[line.contour] {
                return Ok(Target::of(line.contour, contour));
            }
            let chain = line.path.to_nurbs().chain().map_err(|error| {
                self.job
                    .document
                    .fault(contour.id, FileError::from(error).at("the path beside it"))
            })?;
            let steering = Steering {
                tolerance: contour.chain.steering.tolerance,
                ..Steering::default()
            };
            Ok(Target {
                contour: line.contour,
                is_beside,
                band: Band::even(chain.whole(), self.job.tolerance_of(contour)),
                chain: Arc::new(Chain {
                    steering: Arc::new(steering),
                    ..chain
                }),
            })
        };
        self.lines.iter().map(target).collect()
    }
}
