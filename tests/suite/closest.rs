//! Of the paths with the fewest segments we take the closest, and equal shapes get equal paths.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use arcwright::{Fit, FitOptions, fit, fit_together};
use proptest::prelude::*;
use serde_json::json;

use crate::oracle::{Piece, Point, Spec, deviation, distance, distance_to_path, least};
use crate::promises::{holds, holds_smoothly, pieces};
use crate::shapes::seeded;
use crate::steering::path;

fn stroke(lift: f64) -> Spec {
    Spec::spline(
        3,
        &[[0.0, 0.0], [5.0, 7.0 + lift], [13.0, -2.0], [18.0, 1.0]],
    )
}

fn ring(degree: usize, points: Vec<Point>) -> Spec {
    Spec::Nurbs {
        degree,
        weights: vec![1.0; points.len()],
        points,
        knots: None,
        closed: true,
    }
}

fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

#[test]
fn one_arc_between_corners_is_the_closest_of_all_arcs() {
    // The upper side is lopsided, so the arc through its middle is not the closest.
    let upper = [[0.0, 0.0], [2.0, 1.5], [6.0, 2.1], [10.0, 0.0]];
    let points = [&upper[..], &[[7.0, -3.0], [3.0, -3.0], [0.0, 0.0]]].concat();
    let knots = Some(vec![0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0]);
    let leaf = Spec::Nurbs {
        degree: 3,
        weights: vec![1.0; 7],
        points,
        knots,
        closed: true,
    };
    let side = Spec::spline(3, &upper);
    let error = |arc: Piece| deviation(|t| side.at(t), &[arc]);
    let ours = pieces(&holds(&leaf, &FitOptions::new(0.2)))[0];
    let best = least(1.0, 2.0, |height| {
        error(Piece::through(upper[0], [5.0, height], upper[3]))
    });
    assert!(
        ours.end == upper[3] && error(ours) <= 1.03 * best,
        "{} for {best}",
        error(ours)
    );
}

#[test]
fn the_error_depends_on_the_count_and_not_on_the_tolerance() {
    let spec = stroke(0.0);
    for (fields, flags) in [
        (json!({}), ""),
        (json!({"side": "left"}), ""),
        (json!({"joints": [{"at": 0.5}]}), ""),
        (json!({}), "--min-radius 2 --min-length 0.5"),
    ] {
        let mut by_count: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        for step in 0..16 {
            let path = path(
                &spec,
                fields.clone(),
                &format!("--tol {} {flags}", 0.05 * 0.92_f64.powi(step)),
            );
            by_count
                .entry(path.len())
                .or_default()
                .push(deviation(|t| spec.at(t), &path));
        }
        let spread = |errors: &Vec<f64>| {
            errors.iter().copied().fold(0.0, f64::max) / errors.iter().copied().fold(1.0, f64::min)
        };
        assert!(
            by_count.len() <= 6 && by_count.values().all(|errors| spread(errors) < 1.06),
            "{fields} {flags}: {by_count:?}"
        );
    }
}

#[test]
fn joints_follow_a_slow_drag() {
    let paths: Vec<Vec<Piece>> = (0..60)
        .map(|step| {
            pieces(
                &fit(
                    &stroke(5e-4 * f64::from(step)).curve(),
                    &FitOptions::new(0.05),
                )
                .unwrap(),
            )
        })
        .collect();
    for [before, after] in paths.array_windows() {
        assert!(
            before.len() == after.len()
                && before
                    .iter()
                    .zip(after)
                    .all(|(a, b)| distance(a.start, b.start) < 0.18)
        );
    }
}

#[test]
fn equal_teeth_get_equal_paths_whether_or_not_they_lean() {
    for lean in [0.0, 0.05] {
        let tooth = |index: u32| {
            [
                (20.0, 0.0),
                (20.0, 0.2),
                (24.0, 0.4 + lean),
                (24.0, 0.6 + lean),
                (20.0, 0.8),
            ]
            .map(|(radius, share)| polar(radius, TAU * (f64::from(index) + 0.9 * share) / 7.0))
        };
        let gear = pieces(&holds_smoothly(
            &ring(3, (0..7).flat_map(tooth).collect()),
            &FitOptions::new(0.03),
        ));
        for [x, y] in gear.iter().flat_map(|piece| [piece.start, piece.at(0.5)]) {
            assert!(
                distance_to_path(&gear, polar(x.hypot(y), y.atan2(x) + TAU / 7.0)) < 1e-4,
                "{lean}"
            );
        }
    }
}

#[test]
fn a_regular_polygon_becomes_the_circle_through_its_vertices_if_that_is_within_the_tolerance() {
    let hole = ring(
        1,
        (0..30)
            .map(|index| polar(2.0, TAU * f64::from(index) / 30.0))
            .collect(),
    );
    let sagitta = 2.0 * (1.0 - (TAU / 60.0).cos());
    for (tolerance, radius) in [(1.1 * sagitta, 2.0), (0.7 * sagitta, 2.0 - sagitta / 2.0)] {
        let halves = pieces(&holds(&hole, &FitOptions::new(tolerance)));
        assert!(
            halves.len() == 2 && (halves[0].length / halves[0].sweep - radius).abs() < 1e-6,
            "{halves:?}"
        );
    }
}

#[test]
fn a_zigzag_within_the_band_is_one_line_between_its_ends() {
    for (count, step, height) in [
        (2000, 0.005, 0.01),
        (600, 0.0202, 0.009),
        (1337, 0.0115, 0.0104),
    ] {
        let points: Vec<Point> = (0..count)
            .map(|index| [step * f64::from(index), height * f64::from(index % 2)])
            .collect();
        let path = pieces(&holds(&Spec::spline(1, &points), &FitOptions::new(0.01)));
        let is_long_line =
            |piece: &Piece| piece.sweep == 0.0 && piece.length > 0.9 * step * f64::from(count);
        assert!(path.len() <= 3 && path.iter().any(is_long_line), "{path:?}");
    }
}

#[test]
fn a_doubled_vertex_on_an_axis_stays_one_corner() {
    // A bar with two pointed ends, whose four slopes sag a little. Its tip is given twice, a rounding error apart.
    let slope = |x: f64, y: f64| [[2.4 * x, 16.0 * y], [1.2 * x, 16.81 * y]];
    let [[a, b], [c, d], [e, f], [g, h]] =
        [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| slope(x, y));
    let corners = vec![
        a,
        b,
        [0.0, -17.6],
        d,
        c,
        e,
        f,
        [2e-5, 17.6],
        [-1e-5, 17.6],
        h,
        g,
    ];
    let path = pieces(&holds(&ring(1, corners), &FitOptions::new(0.02)));
    assert_eq!(path.len(), 6, "{path:?}");
}

fn lengths(fitted: &Fit) -> Vec<f64> {
    let mut lengths: Vec<f64> = pieces(fitted).iter().map(|piece| piece.length).collect();
    lengths.sort_by(f64::total_cmp);
    lengths
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_copy_gets_the_same_path_however_it_is_placed(
        radii in prop::collection::vec(6.0..10.0_f64, 5..12), degree in 1..4_usize,
        angle in 0.0..TAU, start in 0..5_usize, is_mirrored: bool, is_reversed: bool,
    ) {
        let mut points: Vec<Point> = radii.iter().zip(0..).map(|(radius, index)| polar(*radius, TAU * f64::from(index) / radii.len() as f64)).collect();
        let original = ring(degree, points.clone());
        points.rotate_left(start);
        let sense = if is_mirrored { -1.0 } else { 1.0 };
        let copy = ring(degree, points.iter().map(|[x, y]| [sense * x, *y]).collect()).placed(angle, 1.0, [431.7, -52.3]);
        let copy = if is_reversed { copy.reversed() } else { copy };
        let fits = fit_together([&original.curve(), &copy.curve()], &FitOptions::new(0.02)).unwrap();
        let [own, copied] = [&fits[0], &fits[1]].map(lengths);
        prop_assert!(own.len() == copied.len() && own.iter().zip(&copied).all(|(a, b)| (a - b).abs() < 1e-6), "{own:?} {copied:?}");
        prop_assert!(deviation(|t| copy.at(t), &pieces(&fits[1])) <= fits[1].error_bound() + 1e-6 && fits[1].error_bound() <= 0.02);
    }
}
