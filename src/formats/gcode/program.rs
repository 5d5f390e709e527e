//! A program as one controller would run it: its moves, what that controller would refuse, and what we could not
//! follow or had to assume.

use std::collections::BTreeMap;

use crate::document::{Controller, FileError};
use crate::geometry::Vector;
use crate::motion::{Event, Move};

#[derive(Clone, Debug, Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Program {
    /// The controllers that would run it in just this way.
    pub controllers: Vec<Controller>,
    pub moves: Vec<Move>,
    /// Each with the count of the moves before it.
    pub events: Vec<(usize, Event)>,
    /// The first line that has each.
    pub untimed: BTreeMap<Untimed, usize>,
    /// Each place at which the tool was started and stopped again without a cut, with its line.
    pub pierces: Vec<(usize, Vector<3>)>,
    /// Whether a beam would be off in rapids, as it is in grbl's laser mode.
    pub blanks_rapids: bool,
    /// The lines whose rapids it would be on in even so: G28 and G30, while the motion in force is a feed.
    pub unblanked: Vec<usize>,
    /// The line on which `$32=1` says so.
    pub laser_mode_line: Option<usize>,
    /// Each line at which a beam would stay lit for long, with the count of moves before it.
    pub left_on: Vec<(usize, usize)>,
    pub refusals: Vec<Refusal>,
    /// The lines that were passed over. A program that has any cannot be judged.
    pub unfollowed: Vec<Unfollowed>,
    /// The first line that rests on each.
    pub assumptions: BTreeMap<Assumption, usize>,
    pub notices: Vec<String>,
    /// The greatest tolerance that G64 gives the controller, in millimetres, and its line.
    pub blending: Option<(f64, usize)>,
    /// The last decimal place of its most precise coordinate, in millimetres.
    pub resolution: Option<f64>,
}

/// The lines that a controller would refuse or misread for one reason.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Refusal {
    pub controller: Controller,
    /// It reads on from the controller's name, as "has no G41" does.
    pub reason: String,
    pub lines: [usize; 2],
    pub count: usize,
    pub subject: Subject,
}

/// What a refusal is about.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Subject {
    Words,
    /// The numbers of an arc, which a program for any controller can get wrong.
    Arc,
    /// A feed with no rate.
    Feed,
}

/// A line that cannot be followed.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Unfollowed {
    pub line: usize,
    pub cause: String,
    /// Whether it is a macro or an M code with words of its own, so that a drawing can be made of the rest.
    pub is_motionless: bool,
}

impl Unfollowed {
    pub fn error(&self) -> FileError {
        FileError::invalid(format!("line {}: {}", self.line, self.cause))
    }
}

/// Something that the program leaves to the machine or to its operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Assumption {
    /// The tool starts at the zero.
    Start,
    /// A move to a place in the machine's coordinates is clear of the work.
    MachinePlace,
    Probe,
    /// The program sets its own zero, and does so in the right place.
    OwnZero,
    ToolLength,
    /// The zero of Z suits a tool that has been loaded with no length.
    NoToolLength,
    /// A change of length moves nothing until Z is next given.
    LengthAtRest,
    /// The sender takes out the comments, in which grbl would obey some characters.
    StrippedComments,
    ToolRadius,
    OtherTools,
    /// T0 is a tool, though many machines take it for none.
    ToolZero,
    MachineFeed,
    /// The tool has a speed or a power, though no S gives one.
    Power,
    /// The axes stay in place though the motors are switched off.
    IdleMotors,
    Outputs,
    /// Corners are rounded by no more than the tolerance.
    Blending,
}

/// Something whose time only the machine or its operator knows, or that we do not follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Untimed {
    Pause,
    /// A wait for an input or a heater.
    Wait,
    ToolChange,
    Probe,
    MachinePlace,
    /// The program changes the machine's speeds or accelerations.
    Settings,
    /// The later turns of an arc that has many.
    Turns,
}
