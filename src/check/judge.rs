//! Judges a toolpath against a job. Its moves are sorted into cuts and the rest, and put on the drawing.
//! The cuts are measured against the path that the job calls for, and the other moves against the stock.

use super::distance::{self, Target};
use super::expected::Expected;
use super::leads::{Sorted, Sorter};
use super::mishaps::{Mishap, collisions};
use super::notes::{Feature, Note};
use super::review::Author;
use super::{Fault, Placement, Review, Setup, Toolpath, findings};
use crate::arc::Segment;
use crate::document::{FileError, Preset};
use crate::fit::Cancel;
use crate::geometry::Vector;
use crate::job::{Compensation, Job, Notice, NoticeKind};
use crate::motion::{Move, Pace, Plan, SpatialCuts, Stock, Stroke};
use crate::text::{counted, significant};
use crate::toolpath::Obstacle;

/// What a long measurement reports to.
#[derive(Clone, Copy)]
pub(crate) struct Watcher<'a> {
    pub cancel: &'a Cancel,
    /// It is given the share of the work that is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

/// A toolpath, and all that it is judged by.
pub(crate) struct Check<'a, const D: usize> {
    job: &'a Job<D>,
    toolpath: &'a Toolpath<D>,
    setup: Setup,
    watcher: Watcher<'a>,
}

/// The part of judging that differs between a flat job and one in space.
pub(crate) trait Judged<const D: usize> {
    /// Measures the toolpath. It records the placement in the setup, if that was to be found.
    fn review(check: &mut Check<D>) -> Result<Review<D>, FileError>;

    /// The line that counts the job's parts. There is none in space, or for open curves that needed no tidying.
    fn taken_as(&self) -> Result<Option<String>, FileError> {
        Ok(None)
    }
}

pub(crate) fn judge<const D: usize>(
    job: &Job<D>,
    toolpath: &Toolpath<D>,
    setup: Setup,
    watcher: Watcher,
) -> Result<Review<D>, FileError>
where
    Job<D>: Judged<D>,
{
    if job.to_cut().is_empty() {
        return Err(FileError::invalid("there is no curve to check against"));
    }
    let mut check = Check {
        job,
        toolpath,
        setup,
        watcher,
    };
    let mut review = Job::review(&mut check)?;
    review.author = Author::Other {
        file: toolpath.file.clone(),
        setup: check.setup,
        top: setup.top_for(&job.document),
    };
    review.notices.splice(..0, toolpath.notices.iter().cloned());
    if let Some(program) = &toolpath.program {
        review.add(&[], program.refusals(setup.controller));
        let blending = program
            .blending
            .filter(|(blending, _)| blending * check.millimetre() > job.tolerance());
        review.notices.extend(blending.map(|(blending, line)| NoticeKind::Reading.says(format!(
            "line {line}: G64 lets the controller stray {} from the program, which is more than the tolerance",
            check.length(blending)
        ))));
    }
    Ok(review)
}

impl<const D: usize> Check<'_, D> {
    /// The length of a millimetre in the drawing's units.
    fn millimetre(&self) -> f64 {
        self.job.document.units.in_millimetres().recip()
    }

    fn length(&self, millimetres: f64) -> String {
        format!(
            "{} {}",
            significant(millimetres * self.millimetre(), 4),
            self.job.document.units.symbol()
        )
    }

    /// There are none if the toolpath is a drawing.
    fn moves(&self) -> &[Move] {
        self.toolpath
            .program
            .as_ref()
            .map_or(&[], |program| &program.moves)
    }

    fn stock(&self) -> Stock {
        Stock {
            top: self.setup.top_for(&self.job.document) / self.millimetre(),
            tool_radius: self.job.compensation.distance() / self.millimetre(),
        }
    }

    fn collisions(&self, stock: &Stock) -> Vec<Mishap> {
        let machine = self.job.document.machine.as_ref();
        collisions(
            stock,
            machine.is_some_and(|machine| machine.preset == Preset::Pen),
            self.moves(),
        )
    }

    /// The map from the toolpath's millimetres onto the drawing, for this `placement`.
    fn onto_drawing(&self, placement: Placement) -> Placement {
        Placement {
            scale: placement.scale * self.millimetre(),
            ..placement
        }
    }

    fn place<'s>(
        &self,
        strokes: impl IntoIterator<Item = &'s mut Stroke<D>>,
        placement: Placement,
    ) {
        let map = self.onto_drawing(placement);
        for stroke in strokes {
            stroke.segment = map.segment(&stroke.segment);
        }
    }

    fn placed(&self, mishaps: impl IntoIterator<Item = Mishap>) -> Vec<Mishap> {
        let map = self.onto_drawing(self.setup.placement);
        let place = |mishap: Mishap| Mishap {
            ends: mishap.ends.map(|end| map.point(end)),
            depth: mishap.depth * self.millimetre(),
            ..mishap
        };
        mishaps.into_iter().map(place).collect()
    }
}

impl Judged<3> for Job<3> {
    fn review(check: &mut Check<3>) -> Result<Review<3>, FileError> {
        let (job, setup, moves) = (check.job, check.setup, check.moves());
        if setup.aligns || job.compensation != Compensation::OnLine {
            return Err(FileError::unsupported(
                "a path in space cannot be aligned, and has no kerf or offset; give its shift, or flatten the drawing",
            ));
        }
        let mut stock = check.stock();
        if setup.top.is_none() {
            // Only what is below the whole drawing is surely in the stock.
            let lowest = job
                .contours
                .iter()
                .map(|contour| contour.chain.extent().min.z)
                .fold(f64::INFINITY, f64::min);
            stock.top = (lowest - setup.placement.shift.z - job.tolerance()) / check.millimetre();
        }
        let at_end = |fault: Fault, step: &Move| Mishap {
            fault,
            line: step.line,
            ends: [step.to; 2],
            depth: (stock.top - step.to.z).max(0.0),
        };
        let without_feed = moves
            .iter()
            .find(|step| step.pace == Pace::Feed && !step.has_feed_rate);
        let plunges = moves
            .chunk_by(|a, b| a.pace == b.pace)
            .filter_map(|run| match run {
                [step]
                    if step.pace == Pace::Feed && !step.is_sideways() && step.to.z < stock.top =>
                {
                    Some(at_end(Fault::StrayPlunge, step))
                }
                _ => None,
            });
        let mishaps = check
            .collisions(&stock)
            .into_iter()
            .chain(without_feed.map(|step| at_end(Fault::NoFeed, step)))
            .chain(plunges);

        let mut strokes = [
            SpatialCuts::of(moves)?.strokes,
            check.toolpath.strokes.clone(),
        ]
        .concat();
        check.place(&mut strokes, setup.placement);
        let mut review = distance::measure(job, Target::contours_of(job), strokes, check.watcher)?;
        review.findings = findings::of(&review, Vec::new());
        review.add(&check.placed(mishaps), Vec::new());
        Ok(review)
    }
}

impl Judged<2> for Job {
    fn taken_as(&self) -> Result<Option<String>, FileError> {
        let tidied = self.tidied()?;
        let job = tidied.as_ref().unwrap_or(self);
        let parts = job.parts(&Cancel::default())?;
        let is_as_drawn = job.to_cut().len() == job.document.count()
            && job.document.repairs == Default::default();
        Ok((!parts.rings.is_empty() || !is_as_drawn).then(|| job.summary(parts)))
    }

    fn review(check: &mut Check<2>) -> Result<Review, FileError> {
        if let Some(review) = check.plainly_within_tolerance()? {
            return Ok(review);
        }
        let tolerance = check.job.tolerance();
        let expected = Expected::new(check.job, check.watcher.cancel)?;
        if check.setup.aligns {
            let unshifted = Placement {
                shift: Vector::zeros(),
                ..check.setup.placement
            };
            check.setup.placement.shift = expected
                .shift_for(&check.cuts(unshifted)?, tolerance)
                .0
                .push(0.0);
        }
        let mut review = check.against(&expected)?;
        if !review.is_within_tolerance() {
            review.explanation = expected.explain(
                &check.cuts(Placement::default())?,
                &check.setup.placement,
                tolerance,
            );
        }
        Ok(review)
    }
}

impl Check<'_, 2> {
    /// The toolpath from above, put on the drawing by `placement`.
    fn plan(&self, placement: Placement) -> Result<Plan, FileError> {
        let mut plan = self.stock().plan(self.moves())?;
        plan.strokes.extend(&self.toolpath.strokes);
        self.place(
            plan.strokes
                .iter_mut()
                .chain(plan.hops.iter_mut().flatten()),
            placement,
        );
        Ok(plan)
    }

    fn cuts(&self, placement: Placement) -> Result<Vec<Segment>, FileError> {
        Ok(self
            .plan(placement)?
            .strokes
            .iter()
            .map(|stroke| stroke.segment)
            .collect())
    }

    fn mishap(&self, fault: Fault, index: usize) -> Mishap {
        Mishap::new(fault, &self.moves()[index], &self.stock())
    }

    /// The review of a path that needs no more than measuring, as most do. That saves making arcs of the
    /// curves, which takes time for a large drawing.
    fn plainly_within_tolerance(&self) -> Result<Option<Review>, FileError> {
        if self.job.compensation != Compensation::OnLine || self.setup.aligns {
            return Ok(None);
        }
        let mut plan = self.plan(self.setup.placement)?;
        if !plan.plunges.is_empty() || plan.strokes.is_empty() {
            return Ok(None);
        }
        let strokes = std::mem::take(&mut plan.strokes);
        let review = distance::measure(
            self.job,
            Target::contours_of(self.job),
            strokes,
            self.watcher,
        )?;
        let notes = Note::list(&[(Feature::Tab, plan.levels.tabs)], &plan.levels);
        Ok(review.is_within_tolerance().then(|| {
            self.finished(
                review,
                &plan,
                Sorted {
                    notes,
                    ..Sorted::default()
                },
            )
        }))
    }

    /// Sets aside what the toolpath does on purpose in the waste, and measures the rest against `expected`.
    fn against(&self, expected: &Expected) -> Result<Review, FileError> {
        let mut plan = self.plan(self.setup.placement)?;
        let strokes = std::mem::take(&mut plan.strokes);
        // A drawing is all cuts, so nothing in it is a lead.
        let mut sorted = if self.toolpath.program.is_some() {
            let plunges = self.placed(
                plan.plunges
                    .iter()
                    .map(|index| self.mishap(Fault::StrayPlunge, *index)),
            );
            Sorter::new(expected, self.millimetre()).sort(strokes, &plan, &plunges)
        } else {
            Sorted {
                strokes,
                ..Sorted::default()
            }
        };
        let strokes = std::mem::take(&mut sorted.strokes);
        let is_milled = |contour: usize| sorted.drilled.binary_search(&contour).is_err();
        let mut targets = expected.targets()?;
        targets.retain(|target| is_milled(target.contour));
        match (strokes.is_empty(), targets.is_empty()) {
            (true, false) => return Err(FileError::invalid("the toolpath has no cutting moves")),
            (false, true) => {
                return Err(FileError::invalid(
                    "kerf: it is too wide for every curve, so there is nothing to check against",
                ));
            }
            _ => {}
        }
        let unreached = expected.shortfalls.iter().filter(|shortfall| {
            shortfall.obstacle != Obstacle::SmallHole || is_milled(shortfall.contour)
        });
        let places: usize = unreached.map(|shortfall| shortfall.places.len()).sum();

        let mut review = distance::measure(self.job, targets, strokes, self.watcher)?;
        if self.job.compensation != Compensation::OnLine {
            review.remeasure(expected);
        }
        let mut review = self.finished(review, &plan, sorted);
        if matches!(self.job.compensation, Compensation::Kerf(_)) {
            review
                .drawing_notices
                .extend(self.job.kerf_notices(self.job.parts(self.watcher.cancel)?));
        }
        review.has_unreached_places = places > 0;
        review.notices.extend((places > 0).then(|| NoticeKind::Reading.says(format!(
            "the kerf does not fit the drawing at {}, which no program can cut and none is asked to",
            counted(places, "place")
        ))));
        Ok(review)
    }

    /// Gives a measured review its findings, notes and notices.
    fn finished(&self, mut review: Review, plan: &Plan, sorted: Sorted) -> Review {
        let without_feed = plan
            .without_feed
            .map(|index| self.mishap(Fault::NoFeed, index));
        let mishaps = self.placed(
            self.collisions(&self.stock())
                .into_iter()
                .chain(without_feed),
        );
        review.findings = findings::of(&review, Vec::new());
        review.add(&[mishaps, sorted.stray_plunges].concat(), Vec::new());
        review.notices = self.height_notices(plan, &sorted.tabs);
        review.notes = sorted.notes;
        review
    }

    /// Says what was done with the feeds above the top, of which `tabs` were counted after all.
    fn height_notices(&self, plan: &Plan, tabs: &[Stroke]) -> Vec<Notice> {
        let top = self.length(self.stock().top);
        let count = plan
            .above
            .count
            .saturating_sub(tabs.chunk_by(|a, b| a.line == b.line).count());
        let in_tabs: f64 = tabs.iter().map(|stroke| stroke.segment.length()).sum();
        let length = self.length(plan.above.length - in_tabs / self.millimetre());
        let above = (count > 0).then(|| format!("{}, {length} in all, stayed above the top of the stock at Z {top} and did not count; if the stock is higher, give its top", counted(count, "feed move")));
        let none = plan.stays_above.then(|| format!("no feed reaches the top of the stock at Z {top}, so all were counted as cuts and no rapid could be judged; if this is for a mill, give the top"));
        above
            .into_iter()
            .chain(none)
            .map(|text| NoticeKind::Reading.says(text))
            .collect()
    }
}
