//! The settings of a G-code program.

use egui::{CollapsingHeader, TextEdit, Ui};

use crate::app::widgets::{NumberField, choice_row, row, section, whole_number};
use crate::document::{Centres, Document, Machine, Motion, Preset, Units};
use crate::geometry::rounded;

/// A length or a feed that is kept in millimetres and shown in `units`.
fn length_row(ui: &mut Ui, name: &str, millimetres: &mut f64, units: Units, per: &str, tip: &str) {
    let value = rounded(*millimetres / units.in_millimetres(), 6);
    let suffix = &format!("{}{per}", units.symbol());
    if let Some(value) = (NumberField {
        name,
        value,
        speed: (value.abs() / 200.0).max(0.01),
        suffix,
    })
    .row(ui, tip)
    {
        *millimetres = value * units.in_millimetres();
    }
}

pub(super) fn controls(ui: &mut Ui, machine: &mut Machine, units: Units, document: &Document) {
    section(ui, "Machine");
    if let Some(preset) = choice_row(ui, "Preset", machine.preset) {
        let Machine {
            feed,
            tool_on,
            tool_off,
            ..
        } = Machine::of(preset);
        *machine = Machine {
            preset,
            feed,
            tool_on,
            tool_off,
            ..machine.clone()
        };
    }
    length_row(
        ui,
        "Feed",
        &mut machine.feed,
        units,
        "/min",
        "The speed of the cut",
    );
    if machine.preset == Preset::Mill {
        length_row(
            ui,
            "Plunge feed",
            &mut machine.plunge_feed,
            units,
            "/min",
            "The speed down into the work",
        );
        let tip = if document.is_in_space() {
            "The tool travels this far above the work"
        } else {
            "The tool travels at this Z"
        };
        length_row(ui, "Safe height", &mut machine.safe_height, units, "", tip);
        if document.is_in_space() {
            machine.order = choice_row(ui, "Order", machine.order).unwrap_or(machine.order);
        } else {
            length_row(
                ui,
                "Cutting height",
                &mut machine.cut_height,
                units,
                "",
                "The tool cuts at this Z",
            );
        }
    }
    for (name, text) in [
        ("Tool on", &mut machine.tool_on),
        ("Tool off", &mut machine.tool_off),
    ] {
        row(ui, name, |ui| {
            ui.add(
                TextEdit::singleline(text)
                    .code_editor()
                    .lock_focus(false)
                    .desired_width(150.0),
            )
            .accessible_name(name)
        });
    }
    machine.origin = choice_row(ui, "Origin", machine.origin).unwrap_or(machine.origin);
    machine.motion = choice_row::<Motion>(ui, "Moves", machine.motion).unwrap_or(machine.motion);
    CollapsingHeader::new("For particular controllers").show_unindented(ui, |ui| {
        length_row(
            ui,
            "Largest radius",
            &mut machine.largest_radius,
            units,
            "",
            "Flatter arcs are written as lines",
        );
        machine.centres =
            choice_row::<Centres>(ui, "I and J", machine.centres).unwrap_or(machine.centres);
        ui.horizontal(|ui| {
            let mut fixed = machine.decimals.is_some();
            if ui
                .checkbox(&mut fixed, "Fixed decimals")
                .on_hover_text("Fewer decimals are paid for by fitting tighter")
                .changed()
            {
                machine.decimals = fixed.then_some(3);
            }
            if let Some(decimals) = &mut machine.decimals {
                let mut count = *decimals as usize;
                whole_number(ui, "Decimals", &mut count, 1..=12, 48.0);
                *decimals = count as u32;
            }
        });
        for (name, text) in [
            ("Header", &mut machine.header),
            ("Footer", &mut machine.footer),
        ] {
            ui.weak(name);
            ui.add(
                TextEdit::multiline(text)
                    .code_editor()
                    .lock_focus(false)
                    .desired_rows(2)
                    .desired_width(f32::INFINITY),
            )
            .accessible_name(name);
        }
    });
}
