//! The blend of two arcs into one rational cubic (thesis ch. 5).

use egui::{Align2, Stroke, Ui, vec2};

use super::ends;
use super::ends::tag;
use super::family::lens;
use crate::app::App;
use crate::app::canvas::{Pen, outline};
use crate::app::widgets::{figure, hint, section, title};
use crate::curve::{Bezier, blend};
use crate::formats::number::{counted, significant};
use crate::geometry::Vector;

/// A control point with a smaller weight than this is at infinity.
const AT_INFINITY: f64 = 1e-9;

impl App {
    fn blended(&self) -> Option<Bezier> {
        let family = self.lab_scene().family();
        blend(family.start, family.end)
    }

    pub(super) fn blend_controls(&mut self, ui: &mut Ui) {
        title(ui, "Ends");
        let family = self.lab_scene().family();
        self.angle_controls(ui, family);
        section(ui, "Weights");
        let [alpha, beta] = family.angles();
        figure(
            ui,
            "Left arc, cos α",
            significant(alpha.cos() + 1.0 - 1.0, 3),
            "The middle weight of the arc that leaves the start",
        );
        figure(
            ui,
            "Right arc, cos β",
            significant(beta.cos() + 1.0 - 1.0, 3),
            "The middle weight of the arc that reaches the end",
        );
        let Some(cubic) = self.blended() else { return };
        let weights: Vec<String> =
            cubic.controls.iter().map(|control| significant(control.weight + 1.0 - 1.0, 3)).collect();
        figure(ui, "Cubic", weights.join(",  "), "The inner two are (1 + 2 cos α)/3 and (1 + 2 cos β)/3");
        ui.checkbox(&mut self.lab.subdivided, "Subdivide negative weights away");
        if cubic.least_weight() > 0.0 {
            hint(
                ui,
                "With positive weights, the curve stays inside its control polygon. Turn a tangent past 120° from the chord.",
            );
        } else {
            let pieces = counted(cubic.positive_pieces().len(), "piece");
            hint(
                ui,
                &format!(
                    "A negative weight pushes the curve away from its point, and out of the polygon. Halving gives {pieces} with positive weights, and the very same curve."
                ),
            );
        }
    }

    pub(super) fn blend_canvas(&mut self, ui: &mut Ui) {
        let controls: Vec<_> =
            self.blended().iter().flat_map(|cubic| &cubic.controls).map(|control| control.point()).collect();
        let (response, painter) = self.lab_area(ui, None, &controls);
        let (study, cubic, mut pen) = (self.study(), self.blended(), self.lab_pen(ui, &painter));
        let palette = pen.palette;
        lens(&mut pen, &study);
        for (index, arc) in
            study.bounding_arcs().iter().enumerate().filter_map(|(index, arc)| Some((index, arc.as_ref()?)))
        {
            pen.segment(arc, Stroke::new(2.2, palette.arc(index)));
            let (share, name) = [(0.62, "left arc"), (0.38, "right arc")][index];
            let other = study.bounding_arcs()[1 - index].map_or(arc.start, |other| other.point(share));
            if study.family.single().is_none() {
                tag(&mut pen, arc.point(share), arc.point(share) - other, name, palette.arc(index));
            }
        }
        if let Ok(chain) = self.lab_scene().data.chain() {
            outline(&mut pen, &chain, Stroke::new(4.0, palette.band));
        }
        let pieces = cubic
            .iter()
            .flat_map(|cubic| if self.lab.subdivided { cubic.positive_pieces() } else { vec![cubic.clone()] });
        pieces.for_each(|piece| control_polygon(&mut pen, &piece));
        ends::draw(&mut pen, &study.family);
        let state = match &cubic {
            None => "No curve: the blend runs off to infinity",
            Some(_) if study.family.single().is_some() => "α = β: the cubic is the circle itself",
            Some(cubic) if cubic.least_weight() <= 0.0 && !self.lab.subdivided => "A negative weight",
            Some(_) => "A rational cubic between the two arcs",
        };
        pen.sized_label(response.rect.left_top() + vec2(16.0, 12.0), Align2::LEFT_TOP, state, palette.text, 20.0);
        pen.finish();
    }
}

fn control_polygon(pen: &mut Pen, piece: &Bezier) {
    let (palette, middle) = (pen.palette, piece.point(0.5));
    let finite: Vec<(Vector, f64)> = piece
        .controls
        .iter()
        .filter(|control| control.weight.abs() > AT_INFINITY)
        .map(|control| (control.point(), control.weight))
        .collect();
    pen.polyline(finite.iter().map(|(point, _)| *point), Stroke::new(1.2, palette.weak));
    for (point, weight) in finite {
        let colour = if weight < 0.0 { palette.error } else { palette.text };
        pen.square(point, 4.0, palette.canvas, Stroke::new(1.6, colour));
        if weight != 1.0 {
            tag(pen, point, point - middle, &format!("w = {}", significant(weight, 2)), colour);
        }
    }
}
