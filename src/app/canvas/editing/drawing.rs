//! Follows the pointer while a drawing tool is in use. Clicks and drags add nodes to a sketch,
//! which is drawn as it grows and becomes an [`Edit`] when it is finished.

use egui::{Modifiers, PointerButton, Pos2, Response, Stroke};

use super::aim::Aim;
use super::handles::GRAB;
use super::snap::Snap;
use super::{Canvas, sketch};
use crate::app::canvas::{Pen, outline};
use crate::app::commands::{Commands, Tool};
use crate::app::state::fits::Fits;
use crate::app::state::{Snapping, State};
use crate::app::widgets::Choice;
use crate::curve::{Closure, Curve};
use crate::document::{Document, MirrorAxis};
use crate::edit::{Edit, PenNode, Select};
use crate::geometry::{Vector, resized, rounded};

/// A handle on the mirror axis is made square to it if the sine of its lean is less than this. More
/// makes a smooth join easier to hit, and a slight corner impossible.
const SQUARE_ENOUGH: f64 = 0.2;

impl Canvas {
    /// Where a drawing tool would put its next point. In space the point is as far from the viewer
    /// as the last one, or else as the middle of the drawing.
    pub(super) fn sketch_point<const D: usize>(
        &self,
        aim: &Aim,
        document: &Document,
        fits: &Fits<D>,
    ) -> (Vector<3>, Option<Snap>) {
        let view = &aim.view;
        let subject = view
            .orbit
            .filter(|orbit| !orbit.is_square() && !orbit.subject.is_empty())
            .map(|orbit| orbit.subject.centre());
        let from = self
            .sketch
            .last()
            .map(|node| node.point)
            .or(subject)
            .unwrap_or_default();
        let mut step = aim.place() - view.flat(from);
        let is_boxed = matches!(self.tool, Tool::Rectangle | Tool::Ellipse);
        let modifiers = if self.is_sketching() && !is_boxed {
            aim.modifiers
        } else {
            Modifiers::NONE
        };
        let snapping = Snapping {
            points: aim.snapping.points && self.tool.draws() || self.tool == Tool::Measure,
            ..aim.snapping
        };
        let (point, snap) = Aim {
            modifiers,
            snapping,
            ..*aim
        }
        .carry(from, step, fits, None, self.is_sketching() && !is_boxed);
        let point = resized(resized::<3, D>(point));
        if is_boxed && self.is_sketching() && aim.modifiers.shift {
            step = view.flat(point - from);
            return (
                from + view.lifted(step.map(|part| step.amax().copysign(part))),
                None,
            );
        }
        let is_near = |foot: &Vector<3>| view.locate(*foot).distance(aim.pointer) <= GRAB;
        let foot = document
            .axis
            .filter(|_| self.tool.draws() && self.tool != Tool::Axis)
            .map(|axis| axis.foot(point));
        foot.filter(is_near)
            .map_or((point, snap), |foot| (foot, None))
    }

    /// Whether a click at `pointer` would close the sketch.
    fn closes_sketch(&self, pointer: Pos2) -> bool {
        let has_room = self.sketch.len() > 2
            || self.sketch.len() == 2 && self.sketch.iter().any(|node| node.arm.is_some());
        has_room && self.view().locate(self.sketch[0].point).distance(pointer) <= GRAB
    }

    pub(super) fn follow_drawing<const D: usize>(
        &mut self,
        response: &Response,
        aim: &Aim,
        state: &State,
        fits: &Fits<D>,
        commands: &mut Commands,
    ) {
        let document = state.document();
        if response.secondary_clicked() {
            return commands.edit_all(self.put_tool_down(document));
        }
        let pressed_at = response.ctx.input(|input| input.pointer.press_origin());
        let is_dragged_out =
            self.tool == Tool::Pen || self.tool.takes_two_points() && !self.is_sketching();
        if let Some(pointer) = pressed_at
            .filter(|_| is_dragged_out && response.drag_started_by(PointerButton::Primary))
        {
            self.place_point(&Aim { pointer, ..*aim }, document, fits, commands);
            self.is_pulling = true;
        }
        if self.is_pulling && self.tool == Tool::Pen {
            self.pull_arm(aim, document);
        }
        if response.clicked() || response.drag_stopped_by(PointerButton::Primary) {
            // A click that slips a little is still a click.
            if !std::mem::take(&mut self.is_pulling)
                || self.tool.takes_two_points() && self.is_sketching()
            {
                self.place_point(aim, document, fits, commands);
            }
        }
    }

    /// Gives the pen's last node a handle at the pointer.
    fn pull_arm(&mut self, aim: &Aim, document: &Document) -> Option<()> {
        let node = self.sketch.last_mut()?;
        let view = &aim.view;
        let reach = aim.place() - view.flat(node.point);
        let arm = view.lifted(if aim.modifiers.shift {
            super::stepped_direction(reach) * reach.norm()
        } else {
            view.tidy(reach)
        });
        let grab = f64::from(GRAB) * view.pixel;
        // The two halves of a symmetric shape meet smoothly only if this is square to the axis.
        let axis = document
            .axis
            .filter(|axis| axis.live && (axis.foot(node.point) - node.point).norm() < view.pixel);
        let square = axis
            .map(|axis| axis.normal() * axis.normal().dot(&arm))
            .filter(|square| (square - arm).norm() <= grab.max(SQUARE_ENOUGH * arm.norm()));
        node.arm = Some(square.unwrap_or(arm)).filter(|arm| arm.norm() > grab / 2.0);
        Some(())
    }

    fn place_point<const D: usize>(
        &mut self,
        aim: &Aim,
        document: &Document,
        fits: &Fits<D>,
        commands: &mut Commands,
    ) {
        let (point, _) = self.sketch_point(aim, document, fits);
        let is_repeated = self.sketch.last().is_some_and(|last| {
            last.point == point
                || self.view().locate(last.point).distance(aim.pointer) <= GRAB / 2.0
        });
        if self.closes_sketch(aim.pointer) {
            commands.edit_all(self.finish_sketch(Closure::Closed, document));
        } else if is_repeated {
            // This is the second half of a double click.
            commands.edit_all(self.finish_sketch(Closure::Open, document));
        } else {
            self.sketch.push(PenNode::corner(point));
            if self.tool.takes_two_points() && self.sketch.len() == 2 {
                commands.edit_all(self.finish_sketch(Closure::Open, document));
                self.sketch.clear();
            }
        }
    }

    fn sketched(&self, nodes: &[PenNode], closure: Closure) -> Option<Curve<3>> {
        sketch::curve(self.tool, nodes, closure, self.view(), self.settings)
    }

    /// Returns the edits that add the sketch, if it has enough points.
    pub(super) fn finish_sketch(&mut self, closure: Closure, document: &Document) -> Vec<Edit> {
        let edits = match (self.sketched(&self.sketch, closure), &self.sketch[..]) {
            (Some(curve), _) => {
                let stem = if self.tool == Tool::Pen {
                    "path".to_owned()
                } else {
                    self.tool.label().to_lowercase()
                };
                // A new shape is selected, so that its size can be typed at once.
                let mut edits = vec![Edit::Draw { stem, curve }];
                if self.tool.takes_two_points() {
                    edits.push(Edit::Select(Select::ActiveCurve));
                }
                edits
            }
            (None, [from, to]) if self.tool == Tool::Axis => {
                let step = to.point - from.point;
                let degrees = rounded(step.y.atan2(step.x).to_degrees().rem_euclid(180.0), 4);
                vec![Edit::SetAxis(Some(MirrorAxis {
                    point: from.point.xy().into(),
                    degrees,
                    live: document.axis.is_some_and(|axis| axis.live),
                }))]
            }
            (None, _) => return Vec::new(),
        };
        // A shape is then sized and placed, and a curve has its nodes adjusted.
        self.start_afresh(if self.tool.takes_two_points() {
            Tool::Select
        } else {
            Tool::Nodes
        });
        edits
    }

    pub(super) fn draw_sketch(&self, pen: &mut Pen, pointer: Option<Pos2>, document: &Document) {
        let accent = pen.palette.accent;
        let faint = Stroke::new(1.0, accent.gamma_multiply(0.6));
        let closure = Closure::from_closed(
            !self.is_pulling && pointer.is_some_and(|pointer| self.closes_sketch(pointer)),
        );
        let awaits_point = self.tool.draws()
            && !closure.is_closed()
            && !(self.is_pulling && self.tool == Tool::Pen);
        let next = self.pointer.filter(|next| {
            awaits_point && self.sketch.last().is_none_or(|last| last.point != *next)
        });
        let nodes: Vec<PenNode> = self
            .sketch
            .iter()
            .copied()
            .chain(next.map(PenNode::corner))
            .collect();
        if matches!(self.tool, Tool::Spline | Tool::Axis) {
            pen.polyline(nodes.iter().map(|node| node.point), faint);
        }
        let curve = self.sketched(&nodes, closure);
        let image = curve
            .as_ref()
            .zip(document.axis.filter(|axis| axis.live))
            .map(|(curve, axis)| curve.mapped(&axis.mirroring().affine()));
        let [chain, image] = [curve, image].map(|curve| curve?.chain(pen.view.pixel).ok());
        for (chain, colour) in [(&image, pen.palette.weak), (&chain, pen.palette.curve)] {
            if let Some(chain) = chain {
                outline(pen, chain, Stroke::new(1.8, colour));
            }
        }
        for node in &nodes {
            if let Some(arm) = node.arm {
                pen.legs([[node.point - arm, node.point + arm]], faint);
                for tip in [node.point - arm, node.point + arm] {
                    pen.disc(tip, 3.0, accent);
                }
            }
            pen.dot(
                node.point,
                4.0,
                pen.palette.canvas,
                Stroke::new(1.6, accent),
            );
        }
        if let Some((chain, pointer)) = chain.zip(pointer).filter(|_| self.tool.takes_two_points())
        {
            let size = pen.viewport.shadow(&chain.extent()).size();
            let text = format!(
                "{} × {}",
                pen.digits.coordinate(size.x),
                pen.digits.length(size.y)
            );
            // It goes on the way that the drag has taken, which is off the shape.
            let away = pointer
                - pen
                    .view
                    .screen(pen.viewport.shadow(&chain.extent()).centre());
            pen.callout(pointer, away, text, pen.palette.text);
        }
    }
}

/// Draws the mirror axis across the view, as a centre line.
pub(super) fn draw_axis(pen: &mut Pen, axis: &MirrorAxis) {
    let middle = axis.foot(pen.view.lifted(pen.view.centre));
    let reach = axis.direction() * pen.viewport.window.diagonal();
    if pen.viewport.grown(reach.norm()).contains(middle) {
        let ends = [middle - reach, middle + reach].map(|end| pen.view.locate(end));
        let colour = if axis.live {
            pen.palette.comb
        } else {
            pen.palette.weak
        };
        pen.add(egui::Shape::dashed_line_with_offset(
            &ends,
            Stroke::new(1.3, colour),
            &[14.0, 2.0],
            &[5.0, 5.0],
            0.0,
        ));
    }
}
