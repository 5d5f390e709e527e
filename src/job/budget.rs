//! Finds the tightest tolerance at which some curves take no more than a given number of segments.
//! It scans down in large steps, and then halves the last one.

use super::comparison::job_with;
use super::{Curves, JobError, Score};
use crate::curve::Chain;
use crate::fit::{Cancel, FitError, FitOptions};
use crate::geometry::{in_either, rounded};

/// The scan down from the drawing's size takes steps of this factor, and stops when a fit takes
/// this many times the budget and a few more. Counts do not fall quite steadily with the tolerance.
const SCAN_FACTOR: f64 = 3.0;
const WELL_PAST: f64 = 1.3;
/// The scan ends at this share of the drawing's size, even if no curve calls it too small. A count that has then
/// stayed the same for so many steps does not depend on the tolerance.
const FINEST_SHARE: f64 = 1e-12;
const STEADY_TRIES: usize = 4;
/// The last step of the scan is halved this often, which gives three figures. Each halving costs a
/// fit.
const HALVINGS: usize = 10;

/// No tolerance is loose enough to bring the curves down to the number of segments that was asked
/// for.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[macro_rules_derive(Portable!)]
pub(crate) enum UnmetBudget {
    #[error(
        "the corners alone need {needed} segments, which is more than {most}; the fewest at any tolerance is {fewest}"
    )]
    Corners {
        needed: usize,
        most: usize,
        fewest: usize,
    },
    #[error("no tolerance brings this method down to {most} segments; the fewest is {fewest}")]
    Method { most: usize, fewest: usize },
}

/// What a search needs to know of a curve.
struct CurveSize {
    size: f64,
    /// How many parts the corners that must stay divide it into.
    runs: usize,
}

impl CurveSize {
    fn of<const D: usize>(chain: &Chain<D>, corner_angle: f64) -> Self {
        Self {
            size: chain.size,
            runs: chain.runs(corner_angle).len(),
        }
    }
}

/// Rounds to three figures, so that the answer can be typed back in.
fn tidy(tolerance: f64) -> f64 {
    rounded(tolerance, 3)
}

/// The tightest tolerance that was found at which `curves` take at most `most` segments.
pub(crate) fn tightest(
    curves: &Curves,
    options: &FitOptions,
    most: usize,
    cancel: &Cancel,
) -> Result<Result<Score, UnmetBudget>, JobError> {
    let angle = if options.method.smooths_corners() {
        options.corner_degrees.to_radians()
    } else {
        0.0
    };
    let sizes: Vec<CurveSize> = match curves {
        Curves::Drawing(document) => in_either!(job_with(document, options, cancel)?, job => {
         job.to_cut().iter().map(|contour| CurveSize::of(&contour.chain, angle)).collect()
        }),
        Curves::Pass(chain) => vec![CurveSize::of(chain, angle)],
    };
    let for_corners: usize = sizes.iter().map(|curve| curve.runs).sum();
    let score = |tolerance: f64| {
        Score::measure(
            curves,
            &FitOptions {
                tolerance,
                ..*options
            },
            cancel,
        )
    };
    let mut best = None;
    let mut fewest = usize::MAX;
    let size = sizes
        .iter()
        .map(|curve| curve.size)
        .fold(options.tolerance, f64::max);
    let mut tolerance = tidy(size);
    // The loosest try that took as many segments as the last, and how many tries have taken that number.
    let mut steady: Option<(Score, usize)> = None;
    loop {
        let (found, at_floor) = match score(tolerance) {
            Err(JobError {
                error: FitError::ToleranceTooSmall { smallest, .. },
                ..
            }) => (floor_score(smallest, score)?, true),
            // A curve that is far smaller than the tolerance may have no fit, and that says nothing of finer ones.
            Err(JobError {
                error: FitError::Stalled { .. },
                ..
            }) if best.is_some() || tolerance > options.tolerance => {
                if tolerance < options.tolerance {
                    break;
                }
                tolerance = tidy(tolerance / SCAN_FACTOR);
                continue;
            }
            found => (found?, tolerance < FINEST_SHARE * size),
        };
        fewest = fewest.min(found.segments);
        best = Some(found).filter(|found| found.segments <= most).or(best);
        let (loosest, tries) = steady
            .filter(|(first, _)| first.segments == found.segments)
            .unwrap_or((found, 0));
        steady = Some((loosest, tries + 1));
        // Lines, circles and curves with their own tolerance gain nothing from a tighter one.
        if at_floor && tries >= STEADY_TRIES && found.segments <= most {
            let own = score(options.tolerance)
                .ok()
                .filter(|own| own.segments == found.segments);
            return Ok(Ok(own.unwrap_or(loosest)));
        }
        if at_floor
            || found.segments == 0
            || found.segments as f64 > WELL_PAST * most.max(fewest) as f64 + 4.0
        {
            break;
        }
        tolerance = tidy(tolerance / SCAN_FACTOR);
    }
    let Some(mut best) = best else {
        return Ok(Err(if for_corners > most {
            UnmetBudget::Corners {
                needed: for_corners,
                most,
                fewest,
            }
        } else {
            UnmetBudget::Method { most, fewest }
        }));
    };
    let mut too_tight = best.options.tolerance / SCAN_FACTOR;
    for _ in 0..HALVINGS {
        let middle = tidy((too_tight * best.options.tolerance).sqrt());
        match score(middle) {
            Ok(found) if found.segments <= most => best = found,
            Ok(_)
            | Err(JobError {
                error: FitError::ToleranceTooSmall { .. } | FitError::Stalled { .. },
                ..
            }) => too_tight = middle,
            Err(error) => return Err(error),
        }
    }
    Ok(Ok(best))
}

/// Each curve has its own smallest tolerance, and an error names only the first.
fn floor_score(
    mut tolerance: f64,
    score: impl Fn(f64) -> Result<Score, JobError>,
) -> Result<Score, JobError> {
    loop {
        match score(tolerance) {
            Err(JobError {
                error: FitError::ToleranceTooSmall { smallest, .. },
                ..
            }) if smallest > tolerance => tolerance = smallest,
            found => return found,
        }
    }
}
