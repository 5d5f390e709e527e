//! A program written against the release 8101cd2. It compiles there too, and must never need a change.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use arcwright::{
    Curve, CurveError, Decomposition, Distance, Document, Effort, FileError, Fit, FitError,
    FitOptions, Formula, Hermite, JointRule, Method, Nurbs, Path, Points, Segment, Units, fit,
    fit_in_space,
};
use clap::ValueEnum;
use serde::Serialize;
use serde::de::DeserializeOwned;

trait Plain: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Plain for T {}

/// Each type with the traits that it had. The compiler checks these.
const _: () = {
    const fn plain<T: Plain>() {}
    const fn value<T: Plain + PartialEq>() {}
    const fn copied<T: Plain + PartialEq + Copy>() {}
    const fn error<T: Plain + PartialEq + Error>() {}
    const fn whole<T: Eq>() {}
    const fn choice<T: Plain + Copy + Eq + Hash + ValueEnum>() {}
    const fn saved<T: Serialize + DeserializeOwned>() {}
    const fn usual<T: Default>() {}
    plain::<(Fit, Fit<3>)>();
    value::<(
        Document,
        Path,
        Path<3>,
        Curve,
        Curve<3>,
        Nurbs,
        Hermite,
        Points,
        Formula,
    )>();
    copied::<(FitOptions, Segment, Segment<3>)>();
    error::<FitError>();
    error::<CurveError>();
    error::<FileError>();
    whole::<FileError>();
    choice::<Method>();
    choice::<Effort>();
    choice::<Decomposition>();
    choice::<Distance>();
    choice::<JointRule>();
    choice::<Units>();
    saved::<(Method, Decomposition, Distance, JointRule, Units)>();
    usual::<(Document, FitOptions, Method, Effort, Decomposition, Units)>();
};

const CORNERS: [[f64; 2]; 4] = [[0.0, 0.0], [9.0, 1.0], [10.0, 8.0], [1.0, 6.0]];

#[test]
fn every_curve_is_fitted_with_every_option() -> Result<(), FitError> {
    let mut nurbs = Nurbs::new(2, CORNERS)
        .with_weights([1.0, 2.0, 1.0, 1.0])
        .with_knots([0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0]);
    let inserted: Option<usize> = nurbs.insert_knot(0.5);
    assert!(inserted.is_some());
    let curves: [Curve; 5] = [
        Curve::Nurbs(nurbs),
        Nurbs::new(3, CORNERS).closed().into(),
        Hermite::new(
            CORNERS,
            [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]],
        )
        .closed()
        .into(),
        Points::new(CORNERS)
            .with_corner(1)
            .with_tangent(2, [-1.0, 1.0])
            .closed()
            .into(),
        Formula::new(["t", "sin(t)"], [0.0, 3.0]).into(),
    ];
    let mut options = FitOptions::new(0.02);
    (
        options.effort,
        options.corner_degrees,
        options.decomposition,
    ) = (Effort::Draft, 20.0, Decomposition::Parametric);
    (options.joint, options.polygon_share, options.distance) =
        (Some(JointRule::Incentre), 0.3, Some(Distance::Legs));
    for method in [
        Method::Fewest,
        Method::FatPolygon,
        Method::Bisection,
        Method::ActiveTolerance,
        Method::OptimalBiarc,
        Method::Lines,
    ] {
        options.method = method;
        for (index, curve) in curves.iter().enumerate() {
            let fitted: Fit = fit(curve, &options)?;
            assert!(fitted.error_bound() <= options.tolerance);
            assert_eq!(
                (fitted.is_sampled(), fitted.path().is_closed()),
                (index == 4, (1..4).contains(&index))
            );
        }
    }
    Ok(())
}

#[test]
fn segments_and_paths_give_their_figures() -> Result<(), FitError> {
    let near = |found: f64, expected: f64| {
        assert!((found - expected).abs() < 1e-9, "{found} is not {expected}")
    };
    let quarter = Hermite::new([[2.0, 0.0], [0.0, 2.0]], [[0.0, 1.0], [-1.0, 0.0]]);
    let fitted = fit(&quarter.into(), &FitOptions::default())?;
    let arc: Segment = fitted.path().segments()[0];
    let points: [[f64; 2]; 6] = [
        arc.start(),
        arc.mid(),
        arc.end(),
        arc.start_tangent(),
        arc.end_tangent(),
        arc.center().unwrap(),
    ];
    for (point, x) in points
        .iter()
        .zip([2.0, 2.0_f64.sqrt(), 0.0, 0.0, -1.0, 0.0])
    {
        near(point[0], x);
    }
    near(arc.radius().unwrap() * arc.curvature(), 1.0);
    near(
        arc.length() / arc.sweep(),
        fitted.path().smallest_radius().unwrap(),
    );
    let inner: Vec<Path> = fitted.offset(0.5);
    near(inner[0].smallest_radius().unwrap(), 1.5);
    let exact: Nurbs = fitted.path().to_nurbs();
    assert!(
        !arc.is_line()
            && fit(&exact.into(), &FitOptions::default())?
                .path()
                .segments()
                .len()
                == 1
    );

    let upright = Hermite::new(
        [[2.0, 0.0, 0.0], [0.0, 0.0, 2.0]],
        [[0.0, 0.0, 1.0], [-1.0, 0.0, 0.0]],
    );
    let fitted: Fit<3> = fit_in_space(&upright.into(), &FitOptions::default())?;
    near(fitted.path().segments()[0].normal().unwrap()[1], -1.0);
    Ok(())
}

#[test]
fn documents_are_read_and_saved() -> Result<(), FileError> {
    let document = Document::from_json(
        r#"{"version": 1, "units": "in", "tolerance": 0.5, "curves": [{"kind": "nurbs", "name": "edge", "degree": 1, "points": [[0, 0], [1, 1]]}]}"#,
    )?;
    let folder = tempfile::tempdir().unwrap();
    document.save(folder.path().join("a.json"))?;
    assert_eq!(
        Document::open(folder.path().join("a.json"))?.to_json(),
        document.to_json()
    );
    let options: &FitOptions = document.options();
    assert_eq!(
        (document.units(), options.tolerance, document.is_in_space()),
        (Units::Inches, 0.5, false)
    );
    let flat: Vec<(&str, Curve)> = document.curves().collect();
    let spatial: Vec<(String, Curve<3>)> = document.curves_in_space()?;
    assert_eq!((flat[0].0, &*spatial[0].0), ("edge", "edge"));
    Ok(())
}

#[test]
fn errors_are_matched_by_their_fields() {
    let cause = |curve: Nurbs, tolerance: f64| match fit(&curve.into(), &FitOptions::new(tolerance))
        .unwrap_err()
    {
        FitError::Curve(CurveError::Invalid { field, cause, .. }) => format!("{field} {cause}"),
        FitError::Curve(CurveError::SinglePoint) => "point".to_owned(),
        FitError::Curve(CurveError::Broken { knot, gap, .. }) => format!("{knot} {gap}"),
        FitError::Curve(CurveError::NotClosed { gap, .. }) => gap.to_string(),
        FitError::InvalidOption {
            option,
            expected,
            found,
            ..
        } => format!("{option} {expected} {found}"),
        FitError::ToleranceTooSmall {
            asked, smallest, ..
        } => (asked < smallest).to_string(),
        FitError::TooLarge { what, limit, .. } => format!("{what} {limit}"),
        FitError::Stalled { parameter, .. } => parameter.to_string(),
        FitError::NeedsPlane { method, .. } => format!("{method:?}"),
        FitError::Cancelled => "cancelled".to_owned(),
        other => other.to_string(),
    };
    assert!(cause(Nurbs::new(0, CORNERS), 0.1).starts_with("degree "));
    assert_eq!(cause(Nurbs::new(1, [[1.0, 1.0]; 2]), 0.1), "point");
    assert_eq!(
        cause(Nurbs::new(2, CORNERS), -1.0),
        "tolerance a positive number -1"
    );
    assert_eq!(cause(Nurbs::new(2, CORNERS), 1e-30), "true");
}
