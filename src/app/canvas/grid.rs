//! Draws the grid and its labels, with a round step that suits the zoom. An oblique view of space
//! gets a floor under the drawing instead.

use egui::{Align2, Shape, Stroke, pos2};

use super::pen::Pen;
use super::view::View;
use crate::geometry::{Bounds, Vector, round_step};
use crate::text::significant;

/// The least distance between grid lines, in screen points.
const SPACING: f64 = 64.0;

/// Labels keep this far from the corner where the two rows meet.
const CORNER: f32 = 44.0;

pub(crate) fn step(view: &View) -> f64 {
    round_step(SPACING * view.pixel)
}

/// The step that points snap to: a quarter or a fifth of the grid's, whichever is round.
pub(super) fn fine_step(view: &View) -> f64 {
    let step = step(view);
    let leading_digit = (step / 10.0_f64.powf(step.log10().floor())).round();
    step / if leading_digit == 2.0 { 4.0 } else { 5.0 }
}

/// The multiples of `step` along one axis of `window`.
fn marks(window: Bounds, step: f64, axis: usize) -> impl Iterator<Item = f64> {
    ((window.min[axis] / step).ceil() as i64..=(window.max[axis] / step).floor() as i64)
        .map(move |index| index as f64 * step)
}

pub(crate) fn lines(pen: &mut Pen) {
    match pen.view.orbit.filter(|orbit| !orbit.is_square()) {
        Some(orbit) => ground(pen, &orbit.subject),
        None => ruled(pen, step(&pen.view), 0.09),
    }
}

/// The lines that points snap to.
pub(super) fn fine_lines(pen: &mut Pen) {
    if pen.view.orbit.is_none_or(|orbit| orbit.is_square()) {
        ruled(pen, fine_step(&pen.view), 0.045);
    }
}

fn ruled(pen: &mut Pen, step: f64, strength: f32) {
    let view = pen.view;
    let palette = pen.palette;
    let stroke = |value: f64| {
        Stroke::new(
            1.0,
            palette.wash(palette.weak, if value == 0.0 { 0.26 } else { strength }),
        )
    };
    for x in marks(view.window(0.0), step, 0) {
        pen.add(Shape::vline(
            view.screen(Vector::<2>::new(x, view.centre.y)).x,
            view.rect.y_range(),
            stroke(x),
        ));
    }
    for y in marks(view.window(0.0), step, 1) {
        pen.add(Shape::hline(
            view.rect.x_range(),
            view.screen(Vector::<2>::new(view.centre.x, y)).y,
            stroke(y),
        ));
    }
}

/// A floor under `subject`.
fn ground(pen: &mut Pen, subject: &Bounds<3>) {
    const CELLS: f64 = 14.0;
    if !subject.diagonal().is_normal() {
        return;
    }
    let step = round_step(subject.diagonal() / CELLS);
    let stroke = Stroke::new(1.0, pen.palette.wash(pen.palette.weak, 0.14));
    let [first, last] = [
        (subject.min.xy() / step).map(f64::floor),
        (subject.max.xy() / step).map(f64::ceil),
    ];
    for axis in 0..2 {
        for index in first[axis] as i64..=last[axis] as i64 {
            let end = |mut corner: Vector| {
                corner[axis] = index as f64;
                (corner * step).push(subject.min.z)
            };
            pen.legs([[first, last].map(end)], stroke);
        }
    }
}

pub(crate) fn labels(pen: &mut Pen) {
    const CHARACTER_WIDTH: f32 = 7.5;
    if pen.view.orbit.is_some_and(|orbit| !orbit.is_square()) {
        return;
    }
    let view = pen.view;
    let colour = pen.palette.wash(pen.palette.weak, 0.8);
    let mut free_from = view.rect.left() + CORNER / 2.0;
    for x in marks(view.window(0.0), step(&view), 0) {
        let at = view.screen(Vector::<2>::new(x, view.centre.y)).x;
        let text = significant(x, 14);
        let half_width = text.len() as f32 * CHARACTER_WIDTH / 2.0;
        if at - half_width > free_from && at + half_width < view.rect.right() {
            pen.tick_label(
                pos2(at, view.rect.bottom() - 4.0),
                Align2::CENTER_BOTTOM,
                text,
                colour,
            );
            free_from = at + half_width + 12.0;
        }
    }
    for y in marks(view.window(0.0), step(&view), 1) {
        let at = view.screen(Vector::<2>::new(view.centre.x, y)).y;
        if at < view.rect.bottom() - CORNER && at > view.rect.top() + CORNER / 4.0 {
            pen.tick_label(
                pos2(view.rect.left() + 6.0, at),
                Align2::LEFT_CENTER,
                significant(y, 14),
                colour,
            );
        }
    }
}
