//! What a lesson's task asks for, in a form that the lab can notice, and can carry out for a presenter.

use serde::{Deserialize, Serialize};

use super::Lab;
use super::blend::has_negative_weight;
use super::bound::{MOST_HALVINGS, MOST_SAMPLES};
use super::parts::Page;
use super::replay::FINISHED;
use crate::arc::JointRule;
use crate::fit::{FitOptions, Method, Step};
use crate::measure::{Case, Triangle};

/// An angle within this many degrees of the goal meets it. Less is hard to reach by dragging.
const SAME_DEGREES: f64 = 0.5;

/// Where two rules are close together, the joint is that of the nearer, unless they differ by no more than a θ that is
/// typed to one decimal may be off.
const TYPED_DEGREES: f64 = 0.05;

/// A length is the one asked for within this share of it.
const SAME_SHARE: f64 = 0.01;

/// The share of a joint that is plainly past the last end.
const PAST_THE_END: f64 = 1.15;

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
    /// The bound is on show.
    Bound,
    /// The bound is as close to the true error as a fit makes it.
    TightBound,
    /// There are so many samples.
    Samples(usize),
    /// A sample is out of tolerance.
    FailingSample,
    /// The speeds are shown, with whichever of these are given.
    Timed {
        lines: Option<bool>,
        tolerance: Option<f64>,
        feed: Option<f64>,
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
    pub fn shows(&mut self, goal: Goal) -> bool {
        let analysis = self.editor.analysis();
        let share = self.editor.scene.joint;
        let is_angle =
            |radians: f64, degrees: f64| (radians.to_degrees() - degrees).abs() <= SAME_DEGREES;
        // A tangent at 180° is one at −180°.
        let is_direction = |radians: f64, degrees: f64| {
            [-360.0, 0.0, 360.0]
                .iter()
                .any(|turn| is_angle(radians, degrees + turn))
        };
        let is_length =
            |length: f64, wanted: f64| (length - wanted).abs() <= SAME_SHARE * wanted.abs();
        let recording = self
            .player
            .replay
            .value()
            .filter(|_| self.page == Page::Steps && !self.player.replay.is_running());
        match goal {
            // These three are cases of the ends, wherever the joint is.
            Goal::Case(Case::FourArcs) => analysis.four_arcs().is_some(),
            Goal::Case(case @ (Case::Line | Case::SingleArc)) => analysis.case(0.5) == case,
            Goal::Case(case) => analysis.case(share) == case,
            Goal::JointPastEnd => analysis.is_past_an_end(share),
            Goal::Theta(degrees) => is_angle(analysis.theta(share), degrees),
            Goal::Angles(degrees) => analysis
                .family
                .angles()
                .into_iter()
                .zip(degrees)
                .all(|(own, wanted)| is_direction(own, wanted)),
            Goal::Legs(wanted) => analysis.triangle().legs.is_some_and(|legs| {
                legs.into_iter()
                    .zip(wanted)
                    .all(|(own, wanted)| is_length(own, wanted))
            }),
            Goal::Rule(wanted) => analysis.joint_of(wanted).is_some_and(|own| {
                let apart = |at: f64| analysis.degrees_between(at, share);
                apart(own) <= SAME_DEGREES
                    && analysis
                        .joints()
                        .all(|(_, other)| apart(own) <= apart(other) + TYPED_DEGREES)
            }),
            Goal::Subdivided => self.subdivided && has_negative_weight(&self.editor.scene),
            Goal::Step(milestone) => recording.is_some_and(|recording| {
                recording
                    .position_of(milestone)
                    .is_some_and(|position| position <= self.player.position)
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
            Goal::Bound => self.bound.as_ref().is_some_and(|page| page.shows_bound),
            Goal::TightBound => self
                .bound
                .as_ref()
                .is_some_and(|page| page.shows_bound && page.is_tight()),
            Goal::Samples(count) => self
                .bound
                .as_ref()
                .is_some_and(|page| page.samples == count),
            Goal::FailingSample => self.bound.as_ref().is_some_and(|page| page.sampled() > 1.0),
            Goal::Timed {
                lines,
                tolerance,
                feed,
            } => self.speed.as_ref().is_some_and(|page| {
                lines.is_none_or(|lines| lines == page.shows_lines)
                    && tolerance.is_none_or(|tolerance| {
                        is_length(page.document.options.tolerance, tolerance)
                    })
                    && feed.is_none_or(|feed| is_length(page.machine.feed, feed))
            }),
        }
    }

    /// Changes what is on show so that it meets `goal`, if anything does.
    pub(super) fn reach(&mut self, goal: Goal) -> Option<()> {
        let editor = &mut self.editor;
        let analysis = editor.analysis();
        let family = analysis.family;
        match goal {
            Goal::Case(_) => self.search_for(goal),
            Goal::JointPastEnd => editor.set_joint(PAST_THE_END.min(family.shares().to)),
            Goal::Theta(degrees) => editor.set_joint(family.share_of_sweep(degrees.to_radians())),
            Goal::Angles(degrees) => editor.set_angles(degrees.map(f64::to_radians)),
            Goal::Legs(legs) => editor.set_ends(
                family.start,
                Triangle::end_from(family.start, legs, analysis.triangle().w),
            ),
            Goal::Rule(rule) => editor.pick(rule),
            Goal::Subdivided => {
                self.subdivided = true;
                self.search_for(goal)
            }
            Goal::Step(milestone) => {
                self.player.awaited = Some(milestone);
                // One merge is too small to see on the whole curve.
                self.player.follows |= milestone == Milestone::Merged;
            }
            Goal::Finished {
                method,
                tolerance,
                joint,
            } => {
                let own = &mut self.player.lesson_subject.as_mut()?.options;
                let options = FitOptions {
                    method: method.unwrap_or(own.method),
                    tolerance: tolerance.unwrap_or(own.tolerance),
                    joint: joint.or(own.joint),
                    ..*own
                };
                *own = options.validate().ok().map(|()| options)?;
                (self.player.position, self.player.awaited) = (FINISHED, None);
                self.player.viewer.fit_view();
            }
            Goal::Bound => self.bound.as_mut()?.shows_bound = true,
            Goal::TightBound => {
                let page = self.bound.as_mut()?;
                page.shows_bound = true;
                while !page.is_tight() && page.halvings < MOST_HALVINGS {
                    page.halvings += 1;
                }
            }
            Goal::Samples(count) => self.bound.as_mut()?.samples = count.clamp(2, MOST_SAMPLES),
            Goal::FailingSample => {
                let page = self.bound.as_mut()?;
                while page.sampled() <= 1.0 && page.samples < MOST_SAMPLES {
                    page.samples += 1;
                }
            }
            Goal::Timed {
                lines,
                tolerance,
                feed,
            } => {
                let page = self.speed.as_mut()?;
                page.shows_lines = lines.unwrap_or(page.shows_lines);
                page.document.options.tolerance =
                    tolerance.unwrap_or(page.document.options.tolerance);
                page.machine.feed = feed.unwrap_or(page.machine.feed);
            }
        }
        Some(())
    }

    /// Tries other joints, and then other ends, until `goal` is met. Those that change least come first.
    fn search_for(&mut self, goal: Goal) {
        const DEGREES: [[f64; 2]; 6] = [
            [60.0, 30.0],
            [40.0, 40.0],
            [0.0, 0.0],
            [90.0, -90.0],
            [76.0, 164.0],
            [180.0, -180.0],
        ];
        let before = self.editor.scene.clone();
        let [alpha, beta] = before.family().angles();
        let others = DEGREES.map(|degrees| degrees.map(f64::to_radians));
        for angles in [[alpha, beta], [alpha, alpha], [alpha, -alpha / 2.0]]
            .into_iter()
            .chain(others)
        {
            self.editor.scene = before.clone();
            if angles != [alpha, beta] {
                self.editor.set_angles(angles);
            }
            let good = self.editor.analysis().good_shares();
            for share in [
                before.joint,
                good.middle(),
                good.to.midpoint(1.0),
                good.from / 2.0,
                good.from,
                good.to,
            ] {
                self.editor.set_joint(share);
                if self.shows(goal) {
                    return;
                }
            }
        }
        self.editor.scene = before;
    }
}
