//! A curve together with the segments that run along it, and how far each of them strays. The segments
//! may be our own fit or another program's path, so findings, plots and overlays are written once for
//! both.

use std::sync::{Arc, OnceLock};

use super::{Excursion, Profile, Proved, excursion};
use crate::curve::{Band, Basis, Chain};
use crate::geometry::Vector;

#[macro_rules_derive(Portable!)]
pub(crate) struct Pairing<const D: usize = 2> {
    pub chain: Arc<Chain<D>>,
    pub band: Band,
    /// The segments, in the chain's coordinates and the order of its parameter.
    pub proved: Arc<[Proved<D>]>,
    /// The index of each of them in its path.
    pub numbers: Vec<usize>,
    /// No point of the curve is farther than this from the segments.
    pub error_bound: f64,
    /// `None` unless the curve is point data.
    pub excursion: Option<Excursion<D>>,
    profile: OnceLock<Profile<D>>,
    #[cfg(feature = "gui")]
    feature_size: OnceLock<f64>,
}

impl<const D: usize> Pairing<D> {
    pub fn new(
        chain: Arc<Chain<D>>,
        band: Band,
        proved: Arc<[Proved<D>]>,
        numbers: Vec<usize>,
        error_bound: f64,
    ) -> Self {
        Self {
            excursion: excursion(&chain, &proved),

            chain,
            band,
            proved,
            numbers,
            error_bound,
            profile: OnceLock::new(),
            #[cfg(feature = "gui")]
            feature_size: OnceLock::new(),
        }
    }

    /// The point of the curve at a chain parameter, in the document's coordinates.
    pub fn point(&self, at: f64) -> Vector<D> {
        self.chain.point(at) + self.chain.origin
    }

    /// The chain parameter at which the segments stray most.
    pub fn worst_at(&self) -> f64 {
        let worst = self
            .proved
            .iter()
            .max_by(|a, b| a.deviation.bound.total_cmp(&b.deviation.bound));
        worst.map_or(0.0, |proved| proved.deviation.worst_at)
    }

    /// The length over which the segments turn by a radian, on average.
    #[cfg(feature = "gui")]
    pub fn feature_size(&self) -> f64 {
        *self.feature_size.get_or_init(|| {
            let segments = self.proved.iter().map(|proved| &proved.segment);
            let turns = segments
                .clone()
                .map(|segment| segment.sweep().abs())
                .chain(self.chain.pieces.iter().map(|piece| piece.corner));
            segments.map(|segment| segment.length()).sum::<f64>() / turns.sum::<f64>()
        })
    }

    pub fn is_sampled(&self) -> bool {
        matches!(self.chain.basis, Basis::Sampled)
    }

    /// Curvature and deviation along the curve, worked out when they are first asked for.
    pub fn profile(&self) -> &Profile<D> {
        self.profile
            .get_or_init(|| Profile::new(&self.chain, &self.proved))
    }
}
