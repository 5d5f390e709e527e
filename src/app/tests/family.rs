//! The whole square of α and β, with every rule and with joints all round their circle. What the lab says is held to
//! what it draws, by formulas that share nothing with it. Angles here are in degrees.

use strum::VariantArray;

use super::*;
use crate::JointRule;
use crate::app::workspaces::lab::captions::{case_detail, obstacle_text, rule_text};
use crate::app::workspaces::lab::map::cell_angles;
use crate::document::LabScene;
use crate::measure::{BiarcAnalysis, Case, Obstacle};

const CHORD: f64 = 10.0;
/// Angles that are equal in theory agree to this.
const SAME: f64 = 1e-4;
/// The lab draws no arc that sweeps more.
const FULL: f64 = 358.8;

pub(super) fn sin(degrees: f64) -> f64 {
    degrees.to_radians().sin()
}

/// Every 15°, and places beside the edges, the axes and the diagonals.
pub(super) fn square() -> impl Iterator<Item = BiarcAnalysis> {
    let angles = || {
        (-12..=12)
            .map(|step| 15 * step)
            .chain([-179, -95, -89, -1, 1, 44, 100, 179])
    };
    angles()
        .flat_map(move |alpha| angles().map(move |beta| [alpha, beta]))
        .map(|degrees| {
            let mut scene = LabScene::default();
            scene.set_family(
                scene
                    .family()
                    .with_angles(degrees.map(|angle| f64::from(angle).to_radians())),
            );
            BiarcAnalysis::new(scene.family(), scene.reference_chain())
        })
}

fn angles(analysis: &BiarcAnalysis) -> [f64; 2] {
    analysis.family.angles().map(f64::to_degrees)
}

/// The two arcs from the ends of a level chord to a joint.
struct Arcs {
    sweeps: [f64; 2],
    chords: [f64; 2],
}

impl Arcs {
    /// An arc sweeps twice the angle between its tangent and its chord.
    fn meeting_at([alpha, beta]: [f64; 2], joint: Vector) -> Self {
        let (x, y) = (joint.x, joint.y);
        let within_half_turn = |angle: f64| (angle + 180.0).rem_euclid(360.0) - 180.0;
        let halves = [
            y.atan2(x).to_degrees() + alpha,
            beta - (-y).atan2(CHORD - x).to_degrees(),
        ];
        Self {
            sweeps: halves.map(|half| 2.0 * within_half_turn(half)),
            chords: [x.hypot(y), (CHORD - x).hypot(y)],
        }
    }

    /// The biarcs with 400 joints between the ends, by the law of sines in the triangle of the ends and the joint.
    fn between_ends([alpha, beta]: [f64; 2]) -> impl Iterator<Item = Self> {
        let turn = alpha + beta;
        (1..400).map(move |step| {
            let shares = [f64::from(step) / 400.0, 1.0 - f64::from(step) / 400.0];
            let chord = |share: f64| {
                CHORD
                    * if turn.abs() < SAME {
                        share
                    } else {
                        sin(turn * share / 2.0) / sin(turn / 2.0)
                    }
            };
            Self {
                sweeps: [
                    2.0 * alpha - turn * shares[1],
                    2.0 * beta - turn * shares[0],
                ],
                chords: shares.map(chord),
            }
        })
    }

    fn curvatures(&self) -> [f64; 2] {
        [0, 1].map(|index| 2.0 * sin(self.sweeps[index] / 2.0) / self.chords[index])
    }

    fn legs(&self) -> [f64; 2] {
        [0, 1].map(|index| self.chords[index] / 2.0 / sin(90.0 - self.sweeps[index] / 2.0))
    }

    fn greatest_sweep(&self) -> f64 {
        self.sweeps[0].abs().max(self.sweeps[1].abs())
    }

    fn case(&self) -> Case {
        match self.sweeps {
            sweeps if sweeps.iter().any(|sweep| sweep.abs() < SAME) => Case::LineAndArc,
            [first, last] if first * last > 0.0 => Case::C,
            _ => Case::S,
        }
    }

    /// What a rule with a formula minimises, where that has a meaning.
    fn figure(&self, rule: JointRule) -> Option<f64> {
        let ([first, last], legs) = (self.curvatures(), self.legs());
        match rule {
            JointRule::EqualLegs => {
                (self.greatest_sweep() < 180.0).then(|| (legs[0] / legs[1]).max(legs[1] / legs[0]))
            }
            JointRule::EqualAngles => {
                (self.case() == Case::C).then(|| (1.0 / first - 1.0 / last).abs())
            }
            JointRule::Incentre => {
                (self.case() == Case::C).then(|| (first / last).max(last / first))
            }
            JointRule::EqualChords => Some((first - last).abs()),
            JointRule::Optimal => None,
        }
    }
}

/// Shares all round the circle, on the ends, and where an arc is straight.
fn joints(analysis: &BiarcAnalysis) -> Vec<f64> {
    let (all, good) = (analysis.family.shares(), analysis.good_shares());
    let round = (0..13)
        .map(|step| all.at((f64::from(step) + 0.3) / 13.0))
        .filter(|share| share.abs() < 400.0);
    round
        .chain([-0.2, 0.0, 0.1, 0.5, 0.75, 1.0, 1.2, good.from, good.to])
        .collect()
}

#[test]
fn each_caption_is_true_of_the_arcs_that_are_drawn() {
    let mut seen = Vec::new();
    for analysis in square() {
        let ends @ [alpha, beta] = angles(&analysis);
        let is_special = ends.iter().all(|angle| angle.abs() > SAME)
            && (((alpha - beta).abs() - 180.0).abs() < SAME
                || (alpha + beta).abs() < SAME && alpha.abs() > 90.0);
        for share in joints(&analysis) {
            let (case, text, path) = (
                analysis.case(share),
                case_detail(&analysis, share),
                analysis.path(share),
            );
            let place = format!("{alpha}°, {beta}° at {share}: {case:?}: {text}");
            seen.push(case);
            let Some(joint) = analysis.joint(share) else {
                assert!(
                    ends.iter().all(|angle| angle.abs() > 180.0 - SAME)
                        && case == Case::FourArcs
                        && path.len() == 4,
                    "{place}"
                );
                continue;
            };
            assert_eq!(text.contains("four dashed arcs"), is_special, "{place}");
            let is_square = ((alpha - beta).abs() - 180.0).abs() < SAME;
            assert_eq!(text.contains("Piegl"), is_special && is_square, "{place}");
            let arcs = Arcs::meeting_at(ends, joint);
            if let Some(end) = arcs.chords.iter().position(|chord| *chord < SAME) {
                let expected = match ends[1 - end].abs() {
                    angle if 2.0 * angle > FULL => Case::Impossible,
                    _ if (alpha - beta).abs() > SAME => Case::Corner,
                    ..SAME => Case::Line,
                    _ => Case::SingleArc,
                };
                assert_eq!(case, expected, "{place}");
                continue;
            }
            if arcs.greatest_sweep() > FULL + 0.1 || case == Case::Impossible {
                assert!(
                    arcs.greatest_sweep() > FULL && case == Case::Impossible && path.is_empty(),
                    "{place}"
                );
                continue;
            }

            // The joints between the ends are those to the right of the chord, if the tangents turn left.
            let is_past = if (alpha + beta).abs() < SAME {
                !(0.0..CHORD).contains(&joint.x)
            } else {
                joint.y * (alpha + beta) > 0.0
            };
            let surplus = arcs.sweeps[0] + arcs.sweeps[1] - alpha - beta;
            for (words, turn) in [("β + 360°", 360.0), ("β − 360°", -360.0)] {
                assert_eq!(
                    text.contains(words),
                    (surplus - turn).abs() < SAME,
                    "{place}"
                );
            }
            assert!(
                text.contains("past an end") == is_past && (is_past || surplus.abs() < SAME),
                "{place}"
            );
            let expected = match (alpha - beta).abs() < SAME && !is_past {
                true if alpha.abs() < SAME => Case::Line,
                true => Case::SingleArc,
                false => arcs.case(),
            };
            assert_eq!(case, expected, "{place}");
            if case == Case::S && !is_past {
                let has_c = Arcs::between_ends(ends).any(|other| other.case() == Case::C);
                assert!(
                    text.contains(if has_c {
                        "Another joint gives a C"
                    } else {
                        "for every joint"
                    }),
                    "{place}"
                );
            }
            if case == Case::LineAndArc {
                assert_eq!(
                    text.contains("first arc is straight"),
                    arcs.sweeps[0].abs() < SAME,
                    "{place}"
                );
            }

            let figures = analysis.figures_at(share).unwrap();
            assert!(
                (analysis.theta(share).to_degrees() - arcs.sweeps[0]).abs() < SAME,
                "{place}"
            );
            assert!(
                (analysis.family.share_nearest(joint) - analysis.family.wrapped(share)).abs()
                    < SAME,
                "{place}"
            );
            assert_eq!(
                figures.leg_ratio().is_none(),
                arcs.sweeps
                    .iter()
                    .any(|sweep| (sweep.abs() - 180.0).abs() < SAME),
                "{place}"
            );
            for (index, arc) in path.iter().enumerate() {
                assert!(
                    (arc.sweep().to_degrees() - arcs.sweeps[index]).abs() < SAME,
                    "{place}"
                );
                assert!(
                    (figures.curvatures[index] - arcs.curvatures()[index]).abs() < SAME,
                    "{place}"
                );
            }
        }
    }
    assert!(Case::VARIANTS.iter().all(|case| seen.contains(case)));
}

#[test]
fn four_arcs_between_tangents_that_point_back_are_smooth_and_leave_the_chord() {
    for analysis in square().filter(|analysis| analysis.joint(0.5).is_none()) {
        let path = analysis.path(0.5);
        let leaving = path
            .iter()
            .map(|arc| arc.start_pose().tangent)
            .chain([-Vector::x()]);
        let arriving = [-Vector::x()]
            .into_iter()
            .chain(path.iter().map(|arc| arc.end_pose().tangent));
        assert!(leaving.zip(arriving).all(|(a, b)| (a - b).norm() < SAME));
        assert!(path.iter().any(|arc| arc.point(0.5).y.abs() > 0.05 * CHORD));
    }
}

#[test]
fn the_deviation_is_that_of_the_whole_reference_curve() {
    for analysis in square().step_by(7) {
        let (Some(reference), Some(arcs)) = (&analysis.reference, analysis.biarc(0.4)) else {
            continue;
        };
        let chain = &reference.chain;
        let distance = |point: Vector| {
            let from_arc = |arc: &crate::arc::Segment| {
                let from_ends = (point - arc.start).norm().min((point - arc.end).norm());
                let Some(centre) = arc.center().map(Vector::from) else {
                    let along = arc.end - arc.start;
                    let share =
                        ((point - arc.start).dot(&along) / along.norm_squared()).clamp(0.0, 1.0);
                    return (arc.start + along * share - point).norm();
                };
                let middle = arc.point(0.5) - centre;
                match middle.angle(&(point - centre)) < arc.sweep().abs() / 2.0 {
                    true => ((point - centre).norm() - middle.norm()).abs(),
                    false => from_ends,
                }
            };
            from_arc(&arcs[0]).min(from_arc(&arcs[1]))
        };
        let greatest = chain
            .whole()
            .steps(20_000)
            .map(|at| distance(chain.point(at) + chain.origin))
            .fold(0.0, f64::max);
        let shown = analysis.figures_at(0.4).unwrap().deviation;
        assert!(
            (shown - greatest).abs() < 2e-3 * greatest + SAME,
            "{:?}: {shown} for {greatest}",
            angles(&analysis)
        );
    }
}

#[test]
fn typing_the_limit_of_theta_as_it_is_shown_reaches_that_limit() {
    let mut window = Window::lesson("The tangent triangle");
    window.enter("k", "2");
    assert!(window.says("46.83°"));
    window.enter("θ", "46.83");
    assert!(window.draws("has shrunk to a point"));
}

#[test]
fn each_rule_is_best_at_what_it_claims_or_is_greyed_out_for_a_true_reason() {
    for analysis in square() {
        let ends @ [alpha, beta] = angles(&analysis);
        let family: Vec<Arcs> = Arcs::between_ends(ends).collect();
        for &(rule, joint) in &analysis.rules {
            let place = format!("{rule:?} at {alpha}°, {beta}°: {joint:?}");
            let theta = match rule {
                JointRule::EqualAngles => (alpha + beta) / 2.0,
                JointRule::Incentre => alpha,
                _ => (3.0 * alpha - beta) / 2.0,
            };
            let share = match joint {
                Ok(share) => share,
                Err(obstacle) => {
                    let (words, is_true) = match obstacle {
                        Obstacle::OneArc => ("one arc", (alpha - beta).abs() < SAME),
                        Obstacle::Unbounded => (
                            "full circle",
                            alpha.abs().min(beta.abs()) > 180.0 - SAME
                                || family[199].greatest_sweep() > FULL,
                        ),
                        Obstacle::NoCShape => (
                            "gives an S",
                            family.iter().all(|arcs| arcs.case() == Case::S),
                        ),
                        Obstacle::NoPositiveLegs => (
                            "at least half a circle",
                            (alpha - beta).abs() > 180.0 - SAME
                                && family
                                    .iter()
                                    .all(|arcs| arcs.greatest_sweep() > 180.0 - SAME),
                        ),
                        Obstacle::BeyondEnd => (
                            "past one",
                            rule == JointRule::EqualAngles
                                && (theta - alpha + beta) * (theta - 2.0 * alpha) > -SAME,
                        ),
                    };
                    assert!(
                        is_true && obstacle_text(&[rule], obstacle).contains(words),
                        "{place}"
                    );
                    continue;
                }
            };
            assert!((0.0..1.0).contains(&share), "{place}");
            let own = Arcs::meeting_at(ends, analysis.joint(share).unwrap());
            let [first, last] = own.legs();
            if rule == JointRule::Optimal {
                let deviation = |share: f64| {
                    analysis
                        .figures_at(share)
                        .map_or(f64::INFINITY, |figures| figures.deviation)
                };
                assert!((0.1999..5.001).contains(&(first / last)), "{place}");
                // Park's first round tries these ratios, among others.
                for ratio in [0.2, 1.0 / 3.0, 1.0, 3.0, 5.0] {
                    let tried = analysis
                        .family
                        .with_leg_ratio(ratio)
                        .map(|arcs| analysis.family.share_nearest(arcs[0].end));
                    assert!(tried.is_none_or(|tried| deviation(share) <= deviation(tried) * (1.0 + SAME)), "{place}");
                }
                let least = (1..160)
                    .map(|step| deviation(f64::from(step) / 160.0))
                    .fold(f64::INFINITY, f64::min);
                assert_eq!(
                    rule_text(&analysis, rule).contains("is closer"),
                    least < 0.999 * deviation(share),
                    "{place}"
                );
                continue;
            }
            let least = family
                .iter()
                .filter_map(|arcs| arcs.figure(rule))
                .fold(f64::INFINITY, f64::min);
            let (figure, shown) = (
                own.figure(rule).unwrap(),
                analysis.figures_at(share).unwrap().minimised_by(rule),
            );
            assert!(
                figure <= least * (1.0 + SAME) && (shown / figure - 1.0).abs() < SAME,
                "{place}"
            );
            let miss = if rule == JointRule::EqualLegs {
                first / last - 1.0
            } else {
                own.sweeps[0] - theta
            };
            assert!(miss.abs() < SAME, "{place}");
        }
    }
}

#[test]
fn the_map_has_the_colour_of_the_rules_biarc_and_its_dot_moves_the_ends() {
    let mut window = Window::lab();
    for rule in [
        JointRule::EqualChords,
        JointRule::EqualAngles,
        JointRule::EqualLegs,
    ] {
        window.pick_rule(rule);
        window.wait_for(|app| app.workspaces.lab.map.cells.has_finished(&rule));
        for (index, cell) in window
            .app()
            .workspaces
            .lab
            .map
            .cells
            .value()
            .unwrap()
            .iter()
            .enumerate()
        {
            let [alpha, beta] = cell_angles(index);
            let is_even = (3.0 * alpha - beta) * (3.0 * beta - alpha) > 0.0;
            match rule {
                JointRule::EqualLegs => assert_eq!(
                    cell.is_some(),
                    (alpha - beta).abs() < 180.0,
                    "{alpha}, {beta}"
                ),
                JointRule::EqualAngles => {
                    assert_eq!(*cell, is_even.then_some(Case::C), "{alpha}, {beta}")
                }
                _ => assert_eq!(
                    *cell,
                    Some(if is_even { Case::C } else { Case::S }),
                    "{alpha}, {beta}"
                ),
            }
        }
    }
    let square = window.harness.get_by_label("Map of α and β").rect();
    let place =
        |alpha: f32, beta: f32| square.center() + egui::vec2(alpha, -beta) * square.width() / 360.0;
    for (aim, reached) in [
        ([70.0, -20.0], [70.0, -20.0]),
        ([-50.0, -51.0], [-50.0, -50.0]),
        ([400.0, 60.0], [179.0, 60.0]),
    ] {
        window.drag(square.center(), place(aim[0], aim[1]));
        let own = angles(&window.biarcs());
        assert!(
            (own[0] - reached[0]).hypot(own[1] - reached[1]) < SAME,
            "{own:?}"
        );
    }
    assert!(window.says("Equal legs: the two control legs"));
}
