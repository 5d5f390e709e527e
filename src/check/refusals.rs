//! Lists the lines of a [`Program`] that a given controller would refuse or misread, each with why.

use crate::document::Controller;
use crate::formats::gcode::{Program, Usage, grbl_refuses};
use crate::motion::Move;

/// The G codes, in tenths, that grbl 1.1 has.
const GRBL_G: &[u32] = &[
    0, 10, 20, 30, 40, 100, 170, 180, 190, 200, 210, 280, 281, 300, 301, 382, 383, 384, 385, 400,
    431, 490, 530, 540, 550, 560, 570, 580, 590, 610, 800, 900, 910, 911, 920, 921, 930, 940,
];
/// Of the G codes that are read here, those that each of these lacks.
const NOT_LINUXCNC: &[u32] = &[
    90, 110, 150, 282, 290, 310, 440, 500, 541, 620, 630, 690, 700, 710, 1030, 1870,
];
const NOT_FANUC: &[u32] = &[
    281, 282, 301, 382, 383, 384, 385, 411, 421, 431, 432, 591, 592, 593, 611, 700, 710, 901, 911,
    922, 1030, 1870,
];
/// The G codes that Marlin usually lacks, and whose loss would change the cut.
const MARLIN_NEEDS: &[u32] = &[
    180, 190, 200, 410, 411, 420, 421, 520, 730, 740, 810, 820, 830, 840, 850, 860, 890, 901,
];

/// LinuxCNC lets an arc's two radii differ by this many millimetres, or by a thousandth of the
/// radius up to a hundred times this.
const LINUXCNC_SPIRAL: f64 = 0.028;
const LINUXCNC_SMALLEST_RADIUS: f64 = 0.00127;
/// The usual setting of Fanuc's parameter 3410, in millimetres.
const FANUC_SPIRAL: f64 = 0.02;

/// A line that a controller would refuse or misread.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub line: usize,
    pub text: String,
}

fn objection(controller: Controller, usage: Usage) -> Option<String> {
    use Controller::*;
    let lacks = |what: String| Some(format!("has no {what}"));
    let text = |text: &str| Some(text.to_owned());
    match (controller, usage) {
        (Marlin, Usage::G(911)) => text("reads G91.1 as G91"),
        (_, Usage::G(code))
            if match controller {
                Grbl => !GRBL_G.contains(&code),
                Linuxcnc => NOT_LINUXCNC.contains(&code),
                Marlin => MARLIN_NEEDS.contains(&code),
                Fanuc => NOT_FANUC.contains(&code),
            } =>
        {
            lacks(format!("G{}", f64::from(code) / 10.0))
        }
        (Grbl, Usage::M(code)) if !matches!(code, 0..=5 | 7..=9 | 30 | 56) => {
            lacks(format!("M{code}"))
        }
        (Linuxcnc, Usage::M(code)) if !matches!(code, 0..=9 | 19 | 30 | 48..=53 | 60..=68 | 70..=73) => {
            lacks(format!("M{code}"))
        }
        (Fanuc, Usage::M(code @ (106 | 107))) => lacks(format!("M{code}")),
        (Grbl, Usage::Letter(letter)) if !"FLNPST".contains(letter) => {
            lacks(format!("{letter} word"))
        }
        (Linuxcnc | Fanuc, Usage::Letter('E')) => lacks("extruder".to_owned()),
        (Grbl | Marlin, Usage::Expression) => text("has no parameters or expressions"),
        (Fanuc, Usage::NamedParameter) => text("has no parameters with names"),
        (Grbl | Linuxcnc | Fanuc, Usage::Text) => text("takes words only in comments"),
        (Grbl | Linuxcnc | Fanuc, Usage::BareAxis) => text("needs a number after each axis"),
        (Grbl, Usage::LongLine) => text("takes at most 79 characters in a line"),
        (Marlin, Usage::BracketComment) => text("takes comments only after a semicolon"),
        (Marlin, Usage::SeveralCommands) => text("obeys only the first command of a line"),
        (Marlin, Usage::ModalMove) => text("needs a G code for each move"),
        (Fanuc, Usage::SemicolonComment) => text("takes comments only in brackets"),
        (Fanuc, Usage::WholeCoordinate) => {
            text("may read a coordinate with no decimal point in thousandths")
        }
        _ => None,
    }
}

fn objection_to_arc(controller: Controller, step: &Move) -> Option<String> {
    let [start, end] = step.numbers.radii;
    let difference = (start - end).abs();
    let is_spiral = match controller {
        Controller::Grbl => grbl_refuses([start, end]),
        Controller::Linuxcnc => {
            let allowed = (1e-3 * start.max(end)).clamp(LINUXCNC_SPIRAL, 100.0 * LINUXCNC_SPIRAL);
            difference > allowed
        }
        Controller::Marlin => false,
        Controller::Fanuc => difference > FANUC_SPIRAL,
    };
    let code = if controller == Controller::Grbl {
        " (error 33)"
    } else {
        ""
    };
    match controller {
        _ if is_spiral => Some(format!(
            "would refuse it{code}: its radii differ by {difference:.4} mm"
        )),
        Controller::Grbl if step.numbers.is_short => Some(format!(
            "would refuse it{code}: its radius is too short for its chord"
        )),
        Controller::Grbl | Controller::Marlin if step.numbers.is_sliver => {
            Some("would cut it as a full circle".to_owned())
        }
        Controller::Linuxcnc if start.min(end) < LINUXCNC_SMALLEST_RADIUS => {
            Some("would refuse so small a radius".to_owned())
        }
        Controller::Grbl | Controller::Linuxcnc | Controller::Marlin | Controller::Fanuc => None,
    }
}

impl Program {
    /// With no controller, only grbl's objections to arcs and their centres are listed.
    pub fn refusals(&self, controller: Option<Controller>) -> Vec<Refusal> {
        let judge = controller.unwrap_or(Controller::Grbl);
        let arcs = self
            .moves
            .iter()
            .filter(|step| !step.arc.is_empty())
            .filter_map(|step| Some((step.line, objection_to_arc(judge, step)?)));
        let is_judged = |usage: &Usage| controller.is_some() || *usage == Usage::G(901);
        // G90 undoes the G91 that Marlin takes G91.1 for.
        let is_undone = |line: usize| {
            let absolute = self.usages.get(&Usage::G(900)).zip(self.moves.first());
            absolute.is_some_and(|(absolute, first)| (line + 1..=first.line).contains(absolute))
        };
        let usages = self
            .usages
            .iter()
            .filter(|(usage, _)| is_judged(usage))
            .filter(|(usage, line)| {
                !(judge == Controller::Marlin && **usage == Usage::G(911) && is_undone(**line))
            })
            .filter_map(|(usage, line)| Some((*line, objection(judge, *usage)?)));
        let ending = self
            .unended_at
            .filter(|_| matches!(controller, Some(Controller::Linuxcnc | Controller::Fanuc)))
            .map(|line| (line, "needs M2 or M30 at the end".to_owned()));
        let mut refusals: Vec<Refusal> = arcs
            .chain(usages)
            .chain(ending)
            .map(|(line, text)| Refusal {
                line,
                text: format!("{} {text}", judge.name()),
            })
            .collect();
        refusals.sort_by_key(|refusal| refusal.line);
        refusals
    }
}
