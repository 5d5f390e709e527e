//! The last stage of fitting a drawing, once every curve has its own fit. The job is resolved, which parts
//! crossings and, for a kerf, joins pieces and drops copies. Only the contours that this changes are
//! fitted again, and each curve is told what to show.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use super::slot::{Merged, Passes};
use super::{Analysis, Slots};
use crate::app::platform::{Instant, Report, TaskError, Work};
use crate::arc::Segment;
use crate::curve::Chain;
use crate::document::{CurveId, Document, FileError};
use crate::fit::{Cancel, Fit, Fittable, fit_chain};
use crate::geometry::map_indices;
use crate::job::{Contour, Job, Reading, is_cut};

#[macro_rules_derive(Portable!)]
pub(crate) struct FittedJob<const D: usize> {
    pub job: Arc<Job<D>>,
    /// The same job as a machine cuts it. The parts are found in this, and toolpaths are judged by it.
    pub tidied: Arc<Job<D>>,
    /// One for each contour of `job` that is cut.
    pub fits: Vec<Arc<Fit<D>>>,
    /// The same before any crossings were parted, for the next job to take over.
    alone: Vec<Arc<Analysis<D>>>,
    /// And as they were shown.
    analyses: Vec<Arc<Analysis<D>>>,
}

/// What a curve shows in place of its own fits.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(super) enum Shown<const D: usize> {
    /// Fits of the same curve, which keep clear of its neighbours or allow for a copy.
    Refitted(Passes<D>),
    Merged(Merged<D>),
}

/// The job, and what each curve shows if that is not its own fits.
pub(super) type Settled<const D: usize> = (Arc<FittedJob<D>>, BTreeMap<CurveId, Shown<D>>);

/// Whether a contour is still the one curve that it came from, so that a place on one is a place on the other.
fn is_whole_curve<const D: usize>(contour: &Contour<D>) -> bool {
    let shape = |chain: &Chain<D>| (chain.pieces.len(), chain.closure, chain.bounds);
    matches!(&contour.pieces[..], [only] if shape(&only.chain) == shape(&contour.chain))
}

/// Whether two fits of one curve differ only by rounding.
fn is_alike<const D: usize>(one: &Fit<D>, other: &Fit<D>) -> bool {
    /// Their joints and middles agree to this share of the tolerance.
    const ROUNDING: f64 = 1e-4;
    let [own, theirs] = [one, other].map(|fit| fit.path().segments());
    let agree = |(a, b): (&Segment<D>, &Segment<D>)| {
        (a.start - b.start)
            .norm()
            .max((a.mid_pose().point - b.mid_pose().point).norm())
            <= ROUNDING * one.band.finest()
    };
    std::ptr::eq(one, other)
        || Arc::ptr_eq(&one.chain, &other.chain)
            && one.options == other.options
            && one.band == other.band
            && one.crossings == other.crossings
            && own.len() == theirs.len()
            && own.iter().zip(theirs).all(agree)
}

/// A curve that has no fit is left out, which the Fit panel and the verdict both say. But one that fails only
/// by itself stays, as a piece does that is to keep to the inside of the ring that it is part of.
fn resolve<const D: usize>(
    document: &Document,
    slots: &Slots<D>,
    cancel: &Cancel,
) -> Result<Job<D>, FileError> {
    let known = |id: CurveId| slots.get(&id).map(|slot| slot.chains().to_vec());
    let has_failed = |id: CurveId| {
        slots
            .get(&id)
            .is_none_or(|slot| slot.own_passes().is_none())
    };
    let failed: Vec<CurveId> = document
        .entries()
        .filter(|entry| is_cut(entry) && has_failed(entry.id))
        .map(|entry| entry.id)
        .collect();
    let is_sound = |job: &Job<D>| {
        job.to_cut()
            .iter()
            .all(|contour| !(is_whole_curve(contour) && has_failed(contour.id)))
    };
    if !failed.is_empty()
        && let Ok(job) = Job::new(document, Reading::AsDrawn, known, cancel)
        && is_sound(&job)
    {
        return Ok(job);
    }
    let mut fitted = document.clone();
    failed.into_iter().for_each(|id| fitted.remove(id));
    Ok(Job::new(&fitted, Reading::AsDrawn, known, cancel)?)
}

/// The contours of `job` that `earlier` has too, each with its index there. They get its chain and outline.
fn take_over<const D: usize>(job: &mut Job<D>, earlier: &Job<D>) -> HashMap<usize, usize> {
    let key = |contour: &Contour<D>| {
        let sources: Vec<_> = contour
            .pieces
            .iter()
            .map(|piece| Arc::as_ptr(&piece.chain))
            .collect();
        (
            sources,
            contour.chain.pieces.len(),
            contour.chain.displacement.to_bits(),
        )
    };
    let before: HashMap<_, usize> = earlier
        .to_cut()
        .iter()
        .enumerate()
        .map(|(index, contour)| (key(contour), index))
        .collect();
    let mut same = HashMap::new();
    for (index, contour) in job
        .contours
        .iter_mut()
        .enumerate()
        .filter(|(_, contour)| contour.is_cut && !contour.pieces.is_empty())
    {
        if let Some(&old) = before.get(&key(contour)) {
            contour.chain = earlier.contours[old].chain.clone();
            contour.outline = earlier.contours[old].outline.clone();
            same.insert(index, old);
        }
    }
    same
}

#[macro_rules_derive(Portable!)]
pub(super) struct Settling<const D: usize> {
    pub document: Document,
    pub slots: Slots<D>,
    pub earlier: Option<Arc<FittedJob<D>>>,
}

impl<const D: usize> Work for Settling<D>
where
    Chain<D>: Fittable<D>,
{
    type Output = Settled<D>;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        Ok(settle(
            &self.document,
            &self.slots,
            self.earlier.as_deref(),
            cancel,
        )?)
    }
}

fn settle<const D: usize>(
    document: &Document,
    slots: &Slots<D>,
    earlier: Option<&FittedJob<D>>,
    cancel: &Cancel,
) -> Result<Settled<D>, FileError>
where
    Chain<D>: Fittable<D>,
{
    let mut job = resolve(document, slots, cancel)?;
    let same = earlier.map_or(HashMap::new(), |earlier| take_over(&mut job, &earlier.job));
    let own = |contour: &Contour<D>| {
        slots
            .get(&contour.id)?
            .own_passes()?
            .get(contour.pass)
            .cloned()
    };
    let analysed =
        |fit: Arc<Fit<D>>, time: Duration| Arc::new(Analysis::new(fit, time, document.offset));
    let alone = map_indices(job.to_cut().len(), &|index| {
        let contour = &job.contours[index];
        let known = own(contour).filter(|own| Arc::ptr_eq(&own.fit.chain, &contour.chain));
        if let Some(known) = known.or_else(|| Some(earlier?.alone[*same.get(&index)?].clone())) {
            return Ok(known);
        }
        let began = Instant::now();
        let fit = fit_chain(contour.chain.clone(), &document.options, cancel)
            .and_then(|mut fit| fit.find_remedies(cancel).map(|()| fit));
        Ok(analysed(
            fit.map_err(|error| document.fault(contour.id, error))?
                .into(),
            began.elapsed(),
        ))
    });
    let alone = alone.into_iter().collect::<Result<Vec<_>, FileError>>()?;
    let fits = job.fit_each(&|index| Ok(alone[index].fit.clone()), cancel)?;
    // Equal curves get the path of the first. What is on show already stays, so that an edit redraws only its own curve.
    let analyses = map_indices(fits.len(), &|index| {
        let before = earlier
            .zip(same.get(&index))
            .map(|(earlier, old)| &earlier.analyses[*old]);
        let known = [&alone[index]]
            .into_iter()
            .chain(before)
            .find(|own| is_alike(&own.fit, &fits[index]));
        known
            .cloned()
            .unwrap_or_else(|| analysed(fits[index].clone(), alone[index].time))
    });

    // A copy is in no contour, and so draws nothing.
    let in_none = || Merged {
        drawn: Vec::new(),
        contour: None,
        pieces: Arc::new([]),
    };
    let mut shown: BTreeMap<CurveId, Shown<D>> = job
        .repeats
        .iter()
        .flat_map(|repeat| &repeat.contour.pieces)
        .map(|piece| (piece.id, Shown::Merged(in_none())))
        .collect();
    for (contour, analysis) in job.contours.iter().zip(analyses.iter().cloned()) {
        if is_whole_curve(contour) {
            // Only curves in the plane are ever refitted, and each of those is its own only pass.
            if own(contour).is_none_or(|own| !Arc::ptr_eq(&own, &analysis)) {
                shown.insert(contour.id, Shown::Refitted(Arc::new([analysis])));
            }
            continue;
        }
        let pieces: Arc<[CurveId]> = contour.pieces.iter().map(|piece| piece.id).collect();
        for &id in pieces.iter() {
            shown.insert(
                id,
                Shown::Merged(Merged {
                    contour: Some(analysis.clone()),
                    pieces: pieces.clone(),
                    ..in_none()
                }),
            );
        }
        // The curve that names a contour draws it. That of a line across a gap also draws itself.
        let with_own = || Merged {
            drawn: own(contour).into_iter().collect(),
            contour: own(contour),
            ..in_none()
        };
        let leader = shown
            .entry(contour.id)
            .or_insert_with(|| Shown::Merged(with_own()));
        if let Shown::Refitted(passes) = leader {
            *leader = Shown::Merged(Merged {
                drawn: passes.to_vec(),
                contour: passes.first().cloned(),
                ..in_none()
            });
        }
        if let Shown::Merged(merged) = leader {
            merged.drawn.push(analysis);
        }
    }
    let mut tidied = job.tidied()?;
    if let (Some(tidied), Some(earlier)) = (&mut tidied, earlier) {
        take_over(tidied, &earlier.tidied);
    }
    let job = Arc::new(job);
    Ok((
        Arc::new(FittedJob {
            tidied: tidied.map_or_else(|| job.clone(), Arc::new),
            job,
            fits: analyses.iter().map(|own| own.fit.clone()).collect(),
            alone,
            analyses,
        }),
        shown,
    ))
}
