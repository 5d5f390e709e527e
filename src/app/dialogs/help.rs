//! The sheet of mouse gestures and shortcuts.

use egui::{Grid, Ui};

use super::stay::Stay;
use crate::app::commands::Command;
use crate::app::widgets::{Answer, buttons, scrolled, title};

const GESTURES: &[[&str; 2]] = &[
    ["Pan", "Middle or Space+drag, two fingers"],
    ["Zoom", "Wheel or pinch"],
    ["Select", "Click, or drag a box; Shift toggles"],
    ["Move", "Drag; Shift locks to an axis"],
    ["Edit nodes", "Double-click the shape; Esc goes back"],
    ["Scale, rotate", "Drag a corner or the knob of the frame"],
    ["Break a node", "Ctrl+drag its arm"],
    ["Orbit in 3D", "Drag with the right button"],
    ["Along an axis", "Hold X, Y or Z while dragging"],
    ["More commands", "Right-click a curve or its name"],
    ["Nudge", "Arrow keys; Shift for ten times as far"],
    ["Weight", "Drag the ring round a point"],
    ["Tangent", "Drag its tip; Shift for 15° steps"],
    ["Insert a node", "With Nodes, double-click the curve"],
    ["Pin a joint", "With Nodes, drag it along the curve"],
    ["Make a zone", "Drag across the deviation plot"],
    ["Cancel a drag", "Esc"],
    ["Draw", "Click; right-click or Enter ends"],
    ["Smooth pen node", "Drag out its handle"],
    ["Draw a shape", "Drag; Shift makes it even"],
    ["Type a value", "With units or sums: 1/8in, 30/7"],
    ["Close as you draw", "Click the first point"],
    ["Plots", "Wheel to pan, Ctrl+wheel to zoom"],
    ["Find a place", "Click it in a plot"],
    ["See it as drawn", "Hold Q in the Result view"],
    ["Step in the lab", "PageDown and PageUp, or the arrows"],
];

pub(crate) fn show(ui: &mut Ui) -> Stay {
    ui.set_width(950.0);
    ui.heading(concat!("Arcwright ", env!("CARGO_PKG_VERSION")));
    let keys = |command: Command| {
        Some([
            command.label().to_owned(),
            ui.ctx().format_shortcut(command.shortcuts().first()?),
        ])
    };
    let shortcuts: Vec<[String; 2]> = Command::all().into_iter().filter_map(keys).collect();
    scrolled(ui, 160.0, |ui| {
        ui.horizontal_top(|ui| {
            table(ui, "Mouse", GESTURES);
            for (name, half) in ["Keys", "More keys"]
                .into_iter()
                .zip(shortcuts.chunks(shortcuts.len().div_ceil(2)))
            {
                ui.add_space(12.0);
                table(ui, name, half);
            }
        });
    });
    if buttons(ui, &[(Answer::Accept, "Close")]).is_some() {
        Stay::Closed
    } else {
        Stay::Open
    }
}

fn table(ui: &mut Ui, name: &str, rows: &[[impl AsRef<str>; 2]]) {
    let command_key = if ui.ctx().os().is_mac() {
        "Cmd"
    } else {
        "Ctrl"
    };
    ui.vertical(|ui| {
        title(ui, name);
        Grid::new(name)
            .min_row_height(0.0)
            .spacing([12.0, 3.0])
            .show(ui, |ui| {
                for [action, input] in rows {
                    ui.label(action.as_ref());
                    ui.weak(input.as_ref().replace("Ctrl", command_key));
                    ui.end_row();
                }
            });
    });
}
