//! Point data: every point within the tolerance, and a fair path between them.

use arcwright::{Fit, Method, Points, fit};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle::{Point, distance, distance_to_path};
use crate::promises::{METHODS, kinks, options, pieces};
use crate::shapes::seeded;

#[track_caller]
fn holds(data: Points, points: &[Point], method: Method, tolerance: f64) -> Fit {
    let fitted = fit(&data.into(), &options(method, tolerance)).unwrap();
    let pieces = pieces(&fitted);
    let farthest = points
        .iter()
        .map(|point| distance_to_path(&pieces, *point))
        .fold(0.0, f64::max);
    assert!(
        farthest <= fitted.error_bound() + 1e-6 * tolerance && fitted.error_bound() <= tolerance,
        "{method:?}: {farthest}"
    );
    if !fitted.path().is_closed() {
        assert!(
            distance(pieces[0].start, points[0]).max(distance(
                pieces[pieces.len() - 1].end,
                points[points.len() - 1]
            )) < 1e-6 * tolerance
        );
    }
    fitted
}

fn length(fitted: &Fit) -> f64 {
    fitted
        .path()
        .segments()
        .iter()
        .map(|segment| segment.length())
        .sum()
}

fn polyline_length(points: &[Point]) -> f64 {
    points.windows(2).map(|leg| distance(leg[0], leg[1])).sum()
}

fn wave(t: f64) -> Point {
    [10.0 * t + (5.0 * t).sin(), 3.0 * (7.0 * t).sin()]
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn noisy_uneven_and_repeated_points_give_a_fair_path(
        steps in vec((prop_oneof![1 => Just(0.0), 6 => 0.0..1.0, 1 => 0.0..6.0], [-1.0..1.0, -1.0..1.0]), 60..700),
        noise in prop_oneof![Just(0.0), Just(0.2), Just(0.5)],
        power in -4.0..-1.0,
    ) {
        let tolerance = 10.0_f64.powf(power);
        let total = steps.iter().map(|step| step.0).sum::<f64>();
        let mut walked = 0.0;
        let points: Vec<Point> = steps.iter().map(|(step, jitter): &(f64, Point)| {
            walked += step / total;
            [0, 1].map(|axis| wave(walked)[axis] + jitter[axis] * noise * tolerance)
        }).collect();
        let true_length = polyline_length(&(0..=999).map(|i| wave(f64::from(i) / 999.0)).collect::<Vec<_>>());
        for method in METHODS {
            let fitted = holds(Points::new(points.clone()), &points, method, tolerance);
            let turning: f64 = fitted.path().segments().iter().map(|segment| segment.sweep().abs()).sum();
            prop_assert!(kinks(&fitted).is_empty());
            // The wave itself turns by about 5.3 radians, and one loop would add 6.3.
            prop_assert!(length(&fitted) < 1.01 * true_length && turning < 11.0, "{:?} turns {}", method, turning);
        }
    }

    #[test]
    fn any_points_at_all_are_within_the_tolerance(
        points in vec([prop_oneof![0.0..9.0, Just(1.0), 1.0..1.001], prop_oneof![0.0..9.0, Just(2.0), 2.0..2.001]], 3..24),
        closed: bool,
        power in -5.0..0.5,
    ) {
        prop_assume!(points.iter().any(|point| *point != points[0]));
        let data = if closed { Points::new(points.clone()).closed() } else { Points::new(points.clone()) };
        for method in METHODS.into_iter().chain([Method::Lines]) {
            let fitted = holds(data.clone(), &points, method, 10.0_f64.powf(power));
            prop_assert!(length(&fitted) < 1.6 * (polyline_length(&points) + distance(points[0], points[points.len() - 1])));
        }
    }
}

#[test]
fn pinned_tangents_and_corners_are_kept() {
    let points: Vec<Point> = (0..40).map(|i| wave(f64::from(i) / 39.0)).collect();
    let data = Points::new(points.clone())
        .with_tangent(0, [0.0, 2.0])
        .with_corner(20)
        .closed()
        .with_corner(39);
    for method in METHODS {
        let fitted = holds(data.clone(), &points, method, 0.01);
        assert!(distance(fitted.path().segments()[0].start_tangent(), [0.0, 1.0]) < 1e-9);
        let found = kinks(&fitted);
        assert!(
            found.len() == 2
                && distance(found[0], points[20]) + distance(found[1], points[39]) < 1e-12,
            "{found:?}"
        );
    }
}

#[test]
fn no_arc_bows_off_a_long_edge_before_short_steps() {
    let points = [
        [0.0, 0.0],
        [30.0, 0.0],
        [30.0, 0.1],
        [30.1, 0.1],
        [30.1, 0.2],
    ];
    for method in METHODS {
        let pieces = pieces(&holds(Points::new(points), &points, method, 0.01));
        assert!(
            (1..29).all(|x| distance_to_path(&pieces, [f64::from(x), 0.0]) < 0.03),
            "{method:?}"
        );
    }
}

#[test]
fn a_hundred_thousand_noisy_points_need_no_more_arcs_than_their_shape() {
    let noisy = |i: u32| {
        [0, 1].map(|axis| {
            wave(f64::from(i) / 1e5)[axis]
                + 0.003 * (f64::from(i).powi(2) * [0.37, 0.91][axis]).sin()
        })
    };
    let points: Vec<Point> = (0..=100_000).map(noisy).collect();
    assert!(
        holds(
            Points::new(points.clone()),
            &points,
            Method::OptimalBiarc,
            0.01
        )
        .path()
        .segments()
        .len()
            < 50
    );
}

#[test]
fn a_point_that_steps_back_between_long_legs_is_within_the_tolerance() {
    let points = [
        [1.000_082_5, 5.819_667],
        [5.397_851, 7.745],
        [1.000_041_6, 2.000_906_7],
        [1.000_172_3, 2.000_189_1],
        [1.0, 7.664_368],
        [1.000_587_1, 2.000_779_9],
    ];
    for method in METHODS {
        holds(Points::new(points), &points, method, 1.018e-4);
    }
}

/// Points of the wave at `places`, each moved by up to half of `tolerance` along both axes.
fn noisy_wave(places: impl Iterator<Item = f64>, tolerance: f64) -> Vec<Point> {
    let noisy = |(t, i): (f64, u32)| {
        let jitter = [0.37, 0.91].map(|rate| (f64::from(i).powi(2) * rate).sin());
        [0, 1].map(|axis| wave(t)[axis] + 0.5 * tolerance * jitter[axis])
    };
    places.zip(0..).map(noisy).collect()
}

#[test]
fn dense_noise_and_noisy_second_probes_make_no_loop() {
    let dense = noisy_wave((0..=500).map(|i| f64::from(i) / 500.0), 0.1);
    let twice = noisy_wave((0..=500).map(|i| f64::from(i - i % 2) / 500.0), 3e-4);
    for (points, tolerance) in [(dense, 0.1), (twice, 3e-4)] {
        let fitted = holds(
            Points::new(points.clone()),
            &points,
            Method::Fewest,
            tolerance,
        );
        let turning: f64 = pieces(&fitted).iter().map(|piece| piece.sweep.abs()).sum();
        assert!(turning < 5.5, "{turning} at {tolerance}");
    }
}

#[test]
fn a_spline_with_too_few_knots_does_not_swing_out() {
    let points = [
        [1.0, 2.0],
        [2.82, 2.0],
        [1.0, 6.8],
        [6.17, 2.0],
        [1.0, 2.0],
        [7.17, 2.0],
    ];
    let fitted = holds(Points::new(points), &points, Method::Fewest, 1.37);
    assert!(length(&fitted) < 1.2 * polyline_length(&points));
}
