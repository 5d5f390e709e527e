//! Turns geometry in the document's coordinates into egui's shapes.
//!
//! Points are projected and clipped, and arcs flattened, all in f64. Only finished screen positions
//! become f32, so a drawing is still right at a zoom where the tolerance fills the view.

use std::sync::Arc;

use egui::epaint::{Mesh, TextShape};
use egui::{Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use super::clip;
use super::depth::DepthMap;
use super::labels::Labels;
use super::view::View;
use crate::app::widgets::digits;
use crate::app::widgets::theme::Palette;
use crate::arc::Segment;
use crate::curve::Resolution;
use crate::geometry::{Vector, Viewport};
use crate::text::Digits;

/// How far a drawn line may stray from the true one, in screen points. More shows the chords, and
/// less makes more of them to draw.
const FLATNESS: f64 = 0.2;

/// Drawing goes this far past the edge of the view, so that cut ends are never seen.
const BLEED: f32 = 24.0;

/// Points of a line that are closer than this on screen are merged. More saves vertices, and
/// roughens the line.
const SAME_POSITION: f32 = 0.25;

/// A dot of up to this radius marks a node or a joint, which labels keep off.
const LARGEST_NODE: f32 = 6.5;

/// Collects the shapes of one frame. Points in three dimensions are projected, as by [`Viewport`].
pub(crate) struct Pen<'a> {
    pub view: View,
    pub palette: Palette,
    /// The view and a margin round it. Nothing outside this is drawn.
    pub viewport: Viewport,
    /// Once surfaces are drawn, what is behind them is drawn at the strength `behind`.
    pub depth: Option<Arc<DepthMap>>,
    pub behind: f32,
    pub digits: Digits,
    /// The height of the type in labels, in screen points.
    pub label_size: f32,
    pub(super) labels: Labels,
    painter: &'a Painter,
    shapes: Vec<Shape>,
}

impl<'a> Pen<'a> {
    pub fn new(painter: &'a Painter, view: View, palette: Palette) -> Self {
        Self {
            view,
            palette,
            viewport: view.viewport(BLEED),
            depth: None,
            behind: 0.0,
            digits: digits(painter.ctx()),
            label_size: 12.0,
            labels: Labels::default(),
            painter,
            shapes: Vec::new(),
        }
    }

    /// From now on, takes points that are relative to `origin`.
    pub fn shift(&mut self, origin: Vector) {
        self.view.centre -= origin;
        self.viewport = self.view.viewport(BLEED);
    }

    pub fn finish(mut self) {
        self.place_labels();
        self.painter.extend(self.shapes);
    }

    pub fn add(&mut self, shape: impl Into<Shape>) {
        self.shapes.push(shape.into());
    }

    /// Sampling for a smooth line, with chords of at most `step` screen points.
    pub fn resolution(&self, step: f64) -> Resolution {
        Resolution {
            flatness: FLATNESS * self.view.pixel,
            step: step * self.view.pixel,
        }
    }

    pub fn hides<const D: usize>(&self, point: Vector<D>) -> bool {
        D == 3
            && self
                .depth
                .as_ref()
                .is_some_and(|depth| depth.hides(self.viewport.project(point)))
    }

    /// Strokes legs, joining those that meet into one line.
    pub fn legs<const D: usize>(
        &mut self,
        legs: impl IntoIterator<Item = [Vector<D>; 2]>,
        stroke: Stroke,
    ) {
        let viewport = self.viewport;
        let clipped = legs
            .into_iter()
            .filter_map(|leg| clip::leg(&viewport.window, leg.map(|end| viewport.project(end))));
        let Some(depth) = self.depth.as_ref().filter(|_| D == 3) else {
            return self.clipped_legs(clipped.map(|leg| leg.map(|end| end.xy())), stroke);
        };
        let mut parts = [Vec::new(), Vec::new()];
        for leg in clipped {
            depth.sort(leg, &mut parts);
        }
        let [seen, hidden] = parts;
        if self.behind > 0.0 {
            self.clipped_legs(
                hidden,
                Stroke::new(stroke.width, stroke.color.gamma_multiply(self.behind)),
            );
        }
        self.clipped_legs(seen, stroke);
    }

    /// Strokes legs in dashes. These grow longer where there would be very many.
    pub fn dashed<const D: usize>(
        &mut self,
        legs: impl IntoIterator<Item = [Vector<D>; 2]>,
        stroke: Stroke,
    ) {
        const SHORTEST_DASH: f32 = 6.0;
        const MOST_DASHES: f32 = 10_000.0;
        let (viewport, view) = (self.viewport, self.view);
        let clipped = legs
            .into_iter()
            .filter_map(|leg| clip::leg(&viewport.window, leg.map(|end| viewport.project(end))));
        let legs: Vec<[Pos2; 2]> = clipped
            .map(|leg| leg.map(|end| view.screen(end.xy())))
            .collect();
        let dash = SHORTEST_DASH.max(
            legs.iter()
                .map(|[from, to]| from.distance(*to))
                .sum::<f32>()
                / MOST_DASHES,
        );
        for shape in legs
            .iter()
            .flat_map(|leg| Shape::dashed_line(leg, stroke, dash, 0.7 * dash))
        {
            self.add(shape);
        }
    }

    fn clipped_legs(&mut self, legs: impl IntoIterator<Item = [Vector; 2]>, stroke: Stroke) {
        let mut line: Vec<Pos2> = Vec::new();
        let mut tip: Option<Pos2> = None;
        for leg in legs {
            let [from, to] = leg.map(|point| self.view.screen(point));
            let drawn = line.last().copied().unwrap_or(from);
            // egui draws a spike where a line turns straight back.
            let turns_back =
                matches!(line[..], [.., before, last] if (last - before).dot(to - last) < 0.0);
            if turns_back || tip.is_none_or(|tip| tip.distance(from) > SAME_POSITION) {
                self.stroke(std::mem::replace(&mut line, vec![from]), stroke);
            } else if drawn.distance(to) < SAME_POSITION {
                tip = Some(to);
                continue;
            }
            if from != to {
                line.push(to);
            }
            tip = Some(to);
        }
        self.stroke(line, stroke);
    }

    fn stroke(&mut self, line: Vec<Pos2>, stroke: Stroke) {
        if line.len() > 1 {
            self.add(Shape::line(line, stroke));
        }
    }

    pub fn polyline<const D: usize>(
        &mut self,
        points: impl IntoIterator<Item = Vector<D>>,
        stroke: Stroke,
    ) {
        let mut last = None;
        self.legs(
            points
                .into_iter()
                .filter_map(|point| Some([last.replace(point)?, point])),
            stroke,
        );
    }

    pub fn segment<const D: usize>(&mut self, segment: &Segment<D>, stroke: Stroke) {
        self.segments(std::slice::from_ref(segment), stroke);
    }

    pub fn segments<const D: usize>(&mut self, segments: &[Segment<D>], stroke: Stroke) {
        let mut chords = Vec::new();
        for segment in segments {
            segment.flatten(&self.viewport, FLATNESS * self.view.pixel, &mut chords);
        }
        self.legs(chords, stroke);
    }

    /// Strokes segments in the two arc colours by turns.
    pub fn alternating<const D: usize>(&mut self, segments: &[Segment<D>], width: f32) {
        let colours = self.palette.arcs.into_iter().cycle();
        self.coloured(segments.iter().zip(colours), width);
    }

    /// Strokes each segment in its colour. Those too short to tell apart join the line before them.
    pub fn coloured<'s, const D: usize>(
        &mut self,
        segments: impl IntoIterator<Item = (&'s Segment<D>, Color32)>,
        width: f32,
    ) {
        const LEGIBLE: f64 = 4.0;
        let viewport = self.viewport;
        let pixel = self.view.pixel;
        colour_runs(
            segments,
            &viewport,
            FLATNESS * pixel,
            LEGIBLE * pixel,
            |chords, colour| self.legs(chords.iter().copied(), Stroke::new(width, colour)),
        );
    }

    /// Fills a convex polygon of any size.
    pub fn convex(&mut self, points: Vec<Vector>, fill: Color32) {
        let points = clip::polygon(&self.viewport.window, points);
        let mut outline: Vec<Pos2> = points
            .into_iter()
            .map(|point| self.view.screen(point))
            .collect();
        outline.dedup_by(|a, b| a.distance(*b) < SAME_POSITION);
        if outline.len() > 2 {
            self.add(Shape::convex_polygon(outline, fill, Stroke::NONE));
        }
    }

    /// Fills a strip that is given by its rungs, each a pair of points on its two edges.
    pub fn ribbon(&mut self, rungs: &[[Vector; 2]], fill: Color32) {
        let near = self.viewport.window.grown(self.viewport.window.diagonal());
        let mut mesh = Mesh::default();
        for end in rungs.iter().flatten() {
            mesh.colored_vertex(self.view.screen(end.sup(&near.min).inf(&near.max)), fill);
        }
        for (pair, first) in rungs.windows(2).zip((0..).step_by(2)) {
            let corners = [pair[0][0], pair[0][1], pair[1][1], pair[1][0]];
            if corners.iter().all(|corner| near.contains(*corner)) {
                mesh.indices
                    .extend([0, 1, 3, 0, 3, 2].map(|corner| first + corner));
            } else {
                self.convex(corners.to_vec(), fill);
            }
        }
        self.add(mesh);
    }

    /// Where `point` is on screen, if it is near enough to matter.
    pub fn position<const D: usize>(&self, point: Vector<D>) -> Option<Pos2> {
        self.viewport
            .contains(point)
            .then(|| self.view.screen(self.viewport.flat(point)))
    }

    /// A disc whose radius is in screen points.
    pub fn dot<const D: usize>(
        &mut self,
        point: Vector<D>,
        radius: f32,
        fill: Color32,
        stroke: Stroke,
    ) {
        let strength = if self.hides(point) { self.behind } else { 1.0 };
        if strength > 0.0
            && self
                .viewport
                .grown(f64::from(radius) * self.view.pixel)
                .contains(point)
        {
            let fill = fill.gamma_multiply(strength);
            let stroke = Stroke::new(stroke.width, stroke.color.gamma_multiply(strength));
            let center = self.view.screen(self.viewport.flat(point));
            self.labels
                .nodes
                .extend((radius <= LARGEST_NODE).then_some(center));
            self.add(egui::epaint::CircleShape {
                center,
                radius,
                fill,
                stroke,
            });
        }
    }

    pub fn disc<const D: usize>(&mut self, point: Vector<D>, radius: f32, colour: Color32) {
        self.dot(point, radius, colour, Stroke::NONE);
    }

    pub fn ring<const D: usize>(&mut self, point: Vector<D>, radius: f32, stroke: Stroke) {
        self.dot(point, radius, Color32::TRANSPARENT, stroke);
    }

    pub fn square<const D: usize>(
        &mut self,
        point: Vector<D>,
        reach: f32,
        fill: Color32,
        stroke: Stroke,
    ) {
        if let Some(centre) = self.position(point) {
            self.labels.nodes.push(centre);
            let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * reach));
            self.add(egui::epaint::RectShape::new(
                rect,
                0.0,
                fill,
                stroke,
                egui::StrokeKind::Middle,
            ));
        }
    }

    /// An open diamond, which leaves a handle at its centre in view.
    pub fn diamond<const D: usize>(&mut self, point: Vector<D>, reach: f32, stroke: Stroke) {
        if let Some(centre) = self.position(point) {
            let tips =
                [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|way| centre + way * reach);
            self.add(Shape::closed_line(tips.into(), stroke));
        }
    }

    pub fn cross<const D: usize>(&mut self, point: Vector<D>, reach: f32, stroke: Stroke) {
        if let Some(centre) = self.position(point) {
            for arm in [vec2(reach, 0.0), vec2(0.0, reach)] {
                self.add(Shape::line_segment([centre - arm, centre + arm], stroke));
            }
        }
    }

    /// Text at a screen position, on a patch of canvas so that lines do not run through it.
    pub fn label(&mut self, position: Pos2, anchor: Align2, text: &str, colour: Color32) {
        self.sized_label(position, anchor, text, colour, self.label_size);
    }

    /// The room that a label takes.
    pub fn text_size(&self, text: &str, size: f32) -> Vec2 {
        let font = FontId::proportional(size);
        let galley = self
            .painter
            .layout_no_wrap(text.to_owned(), font, self.palette.text);
        galley.size()
    }

    pub fn sized_label(
        &mut self,
        position: Pos2,
        anchor: Align2,
        text: &str,
        colour: Color32,
        size: f32,
    ) {
        let galley =
            self.painter
                .layout_no_wrap(text.to_owned(), FontId::proportional(size), colour);
        self.patch(anchor.anchor_size(position, galley.size()), galley, colour);
    }

    /// Text that wraps at `width`. Returns the room that it takes.
    pub(super) fn paragraph(
        &mut self,
        corner: Pos2,
        text: &str,
        colour: Color32,
        size: f32,
        width: f32,
    ) -> Rect {
        let galley =
            self.painter
                .layout(text.to_owned(), FontId::proportional(size), colour, width);
        let rect = Rect::from_min_size(corner, galley.size());
        self.patch(rect, galley, colour);
        rect
    }

    fn patch(&mut self, rect: Rect, galley: Arc<Galley>, colour: Color32) {
        self.labels.taken.push(rect);
        self.add(Shape::rect_filled(
            rect.expand2(Vec2::new(3.0, 1.0)),
            3.0,
            self.palette.canvas.gamma_multiply(0.92),
        ));
        self.add(TextShape::new(rect.min, galley, colour));
    }
}

/// How large a segment looks: its chord, or twice its height if it is more than half a circle.
pub(super) fn breadth<const D: usize>(segment: &Segment<D>) -> f64 {
    2.0 * segment.half_chord * segment.bulge().abs().max(1.0)
}

/// Hands `stroke` the chords of each run of one colour. Segments shorter than `legible` join the
/// run before them.
pub(super) fn colour_runs<'s, const D: usize>(
    segments: impl IntoIterator<Item = (&'s Segment<D>, Color32)>,
    viewport: &Viewport,
    flatness: f64,
    legible: f64,
    mut stroke: impl FnMut(&[[Vector<D>; 2]], Color32),
) {
    let mut chords = Vec::new();
    let mut current = Color32::TRANSPARENT;
    let mut drawn = f64::INFINITY;
    for (segment, colour) in segments {
        let length = breadth(segment);
        if colour != current && drawn.max(length) >= legible {
            stroke(&chords, current);
            chords.clear();
            current = colour;
            drawn = 0.0;
        }
        drawn += length;
        segment.flatten(viewport, flatness, &mut chords);
    }
    stroke(&chords, current);
}
