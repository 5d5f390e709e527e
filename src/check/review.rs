//! The outcome of a check, of our own fit or of another program's path: a row for each segment, a match
//! for each curve, the findings, and the verdict that follows from them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::chords::Programmed;
use super::merging::merged;
use super::mishaps::Mishap;
use super::notes::Note;
use super::{Depth, Explanation, Fault, Finding, Identified, Setup, findings};
use crate::arc::Segment;
use crate::curve::{Hand, Limits};
use crate::document::Units;
use crate::fit::{Fit, Method};
use crate::formats::gcode::{Program, Refusal, Subject};
use crate::geometry::{Bounds, Interval, Vector, resized};
use crate::job::{Compensation, Job, Notice};
use crate::measure::{Excursion, Pairing, SegmentIndex};
use crate::motion::{Chording, Stroke};

/// A place on one of the curves under review.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Spot {
    /// The index of its match.
    pub curve: usize,
    pub at: f64,
}

/// One segment of the path.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Row<const D: usize = 2> {
    pub stroke: Stroke<D>,
    /// The distance between the segment and its part of the curves, both ways.
    pub error: f64,
    /// The coarsest tolerance of the curves that it follows.
    pub tolerance: f64,
    /// Where the error is reached; `None` if the segment follows no curve.
    pub spot: Option<Spot>,
    /// Neighbours differ in this by one, which is what alternates their colours.
    pub number: usize,
    /// An earlier row with the very same segment, as on another lap. Only that one is measured.
    pub repeats: Option<usize>,
    /// The side of it on which its curve lies, if it runs beside that.
    pub material: Option<Hand>,
}

impl<const D: usize> Row<D> {
    fn new(stroke: Stroke<D>, number: usize, tolerance: f64) -> Self {
        Self {
            stroke,
            error: 0.0,
            tolerance,
            spot: None,
            number,
            repeats: None,
            material: None,
        }
    }

    /// A row for each of `strokes`, still to be measured, and an index of those that repeat no other.
    pub(super) fn of_strokes(
        strokes: Vec<Stroke<D>>,
        tolerance: f64,
    ) -> (Vec<Self>, SegmentIndex<D>) {
        let mut firsts = HashMap::with_capacity(strokes.len());
        let mut rows = Vec::with_capacity(strokes.len());
        for (number, stroke) in strokes.into_iter().enumerate() {
            let Segment {
                start,
                end,
                tangent,
                ..
            } = stroke.segment;
            let key = [start, end, tangent].map(|point| <[f64; D]>::from(point).map(f64::to_bits));
            let first = *firsts.entry(key).or_insert(number);
            rows.push(Self {
                repeats: (first < number).then_some(first),
                ..Self::new(stroke, number, tolerance)
            });
        }
        let distinct = rows.iter().filter(|row| row.repeats.is_none());
        let index = SegmentIndex::numbered(distinct.map(|row| (row.number, row.stroke.segment)));
        (rows, index)
    }
}

/// A curve with the segments that are nearest along it. For a cut beside it, they are the edges that the tool
/// leaves.
#[macro_rules_derive(Portable!)]
pub(crate) struct Match<const D: usize = 2> {
    /// The index of the job's contour.
    pub contour: usize,

    pub name: Arc<str>,
    pub pairing: Pairing<D>,
    /// The row of each of the pairing's segments.
    pub rows: Vec<usize>,
    pub uncut: Vec<Interval>,
    /// Where the path is out of a zone that is finer than its segment is held to, or on the wrong side.
    pub overruns: Vec<Overrun>,
}

/// A place at which a path leaves the band of its curve.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Overrun {
    pub fault: Fault,
    pub at: f64,
    pub distance: f64,
    pub row: usize,
}

/// Whose path is reviewed.
#[macro_rules_derive(Portable!)]
pub(crate) enum Author {
    Arcwright(Method),
    Other {
        file: Identified,
        /// Its placement is the one that was given or found.
        setup: Setup,
        /// The Z of the stock's top.
        top: f64,
        /// The moves that were judged, if it is G-code.
        program: Option<Arc<Program>>,
    },
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Review<const D: usize = 2> {
    pub author: Author,
    pub units: Units,
    pub tolerance: f64,
    pub limits: Limits,
    /// How much the rounding of the path's numbers may have changed a length or a radius.
    pub rounding: f64,
    /// Where the path was expected, against the curves.
    pub compensation: Compensation,
    pub rows: Vec<Row<D>>,
    pub segment_index: SegmentIndex<D>,
    /// How the arcs were divided to be measured, if they were.
    pub chording: Option<Chording>,
    pub(super) programmed: Option<Programmed<D>>,
    /// The cuts in the waste that are no rows, since they follow no curve on purpose.
    pub leads: Vec<Stroke<D>>,
    pub matches: Vec<Match<D>>,
    /// The two-sided distance between curves and path.
    pub deviation: f64,
    /// The most serious findings come first.
    pub findings: Vec<Finding<D>>,
    /// Whether the kerf keeps any program out of some place of the drawing.
    pub has_unreached_places: bool,
    pub notes: Vec<Note>,
    /// There are none unless a program gives the Z of its cuts.
    pub depths: Vec<Depth>,
    /// Whether any rapid runs with the beam on unless the controller turns it off.
    pub has_lit_rapids: bool,
    /// Whether the program surely works with a beam, so that its Z is no depth.
    pub is_by_beam: bool,
    pub explanation: Option<Explanation>,
    /// What was left out of the drawing.
    pub drawing_notices: Vec<Notice>,
    /// What was assumed about the toolpath, or not counted.
    pub notices: Vec<Notice>,
}

impl<const D: usize> Review<D> {
    /// A review that has been measured, and has no findings yet.
    pub(super) fn new(
        job: &Job<D>,
        mut rows: Vec<Row<D>>,
        segment_index: SegmentIndex<D>,
        matches: Vec<Match<D>>,
    ) -> Self {
        for index in 0..rows.len() {
            if let Some(first) = rows[index].repeats {
                let Row {
                    stroke,
                    number,
                    repeats,
                    ..
                } = rows[index];
                rows[index] = Row {
                    stroke,
                    number,
                    repeats,
                    ..rows[first]
                };
            }
        }
        let document = &job.document;
        let mut review = Self {
            author: Author::Arcwright(document.options.method),
            units: document.units,
            tolerance: job.tolerance(),
            limits: document.limits,
            rounding: 0.0,
            compensation: Compensation::OnLine,
            rows,
            segment_index,
            chording: None,
            programmed: None,
            matches,
            deviation: 0.0,
            findings: Vec::new(),
            has_unreached_places: false,
            notes: Vec::new(),
            depths: Vec::new(),
            leads: Vec::new(),
            has_lit_rapids: false,
            is_by_beam: false,
            explanation: None,
            drawing_notices: job.notices.clone(),
            notices: Vec::new(),
        };
        review.deviation = review.greatest_error();
        review
    }

    /// Reviews our own `fits` of `job`, whose errors are known from their proofs.
    pub(super) fn of_fits(job: &Job<D>, fits: &[Arc<Fit<D>>]) -> Self {
        let mut rows = Vec::new();
        let mut matches = Vec::with_capacity(fits.len());
        for (curve, fit) in fits.iter().enumerate() {
            let pairing = fit.pairing();
            matches.push(Match {
                contour: curve,

                name: job.contours[curve].label.name.clone(),
                rows: pairing
                    .numbers
                    .iter()
                    .map(|number| rows.len() + number)
                    .collect(),
                pairing,
                uncut: Vec::new(),
                overruns: Vec::new(),
            });
            rows.extend(
                fit.path()
                    .segments()
                    .iter()
                    .enumerate()
                    .map(|(number, segment)| Row {
                        error: fit.deviation_of(number).bound + fit.chain.rounding,
                        spot: Some(Spot {
                            curve,
                            at: fit.deviation_of(number).worst_at,
                        }),
                        ..Row::new(
                            (*segment).into(),
                            number,
                            fit.band.tolerance_at(fit.proved[number].range.middle()),
                        )
                    }),
            );
        }
        let segment_index = SegmentIndex::new(rows.iter().map(|row| row.stroke.segment));
        let mut review = Self::new(job, rows, segment_index, matches);
        // For point data this is the distance of the points, which a row's own error may exceed.
        review.deviation = fits.iter().map(|fit| fit.error_bound()).fold(0.0, f64::max);
        review.drawing_notices.extend(job.crossing_notices(fits));
        review.findings = findings::of(&review, findings::of_wishes(fits), &[], Vec::new());
        review
    }

    pub(super) fn greatest_error(&self) -> f64 {
        let of_curves = self.matches.iter().map(|found| found.pairing.error_bound);
        self.rows
            .iter()
            .map(|row| row.error)
            .chain(of_curves)
            .fold(0.0, f64::max)
    }

    /// Adds a finding for each cause of `mishaps`.
    pub(super) fn add_mishaps(&mut self, mishaps: &[Mishap]) {
        let finding = |mishap: &Mishap| Finding {
            line: Some(mishap.line),
            travel: Some(mishap.ends.map(resized)).filter(|[from, to]| {
                from != to && matches!(mishap.fault, Fault::RapidInStock | Fault::BeamOn)
            }),
            ..Finding::new(mishap.fault, resized(mishap.point()), mishap.depth)
        };
        let mut causes: BTreeMap<(Fault, usize), Vec<Finding<D>>> = BTreeMap::new();
        for mishap in mishaps {
            causes
                .entry((mishap.fault, mishap.cause))
                .or_default()
                .push(finding(mishap));
        }
        for mut all in causes.into_values() {
            let first = all[0].clone();
            Finding::sort(&mut all);
            let worst = merged(self, &all);
            // The tool has to be started before the first of them.
            self.findings.push(if worst.fault == Fault::ToolOff {
                Finding {
                    line: first.line,
                    point: first.point,
                    ..worst
                }
            } else {
                worst
            });
        }
        Finding::sort(&mut self.findings);
    }

    /// Adds a finding for each thing that a controller would refuse.
    pub(super) fn add_refusals(&mut self, refusals: &[Refusal]) {
        let has_no_feed = self
            .findings
            .iter()
            .any(|finding| finding.fault == Fault::NoFeed);
        for refusal in refusals
            .iter()
            .filter(|own| own.subject != Subject::Feed || !has_no_feed)
        {
            let [first, last] = refusal.lines;
            let next = self.rows.iter().find(|row| row.stroke.line >= Some(first));
            let own = next
                .filter(|row| row.stroke.line == Some(first))
                .map(|row| (row.number, row.stroke.segment));
            let near = next
                .map(|row| row.stroke.segment.start)
                .or(self.rows.last().map(|row| row.stroke.segment.end));
            let point = own
                .map(|(_, segment)| segment.mid_pose().point)
                .or(near)
                .unwrap_or_else(Vector::zeros);
            self.findings.push(Finding {
                row: own.map(|(row, _)| row),
                line: Some(first),
                lines: (first < last).then_some(refusal.lines),
                count: refusal.count,
                text: Some(format!("{} {}", refusal.controller.name(), refusal.reason)),
                ..Finding::new(
                    Fault::Refused,
                    point,
                    own.and_then(|(_, segment)| segment.radius()).unwrap_or(0.0),
                )
            });
        }
        Finding::sort(&mut self.findings);
    }

    /// The moves that were judged, if the path is another program's G-code.
    pub fn program(&self) -> Option<&Program> {
        match &self.author {
            Author::Arcwright(_) => None,
            Author::Other { program, .. } => program.as_deref(),
        }
    }

    /// What the user said of the toolpath, with the placement that was used.
    pub fn setup(&self) -> Setup {
        match self.author {
            Author::Arcwright(_) => Setup::default(),
            Author::Other { setup, .. } => setup,
        }
    }

    pub fn is_within_tolerance(&self) -> bool {
        let holds = |found: &Match<D>| {
            found.overruns.is_empty() && found.pairing.error_bound <= found.pairing.band.coarsest()
        };
        self.rows.iter().all(|row| row.error <= row.tolerance) && self.matches.iter().all(holds)
    }

    /// Whether a finding of this kind fails the path, unless the user accepts it.
    pub fn is_serious(&self, fault: Fault) -> bool {
        fault.is_mishap()
            || fault.is_miss()
            || fault.breaks_a_limit()
            || fault == Fault::Unreached
            || fault == Fault::Refused && self.setup().controller.is_some()
    }

    pub fn is_accepted(&self, fault: Fault) -> bool {
        self.setup().accepted.contains(fault)
    }

    /// The kinds of finding that fail the path.
    pub fn failings(&self) -> impl Iterator<Item = Fault> {
        self.reasons()
            .map(|(fault, _)| fault)
            .filter(|fault| self.is_serious(*fault) && !self.is_accepted(*fault))
    }

    pub fn passes(&self) -> bool {
        // A miss can be accepted only if a finding stands for it.
        self.failings().next().is_none()
            && (self.is_within_tolerance()
                || self.findings.iter().any(|finding| finding.fault.is_miss()))
    }

    /// Whether the deviation rests on samples, and so is no proof.
    pub fn is_sampled(&self) -> bool {
        self.compensation != Compensation::OnLine
            || self.matches.iter().any(|found| found.pairing.is_sampled())
    }

    /// The deviation from the curves as they were drawn, before any tidying moved them.
    pub fn bound(&self) -> f64 {
        let moved = |curve: usize| self.matches[curve].pairing.chain.displacement;
        let of_rows = self
            .rows
            .iter()
            .filter_map(|row| Some(row.error + moved(row.spot?.curve)));
        match self.author {
            // The bound of a fit has that in it already.
            Author::Arcwright(_) if self.compensation == Compensation::OnLine => self.deviation,
            Author::Arcwright(_) | Author::Other { .. } => of_rows.fold(self.deviation, f64::max),
        }
    }

    /// Where the path is farthest from the polygon of any point data.
    pub fn excursion(&self) -> Option<Excursion<D>> {
        let each = self
            .matches
            .iter()
            .filter_map(|found| found.pairing.excursion);
        each.max_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// How many segments, moves or places the findings of each kind stand for, in their order.
    pub fn reasons(&self) -> impl Iterator<Item = (Fault, usize)> {
        self.findings
            .chunk_by(|a, b| a.fault == b.fault)
            .map(|group| {
                (
                    group[0].fault,
                    group.iter().map(|finding| finding.count).sum(),
                )
            })
    }

    /// The line of the program that a finding is about.
    pub fn line_of(&self, finding: &Finding<D>) -> Option<usize> {
        finding
            .line
            .or(finding.row.and_then(|row| self.rows[row].stroke.line))
    }

    /// The box round the curves, the path and the findings.
    pub fn bounds(&self) -> Bounds<D> {
        let points = self
            .findings
            .iter()
            .flat_map(|finding| finding.travel.into_iter().flatten().chain([finding.point]));
        let curves = self.matches.iter().map(|found| found.pairing.chain.bounds);
        Bounds::union(curves.chain([self.segment_index.bounds(), Bounds::of(points)]))
    }
}
