//! The promises for curves in space, against a measurement that shares no code with the library.

use std::f64::consts::TAU;

use arcwright::{
    Curve, Document, Fit, FitError, Formula, Hermite, JointRule, Method, Nurbs, Points, fit,
    fit_in_space,
};
use nalgebra::{Rotation3, Vector3};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle::{Piece, Spec};
use crate::promises::{METHODS, options};
use crate::shapes::{awkward, seeded, smooth_nurbs};

pub type Place = Vector3<f64>;

const SPATIAL_METHODS: [Method; 3] = [Method::Fewest, Method::Bisection, Method::Lines];

/// An arc or a line through three places, as a piece in its own plane.
pub struct Bow {
    origin: Place,
    axes: [Place; 2],
    piece: Piece,
}

impl Bow {
    pub fn through([start, mid, end]: [Place; 3]) -> Self {
        let along = (end - start).normalize();
        let length = (end - start).norm();
        let rise = (mid - start) - along * along.dot(&(mid - start));
        match rise.try_normalize(1e-13 * (length + start.norm())) {
            Some(up) => Self {
                origin: start,
                axes: [along, up],
                piece: Piece::through([0.0; 2], [length / 2.0, rise.norm()], [length, 0.0]),
            },
            None => Self {
                origin: start,
                axes: [along, Place::zeros()],
                piece: Piece::line([0.0; 2], [length, 0.0]),
            },
        }
    }

    pub fn at(&self, share: f64) -> Place {
        let [x, y] = self.piece.at(share);
        self.origin + self.axes[0] * x + self.axes[1] * y
    }

    pub fn distance_to(&self, place: Place) -> f64 {
        let [x, y] = self.axes.map(|axis| axis.dot(&(place - self.origin)));
        self.piece
            .distance_to([x, y])
            .hypot((place - self.origin - self.axes[0] * x - self.axes[1] * y).norm())
    }
}

pub fn distance_to(bows: &[Bow], place: Place) -> f64 {
    bows.iter().fold(f64::INFINITY, |least, bow| {
        if (place - bow.origin).norm() - bow.piece.length > least {
            least
        } else {
            least.min(bow.distance_to(place))
        }
    })
}

/// Checks the bound both ways, the ends, and that there is no gap.
#[track_caller]
fn holds(curve: &Curve<3>, at: impl Fn(f64) -> Place, method: Method, tolerance: f64) -> Fit<3> {
    /// A multiple of every count of uniform spans, so that no corner lies between two samples.
    const SAMPLES: usize = 1680;
    let fitted = fit_in_space(curve, &options(method, tolerance)).unwrap();
    let segments = fitted.path().segments();
    let allowed = fitted.error_bound() + 1e-3 * tolerance;
    let bows: Vec<Bow> = segments
        .iter()
        .map(|segment| {
            Bow::through([segment.start(), segment.mid(), segment.end()].map(Place::from))
        })
        .collect();
    // Uneven weights can run through a long stretch in a very short step.
    const LONGEST_STEP: f64 = 0.05;
    let mut shares = vec![0.0];
    let mut pending: Vec<f64> = (1..=SAMPLES)
        .rev()
        .map(|step| step as f64 / SAMPLES as f64)
        .collect();
    while let Some((&from, &to)) = shares.last().zip(pending.last()) {
        if (at(to) - at(from)).norm() > LONGEST_STEP {
            pending.push(f64::midpoint(from, to))
        } else {
            shares.extend(pending.pop())
        }
    }
    let samples: Vec<Place> = shares.iter().map(|share| at(*share)).collect();
    let measured = samples
        .iter()
        .map(|place| distance_to(&bows, *place))
        .fold(0.0, f64::max);
    assert!(
        fitted.error_bound() <= tolerance && measured <= allowed,
        "{method:?}: {measured} > {allowed}"
    );
    for place in bows
        .iter()
        .step_by(bows.len() / 40 + 1)
        .map(|bow| bow.at(0.4))
    {
        let near = (0..samples.len() - 1).filter(|&step| {
            (samples[step] - place).norm()
                <= tolerance + 2.0 * (samples[step + 1] - samples[step]).norm()
        });
        let least = |step: usize| {
            crate::oracle::least(shares[step], shares[step + 1], |t| (at(t) - place).norm())
        };
        assert!(
            near.map(least).any(|distance| distance <= allowed),
            "{method:?}: {place:?} is off the curve"
        );
    }
    assert!(
        segments
            .windows(2)
            .all(|pair| pair[0].end() == pair[1].start())
    );
    // `fewest` may start the path of a closed curve anywhere.
    assert!(
        method == Method::Fewest && fitted.path().is_closed()
            || (bows[0].at(0.0) - samples[0])
                .norm()
                .max((bows[bows.len() - 1].at(1.0) - at(1.0)).norm())
                < 1e-3 * tolerance
    );
    fitted
}

fn is_smooth(fitted: &Fit<3>) -> bool {
    let segments = fitted.path().segments();
    let joints = segments
        .iter()
        .zip(segments.iter().cycle().skip(1))
        .take(segments.len() - usize::from(!fitted.path().is_closed()));
    joints.into_iter().all(|(before, after)| {
        (Place::from(before.end_tangent()) - Place::from(after.start_tangent())).norm() < 1e-5
    })
}

/// A spline with a height for each control point, then turned: the curve, and the oracle's points
/// of it.
fn lifted(
    spec: Spec,
    heights: &[f64],
    turn: Rotation3<f64>,
) -> (Curve<3>, impl Fn(f64) -> Place + use<>) {
    let Spec::Nurbs {
        degree,
        points,
        weights,
        knots,
        closed,
    } = spec.clone()
    else {
        unreachable!("only splines are lifted")
    };
    let nurbs = Nurbs::new(
        degree,
        points
            .iter()
            .zip(heights)
            .map(|([x, y], z)| (turn * Place::new(*x, *y, *z)).into()),
    )
    .with_weights(weights.clone());
    let nurbs = knots.clone().into_iter().fold(nurbs, Nurbs::with_knots);
    let height = Spec::Nurbs {
        degree,
        points: heights[..points.len()].iter().map(|z| [*z, 0.0]).collect(),
        weights,
        knots,
        closed,
    };
    (
        if closed { nurbs.closed() } else { nurbs }.into(),
        move |t| turn * Place::new(spec.at(t)[0], spec.at(t)[1], height.at(t)[0]),
    )
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn twisted_curves_get_smooth_paths_within_the_bound(spec in smooth_nurbs(), heights in vec(0.0..10.0, 12), power in -3.0..0.0) {
        let (curve, at) = lifted(spec, &heights, Rotation3::identity());
        let [fewest, bisection, _] = SPATIAL_METHODS.map(|method| holds(&curve, &at, method, 10.0_f64.powf(power)));
        assert!(is_smooth(&fewest) && is_smooth(&bisection) && fewest.path().segments().len() <= bisection.path().segments().len());
    }

    #[test]
    fn awkward_curves_in_space_keep_the_bound(spec in awkward(), heights in vec(0..2_u8, 9), power in -3.0..0.0) {
        let (curve, at) = lifted(spec, &heights.into_iter().map(f64::from).collect::<Vec<_>>(), Rotation3::from_euler_angles(0.3, 0.0, 0.0));
        for method in SPATIAL_METHODS {
holds(&curve, &at, method, 10.0_f64.powf(power));
}
    }

    #[test]
    fn a_curve_in_a_tilted_plane_is_fitted_there_by_any_method(spec in smooth_nurbs(), angles in [0.0..TAU, 0.0..TAU, 0.0..TAU]) {
        let turn = Rotation3::from_euler_angles(angles[0], angles[1], angles[2]);
        let (curve, at) = lifted(spec.clone(), &[7.0; 12], turn);
        for method in METHODS {
            let fitted = holds(&curve, &at, method, 0.01);
            let flat = fit(&spec.curve(), &options(method, 0.01)).unwrap();
            let normals = fitted.path().segments().iter().filter_map(|segment| segment.normal());
            assert!(normals.map(Place::from).all(|normal| normal.cross(&(turn * Place::z())).norm() < 1e-6) && is_smooth(&fitted));
            assert!(fitted.path().segments().len().abs_diff(flat.path().segments().len()) <= 2 + flat.path().segments().len() / 10);
        }
    }
}

fn helix(t: f64) -> Place {
    Place::new(5.0 * (9.0 * t).cos(), 5.0 * (9.0 * t).sin(), 9.0 * t)
}

fn helix_formula() -> Curve<3> {
    Formula::new(["5*cos(t)", "5*sin(t)", "t"], [0.0, 9.0]).into()
}

#[test]
fn a_helix_takes_little_more_than_the_ideal_count() {
    // Its curvature is 5/26 and its torsion 1/26.
    let (length, rate) = (9.0 * 26.0_f64.sqrt(), 5.0 / (26.0 * 26.0));
    for tolerance in [1e-2, 1e-3, 1e-5] {
        let ideal = length * (rate / (72.0 * 3.0_f64.sqrt() * tolerance)).cbrt();
        let fitted = holds(&helix_formula(), helix, Method::Fewest, tolerance);
        let count = fitted.path().segments().len() as f64;
        assert!(
            is_smooth(&fitted) && count <= 1.25 * ideal + 3.0,
            "{count} for {ideal}"
        );
    }
}

#[test]
fn a_method_that_needs_a_plane_names_those_that_do_not() {
    for method in [
        Method::FatPolygon,
        Method::ActiveTolerance,
        Method::OptimalBiarc,
    ] {
        let error = fit_in_space(&helix_formula(), &options(method, 0.01)).unwrap_err();
        assert!(
            matches!(error, FitError::NeedsPlane { .. })
                && error.to_string().contains("fewest, bisection or lines")
        );
    }
}

#[test]
fn the_papers_biarc_is_two_biarcs_in_the_osculating_planes_of_its_ends() {
    for joint in [None, Some(JointRule::Incentre), Some(JointRule::Optimal)] {
        let mut settings = options(Method::Bisection, 0.05);
        settings.joint = joint;
        let fitted = fit_in_space(&helix_formula(), &settings).unwrap();
        let binormal = |[_, _, t]: [f64; 3]| Place::new(t.sin(), -t.cos(), 5.0).normalize();
        assert!(fitted.path().segments().len().is_multiple_of(4) && is_smooth(&fitted));
        for biarc in fitted.path().segments().chunks(4) {
            let planes = [
                biarc[0].start(),
                biarc[0].start(),
                biarc[3].end(),
                biarc[3].end(),
            ]
            .map(binormal);
            assert!(biarc.iter().zip(planes).all(|(arc, plane)| {
                Place::from(arc.normal().unwrap()).cross(&plane).norm() < 1e-3
            }));
        }
    }
}

#[test]
fn every_kind_of_curve_may_have_z() {
    assert!(holds(&helix_formula(), helix, Method::Fewest, 1e-3).is_sampled());
    let places = |count: u32| (0..=count).map(move |step| f64::from(step) / f64::from(count));
    let tangents = places(60).map(|t| (helix(t + 1e-6) - helix(t - 1e-6)).into());
    let kinds: [Curve<3>; 2] = [
        Hermite::new(places(60).map(|t| helix(t).into()), tangents).into(),
        Points::new(places(60).map(|t| helix(t).into())).into(),
    ];
    for fitted in kinds
        .iter()
        .map(|curve| fit_in_space(curve, &options(Method::Fewest, 0.01)).unwrap())
    {
        let bows: Vec<Bow> = fitted
            .path()
            .segments()
            .iter()
            .map(|arc| Bow::through([arc.start(), arc.mid(), arc.end()].map(Place::from)))
            .collect();
        assert!(
            bows.len() < 30
                && is_smooth(&fitted)
                && places(60).all(|t| distance_to(&bows, helix(t)) <= 0.01)
        );
    }
}

#[test]
fn surface_c_takes_fewer_arcs_than_were_published() {
    let passes = Document::from_json(include_str!("../../assets/examples/surface-c.json"))
        .unwrap()
        .curves_in_space()
        .unwrap();
    for (tolerance, published) in [(1.0, 412), (3.0, 324), (5.0, 270)] {
        let count = |method: Method| -> usize {
            passes
                .iter()
                .map(|(_, pass)| {
                    fit_in_space(pass, &options(method, tolerance))
                        .unwrap()
                        .path()
                        .segments()
                        .len()
                })
                .sum()
        };
        assert!(
            count(Method::Bisection) <= published
                && 4 * count(Method::Fewest) <= 3 * count(Method::Bisection)
        );
    }
}
