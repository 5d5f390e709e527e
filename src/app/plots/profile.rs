//! Plots the curvature and the deviation of one fit. Both share an axis, length along the curve,
//! and the place under the pointer is passed on so that other views can mark it too.

use egui::{Id, Stroke, Ui, Vec2b};
use egui_plot::{HLine, Plot, PlotResponse, PlotUi, Span, VLine};

use super::following::PlotSpan;
use super::style::{few_marks, line, marks_at, still};
use crate::app::commands::{Action, Commands};
use crate::app::state::{Place, Request};
use crate::app::widgets::digits;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{hint, title};
use crate::curve::{Side, Steering};
use crate::edit::{DocumentId, PassId};
use crate::fit::Unmet;
use crate::geometry::{Interval, Viewport};
use crate::measure::Pairing;
use crate::measure::{Probe, Profile, Station, probe, thinned};
use crate::text::significant;

/// With more segments than this in view, their colours would blur, and they share one.
const COLOURED_STEPS: usize = 300;

/// A deviation of more tolerances than this is drawn red along the edge of the plot.
const FARTHEST_DRAWN: f64 = 3.6;

pub(crate) struct Plots<'a, const D: usize> {
    /// Which document this is, so that a zoom does not carry over to the next.
    pub document: DocumentId,
    pub pass: PassId,
    /// The place that the pointer marks, in any view.
    pub marked: Option<Place>,
    /// The chain parameter of the finding that is chosen.
    pub finding: Option<f64>,
    pub pairing: &'a Pairing<D>,
    /// Where the tolerance overrules the user, if the path is our own fit.
    pub unmet: &'a [Unmet<D>],
    pub baseline: Option<&'a Pairing<D>>,
    /// The curve's own, outside its zones.
    pub tolerance: f64,
    /// `None` if a drag may not make zones.
    pub steering: Option<&'a Steering>,

    /// What the drawing above the plots shows.
    pub viewport: Viewport,
}

impl<const D: usize> Plots<'_, D> {
    /// Shows the two plots side by side.
    pub fn show(&self, ui: &mut Ui, commands: &mut Commands) {
        let span = self.span_to_follow(ui.ctx());
        ui.columns_const(|[left, right]| {
            self.curvature_plot(left, span, commands);
            self.deviation_plot(right, span, commands);
        });
    }

    pub fn show_curvature(&self, ui: &mut Ui, commands: &mut Commands) {
        self.curvature_plot(ui, self.span_to_follow(ui.ctx()), commands);
    }

    fn marked_probe(&self) -> Option<Probe<D>> {
        let Pairing { chain, proved, .. } = self.pairing;
        let place = self.marked.filter(|place| place.pass == self.pass)?;
        Some(probe(
            chain,
            proved,
            place.at.min(chain.whole().to),
            Side::After,
        ))
    }

    fn curvature_plot(&self, ui: &mut Ui, span: Option<PlotSpan>, commands: &mut Commands) {
        let (pairing, palette, digits) = (self.pairing, Palette::of(ui), digits(ui.ctx()));
        let (unit, marked) = (digits.unit, self.marked_probe());
        let curvatures = |probe: Probe<D>| {
            let step = pairing.proved[probe.segment].segment.curvature();
            format!(
                "curve {}, arc {} per {unit}",
                digits.curvature(probe.curvature),
                digits.curvature(step)
            )
        };
        heading(
            ui,
            "Curvature",
            &marked.map_or(format!("in 1/{unit}, along the curve"), curvatures),
        );
        let plot = self
            .plot("Curvature")
            .y_grid_spacer(few_marks)
            .y_axis_formatter(|mark, _| significant(mark.value, 3));
        self.run(ui, plot, marked, commands, |plot| {
            turn_to(plot, span);
            self.curvature(plot, &palette)
        });
    }

    fn deviation_plot(&self, ui: &mut Ui, span: Option<PlotSpan>, commands: &mut Commands) {
        let (palette, digits, marked) = (Palette::of(ui), digits(ui.ctx()), self.marked_probe());
        let deviation = |probe: Probe<D>| digits.length(probe.deviation);
        let tip = match self.steering {
            Some(_) => "; drag for a zone",
            None if D == 2 => "; up is to the left of the curve",
            None => "",
        };
        let usual = format!("ε = {}{tip}", digits.setting(self.tolerance));
        heading(ui, "Deviation", &marked.map_or(usual, deviation));

        let names = ["−ε", "0", "+ε"];
        let plot = self
            .plot("Deviation")
            .y_grid_spacer(|_| marks_at(&[-1.0, 0.0, 1.0]))
            .y_axis_formatter(|mark, _| names[(mark.value + 1.0) as usize].to_owned());
        let plot = if self.steering.is_some() {
            plot.allow_drag(false)
        } else {
            plot
        };
        let shown = self.run(ui, plot, marked, commands, |plot| {
            turn_to(plot, span);
            self.deviation(plot, &palette);
            self.excess(plot, &palette)
        });
        self.drag_zones(&shown.response, &shown.transform, commands);
    }

    fn plot<'a>(&self, name: &str) -> Plot<'a> {
        let along = Vec2b::new(true, false);
        still(Plot::new((name, self.document, self.pass)))
            .link_axis(Id::unique(("along", self.document, self.pass)), along)
            .default_x_bounds(0.0, self.pairing.profile().length())
            // This must follow `default_x_bounds`, or the plot keeps the first length that it had.
            .auto_bounds(along)
            .x_axis_formatter(|mark, _| significant(mark.value, 8))
            .x_grid_spacer(few_marks)
            .allow_zoom(along)
            .allow_drag(along)
            .allow_scroll(along)
            .allow_axis_zoom_drag(along)
    }

    /// Shows one plot, with the cursor that all views share.
    fn run(
        &self,
        ui: &mut Ui,
        plot: Plot,
        marked: Option<Probe<D>>,
        commands: &mut Commands,
        draw: impl FnOnce(&mut PlotUi),
    ) -> PlotResponse<()> {
        let profile = self.pairing.profile();
        let palette = Palette::of(ui);
        let shown = plot.show(ui, |plot| {
            if let Some(probe) = marked {
                let step = profile.steps[probe.segment];
                let colour = palette.arc(self.pairing.numbers[probe.segment]);
                let span = Span::new("", step.from..=step.to).fill(colour.gamma_multiply(0.14));
                plot.span(span.border_width(0.0));
                plot.vline(VLine::new("", profile.walked_at(probe.at)).color(palette.weak));
            }
            plot.hline(HLine::new("", 0.0).color(palette.border));
            draw(plot);
            if let Some(at) = self.finding {
                plot.vline(
                    VLine::new("", profile.walked_at(at))
                        .color(palette.error)
                        .width(2.0),
                );
            }
        });
        let Some(pointer) = shown.response.hover_pos() else {
            return shown;
        };
        let place = Place {
            pass: self.pass,
            at: profile.parameter_at(shown.transform.value_from_position(pointer).x),
        };
        commands.request(Request::PointAt(place));
        if shown.response.clicked() {
            commands.push(Action::ShowPlace(place));
        }
        shown
    }

    fn curvature(&self, plot: &mut PlotUi, palette: &Palette) {
        let profile = self.pairing.profile();

        let range = profile.curvatures;
        let room = (0.08 * range.width()).max(0.01 / profile.length());
        plot.set_plot_bounds_y(range.from - room..=range.to + room);
        // Values far outside the plot are clamped, since f32 would then misplace the whole line.
        let tame = |value: f64| value.clamp(range.from - 20.0 * room, range.to + 20.0 * room);
        let seen = seen_range(plot, profile);
        let thin = thinner(plot, profile);
        // Each segment in view is a level line, and comes with its index.
        let steps_of = |pairing: &Pairing<D>| -> Vec<(usize, [[f64; 2]; 2])> {
            let steps = pairing.profile().steps.iter().zip(pairing.proved.iter());
            steps
                .enumerate()
                .filter(|(_, (step, _))| step.to >= seen.from && step.from <= seen.to)
                .map(|(index, (step, proved))| {
                    let level = tame(proved.segment.curvature());
                    (index, [[step.from, level], [step.to, level]])
                })
                .collect()
        };
        let staircase = |steps: &[(usize, [[f64; 2]; 2])]| {
            line(thin(steps.iter().flat_map(|(_, ends)| *ends).collect()))
        };
        if let Some(baseline) = self.baseline {
            plot.line(staircase(&steps_of(baseline)).stroke(Stroke::new(1.2, palette.baseline)));
        }
        let steps = steps_of(self.pairing);
        if steps.len() <= COLOURED_STEPS {
            plot.line(staircase(&steps).color(palette.border));
            for (index, ends) in steps {
                let colour = palette.arc(self.pairing.numbers[index]);
                plot.line(line(ends.to_vec()).stroke(Stroke::new(2.4, colour)));
            }
        } else {
            plot.line(staircase(&steps).stroke(Stroke::new(2.4, palette.arc(0))));
        }
        let curve = stations_in(profile, seen)
            .iter()
            .map(|station| [station.walked, tame(station.probe.curvature)]);
        plot.line(line(thin(curve.collect())).stroke(Stroke::new(1.1, palette.curve)));
    }

    /// The deviation at `station` in tolerances, cut off at `most`, against the length walked.
    fn plotted(&self, station: &Station<D>, most: f64) -> [f64; 2] {
        let deviation = station.probe.deviation / self.tolerance;
        [station.walked, deviation.clamp(-most, most)]
    }

    /// Draws in red what is out of tolerance.
    fn excess(&self, plot: &mut PlotUi, palette: &Palette) {
        let (pairing, profile) = (self.pairing, self.pairing.profile());
        if pairing.error_bound <= pairing.band.finest() {
            return;
        }
        let seen = seen_range(plot, profile);
        let thin = thinner(plot, profile);
        let is_seen = |stretch: &&[Station<D>]| {
            stretch[0].walked <= seen.to && stretch[stretch.len() - 1].walked >= seen.from
        };
        for stretch in profile
            .beyond(&pairing.band)
            .filter(is_seen)
            .take(COLOURED_STEPS)
        {
            let points = stretch
                .iter()
                .map(|station| self.plotted(station, FARTHEST_DRAWN));
            plot.line(line(thin(points.collect())).stroke(Stroke::new(2.4, palette.error)));
        }
    }

    fn deviation(&self, plot: &mut PlotUi, palette: &Palette) {
        // Room for a baseline or a toolpath that is past the tolerance, within reason.
        let greatest = self
            .baseline
            .into_iter()
            .chain([self.pairing])
            .map(|pairing| pairing.error_bound / self.tolerance)
            .fold(self.pairing.band.coarsest() / self.tolerance, f64::max)
            .max(1.0);
        let reach = 1.25 * greatest.min(3.0);
        // In space a deviation has no side.
        plot.set_plot_bounds_y(if D == 2 { -reach } else { -0.05 * reach }..=reach);
        self.band(plot, palette);
        let profile = self.pairing.profile();
        let stations = stations_in(profile, seen_range(plot, profile));
        let thin = thinner(plot, profile);
        let point = |station: &Station<D>| self.plotted(station, 9.0 * reach);
        if let Some(baseline) = self.baseline {
            let points = stations_in(baseline.profile(), seen_range(plot, profile))
                .iter()
                .map(point);
            plot.line(line(thin(points.collect())).stroke(Stroke::new(1.2, palette.baseline)));
        }
        let groups: Vec<&[Station<D>]> = stations
            .chunk_by(|a, b| a.probe.segment == b.probe.segment)
            .collect();
        if groups.len() > COLOURED_STEPS {
            plot.line(line(thin(stations.iter().map(point).collect())).color(palette.arc(0)));
            return;
        }
        for (index, group) in groups.iter().enumerate() {
            let next = groups.get(index + 1).map(|next| &next[0]);
            let line = line(thin(group.iter().chain(next).map(point).collect()));
            plot.line(line.stroke(Stroke::new(
                1.6,
                palette.arc(self.pairing.numbers[group[0].probe.segment]),
            )));
        }
    }
}

fn turn_to(plot: &mut PlotUi, span: Option<PlotSpan>) {
    match span {
        Some(PlotSpan::Whole) => plot.set_auto_bounds(Vec2b::new(true, false)),
        Some(PlotSpan::Part(part)) => plot.set_plot_bounds_x(part.from..=part.to),
        None => return,
    }
    // This frame's lines were thinned for the old bounds, so another frame is needed.
    plot.ctx().request_repaint();
}

pub(super) fn heading(ui: &mut Ui, name: &str, detail: &str) {
    ui.horizontal(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        title(ui, name);
        hint(ui, detail);
    });
}

/// The lengths that the plot shows: the whole curve, until the user pans or zooms.
pub(super) fn seen_range<const D: usize>(plot: &PlotUi, profile: &Profile<D>) -> Interval {
    let range = plot.plot_bounds().range_x();
    if plot.auto_bounds().x {
        Interval::new(0.0, profile.length())
    } else {
        Interval::new(*range.start(), *range.end())
    }
}

/// Leaves out the points that the plot is too narrow to show.
fn thinner<const D: usize>(
    plot: &PlotUi,
    profile: &Profile<D>,
) -> impl Fn(Vec<[f64; 2]>) -> Vec<[f64; 2]> + use<D> {
    let column = seen_range(plot, profile).width() / f64::from(plot.response().rect.width());
    move |points| thinned(points, column)
}

fn stations_in<const D: usize>(profile: &Profile<D>, range: Interval) -> &[Station<D>] {
    let stations = &profile.stations;
    let first = stations
        .partition_point(|station| station.walked < range.from)
        .saturating_sub(1);
    let last = stations
        .partition_point(|station| station.walked <= range.to)
        .clamp(first, stations.len() - 1);
    &stations[first..=last]
}
