//! The settings of a G-code program.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::FileError;

/// grbl's line buffer holds 80 characters with the line's end.
pub(crate) const LONGEST_LINE: usize = 79;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
pub(crate) enum Preset {
    /// Lifts to the safe height between contours
    #[default]
    Mill,
    /// No Z; the beam is off between contours
    Laser,
}

/// The point of the drawing that becomes X0 Y0.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
pub(crate) enum Origin {
    #[default]
    Drawing,
    BottomLeft,
    TopLeft,
    Centre,
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
pub(crate) enum Centres {
    /// I and J lead from the arc's start
    #[default]
    Incremental,
    /// I and J are the centre itself (G90.1); grbl refuses this
    Absolute,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
pub(crate) enum Motion {
    #[default]
    ArcsAndLines,
    LinesOnly,
}

/// The way that passes in space are cut.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
pub(crate) enum PassOrder {
    /// Each from whichever end is nearer, so back and forth
    #[default]
    Zigzag,
    /// All the same way
    OneWay,
}

/// Lengths are in millimetres and feeds in millimetres a minute, whatever the file's units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Machine {
    pub preset: Preset,
    pub feed: f64,
    pub plunge_feed: f64,
    pub safe_height: f64,
    pub cut_height: f64,
    /// These four are G-code, and are written as they are.
    pub tool_on: String,
    pub tool_off: String,
    pub header: String,
    pub footer: String,
    pub origin: Origin,
    pub motion: Motion,
    pub order: PassOrder,
    pub centres: Centres,
    /// Flatter arcs are written as lines.
    pub largest_radius: f64,
    /// `None` writes as many as the tolerance needs.
    pub decimals: Option<u32>,
}

impl Default for Machine {
    fn default() -> Self {
        Self::of(Preset::Mill)
    }
}

impl Machine {
    pub fn of(preset: Preset) -> Self {
        let (feed, tool_on) = match preset {
            Preset::Mill => (600.0, "M3 S10000"),
            Preset::Laser => (1200.0, "M4 S1000"),
        };
        Self {
            preset,
            feed,
            plunge_feed: 150.0,
            safe_height: 5.0,
            cut_height: -1.0,
            tool_on: tool_on.to_owned(),
            tool_off: "M5".to_owned(),
            header: String::new(),
            footer: String::new(),
            origin: Origin::Drawing,
            motion: Motion::ArcsAndLines,
            order: PassOrder::Zigzag,
            centres: Centres::Incremental,
            largest_radius: 10_000.0,
            decimals: None,
        }
    }

    pub fn validate(&self) -> Result<(), FileError> {
        const LARGEST: f64 = 1e9;
        let check = |holds: bool, cause: &str| {
            if holds {
                Ok(())
            } else {
                Err(FileError::setting(cause))
            }
        };
        for (value, name) in [
            (self.feed, "feed"),
            (self.plunge_feed, "plunge feed"),
            (self.largest_radius, "largest radius"),
        ] {
            check(
                (0.1..=LARGEST).contains(&value),
                &format!("{name}: must be a number of at least 0.1 mm"),
            )?;
        }
        match self.preset {
            Preset::Mill => {
                let lifts = -LARGEST < self.cut_height
                    && self.cut_height < self.safe_height
                    && self.safe_height < LARGEST;
                check(lifts, "safe height: must be above the cutting height")?;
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
            let is_fit = |line: &str| {
                line.len() <= LONGEST_LINE
                    && line
                        .bytes()
                        .all(|byte| byte == b'\t' || (32..127).contains(&byte))
            };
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
