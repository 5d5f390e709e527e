//! The lab's page on the proof. One arc lies beside one curve, and their distance is sampled and bounded.

use std::ops::RangeInclusive;
use std::sync::Arc;

use egui::{Stroke, Ui};
use egui_plot::{HLine, LineStyle, Plot, PlotBounds, Points};

use super::family_plots::plot_strip;
use super::scene_editor::SceneEditor;
use crate::app::canvas::{Panning, outline};
use crate::app::plots::{few_marks, line, marks_at, still};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{FIELD_WIDTH, hint, row, section, title, whole_number};
use crate::curve::Chain;
use crate::document::{Document, FileError};
use crate::measure::{BoundStudy, Sample, TIGHTNESS};
use crate::text::{counted, significant, upper_bound};

const FIRST_SAMPLES: usize = 5;
pub(super) const MOST_SAMPLES: usize = 200;
pub(super) const MOST_HALVINGS: usize = 5;
/// Every piece is bounded in every frame, so a curve may have only so many.
const MOST_PIECES: usize = 200;

pub(crate) struct BoundPage {
    study: BoundStudy,
    /// The true error, which no control changes.
    profile: Vec<Sample>,
    tolerance: f64,
    pub samples: usize,
    pub halvings: usize,
    pub shows_bound: bool,
}

fn greatest(samples: &[Sample]) -> f64 {
    samples
        .iter()
        .map(|sample| sample.distance)
        .fold(0.0, f64::max)
}

fn count_row(ui: &mut Ui, name: &str, count: &mut usize, range: RangeInclusive<usize>) {
    row(ui, name, |ui| {
        whole_number(ui, name, count, range, FIELD_WIDTH)
    });
}

impl BoundPage {
    /// The page for the first curve of `document`.
    pub(super) fn new(document: &Document) -> Result<Self, FileError> {
        let tolerance = document.options.tolerance;
        let body = document
            .entries()
            .next()
            .map(|entry| &entry.body)
            .filter(|body| body.is_flat() && !body.is_surface());
        let study = body
            .and_then(|body| body.chains(tolerance, &|| false).ok()?.into_iter().next())
            .filter(|chain: &Arc<Chain>| chain.pieces.len()  <= MOST_PIECES)
            .and_then(BoundStudy::new)
            .ok_or(FileError::invalid(format!(
                "the page `bound` needs a flat, open curve of at most {MOST_PIECES} pieces, whose arc through its ends and middle turns by at most 90°"
            )))?;
        Ok(Self {
            profile: study.profile(),
            study,
            tolerance,
            samples: FIRST_SAMPLES,
            halvings: 0,
            shows_bound: false,
        })
    }

    /// The greatest distance of a sample, in tolerances.
    pub fn sampled(&self) -> f64 {
        greatest(&self.study.samples(self.samples)) / self.tolerance
    }

    /// The bound on the whole curve, in tolerances.
    pub fn bound(&self) -> f64 {
        self.study
            .enclosures(self.halvings)
            .iter()
            .map(|enclosure| enclosure.bound)
            .fold(0.0, f64::max)
            / self.tolerance
    }

    /// Whether the bound is as close to the true error as a fit makes it.
    pub fn is_tight(&self) -> bool {
        self.bound() * self.tolerance <= TIGHTNESS * greatest(&self.profile)
    }

    pub(super) fn controls(&mut self, ui: &mut Ui) {
        title(ui, "Sampling");
        count_row(ui, "Samples", &mut self.samples, 2..=MOST_SAMPLES);
        hint(ui, "They are at even steps of the curve's parameter.");
        section(ui, "Proving");
        ui.checkbox(&mut self.shows_bound, "Show the bound");
        ui.add_enabled_ui(self.shows_bound, |ui| {
            count_row(ui, "Halvings", &mut self.halvings, 0..=MOST_HALVINGS)
        });
        hint(
            ui,
            "Here every piece is halved. A fit halves only those whose bound is still more than 0.5% above the greatest distance that it has seen.",
        );
    }

    fn colour(&self, palette: &Palette, sample: &Sample) -> egui::Color32 {
        if sample.distance > self.tolerance {
            palette.error
        } else {
            palette.arc(1)
        }
    }

    pub(super) fn plot(&self, ui: &mut Ui) {
        let study = &self.study;
        let palette = Palette::of(ui);
        let points = |samples: &[Sample]| -> Vec<[f64; 2]> {
            samples
                .iter()
                .map(|sample| [sample.share, sample.distance / self.tolerance])
                .collect()
        };
        plot_strip(ui, |ui| {
            hint(
                ui,
                "The distance from the arc, against the curve's parameter. Dots are samples, and steps are the bound on each piece.",
            );
            ui.add_space(8.0);
            let plot = still(Plot::new("bound"))
                .x_grid_spacer(|_| marks_at(&[]))
                .y_grid_spacer(few_marks);
            plot.y_axis_formatter(|mark, _| format!("{} ε", significant(mark.value, 3)))
                .show(ui, |plot| {
                    let top = 1.2 * (greatest(&self.profile) / self.tolerance).max(1.0);
                    plot.set_plot_bounds(PlotBounds::from_min_max(
                        [-0.01, -0.05 * top],
                        [1.01, top],
                    ));
                    plot.hline(
                        HLine::new("", 1.0)
                            .color(palette.band)
                            .style(LineStyle::dashed_loose()),
                    );
                    if self.shows_bound {
                        let steps =
                            study
                                .enclosures(self.halvings)
                                .into_iter()
                                .flat_map(|enclosure| {
                                    [enclosure.shares.from, enclosure.shares.to]
                                        .map(|share| [share, enclosure.bound / self.tolerance])
                                });
                        plot.line(line(steps.collect()).stroke(Stroke::new(2.0, palette.accent)));
                    }
                    plot.line(line(points(&self.profile)).stroke(Stroke::new(1.4, palette.text)));
                    for sample in study.samples(self.samples) {
                        let colour = self.colour(&palette, &sample);
                        plot.points(Points::new("", points(&[sample])).radius(4.5).color(colour));
                    }
                });
        });
    }

    pub(super) fn canvas(&self, ui: &mut Ui, editor: &mut SceneEditor) {
        let (_, painter) = editor
            .viewer
            .begin(ui, Panning::AnyDrag, || self.study.chain.extent());
        let study = &self.study;
        let mut pen = editor.pen(ui, &painter);
        let palette = pen.palette;
        let arc = study.arc.translated(study.chain.origin);
        let band = (2.0 * self.tolerance / pen.view.pixel) as f32;
        pen.segment(
            &arc,
            Stroke::new(
                band.min(pen.view.rect.height()),
                palette.wash(palette.band, 0.25),
            ),
        );
        pen.segment(&arc, Stroke::new(2.4, palette.arc(0)));
        outline(&mut pen, &study.chain, Stroke::new(1.8, palette.curve));
        let samples = study.samples(self.samples);
        for sample in &samples {
            let colour = self.colour(&palette, sample);
            pen.dot(
                sample.point + study.chain.origin,
                4.5,
                colour,
                Stroke::new(1.0, palette.canvas),
            );
        }
        let sampled = greatest(&samples) / self.tolerance;
        let outside = samples
            .iter()
            .filter(|sample| sample.distance > self.tolerance)
            .count();
        let samples = counted(self.samples, "sample");
        let heading = match outside {
            0 => format!("{samples} pass the arc"),
            1 => format!("1 of {samples} is out of tolerance"),
            _ => format!("{outside} of {samples} are out of tolerance"),
        };
        let mut detail = format!(
            "The farthest is {} ε from the arc.",
            significant((sampled * 100.0).round() / 100.0, 3)
        );
        if self.shows_bound {
            let bound = self.bound();
            let verdict = if bound > 1.0 {
                "so the arc is not accepted"
            } else {
                "which proves the arc"
            };
            detail += &format!(" The bound is {} ε, {verdict}.", upper_bound(bound));
        }
        pen.heading(&heading, &detail);
        pen.finish();
    }
}
