//! Chooses how many decimals a program gets, and writes its numbers.

use crate::document::{FileError, Machine, Units};
use crate::fit::RESERVE;
use crate::geometry::rounded;
use crate::text::significant;

/// Rounding moves a point by up to 0.71 of the last decimal place. An arc's centre moves as far and
/// its radius twice as far; this many places covers both.
const ROUNDING_PLACES: f64 = 2.5;

/// By default rounding takes at most this share of what fits leave unspent. The rest is for arcs
/// that are written as lines.
const RESERVE_SHARE: f64 = 0.6;

/// With fixed decimals, rounding may take at most this share of the tolerance. More would leave the
/// fit so little that it took many more arcs.
const MOST_SPENT: f64 = 0.7;

const FEWEST_DECIMALS: u32 = 3;
const MOST_DECIMALS: u32 = 12;

/// A figure that is this much larger is still no smaller once it is rounded to two digits.
const ROUNDED_UP: f64 = 1.05;

/// How numbers are written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    pub decimals: u32,
}

impl Precision {
    /// As fine as the tolerance calls for, within what the controller reads.
    pub fn for_machine(machine: &Machine, units: Units, tolerance: f64) -> Result<Self, FileError> {
        let free = Self::for_tolerance(machine.decimals, tolerance)?;
        match machine
            .controller
            .and_then(|controller| Some((controller, controller.most_decimals(units)?)))
        {
            Some((controller, most)) if free.decimals > most => {
                let capped = Self::for_tolerance(Some(most), tolerance)
                    .ok()
                    .filter(|_| machine.decimals.is_none());
                let least = significant(Self { decimals: most }.least_tolerance(), 2);
                capped.ok_or_else(|| FileError::setting(format!("decimals: {} reads at most {most} decimals in {}, which hold a tolerance of {least} or more", controller.name(), units.symbol())))
            }
            _ => Ok(free),
        }
    }

    /// The finest tolerance that can be written for `machine`, to two figures.
    pub fn least_tolerance_for(machine: &Machine, units: Units) -> f64 {
        let most = machine
            .controller
            .and_then(|controller| controller.most_decimals(units));
        Self {
            decimals: machine
                .decimals
                .or(most)
                .unwrap_or(MOST_DECIMALS)
                .min(MOST_DECIMALS),
        }
        .least_tolerance()
    }

    fn least_tolerance(self) -> f64 {
        rounded(self.error() / MOST_SPENT * ROUNDED_UP, 2)
    }

    fn for_tolerance(fixed: Option<u32>, tolerance: f64) -> Result<Self, FileError> {
        let within = |share: f64, fewest: u32| {
            (fewest..=MOST_DECIMALS)
                .map(|decimals| Self { decimals })
                .find(|precision| precision.error() <= share * tolerance)
        };
        let least = within(MOST_SPENT, 1).ok_or_else(|| {
            FileError::setting(format!(
                "tolerance: {tolerance:e} is too fine for the {MOST_DECIMALS} decimals of G-code"
            ))
        })?;
        match fixed {
            None => Ok(
                within(RESERVE_SHARE * RESERVE, FEWEST_DECIMALS).unwrap_or(Self {
                    decimals: MOST_DECIMALS,
                }),
            ),
            Some(decimals) if (least.decimals..=MOST_DECIMALS).contains(&decimals) => {
                Ok(Self { decimals })
            }
            Some(decimals) => Err(FileError::setting(format!(
                "decimals: {decimals} cannot hold a tolerance of {tolerance}; use from {} to {MOST_DECIMALS}, or a larger tolerance",
                least.decimals
            ))),
        }
    }

    /// The size of the last decimal place.
    pub(super) fn place(self) -> f64 {
        0.1_f64.powi(self.decimals as i32)
    }

    /// The most that rounding moves a cut.
    pub fn error(self) -> f64 {
        ROUNDING_PLACES * self.place()
    }

    /// Whether rounding fits in what every fit leaves unspent.
    pub fn is_free(self, tolerance: f64) -> bool {
        self.error() <= RESERVE_SHARE * RESERVE * tolerance
    }

    pub fn round(self, value: f64) -> f64 {
        let scale = 10.0_f64.powi(self.decimals as i32);
        (value * scale).round() / scale + 0.0
    }

    /// With a decimal point, and with no exponent, trailing zeros or negative zero.
    pub fn text(self, value: f64) -> String {
        let text = format!("{:.*}", self.decimals as usize, self.round(value));
        let kept = text
            .trim_end_matches('0')
            .len()
            .max(text.len() + 1 - self.decimals as usize);
        text[..kept].to_owned()
    }
}
