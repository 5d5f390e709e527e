//! Writes a program move by move, in the machine's dialect. It tracks the feed and the tool, so
//! that each is stated when it changes.

use super::rounding::{RoundedMove, Rounder};
use super::{Precision, dialect};
use crate::arc::Segment;
use crate::document::{Centres, Controller, FileError, LONGEST_LINE, Machine, Preset, Units};
use crate::geometry::Vector;
use crate::job::{MAX_OUTPUT_SEGMENTS, too_many_segments};
use crate::text::significant;

const AXES: [char; 3] = ['X', 'Y', 'Z'];

pub(crate) struct Written {
    pub text: String,
    /// The most lines that any one arc had to become.
    pub most_lines: usize,
}

pub(super) struct Writer {
    machine: Machine,
    precision: Precision,
    units: Units,
    /// The Z of travel, in mm.
    safe_height: f64,
    /// The segments so far, and the most lines that any one became.
    total: f64,
    most_lines: usize,
    text: String,
    /// The feed in force.
    feed: Option<f64>,
    /// The Z, in mm, that the clearance is counted from.
    top: f64,
    is_cutting: bool,
}

impl Writer {
    /// The tool travels at the machine's safe height above `top`.
    pub fn new(machine: Machine, precision: Precision, units: Units, top: f64) -> Self {
        let safe_height = top * units.in_millimetres() + machine.safe_height;
        Self {
            safe_height,
            top: top * units.in_millimetres() + machine.top,
            is_cutting: false,
            machine,
            precision,
            units,

            total: 0.0,
            most_lines: 0,
            text: String::new(),
            feed: None,
        }
    }

    /// Moves for `segments`, which they may leave by `room`. They will be written `laps` times.
    pub fn rounded(
        &mut self,
        segments: impl Iterator<Item = Segment>,
        room: f64,
        laps: usize,
    ) -> Result<Vec<RoundedMove>, FileError> {
        let mut rounder = Rounder::new(
            &self.machine,
            self.units,
            self.precision,
            room - self.precision.error(),
        );
        for segment in segments {
            self.total += laps as f64
                * if rounder.is_too_flat(&segment) {
                    rounder.lines_for(&segment)
                } else {
                    1.0
                };
            if self.total > MAX_OUTPUT_SEGMENTS as f64 {
                return Err(too_many_segments());
            }
            rounder.add(&segment);
        }
        self.most_lines = self.most_lines.max(rounder.most_lines);
        Ok(rounder.cuts)
    }

    pub fn lines(&mut self, text: &str) {
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            self.text += line;
            self.text.push('\n');
        }
    }

    fn comment(&mut self, text: &str) {
        self.lines(&dialect::comment(self.machine.controller, text));
    }

    /// Writes the user's own code, after which the feed is no longer known.
    fn user_code(&mut self, text: &str) {
        self.lines(text);
        self.feed = self.feed.filter(|_| text.trim().is_empty());
    }

    fn start_tool(&mut self) {
        self.user_code(&dialect::tool_on(&self.machine));
        self.lines(&dialect::dwell(self.machine.controller, self.machine.dwell));
    }

    fn stop_tool(&mut self) {
        self.user_code(&self.machine.tool_off.clone());
    }

    fn rapid(&mut self, words: &str) {
        let feed = if self.machine.controller == Some(Controller::Marlin) {
            self.feed_word(dialect::MARLIN_TRAVEL_FEED)
        } else {
            String::new()
        };
        self.lines(&format!("G0 {words}{feed}"));
    }

    /// Goes on with the settings of another layer.
    pub fn change_to(&mut self, machine: Machine) {
        let changes_speed = machine.preset == Preset::Mill && machine.power != self.machine.power;
        self.machine = machine;
        if changes_speed {
            self.start_tool();
        }
    }

    /// A length or a feed of the machine's, in the file's units.
    pub fn converted(&self, millimetres: f64) -> String {
        let most = self
            .machine
            .controller
            .and_then(|controller| controller.most_decimals(self.units));
        Precision {
            decimals: most.map_or(4, |most| most.min(4)),
        }
        .text(millimetres / self.units.in_millimetres())
    }

    fn feed_word(&mut self, feed: f64) -> String {
        if self.feed.replace(feed) == Some(feed) {
            String::new()
        } else {
            format!(" F{}", self.converted(feed))
        }
    }

    pub fn begin(&mut self, tolerance: f64, warnings: &[&str]) {
        self.lines(&dialect::opening(&self.machine));
        self.comment(&format!(
            "Arcwright: within {} {}",
            significant(tolerance, 6),
            self.units.symbol()
        ));
        for warning in warnings {
            self.comment(warning);
        }
        self.lines(dialect::defaults(self.machine.controller));
        self.user_code(&self.machine.header.clone());
        // After the user's header, so that these modes hold whatever it sets.
        self.lines(&dialect::modes(&self.machine, self.units));
        if self.machine.preset != Preset::Mill {
            self.stop_tool();
        }
        if self.machine.preset != Preset::Laser {
            self.rapid(&format!("Z{}", self.converted(self.safe_height)));
        }
        if self.machine.preset == Preset::Mill {
            self.start_tool();
        }
    }

    /// `letters` are those of the three axes, of which `point` has the given ones.
    fn words<const D: usize>(
        &self,
        letters: [char; 3],
        axes: [usize; D],
        point: Vector<D>,
    ) -> String {
        let word = |axis: usize| {
            Some(format!(
                "{}{}",
                letters[axis],
                self.precision
                    .text(point[axes.iter().position(|own| *own == axis)?])
            ))
        };
        (0..3).filter_map(word).collect::<Vec<_>>().join(" ")
    }

    /// Travels to `start`, and goes down to `z` or turns the beam on.
    pub fn enter(&mut self, name: &str, start: Vector, z: &str) {
        // The label keeps a name from being read as one of LinuxCNC's active comments.
        self.comment(&format!("curve: {name}"));
        self.rapid(&self.words(AXES, [0, 1], start));
        if self.machine.preset != Preset::Laser {
            let approach = self.machine.clearance.map(|clearance| self.top + clearance);
            if let Some(height) = approach
                .filter(|height| (self.machine.cut_height..self.safe_height).contains(height))
            {
                self.rapid(&format!("Z{}", self.converted(height)));
            }
            self.plunge(z);
        }
        if self.machine.preset != Preset::Mill {
            self.start_tool();
        }
        self.is_cutting = true;
    }

    pub fn plunge(&mut self, z: &str) {
        let feed = self.feed_word(self.machine.plunge_feed);
        self.lines(&format!("G1 Z{z}{feed}"));
    }

    /// Cuts from `start` in the plane of `axes`, which must be the one in force.
    pub fn cut(&mut self, start: Vector, cuts: &[RoundedMove], axes: [usize; 2]) {
        let mut here = start.map(|value| self.precision.round(value));
        for cut in cuts {
            let (code, to, centre) = match *cut {
                RoundedMove::Line { to } => ("G1", to, String::new()),
                RoundedMove::Arc {
                    to,
                    centre,
                    clockwise,
                } => {
                    let centre = if self.machine.centres == Centres::Absolute {
                        centre
                    } else {
                        centre - here
                    };
                    (
                        if clockwise { "G2" } else { "G3" },
                        to,
                        format!(" {}", self.words(['I', 'J', 'K'], axes, centre)),
                    )
                }
            };
            let feed = self.feed_word(self.machine.feed);
            self.lines(&format!(
                "{code} {}{centre}{feed}",
                self.words(AXES, axes, to)
            ));
            here = to;
        }
    }

    pub fn line_to(&mut self, point: Vector<3>) {
        let feed = self.feed_word(self.machine.feed);
        self.lines(&format!("G1 {}{feed}", self.words(AXES, [0, 1, 2], point)));
    }

    /// Ends the cut, if one is under way.
    pub fn leave(&mut self) {
        if !std::mem::take(&mut self.is_cutting) {
            return;
        }
        if self.machine.preset != Preset::Mill {
            self.stop_tool();
        }
        if self.machine.preset != Preset::Laser {
            self.rapid(&format!("Z{}", self.converted(self.safe_height)));
        }
    }

    pub fn finish(mut self) -> Result<Written, FileError> {
        if self.machine.preset == Preset::Mill {
            self.stop_tool();
        }
        self.user_code(&self.machine.footer.clone());
        self.lines(dialect::ending(self.machine.controller));
        match self.text.lines().find(|line| line.len() > LONGEST_LINE) {
            Some(line) => Err(FileError::unsupported(format!(
                "a move would pass {LONGEST_LINE} characters; move the origin nearer, or use fewer decimals: {line}"
            ))),
            None => Ok(Written {
                text: self.text,
                most_lines: self.most_lines,
            }),
        }
    }
}
