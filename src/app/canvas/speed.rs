//! Colours the cut by the speed that the machine reaches along it.

use std::sync::Arc;

use egui::{Color32, Id, Response, Stroke};

use super::backdrop::{CROWD, Painting, Raster};
use super::pen::Pen;
use super::{ARC_WIDTH, Viewer, ramp};
use crate::app::commands::Commands;
use crate::app::state::{Request, Run, State};
use crate::geometry::{Bounds, Vector, Viewport, resized};
use crate::motion::Speeds;
use crate::text::significant;

/// With more legs than this in view, they are drawn as a picture.
const MOST_LEGS: usize = 10 * CROWD;
/// The pointer finds a sample within this many screen points.
const REACH: f32 = 12.0;

/// The step of the scale for `speed`. The slowest is the brightest, since that is what to look for.
fn speed_step(speeds: &Speeds, speed: f64) -> u8 {
    ramp::step(1.0 - speed / speeds.fastest)
}

/// The legs between samples that may be in `viewport`, each with its step of the scale.
fn legs<const D: usize>(
    speeds: &Speeds,
    viewport: Viewport,
) -> impl Iterator<Item = (u8, [Vector<D>; 2])> {
    let joined = speeds
        .samples
        .array_windows()
        .filter(|[_, to]| to.is_joined);
    joined
        .map(|[from, to]| {
            (
                speed_step(speeds, from.speed.midpoint(to.speed)),
                [from.point, to.point].map(resized),
            )
        })
        .filter(move |(_, ends)| viewport.meets(&Bounds::of(*ends)))
}

/// Has `stroke` draw the legs of each colour, with the slowest on top.
fn by_colour<const D: usize>(
    legs: impl Iterator<Item = (u8, [Vector<D>; 2])>,
    mut stroke: impl FnMut(Vec<[Vector<D>; 2]>, Color32),
) {
    let mut groups = vec![Vec::new(); usize::from(ramp::STEPS) + 1];
    for (step, leg) in legs {
        groups[usize::from(step)].push(leg);
    }
    for (step, group) in (0..).zip(groups) {
        stroke(group, ramp::colour(step));
    }
}

#[macro_rules_derive(Portable!)]
struct SpeedPainting<const D: usize>(Arc<Run>);

impl<const D: usize> Painting for SpeedPainting<D> {
    fn paint(&self, raster: &mut Raster) {
        by_colour(
            legs::<D>(&self.0.speeds, raster.viewport),
            |legs, colour| raster.legs(legs, colour),
        );
    }
}

pub(crate) fn stroke_speeds<const D: usize>(pen: &mut Pen, speeds: &Speeds, width: f32) {
    by_colour(legs::<D>(speeds, pen.viewport), |legs, colour| {
        pen.legs(legs, Stroke::new(width, colour))
    });
}

fn rate(run: &Run, speed: f64) -> String {
    format!("{} {}/min", significant(speed, 3), run.units.symbol())
}

pub(crate) fn speed_legend(pen: &mut Pen, run: &Run) {
    ramp::legend(pen, [&rate(run, run.speeds.fastest), "at rest"]);
}

pub(crate) fn draw_speeds<const D: usize>(
    pen: &mut Pen,
    viewer: &mut Viewer,
    response: &Response,
    run: &Arc<Run>,
    state: &State,
) {
    let speeds = &run.speeds;
    if !viewer.backdrop.is_bypassed && legs::<D>(speeds, pen.viewport).nth(MOST_LEGS).is_some() {
        viewer
            .speed_backdrop
            .draw(&response.ctx, pen, Id::unique(run.number), || {
                SpeedPainting::<D>(run.clone())
            });
    } else {
        stroke_speeds::<D>(pen, speeds, 1.8 * ARC_WIDTH);
    }
    speed_legend(pen, run);
    if let Some(sample) = state
        .link
        .speed()
        .and_then(|index| speeds.samples.get(index))
    {
        let point: Vector<D> = resized(sample.point);
        pen.ring(point, 7.0, Stroke::new(2.0, pen.palette.text));
        pen.name(
            point,
            [-1.0, 1.0].into(),
            rate(run, sample.speed),
            pen.palette.text,
        );
    }
}

/// Marks the sample under the pointer, here and in the plot.
pub(crate) fn point_at_speed(
    viewer: &Viewer,
    response: &Response,
    run: &Run,
    commands: &mut Commands,
) -> Option<()> {
    let near = viewer.view.viewport_at(response.hover_pos()?, REACH);
    let samples = run
        .speeds
        .samples
        .iter()
        .enumerate()
        .filter(|(_, sample)| near.contains(sample.point));
    let apart = samples.map(|(index, sample)| {
        (
            index,
            (near.flat(sample.point) - near.window.centre()).norm(),
        )
    });
    commands.request(Request::PointAtSpeed(
        apart.min_by(|a, b| a.1.total_cmp(&b.1))?.0,
    ));
    Some(())
}
