//! The blend of two arcs into one rational cubic (thesis ch. 5).

use egui::{Align2, Stroke, Ui, vec2};

use super::controls::angle_controls;
use super::ends;
use super::ends::tag;
use super::family::lens;
use super::scene_editor::SceneEditor;
use crate::app::canvas::{Pen, outline};
use crate::app::commands::Commands;
use crate::app::widgets::{figure, hint, section, title};
use crate::curve::{Bezier, blend};
use crate::document::LabScene;
use crate::formats::number::{counted, significant};
use crate::geometry::Vector;

/// A control point with a smaller weight than this is at infinity.
const AT_INFINITY: f64 = 1e-9;

/// A weight this close to zero is the rounding of a right angle's cosine.
const ZERO_WEIGHT: f64 = 1e-15;

fn weight_text(weight: f64) -> String {
    significant(
        if weight.abs() < ZERO_WEIGHT {
            0.0
        } else {
            weight
        },
        3,
    )
}

fn blended(scene: &LabScene) -> Option<Bezier> {
    let family = scene.family();
    blend(family.start, family.end)
}

pub(super) fn blend_controls(ui: &mut Ui, editor: &mut SceneEditor, subdivided: &mut bool) {
    title(ui, "Ends");
    let family = editor.scene.family();
    angle_controls(ui, editor, family);
    section(ui, "Weights");
    let [alpha, beta] = family.angles();
    figure(
        ui,
        "Left arc, cos α",
        weight_text(alpha.cos()),
        "The middle weight of the arc that leaves the start",
    );
    figure(
        ui,
        "Right arc, cos β",
        weight_text(beta.cos()),
        "The middle weight of the arc that reaches the end",
    );
    let Some(cubic) = blended(&editor.scene) else {
        return;
    };
    let weights: Vec<String> = cubic
        .controls
        .iter()
        .map(|control| weight_text(control.weight))
        .collect();
    figure(
        ui,
        "Cubic",
        weights.join(",  "),
        "The inner two are (1 + 2 cos α)/3 and (1 + 2 cos β)/3",
    );
    ui.checkbox(subdivided, "Subdivide negative weights away");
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

pub(super) fn blend_canvas(
    ui: &mut Ui,
    editor: &mut SceneEditor,
    subdivided: bool,
    commands: &mut Commands,
) {
    let controls: Vec<_> = blended(&editor.scene)
        .iter()
        .flat_map(|cubic| &cubic.controls)
        .map(|control| control.point())
        .collect();
    let (response, painter) = editor.drawing_area(ui, None, &controls, commands);
    let analysis = editor.analysis();
    let cubic = blended(&editor.scene);
    let mut pen = editor.pen(ui, &painter);
    let palette = pen.palette;
    lens(&mut pen, &analysis);
    let bounding_arcs = analysis.bounding_arcs();
    for (index, arc) in bounding_arcs
        .iter()
        .enumerate()
        .filter_map(|(index, arc)| Some((index, arc.as_ref()?)))
    {
        pen.segment(arc, Stroke::new(2.2, palette.arc(index)));
        let (share, name) = [(0.62, "left arc"), (0.38, "right arc")][index];
        let other = bounding_arcs[1 - index].map_or(arc.start, |other| other.point(share));
        if analysis.family.single().is_none() {
            tag(
                &mut pen,
                arc.point(share),
                arc.point(share) - other,
                name,
                palette.arc(index),
            );
        }
    }
    if let Ok(chain) = editor.scene.data.chain() {
        outline(&mut pen, &chain, Stroke::new(4.0, palette.band));
    }
    let pieces = cubic.iter().flat_map(|cubic| {
        if subdivided {
            cubic.positive_pieces()
        } else {
            vec![cubic.clone()]
        }
    });
    for piece in pieces {
        control_polygon(&mut pen, &piece);
    }
    ends::draw(&mut pen, &analysis.family);
    let state = match &cubic {
        None => "No curve: the blend runs off to infinity",
        Some(_) if analysis.family.single().is_some() => "α = β: the cubic is the circle itself",
        Some(cubic) if cubic.least_weight() <= 0.0 && !subdivided => "A negative weight",
        Some(_) => "A rational cubic between the two arcs",
    };
    pen.sized_label(
        response.rect.left_top() + vec2(16.0, 12.0),
        Align2::LEFT_TOP,
        state,
        palette.text,
        20.0,
    );
    pen.finish();
}

fn control_polygon(pen: &mut Pen, piece: &Bezier) {
    let palette = pen.palette;
    let middle = piece.point(0.5);
    let finite: Vec<(Vector, f64)> = piece
        .controls
        .iter()
        .filter(|control| control.weight.abs() > AT_INFINITY)
        .map(|control| (control.point(), control.weight))
        .collect();
    pen.polyline(
        finite.iter().map(|(point, _)| *point),
        Stroke::new(1.2, palette.weak),
    );
    for (point, weight) in finite {
        let colour = if weight < 0.0 {
            palette.error
        } else {
            palette.text
        };
        pen.square(point, 4.0, palette.canvas, Stroke::new(1.6, colour));
        if weight != 1.0 {
            tag(
                pen,
                point,
                point - middle,
                &format!("w = {}", significant(weight, 2)),
                colour,
            );
        }
    }
}
