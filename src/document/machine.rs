//! The settings for writing G-code, with their defaults and their checks. The serde aliases let us
//! read the preferences of older releases.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::FileError;

/// grbl's line buffer holds 80 characters with the line's end.
pub(crate) const LONGEST_LINE: usize = 79;

/// The kind of machine that a program is for.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Preset {
    /// Lifts to the safe height between contours
    #[default]
    #[serde(alias = "Mill")]
    Mill,
    /// No Z; the beam is off between contours
    #[serde(alias = "Laser")]
    Laser,
    /// Lowers a pen for each contour, by Z and by any code that is given
    Pen,
}

/// The point of the drawing that becomes X0 Y0.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Origin {
    /// The drawing's own zero
    #[default]
    #[serde(alias = "Drawing")]
    Drawing,
    /// The bottom left of the box round the drawing
    #[serde(alias = "BottomLeft")]
    BottomLeft,
    /// The top left of that box
    #[serde(alias = "TopLeft")]
    TopLeft,
    /// The centre of that box
    #[serde(alias = "Centre")]
    Centre,
}

/// How an arc's centre is written.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Centres {
    /// I and J lead from the arc's start
    #[default]
    #[serde(alias = "Incremental")]
    Incremental,
    /// I and J are the centre itself (G90.1); grbl refuses this
    #[serde(alias = "Absolute")]
    Absolute,
}

/// The moves that a program cuts with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Motion {
    /// G1, G2 and G3.
    #[default]
    #[serde(alias = "ArcsAndLines")]
    ArcsAndLines,
    /// G1 alone, within the tolerance.
    #[serde(alias = "LinesOnly")]
    LinesOnly,
}

/// The way that passes in space are cut.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum PassOrder {
    /// Each from whichever end is nearer, so back and forth
    #[default]
    #[serde(alias = "Zigzag")]
    Zigzag,
    /// All the same way
    #[serde(alias = "OneWay")]
    OneWay,
}

/// A dialect of G-code.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Controller {
    /// grbl 1.1
    Grbl,
    /// LinuxCNC
    Linuxcnc,
    /// Marlin 2
    Marlin,
    /// Fanuc, with % and a program number
    Fanuc,
}

/// The way round closed contours, for a spindle that turns clockwise.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Direction {
    /// The way that each curve runs
    #[default]
    AsDrawn,
    /// The part is on the tool's right
    Climb,
    /// The part is on the tool's left
    Conventional,
}

/// How the curves of one layer are cut, in the units of [`Machine`]. `None` leaves it to that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub struct Cutting {
    /// See [`Machine::feed`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feed: Option<f64>,
    /// The S word: a spindle's speed, or a beam's power.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<f64>,
    /// See [`Machine::cut_height`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut_height: Option<f64>,
    /// See [`Machine::step_down`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step_down: Option<f64>,
    /// See [`Machine::repeats`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repeats: Option<usize>,
}

impl Controller {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Grbl => "grbl",
            Self::Linuxcnc => "LinuxCNC",
            Self::Marlin => "Marlin",
            Self::Fanuc => "Fanuc",
        }
    }
}

/// The settings of a G-code program. Start from [`Machine::new`] and change the fields you need.
///
/// Lengths are in millimetres and feeds in millimetres a minute, whatever the file's units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub struct Machine {
    /// The kind of machine.
    pub preset: Preset,
    /// `None` writes what both grbl and LinuxCNC take.
    pub controller: Option<Controller>,
    /// The O word of a program for Fanuc.
    pub program_number: usize,
    /// The H word with which a program for a Fanuc mill takes up the tool's length. `None` is the tool that the
    /// header loads, or else 1.
    pub tool_number: Option<usize>,
    /// The way round closed contours.
    pub direction: Direction,
    /// The S word, in place of that of `tool_on`.
    pub power: Option<f64>,
    /// The Z of the stock's top, from which steps and the clearance are counted.
    pub top: f64,
    /// The most that one lap goes deeper; `None` cuts in one.
    pub step_down: Option<f64>,
    /// How often each contour is cut at its full depth.
    pub repeats: usize,
    /// A rapid comes down to this far above the top; `None` feeds down from the safe height.
    pub clearance: Option<f64>,
    /// The wait after the tool starts, in seconds.
    pub dwell: f64,
    /// The feed along a contour.
    pub feed: f64,
    /// The feed down into the work.
    pub plunge_feed: f64,
    /// The Z of travel between contours.
    pub safe_height: f64,
    /// The Z of the last lap.
    pub cut_height: f64,
    /// G-code that starts the tool. Like the three below, it is written as it is.
    pub tool_on: String,
    /// G-code that stops the tool.
    pub tool_off: String,
    /// G-code for the start of the program.
    pub header: String,
    /// G-code for its end.
    pub footer: String,
    /// The point that becomes X0 Y0.
    pub origin: Origin,
    /// Whether arcs are written.
    pub motion: Motion,
    /// The way that passes in space are cut.
    pub order: PassOrder,
    /// How I and J are written.
    pub centres: Centres,
    /// Flatter arcs are written as lines.
    pub largest_radius: f64,
    /// `None` writes as many as the tolerance needs.
    pub decimals: Option<u32>,
    /// The most that X, Y and Z can each speed up or slow down, in millimetres a second squared.
    pub acceleration: [f64; 3],
    /// The top speeds of X, Y and Z.
    pub rapid: [f64; 3],
    /// How fast corners are taken: grbl's `$11`, and Marlin's `JUNCTION_DEVIATION_MM`.
    pub junction_deviation: f64,
    /// How far grbl lets the chords of an arc stray: its `$12`.
    pub arc_tolerance: f64,
    /// The longest chord that Marlin makes of an arc: its `MAX_ARC_SEGMENT_MM`.
    pub longest_chord: f64,
}

impl Default for Machine {
    fn default() -> Self {
        Self::new(Preset::Mill, None)
    }
}

impl Machine {
    /// The usual settings for a kind of machine and its controller.
    pub fn new(preset: Preset, controller: Option<Controller>) -> Self {
        // Only grbl takes M4 for a beam that follows the speed, and Marlin's S runs to 255.
        let tool_on = match (preset, controller) {
            (Preset::Pen, _) => "",
            (_, Some(Controller::Marlin)) => "M3 S255",
            (Preset::Mill, _) => "M3 S10000",
            (Preset::Laser, None | Some(Controller::Grbl)) => "M4 S1000",
            (Preset::Laser, Some(Controller::Linuxcnc | Controller::Fanuc)) => "M3 S1000",
        };
        let is_pen = preset == Preset::Pen;
        let is_marlin = controller == Some(Controller::Marlin);
        Self {
            preset,
            controller,
            program_number: 1,
            tool_number: None,
            direction: Direction::AsDrawn,
            power: None,
            top: 0.0,
            step_down: None,
            repeats: 1,
            clearance: None,
            dwell: 0.0,
            feed: match preset {
                Preset::Mill => 600.0,
                Preset::Laser => 1200.0,
                Preset::Pen => 2000.0,
            },
            plunge_feed: if is_pen { 1000.0 } else { 150.0 },
            safe_height: 5.0,
            cut_height: if is_pen { 0.0 } else { -1.0 },
            tool_on: tool_on.to_owned(),
            tool_off: if is_pen { "" } else { "M5" }.to_owned(),
            header: String::new(),
            footer: String::new(),
            origin: Origin::Drawing,
            motion: Motion::ArcsAndLines,
            order: PassOrder::Zigzag,
            centres: Centres::Incremental,
            largest_radius: 10_000.0,
            decimals: None,
            acceleration: [if preset == Preset::Mill { 200.0 } else { 500.0 }; 3],
            rapid: [if preset == Preset::Mill || is_marlin {
                3000.0
            } else {
                6000.0
            }; 3],
            junction_deviation: if is_marlin { 0.013 } else { 0.01 },
            arc_tolerance: 0.002,
            longest_chord: 1.0,
        }
    }

    /// These settings on another machine. What the user has not changed follows the machine.
    pub(crate) fn changed_to(&self, preset: Preset, controller: Option<Controller>) -> Self {
        fn follows<T: PartialEq>(own: T, old: T, new: T) -> T {
            if own == old { new } else { own }
        }
        let old = Self::new(self.preset, self.controller);
        let new = Self::new(preset, controller);
        let is_other_kind = preset != self.preset;

        let code = |own: &String, old: String, new: String| {
            if is_other_kind || *own == old {
                new
            } else {
                own.clone()
            }
        };
        Self {
            preset,
            controller,
            feed: if is_other_kind { new.feed } else { self.feed },
            power: self.power.filter(|_| !is_other_kind),
            plunge_feed: follows(self.plunge_feed, old.plunge_feed, new.plunge_feed),
            cut_height: follows(self.cut_height, old.cut_height, new.cut_height),
            acceleration: follows(self.acceleration, old.acceleration, new.acceleration),
            rapid: follows(self.rapid, old.rapid, new.rapid),
            junction_deviation: follows(
                self.junction_deviation,
                old.junction_deviation,
                new.junction_deviation,
            ),
            tool_on: code(&self.tool_on, old.tool_on, new.tool_on),
            tool_off: code(&self.tool_off, old.tool_off, new.tool_off),
            ..self.clone()
        }
    }

    /// These settings, but for what a layer has of its own.
    pub(crate) fn for_layer(&self, own: &Cutting) -> Self {
        Self {
            feed: own.feed.unwrap_or(self.feed),
            power: own.power.or(self.power),
            cut_height: own.cut_height.unwrap_or(self.cut_height),
            step_down: own.step_down.or(self.step_down),
            repeats: own.repeats.unwrap_or(self.repeats),
            ..self.clone()
        }
    }

    /// The Z of each lap of a contour. The steps down are even.
    pub(crate) fn laps(&self) -> Vec<f64> {
        /// The share of a step that is only rounding, so that 0.9 in steps of 0.3 takes three laps.
        const SPARE: f64 = 1e-6;
        let depth = self.top - self.cut_height;
        let steps = self
            .step_down
            .filter(|_| self.preset == Preset::Mill)
            .map_or(1.0, |step| (depth / step - SPARE).ceil().max(1.0));
        let above = (1..steps as usize).map(|step| self.top - depth * step as f64 / steps);
        above
            .chain(std::iter::repeat_n(self.cut_height, self.repeats))
            .collect()
    }

    pub(crate) fn validate(&self) -> Result<(), FileError> {
        const LARGEST: f64 = 1e9;
        const MOST_LAPS: usize = 1000;
        let check =
            |holds: bool, cause: &str| holds.then_some(()).ok_or_else(|| FileError::setting(cause));
        for (value, name) in [
            (self.feed, "feed"),
            (self.plunge_feed, "plunge feed"),
            (self.largest_radius, "largest radius"),
        ] {
            let cause = format!("{name}: must be a number of at least 0.1 mm");
            check((0.1..=LARGEST).contains(&value), &cause)?;
        }
        let is_amount = |value: f64| (0.0..=LARGEST).contains(&value);
        let is_positive = |value: f64| value > 0.0 && is_amount(value);
        let is_step =
            |step| is_positive(step) && self.top - self.cut_height <= step * MOST_LAPS as f64;
        check(self.top.abs() <= LARGEST, "top: must be a finite number")?;
        check(is_amount(self.dwell), "dwell: must be zero or more seconds")?;
        check(
            self.power.is_none_or(is_amount),
            "power: must be zero or more",
        )?;
        check(
            self.clearance.is_none_or(is_positive),
            "clearance: must be a positive number",
        )?;
        check(
            (1..=MOST_LAPS).contains(&self.repeats),
            &format!("repeats: must be from 1 to {MOST_LAPS}"),
        )?;
        check(
            self.step_down.is_none_or(is_step),
            &format!("step down: must be a positive number that takes at most {MOST_LAPS} laps"),
        )?;
        check(
            (1..=9999).contains(&self.program_number),
            "program number: must be from 1 to 9999",
        )?;
        check(
            self.tool_number
                .is_none_or(|number| (1..=999).contains(&number)),
            "tool number: must be from 1 to 999",
        )?;
        self.validate_dynamics()?;
        match self.preset {
            Preset::Mill | Preset::Pen => {
                let lifts = -LARGEST < self.cut_height
                    && self.cut_height < self.safe_height
                    && self.safe_height < LARGEST;
                check(lifts, "safe height: must be above the cutting height")?;
                check(
                    self.top <= 0.0 || self.top < self.safe_height,
                    "safe height: must be above the top of the stock",
                )?;
            }
            Preset::Laser => check(
                !self.tool_off.trim().is_empty(),
                "tool off: a laser needs a command that turns it off between contours",
            )?,
        }
        for (text, name) in [
            (&self.tool_on, "tool on"),
            (&self.tool_off, "tool off"),
            (&self.header, "header"),
            (&self.footer, "footer"),
        ] {
            let is_plain = |byte| matches!(byte, b'\t' | b' '..=b'~');
            let is_fit = |line: &str| line.len() <= LONGEST_LINE && line.bytes().all(is_plain);
            if let Some(index) = text.lines().position(|line| !is_fit(line)) {
                return Err(FileError::setting(format!(
                    "{name}: line {} must be plain ASCII of at most {LONGEST_LINE} characters",
                    index + 1
                )));
            }
        }
        Ok(())
    }
}
