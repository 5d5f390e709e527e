//! The controls for the tolerance, the method and its joint rule.

use egui::{Id, Slider, SliderClamping, Ui};

use crate::app::commands::Commands;
use crate::app::state::State;
use crate::app::widgets::{Choice, choice_row, hint, limited_choice_row, row, text_field};
use crate::fit::{FitOptions, Method};
use crate::geometry::{Interval, rounded};
use crate::text::parse_quantity;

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

/// The tolerance's field and its slider.
pub(crate) fn tolerance_controls(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    options: &mut FitOptions,
) {
    tolerance_field(ui, state, commands, options);
    tolerance_slider(
        ui,
        tolerance_range(ui, state, options.tolerance),
        &mut options.tolerance,
    );
}

pub(super) fn tolerance_field(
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
}

/// A slider across the panel, on a logarithmic scale. A typed tolerance may lie outside its `range`.
pub(super) fn tolerance_slider(ui: &mut Ui, range: Interval, tolerance: &mut f64) {
    let mut dragged = *tolerance;
    ui.spacing_mut().slider_width = ui.available_width();
    let slider = Slider::new(&mut dragged, range.from..=range.to)
        .logarithmic(true)
        .clamping(SliderClamping::Never)
        .smart_aim(false)
        .show_value(false);
    let slider = ui.add(slider).accessible_name("Tolerance slider");
    if slider
        .on_hover_text("The greatest distance allowed between the curve and its arcs")
        .changed()
    {
        *tolerance = rounded(dragged, 2);
    }
}

/// The tolerances that are worth trying on the open drawing: up to about a hundredth of its size, and `included`.
/// They stay the same during a drag, so that the slider does not move under the pointer.
pub(super) fn tolerance_range(ui: &Ui, state: &State, included: f64) -> Interval {
    const DECADES: f64 = 3.0;
    const COARSEST_SHARE: f64 = 0.01;
    let size = state
        .results
        .totals()
        .extent
        .map(|extent| extent.diagonal())
        .filter(|size| size.is_normal());
    let coarsest = size
        .map_or(included.log10() + 2.0, |size| {
            (COARSEST_SHARE * size).log10()
        })
        .round();
    let [from, to] = [
        (coarsest - DECADES).min(included.log10().floor()),
        coarsest.max(included.log10().ceil()),
    ]
    .map(|power| rounded(10.0_f64.powf(power), 1));
    let is_held = ui.input(|input| input.pointer.any_down()) || !state.results.is_settled();
    let id = Id::unique(("tolerances", state.editor.revision().document));
    ui.data_mut(|data| {
        let range = data
            .get_temp(id)
            .filter(|_| is_held)
            .unwrap_or(Interval::new(from, to));
        data.insert_temp(id, range);
        range
    })
}
