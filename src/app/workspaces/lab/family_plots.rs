//! The figures of the family against θ.

use egui::{Color32, Panel, RichText, Stroke, Ui};
use egui_plot::{GridInput, GridMark, MarkerShape, Plot, Points, Span, VLine};

use super::scene_editor::SceneEditor;
use crate::app::plots::{few_marks, line, still};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{hint, panel_frame, title};
use crate::formats::number::significant;
use crate::geometry::Interval;
use crate::measure::{BiarcAnalysis, Figures};

/// Figures run off to infinity as the joint nears an end, so the plots are scaled to these shares.
const SCALED_TO: Interval = Interval::new(0.12, 0.88);

/// The name of a plot. Symbols keep their case, since a capital κ is another letter.
#[derive(Clone, Copy)]
enum Heading {
    Words(&'static str),
    Symbols(&'static str),
}

type Figure = fn(&Figures) -> f64;

pub(super) fn family_plots(ui: &mut Ui, editor: &mut SceneEditor) {
    let analysis = editor.analysis();
    let share = editor.shown_joint(ui);
    let palette = Palette::of(ui);
    let curvatures: [(Figure, Color32); 3] = [
        (|figures| figures.curvatures[0], palette.arc(0)),
        (|figures| figures.curvatures[1], palette.arc(1)),
        (
            |figures| (figures.curvatures[1] - figures.curvatures[0]).abs(),
            palette.text,
        ),
    ];
    let plots: [(Heading, &[(Figure, Color32)]); 4] = [
        (Heading::Symbols("κ1, κ2 and |Δκ|"), &curvatures),
        (
            Heading::Words("Length"),
            &[(|figures| figures.length, palette.text)],
        ),
        (
            Heading::Words("Bending energy"),
            &[(|figures| figures.energy, palette.text)],
        ),
        (
            Heading::Words("Deviation"),
            &[(|figures| figures.deviation, palette.comb)],
        ),
    ];
    let height = (ui.available_height() * 0.3).clamp(130.0, 200.0);
    Panel::bottom("family plots")
        .exact_size(height)
        .frame(panel_frame(ui).inner_margin(egui::Margin::symmetric(12, 6)))
        .show(ui, |ui| {
            ui.columns(plots.len(), |columns| {
                for (ui, (heading, lines)) in columns.iter_mut().zip(plots) {
                    if let Some(share) = plot(ui, heading, lines, &analysis, share) {
                        editor.set_joint(share);
                    }
                }
            });
        });
}

/// One plot. Its axis is really the joint's share, labelled in θ, so that it survives parallel
/// tangents. Returns the share that the pointer drags to.
fn plot(
    ui: &mut Ui,
    heading: Heading,
    lines: &[(Figure, Color32)],
    analysis: &BiarcAnalysis,
    share: f64,
) -> Option<f64> {
    /// A level line gets this share of its value as room above and below it.
    const LEAST_ROOM_SHARE: f64 = 1e-3;
    /// A level line at zero gets this much room.
    const LEAST_ROOM: f64 = 1e-9;
    let palette = Palette::of(ui);
    let (main, _) = lines[lines.len() - 1];
    ui.horizontal(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        match heading {
            Heading::Words(name) => title(ui, name),
            Heading::Symbols(name) => {
                _ = ui.label(RichText::new(name).small().color(palette.accent))
            }
        }
        hint(
            ui,
            &analysis
                .figures_at(share)
                .map_or(String::new(), |figures| significant(main(&figures), 3)),
        );
    });
    let values = analysis
        .figures
        .iter()
        .filter(|figures| SCALED_TO.surrounds(figures.share))
        .flat_map(|figures| lines.iter().map(move |(figure, _)| figure(figures)));
    let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
    let room = (0.12 * (high - low))
        .max(LEAST_ROOM_SHARE * high.abs())
        .max(LEAST_ROOM);
    let marks = |_: GridInput| {
        [0.15, 0.5, 0.85]
            .map(|value| GridMark {
                value,
                step_size: 1.0,
            })
            .to_vec()
    };
    let (Heading::Words(name) | Heading::Symbols(name)) = heading;
    let plot = still(Plot::new(name))
        .x_grid_spacer(marks)
        .x_axis_formatter(|mark, _| {
            format!(
                "{}°",
                significant(analysis.theta(mark.value).to_degrees().round(), 3)
            )
        });
    let shown = plot
        .y_grid_spacer(few_marks)
        .y_axis_formatter(|mark, _| significant(mark.value, 4))
        .show(ui, |plot| {
            plot.set_plot_bounds(egui_plot::PlotBounds::from_min_max(
                [0.0, low - room],
                [1.0, high + room],
            ));
            let good = analysis.good_shares();
            plot.span(
                Span::new("", good.from..=good.to)
                    .fill(palette.band.gamma_multiply(0.07))
                    .border_width(0.0),
            );
            let point = |figures: &Figures, figure: Figure| {
                [
                    figures.share,
                    figure(figures).clamp(low - 30.0 * room, high + 30.0 * room),
                ]
            };
            for &(figure, colour) in lines {
                plot.line(
                    line(
                        analysis
                            .figures
                            .iter()
                            .map(|figures| point(figures, figure))
                            .collect(),
                    )
                    .stroke(Stroke::new(1.6, colour)),
                );
            }
            let rules: Vec<[f64; 2]> = analysis
                .rules
                .iter()
                .filter_map(|(_, share)| Some(point(&analysis.figures_at(*share)?, main)))
                .collect();
            plot.points(
                Points::new("", rules)
                    .shape(MarkerShape::Diamond)
                    .radius(4.5)
                    .color(palette.band),
            );
            plot.vline(VLine::new("", share).color(palette.accent));
        });
    let pointer = shown.response.interact_pointer_pos()?;
    Some(
        shown
            .transform
            .value_from_position(pointer)
            .x
            .clamp(0.0, 1.0),
    )
}
