//! The Compare workspace: methods and tolerances side by side.

mod subject;
mod sweep;

use egui::{Align, Button, DragValue, Grid, Layout, Panel, RichText, ScrollArea, Ui};

use self::subject::Compared;
use self::sweep::{Subject, Sweep, look};
use super::design::{RIGHT_WIDTH, side_panel};
use crate::app::App;
use crate::app::state::results::on_side;
use crate::app::state::task::Derived;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, error_text, hint, panel_frame, section, title};
use crate::document::published_count;
use crate::fit::{Cancel, FitOptions, IndexedError, Method, Score, UnmetBudget, tightest};
use crate::formats::number::significant;
use crate::formats::scores::{HEADINGS, cells};
use crate::geometry::rounded;

/// A method's score, or why it has none.
type Row = Result<Score, String>;

pub(crate) struct Comparison {
    methods: Vec<Method>,
    /// Whether the active curve or pass is compared, and not the whole document.
    only_active: bool,
    pub sweep: Sweep,
    /// Every method at the document's tolerance.
    pub table: Derived<(Compared, FitOptions), Vec<Row>>,
    most_segments: usize,
    pub budget: Derived<(), Score>,
    /// What the last search for a tolerance came to.
    outcome: Option<Result<String, String>>,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            methods: Method::ALL.to_vec(),
            only_active: false,
            sweep: Sweep::default(),
            table: Derived::default(),
            most_segments: 20,
            budget: Derived::default(),
            outcome: None,
        }
    }
}

impl App {
    pub(crate) fn compare_workspace(&mut self, ui: &mut Ui, has_keyboard: bool) {
        self.follow_comparison(ui.ctx());
        side_panel(ui, Panel::right("fit"), RIGHT_WIDTH, |ui| {
            self.fit_panel(ui);
            self.budget_controls(ui);
            self.method_switches(ui);
        });
        Panel::bottom("methods")
            .frame(panel_frame(ui))
            .show(ui, |ui| ScrollArea::horizontal().show(ui, |ui| self.method_table(ui)));
        if self.sides.is_pinned() && ui.available_height() > 480.0 {
            self.plot_panel(ui);
        }
        Panel::left("sweep")
            .exact_size(ui.available_width() / 2.0)
            .resizable(false)
            .frame(panel_frame(ui))
            .show(ui, |ui| self.sweep_panel(ui));
        self.canvas_panel(ui, has_keyboard);
    }

    fn follow_comparison(&mut self, context: &egui::Context) {
        // Both wait for the end of a drag, which they would only slow down.
        if context.input(|input| input.pointer.is_decidedly_dragging()) {
            return;
        }
        let Some(curves) = self.compared() else { return };
        let (options, comparison) =
            (FitOptions { method: Method::Fewest, ..self.editor.document().options }, &mut self.comparison);
        comparison.table.follow(context, (curves.clone(), options), || {
            let curves = curves.curves();
            let score = move |method: Method, cancel: &Cancel| {
                Score::measure(&curves, &FitOptions { method, ..options }, cancel)
                    .map_err(|IndexedError { error, .. }| error.to_string())
            };
            move |cancel: &Cancel| Ok(Method::ALL.iter().map(|&method| score(method, cancel)).collect())
        });
        let size = on_side!(self.sides, side => side.fits.bounds().diagonal());
        if size.is_normal() && self.sides.is_settled() {
            let options = FitOptions { tolerance: 1.0, ..options };
            comparison.sweep.follow(
                context,
                Subject { curves, options, methods: comparison.methods.clone(), size: rounded(size, 1) },
            );
        }
    }

    fn sweep_panel(&mut self, ui: &mut Ui) {
        if let Some(pass) =
            self.editor.active_pass().filter(|_| self.sides.totals().passes > 1 || self.comparison.only_active)
        {
            let only = egui::Checkbox::new(
                &mut self.comparison.only_active,
                format!("Only {}", self.editor.document().name_of(pass)),
            );
            ui.add(only)
                .on_hover_text("Compare the active curve or pass alone. Click another in the drawing to change it.");
        }
        let (document, sweep) = (self.editor.document(), &mut self.comparison.sweep);
        ui.horizontal(|ui| {
            title(ui, "Segments");
            hint(ui, &format!("against tolerance in {}", document.units.symbol()));
            if sweep.job.is_running()
                && ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.small_button("Stop").clicked()).inner
            {
                sweep.job.cancel();
            }
        });
        if let Some(Err(error)) = sweep.job.latest() {
            error_text(ui, error);
        }
        let options = document.options;
        if let Some((tolerance, method)) = sweep.show(ui, options.tolerance) {
            self.set_options(FitOptions { tolerance, method, ..options });
        }
    }

    fn method_switches(&mut self, ui: &mut Ui) {
        section(ui, "Plot");
        ui.spacing_mut().item_spacing.y = 2.0;
        let methods = &mut self.comparison.methods;
        for &method in Method::ALL {
            let (mut shown, colour) = (methods.contains(&method), look(method, &Palette::of(ui)).0);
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

    fn method_table(&mut self, ui: &mut Ui) {
        let (document, palette) = (self.editor.document(), Palette::of(ui));
        let published = |method: Method| {
            published_count(document, method)
                .filter(|_| !self.comparison.only_active)
                .map(|count| count.to_string())
                .unwrap_or_default()
        };
        let has_published = Method::ALL.iter().any(|&method| !published(method).is_empty());
        let (options, mut chosen) = (document.options, None);
        ui.spacing_mut().interact_size.y = 18.0;
        ui.spacing_mut().button_padding.y = 1.0;
        Grid::new("methods").spacing([20.0, 2.0]).striped(true).show(ui, |ui| {
            title(ui, &format!("At {} {}", significant(options.tolerance, 3), document.units.symbol()));
            HEADINGS.into_iter().chain(has_published.then_some("Published")).for_each(|heading| hint(ui, heading));
            ui.end_row();
            for (index, &method) in Method::ALL.iter().enumerate() {
                let name = RichText::new(method.label()).color(look(method, &palette).0);
                if ui
                    .add(Button::selectable(method == options.method, name))
                    .accessible_name(format!("Use {}", method.label()))
                    .clicked()
                {
                    chosen = Some(method);
                }
                match self.comparison.table.value().map(|scores| &scores[index]) {
                    Some(Ok(score)) if score.segments > 0 => {
                        cells(score).into_iter().chain([published(method)]).for_each(|cell| _ = ui.label(cell))
                    }
                    Some(Err(error)) => {
                        _ = ui
                            .colored_label(
                                palette.weak,
                                if error.contains("one plane") { "needs a plane" } else { "no fit" },
                            )
                            .on_hover_text(error)
                    }
                    _ => hint(ui, "…"),
                }
                ui.end_row();
            }
        });
        self.set_options(chosen.map_or(options, |method| FitOptions { method, ..options }));
    }

    fn budget_controls(&mut self, ui: &mut Ui) {
        section(ui, "The other way round");
        let (compared, document, comparison) = (self.compared(), self.editor.document(), &mut self.comparison);
        ui.horizontal(|ui| {
            ui.weak("At most");
            ui.add(DragValue::new(&mut comparison.most_segments).range(1..=1_000_000).suffix(" segments").speed(0.2))
                .accessible_name("Most segments");
            if comparison.budget.is_running() {
                if ui.button("Stop").clicked() {
                    comparison.budget.cancel();
                }
                return;
            }
            if ui
                .add_enabled(document.count() > 0, Button::new("Find"))
                .on_hover_text("Set the tightest tolerance that takes no more")
                .clicked()
                && let Some(compared) = compared
            {
                let (curves, options, most) = (compared.curves(), document.options, comparison.most_segments);
                comparison.budget.start(ui.ctx(), move |cancel| {
                    tightest(&curves, &options, most, cancel)
                        .map_err(|IndexedError { error, .. }| error.to_string())?
                        .map_err(|unmet: UnmetBudget| unmet.to_string())
                });
            }
        });
        match &comparison.outcome {
            Some(Ok(text)) => hint(ui, text),
            Some(Err(error)) => error_text(ui, error),
            None => {}
        }
        if let Some(result) = comparison.budget.take() {
            let (unit, options) = (document.units.symbol(), document.options);
            let found = result.as_ref().ok().map(|score| score.options.tolerance);
            comparison.outcome = Some(result.map(|score| {
                format!("{} segments come within {} {unit}.", score.segments, significant(score.options.tolerance, 3))
            }));
            self.set_options(found.map_or(options, |tolerance| FitOptions { tolerance, ..options }));
        }
    }
}
