//! The lab's Blend page. Each end's tangent gives one arc across the chord, and the two arcs are
//! blended into a rational cubic, which is drawn with its control points and weights.

use egui::{Stroke, Ui};

use super::controls::angle_controls;
use super::ends;

use super::family::lens;
use super::scene_editor::SceneEditor;
use crate::app::canvas::{Pen, outline};
use crate::app::widgets::{figure, hint, section, title};
use crate::curve::{Bezier, Weighted, blend};
use crate::document::LabScene;

use crate::text::{counted, significant};

/// A control point with a smaller weight than this is at infinity.
const AT_INFINITY: f64 = 1e-9;

pub(super) fn weight_text(weight: f64) -> String {
    let is_zero = weight.abs() < AT_INFINITY;
    significant(if is_zero { 0.0 } else { weight }, 3)
}

fn blended(scene: &LabScene) -> Option<Bezier> {
    let family = scene.family();
    blend(family.start, family.end)
}

pub(super) fn blend_controls(ui: &mut Ui, editor: &mut SceneEditor, subdivided: &mut bool) {
    title(ui, "Ends");
    let family = editor.scene.family();
    angle_controls(ui, editor, family);
    // A typed angle can send a control point far off.
    if editor.scene.family().angles() != family.angles() {
        editor.viewer.fit_view();
    }
    ui.checkbox(subdivided, "Subdivide negative weights away");
    if editor.hides_answers {
        return;
    }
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
    if cubic.least_weight() >= -AT_INFINITY {
        hint(
            ui,
            "While its weights are positive, the curve stays in the convex hull of its control points. A weight turns negative when its tangent is more than 120° from the chord.",
        );
    } else {
        let pieces = counted(cubic.positive_pieces().len(), "piece");
        hint(
            ui,
            &format!(
                "A negative weight pushes the curve away from its point, so the control points no longer enclose it. Halving gives {pieces} with positive weights, and the very same curve."
            ),
        );
    }
}

pub(super) fn blend_canvas(ui: &mut Ui, editor: &mut SceneEditor, subdivided: bool) {
    let controls: Vec<_> = blended(&editor.scene)
        .iter()
        .flat_map(|cubic| &cubic.controls)
        .map(|control| control.point())
        .collect();
    let (_, painter) = editor.drawing_area(ui, None, &controls);
    let analysis = editor.analysis();
    let cubic = blended(&editor.scene);
    let mut pen = editor.pen(ui, &painter);
    let palette = pen.palette;

    lens(&mut pen, &analysis);
    let bounding_arcs = analysis.bounding_arcs();
    for (index, arc) in bounding_arcs.iter().enumerate() {
        let Some(arc) = arc else { continue };
        pen.segment(arc, Stroke::new(2.2, palette.arc(index)));
        let (share, name) = [(0.62, "left arc"), (0.38, "right arc")][index];
        let other = bounding_arcs[1 - index].map_or(arc.start, |other| other.point(share));
        if analysis.family.single().is_none() {
            let place = arc.point(share);
            pen.name(place, place - other, name, palette.arc(index));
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
    ends::draw(&mut pen, &analysis.family);
    for piece in pieces {
        control_polygon(&mut pen, &piece, editor.hides_answers);
    }

    if let Some(symbol) = editor.marked {
        symbol.mark(&mut pen, &analysis, editor.scene.joint);
    }
    let (name, detail) = match &cubic {
        None => (
            "No curve",
            "With these ends the blend runs off to infinity.",
        ),
        Some(_)
            if analysis
                .family
                .single()
                .is_some_and(|single| single.is_line()) =>
        {
            ("α = β = 0", "Both arcs are the chord, and so is the cubic.")
        }
        Some(_) if analysis.family.single().is_some() => (
            "α = β",
            "The two arcs are one, and the cubic is that arc exactly.",
        ),
        Some(cubic) if cubic.least_weight().abs() <= AT_INFINITY => (
            "A weight of zero",
            "Its control point is at infinity, where the two parallel legs lead.",
        ),
        Some(cubic) if cubic.least_weight() < 0.0 && subdivided => (
            "The same curve, in pieces",
            "Every piece has positive weights.",
        ),
        Some(cubic) if cubic.least_weight() < 0.0 => (
            "A negative weight",
            "A red control point pushes the curve away.",
        ),
        Some(_) => (
            "A rational cubic",
            "It starts like the left arc and ends like the right one.",
        ),
    };
    let straight = match bounding_arcs {
        [None, Some(_)] => " The left arc has opened out into a line through infinity.",
        [Some(_), None] => " The right arc has opened out into a line through infinity.",
        _ => "",
    };
    pen.heading(name, &format!("{detail}{straight}"));
    pen.finish();
}

fn control_polygon(pen: &mut Pen, piece: &Bezier, hides_answers: bool) {
    let palette = pen.palette;
    let middle = piece.point(0.5);
    let is_finite = |control: &Weighted| control.weight.abs() > AT_INFINITY;
    let far = f64::from(pen.view.rect.size().length()) * pen.view.pixel;
    let legs = piece.controls.windows(2).filter_map(|pair| {
        // A control point at infinity is a direction, and its legs are rays.
        let (near, other) = if is_finite(&pair[0]) {
            (pair[0], pair[1])
        } else {
            (pair[1], pair[0])
        };
        let from = is_finite(&near).then(|| near.point())?;
        Some([
            from,
            match is_finite(&other) {
                true => other.point(),
                false => from + other.scaled.try_normalize(0.0)? * far,
            },
        ])
    });
    pen.legs(legs, Stroke::new(1.2, palette.weak));
    for (index, control) in piece
        .controls
        .iter()
        .enumerate()
        .filter(|(_, control)| is_finite(control))
    {
        let (point, weight) = (control.point(), control.weight);
        let colour = if weight < 0.0 {
            palette.error
        } else {
            palette.text
        };
        pen.square(point, 4.0, palette.canvas, Stroke::new(1.6, colour));
        // A piece starts on the last point of the one before.
        if index > 0 && weight != 1.0 && !hides_answers {
            let text = format!("w = {}", weight_text(weight));
            pen.name(point, point - middle, text, colour);
        }
    }
}

/// Whether the blend of the scene's ends has a negative weight.
pub(super) fn has_negative_weight(scene: &LabScene) -> bool {
    blended(scene).is_some_and(|cubic| cubic.least_weight() < -AT_INFINITY)
}
