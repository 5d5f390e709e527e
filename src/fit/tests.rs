use super::longest::longest_span;
use super::*;
use crate::curve::Side;
use crate::document::EXAMPLES;
use crate::geometry::distance_to_leg;

pub(crate) fn example(title: &str) -> Curve {
    let example = EXAMPLES
        .iter()
        .find(|example| example.title == title)
        .unwrap();
    example.document().unwrap().curves().next().unwrap().1
}

fn fitted(title: &str, method: Method, tolerance: f64) -> Fit {
    fit(
        &example(title),
        &FitOptions {
            method,
            ..FitOptions::new(tolerance)
        },
    )
    .unwrap()
}

#[test]
fn the_longest_span_is_found_from_any_guess() {
    for (expected, longest) in [(1, 90), (7, 11), (30, 12), (500, 100), (5, 15)] {
        assert_eq!(
            longest_span(10, 100, expected, |end| (end <= longest).then_some(())),
            Some((longest, ()))
        );
    }
    assert_eq!(longest_span(10, 100, 4, |_| None::<()>), None);
}

#[test]
fn the_curve_and_the_arcs_lie_in_the_fat_polygon() {
    let fit = fitted("Face", Method::FatPolygon, 0.01);
    let polygon = &fit.construction.polygons[0];
    let radius = fit.construction.fat_radius;
    let inside = |point| {
        polygon
            .windows(2)
            .any(|leg| distance_to_leg(point, leg[0].point, leg[1].point) <= radius * 1.001)
    };
    assert!(radius <= 0.005);
    assert!((0..=500).all(|step| {
        inside(
            fit.chain
                .jet(fit.chain.whole().at(f64::from(step) / 500.0), Side::After)
                .point,
        )
    }));
    assert!(
        fit.proved
            .iter()
            .flat_map(|proved| proved.segment.halves())
            .all(|half| inside(half.mid_pose().point))
    );
}

/// Piegl and Tiller's tables 1 and 2, whose own curves are not published.
#[test]
fn a_tenth_of_the_tolerance_about_doubles_the_arcs_and_triples_the_polygon() {
    let fits =
        [1e-3, 1e-4, 1e-5, 1e-6].map(|tolerance| fitted("Knot", Method::FatPolygon, tolerance));
    let legs = |fit: &Fit| (fit.construction.polygons[0].len() - 1) as f64;
    for pair in fits.windows(2) {
        assert!((1.8..2.5).contains(&(pair[1].proved.len() as f64 / pair[0].proved.len() as f64)));
        assert!((2.7..3.7).contains(&(legs(&pair[1]) / legs(&pair[0]))));
        assert!(pair[0].construction.parametric_legs > legs(&pair[0]));
    }
}

#[test]
#[cfg(feature = "gui")]
fn a_cancelled_fit_stops() {
    let cancel = Cancel::default();
    cancel.cancel();
    let chain = Arc::new(example("Knot").chain(1e-9).unwrap());
    assert_eq!(
        fit_chain(chain, &FitOptions::new(1e-9), &cancel).unwrap_err(),
        FitError::Cancelled
    );
}

fn count(title: &str, method: Method, tolerance: f64) -> usize {
    fitted(title, method, tolerance).proved.len()
}

#[test]
fn yangs_counts_are_met() {
    for (title, tolerance, published) in [
        ("Quadratic", 1e-5, 19),
        ("Sine", 1e-3, 14),
        ("Sine", 1e-4, 30),
        ("Face", 5e-4, 50),
        ("Knot", 3e-4, 72),
    ] {
        let ours = count(title, Method::ActiveTolerance, tolerance);
        assert!(ours.abs_diff(published) <= 1, "{title}: {ours}");
    }
}

#[test]
fn tseng_and_chens_counts_are_met() {
    for (title, biarcs) in [("Curve A", [23, 15, 13]), ("Curve B", [28, 20, 18])] {
        for (tolerance, published) in [0.1, 0.3, 0.5].into_iter().zip(biarcs) {
            assert!(
                count(title, Method::Bisection, tolerance) <= 2 * published,
                "{title} at {tolerance}"
            );
        }
    }
}

#[test]
fn the_camshafts_counts_are_met() {
    for (power, published) in (1..).zip([6.0, 10.0, 18.0, 32.0, 70.0, 142.0]) {
        let ours = count("Camshaft", Method::Bisection, 0.1_f64.powi(power)) as f64;
        assert!((ours / published - 1.0).abs() < 0.07, "1e-{power}: {ours}");
    }
}

#[test]
fn parks_search_saves_arcs_over_a_fixed_ratio() {
    let count = |joint| {
        fit(
            &example("Knot"),
            &FitOptions {
                method: Method::OptimalBiarc,
                joint,
                ..FitOptions::new(0.01)
            },
        )
        .unwrap()
        .proved
        .len() as f64
    };
    assert!(count(None) <= 0.8 * count(Some(crate::JointRule::EqualLegs)));
}

#[test]
fn an_existing_arc_spline_is_thinned() {
    let dense = fitted("Quadratic", Method::Bisection, 1e-7);
    let thinned = fit(
        &dense.path().to_nurbs().into(),
        &FitOptions {
            method: Method::ActiveTolerance,
            ..FitOptions::new(1e-5)
        },
    )
    .unwrap();
    assert!(
        dense.proved.len() > 100 && thinned.proved.len() <= 21,
        "{}",
        thinned.proved.len()
    );
}

#[test]
fn lines_round_a_circle_are_near_the_least_possible() {
    let circle = crate::Hermite::new([[10.0, 0.0], [-10.0, 0.0]], [[0.0, 1.0], [0.0, -1.0]])
        .closed()
        .into();
    let lines = fit(
        &circle,
        &FitOptions {
            method: Method::Lines,
            ..FitOptions::new(1e-3)
        },
    )
    .unwrap();
    let least = std::f64::consts::PI / (9.999_f64 / 10.001).acos();
    assert!(
        (least..1.01 * least + 1.0).contains(&(lines.proved.len() as f64)),
        "{} for {least}",
        lines.proved.len()
    );
}

#[test]
fn the_fewest_method_beats_every_published_count_and_n_star_is_close() {
    for (title, tolerance, most, ideal) in [
        ("Quadratic", 1e-5, 19, 17.2),
        ("Sine", 1e-3, 13, 12.0),
        ("Sine", 1e-4, 28, 25.8),
        ("Face", 5e-4, 41, 39.8),
        ("Knot", 3e-4, 63, 61.1),
        ("Curve A", 0.1, 17, 15.3),
        ("Curve B", 0.1, 22, 18.6),
        ("Camshaft", 1e-5, 41, 37.7),
        ("Paddle", 1e-5, 89, 83.6),
    ] {
        let fit = fitted(title, Method::Fewest, tolerance);
        let count = fit.path().segments().len();
        assert!(count <= most, "{title}: {count}");
        assert!(
            (ideal_count(&fit.chain, &fit.band) / ideal - 1.0).abs() < 0.015,
            "{title}"
        );
    }
}

#[test]
#[cfg(feature = "gui")]
fn a_listener_hears_each_methods_own_steps_and_changes_nothing() {
    let chain = Arc::new(example("Face").chain(0.01).unwrap());
    let heard = |method: Method, is_it: fn(&Step) -> bool| {
        let replay = Replay::record(
            chain.clone(),
            &FitOptions {
                method,
                ..FitOptions::new(0.01)
            },
            &Cancel::default(),
        )
        .unwrap();
        assert_eq!(replay.fit.path(), fitted("Face", method, 0.01).path());
        (
            replay.steps.iter().filter(|step| is_it(step)).count(),
            replay.fit,
        )
    };
    let (legs, fit) = heard(Method::FatPolygon, |step| matches!(step, Step::Leg { .. }));
    assert_eq!(legs + 1, fit.construction.polygons[0].len());
    let (misses, fit) = heard(
        Method::Bisection,
        |step| matches!(step, Step::Tried { miss: Some(miss), .. } if miss.distance > 0.009),
    );
    assert_eq!(misses, fit.construction.cuts.len());
    let (merges, fit) = heard(Method::ActiveTolerance, |step| {
        matches!(step, Step::Merged { .. })
    });
    assert_eq!(
        merges + fit.proved.len(),
        fit.construction.dense_joints.len()
    );
    assert!(
        heard(
            Method::OptimalBiarc,
            |step| matches!(step, Step::Narrowed { ratios, .. } if ratios.width() < 0.01)
        )
        .0 > 0
    );
    assert!(heard(Method::Fewest, |step| matches!(step, Step::Level { .. })).0 >= 12);
}
