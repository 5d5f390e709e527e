//! The controls of the shaping tool that is in use: its distance, what it has done, and Apply.

use egui::{Slider, SliderClamping, Ui};

use crate::app::commands::{Command, Commands};
use crate::app::state::{Preview, Request, State};
use crate::app::widgets::{Answer, NumberField, buttons, error_text, figure, hint, section};
use crate::edit::{Order, Shaped, Shaping};
use crate::geometry::rounded;
use crate::shape::Continuity;

/// The slider runs between these shares of the shape's size.
const LEAST_SHARE: f64 = 2e-5;
const MOST_SHARE: f64 = 0.03;

pub(super) fn shaping_section(
    ui: &mut Ui,
    preview: &Preview,
    state: &State,
    commands: &mut Commands,
) {
    let (mut order, unit) = (preview.order.clone(), state.document().units.symbol());
    section(
        ui,
        Command::Shape(order.shaping).label().trim_end_matches('…'),
    );
    settings(ui, &mut order, preview.size, unit);
    match preview.outcome() {
        None => hint(ui, "Working…"),
        Some(Err(error)) => error_text(ui, error),
        Some(Ok(shaped)) => {
            _ = ui.add_enabled_ui(preview.is_current(), |ui| figures(ui, shaped, state))
        }
    }
    let answer = buttons(ui, &[(Answer::Accept, "Apply"), (Answer::Cancel, "Cancel")]);
    if order.shaping == Shaping::Fair {
        hint(
            ui,
            "Click a place on the curve to hold it. Drag over a stretch to fair only that.",
        );
        if (!order.dabs.is_empty() || !order.held.is_empty())
            && ui.button("Clear the brush and the holds").clicked()
        {
            (order.held, order.dabs) = (Vec::new(), Vec::new());
        }
    }
    if order != preview.order {
        commands.request(Request::ChangePreview(order));
    }
    if let Some(answer) = answer {
        commands.request(if answer == Answer::Accept {
            Request::ApplyPreview
        } else {
            Request::CancelPreview
        });
    }
}

fn figures(ui: &mut Ui, shaped: &Shaped, state: &State) {
    let (label, tip) = if shaped.is_sampled {
        ("Moved, by samples", "A formula can only be sampled")
    } else {
        (
            "Moved at most",
            "Proved: no point of the new shape is farther from the old, dashed one, or the other way round",
        )
    };
    figure(ui, label, state.digits().error(shaped.moved), tip);
    figure(
        ui,
        "Nodes",
        format!("{}, from {}", shaped.nodes.len(), shaped.old_nodes),
        "Of the curves that the tool acts on",
    );
    let totals = state.results.totals();
    let count = if totals.pending == 0 {
        totals.tally.total().to_string()
    } else {
        "…".to_owned()
    };
    figure(
        ui,
        "Segments in the drawing",
        count,
        "Its arcs and lines, with this change",
    );
}

fn settings(ui: &mut Ui, order: &mut Order, size: f64, unit: &str) {
    match order.shaping {
        Shaping::Simplify | Shaping::Fair => {
            let field = NumberField::new("Within", order.distance, unit, order.distance / 100.0);
            order.distance = field
                .row(ui, "How far the shape may move")
                .unwrap_or(order.distance);
            ui.spacing_mut().slider_width = ui.available_width();
            let mut distance = order.distance;
            let slider = Slider::new(&mut distance, LEAST_SHARE * size..=MOST_SHARE * size)
                .logarithmic(true)
                .clamping(SliderClamping::Never)
                .show_value(false);
            if ui.add(slider).accessible_name("Distance").changed() {
                order.distance = rounded(distance, 2);
            }
        }
        Shaping::Match(_) => {
            for (wanted, name) in [
                (Continuity::Tangent, "The same direction"),
                (Continuity::Curvature, "The same curvature too"),
            ] {
                ui.radio_value(&mut order.shaping, Shaping::Match(wanted), name);
            }
        }
        Shaping::Arcs => hint(ui, "The curve becomes the arcs and lines of its fit."),
    }
}
