//! The time that the machine takes, and the figures of the machine that it rests on.

use egui::{Label, RichText, Ui};

use crate::app::commands::Commands;
use crate::app::state::State;
use crate::app::widgets::{NumberField, choice_row, fold, hint};
use crate::document::{Controller, Machine, Preset};
use crate::edit::Edit;
use crate::export::Timing;
use crate::text::duration;

/// "Cuts in 38 s; lines 52 s", with the details in its tooltip. `verb` is its first word.
pub(crate) fn time_line(
    ui: &mut Ui,
    verb: &str,
    timing: &Timing,
    as_lines: Option<&Timing>,
    is_current: bool,
) {
    let rival = as_lines.map_or(String::new(), |lines| {
        format!("; lines {}", duration(lines.seconds()))
    });
    let text = RichText::new(format!("{verb} in {timing}{rival}"));
    let notices = timing.notices.iter().map(|notice| format!("\n{notice}"));
    let tip = format!(
        "{}. Give your own machine and feed under Machine's motion.{}",
        timing.breakdown(),
        notices.collect::<String>()
    );
    ui.add(
        Label::new(if is_current { text } else { text.weak() })
            .truncate()
            .show_tooltip_when_elided(false),
    )
    .on_hover_text(tip);
}

/// The time of the document's own program. It always takes one line, so that nothing below it moves.
pub(crate) fn own_time(ui: &mut Ui, state: &State) {
    // The machine is chosen in a fold, so the verb says which one the time is for.
    let verb = match state.export_settings().machine.preset {
        Preset::Mill => "Milled",
        Preset::Laser => "Lasered",
        Preset::Pen => "Plotted",
    };
    match state.timer.latest() {
        _ if state.results.totals().passes == 0 => _ = ui.weak("Nothing to cut"),
        Some(Ok(run)) => time_line(
            ui,
            verb,
            &run.timing,
            state.timer.as_lines(),
            state.timer.is_current(),
        ),
        Some(Err(error)) => {
            _ = ui
                .weak("No cutting time")
                .on_hover_text(format!("There is no program to time: {error}"))
        }
        None => _ = ui.weak(format!("{verb} in …")),
    }
}

/// A fold with the figures that the time rests on, which changes the document's machine. `controller` runs the program.
pub(crate) fn motion_fold(
    ui: &mut Ui,
    before: &Machine,
    controller: Option<Controller>,
    commands: &mut Commands,
) {
    let mut machine = before.clone();
    fold(ui, "Machine's motion", &[], |ui| {
        if let Some(preset) = choice_row(ui, "Machine", machine.preset) {
            machine = machine.changed_to(preset, machine.controller);
        }
        let feed = NumberField::new("Cutting feed", machine.feed, "mm/min", machine.feed / 200.0);
        machine.feed = feed
            .row(
                ui,
                "The speed of the cut, unless a layer or a loaded program sets its own",
            )
            .unwrap_or(machine.feed);
        motion_controls(ui, &mut machine, controller);
    });
    if machine != *before && machine.validate().is_ok() {
        commands.edit(Edit::SetMachine(Box::new(machine)));
    }
}

/// They are in millimetres whatever the document's units, as a controller's own settings are.
pub(crate) fn motion_controls(ui: &mut Ui, machine: &mut Machine, controller: Option<Controller>) {
    let before = machine.clone();
    for (name, unit, values, tip) in [
        (
            "Acceleration",
            "mm/s²",
            &mut machine.acceleration,
            "The most that this axis speeds up or slows down: grbl's $120 to $122",
        ),
        (
            "Top speed",
            "mm/min",
            &mut machine.rapid,
            "The speed of this axis in a rapid: grbl's $110 to $112",
        ),
    ] {
        hint(ui, &format!("{name} of X, Y and Z, in {unit}"));
        ui.horizontal(|ui| {
            let width = (ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0;
            for (axis, value) in ["X", "Y", "Z"].into_iter().zip(values) {
                let name = &format!("{name} of {axis}");
                *value = NumberField::new(name, *value, "", *value / 200.0)
                    .sized(ui, width, tip)
                    .unwrap_or(*value);
            }
        });
    }
    let mut length = |name: &str, value: &mut f64, tip: &str| {
        *value = NumberField::new(name, *value, "mm", value.max(1e-3) / 200.0)
            .row(ui, tip)
            .unwrap_or(*value);
    };
    length(
        "Junction deviation",
        &mut machine.junction_deviation,
        "More takes corners faster: grbl's $11",
    );
    match controller {
        None | Some(Controller::Grbl) => length(
            "Arc tolerance",
            &mut machine.arc_tolerance,
            "How far grbl's chords may stray from an arc: its $12",
        ),
        Some(Controller::Marlin) => length(
            "Longest chord",
            &mut machine.longest_chord,
            "Marlin cuts arcs as chords of at most this length: its MAX_ARC_SEGMENT_MM",
        ),
        Some(Controller::Linuxcnc | Controller::Fanuc) => {}
    }
    if machine.validate_dynamics().is_err() {
        *machine = before;
    }
}
