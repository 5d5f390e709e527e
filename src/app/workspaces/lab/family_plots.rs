//! Plots measures of a biarc, such as its length, for every joint of the family. The axis is θ, the
//! sweep of the first arc, and a drag in a plot moves the joint.

use egui::{Panel, RichText, Stroke, Ui};
use egui_plot::{MarkerShape, Plot, Points, Span, VLine};

use super::family::rule_colour;
use super::parts::Plots;
use super::scene_editor::SceneEditor;
use crate::app::plots::{few_marks, line, marks_at, still};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, hint, panel_frame};
use crate::arc::JointRule;
use crate::geometry::Interval;
use crate::measure::{BiarcAnalysis, Figures};
use crate::text::significant;

/// Measures run off to infinity as the joint nears an end, so the plots are scaled to the joints
/// between these shares. A wider range flattens the middle, and a narrower one cuts more off.
const SCALED_TO: Interval = Interval::new(0.12, 0.88);

/// One line of a plot.
#[derive(Clone, Copy)]
enum Figure {
    MinimisedBy(JointRule),
    /// The curvature of the arc with this index.
    Curvature(usize),
    Length,
    Energy,
}

impl Figure {
    fn of(self, figures: &Figures) -> f64 {
        match self {
            Self::MinimisedBy(rule) => figures.minimised_by(rule),
            Self::Curvature(arc) => figures.curvatures[arc],
            Self::Length => figures.length,
            Self::Energy => figures.energy,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::MinimisedBy(JointRule::EqualLegs) => "Leg ratio",
            Self::MinimisedBy(JointRule::EqualAngles) => "Radius gap",
            Self::MinimisedBy(JointRule::Incentre) => "Radius ratio",
            Self::MinimisedBy(JointRule::EqualChords) => "Curvature gap",
            Self::MinimisedBy(JointRule::Optimal) => "Deviation",
            Self::Curvature(_) => "Curvature of each arc",
            Self::Length => "Length",
            Self::Energy => "Bending energy",
        }
    }
}

/// The panel under the figure.
pub(super) fn plot_strip(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    let height = (ui.available_height() * 0.3).clamp(170.0, 220.0);
    Panel::bottom("lab plots")
        .exact_size(height)
        .frame(panel_frame(ui).inner_margin(egui::Margin::symmetric(12, 6)))
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            add(ui)
        });
}

pub(super) fn family_plots(ui: &mut Ui, editor: &mut SceneEditor, choice: Plots) {
    let analysis = editor.analysis();
    let share = editor.shown_joint(ui);
    let reference = if editor.scene.reference.is_some() {
        "a piece of your own curve"
    } else {
        "the cubic on the Blend page"
    };
    let axis = match analysis.has_one_theta() {
        true => "Against the joint's place along the chord, since θ is the same for all",
        false => "Against θ, with its good range shaded",
    };
    let (plots, caption): (Vec<Vec<Figure>>, String) = match choice {
        Plots::None => return,
        Plots::Rules => (
            JointRule::ALL
                .iter()
                .map(|rule| vec![Figure::MinimisedBy(*rule)])
                .collect(),
            format!(
                "{axis}. A gap is a difference, and a ratio is the larger over the smaller; radii are compared in C shapes only. Deviation is the greatest distance to the biarc from the reference curve, {reference}."
            ),
        ),
        Plots::Shape => (
            vec![
                vec![Figure::Curvature(0), Figure::Curvature(1)],
                vec![Figure::Length],
                vec![Figure::Energy],
            ],
            format!(
                "{axis}. Diamonds mark the rules' joints. Bending energy is the squared curvature, summed along the biarc."
            ),
        ),
    };
    plot_strip(ui, |ui| {
        if analysis.figures.is_empty() {
            return hint(
                ui,
                "No joint between these ends gives two arcs, so there is nothing to plot.",
            );
        }
        hint(ui, &caption);
        ui.add_space(3.0);
        ui.columns(plots.len(), |columns| {
            for (ui, lines) in columns.iter_mut().zip(plots) {
                heading(ui, &lines, analysis.figures_at(share));
                // The top mark of the scale stands out of its plot.
                ui.add_space(5.0);
                if let Some(share) = plot(ui, &lines, &analysis, share) {
                    editor.set_joint(share);
                }
            }
        });
    });
}

/// The name of a plot, the rule that it is for, and its values at the joint.
fn heading(ui: &mut Ui, lines: &[Figure], now: Option<Figures>) {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    ui.label(
        RichText::new(lines[0].name())
            .small()
            .color(Palette::of(ui).accent),
    );
    let text = |figure: &Figure| {
        let value = figure.of(&now?);
        value.is_finite().then(|| significant(value, 3))
    };
    let values: Option<Vec<_>> = lines.iter().map(text).collect();
    ui.small(values.map_or("not defined here".to_owned(), |values| {
        format!("now {}", values.join(" and "))
    }));
    if let Figure::MinimisedBy(rule) = lines[0] {
        ui.label(
            RichText::new(rule.label())
                .small()
                .color(rule_colour(&Palette::of(ui), rule)),
        );
    }
}

/// One plot. Its axis is really the joint's share, labelled in θ, so that it survives parallel
/// tangents. Returns the share that the pointer drags to.
fn plot(ui: &mut Ui, lines: &[Figure], analysis: &BiarcAnalysis, share: f64) -> Option<f64> {
    let palette = Palette::of(ui);
    let main = lines[0];
    let Some(range) = shown_range(lines, analysis) else {
        ui.style_mut().wrap_mode = None;
        let missing = match main {
            Figure::MinimisedBy(JointRule::EqualLegs) => "two positive legs",
            Figure::MinimisedBy(JointRule::EqualAngles | JointRule::Incentre) => "a C",
            _ => "one",
        };
        hint(ui, &format!("No joint between these ends gives {missing}."));
        return None;
    };

    let plot = still(Plot::new(main.name()))
        .x_grid_spacer(|_| marks_at(&[0.2, 0.8]))
        .custom_x_axes(vec![
            // Without a spacing, the labels of a narrow plot fade out.
            egui_plot::AxisHints::new_x()
                .label_spacing(8.0..=16.0)
                .formatter(|mark, _| match analysis.has_one_theta() {
                    true => format!("{:.0}%", 100.0 * mark.value),
                    false => format!(
                        "{}°",
                        significant(analysis.theta(mark.value).to_degrees().round(), 3)
                    ),
                }),
        ]);
    let shown = plot
        .y_grid_spacer(few_marks)
        .y_axis_formatter(|mark, _| significant(mark.value, 4))
        .show(ui, |plot| {
            plot.set_plot_bounds(egui_plot::PlotBounds::from_min_max(
                [0.0, range.from],
                [1.0, range.to],
            ));
            let good = analysis.good_shares();
            plot.span(
                Span::new("", good.from..=good.to)
                    .fill(palette.band.gamma_multiply(0.07))
                    .border_width(0.0),
            );
            let point = |figures: &Figures, figure: Figure| {
                let value = figure.of(figures);
                value
                    .is_finite()
                    .then(|| [figures.share, value.clamp(range.at(-3.0), range.at(4.0))])
            };
            for &figure in lines {
                let colour = if let Figure::Curvature(arc) = figure {
                    palette.arc(arc)
                } else {
                    palette.text
                };
                let points: Vec<_> = analysis
                    .figures
                    .iter()
                    .map(|figures| point(figures, figure))
                    .collect();
                for run in points.split(Option::is_none).filter(|run| run.len() > 1) {
                    plot.line(
                        line(run.iter().flatten().copied().collect())
                            .stroke(Stroke::new(1.6, colour)),
                    );
                }
            }
            let marked = analysis
                .joints()
                .filter(|(rule, _)| !matches!(main, Figure::MinimisedBy(own) if own != *rule));
            for (rule, share) in marked {
                let joint: Vec<[f64; 2]> = analysis
                    .figures_at(share)
                    .and_then(|figures| point(&figures, main))
                    .into_iter()
                    .collect();
                plot.points(
                    Points::new("", joint)
                        .shape(MarkerShape::Diamond)
                        .radius(5.5)
                        .color(rule_colour(&palette, rule)),
                );
            }
            plot.vline(VLine::new("", share).color(palette.accent));
        });
    let pointer = shown.response.interact_pointer_pos()?;
    let share = shown.transform.value_from_position(pointer).x;
    Some(share.clamp(0.0, 1.0))
}

/// The values that a plot has room for.
fn shown_range(lines: &[Figure], analysis: &BiarcAnalysis) -> Option<Interval> {
    /// The room above and below, as a share of the range, or of the value of a level line.
    const ROOM_SHARE: f64 = 0.12;
    const LEAST_ROOM_SHARE: f64 = 1e-3;
    /// A figure that a rule minimises is shown up to this many times its least value, and at least
    /// up to the lower quarter of its values.
    const RISE: f64 = 3.0;
    let is_minimised = matches!(lines[0], Figure::MinimisedBy(_));
    let sampled = analysis
        .figures
        .iter()
        .filter(|figures| is_minimised || SCALED_TO.surrounds(figures.share));
    let mut values: Vec<f64> = sampled
        .flat_map(|figures| lines.iter().map(move |figure| figure.of(figures)))
        .filter(|value| value.is_finite())
        .collect();
    values.sort_by(f64::total_cmp);
    let (low, high) = (*values.first()?, *values.last()?);
    let high = if is_minimised {
        high.min((RISE * low).max(values[values.len() / 4]))
    } else {
        high
    };
    let room = (ROOM_SHARE * (high - low)).max(LEAST_ROOM_SHARE * high.abs());
    let room = if room > 0.0 { room } else { 1.0 };
    Some(Interval::new(low - room, high + room))
}
