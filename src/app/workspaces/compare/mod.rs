//! The Compare workspace: methods and tolerances side by side.

mod budget;

mod sweep;
mod table;

use egui::{Align, Context, Layout, Panel, RichText, ScrollArea, Ui};

use self::budget::BudgetSearch;

use self::sweep::{Measure, appearance, plot_sweep};
use self::table::MethodTable;
use crate::app::canvas::Canvas;
use crate::app::commands::Commands;
use crate::app::panels::{FitPanel, Plotted, canvas_panel, plot_panel};
use crate::app::state::{Compared, State, Sweep, SweepKey, with_results};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, error_text, hint, panel_frame, section, title};
use crate::fit::{FitOptions, Method};
use crate::geometry::rounded;

/// The sweep runs from a hundredth of the drawing's size down through this many powers of ten.
const DECADES: u32 = 5;
const STEPS_PER_DECADE: u32 = 3;

/// With less height than this, the plots of a baseline would leave no room for the sweep.
const ROOM_FOR_PLOTS: f32 = 480.0;

/// With less than this, the counts and the times are plotted by turns.
const ROOM_FOR_BOTH: f32 = 380.0;

pub(crate) struct Comparison {
    /// The methods that the sweep plots.
    methods: Vec<Method>,
    /// Whether the active curve or pass is compared, and not the whole document.
    only_active: bool,
    /// What is plotted when there is no room for both.
    measure: Measure,
    pub sweep: Sweep,
    pub table: MethodTable,
    pub budget: BudgetSearch,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            methods: Method::ALL.to_vec(),
            only_active: false,
            measure: Measure::default(),
            sweep: Sweep::default(),
            table: MethodTable::default(),
            budget: BudgetSearch::default(),
        }
    }
}

impl Comparison {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        canvas: &mut Canvas,
        fit_panel: &mut FitPanel,
        state: &State,
        commands: &mut Commands,
    ) {
        let compared = Compared::of(state, self.only_active);
        // The table and the sweep wait for the end of a drag, which they would only slow down.
        if let Some(compared) = &compared
            && !ui.input(|input| input.pointer.is_decidedly_dragging())
        {
            self.follow(ui.ctx(), compared, state);
        }
        fit_panel.show(ui, &mut canvas.viewer, state, commands, |ui, commands| {
            self.budget.show(ui, compared.as_ref(), state, commands);
            self.method_switches(ui);
        });
        Panel::bottom("methods")
            .frame(panel_frame(ui))
            .show(ui, |ui| {
                ScrollArea::horizontal().show(ui, |ui| {
                    self.table.show(ui, self.only_active, state, commands)
                })
            });
        if state.results.has_baseline() && ui.available_height() > ROOM_FOR_PLOTS {
            plot_panel(ui, Plotted::Fit, canvas.view(), state, commands);
        }
        Panel::left("sweep")
            .exact_size(ui.available_width() / 2.0)
            .resizable(false)
            .frame(panel_frame(ui))
            .show(ui, |ui| self.sweep_panel(ui, state, commands));
        canvas_panel(ui, canvas, state, commands);
    }

    fn follow(&mut self, context: &Context, compared: &Compared, state: &State) {
        let options = FitOptions {
            method: Method::Fewest,
            ..state.document().options
        };
        self.table.follow(context, compared, options);
        let size = with_results!(state.results, results => results.fits.bounds().diagonal());
        if size.is_normal() && state.results.is_settled() {
            let first = (size.log10() - 2.0).round();
            let tolerance = |step: u32| {
                rounded(
                    10.0_f64.powf(first - f64::from(step) / f64::from(STEPS_PER_DECADE)),
                    1,
                )
            };
            let tolerances = (0..=DECADES * STEPS_PER_DECADE).map(tolerance).collect();
            self.sweep.follow(
                context,
                SweepKey::new(state, compared.clone(), self.methods.clone(), tolerances),
            );
        }
    }

    fn sweep_panel(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        if let Some(pass) = state
            .editor
            .active_pass()
            .filter(|_| state.results.totals().passes > 1 || self.only_active)
        {
            let only = egui::Checkbox::new(
                &mut self.only_active,
                format!("Only {}", state.document().name_of(pass)),
            );
            ui.add(only)
                .on_hover_text("Compare the active curve or pass alone. Click another in the drawing to change it.");
        }
        if let Some(Err(error)) = self.sweep.task.latest() {
            error_text(ui, error);
        }
        let has_room = ui.available_height() > ROOM_FOR_BOTH;
        let measures = if has_room {
            &[Measure::Segments, Measure::Time][..]
        } else {
            &[self.measure]
        };
        let options = state.document().options;
        for (index, &measure) in measures.iter().enumerate() {
            let bottom =
                ui.cursor().top() + ui.available_height() / (measures.len() - index) as f32;
            ui.horizontal(|ui| self.plot_heading(ui, measure, has_room, index == 0, state));
            let height = bottom - ui.cursor().top();
            if let Some(FitOptions {
                tolerance, method, ..
            }) = plot_sweep(&self.sweep, ui, measure, height, options.tolerance)
            {
                commands.set_options(FitOptions {
                    tolerance,
                    method,
                    ..options
                });
            }
        }
    }

    /// If only one plot `has_room`, its heading chooses which.
    fn plot_heading(
        &mut self,
        ui: &mut Ui,
        measure: Measure,
        has_room: bool,
        is_first: bool,
        state: &State,
    ) {
        for (own, name) in [
            (Measure::Segments, "Segments"),
            (Measure::Time, "Cutting time"),
        ] {
            if !has_room {
                ui.selectable_value(&mut self.measure, own, name);
            } else if own == measure {
                title(ui, name);
            }
        }
        let unit = state.document().units.symbol();
        let axes = match measure {
            Measure::Time if self.sweep.task.is_running() && self.sweep.times().is_empty() => {
                "is worked out after the counts".to_owned()
            }
            Measure::Time => format!("in s, against tolerance in {unit}"),
            Measure::Segments => format!("against tolerance in {unit}"),
        };
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if is_first && self.sweep.task.is_running() && ui.small_button("Stop").clicked() {
                self.sweep.task.cancel();
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| hint(ui, &axes));
        });
    }

    fn method_switches(&mut self, ui: &mut Ui) {
        section(ui, "Plot");
        ui.spacing_mut().item_spacing.y = 2.0;
        let methods = &mut self.methods;
        for &method in Method::ALL {
            let mut shown = methods.contains(&method);
            let colour = appearance(method, &Palette::of(ui)).0;
            if ui
                .checkbox(&mut shown, RichText::new(method.label()).color(colour))
                .accessible_name(format!("Plot {}", method.label()))
                .changed()
            {
                methods.retain(|other| *other != method);
                methods.extend(shown.then_some(method));
            }
        }
        hint(ui, "The dashed line is the ideal count N*.");
    }
}
