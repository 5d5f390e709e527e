//! How long a program takes: one that was read from a file, or the one that a document would be written as.

use std::fmt;

use crate::document::{Controller, FileError, Machine};
use crate::fit::{Cancel, FitError};
use crate::formats::gcode::{self, Assumption, Program, Untimed};
use crate::job::{Notice, NoticeKind};
use crate::motion::{Times, Untimable};
use crate::text::duration;

/// How long a controller takes over a program, in seconds. It prints as "38 s", or as "about 38 s" for an estimate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub struct Timing {
    /// The feeds, unless the tool is off.
    pub cutting: f64,
    /// All the other moves.
    pub travel: f64,
    /// The dwells.
    pub waiting: f64,
    /// The controller that it was worked out for.
    pub controller: Controller,
    /// What the time leaves out, and what was assumed.
    pub notices: Vec<Notice>,
}

impl Timing {
    /// The whole time.
    pub fn seconds(&self) -> f64 {
        self.cutting + self.travel + self.waiting
    }

    /// Only grbl's planner is followed closely. The others get a simpler model.
    pub fn is_estimate(&self) -> bool {
        self.controller != Controller::Grbl
    }

    /// "38 s on grbl: 30 s cutting, 7.5 s travel, 0.5 s waiting".
    pub(crate) fn breakdown(&self) -> String {
        let [cutting, travel, waiting] = [self.cutting, self.travel, self.waiting].map(duration);
        let caveat = if self.is_estimate() {
            " (an estimate)"
        } else {
            ""
        };
        format!(
            "{} on {}{caveat}: {cutting} cutting, {travel} travel, {waiting} waiting",
            duration(self.seconds()),
            self.controller.name()
        )
    }

    /// The time of the G-code `text`. If `machine` has no controller, the first that accepts the program is taken.
    pub(crate) fn of_text(
        text: &str,
        machine: &Machine,
        cancel: &Cancel,
    ) -> Result<Self, FileError> {
        let program = gcode::likeliest_reading(text, machine.controller)?;
        if let Some(first) = program.unfollowed.iter().find(|own| !own.is_motionless) {
            return Err(
                FileError::invalid(format!("cannot time {}", first.error())).on_line(first.line)
            );
        }
        if program.moves.is_empty() {
            return Err(FileError::invalid("the program has no moves"));
        }
        Self::of(&program, machine, cancel)
    }

    pub(crate) fn of(
        program: &Program,
        machine: &Machine,
        cancel: &Cancel,
    ) -> Result<Self, FileError> {
        let controller = program.controllers[0];
        let dynamics = machine.dynamics(controller);
        let Times {
            cutting,
            travel,
            waiting,
        } = dynamics.time(&program.moves, &program.events, cancel)?;
        let notices = notices(program, machine)
            .map(|text| NoticeKind::Reading.says(text))
            .collect();
        Ok(Self {
            cutting,
            travel,
            waiting,
            controller,
            notices,
        })
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "{}{}",
            if self.is_estimate() { "about " } else { "" },
            duration(self.seconds())
        )
    }
}

impl From<Untimable> for FileError {
    fn from(error: Untimable) -> Self {
        match error {
            Untimable::NoFeed(line) | Untimable::TooLong(line) => {
                Self::invalid(format!("cannot time {error}")).on_line(line)
            }
            Untimable::Cancelled => FitError::Cancelled.into(),
        }
    }
}

fn notices(program: &Program, machine: &Machine) -> impl Iterator<Item = String> {
    let untimed = program.untimed.iter().map(|(what, line)| {
        let what = match what {
            Untimed::Pause => "pauses for the operator",
            Untimed::Wait => "waits for an input or a heater",
            Untimed::ToolChange => "tool changes",
            Untimed::Probe => "probing",
            Untimed::MachinePlace => "moves to places that only the machine knows",
            Untimed::Settings => {
                "the program's own changes to the machine's speeds and accelerations"
            }
            Untimed::Turns => "the turns of an arc after its third",
        };
        format!("line {line}: the time leaves out {what}")
    });
    let skipped = program.unfollowed.first().map(|own| {
        format!(
            "line {}: the time leaves it out, since {}",
            own.line, own.cause
        )
    });
    let refused = program.refusals.iter().map(|own| {
        format!(
            "line {}: {} {}, but it is timed as if it ran",
            own.lines[0],
            own.controller.name(),
            own.reason
        )
    });
    let feed = program
        .assumptions
        .get(&Assumption::MachineFeed)
        .map(|line| {
            format!(
                "line {line}: the machine supplies the feed, which is taken to be {} mm/min",
                machine.feed
            )
        });
    program
        .notices
        .iter()
        .cloned()
        .chain(refused)
        .chain(skipped)
        .chain(untimed)
        .chain(feed)
}
