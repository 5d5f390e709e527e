//! Typed values and switches for the family.

use std::collections::BTreeSet;

use egui::{Button, CollapsingHeader, Slider, SliderClamping, Ui, vec2};

use super::Part;
use super::scene_editor::SceneEditor;
use crate::app::widgets::{Choice, NumberField, figure, hint, section, title};
use crate::arc::Family;
use crate::formats::number::significant;
use crate::geometry::{Pose, rotated, rounded};
use crate::measure::{BiarcAnalysis, Triangle};

/// A joint this close to a rule's, as a share of the way, is that rule's.
const SAME_JOINT: f64 = 1e-5;

fn angle_row(ui: &mut Ui, name: &str, radians: f64, tip: &str) -> Option<f64> {
    NumberField {
        name,
        value: (radians.to_degrees() * 100.0).round() / 100.0,
        speed: 0.4,
        suffix: "°",
    }
    .row(ui, tip)
    .map(f64::to_radians)
}

/// α and β, which turn the tangents about a fixed chord.
pub(super) fn angle_controls(ui: &mut Ui, editor: &mut SceneEditor, family: Family) {
    let [alpha, beta] = family.angles();
    let Family { start, end } = family;
    let Some(chord) = (end.point - start.point).try_normalize(0.0) else {
        return;
    };
    if let Some(alpha) = angle_row(
        ui,
        "α",
        alpha,
        "The turn from the first tangent to the chord",
    ) {
        editor.set_ends(
            Pose {
                tangent: rotated(chord, -alpha),
                ..start
            },
            end,
        );
    }
    if let Some(beta) = angle_row(ui, "β", beta, "The turn from the chord to the last tangent") {
        editor.set_ends(
            start,
            Pose {
                tangent: rotated(chord, beta),
                ..end
            },
        );
    }
}

pub(super) fn family_controls(ui: &mut Ui, editor: &mut SceneEditor, parts: &mut BTreeSet<Part>) {
    let analysis = editor.analysis();
    let share = editor.shown_joint(ui);
    title(ui, "Joint");
    joint_controls(ui, editor, &analysis, share);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
        for &(rule, at) in &analysis.rules {
            if ui
                .add(Button::new(rule.label()).selected((at - share).abs() < SAME_JOINT))
                .on_hover_text(rule.tip())
                .clicked()
            {
                editor.set_joint(at);
            }
        }
    });
    for (rule, _) in analysis
        .rules
        .iter()
        .filter(|(_, at)| (at - share).abs() < SAME_JOINT)
        .take(3)
    {
        hint(
            ui,
            &format!("{}: {}.", rule.label(), rule.tip().to_lowercase()),
        );
    }
    section(ui, "Ends");
    angle_controls(ui, editor, analysis.family);
    let open = parts.contains(&Part::Triangle).then_some(true);
    CollapsingHeader::new("As the thesis gives them")
        .open(open)
        .show_unindented(ui, |ui| triangle_controls(ui, editor, &analysis));
    section(ui, "Show");
    ui.spacing_mut().item_spacing.y = 2.0;
    for &part in Part::ALL {
        let mut shown = parts.contains(&part);
        if ui
            .checkbox(&mut shown, part.label())
            .on_hover_text(part.tip())
            .changed()
            && !parts.remove(&part)
        {
            parts.insert(part);
        }
    }
}

fn joint_controls(ui: &mut Ui, editor: &mut SceneEditor, analysis: &BiarcAnalysis, mut share: f64) {
    ui.horizontal(|ui| {
        let sweeping = editor.sweeping_since.is_some();
        if ui
            .add(Button::new(if sweeping { "Pause" } else { "Play" }).min_size(vec2(56.0, 0.0)))
            .on_hover_text("Sweep the joint to and fro")
            .clicked()
        {
            editor.set_joint(share);
            editor.sweeping_since = (!sweeping).then(|| ui.input(|input| input.time));
        }
        ui.spacing_mut().slider_width = ui.available_width();
        let slider = Slider::new(&mut share, 0.0..=1.0)
            .clamping(SliderClamping::Never)
            .smart_aim(false)
            .show_value(false);
        if ui.add(slider).accessible_name("Joint position").changed() {
            editor.set_joint(share);
        }
    });
    if let Some(theta) = angle_row(ui, "θ", analysis.theta(share), "The sweep of the first arc") {
        let shares = analysis.family.shares();
        editor.set_joint(
            analysis
                .family
                .share_of_sweep(theta)
                .clamp(shares.from, shares.to),
        );
    }
    if let Some([first, second]) = analysis
        .biarc(share)
        .as_deref()
        .and_then(|arcs| <&[_; 2]>::try_from(arcs).ok())
    {
        let value = rounded(
            (first.half_chord / first.half_cos) / (second.half_chord / second.half_cos),
            4,
        );
        let typed = NumberField {
            name: "Park's ratio",
            value,
            speed: 0.01,
            suffix: "",
        }
        .row(ui, "The first control leg over the last");
        if let Some(biarc) = typed
            .filter(|ratio| *ratio > 0.0)
            .and_then(|ratio| analysis.family.with_leg_ratio(ratio))
        {
            editor.set_joint(analysis.family.share_nearest(biarc[0].end));
        }
    }
    let good = analysis.good_shares();
    let [from, to] = [good.from, good.to].map(|share| {
        significant(
            (analysis.theta(share).to_degrees() * 10.0).round() / 10.0,
            4,
        )
    });
    figure(
        ui,
        "Good θ",
        format!("{from}° to {to}°"),
        "The thick part of the circle of joints: inside the lens, and C-shaped if any biarc is",
    );
}

fn triangle_controls(ui: &mut Ui, editor: &mut SceneEditor, analysis: &BiarcAnalysis) {
    let Triangle { legs, w, psi } = analysis.triangle();
    let Family { start, end } = analysis.family;
    let chord = (end.point - start.point).norm();
    for (index, name) in ["h", "k"].into_iter().enumerate() {
        let Some(mut legs) = legs else {
            figure(
                ui,
                name,
                "∞",
                "The tangents are parallel, so their lines never meet",
            );
            continue;
        };
        let field = NumberField {
            name,
            value: rounded(legs[index], 5),
            speed: chord / 300.0,
            suffix: "",
        };
        if let Some(leg) = field.row(
            ui,
            "A leg of the triangle that the tangent lines make with the chord",
        ) {
            legs[index] = leg;
            editor.set_ends(start, Triangle::end_from(start, legs, w));
        }
    }
    if let Some(w) = angle_row(ui, "W", w, "The turn from the first tangent to the last") {
        editor.set_ends(
            start,
            legs.map_or(
                Pose {
                    tangent: rotated(start.tangent, w),
                    ..end
                },
                |legs| Triangle::end_from(start, legs, w),
            ),
        );
    }
    if let Some(psi) = angle_row(ui, "ψ", psi, "The turn from the first tangent to the chord") {
        editor.set_ends(
            start,
            Pose {
                point: start.point + rotated(start.tangent, psi) * chord,
                ..end
            },
        );
    }
}
