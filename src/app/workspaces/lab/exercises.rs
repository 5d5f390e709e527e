//! Exercises: questions with a number for an answer, which is worked out from the lesson's scene.

use std::hash::{BuildHasher, RandomState};

use egui::{Id, RichText, Ui};
use serde::{Deserialize, Serialize};

use super::scene_editor::SceneEditor;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, error_text, hint, row, text_field};
use crate::arc::JointRule;
use crate::curve::blend;
use crate::document::LabScene;
use crate::geometry::Interval;
use crate::measure::BiarcAnalysis;
use crate::text::{Digits, parse_quantity, significant};

/// Unless the exercise says otherwise, an angle may be off by so many degrees. Any other answer may be off by this
/// share of itself, or by the least margin if that is more.
const MARGIN_DEGREES: f64 = 0.5;
const MARGIN_SHARE: f64 = 0.01;
const LEAST_MARGIN: f64 = 0.005;

/// A smaller answer is rounding noise, and is told as 0.
const NOISE: f64 = 1e-9;

/// New numbers are drawn this often before they are given up as having no answer.
const DRAWS: u32 = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exercise {
    /// `{alpha}`, `{beta}`, `{theta}` and `{chord}` stand for the scene's values.
    pub text: String,
    pub answer: Quantity,
    /// How far off an answer may be, in its own unit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    margin: Option<f64>,
    /// Whether it opens with new numbers, in place of those of the lesson's scene.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fresh: bool,
    /// The degrees between which new numbers are drawn.
    #[serde(default = "usual_degrees")]
    alpha: [f64; 2],
    #[serde(default = "usual_degrees")]
    beta: [f64; 2],
}

fn usual_degrees() -> [f64; 2] {
    [25.0, 85.0]
}

/// What an exercise asks for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Quantity {
    /// The θ that a rule picks.
    Theta(JointRule),
    Gamma,
    FirstRadius,
    LastRadius,
    CircleRadius,
    FirstWeight,
    LastWeight,
}

impl Choice for Quantity {
    const ALL: &'static [Self] = &[
        Self::FirstRadius,
        Self::LastRadius,
        Self::Gamma,
        Self::CircleRadius,
        Self::Theta(JointRule::EqualAngles),
        Self::Theta(JointRule::Incentre),
        Self::Theta(JointRule::EqualChords),
        Self::Theta(JointRule::EqualLegs),
        Self::FirstWeight,
        Self::LastWeight,
    ];

    fn label(self) -> &'static str {
        match self {
            Self::Theta(JointRule::EqualLegs) => "θ of Equal legs",
            Self::Theta(JointRule::EqualAngles) => "θ of Equal angles",
            Self::Theta(JointRule::Incentre) => "θ of Incentre",
            Self::Theta(JointRule::EqualChords) => "θ of Equal chords",
            Self::Theta(JointRule::Optimal) => "θ of Optimal",
            Self::Gamma => "The last sweep, γ",
            Self::FirstRadius => "The first radius",
            Self::LastRadius => "The last radius",
            Self::CircleRadius => "R of the joints' circle",
            Self::FirstWeight => "The first weight",
            Self::LastWeight => "The last weight",
        }
    }
}

impl Quantity {
    fn unit(self) -> &'static str {
        if matches!(self, Self::Theta(_) | Self::Gamma) {
            "°"
        } else {
            ""
        }
    }

    fn of(self, analysis: &BiarcAnalysis, share: f64) -> Option<f64> {
        let weight = |index: usize| {
            Some(blend(analysis.family.start, analysis.family.end)?.controls[index].weight)
        };
        let value = match self {
            Self::Theta(rule) => analysis.theta(analysis.joint_of(rule)?).to_degrees(),
            Self::Gamma => analysis.biarc(share)?[1].sweep().to_degrees(),
            Self::FirstRadius => analysis.biarc(share)?[0].curvature().recip(),
            Self::LastRadius => analysis.biarc(share)?[1].curvature().recip(),
            Self::CircleRadius => analysis.joint_radius()?,
            Self::FirstWeight => weight(1)?,
            Self::LastWeight => weight(2)?,
        };
        value.is_finite().then_some(value)
    }
}

impl Default for Exercise {
    fn default() -> Self {
        Self {
            text: "The chord is {chord} long, α = {alpha}, β = {beta} and θ = {theta}. What is the first radius?".to_owned(),
            answer: Quantity::FirstRadius,
            margin: None, fresh: false,
            alpha: usual_degrees(),
            beta: usual_degrees(),
        }
    }
}

impl Exercise {
    /// The field that is wrong, and why.
    pub(super) fn fault(&self) -> Option<&'static str> {
        let is_range = |[from, to]: [f64; 2]| -180.0 < from && from <= to && to < 180.0;
        [
            (
                self.margin.is_some_and(|margin| margin <= 0.0),
                "margin: it must be positive",
            ),
            (
                !is_range(self.alpha),
                "alpha: it must be two angles between -180 and 180, the lesser first",
            ),
            (
                !is_range(self.beta),
                "beta: it must be two angles between -180 and 180, the lesser first",
            ),
        ]
        .into_iter()
        .find_map(|(is_wrong, fault)| is_wrong.then_some(fault))
    }

    fn question(&self, analysis: &BiarcAnalysis, share: f64) -> String {
        let [alpha, beta] = analysis.family.angles().map(Digits::angle);
        [
            ("{alpha}", alpha),
            ("{beta}", beta),
            ("{theta}", Digits::angle(analysis.theta(share))),
            ("{chord}", significant(analysis.chord(), 5)),
        ]
        .iter()
        .fold(self.text.clone(), |text, (name, value)| {
            text.replace(name, value)
        })
    }

    fn margin_round(&self, answer: f64) -> f64 {
        self.margin.unwrap_or(match self.answer.unit() {
            "" => (MARGIN_SHARE * answer.abs()).max(LEAST_MARGIN),
            _ => MARGIN_DEGREES,
        })
    }

    /// Gives the scene new angles in whole degrees, with a good joint. It stays as it is if none has an answer.
    pub(super) fn draw_numbers(&self, editor: &mut SceneEditor) {
        /// θ is drawn from the middle of its good range, where neither arc is tiny or nearly straight.
        const MIDDLE: Interval = Interval::new(0.25, 0.75);
        let (seed, before) = (RandomState::new(), editor.scene.clone());
        for draw in 0..DRAWS {
            let random = |index: u8| seed.hash_one((draw, index)) as f64 / u64::MAX as f64;
            let angle = |[from, to]: [f64; 2], index: u8| {
                Interval::new(from, to)
                    .at(random(index))
                    .round()
                    .clamp(from, to)
                    .to_radians()
            };
            editor.set_angles([angle(self.alpha, 0), angle(self.beta, 1)]);
            let analysis = editor.analysis();
            let good = analysis.good_shares();
            let share = good.at(MIDDLE.at(random(2)));
            let whole = analysis
                .family
                .share_of_sweep(analysis.theta(share).to_degrees().round().to_radians());
            editor.set_joint(if good.surrounds(whole) { whole } else { share });
            if editor.scene != before && self.answer.of(&analysis, editor.scene.joint).is_some() {
                return editor.viewer.fit_view();
            }
        }
        editor.scene = before;
    }
}

/// What came of a student's answer.
enum Outcome {
    Right,
    Wrong,
    Revealed,
    Unreadable(String),
}

/// The exercise that is being worked on.
pub(crate) struct Attempt {
    pub index: usize,
    typed: String,
    /// It holds only while the scene is the one that it came from.
    outcome: Option<(LabScene, Outcome)>,
}

impl Attempt {
    pub(super) fn new(index: usize) -> Self {
        Self {
            index,
            typed: String::new(),
            outcome: None,
        }
    }

    pub(super) fn is_open(&self) -> bool {
        !matches!(self.outcome, Some((_, Outcome::Right | Outcome::Revealed)))
    }

    pub(super) fn show(&mut self, ui: &mut Ui, exercise: &Exercise, editor: &mut SceneEditor) {
        if self
            .outcome
            .as_ref()
            .is_some_and(|(scene, _)| *scene != editor.scene)
        {
            *self = Self::new(self.index);
        }
        let (analysis, share) = (editor.analysis(), editor.scene.joint);
        let (answer, unit) = (exercise.answer.of(&analysis, share), exercise.answer.unit());
        ui.label(exercise.question(&analysis, share));
        let was_open = self.is_open();
        let typed = row(ui, "Your answer", |ui| {
            text_field(ui, Id::unique("answer"), "Your answer", &self.typed, 110.0)
        });
        if let Some((typed, answer)) = typed.zip(answer) {
            let outcome = match parse_quantity(&typed, unit) {
                Ok(value) if (value - answer).abs() <= exercise.margin_round(answer) => {
                    Outcome::Right
                }
                Ok(_) => Outcome::Wrong,
                Err(message) => Outcome::Unreadable(message),
            };
            (self.typed, self.outcome) = (typed, Some((editor.scene.clone(), outcome)));
        }
        ui.horizontal(|ui| {
            if ui.button("New numbers").clicked() {
                exercise.draw_numbers(editor);
                *self = Self::new(self.index);
            }
            if ui.button("Show the answer").clicked() {
                self.outcome = Some((editor.scene.clone(), Outcome::Revealed));
            }
        });
        // The board then works out the rule that was asked for.
        if let Quantity::Theta(rule) = exercise.answer
            && was_open
            && !self.is_open()
        {
            editor.rule = Some(rule);
        }
        let Some(answer) = answer else {
            return hint(ui, "These ends have no such number. Ask for new ones.");
        };
        let solution = format!(
            "{}{unit}",
            significant(if answer.abs() < NOISE { 0.0 } else { answer }, 4)
        );
        match self.outcome.as_ref().map(|(_, outcome)| outcome) {
            None => hint(ui, "Work it out, type it and press Enter."),
            Some(Outcome::Right) => {
                _ = ui.label(
                    RichText::new(format!("Right: it is {solution}.")).color(Palette::of(ui).band),
                )
            }
            Some(Outcome::Revealed) => _ = ui.label(format!("It is {solution}.")),
            Some(Outcome::Wrong) => error_text(ui, "That is not it. Try again."),
            Some(Outcome::Unreadable(message)) => error_text(ui, message),
        }
    }
}
