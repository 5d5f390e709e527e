//! Writes a program.

use super::Precision;
use super::rounding::{Cut, Rounder};
use crate::arc::{Path, Segment};
use crate::document::{Centres, FileError, LONGEST_LINE, Machine, Origin, Preset, Units};
use crate::formats::fitted::{Contour, Fitted};
use crate::formats::limits::{MAX_OUTPUT_SEGMENTS, too_many_segments};
use crate::formats::number::significant;
use crate::geometry::{Bounds, Vector};
use crate::toolpath::cutting_order;

const AXES: [char; 3] = ['X', 'Y', 'Z'];

pub(crate) struct Written {
    pub text: String,
    /// The most lines that any one arc had to become.
    pub most_lines: usize,
}

pub(super) struct Writer<'a> {
    machine: &'a Machine,
    precision: Precision,
    units: Units,
    /// The Z of travel, as it is written.
    safe: String,
    /// The segments so far, and the most lines that any one became.
    total: f64,
    most_lines: usize,
    text: String,
    /// The feed in force.
    feed: Option<f64>,
}

/// The program for `fitted`, which must leave room within `tolerance` for `precision`.
pub(crate) fn write(
    fitted: &Fitted,
    machine: &Machine,
    precision: Precision,
    tolerance: f64,
) -> Result<Written, FileError> {
    let paths: Vec<&Path> = fitted
        .contours
        .iter()
        .map(|contour| &*contour.path)
        .collect();
    let origin = origin(
        machine.origin,
        &Bounds::union(paths.iter().map(|path| path.bounds())),
    );
    let mut writer = Writer::new(machine, precision, fitted.units, 0.0);
    writer.begin(tolerance, &[]);
    for index in cutting_order(&paths, origin) {
        let Contour { label, fit, path } = &fitted.contours[index];
        let name = &label.name;
        let segments = path
            .segments()
            .iter()
            .map(|segment| segment.translated(-origin));
        let start = path.segments()[0].start - origin;
        let cuts = writer.rounded(segments, fit.room(tolerance / fitted.options.tolerance))?;
        writer.enter(name, start, &writer.converted(machine.cut_height));
        writer.cut(start, &cuts, [0, 1]);
        writer.leave();
    }
    writer.finish()
}

pub(super) fn origin(origin: Origin, bounds: &Bounds) -> Vector {
    match origin {
        Origin::Drawing => Vector::zeros(),
        Origin::BottomLeft => bounds.min,
        Origin::TopLeft => [bounds.min.x, bounds.max.y].into(),
        Origin::Centre => bounds.centre(),
    }
}

impl<'a> Writer<'a> {
    /// The tool travels at the machine's safe height above `top`.
    pub fn new(machine: &'a Machine, precision: Precision, units: Units, top: f64) -> Self {
        let mut writer = Self {
            machine,
            precision,
            units,
            safe: String::new(),
            total: 0.0,
            most_lines: 0,
            text: String::new(),
            feed: None,
        };
        writer.safe = writer.converted(top * units.in_millimetres() + machine.safe_height);
        writer
    }

    /// Moves for `segments`, which they may leave by `room`.
    pub fn rounded(
        &mut self,
        segments: impl Iterator<Item = Segment>,
        room: f64,
    ) -> Result<Vec<Cut>, FileError> {
        let mut rounder = Rounder::new(
            self.machine,
            self.units,
            self.precision,
            room - self.precision.error(),
        );
        for segment in segments {
            self.total += if rounder.is_too_flat(&segment) {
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

    /// Only characters that no controller acts on: brackets would end the comment, and grbl obeys
    /// `!`, `?` and `~` wherever they are.
    fn comment(&mut self, text: &str) {
        let plain = |c: char| {
            if c.is_ascii_alphanumeric() || " .,:+-_/".contains(c) {
                c
            } else {
                '_'
            }
        };
        self.lines(&format!(
            "({})",
            text.chars()
                .map(plain)
                .take(LONGEST_LINE - 2)
                .collect::<String>()
        ));
    }

    /// A length or a feed of the machine's, in the file's units.
    fn converted(&self, millimetres: f64) -> String {
        Precision { decimals: 4 }.text(millimetres / self.units.in_millimetres())
    }

    fn feed_word(&mut self, feed: f64) -> String {
        if self.feed.replace(feed) == Some(feed) {
            String::new()
        } else {
            format!(" F{}", self.converted(feed))
        }
    }

    pub fn begin(&mut self, tolerance: f64, warnings: &[&str]) {
        let machine = self.machine;
        self.comment(&format!(
            "Arcwright: within {} {}",
            significant(tolerance, 6),
            self.units.symbol()
        ));
        for warning in warnings {
            self.comment(warning);
        }
        // After the user's header, so that these modes hold whatever it sets. G61 stops LinuxCNC
        // from cutting corners to keep its speed.
        self.lines(&machine.header);
        let units = if self.units == Units::Inches {
            "G20"
        } else {
            "G21"
        };
        let centres = if machine.centres == Centres::Absolute {
            "G90.1"
        } else {
            "G91.1"
        };
        self.lines(&format!("{units} G17 G40 G61 G90 G94\n{centres}"));
        match machine.preset {
            Preset::Mill => self.lines(&format!("G0 Z{}\n{}", self.safe, machine.tool_on)),
            Preset::Laser => self.lines(&machine.tool_off),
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
        self.lines(&format!("G0 {}", self.words(AXES, [0, 1], start)));
        match self.machine.preset {
            Preset::Mill => {
                let feed = self.feed_word(self.machine.plunge_feed);
                self.lines(&format!("G1 Z{z}{feed}"));
            }
            Preset::Laser => self.lines(&self.machine.tool_on),
        }
    }

    /// Cuts from `start` in the plane of `axes`, which must be the one in force.
    pub fn cut(&mut self, start: Vector, cuts: &[Cut], axes: [usize; 2]) {
        let machine = self.machine;
        let mut here = start.map(|value| self.precision.round(value));
        for cut in cuts {
            let (code, to, centre) = match *cut {
                Cut::Line { to } => ("G1", to, String::new()),
                Cut::Arc {
                    to,
                    centre,
                    clockwise,
                } => {
                    let centre = if machine.centres == Centres::Absolute {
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
            let feed = self.feed_word(machine.feed);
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

    pub fn leave(&mut self) {
        match self.machine.preset {
            Preset::Mill => self.lines(&format!("G0 Z{}", self.safe)),
            Preset::Laser => self.lines(&self.machine.tool_off),
        }
    }

    pub fn finish(mut self) -> Result<Written, FileError> {
        let machine = self.machine;
        if machine.preset == Preset::Mill {
            self.lines(&machine.tool_off);
        }
        self.lines(&format!("{}\nM2", machine.footer));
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
