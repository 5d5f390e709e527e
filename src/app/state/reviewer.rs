//! Has the judge review our fits, or a loaded toolpath, in the background. A new review starts whenever the
//! document, the fits, the toolpath or its setup has changed.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use egui::Context;

use super::fits::{Fits, FittedJob};
use super::link::Place;
use super::listing::Listing;
use super::task::{BackgroundTask, Identity};
use super::timer::Run;
use crate::app::platform::{Report, TaskError, Work, files::File};
use crate::check::{Faults, Judged, Placement, Review, Setup, Toolpath, Watcher, judge};
use crate::curve::Chain;
use crate::document::{FileError, Units};
use crate::edit::{Editor, PassId, Revision};
use crate::fit::{Cancel, Fittable};
use crate::geometry::{Bounds, Vector, resized};
use crate::job::{Cuttable, Job};
use crate::measure::{Pairing, covering};
use crate::motion::{Move, Pace};

/// Another program's path, and what the user has said of it.
#[macro_rules_derive(Portable!)]
pub(crate) struct LoadedToolpath<const D: usize> {
    pub toolpath: Arc<Toolpath<D>>,
    pub file: File,
    /// When the file was last changed, and its length, just before it was read.
    version: Option<(Duration, u64)>,
    /// Its text, if it is G-code.
    pub listing: Option<Listing>,
    /// Its lengths are in millimetres, like the toolpath itself.
    pub setup: Setup,
}

impl<const D: usize> LoadedToolpath<D> {
    /// Whether its file has been written since it was read.
    pub fn is_outdated(&self) -> bool {
        self.file
            .version()
            .is_some_and(|now| Some(now) != self.version)
    }
}

/// What a review depends on.
#[derive(PartialEq)]
struct ReviewKey {
    fits_version: u64,
    toolpath: Option<Identity>,
    setup: Setup,
    /// The kerf, the layers and the limits all bear on a review.
    revision: Revision,
}

/// A review, tied to the curves of the open document.
#[macro_rules_derive(Portable!)]
pub(crate) struct Inspection<const D: usize> {
    pub review: Review<D>,
    /// The curve of each of the review's matches, in rising order.
    pub passes: Vec<PassId>,
    pub job: Arc<Job<D>>,
    /// The program's moves that cut nothing, as straight legs with their lines.
    pub travel: Vec<(usize, [Vector<D>; 2])>,
    /// The lines of the program that cut out of tolerance or have a finding, in order.
    pub faulty_lines: Vec<usize>,
    /// How the machine would run the toolpath, if that is a program.
    pub run: Option<Result<Arc<Run>, FileError>>,
    /// Holds curves and path.
    pub bounds: Bounds<D>,
    /// This number tells the review from earlier ones.
    pub number: u64,
}

/// A point of the program, on the drawing.
fn placed<const D: usize>(review: &Review<D>, point: Vector<3>) -> Vector<D> {
    resized(
        review
            .setup()
            .placement
            .point(point / review.units.in_millimetres()),
    )
}

fn travel<const D: usize>(review: &Review<D>) -> Vec<(usize, [Vector<D>; 2])> {
    let cuts = review
        .rows
        .iter()
        .map(|row| &row.stroke)
        .chain(&review.leads);
    let cutting: HashSet<usize> = cuts.filter_map(|stroke| stroke.line).collect();
    let moves = review.program().map_or(&[][..], |program| &program.moves);
    // The first move starts wherever the tool was.
    let first = moves
        .iter()
        .position(Move::is_sideways)
        .map_or(0, |index| index + 1);
    let travels =
        |step: &&Move| !step.is_lost && (step.pace != Pace::Feed || !cutting.contains(&step.line));
    let legs = moves[first..].iter().filter(travels).map(|step| {
        (
            step.line,
            [step.from, step.to].map(|end| placed(review, end)),
        )
    });
    legs.filter(|(_, [from, to])| from != to).collect()
}

fn faulty_lines<const D: usize>(review: &Review<D>) -> Vec<usize> {
    let misses = review
        .rows
        .iter()
        .filter(|row| row.error > row.tolerance)
        .filter_map(|row| row.stroke.line);
    let mut lines: Vec<usize> = review
        .findings
        .iter()
        .filter_map(|finding| review.line_of(finding))
        .chain(misses)
        .collect();
    lines.sort_unstable();
    lines
}

impl<const D: usize> Inspection<D> {
    /// Where the tool is once this line of the program has been obeyed, if the line moves it.
    pub fn end_of_line(&self, line: usize) -> Option<Vector<D>> {
        let moves = &self.review.program()?.moves;
        let last = moves[..moves.partition_point(|step| step.line <= line)].last()?;
        (last.line == line).then(|| placed(&self.review, last.to))
    }

    /// The finding whose worst place is on this line, or else the most serious whose lines take it in.
    pub fn finding_on(&self, line: usize) -> Option<usize> {
        let findings = &self.review.findings;
        let is_among = |own: &crate::check::Finding<D>| {
            own.lines
                .is_some_and(|[first, last]| (first..=last).contains(&line))
        };
        findings
            .iter()
            .position(|own| self.review.line_of(own) == Some(line))
            .or_else(|| findings.iter().position(is_among))
    }
    pub fn position(&self, pass: PassId) -> Option<usize> {
        self.passes.binary_search(&pass).ok()
    }

    pub fn pairing(&self, pass: PassId) -> Option<&Pairing<D>> {
        Some(&self.review.matches[self.position(pass)?].pairing)
    }

    pub fn pairings(&self) -> impl Iterator<Item = (PassId, &Pairing<D>)> {
        self.passes
            .iter()
            .copied()
            .zip(self.review.matches.iter().map(|found| &found.pairing))
    }

    /// The row that stands for a place on a curve.
    pub fn row_at(&self, place: Place) -> Option<usize> {
        let found = &self.review.matches[self.position(place.pass)?];
        Some(found.rows[covering(&found.pairing.proved, place.at)])
    }

    pub fn place_of(&self, row: usize) -> Option<Place> {
        self.review.rows[row].spot.map(|spot| Place {
            pass: self.passes[spot.curve],
            at: spot.at,
        })
    }
}

#[macro_rules_derive(Portable!)]
struct Opening<const D: usize> {
    file: File,
    setup: Setup,
}

impl<const D: usize> Work for Opening<D>
where
    Chain<D>: Fittable<D>,
{
    type Output = LoadedToolpath<D>;

    fn run(self, _: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let version = self.file.version();
        let toolpath = Toolpath::of_file(&self.file.path, &self.file.read()?)?;
        Ok(LoadedToolpath {
            file: self.file,
            version,
            listing: toolpath.code.clone().map(Listing::new),
            toolpath: Arc::new(toolpath),
            setup: self.setup,
        })
    }
}

/// Judges the toolpath, or else the fits. It reports the percentage that is done.
#[macro_rules_derive(Portable!)]
struct Inspecting<const D: usize> {
    fitted: Option<Arc<FittedJob<D>>>,
    toolpath: Option<Arc<Toolpath<D>>>,
    setup: Setup,
    number: u64,
}

impl<const D: usize> Work<u32> for Inspecting<D>
where
    Chain<D>: Fittable<D>,
    Job<D>: Judged<D>,
{
    type Output = Arc<Inspection<D>>;

    fn run(self, cancel: &Cancel, report: Report<u32>) -> Result<Self::Output, TaskError> {
        let Self {
            fitted,
            toolpath,
            setup,
            number,
        } = self;
        let fitted =
            fitted.ok_or_else(|| FileError::invalid("the drawing has no fit to inspect"))?;
        let FittedJob {
            job, tidied, fits, ..
        } = &*fitted;
        let job = if toolpath.is_some() { tidied } else { job };
        let told = AtomicU32::new(0);
        let progress = &|share: f64| {
            let percent = (100.0 * share) as u32;
            if told.fetch_max(percent, Ordering::Relaxed) < percent {
                report(percent);
            }
        };
        let watcher = Watcher { cancel, progress };
        let review = match toolpath.filter(|_| !fits.is_empty()) {
            None => Job::review_cut(&job.cut(fits, cancel)?, watcher)?,
            Some(toolpath) => judge(job, &toolpath, setup, watcher)?,
        };
        let contours = review
            .matches
            .iter()
            .map(|found| &job.contours[found.contour]);
        let passes = contours.map(|contour| contour.id.pass(contour.pass));
        Ok(Arc::new(Inspection {
            passes: passes.collect(),
            bounds: review.bounds(),
            travel: travel(&review),
            faulty_lines: faulty_lines(&review),
            run: review.program().map(|program| {
                let placement = review.setup().placement;
                Run::new(
                    program,
                    &job.document.machine(),
                    review.units,
                    |point| placement.point(point),
                    cancel,
                )
            }),
            job: job.clone(),
            review,
            number,
        }))
    }
}

#[derive(Default)]
pub(crate) struct Reviewer<const D: usize> {
    loading: BackgroundTask<(), LoadedToolpath<D>>,
    pub(crate) loaded: Option<LoadedToolpath<D>>,
    inspection: BackgroundTask<ReviewKey, Arc<Inspection<D>>, u32>,
    reviews: u64,
}

impl<const D: usize> Reviewer<D>
where
    Chain<D>: Fittable<D>,
    Job<D>: Judged<D>,
{
    pub fn inspection(&self) -> Option<Arc<Inspection<D>>> {
        self.inspection
            .value()
            .filter(|inspection| {
                !inspection.passes.is_empty() || !inspection.review.notes.is_empty()
            })
            .cloned()
    }

    pub fn is_busy(&self) -> bool {
        self.loading.is_running() || self.inspection.is_running()
    }

    pub fn load(&mut self, context: &Context, file: File) {
        // The next program is likely to be for the same stock and machine. What was waived for the last is not waived for it.
        let setup = Setup {
            placement: Placement::default(),
            accepted: Faults::default(),
            ..self
                .loaded
                .as_ref()
                .map_or(Setup::default(), |loaded| loaded.setup)
        };
        self.loading.start(context, Opening { file, setup });
    }

    pub fn pairing(&self, pass: PassId) -> Option<&Pairing<D>> {
        self.inspection.value()?.pairing(pass)
    }

    /// What the user has said of the loaded toolpath, in `units`.
    pub(super) fn setup(&self, units: Units) -> Setup {
        self.loaded.as_ref().map_or(Setup::default(), |loaded| {
            loaded.setup.converted(Units::Millimetres, units)
        })
    }

    /// The share of the review that is done.
    pub fn progress(&self) -> f32 {
        self.inspection
            .progress()
            .last()
            .map_or(0.0, |percent| *percent as f32 / 100.0)
    }

    /// Why there is no review, if the last one failed.
    pub fn failure(&self) -> Option<&TaskError> {
        self.inspection.latest()?.as_ref().err()
    }

    /// The line of the program that the last review failed on.
    pub fn failed_line(&self) -> Option<usize> {
        if let TaskError::File(error) = self.failure()? {
            error.line
        } else {
            None
        }
    }

    /// Takes in finished work. Returns the outcome of loading a toolpath, once.
    pub(super) fn receive(&mut self) -> Option<Result<(), TaskError>> {
        self.inspection.receive();
        Some(
            self.loading
                .take()?
                .map(|loaded| self.loaded = Some(loaded)),
        )
    }

    /// Whether the review on show is of this document and these fits.
    pub fn is_current(&self, editor: &Editor, fits: &Fits<D>) -> bool {
        !self.is_busy()
            && fits.totals().is_settled()
            && self.inspection.has_finished(&self.key(editor, fits))
    }

    fn key(&self, editor: &Editor, fits: &Fits<D>) -> ReviewKey {
        ReviewKey {
            fits_version: fits.version,
            toolpath: self
                .loaded
                .as_ref()
                .map(|loaded| Identity::new(&loaded.toolpath)),
            setup: self.setup(editor.document().units),
            revision: editor.revision(),
        }
    }

    /// Starts a new review if anything that it depends on has changed.
    pub(super) fn follow(&mut self, context: &Context, editor: &Editor, fits: &Fits<D>) {
        let key = self.key(editor, fits);
        let setup = key.setup;
        self.inspection.follow(context, key, || {
            self.reviews += 1;
            Inspecting {
                fitted: fits.job().cloned(),
                toolpath: self.loaded.as_ref().map(|loaded| loaded.toolpath.clone()),
                setup,
                number: self.reviews,
            }
        });
    }
}
