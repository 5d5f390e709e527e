//! The settings of the fit, and its figures.

use egui::{CollapsingHeader, Ui};

use super::baseline::baseline_controls;
use super::figures::figures;
use super::method_controls;
use super::steering::{limit_controls, side_row};
use crate::app::canvas::{View, Viewer};
use crate::app::commands::Commands;
use crate::app::state::fits::Fits;
use crate::app::state::{BackgroundTask, Identity, State, with_results};
use crate::app::widgets::{NumberField, choice_row, error_text, figure, title};
use crate::curve::{BandSide, Chain, Curve};
use crate::edit::Edit;
use crate::fit::{Cancel, Distance, FitOptions, Fittable, Method, fit_chain};
use crate::formats::number::{counted, significant};

#[derive(Default)]
pub(crate) struct FitPanel {
    /// How many lines the active curve would take.
    pub line_count: BackgroundTask<Identity, usize>,
}

impl FitPanel {
    /// `viewer` is the drawing beside the panel, which is framed again when the units change.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        viewer: &mut Viewer,
        state: &State,
        commands: &mut Commands,
    ) {
        title(ui, "Fit");
        let document = state.document();
        let mut options = document.options;
        method_controls(ui, state, commands, &mut options);
        if let Some(side) = (!document.is_in_space() || document.side != BandSide::Both)
            .then(|| side_row(ui, state, "Side", document.side))
            .flatten()
        {
            commands.edit(Edit::SetSide(side));
        }
        if !document.is_in_space() || document.offset != 0.0 {
            offset_control(ui, &viewer.view, state, commands);
        }
        figures(ui, state, commands);
        with_results!(state.results, results => self.line_figure(ui, state, &results.fits));
        baseline_controls(ui, state, commands);
        CollapsingHeader::new("Machine limits")
            .show_unindented(ui, |ui| limit_controls(ui, state, commands));
        let more = CollapsingHeader::new("More settings").show_unindented(ui, |ui| {
            more_settings(ui, state, &mut options);
            choice_row(ui, "Units", document.units)
        });
        commands.set_options(options);
        if let Some(units) = more.body_returned.flatten() {
            commands.edit(Edit::SetUnits(units));
            viewer.fit_view();
        }
    }

    fn line_figure<const D: usize>(
        &mut self,
        ui: &mut Ui,
        state: &State,
        fits: &Fits<D>,
    ) -> Option<()>
    where
        Chain<D>: Fittable<D>,
    {
        let pass = state
            .editor
            .active_pass()
            .filter(|_| state.document().options.method != Method::Lines)?;
        let analysis = fits
            .analysis(pass)
            .filter(|analysis| analysis.fit.band.hand.is_none())?;
        // While there are drafts, a drag needs the processor more.
        if fits.totals().drafts == 0 {
            let chain = analysis.fit.chain.clone();
            let options = FitOptions {
                method: Method::Lines,
                ..analysis.fit.options
            };
            let count = move |cancel: &Cancel| {
                Ok(fit_chain(chain, &options, cancel)?.path().segments().len())
            };
            self.line_count
                .follow(ui.ctx(), Identity::new(analysis), || count);
        }
        let count = self
            .line_count
            .value()
            .map_or("…".to_owned(), usize::to_string);
        let scope = match state.editor.active_curve() {
            _ if fits.totals().passes == 1 => "",
            Some(_) => " for this curve",
            None => " for this pass",
        };
        figure(
            ui,
            "Lines would take",
            count + scope,
            "For the active curve, at the same tolerance",
        );
        Some(())
    }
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
    if state.results.totals().vanished > 0 {
        error_text(
            ui,
            format!(
                "The offset vanishes for {}.",
                counted(state.results.totals().vanished, "curve")
            ),
        );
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
                    "Legs if parametric",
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
    let tip = "Steps and crumbs smaller than this may be smoothed over; 0 keeps every corner";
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
