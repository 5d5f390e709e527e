//! Transforms, the clipboard, splitting and joining, nodes, and the ways to reach a command.

use egui::accesskit::Role;
use egui::{OutputCommand, vec2};

use super::editing::assert_near;
use super::*;
use crate::app::commands::Command;
use crate::app::shell::launch::SMALLEST_SIZE;
use crate::edit::NodeKind;
use crate::export::Format;

const PATH: &str = r#"{"version": 1, "curves": [{"kind": "nurbs", "name": "path", "degree": 3,
    "points": [[0, 0], [1, 3], [3, 5], [5, 5], [6, 2], [8, 0], [10, 0]], "knots": [0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2]}]}"#;

fn points(window: &Window, index: usize) -> Vec<[f64; 2]> {
    window
        .curve(index)
        .points()
        .iter()
        .map(|point| (*point).into())
        .collect()
}

#[test]
fn a_selection_is_turned_scaled_and_mirrored_with_its_tangents() {
    let mut window = Window::with(TWO_CURVES);
    window.click("hook");
    window.command("mirror top");
    assert_near(window.curve(1).tangent(0).unwrap(), [0.707, -0.707]);
    window.key(Key::V);
    window.click_point([2.5, 3.0]);
    window.enter("Rotate by", "90");
    assert_eq!(points(&window, 0), [[7.0, -3.0], [-1.0, 2.0], [7.0, 7.0]]);
    window.enter("Scale by", "50%");
    assert_eq!(points(&window, 0), [[6.0, -0.5], [2.0, 2.0], [6.0, 4.5]]);

    window.drag(
        window.screen([6.0, 4.5]) + vec2(20.0, -20.0),
        window.screen([4.0, 2.0]) + vec2(20.0, -20.0),
    );
    assert_eq!(points(&window, 0), [[4.0, -0.5], [2.0, 0.75], [4.0, 2.0]]);
    window.hold(Modifiers::SHIFT);
    window.drag(
        window.screen([3.0, 2.0]) - vec2(0.0, 42.0),
        window.screen([7.0, 0.9]),
    );
    assert_eq!(
        points(&window, 0),
        [[1.75, -0.25], [3.0, 1.75], [4.25, -0.25]]
    );
    for index in 0..2 {
        window.assert_fit_is_current(index);
    }
}

#[test]
fn points_snap_to_the_grid_and_to_each_other() {
    let mut window = Window::with(&TWO_CURVES.replace("[10, -4]", "[9.87654321, -3.21]"));
    window.press(Modifiers::NONE, Key::G);
    window.drag(window.screen([5.0, 8.0]), window.screen([6.04, 6.96]));
    assert_eq!(points(&window, 0)[1], [6.0, 7.0]);
    window.press(Modifiers::SHIFT, Key::G);
    window.drag(
        window.screen([10.0, 0.0]),
        window.screen([9.87654321, -3.21]) + vec2(3.0, 3.0),
    );
    assert_eq!(points(&window, 0)[2], [9.87654321, -3.21]);
}

#[test]
fn curves_are_copied_pasted_cut_and_duplicated() {
    let mut window = Window::with(TWO_CURVES);
    window.click("hook");
    window.send(Event::Cut);
    let copied = window
        .harness
        .output()
        .platform_output
        .commands
        .iter()
        .find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
    assert_eq!(window.document().count(), 1);
    window.send(Event::Paste(copied.unwrap()));
    window.settle();
    assert_eq!(window.document(), &Document::from_json(TWO_CURVES).unwrap());
    window.press(Modifiers::COMMAND, Key::D);
    let shift = window.curve(2).points()[0] - window.curve(1).points()[0];
    assert!(
        &*window.entry(2).name == "hook copy"
            && shift.x > 0.0
            && window.analysis(2).tally == window.analysis(1).tally
    );
}

#[test]
fn a_curve_is_split_from_its_menu_reversed_and_joined_again() {
    let mut window = Window::with(TWO_CURVES);
    window.right_click(window.screen([5.0, 4.0]));
    window.click("Break the curve here");
    assert_near(window.curve(0).points()[2], [5.0, 4.0]);
    assert_near(window.curve(2).points()[1], [7.5, 4.0]);
    window.press(Modifiers::SHIFT, Key::R);
    assert_eq!(points(&window, 2)[0], [10.0, 0.0]);
    window.drag(window.screen([-0.7, 5.0]), window.screen([10.7, -0.7]));
    window.press(Modifiers::COMMAND, Key::J);
    assert_eq!(
        (
            window.document().count(),
            points(&window, 0).len(),
            points(&window, 0)[4]
        ),
        (2, 5, [10.0, 0.0])
    );
    window.command("raise degree");
    let chain = window.curve(0).chain(0.01).unwrap();
    assert!(chain.pieces[0].bezier.degree() == 3 && chain.runs(0.0).len() == 1);
}

#[test]
fn a_smooth_node_keeps_its_arms_in_line() {
    let mut window = Window::with(PATH);
    let kind = |window: &Window| window.curve(0).nodes().unwrap().kind(3).unwrap();
    window.drag(window.screen([5.0, 5.0]), window.screen([5.0, 4.0]));
    assert_near(window.curve(0).points()[2], [3.0, 4.0]);
    assert_eq!(kind(&window), NodeKind::Corner);
    window.click("Corner");
    window.drag(
        window.screen(window.curve(0).points()[2]),
        window.screen([2.0, 3.5]),
    );
    assert!(kind(&window) == NodeKind::Smooth && window.analysis(0).fit.chain.runs(0.0).len() == 1);
    window.hold(Modifiers::COMMAND);
    window.drag(
        window.screen(window.curve(0).points()[2]),
        window.screen([2.0, 4.8]),
    );
    assert_eq!(kind(&window), NodeKind::Corner);
    window.hold(Modifiers::NONE);
    window.click_times(window.screen(window.curve(0).points()[3]), 1);
    window.press(Modifiers::NONE, Key::Delete);
    let left = points(&window, 0);
    assert_eq!((left.len(), left[0], left[3]), (4, [0.0, 0.0], [10.0, 0.0]));
}

#[test]
fn a_locked_curve_stays_and_a_hidden_one_is_left_out() {
    let mut window = Window::with(TWO_CURVES);
    window.press(Modifiers::NONE, Key::F2);
    window.send(Event::Text("bow".to_owned()));
    window.press(Modifiers::NONE, Key::Enter);
    window.click("Locked");
    window.drag(window.screen([5.0, 8.0]), window.screen([6.0, 6.0]));
    window.press(Modifiers::COMMAND, Key::A);
    window.press(Modifiers::NONE, Key::ArrowUp);
    assert!(
        &*window.entry(0).name == "bow"
            && points(&window, 0)[1] == [5.0, 8.0]
            && points(&window, 1)[0][1] > -4.0
    );
    window.click("hook");
    window.click("Hidden");
    assert_eq!(
        window.app().state.results.totals().tally,
        window.analysis(0).tally
    );
    let exported = crate::export::export(
        window.document(),
        Format::Json.into(),
        &Default::default(),
        &Default::default(),
    )
    .unwrap();
    assert!(
        !String::from_utf8(exported.bytes).unwrap().contains("hook")
            && exported.notices == [crate::NoticeKind::LeftOut.says("1 hidden curve left out")]
    );
}

#[test]
fn a_saved_file_is_among_the_recent_ones() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::edited();
    let document = window.document().clone();
    window.press(Modifiers::COMMAND, Key::S);
    window.enter("Path", &folder.path().join("bracket").display().to_string());
    window.press(Modifiers::COMMAND, Key::N);
    window.command("open bracket");
    assert_eq!(window.document(), &document);
}

#[test]
fn no_two_commands_share_a_name_or_a_shortcut() {
    let commands = Command::all();
    for (first, second) in commands
        .iter()
        .enumerate()
        .flat_map(|(index, first)| commands[..index].iter().map(move |second| (first, second)))
    {
        assert!(
            first.label() != second.label()
                && !first
                    .shortcuts()
                    .iter()
                    .any(|keys| second.shortcuts().contains(keys)),
            "{first:?} {second:?}"
        );
    }
}

#[test]
fn every_control_has_a_name() {
    const CONTROLS: [Role; 8] = [
        Role::Button,
        Role::CheckBox,
        Role::ComboBox,
        Role::Slider,
        Role::SpinButton,
        Role::TextInput,
        Role::MultilineTextInput,
        Role::RadioButton,
    ];
    let mut window = Window::start();
    window.harness.set_size(SMALLEST_SIZE.into());
    for words in [
        "select all",
        "go to biarc lab",
        "go to compare",
        "go to inspect",
        "example twin hills",
        "go to design",
        "export",
    ] {
        window.command(words);
        let controls: Vec<_> = CONTROLS
            .into_iter()
            .flat_map(|role| window.harness.query_all_by_role(role))
            .collect();
        assert!(controls.len() > 10);
        for control in controls {
            assert!(
                control
                    .accesskit_node()
                    .label()
                    .is_some_and(|label| !label.is_empty()),
                "after {words}: {control:?}"
            );
        }
    }
}
