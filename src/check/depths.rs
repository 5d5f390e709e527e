//! Finds how deep each contour is cut, over all its laps, and where it does not go through the stock.

use std::collections::HashMap;

use super::merging::line_range;
use super::{Fault, Finding, Match, Review, Spot};
use crate::geometry::{Vector, map_indices};
use crate::motion::{LEAST_BETWEEN_TABS, LONGEST_TAB, SAME_HEIGHT};

/// A cut goes through if it comes within this many millimetres of the bottom, which allows for rounded numbers.
pub(super) const THROUGH: f64 = 0.005;
/// Tabs take at most this share of a contour. With a larger share, a hole that is hardly begun would pass.
pub(super) const TAB_SHARE: f64 = 0.5;
/// The depth is taken every so many millimetres, and at most so often along one segment.
const STEP: f64 = 0.5;
const MOST_STEPS: f64 = 400.0;
/// Laps within so many tolerances of each other are in the same groove.
const SAME_GROOVE: f64 = 2.0;

/// How deep one contour is cut, over all its laps. Heights are in the document's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub struct Depth {
    /// The name of its curve.
    pub name: String,
    /// The Z of its deepest place.
    pub lowest: f64,
    /// The Z of its shallowest place, which may be a tab.
    pub highest: f64,
}

/// The depth at one place of a curve, in millimetres.
#[derive(Clone, Copy)]
struct Sounding {
    at: f64,
    point: Vector,
    z: f64,
    row: usize,
}

pub(super) struct Sounder<'a> {
    review: &'a Review,
    /// The length of a millimetre.
    millimetre: f64,
    /// The later laps of each row that has any.
    laps: HashMap<usize, Vec<usize>>,
    /// The Z that all of the path is cut to, if it is level.
    level: Option<f64>,
}

impl<'a> Sounder<'a> {
    pub fn new(review: &'a Review, millimetre: f64) -> Self {
        let mut laps: HashMap<usize, Vec<usize>> = HashMap::new();
        for row in &review.rows {
            if let Some(first) = row.repeats {
                laps.entry(first).or_default().push(row.number);
            }
        }
        let mut sounder = Self {
            review,
            millimetre,
            laps,
            level: None,
        };
        let lowest = review
            .rows
            .iter()
            .flat_map(|row| row.stroke.heights)
            .flatten()
            .reduce(f64::min);
        let distinct = || review.rows.iter().filter(|row| row.repeats.is_none());
        sounder.level =
            lowest.filter(|z| distinct().all(|row| sounder.lap_at(row.number, *z).is_some()));
        sounder
    }

    fn laps_of(&self, row: usize) -> impl Iterator<Item = usize> {
        [row]
            .into_iter()
            .chain(self.laps.get(&row).into_iter().flatten().copied())
    }

    /// The lap of `row` that is level at `z`.
    fn lap_at(&self, row: usize, z: f64) -> Option<usize> {
        self.laps_of(row)
            .find(|lap| self.review.rows[*lap].stroke.heights == Some([z; 2]))
    }

    fn soundings(
        &self,
        Match {
            pairing,
            rows,
            uncut,
            ..
        }: &Match,
    ) -> Vec<Sounding> {
        let review = self.review;
        let mut all = Vec::new();
        for (proved, &row) in pairing.proved.iter().zip(rows) {
            let own = &review.rows[row];
            let segment = &own.stroke.segment;
            let steps = if self.level.is_some() {
                2.0
            } else {
                (segment.length() / (STEP * self.millimetre))
                    .ceil()
                    .min(MOST_STEPS)
            };
            for at in proved
                .range
                .steps(steps as usize)
                .filter(|at| !uncut.iter().any(|range| range.surrounds(*at)))
            {
                let point = pairing.point(at);
                let deepest = self
                    .level
                    .and_then(|z| Some((z, self.lap_at(row, z)?)))
                    .or_else(|| {
                        let centre = segment.point(segment.share_of(point));
                        let near = review
                            .segment_index
                            .within(centre, SAME_GROOVE * own.tolerance)
                            .flat_map(|row| self.laps_of(row));
                        let heights = near.filter_map(|lap| {
                            Some((review.rows[lap].stroke.height_at(centre)?, lap))
                        });
                        heights.min_by(|a, b| a.0.total_cmp(&b.0))
                    });
                all.extend(deepest.map(|(z, row)| Sounding { at, point, z, row }));
            }
        }
        all
    }

    /// The depth of each curve that is cut at a known Z, and a finding for each that stays above `bottom`.
    pub fn depths(&self, bottom: Option<f64>) -> (Vec<Depth>, Vec<Finding>) {
        let of_curve = |curve: usize| {
            let found = &self.review.matches[curve];
            let soundings = self.soundings(found);
            let heights = || soundings.iter().map(|own| own.z * self.millimetre);
            let depth = Depth {
                name: found.name.to_string(),
                lowest: heights().reduce(f64::min)?,
                highest: heights().reduce(f64::max)?,
            };
            Some((
                depth,
                bottom.and_then(|bottom| self.shortfall(curve, &soundings, bottom)),
            ))
        };
        let (depths, findings): (Vec<_>, Vec<_>) =
            map_indices(self.review.matches.len(), &of_curve)
                .into_iter()
                .flatten()
                .unzip();
        (depths, findings.into_iter().flatten().collect())
    }

    /// Whether a stretch slopes down from one of its ends, as under a ramp that is not cut again. A tab is level on top,
    /// or slopes both ways.
    fn is_under_ramp(&self, run: &[Sounding]) -> bool {
        let highest = run.iter().map(|own| own.z).fold(f64::MIN, f64::max);
        let is_near =
            |a: &Sounding, b: &Sounding| (a.point - b.point).norm() <= 2.0 * STEP * self.millimetre;
        let ends = [&run[0], &run[run.len() - 1]];
        let has_top_at = |end: &&Sounding| {
            run.iter()
                .filter(|own| own.z >= highest - SAME_HEIGHT)
                .all(|own| is_near(own, end))
        };
        !is_near(ends[0], ends[1]) && ends.iter().filter(|end| has_top_at(end)).count() == 1
    }

    /// There is one unless all that stays above `bottom` is tabs.
    fn shortfall(&self, curve: usize, soundings: &[Sounding], bottom: f64) -> Option<Finding> {
        let is_shallow = |own: &Sounding| own.z > bottom + THROUGH;
        let length = |run: &[Sounding]| {
            run.array_windows()
                .map(|[a, b]| (b.point - a.point).norm())
                .sum::<f64>()
        };
        let runs = soundings
            .chunk_by(|a, b| is_shallow(a) == is_shallow(b))
            .filter(|run| is_shallow(&run[0]));
        let mut runs: Vec<Vec<Sounding>> = runs.map(<[_]>::to_vec).collect();
        let are_one = |early: &[Sounding], late: &[Sounding]| {
            (late[0].point - early[early.len() - 1].point).norm()
                < LEAST_BETWEEN_TABS * self.millimetre
        };
        runs.dedup_by(|late, early| are_one(early, late).then(|| early.append(late)).is_some());
        let is_closed = self.review.matches[curve].pairing.chain.closure.is_closed();
        if is_closed && runs.len() > 1 && are_one(runs.last()?, &runs[0]) {
            let first = runs.remove(0);
            runs.last_mut()?.extend(first);
        }
        if soundings.iter().any(|own| !is_shallow(own))
            && runs.iter().map(|run| length(run)).sum::<f64>() <= TAB_SHARE * length(soundings)
        {
            runs.retain(|run| {
                length(run) > LONGEST_TAB * self.millimetre || self.is_under_ramp(run)
            });
        }
        let highest = runs.iter().flatten().map(|own| own.z).reduce(f64::max)?;
        let worst: Vec<&Sounding> = runs
            .iter()
            .flatten()
            .filter(|own| own.z >= highest - SAME_HEIGHT)
            .collect();
        let worst = worst[worst.len() / 2];
        let lines = runs
            .iter()
            .flatten()
            .filter_map(|own| self.review.rows[own.row].stroke.line);
        Some(Finding {
            row: Some(worst.row),
            spot: Some(Spot {
                curve,
                at: worst.at,
            }),
            lines: line_range(lines),
            ..Finding::new(
                Fault::NotThrough,
                worst.point,
                (highest - bottom) * self.millimetre,
            )
        })
    }
}
