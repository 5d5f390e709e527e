//! The two points and tangents of the lab: drawing them, and dragging them and the joint.

use egui::{Align2, Color32, CursorIcon, Painter, Pos2, Response, Stroke, Ui, vec2};

use crate::app::App;
use crate::app::canvas::{Panning, Pen, View, grid};
use crate::app::widgets::theme::Palette;
use crate::arc::{Family, Segment};
use crate::geometry::{Bounds, Pose, Vector, heading, left_of, signed_angle};
use crate::measure::Study;

/// In screen points.
const TANGENT_LENGTH: f64 = 84.0;
pub(super) const GRAB: f32 = 12.0;

/// A dragged tangent within this many degrees of a special case falls into it, so that a hand can
/// find those.
const SNAP_DEGREES: f64 = 1.0;

/// What is being dragged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grip {
    /// 0 for the start and 1 for the end.
    Point(usize),
    Tangent(usize),
    Joint,
}

pub(super) fn tip(pose: Pose, view: &View) -> Vector {
    pose.point + pose.tangent * (TANGENT_LENGTH * view.pixel)
}

/// A box that holds the data with room for its biarcs.
fn subject(study: &Study, also: &[Vector]) -> Bounds {
    let Family { start, end } = study.family;
    let chord = (end.point - start.point).norm();
    let arcs = study.biarc(0.5).into_iter().flatten().chain(study.bounding_arcs().into_iter().flatten());
    let near = arcs.filter(|arc| arc.length() < 4.0 * chord).map(|arc| arc.bounds());
    let also = also.iter().copied().filter(|point| (point - start.point).norm() < 4.0 * chord);
    Bounds::union(near.chain([Bounds::of(also.chain([start.point, end.point]))])).grown(0.16 * chord)
}

impl App {
    /// The lab's drawing area, with any drag followed. `joint` is where the joint is, if it shows.
    pub(super) fn lab_area(
        &mut self,
        ui: &mut Ui,
        joint: Option<Vector>,
        also_framed: &[Vector],
    ) -> (Response, Painter) {
        let study = self.study();
        let (response, painter) = self.lab.viewer.begin(ui, Panning::Modified, || subject(&study, also_framed));
        let (view, mut poses) = (self.lab.viewer.view, [study.family.start, study.family.end]);
        let under = |pointer: Pos2| {
            let ends = (0..2)
                .flat_map(|end| [(Grip::Point(end), poses[end].point), (Grip::Tangent(end), tip(poses[end], &view))]);
            let apart = joint
                .map(|joint| (Grip::Joint, joint))
                .into_iter()
                .chain(ends)
                .map(|(grip, place)| (grip, view.screen(place).distance(pointer)));
            apart.filter(|(_, apart)| *apart <= GRAB).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(grip, _)| grip)
        };
        if response.drag_started() && !self.lab.viewer.is_panning {
            self.lab.grip = ui.input(|input| input.pointer.press_origin()).and_then(under);
            self.lab.viewer.is_panning = self.lab.grip.is_none();
        }
        if response.hover_pos().and_then(under).is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
        }
        if ui.input(|input| input.key_pressed(egui::Key::Escape)) && self.lab.grip.take().is_some() {
            self.editor.history.abandon();
        }
        self.lab.grip.take_if(|_| !response.dragged());
        if let Some((grip, pointer)) = self.lab.grip.zip(response.interact_pointer_pos()) {
            let place = view.world(pointer);
            match grip {
                Grip::Joint => self.set_joint(study.share_nearest(place)),
                Grip::Point(end) => poses[end].point = view.tidy(place),
                Grip::Tangent(end) => {
                    poses[end].tangent = aimed(poses, end, place, ui.input(|input| input.modifiers.shift))
                }
            }
            if grip != Grip::Joint {
                self.change_lab(|scene| scene.set_family(Family::new(poses)));
            }
        }
        (response, painter)
    }

    pub(super) fn set_joint(&mut self, share: f64) {
        if share.is_finite() {
            self.lab.sweeping_since = None;
            self.change_lab(|scene| scene.joint = share);
        }
    }

    pub(super) fn lab_pen<'a>(&self, ui: &Ui, painter: &'a Painter) -> Pen<'a> {
        let mut pen = Pen::new(painter, self.lab.viewer.view, Palette::of(ui));
        grid::lines(&mut pen);
        pen
    }
}

/// The tangent at one end that points at `place`.
fn aimed(poses: [Pose; 2], end: usize, place: Vector, stepped: bool) -> Vector {
    let Some(free) = (place - poses[end].point).try_normalize(0.0) else { return poses[end].tangent };
    if stepped {
        return heading((free.y.atan2(free.x).to_degrees() / 15.0).round() * 15.0);
    }
    let (chord, other) = ((poses[1].point - poses[0].point).try_normalize(0.0).unwrap_or(free), poses[1 - end].tangent);
    let special = [chord * (2.0 * chord.dot(&other)) - other, other, chord, left_of(chord), -left_of(chord)];
    special.into_iter().find(|special| signed_angle(free, *special).abs().to_degrees() < SNAP_DEGREES).unwrap_or(free)
}

pub(super) fn draw(pen: &mut Pen, family: &Family) {
    let palette = pen.palette;
    for pose in [family.start, family.end] {
        let tip = tip(pose, &pen.view);
        pen.legs([[pose.point, tip]], Stroke::new(1.8, palette.accent));
        let (back, side) =
            (tip - pose.tangent * (9.0 * pen.view.pixel), left_of(pose.tangent) * (6.0 * pen.view.pixel));
        pen.convex(vec![tip + pose.tangent * (6.0 * pen.view.pixel), back - side, back + side], palette.accent);
        pen.dot(pose.point, 6.0, palette.canvas, Stroke::new(2.2, palette.accent));
    }
}

/// Text beside a point of the drawing, on the side that `away` points to.
pub(super) fn tag(pen: &mut Pen, point: Vector, away: Vector, text: &str, colour: Color32) {
    let away = away.try_normalize(0.0).unwrap_or(Vector::y()).cast::<f32>();
    let align = |part: f32| {
        if part > 0.4 {
            egui::Align::Min
        } else if part < -0.4 {
            egui::Align::Max
        } else {
            egui::Align::Center
        }
    };
    if let Some(position) = pen.position(point) {
        pen.sized_label(
            position + vec2(away.x, -away.y) * 11.0,
            Align2([align(away.x), align(-away.y)]),
            text,
            colour,
            14.0,
        );
    }
}

/// An angle's arc round `corner`, from one direction through a signed `turn`, with its name.
pub(super) fn angle(pen: &mut Pen, corner: Vector, from: Vector, turn: f64, radius: f64, name: &str) {
    /// A smaller angle, in radians, has no arc to draw.
    const LEAST_TURN: f64 = 1e-3;
    let (radius, colour) = (radius * pen.view.pixel, pen.palette.text);
    if let Some(from) = from.try_normalize(0.0).filter(|_| turn.abs() > LEAST_TURN) {
        let arc = Segment::bending(
            Pose { point: corner + from * radius, tangent: left_of(from) * turn.signum() },
            turn.signum() / radius,
            turn.abs() * radius,
        );
        pen.segment(&arc, Stroke::new(1.2, colour));
        tag(pen, arc.mid_pose().point, arc.mid_pose().point - corner, name, colour);
    }
}
