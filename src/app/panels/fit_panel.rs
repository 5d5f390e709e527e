//! The settings of the fit, and its figures.

use egui::{CollapsingHeader, Id, RichText, Slider, SliderClamping, Ui};

use crate::app::App;
use crate::app::state::notice::Notice;
use crate::app::state::results::on_side;
use crate::app::state::task::Same;
use crate::app::widgets::{
    Choice, NumberField, choice_row, error_text, figure, hint, parse_number, row, text_field, title,
};
use crate::curve::Curve;
use crate::document::check_offset;
use crate::fit::{Cancel, Distance, FitOptions, Method, fit_chain};
use crate::formats::number::{counted, significant, upper_bound};
use crate::geometry::rounded;

/// The slider's ends, in millimetres. Typed values may lie outside them.
const SLIDER_RANGE: [f64; 2] = [1e-7, 10.0];

impl App {
    pub(crate) fn fit_panel(&mut self, ui: &mut Ui) {
        title(ui, "Fit");
        let mut options = self.editor.document().options;
        self.method_controls(ui, &mut options);
        if !self.editor.document().is_in_space() || self.editor.document().offset != 0.0 {
            self.offset_control(ui);
        }
        self.figures(ui);
        self.line_figure(ui);
        self.pin_controls(ui);
        CollapsingHeader::new("More settings").show_unindented(ui, |ui| self.more_settings(ui, &mut options));
        self.set_options(options);
    }

    pub(crate) fn method_controls(&mut self, ui: &mut Ui, options: &mut FitOptions) {
        self.tolerance_controls(ui, options);
        if let Some(method) = choice_row(ui, "Method", options.method) {
            (options.method, options.joint) = (method, None);
        }
        hint(ui, options.method.tip());
        if options.method.own_joint_rule().is_some() {
            options.joint = choice_row(ui, "Joint", options.joint_rule()).or(options.joint);
        }
    }

    /// Changes the settings, unless they are out of range.
    pub(crate) fn set_options(&mut self, options: FitOptions) {
        if options != self.editor.document().options {
            self.notice = options.validate().err().map(Notice::error);
            if self.notice.is_none() {
                self.editor.history.edit().options = options;
            }
        }
    }

    pub(crate) fn tolerance_controls(&mut self, ui: &mut Ui, options: &mut FitOptions) {
        let units = self.editor.document().units;
        let typed = row(ui, "Tolerance ε", |ui| {
            ui.weak(units.symbol());
            text_field(ui, Id::unique("tolerance"), "Tolerance", &significant(options.tolerance, 6), 104.0)
        });
        if let Some(text) = typed {
            match parse_number(text.trim().trim_end_matches(units.symbol())) {
                Some(tolerance) => options.tolerance = tolerance,
                None => self.notice = Some(Notice::error(format!("tolerance: {text:?} is not a finite number"))),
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
        if slider.on_hover_text("The greatest distance allowed between the curve and its arcs").changed() {
            options.tolerance = rounded(dragged, 2);
        }
    }

    fn offset_control(&mut self, ui: &mut Ui) {
        let document = self.editor.document();
        let field = NumberField {
            name: "Offset",
            value: document.offset,
            speed: self.canvas.view().pixel / 2.0,
            suffix: document.units.symbol(),
        };
        match field.row(ui, "Move the path to the left of its direction; negative for the right").map(check_offset) {
            Some(Ok(offset)) => self.editor.history.edit().offset = offset,
            Some(Err(error)) => self.notice = Some(Notice::error(error)),
            None => {}
        }
        if self.sides.totals().vanished > 0 {
            error_text(ui, format!("The offset vanishes for {}.", counted(self.sides.totals().vanished, "curve")));
        }
    }

    fn line_figure(&mut self, ui: &mut Ui) -> Option<()> {
        let pass = self.editor.active_pass().filter(|_| self.editor.document().options.method != Method::Lines)?;
        let is_settled = self.sides.totals().drafts == 0;
        on_side!(self.sides, side => {
            let analysis = side.fits.analysis(pass)?;
            let (chain, options) = (analysis.fit.chain.clone(), FitOptions { method: Method::Lines, ..analysis.fit.options });
            let count = move |cancel: &Cancel| fit_chain(chain, &options, cancel).map(|fit| fit.proved.len()).map_err(|error| error.to_string());
            // A drag needs the processor more.
            is_settled.then(|| self.line_count.follow(ui.ctx(), Same::new(analysis), || count));
        });
        let count = self.line_count.value().map_or("…".to_owned(), usize::to_string);
        let scope = match self.editor.active_curve() {
            _ if self.sides.totals().passes == 1 => "",
            Some(_) => " for this curve",
            None => " for this pass",
        };
        figure(ui, "Lines would take", count + scope, "For the active curve, at the same tolerance");
        Some(())
    }

    fn figures(&self, ui: &mut Ui) {
        let (totals, unit) = (self.sides.totals(), self.editor.document().units.symbol());
        let tally = RichText::new(totals.tally.to_string()).heading();
        ui.label(if totals.pending + totals.stopped > 0 && !ui.input(|input| input.pointer.any_down()) {
            tally.weak()
        } else {
            tally
        });
        if totals.failed > 0 {
            error_text(ui, format!("{} without a fit", counted(totals.failed, "curve")));
        }
        if self.editor.document().options.method == Method::Fewest {
            let effort = if totals.drafts > 0 { "draft" } else { "full search" };
            figure(
                ui,
                "Effort",
                effort,
                "A draft follows the pointer; the full search replaces it at rest, and is what is exported",
            );
        }
        figure(
            ui,
            "Ideal count N*",
            format!("{:.1}", totals.ideal),
            "About the fewest arcs that the smooth parts allow; ends, corners and exact arcs add to it",
        );
        let error = format!("{} {unit}", upper_bound(totals.error_bound));
        if totals.sampled {
            figure(ui, "Sampled error", error, "Formulas and sections can only be sampled, so this is not a proof");
        } else {
            figure(
                ui,
                "Proved error",
                error,
                "No point of a curve is farther than this from its path, nor the other way round",
            );
        }
        let radius =
            totals.smallest_radius.map_or("none".to_owned(), |radius| format!("{} {unit}", significant(radius, 3)));
        figure(ui, "Smallest radius", radius, "The tightest arc in any path");
        let time = match totals.time.as_secs_f64() {
            seconds @ 1.0.. => format!("{} s", significant(seconds, 2)),
            seconds => format!("{} ms", significant(seconds * 1e3, 2)),
        };
        figure(ui, "Fit time", time, "The time to fit and prove every curve");
    }

    fn more_settings(&mut self, ui: &mut Ui, options: &mut FitOptions) {
        if options.method == Method::FatPolygon {
            options.decomposition = choice_row(ui, "Polygon", options.decomposition).unwrap_or(options.decomposition);
            if let Some(analysis) = self.editor.active_pass().and_then(|pass| self.sides.plane.fits.analysis(pass)) {
                let construction = &analysis.fit.construction;
                let legs: usize = construction.polygons.iter().map(|polygon| polygon.len() - 1).sum();
                figure(ui, "Legs", legs.to_string(), "In the polygon of the active curve");
                figure(
                    ui,
                    "Legs if parametric",
                    significant(construction.parametric_legs, 9),
                    "What even steps of the parameter need",
                );
            }
        }
        if options.method == Method::OptimalBiarc {
            let share = NumberField { name: "Polygon's share", value: options.polygon_share, speed: 0.005, suffix: "" };
            let tip = "The share of the tolerance that the polygon takes; the biarcs get the rest";
            options.polygon_share = share.row(ui, tip).map_or(options.polygon_share, |share| share.clamp(0.01, 0.9));
            let usual = if matches!(self.editor.active_curve(), Some(Curve::Points(_))) {
                Distance::Points
            } else {
                Distance::Legs
            };
            options.distance = choice_row(ui, "Measure to", options.distance.unwrap_or(usual)).or(options.distance);
        }
        let corner = NumberField { name: "Corner angle", value: options.corner_degrees, speed: 0.2, suffix: "°" };
        let tip = "Corners that turn by more stay exactly in place; gentler ones may be smoothed over";
        options.corner_degrees = corner.row(ui, tip).map_or(options.corner_degrees, |degrees| degrees.clamp(0.0, 90.0));
        if let Some(units) = choice_row(ui, "Units", self.editor.document().units) {
            self.editor.history.edit().convert(units);
            *options = self.editor.document().options;
            self.canvas.viewer.fit_view();
        }
    }
}
