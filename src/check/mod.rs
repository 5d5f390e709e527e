//! Reviews a path, ours or another program's: its figures segment by segment, and everything wrong
//! with it.

mod alignment;
mod backward;
mod beside;
pub(crate) mod columns;
mod expected;
mod findings;
mod foreign;
mod judge;
mod leads;
mod mishaps;
mod notes;
mod overruns;
mod refusals;
pub(crate) mod report;
pub(crate) mod toolpath;
pub(crate) mod verdict;

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

pub use self::alignment::Mirror;
pub(crate) use self::alignment::{Explanation, Placement};
pub(crate) use self::expected::{Beside, ExpectationError, Expected, Subject};
pub use self::findings::Fault;
pub(crate) use self::findings::Finding;
pub(crate) use self::judge::{Setup, Trial};
pub(crate) use self::leads::{Sorted, Sorter};
pub(crate) use self::mishaps::{Mishap, collisions};
pub(crate) use self::notes::{Feature, Note, Refusal};
use crate::curve::{Chain, Limits};
use crate::fit::{Cancel, Fit, FitError, FitOptions, Fittable};
use crate::geometry::{Interval, Vector, resized};
use crate::measure::{Excursion, SegmentIndex};
use crate::motion::Stroke;

/// What a long measurement reports to.
#[derive(Clone, Copy)]
pub(crate) struct Watcher<'a> {
    pub cancel: &'a Cancel,
    /// It is given the share of the work that is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

/// A place on one of the curves under review.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub curve: usize,
    pub at: f64,
}

/// One segment of the path.
#[derive(Clone, Debug)]
pub(crate) struct Row<const D: usize = 2> {
    pub stroke: Stroke<D>,
    /// The distance between the segment and its part of the curves, both ways.
    pub error: f64,
    /// The coarsest tolerance of the curves that it follows.
    pub tolerance: f64,
    /// Where that is reached; `None` if the segment follows no curve.
    pub spot: Option<Spot>,
    /// Neighbours differ in this by one, which is what alternates their colours.
    pub number: usize,
}

/// A place at which a path leaves the band of its curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overrun {
    pub fault: Fault,
    pub at: f64,
    pub distance: f64,
    pub row: usize,
}

/// A curve with the segments that are nearest along it.
pub(crate) struct Match<const D: usize = 2> {
    /// The index of the drawing's curve that it is, or runs beside.
    pub subject: usize,
    pub fit: Fit<D>,
    /// The row of each of the fit's segments.
    pub rows: Vec<usize>,
    pub uncut: Vec<Interval>,
    /// Where the path is out of a zone that is finer than its segment is held to, or on the wrong side.
    pub overruns: Vec<Overrun>,
}

pub(crate) struct Review<const D: usize = 2> {
    pub tolerance: f64,
    pub limits: Limits,
    /// The two-sided distance between curves and path.
    pub deviation: f64,
    pub rows: Vec<Row<D>>,
    /// There is one match for each curve.
    pub matches: Vec<Match<D>>,
    /// The most serious findings come first.
    pub findings: Vec<Finding<D>>,
    pub segment_index: SegmentIndex<D>,
    /// Where the path is farthest from the polygon of any point data.
    pub excursion: Option<Excursion<D>>,
    pub context: Context,
}

/// What is known of a path besides its distance from the curves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub beside: Beside,
    /// How the path was put on the drawing.
    pub placement: Placement,
    /// Whether what a controller would refuse fails the path.
    pub has_controller: bool,
    /// Whether the kerf keeps any program out of some place of the drawing.
    pub has_unreached_places: bool,
    pub notes: Vec<Note>,
    pub explanation: Option<Explanation>,
    pub notices: Vec<String>,
}

impl<const D: usize> Review<D> {
    pub fn of_fits(fits: Vec<Fit<D>>, tolerance: f64, limits: Limits) -> Self {
        let mut rows = Vec::new();
        let mut matches = Vec::with_capacity(fits.len());
        let deviation = fits.iter().map(Fit::error_bound).fold(0.0, f64::max);
        for (curve, fit) in fits.into_iter().enumerate() {
            let first = rows.len();
            rows.extend(
                fit.path()
                    .segments()
                    .iter()
                    .enumerate()
                    .map(|(number, segment)| Row {
                        stroke: (*segment).into(),
                        error: fit.deviation_of(number).bound + fit.chain.rounding,
                        tolerance: fit.band.tolerance_at(fit.proved[number].range.middle()),
                        spot: Some(Spot {
                            curve,
                            at: fit.deviation_of(number).worst_at,
                        }),
                        number,
                    }),
            );
            matches.push(Match {
                subject: curve,
                rows: (0..fit.proved.len())
                    .map(|index| first + fit.path_index(index))
                    .collect(),
                fit,
                uncut: Vec::new(),
                overruns: Vec::new(),
            });
        }
        let segment_index = SegmentIndex::new(rows.iter().map(|row| row.stroke.segment));
        Self {
            tolerance,
            limits,
            deviation,
            rows,
            matches,
            findings: Vec::new(),
            segment_index,
            excursion: None,
            context: Context::default(),
        }
        .judged()
    }

    /// Measures strokes that may be reversed, reordered, kinked or incomplete, against `chains` with the
    /// indices of their subjects.
    pub fn of_strokes(
        chains: &[(usize, Arc<Chain<D>>)],
        strokes: Vec<Stroke<D>>,
        options: &FitOptions,
        limits: Limits,
        expected: Option<&Expected>,
        watcher: Watcher,
    ) -> Result<Self, FitError>
    where
        Chain<D>: Fittable<D>,
    {
        let mut review = foreign::measure(chains, strokes, options, limits, watcher)?;
        if let Some(expected) = expected.filter(|expected| expected.beside != Beside::OnLine)
            && let Some(flat) = (&mut review as &mut dyn Any).downcast_mut::<Review>()
        {
            flat.context.beside = expected.beside;
            flat.remeasure(expected);
        }
        Ok(review.judged())
    }

    /// Adds the findings about a program's other moves, and about what a controller would refuse.
    pub fn add(&mut self, mishaps: &[Mishap], refusals: Vec<Refusal>) {
        let of_mishap = |mishap: &Mishap| Finding {
            line: Some(mishap.line),
            travel: Some(mishap.ends.map(resized)).filter(|_| mishap.fault == Fault::RapidInStock),
            ..Finding::new(mishap.fault, resized(mishap.point()), mishap.depth)
        };
        self.findings.extend(mishaps.iter().map(of_mishap));
        let rows: HashMap<usize, usize> = self
            .rows
            .iter()
            .enumerate()
            .filter(|_| !refusals.is_empty())
            .filter_map(|(index, row)| Some((row.stroke.line?, index)))
            .collect();
        for Refusal { line, text } in refusals {
            let row = rows.get(&line).copied();
            let segment = self
                .rows
                .get(row.unwrap_or(0))
                .map(|row| row.stroke.segment);
            let point = segment.map_or(Vector::zeros(), |segment| {
                if row.is_some() {
                    segment.mid_pose().point
                } else {
                    segment.start
                }
            });
            let radius = segment
                .filter(|_| row.is_some())
                .and_then(|segment| segment.radius());
            self.findings.push(Finding {
                row,
                line: Some(line),
                text: Some(text),
                ..Finding::new(Fault::Refused, point, radius.unwrap_or(0.0))
            });
        }
        self.findings.sort_by_key(|finding| finding.fault);
    }

    /// Whether a finding other than a deviation would spoil the part or stop the machine.
    pub fn is_ruinous(&self) -> bool {
        self.findings.iter().any(|finding| {
            finding.fault.is_mishap()
                || finding.fault == Fault::Refused && self.context.has_controller
        })
    }

    pub fn passes(&self) -> bool {
        self.is_within_tolerance()
            && !self.is_ruinous()
            && !self
                .findings
                .iter()
                .any(|finding| finding.fault.breaks_a_limit())
    }

    /// Whether the deviation rests on samples, and so is no proof.
    pub fn is_sampled(&self) -> bool {
        self.context.beside != Beside::OnLine
            || self.matches.iter().any(|found| found.fit.is_sampled())
    }

    fn judged(self) -> Self {
        Self {
            findings: findings::of(&self),
            excursion: self
                .matches
                .iter()
                .filter_map(|found| found.fit.excursion())
                .max_by(|a, b| a.distance.total_cmp(&b.distance)),
            ..self
        }
    }

    pub fn is_within_tolerance(&self) -> bool {
        let holds = |found: &Match<D>| {
            found.overruns.is_empty() && found.fit.error_bound <= found.fit.band.coarsest()
        };
        self.rows.iter().all(|row| row.error <= row.tolerance) && self.matches.iter().all(holds)
    }

    /// Whether any curve has a tolerance other than the document's.
    pub fn has_local_tolerances(&self) -> bool {
        self.matches
            .iter()
            .flat_map(|found| &found.fit.band.steps)
            .any(|step| step.tolerance != self.tolerance)
    }

    /// How many findings there are of each kind, in their order.
    pub fn reasons(&self) -> impl Iterator<Item = (Fault, usize)> {
        self.findings
            .chunk_by(|a, b| a.fault == b.fault)
            .map(|group| (group[0].fault, group.len()))
    }
}
