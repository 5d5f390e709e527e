//! Refits the paths of a drawing that cross each other where their curves do not.

use std::any::Any;
use std::collections::BTreeMap;

use super::context::Cancel;
use super::crossings::{self, Track};
use super::neck::Neck;
use super::{Fit, FitError, FitOptions, Method, fit_narrowed, limit_for};
use crate::geometry::map_in_parallel;

/// New fits for those of `fits` that need one, by index. Only [`Method::Fewest`] in the plane makes
/// the promise, so other fits are left alone.
pub(crate) fn separated<const D: usize>(
    fits: &[&Fit<D>],
    cancel: &Cancel,
) -> Result<BTreeMap<usize, Fit<D>>, FitError> {
    let flat: Option<Vec<&Fit>> = fits
        .iter()
        .map(|fit| {
            (*fit as &dyn Any)
                .downcast_ref::<Fit>()
                .filter(|fit| fit.options.method == Method::Fewest)
        })
        .collect();
    let Some(flat) = flat.filter(|flat| flat.len() > 1) else {
        return Ok(BTreeMap::new());
    };
    let refitted: Box<dyn Any> = Box::new(in_plane(&flat, cancel)?);
    Ok(refitted
        .downcast()
        .map_or_else(|_| BTreeMap::new(), |same| *same))
}

/// Replaces each of `fits` that [`separated`] has a new fit for.
pub(crate) fn separate<const D: usize>(
    mut fits: Vec<&mut Fit<D>>,
    cancel: &Cancel,
) -> Result<(), FitError> {
    let shared: Vec<&Fit<D>> = fits.iter().map(|fit| &**fit).collect();
    for (index, fit) in separated(&shared, cancel)? {
        *fits[index] = fit;
    }
    Ok(())
}

fn in_plane(fits: &[&Fit], cancel: &Cancel) -> Result<BTreeMap<usize, Fit>, FitError> {
    let mut refitted: BTreeMap<usize, Fit> = BTreeMap::new();
    let mut is_new = vec![true; fits.len()];
    for round in 0..crossings::ROUNDS {
        cancel.check()?;
        let latest = |index: usize| refitted.get(&index).unwrap_or(fits[index]);
        let tracks: Vec<Track> = (0..fits.len())
            .map(|index| track_of(latest(index)))
            .collect();
        let mut necks: BTreeMap<usize, Vec<Neck>> = BTreeMap::new();
        for needed in crossings::between(&tracks, &is_new, round) {
            let own = || tracks[needed.track].necks.to_vec();
            necks
                .entry(needed.track)
                .or_insert_with(own)
                .push(needed.neck);
        }
        let necks: Vec<(usize, Vec<Neck>)> = necks
            .into_iter()
            .filter(|(_, necks)| necks.len() <= crossings::MOST_NECKS)
            .collect();
        let outcomes = map_in_parallel(&necks, |(index, necks)| {
            fit_narrowed(latest(*index), necks, cancel)
        });
        is_new.fill(false);
        for ((index, _), outcome) in necks.iter().zip(outcomes) {
            match outcome {
                Ok(fit) => {
                    refitted.insert(*index, fit);
                    is_new[*index] = true;
                }
                Err(FitError::Cancelled) => return Err(FitError::Cancelled),
                // The fit that there is still holds the tolerance.
                Err(_) => {}
            }
        }
        if !is_new.contains(&true) {
            break;
        }
    }
    Ok(refitted)
}

pub(super) fn track_of(fit: &Fit) -> Track<'_> {
    Track {
        chain: &fit.chain,
        proved: &fit.proved,
        count: fit.path.segments().len(),
        limit: limit_for(
            &fit.chain,
            &FitOptions {
                tolerance: fit.band.coarsest(),
                ..fit.options
            },
        ),
        necks: &fit.construction.necks,
    }
}
