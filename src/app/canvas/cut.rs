//! Draws the cut at its true width, with its direction, and marks where the kerf does not fit.

use egui::{Color32, Stroke};

use super::backdrop::CROWD;
use super::pen::Pen;
use crate::app::state::ShownCut;
use crate::arc::{Path, Segment};
use crate::curve::Hand;
use crate::document::Direction;
use crate::geometry::{Vector, left_of};
use crate::toolpath::Obstacle;

/// The distance between arrows, and their length, in screen points.
const ARROW_GAP: f64 = 130.0;
const ARROW_LENGTH: f64 = 7.0;
const MOST_MARKS: usize = 300;
const MOST_LABELS: usize = 6;

/// `sense` is −1 if the path is cut backwards.
fn arrows(pen: &mut Pen, path: &Path, sense: f64) {
    let pixel = pen.view.pixel;
    let mut walked = 0.75 * ARROW_GAP * pixel;
    for segment in path.segments() {
        walked += segment.length();
        if walked >= ARROW_GAP * pixel {
            walked = 0.0;
            let pose = segment.mid_pose();
            let back = pose.tangent * (-sense * ARROW_LENGTH * pixel);
            let barb = |side: f64| pose.point + back + left_of(back) * (0.6 * side);
            pen.legs(
                [[barb(1.0), pose.point], [barb(-1.0), pose.point]],
                Stroke::new(1.6, pen.palette.offset),
            );
        }
    }
}

/// The paths in view, each with the side of its material. If they have too many segments there are none, until
/// the user zooms in.
fn in_view<'a>(pen: &Pen, shown: &'a ShownCut) -> Vec<(&'a Path, Option<Hand>)> {
    let width = shown.cut.job.document.kerf;
    let viewport = pen.viewport.grown(width);
    let in_view: Vec<_> = (0..shown.bounds.len())
        .filter(|index| viewport.meets(&shown.bounds[*index]))
        .map(|index| (&shown.cut.paths[index].path, shown.materials[index]))
        .collect();
    if in_view
        .iter()
        .map(|(path, _)| path.segments().len())
        .sum::<usize>()
        > CROWD
    {
        return Vec::new();
    }
    in_view
}

/// What the tool removes. It goes under the curves, which it would otherwise half cover.
pub(super) fn draw_width(pen: &mut Pen, shown: &ShownCut) {
    let in_view = in_view(pen, shown);
    swath(
        pen,
        in_view.iter().flat_map(|(path, _)| path.segments()),
        shown.cut.job.document.kerf,
        pen.palette.wash(pen.palette.offset, 0.2),
    );
}

/// What a tool of this `width` removes along `segments`.
pub(crate) fn swath<'a, const D: usize>(
    pen: &mut Pen,
    segments: impl Iterator<Item = &'a Segment<D>>,
    width: f64,
    fill: Color32,
) {
    let thickness = (width / pen.view.pixel).min(pen.view.rect.size().length().into()) as f32;

    let usual = pen.viewport;
    pen.viewport = usual.grown(width.min(usual.window.diagonal()));
    for segment in segments.filter(|_| thickness > 2.0) {
        pen.segment(segment, Stroke::new(thickness, fill));
        for end in [segment.start, segment.end] {
            pen.dot(end, thickness / 2.0, fill, Stroke::NONE);
        }
    }
    pen.viewport = usual;
}

/// The tool's centre. It goes over the error band, which may be wider than the kerf.
pub(super) fn draw_centre(pen: &mut Pen, shown: &ShownCut, direction: Direction) {
    for (path, material) in in_view(pen, shown) {
        pen.segments(path.segments(), Stroke::new(1.0, pen.palette.offset));
        arrows(
            pen,
            path,
            if direction.reverses(material) {
                -1.0
            } else {
                1.0
            },
        );
    }
}

pub(super) fn mark_shortfalls(pen: &mut Pen, shown: &ShownCut) {
    let red = pen.palette.error;
    let viewport = pen.viewport;
    let in_view = shown.cut.shortfalls.iter().filter(|shortfall| {
        shortfall
            .places
            .iter()
            .any(|place| viewport.contains(*place))
    });
    for (index, shortfall) in in_view.take(MOST_MARKS).enumerate() {
        for stretch in &shortfall.stretches {
            pen.polyline(stretch.iter().copied(), Stroke::new(4.0, red));
        }
        for place in &shortfall.places {
            pen.dot(*place, 9.0, Color32::TRANSPARENT, Stroke::new(1.8, red));
        }
        if index < MOST_LABELS {
            let text = match shortfall.obstacle {
                Obstacle::SmallHole => "too small for the kerf",
                Obstacle::NarrowSlot => "too narrow for the kerf",
                Obstacle::Neighbour(_) => "too close for the kerf",
            };
            pen.name(shortfall.places[0], Vector::repeat(1.0), text, red);
        }
    }
}
