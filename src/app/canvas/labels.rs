//! Places the labels on a drawing so that none covers a node or another label. Each in turn takes the cheapest of a
//! fixed set of free places round its point.

use std::f32::consts::TAU;

use egui::emath::Rot2;
use egui::{Align2, Color32, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use super::pen::Pen;
use crate::arc::Segment;
use crate::geometry::Vector;

const HEADING_SCALE: f32 = 1.43;
const HEADING_MARGIN: Vec2 = vec2(16.0, 12.0);
/// No label comes nearer than this to the middle of a node, in screen points.
const NODE_ROOM: f32 = 6.0;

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

/// Where a label wants to be.
enum Wish {
    /// Beside a point, if possible on the side that `away` points to. If it is far off, a line leads to it.
    Beside { point: Pos2, away: Vec2 },
    /// Near the top right of the view.
    Corner,
    /// Here or nowhere.
    At(Pos2, Align2),
}

struct Label {
    wish: Wish,
    text: String,
    colour: Color32,
}

/// The labels of one frame, which are drawn over everything else.
#[derive(Default)]
pub(super) struct Labels {
    wanted: Vec<Label>,
    pub nodes: Vec<Pos2>,
    /// Points on lines, which a label covers only if it would otherwise be far off.
    lines: Vec<Pos2>,
    /// The screen that is covered already.
    pub taken: Vec<Rect>,
    leaders: Vec<[Pos2; 2]>,
}

impl Pen<'_> {
    fn want(&mut self, wish: Wish, text: impl Into<String>, colour: Color32) {
        self.labels.wanted.push(Label {
            wish,
            text: text.into(),
            colour,
        });
    }

    /// Text beside `point`, if possible on the side that `away` points to on the screen.
    pub fn callout(&mut self, point: Pos2, away: Vec2, text: impl Into<String>, colour: Color32) {
        self.labels.nodes.push(point);
        self.want(
            Wish::Beside {
                point,
                away: away.normalized(),
            },
            text,
            colour,
        );
    }

    /// The same for a point of the drawing, and a direction on the plane of view.
    pub fn name<const D: usize>(
        &mut self,
        point: Vector<D>,
        away: Vector,
        text: impl Into<String>,
        colour: Color32,
    ) {
        let away = away.try_normalize(0.0).unwrap_or(Vector::y()).cast::<f32>();
        if let Some(point) = self.position(point) {
            self.callout(point, vec2(away.x, -away.y), text, colour);
        }
    }

    /// A remark about the whole view, in its top right corner.
    pub fn legend(&mut self, text: impl Into<String>, colour: Color32) {
        self.want(Wish::Corner, text, colour);
    }

    /// A number on a scale. It gives way to everything else.
    pub fn tick_label(&mut self, position: Pos2, anchor: Align2, text: String, colour: Color32) {
        self.want(Wish::At(position, anchor), text, colour);
    }

    pub fn keep_clear(&mut self, segments: &[Segment]) {
        for segment in segments {
            for step in 0..=LINE_SAMPLES {
                let position =
                    self.position(segment.point(f64::from(step) / f64::from(LINE_SAMPLES)));
                self.labels.lines.extend(position);
            }
        }
    }

    /// Draws what a figure shows, and a line about it, in the top left corner.
    pub fn heading(&mut self, name: &str, detail: &str) {
        let mut corner = self.view.rect.left_top() + HEADING_MARGIN;
        for (text, size, colour) in [
            (name, HEADING_SCALE * self.label_size, self.palette.text),
            (detail, self.label_size, self.palette.weak),
        ] {
            let width = self.view.rect.width() - 2.0 * HEADING_MARGIN.x;
            corner.y += self.paragraph(corner, text, colour, size, width).height() + CLEARANCE;
        }
    }

    /// A label whose point is out of view, or that finds no free place, is left out.
    pub(super) fn place_labels(&mut self) {
        let mut wanted = std::mem::take(&mut self.labels.wanted);
        wanted.sort_by_key(|label| matches!(label.wish, Wish::At(..)));
        let area = self.view.rect;
        for Label { wish, text, colour } in wanted {
            let size = self.text_size(&text, self.label_size);
            let labels = &self.labels;
            let found = match wish {
                Wish::Beside { point, away } if area.contains(point) => {
                    labels.place(point, away, size, area)
                }
                Wish::Beside { .. } => None,
                Wish::Corner => labels.place(
                    area.right_top() + vec2(-6.0, 4.0),
                    vec2(-1.0, 1.0).normalized(),
                    size,
                    area,
                ),
                Wish::At(position, anchor) => Some(anchor.anchor_size(position, size))
                    .filter(|rect| labels.is_free(*rect, &labels.nodes)),
            };
            let Some(rect) = found else { continue };
            if let Wish::Beside { point, .. } = wish
                && point.distance(rect.clamp(point)) > DISTANCES[0].midpoint(DISTANCES[1])
            {
                let leader = [point, rect.clamp(point)];
                self.add(Shape::line_segment(
                    leader,
                    Stroke::new(1.0, colour.gamma_multiply(0.6)),
                ));
                self.labels.leaders.push(leader);
            }
            self.label(rect.min, Align2::LEFT_TOP, &text, colour);
        }
    }
}

impl Labels {
    fn is_free(&self, rect: Rect, nodes: &[Pos2]) -> bool {
        !self
            .taken
            .iter()
            .any(|taken| taken.intersects(rect.expand(CLEARANCE)))
            && !nodes
                .iter()
                .any(|node| rect.expand(NODE_ROOM).contains(*node))
    }

    /// The cheapest free place in `area` for a label of `size` that belongs to `from`.
    fn place(&self, from: Pos2, away: Vec2, size: Vec2, area: Rect) -> Option<Rect> {
        let reach = Rect::from_pos(from)
            .expand2(size + Vec2::splat(DISTANCES[DISTANCES.len() - 1] + NODE_ROOM));
        let [nodes, clear] = [&self.nodes, &self.lines].map(|all| {
            all.iter()
                .copied()
                .filter(|point| reach.contains(*point))
                .collect::<Vec<_>>()
        });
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
        let is_free = |rect: &Rect| area.contains_rect(*rect) && self.is_free(*rect, &nodes);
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
