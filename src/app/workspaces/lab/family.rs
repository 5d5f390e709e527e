//! Draws the lab's Family page. Two points with tangents are joined by a whole family of biarcs,
//! one for each joint on a circle. The page shows the chosen biarc and how it is built.

use std::collections::BTreeSet;

use egui::{Stroke, Ui};

use super::captions::case_detail;
use super::ends::{self, angle};
use super::parts::FamilyOverlay;
use super::scene_editor::SceneEditor;
use crate::app::canvas::{Pen, outline, radii};
use crate::app::widgets::Choice;
use crate::app::widgets::theme::Palette;
use crate::arc::{Family, JointRule, Segment};
use crate::curve::Side;
use crate::geometry::{Interval, Vector, left_of};
use crate::measure::BiarcAnalysis;
use crate::text::significant;

/// The rest of the family is drawn faintly, by moving the joint from end to end in this many steps.
const GHOSTS: u32 = 14;

pub(super) fn family_canvas(
    ui: &mut Ui,
    editor: &mut SceneEditor,
    parts: &BTreeSet<FamilyOverlay>,
) {
    let joint = editor.analysis().joint(editor.shown_joint(ui));
    let centres: Vec<Vector> = editor
        .analysis()
        .path(editor.scene.joint)
        .iter()
        .filter(|_| parts.contains(&FamilyOverlay::Centres))
        .filter_map(|arc| arc.center().map(Vector::from))
        .collect();
    let (response, painter) = editor.drawing_area(ui, joint, &centres);
    let analysis = editor.analysis();
    let share = editor.shown_joint(ui);
    let arcs = analysis.path(share);
    let mut pen = editor.pen(ui, &painter);

    pen.keep_clear(&arcs);
    let bottom_to_top = [
        FamilyOverlay::BoundingArcs,
        FamilyOverlay::Ghosts,
        FamilyOverlay::JointCircle,
        FamilyOverlay::Reference,
        FamilyOverlay::Triangle,
        FamilyOverlay::Centres,
        FamilyOverlay::ControlPoints,
        FamilyOverlay::Angles,
    ];
    for part in bottom_to_top
        .into_iter()
        .filter(|part| parts.contains(part))
    {
        draw_part(&mut pen, part, &analysis, &arcs, editor.hides_answers);
    }
    let palette = pen.palette;
    let first_index = usize::from(analysis.end_under(share) == Some(0) && arcs.len() == 1);
    for (index, arc) in (first_index..).zip(&arcs) {
        pen.segment(arc, Stroke::new(4.0, palette.arc(index)));
    }
    if let Some(special) = analysis.four_arcs() {
        pen.keep_clear(&special);
        four_arcs(&mut pen, &special, joint.is_some());
    }
    ends::draw(&mut pen, &analysis.family);
    if let Some(joint) = analysis.joint(share) {
        // The ring still shows the joint when a rule's diamond covers its dot.
        pen.dot(joint, 5.0, palette.text, Stroke::new(2.0, palette.canvas));
        pen.ring(joint, 9.5, Stroke::new(1.6, palette.text));
    }
    if parts.contains(&FamilyOverlay::Rules) && !editor.hides_answers {
        draw_rules(&mut pen, &analysis);
    }
    if let Some(symbol) = editor.marked {
        symbol.mark(&mut pen, &analysis, share);
    }
    pen.heading(analysis.case(share).label(), &case_detail(&analysis, share));
    let view = pen.view;
    pen.finish();
    if let Some(pointer) = response
        .interact_pointer_pos()
        .filter(|_| response.clicked() && parts.contains(&FamilyOverlay::Rules))
    {
        let placed = |(rule, share)| (rule, analysis.family.joint_at(share));
        if let Some(rule) = ends::grabbed(analysis.joints().map(placed), &view, pointer) {
            editor.pick(rule);
        }
    }
}

/// The four arcs of a special case, with their joints. They are dashed where they lie beside a biarc.
fn four_arcs(pen: &mut Pen, arcs: &[Segment], is_dashed: bool) {
    const DASHES: usize = 7;
    let stroke = Stroke::new(1.6, pen.palette.text);
    for arc in arcs.iter().filter(|_| is_dashed) {
        for dash in Interval::UNIT.parts(2 * DASHES).step_by(2) {
            pen.polyline(dash.steps(3).map(|share| arc.point(share)), stroke);
        }
    }
    for arc in &arcs[1..] {
        pen.dot(arc.start, 3.5, pen.palette.canvas, stroke);
    }
}

fn draw_part(
    pen: &mut Pen,
    part: FamilyOverlay,
    analysis: &BiarcAnalysis,
    arcs: &[Segment],
    hides_answers: bool,
) {
    let palette = pen.palette;
    let Family { start, end } = analysis.family;
    let faint = Stroke::new(1.0, palette.weak.gamma_multiply(0.45));
    match part {
        FamilyOverlay::JointCircle => {
            pen.segments(
                &analysis.joint_arcs(analysis.family.shares()),
                Stroke::new(1.2, palette.band.gamma_multiply(0.55)),
            );
            pen.segments(
                &analysis.joint_arcs(analysis.good_shares()),
                Stroke::new(3.0, palette.band),
            );
        }
        FamilyOverlay::Ghosts => {
            let family =
                (1..GHOSTS).filter_map(|step| analysis.biarc(f64::from(step) / f64::from(GHOSTS)));
            for ghost in family {
                pen.segments(&ghost, faint);
            }
        }
        FamilyOverlay::BoundingArcs => lens(pen, analysis),
        FamilyOverlay::Angles => {
            let [alpha, beta] = analysis.family.angles();
            let chord = end.point - start.point;
            let beyond = end.point + chord.normalize() * (70.0 * pen.view.pixel);
            pen.legs([[start.point, beyond]], Stroke::new(1.2, palette.weak));
            angle(pen, start.point, start.tangent, alpha, 44.0, "α");
            angle(pen, end.point, chord, beta, 44.0, "β");
            for (arc, name) in arcs.iter().zip(["θ", "γ"]).filter(|_| arcs.len() == 2) {
                if let Some(centre) = arc.center().map(Vector::from) {
                    pen.polyline([arc.start, centre, arc.end], faint);
                    angle(pen, centre, arc.start - centre, arc.sweep(), 26.0, name);
                }
            }
        }
        FamilyOverlay::Centres => {
            for (index, arc) in arcs.iter().enumerate() {
                radii(pen, arc, palette.arc(index), 0.6);
                if let Some(centre) = arc.center().map(Vector::from) {
                    let name = if arcs.len() == 2 {
                        ["r₁", "r₂"][index]
                    } else {
                        "r"
                    };
                    let value = format!(" = {}", significant(arc.curvature().recip(), 3));
                    let text = format!("{name}{}", if hides_answers { "" } else { &value });
                    pen.name(
                        centre,
                        centre - arc.mid_pose().point,
                        text,
                        palette.arc(index),
                    );
                }
            }
        }
        FamilyOverlay::ControlPoints => control_points(pen, arcs),
        FamilyOverlay::Triangle => triangle(pen, analysis),
        FamilyOverlay::Reference => {
            if let Some(chain) = analysis.reference.as_ref().map(|own| &own.chain) {
                outline(pen, chain, Stroke::new(2.0, palette.comb));
                let pose = chain.pose(chain.divide(chain.whole(), 0.3), Side::After);
                pen.name(
                    pose.point + chain.origin,
                    left_of(pose.tangent),
                    "reference curve",
                    palette.comb,
                );
            }
        }
        FamilyOverlay::Rules => {}
    }
}

/// The two bounding arcs, and the lens between them.
pub(super) fn lens(pen: &mut Pen, analysis: &BiarcAnalysis) {
    const RUNGS: usize = 48;
    /// The lens is filled between arcs through its tips, which leave these so many radians apart.
    const FAN_STEP: f64 = 0.25;
    let arcs = analysis.bounding_arcs();
    let palette = pen.palette;
    let Family { start, end } = analysis.family;
    let [alpha, beta] = analysis.family.angles();
    let strips = ((beta - alpha).abs() / FAN_STEP).ceil() as usize;
    // Where an arc has opened out into a line, the lens has no edge to draw.
    let is_bounded = arcs.iter().all(Option::is_some);
    for strip in Interval::new(alpha, beta)
        .parts(strips)
        .filter(|_| is_bounded)
    {
        let sides = [strip.from, strip.to]
            .map(|angle| Segment::with_bulge(start.point, end.point, (angle / 2.0).tan()));
        if let [Some(left), Some(right)] = sides {
            let rungs: Vec<[Vector; 2]> = Interval::UNIT
                .steps(RUNGS)
                .map(|share| [left, right].map(|arc| arc.point(share)))
                .collect();
            pen.ribbon(&rungs, palette.wash(palette.accent, 0.09));
        }
    }
    for (arc, colour) in arcs.iter().zip(palette.arcs) {
        pen.segments(arc.as_slice(), Stroke::new(1.4, colour.gamma_multiply(0.8)));
    }
}

fn control_points(pen: &mut Pen, arcs: &[Segment]) {
    /// An arc of half a turn has its middle control point at infinity.
    const AT_INFINITY: f64 = 1e-6;
    for (index, arc) in arcs
        .iter()
        .enumerate()
        .filter(|(_, arc)| arc.half_cos.abs() > AT_INFINITY)
    {
        let colour = pen.palette.arc(index);
        let outward = -left_of(arc.mid_pose().tangent) * arc.half_sin.signum();
        pen.polyline([arc.start, arc.apex(), arc.end], Stroke::new(1.2, colour));
        pen.square(
            arc.apex(),
            4.0,
            pen.palette.canvas,
            Stroke::new(1.6, colour),
        );
        pen.name(
            arc.apex(),
            outward,
            format!("P{}, w = {}", 2 * index + 1, significant(arc.half_cos, 3)),
            colour,
        );
    }
    let ends = arcs
        .iter()
        .map(|arc| (arc.start_pose(), arc.half_sin))
        .chain(arcs.last().map(|arc| (arc.end_pose(), arc.half_sin)));
    for (index, (pose, turn)) in ends.enumerate() {
        pen.name(
            pose.point,
            left_of(pose.tangent) * turn.signum(),
            format!("P{}, w = 1", 2 * index),
            pen.palette.weak,
        );
    }
}

fn triangle(pen: &mut Pen, analysis: &BiarcAnalysis) {
    let Family { start, end } = analysis.family;
    let triangle = analysis.triangle();
    let Some([h, _]) = triangle.legs else { return };
    let apex = start.point + start.tangent * h;
    let beyond = apex + start.tangent * (64.0 * pen.view.pixel);
    let stroke = Stroke::new(1.2, pen.palette.weak);
    pen.polyline([beyond, start.point, end.point, apex], stroke);
    for (name, place, tangent) in [
        ("h", start.point.lerp(&apex, 0.7), start.tangent),
        ("k", apex.lerp(&end.point, 0.6), end.tangent),
    ] {
        let outward = left_of(tangent) * -triangle.w.signum();
        pen.name(place, outward, name, pen.palette.text);
    }
    let (point, tangent) = (start.point, start.tangent);
    angle(pen, apex, tangent, triangle.w, 26.0, "W");
    angle(pen, point, tangent, triangle.psi, 104.0, "ψ");
}

/// The joints of several rules lie close together, so colour ties each to its label and its plot.
pub(super) fn rule_colour(palette: &Palette, rule: JointRule) -> egui::Color32 {
    match rule {
        JointRule::EqualLegs => palette.offset,
        JointRule::EqualAngles => palette.band,
        JointRule::Incentre => palette.accent,
        JointRule::EqualChords => palette.text,
        JointRule::Optimal => palette.comb,
    }
}

/// A diamond at each rule's joint.
fn draw_rules(pen: &mut Pen, analysis: &BiarcAnalysis) {
    let Some(circle) = analysis.family.joint_circle() else {
        return;
    };
    let reach = 7.5 * pen.view.pixel;
    for (rule, share) in analysis.joints() {
        let colour = rule_colour(&pen.palette, rule);
        let pose = circle.nearest(analysis.family.joint_at(share));
        let across = left_of(pose.tangent);
        let corners = [pose.tangent, across, -pose.tangent, -across];
        pen.convex(
            corners.map(|corner| pose.point + corner * reach).to_vec(),
            colour,
        );
        pen.name(pose.point, across * circle.curvature, rule.label(), colour);
    }
}
