//! grbl and Marlin cut an arc as equal chords, whose ends are on it. This says how many, and how far they stray.

use std::f64::consts::TAU;

/// The firmware counts in single precision, so a count that is within this share of a whole number may fall short
/// of it. We take it that it does.
const COUNT_DOUBT: f64 = 1e-4;
/// An arc that we write is this share longer than its chords need, so that rounding it cannot lose one.
const COUNT_MARGIN: f64 = 2e-3;

/// Marlin's `MIN_CIRCLE_SEGMENTS`, and its `MIN_ARC_SEGMENT_MM` in millimetres.
const MARLIN_CHORDS_TO_A_CIRCLE: f64 = 72.0;
const MARLIN_SHORTEST_CHORD: f64 = 0.1;

/// Each firmware's `N_ARC_CORRECTION`, and the share of the radius that one turn in single precision may lose.
const GRBL_ARC_CORRECTION: usize = 12;
const MARLIN_ARC_CORRECTION: usize = 25;
const DRIFT: f64 = 0.75 * f32::EPSILON as f64;

/// A fit leaves grbl's chords this many times `$12`. With less, more arcs have to be split, and more costs arcs in
/// the fit. On lettering and on splines the sum is least here.
const GRBL_RESERVE: f64 = 1.6;
/// It never leaves chords more than this share of its tolerance.
const MOST_RESERVE: f64 = 0.8;

/// A controller's rule for dividing arcs. Its lengths are in millimetres, unless it has been scaled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Chording {
    /// `$12`, the sagitta that it aims at. It rounds the count down, so a short arc strays up to four times as far.
    Grbl {
        tolerance: f64,
    },
    Marlin {
        shortest: f64,
        longest: f64,
    },
}

impl Chording {
    pub fn marlin(longest: f64) -> Self {
        Self::Marlin {
            shortest: MARLIN_SHORTEST_CHORD.min(longest),
            longest,
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        match self {
            Self::Grbl { tolerance } => Self::Grbl {
                tolerance: tolerance * factor,
            },
            Self::Marlin { shortest, longest } => Self::Marlin {
                shortest: shortest * factor,
                longest: longest * factor,
            },
        }
    }

    /// The count before grbl rounds it down. It is not a number for a radius under half the tolerance.
    fn grbl_count(tolerance: f64, radius: f64, sweep: f64) -> f64 {
        0.5 * sweep * radius / (tolerance * (2.0 * radius - tolerance)).sqrt()
    }

    fn count_within(self, doubt: f64, radius: f64, sweep: f64) -> usize {
        let sweep = sweep.abs() * (1.0 - doubt);
        let count = match self {
            Self::Grbl { tolerance } => Self::grbl_count(tolerance, radius, sweep),
            Self::Marlin { shortest, longest } => {
                let wanted = (MARLIN_CHORDS_TO_A_CIRCLE * sweep / TAU)
                    .max(radius * sweep / longest)
                    .ceil();
                wanted.min(radius * sweep / shortest)
            }
        };
        // Both hold the count in 16 bits.
        (count as usize).clamp(1, u16::MAX.into())
    }

    /// How many chords an arc becomes.
    pub fn count(self, radius: f64, sweep: f64) -> usize {
        self.count_within(COUNT_DOUBT, radius, sweep)
    }

    fn sagitta_of(count: usize, radius: f64, sweep: f64) -> f64 {
        2.0 * radius * (sweep / count as f64 / 4.0).sin().powi(2)
    }

    /// How far those chords are from the arc.
    pub fn sagitta(self, radius: f64, sweep: f64) -> f64 {
        Self::sagitta_of(self.count(radius, sweep), radius, sweep)
    }

    /// How far they may stray from an arc whose numbers are still to be rounded, by us and by the firmware. That turns
    /// the radius from chord to chord in single precision, and only now and then works it out afresh.
    pub fn straying(self, radius: f64, sweep: f64) -> f64 {
        let count = self.count_within(COUNT_MARGIN, radius, sweep);
        let between_corrections = if matches!(self, Self::Grbl { .. }) {
            GRBL_ARC_CORRECTION
        } else {
            MARLIN_ARC_CORRECTION
        };
        let roundings = if count == 1 {
            0
        } else {
            count.min(between_corrections + 1)
        };
        Self::sagitta_of(count, radius, sweep) + radius * roundings as f64 * DRIFT
    }

    /// The share of an arc that grbl's chords would fill exactly. Split there, neither part strays beyond `$12`.
    pub fn even_share(self, radius: f64, sweep: f64) -> Option<f64> {
        let Self::Grbl { tolerance } = self else {
            return None;
        };
        let count = Self::grbl_count(tolerance, radius, sweep.abs());
        let share = self.count_within(COUNT_MARGIN, radius, sweep) as f64
            * (1.0 + 2.0 * COUNT_MARGIN)
            / count;
        (share < 1.0).then_some(share)
    }

    /// How far its chords can stray. Marlin's do most at the radius where both its rules give the same count, apart
    /// from those of arcs that are hardly longer than its shortest chord.
    pub fn worst_sagitta(self) -> f64 {
        match self {
            Self::Grbl { tolerance } => 4.0 * tolerance,
            Self::Marlin { longest, .. } => longest * TAU / MARLIN_CHORDS_TO_A_CIRCLE / 8.0,
        }
    }

    /// How much of `tolerance` a fit should leave for the chords.
    pub fn reserve(self, tolerance: f64) -> f64 {
        let wanted = if let Self::Grbl { tolerance } = self {
            GRBL_RESERVE * tolerance
        } else {
            self.worst_sagitta()
        };
        wanted.min(MOST_RESERVE * tolerance)
    }

    /// Below this tolerance, paying for the chords takes over a third more segments.
    pub fn least_tolerance(self) -> f64 {
        match self {
            Self::Grbl { tolerance } => 4.5 * tolerance,
            Self::Marlin { .. } => 1.8 * self.worst_sagitta(),
        }
    }
}
