//! Draws a recorded fit as it stood after some number of steps, with the last step highlighted.

use egui::{Color32, Stroke};

use crate::app::canvas::{Pen, fatten, osculating_planes, outline};
use crate::arc::Segment;
use crate::curve::Side;
use crate::fit::{Replay, Step};
use crate::geometry::{Interval, Vector, left_of, resized};

/// Points that show where a step happens.
pub(super) fn focus<const D: usize>(step: &Step<D>) -> Vec<Vector<D>> {
    let along = |arcs: &[Segment<D>]| {
        arcs.iter()
            .flat_map(|arc| [arc.start, arc.mid_pose().point, arc.end])
            .collect()
    };
    match step {
        Step::Split { controls } | Step::Leg { controls } => controls.clone(),
        Step::Exact { arcs }
        | Step::Tried { arcs, .. }
        | Step::Kept { arcs, .. }
        | Step::Finished { arcs }
        | Step::Narrowed { best: arcs, .. }
        | Step::Merged { triarc: arcs, .. }
        | Step::Level {
            candidates: arcs, ..
        } => along(arcs),
        Step::Planes { twist } => twist.ends.map(|end| resized(end.point)).into(),
        Step::Fattened { .. }
        | Step::Halved { .. }
        | Step::Dense { .. }
        | Step::Gates { .. }
        | Step::Refused { .. } => Vec::new(),
    }
}

/// A gate is drawn at least this many screen points long.
const SHORTEST_GATE: f64 = 12.0;

/// Joints are marked if half of an average chord is this many screen points long.
const LEAST_HALF_CHORD: f64 = 5.0;

/// Draws in the chain's coordinates.
pub(super) fn draw<const D: usize>(pen: &mut Pen, replay: &Replay<D>, position: usize) {
    let chain = &replay.fit.chain;
    let palette = pen.palette;
    let viewport = pen.viewport;
    let legs = |points: Vec<Vector<D>>| -> Vec<[Vector; 2]> {
        points
            .windows(2)
            .map(|leg| [leg[0], leg[1]].map(|end| viewport.flat(end)))
            .collect()
    };
    for stretch in chain.visible(&viewport, pen.resolution(f64::INFINITY)) {
        let points = stretch.into_iter().map(|at| chain.point(at) + chain.origin);
        let radius = replay.fit.options.tolerance.min(chain.size);
        fatten(
            pen,
            &legs(points.collect()),
            radius,
            palette.wash(palette.band, 0.16),
        );
    }
    for step in replay.steps.get(..position).unwrap_or_default() {
        if let Step::Fattened { vertices, radius } = step {
            let points = vertices.iter().map(|vertex| vertex + chain.origin);
            fatten(
                pen,
                &legs(points.collect()),
                radius.min(chain.size),
                palette.fat_polygon,
            );
        }
    }
    outline(pen, chain, Stroke::new(1.5, palette.curve));
    if position > replay.steps.len() {
        return with_joints(pen, replay.fit.path().segments());
    }
    pen.shift(pen.viewport.flat(chain.origin));
    let pixel = pen.view.pixel;
    let taken = &replay.steps[..position];
    let thin = Stroke::new(1.0, palette.weak);
    let viewport = pen.viewport;
    let tick = |at: f64, reach: f64| {
        let pose = chain.pose(at, Side::After);
        let across = left_of(viewport.flat(pose.tangent))
            .try_normalize(0.0)
            .unwrap_or(Vector::y());
        [reach, -reach].map(|reach| viewport.flat(pose.point) + across * (reach * pixel))
    };
    // The planes stay for the try that is built in them.
    if let [.., Step::Planes { twist }] | [.., Step::Planes { twist }, Step::Tried { .. }] = taken {
        osculating_planes(pen, twist, Vector::zeros());
    }
    let mut kept: Vec<(Interval, &[Segment<D>])> = Vec::new();
    for step in taken {
        match step {
            Step::Leg { controls } => pen.legs(
                [[controls[0], controls[controls.len() - 1]]],
                Stroke::new(1.2, palette.weak),
            ),
            Step::Fattened { vertices, .. } => {
                pen.polyline(vertices.iter().copied(), Stroke::new(1.2, palette.weak));
                for vertex in vertices {
                    pen.disc(*vertex, 2.4, palette.weak);
                }
            }
            Step::Halved { at } => pen.legs([tick(*at, 11.0)], thin),
            Step::Gates { gates } => {
                // Gates are as wide as the band, which is often thinner than a line.
                let reach = SHORTEST_GATE / 2.0 * pen.view.pixel;
                let widened = |&[from, to]: &[Vector<D>; 2]| {
                    let middle = (from + to) / 2.0;
                    let half = (to - from) / 2.0;
                    let half = half * (reach / half.norm()).max(1.0);
                    [middle - half, middle + half]
                };
                pen.legs(
                    gates.iter().map(widened),
                    Stroke::new(1.0, palette.weak.gamma_multiply(0.6)),
                )
            }
            Step::Dense { arcs } => {
                for arc in arcs {
                    pen.disc(arc.end, 1.8, palette.weak);
                }
            }
            Step::Exact { arcs } => with_joints(pen, arcs),
            Step::Kept { arcs, range } => {
                while kept
                    .pop_if(|(earlier, _)| earlier.middle() > range.from)
                    .is_some()
                {}
                kept.push((*range, arcs));
            }
            Step::Finished { arcs } => kept = vec![(chain.whole(), arcs)],
            _ => {}
        }
    }
    let path = kept.into_iter().flat_map(|(_, arcs)| arcs).copied();
    with_joints(pen, &path.collect::<Vec<_>>());
    let bold = |colour: Color32| Stroke::new(3.0, colour);
    let verdict = |passes: bool| bold(if passes { palette.band } else { palette.error });
    let ring = |pen: &mut Pen, point| pen.ring(point, 10.0, Stroke::new(2.2, palette.error));
    match taken.last() {
        Some(Step::Split { controls } | Step::Leg { controls }) => {
            pen.polyline(controls.iter().copied(), Stroke::new(1.4, palette.accent));
            let chord = [controls[0], controls[controls.len() - 1]];
            let is_flat = matches!(taken.last(), Some(Step::Leg { .. }));
            pen.legs([chord], verdict(is_flat));
            let rim = Stroke::new(1.5, palette.accent);
            for point in controls {
                pen.dot(*point, 3.5, palette.canvas, rim);
            }
        }
        Some(Step::Tried { arcs, miss, .. }) => {
            pen.segments(arcs, verdict(miss.is_none()));
            joints(pen, arcs);
            if let Some(miss) = miss {
                ring(pen, miss.on_curve);
            }
        }
        Some(Step::Halved { at }) => pen.legs([tick(*at, 26.0)], bold(palette.accent)),
        Some(Step::Narrowed { best, limits, .. }) => {
            pen.segments(limits, thin);
            for arc in limits {
                pen.disc(arc.end, 3.0, palette.weak);
            }
            pen.segments(best, bold(palette.accent));
            joints(pen, best);
        }
        Some(Step::Merged { triarc, biarc, .. }) => {
            pen.segments(biarc, bold(palette.accent));
            for arc in triarc.iter().take(2) {
                pen.ring(arc.end, 6.5, Stroke::new(1.5, palette.error));
            }
            joints(pen, biarc);
        }
        Some(Step::Level { candidates, chosen }) => {
            for arc in candidates {
                pen.segment(arc, Stroke::new(1.0, palette.comb.gamma_multiply(0.7)));
            }
            for arc in chosen {
                pen.segment(arc, Stroke::new(2.4, palette.accent));
            }
            for arc in chosen {
                pen.disc(arc.end, 3.5, palette.accent);
            }
        }
        Some(Step::Refused { point }) => ring(pen, *point),
        _ => {}
    }
}

fn joints<const D: usize>(pen: &mut Pen, arcs: &[Segment<D>]) {
    let palette = pen.palette;
    // To leave out only the joints of short segments would show the fewest where there are most.
    let half_chord = arcs.iter().map(|arc| arc.half_chord).sum::<f64>() / arcs.len() as f64;
    if half_chord < LEAST_HALF_CHORD * pen.view.pixel {
        return;
    }
    for arc in arcs {
        for joint in [arc.start, arc.end] {
            pen.dot(joint, 3.2, palette.text, Stroke::new(1.0, palette.canvas));
        }
    }
}

fn with_joints<const D: usize>(pen: &mut Pen, arcs: &[Segment<D>]) {
    pen.alternating(arcs, 3.0);
    joints(pen, arcs);
}
