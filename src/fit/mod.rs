//! A curve and a tolerance go in, and a [`Fit`] comes out: tangent lines and arcs, with a proved
//! bound on their error. The methods only propose segments, and the same bound accepts them for
//! all.

// A new method must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod context;
mod copies;
mod crossings;
mod draft;
mod error;
mod fuse;
mod halving;
mod ideal;
mod likeness;
mod longest;
mod methods;
mod neck;
mod options;
mod polygon;
#[cfg(feature = "gui")]
mod replay;
mod runs;
mod separate;
mod steering;
mod steps;
mod stretch;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use context::{Earlier, FitContext};
use draft::Draft;
use neck::Neck;
use steps::Listener;

use crate::arc::{Frame, Path};
use crate::curve::{Band, Basis, Chain, Curve, Data};
use crate::geometry::{Vector, map_in_parallel, map_indices, rounded};
use crate::measure::{Deviation, Excursion, Pairing, Proved, covering, excursion};

pub use context::Cancel;
pub(crate) use copies::{FitOne, Subject};
pub(crate) use draft::Construction;
#[cfg(feature = "gui")]
pub(crate) use draft::Halving;
pub use error::FitError;
pub(crate) use ideal::{ideal_count, least_count};
pub(crate) use options::name_of;
pub use options::{Decomposition, Effort, FitOptions, Method};
pub use polygon::Distance;
#[cfg(feature = "gui")]
pub(crate) use replay::Replay;
pub(crate) use steering::{Cause, Refusal, Unmet, breaches};
#[cfg(feature = "gui")]
pub(crate) use steps::{MAX_STEPS, Step, Test};

/// The share of the tolerance left unspent, for the rounding of exported numbers. More would cost
/// arcs, and less would take more decimals in G-code.
pub(crate) const RESERVE: f64 = 0.005;

/// The smallest tolerance, as a share of the curve's size and as multiples of its rounding error
/// and displacement. Below these the bound would be mostly rounding, and fits would stall.
const FINEST_SHARE: f64 = 1e-11;
const FINEST_ROUNDINGS: f64 = 40.0;
const FINEST_DISPLACEMENTS: f64 = 1.1;

/// Between points, a path stays within this share of the curve's size of their base curve. More
/// would save arcs at a loose tolerance, and lose the shape.
const WANDERING_SHARE: f64 = 0.025;

/// A path that follows a curve, and how closely.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub struct Fit<const D: usize = 2> {
    pub(crate) path: Path<D>,
    pub(crate) error_bound: f64,
    pub(crate) options: FitOptions,
    pub(crate) chain: Arc<Chain<D>>,
    /// The path's segments again, in the chain's coordinates and the order of its parameter. One
    /// that spans the start of a closed curve comes both first and last.
    pub(crate) proved: Arc<[Proved<D>]>,
    pub(crate) construction: Construction,
    pub(crate) band: Band,
    /// What was asked of it that the tolerance does not allow.
    pub(crate) unmet: Vec<Unmet<D>>,
    /// Where it crosses a path although the curves do not cross, in the document's coordinates.
    pub(crate) crossings: Vec<Vector>,
}

impl<const D: usize> Fit<D> {
    fn of(draft: Draft<D>, chain: Arc<Chain<D>>, options: &FitOptions) -> Self {
        let segments = draft
            .distinct()
            .iter()
            .map(|proved| proved.segment.translated(chain.origin));
        let bounds = draft.proved.iter().map(|proved| proved.deviation.bound);
        let farthest = match chain.data() {
            Some(data) => farthest_point(data, &draft.proved),
            None => bounds.fold(0.0, f64::max),
        };
        Self {
            path: Path::weld(segments.collect(), chain.closure),
            error_bound: chain.rounding + chain.displacement + farthest,
            options: *options,
            band: Band::even(chain.whole(), options.tolerance),
            unmet: Vec::new(),
            chain,
            crossings: Vec::new(),
            proved: draft.proved.into(),
            construction: draft.construction,
        }
    }

    /// The lines and arcs.
    pub fn path(&self) -> &Path<D> {
        &self.path
    }

    /// No point of the curve is farther than this from the path, nor the other way round. For
    /// [`crate::Points`] it is the distance of the farthest point.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// For [`crate::Points`], where the path is farthest from the polygon of the points. The
    /// tolerance holds at the points, and does not limit this.
    pub fn excursion(&self) -> Option<Excursion<D>> {
        excursion(&self.chain, &self.proved)
    }

    /// Whether the bound rests on samples, as that of a formula or a section does, and so is not a
    /// proof.
    pub fn is_sampled(&self) -> bool {
        matches!(self.chain.basis, Basis::Sampled)
    }

    /// The places at which the path crosses itself, or another of [`fit_together`], although the curves
    /// do not cross there. [`Method::Fewest`] parts such paths, and lists here what it could not part.
    pub fn crossings(&self) -> impl ExactSizeIterator<Item = [f64; 2]> {
        self.crossings.iter().map(|point| (*point).into())
    }

    /// The range of the biarc in space that holds `at`, or else of the segment there.
    #[cfg(feature = "gui")]
    pub(crate) fn biarc_at(&self, at: f64) -> crate::geometry::Interval {
        let biarc = self
            .construction
            .spatial_biarcs
            .iter()
            .find(|range| range.from <= at && at <= range.to);
        biarc
            .copied()
            .unwrap_or(self.proved[covering(&self.proved, at)].range)
    }

    /// The index in the path of the segment with this index in `proved`.
    pub(crate) fn path_index(&self, proved: usize) -> usize {
        proved % self.path.segments().len()
    }

    /// The bound of the segment with this index in the path.
    pub(crate) fn deviation_of(&self, segment: usize) -> Deviation {
        let again = self.proved.get(segment + self.path.segments().len());
        let own = self.proved[segment].deviation;
        again
            .map(|proved| proved.deviation)
            .filter(|other| other.bound > own.bound)
            .unwrap_or(own)
    }

    /// How much of the tolerance one of the proved segments has used.
    pub(crate) fn used_by(&self, arc: &Proved<D>) -> f64 {
        let chain = &self.chain;
        let to_chain = arc.deviation.bound + chain.rounding + chain.displacement;
        // Points are off their base curve, but none is farther from the path than the whole bound.
        to_chain.max((arc.deviation.bound + chain.spent()).min(self.error_bound))
    }

    /// The curve with its segments, as findings, plots and overlays take them.
    pub(crate) fn pairing(&self) -> Pairing<D> {
        let numbers = (0..self.proved.len())
            .map(|index| self.path_index(index))
            .collect();
        Pairing::new(
            self.chain.clone(),
            self.band.clone(),
            self.proved.clone(),
            numbers,
            self.error_bound,
        )
    }
}

/// Fits tangent lines and arcs to `curve`, within `options.tolerance` both ways.
///
/// The result is the same on any number of threads.
///
/// # Errors
///
/// If the curve or an option is not valid, or the tolerance is too fine for `f64`.
pub fn fit(curve: &Curve, options: &FitOptions) -> Result<Fit, FitError> {
    options.validate()?;
    fit_chain(
        Arc::new(curve.chain(options.tolerance)?),
        options,
        &Cancel::default(),
    )
}

/// [`fit`] for the curves of one drawing. With [`Method::Fewest`], the paths of curves that are
/// apart do not cross and equal curves get equal paths, just as in the window and on the command line.
///
/// # Errors
///
/// As [`fit`], for the first curve that cannot be fitted.
pub fn fit_together<'a>(
    curves: impl IntoIterator<Item = &'a Curve>,
    options: &FitOptions,
) -> Result<Vec<Fit>, FitError> {
    let curves: Vec<&Curve> = curves.into_iter().collect();
    options.validate()?;
    let cancel = &Cancel::default();
    let prepare = |curve: &&Curve| {
        let chain = curve.chain(options.tolerance)?;
        Ok((Band::of(&chain, options.tolerance)?, Arc::new(chain)))
    };
    let chains = map_in_parallel(&curves, prepare)
        .into_iter()
        .collect::<Result<Vec<_>, FitError>>()?;
    let subjects: Vec<Subject<2>> = chains
        .iter()
        .map(|(band, chain)| Subject {
            chain,
            band,
            method: options.method,
            is_new: true,
        })
        .collect();
    let fits = copies::fit_all(
        &subjects,
        &|index| fit_chain(chains[index].1.clone(), options, cancel).map(Arc::new),
        cancel,
    );
    let mut fits = fits
        .into_iter()
        .map(|fit| fit.map(Arc::unwrap_or_clone))
        .collect::<Result<Vec<Fit>, FitError>>()?;
    for (index, fit) in separate::parted(
        &fits.iter().collect::<Vec<_>>(),
        vec![true; fits.len()],
        cancel,
    )? {
        fits[index] = fit;
    }
    Ok(fits)
}

/// [`fit`] for a curve in space. One that lies in a plane is fitted in that plane.
///
/// # Errors
///
/// As [`fit`], or if the curve twists and the method needs a plane.
pub fn fit_in_space(curve: &Curve<3>, options: &FitOptions) -> Result<Fit<3>, FitError> {
    options.validate()?;
    fit_chain(
        Arc::new(curve.chain(options.tolerance)?),
        options,
        &Cancel::default(),
    )
}

#[cfg(feature = "gui")]
pub(crate) type TypedFit = crate::geometry::ByDimension<Arc<Fit>, Arc<Fit<3>>>;

/// All that fitting does differently in the plane and in space.
pub(crate) trait Fittable<const D: usize> {
    fn draft(context: &FitContext<D>) -> Result<Draft<D>, FitError>;

    /// A fit for each of `subjects`. `fit` makes that of one by itself. In the plane, equal curves share one search.
    fn fit_all(
        subjects: &[Subject<D>],
        fit: FitOne<D>,
        cancel: &Cancel,
    ) -> Vec<Result<Arc<Fit<D>>, FitError>> {
        map_indices(subjects.len(), &|index| {
            cancel.check().and_then(|()| fit(index))
        })
    }

    /// New fits, by index, for those of `fits` that cross one that is new. Paths in space are not parted.
    fn parted(
        _fits: &[&Fit<D>],
        _is_new: Vec<bool>,
        _cancel: &Cancel,
    ) -> Result<BTreeMap<usize, Fit<D>>, FitError> {
        Ok(BTreeMap::new())
    }

    /// Where each of `fits` crosses itself or another, although the curves do not. Nothing is parted.
    fn crossings_of(fits: &[&Fit<D>]) -> Vec<Vec<Vector>> {
        vec![Vec::new(); fits.len()]
    }

    /// The necks that would keep `fit` from crossing itself, in this round of parting.
    fn necks_within(_fit: &Fit<D>, _round: i32) -> Vec<Neck> {
        Vec::new()
    }

    /// Whether the chain lies in no plane, as far as `tolerance` can tell.
    #[cfg(feature = "gui")]
    fn is_twisted(&self, _tolerance: f64) -> bool {
        false
    }

    /// `fit` under the type of its dimension, for what can be done in only one of them.
    #[cfg(feature = "gui")]
    fn typed(fit: Arc<Fit<D>>) -> TypedFit;
}

/// [`fit`] for a curve that is already a chain, with valid options.
pub(crate) fn fit_chain<const D: usize>(
    chain: Arc<Chain<D>>,
    options: &FitOptions,
    cancel: &Cancel,
) -> Result<Fit<D>, FitError>
where
    Chain<D>: Fittable<D>,
{
    fit_steered(&chain, None, options, cancel, None)
}

/// [`fit_chain`] within `band`, which may be narrower than the chain's own steering asks.
pub(crate) fn fit_in_band<const D: usize>(
    chain: &Arc<Chain<D>>,
    band: Band,
    options: &FitOptions,
    cancel: &Cancel,
) -> Result<Fit<D>, FitError>
where
    Chain<D>: Fittable<D>,
{
    fit_steered(chain, Some(band), options, cancel, None)
}

fn fit_steered<const D: usize>(
    chain: &Arc<Chain<D>>,
    band: Option<Band>,
    options: &FitOptions,
    cancel: &Cancel,
    listener: Option<&Listener<D>>,
) -> Result<Fit<D>, FitError>
where
    Chain<D>: Fittable<D>,
{
    let options = &FitOptions {
        tolerance: chain.steering.tolerance.unwrap_or(options.tolerance),
        ..*options
    };
    let own = steering::checked_band(chain, options)?;
    let context = FitContext {
        listener,
        ..FitContext::new(chain, options, limit_for(chain, options), cancel)
    };
    steering::fit(chain, context, band.unwrap_or(own))
}

/// Arcs that stand in for a curve where a distance from it is needed. They are within `accuracy` of the
/// chain itself, or as near as can be proved, and are found quickly rather than being few.
pub(crate) fn arcs_within<const D: usize>(
    chain: &Chain<D>,
    accuracy: f64,
    cancel: &Cancel,
) -> Result<Fit<D>, FitError>
where
    Chain<D>: Fittable<D>,
{
    let plain = Chain {
        basis: Basis::Exact,
        displacement: 0.0,
        steering: Arc::default(),
        ..chain.clone()
    };
    let options = FitOptions {
        method: Method::Bisection,
        ..FitOptions::new(accuracy.max(smallest_tolerance(&plain)))
    };
    fit_chain(Arc::new(plain), &options, cancel)
}

/// `fit` again, within a tolerance that `necks` narrow.
fn fit_narrowed(fit: &Fit, necks: &[Neck], cancel: &Cancel) -> Result<Fit, FitError> {
    let context = FitContext {
        necks,
        earlier: Some(Earlier {
            proved: &fit.proved,
            construction: &fit.construction,
        }),
        ..FitContext::new(
            &fit.chain,
            &fit.options,
            limit_for(&fit.chain, &fit.options),
            cancel,
        )
    };
    Ok(steering::fit(&fit.chain, context, fit.band.clone())?.with_remedies_of(fit))
}

/// Runs the method. A path seldom strays from a base curve just where a noisy or repeated point
/// does, so the limit leaves room for every point only if the path has missed one.
fn fit_near_points<const D: usize>(
    chain: &Arc<Chain<D>>,
    context: FitContext<D>,
) -> Result<Fit<D>, FitError>
where
    Chain<D>: Fittable<D>,
{
    let options = context.options;
    let attempt = |context: FitContext<D>| {
        if context.limit <= chain.rounding {
            return Err(context.stalled(0.0));
        }
        Ok(Fit::of(
            Chain::<D>::draft(&context)?,
            chain.clone(),
            options,
        ))
    };
    let fit = attempt(context)?;
    match chain.data() {
        Some(data) if fit.error_bound > options.tolerance * (1.0 - RESERVE) => {
            attempt(FitContext {
                limit: limit_leaving(chain, options, data.residual),
                earlier: None,
                ..context
            })
        }
        Some(_) | None => Ok(fit),
    }
}

/// The share of the tolerance that the bound may spend.
fn limit_for<const D: usize>(chain: &Chain<D>, options: &FitOptions) -> f64 {
    limit_leaving(
        chain,
        options,
        chain.data().map_or(0.0, |data| data.spline_residual),
    )
}

/// [`limit_for`], if points are `residual` from the chain.
fn limit_leaving<const D: usize>(chain: &Chain<D>, options: &FitOptions, residual: f64) -> f64 {
    let spent = chain.rounding + chain.displacement + residual;
    // A tolerance far above the curve's size would allow arcs that have nothing to do with it.
    let widest = chain.size
        * if chain.data().is_some() {
            WANDERING_SHARE
        } else {
            1.0
        };
    (options.tolerance * (1.0 - RESERVE) - spent).min(widest)
}

/// The greatest distance from any of the points to the segments beside its foot.
fn farthest_point<const D: usize>(data: &Data<D>, proved: &[Proved<D>]) -> f64 {
    let frames: Vec<Frame<D>> = proved
        .iter()
        .map(|proved| Frame::new(&proved.segment))
        .collect();
    let distances = data.points.iter().map(|vertex| {
        let index = covering(proved, vertex.at);
        // Three each way covers a span of four arcs.
        let beside = &frames[index.saturating_sub(3)..(index + 4).min(frames.len())];
        Frame::nearest(beside, vertex.point)
    });
    distances.fold(0.0, f64::max)
}

/// Rounded up to two digits, so that the number in a message can be typed back in.
pub(crate) fn smallest_tolerance<const D: usize>(chain: &Chain<D>) -> f64 {
    let finest = (FINEST_SHARE * chain.size).max(FINEST_ROUNDINGS * chain.rounding)
        + FINEST_DISPLACEMENTS * chain.displacement;
    rounded(finest * 1.05, 2)
}
