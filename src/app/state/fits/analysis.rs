//! A finished fit, with what the views need of it. It never changes.

use std::any::Any;
use std::sync::OnceLock;
use std::time::Duration;

use crate::arc::Path;
use crate::fit::{Fit, ideal_count};
use crate::formats::tally::Tally;
use crate::measure::{Excursion, Profile};

pub(crate) struct Analysis<const D: usize = 2> {
    pub fit: Fit<D>,
    pub time: Duration,
    pub tally: Tally,
    /// How many corners the path has.
    pub corners: usize,
    /// The ideal count N*.
    pub ideal: f64,
    pub smallest_radius: Option<f64>,
    /// `None` unless the curve is point data.
    pub excursion: Option<Excursion<D>>,
    /// The length over which the path turns by a radian, on average.
    pub feature_size: f64,
    /// `None` if the document has no offset.
    pub offset: Option<Vec<Path>>,
    /// For another program's path, each segment's place in it; else empty.
    numbers: Vec<usize>,
    profile: OnceLock<Profile<D>>,
}

impl<const D: usize> Analysis<D> {
    pub fn new(fit: Fit<D>, time: Duration) -> Self {
        let segments = fit.path().segments();
        let turns = segments
            .iter()
            .map(|segment| segment.sweep().abs())
            .chain(fit.chain.pieces.iter().map(|piece| piece.corner));
        Self {
            feature_size: segments.iter().map(|segment| segment.length()).sum::<f64>()
                / turns.sum::<f64>(),
            ideal: ideal_count(&fit.chain, &fit.band),
            excursion: fit.excursion(),
            tally: Tally::of(fit.path().segments()),
            corners: (0..segments.len())
                .filter_map(|index| fit.path().corner_before(index))
                .count(),
            smallest_radius: fit.path().smallest_radius(),
            fit,
            time,
            offset: None,
            numbers: Vec::new(),
            profile: OnceLock::new(),
        }
    }

    /// Returns this analysis if it is two-dimensional, for what can be done only in the plane.
    pub fn in_plane(&self) -> Option<&Analysis> {
        (self as &dyn Any).downcast_ref()
    }

    pub fn in_space(&self) -> Option<&Analysis<3>> {
        (self as &dyn Any).downcast_ref()
    }

    pub fn with_offset(self, distance: f64) -> Self {
        Self {
            offset: self
                .in_plane()
                .filter(|_| distance != 0.0)
                .map(|flat| flat.fit.offset(distance)),
            ..self
        }
    }

    pub fn numbered(self, numbers: Vec<usize>) -> Self {
        Self { numbers, ..self }
    }

    /// The number that decides a segment's colour.
    pub fn number(&self, segment: usize) -> usize {
        self.numbers
            .get(segment)
            .copied()
            .unwrap_or(self.fit.path_index(segment))
    }

    pub fn profile(&self) -> &Profile<D> {
        self.profile
            .get_or_init(|| Profile::new(&self.fit.chain, &self.fit.proved))
    }
}
