//! What the biarc lab shows of one family of biarcs. Two poses and perhaps a curve go in. Out come
//! the joint that each rule picks, or why it picks none, and figures to plot along the family.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::reference::Reference;
use crate::arc::{Biarc, Family, JointRule, Segment};
use crate::curve::Chain;
use crate::geometry::{Interval, Pose, Vector, left_of, rotated};
use crate::text::Digits;

/// A joint within this share of the way from an end is on it. With less, rounding decides the
/// direction of the short arc.
const ON_END: f64 = 1e-6;

/// Two angles that are within this many radians are the same.
const SAME_ANGLE: f64 = 1e-9;

/// Where the circle of joints is all but a line, joints are offered up to so many chords away.
const FARTHEST_JOINT: f64 = 1e4;

/// The samples of the family. Fewer miss peaks, and each is measured against the whole reference.
const PLOT_SAMPLES: usize = 160;

/// A sine below this makes the tangent lines parallel, so that they never meet.
const PARALLEL: f64 = 1e-6;

/// A length below this share of the chord is rounding, and so is a curvature below this over the
/// chord.
const ROUNDING_SHARE: f64 = 1e-9;

/// Park's search has found the least deviation if no sample is lower by this share. Less faults it
/// for its coarseness, and more passes a joint that is not the best.
const LEAST_SHARE: f64 = 1e-3;

/// Why a rule picks no joint for a pair of ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// One arc or line fits, so every joint is as good as another.
    OneArc,
    /// An arc would be a full circle, or run off to infinity.
    Unbounded,
    /// The rule is for C shapes, and every joint between the ends gives an S.
    NoCShape,
    /// With every joint between the ends, an arc is at least half a circle.
    NoPositiveLegs,
    /// Its formula puts the joint on an end, or beyond one.
    BeyondEnd,
}

/// What the figure shows for a joint.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[macro_rules_derive(Portable!)]
pub(crate) enum Case {
    /// An arc would be a full circle, or run off to infinity.
    Impossible,
    Line,
    SingleArc,
    C,
    S,
    /// One of the two arcs is straight.
    LineAndArc,
    /// The joint is on an end, so one arc has shrunk to a point.
    Corner,
    /// Both tangents point straight back, so no joint gives two arcs.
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
    /// The greatest distance from the reference.
    pub deviation: f64,
    /// The control legs. That of a half circle is infinite, and that of a longer arc is negative.
    pub legs: [f64; 2],
    pub radius_gap: f64,
    pub curvature_gap: f64,
}

impl Figures {
    /// Park's ratio: the first control leg over the last, if both are finite.
    pub fn leg_ratio(&self) -> Option<f64> {
        let [first, last] = self.legs;
        (first.is_finite() && last.is_finite()).then_some(first / last)
    }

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
            JointRule::EqualLegs => match self.leg_ratio() {
                Some(ratio) if self.legs[0] > 0.0 => larger_over_smaller(ratio),
                _ => f64::INFINITY,
            },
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
    pub reference: Option<Reference>,
    /// The share of the circle of joints that each rule picks, or why it picks none.
    pub rules: Vec<(JointRule, Result<f64, Obstacle>)>,
    /// The figures of biarcs whose joints are evenly spaced between the ends.
    pub figures: Vec<Figures>,
}

impl BiarcAnalysis {
    pub fn new(family: Family, reference: Option<Chain>) -> Self {
        let mut analysis = Self::bare(family, reference);
        analysis.figures = (1..PLOT_SAMPLES)
            .filter_map(|step| analysis.figures_at(step as f64 / PLOT_SAMPLES as f64))
            .collect();
        analysis.rules = JointRule::VARIANTS
            .iter()
            .map(|&rule| (rule, analysis.search_joint(rule)))
            .collect();
        analysis
    }

    /// An analysis with no rules and no figures yet.
    fn bare(family: Family, reference: Option<Chain>) -> Self {
        Self {
            family,
            reference: reference.map(Reference::new),
            rules: Vec::new(),
            figures: Vec::new(),
        }
    }

    /// The shape of the biarc that `rule` picks. Only [`JointRule::Optimal`] needs a `reference`.
    pub fn case_by(
        rule: JointRule,
        family: Family,
        reference: Option<Chain>,
    ) -> Result<Case, Obstacle> {
        let analysis = Self::bare(family, reference);
        analysis
            .search_joint(rule)
            .map(|share| analysis.case(share))
    }

    /// The share of the joint that `rule` itself gives. A fit would fall back on another rule,
    /// but a lesson must not show that under this one's name.
    fn search_joint(&self, rule: JointRule) -> Result<f64, Obstacle> {
        let family = &self.family;
        if family.single().is_some() {
            return Err(Obstacle::OneArc);
        }
        if self.points_back() {
            return Err(Obstacle::Unbounded);
        }
        let [alpha, beta] = family.angles();
        let share_of = |biarc: Option<Biarc>| {
            biarc
                .map(|arcs| family.share_nearest(arcs[0].end))
                .ok_or(Obstacle::Unbounded)
        };
        let share = match rule {
            JointRule::EqualAngles | JointRule::Incentre if !self.allows_c() => {
                return Err(Obstacle::NoCShape);
            }
            JointRule::EqualLegs | JointRule::Optimal if (alpha - beta).abs() > PI - SAME_ANGLE => {
                return Err(Obstacle::NoPositiveLegs);
            }
            JointRule::EqualAngles => family.share_of_sweep((alpha + beta) / 2.0),
            JointRule::Incentre => family.share_of_sweep(alpha),
            JointRule::EqualChords => 0.5,
            JointRule::EqualLegs => share_of(family.with_leg_ratio(1.0))?,
            JointRule::Optimal => {
                share_of(family.optimal(|biarc: &Biarc, _| Some(self.deviation(biarc)), |_, _| {}))?
            }
        };
        if !(ON_END..=1.0 - ON_END).contains(&share) {
            return Err(Obstacle::BeyondEnd);
        }
        self.biarc(share).map(|_| share).ok_or(Obstacle::Unbounded)
    }

    pub fn joint_of(&self, rule: JointRule) -> Option<f64> {
        self.joints()
            .find(|(own, _)| *own == rule)
            .map(|(_, share)| share)
    }

    /// How far apart two joints are, in degrees of θ. Where θ hardly changes, the way between the ends counts as 30°.
    pub fn degrees_between(&self, one: f64, other: f64) -> f64 {
        const LEAST_RANGE: f64 = 30.0;
        let range = self.family.angles().iter().sum::<f64>().abs().to_degrees();
        (self.family.wrapped(one) - self.family.wrapped(other)).abs() * range.max(LEAST_RANGE)
    }

    /// The joint that is closer to the reference than the one that Park's search finds, if there is one.
    pub fn closer_than_optimal(&self) -> Option<&Figures> {
        let own = self.figures_at(self.joint_of(JointRule::Optimal)?)?;
        self.figures
            .iter()
            .min_by(|a, b| a.deviation.total_cmp(&b.deviation))
            .filter(|least| least.deviation < (1.0 - LEAST_SHARE) * own.deviation)
    }

    /// Whether some joint between the ends gives a C.
    pub fn allows_c(&self) -> bool {
        let angles = self.family.angles();
        angles.iter().all(|angle| *angle > SAME_ANGLE)
            || angles.iter().all(|angle| *angle < -SAME_ANGLE)
    }

    /// Whether both tangents point straight back along the chord.
    fn points_back(&self) -> bool {
        self.family
            .angles()
            .iter()
            .all(|angle| angle.abs() > PI - SAME_ANGLE)
    }

    /// The four arcs that a fit by equal legs makes, if these ends are a special case. Where both tangents
    /// point back, those collapse onto the chord, so these cross it at right angles.
    pub fn four_arcs(&self) -> Option<Biarc> {
        if self.points_back() {
            return self
                .family
                .four_arcs_along(left_of(self.family.start.tangent));
        }
        (self.family.single().is_none() && self.family.needs_four_arcs())
            .then(|| self.family.four_arcs())?
    }

    /// The rules that pick a joint, with its share.
    pub fn joints(&self) -> impl Iterator<Item = (JointRule, f64)> {
        self.rules
            .iter()
            .filter_map(|(rule, share)| Some((*rule, share.ok()?)))
    }

    pub fn chord(&self) -> f64 {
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
        self.reference
            .as_ref()
            .and_then(|reference| reference.farthest(arcs))
            .map_or(0.0, |(_, distance)| distance)
    }

    /// The index of the end that the joint is on, if it is on one.
    pub fn end_under(&self, share: f64) -> Option<usize> {
        let share = self.family.wrapped(share);
        [0.0, 1.0]
            .iter()
            .position(|end| (share - end).abs() < ON_END)
    }

    pub fn is_past_an_end(&self, share: f64) -> bool {
        !(-ON_END..=1.0 + ON_END).contains(&self.family.wrapped(share))
    }

    /// Past an end, the whole turn by which the two sweeps exceed α + β. It may be negative.
    pub fn surplus_turn(&self, share: f64) -> Option<f64> {
        let [first, last] = self.biarc(share).filter(|_| self.is_past_an_end(share))?;
        Some(first.sweep() + last.sweep() - self.family.angles().iter().sum::<f64>())
    }

    /// Where the joint is, unless no joint gives a biarc.
    pub fn joint(&self, share: f64) -> Option<Vector> {
        (!self.points_back()).then(|| self.family.joint_at(share))
    }

    /// The two arcs that meet at the joint `share`. Each is built from its own end, so that a short one
    /// cannot spoil the other.
    pub fn biarc(&self, share: f64) -> Option<[Segment; 2]> {
        let joint = self
            .joint(share)
            .filter(|_| self.end_under(share).is_none())?;
        Some([
            Segment::through(self.family.start, joint)?,
            Segment::through(self.family.end.reversed(), joint)?.reversed(),
        ])
    }

    /// What is drawn for the joint `share`: its biarc, or what is left of that at the edge of the family.
    pub fn path(&self, share: f64) -> Vec<Segment> {
        match (self.biarc(share), self.end_under(share)) {
            (Some(arcs), _) => arcs.into(),
            _ if self.points_back() => self.four_arcs().unwrap_or_default().into_vec(),
            (None, Some(end)) => self.bounding_arcs()[1 - end].into_iter().collect(),
            (None, None) => Vec::new(),
        }
    }

    pub fn case(&self, share: f64) -> Case {
        let single = self.family.single().filter(|_| !self.is_past_an_end(share));
        match (single, &self.path(share)[..]) {
            (Some(single), _) if single.is_line() => Case::Line,
            (Some(_), _) => Case::SingleArc,
            (None, []) => Case::Impossible,
            (None, [_]) => Case::Corner,
            (None, [first, last]) if first.is_line() || last.is_line() => Case::LineAndArc,
            (None, [first, last]) if first.curvature() * last.curvature() > 0.0 => Case::C,
            (None, [_, _]) => Case::S,
            (None, _) => Case::FourArcs,
        }
    }

    pub fn figures_at(&self, share: f64) -> Option<Figures> {
        let arcs = self.biarc(share)?;
        let square = self.chord().powi(2);
        let tidy_curvature = |curvature: f64| self.tidy(curvature * square) / square;
        let curvatures = arcs.map(|arc| tidy_curvature(arc.curvature()));
        let legs = arcs.map(|arc| {
            if arc.half_cos.abs() < SAME_ANGLE {
                f64::INFINITY
            } else {
                arc.half_chord / arc.half_cos
            }
        });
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
            legs,
            radius_gap: self.tidy(gap(curvatures.map(f64::recip))),
            curvature_gap: tidy_curvature(gap(curvatures)),
        })
    }

    /// θ, the sweep of the first arc. With parallel tangents it is the same for every joint between the ends.
    pub fn theta(&self, share: f64) -> f64 {
        let [alpha, beta] = self.family.angles();
        let share = self.family.wrapped(share);
        let theta = alpha - beta + (alpha + beta) * share;
        match share {
            _ if !self.is_past_an_end(share) => theta,
            // Behind the start, the first arc goes the other way round its circle.
            ..0.0 => theta.rem_euclid(2.0 * TAU) - TAU,
            _ => (theta + TAU).rem_euclid(2.0 * TAU) - TAU,
        }
    }

    /// Whether the tangents are parallel, or so nearly that every joint between the ends shows the same θ.
    pub fn has_one_theta(&self) -> bool {
        Digits::angle(self.theta(0.0)) == Digits::angle(self.theta(1.0))
    }

    /// The joint for a typed θ. The limits of θ are shown rounded, and typing one means that limit.
    pub fn share_of_typed(&self, theta: f64) -> f64 {
        let good = self.good_shares();
        [good.from, good.to, 0.0, 1.0]
            .into_iter()
            .find(|share| Digits::angle(self.theta(*share)) == Digits::angle(theta))
            .unwrap_or_else(|| self.family.share_of_sweep(theta))
    }

    /// The shares of good biarcs: between the ends, and C-shaped where any is.
    pub fn good_shares(&self) -> Interval {
        let [alpha, beta] = self.family.angles();
        if !self.allows_c() {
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
        let turn: f64 = self.family.angles().iter().sum();
        let part = |shares: Interval| {
            Segment::with_bulge(
                self.joint(shares.from)?,
                self.joint(shares.to)?,
                (turn * shares.width() / 4.0).tan(),
            )
        };
        shares.halves().into_iter().filter_map(part).collect()
    }

    /// The radius of the circle of joints, unless that is a line.
    pub fn joint_radius(&self) -> Option<f64> {
        let sine = (self.family.angles().iter().sum::<f64>() / 2.0).sin().abs();
        (sine > SAME_ANGLE).then(|| self.chord() / (2.0 * sine))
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
    /// The shares that go once round the circle of joints.
    pub fn shares(&self) -> Interval {
        let reach = (PI / self.angles().iter().sum::<f64>().abs()).min(FARTHEST_JOINT);
        Interval::new(0.5 - reach, 0.5 + reach)
    }

    /// The one of [`Self::shares`] that has the same joint as `share`.
    pub fn wrapped(&self, share: f64) -> f64 {
        let all = self.shares();
        share - all.width() * ((share - 0.5) / all.width()).round()
    }

    /// The share whose joint is nearest to `point`.
    pub fn share_nearest(&self, point: Vector) -> f64 {
        let chord = self.end.point - self.start.point;
        let turn: f64 = self.angles().iter().sum();
        // At the middle joint the circle runs parallel to the chord. These two are measured from there, in chords.
        let offset = (point - self.joint_at(0.5)) / chord.norm_squared();
        let [along, across] = [chord.dot(&offset), chord.perp(&offset)];
        if turn.abs() < SAME_ANGLE {
            return 0.5 + along;
        }
        let curvature = 2.0 * (turn / 2.0).sin();
        0.5 + (curvature * along).atan2(1.0 - curvature * across) / turn
    }

    /// The family with the same two points, and tangents at `alpha` and `beta` to the chord.
    pub fn with_angles(&self, [alpha, beta]: [f64; 2]) -> Self {
        let chord = (self.end.point - self.start.point).normalize();
        Self::new([
            Pose::new(self.start.point, rotated(chord, -alpha)),
            Pose::new(self.end.point, rotated(chord, beta)),
        ])
    }
}
