//! Finds the very place at which each miss is worst, and what it does to the part there.

use serde::Serialize;

use super::beside::{Course, Sample, Sampler};
use super::expected::Expected;
use super::{Fault, Finding, Match, Review, Spot};
use crate::geometry::{Interval, Vector, map_in_parallel};
use crate::job::Compensation;
use crate::measure::covering;

/// Only so many of the worst misses are looked into.
const MOST_MISSES: usize = 20_000;
/// A stroke accounts for a miss if it strays by this share of it. Otherwise its curve is farther from the path.
const ACCOUNTING_SHARE: f64 = 0.9;
/// The farthest place of a curve is searched for in so many rounds of so many steps.
const ROUNDS: usize = 4;
const STEPS: usize = 24;

/// What a miss does to the part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Harm {
    /// The cut takes material that should stay.
    Lost,
    /// It leaves material that should go.
    Left,
}

pub(super) fn assess(review: &mut Review, expected: &Expected) {
    let sampler = Sampler::new(expected);
    let findings = std::mem::take(&mut review.findings);
    review.findings = findings
        .into_iter()
        .filter(|finding| !is_edge_of_uncut(finding, review, &sampler))
        .collect();
    let misses: Vec<usize> = (0..review.findings.len())
        .filter(|index| review.findings[*index].fault.is_miss())
        .take(MOST_MISSES)
        .collect();
    let found = map_in_parallel(&misses, |index| {
        worst_of(&review.findings[*index], review, &sampler)
    });
    for (index, worst) in misses.into_iter().zip(found) {
        let finding = &mut review.findings[index];
        (finding.point, finding.harm) = worst.unwrap_or((finding.point, None));
    }
}

/// Whether a deviation is only the beginning of an uncut stretch, beside a stroke that is itself in its band.
fn is_edge_of_uncut(finding: &Finding, review: &Review, sampler: &Sampler) -> bool {
    let Some((spot, row)) = finding
        .spot
        .zip(finding.row)
        .filter(|_| finding.fault == Fault::Deviation)
    else {
        return false;
    };
    let Match { pairing, uncut, .. } = &review.matches[spot.curve];
    let reach = finding.value + review.compensation.distance();
    let adjoins = |range: &Interval| {
        [range.from, range.to]
            .iter()
            .any(|end| (pairing.point(*end) - finding.point).norm() <= reach)
    };
    uncut.iter().any(adjoins)
        && samples_of(row, review, sampler)
            .iter()
            .all(|sample| sample.ratio() <= 1.0)
}

fn samples_of(row: usize, review: &Review, sampler: &Sampler) -> Vec<Sample> {
    let course = (review.compensation == Compensation::OnLine).then_some(Course::AnyLine);
    sampler.along(&review.rows[row].stroke.segment, &[], course)
}

fn worst_of(
    finding: &Finding,
    review: &Review,
    sampler: &Sampler,
) -> Option<(Vector, Option<Harm>)> {
    let expected = sampler.expected;
    let is_on_line = review.compensation == Compensation::OnLine;
    // An offset may go to either side of a part, so it says nothing of material.
    let bounds_part = |contour: usize| {
        expected.boundary_of[contour]
            .filter(|_| !matches!(review.compensation, Compensation::Offset(_)))
    };
    let harm_at = |contour: usize, foot: Vector, point: Vector| {
        // The boundaries are outlines, so the point must be clear of their error.
        let way = point - foot;
        let clear = foot + way.try_normalize(0.0)? * way.norm().max(3.0 * expected.accuracy);
        Some(
            if expected
                .boundaries
                .is_waste_beside(bounds_part(contour)?, clear)
            {
                Harm::Left
            } else {
                Harm::Lost
            },
        )
    };
    if let Some(row) = finding
        .row
        .filter(|_| finding.fault != Fault::WrongSide || !is_on_line)
    {
        let samples = samples_of(row, review, sampler);
        let out_of_band = samples.into_iter().filter(|sample| sample.ratio() > 1.0);
        let worst = out_of_band.max_by(|a, b| a.error().total_cmp(&b.error()));
        if let Some(worst) = worst.filter(|worst| worst.error() >= ACCOUNTING_SHARE * finding.value)
        {
            let foot = worst.foot;
            let harm = match bounds_part(foot.contour) {
                Some(_) if worst.radius > 0.0 => Some(if worst.excess < 0.0 {
                    Harm::Lost
                } else {
                    Harm::Left
                }),
                Some(_) => harm_at(foot.contour, foot.point, worst.point),
                None => None,
            };
            // Another pass may take what this one leaves.
            let is_finished = review.segment_index.distance(foot.point)
                <= worst.radius + worst.tolerance
                && finding.fault != Fault::WrongSide;
            let place = if finding.fault == Fault::Stray {
                worst.point
            } else {
                foot.point
            };
            return Some((
                place,
                harm.filter(|harm| *harm == Harm::Lost || !is_finished),
            ));
        }
    }
    let spot = finding.spot?;
    let contour = review.matches[spot.curve].contour;
    if !is_on_line || finding.fault == Fault::Uncut {
        return Some((
            finding.point,
            bounds_part(contour)
                .filter(|_| finding.fault != Fault::Uncut)
                .map(|_| Harm::Left),
        ));
    }
    let place = if finding.fault == Fault::WrongSide {
        finding.point
    } else {
        farthest_near(review, spot)
    };
    let nearest = review
        .segment_index
        .foot(review.segment_index.nearest(place)?, place);
    Some((place, harm_at(contour, place, nearest)))
}

/// The point of the curve that is farthest from the path, along the segment at `spot`.
fn farthest_near(review: &Review, spot: Spot) -> Vector {
    let Match { pairing, uncut, .. } = &review.matches[spot.curve];
    let whole = pairing.proved[covering(&pairing.proved, spot.at)].range;
    let away = |at: &f64| {
        review.segment_index.distance(pairing.point(*at)) / pairing.band.tolerance_at(*at)
    };
    let (mut range, mut best) = (whole, spot.at);
    for _ in 0..ROUNDS {
        best = range
            .steps(STEPS)
            .filter(|at| !uncut.iter().any(|own| (own.from..=own.to).contains(at)))
            .chain([best])
            .max_by(|a, b| away(a).total_cmp(&away(b)))
            .unwrap_or(best);
        let step = range.width() / STEPS as f64;
        range = Interval::new(whole.from.max(best - step), whole.to.min(best + step));
    }
    pairing.point(best)
}
