//! What the default method promises beyond the others.

use std::f64::consts::{PI, TAU};

use arcwright::{Effort, Fit, FitOptions, Method, Points, fit};
use proptest::prelude::*;

use crate::oracle::{Piece, Point, Spec, distance};
use crate::promises::{METHODS, holds, holds_smoothly, kinks, options, pieces};
use crate::shapes::{anywhere, awkward, seeded, smooth, smooth_nurbs};
use crate::untidy::{Ring, cross};

fn count(fitted: &Fit) -> usize {
    fitted.path().segments().len()
}

/// Whether `other` has a crumb, a crossing or a bent edge that `ours` has spent segments to avoid. The
/// other methods promise none of that, so such a path is no measure for this one.
fn saves_by_breaking_a_promise(other: &Fit, ours: &Fit, tolerance: f64) -> bool {
    let has_crumb = |fitted: &Fit| {
        pieces(fitted)
            .iter()
            .any(|piece| piece.length < tolerance / 10.0)
    };
    let crosses = |fitted: &Fit| {
        let points = |piece: Piece| (0..256).map(move |step| piece.at(f64::from(step) / 256.0));
        let there: Vec<Point> = pieces(fitted).into_iter().flat_map(points).collect();
        // Going there and back makes a ring of an open path too.
        cross(&[&Ring(
            there.iter().chain(there.iter().rev()).copied().collect(),
        )])
    };
    let has_no_edge = |fitted: &Fit| {
        let is_edge = |piece: &Piece| piece.sweep == 0.0 && piece.length >= 100.0 * tolerance;
        !pieces(fitted).iter().any(is_edge)
    };
    let flaws: [&dyn Fn(&Fit) -> bool; 3] = [&has_crumb, &crosses, &has_no_edge];
    flaws.iter().any(|has| has(other) && !has(ours))
}

/// N* from circles through consecutive samples.
fn ideal(spec: &Spec, tolerance: f64) -> f64 {
    let points: Vec<Point> = (0..=6000)
        .map(|step| spec.at(f64::from(step) / 6000.0))
        .collect();
    let curvature = |p: &[Point]| {
        let cross =
            (p[1][0] - p[0][0]) * (p[2][1] - p[1][1]) - (p[1][1] - p[0][1]) * (p[2][0] - p[1][0]);
        2.0 * cross / (distance(p[0], p[1]) * distance(p[1], p[2]) * distance(p[0], p[2]))
    };
    let arcs = |p: &[Point]| {
        ((curvature(&p[1..]) - curvature(p)).abs() * distance(p[1], p[2]).powi(2)
            / (72.0 * 3.0_f64.sqrt() * tolerance))
            .cbrt()
    };
    points.windows(4).map(arcs).sum()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_other_method_takes_fewer((spec, tolerance) in anywhere(prop_oneof![3 => smooth(), 1 => awkward()])) {
        let [ours, others @ ..] = METHODS.map(|method| fit(&spec.curve(), &options(method, tolerance)).unwrap());
        for other in others.iter().filter(|other| count(other) < count(&ours)) {
            prop_assert!(saves_by_breaking_a_promise(other, &ours, tolerance), "{} for {}", count(&ours), count(other));
        }
    }

    #[test]
    fn the_count_is_close_to_the_ideal(spec in smooth_nurbs(), power in -6.0..-3.0) {
        let tolerance = 10.0_f64.powf(power);
        let ours = count(&fit(&spec.curve(), &FitOptions::new(tolerance)).unwrap());
        let ideal = ideal(&spec, tolerance);
        prop_assert!(ours as f64 <= 1.12 * ideal + 3.0, "{} for {}", ours, ideal);
    }

    #[test]
    fn drafts_keep_the_promises((spec, tolerance) in anywhere(smooth())) {
        let mut options = FitOptions::new(tolerance);
        options.effort = Effort::Draft;
        holds_smoothly(&spec, &options);
    }

    #[test]
    fn a_path_never_grows_by_being_fitted_again(spec in smooth(), lines: bool, coarse in -4.0..-1.0, fine in -4.0..0.0) {
        let method = if lines { Method::Lines } else { Method::Bisection };
        let first = fit(&spec.curve(), &options(method, 10.0_f64.powf(coarse))).unwrap();
        let again = fit(&first.path().to_nurbs().into(), &FitOptions::new(10.0_f64.powf(fine))).unwrap();
        prop_assert!(count(&again) <= count(&first));
    }

    #[test]
    fn polylines_hold_and_keep_their_sharp_corners_at_a_detail_of_zero(spec in smooth(), legs in 20..400_u32, power in -3.0..-0.5) {
        let points: Vec<Point> = (0..=legs).map(|step| spec.at(f64::from(step) / f64::from(legs))).collect();
        let mut options = FitOptions::new(10.0_f64.powf(power));
        options.detail = Some(0.0);
        let fitted = holds(&Spec::spline(1, &points), &options);
        let heading = |a: Point, b: Point| (b[1] - a[1]).atan2(b[0] - a[0]);
        let is_sharp = |p: &&[Point]| ((heading(p[1], p[2]) - heading(p[0], p[1]) + PI).rem_euclid(TAU) - PI).abs() > 15.01_f64.to_radians();
        for corner in points.windows(3).filter(is_sharp) {
            prop_assert!(fitted.path().segments().iter().any(|segment| distance(segment.start(), corner[1]) < 1e-9));
        }
        prop_assert!(count(&fitted) <= legs as usize);
    }
}

/// Points round a circle, rounded to a thousandth.
fn facets(
    centre: Point,
    radius: f64,
    from: f64,
    to: f64,
    legs: u32,
) -> impl Iterator<Item = Point> {
    let angles = (0..=legs).map(move |step| from + (to - from) * f64::from(step) / f64::from(legs));
    angles.map(move |angle| {
        [
            centre[0] + radius * angle.cos(),
            centre[1] + radius * angle.sin(),
        ]
        .map(|value| (value * 1e3).round() / 1e3)
    })
}

#[test]
fn a_faceted_circle_turns_back_into_arcs() {
    let polygon: Vec<Point> = facets([0.0; 2], 10.0, 0.0, TAU, 72).collect();
    assert!(
        count(&holds_smoothly(
            &Spec::spline(1, &polygon),
            &FitOptions::new(0.02)
        )) <= 3
    );
    let mut keep_corners = FitOptions::new(0.02);
    keep_corners.corner_degrees = 1.0;
    assert_eq!(count(&holds(&Spec::spline(1, &polygon), &keep_corners)), 72);
}

#[test]
fn the_long_edges_of_a_faceted_shape_survive() {
    let half_disc: Vec<Point> = facets([0.0; 2], 10.0, 0.0, PI, 36)
        .chain([[10.0, 0.0]])
        .collect();
    let fitted = holds(&Spec::spline(1, &half_disc), &FitOptions::new(0.02));
    assert_eq!((count(&fitted), kinks(&fitted).len()), (2, 2));

    let ends = facets([30.0, 0.0], 5.0, -PI / 2.0, PI / 2.0, 40).chain(facets(
        [0.0; 2],
        5.0,
        PI / 2.0,
        1.5 * PI,
        40,
    ));
    let slot: Vec<Point> = ends.chain([[30.0, -5.0]]).collect();
    let fitted = holds(&Spec::spline(1, &slot), &FitOptions::new(0.02));
    let lines: Vec<f64> = fitted
        .path()
        .segments()
        .iter()
        .filter(|segment| segment.is_line())
        .map(|line| line.length())
        .collect();
    assert!(
        count(&fitted) <= 4 && lines == [30.0, 30.0],
        "{:?}",
        fitted.path()
    );
}

#[test]
fn a_straight_run_of_noisy_points_is_a_line() {
    let jitter = |i: u32| 0.002 * (f64::from(i).powi(2) * 0.37).sin();
    let straight = (0..300).map(|i| [f64::from(i) * 0.2, jitter(i)]);
    assert!(
        fit(
            &Points::new(straight.clone()).into(),
            &FitOptions::new(0.02)
        )
        .unwrap()
        .path()
        .segments()[0]
            .is_line()
    );
    let points = facets([0.0, 5.0], 5.0, PI / 2.0, 1.5 * PI, 60)
        .chain(straight)
        .chain(facets([60.0, -4.0], 4.0, PI / 2.0, -PI / 2.0, 60));
    let fitted = fit(&Points::new(points).into(), &FitOptions::new(0.02)).unwrap();
    assert!(
        fitted
            .path()
            .segments()
            .iter()
            .any(|segment| segment.is_line() && segment.length() > 45.0),
        "{:?}",
        pieces(&fitted)
    );
}

#[test]
fn the_finest_tolerances_still_take_about_the_ideal_count() {
    let wave = Spec::spline(3, &[[0.0, 0.0], [1.0, 2.0], [3.0, -1.0], [4.0, 1.0]]);
    let fitted = fit(&wave.curve(), &FitOptions::new(1e-9)).unwrap();
    assert!(fitted.error_bound() <= 1e-9 && (count(&fitted) as f64) < 1.03 * ideal(&wave, 1e-9));
}

#[test]
fn a_span_between_exact_arcs_may_have_only_two_gates() {
    let knot = Spec::Nurbs {
        degree: 5,
        points: vec![
            [8.550918391242432, 1.8276393051909456],
            [4.375653111583532, 6.980334633383607],
            [9.602700471653236, 4.214356901701523],
            [6.649280435018911, 4.195493171986795],
            [4.857406124124897, 9.589351629394013],
            [0.7332491185457409, 7.649522753938434],
            [7.990661716575604, 2.862442982628674],
            [9.08922636502656, 8.42201935746162],
            [5.899821085523274, 0.643003881545219],
        ],
        weights: vec![
            1.2056128006470666,
            2.233569151165186,
            2.3408412505424057,
            1.211919532866564,
            1.0083075481533974,
            4.273354076728728,
            1.7815690732460283,
            0.48484950287092327,
            0.8621476879167462,
        ],
        knots: None,
        closed: true,
    };
    let fine = options(Method::Bisection, 10.0_f64.powf(-3.2721394162313033));
    let first = fit(&knot.curve(), &fine).unwrap();
    let coarse = FitOptions::new(10.0_f64.powf(-0.13045095952960353));
    assert!(count(&fit(&first.path().to_nurbs().into(), &coarse).unwrap()) < count(&first));
}

#[test]
fn a_curve_only_a_few_tolerances_long_takes_no_more_than_biarcs() {
    for step in 0..200 {
        let point = |index: u32| {
            [1.7, 2.9].map(|rate| (rate * f64::from((step + index) * index + step)).sin())
        };
        let scrawl = Spec::spline(3, &(0..7).map(point).collect::<Vec<Point>>());
        let [ours, biarcs] = [Method::Fewest, Method::OptimalBiarc]
            .map(|method| fit(&scrawl.curve(), &options(method, 0.3)).unwrap());
        assert!(
            count(&ours) <= count(&biarcs) || saves_by_breaking_a_promise(&biarcs, &ours, 0.3),
            "{step}"
        );
    }
}
