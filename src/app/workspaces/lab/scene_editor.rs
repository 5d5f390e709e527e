//! The lab's copy of its scene, and the drags that change it.

use std::sync::Arc;

use egui::{CursorIcon, Painter, Pos2, Response, Ui};

use super::ends::{LABEL_SIZE, grabbed, tip};
use super::symbols::Symbol;
use crate::app::canvas::{Panning, Pen, Viewer, grid, stepped_direction};
use crate::app::widgets::theme::Palette;
use crate::arc::{Family, JointRule};
use crate::document::LabScene;
use crate::geometry::{Bounds, Pose, Vector, left_of, signed_angle};
use crate::measure::BiarcAnalysis;

/// The seconds that the joint takes to sweep there and back.
const SWEEP_SECONDS: f64 = 7.0;

/// The pages change `scene` during a frame, and the lab then asks for that as one edit.
#[derive(Default)]
pub(crate) struct SceneEditor {
    pub scene: LabScene,
    pub viewer: Viewer,
    /// The rule that was picked last.
    pub(super) rule: Option<JointRule>,
    /// The symbol of a formula that the pointer is on.
    pub marked: Option<Symbol>,
    /// Whether the figures that would answer an exercise are held back.
    pub(super) hides_answers: bool,
    /// When the joint began to sweep, by egui's clock.
    pub sweeping_since: Option<f64>,
    /// The analysis of the family, and the scene that it was made for.
    analysed: Option<(LabScene, Arc<BiarcAnalysis>)>,
    grip: Option<Grip>,
    /// The scene as it was when the drag began.
    before_drag: LabScene,
    /// Whether Esc has just given up a drag.
    pub(super) has_abandoned_drag: bool,
}

impl SceneEditor {
    /// It is made again only when the ends or the reference have changed.
    pub fn analysis(&mut self) -> Arc<BiarcAnalysis> {
        let key = LabScene {
            joint: 0.0,
            ..self.scene.clone()
        };
        self.analysed.take_if(|(scene, _)| *scene != key);
        let analyse = || {
            let analysis = BiarcAnalysis::new(key.family(), key.reference_chain());
            (key, Arc::new(analysis))
        };
        self.analysed.get_or_insert_with(analyse).1.clone()
    }

    pub(super) fn set_ends(&mut self, start: Pose, end: Pose) {
        self.scene.set_family(Family::new([start, end]));
    }

    /// Turns the tangents to α and β.
    pub(super) fn set_angles(&mut self, angles: [f64; 2]) {
        self.scene
            .set_family(self.scene.family().with_angles(angles));
    }

    /// The rule that the map and the formulas are about.
    pub(super) fn rule(&self) -> JointRule {
        self.rule.unwrap_or(JointRule::EqualChords)
    }

    /// Chooses `rule`, and moves the joint to where that puts it, unless that would answer an exercise.
    pub(super) fn pick(&mut self, rule: JointRule) {
        self.rule = Some(rule);
        if let Some(share) = self
            .analysis()
            .joint_of(rule)
            .filter(|_| !self.hides_answers)
        {
            self.set_joint(share);
        }
    }

    /// The joint's share: the scene's, or wherever the sweep has got to.
    pub(super) fn shown_joint(&self, ui: &Ui) -> f64 {
        let Some(since) = self.sweeping_since else {
            return self.scene.joint;
        };
        ui.ctx().request_repaint();
        let sweeps = (ui.input(|input| input.time) - since) / SWEEP_SECONDS;
        0.5 - 0.48 * (sweeps * std::f64::consts::TAU + 1.5).cos()
    }

    /// The lab's drawing area, with any drag followed. `joint` is where the joint is, if it shows.
    pub(super) fn drawing_area(
        &mut self,
        ui: &mut Ui,
        joint: Option<Vector>,
        also_framed: &[Vector],
    ) -> (Response, Painter) {
        let analysis = self.analysis();
        let (response, painter) = self
            .viewer
            .begin(ui, Panning::Modified, || subject(&analysis, also_framed));
        let view = self.viewer.view;
        let mut poses = [analysis.family.start, analysis.family.end];
        let under = |pointer: Pos2| {
            let ends = (0..2).flat_map(|end| {
                [
                    (Grip::Point(end), poses[end].point),
                    (Grip::Tangent(end), tip(poses[end], &view)),
                ]
            });
            let joint = joint.map(|joint| (Grip::Joint, joint));
            grabbed(joint.into_iter().chain(ends), &view, pointer)
        };
        if response.drag_started() && !self.viewer.is_panning {
            self.grip = ui
                .input(|input| input.pointer.press_origin())
                .and_then(under);
            self.viewer.is_panning = self.grip.is_none();
            self.before_drag = self.scene.clone();
        }
        if response.hover_pos().and_then(under).is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
        }
        if ui.input(|input| input.key_pressed(egui::Key::Escape)) && self.grip.take().is_some() {
            self.scene = self.before_drag.clone();
            self.has_abandoned_drag = true;
        }
        self.grip.take_if(|_| !response.dragged());
        if let Some((grip, pointer)) = self.grip.zip(response.interact_pointer_pos()) {
            let place = view.world(pointer);
            match grip {
                Grip::Joint => self.set_joint(analysis.family.share_nearest(place)),
                Grip::Point(end) => poses[end].point = view.tidy(place),
                Grip::Tangent(end) => {
                    poses[end].tangent =
                        aimed(poses, end, place, ui.input(|input| input.modifiers.shift))
                }
            }
            if grip != Grip::Joint {
                self.scene.set_family(Family::new(poses));
            }
        }
        (response, painter)
    }

    pub(super) fn set_joint(&mut self, share: f64) {
        if share.is_finite() {
            self.sweeping_since = None;
            self.scene.joint = self.scene.family().wrapped(share);
        }
    }

    pub(super) fn pen<'a>(&self, ui: &Ui, painter: &'a Painter) -> Pen<'a> {
        let mut pen = Pen::new(painter, self.viewer.view, Palette::of(ui));
        grid::lines(&mut pen);
        pen.label_size = LABEL_SIZE;
        pen
    }
}

/// A dragged tangent snaps to a special case within this many degrees. More makes those easier to
/// find by hand, and the cases beside them harder.
const SNAP_DEGREES: f64 = 1.0;

/// What is being dragged.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Grip {
    /// 0 for the start and 1 for the end.
    Point(usize),
    Tangent(usize),
    Joint,
}

/// A box that holds the data with room for its biarcs.
fn subject(analysis: &BiarcAnalysis, also: &[Vector]) -> Bounds {
    let Family { start, end } = analysis.family;
    let chord = (end.point - start.point).norm();
    let arcs = analysis
        .path(0.5)
        .into_iter()
        .chain(analysis.bounding_arcs().into_iter().flatten());
    let near = arcs
        .filter(|arc| arc.length() < 4.0 * chord)
        .map(|arc| arc.bounds());
    let also = also
        .iter()
        .copied()
        .filter(|point| (point - start.point).norm() < 4.0 * chord);
    let tips = [start, end].map(|pose| pose.point + pose.tangent * (0.25 * chord));
    Bounds::union(near.chain([Bounds::of(also.chain([start.point, end.point]).chain(tips))]))
        .grown(0.2 * chord)
}

/// The tangent at one end that points at `place`.
fn aimed(poses: [Pose; 2], end: usize, place: Vector, stepped: bool) -> Vector {
    let Some(free) = (place - poses[end].point).try_normalize(0.0) else {
        return poses[end].tangent;
    };
    if stepped {
        return stepped_direction(free);
    }
    let chord = (poses[1].point - poses[0].point)
        .try_normalize(0.0)
        .unwrap_or(free);
    let other = poses[1 - end].tangent;
    let special = [
        chord * (2.0 * chord.dot(&other)) - other,
        other,
        chord,
        left_of(chord),
        -left_of(chord),
    ];
    special
        .into_iter()
        .find(|special| signed_angle(free, *special).abs().to_degrees() < SNAP_DEGREES)
        .unwrap_or(free)
}
