//! Reviews a path, ours or another program's: its figures segment by segment, and everything wrong
//! with it.

mod findings;
mod foreign;
mod overruns;

use std::sync::Arc;

pub(crate) use self::findings::{Fault, Finding};
use crate::arc::Segment;
use crate::curve::{Chain, Limits};
use crate::fit::{Cancel, Fit, FitError, FitOptions, Fittable};
use crate::geometry::Interval;
use crate::measure::{Excursion, SegmentIndex};

/// One cutting move of another program's path.
#[derive(Clone, Debug)]
pub(crate) struct Stroke<const D: usize = 2> {
    pub segment: Segment<D>,
    /// The line of the G-code file that it comes from.
    pub line: Option<usize>,
    /// Why a controller would refuse or misread it.
    pub objection: Option<String>,
}

impl<const D: usize> From<Segment<D>> for Stroke<D> {
    fn from(segment: Segment<D>) -> Self {
        Self {
            segment,
            line: None,
            objection: None,
        }
    }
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
        }
        .judged()
    }

    /// Measures strokes that may be reversed, reordered, kinked or incomplete.
    pub fn of_strokes(
        chains: &[Arc<Chain<D>>],
        strokes: Vec<Stroke<D>>,
        options: &FitOptions,
        limits: Limits,
        cancel: &Cancel,
    ) -> Result<Self, FitError>
    where
        Chain<D>: Fittable<D>,
    {
        foreign::measure(chains, strokes, options, limits, cancel).map(Self::judged)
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
