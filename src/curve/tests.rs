use std::f64::consts::{FRAC_PI_2, PI};

use super::*;
use crate::geometry::{Bounds, Vector, Viewport};

pub(crate) fn wave() -> Nurbs {
    Nurbs::new(
        3,
        [
            [0.0, 0.0],
            [2.0, 5.0],
            [5.0, -4.0],
            [7.0, 6.0],
            [12.0, 1.0],
            [9.0, -6.0],
        ],
    )
    .with_weights([1.0, 3.0, 0.5, 1.0, 2.0, 1.0])
}

pub(crate) fn point_at_share(chain: &Chain, share: f64) -> Vector {
    chain.point(chain.divide(chain.whole(), share)) + chain.origin
}

#[test]
fn a_parabola_has_its_closed_form_curvature() {
    let chain = Nurbs::new(2, [[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]])
        .chain()
        .unwrap();
    for t in [0.0, 0.2, 0.5, 1.0] {
        let jet = chain.jet(t, Side::After);
        assert!((jet.point.y - jet.point.x.powi(2)).abs() < 1e-15);
        assert!((jet.curvature() - 2.0 / (1.0 + 4.0 * jet.point.y).powf(1.5)).abs() < 1e-14);
    }
}

#[test]
fn derivatives_match_differences_and_respect_their_bound() {
    const STEP: f64 = 1e-4;
    for degree in 1..=5 {
        for piece in (Nurbs { degree, ..wave() }).chain().unwrap().pieces {
            let [a, b, c] = [-STEP, 0.0, STEP].map(|step| piece.bezier.point(0.3 + step));
            let jet = piece.bezier.jet(0.3);
            assert!((jet.velocity - (c - a) / (2.0 * STEP)).norm() < 1e-5);
            assert!((jet.acceleration - (a + c - 2.0 * b) / (STEP * STEP)).norm() < 1e-4);
            assert!(jet.acceleration.norm() <= piece.bezier.acceleration_bound() + 1e-9);
        }
    }
}

#[test]
fn inserting_knots_keeps_the_shape() {
    let unclamped = wave().with_knots([-2.0, -1.5, -1.0, 0.0, 0.4, 2.0, 3.0, 3.5, 6.0, 7.0]);
    let tiny_loop = Nurbs::new(2, [[0.0, 0.0], [4.0, 0.0], [1.0, 3.0]]).closed();
    for mut nurbs in [wave(), wave().closed(), unclamped, tiny_loop] {
        let before = nurbs.chain().unwrap();
        for share in [0.97, 0.02, 0.45, 0.99, 0.8, 0.01] {
            let count = nurbs.points.len();
            let knot = before.source_parameter(before.whole().at(share), Side::After);
            assert!(nurbs.insert_knot(knot).is_some_and(|index| index <= count));
            assert_eq!(nurbs.points.len(), count + 1);
            let after = nurbs.chain().unwrap();
            for share in (1..40).map(|step| f64::from(step) / 40.0) {
                assert!(
                    (point_at_share(&before, share) - point_at_share(&after, share)).norm() < 1e-12
                );
            }
        }
    }
}

#[test]
fn a_knot_that_cannot_be_inserted_says_why() {
    let polyline = Nurbs {
        degree: 1,
        ..wave()
    };
    for (nurbs, knot, word) in [
        (wave(), 3.0, "between 0 and 3"),
        (polyline, 2.0, "already"),
        (wave().with_weights([1.0]), 0.5, "weights"),
    ] {
        let mut changed = nurbs.clone();
        let error = changed.try_insert_knot(knot).unwrap_err().to_string();
        assert!(error.contains(word) && changed == nurbs, "{error}");
    }
}

#[test]
fn corners_come_from_the_geometry_and_not_the_knots() {
    let corners = |nurbs: Nurbs| -> Vec<f64> {
        nurbs
            .chain()
            .unwrap()
            .pieces
            .iter()
            .map(|piece| piece.corner)
            .filter(|turn| *turn > 0.0)
            .collect()
    };
    let joined = |next: [f64; 2]| {
        Nurbs::new(2, [[0.0, 1.0], [0.0, 0.0], [1.0, 0.0], next, [5.0, 4.0]])
            .with_knots([0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0])
    };
    assert_eq!(corners(joined([4.0, 0.0])), [0.0; 0]);
    assert!((corners(joined([1.0, 3.0]))[0] - FRAC_PI_2).abs() < 1e-12);
    // The cusp of (t², t³) at t = 0, a third of the way along a single piece.
    let cusp = corners(Nurbs::new(
        3,
        [[1.0, -1.0], [-1.0, 2.0], [0.0, -4.0], [4.0, 8.0]],
    ));
    assert!(cusp.len() == 1 && (cusp[0] - PI).abs() < 1e-6, "{cusp:?}");
    // t³ stops without turning round.
    assert_eq!(
        corners(Nurbs::new(
            3,
            [[-1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0]]
        )),
        [0.0; 0]
    );
}

#[test]
fn tangents_are_one_sided_where_the_derivative_vanishes() {
    let chain = Nurbs::new(
        3,
        [[0.0, 0.0], [0.0, 0.0], [3.0, 4.0], [3.0, 4.0], [3.0, 4.0]],
    )
    .chain()
    .unwrap();
    for pose in chain.end_poses(chain.whole()) {
        assert!((pose.tangent - Vector::from([0.6, 0.8])).norm() < 1e-12);
    }
}

#[test]
fn hermite_data_from_a_circle_gives_the_circle_with_positive_weights() {
    for degrees in [40.0_f64, 90.0, 105.0, 120.0, 150.0, 175.0] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let chain = Hermite::new([[cos, -sin], [cos, sin]], [[sin, cos], [-sin, cos]])
            .chain()
            .unwrap();
        for piece in &chain.pieces {
            assert!(piece.bezier.least_weight() > 0.0);
            assert!(
                ((piece.bezier.point(0.37) + chain.origin).norm() - 1.0).abs() < 1e-12,
                "{degrees}°"
            );
        }
    }
}

#[test]
fn a_hermite_pole_is_reported() {
    let error = Hermite::new([[0.0, 0.0], [1.0, 0.0]], [[-1.0, 0.0], [-2.0, 0.0]])
        .chain()
        .unwrap_err();
    assert!(error.to_string().starts_with("tangents[0]") && error.to_string().contains("pole"));
}

#[test]
fn a_jump_at_a_knot_is_reported() {
    let broken = Nurbs::new(1, [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [2.0, 1.0]])
        .with_knots([0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
    assert_eq!(
        broken.chain().unwrap_err(),
        CurveError::Broken {
            knot: 1.0,
            gap: 1.0
        }
    );
}

#[test]
fn the_same_code_holds_curves_in_space() {
    let chain = Nurbs::new(2, [[0.0, 0.0, 0.0], [2.0, 0.0, 4.0], [4.0, 4.0, 0.0]])
        .chain()
        .unwrap();
    assert_eq!(chain.point(0.5), Vector::from([2.0, 1.0, 2.0]));
}

#[test]
fn deep_zoom_samples_only_what_is_in_view() {
    let chain = wave().chain().unwrap();
    let window = Bounds::of([chain.point(1.3)]).grown(1e-7);
    let stretches = chain.visible(
        &Viewport::from_above(window),
        Resolution {
            flatness: 1e-10,
            step: 1e-8,
        },
    );
    assert!(stretches.len() == 1 && (20..100).contains(&stretches[0].len()));
}
