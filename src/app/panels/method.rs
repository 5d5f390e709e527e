//! The controls for the tolerance, the method and its joint rule.

use egui::{Id, Slider, SliderClamping, Ui};

use crate::app::commands::Commands;
use crate::app::state::State;
use crate::app::widgets::{Choice, choice_row, hint, limited_choice_row, row, text_field};
use crate::fit::{FitOptions, Method};
use crate::geometry::rounded;
use crate::text::parse_quantity;

/// The slider's ends, in millimetres. Typed values may lie outside them.
const SLIDER_RANGE: [f64; 2] = [1e-7, 10.0];

/// Why `method` cannot fit the open document, if it cannot.
pub(crate) fn objection_to(method: Method, state: &State) -> Option<&'static str> {
    let totals = state.results.totals();
    if totals.twisted > 0 && method.needs_plane() {
        Some("It needs a plane, and a curve here lies in none")
    } else {
        (totals.one_sided > 0 && !method.keeps_to_one_side())
            .then_some("It cannot keep to one side, as a curve here must")
    }
}

pub(crate) fn method_controls(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    options: &mut FitOptions,
) {
    tolerance_controls(ui, state, commands, options);
    method_choice(ui, options, |method| objection_to(method, state));
}

/// The method and its joint rule. A method with an `objection` cannot be chosen.
pub(crate) fn method_choice(
    ui: &mut Ui,
    options: &mut FitOptions,
    objection: impl Fn(Method) -> Option<&'static str>,
) {
    if let Some(method) = limited_choice_row(ui, "Method", options.method, objection) {
        options.method = method;
        options.joint = None;
    }
    hint(ui, options.method.tip());
    if options.method.own_joint_rule().is_some() {
        options.joint = choice_row(ui, "Joint", options.joint_rule()).or(options.joint);
    }
}

pub(crate) fn tolerance_controls(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    options: &mut FitOptions,
) {
    let units = state.document().units;
    let typed = row(ui, "Tolerance ε", |ui| {
        ui.weak(units.symbol());
        text_field(
            ui,
            Id::unique("tolerance"),
            "Tolerance",
            &state.digits().field(options.tolerance, ""),
            104.0,
        )
    });
    if let Some(text) = typed {
        match parse_quantity(&text, units.symbol()) {
            Ok(tolerance) => options.tolerance = tolerance,
            Err(message) => commands.show_error(format!("tolerance: {message}")),
        }
    }
    let [low, high] = SLIDER_RANGE.map(|end| rounded(end / units.in_millimetres(), 1));
    let mut dragged = options.tolerance;
    ui.spacing_mut().slider_width = ui.available_width();
    let slider = Slider::new(&mut dragged, low..=high)
        .logarithmic(true)
        .clamping(SliderClamping::Never)
        .smart_aim(false)
        .show_value(false);
    let slider = ui.add(slider).accessible_name("Tolerance slider");
    if slider
        .on_hover_text("The greatest distance allowed between the curve and its arcs")
        .changed()
    {
        options.tolerance = rounded(dragged, 2);
    }
}
