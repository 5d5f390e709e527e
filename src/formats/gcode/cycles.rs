//! Expands a drilling cycle, such as G81, into the rapids and feeds that LinuxCNC makes of it.

use super::read::Interpreter;
use super::words::Words;
use crate::job::MAX_OUTPUT_SEGMENTS;
use crate::motion::Pace;

/// A pecking drill comes back to this many millimetres above the bottom of its hole.
const PECK_GAP: f64 = 0.254;

/// The codes of the cycles, in tenths.
pub(super) const CYCLES: [u32; 9] = [730, 740, 810, 820, 830, 840, 850, 860, 890];

/// The words of a cycle that hold until they are given again, in millimetres.
#[derive(Clone, Copy, Default)]
pub(super) struct Cycle {
    /// The Z at which this series of holes began.
    initial: Option<f64>,
    retract: Option<f64>,
    bottom: Option<f64>,
    peck: Option<f64>,
}

impl Interpreter {
    fn move_to_z(&mut self, z: f64, pace: Pace) {
        self.go([None, None, Some(z)], pace);
    }

    pub(super) fn drill(
        &mut self,
        code: u32,
        words: &Words,
        axes: [Option<f64>; 3],
    ) -> Result<(), String> {
        if self.plane != [0, 1] {
            return Err("drilling outside the plane of G17 is not understood".to_owned());
        }
        let cycle = Cycle {
            initial: self.cycle.initial.or(self.knows[2].then_some(self.here.z)),
            retract: self.length(words, 'R').or(self.cycle.retract),
            bottom: axes[2].or(self.cycle.bottom),
            peck: self.length(words, 'Q').or(self.cycle.peck),
        };
        self.cycle = cycle;
        let (retract, bottom) = cycle
            .retract
            .zip(cycle.bottom)
            .ok_or("a drilling cycle needs R and Z")?;
        let (retract, bottom) = if self.incremental {
            let retract = retract + cycle.initial.unwrap_or(self.here.z);
            (retract, bottom + retract)
        } else {
            (retract + self.zero.z, bottom + self.zero.z)
        };
        let initial = cycle.initial.unwrap_or(retract);
        let clear = if self.returns_to_initial {
            initial.max(retract)
        } else {
            retract
        };
        let peck = match code {
            730 | 830 => cycle
                .peck
                .filter(|peck| *peck > 0.0)
                .ok_or("a pecking cycle needs a positive Q")?,
            _ => f64::INFINITY,
        };
        let repeats = words.get('L').or(words.get('K')).unwrap_or(1.0);
        if bottom > retract {
            return Err("the bottom of the hole is above its R".to_owned());
        }
        if repeats * (1.0 + (retract - bottom) / peck) > MAX_OUTPUT_SEGMENTS as f64 / 4.0 {
            return Err("the cycle makes more moves than can be read".to_owned());
        }
        if initial < retract || !self.knows[2] {
            self.move_to_z(retract, Pace::Rapid);
        }
        for _ in 0..repeats as usize {
            let [x, y, _] = self.target(axes);
            let height = if self.here.z > retract {
                self.here.z
            } else {
                clear
            };
            self.go([x, y, Some(height)], Pace::Rapid);
            self.move_to_z(retract, Pace::Rapid);
            let depths = (1..)
                .map(|count| retract - peck * f64::from(count))
                .take_while(|depth| *depth > bottom);
            for depth in depths {
                self.move_to_z(depth, Pace::Feed);
                if code == 830 {
                    self.move_to_z(retract, Pace::InHole);
                }
                self.move_to_z(depth + PECK_GAP, Pace::InHole);
            }
            self.move_to_z(bottom, Pace::Feed);
            match code {
                850 => self.move_to_z(retract, Pace::Feed),
                740 | 840 | 890 => self.move_to_z(clear, Pace::Feed),
                _ => {}
            }
            self.move_to_z(clear, Pace::InHole);
        }
        Ok(())
    }
}
