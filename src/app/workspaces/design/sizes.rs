//! The sizes of the selected circle, rectangle or slot.

use std::cell::Cell;

use egui::Ui;

use crate::app::canvas::View;
use crate::app::commands::Commands;
use crate::app::state::State;
use crate::app::widgets::{NumberField, section};
use crate::edit::{Edit, Sizes};

pub(super) fn shape_sizes(
    ui: &mut Ui,
    view: &View,
    state: &State,
    commands: &mut Commands,
) -> Option<()> {
    let subject = state.editor.subject();
    let picked = subject
        .curves
        .first()
        .filter(|picked| subject.curves.len() == 1 && picked.is_whole())?;
    let old = Sizes::of(picked.body.as_curve()?)?;
    let unit = state.document().units.symbol();
    let field = |ui: &mut Ui, name: &str, value: f64| {
        NumberField::new(name, value, unit, view.pixel)
            .row(ui, "It changes about the shape's centre")
    };
    let mut new = old;
    let is_changed = Cell::new(false);
    let set = |sizes: &mut [&mut f64], value: Option<f64>| {
        is_changed.set(is_changed.get() || value.is_some());
        sizes
            .iter_mut()
            .for_each(|size| **size = value.unwrap_or(**size));
    };
    let round = (0..2).find(|axis| old.is_round_along(*axis));
    let [width, height] = &mut new.sides;
    match round {
        _ if old.is_circle() => {
            section(ui, "Circle");
            set(&mut [width, height], field(ui, "Diameter", old.sides[0]));
        }
        Some(axis) => {
            section(ui, "Slot");
            let (width, length) = if axis == 0 {
                (width, height)
            } else {
                (height, width)
            };
            set(&mut [length], field(ui, "Slot length", old.sides[1 - axis]));
            set(&mut [width], field(ui, "Slot width", old.sides[axis]));
        }
        None => {
            section(ui, "Rectangle");
            set(&mut [width], field(ui, "Rectangle width", old.sides[0]));
            set(&mut [height], field(ui, "Rectangle height", old.sides[1]));
        }
    }
    if let Some(axis) = round {
        new.radius = new.sides[axis] / 2.0;
        if is_changed.get() && new.sides[1 - axis] < new.sides[axis] {
            commands.show_error("a slot cannot be shorter than it is wide");
            return None;
        }
    }
    if !old.is_circle() {
        set(
            &mut [&mut new.radius],
            field(ui, "Corner radius", old.radius),
        );
    }
    is_changed
        .get()
        .then(|| commands.edit(Edit::SetSizes(picked.id, new)))
}
