//! Seeded random edits.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::app::commands::command::Command;
use crate::curve::{CurveError, Side};
use crate::edit::{Arms, Editor, Motion, NodeKind, PointRef};
use crate::fit::{Cancel, FitError, fit_body};
use crate::measure::Soup;

const EVERY_KIND: &str = include_str!("../../../tests/fixtures/version-1.json");
/// Past these the document is pruned, to keep the test quick.
const MOST_CURVES: usize = 14;
const MOST_POINTS: usize = 60;

fn seeded(seed: u8) -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32])
}

fn edit_at_random(editor: &mut Editor, random: &mut TestRng) -> Option<()> {
    let entry = editor.document().entries().nth(random.random_range(0..editor.document().count().max(1))).cloned();
    let Some(Entry { id, body, .. }) = entry.filter(|_| random.random_range(0..60) > 0) else {
        editor.add_all(&Document::from_json(EVERY_KIND).unwrap());
        return None;
    };
    let (index, tolerance) = (random.random_range(0..body.grips()), editor.document().options.tolerance);
    let (place, share) = (
        Vector::<3>::from_fn(
            |axis, _| if axis < 2 || random.random_bool(0.1) { random.random_range(-3.0..3.0) } else { 0.0 },
        ),
        random.random_range(0.05..0.95),
    );
    editor.active = Some(id);
    match random.random_range(0..3) {
        0 => editor.select_curves([id]),
        1 => editor.select([PointRef { curve: id, index }]),
        _ => editor.toggle(vec![PointRef { curve: id, index }]),
    }
    editor.forget_missing();
    match random.random_range(0..19) {
        _ if editor.document().count() > MOST_CURVES
            || body.points().len() > MOST_POINTS
            || matches!(body.as_curve(), Some(Curve::Nurbs(nurbs)) if nurbs.degree > 7) =>
        {
            editor.history.edit().remove(id)
        }
        0 | 1 => editor.transform(&editor.selection(), &Motion::carrying(Vector::zeros(), place), Arms::Follow),
        2 => editor.transform_subject(|centre| Motion::turning(centre, Vector::z(), 360.0 * share)),
        3 => editor.transform_subject(|centre| Motion::scaling(centre, 0.5 + share)),
        4 => editor.transform_subject(|centre| Motion::mirroring(centre, Vector::x())),
        5 if index < body.weights().len() => editor.change_body(id, |body| body.set_weight(index, 4.0 * share))?,
        5 => editor.change(id, |curve| curve.tangent(index).map(|_| curve.set_tangent(index, place)))??,
        6 => editor.delete_points(),
        7 => editor.toggle_closed(),
        8 => editor.reverse(),
        9 => editor.raise_degree(),
        10 => editor.set_nodes(if share < 0.5 { NodeKind::Smooth } else { NodeKind::Corner }),
        11 => editor.duplicate(place),
        12 => editor.join(),
        13 => editor.split_into(id, body.as_curve()?.split_at_point(index)),
        14 | 15 => {
            let (curve, chain) = (body.as_curve()?, body.as_curve()?.chain(tolerance).ok()?);
            let at = chain.whole().at(share);
            if random.random() {
                editor.split_into(id, curve.split(&chain, at))
            } else {
                _ = editor.change(id, |curve| curve.insert_point(&chain, at))
            }
        }
        16 => editor.mark_chosen(|entry| (entry.hidden, entry.locked) = (share < 0.1, share > 0.9)),
        17 => editor.history.edit().update(id, |entry| entry.name = format!("\"{share}\n").into())?,
        _ => editor.history.edit().options.tolerance = 0.1 * share,
    }
    Some(())
}

/// The path is within the tolerance of samples of the curve, and turns only where the curve does.
fn assert_promises(entry: &Entry, document: &Document) {
    let options = crate::FitOptions::new(document.options.tolerance);
    let fits = match fit_body::<3>(&entry.body, &options, &Cancel::default()) {
        Err(
            FitError::Curve(CurveError::SinglePoint | CurveError::Invalid { .. }) | FitError::ToleranceTooSmall { .. },
        ) if entry.body.validate().is_ok() => return,
        fits => fits.unwrap_or_else(|error| panic!("{error}: {entry:?}")),
    };
    for fit in fits {
        let (chain, soup) = (&fit.chain, Soup::new(fit.path().segments().iter().copied()));
        let samples: Vec<Vector<3>> = match entry.body.as_curve() {
            Some(Curve::Points(data)) => data.points.clone(),
            _ => (0..=200)
                .map(|step| chain.pose(chain.whole().at(f64::from(step) / 200.0), Side::After).point + chain.origin)
                .collect(),
        };
        assert!(
            fit.error_bound() <= options.tolerance
                && samples.iter().all(|point| soup.nearest(*point).unwrap().distance <= options.tolerance),
            "{entry:?}"
        );
        let kinks = fit
            .path()
            .joints()
            .filter(|[before, after]| (before.end_pose().tangent - after.tangent).norm() > 1e-4)
            .count();
        assert!(kinks <= chain.pieces.iter().filter(|piece| piece.corner > 0.0).count(), "{entry:?}");
    }
}

#[test]
fn thousands_of_edits_keep_the_promises_undo_wholly_and_survive_saving() {
    let first = Document::from_json(EVERY_KIND).unwrap();
    for seed in 0..std::env::var("ARCWRIGHT_CASES").map_or(1, |cases| cases.parse().unwrap()) {
        let (mut editor, mut random) = (Editor::new(first.clone()), seeded(seed));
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
            document
                .changes_since(&before)
                .filter_map(|id| document.entry(id))
                .for_each(|entry| assert_promises(entry, document));
            if step % 10 == 0 {
                let reopened = Document::from_json(&document.to_json()).unwrap();
                assert_eq!((&reopened, reopened.is_in_space()), (document, document.is_in_space()));
            }
        }
        let mut steps = 0;
        while editor.history.can_undo() {
            editor.history.undo();
            steps += 1;
        }
        assert!(steps > 500 && *editor.document() == first, "{steps}");
    }
}

#[test]
fn the_window_takes_any_command_and_any_drag_in_any_order() {
    let (mut window, mut random) = (Window::with(EVERY_KIND), seeded(7));
    let leaves = |command: &Command| {
        matches!(
            command,
            Command::New | Command::Quit | Command::OpenExample(_) | Command::SaveView(_) | Command::TogglePresentation
        )
    };
    let commands: Vec<Command> = Command::all().into_iter().filter(|command| !leaves(command)).collect();
    for _ in 0..400 {
        let (context, rect) = (window.harness.ctx.clone(), window.harness.state_mut().viewer().view.rect);
        window.harness.state_mut().execute(&context, commands[random.random_range(0..commands.len())]);
        window.harness.step();
        window.harness.state_mut().dialog = None;
        let [from, to] = [(); 2].map(|()| rect.lerp_inside([random.random::<f32>(), random.random()]));
        window.hover(from);
        window.button(from, true);
        window.hover(if random.random() { to } else { from });
        window.button(to, false);
        if random.random_bool(0.3) {
            window.harness.state_mut().workspace = crate::app::Workspace::Design;
        }
    }
    window.settle();
    assert!(window.app().editor.history.can_undo() && !window.says("a fault in Arcwright"));
    assert_eq!(window.app().sides.totals().curves, window.document().shown().count());
}
