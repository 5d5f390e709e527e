//! One move of a program, as the reader of G-code gives it, and the strokes that it cuts.

use super::Chording;
use crate::arc::Segment;
use crate::curve::Hand;
use crate::geometry::{Affine, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Pace {
    Rapid,
    /// A rapid of a drilling cycle, within its own hole.
    InHole,
    /// A rapid to or from a place that only the machine knows.
    Homing,
    Feed,
}

/// The rate that the program has set for its feeds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Feed {
    Missing,
    /// The machine supplies it.
    OfMachine,
    /// In millimetres a minute.
    Rate(f64),
    /// So many such moves take a minute, as under G93.
    Inverse(f64),
}

/// The spindle, the beam or the extruder.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum ToolState {
    /// The program has not yet said.
    #[default]
    Unstated,
    On,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum HoleCycle {
    Drilling,
    /// It needs a hole to be there already.
    Tapping,
}

/// What G41 or G42 does to the tool.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Offsetting {
    pub hand: Hand,
    /// In millimetres. `None` is the radius of the tool, from the machine's table.
    pub radius: Option<f64>,
    /// Whether the first move ends square to the second, as on Fanuc. Otherwise their corner is taken like any other.
    pub enters_squarely: bool,
}

/// Its lengths are in millimetres.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Move {
    /// Counted from 1.
    pub line: usize,
    pub from: Vector<3>,
    pub to: Vector<3>,
    /// Whether the program has given the Z of `from`, and of `to`.
    pub knows_z: [bool; 2],
    /// Whether it starts at an X or a Y that only the machine knows.
    pub is_lost: bool,
    /// For an arc: its parts of at most three quarters of a turn, in the coordinates of its plane.
    pub arc: Box<[Segment]>,

    /// The axes of that plane.
    pub plane: [usize; 2],
    pub pace: Pace,
    pub tool: ToolState,
    /// Moves with the same number are made with the same tool.
    pub tool_id: u16,
    /// The cycle that it is a part of.
    pub cycle: Option<HoleCycle>,
    pub feed: Feed,
    pub compensation: Option<Offsetting>,
}

impl Move {
    pub fn is_sideways(&self) -> bool {
        self.from.xy() != self.to.xy() || !self.arc.is_empty()
    }

    /// For an arc: the radius that it starts with, and the angle that it turns through.
    pub fn radius_and_sweep(&self) -> Option<(f64, f64)> {
        let radius = self.arc.first()?.radius()?;
        Some((radius, self.arc.iter().map(|part| part.sweep().abs()).sum()))
    }

    /// How many lines a controller with this `chording` makes of it.
    pub fn chord_count(&self, chording: Option<Chording>) -> usize {
        self.radius_and_sweep()
            .zip(chording)
            .map_or(1, |((radius, sweep), chording)| {
                chording.count(radius, sweep)
            })
    }

    fn rise(&self) -> Vector<3> {
        let mut rise = self.to - self.from;
        (rise[self.plane[0]], rise[self.plane[1]]) = (0.0, 0.0);
        rise
    }

    pub(super) fn length(&self) -> f64 {
        self.radius_and_sweep()
            .map_or((self.to - self.from).norm(), |(radius, sweep)| {
                (radius * sweep).hypot(self.rise().norm())
            })
    }

    /// `point` with its coordinates in the plane of the arc replaced.
    fn placed_in_plane(&self, mut point: Vector<3>, within: Vector) -> Vector<3> {
        (point[self.plane[0]], point[self.plane[1]]) = (within.x, within.y);
        point
    }

    /// The point `share` of the way along.
    pub fn point(&self, share: f64) -> Vector<3> {
        let on_chord = self.from.lerp(&self.to, share);
        // The parts of an arc turn alike. A line after them only mends a radius that is wrong.
        let parts = self.arc.iter().filter(|part| !part.is_line()).count();
        if parts == 0 || share >= 1.0 {
            return on_chord;
        }
        let along = share * parts as f64;
        self.placed_in_plane(on_chord, self.arc[along as usize].point(along.fract()))
    }

    /// The directions in which an arc starts and ends.
    pub(super) fn arc_directions(&self) -> [Vector<3>; 2] {
        let round: f64 = self.arc.iter().map(Segment::length).sum();
        [
            self.arc[0].tangent,
            self.arc[self.arc.len() - 1].end_pose().tangent,
        ]
        .map(|tangent| {
            self.placed_in_plane(self.rise(), tangent * round)
                .normalize()
        })
    }

    /// The lowest Z that it is known to reach.
    pub fn lowest(&self) -> Option<f64> {
        // An upright arc may dip below both its ends.
        let upright = self
            .plane
            .iter()
            .position(|axis| *axis == 2)
            .filter(|_| self.knows_z[0]);
        [self.from.z, self.to.z]
            .into_iter()
            .zip(self.knows_z)
            .filter_map(|(z, is_known)| is_known.then_some(z))
            .chain(
                upright
                    .into_iter()
                    .flat_map(|axis| self.arc.iter().map(move |part| part.bounds().min[axis])),
            )
            .reduce(f64::min)
    }

    pub fn length_in_plan(&self) -> f64 {
        self.plan()
            .iter()
            .map(|stroke| stroke.segment.length())
            .sum()
    }

    /// `segment` as a stroke that this move cuts.
    pub(super) fn stroke<const D: usize>(&self, segment: Segment<D>) -> Stroke<D> {
        Stroke {
            segment,
            line: Some(self.line),
            heights: None,
        }
    }

    /// `segments` as the strokes of this move, which rises or falls evenly along them.
    pub(super) fn strokes(&self, segments: &[Segment]) -> Vec<Stroke> {
        let total: f64 = segments.iter().map(Segment::length).sum();
        let mut walked = 0.0;
        let stroke = |segment: &Segment| {
            let lengths = [walked, walked + segment.length()];
            walked = lengths[1];
            let heights =
                lengths.map(|length| self.from.z + (self.to.z - self.from.z) * length / total);
            Stroke {
                heights: self.knows_z[0].then_some(heights),
                ..self.stroke(*segment)
            }
        };
        segments.iter().map(stroke).collect()
    }

    /// The move seen from above.
    pub fn plan(&self) -> Vec<Stroke> {
        /// An upright arc is followed by so many lines to each of its parts.
        const STEPS: usize = 12;
        if self.arc.is_empty() {
            return self.strokes(Segment::line(self.from.xy(), self.to.xy()).as_slice());
        }
        if self.plane == [0, 1] {
            return self.strokes(&self.arc);
        }
        let count = STEPS * self.arc.len();
        let points: Vec<Vector<3>> = (0..=count)
            .map(|step| self.point(step as f64 / count as f64))
            .collect();
        let stroke = |[from, to]: &[Vector<3>; 2]| {
            Some(Stroke {
                heights: self.knows_z[0].then_some([from.z, to.z]),
                ..self.stroke(Segment::line(from.xy(), to.xy())?)
            })
        };
        points.array_windows().filter_map(stroke).collect()
    }
}

/// One line or arc that a toolpath cuts.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Stroke<const D: usize = 2> {
    pub segment: Segment<D>,
    /// The line of the G-code file that it comes from.
    pub line: Option<usize>,
    /// For one that is seen from above: the Z of its two ends in millimetres, if the program gives that.
    pub heights: Option<[f64; 2]>,
}

impl<const D: usize> From<Segment<D>> for Stroke<D> {
    fn from(segment: Segment<D>) -> Self {
        Self {
            segment,
            line: None,
            heights: None,
        }
    }
}

impl Stroke {
    /// The same stroke in space, at z = 0.
    pub fn lifted(&self) -> Stroke<3> {
        Stroke {
            segment: self.segment.mapped(&Affine::identity()),
            line: self.line,
            heights: None,
        }
    }

    /// Its Z where it comes nearest to `point`.
    pub fn height_at(&self, point: Vector) -> Option<f64> {
        self.heights.map(|[from, to]| {
            if from == to {
                from
            } else {
                from + (to - from) * self.segment.share_of(point)
            }
        })
    }

    /// The same along `segment`, which is a part of it.
    pub fn part(&self, segment: Segment) -> Self {
        let heights = self
            .height_at(segment.start)
            .zip(self.height_at(segment.end));
        Self {
            segment,
            line: self.line,
            heights: heights.map(Into::into),
        }
    }
}

/// Why the path of the tool is not known on a line of the program.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum UnknownPath {
    #[error("line {0}: G41 and G42 move the tool by its radius, so the kerf must be given")]
    NoWidth(usize),
    #[error("line {0}: a tool as wide as the kerf cannot follow G41 or G42 here")]
    NoRoom(usize),
    #[error(
        "line {0}: it ends G41 or G42 with no move in X or Y, so the tool goes sideways in the cut; give it a lead-out"
    )]
    NoLeadOut(usize),
    #[error("line {0}: G41 and G42 cannot be measured against curves in space")]
    CompensatedInSpace(usize),
    #[error("line {0}: a helical move cannot be measured against curves in space")]
    Helical(usize),
    #[error("line {0}: it cuts from a place that only the machine knows")]
    Lost(usize),
}
