//! The panel of the lab's Family page: typed ends, the joint and its rules, and what is shown.

use std::collections::BTreeSet;

use egui::{Button, CollapsingHeader, ScrollArea, Slider, SliderClamping, Ui, vec2};

use super::FamilyOverlay;
use super::captions::{obstacle_text, rule_text};
use super::parts::Plots;
use super::scene_editor::SceneEditor;
use crate::app::widgets::{
    Choice, NumberField, choice_row, figure, fixed_height, hint, row, section, title,
};
use crate::arc::{Family, JointRule};
use crate::geometry::{Pose, rotated, rounded};
use crate::measure::{BiarcAnalysis, Triangle};
use crate::text::Digits;

/// A joint within this many degrees of a rule's is shown as that rule's. The field of θ rounds by less.
const SAME_JOINT: f64 = 0.01;

fn angle_row(ui: &mut Ui, name: &str, radians: f64, tip: &str) -> Option<f64> {
    let degrees = (radians.to_degrees() * 100.0).round() / 100.0;
    NumberField::new(name, degrees, "°", 0.4)
        .row(ui, tip)
        .map(f64::to_radians)
}

/// A row that stands where a field would be, and so gives no value.
fn absent(ui: &mut Ui, name: &str, text: &str, reason: &str) -> Option<f64> {
    row(ui, name, |ui| ui.label(text)).on_hover_text(reason);
    None
}

/// α and β, which turn the tangents about a fixed chord.
pub(super) fn angle_controls(ui: &mut Ui, editor: &mut SceneEditor, family: Family) {
    let [alpha, beta] = family.angles();
    if let Some(alpha) = angle_row(
        ui,
        "α",
        alpha,
        "The turn from the first tangent to the chord",
    ) {
        editor.set_angles([alpha, beta]);
    }
    if let Some(beta) = angle_row(ui, "β", beta, "The turn from the chord to the last tangent") {
        editor.set_angles([alpha, beta]);
    }
}

pub(super) fn family_controls(
    ui: &mut Ui,
    editor: &mut SceneEditor,
    parts: &mut BTreeSet<FamilyOverlay>,
    plots: &mut Plots,
) {
    let analysis = editor.analysis();
    let share = editor.shown_joint(ui);
    title(ui, "Ends");
    angle_controls(ui, editor, analysis.family);
    let open = parts.contains(&FamilyOverlay::Triangle).then_some(true);
    CollapsingHeader::new("As a triangle")
        .open(open)
        .show_unindented(ui, |ui| triangle_controls(ui, editor, &analysis));
    section(ui, "Joint");
    let has_joint = analysis.joint(share).is_some();
    ui.add_enabled_ui(has_joint, |ui| {
        joint_controls(ui, editor, &analysis, share, has_joint)
    });
    section(ui, "Rules for the joint");
    if editor.hides_answers {
        hint(ui, "They are held back until the exercise is answered.");
    } else {
        rule_controls(ui, editor, &analysis, share);
    }
    section(ui, "Show");
    *plots = choice_row(ui, "Plots", *plots).unwrap_or(*plots);
    ui.spacing_mut().item_spacing.y = 2.0;
    for &part in FamilyOverlay::ALL {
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

fn rule_controls(ui: &mut Ui, editor: &mut SceneEditor, analysis: &BiarcAnalysis, share: f64) {
    /// The caption keeps this height whatever it says, so that the controls under it stay put.
    const CAPTION_HEIGHT: f32 = 134.0;
    let is_here = |at: f64| analysis.degrees_between(at, share) < SAME_JOINT;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
        for &(rule, joint) in &analysis.rules {
            let button = Button::new(rule.label()).selected(joint.is_ok_and(is_here));
            let button = ui
                .add_enabled(joint.is_ok(), button)
                .on_hover_text(rule.tip());
            match joint {
                Ok(_) if button.clicked() => editor.pick(rule),
                Ok(_) => {}
                Err(obstacle) => {
                    _ = button.on_disabled_hover_text(obstacle_text(&[rule], obstacle))
                }
            }
        }
    });
    let caption = ScrollArea::vertical()
        .id_salt("rule caption")
        .auto_shrink(false)
        .min_scrolled_height(0.0);
    fixed_height(ui, CAPTION_HEIGHT, |ui| {
        caption.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (rule, _) in analysis.joints().filter(|(_, at)| is_here(*at)) {
                ui.small(rule_text(analysis, rule));
            }
            let mut obstacles: Vec<_> = analysis
                .rules
                .iter()
                .filter_map(|(rule, joint)| Some((*rule, joint.err()?)))
                .collect();
            obstacles.sort_by_key(|(_, obstacle)| *obstacle as u8);
            for group in obstacles.chunk_by(|a, b| a.1 == b.1) {
                let rules: Vec<JointRule> = group.iter().map(|(rule, _)| *rule).collect();
                hint(ui, &obstacle_text(&rules, group[0].1));
            }
        });
    });
}

fn joint_controls(
    ui: &mut Ui,
    editor: &mut SceneEditor,
    analysis: &BiarcAnalysis,
    mut share: f64,
    has_joint: bool,
) {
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
    let family = &analysis.family;
    let good = analysis.good_shares();
    let [from, to] = [good.from, good.to].map(|share| Digits::angle(analysis.theta(share)));
    let has_range = has_joint && !analysis.has_one_theta();
    let typed = ui.add_enabled_ui(has_range, |ui| match has_joint {
        true => angle_row(ui, "θ", analysis.theta(share), "The sweep of the first arc"),
        false => absent(ui, "θ", "none", "No joint gives a biarc"),
    });
    if let Some(theta) = typed.inner {
        editor.set_joint(analysis.share_of_typed(theta));
    }
    let range = match (has_joint, has_range) {
        (false, _) => "none".to_owned(),
        (true, false) => format!("always {from}"),
        (true, true) => format!("{from} to {to}"),
    };
    figure(
        ui,
        "Good θ",
        range,
        "The thick part of the circle of joints",
    );
    hint(
        ui,
        "θ is the first arc's sweep. A good θ puts the joint between the ends, and gives a C if the ends allow one.",
    );
    let typed = match analysis
        .figures_at(share)
        .and_then(|figures| figures.leg_ratio())
    {
        Some(ratio) => NumberField::new("Park's ratio", rounded(ratio, 4), "", 0.01).row(
            ui,
            "The first control leg over the last. Only a positive one can be typed",
        ),
        None => absent(
            ui,
            "Park's ratio",
            "none",
            "It needs two arcs, of which neither is half a circle",
        ),
    };
    if let Some(biarc) = typed
        .filter(|ratio| *ratio > 0.0)
        .and_then(|ratio| family.with_leg_ratio(ratio))
    {
        editor.set_joint(family.share_nearest(biarc[0].end));
    }
    hint(
        ui,
        "The first control leg over the last. An arc's control leg runs from its end to where its two tangents meet, and is negative past half a circle.",
    );
}

fn triangle_controls(ui: &mut Ui, editor: &mut SceneEditor, analysis: &BiarcAnalysis) {
    let Triangle { legs, w, psi } = analysis.triangle();
    let Family { start, end } = analysis.family;
    let chord = (end.point - start.point).norm();
    for (index, name) in ["h", "k"].into_iter().enumerate() {
        let Some(mut legs) = legs else {
            absent(
                ui,
                name,
                "none",
                "The tangent lines are parallel, so they make no triangle",
            );
            continue;
        };
        let field = NumberField::new(name, rounded(legs[index], 5), "", chord / 300.0);
        if let Some(leg) = field.row(
            ui,
            "A leg of the triangle that the tangent lines make with the chord",
        ) {
            legs[index] = leg;
            editor.set_ends(start, Triangle::end_from(start, legs, w));
        }
    }
    if let Some(w) = angle_row(ui, "W", w, "The turn from the first tangent to the last") {
        let tangent = rotated(start.tangent, w);
        let turned = legs.map(|legs| Triangle::end_from(start, legs, w));
        editor.set_ends(start, turned.unwrap_or(Pose { tangent, ..end }));
    }
    if let Some(psi) = angle_row(ui, "ψ", psi, "The turn from the first tangent to the chord") {
        let point = start.point + rotated(start.tangent, psi) * chord;
        editor.set_ends(start, Pose { point, ..end });
    }
}
