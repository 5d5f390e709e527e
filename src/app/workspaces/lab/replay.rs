//! The lab's Step through page. A curve is fitted in the background while the method's steps are
//! recorded, and the player then goes back and forth through them.

use std::sync::Arc;

use egui::{Align2, Button, Key, Label, Panel, RichText, Slider, Ui, vec2};

use super::captions::caption;
use super::goals::Milestone;
use super::steps::{draw, focus};
use crate::app::canvas::{Panning, Pen, Viewer, grid};
use crate::app::commands::Commands;
use crate::app::panels::{method_choice, tolerance_controls};
use crate::app::platform::{Report, TaskError, Work};
use crate::app::state::{BackgroundTask, Identity, State};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{error_text, figure, hint, panel_frame, section, title};
use crate::curve::{Body, Chain, CurveError};
use crate::fit::Step;
use crate::fit::{Cancel, FitOptions, MAX_STEPS, Replay};
use crate::formats::tally::Tally;
use crate::geometry::Bounds;

/// The steps a second at the lowest speed.
const SLOWEST: f64 = 1.5;

/// The position after the last step, however many there are.
pub(super) const FINISHED: usize = usize::MAX;

/// A curve, and how it is to be fitted.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Subject {
    pub body: Arc<Body>,
    pub options: FitOptions,
}

#[macro_rules_derive(Portable!)]
pub(crate) enum Recording {
    Plane(Replay),
    Space(Replay<3>),
}

/// Evaluates `$body` with the replay of either kind.
macro_rules! with_replay {
    ($recording:expr, $replay:ident => $body:expr) => {
        match $recording {
            Recording::Plane($replay) => $body,
            Recording::Space($replay) => $body,
        }
    };
}

impl Work for Subject {
    type Output = Recording;

    /// Of a surface, the first pass is recorded.
    fn run(self, cancel: &Cancel, _: Report) -> Result<Recording, TaskError> {
        fn first<const D: usize>(
            body: &Body,
            tolerance: f64,
            cancel: &Cancel,
        ) -> Result<Arc<Chain<D>>, CurveError> {
            body.chains(tolerance, &|| cancel.is_cancelled())?
                .into_iter()
                .next()
                .ok_or(CurveError::SinglePoint)
        }
        let Self { body, options } = &self;
        Ok(if body.is_flat() {
            Recording::Plane(Replay::record(
                first(body, options.tolerance, cancel)?,
                options,
                cancel,
            )?)
        } else {
            Recording::Space(Replay::record(
                first(body, options.tolerance, cancel)?,
                options,
                cancel,
            )?)
        })
    }
}

impl Recording {
    /// The number of steps, of which the last shows the finished fit.
    pub fn length(&self) -> usize {
        with_replay!(self, replay => replay.steps.len() + 1)
    }

    pub fn options(&self) -> &FitOptions {
        with_replay!(self, replay => &replay.fit.options)
    }

    fn tally(&self) -> Tally {
        with_replay!(self, replay => Tally::of(replay.fit.path().segments()))
    }

    /// What is said when `position` steps have been taken.
    fn caption(&self, position: usize) -> String {
        with_replay!(self, replay => match position.checked_sub(1).map(|index| replay.steps.get(index)) {
            None => "The curve, in a band that reaches the tolerance ε to each side. Press Play or Next.".to_owned(),
            Some(Some(step)) => caption(step, &replay.fit),
            Some(None) if replay.fit.is_sampled() => format!("Done: {}, within the tolerance at every sample.", self.tally()),
            Some(None) => format!("Done: {}, each proved within the tolerance.", self.tally()),
        })
    }

    /// The number of steps after which `milestone` is first on show.
    pub fn position_of(&self, milestone: Milestone) -> Option<usize> {
        with_replay!(self, replay => Some(replay.steps.iter().position(|step| milestone.is(step))? + 1))
    }
}

#[derive(Default)]
pub(crate) struct Player {
    /// A lesson's own curve and settings, in place of the document's.
    pub lesson_subject: Option<Subject>,
    pub replay: BackgroundTask<(Identity, FitOptions), Recording>,
    /// The number of steps taken, or [`FINISHED`].
    pub position: usize,
    /// The kind of step to go to, once the recording is there.
    pub(super) awaited: Option<Milestone>,
    /// When the next step is due, while playing.
    next_due: Option<f64>,
    /// Steps a second, as a power of two above the slowest.
    speed: f64,
    pub(super) follows: bool,
    pub viewer: Viewer,
}

impl Player {
    pub(super) fn subject(&self, state: &State) -> Option<Subject> {
        let own = || {
            let entry = state
                .editor
                .active_entry()
                .or(state.document().shown().next())?;
            Some(Subject {
                body: entry.body.clone(),
                options: state.document().options,
            })
        };
        self.lesson_subject.clone().or_else(own)
    }

    /// Keeps the recording true to the subject.
    pub(super) fn follow(&mut self, context: &egui::Context, state: &State) {
        match self.subject(state) {
            Some(subject) => self.replay.follow(
                context,
                (Identity::new(&subject.body), subject.options),
                || subject,
            ),
            None => self.replay = BackgroundTask::default(),
        }
        if !self.replay.is_running()
            && let Some(position) = self
                .awaited
                .take()
                .and_then(|milestone| self.replay.value()?.position_of(milestone))
        {
            self.position = position;
            self.viewer.fit_view();
        }
        if self
            .replay
            .value()
            .is_some_and(|recording| self.position >= recording.length())
            && !self.replay.is_running()
        {
            self.position = FINISHED;
        }
    }

    pub(super) fn controls(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        let Some(Subject {
            body,
            options: before,
        }) = self.subject(state)
        else {
            return hint(
                ui,
                "Draw a curve under Design, or pick a lesson about a method.",
            );
        };
        title(ui, "Method");
        let mut options = before;
        tolerance_controls(ui, state, commands, &mut options);
        method_choice(ui, &mut options, |method| match self.lesson_subject {
            Some(_) => (method.needs_plane() && !body.is_flat())
                .then_some("It needs a plane, and this curve is in space"),
            None => crate::app::panels::objection_to(method, state),
        });
        match (&mut self.lesson_subject, options.validate()) {
            (Some(own), Ok(())) => own.options = options,
            (Some(_), Err(error)) => commands.show_error(error),
            (None, _) => commands.set_options(options),
        }
        // A step means nothing in another fit, so its result is shown.
        if options != before && self.position != 0 {
            self.position = FINISHED;
        }
        match self.replay.latest() {
            Some(Ok(recording)) => {
                section(ui, "Result");
                ui.heading(recording.tally().to_string());
                figure(
                    ui,
                    "Steps",
                    recording.length().to_string(),
                    "As the method itself reported them, and then the result",
                );
                if recording.length() > MAX_STEPS {
                    hint(
                        ui,
                        "Only the first steps were kept. A larger tolerance takes fewer.",
                    );
                }
            }
            Some(Err(error)) => error_text(ui, error),
            None => {}
        }
    }

    /// Goes so many steps on or back. Returns whether there was any to take.
    pub(super) fn step(&mut self, steps: isize) -> bool {
        let Some(last) = self.replay.value().map(Recording::length) else {
            return self.replay.is_running();
        };
        let from = self.position.min(last);
        let to = from.saturating_add_signed(steps).min(last);
        self.position = if to == last { FINISHED } else { to };
        if to != from && self.follows {
            self.viewer.fit_view();
        }
        to != from
    }

    pub(super) fn transport(&mut self, ui: &mut Ui, has_keyboard: bool) {
        let Some(recording) = self.replay.value() else {
            return;
        };
        let last = recording.length();
        let before = self.position.min(last);
        let mut position = before;
        let text = recording.caption(position);
        let mut is_toggled = has_keyboard
            && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Space));
        Panel::bottom("transport")
            .exact_size(142.0)
            .frame(panel_frame(ui))
            .show(ui, |ui| {
                ui.horizontal(|ui| {
                    position = position.saturating_sub(ui.button("Back").clicked().into());
                    let play = Button::new(if self.next_due.is_some() {
                        "Pause"
                    } else {
                        "Play"
                    });
                    is_toggled |= ui.add(play.min_size(vec2(56.0, 0.0))).clicked();
                    position += usize::from(ui.button("Next").clicked());
                    ui.weak("Speed");
                    ui.spacing_mut().slider_width = 70.0;
                    ui.add(Slider::new(&mut self.speed, 0.0..=6.0).show_value(false))
                        .accessible_name("Speed");
                    if ui
                        .checkbox(&mut self.follows, "Zoom to each step")
                        .changed()
                    {
                        self.viewer.fit_view();
                    }
                });
                ui.horizontal(|ui| {
                    ui.spacing_mut().slider_width = ui.available_width() - 96.0;
                    ui.add(
                        Slider::new(&mut position, 0..=last)
                            .smart_aim(false)
                            .show_value(false),
                    )
                    .accessible_name("Step");
                    hint(ui, &format!("{position} of {last}"));
                });
                ui.add(Label::new(RichText::new(text).size(15.0)).wrap());
            });
        if position != before {
            self.step(position as isize - before as isize);
        }
        self.play(ui, is_toggled);
    }

    fn play(&mut self, ui: &Ui, is_toggled: bool) {
        /// No more steps than this are taken in one frame.
        const MOST_STEPS: f64 = 8.0;
        let now = ui.input(|input| input.time);
        if is_toggled {
            self.next_due = self.next_due.xor(Some(now));
            if self.position == FINISHED && self.next_due.is_some() {
                self.position = 0;
            }
        }
        if let Some(due) = self.next_due {
            let interval = (SLOWEST * self.speed.exp2()).recip();
            let steps = ((now - due) / interval + 1.0).clamp(0.0, MOST_STEPS) as isize;
            self.step(steps);
            self.next_due =
                (self.position != FINISHED).then_some(if steps > 0 { now + interval } else { due });
            ui.ctx()
                .request_repaint_after_secs(interval.min((due - now).max(0.0)) as f32);
        }
    }

    pub(super) fn canvas(&mut self, ui: &mut Ui) {
        if let Some(recording) = self.replay.value() {
            return with_replay!(recording, replay => {
                let current = self.position.checked_sub(1).and_then(|index| replay.steps.get(index));
                let subject = || framed(&replay.fit.chain, current.filter(|_| self.follows));
                let (_, painter) = self.viewer.begin(ui, Panning::AnyDrag, subject);
                let mut pen = Pen::new(&painter, self.viewer.view, Palette::of(ui));
                if pen.view.orbit.is_none() {
                    grid::lines(&mut pen);
                }
                draw(&mut pen, replay, self.position);
                pen.finish();
            });
        }
        let (response, painter) = self
            .viewer
            .begin(ui, Panning::AnyDrag, || Bounds::<2>::of([]));
        let text = match self.replay.latest() {
            Some(Err(error)) => error.to_string(),
            _ if self.replay.is_running() => "Fitting…".to_owned(),
            _ => "There is no curve to step through.".to_owned(),
        };
        let mut pen = Pen::new(&painter, self.viewer.view, Palette::of(ui));
        pen.label(
            response.rect.center(),
            Align2::CENTER_CENTER,
            &text,
            pen.palette.weak,
        );
        pen.finish();
    }
}

/// What the view holds: the place of `step`, or else the whole curve.
fn framed<const D: usize>(chain: &Chain<D>, step: Option<&Step<D>>) -> Bounds<D> {
    let place = Bounds::of(
        step.into_iter()
            .flat_map(focus)
            .map(|point| point + chain.origin),
    );
    if place.is_empty() {
        // In space there must be room for the osculating planes.
        chain
            .extent()
            .grown(if D == 3 { 0.08 * chain.size } else { 0.0 })
    } else {
        place.grown(0.2 * place.diagonal())
    }
}
