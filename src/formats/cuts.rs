//! The cuts of a program in space.

use super::gcode::Program;
use crate::arc::Segment;
use crate::document::FileError;
use crate::geometry::{Affine, Plane, Vector, resized};
use crate::inspect::{Move, Pace, Stroke, ToolState, Uncompensated};

pub(crate) struct Cuts<const D: usize> {
    pub strokes: Vec<Stroke<D>>,
    /// The moves between cuts.
    pub travel: Vec<[Vector<D>; 2]>,
}

impl<const D: usize> Cuts<D> {
    fn add_cut<const E: usize>(
        &mut self,
        step: &Move,
        segments: impl IntoIterator<Item = Segment<E>>,
    ) {
        self.strokes
            .extend(segments.into_iter().map(|segment| Stroke {
                segment: segment.mapped(&Affine::identity()),
                line: Some(step.line),
            }));
    }

    /// The program in space. A feed straight down from a rapid is a plunge, and no part of the cut.
    pub fn in_space(program: &Program) -> Result<Self, FileError> {
        let mut all = Self {
            strokes: Vec::new(),
            travel: Vec::new(),
        };
        let is_switched = program.moves.iter().any(|step| step.tool == ToolState::On);
        let mut was_travelling = true;
        for step in &program.moves {
            let plunges = was_travelling && step.arc.is_empty() && step.from.xy() == step.to.xy();
            let axis = 3 - step.plane[0] - step.plane[1];
            let cuts = step.pace == Pace::Feed && (step.tool == ToolState::On || !is_switched);
            was_travelling = !cuts;
            if step.compensation.is_some() {
                return Err(FileError::unsupported(format!(
                    "line {}: G41 and G42 cannot be measured against curves in space",
                    step.line
                )));
            }
            if !cuts || plunges {
                all.travel.push([step.from, step.to].map(resized));
            } else if step.arc.is_empty() {
                all.add_cut(step, Segment::line(step.from, step.to));
            } else if step.from[axis] == step.to[axis] {
                let lift = Plane::square_to(axis, step.from[axis]).lift();
                all.add_cut(step, step.arc.iter().map(|arc| arc.mapped(&lift)));
            } else {
                return Err(FileError::unsupported(format!(
                    "line {}: a helical move cannot be measured against curves in space",
                    step.line
                )));
            }
        }
        Ok(all)
    }
}

pub(crate) fn uncompensated(cause: Uncompensated) -> FileError {
    FileError::unsupported(match cause {
        Uncompensated::NoWidth(line) => format!(
            "line {line}: G41 and G42 move the tool by its radius, so the kerf must be given"
        ),
        Uncompensated::NoRoom(line) => {
            format!("line {line}: a tool as wide as the kerf cannot follow G41 or G42 here")
        }
    })
}
