//! The tolerance, side, zones and pins of the active curve, and what the tolerance overrules.

use egui::{Id, Label, RichText, Sense, Ui};

use crate::app::commands::{Action, Commands, ZoneKind};
use crate::app::panels::{own_tolerance_row, parse_tolerance, side_row};
use crate::app::state::{Place, Request, State, with_results};
use crate::app::widgets::{Icon, choice_list, hint, row, section, text_field};
use crate::curve::{Steering, Wish};
use crate::document::Entry;
use crate::edit::Edit;
use crate::fit::Fit;
use crate::geometry::resized;
use crate::job;

const LIST_WIDTH: f32 = 88.0;
const NUMBER_WIDTH: f32 = 64.0;
/// The panel lists at most this many each of zones, pins and overruled places, since every row is
/// laid out in every frame. The canvas shows them all.
const MOST_LISTED: usize = 40;

pub(super) fn steering_section(ui: &mut Ui, state: &State, commands: &mut Commands, entry: &Entry) {
    section(ui, "Fit of this curve");
    let mut steering = Steering::clone(&entry.steering);
    let id = Id::unique(("steering", entry.id));
    ui.add_enabled_ui(entry.is_editable(), |ui| {
        steering.tolerance =
            own_tolerance_row(ui, state, commands, id, "Own tolerance", steering.tolerance)
                .unwrap_or(steering.tolerance);
        if !entry.body.is_surface() {
            steering.side = side_row(ui, state, "Own side", steering.side).unwrap_or(steering.side);
            zone_rows(ui, state, commands, entry, &mut steering);
            pin_rows(ui, &mut steering);
        }
    });
    if steering.zones.is_empty() && steering.pins.is_empty() && !entry.body.is_surface() {
        hint(
            ui,
            "With Nodes, drag a joint to pin it. The Zone tool gives a stretch its own tolerance.",
        );
    }
    if steering != *entry.steering {
        commands.edit(Edit::Steer(entry.id, steering));
    }
    with_results!(state.results, results => {
        if let Some(analysis) = state.editor.active_pass().and_then(|pass| results.fits.analysis(pass)) {
            overruled(ui, state, commands, &analysis.fit);
        }
    });
}

/// Marks a share of the active curve in every view, while the pointer is on `response`.
fn point_at(
    response: &egui::Response,
    state: &State,
    commands: &mut Commands,
    share: f64,
) -> Option<()> {
    let pass = state
        .editor
        .active_pass()
        .filter(|_| response.contains_pointer())?;
    let at = with_results!(state.results, results => results.fits.analysis(pass)?.fit.chain.parameter_of_share(share));
    commands.request(Request::PointAt(Place { pass, at }));
    Some(())
}

fn zone_rows(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    entry: &Entry,
    steering: &mut Steering,
) {
    let mut removed = None;
    for (index, zone) in steering.zones.iter_mut().enumerate().take(MOST_LISTED) {
        let name = format!("Zone {}", index + 1);
        let shown = ui.scope(|ui| {
            row(ui, &name, |ui| {
                ui.spacing_mut().item_spacing.x = 3.0;
                removed = removed.or(Icon::Remove
                    .switch(ui, true, &format!("Remove {name}"))
                    .then_some(index));
                let kind = ZoneKind::of(zone.wish);
                if let Some(kind) = choice_list(ui, &format!("Kind of {name}"), kind, LIST_WIDTH) {
                    zone.wish = kind.wish(state.document().tolerance_of(Some(entry.id)));
                }
                let field = |tolerance: f64| {
                    text_field(
                        ui,
                        Id::unique(("zone", entry.id, index)),
                        &format!("Tolerance of {name}"),
                        &state.digits().field(tolerance, ""),
                        NUMBER_WIDTH,
                    )
                };
                if let Some(tolerance) = zone
                    .tolerance()
                    .and_then(field)
                    .and_then(|text| parse_tolerance(&text, state, commands))
                {
                    zone.wish = Wish::Tolerance(tolerance);
                }
            })
        });
        let middle = (zone.range.from + zone.range.width().rem_euclid(1.0) / 2.0) % 1.0;
        point_at(&shown.response, state, commands, middle);
    }
    if let Some(index) = removed {
        steering.zones.remove(index);
    }
}

fn pin_rows(ui: &mut Ui, steering: &mut Steering) {
    let mut removed = None;
    for (index, pin) in steering.pins.iter_mut().enumerate().take(MOST_LISTED) {
        let name = format!("Pin {}", index + 1);
        row(ui, &format!("{name}, at {:.0}%", 100.0 * pin.at), |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            removed = removed.or(Icon::Remove
                .switch(ui, true, &format!("Release {name}"))
                .then_some(index));
            pin.kind = choice_list(ui, &format!("Kind of {name}"), pin.kind, LIST_WIDTH)
                .unwrap_or(pin.kind);
        });
    }
    if let Some(index) = removed {
        steering.pins.remove(index);
    }
}

fn overruled<const D: usize>(ui: &mut Ui, state: &State, commands: &mut Commands, fit: &Fit<D>) {
    for unmet in fit.unmet.iter().take(MOST_LISTED) {
        let mut text = job::unmet(&unmet.cause, state.document().units);
        text[..1].make_ascii_uppercase();
        let label = Label::new(
            RichText::new(text + ".")
                .small()
                .color(ui.visuals().error_fg_color),
        );
        if ui
            .add(label.sense(Sense::click()))
            .on_hover_text("Bring the place into view")
            .clicked()
        {
            let start = fit.chain.point(unmet.range.from) + fit.chain.origin;
            let reach = (4.0 * (start - unmet.point).norm()).max(fit.chain.size / 20.0);
            commands.push(Action::ShowPoint {
                point: resized(unmet.point),
                reach,
            });
        }
    }
}
