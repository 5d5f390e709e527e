//! Times whole fits, from the curve's definition to the bounded path.

use std::hint::black_box;

use arcwright::{Curve, Document, Effort, FitOptions, Method, fit, fit_together};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

const EXAMPLES: [(&str, &str); 3] = [
    ("knot", include_str!("../assets/examples/knot.json")),
    ("face", include_str!("../assets/examples/face.json")),
    ("curve-a", include_str!("../assets/examples/curve-a.json")),
];

const DRAWINGS: [(&str, &str); 3] = [
    ("lettering", include_str!("drawings/lettering.json")),
    ("traced", include_str!("drawings/traced.json")),
    ("hatching", include_str!("drawings/hatching.json")),
];

const METHODS: [(&str, Method); 7] = [
    ("fewest", Method::Fewest),
    ("fewest-draft", Method::Fewest),
    ("fat-polygon", Method::FatPolygon),
    ("bisection", Method::Bisection),
    ("active-tolerance", Method::ActiveTolerance),
    ("optimal-biarc", Method::OptimalBiarc),
    ("lines", Method::Lines),
];

fn methods(criterion: &mut Criterion) {
    for (name, json) in EXAMPLES {
        let document = Document::from_json(json).expect("the example is valid");
        let (_, curve) = document.curves().next().expect("the example has a curve");
        let mut group = criterion.benchmark_group(name);
        for (label, method) in METHODS {
            let mut options = *document.options();
            options.method = method;
            options.effort = if label.ends_with("draft") {
                Effort::Draft
            } else {
                Effort::Full
            };
            group.bench_function(label, |bencher| {
                bencher.iter(|| fit(black_box(&curve), &options))
            });
        }
        group.finish();
    }
}

/// The time for each arc should stay level as the tolerance falls.
fn growth(criterion: &mut Criterion) {
    let document = Document::from_json(EXAMPLES[0].1).expect("the example is valid");
    let (_, knot) = document.curves().next().expect("the example has a curve");
    let mut group = criterion.benchmark_group("knot-growth");
    for tolerance in [1e-3, 1e-5, 1e-7, 1e-9] {
        let options = FitOptions::new(tolerance);
        let arcs = fit(&knot, &options)
            .expect("the example fits")
            .path()
            .segments()
            .len();
        group.throughput(Throughput::Elements(arcs as u64));
        group.bench_function(format!("{tolerance:e}"), |bencher| {
            bencher.iter(|| fit(black_box(&knot), &options))
        });
    }
    group.finish();
}

/// Whole drawings, with the check that their paths do not cross.
fn drawings(criterion: &mut Criterion) {
    for (name, json) in DRAWINGS {
        let document = Document::from_json(json).expect("the drawing is valid");
        let curves: Vec<Curve> = document.curves().map(|(_, curve)| curve).collect();
        let mut group = criterion.benchmark_group(name);
        for tolerance in [0.02, 0.1] {
            for effort in [Effort::Draft, Effort::Full] {
                let mut options = FitOptions::new(tolerance);
                options.effort = effort;
                group.bench_function(format!("{effort:?} at {tolerance}"), |bencher| {
                    bencher.iter(|| fit_together(black_box(&curves), &options))
                });
            }
        }
        group.finish();
    }
}

criterion_group!(benches, methods, growth, drawings);
criterion_main!(benches);
