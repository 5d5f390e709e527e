//! Seeded random commands and drags.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::staleness::{TRIANGLE, file_in};
use super::*;
use crate::app::commands::{Command, PathUse, Workspace};

const EVERY_KIND: &str = include_str!("../../../tests/fixtures/version-1.json");

#[test]
fn the_window_takes_any_command_drag_and_file_in_any_order_with_dialogs_left_open() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        file_in(&folder, "triangle.svg", TRIANGLE),
        file_in(&folder, "part.json", TWO_CURVES),
    ];
    let mut window = Window::with(EVERY_KIND);
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    // A stray click in a prompt writes to the path that it suggests, which is then in the scratch
    // folder.
    window
        .harness
        .state_mut()
        .use_path_or_report(&folder.path().join("every-kind.json"), PathUse::Save(None));
    window.drop_file(&files[0]);
    let leaves = |command: &Command| {
        matches!(
            command,
            Command::New
                | Command::Quit
                | Command::OpenExample(_)
                | Command::SaveView(_)
                | Command::TogglePresentation
        )
    };
    let commands: Vec<Command> = Command::all()
        .into_iter()
        .filter(|command| !leaves(command))
        .collect();
    let mut exports_checked = 0;
    let mut has_edited = false;
    for _ in 0..400 {
        let rect = window.harness.state_mut().workspaces.viewer().view.rect;
        let command = if random.random_bool(0.03) {
            Command::Export
        } else {
            commands[random.random_range(0..commands.len())]
        };
        window.harness.state_mut().execute(command);
        window.harness.step();
        if random.random_bool(0.05) {
            window.drop_file(&files[usize::from(random.random_bool(0.2))]);
        }
        if matches!(window.app().dialog, Some(Dialog::Export(_))) {
            window.assert_export_is_current();
            exports_checked += 1;
        }
        let [from, to] =
            [(); 2].map(|()| rect.lerp_inside([random.random::<f32>(), random.random()]));
        window.hover(from);
        window.button(from, true);
        window.hover(if random.random() { to } else { from });
        window.button(to, false);
        if random.random_bool(0.3) {
            window.send(Event::Key {
                key: Key::Escape,
                physical_key: None,
                pressed: true,
                repeat: false,
                modifiers: Modifiers::NONE,
            });
            window.harness.state_mut().workspaces.current = Workspace::Design;
        }
        has_edited |= window.app().state.editor.can_undo();
    }
    window.settle();
    assert!(
        has_edited && exports_checked > 20 && !window.says("a fault in Arcwright"),
        "{exports_checked}"
    );
    assert_eq!(
        window.app().state.results.totals().curves,
        window.document().shown().count()
    );
}
