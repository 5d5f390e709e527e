//! Plays back the steps that a real fit reported.

use std::sync::Arc;

use egui::{Align2, Button, Key, Label, Panel, RichText, Slider, Ui, vec2};

use super::captions::caption;
use super::steps::{draw, focus};
use crate::app::canvas::{Panning, Pen, Viewer, grid};
use crate::app::commands::Commands;
use crate::app::panels::method_controls;
use crate::app::state::{BackgroundTask, Identity, State};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{error_text, figure, hint, panel_frame, row, section, title};
use crate::curve::Body;
use crate::fit::{FitOptions, MAX_STEPS, Replay};
use crate::formats::tally::Tally;
use crate::geometry::Bounds;

#[derive(Default)]
pub(crate) struct Player {
    /// A lesson's own curve and settings, in place of the document's.
    pub lesson_subject: Option<(Arc<Body>, FitOptions)>,
    pub replay: BackgroundTask<(Identity, FitOptions), Replay>,
    /// The number of steps taken. One past the last is the finished fit.
    pub position: usize,
    /// When the next step is due, while playing.
    next_due: Option<f64>,
    /// Steps a second, as a power of two above the slowest.
    speed: f64,
    follows: bool,
    pub viewer: Viewer,
}

/// The steps a second at the lowest speed.
const SLOWEST: f64 = 1.5;

impl Player {
    fn subject(&self, state: &State) -> Option<(Arc<Body>, FitOptions)> {
        let own = || {
            Some((
                state
                    .editor
                    .active_entry()
                    .filter(|entry| entry.body.is_flat())?
                    .body
                    .clone(),
                state.document().options,
            ))
        };
        self.lesson_subject.clone().or_else(own)
    }

    pub(super) fn controls(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        let Some((curve, before)) = self.subject(state) else {
            return hint(
                ui,
                "Draw a curve in the plane under Design, or pick one of the last two lessons.",
            );
        };
        title(ui, "Method");
        let mut options = before;
        method_controls(ui, state, commands, &mut options);
        match &mut self.lesson_subject {
            Some((_, own)) if options.validate().is_ok() => *own = options,
            Some(_) => {}
            None => commands.set_options(options),
        }
        if options.method != before.method {
            self.position = 0;
        }
        self.replay
            .follow(ui.ctx(), (Identity::new(&curve), before), || {
                move |cancel: &_| {
                    let mut chains = curve.chains(before.tolerance, &|| false)?;
                    Ok(Replay::record(chains.swap_remove(0), &before, cancel)?)
                }
            });
        match self.replay.latest() {
            Some(Ok(replay)) => {
                ui.heading(Tally::of(replay.fit.path().segments()).to_string());
                figure(
                    ui,
                    "Steps",
                    (replay.steps.len() + 1).to_string(),
                    "As the method itself reported them, and then the result",
                );
                if replay.steps.len() == MAX_STEPS {
                    hint(
                        ui,
                        "Only the first steps were kept. A larger tolerance makes a shorter story.",
                    );
                }
            }
            Some(Err(error)) => error_text(ui, error),
            None => {}
        }
        section(ui, "Playing");
        row(ui, "Speed", |ui| {
            ui.spacing_mut().slider_width = ui.available_width();
            ui.add(Slider::new(&mut self.speed, 0.0..=6.0).show_value(false))
                .accessible_name("Speed")
        });
        if ui
            .checkbox(&mut self.follows, "Zoom to each step")
            .changed()
        {
            self.viewer.fit_view();
        }
        if self.lesson_subject.is_some() && ui.button("Use my own curve").clicked() {
            *self = Self::default();
        }
    }

    pub(super) fn transport(&mut self, ui: &mut Ui, has_keyboard: bool) {
        let Some(replay) = self.replay.value() else {
            return;
        };
        let last = replay.steps.len() + 1;
        let now = ui.input(|input| input.time);
        let interval = (SLOWEST * self.speed.exp2()).recip();
        let free_keys = has_keyboard && !ui.ctx().egui_wants_keyboard_input();
        let pressed = |key: Key| free_keys && ui.input(|input| input.key_pressed(key));
        let mut toggled = pressed(Key::Space);
        let mut position = (self.position + usize::from(pressed(Key::ArrowRight)))
            .saturating_sub(pressed(Key::ArrowLeft).into())
            .min(last);
        Panel::bottom("transport")
            .exact_size(104.0)
            .frame(panel_frame(ui))
            .show(ui, |ui| {
                ui.horizontal(|ui| {
                    position = position.saturating_sub(ui.button("Back").clicked().into());
                    toggled |= ui
                        .add(
                            Button::new(if self.next_due.is_some() {
                                "Pause"
                            } else {
                                "Play"
                            })
                            .min_size(vec2(56.0, 0.0)),
                        )
                        .clicked();
                    position = (position + usize::from(ui.button("Next").clicked())).min(last);
                    ui.spacing_mut().slider_width = ui.available_width() - 84.0;
                    ui.add(
                        Slider::new(&mut position, 0..=last)
                            .smart_aim(false)
                            .show_value(false),
                    )
                    .accessible_name("Step");
                    hint(ui, &format!("{position} of {last}"));
                });
                let text = match position.checked_sub(1).map(|index| replay.steps.get(index)) {
                    None => "The curve, before anything is done. Press Play or Next.".to_owned(),
                    Some(Some(step)) => caption(step, replay.fit.options.tolerance),
                    Some(None) => {
                        format!(
                            "Done: {}, each proved within the tolerance.",
                            Tally::of(replay.fit.path().segments())
                        )
                    }
                };
                ui.add(Label::new(RichText::new(text).size(17.0)).wrap());
            });
        if toggled {
            self.next_due = self.next_due.xor(Some(now));
            position = if position == last && self.next_due.is_some() {
                0
            } else {
                position
            };
        }
        if let Some(due) = self.next_due {
            let steps = ((now - due) / interval + 1.0).clamp(0.0, 8.0) as usize;
            position = (position + steps).min(last);
            self.next_due =
                (position < last).then_some(if steps > 0 { now + interval } else { due });
            ui.ctx()
                .request_repaint_after_secs(interval.min((due - now).max(0.0)) as f32);
        }
        if std::mem::replace(&mut self.position, position) != position && self.follows {
            self.viewer.fit_view();
        }
    }

    pub(super) fn canvas(&mut self, ui: &mut Ui) {
        let replay = self.replay.value();
        let current = replay.and_then(|replay| replay.steps.get(self.position.checked_sub(1)?));
        let subject = || {
            let Some(chain) = replay.map(|replay| &replay.fit.chain) else {
                return Bounds::of([]);
            };
            let focus = Bounds::of(
                current
                    .filter(|_| self.follows)
                    .into_iter()
                    .flat_map(focus)
                    .map(|point| point + chain.origin),
            );
            if focus.is_empty() {
                chain.bounds
            } else {
                focus.grown(0.2 * focus.diagonal())
            }
        };
        let (response, painter) = self.viewer.begin(ui, Panning::AnyDrag, subject);
        let mut pen = Pen::new(&painter, self.viewer.view, Palette::of(ui));
        grid::lines(&mut pen);
        match replay {
            Some(replay) => draw(&mut pen, replay, self.position),
            None => pen.label(
                response.rect.center(),
                Align2::CENTER_CENTER,
                "There is no curve to step through.",
                pen.palette.weak,
            ),
        }
        pen.finish();
    }
}
