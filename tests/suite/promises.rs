//! The promises of the README, held against the oracle.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use arcwright::{
    Decomposition, Distance, Fit, FitError, FitOptions, JointRule, Method, Nurbs, fit,
};
use proptest::prelude::*;

use crate::oracle::{Piece, Point, Spec, deviation, distance, kink};
use crate::shapes::{anywhere, awkward, seeded, smooth};

/// A joint that turns by less is smooth.
const SMOOTH: f64 = 1e-5;

/// The oracle's own rounding, as a share of the tolerance.
const ORACLE_ROUNDING: f64 = 1e-4;

pub const METHODS: [Method; 5] = [
    Method::Fewest,
    Method::FatPolygon,
    Method::Bisection,
    Method::ActiveTolerance,
    Method::OptimalBiarc,
];

pub fn options(method: Method, tolerance: f64) -> FitOptions {
    let mut options = FitOptions::new(tolerance);
    options.method = method;
    options
}

pub fn pieces(fitted: &Fit) -> Vec<Piece> {
    fitted.path().segments().iter().map(Piece::of).collect()
}

/// `fewest` may start the path of a closed curve anywhere.
fn has_free_seam(fitted: &Fit, options: &FitOptions) -> bool {
    options.method == Method::Fewest && fitted.path().is_closed()
}

/// The points at which the path turns abruptly.
pub fn kinks(fitted: &Fit) -> Vec<Point> {
    let pieces = pieces(fitted);
    let joints = pieces
        .iter()
        .zip(pieces.iter().cycle().skip(1))
        .take(pieces.len() - usize::from(!fitted.path().is_closed()));
    // Far from the origin, the direction of a short piece is lost in its rounded ends.
    let rounding =
        |piece: &Piece| 8.0 * f64::EPSILON * distance(piece.start, [0.0; 2]) / piece.length;
    joints
        .filter(|(a, b)| kink(a, b) > SMOOTH + rounding(a) + rounding(b))
        .map(|(a, _)| a.end)
        .collect()
}

/// The same shape, without weights if it is a polyline. They only change its speed, and uneven ones
/// make it so fast that neighbouring parameters are visibly apart.
fn evenly_run(spec: &Spec) -> Spec {
    let mut shape = spec.clone();
    if let Spec::Nurbs {
        degree: 1, weights, ..
    } = &mut shape
    {
        weights.fill(1.0);
    }
    shape
}

/// Fits, and checks the tolerance, the bound, the ends and that there is no gap.
#[track_caller]
pub fn holds(spec: &Spec, options: &FitOptions) -> Fit {
    let fitted = fit(&spec.curve(), options).unwrap();
    let tolerance = options.tolerance;
    let segments = fitted.path().segments();
    let shape = evenly_run(spec);
    let measured = deviation(|t| shape.at(t), &pieces(&fitted));
    assert!(fitted.error_bound() <= tolerance, "{options:?}");
    assert!(
        measured <= fitted.error_bound() + tolerance * ORACLE_ROUNDING,
        "measured {measured}, bound {}, {options:?}",
        fitted.error_bound()
    );
    assert!(
        segments
            .windows(2)
            .all(|pair| pair[0].end() == pair[1].start())
    );
    let (start, end) = (segments[0].start(), segments[segments.len() - 1].end());
    assert!(
        has_free_seam(&fitted, options)
            || distance(start, spec.at(0.0)).max(distance(end, spec.at(1.0)))
                <= tolerance * ORACLE_ROUNDING
    );
    assert!(!spec.is_closed() || fitted.path().is_closed() && start == end);
    fitted
}

#[track_caller]
pub fn holds_smoothly(spec: &Spec, options: &FitOptions) -> Fit {
    let fitted = holds(spec, options);
    assert_eq!(kinks(&fitted), Vec::<Point>::new(), "{options:?}");
    fitted
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn smooth_curves_get_smooth_paths_within_the_bound((spec, tolerance) in anywhere(smooth())) {
        for method in METHODS {
            holds_smoothly(&spec, &options(method, tolerance));
        }
    }

    #[test]
    fn awkward_curves_stay_within_the_bound((spec, tolerance) in anywhere(awkward())) {
        for method in METHODS {
            holds(&spec, &options(method, tolerance));
        }
    }

    #[test]
    fn every_joint_rule_and_distance_holds((spec, tolerance) in anywhere(smooth()), pick in 0..30_usize, share in 0.01..0.9) {
        use JointRule::*;
        let mut options = options([Method::FatPolygon, Method::Bisection, Method::OptimalBiarc][pick % 3], tolerance);
        options.joint = Some([EqualLegs, EqualAngles, Incentre, EqualChords, Optimal][pick % 5]);
        options.distance = Some([Distance::Points, Distance::Legs][pick % 2]);
        options.polygon_share = share;
        holds_smoothly(&spec, &options);
    }

    #[test]
    fn lines_stay_within_the_bound((spec, tolerance) in anywhere(prop_oneof![smooth(), awkward()])) {
        prop_assert!(holds(&spec, &options(Method::Lines, tolerance)).path().smallest_radius().is_none());
    }

    #[test]
    fn end_tangents_are_the_curves(spec in smooth(), tolerance in 1e-3..1.0) {
        const STEP: f64 = 1e-8;
        for method in METHODS {
            let fitted = fit(&spec.curve(), &options(method, tolerance)).unwrap();
            if has_free_seam(&fitted, &options(method, tolerance)) {
                continue;
            }
            let segments = fitted.path().segments();
            let ends = [(segments[0].start_tangent(), 0.0), (segments[segments.len() - 1].end_tangent(), 1.0 - STEP)];
            for (tangent, t) in ends {
                let (a, b) = (spec.at(t), spec.at(t + STEP));
                prop_assert!(distance(tangent, [0, 1].map(|axis| (b[axis] - a[axis]) / distance(a, b))) < 1e-3);
            }
        }
    }

    #[test]
    fn the_path_as_a_nurbs_is_the_same_path(spec in smooth()) {
        let fitted = fit(&spec.curve(), &FitOptions::new(0.05)).unwrap();
        // A refit may spend all of its tolerance on merging arcs, so that is the distance checked below.
        let again = fit(&fitted.path().to_nurbs().into(), &FitOptions::new(1e-7)).unwrap();
        let first = pieces(&fitted);
        let second = pieces(&again);
        let along = |t: f64| {
            let index = ((t * first.len() as f64) as usize).min(first.len() - 1);
            first[index].at(t * first.len() as f64 - index as f64)
        };
        prop_assert!(second.len() <= first.len());
        prop_assert!(deviation(along, &second) < 1e-7);
    }
}

#[test]
fn the_bound_is_within_a_percent_of_the_truth() {
    let wave = Spec::spline(
        3,
        &[[0.0, 0.0], [2.0, 5.0], [5.0, -4.0], [7.0, 6.0], [12.0, 1.0]],
    );
    for tolerance in [1e-1, 1e-3, 1e-5] {
        for method in METHODS {
            let fitted = fit(&wave.curve(), &options(method, tolerance)).unwrap();
            let ratio = fitted.error_bound() / deviation(|t| wave.at(t), &pieces(&fitted));
            assert!(
                (1.0..1.01).contains(&ratio),
                "{method:?} at {tolerance}: {ratio}"
            );
        }
    }
}

fn circle(radius: f64) -> Spec {
    let points = [
        [1, 0],
        [1, 1],
        [0, 1],
        [-1, 1],
        [-1, 0],
        [-1, -1],
        [0, -1],
        [1, -1],
        [1, 0],
    ];
    Spec::Nurbs {
        degree: 2,
        points: points
            .map(|point| point.map(|value| f64::from(value) * radius))
            .to_vec(),
        weights: (0..9)
            .map(|i| if i % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 })
            .collect(),
        knots: Some([0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).to_vec()),
        closed: false,
    }
}

#[test]
fn lines_stay_lines_and_circles_stay_circles() {
    let line = Spec::spline(
        3,
        &[
            [0.0, 0.0],
            [1.0, 2.0],
            [1.5, 3.0],
            [4.0, 8.0],
            [4.5, 9.0],
            [7.0, 14.0],
        ],
    );
    let on_circle = |angles: &[f64], closed| Spec::Hermite {
        points: angles
            .iter()
            .map(|angle| [3.0 * angle.cos(), 3.0 * angle.sin()])
            .collect(),
        tangents: angles
            .iter()
            .map(|angle| [-angle.sin(), angle.cos()])
            .collect(),
        closed,
    };
    for (method, shift) in METHODS
        .into_iter()
        .flat_map(|method| [(method, 0.0), (method, 1e6)])
    {
        let radii = |spec: &Spec| -> Vec<Option<f64>> {
            let fitted = holds_smoothly(
                &spec.clone().placed(0.4, 1.0, [shift; 2]),
                &options(method, 1e-3),
            );
            fitted
                .path()
                .segments()
                .iter()
                .map(|segment| segment.radius().map(|radius| (radius * 1e6).round() / 1e6))
                .collect()
        };
        assert_eq!(radii(&line), [None]);
        assert_eq!(radii(&circle(3.0)), [Some(3.0); 2]);
        assert_eq!(radii(&on_circle(&[0.0, 0.4, 5.0], false)), [Some(3.0)]);
        assert_eq!(
            radii(&on_circle(&[0.0, 1.0, PI + 1.0], true)),
            [Some(3.0); 2]
        );
    }
}

#[test]
fn corners_and_cusps_stay_in_place_and_nothing_else_kinks() {
    let cusp = Spec::spline(3, &[[0.0, 0.0], [8.0, 4.0], [0.0, 4.0], [8.0, 0.0]]);
    let tripled = Spec::spline(
        3,
        &[
            [0.0, 0.0],
            [1.0, 4.0],
            [4.0, 1.0],
            [4.0, 1.0],
            [4.0, 1.0],
            [6.0, 5.0],
            [9.0, 2.0],
        ],
    );
    let returning = Spec::spline(2, &[[0.0, 0.0], [6.0, 6.0], [3.0, 3.0]]);
    for (spec, corner) in [
        (cusp, [4.0, 3.0]),
        (tripled, [4.0, 1.0]),
        (returning, [4.0, 4.0]),
    ] {
        for method in METHODS {
            let found = kinks(&holds(&spec, &options(method, 1e-3)));
            assert!(
                found.len() == 1 && distance(found[0], corner) < 1e-9,
                "{method:?}: {found:?}"
            );
        }
    }
}

#[test]
fn near_cusps_are_turned_smoothly() {
    for nudge in [1e-1, -1e-2, 1e-3, -1e-4] {
        let spec = Spec::spline(3, &[[0.0, 0.0], [8.0 + nudge, 4.0], [0.0, 4.0], [8.0, 0.0]]);
        for (method, tolerance) in METHODS
            .into_iter()
            .flat_map(|method| [(method, 1e-1), (method, 1e-4)])
        {
            holds_smoothly(&spec, &options(method, tolerance));
        }
    }
}

#[test]
fn high_degrees_hold() {
    let points: Vec<Point> = (0..36)
        .map(f64::from)
        .map(|i| [i + 9.0 * (i * 0.9).sin(), 14.0 * (i * 0.53).cos()])
        .collect();
    for (degree, method) in [25, 32]
        .into_iter()
        .flat_map(|degree| METHODS.map(|method| (degree, method)))
    {
        holds_smoothly(&Spec::spline(degree, &points), &options(method, 1e-2));
    }
}

#[test]
fn the_parametric_decomposition_holds_too() {
    let mut options = options(Method::FatPolygon, 1e-3);
    options.decomposition = Decomposition::Parametric;
    holds_smoothly(
        &Spec::spline(
            3,
            &[[0.0, 0.0], [2.0, 5.0], [5.0, -4.0], [7.0, 6.0], [12.0, 1.0]],
        ),
        &options,
    );
}

#[test]
fn too_fine_a_tolerance_names_one_that_works() {
    let far = Nurbs::new(2, [[1e9, 1e9], [1e9 + 4.0, 1e9 + 6.0], [1e9 + 9.0, 1e9]]).into();
    let Err(FitError::ToleranceTooSmall { smallest, .. }) = fit(&far, &FitOptions::new(1e-9))
    else {
        panic!("not refused")
    };
    for method in METHODS {
        assert!(fit(&far, &options(method, smallest)).unwrap().error_bound() <= smallest);
        assert!(fit(&far, &options(method, smallest * 0.99)).is_err());
    }
}
