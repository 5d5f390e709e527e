//! Formula curves, against the same functions written in Rust.

use std::f64::consts::TAU;

use arcwright::{Formula, fit};

use crate::oracle::{Point, deviation};
use crate::promises::{METHODS, kinks, options, pieces};

struct Case {
    axes: [&'static str; 2],
    range: [f64; 2],
    function: fn(f64) -> Point,
    corners: usize,
}

const CASES: [Case; 6] = [
    Case {
        axes: ["t", "exp(-t^2)"],
        range: [-3.0, 3.0],
        function: |t| [t, (-t * t).exp()],
        corners: 0,
    },
    Case {
        axes: ["t", "sqrt(1 - t^2)"],
        range: [-1.0, 1.0],
        function: |t| [t, (1.0 - t * t).sqrt()],
        corners: 0,
    },
    Case {
        axes: ["t", "abs(sin(t))"],
        range: [1.0, 8.0],
        function: |t| [t, t.sin().abs()],
        corners: 2,
    },
    Case {
        axes: ["t - sin(t)", "1 - cos(t)"],
        range: [0.0, 9.0],
        function: |t| [t - t.sin(), 1.0 - t.cos()],
        corners: 1,
    },
    Case {
        axes: ["1e5 + sin(3*t)", "cos(2*t + 1)"],
        range: [0.0, TAU],
        function: |t| [1e5 + (3.0 * t).sin(), (2.0 * t + 1.0).cos()],
        corners: 0,
    },
    Case {
        axes: ["t", "exp(-(300*(t - 0.4))^2)"],
        range: [0.0, 1.0],
        function: |t| [t, (-(300.0 * (t - 0.4)).powi(2)).exp()],
        corners: 0,
    },
];

#[test]
fn every_method_follows_formulas() {
    for (
        Case {
            axes,
            range: [from, to],
            function,
            corners,
        },
        method,
    ) in CASES
        .iter()
        .flat_map(|case| METHODS.map(|method| (case, method)))
    {
        let fitted = fit(
            &Formula::new(*axes, [*from, *to]).into(),
            &options(method, 1e-3),
        )
        .unwrap();
        let measured = deviation(
            |share| function(from + share * (to - from)),
            &pieces(&fitted),
        );
        assert!(
            fitted.is_sampled() && measured <= fitted.error_bound() + 1e-7,
            "{axes:?} {method:?}: {measured}"
        );
        assert_eq!(kinks(&fitted).len(), *corners, "{axes:?} {method:?}");
    }
}

#[test]
fn formulas_of_lines_and_circles_stay_lines_and_circles() {
    for method in METHODS {
        let count = |axes, range| {
            fit(&Formula::new(axes, range).into(), &options(method, 1e-5))
                .unwrap()
                .path()
                .segments()
                .len()
        };
        assert_eq!(count(["t^3 + t", "2*t^3 + 2*t"], [-1.0, 2.0]), 1);
        assert_eq!(count(["5*cos(t)", "5*sin(t)"], [0.0, TAU]), 2);
    }
}
