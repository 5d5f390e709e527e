//! Follows a program as a controller would, and lists its moves in millimetres.

use std::f64::consts::TAU;

use super::words::Words;
use super::{GRBL_FULL_CIRCLE, grbl_refuses};
use crate::arc::Segment;
use crate::document::FileError;
use crate::formats::limits::{MAX_OUTPUT_SEGMENTS, too_many_segments};
use crate::formats::lines::numbered_lines;
use crate::geometry::{Pose, Vector, left_of, signed_angle};

/// A radius that falls short of spanning its chord by this share, or by the rounding of three
/// decimals, makes half a circle.
const SHORT_RADIUS: f64 = 1e-3;

/// Codes that move nothing and change no geometry, in tenths.
const HARMLESS: &[u32] = &[
    40, 90, 150, 400, 430, 431, 490, 500, 610, 611, 640, 690, 930, 940, 950, 960, 970, 980, 990,
    281, 301,
];

#[derive(Clone, Debug)]
pub(crate) struct Move {
    /// Counted from 1.
    pub line: usize,
    pub from: Vector<3>,
    pub to: Vector<3>,
    /// For an arc: its parts of at most three quarters of a turn, in the coordinates of its plane.
    pub arc: Vec<Segment>,
    /// The axes of that plane.
    pub plane: [usize; 2],
    pub cuts: bool,
    /// Why grbl would refuse or misread it.
    pub objection: Option<String>,
}

impl Move {
    /// The move seen from above.
    pub fn plan(&self) -> Vec<Segment> {
        if self.plane == [0, 1] && !self.arc.is_empty() {
            return self.arc.clone();
        }
        // An upright arc is seen as a line, out to where it turns back.
        let place = |along: Vector| {
            Vector::<2>::from_fn(|axis, _| {
                self.plane
                    .iter()
                    .position(|own| *own == axis)
                    .map_or(self.from[axis], |index| along[index])
            })
        };
        let turns = self
            .arc
            .iter()
            .flat_map(Segment::shallow_parts)
            .flat_map(|part| [place(part.mid_pose().point), place(part.end)]);
        let mut points: Vec<Vector> = [self.from.xy()]
            .into_iter()
            .chain(turns)
            .chain([self.to.xy()])
            .collect();
        points.dedup();
        points
            .windows(2)
            .filter_map(|leg| Segment::line(leg[0], leg[1]))
            .collect()
    }
}

pub(crate) struct Program {
    pub moves: Vec<Move>,
    pub notices: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    None,
    Rapid,
    Line,
    Clockwise,
    CounterClockwise,
}

struct Controller {
    /// Where the tool is, and where the program's zero is.
    here: Vector<3>,
    zero: Vector<3>,
    mode: Mode,
    plane: [usize; 2],
    millimetres: Option<f64>,
    incremental: bool,
    absolute_centres: bool,
    /// `None` until the program says.
    tool_on: Option<bool>,
    has_power: bool,
    work_offset: Option<u32>,
    moves: Vec<Move>,
}

pub(crate) fn read(text: &str) -> Result<Program, FileError> {
    let mut controller = Controller {
        here: Vector::zeros(),
        zero: Vector::zeros(),
        mode: Mode::None,
        plane: [0, 1],
        millimetres: None,
        incremental: false,
        absolute_centres: false,
        tool_on: None,
        has_power: true,
        work_offset: None,
        moves: Vec::new(),
    };
    // Moves made with the tool off, which count as cuts after all if it is never turned on.
    let mut idle = Vec::new();
    let mut ever_on = false;
    for (line, number) in numbered_lines(text) {
        let before = controller.moves.len();
        let words =
            Words::parse(line).and_then(|words| controller.obey(&words, number).map(|()| words));
        let words = words.map_err(|cause| FileError::invalid(format!("line {number}: {cause}")))?;
        let working = controller.tool_on == Some(true) && controller.has_power;
        ever_on |= working;
        idle.extend((before..controller.moves.len()).filter(|_| !working));
        if controller.moves.len() > MAX_OUTPUT_SEGMENTS {
            return Err(too_many_segments());
        }
        if words.m_codes.iter().any(|code| matches!(code, 2 | 30)) {
            break;
        }
    }
    let mut moves = controller.moves;
    let mut notices = Vec::new();
    for index in idle.into_iter().filter(|_| ever_on) {
        moves[index].cuts = false;
    }
    if controller.millimetres.is_none() {
        notices.push("the program states no units, so mm were assumed".to_owned());
    }
    Ok(Program { moves, notices })
}

impl Controller {
    fn obey(&mut self, words: &Words, line: usize) -> Result<(), String> {
        if words.m_codes.iter().any(|code| matches!(code, 97..=99))
            || words.get('O').is_some() && !self.moves.is_empty()
        {
            return Err("subprograms are not understood".to_owned());
        }
        if let Some(axis) = "ABCUVW"
            .chars()
            .find(|axis| words.get(*axis).is_some_and(|value| value != 0.0))
        {
            return Err(format!("the {axis} axis is not understood"));
        }
        self.has_power = words.get('S').map_or(self.has_power, |power| power > 0.0);
        self.tool_on = words
            .m_codes
            .iter()
            .rfind(|code| matches!(code, 3..=5))
            .map(|code| *code != 5)
            .or(self.tool_on);
        words
            .g_codes
            .iter()
            .try_for_each(|code| self.set_mode(*code))?;
        let scale = self.millimetres.unwrap_or(1.0);
        let axes = ['X', 'Y', 'Z'].map(|letter| words.get(letter).map(|value| value * scale));
        let has = |codes: &[u32]| words.g_codes.iter().any(|code| codes.contains(code));
        if has(&[920]) {
            for (axis, given) in axes.into_iter().enumerate() {
                self.zero[axis] = given.map_or(self.zero[axis], |value| self.here[axis] - value);
            }
            return Ok(());
        }
        let is_arc = matches!(self.mode, Mode::Clockwise | Mode::CounterClockwise);
        // A dwell, or a move to a place in machine coordinates, which is never part of the cut.
        if has(&[40, 280, 300, 530])
            || axes == [None; 3]
                && !(is_arc && "IJK".chars().any(|letter| words.get(letter).is_some()))
        {
            return Ok(());
        }
        if self.mode == Mode::None {
            return Err("a move is given before any of G0, G1, G2 or G3".to_owned());
        }
        let base = if self.incremental {
            self.here
        } else {
            self.zero
        };
        let to = Vector::<3>::from_fn(|axis, _| {
            axes[axis].map_or(self.here[axis], |value| base[axis] + value)
        });
        let mut next = Move {
            line,
            from: self.here,
            to,
            arc: Vec::new(),
            plane: self.plane,
            cuts: self.mode != Mode::Rapid,
            objection: None,
        };
        if is_arc {
            self.bend(&mut next, words, scale)?;
        }
        self.here = to;
        self.moves.push(next);
        Ok(())
    }

    fn set_mode(&mut self, code: u32) -> Result<(), String> {
        match code {
            0 => self.mode = Mode::Rapid,
            10 => self.mode = Mode::Line,
            20 => self.mode = Mode::Clockwise,
            30 => self.mode = Mode::CounterClockwise,
            800 => {
                self.mode = if self.mode == Mode::Rapid {
                    Mode::Rapid
                } else {
                    Mode::None
                }
            }
            170 => self.plane = [0, 1],
            180 => self.plane = [2, 0],
            190 => self.plane = [1, 2],
            200 | 700 => self.millimetres = Some(25.4),
            210 | 710 => self.millimetres = Some(1.0),
            900 | 910 => self.incremental = code == 910,
            901 | 911 => self.absolute_centres = code == 901,
            921 | 922 => self.zero = Vector::zeros(),
            280 | 300 | 530 | 920 => {}
            540..=593
                if self.work_offset.replace(code).unwrap_or(540) == code
                    || !self.moves.iter().any(|done| done.cuts) => {}
            _ if HARMLESS.contains(&code) => {}
            _ => {
                return Err(format!(
                    "G{} changes the geometry and is not understood",
                    f64::from(code) / 10.0
                ));
            }
        }
        Ok(())
    }

    fn in_plane(&self, point: Vector<3>) -> Vector {
        self.plane.map(|axis| point[axis]).into()
    }

    fn centre(
        &self,
        [from, to]: [Vector; 2],
        words: &Words,
        scale: f64,
        turn: f64,
    ) -> Result<Vector, String> {
        let offsets = self
            .plane
            .map(|axis| words.get(['I', 'J', 'K'][axis]).map(|value| value * scale));
        if offsets != [None; 2] {
            let base = if self.absolute_centres {
                self.in_plane(self.zero)
            } else {
                from
            };
            return Ok(base + Vector::from(offsets.map(|offset| offset.unwrap_or(0.0))));
        }
        let radius = words.get('R').ok_or("an arc needs a centre or a radius")? * scale;
        let half = (to - from) / 2.0;
        if half.norm() == 0.0
            || radius.abs() < half.norm() * (1.0 - SHORT_RADIUS) - SHORT_RADIUS * scale
        {
            return Err(format!(
                "no arc of radius {} mm joins these two points",
                radius.abs()
            ));
        }
        let height = (radius * radius - half.norm_squared()).max(0.0).sqrt();
        Ok(from + half + left_of(half.normalize()) * (height * turn * radius.signum()))
    }

    /// Makes an arc of `next`. Where its two radii differ, it follows the start's radius to its
    /// middle and then heads for the end.
    fn bend(&self, next: &mut Move, words: &Words, scale: f64) -> Result<(), String> {
        let turn = if self.mode == Mode::Clockwise {
            -1.0
        } else {
            1.0
        };
        let [from, to] = [next.from, next.to].map(|point| self.in_plane(point));
        let centre = self.centre([from, to], words, scale, turn)?;
        let radii = [from, to].map(|end| (end - centre).norm());
        if radii[0] == 0.0 {
            return Err("the arc's centre is at its start".to_owned());
        }
        let mut sweep = (signed_angle(from - centre, to - centre) * turn).rem_euclid(TAU);
        if grbl_refuses(radii) {
            next.objection = Some(format!(
                "grbl would refuse it (error 33): its radii differ by {:.4} mm",
                (radii[0] - radii[1]).abs()
            ));
        } else if words.get('R').is_some_and(|radius| {
            (radius * scale).abs() < radii[0] * (1.0 - f64::from(f32::EPSILON))
        }) {
            next.objection = Some(
                "grbl would refuse it (error 33): its radius is too short for its chord".to_owned(),
            );
        } else if self.absolute_centres {
            next.objection =
                Some("grbl would refuse it: it has no absolute arc centres (G90.1)".to_owned());
        } else if from != to && sweep < GRBL_FULL_CIRCLE {
            next.objection = Some("grbl would cut it as a full circle".to_owned());
        }
        let extra_turns = words
            .get('P')
            .map_or(0.0, |turns| turns.clamp(1.0, 2.0).floor() - 1.0);
        sweep += TAU * (extra_turns + f64::from(sweep == 0.0));
        let start = Pose {
            point: from,
            tangent: left_of(from - centre) * (turn / radii[0]),
        };
        let along =
            |share: f64| Segment::bending(start, turn / radii[0], radii[0] * sweep * share).end;
        let count = (sweep / (0.76 * TAU)).ceil();
        for part in 0..count as usize {
            let [near, middle, far] = [0.0, 0.5, 1.0].map(|share| (part as f64 + share) / count);
            let near = if part == 0 { from } else { along(near) };
            let far = if far == 1.0 { to } else { along(far) };
            let bulge =
                2.0 * (along(middle) - near).perp(&(far - near)) / (far - near).norm_squared();
            next.arc.extend(Segment::with_bulge(near, far, bulge));
        }
        Ok(())
    }
}
