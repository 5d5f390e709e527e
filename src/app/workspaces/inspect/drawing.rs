//! The canvas of the Inspect workspace: the material, the curves, the path under review at the width of its tool,
//! its rapids and its findings, with a probe that measures at the pointer.

use std::sync::Arc;

use egui::{Color32, Context, Id, Response, Stroke, Ui};

use super::colouring::Colouring;
use super::focus::Focus;
use crate::app::canvas::{
    ARC_WIDTH, CROWD, DETAILED_CURVES, Layers, Painting, Panning, Pen, Raster, draw_overlays,
    draw_speeds, grid, material, outline, point_at_speed, radii, solid, swath,
};
use crate::app::commands::Commands;
use crate::app::state::fits::Fits;
use crate::app::state::{Inspection, Overlay, Request, State};
use crate::app::widgets::theme::Palette;
use crate::arc::Frame;
use crate::check::{Review, Row};
use crate::geometry::{Bounds, Vector, Viewport, distance_to_leg, resized};
use crate::text::Digits;

/// The probe finds a curve within this many screen points.
const PROBE_REACH: f32 = 40.0;
/// A click finds a rapid or a finding within this many.
const TRAVEL_REACH: f32 = 12.0;

/// Segments of at least this many screen points have their joint marked.
const JOINTED_LENGTH: f64 = 14.0;

/// A miss of more tolerances than this shows by itself. Magnified, it would only be drawn over the rest.
const MOST_MAGNIFIED: f64 = 20.0;

/// The most segments that are drawn at the width of the tool.
const MOST_WIDE: usize = 4 * CROWD;

/// The most findings that are ringed at once.
const MOST_RINGS: usize = 400;

/// The rows that may be in `viewport`, in order.
fn rows_in<const D: usize>(review: &Review<D>, viewport: Viewport) -> impl Iterator<Item = usize> {
    (0..review.rows.len()).filter(move |&row| {
        let segment = &review.rows[row].stroke.segment;
        viewport
            .grown(2.0 * segment.half_chord * segment.bulge().abs().max(1.0))
            .contains(segment.start)
    })
}

#[macro_rules_derive(Portable!)]
struct ReviewPainting<const D: usize> {
    inspection: Arc<Inspection<D>>,
    colouring: Colouring,
    travel: Color32,
}

impl<const D: usize> Painting for ReviewPainting<D> {
    fn paint(&self, raster: &mut Raster) {
        let (review, palette) = (&self.inspection.review, raster.palette);
        raster.legs(
            self.inspection.travel.iter().map(|(_, leg)| *leg),
            self.travel.gamma_multiply(0.4),
        );
        raster.coloured(rows_in(review, raster.viewport).map(|row| {
            (
                &review.rows[row].stroke.segment,
                self.colouring.colour(review, row, &palette),
            )
        }));
    }
}

pub(super) fn inspect_canvas<const D: usize>(
    ui: &mut Ui,
    focus: &mut Focus,
    state: &State,
    commands: &mut Commands,
    fits: &Fits<D>,
    inspection: Option<Arc<Inspection<D>>>,
) {
    let curves = || {
        fits.job()
            .into_iter()
            .flat_map(|fitted| fitted.job.to_cut())
            .map(|contour| &contour.chain)
    };
    let (response, painter) = focus.viewer.begin(ui, Panning::AnyDrag, || {
        inspection.as_ref().map_or_else(
            || Bounds::union(curves().map(|chain| chain.bounds)),
            |inspection| inspection.bounds,
        )
    });
    let mut pen = Pen::new(&painter, focus.viewer.view, Palette::of(ui));
    grid::lines(&mut pen);
    if let Some(inspection) = &inspection {
        solid::draw(
            &mut pen,
            state
                .results
                .space
                .fits
                .slots()
                .values()
                .filter_map(|slot| slot.facets()),
            inspection.review.tolerance,
        );
        focus.viewer.depth = pen.depth.clone();
        let shows_cut = inspection.review.program().is_some()
            || state.document().kerf > 0.0
            || state.preferences.overlays.shows(Overlay::Material);
        if let Some(parts) = state.parts().filter(|_| D == 2 && shows_cut) {
            let tint = pen.palette.material();
            material::draw(&mut pen, &parts.material, tint);
        }
        draw_paths(focus, state, ui.ctx(), &mut pen, fits, inspection);
        let run = state
            .loaded_run()
            .map_or(state.own_run().cloned(), Result::ok);
        if let Some(run) = run.filter(|_| state.preferences.overlays.shows(Overlay::Speed)) {
            draw_speeds::<D>(&mut pen, &mut focus.viewer, &response, &run, state);
            point_at_speed(&focus.viewer, &response, &run, commands);
        }
        draw_findings(focus, state, &mut pen, inspection);
        probe(focus, commands, &mut pen, &response, inspection);
    } else {
        let stroke = Stroke::new(1.0, pen.palette.curve);
        for chain in curves().take(CROWD) {
            outline(&mut pen, chain, stroke);
        }
    }
    grid::labels(&mut pen);
    pen.finish();
    focus.viewer.compass(ui);
}

fn draw_paths<const D: usize>(
    focus: &mut Focus,
    state: &State,
    context: &Context,
    pen: &mut Pen,
    fits: &Fits<D>,
    inspection: &Arc<Inspection<D>>,
) {
    let review = &inspection.review;
    let palette = pen.palette;
    let overlays = &state.preferences.overlays.drawn();
    let colouring = focus.colouring;
    let backdrop = &mut focus.viewer.backdrop;
    let most = if backdrop.is_bypassed || pen.depth.is_some() {
        usize::MAX
    } else {
        CROWD
    };
    let rows: Vec<usize> = rows_in(review, pen.viewport).take(most).collect();
    let in_view: Vec<_> = inspection
        .pairings()
        .filter(|(_, pairing)| pen.viewport.meets(&pairing.chain.bounds))
        .take(most)
        .collect();
    let is_crowded = rows.len() == most;
    let leads = || review.leads.iter().map(|stroke| &stroke.segment);
    let travel = palette.weak.gamma_multiply(0.8);
    draw_width(pen, review, state.document().kerf);
    if !is_crowded {
        pen.dashed(
            inspection.travel.iter().map(|(_, leg)| *leg),
            Stroke::new(1.0, travel),
        );
        for lead in leads() {
            pen.segment(lead, Stroke::new(ARC_WIDTH, palette.offset));
        }
    }
    let are_few = in_view.len() <= DETAILED_CURVES && pen.depth.is_none();
    let active = state
        .editor
        .active_pass()
        .and_then(|pass| Some((pass, inspection.pairing(pass)?)));
    let magnification = state.magnification(overlays, pen.view.pixel);
    let detailed = if are_few {
        in_view.clone()
    } else {
        active.into_iter().collect()
    };
    let layers: Vec<_> = detailed
        .iter()
        .filter(|(_, pairing)| pairing.error_bound <= MOST_MAGNIFIED * pairing.band.coarsest())
        .map(|&(pass, pairing)| {
            // How a method built its path is shown only with that very path.
            let own = fits
                .analysis(pass)
                .filter(|own| Arc::ptr_eq(&own.pairing.proved, &pairing.proved));
            Layers::new(
                pen,
                pairing,
                own.map(Arc::as_ref),
                review.tolerance,
                magnification,
            )
        })
        .collect();
    draw_overlays(pen, &layers, overlays, |pen| {
        let outlined = if is_crowded { detailed } else { in_view };
        for (_, pairing) in &outlined {
            outline(pen, &pairing.chain, Stroke::new(1.0, palette.curve));
        }
    });
    if is_crowded {
        backdrop.draw(
            context,
            pen,
            Id::unique((inspection.number, colouring)),
            || ReviewPainting {
                inspection: inspection.clone(),
                colouring,
                travel,
            },
        );
    } else if overlays.shows(Overlay::Arcs) {
        pen.coloured(
            rows.iter().map(|&row| {
                (
                    &review.rows[row].stroke.segment,
                    colouring.colour(review, row, &palette),
                )
            }),
            ARC_WIDTH + 0.4,
        );
        let shortest = JOINTED_LENGTH * pen.view.pixel;
        for segment in rows
            .iter()
            .map(|&row| &review.rows[row].stroke.segment)
            .filter(|segment| segment.length() >= shortest)
        {
            pen.dot(
                segment.end,
                2.6,
                palette.text,
                Stroke::new(1.0, palette.canvas),
            );
        }
    }
}

/// What a tool of this `width` removes, in red where it is out of tolerance.
fn draw_width<const D: usize>(pen: &mut Pen, review: &Review<D>, width: f64) {
    /// Short segments are skipped while they stay within this share of the width of the last that was drawn.
    const OVERLAPPING: f64 = 0.1;
    if width <= 2.0 * pen.view.pixel {
        return;
    }
    let mut last = None;
    let adds_to_it = |row: &&Row<D>| {
        let segment = row.stroke.segment;
        let is_covered = |last: Vector<D>| {
            (segment.start - last).norm() + segment.length() <= OVERLAPPING * width
        };
        let is_drawn =
            row.repeats.is_none() && (row.error > row.tolerance || !last.is_some_and(is_covered));
        last = if is_drawn { Some(segment.end) } else { last };
        is_drawn
    };
    let in_view = rows_in(review, pen.viewport.grown(width)).map(|row| &review.rows[row]);
    let (bad, good): (Vec<&Row<D>>, Vec<&Row<D>>) = in_view
        .filter(adds_to_it)
        .take(MOST_WIDE)
        .partition(|row| row.error > row.tolerance);
    // What a bad segment alone removes stays red.
    swath(
        pen,
        bad.iter().map(|row| &row.stroke.segment),
        width,
        pen.palette.wash(pen.palette.error, 0.45),
    );
    let good = good.iter().map(|row| &row.stroke).chain(&review.leads);
    swath(
        pen,
        good.map(|stroke| &stroke.segment),
        width,
        pen.palette.wash(pen.palette.offset, 0.2),
    );
}

fn draw_findings<const D: usize>(
    focus: &Focus,
    state: &State,
    pen: &mut Pen,
    inspection: &Inspection<D>,
) {
    let review = &inspection.review;
    let palette = pen.palette;
    // A fault must not hide behind a surface.
    pen.behind = 0.5;
    for found in review
        .matches
        .iter()
        .filter(|found| !found.uncut.is_empty())
    {
        let chain = &found.pairing.chain;
        let seen = found
            .pairing
            .chain
            .visible(&pen.viewport, pen.resolution(4.0));
        let is_uncut = |at: &f64| {
            found
                .uncut
                .iter()
                .any(|range| range.from <= *at && *at <= range.to)
        };
        for part in seen
            .iter()
            .flat_map(|stretch| stretch.chunk_by(|a, b| is_uncut(a) && is_uncut(b)))
        {
            pen.polyline(
                part.iter().map(|at| chain.point(*at) + chain.origin),
                Stroke::new(5.0, palette.error),
            );
        }
    }
    let marked = state
        .link
        .place()
        .and_then(|place| inspection.row_at(place));
    for row in focus
        .row
        .into_iter()
        .chain(marked)
        .filter(|row| *row < review.rows.len())
    {
        let segment = &review.rows[row].stroke.segment;
        let colour = focus.colouring.colour(review, row, &palette);
        radii(pen, segment, colour, 0.5);
        pen.segment(segment, Stroke::new(2.4 * ARC_WIDTH, colour));
    }
    pen.legs(
        review.findings.iter().filter_map(|finding| finding.travel),
        Stroke::new(3.0, palette.error),
    );
    if let Some(line) = focus.line {
        let chosen = Stroke::new(2.0 * ARC_WIDTH, palette.accent);
        pen.legs(
            inspection
                .travel
                .iter()
                .filter(|(own, _)| *own == line)
                .map(|(_, leg)| *leg),
            chosen,
        );
        for lead in review.leads.iter().filter(|lead| lead.line == Some(line)) {
            pen.segment(&lead.segment, chosen);
        }
        if let Some(end) = inspection.end_of_line(line) {
            pen.dot(end, 5.5, palette.accent, Stroke::new(1.5, palette.canvas));
        }
    }
    let window = pen.viewport;
    let current = focus.finding;
    for (index, finding) in review
        .findings
        .iter()
        .enumerate()
        .filter(|(_, finding)| window.contains(finding.point))
        .take(MOST_RINGS)
    {
        let radius = if current == Some(index) { 13.0 } else { 6.0 };
        pen.dot(
            finding.point,
            radius,
            Color32::TRANSPARENT,
            Stroke::new(radius / 5.0, palette.error),
        );
    }
    focus.colouring.legend(pen, review);
}

/// The line of the rapid or the lead that is nearest to `point`, if it is within `reach`.
fn other_move_near<const D: usize>(
    inspection: &Inspection<D>,
    point: Vector<D>,
    reach: f64,
) -> Option<usize> {
    let travel = inspection
        .travel
        .iter()
        .map(|(line, [from, to])| (distance_to_leg(point, *from, *to), *line));
    let leads = inspection.review.leads.iter().filter_map(|lead| {
        Some((
            Frame::nearest(&[Frame::new(&lead.segment)], point),
            lead.line?,
        ))
    });
    travel
        .chain(leads)
        .filter(|(distance, _)| *distance <= reach)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, line)| line)
}

/// Shows the point of the curves nearest to the pointer, the path's nearest to that, and their
/// distance. A click selects the segment.
fn probe<const D: usize>(
    focus: &mut Focus,
    commands: &mut Commands,
    pen: &mut Pen,
    response: &Response,
    inspection: &Inspection<D>,
) -> Option<()> {
    let near = pen.view.viewport_at(response.hover_pos()?, PROBE_REACH);
    let review = &inspection.review;
    let place = focus.viewer.nearest(
        &near,
        inspection
            .pairings()
            .map(|(pass, pairing)| (pass, &*pairing.chain)),
    );
    if response.clicked() {
        // In the plane, a segment that follows no curve can be picked too.
        let hit = review
            .segment_index
            .nearest(resized(near.window.centre()))
            .filter(|hit| D == 2 && hit.distance <= f64::from(PROBE_REACH) * pen.view.pixel);
        let reach = hit.map_or(f64::from(TRAVEL_REACH) * pen.view.pixel, |hit| {
            hit.distance - pen.view.pixel
        });
        let pointer: Vector<D> = resized(near.window.centre());
        let is_ringed = |finding: &crate::check::Finding<D>| {
            D == 2 && (finding.point - pointer).norm() <= f64::from(TRAVEL_REACH) * pen.view.pixel
        };
        if let Some(index) = review.findings.iter().position(is_ringed) {
            focus.select_finding(inspection, index, commands);
        } else if let Some(line) = other_move_near(inspection, pointer, reach).filter(|_| D == 2) {
            focus.select_line(inspection, line, commands);
        } else if let Some(row) = hit
            .map(|hit| hit.owner)
            .or_else(|| inspection.row_at(place?))
        {
            focus.select_row(inspection, row, commands);
        }
    }
    commands.request(Request::PointAt(place?));
    let on_curve = inspection.pairing(place?.pass)?.point(place?.at);
    let hit = review.segment_index.nearest(on_curve)?;
    let palette = pen.palette;
    let on_path = review.segment_index.foot(hit, on_curve);
    pen.legs([[on_curve, on_path]], Stroke::new(1.5, palette.text));
    pen.dot(
        on_curve,
        5.0,
        Color32::TRANSPARENT,
        Stroke::new(1.8, palette.text),
    );
    pen.dot(on_path, 2.8, palette.text, Stroke::NONE);
    // Beside a part, the tool's centre should be a radius away.
    let radius = review.rows[hit.owner]
        .material
        .map_or(0.0, |_| review.compensation.distance());
    let error = (hit.distance - radius).abs();
    let share = Digits::new(1.0, "ε").length(error / review.rows[hit.owner].tolerance);
    let text = format!("{} = {share}", pen.digits.length(error));
    pen.name(on_curve, Vector::repeat(1.0), text, pen.palette.text);
    Some(())
}
