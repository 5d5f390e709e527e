//! Adds up the figures of many fits. Totals add to totals, so one changed curve does not mean
//! visiting them all.

use std::time::Duration;

use super::analysis::Analysis;
use crate::document::CurveId;
use crate::fit::Effort;
use crate::formats::tally::Tally;
use crate::geometry::{Bounds, Vector};
use crate::toolpath::OffsetError;

#[derive(Clone, Copy, Debug, Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Totals {
    pub tally: Tally,
    pub corners: usize,
    pub error_bound: f64,
    pub smallest_radius: Option<f64>,
    pub time: Duration,
    pub ideal: f64,
    /// Whether any bound rests on samples.
    pub sampled: bool,
    /// How many of the passes are point data.
    pub point_data: usize,
    pub curves: usize,
    pub passes: usize,
    pub pending: usize,
    pub stopped: usize,
    /// Fits on show that a full search will replace.
    pub drafts: usize,
    pub failed: usize,
    pub first_failed: Option<CurveId>,
    /// Curves whose offset vanishes.
    pub vanished: usize,
    /// Why some curve has no offset.
    pub offset_error: Option<OffsetError>,
    /// A place where paths cross that could not be parted.
    pub crossing: Option<Vector>,
    /// The places at which the tolerance overrules the user.
    pub unmet: usize,
    /// Curves that must keep to one side.
    pub one_sided: usize,
    /// Curves that lie in no plane.
    pub twisted: usize,
    /// The box round the shapes.
    pub extent: Option<Bounds<3>>,
    /// Whether the curves have yet to be joined, and their paths parted where they cross.
    pub awaits_job: bool,
}

impl Totals {
    pub(super) fn of<const D: usize>(analysis: &Analysis<D>) -> Self {
        Self {
            tally: analysis.tally,
            corners: analysis.corners,
            error_bound: analysis.fit.error_bound(),
            smallest_radius: analysis.smallest_radius,
            time: analysis.time,
            ideal: analysis.ideal,
            sampled: analysis.fit.is_sampled(),
            passes: 1,
            unmet: analysis.fit.unmet.len(),
            point_data: analysis.pairing.excursion.is_some().into(),
            drafts: (analysis.fit.options.effort == Effort::Draft).into(),
            vanished: matches!(&analysis.offset, Some(Ok(paths)) if paths.is_empty()).into(),
            offset_error: analysis
                .offset
                .as_ref()
                .and_then(|offset| offset.as_ref().err().copied()),
            crossing: analysis.fit.crossings.first().copied(),
            ..Self::default()
        }
    }

    pub(super) fn plus(self, more: Self) -> Self {
        Self {
            tally: Tally {
                arcs: self.tally.arcs + more.tally.arcs,
                lines: self.tally.lines + more.tally.lines,
            },
            corners: self.corners + more.corners,
            error_bound: self.error_bound.max(more.error_bound),
            smallest_radius: self
                .smallest_radius
                .into_iter()
                .chain(more.smallest_radius)
                .reduce(f64::min),
            time: self.time + more.time,
            ideal: self.ideal + more.ideal,
            sampled: self.sampled || more.sampled,
            curves: self.curves + more.curves,
            passes: self.passes + more.passes,
            point_data: self.point_data + more.point_data,
            pending: self.pending + more.pending,
            stopped: self.stopped + more.stopped,
            drafts: self.drafts + more.drafts,
            failed: self.failed + more.failed,
            first_failed: self.first_failed.or(more.first_failed),
            vanished: self.vanished + more.vanished,
            offset_error: self.offset_error.or(more.offset_error),
            crossing: self.crossing.or(more.crossing),
            unmet: self.unmet + more.unmet,
            one_sided: self.one_sided + more.one_sided,
            twisted: self.twisted + more.twisted,
            extent: self
                .extent
                .into_iter()
                .chain(more.extent)
                .reduce(|a, b| Bounds::union([a, b])),
            awaits_job: self.awaits_job || more.awaits_job,
        }
    }

    /// Whether every fit on show is the one that would be exported.
    pub fn is_settled(&self) -> bool {
        self.has_every_fit() && !self.awaits_job
    }

    /// Whether each curve has its own full fit.
    pub fn has_every_fit(&self) -> bool {
        self.pending + self.stopped + self.drafts == 0
    }
}
