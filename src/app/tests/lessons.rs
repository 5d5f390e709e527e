//! Each lesson, done as it is worded, with the mathematics that it claims.

use egui::vec2;

use super::*;
use crate::JointRule;
use crate::app::widgets::Choice;
use crate::app::workspaces::lab::{LESSONS, Recording};
use crate::arc::Segment;
use crate::fit::{Replay, Step};
use crate::geometry::rotated;
use crate::measure::Case;

/// Figures that are equal in theory agree to this.
pub(super) const ROUNDING: f64 = 1e-6;

impl Window {
    /// Opens a lesson from the list. It must leave the document alone, with no task done yet.
    pub(super) fn lesson(title: &str) -> Self {
        let mut window = Self::lab();
        let revision = window.app().state.editor.revision();
        window.click(title);
        window.wait_for_steps();
        assert!(
            window.app().state.editor.revision() == revision && window.app().state.notice.is_none()
        );
        assert!(!window.ticks().contains(&true));
        window
    }

    pub(super) fn ticks(&self) -> &[bool] {
        &self.app().workspaces.lab.teaching.as_ref().unwrap().done
    }

    pub(super) fn wait_for_steps(&mut self) {
        self.wait_for(|app| {
            let lab = &app.workspaces.lab;
            !lab.player.replay.is_running()
                && lab
                    .speed
                    .as_ref()
                    .is_none_or(|page| !page.runs.is_running())
        });
    }

    /// Does the next task, which must contain `words`. That task must then be ticked, and no later one.
    #[track_caller]
    fn task(&mut self, words: &str, work: impl FnOnce(&mut Self)) {
        let next = self.ticks().iter().position(|is_done| !is_done).unwrap();
        let lesson = self.open_lesson();
        assert!(
            lesson.tasks[next].text.contains(words),
            "{}",
            lesson.tasks[next].text
        );
        work(self);
        self.wait_for_steps();
        assert!(
            self.ticks()[next] && !self.ticks()[next + 1..].contains(&true),
            "{:?}",
            self.ticks()
        );
        assert_eq!(
            self.says(&lesson.conclusion),
            next + 1 == lesson.tasks.len()
        );
    }

    #[track_caller]
    pub(super) fn typed_task(&mut self, words: &str, values: &[(&str, &str)]) {
        self.task(words, |window| {
            values
                .iter()
                .for_each(|(field, value)| window.enter(field, value))
        });
    }

    /// Steps on until the caption contains `caption`.
    #[track_caller]
    fn stepped_task(&mut self, words: &str, caption: &str) {
        self.task(words, |window| {
            while !window.says(caption) {
                assert!(!window.says("Done: "), "no step says {caption}");
                window.click("Next");
            }
        });
    }

    #[track_caller]
    fn finishing_task(&mut self, words: &str) {
        self.task(words, |window| {
            let slider = window.harness.get_by_label("Step").rect();
            window.drag(slider.center(), slider.right_center() + vec2(20.0, 0.0));
        });
    }

    fn replay(&self) -> &Replay {
        match self.app().workspaces.lab.player.replay.value().unwrap() {
            Recording::Plane(replay) => replay,
            Recording::Space(_) => panic!("the curve is flat"),
        }
    }

    fn count(&self) -> usize {
        match self.app().workspaces.lab.player.replay.value().unwrap() {
            Recording::Plane(replay) => replay.fit.path().segments().len(),
            Recording::Space(replay) => replay.fit.path().segments().len(),
        }
    }

    /// How far from the curve each segment but the last ends, as a share of the tolerance.
    fn joint_distances(&self) -> Vec<f64> {
        const SAMPLES: u32 = 40_000;
        let fit = &self.replay().fit;
        let curve: Vec<Vector> = (0..=SAMPLES)
            .map(|step| {
                fit.chain
                    .point(fit.chain.whole().at(f64::from(step) / f64::from(SAMPLES)))
                    + fit.chain.origin
            })
            .collect();
        let distance = |segment: &Segment| {
            curve
                .iter()
                .map(|point| (point - segment.start).norm())
                .fold(f64::INFINITY, f64::min)
        };
        fit.path().segments()[1..]
            .iter()
            .map(|segment| distance(segment) / fit.options.tolerance)
            .collect()
    }

    fn drag_joint(&mut self, share: f64) {
        let family = self.biarcs().family;
        let [from, to] = [self.joint(), share].map(|share| self.lab_screen(family.joint_at(share)));
        self.drag(from, to);
    }

    fn arcs(&mut self) -> Vec<Segment> {
        self.biarcs().biarc(self.joint()).unwrap().to_vec()
    }
}

#[test]
fn lessons_open_on_good_biarcs_and_use_no_private_words() {
    assert_eq!(LESSONS.len(), 15, "each lesson has a test of its own below");
    for lesson in LESSONS.iter() {
        assert!(
            !lesson.to_json().contains("thesis")
                && lesson.tasks.iter().all(|task| task.goal.is_some())
        );
    }
    for lesson in &LESSONS[..5] {
        let mut window = Window::lesson(&lesson.title);
        assert!(
            window.biarcs().good_shares().surrounds(window.joint()) && window.case() != Case::S
        );
    }
}

#[test]
fn one_arc_is_enough_only_with_equal_angles() {
    let mut window = Window::lesson("Why two arcs");
    let family = window.biarcs().family;
    let [alpha, _] = family.angles();
    window.task("right tangent", |window| {
        let end = window.lab_screen(family.end.point);
        let tip = |tangent: Vector| end + 84.0 * vec2(tangent.x as f32, -tangent.y as f32);
        // A hand is a little off.
        window.drag(
            tip(family.end.tangent),
            tip(rotated(Vector::x(), alpha + 0.01)),
        );
    });
    assert!((window.biarcs().family.angles()[1] - alpha).abs() < ROUNDING);
    let [left, right] = window.biarcs().bounding_arcs().map(Option::unwrap);
    assert!((left.point(0.5) - right.point(0.5)).norm() < ROUNDING);
}

#[test]
fn the_joints_lie_on_a_circle_and_the_biarcs_in_the_lens() {
    let mut window = Window::lesson("A whole family");
    let analysis = window.biarcs();
    let [alpha, beta] = analysis.family.angles();
    // The inscribed angle tells which circle through the two ends a point is on.
    let half_sweep = |point: Vector| {
        std::f64::consts::PI
            - (analysis.family.start.point - point).angle(&(analysis.family.end.point - point))
    };
    for step in 1..20 {
        let arcs = analysis.biarc(f64::from(step) / 20.0).unwrap();
        assert!((half_sweep(arcs[0].end) - (alpha + beta) / 2.0).abs() < ROUNDING);
        assert!(
            arcs.iter()
                .all(|arc| (beta..=alpha).contains(&half_sweep(arc.point(0.5))))
        );
    }
    window.task("off the thick part", |window| window.drag_joint(0.85));
    assert!(window.arcs()[0].sweep() * window.arcs()[1].sweep() < 0.0);
    window.task("past either end", |window| window.drag_joint(1.1));
    assert!(
        window
            .arcs()
            .iter()
            .any(|arc| arc.sweep().abs() > std::f64::consts::PI)
    );
}

#[test]
fn opposite_angles_demand_an_s() {
    let mut window = Window::lesson("C shapes and S shapes");
    window.typed_task("β to −20°", &[("β", "−20°")]);
    assert!((1..20).all(|step| window.biarcs().case(f64::from(step) / 20.0) == Case::S));
    window.typed_task("β to −60°", &[("β", "-60")]);
    assert!((1..20).all(|step| {
        window
            .biarcs()
            .family
            .joint_at(f64::from(step) / 20.0)
            .y
            .abs()
            < ROUNDING
    }));
    window.typed_task("α to 90° and β to −90°", &[("α", "90"), ("β", "-90")]);
    assert!(window.says("always 180°") && window.draws("four dashed arcs"));
    for share in [0.2, 0.7] {
        window.drag_joint(share);
        let arcs = window.arcs();
        assert!((arcs[0].end.x - 10.0 * share).abs() < 0.05);
        for (arc, sweep) in arcs.iter().zip([180.0, -180.0]) {
            assert!((arc.sweep().to_degrees() - sweep).abs() < ROUNDING);
        }
    }
}

#[test]
fn good_sweeps_run_from_zero_to_twice_psi() {
    let mut window = Window::lesson("The tangent triangle");
    assert!(window.case() == Case::SingleArc && window.says("0° to 60°"));
    window.typed_task("k to 2", &[("k", "2")]);
    assert_eq!(window.case(), Case::C);
    for degrees in ["20", "40"] {
        window.typed_task(&format!("to {degrees}°"), &[("θ", degrees)]);
        assert!((window.theta() - degrees.parse::<f64>().unwrap()).abs() < ROUNDING);
    }
    let analysis = window.biarcs();
    let good = analysis.good_shares();
    assert!(
        analysis.theta(good.from).abs() < ROUNDING
            && (analysis.theta(good.to) - 2.0 * analysis.triangle().psi).abs() < ROUNDING
    );
    assert!(analysis.biarc(good.from).unwrap()[0].curvature().abs() < ROUNDING);
    assert!((analysis.family.joint_at(good.to) - analysis.family.end.point).norm() < ROUNDING);
}

#[test]
fn each_rule_sits_at_the_bottom_of_its_plot() {
    let mut window = Window::lesson("Five rules for the joint");
    let analysis = window.biarcs();
    assert!(
        (analysis.family.end.point - Vector::from([4.26, 1.48])).norm() < 0.005
            && window.says("0° to 48.75°")
    );
    for &rule in JointRule::ALL {
        window.task(rule.label(), |window| window.pick_rule(rule));
        let own = analysis
            .figures_at(window.joint())
            .unwrap()
            .minimised_by(rule);
        assert!(
            analysis
                .figures
                .iter()
                .all(|other| own <= 1.001 * other.minimised_by(rule)),
            "{rule:?}"
        );
    }
}

#[test]
fn the_blend_is_exact_on_a_circle_and_subdivides_to_positive_weights() {
    let mut window = Window::lesson("Blending two arcs");
    let cubic = |window: &mut Window| {
        let family = window.biarcs().family;
        crate::curve::blend(family.start, family.end).unwrap()
    };
    window.typed_task("both to 105°", &[("α", "105"), ("β", "105")]);
    let arc = window.biarcs().family.single().unwrap();
    let from_centre = (cubic(&mut window).point(0.3) - Vector::from(arc.center().unwrap())).norm();
    assert!((from_centre - arc.radius().unwrap()).abs() < ROUNDING);
    window.typed_task("α to 35° and β to 100°", &[("α", "35"), ("β", "100")]);
    assert!(cubic(&mut window).least_weight() > 0.0);
    window.typed_task("α to 76° and β to 164°", &[("α", "76"), ("β", "164")]);
    assert!(cubic(&mut window).least_weight() < 0.0);
    window.task("Subdivide", |window| {
        window.click("Subdivide negative weights away")
    });
    assert!(
        cubic(&mut window)
            .positive_pieces()
            .iter()
            .all(|piece| piece.least_weight() > 0.0)
    );
}

#[test]
fn halving_ends_every_biarc_on_the_curve() {
    let mut window = Window::lesson("Halve until it fits");
    window.stepped_task("is halved", "The range is halved");
    window.stepped_task("is kept", "join the path");
    window.finishing_task("its end");
    assert_eq!(window.count(), 12);
    assert!(
        window
            .joint_distances()
            .iter()
            .skip(1)
            .step_by(2)
            .all(|share| *share < 0.01)
    );
}

#[test]
fn counts_grow_with_the_cube_root_and_the_square_root() {
    let mut window = Window::lesson("A tenth takes twice the arcs");
    window.typed_task("to 0.001", &[("Tolerance", "0.001")]);
    let arcs = window.count() as f64;
    window.typed_task("to 0.0001", &[("Tolerance", "0.0001")]);
    assert!((window.count() as f64 / arcs - 2.15).abs() < 0.1);
    window.task("Lines only", |window| window.choose("Method", "Lines only"));
    let lines = window.count() as f64;
    window.typed_task("back to 0.001", &[("Tolerance", "0.001")]);
    assert!((lines / window.count() as f64 - 3.16).abs() < 0.05);
}

#[test]
fn the_fat_polygon_takes_half_the_tolerance() {
    let mut window = Window::lesson("Piegl and Tiller: the fat polygon");
    window.stepped_task("thickened", "it is the fat polygon");
    window.stepped_task("is kept", "join the path");
    window.finishing_task("last step");
    let Replay { steps, fit, .. } = window.replay();
    let radius = steps.iter().find_map(|step| match step {
        Step::Fattened { radius, .. } => Some(*radius),
        _ => None,
    });
    assert!(
        (radius.unwrap() / fit.options.tolerance - 0.5).abs() < 0.01
            && fit.error_bound() <= fit.options.tolerance
    );
}

#[test]
fn yang_merges_spirals_and_moves_the_joints() {
    let mut window = Window::lesson("Yang: three arcs into two");
    window.click("Zoom to each step");
    window.stepped_task("become two", "Three arcs become two");
    window.finishing_task("its end");
    for step in &window.replay().steps {
        if let Step::Merged { triarc, biarc, .. } = step {
            let [first, middle, last] = [0, 1, 2].map(|index| triarc[index].curvature());
            assert!((middle - first) * (last - middle) >= 0.0 && biarc.len() <= 2);
        }
    }
    assert_eq!(window.count(), 6);
    assert!(window.joint_distances().iter().any(|share| *share > 0.1));
}

#[test]
fn parks_search_beats_a_fixed_ratio() {
    let mut window = Window::lesson("Park: the best ratio");
    window.stepped_task("narrows", "of the control legs");
    window.finishing_task("last step");
    assert_eq!(window.count(), 12);
    window.task("Equal legs", |window| window.choose("Joint", "Equal legs"));
    assert_eq!(window.count(), 16);
}

#[test]
fn the_planes_of_a_helix_meet_off_it_by_the_square_of_the_length() {
    let mut window = Window::lesson("Tseng and Chen: in space");
    window.stepped_task("two planes meet", "These two are");
    window.finishing_task("last step");
    assert_eq!(window.count(), 64);
    window.typed_task("to 0.005", &[("Tolerance", "0.005")]);
    assert_eq!(window.count(), 512);
    let Some(Recording::Space(replay)) = window.app().workspaces.lab.player.replay.value() else {
        panic!("the helix is in space")
    };
    // The helix lies on a cylinder of radius 20, and the middle of the planes' line lies inside it.
    let shares: Vec<f64> = replay
        .steps
        .iter()
        .filter_map(|step| {
            let Step::Planes { twist } = step else {
                return None;
            };
            let [from, to] = twist.hinge()?;
            let length = (twist.ends[1].point - twist.ends[0].point).norm();
            let off = 20.0 - ((from + to) / 2.0 + replay.fit.chain.origin).xy().norm();
            (length < 20.0).then(|| off / length.powi(2))
        })
        .collect();
    assert!(
        shares.len() > 100
            && shares
                .iter()
                .all(|share| (share / shares[0] - 1.0).abs() < 0.25),
        "{shares:?}"
    );
    window.task("Fewest arcs", |window| {
        window.choose("Method", "Fewest arcs")
    });
    assert_eq!(window.count(), 16);
}

#[test]
fn floating_joints_halve_the_count() {
    let mut window = Window::lesson("Why floating joints halve the count");
    window.stepped_task("through the gates", "as far as the gates allow");
    window.finishing_task("last step");
    assert!(window.joint_distances().iter().all(|share| *share > 0.02));
    window.typed_task("to 0.001", &[("Tolerance", "0.001")]);
    let floating = window.count();
    window.task("Bisection", |window| window.choose("Method", "Bisection"));
    assert!(window.count() > 2 * floating);
}

#[test]
fn a_task_is_done_however_the_student_gets_there() {
    let mut window = Window::lesson("Five rules for the joint");
    // α is 24.37°, which is Incentre's θ.
    window.enter("θ", "24");
    assert_eq!(window.ticks(), [false, false, true, false, false]);
    window.enter("θ", "40");
    window.enter("Park's ratio", "1");
    assert_eq!(window.ticks(), [true, true, true, false, false]);

    let mut window = Window::lesson("Halve until it fits");
    let slider = window.harness.get_by_label("Step").rect();
    window.click_times(slider.right_center() - vec2(1.0, 0.0), 1);
    assert_eq!(window.ticks(), [true; 3]);
}

#[test]
fn samples_miss_a_bump_that_the_bound_finds() {
    let mut window = Window::lesson("Why the tolerance is proved");
    // Where the bump is highest, the cubic B-spline weighs its four points by 1/48 and 23/48. A slow wave under it takes off 0.31.
    let height = (2.1 * 46.0 - 0.9 * 2.0) / 48.0 - 0.31;
    let figures = |window: &Window| {
        let page = window.app().workspaces.lab.bound.as_ref().unwrap();
        [page.sampled(), page.bound()]
    };
    assert!(window.draws("5 samples pass the arc"));
    window.typed_task("finds the bump", &[("Samples", "9")]);
    assert!(window.draws("1 of 9 samples is out of tolerance"));
    window.typed_task("to 16", &[("Samples", "16")]);
    assert!(window.draws("16 samples pass the arc"));
    window.task("Show the bound", |window| window.click("Show the bound"));
    let [_, loose] = figures(&window);
    window.typed_task("halvings", &[("Halvings", "2")]);
    window.enter("Samples", "200");
    let [sampled, tight] = figures(&window);
    assert!(
        sampled <= tight && 1.03 * tight < loose && (tight - height).abs() < 0.01,
        "{sampled}, {tight}, {loose}"
    );
}

#[test]
fn a_machine_brakes_at_the_joints_of_lines_and_not_at_those_of_arcs() {
    let mut window = Window::lesson("Why machines like arcs");
    let runs = |window: &Window| {
        window
            .app()
            .workspaces
            .lab
            .speed
            .as_ref()
            .unwrap()
            .runs
            .value()
            .unwrap()
            .clone()
    };
    let times = |window: &Window| runs(window).map(|run| run.timing.cutting);
    assert_eq!(
        times(&window).map(|seconds| (10.0 * seconds).round()),
        [15.0, 26.0]
    );
    window.task("Lines", |window| window.click("Lines"));
    window.typed_task("to 0.01", &[("Tolerance", "0.01")]);
    let [arcs, lines] = times(&window);
    assert!((1.0..1.25).contains(&(lines / arcs)));
    window.typed_task("feed to 600", &[("Tolerance", "0.1"), ("Feed", "600")]);
    for run in runs(&window) {
        // At 10 mm/s, with one start and one stop at 500 mm/s².
        let unbraked = run.speeds.samples.last().unwrap().distance / 10.0 + 10.0 / 500.0;
        assert!((run.timing.cutting / unbraked - 1.0).abs() < 1e-3);
    }
}
