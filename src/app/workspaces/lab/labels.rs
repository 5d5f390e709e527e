//! Places the names on a figure so that none covers another. Each label in turn takes the cheapest
//! of a fixed set of free places round its point.

use std::f32::consts::TAU;

use egui::emath::Rot2;
use egui::{Align2, Color32, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use crate::app::canvas::Pen;
use crate::arc::Segment;
use crate::geometry::Vector;

const LABEL_SIZE: f32 = 14.0;
const HEADING_SIZE: f32 = 20.0;

/// The room that is kept round a label, in screen points.
const CLEARANCE: f32 = 3.5;

/// A label is tried at each of these distances from its point, in every direction. More tries leave
/// out fewer labels, and take longer. Past the first distance, a line leads to the label.
const DISTANCES: [f32; 7] = [9.0, 26.0, 44.0, 66.0, 92.0, 124.0, 170.0];
const DIRECTIONS: u8 = 16;

/// How many screen points farther a label would go rather than turn a radian from its side, cover a
/// line, or have its leading line run through another label.
const TURN_COST: f32 = 9.0;
const COVER_COST: f32 = 70.0;
const CROSSING_COST: f32 = 200.0;

/// A line is kept clear at this many points.
const LINE_SAMPLES: u8 = 48;

struct Label {
    point: Vector,
    away: Vector,
    text: String,
    colour: Color32,
}

/// Collects the labels of one frame, to be drawn over everything else.
#[derive(Default)]
pub(super) struct Labels {
    wanted: Vec<Label>,
    /// Points that no label should cover.
    clear: Vec<Vector>,
    /// The screen that is covered already.
    taken: Vec<Rect>,
    leaders: Vec<[Pos2; 2]>,
}

impl Labels {
    /// Text beside `point`, if possible on the side that `away` points to.
    pub fn add(&mut self, point: Vector, away: Vector, text: impl Into<String>, colour: Color32) {
        self.clear.push(point);
        self.wanted.push(Label {
            point,
            away,
            text: text.into(),
            colour,
        });
    }

    pub fn keep_clear(&mut self, segments: &[Segment]) {
        let along = |segment: &Segment| {
            let segment = *segment;
            (0..=LINE_SAMPLES)
                .map(move |step| segment.point(f64::from(step) / f64::from(LINE_SAMPLES)))
        };
        self.clear.extend(segments.iter().flat_map(along));
    }

    /// Draws what the figure shows, and a line about it, in the top corner.
    pub fn heading(&mut self, pen: &mut Pen, name: &str, detail: &str) {
        let mut corner = pen.view.rect.left_top() + vec2(16.0, 12.0);
        for (text, size, colour) in [
            (name, HEADING_SIZE, pen.palette.text),
            (detail, LABEL_SIZE, pen.palette.weak),
        ] {
            pen.sized_label(corner, Align2::LEFT_TOP, text, colour, size);
            let rect = Rect::from_min_size(corner, pen.text_size(text, size));
            self.taken.push(rect.expand(CLEARANCE));
            corner.y = rect.bottom() + CLEARANCE;
        }
    }

    /// A label whose point is out of view, or that finds no free place, is left out.
    pub fn draw(mut self, pen: &mut Pen) {
        let clear: Vec<Pos2> = self
            .clear
            .iter()
            .filter_map(|point| pen.position(*point))
            .collect();
        for label in std::mem::take(&mut self.wanted) {
            let Some(from) = pen
                .position(label.point)
                .filter(|from| pen.view.rect.contains(*from))
            else {
                continue;
            };
            let away = label
                .away
                .try_normalize(0.0)
                .unwrap_or(Vector::y())
                .cast::<f32>();
            let size = pen.text_size(&label.text, LABEL_SIZE);
            let Some(rect) = self.place(from, vec2(away.x, -away.y), size, pen.view.rect, &clear)
            else {
                continue;
            };
            let to = rect.clamp(from);
            if from.distance(to) > DISTANCES[0].midpoint(DISTANCES[1]) {
                pen.add(Shape::line_segment(
                    [from, to],
                    Stroke::new(1.0, label.colour.gamma_multiply(0.6)),
                ));
                self.leaders.push([from, to]);
            }
            pen.sized_label(
                rect.min,
                Align2::LEFT_TOP,
                &label.text,
                label.colour,
                LABEL_SIZE,
            );
            self.taken.push(rect.expand(CLEARANCE));
        }
    }

    /// The cheapest free place in `area` for a label of `size` that belongs to `from`.
    fn place(
        &self,
        from: Pos2,
        away: Vec2,
        size: Vec2,
        area: Rect,
        clear: &[Pos2],
    ) -> Option<Rect> {
        let turns =
            (0..DIRECTIONS).map(|step| TAU * (f32::from(step) / f32::from(DIRECTIONS) - 0.5));
        let places = turns.flat_map(|turn| {
            DISTANCES.map(|distance| {
                let way = Rot2::from_angle(turn) * away;
                // The side or the corner that faces the point is at the distance.
                let centre = from
                    + way * distance
                    + (way * 2.0).clamp(Vec2::splat(-1.0), Vec2::splat(1.0)) * size / 2.0;
                (
                    Rect::from_center_size(centre, size),
                    distance + TURN_COST * turn.abs(),
                )
            })
        });
        let is_free = |rect: &Rect| {
            area.contains_rect(*rect) && !self.taken.iter().any(|taken| taken.intersects(*rect))
        };
        let cost = |rect: Rect| {
            let covers = clear
                .iter()
                .any(|point| rect.expand(CLEARANCE).contains(*point));
            let crosses = self
                .taken
                .iter()
                .any(|taken| runs_through([from, rect.clamp(from)], *taken))
                || self
                    .leaders
                    .iter()
                    .any(|leader| runs_through(*leader, rect));
            f32::from(covers) * COVER_COST + f32::from(crosses) * CROSSING_COST
        };
        places
            .filter(|(rect, _)| is_free(rect))
            .map(|(rect, base)| (rect, base + cost(rect)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(rect, _)| rect)
    }
}

fn runs_through([from, to]: [Pos2; 2], rect: Rect) -> bool {
    let way = (to - from).normalized();
    rect.intersects_ray(from, way) && rect.intersects_ray(to, -way)
}
