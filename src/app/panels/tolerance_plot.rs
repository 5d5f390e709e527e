//! The tolerance's slider, under bars that give the count of segments at each tolerance. A line below says what the
//! present one saves.

use egui::{Align2, FontId, Rect, Response, RichText, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::method::{tolerance_range, tolerance_slider};
use crate::app::commands::Commands;
use crate::app::state::{Compared, PATIENCE, State, Sweep, SweepKey};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{fixed_height, hint};
use crate::geometry::{Interval, rounded};
use crate::text::{counted, duration, significant};

/// The tolerances that have a bar, in each power of ten.
const STEPS: [f64; 6] = [1.0, 1.5, 2.0, 3.0, 5.0, 7.0];
/// Over more powers of ten than this, every second one is enough.
const MOST_FINE_DECADES: i32 = 4;
const BAR_HEIGHT: f32 = 38.0;
const LOWEST_BAR: f32 = 3.0;
const SCALE_HEIGHT: f32 = 13.0;
/// Two lines of small type.
const SAVING_HEIGHT: f32 = 30.0;

/// A change of less than this share of the cutting time is not worth telling.
const NOTICEABLE_SHARE: f64 = 0.01;

/// What one tolerance comes to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bar {
    pub tolerance: f64,
    pub segments: usize,
    pub seconds: Option<f64>,
    /// If not, it is of the drawing as it was, and stays only so that the plot does not flicker.
    is_current: bool,
}

impl Bar {
    fn account(self, state: &State) -> String {
        let time = self.seconds.map_or(String::new(), |seconds| {
            format!(", cut in {}", duration(seconds))
        });
        format!(
            "At {}: {}{time}. Click to use it.",
            state.digits().setting(self.tolerance),
            counted(self.segments, "segment")
        )
    }
}

#[derive(Default)]
pub(crate) struct TolerancePlot {
    pub sweep: Sweep,
    pub bars: Vec<Bar>,
    /// The tolerance that the drawing came with, in millimetres. Savings are told against it.
    first: Option<f64>,
}

/// The tolerances to try, from coarse to fine.
fn tolerances(range: Interval, first: f64) -> Vec<f64> {
    let [low, high] = [range.from, range.to].map(|end| end.log10().round() as i32);
    let stride = if high - low > MOST_FINE_DECADES { 2 } else { 1 };
    let steps = (low..high).flat_map(|power| {
        STEPS
            .into_iter()
            .step_by(stride)
            .map(move |step| rounded(step * 10.0_f64.powi(power), 2))
    });
    let mut all: Vec<f64> = steps.chain([range.to, first]).collect();
    all.sort_by(|a, b| b.total_cmp(a));
    all.dedup();
    all
}

impl TolerancePlot {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        state: &State,
        commands: &Commands,
        tolerance: &mut f64,
    ) {
        const FIGURES: usize = 12;
        let unit = state.document().units.in_millimetres();
        self.first = self
            .first
            .or(Some(*tolerance * unit))
            .filter(|_| state.document().count() > 0);
        let first = self
            .first
            .map_or(*tolerance, |first| rounded(first / unit, FIGURES));
        let range = tolerance_range(ui, state, first);
        self.follow(ui, state, commands, tolerances(range, first));

        let mut pointed = None;
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let (rect, response) = ui.allocate_exact_size(
                vec2(ui.available_width(), BAR_HEIGHT + SCALE_HEIGHT),
                Sense::click(),
            );
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Figure, true, "Segments at each tolerance")
            });
            pointed = self.bars(ui, rect, &response, range, state);
            *tolerance = pointed
                .filter(|_| response.clicked())
                .map_or(*tolerance, |bar| bar.tolerance);
            tolerance_slider(ui, range, tolerance);
        });
        // A tooltip would cover the slider, and the saving just when a click has changed it.
        let other = pointed.filter(|bar| bar.tolerance != *tolerance);
        let text = other
            .map(|bar| bar.account(state))
            .or_else(|| self.saving(state, first));
        fixed_height(ui, SAVING_HEIGHT, |ui| match text {
            Some(text) => _ = ui.label(RichText::new(text).small().strong()),
            None => hint(
                ui,
                "Click a bar to the right for fewer segments, and judge the part in Result.",
            ),
        });
    }

    /// The sweep runs only while nothing else needs the processor.
    fn follow(&mut self, ui: &Ui, state: &State, commands: &Commands, tolerances: Vec<f64>) {
        let (totals, document) = (state.results.totals(), state.document());
        self.bars
            .retain(|bar| totals.passes > 0 && tolerances.contains(&bar.tolerance));
        let key = SweepKey::new(
            state,
            Compared::Whole(document.clone()),
            vec![document.options.method],
            tolerances,
        );
        let is_free = totals.is_settled()
            && state.timer.is_current()
            && totals.passes > 0
            && totals.time < PATIENCE;
        // An export is more urgent, and it opens over the panel.
        if is_free && !commands.availability.modes.has_dialog {
            self.sweep.follow(ui.ctx(), key.clone());
        } else {
            self.sweep.pause();
        }
        for bar in &mut self.bars {
            bar.is_current = false;
        }
        if !self.sweep.is_for(&key) {
            return;
        }
        let times = self.sweep.times();
        for score in self.sweep.scores() {
            let tolerance = score.options.tolerance;
            let seconds = times
                .iter()
                .find(|time| time.options == score.options)
                .map(|time| time.value);
            self.bars.retain(|bar| bar.tolerance != tolerance);
            self.bars.push(Bar {
                tolerance,
                segments: score.segments,
                seconds,
                is_current: true,
            });
        }
        let is_done = is_free && !self.sweep.task.is_running();
        self.bars.retain(|bar| bar.is_current || !is_done);
    }

    /// Draws the bars over the slider's rail, and returns the one under the pointer.
    fn bars(
        &self,
        ui: &Ui,
        rect: Rect,
        response: &Response,
        range: Interval,
        state: &State,
    ) -> Option<Bar> {
        /// The slider's handle stops this share of its height short of each end.
        const HANDLE_SHARE: f32 = 0.4;
        let (palette, painter) = (Palette::of(ui), ui.painter());
        let rail = rect
            .x_range()
            .shrink(HANDLE_SHARE * ui.spacing().interact_size.y);
        let powers = Interval::new(range.from.log10(), range.to.log10());
        let x = |tolerance: f64| egui::lerp(rail, powers.share(tolerance.log10()) as f32);
        let base = rect.top() + BAR_HEIGHT;
        painter.hline(rect.x_range(), base, (1.0, palette.border));
        let stride = if powers.width() > f64::from(MOST_FINE_DECADES) {
            2
        } else {
            1
        };
        for power in (powers.from.round() as i32..=powers.to.round() as i32).step_by(stride) {
            let tolerance = 10.0_f64.powi(power);
            let text = painter.layout_no_wrap(
                significant(tolerance, 1),
                FontId::proportional(10.0),
                palette.weak,
            );
            let left = (x(tolerance) - text.size().x / 2.0)
                .min(rect.right() - text.size().x)
                .max(rect.left());
            painter.galley(pos2(left, base + 1.0), text, palette.weak);
        }
        let nearest = |to: f32| {
            self.bars.iter().min_by(|a, b| {
                (x(a.tolerance) - to)
                    .abs()
                    .total_cmp(&(x(b.tolerance) - to).abs())
            })
        };
        let hovered = response
            .hover_pos()
            .and_then(|pointer| nearest(pointer.x))
            .filter(|bar| bar.is_current);
        let tolerance = state.document().options.tolerance;
        let present = self.bars.iter().find(|bar| bar.tolerance == tolerance);
        // The finest bar comes last. Its count is foreseen meanwhile, so that the others do not shrink as it nears.
        let finest = self
            .bars
            .iter()
            .min_by(|a, b| a.tolerance.total_cmp(&b.tolerance))
            .filter(|_| self.sweep.task.is_running());
        let foreseen = finest.map_or(0.0, |bar| {
            bar.segments as f64 * (bar.tolerance / range.from).cbrt()
        });
        let most = self
            .bars
            .iter()
            .map(|bar| bar.segments)
            .max()
            .unwrap_or(0)
            .max(foreseen as usize)
            .max(1);
        let half_width = (rail.span() / powers.width() as f32 / 19.0).clamp(1.0, 4.0);
        for bar in &self.bars {
            let is =
                |other: Option<&Bar>| other.is_some_and(|other| other.tolerance == bar.tolerance);
            let colour = match bar.is_current {
                false => palette.control,
                true if is(hovered) => palette.text,
                true if is(present) => palette.accent,
                true => palette.panel.lerp_to_gamma(palette.accent, 0.42),
            };
            let height = (BAR_HEIGHT * bar.segments as f32 / most as f32).max(LOWEST_BAR);
            painter.rect_filled(
                Rect::from_x_y_ranges(
                    x(bar.tolerance) - half_width..=x(bar.tolerance) + half_width,
                    base - height..=base,
                ),
                1,
                colour,
            );
        }
        let caption = if self.bars.is_empty() && state.results.totals().time >= PATIENCE {
            "too large to try others"
        } else {
            "segments"
        };
        // Where the count hardly falls, the bars reach up behind the caption.
        let caption =
            painter.layout_no_wrap(caption.to_owned(), FontId::proportional(10.0), palette.weak);
        let place = Align2::RIGHT_TOP.anchor_size(rect.right_top(), caption.size());
        painter.rect_filled(place.expand(2.0), 2, palette.panel);
        painter.galley(place.min, caption, palette.weak);
        hovered.copied()
    }

    /// What the present tolerance saves or costs against the `first`.
    fn saving(&self, state: &State, first: f64) -> Option<String> {
        let totals = state.results.totals();
        if first == state.document().options.tolerance || totals.passes == 0 {
            return None;
        }
        let against = format!("Against {}", state.digits().setting(first));
        let Some(then) = self
            .bars
            .iter()
            .find(|bar| bar.is_current && bar.tolerance == first)
        else {
            return Some(format!("{against}: …"));
        };
        let (before, now) = (then.segments, totals.tally.total());
        let count = match before.abs_diff(now) {
            0 => "as many segments".to_owned(),
            change => format!(
                "{} {} ({}%)",
                counted(change, "segment"),
                if now < before { "fewer" } else { "more" },
                (100 * change + before / 2) / before.max(1)
            ),
        };
        let time =
            then.seconds
                .zip(state.own_run())
                .map_or(String::new(), |(before, run)| {
                    match run.timing.seconds() - before {
                        change if change.abs() < NOTICEABLE_SHARE * before => {
                            ", in about the same cutting time".to_owned()
                        }
                        change => format!(
                            ", and {} {} cutting",
                            duration(change.abs()),
                            if change < 0.0 { "less" } else { "more" }
                        ),
                    }
                });
        Some(format!("{against}: {count}{time}."))
    }
}
