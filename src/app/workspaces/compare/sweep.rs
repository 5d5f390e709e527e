//! Segments against tolerance, on logarithmic axes, filled in from the background.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use egui::{Color32, Stroke, Ui};
use egui_plot::{GridInput, GridMark, LineStyle, MarkerShape, Plot, PlotPoint, Points, VLine};

use super::compared::Compared;
use crate::app::plots::{line, still};
use crate::app::state::BackgroundTask;
use crate::app::widgets::Choice;
use crate::app::widgets::theme::Palette;
use crate::fit::{Cancel, FitError, FitOptions, Method};
use crate::geometry::rounded;
use crate::job::JobError;
use crate::job::Score;
use crate::text::significant;

/// The sweep runs from a hundredth of the drawing's size down through this many powers of ten.
const DECADES: u32 = 5;
const STEPS_PER_DECADE: u32 = 3;

/// A method is not followed past a fit that takes longer than this.
const PATIENCE: Duration = Duration::from_secs(3);

/// What a sweep depends on.
#[derive(Clone, PartialEq)]
pub(crate) struct SweepKey {
    pub curves: Compared,
    /// The tolerance and the method in these are fixed, since the sweep tries its own.
    pub options: FitOptions,
    pub methods: Vec<Method>,
    pub size: f64,
}

#[derive(Default)]
pub(crate) struct Sweep {
    pub task: BackgroundTask<SweepKey, ()>,
    scores: Arc<Mutex<Vec<Score>>>,
}

/// Each method has its own colour and marker, so that neither is needed alone.
pub(super) fn appearance(method: Method, palette: &Palette) -> (Color32, MarkerShape) {
    match method {
        Method::Fewest => (palette.accent, MarkerShape::Circle),
        Method::FatPolygon => (palette.arc(0), MarkerShape::Square),
        Method::Bisection => (palette.arc(1), MarkerShape::Diamond),
        Method::ActiveTolerance => (palette.band, MarkerShape::Up),
        Method::OptimalBiarc => (palette.comb, MarkerShape::Down),
        Method::Lines => (palette.weak, MarkerShape::Cross),
    }
}

impl Sweep {
    pub fn scores(&self) -> Vec<Score> {
        self.scores
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    pub(super) fn follow(&mut self, context: &egui::Context, key: SweepKey) {
        self.task.follow(context, key.clone(), || {
            self.scores = Arc::default();
            let scores = self.scores.clone();
            let context = context.clone();
            move |cancel: &Cancel| {
                let curves = key.curves.curves();
                let first = (key.size.log10() - 2.0).round();
                let mut methods = key.methods.clone();
                for step in 0..=DECADES * STEPS_PER_DECADE {
                    let tolerance = rounded(
                        10.0_f64.powf(first - f64::from(step) / f64::from(STEPS_PER_DECADE)),
                        1,
                    );
                    for method in std::mem::take(&mut methods) {
                        match Score::measure(
                            &curves,
                            &FitOptions {
                                tolerance,
                                method,
                                ..key.options
                            },
                            cancel,
                        ) {
                            Ok(score) => {
                                methods.extend(Some(method).filter(|_| score.time < PATIENCE));
                                scores
                                    .lock()
                                    .unwrap_or_else(PoisonError::into_inner)
                                    .push(score);
                                context.request_repaint();
                            }
                            Err(JobError {
                                error: FitError::Curve(error),
                                ..
                            }) => return Err(error.into()),
                            Err(_) => {}
                        }
                    }
                }
                Ok(())
            }
        });
    }

    /// Returns the tolerance and the method that were clicked.
    pub(super) fn show(&self, ui: &mut Ui, tolerance: f64) -> Option<(f64, Method)> {
        let palette = Palette::of(ui);
        let scores = self.scores();
        let point =
            |score: &Score, count: f64| [score.options.tolerance.log10(), count.max(0.5).log10()];
        let of = |method: Method| {
            scores
                .iter()
                .filter(|score| score.options.method == method)
                .map(|score| point(score, score.segments as f64))
                .collect::<Vec<_>>()
        };
        let decades = |input: GridInput| {
            (input.bounds.0.ceil() as i32..=input.bounds.1.floor() as i32)
                .take(40)
                .map(|power| GridMark {
                    value: power.into(),
                    step_size: 1.0,
                })
                .collect()
        };
        let label = |mark: GridMark, _: &_| significant(10.0_f64.powf(mark.value), 1);
        let plot = still(Plot::new("sweep"))
            .show_grid(true)
            .grid_color(palette.border)
            .set_margin_fraction(egui::Vec2::splat(0.05));
        let shown = plot
            .x_grid_spacer(decades)
            .y_grid_spacer(decades)
            .x_axis_formatter(label)
            .y_axis_formatter(label)
            .show(ui, |plot| {
                let ideal = scores
                    .chunk_by(|a, b| a.options.tolerance == b.options.tolerance)
                    .filter(|group| group[0].ideal > 0.5);
                plot.line(
                    line(
                        ideal
                            .map(|group| point(&group[0], group[0].ideal))
                            .collect(),
                    )
                    .color(palette.text)
                    .style(LineStyle::dashed_loose()),
                );
                for &method in Method::ALL {
                    let (colour, marker) = appearance(method, &palette);
                    plot.line(line(of(method)).stroke(Stroke::new(1.6, colour)));
                    plot.points(
                        Points::new("", of(method))
                            .shape(marker)
                            .radius(3.4)
                            .color(colour),
                    );
                }
                plot.vline(VLine::new("", tolerance.log10()).color(palette.accent));
            });
        let pointer = shown.response.hover_pos()?;
        let apart = |score: &&Score| {
            shown
                .transform
                .position_from_point(&PlotPoint::from(point(score, score.segments as f64)))
                .distance(pointer)
        };
        let nearest = scores.iter().min_by(|a, b| apart(a).total_cmp(&apart(b)))?;
        let FitOptions {
            tolerance, method, ..
        } = nearest.options;
        let position = shown
            .transform
            .position_from_point(&PlotPoint::from(point(nearest, nearest.segments as f64)));
        ui.painter()
            .circle_stroke(position, 7.0, Stroke::new(1.5, palette.text));
        let text = format!(
            "{} at {}: {} segments. Click to use it.",
            method.label(),
            significant(tolerance, 3),
            nearest.segments
        );
        shown
            .response
            .on_hover_text_at_pointer(text)
            .accessible_name("Segments against tolerance")
            .clicked()
            .then_some((tolerance, method))
    }
}
