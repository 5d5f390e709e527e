//! The counts that the papers give for the examples, which Compare shows beside ours.

use std::sync::LazyLock;

use super::Document;
use super::examples::EXAMPLES;
use crate::fit::Method;

type CountsByTolerance = &'static [(f64, usize)];

/// Arcs by example, method and tolerance in millimetres. Tseng and Chen's biarcs are doubled here.
const PUBLISHED: &[(&str, Method, CountsByTolerance)] = &[
    ("Quadratic", Method::ActiveTolerance, &[(1e-5, 19)]),
    ("Sine", Method::ActiveTolerance, &[(1e-3, 14), (1e-4, 30)]),
    ("Face", Method::ActiveTolerance, &[(5e-4, 50)]),
    ("Knot", Method::ActiveTolerance, &[(3e-4, 72)]),
    (
        "Curve A",
        Method::Bisection,
        &[(0.1, 46), (0.3, 30), (0.5, 26)],
    ),
    (
        "Curve B",
        Method::Bisection,
        &[(0.1, 56), (0.3, 40), (0.5, 36)],
    ),
    (
        "Surface C",
        Method::Bisection,
        &[(1.0, 412), (3.0, 324), (5.0, 270)],
    ),
    (
        "Camshaft",
        Method::Bisection,
        &[
            (1e-1, 6),
            (1e-2, 10),
            (1e-3, 18),
            (1e-4, 32),
            (1e-5, 70),
            (1e-6, 142),
        ],
    ),
    ("Paddle", Method::Bisection, &[(1e-5, 196)]),
];

/// The published count, if `document` is a paper's example, unedited and at a published tolerance.
pub(crate) fn published_count(document: &Document, method: Method) -> Option<usize> {
    static ORIGINALS: LazyLock<Vec<Document>> = LazyLock::new(|| {
        EXAMPLES
            .iter()
            .map(|example| example.document().unwrap_or_default())
            .collect()
    });
    let (example, _) = EXAMPLES
        .iter()
        .zip(ORIGINALS.iter())
        .find(|(_, original)| original.has_entries_of(document))?;
    let (_, _, counts) = PUBLISHED
        .iter()
        .find(|(title, own, _)| *title == example.title && *own == method)?;
    counts
        .iter()
        .find(|(tolerance, _)| *tolerance == document.options.tolerance)
        .map(|(_, count)| *count)
}
