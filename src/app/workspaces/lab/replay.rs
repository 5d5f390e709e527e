//! Plays back the steps that a real fit reported.

use std::sync::Arc;

use egui::{Align2, Button, Color32, Key, Label, Panel, RichText, Slider, Stroke, Ui, vec2};

use super::captions::caption;
use crate::app::App;
use crate::app::canvas::{Panning, Pen, Viewer, grid, outline};
use crate::app::state::task::{Derived, Same};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{error_text, figure, hint, panel_frame, row, section, title};
use crate::arc::Segment;
use crate::curve::{Body, Side};
use crate::fit::{FitOptions, MAX_STEPS, Replay, Step};
use crate::formats::tally::Tally;
use crate::geometry::{Bounds, Interval, Vector, left_of};

#[derive(Default)]
pub(crate) struct Player {
    /// A lesson's own curve and settings, in place of the document's.
    pub lesson_subject: Option<(Arc<Body>, FitOptions)>,
    pub replay: Derived<(Same, FitOptions), Replay>,
    /// The number of steps taken. One past the last is the finished fit.
    pub position: usize,
    /// When the next step is due, while playing.
    next_due: Option<f64>,
    /// Steps a second, as a power of two above the slowest.
    speed: f64,
    follows: bool,
    pub viewer: Viewer,
}

const SLOWEST: f64 = 1.5;

impl App {
    fn replay_subject(&self) -> Option<(Arc<Body>, FitOptions)> {
        let own = || {
            Some((
                self.editor.active_entry().filter(|entry| entry.body.is_flat())?.body.clone(),
                self.editor.document().options,
            ))
        };
        self.lab.player.lesson_subject.clone().or_else(own)
    }

    pub(super) fn replay_controls(&mut self, ui: &mut Ui) {
        let Some((curve, before)) = self.replay_subject() else {
            return hint(ui, "Draw a curve in the plane under Design, or pick one of the last two lessons.");
        };
        title(ui, "Method");
        let mut options = before;
        self.method_controls(ui, &mut options);
        match &mut self.lab.player.lesson_subject {
            Some((_, own)) if options.validate().is_ok() => *own = options,
            Some(_) => {}
            None => self.set_options(options),
        }
        let player = &mut self.lab.player;
        if options.method != before.method {
            player.position = 0;
        }
        player.replay.follow(ui.ctx(), (Same::new(&curve), before), || {
            move |cancel: &_| {
                let mut chains = curve.chains(before.tolerance, &|| false).map_err(|error| error.to_string())?;
                Replay::record(chains.swap_remove(0), &before, cancel).map_err(|error| error.to_string())
            }
        });
        match player.replay.latest() {
            Some(Ok(replay)) => {
                ui.heading(Tally::of(replay.fit.path().segments()).to_string());
                figure(ui, "Steps", replay.steps.len().to_string(), "As the method itself reported them");
                if replay.steps.len() == MAX_STEPS {
                    hint(ui, "Only the first steps were kept. A larger tolerance makes a shorter story.");
                }
            }
            Some(Err(error)) => error_text(ui, error),
            None => {}
        }
        section(ui, "Playing");
        row(ui, "Speed", |ui| {
            ui.spacing_mut().slider_width = ui.available_width();
            ui.add(Slider::new(&mut player.speed, 0.0..=6.0).show_value(false)).accessible_name("Speed")
        });
        if ui.checkbox(&mut player.follows, "Zoom to each step").changed() {
            player.viewer.fit_view();
        }
        if player.lesson_subject.is_some() && ui.button("Use my own curve").clicked() {
            (*player, self.lab.lesson) = (Player::default(), None);
        }
    }

    pub(super) fn transport(&mut self, ui: &mut Ui, has_keyboard: bool) {
        let player = &mut self.lab.player;
        let Some(replay) = player.replay.value() else { return };
        let (last, now, interval) =
            (replay.steps.len() + 1, ui.input(|input| input.time), (SLOWEST * player.speed.exp2()).recip());
        let free_keys = has_keyboard && !ui.ctx().egui_wants_keyboard_input();
        let pressed = |key: Key| free_keys && ui.input(|input| input.key_pressed(key));
        let (mut toggled, mut position) = (
            pressed(Key::Space),
            (player.position + usize::from(pressed(Key::ArrowRight)))
                .saturating_sub(pressed(Key::ArrowLeft).into())
                .min(last),
        );
        Panel::bottom("transport").exact_size(104.0).frame(panel_frame(ui)).show(ui, |ui| {
            ui.horizontal(|ui| {
                position = position.saturating_sub(ui.button("Back").clicked().into());
                toggled |= ui
                    .add(
                        Button::new(if player.next_due.is_some() { "Pause" } else { "Play" }).min_size(vec2(56.0, 0.0)),
                    )
                    .clicked();
                position = (position + usize::from(ui.button("Next").clicked())).min(last);
                ui.spacing_mut().slider_width = ui.available_width() - 84.0;
                ui.add(Slider::new(&mut position, 0..=last).smart_aim(false).show_value(false)).accessible_name("Step");
                hint(ui, &format!("{position} of {last}"));
            });
            let text = match position.checked_sub(1).map(|index| replay.steps.get(index)) {
                None => "The curve, before anything is done. Press Play or Next.".to_owned(),
                Some(Some(step)) => caption(step, replay.fit.options.tolerance),
                Some(None) => {
                    format!("Done: {}, each proved within the tolerance.", Tally::of(replay.fit.path().segments()))
                }
            };
            ui.add(Label::new(RichText::new(text).size(17.0)).wrap());
        });
        if toggled {
            player.next_due = player.next_due.xor(Some(now));
            position = if position == last && player.next_due.is_some() { 0 } else { position };
        }
        if let Some(due) = player.next_due {
            let steps = ((now - due) / interval + 1.0).clamp(0.0, 8.0) as usize;
            position = (position + steps).min(last);
            player.next_due = (position < last).then_some(if steps > 0 { now + interval } else { due });
            ui.ctx().request_repaint_after_secs(interval.min((due - now).max(0.0)) as f32);
        }
        if std::mem::replace(&mut player.position, position) != position && player.follows {
            player.viewer.fit_view();
        }
    }

    pub(super) fn replay_canvas(&mut self, ui: &mut Ui) {
        let player = &mut self.lab.player;
        let replay = player.replay.value();
        let current = replay.and_then(|replay| replay.steps.get(player.position.checked_sub(1)?));
        let subject = || {
            let Some(chain) = replay.map(|replay| &replay.fit.chain) else { return Bounds::of([]) };
            let focus = Bounds::of(
                current.filter(|_| player.follows).into_iter().flat_map(focus).map(|point| point + chain.origin),
            );
            if focus.is_empty() { chain.bounds } else { focus.grown(0.2 * focus.diagonal()) }
        };
        let (response, painter) = player.viewer.begin(ui, Panning::AnyDrag, subject);
        let mut pen = Pen::new(&painter, player.viewer.view, Palette::of(ui));
        grid::lines(&mut pen);
        match replay {
            Some(replay) => draw(&mut pen, replay, player.position),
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

/// Points that show where a step happens.
fn focus(step: &Step) -> Vec<Vector> {
    let along = |arcs: &[Segment]| arcs.iter().flat_map(|arc| [arc.start, arc.mid_pose().point, arc.end]).collect();
    match step {
        Step::Split { controls } | Step::Leg { controls } => controls.clone(),
        Step::Exact { arcs } | Step::Tried { arcs, .. } | Step::Kept { arcs, .. } => along(arcs),
        Step::Narrowed { best: arcs, .. }
        | Step::Merged { triarc: arcs, .. }
        | Step::Level { candidates: arcs, .. } => along(arcs),
        Step::Halved { .. } | Step::Dense { .. } | Step::Gates { .. } | Step::Refused { .. } => Vec::new(),
    }
}

/// In points.
const SHORTEST_GATE: f64 = 12.0;

/// Draws in the chain's coordinates.
fn draw(pen: &mut Pen, replay: &Replay, position: usize) {
    let (chain, palette) = (&replay.fit.chain, pen.palette);
    let band = 2.0 * replay.fit.options.tolerance / pen.view.pixel;
    outline(pen, chain, Stroke::new(band.min(400.0) as f32, palette.wash(palette.band, 0.16)));
    outline(pen, chain, Stroke::new(1.5, palette.curve));
    if position > replay.steps.len() {
        return with_joints(pen, replay.fit.path().segments(), 3.0);
    }
    pen.shift(chain.origin);
    let tick = |pen: &Pen, at: f64, reach: f64| {
        let pose = chain.pose(at, Side::After);
        [reach, -reach].map(|reach| pose.point + left_of(pose.tangent) * (reach * pen.view.pixel))
    };
    let (taken, thin) = (&replay.steps[..position], Stroke::new(1.0, palette.weak));
    let mut kept: Vec<(Interval, &[Segment])> = Vec::new();
    for step in taken {
        match step {
            Step::Leg { controls } => {
                pen.legs([[controls[0], controls[controls.len() - 1]]], Stroke::new(1.2, palette.weak))
            }
            Step::Halved { at } => pen.legs([tick(pen, *at, 11.0)], thin),
            Step::Gates { gates } => {
                // Gates are as wide as the band, which is often thinner than a line.
                let reach = SHORTEST_GATE / 2.0 * pen.view.pixel;
                let widened = |&[from, to]: &[Vector; 2]| {
                    let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
                    let half = half * (reach / half.norm()).max(1.0);
                    [middle - half, middle + half]
                };
                pen.legs(gates.iter().map(widened), Stroke::new(1.0, palette.weak.gamma_multiply(0.6)))
            }
            Step::Dense { arcs } => arcs.iter().for_each(|arc| pen.dot(arc.end, 1.8, palette.weak, Stroke::NONE)),
            Step::Exact { arcs } => with_joints(pen, arcs, 3.0),
            Step::Kept { arcs, range } => {
                while kept.pop_if(|(earlier, _)| earlier.middle() > range.from).is_some() {}
                kept.push((*range, arcs));
            }
            _ => {}
        }
    }
    with_joints(pen, &kept.into_iter().flat_map(|(_, arcs)| arcs).copied().collect::<Vec<_>>(), 3.0);
    let bold = |colour: Color32| Stroke::new(3.0, colour);
    let ring =
        |pen: &mut Pen, point: Vector| pen.dot(point, 10.0, Color32::TRANSPARENT, Stroke::new(2.2, palette.error));
    match taken.last() {
        Some(Step::Split { controls } | Step::Leg { controls }) => {
            pen.polyline(controls.iter().copied(), Stroke::new(1.4, palette.accent));
            pen.legs(
                [[controls[0], controls[controls.len() - 1]]],
                bold(if matches!(taken.last(), Some(Step::Leg { .. })) { palette.band } else { palette.error }),
            );
            controls.iter().for_each(|point| pen.dot(*point, 3.5, palette.canvas, Stroke::new(1.5, palette.accent)));
        }
        Some(Step::Tried { arcs, miss, .. }) => {
            pen.segments(arcs, bold(if miss.is_some() { palette.error } else { palette.band }));
            joints(pen, arcs);
            miss.iter().for_each(|miss| ring(pen, miss.on_curve));
        }
        Some(Step::Halved { at }) => pen.legs([tick(pen, *at, 26.0)], bold(palette.accent)),
        Some(Step::Narrowed { best, limits, .. }) => {
            pen.segments(limits, thin);
            limits.iter().for_each(|arc| pen.dot(arc.end, 3.0, palette.weak, Stroke::NONE));
            pen.segments(best, bold(palette.accent));
            joints(pen, best);
        }
        Some(Step::Merged { triarc, biarc, .. }) => {
            pen.segments(biarc, bold(palette.accent));
            triarc.iter().for_each(|arc| pen.dot(arc.end, 6.5, Color32::TRANSPARENT, Stroke::new(1.5, palette.error)));
            joints(pen, biarc);
        }
        Some(Step::Level { candidates, chosen }) => {
            candidates.iter().for_each(|arc| pen.segment(arc, Stroke::new(1.0, palette.comb.gamma_multiply(0.7))));
            chosen.iter().for_each(|arc| pen.segment(arc, Stroke::new(2.4, palette.accent)));
            chosen.iter().for_each(|arc| pen.dot(arc.start, 3.5, palette.accent, Stroke::NONE));
        }
        Some(Step::Refused { at }) => ring(pen, chain.point(*at)),
        _ => {}
    }
}

fn joints(pen: &mut Pen, arcs: &[Segment]) {
    let (palette, least) = (pen.palette, 3.0 * pen.view.pixel);
    for arc in arcs.iter().filter(|arc| arc.half_chord > least) {
        [arc.start, arc.end]
            .into_iter()
            .for_each(|joint| pen.dot(joint, 3.2, palette.text, Stroke::new(1.0, palette.canvas)));
    }
}

fn with_joints(pen: &mut Pen, arcs: &[Segment], width: f32) {
    pen.alternating(arcs, width);
    joints(pen, arcs);
}
