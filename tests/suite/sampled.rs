//! Point data gives the shape that was sampled, between the points too.

use std::f64::consts::{PI, TAU};

use arcwright::{Between, Fit, FitOptions, Method, Points, fit, fit_in_space};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::cli::{Sandbox, paths};
use crate::oracle::{Piece, Point, distance, distance_to_path};
use crate::promises::{METHODS, kinks, options, pieces};
use crate::shapes::seeded;

const TOLERANCE: f64 = 0.02;

fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

fn towards(from: Point, to: Point, length: f64) -> Point {
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * length / distance(from, to))
}

/// Numbers from -1 to 1 that have no pattern.
fn jitter(index: usize) -> f64 {
    ((index as f64 * 12.9898).sin() * 43_758.545).fract()
}

fn noisy(points: &[Point], reach: f64) -> Vec<Point> {
    let moved = |(index, point): (usize, &Point)| {
        [0, 1].map(|axis| point[axis] + reach * jitter(2 * index + axis + 1))
    };
    points.iter().enumerate().map(moved).collect()
}

fn automatic(points: &[Point]) -> Points {
    Points::new(points.to_vec()).between(Between::Auto)
}

fn fitted(data: Points, tolerance: f64) -> Fit {
    let fitted = fit(&data.into(), &FitOptions::new(tolerance)).unwrap();
    assert!(fitted.error_bound() <= tolerance);
    fitted
}

/// The greatest distance between two outlines, both ways.
fn apart(a: &[Piece], b: &[Piece]) -> f64 {
    let one_way = |from: &[Piece], to: &[Piece]| {
        let samples = from
            .iter()
            .flat_map(|piece| (0..=12).map(|step| piece.at(f64::from(step) / 12.0)));
        samples
            .map(|point| distance_to_path(to, point))
            .fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a))
}

fn polygon(points: &[Point]) -> Vec<Piece> {
    points
        .windows(2)
        .map(|leg| Piece::line(leg[0], leg[1]))
        .collect()
}

/// A piece of an outline, with whether it is an arc.
struct Side {
    piece: Piece,
    is_arc: bool,
}

/// A polygon whose vertices are left sharp (0), chamfered (1) or rounded (2), and its corner count.
fn outline(vertices: &[(f64, f64, u8)]) -> (Vec<Side>, usize) {
    let count = vertices.len();
    let vertex = |index: usize| {
        let (radius, wobble, _) = vertices[index % count];
        polar(
            radius,
            ((index % count) as f64 + wobble) * TAU / count as f64,
        )
    };
    let cut = |index: usize, other: usize| {
        towards(
            vertex(index),
            vertex(other),
            f64::from(vertices[index % count].2.min(1)) * 4.0,
        )
    };
    let mut sides = Vec::new();
    for index in count..2 * count {
        let (start, end) = (cut(index, index - 1), cut(index, index + 1));
        let middle = [0, 1].map(|axis| start[axis].midpoint(end[axis]));
        // The middle of the fillet is the incentre of its triangle.
        let half_chord = distance(start, end) / 2.0;
        let apex = towards(
            middle,
            vertex(index),
            distance(middle, vertex(index)) * half_chord / (half_chord + 4.0),
        );
        match vertices[index % count].2 {
            0 => {}
            1 => sides.push(Side {
                piece: Piece::line(start, end),
                is_arc: false,
            }),
            _ => sides.push(Side {
                piece: Piece::through(start, apex, end),
                is_arc: true,
            }),
        }
        sides.push(Side {
            piece: Piece::line(end, cut(index + 1, index)),
            is_arc: false,
        });
    }
    (
        sides,
        vertices
            .iter()
            .map(|vertex| [1, 2, 0][usize::from(vertex.2)])
            .sum(),
    )
}

/// Unevenly spaced points along the sides, about `spacing` apart and at least six to an arc.
fn sampled(sides: &[Side], spacing: f64) -> Vec<Point> {
    let mut points = Vec::new();
    for side in sides {
        let count = ((distance(side.piece.start, side.piece.end) / spacing) as usize)
            .max(if side.is_arc { 5 } else { 1 });
        for step in 0..count {
            let wobble = if step == 0 {
                0.0
            } else {
                0.25 * jitter(points.len())
            };
            points.push(side.piece.at((step as f64 + wobble) / count as f64));
        }
    }
    points
}

fn blob(waves: &[Point], angle: f64) -> Point {
    let ripples = waves.iter().zip(2..).map(|([size, phase], order)| {
        size * 8.0 / f64::from(order) * (f64::from(order) * angle + PI * phase).cos()
    });
    polar(40.0 + ripples.sum::<f64>(), angle)
}

fn ring(count: usize, point: impl Fn(f64) -> Point) -> Vec<Point> {
    (0..=count)
        .map(|step| point((step % count) as f64 / count as f64 * TAU))
        .collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn an_outline_of_lines_and_arcs_comes_back(
        vertices in vec((50.0..60.0, -0.1..0.1, 0..3_u8), 3..6),
        spacing in prop_oneof![0.2..0.6, 2.0..5.0, Just(1000.0)],
        noise in prop_oneof![Just(0.0), Just(0.15)],
        start in 0..1000_usize,
    ) {
        let (sides, corners) = outline(&vertices);
        let mut points = noisy(&sampled(&sides, spacing), noise * TOLERANCE);
        let start = start % points.len();
        points.rotate_left(start);
        let fitted = fitted(automatic(&points).closed(), TOLERANCE);
        let truth: Vec<Piece> = sides.iter().map(|side| side.piece).collect();
        let off = apart(&pieces(&fitted), &truth);
        prop_assert!(off <= 1.2 * TOLERANCE, "{} off", off);
        prop_assert_eq!((kinks(&fitted).len(), fitted.path().segments().len()), (corners, sides.len()));
    }

    #[test]
    fn a_smooth_curve_comes_back_smooth(
        waves in vec([-1.0..1.0, -1.0..1.0], 3),
        count in prop_oneof![70..100_usize, 300..900_usize],
        noise in prop_oneof![Just(0.0), Just(0.3)],
    ) {
        let angle = |step: usize| (step as f64 + 0.35 * jitter(step)) * TAU / count as f64;
        let points: Vec<Point> = (0..count).map(|step| blob(&waves, angle(step))).collect();
        let fitted = fitted(automatic(&noisy(&points, noise * TOLERANCE)).closed(), TOLERANCE);
        let off = apart(&pieces(&fitted), &polygon(&ring(1200, |angle| blob(&waves, angle))));
        prop_assert!(off <= 1.5 * TOLERANCE && kinks(&fitted).is_empty(), "{} off, {:?}", off, kinks(&fitted));
    }

    #[test]
    fn convex_points_give_a_convex_path(gaps in vec(prop_oneof![0.02..0.1, 0.1..0.6], 6..14), flatness in 0.2..1.0) {
        let angles = gaps.iter().scan(0.0, |angle, gap| { *angle += gap; Some(*angle) });
        let points: Vec<Point> = angles.filter(|angle| *angle < 6.0).map(|angle: f64| [50.0 * angle.cos(), 50.0 * flatness * angle.sin()]).collect();
        for between in [Between::Auto, Between::Smooth] {
            let fitted = fitted(Points::new(points.clone()).between(between), 1e-3);
            let reverse_bow = fitted.path().segments().iter().map(|arc| -arc.sweep() * arc.length() / 8.0).fold(0.0, f64::max);
            prop_assert!(reverse_bow <= 2e-3, "{:?} bows back by {}", between, reverse_bow);
        }
    }

    #[test]
    fn any_points_with_any_choices_are_within_the_tolerance(
        steps in vec((prop_oneof![Just(0.0), 0.0..0.02, 0.0..3.0, Just(1.0)], prop_oneof![Just(0.0), -0.5..0.5, -3.2..3.2, Just(0.4)], 0..24_u8), 3..40),
        between in prop_oneof![Just(Between::Auto), Just(Between::Smooth), Just(Between::Straight)],
        closed: bool,
        power in -4.0..0.0,
    ) {
        let walk = steps.iter().scan(([0.0, 0.0], 0.0), |(point, heading): &mut (Point, f64), (length, turn, _)| {
            *heading += turn;
            *point = [0, 1].map(|axis| point[axis] + polar(*length, *heading)[axis]);
            Some(*point)
        });
        let points: Vec<Point> = [[-1.0, 0.0]].into_iter().chain(walk).collect();
        let mut data = Points::new(points.clone()).between(between);
        for (index, step) in steps.iter().enumerate() {
            data = match step.2 {
                0 => data.with_leg(index, Between::Straight),
                1 => data.with_leg(index, Between::Smooth),
                2 => data.with_corner(index),
                _ => data,
            };
        }
        let tolerance = 10.0_f64.powf(power);
        let path = pieces(&fitted(if closed { data.closed() } else { data }, tolerance));
        prop_assert!(points.iter().all(|point| distance_to_path(&path, *point) <= tolerance));
    }
}

fn slot() -> Vec<Point> {
    let end = |x: f64, from: f64| {
        (0..6)
            .map(move |step| polar(5.0, from + PI * f64::from(step) / 5.0))
            .map(move |point| [point[0] + x, point[1]])
    };
    end(80.0, -PI / 2.0).chain(end(0.0, PI / 2.0)).collect()
}

#[test]
fn every_method_keeps_the_edges_and_the_ends_of_a_slot() {
    for method in METHODS {
        let fitted = fit(&automatic(&slot()).closed().into(), &options(method, 0.01)).unwrap();
        let segments = fitted.path().segments();
        assert_eq!(segments.len(), 4, "{method:?}");
        assert!(
            segments
                .iter()
                .filter_map(|arc| arc.radius())
                .all(|radius| (radius - 5.0).abs() < 1e-6)
        );
    }
}

#[test]
fn a_slot_in_a_tilted_plane_is_the_same_slot() {
    let tilted = slot().into_iter().map(|[x, y]| [x, 0.6 * y, 0.8 * y]);
    let fitted = fit_in_space(
        &Points::new(tilted).between(Between::Auto).closed().into(),
        &FitOptions::new(0.01),
    )
    .unwrap();
    assert_eq!(fitted.path().segments().len(), 4);
}

#[test]
fn hundreds_of_neighbouring_corners_are_found() {
    let tooth = [
        (28.0, 0.0),
        (29.5, 0.1),
        (31.0, 0.2),
        (31.0, 0.45),
        (29.5, 0.55),
        (28.0, 0.65),
    ];
    let gear: Vec<Point> = (0..90)
        .flat_map(|index| {
            tooth.map(|(radius, share)| polar(radius, (f64::from(index) + share) * TAU / 90.0))
        })
        .collect();
    assert_eq!(kinks(&fitted(automatic(&gear).closed(), 0.01)).len(), 360);
    let shallow_saw: Vec<Point> = (0..=200)
        .map(|index| [f64::from(index), f64::from(index % 2) * 0.25])
        .collect();
    assert_eq!(kinks(&fitted(automatic(&shallow_saw), 0.01)).len(), 199);
}

#[test]
fn a_repeated_or_reprobed_point_changes_nothing() {
    let wave: Vec<Point> = (0..30)
        .map(|step| [3.0 * f64::from(step), 8.0 * (0.25 * f64::from(step)).sin()])
        .collect();
    let plain = fitted(automatic(&wave), TOLERANCE);
    for (index, step) in [(7, 0.0), (12, 0.001), (20, -0.001)] {
        let mut twice = wave.clone();
        twice.insert(index + 1, [wave[index][0] + step, wave[index][1]]);
        assert_eq!(fitted(automatic(&twice), TOLERANCE).path(), plain.path());
    }
    let mut twice = wave.clone();
    twice.insert(7, [wave[6][0], wave[6][1] + 0.99 * TOLERANCE]);
    let moved = fitted(automatic(&twice), TOLERANCE);
    assert!(kinks(&moved).is_empty() && apart(&pieces(&moved), &pieces(&plain)) < 2.0 * TOLERANCE);
}

#[test]
fn a_seam_within_the_tolerance_is_closed_and_smooth() {
    let mut points = ring(40, |angle| [30.0 * angle.cos(), 20.0 * angle.sin()]);
    points[40][0] += 0.4 * TOLERANCE;
    let fitted = fitted(automatic(&points), TOLERANCE);
    assert!(fitted.path().is_closed() && kinks(&fitted).is_empty());
}

#[test]
fn noise_within_the_tolerance_is_not_followed() {
    let circle = noisy(&ring(300, |angle| polar(20.0, angle))[1..], 0.6 * TOLERANCE);
    assert_eq!(
        fitted(automatic(&circle).closed(), TOLERANCE)
            .path()
            .segments()
            .len(),
        2
    );
    let mut pixels = ring(4000, |angle| {
        [70.0 * angle.cos(), 35.0 * angle.sin()].map(f64::round)
    });
    pixels.dedup();
    let traced = fitted(automatic(&pixels), 1.0);
    assert!(kinks(&traced).is_empty() && traced.path().segments().len() <= 12);
}

#[test]
fn a_curve_does_not_bow_through_a_leg_that_its_polygon_clears() {
    let lid = [[-6.0, 10.2], [46.0, 10.2]];
    let arch = [[40.0, 0.0], [30.0, 10.0], [10.0, 10.0], [0.0, 0.0]];
    let under_lid = Points::new(lid.into_iter().chain(arch))
        .with_corner(1)
        .with_corner(2);
    let top = pieces(&fitted(under_lid, 0.001))
        .iter()
        .map(|piece| piece.at(0.5)[1])
        .fold(0.0, f64::max);
    assert!(top < 10.2 + 1e-9, "{top}");
}

#[test]
fn the_user_decides_where_points_can_be_read_two_ways() {
    let sandbox = Sandbox::with(
        "hexagon.csv",
        ring(6, |angle| polar(10.0, angle))
            .iter()
            .map(|[x, y]| format!("{x},{y}\n"))
            .collect::<String>(),
    );
    sandbox.put(
        "octagon.svg",
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg'><polygon points='{}'/></svg>",
            ring(8, |angle| polar(100.0, angle))[..8]
                .iter()
                .map(|[x, y]| format!("{x},{y} "))
                .collect::<String>()
        ),
    );
    for (line, count) in [
        ("hexagon.csv", 6),
        ("hexagon.csv --between smooth", 2),
        ("octagon.svg", 8),
        ("octagon.svg --between auto", 2),
    ] {
        assert_eq!(
            paths(&sandbox.run(&format!("fit {line} --format json")).json())[0].len(),
            count,
            "{line}"
        );
    }
    let octagon = ring(8, |angle| polar(10.0, angle));
    assert_eq!(
        kinks(&fitted(
            automatic(&octagon).between(Between::Straight).closed(),
            0.01
        ))
        .len(),
        8
    );
    let with_flat = fitted(automatic(&octagon).with_leg(2, Between::Straight), 0.01);
    assert_eq!(
        (with_flat.path().segments().len(), kinks(&with_flat).len()),
        (2, 2)
    );
}

#[test]
fn the_distance_between_the_points_is_reported_with_its_place() {
    let points: Vec<Point> = [0.0, 0.3, 0.6, 1.1, 1.4]
        .map(|angle| polar(50.0, angle))
        .to_vec();
    let sagitta = 50.0 * (1.0 - 0.25_f64.cos());
    for method in [Method::Fewest, Method::OptimalBiarc] {
        let found = fit(&automatic(&points).into(), &options(method, 0.01))
            .unwrap()
            .excursion()
            .unwrap();
        assert!(
            (found.distance - sagitta).abs() < 1e-6 && distance(found.at, polar(50.0, 0.85)) < 1e-2
        );
        assert_eq!(found.between, [2, 3]);
    }
    let sandbox = Sandbox::with(
        "arc.csv",
        points
            .iter()
            .map(|[x, y]| format!("{x},{y}\n"))
            .collect::<String>(),
    );
    for line in ["fit arc.csv", "check arc.csv"] {
        let said = sandbox.run(line).stdout;
        assert!(
            said.contains(
                "up to 1.55 mm from their polygon, at (33, 37.56) between points 3 and 4"
            ),
            "{said}"
        );
    }
}
