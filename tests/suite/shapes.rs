//! Seeded random curves.

use std::f64::consts::TAU;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::oracle::{Point, Spec};

/// `cases` seeded cases. `ARCWRIGHT_CASES` multiplies them, for a longer hunt.
pub fn seeded(cases: u32) -> Config {
    let factor = std::env::var("ARCWRIGHT_CASES")
        .ok()
        .and_then(|text| text.parse().ok())
        .unwrap_or(1_u32);
    Config {
        cases: cases * factor,
        rng_seed: RngSeed::Fixed(2002),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

fn point() -> impl Strategy<Value = Point> {
    [0.0..10.0, 0.0..10.0]
}

/// Rational curves that are smooth but for chance: clamped, unclamped or periodic.
pub fn smooth_nurbs() -> impl Strategy<Value = Spec> {
    (2..=7_usize, 1..=5_usize, 0..3).prop_flat_map(|(degree, spans, style)| {
        let count = degree + spans;
        (
            vec(point(), count),
            vec(-1.5..1.5_f64, count),
            vec(0.1..1.0, count + degree + 1),
        )
            .prop_map(move |(points, logs, gaps)| {
                let knots = gaps.iter().scan(0.0, |sum, gap| {
                    *sum += gap;
                    Some(*sum)
                });
                let weights = logs.into_iter().map(f64::exp).collect();
                Spec::Nurbs {
                    degree,
                    points,
                    weights,
                    knots: (style == 1).then(|| knots.collect()),
                    closed: style == 2,
                }
            })
    })
}

pub fn hermite() -> impl Strategy<Value = Spec> {
    (vec((point(), 0.0..TAU), 2..6), any::<bool>()).prop_map(|(poses, closed)| {
        let (points, tangents) = poses
            .into_iter()
            .map(|(point, angle)| (point, [angle.cos(), angle.sin()]))
            .unzip();
        Spec::Hermite {
            points,
            tangents,
            closed,
        }
    })
}

pub fn smooth() -> impl Strategy<Value = Spec> {
    prop_oneof![3 => smooth_nurbs(), 1 => hermite()]
}

/// Points on a coarse grid, which makes repeats, cusps, straight runs and reversals common.
pub fn awkward() -> impl Strategy<Value = Spec> {
    let grid_point = [0..4_u8, 0..3_u8].prop_map(|cell| cell.map(|index| f64::from(index) * 3.0));
    let weight = prop_oneof![6 => Just(1.0), 1 => Just(1e3), 1 => Just(1e-3)];
    let nudge =
        prop_oneof![3 => Just(0.0), 1 => (-12.0..-1.0).prop_map(|power| 10.0_f64.powf(power))];
    (
        1..=5_usize,
        vec((grid_point, weight), 2..9),
        any::<bool>(),
        nudge,
    )
        .prop_map(|(degree, controls, closed, nudge)| {
            let (mut points, weights): (Vec<Point>, Vec<f64>) = controls.into_iter().unzip();
            if points.iter().all(|point| *point == points[0]) {
                points[0][0] += 1.0;
            }
            points[1][1] += nudge;
            Spec::Nurbs {
                degree: degree.min(points.len() - 1),
                points,
                weights,
                knots: None,
                closed,
            }
        })
}

/// A curve, perhaps reversed, then turned, scaled and moved, with a tolerance scaled alike.
pub fn anywhere(shapes: impl Strategy<Value = Spec>) -> impl Strategy<Value = (Spec, f64)> {
    let shift = prop_oneof![Just(0.0), Just(30.0), Just(1e5)];
    let angle = prop_oneof![Just(0.0), 0.0..TAU];
    (shapes, any::<bool>(), angle, -4..5, shift, -4.0..0.5).prop_map(
        |(spec, reverse, angle, power, shift, precision)| {
            let scale = 10.0_f64.powi(power);
            let spec = if reverse { spec.reversed() } else { spec };
            (
                spec.placed(angle, scale, [shift * scale, -3.0 * shift * scale]),
                scale * 10.0_f64.powf(precision),
            )
        },
    )
}
