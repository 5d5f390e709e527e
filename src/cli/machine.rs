//! The options of G-code output.

use clap::Args;

use crate::document::{Centres, Machine, Motion, Origin, PassOrder, Preset, Units};

/// Lengths and feeds are in the output's units; the defaults are given in mm.
#[derive(Args)]
#[command(next_help_heading = "G-code")]
pub(super) struct MachineArguments {
    /// The kind of machine
    #[arg(long, value_enum, default_value_t)]
    machine: Preset,
    /// The cutting feed, a minute [default: 600 mm for a mill, 1200 for a laser]
    #[arg(long)]
    feed: Option<f64>,
    /// The feed down into the work [default: 150 mm]
    #[arg(long, value_name = "FEED")]
    plunge_feed: Option<f64>,
    /// The height of travel; for paths in space, above their top [default: 5 mm]
    #[arg(long, value_name = "Z", allow_negative_numbers = true)]
    safe_z: Option<f64>,
    /// The height of the cut [default: -1 mm]
    #[arg(long, value_name = "Z", allow_negative_numbers = true)]
    cut_z: Option<f64>,
    /// G-code that starts the tool [default: M3 S10000 for a mill, M4 S1000 for a laser]
    #[arg(long, value_name = "CODE")]
    tool_on: Option<String>,
    /// G-code that stops the tool [default: M5]
    #[arg(long, value_name = "CODE")]
    tool_off: Option<String>,
    /// A line of G-code for the start; may be repeated
    #[arg(long, value_name = "CODE")]
    header: Vec<String>,
    /// A line of G-code for the end; may be repeated
    #[arg(long, value_name = "CODE")]
    footer: Vec<String>,
    /// The point that becomes X0 Y0
    #[arg(long, value_enum, default_value_t)]
    origin: Origin,
    /// The way that passes in space are cut
    #[arg(long, value_enum, default_value_t)]
    order: PassOrder,
    /// Write no arcs
    #[arg(long)]
    lines_only: bool,
    /// How I and J are written
    #[arg(long, value_enum, default_value_t, alias = "centers")]
    centres: Centres,
    /// Write flatter arcs as lines [default: 10000 mm]
    #[arg(long, value_name = "R")]
    max_radius: Option<f64>,
    /// Fix the decimals, and fit tighter to pay for them [default: as many as needed]
    #[arg(long, value_name = "N")]
    decimals: Option<u32>,
}

impl MachineArguments {
    pub fn machine(&self, units: Units) -> Machine {
        let usual = Machine::of(self.machine);
        let length = |given: Option<f64>, usual: f64| {
            given.map_or(usual, |value| value * units.in_millimetres())
        };
        Machine {
            preset: self.machine,
            feed: length(self.feed, usual.feed),
            plunge_feed: length(self.plunge_feed, usual.plunge_feed),
            safe_height: length(self.safe_z, usual.safe_height),
            cut_height: length(self.cut_z, usual.cut_height),
            tool_on: self.tool_on.clone().unwrap_or(usual.tool_on),
            tool_off: self.tool_off.clone().unwrap_or(usual.tool_off),
            header: self.header.join("\n"),
            footer: self.footer.join("\n"),
            origin: self.origin,
            order: self.order,
            motion: if self.lines_only {
                Motion::LinesOnly
            } else {
                Motion::ArcsAndLines
            },
            centres: self.centres,
            largest_radius: length(self.max_radius, usual.largest_radius),
            decimals: self.decimals,
        }
    }
}
