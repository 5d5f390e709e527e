//! What the biarc lab shows of one family of biarcs. Two poses and perhaps a curve go in. Out come
//! the joint that each rule picks, or why it picks none, and figures to plot along the family.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::arc::{Biarc, Circle, Family, Frame, JointRule, LEG_RATIOS, Segment};
use crate::curve::Chain;
use crate::geometry::{Interval, Pose, Vector, rotated};

/// A joint is kept this share of the way from either end. Less lets one arc shrink until rounding
/// decides its tangent, and more hides usable biarcs.
const CLEAR_OF_ENDS: f64 = 0.004;

/// Joints are offered this many times the way between the ends beyond either of them. More adds
/// only huge loops.
const BEYOND_ENDS: f64 = 2.0;

/// The samples of the curve and of the family. Fewer miss peaks, and their product sets the time.
const REFERENCE_SAMPLES: usize = 64;
const PLOT_SAMPLES: usize = 160;

/// A sine below this makes the tangent lines parallel, so that they never meet.
const PARALLEL: f64 = 1e-6;

/// A length below this share of the chord is rounding, and so is a curvature below this over the
/// chord.
const ROUNDING_SHARE: f64 = 1e-9;

/// A rule has found the least of its figure if no sample is lower by this share. Less faults a rule
/// for the coarseness of its search, and more passes a joint that is not the best.
const LEAST_SHARE: f64 = 1e-3;

/// Why a rule picks no joint for a pair of ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// One arc or line fits, so every joint is as good as another.
    OneArc,
    /// The ends take four arcs, or coincide.
    NoBiarc,
    /// The rule is for C shapes, and these ends allow only an S.
    NoCShape,
    /// Its formula puts the joint at an end, or beyond one.
    BeyondEnd,
    /// The least deviation is at a ratio that Park's search does not try.
    BeyondSearch,
    /// Another joint does better by the rule's own figure.
    NotLeast,
}

/// What a biarc looks like.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Case {
    /// The two points coincide.
    Impossible,
    Line,
    SingleArc,
    C,
    S,
    FourArcs,
}

/// Two poses as a triangle: the tangent lines meet `h` from the start and `k`
/// from the end, the tangent turns by `w`, and the chord is `psi` from the start tangent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle {
    /// `h` and `k`; `None` if the tangents are parallel.
    pub legs: Option<[f64; 2]>,
    pub w: f64,
    pub psi: f64,
}

impl Triangle {
    /// The end pose that legs `h` and `k` and a turn of `w` lead to.
    pub fn end_from(start: Pose, [h, k]: [f64; 2], w: f64) -> Pose {
        let tangent = rotated(start.tangent, w);
        Pose::new(start.point + start.tangent * h + tangent * k, tangent)
    }
}

/// The figures of one biarc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Figures {
    pub share: f64,
    pub curvatures: [f64; 2],
    pub length: f64,
    /// The integral of the squared curvature.
    pub energy: f64,
    /// The greatest distance from the reference's samples.
    pub deviation: f64,
    /// Park's ratio: the first control leg over the last. It is negative if one arc is more than
    /// half a circle.
    pub leg_ratio: f64,
    pub radius_gap: f64,
    pub curvature_gap: f64,
}

impl Figures {
    /// The figure that `rule` makes least. It is infinite where it has no meaning.
    pub fn minimised_by(&self, rule: JointRule) -> f64 {
        let larger_over_smaller = |ratio: f64| {
            if ratio > 0.0 {
                ratio.max(ratio.recip())
            } else {
                f64::INFINITY
            }
        };
        let [first, last] = self.curvatures;
        match rule {
            JointRule::EqualLegs => larger_over_smaller(self.leg_ratio),
            JointRule::EqualAngles if first * last > 0.0 => self.radius_gap,
            JointRule::EqualAngles => f64::INFINITY,
            JointRule::Incentre => larger_over_smaller(first / last),
            JointRule::EqualChords => self.curvature_gap,
            JointRule::Optimal => self.deviation,
        }
    }
}

pub(crate) struct BiarcAnalysis {
    pub family: Family,
    /// The curve that deviations are measured from.
    pub reference: Option<Chain>,
    samples: Vec<Vector>,
    /// The share of the circle of joints that each rule picks, or why it picks none.
    pub rules: Vec<(JointRule, Result<f64, Obstacle>)>,
    /// The figures of biarcs whose joints are evenly spaced between the ends.
    pub figures: Vec<Figures>,
}

impl BiarcAnalysis {
    pub fn new(family: Family, reference: Option<Chain>) -> Self {
        let sample = |chain: &Chain, step: usize| {
            chain.point(chain.divide(chain.whole(), step as f64 / REFERENCE_SAMPLES as f64))
                + chain.origin
        };
        let samples = reference
            .iter()
            .flat_map(|chain| (1..REFERENCE_SAMPLES).map(move |step| sample(chain, step)))
            .collect();
        let mut analysis = Self {
            family,
            reference,
            samples,
            rules: Vec::new(),
            figures: Vec::new(),
        };
        analysis.figures = (1..PLOT_SAMPLES)
            .filter_map(|step| analysis.figures_at(step as f64 / PLOT_SAMPLES as f64))
            .collect();
        analysis.rules = JointRule::VARIANTS
            .iter()
            .map(|&rule| (rule, analysis.joint_of(rule)))
            .collect();
        analysis
    }

    /// The share of the joint that `rule` itself gives. A fit would fall back on another rule,
    /// but a lesson must not show that under this one's name.
    fn joint_of(&self, rule: JointRule) -> Result<f64, Obstacle> {
        let family = &self.family;
        let [alpha, beta] = family.angles();
        match self.case(0.5) {
            Case::Line | Case::SingleArc => return Err(Obstacle::OneArc),
            Case::FourArcs | Case::Impossible => return Err(Obstacle::NoBiarc),
            Case::C | Case::S => {}
        }
        let share_of = |biarc: Option<Biarc>| {
            biarc
                .filter(|arcs| arcs.len() == 2)
                .map(|arcs| family.share_nearest(arcs[0].end))
                .ok_or(Obstacle::NoBiarc)
        };
        let share = match rule {
            JointRule::EqualAngles | JointRule::Incentre if alpha * beta < 0.0 => {
                return Err(Obstacle::NoCShape);
            }
            JointRule::EqualAngles => family.share_of_sweep((alpha + beta) / 2.0),
            JointRule::Incentre => family.share_of_sweep(alpha),
            JointRule::EqualChords => 0.5,
            JointRule::EqualLegs => share_of(family.with_leg_ratio(1.0))?,
            JointRule::Optimal => {
                share_of(family.pick(rule, |biarc: &Biarc, _| Some(self.deviation(biarc))))?
            }
        };
        let own = self
            .figures_at(share)
            .filter(|_| (CLEAR_OF_ENDS..=1.0 - CLEAR_OF_ENDS).contains(&share))
            .ok_or(Obstacle::BeyondEnd)?;
        let least = self
            .figures
            .iter()
            .min_by(|a, b| a.minimised_by(rule).total_cmp(&b.minimised_by(rule)));
        match least
            .filter(|least| least.minimised_by(rule) < (1.0 - LEAST_SHARE) * own.minimised_by(rule))
        {
            None => Ok(share),
            Some(least) if rule == JointRule::Optimal && !LEG_RATIOS.surrounds(least.leg_ratio) => {
                Err(Obstacle::BeyondSearch)
            }
            Some(_) => Err(Obstacle::NotLeast),
        }
    }

    /// The rules that pick a joint, with its share.
    pub fn joints(&self) -> impl Iterator<Item = (JointRule, f64)> {
        self.rules
            .iter()
            .filter_map(|(rule, share)| Some((*rule, share.ok()?)))
    }

    fn chord(&self) -> f64 {
        (self.family.end.point - self.family.start.point).norm()
    }

    /// `length`, or zero if it is only rounding.
    fn tidy(&self, length: f64) -> f64 {
        if length.abs() < ROUNDING_SHARE * self.chord() {
            0.0
        } else {
            length
        }
    }

    fn deviation(&self, arcs: &[Segment]) -> f64 {
        let frames: Vec<Frame> = arcs.iter().map(Frame::new).collect();
        self.samples
            .iter()
            .map(|point| Frame::nearest(&frames, *point))
            .fold(0.0, f64::max)
    }

    /// The biarc with its joint at `share`, or the special case that stands in for it.
    pub fn biarc(&self, share: f64) -> Option<Biarc> {
        let nearest_end = share.round().clamp(0.0, 1.0);
        let share = if (share - nearest_end).abs() < CLEAR_OF_ENDS {
            nearest_end + CLEAR_OF_ENDS.copysign(0.5 - nearest_end)
        } else {
            share
        };
        let two_arcs = (!self.family.needs_four_arcs())
            .then(|| self.family.through(self.family.joint_at(share)))
            .flatten();
        two_arcs.or_else(|| self.family.equal_legs())
    }

    pub fn case(&self, share: f64) -> Case {
        match (self.family.single(), self.biarc(share).as_deref()) {
            (Some(single), _) if single.is_line() => Case::Line,
            (Some(_), _) => Case::SingleArc,
            (None, Some([first, second])) if first.curvature() * second.curvature() >= 0.0 => {
                Case::C
            }
            (None, Some([_, _])) => Case::S,
            (None, Some(_)) => Case::FourArcs,
            (None, None) => Case::Impossible,
        }
    }

    pub fn figures_at(&self, share: f64) -> Option<Figures> {
        let arcs = self.biarc(share)?;
        let ends = [arcs[0], arcs[arcs.len() - 1]];
        let square = self.chord().powi(2);
        let tidy_curvature = |curvature: f64| self.tidy(curvature * square) / square;
        let curvatures = ends.map(|arc| tidy_curvature(arc.curvature()));
        let legs = ends.map(|arc| arc.half_chord / arc.half_cos);
        // Two arcs of one circle differ by as much as the tangents may miss that circle.
        let is_one_arc = self.family.single().is_some();
        let gap = |[first, last]: [f64; 2]| {
            if is_one_arc {
                0.0
            } else {
                (last - first).abs()
            }
        };
        Some(Figures {
            share,
            curvatures,
            length: arcs.iter().map(Segment::length).sum(),
            energy: tidy_curvature(arcs.iter().map(|arc| arc.curvature() * arc.sweep()).sum()),
            deviation: self.tidy(self.deviation(&arcs)),
            leg_ratio: legs[0] / legs[1],
            radius_gap: self.tidy(gap(curvatures.map(f64::recip))),
            curvature_gap: tidy_curvature(gap(curvatures)),
        })
    }

    /// θ, the sweep of the first arc. With parallel tangents it is the same for every joint.
    pub fn theta(&self, share: f64) -> f64 {
        let [alpha, beta] = self.family.angles();
        2.0 * alpha - (alpha + beta) * (1.0 - share)
    }

    /// The shares of good biarcs: between the ends, and C-shaped where any is.
    pub fn good_shares(&self) -> Interval {
        let [alpha, beta] = self.family.angles();
        if alpha * beta <= 0.0 {
            return Interval::UNIT;
        }
        let [straight_first, straight_second] =
            [0.0, alpha + beta].map(|theta| self.family.share_of_sweep(theta));
        Interval::new(straight_first.max(0.0), straight_second.min(1.0))
    }

    /// The arc that leaves the start for the end, and the one that reaches the end from the start.
    pub fn bounding_arcs(&self) -> [Option<Segment>; 2] {
        let Family { start, end } = self.family;
        [
            Segment::through(start, end.point),
            Segment::through(end.reversed(), start.point).map(|arc| arc.reversed()),
        ]
    }

    /// The part of the circle of joints over a range of shares.
    pub fn joint_arcs(&self, shares: Interval) -> Vec<Segment> {
        let Some(circle) = self.family.joint_circle() else {
            return Vec::new();
        };
        let part = |shares: Interval| {
            let [from, middle, to] =
                [shares.from, shares.middle(), shares.to].map(|share| self.family.joint_at(share));
            let pose = Circle::nearest(&circle, from);
            let is_backward = pose.tangent.dot(&(middle - from)) < 0.0;
            Segment::through(if is_backward { pose.reversed() } else { pose }, to)
        };
        shares.halves().into_iter().filter_map(part).collect()
    }

    pub fn triangle(&self) -> Triangle {
        let [psi, beta] = self.family.angles();
        let w = psi + beta;
        Triangle {
            legs: (w.sin().abs() > PARALLEL)
                .then(|| [beta, psi].map(|angle| self.tidy(self.chord() * angle.sin() / w.sin()))),
            w,
            psi,
        }
    }
}

impl Family {
    /// The shares that can be reached, going at most once round the circle of joints.
    pub fn shares(&self) -> Interval {
        let half_turn = self.angles().iter().sum::<f64>().abs() / 2.0;
        let reach = (std::f64::consts::FRAC_PI_2 / half_turn).min(0.5 + BEYOND_ENDS);
        Interval::new(0.5 - reach, 0.5 + reach)
    }

    /// The share whose joint is nearest to `point`.
    pub fn share_nearest(&self, point: Vector) -> f64 {
        const SCAN: usize = 96;
        const REFINING_STEPS: usize = 50;
        let apart = |share: f64| (self.joint_at(share) - point).norm_squared();
        let (_, around) = self.shares().scan(SCAN, apart);
        around.minimise(REFINING_STEPS, apart)
    }
}
