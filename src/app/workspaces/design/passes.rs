//! How the passes of a surface are placed, and which one the plots show.

use egui::Ui;
use strum::VariantArray;

use crate::app::commands::Commands;
use crate::app::state::State;
use crate::app::widgets::{
    FIELD_WIDTH, NumberField, choice_row, choices, figure, row, whole_number,
};
use crate::curve::{Along, MAX_PASSES, Passes, Surface};
use crate::document::CurveId;
use crate::edit::{Definition, Edit, Select};
use crate::geometry::{Bounds, round_step, rounded};

/// A new kind of placing starts with about this many passes.
const USUAL_COUNT: f64 = 12.0;

#[derive(Clone, Copy, PartialEq, VariantArray)]
enum Placing {
    Count,
    Scallop,
    Sections,
}

choices!(Placing {
    Count => "By count", "Isocurves at even steps of the parameter";
    Scallop => "By scallop", "Isocurves as far apart as a ball's ridge allows";
    Sections => "By planes", "Sections by evenly spaced parallel planes";
});

choices!(Along {
    Columns => "Columns";
    Rows => "Rows";
});

impl Placing {
    fn of(passes: Passes) -> Self {
        match passes {
            Passes::Isocurves { .. } => Self::Count,
            Passes::Scallop { .. } => Self::Scallop,
            Passes::Sections { .. } => Self::Sections,
        }
    }

    /// Settings that suit the size of `surface`.
    fn usual(self, surface: &Surface) -> Passes {
        let bounds = Bounds::of(surface.points.iter().copied());
        let radius = round_step(bounds.diagonal().max(f64::EPSILON) / (2.0 * USUAL_COUNT));
        match self {
            Self::Count => Passes::default(),
            Self::Scallop => Passes::Scallop {
                height: radius / 20.0,
                radius,
                along: Along::default(),
            },
            Self::Sections => Passes::Sections {
                normal: [0.0, 1.0, 0.0],
                spacing: radius,
            },
        }
    }
}

pub(super) fn whole_row(
    ui: &mut Ui,
    name: &str,
    value: &mut usize,
    range: std::ops::RangeInclusive<usize>,
    tip: &str,
) {
    row(ui, name, |ui| {
        whole_number(ui, name, value, range, FIELD_WIDTH).on_hover_text(tip)
    });
}

pub(super) fn pass_properties(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    id: CurveId,
    surface: &Surface,
) {
    let [rows, columns] = surface.counts();
    let [down, along] = surface.degree;
    figure(
        ui,
        "Net",
        format!("{rows} × {columns}, degree {down} × {along}"),
        "Rows by columns",
    );
    let mut passes = choice_row(ui, "Passes", Placing::of(surface.passes))
        .map_or(surface.passes, |placing| placing.usual(surface));
    let suffix = state.document().units.symbol();
    let length = |ui: &mut Ui, name: &str, value: &mut f64, tip: &str| {
        *value = NumberField::new(name, *value, suffix, rounded(*value / 100.0, 1))
            .row(ui, tip)
            .unwrap_or(*value);
    };
    match &mut passes {
        Passes::Isocurves { count, .. } => whole_row(
            ui,
            "Count",
            count,
            2..=MAX_PASSES,
            "Both edges are among them",
        ),
        Passes::Scallop { height, radius, .. } => {
            let tip = "The highest ridge that the ball may leave between two passes";
            length(ui, "Scallop", height, tip);
            length(ui, "Ball radius", radius, "Of the cutter");
        }
        Passes::Sections { normal, spacing } => {
            let tip = "The planes are at whole multiples of this from the origin";
            length(ui, "Spacing", spacing, tip);
            for (value, name) in normal.iter_mut().zip(["Normal x", "Normal y", "Normal z"]) {
                let tip = "Planes square to an axis give passes that G-code can cut with arcs";
                *value = NumberField::new(name, *value, "", 0.01)
                    .row(ui, tip)
                    .unwrap_or(*value);
            }
        }
    }
    if let Passes::Isocurves { along, .. } | Passes::Scallop { along, .. } = &mut passes {
        *along = choice_row(ui, "Along", *along).unwrap_or(*along);
    }
    if passes != surface.passes {
        commands.edit(Edit::Define(id, Definition::Passes(passes)));
    }
    if state.document().count_in_space() > 1 && ui.button("Use for every surface").clicked() {
        commands.edit(Edit::SetPassesOfAll(surface.passes));
    }
    let count = state
        .results
        .space
        .fits
        .slot(id)
        .map_or(0, |slot| slot.analyses().len());
    let mut number = state.editor.pass + 1;
    if count > 0 {
        let tip = format!("From 1 to {count}. Or click a pass.");
        whole_row(ui, "Pass in plots", &mut number, 1..=count, &tip);
        if number != state.editor.pass + 1 {
            commands.select(Select::ActivatePass(id.pass(number - 1)));
        }
    }
}
