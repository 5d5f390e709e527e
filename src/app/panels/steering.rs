//! The controls for tolerances, sides and limits that several panels share.

use egui::{Id, RichText, Ui};

use crate::app::commands::Commands;
use crate::app::state::State;
use crate::app::widgets::{
    Choice, NumberField, limited_choice_row, optional_length, row, text_field,
};
use crate::curve::{BandSide, check_tolerance};
use crate::edit::Edit;
use crate::geometry::rounded;
use crate::text::parse_quantity;

/// Reads a typed tolerance, and says so if it is not one.
pub(crate) fn parse_tolerance(text: &str, state: &State, commands: &mut Commands) -> Option<f64> {
    let is_positive = |number: &f64| check_tolerance("", *number).is_ok();
    let tolerance = parse_quantity(text, state.document().units.symbol()).and_then(|number| {
        Some(number)
            .filter(is_positive)
            .ok_or(format!("{text:?} is not a positive number"))
    });
    tolerance
        .map_err(|message| commands.show_error(format!("tolerance: {message}")))
        .ok()
}

/// A tolerance that is left empty to inherit one. Returns a change.
pub(crate) fn own_tolerance_row(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    id: Id,
    name: &str,
    current: Option<f64>,
) -> Option<Option<f64>> {
    const WIDTH: f32 = 70.0;
    let text = current.map_or(String::new(), |tolerance| {
        state.digits().field(tolerance, "")
    });
    let shown = ui.scope(|ui| {
        row(ui, name, |ui| {
            ui.label(RichText::new(state.document().units.symbol()).weak());
            text_field(ui, id, name, &text, WIDTH)
        })
    });
    shown
        .response
        .on_hover_text("Leave it empty to use that of the layer or the document");
    match shown.inner?.trim() {
        "" => Some(None),
        typed => parse_tolerance(typed, state, commands).map(Some),
    }
}

/// The list of sides, with those that the method or the drawing cannot have greyed out.
pub(crate) fn side_row<T: Choice + Into<Option<BandSide>>>(
    ui: &mut Ui,
    state: &State,
    name: &str,
    current: T,
) -> Option<T> {
    limited_choice_row(ui, name, current, |side: T| match side.into() {
        None | Some(BandSide::Both) => None,
        Some(_) if state.results.in_space => Some("A path in space has no sides"),
        Some(_) => (!state.document().options.method.keeps_to_one_side())
            .then_some("Only the method Fewest arcs keeps to one side"),
    })
}

pub(crate) fn limit_controls(ui: &mut Ui, state: &State, commands: &mut Commands) {
    let document = state.document();
    let mut limits = document.limits;
    let usual = [0.5, 1000.0, 0.1]
        .map(|millimetres| rounded(millimetres / document.units.in_millimetres(), 1));
    for ((limit, name), usual) in limits
        .each()
        .into_iter()
        .zip(["Smallest radius", "Largest radius", "Shortest segment"])
        .zip(usual)
    {
        let switch = format!("Limit the {}", name.to_lowercase());
        let field = NumberField::new(name, usual, document.units.symbol(), 0.0);
        optional_length(
            ui,
            limit,
            field,
            &switch,
            "The fit keeps to it wherever the tolerance allows",
        );
    }
    if limits != document.limits {
        commands.edit(Edit::SetLimits(limits));
    }
}
