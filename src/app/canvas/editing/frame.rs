//! The frame round a selection, whose corners scale it and whose knob turns it.

use egui::{Pos2, Stroke};

use super::gesture::Target;
use super::handles::GRAB;
use crate::app::canvas::pen::Pen;
use crate::app::canvas::view::View;
use crate::edit::Selection;
use crate::geometry::{Bounds, Vector};

/// In screen points: the frame's distance from the points, and the knob's from the frame.
const CLEARANCE: f64 = 20.0;
const STALK: f64 = 22.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grip {
    /// Counter-clockwise from the bottom left.
    Corner(usize),
    Knob,
}

pub(super) struct Frame {
    /// The box round the selected points, on the plane of view.
    bounds: Bounds,
    view: View,
}

fn corner(bounds: &Bounds, index: usize) -> Vector {
    [
        bounds.min,
        [bounds.max.x, bounds.min.y].into(),
        bounds.max,
        [bounds.min.x, bounds.max.y].into(),
    ][index % 4]
}

impl Frame {
    /// `None` if the selection has no size on screen.
    pub fn new(selection: &Selection, view: View) -> Option<Self> {
        let bounds = view.viewport(0.0).shadow(&selection.bounds);
        (!bounds.is_empty() && bounds.diagonal() > view.pixel).then_some(Self { bounds, view })
    }

    pub fn place(&self, grip: Grip) -> Vector {
        let outer = self.bounds.grown(CLEARANCE * self.view.pixel);
        match grip {
            Grip::Corner(index) => corner(&outer, index),
            Grip::Knob => [outer.centre().x, outer.max.y + STALK * self.view.pixel].into(),
        }
    }

    /// The corner of the points themselves that a grip drags, and the one that stays.
    pub fn diagonal(&self, index: usize) -> [Vector; 2] {
        [index, index + 2].map(|index| corner(&self.bounds, index))
    }

    pub fn hit(&self, pointer: Pos2) -> Option<Grip> {
        (0..4)
            .map(Grip::Corner)
            .chain([Grip::Knob])
            .find(|grip| self.view.screen(self.place(*grip)).distance(pointer) <= GRAB)
    }

    pub fn draw(&self, pen: &mut Pen, hot: Target) {
        let palette = pen.palette;
        let knob = self.place(Grip::Knob);
        let faint = Stroke::new(1.0, palette.weak.gamma_multiply(0.55));
        let firm = Stroke::new(1.3, palette.text);
        let fill = |grip: Grip| {
            if hot == Target::Frame(grip) {
                palette.accent
            } else {
                palette.canvas
            }
        };
        pen.polyline((0..=4).map(|index| self.place(Grip::Corner(index))), faint);
        pen.legs(
            [[knob, knob - Vector::y() * (STALK * self.view.pixel)]],
            faint,
        );
        for grip in (0..4).map(Grip::Corner) {
            pen.square(self.place(grip), 3.5, fill(grip), firm);
        }
        pen.dot(knob, 4.5, fill(Grip::Knob), firm);
    }
}
