//! Rounds segments into moves that a controller will cut as meant.

use std::f64::consts::{PI, TAU};

use super::{GRBL_FULL_CIRCLE, grbl_refuses};
use crate::arc::Segment;
use crate::document::{FileError, Machine, Units};
use crate::fit::RESERVE;
use crate::geometry::{Vector, signed_angle};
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
/// In single precision, far from zero, an arc with a shorter chord in mm may become a full circle.
const SHORTEST_CHORD_IN_MM: f64 = 0.002;

/// LinuxCNC refuses radii under 0.00127 mm.
const SMALLEST_RADIUS: f64 = 0.0015;

/// An arc is written only if its ends are this many decimal places apart, its sweep is this many
/// times grbl's threshold, and rounding changes that sweep by less than this angle.
const SHORTEST_CHORD: f64 = 4.0;
const SWEEP_SAFETY: f64 = 20.0;
const SWEEP_CHANGE: f64 = 0.5;

/// Past three quarters of a turn an arc is written as two.
const GREATEST_SWEEP: f64 = 1.5 * PI + 1e-9;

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
                let least =
                    significant(Self { decimals: most }.error() / MOST_SPENT * ROUNDED_UP, 2);
                capped.ok_or_else(|| FileError::setting(format!("decimals: {} reads at most {most} in {}, which hold a tolerance of {least} or more", controller.name(), units.symbol())))
            }
            _ => Ok(free),
        }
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

    fn place(self) -> f64 {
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

/// A cutting move in a plane, in rounded numbers.
#[derive(Clone, Copy, Debug)]
pub(super) enum RoundedMove {
    Line {
        to: Vector,
    },
    Arc {
        to: Vector,
        centre: Vector,
        clockwise: bool,
    },
}

pub(super) struct Rounder {
    precision: Precision,
    millimetres: f64,
    largest_radius: f64,
    /// How far lines that replace an arc may stray from it.
    spare: f64,
    pub cuts: Vec<RoundedMove>,
    /// The most lines that any one arc became.
    pub most_lines: usize,
}

impl Rounder {
    pub fn new(machine: &Machine, units: Units, precision: Precision, spare: f64) -> Self {
        let millimetres = units.in_millimetres();
        Self {
            precision,
            millimetres,
            largest_radius: machine.largest_radius / millimetres,
            spare,
            cuts: Vec::new(),
            most_lines: 0,
        }
    }

    fn point(&self, point: Vector) -> Vector {
        point.map(|value| self.precision.round(value))
    }

    /// The lines that would replace an arc.
    pub fn lines_for(&self, segment: &Segment) -> f64 {
        let step = segment.radius().map_or(TAU, |radius| {
            4.0 * (self.spare / (2.0 * radius)).sqrt().min(0.5).asin()
        });
        (segment.sweep().abs() / step).ceil().max(1.0)
    }

    pub fn is_too_flat(&self, segment: &Segment) -> bool {
        segment
            .radius()
            .is_some_and(|radius| radius > self.largest_radius)
    }

    pub fn add(&mut self, segment: &Segment) {
        if segment.sweep().abs() > GREATEST_SWEEP {
            for half in &segment.halves() {
                self.add(half);
            }
            return;
        }
        if let Some(arc) = self.arc(segment).filter(|_| !self.is_too_flat(segment)) {
            return self.cuts.push(arc);
        }
        let count = self.lines_for(segment) as usize;
        self.most_lines = self.most_lines.max(count);
        let mut from = self.point(segment.start);
        for step in 1..=count {
            let to = self.point(if step == count {
                segment.end
            } else {
                segment.point(step as f64 / count as f64)
            });
            if std::mem::replace(&mut from, to) != to {
                self.cuts.push(RoundedMove::Line { to });
            }
        }
    }

    /// The arc in rounded numbers, if a controller would accept those and read them as meant.
    fn arc(&self, segment: &Segment) -> Option<RoundedMove> {
        let [from, to, centre] =
            [segment.start, segment.end, segment.center()?.into()].map(|point| self.point(point));
        let radii = [from, to].map(|end| (end - centre).norm() * self.millimetres);
        let sweep =
            (signed_angle(from - centre, to - centre) * segment.sweep().signum()).rem_euclid(TAU);
        // A hair inside grbl's own test, which it makes in single precision.
        let refused = grbl_refuses([radii[0], radii[0] + 1.1 * (radii[1] - radii[0])])
            || radii[0].min(radii[1]) < SMALLEST_RADIUS;
        let misread = (to - from).norm() < SHORTEST_CHORD * self.precision.place()
            || (to - from).norm() * self.millimetres < SHORTEST_CHORD_IN_MM
            || sweep < SWEEP_SAFETY * GRBL_FULL_CIRCLE
            || (sweep - segment.sweep().abs()).abs() > SWEEP_CHANGE;
        (!refused && !misread).then_some(RoundedMove::Arc {
            to,
            centre,
            clockwise: segment.sweep() < 0.0,
        })
    }
}
