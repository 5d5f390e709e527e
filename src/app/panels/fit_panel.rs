//! The panel beside the canvas. Its head holds the count, the tolerance and the kerf, which never move. Below them
//! are the folded settings, and at its foot the notices.

use egui::{Margin, Panel, Ui};

use super::baseline::baseline_controls;
use super::figures::{details, headline};
use super::method::{method_choice, objection_to, tolerance_field};
use super::notices::notices;
use super::saving::Saving;
use super::steering::{limit_controls, side_row};
use super::timing::{motion_fold, own_time};
use super::tolerance_plot::TolerancePlot;
use crate::app::canvas::{View, Viewer};
use crate::app::commands::{Command, Commands};
use crate::app::state::{State, with_results};
use crate::app::widgets::theme::MARGIN;
use crate::app::widgets::{
    NumberField, RIGHT_WIDTH, bare_side_panel, choice_row, figure, fold, panel_body, panel_frame,
    row,
};
use crate::curve::{BandSide, Curve};
use crate::edit::Edit;
use crate::fit::{Distance, FitOptions, Method};
use crate::job::{allows_kerf, is_in_space};
use crate::text::significant;

#[derive(Default)]
pub(crate) struct FitPanel {
    pub saving: Saving,
    pub plot: TolerancePlot,
}

impl FitPanel {
    /// `first` adds the workspace's own controls above the folds. `viewer` is framed again when the units change.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        viewer: &mut Viewer,
        state: &State,
        commands: &mut Commands,
        first: impl FnOnce(&mut Ui, &mut Commands),
    ) {
        bare_side_panel(ui, Panel::right("fit"), RIGHT_WIDTH, |ui| {
            let frame = panel_frame(ui).inner_margin(Margin::symmetric(MARGIN, 8));
            Panel::top("fit head")
                .frame(frame)
                .resizable(false)
                .show(ui, |ui| self.head(ui, &viewer.view, state, commands));
            notices(ui, &viewer.view, state, commands);
            panel_body(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 4.0;
                first(ui, commands);
                settings(ui, viewer, state, commands);
            });
        });
    }

    /// Every row here is always there, and is one line tall.
    fn head(&mut self, ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
        ui.spacing_mut().item_spacing.y = 4.0;
        headline(ui, state);
        with_results!(state.results, results => self.saving.show(ui, state, &results.fits));
        own_time(ui, state);
        let mut options = state.document().options;
        tolerance_field(ui, state, commands, &mut options);
        self.plot.show(ui, state, commands, &mut options.tolerance);
        commands.set_options(options);
        kerf_row(ui, view, state, commands);
    }
}

fn settings(ui: &mut Ui, viewer: &mut Viewer, state: &State, commands: &mut Commands) {
    let document = state.document();
    let mut options = document.options;
    fold(
        ui,
        "Method and corners",
        &["Method", "Corner angle", "Detail"],
        |ui| {
            method_choice(ui, &mut options, |method| objection_to(method, state));
            more_settings(ui, state, &mut options);
        },
    );
    commands.set_options(options);
    fold(
        ui,
        "Side, offset and units",
        &["Side", "Offset", "Units"],
        |ui| {
            let has_sides = !document.is_in_space() || document.side != BandSide::Both;
            commands.edit_all(
                has_sides
                    .then(|| side_row(ui, state, "Side", document.side))
                    .flatten()
                    .map(Edit::SetSide),
            );
            if !is_in_space(document) || document.offset != 0.0 {
                offset_control(ui, &viewer.view, state, commands);
            }
            if let Some(units) = choice_row(ui, "Units", document.units) {
                commands.edit(Edit::SetUnits(units));
                viewer.fit_view();
            }
        },
    );
    fold(ui, "Machine limits", &["Machine limits"], |ui| {
        limit_controls(ui, state, commands)
    });
    let machine = state.export_settings().machine;
    motion_fold(ui, &machine, machine.controller, commands);
    fold(ui, "More figures", &[], |ui| details(ui, state));
    baseline_controls(ui, state, commands);
}

fn kerf_row(ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
    const TIP: &str = "The whole width that the beam or the tool takes away. The cut runs half of it outside outlines and inside holes";
    let document = state.document();
    let field = NumberField::new(
        "Kerf",
        document.kerf,
        document.units.symbol(),
        view.pixel / 2.0,
    );
    ui.add_enabled_ui(allows_kerf(document) || document.kerf != 0.0, |ui| {
        row(ui, "Kerf", |ui| {
            if let Some(kerf) = field.show(ui, TIP) {
                let is_dragged = ui.input(|input| input.pointer.any_down());
                commands.edit(Edit::SetKerf(if is_dragged { kerf.max(0.0) } else { kerf }));
            }
            commands
                .button(ui, "Apply", Command::ApplyKerf)
                .accessible_name(Command::ApplyKerf.label())
                .on_hover_text(
                    "Put the cut in place of the curves, for a shop that cuts on the line",
                );
        });
    });
}

fn offset_control(ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
    let document = state.document();
    let field = NumberField {
        name: "Offset",
        value: document.offset,
        speed: view.pixel / 2.0,
        suffix: document.units.symbol(),
    };
    if let Some(offset) = field.row(
        ui,
        "Move the path to the left of its direction; negative for the right",
    ) {
        commands.edit(Edit::SetOffset(offset));
    }
}

fn more_settings(ui: &mut Ui, state: &State, options: &mut FitOptions) {
    match options.method {
        Method::FatPolygon => {
            options.decomposition =
                choice_row(ui, "Polygon", options.decomposition).unwrap_or(options.decomposition);
            if let Some(analysis) = state
                .editor
                .active_pass()
                .and_then(|pass| state.results.plane.fits.analysis(pass))
            {
                let construction = &analysis.fit.construction;
                let legs: usize = construction
                    .polygons
                    .iter()
                    .map(|polygon| polygon.len() - 1)
                    .sum();
                figure(
                    ui,
                    "Legs",
                    legs.to_string(),
                    "In the polygon of the active curve",
                );
                figure(
                    ui,
                    "Legs in even steps",
                    significant(construction.parametric_legs, 9),
                    "What even steps of the parameter need",
                );
            }
        }
        Method::OptimalBiarc => {
            let share = NumberField {
                name: "Polygon's share",
                value: options.polygon_share,
                speed: 0.005,
                suffix: "",
            };
            let tip = "The share of the tolerance that the polygon takes; the biarcs get the rest";
            options.polygon_share = share
                .row(ui, tip)
                .map_or(options.polygon_share, |share| share.clamp(0.01, 0.9));
            let usual = if matches!(state.editor.active_curve(), Some(Curve::Points(_))) {
                Distance::Points
            } else {
                Distance::Legs
            };
            options.distance = choice_row(ui, "Measure to", options.distance.unwrap_or(usual))
                .or(options.distance);
        }
        Method::Fewest | Method::Bisection | Method::ActiveTolerance | Method::Lines => {}
    }
    let corner = NumberField {
        name: "Corner angle",
        value: options.corner_degrees,
        speed: 0.2,
        suffix: "°",
    };
    let tip = "Corners that turn by more stay exactly in place; gentler ones may be smoothed over";
    options.corner_degrees = corner
        .row(ui, tip)
        .map_or(options.corner_degrees, |degrees| degrees.clamp(0.0, 90.0));
    if options.method == Method::Fewest {
        detail(ui, options, state.document().units.symbol());
    }
}

fn detail(ui: &mut Ui, options: &mut FitOptions, unit: &str) {
    let field = NumberField {
        name: "Detail",
        value: options.detail_size(),
        speed: options.tolerance / 50.0,
        suffix: unit,
    };
    let tip = "Steps and specks smaller than this may be smoothed over; 0 keeps every corner";
    options.detail = field
        .row(ui, tip)
        .map(|size| size.max(0.0))
        .or(options.detail);
    let mut follows = options.detail.is_none();
    if ui
        .checkbox(&mut follows, "Detail follows the tolerance")
        .changed()
    {
        options.detail = (!follows).then_some(options.tolerance);
    }
}
