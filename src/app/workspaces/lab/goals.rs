//! What a lesson's task asks for, in a form that the lab can notice.

use serde::{Deserialize, Serialize};

use super::Lab;
use super::blend::has_negative_weight;
use super::controls::SAME_JOINT;
use super::parts::Page;
use super::replay::FINISHED;
use crate::arc::JointRule;
use crate::fit::Method;
use crate::fit::Step;
use crate::measure::Case;

/// An angle within this many degrees of the goal meets it. Less is hard to reach by dragging.
const SAME_DEGREES: f64 = 0.5;

/// A length is the one asked for within this share of it.
const SAME_SHARE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Goal {
    Case(Case),
    JointPastEnd,
    /// θ, in degrees.
    Theta(f64),
    /// α and β, in degrees.
    Angles([f64; 2]),
    /// The legs h and k of the tangent triangle.
    Legs([f64; 2]),
    Rule(JointRule),
    /// A negative weight has been subdivided away.
    Subdivided,
    /// The steps have come as far as this.
    Step(Milestone),
    /// The last step is shown, of a fit with whichever of these are given.
    Finished {
        method: Option<Method>,
        tolerance: Option<f64>,
        joint: Option<JointRule>,
    },
}

/// A kind of step that a lesson can wait for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Milestone {
    Halved,
    FatPolygon,
    Merged,
    Narrowed,
    /// Two osculating planes meet between the ends.
    Planes,
    /// `fewest` has tried arcs through its gates.
    Searched,
    Kept,
}

impl Milestone {
    pub(super) fn is<const D: usize>(self, step: &Step<D>) -> bool {
        match self {
            Self::Halved => matches!(step, Step::Halved { .. }),
            Self::FatPolygon => matches!(step, Step::Fattened { .. }),
            Self::Merged => matches!(step, Step::Merged { .. }),
            Self::Narrowed => matches!(step, Step::Narrowed { .. }),
            Self::Planes => matches!(step, Step::Planes { twist } if twist.hinge().is_some()),
            Self::Searched => matches!(step, Step::Level { .. }),
            Self::Kept => matches!(step, Step::Kept { .. }),
        }
    }
}

impl Lab {
    /// Whether the lab shows `goal` just now.
    pub(super) fn shows(&mut self, goal: Goal) -> bool {
        let analysis = self.editor.analysis();
        let share = self.editor.scene.joint;
        let is_angle =
            |radians: f64, degrees: f64| (radians.to_degrees() - degrees).abs() <= SAME_DEGREES;
        let is_length =
            |length: f64, wanted: f64| (length - wanted).abs() <= SAME_SHARE * wanted.abs();
        let recording = self
            .player
            .replay
            .value()
            .filter(|_| self.page == Page::Steps && !self.player.replay.is_running());
        match goal {
            Goal::Case(case) => analysis.case(share) == case,
            Goal::JointPastEnd => !(0.0..=1.0).contains(&share),
            Goal::Theta(degrees) => is_angle(analysis.theta(share), degrees),
            Goal::Angles(degrees) => analysis
                .family
                .angles()
                .into_iter()
                .zip(degrees)
                .all(|(own, wanted)| is_angle(own, wanted)),
            Goal::Legs(wanted) => analysis.triangle().legs.is_some_and(|legs| {
                legs.into_iter()
                    .zip(wanted)
                    .all(|(own, wanted)| is_length(own, wanted))
            }),
            Goal::Rule(wanted) => analysis
                .joints()
                .any(|(rule, at)| rule == wanted && (at - share).abs() < SAME_JOINT),
            Goal::Subdivided => self.subdivided && has_negative_weight(&self.editor.scene),
            Goal::Step(milestone) => recording.is_some_and(|recording| {
                self.player.position != FINISHED
                    && recording.has_passed(milestone, self.player.position)
            }),
            Goal::Finished {
                method,
                tolerance,
                joint,
            } => recording.is_some_and(|recording| {
                let options = recording.options();
                self.player.position == FINISHED
                    && method.is_none_or(|method| method == options.method)
                    && tolerance.is_none_or(|tolerance| is_length(options.tolerance, tolerance))
                    && joint.is_none_or(|joint| joint == options.joint_rule())
            }),
        }
    }
}
