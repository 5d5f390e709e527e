//! The look that every plot shares.

use egui_plot::{GridInput, GridMark, Line, Plot};

use crate::geometry::round_step;

/// A plot with no clutter, which the pointer does not move.
pub(crate) fn still(plot: Plot<'_>) -> Plot<'_> {
    let plot = plot
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_axis_zoom_drag(false)
        .allow_boxed_zoom(false);
    plot.set_margin_fraction(egui::Vec2::ZERO)
        .show_crosshair(false)
        .show_x(false)
        .show_y(false)
        .show_grid(false)
        .y_axis_min_width(30.0)
}

/// A plain line through `points`, however jagged.
pub(crate) fn line<'a>(points: Vec<[f64; 2]>) -> Line<'a> {
    Line::new("", points).allow_band(false)
}

pub(crate) fn marks_at(values: &[f64]) -> Vec<GridMark> {
    let step_size = 1.0;
    let mark = |&value: &f64| GridMark { value, step_size };
    values.iter().map(mark).collect()
}

/// A few round marks, since the plots are short.
pub(crate) fn few_marks(input: GridInput) -> Vec<GridMark> {
    let (low, high) = input.bounds;
    let step = round_step((high - low) / 5.0);
    let indices = (low / step).ceil() as i64..=(high / step).floor() as i64;
    indices
        .take(12)
        .map(|index| GridMark {
            value: index as f64 * step,
            step_size: high - low,
        })
        .collect()
}
