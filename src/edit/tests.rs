use std::collections::{BTreeSet, HashSet};

use super::change::{Edit, Select};
use super::editor::Editor;
use super::error::EditError;
use super::history::History;
use super::reshape::Remains;
use super::stamp::Stamp;
use crate::curve::tests::wave;
use crate::curve::{Closure, Curve, Formula, Hermite, Nurbs, Points};
use crate::document::Document;
use crate::geometry::{Bounds, Vector, Viewport};

#[test]
fn removing_points_leaves_a_valid_curve() {
    for start in [wave(), wave().closed()] {
        let mut nurbs = start;
        nurbs.insert_knot(0.5).unwrap();
        let mut curve = Curve::from(nurbs);
        while curve.remove_points(&BTreeSet::from([1])) == Remains::Curve {
            assert!(curve.chain(0.01).is_ok());
        }
        assert_eq!(curve.points().len(), 2);
    }
}

#[test]
fn the_seam_of_a_clamped_closed_curve_moves_as_one() {
    let nurbs = Nurbs::new(2, [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [0.0, 0.0]])
        .with_knots([0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0]);
    let mut curve = Curve::from(nurbs.closed());
    curve.move_point(3, [-1.0, -1.0].into());
    assert!(curve.chain(0.01).unwrap().closure.is_closed());
}

/// Clamped, unclamped, periodic with and without knots, closed by its points, and of a high degree.
fn assorted() -> Vec<Nurbs> {
    let points = |count: u32| {
        (0..count).map(|index| [f64::from(index * 7 % 11), f64::from(index * index % 5)])
    };
    vec![
        wave(),
        Nurbs::new(3, points(6))
            .with_knots([0.0, 0.5, 1.0, 3.0, 3.2, 3.2, 5.0, 6.0, 8.0, 9.0])
            .with_weights([1.0, 3.0, 0.5, 1.0, 2.0, 1.0]),
        Nurbs::new(3, points(5)).closed(),
        Nurbs::new(2, points(4))
            .closed()
            .with_knots([-3.0, -2.0, 0.0, 0.0, 1.0, 2.0, 4.0, 4.0, 5.0]),
        Nurbs::new(2, points(4).chain([[0.0, 0.0]]))
            .closed()
            .with_knots([0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]),
        Nurbs::new(20, points(26)),
    ]
}

fn point_at(curve: &Curve, source: f64) -> Vector {
    let chain = curve.chain(1e-6).unwrap();
    chain.point(chain.parameter_of_source(source)) + chain.origin
}

#[test]
fn raising_the_degree_keeps_the_shape_and_adds_a_point_a_span() {
    for nurbs in assorted() {
        let raised = nurbs.raised();
        let domain = nurbs.domain();
        assert!(
            raised.degree == nurbs.degree + 1
                && raised.closure == nurbs.closure
                && raised.points.len() == nurbs.points.len() + nurbs.pieces().len()
        );
        for source in (0..=20).map(|step| domain.at(f64::from(step) / 20.0)) {
            assert!(
                (point_at(&raised.clone().into(), source)
                    - point_at(&nurbs.clone().into(), source))
                .norm()
                    < 1e-9,
                "{nurbs:?}"
            );
        }
    }
}

#[test]
fn splitting_reversing_and_joining_keep_the_shape() {
    let formula = Formula::new(["3*cos(t) + tan(t/9)", "sqrt(t + 1)"], [0.0, 4.0]);
    for curve in assorted()
        .into_iter()
        .map(Curve::from)
        .chain([formula.into()])
    {
        let chain = curve.chain(1e-6).unwrap();
        let parts = curve.split(&chain, chain.whole().at(0.37));
        assert_eq!(parts.len(), if chain.closure.is_closed() { 1 } else { 2 });
        assert!(
            (parts[0].ends(1e-6).unwrap()[1] - chain.point(chain.whole().at(0.37))).norm() < 1e-6
        );
        let backwards = parts
            .iter()
            .rev()
            .map(Curve::reversed)
            .reduce(|whole, part| whole.joined(&part, 1e-3).unwrap())
            .unwrap()
            .chain(1e-6)
            .unwrap();
        for (from, to) in [(&chain, &backwards), (&backwards, &chain)] {
            let is_on = |point: Vector| {
                to.nearest(&Viewport::from_above(Bounds::of([point]).grown(1e-5)))
                    .is_some()
            };
            assert!(
                (0..=30).all(|step| is_on(from.point(from.whole().at(f64::from(step) / 30.0)))),
                "{curve:?}"
            );
        }
    }
}

#[test]
fn a_join_bridges_a_gap_and_closes_where_the_far_ends_meet() {
    let lines = [[[0.0, 0.0], [4.0, 0.0]], [[4.0, 3.0], [0.0, 0.0]]];
    type Between = fn([[f64; 2]; 2]) -> Curve;
    let kinds: [Between; 3] = [
        |ends| Nurbs::new(1, ends).into(),
        |ends| Points::new(ends).into(),
        |ends| Hermite::through(ends.map(Vector::from).into(), Closure::Open).into(),
    ];
    for kind in kinds {
        let whole = kind(lines[0]).joined(&kind(lines[1]), 0.01).unwrap();
        assert!(
            whole.closure().is_closed()
                && whole.chain(0.01).unwrap().closure.is_closed()
                && whole.points().contains(&[4.0, 3.0].into())
        );
    }
}

#[test]
fn a_gesture_is_one_step_and_can_be_abandoned() {
    let first = Document::default();
    let mut history = History::default().followed_by(first.clone());
    for tolerance in [0.1, 0.2, 0.3] {
        history.edit().options.tolerance = tolerance;
    }
    history.commit();
    history.edit().options.tolerance = 9.0;
    history.abandon();
    history.edit();
    history.commit();
    history.undo();
    assert!(*history.document() == first && !history.can_undo());
    history.redo();
    assert_eq!(history.document().options.tolerance, 0.3);
}

fn editor_of(curves: &str) -> Editor {
    let mut editor = Editor::default();
    editor
        .open(Document::from_json(&format!(r#"{{"version": 1, "curves": [{curves}]}}"#)).unwrap());
    editor
}

#[test]
fn no_id_and_no_revision_is_ever_used_twice() {
    let mut editor = editor_of(r#"{"kind": "nurbs", "degree": 1, "points": [[0, 0], [1, 0]]}"#);
    let first = editor.document().clone();
    let mut ids = BTreeSet::from([editor.active.unwrap()]);
    let mut revisions = HashSet::from([editor.revision()]);
    for round in 0..6 {
        editor
            .apply(Edit::Add {
                stem: "wave".to_owned(),
                body: Curve::from(wave()).into(),
            })
            .unwrap();
        assert!(ids.insert(editor.active.unwrap()) && revisions.insert(editor.revision()));
        match round % 3 {
            0 => editor.apply(Edit::Undo).unwrap(),
            1 => editor.apply(Edit::AbandonGesture).unwrap(),
            _ => {
                editor.open(first.clone());
                assert!(ids.insert(editor.active.unwrap()));
            }
        }
        assert!(revisions.insert(editor.revision()));
    }
}

#[test]
fn a_join_that_gives_no_curve_removes_nothing() {
    // The span that would bridge the gap has both its tangents pointing straight back, which is a
    // pole.
    let mut editor = editor_of(
        r#"{"kind": "hermite", "points": [[0, 5], [1, 0]], "tangents": [[1, 0], [-1, 0]]},
        {"kind": "hermite", "points": [[2, 0], [3, -5]], "tangents": [[-1, 0], [1, 0]]}"#,
    );
    let before = editor.document().clone();
    editor.apply(Edit::Select(Select::All)).unwrap();
    assert!(matches!(
        editor.apply(Edit::Join),
        Err(EditError::WouldSpoil(_))
    ));
    assert_eq!(editor.document(), &before);
}

#[test]
fn a_pin_that_cannot_follow_an_edit_is_reported() {
    let mut editor =
        editor_of(r#"{"kind": "nurbs", "degree": 1, "points": [[0, 0], [5, 5], [0, 0]]}"#);
    let curve = editor.active.unwrap();
    let pinned = super::MarkDrag::new_pin(&Default::default(), 0.25).moved_to(0.25, Closure::Open);
    editor.apply(Edit::Steer(curve, pinned)).unwrap();
    editor.select([super::PointRef { curve, index: 1 }]);
    let outcome = editor.apply(Edit::DeletePoints);
    assert!(matches!(outcome, Err(EditError::CannotCarry(_))));
}

#[test]
fn a_stamp_is_the_one_that_the_first_release_saved() {
    let saved: Stamp = serde_json::from_str("9572135322317319815").unwrap();
    assert_eq!(Stamp::of(b"{\"version\": 1, \"curves\": []}"), saved);
}
