//! The lab's page on speed. One drawing is cut as arcs and as lines, by the model of its machine.

use std::sync::Arc;

use egui::{Stroke, Ui};
use egui_plot::{Plot, PlotBounds};

use super::family_plots::plot_strip;
use super::scene_editor::SceneEditor;
use crate::app::canvas::{Panning, speed_legend, stroke_speeds};
use crate::app::platform::{Report, TaskError, Work};
use crate::app::plots::{few_marks, line, still};
use crate::app::state::{BackgroundTask, Run};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{NumberField, error_text, figure, hint, row, section, title};
use crate::document::{Document, Machine, Motion};
use crate::fit::{Cancel, FitOptions};
use crate::geometry::Bounds;
use crate::measure::thinned;
use crate::text::{counted, significant};

const NAMES: [&str; 2] = ["Arcs", "Lines"];

pub(crate) struct SpeedPage {
    pub document: Document,
    pub machine: Machine,
    pub shows_lines: bool,
    /// The run as arcs, and that as lines.
    pub runs: BackgroundTask<(FitOptions, Machine), [Arc<Run>; 2]>,
}

fn time_and_moves(run: &Run) -> String {
    format!(
        "{} s, {}",
        significant(run.timing.cutting, 3),
        counted(run.feeds, "move")
    )
}

/// The runs of a drawing with arcs, and as lines.
#[macro_rules_derive(Portable!)]
struct BothRuns {
    document: Document,
    machine: Machine,
}

impl Work for BothRuns {
    type Output = [Arc<Run>; 2];

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let as_lines = Machine {
            motion: Motion::LinesOnly,
            ..self.machine.clone()
        };
        Ok([
            Run::of(&self.document, &self.machine, cancel)?,
            Run::of(&self.document, &as_lines, cancel)?,
        ])
    }
}

impl SpeedPage {
    pub(super) fn new(document: Document) -> Self {
        let machine = document.machine.as_deref().cloned().unwrap_or_default();
        Self {
            document,
            machine,
            shows_lines: false,
            runs: BackgroundTask::default(),
        }
    }

    pub(super) fn follow(&mut self, ui: &Ui) {
        self.runs.follow(
            ui.ctx(),
            (self.document.options, self.machine.clone()),
            || BothRuns {
                document: self.document.clone(),
                machine: self.machine.clone(),
            },
        );
    }

    pub(super) fn controls(&mut self, ui: &mut Ui) {
        title(ui, "Program");
        row(ui, "Written as", |ui| {
            for is_lines in [true, false] {
                ui.selectable_value(
                    &mut self.shows_lines,
                    is_lines,
                    NAMES[usize::from(is_lines)],
                );
            }
        });
        let unit = self.document.units.symbol();
        let rate = format!("{unit}/min");
        let fields = [
            (
                "Tolerance",
                &mut self.document.options.tolerance,
                unit,
                "The greatest distance allowed between the curve and the path",
            ),
            (
                "Feed",
                &mut self.machine.feed,
                rate.as_str(),
                "The speed that the program asks for",
            ),
        ];
        for (name, value, unit, tip) in fields {
            let typed = NumberField::new(name, *value, unit, *value / 100.0).row(ui, tip);
            *value = typed.filter(|typed| *typed > 0.0).unwrap_or(*value);
        }
        match self.runs.latest() {
            Some(Ok(runs)) => {
                section(ui, "Cutting time");
                for (name, run) in ["As arcs", "As lines"].into_iter().zip(runs) {
                    figure(
                        ui,
                        name,
                        time_and_moves(run),
                        "Without the travel to the start",
                    );
                }
                hint(
                    ui,
                    &format!(
                        "By our model of how {} plans its speed.",
                        runs[0].timing.controller.name()
                    ),
                );
            }
            Some(Err(error)) => error_text(ui, error),
            None => {}
        }
    }

    pub(super) fn plot(&self, ui: &mut Ui) {
        let (palette, unit) = (Palette::of(ui), self.document.units.symbol());
        plot_strip(ui, |ui| {
            let Some(runs) = self.runs.value() else {
                return;
            };
            let shown = if self.shows_lines {
                "The lines are orange, and the arcs blue."
            } else {
                ""
            };
            hint(
                ui,
                &format!("The speed in {unit}/min, against the {unit} cut. {shown}"),
            );
            ui.add_space(4.0);
            let length = runs[0]
                .speeds
                .samples
                .last()
                .map_or(1.0, |last| last.distance);
            let column = length / f64::from(ui.available_width());
            let plot = still(Plot::new("lesson speed"))
                .x_grid_spacer(few_marks)
                .y_grid_spacer(few_marks);
            plot.show(ui, |plot| {
                plot.set_plot_bounds(PlotBounds::from_min_max(
                    [0.0, 0.0],
                    [length, 1.08 * runs[0].speeds.fastest],
                ));
                for (index, run) in runs
                    .iter()
                    .enumerate()
                    .take(1 + usize::from(self.shows_lines))
                {
                    let points = run
                        .speeds
                        .samples
                        .iter()
                        .map(|sample| [sample.distance, sample.speed]);
                    plot.line(
                        line(thinned(points.collect(), column))
                            .stroke(Stroke::new(2.0, palette.arc(index))),
                    );
                }
            });
        });
    }

    pub(super) fn canvas(&self, ui: &mut Ui, editor: &mut SceneEditor) {
        let run = self
            .runs
            .value()
            .map(|runs| &runs[usize::from(self.shows_lines)]);
        let points = run
            .iter()
            .flat_map(|run| &run.speeds.samples)
            .map(|sample| sample.point.xy());
        let (_, painter) = editor
            .viewer
            .begin(ui, Panning::AnyDrag, || Bounds::of(points));
        let mut pen = editor.pen(ui, &painter);
        if let Some(run) = run {
            stroke_speeds::<2>(&mut pen, &run.speeds, 6.0);
            speed_legend(&mut pen, run);
            for (name, each) in NAMES.iter().zip(self.runs.value().into_iter().flatten()) {
                let colour = if Arc::ptr_eq(each, run) {
                    pen.palette.text
                } else {
                    pen.palette.weak
                };
                pen.legend(format!("{name}: {}", time_and_moves(each)), colour);
            }
        }
        pen.finish();
    }
}
