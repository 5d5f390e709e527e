//! The speed that a machine reaches along the cuts of a program, to be drawn and plotted.

use super::planner::Block;
use super::{Dynamics, Event, Move, Untimable};
use crate::fit::Cancel;
use crate::geometry::Vector;

/// Between two samples the speed changes by at most this share of the feed, and an arc turns by at most this many
/// radians. Smaller steps would be smoother, and slower to draw.
const SPEED_STEP: f64 = 0.12;
const TURN_STEP: f64 = 0.04;
/// The cuts after so many samples are left out, to bound the memory.
const MOST_SAMPLES: usize = 1_000_000;

#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct SpeedSample {
    pub point: Vector<3>,
    /// The length of all the cuts before it.
    pub distance: f64,
    /// In millimetres a minute.
    pub speed: f64,
    pub line: usize,
    /// Whether a cut leads to it from the sample before.
    pub is_joined: bool,
}

/// Lengths are in millimetres, as the program gives them.
#[derive(Debug, Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Speeds {
    pub samples: Vec<SpeedSample>,
    /// The greatest speed that any cut is allowed, in millimetres a minute.
    pub fastest: f64,
    /// Whether the program is too long to be shown whole.
    pub is_partial: bool,
}

impl Speeds {
    pub fn of(
        dynamics: &Dynamics,
        moves: &[Move],
        events: &[(usize, Event)],
        cancel: &Cancel,
    ) -> Result<Self, Untimable> {
        let mut speeds = Self::default();
        let mut was_cutting = false;
        dynamics.run(moves, events, cancel, |block| {
            speeds.is_partial |= speeds.samples.len() >= MOST_SAMPLES;
            if block.cuts() && !speeds.is_partial {
                speeds.add(block, was_cutting, dynamics.chording.is_some());
            }
            was_cutting = block.cuts();
        })?;
        Ok(speeds)
    }

    fn add(&mut self, block: &Block, is_joined: bool, is_chord: bool) {
        let start = self.samples.last().map_or(0.0, |last| last.distance);
        let ends = block.shares.map(|share| block.step.point(share));
        let sweep = block
            .step
            .radius_and_sweep()
            .filter(|_| !is_chord)
            .map(|(_, sweep)| sweep);
        let sample = |along: f64, is_joined: bool| {
            let gained = block.entry + 2.0 * block.acceleration * along;
            let to_lose = block.exit + 2.0 * block.acceleration * (block.length - along);
            let share = along / block.length;
            SpeedSample {
                point: if sweep.is_some() {
                    block.step.point(share)
                } else {
                    ends[0].lerp(&ends[1], share)
                },
                distance: start + along,
                speed: 60.0 * gained.min(to_lose).clamp(0.0, block.cruise).sqrt(),
                line: block.step.line,
                is_joined,
            }
        };
        self.fastest = self.fastest.max(60.0 * block.cruise.sqrt());
        if !is_joined {
            self.samples.push(sample(0.0, false));
        }
        let peak = block.peak().sqrt();
        // The distances from one end of the block at which the speed passes each step on its way to the peak.
        let ramp = |squared: f64| {
            let count = ((peak - squared.sqrt()) / (SPEED_STEP * block.cruise.sqrt())).ceil();
            (1..=count as usize).map(move |step| {
                let speed = squared.sqrt() + (peak - squared.sqrt()) * step as f64 / count;
                (speed * speed - squared) / (2.0 * block.acceleration)
            })
        };
        let turns = (sweep.unwrap_or(0.0) / TURN_STEP).ceil().max(1.0);
        let mut places: Vec<f64> = (1..=turns as usize)
            .map(|step| block.length * step as f64 / turns)
            .collect();
        places.extend(
            ramp(block.entry)
                .chain(ramp(block.exit).map(|back| block.length - back))
                .filter(|along| (0.0..block.length).contains(along)),
        );
        places.sort_by(f64::total_cmp);
        self.samples
            .extend(places.into_iter().map(|along| sample(along, true)));
    }
}
