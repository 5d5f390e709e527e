//! Plots segments and cutting time against tolerance, on logarithmic axes.

use egui::{Color32, Stroke, Ui};
use egui_plot::{GridInput, GridMark, LineStyle, MarkerShape, Plot, PlotPoint, Points, VLine};

use crate::app::plots::{line, still};
use crate::app::state::{Reading, Sweep};
use crate::app::widgets::Choice;
use crate::app::widgets::theme::Palette;
use crate::fit::{FitOptions, Method};
use crate::job::Score;
use crate::text::{duration, significant};

/// Both plots leave this many screen points for their labels, so that they line up.
const AXIS_WIDTH: f32 = 40.0;

/// What a plot has on its upright axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Measure {
    #[default]
    Segments,
    Time,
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

/// Plots one `measure`, and returns the options of the point that was clicked.
pub(super) fn plot_sweep(
    sweep: &Sweep,
    ui: &mut Ui,
    measure: Measure,
    height: f32,
    tolerance: f64,
) -> Option<FitOptions> {
    let palette = Palette::of(ui);
    let scores = sweep.scores();
    let counted = |score: &Score| Reading {
        options: score.options,
        value: (score.segments as f64).max(0.5),
    };
    let (readings, name) = match measure {
        Measure::Segments => (
            scores.iter().map(counted).collect(),
            "Segments against tolerance",
        ),
        Measure::Time => (sweep.times(), "Cutting time against tolerance"),
    };
    let point = |reading: &Reading| [reading.options.tolerance, reading.value].map(f64::log10);
    let label = |mark: GridMark, _: &_| significant(10.0_f64.powf(mark.value), 2);
    let mut plot = still(Plot::new(name))
        .height(height)
        .show_grid(true)
        .grid_color(palette.border)
        .set_margin_fraction(egui::Vec2::splat(0.05))
        .y_axis_min_width(AXIS_WIDTH)
        .x_grid_spacer(decades)
        .y_grid_spacer(decades)
        .x_axis_formatter(label)
        .y_axis_formatter(label);
    // Both plots span the same tolerances, whichever of them could be timed.
    for score in scores.first().into_iter().chain(scores.last()) {
        plot = plot.include_x(score.options.tolerance.log10());
    }
    let shown = plot.show(ui, |plot| {
        let ideal = scores
            .chunk_by(|a, b| a.options.tolerance == b.options.tolerance)
            .map(|group| Reading {
                options: group[0].options,
                value: group[0].ideal,
            })
            .filter(|ideal| measure == Measure::Segments && ideal.value > 0.5);
        plot.line(
            line(ideal.map(|ideal| point(&ideal)).collect())
                .color(palette.text)
                .style(LineStyle::dashed_loose()),
        );
        for &method in Method::ALL.iter().rev() {
            let (colour, marker) = appearance(method, &palette);
            let points: Vec<[f64; 2]> = readings
                .iter()
                .filter(|own| own.options.method == method)
                .map(point)
                .collect();
            plot.line(line(points.clone()).stroke(Stroke::new(1.6, colour)));
            plot.points(
                Points::new("", points)
                    .shape(marker)
                    .radius(3.4)
                    .color(colour),
            );
        }
        plot.vline(VLine::new("", tolerance.log10()).color(palette.accent));
    });
    let response = shown.response.accessible_name(name);
    let pointer = response.hover_pos()?;
    let position = |reading: &Reading| {
        shown
            .transform
            .position_from_point(&PlotPoint::from(point(reading)))
    };
    let nearest = readings.iter().min_by(|a, b| {
        position(a)
            .distance(pointer)
            .total_cmp(&position(b).distance(pointer))
    })?;
    ui.painter()
        .circle_stroke(position(nearest), 7.0, Stroke::new(1.5, palette.text));
    let figure = match measure {
        Measure::Segments => format!("{} segments", nearest.value.floor()),
        Measure::Time => duration(nearest.value),
    };
    let FitOptions {
        tolerance, method, ..
    } = nearest.options;
    let text = format!(
        "{} at {}: {figure}. Click to use it.",
        method.label(),
        significant(tolerance, 3)
    );
    response
        .on_hover_text_at_pointer(text)
        .clicked()
        .then_some(nearest.options)
}

/// Marks for a logarithmic axis: the powers of ten, and steps between them if it spans few.
fn decades(input: GridInput) -> Vec<GridMark> {
    let (low, high) = input.bounds;
    let steps: &[f64] = match high - low {
        ..0.6 => &[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0],
        ..2.0 => &[1.0, 2.0, 5.0],
        _ => &[1.0],
    };
    let powers = (low.floor() as i32..=high.floor() as i32).take(40);
    let values = powers.flat_map(|power| {
        steps
            .iter()
            .map(move |step| f64::from(power) + step.log10())
    });
    values
        .filter(|value| (low..=high).contains(value))
        .map(|value| GridMark {
            value,
            step_size: high - low,
        })
        .collect()
}
