//! Seeded random edits.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::Motion;
use super::change::{Definition, Edit, Select};
use super::editor::Editor;
use super::motion::Arms;
use super::nodes::NodeKind;
use super::selection::PointRef;
use crate::curve::{Curve, CurveError, Side};
use crate::document::{Document, Entry};
use crate::fit::{Cancel, FitError, FitOptions, fit_chain};
use crate::geometry::Vector;
use crate::measure::SegmentIndex;

const EVERY_KIND: &str = include_str!("../../tests/fixtures/version-1.json");
/// Past these the document is pruned, to keep the test quick.
const MOST_CURVES: usize = 14;

const MOST_POINTS: usize = 60;

fn edit_at_random(editor: &mut Editor, random: &mut TestRng) -> Option<()> {
    let entry = editor
        .document()
        .entries()
        .nth(random.random_range(0..editor.document().count().max(1)))
        .cloned();
    let Some(Entry { id, body, .. }) = entry.filter(|_| random.random_range(0..60) > 0) else {
        editor.add_all(&Document::from_json(EVERY_KIND).unwrap());
        return None;
    };
    let index = random.random_range(0..body.grips());
    let tolerance = editor.document().options.tolerance;
    let place = Vector::<3>::from_fn(|axis, _| {
        if axis < 2 || random.random_bool(0.1) {
            random.random_range(-3.0..3.0)
        } else {
            0.0
        }
    });
    let share = random.random_range(0.05..0.95);
    editor.active = Some(id);
    editor.change_selection(match random.random_range(0..3) {
        0 => Select::Curves(vec![id]),
        1 => Select::points([PointRef { curve: id, index }]),
        _ => Select::Toggle(vec![PointRef { curve: id, index }]),
    });
    editor.forget_missing();
    let edit = match random.random_range(0..19) {
        _ if editor.document().count() > MOST_CURVES
            || body.points().len() > MOST_POINTS
            || matches!(body.as_curve(), Some(Curve::Nurbs(nurbs)) if nurbs.degree > 7) =>
        {
            editor.remove([id]);
            return Some(());
        }
        0 | 1 => Edit::Transform {
            selection: editor.selection(),
            motion: Motion::carrying(Vector::zeros(), place),
            arms: Arms::Follow,
        },
        2 => editor.subject_motion(|centre| Motion::turning(centre, Vector::z(), 360.0 * share))?,
        3 => editor.subject_motion(|centre| Motion::scaling(centre, 0.5 + share))?,
        4 => editor.subject_motion(|centre| Motion::mirroring(centre, Vector::x()))?,
        5 if index < body.weights().len() => Edit::Define(
            id,
            Definition::Weight {
                index,
                weight: 4.0 * share,
            },
        ),
        5 => body.as_curve()?.tangent(index).map(|_| {
            Edit::Define(
                id,
                Definition::Tangent {
                    index,
                    tangent: place,
                },
            )
        })?,
        6 => Edit::DeletePoints,
        7 => Edit::ToggleClosed,
        8 => Edit::Reverse,
        9 => Edit::RaiseDegree,
        10 => Edit::SetNodes(if share < 0.5 {
            NodeKind::Smooth
        } else {
            NodeKind::Corner
        }),
        11 => Edit::Duplicate(place),
        12 => Edit::Join,
        13 => {
            return editor
                .split_into(id, body.as_curve()?.split_at_point(index))
                .ok();
        }
        14 | 15 => {
            let curve = body.as_curve()?;
            let chain = curve.chain(tolerance).ok()?;
            let at = chain.whole().at(share);
            return if random.random() {
                editor.split_into(id, curve.split(&chain, at)).ok()
            } else {
                editor.insert_point(id, &chain, at).ok()
            };
        }
        16 if share < 0.1 => Edit::ToggleHidden,
        16 if share > 0.9 => Edit::ToggleLocked,
        16 => Edit::ShowAndUnlockAll,
        17 => Edit::Rename(id, format!("\"{share}\n.")),
        _ => Edit::SetOptions(FitOptions {
            tolerance: 0.1 * share,
            ..editor.document().options
        }),
    };
    editor.apply(edit).ok()
}

/// The path is within the tolerance of samples of the curve, and turns only where the curve does.
fn assert_promises(entry: &Entry, document: &Document) {
    let options = crate::FitOptions::new(document.options.tolerance);
    let chains = document
        .steered(entry)
        .chains::<3>(options.tolerance, &|| false)
        .map_err(FitError::from);
    let fit = |chain| fit_chain(chain, &options, &Cancel::default());
    let fits: Vec<_> = match chains.and_then(|chains| chains.into_iter().map(fit).collect()) {
        Err(
            FitError::Curve(CurveError::SinglePoint | CurveError::Invalid { .. })
            | FitError::ToleranceTooSmall { .. },
        ) if entry.body.validate().is_ok() => return,
        fits => fits.unwrap_or_else(|error| panic!("{error}: {entry:?}")),
    };
    for fit in fits {
        let chain = &fit.chain;
        let segment_index = SegmentIndex::new(fit.path().segments().iter().copied());
        let samples: Vec<Vector<3>> = match entry.body.as_curve() {
            Some(Curve::Points(data)) => data.points.clone(),
            _ => (0..=200)
                .map(|step| {
                    chain
                        .pose(chain.whole().at(f64::from(step) / 200.0), Side::After)
                        .point
                        + chain.origin
                })
                .collect(),
        };
        assert!(
            fit.error_bound() <= options.tolerance
                && samples
                    .iter()
                    .all(|point| segment_index.nearest(*point).unwrap().distance
                        <= options.tolerance),
            "{entry:?}"
        );
        let kinks = fit
            .path()
            .joints()
            .filter(|[before, after]| (before.end_pose().tangent - after.tangent).norm() > 1e-4)
            .count();
        assert!(
            kinks
                <= chain
                    .pieces
                    .iter()
                    .filter(|piece| piece.corner > 0.0)
                    .count(),
            "{entry:?}"
        );
    }
}

#[test]
fn thousands_of_edits_keep_the_promises_undo_wholly_and_survive_saving() {
    let first = Document::from_json(EVERY_KIND).unwrap();
    for seed in 0..std::env::var("ARCWRIGHT_CASES").map_or(1, |cases| cases.parse().unwrap()) {
        let mut editor = Editor::default();
        editor.open(first.clone());
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        for step in 0..3000 {
            let before = editor.document().clone();
            match random.random_range(0..10) {
                0 | 1 => editor.history.undo(),
                2 => editor.history.redo(),
                _ => _ = edit_at_random(&mut editor, &mut random),
            }
            editor.history.commit();
            editor.forget_missing();
            let document = editor.document();
            for entry in document
                .changes_since(&before)
                .filter_map(|id| document.entry(id))
            {
                assert_promises(entry, document);
            }
            if step % 10 == 0 {
                let reopened = Document::from_json(&document.to_json()).unwrap();
                assert_eq!(
                    (&reopened, reopened.is_in_space()),
                    (document, document.is_in_space())
                );
            }
        }
        let mut steps = 0;
        while editor.can_undo() {
            editor.history.undo();
            steps += 1;
        }
        assert!(steps > 500 && *editor.document() == first, "{steps}");
    }
}
